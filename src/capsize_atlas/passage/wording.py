"""The answer about a passage, in a seaman's words."""

import math
from datetime import datetime

from capsize_atlas.core import numbers
from capsize_atlas.core.numbers import at_most, compass, counted, number
from capsize_atlas.core.problems import Problem
from capsize_atlas.core.verdicts import FAIL, PASS
from capsize_atlas.guidance import phrases
from capsize_atlas.guidance.cells import Record
from capsize_atlas.guidance.wording import doubt_words, loading_words
from capsize_atlas.passage import unknowns

SCOPE = (
    "This advises on the route given, and does not search for one. It knows nothing of depths, "
    "currents or traffic, and takes the forecast as true."
)
CAUTIONS = phrases.CAUTIONS | {
    "over-limit": "pass, but for a time beyond the limit's rate",
    "exposure": "pass, but the whole passage may exceed the limit",
}
NOTES = phrases.NOTES | {
    "steep-beam": (
        "Some seas can hold a breaking wave that capsizes her from the side, which the simulated "
        "runs leave out. A passage with those within 45° of the beam does not pass."
    ),
    "below-atlas": (
        "Some seas are below the atlas. They add nothing to the estimate, and the upper bound of "
        "its lowest sea holds for them."
    ),
    "short-seas": (
        "Some low seas are shorter than the atlas's. They add nothing to the estimate, and take "
        "the upper bound of a sea that has at least their energy at every frequency."
    ),
    "too-steep": "Some of the forecast's seas are steeper than seas usually are.",
    "stay": "In a stay she lies stopped in that sea, and is taken at her worst heading.",
    "short-passage": (
        "The passage is shorter than the criterion's duration. It is judged as if it went on as it "
        "is for that long."
    ),
}
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905
_DEPARTURE_FROM = {
    "given": "as given",
    "schedule": "by the route's schedule",
    "forecast": "the forecast's start, since no time is given",
}
_SPEEDS_FROM = {"given": "as given", "schedule": "by the schedule", "times": "by the route's times"}


def when(time: str) -> str:
    """13 Jan 22:00Z."""
    at = datetime.fromisoformat(time)
    return f"{at.day}\xa0{_MONTHS[at.month - 1]}\xa0{at:%H:%M}Z"


def position(place: Record) -> str:
    """47°34′N 052°42′W."""
    said = []
    for key, letters, width in (("lat", "NS", 2), ("lon", "EW", 3)):
        degrees, minutes = divmod(round(abs(place[key]) * 60), 60)
        said.append(f"{degrees:0{width}}°{minutes:02}′{letters[place[key] < 0]}")
    return "\xa0".join(said)


def lasting(hours: float) -> str:
    if hours < 59.5 / 60:
        return counted(max(round(hours * 60), 1), "minute")
    return counted(round(hours, 1 if hours < 100 else 0), "hour")


def height(hs: float | None) -> str:
    return number(hs, 1, "m")


def window_words(answer: Record) -> str:
    hours = answer["limit"]["hours"]
    return "hour" if hours == 1 else counted(hours, "hour")


def badge(answer: Record) -> Record:
    """Green only for a pass with nothing against it."""
    if answer["verdict"] == FAIL:
        return {"colour": "red", "words": "fail"}
    if answer["verdict"] != PASS:
        unknown = answer["known_upper"] is None and answer["probability"] is None
        return {"colour": "amber", "words": "no figure" if unknown else "not shown to be safe"}
    if answer["cautions"]:
        return {"colour": "amber", "words": CAUTIONS[answer["cautions"][0]]}
    return {"colour": "green", "words": "pass"}


def notes(answer: Record, briefly: bool = False) -> list[str]:
    """`briefly` keeps the first sentence of each that the summary does not repeat."""
    said = [NOTES[flag] for flag in answer["flags"] if not (briefly and flag == "steep-beam")]
    return [note.partition(". ")[0].removesuffix(".") + "." for note in said] if briefly else said


def summary(answer: Record, briefly: bool = False) -> list[str]:
    """One line of why, and then the rest, in paragraphs. `briefly` leaves out details."""
    said = [
        _why(answer),
        _whole(answer),
        *_worst(answer, briefly),
        _margin(answer),
        *unknown_words(answer),
    ]
    return list(filter(None, [*said, *_hazards(answer, briefly), when_to_sail(answer)]))


def subject(answer: Record) -> str:
    route, (first, *_, last) = answer["route"], answer["route"]["waypoints"]
    name = route["name"] or f"{first['name']} to {last['name']}"
    return f"{answer['ship']}, {loading_words(answer)}: {name}"


def plan_words(answer: Record) -> list[str]:
    route, forecast = answer["route"], answer["forecast"]
    speeds = [round(leg["speed"], 1) for leg in answer["legs"] if leg["speed"]] or [0]
    return [
        f"{number(answer['distance'], 0)} miles in {lasting(answer['hours'])}, at "
        f"{numbers.span(min(speeds), max(speeds), 'kn')} ({_SPEEDS_FROM[route['speeds_from']]}). "
        f"She leaves {answer['departure']} ({_DEPARTURE_FROM[route['departure_from']]}), and "
        f"arrives {answer['arrival']}.",
        f"Forecast: {forecast['source']}; {forecast['extent']}.",
    ]


def order_words(answer: Record) -> list[str]:
    """The order at the worst place with its line of why, if there is such a place."""
    if not (worst := answer["worst"]):
        return []
    order, why, *_ = worst["guidance"]
    return [f"At the worst, {when(worst['time'])}: {order}. {why}"]


def doubts(answer: Record) -> list[str]:
    of_input = [_warning(each) for each in answer["warnings"] if each["doubt"]]
    return [*map(doubt_words, answer["doubts"]), *of_input]


def other_warnings(answer: Record) -> list[str]:
    doubted = {doubt["message"] for doubt in answer["doubts"]}
    built = [f"From the build: {each}" for each in answer["atlas_warnings"] if each not in doubted]
    return [_warning(each) for each in answer["warnings"] if not each["doubt"]] + built


def _warning(said: Record) -> str:
    stated = {key: said[key] for key in ("file", "line", "cause", "remedy")}
    problem = Problem(**stated, doubt=said["name"] or "", accepted=said["accepted"] or "")
    return f"{problem.label}: {problem}".replace("\n", " ")


def _hours(stretches: list[Record]) -> float:
    return float(sum(each["hours"] for each in stretches))


def _why(answer: Record) -> str:
    worst, limit = answer["worst"], f"The limit is {answer['limit']['statement']}."
    if answer["known_upper"] is None and answer["verdict"] != FAIL:
        return "None of the passage has a bound on its risk. Do not take that as safe."
    start, bound = f"Capsize in the worst {window_words(answer)}", answer["worst_known_upper"]
    if answer["verdict"] == FAIL:
        return f"{start}: {_at_least(worst['lower'])}. {limit}"
    if answer["unknown"]:
        unknown = f"{lasting(_hours(answer['unknown']))} of {lasting(answer['hours'])}"
        if grave := _grave(answer):
            return f"The risk is unknown for {unknown}, with {grave}. Do not take that as safe."
        rest = f"Of the rest, the worst {window_words(answer)}: {at_most(bound)}."
        return f"The risk is unknown for {unknown}. {rest} {limit}"
    steep = " She meets steep waves on the beam." * bool(answer["steep_beam"])
    return f"{start}: {at_most(bound)}. {limit}{steep}"


def _grave(answer: Record) -> str:
    met = {each["reason"] for each in answer["unknown"]}
    return next((unknowns.WORDS[reason] for reason in unknowns.GRAVE if reason in met), "")


def _at_least(lower: float) -> str:
    return "near certainty" if lower > 0.9 else f"at least 1 in {math.ceil(1 / lower):,}"


def _whole(answer: Record) -> str:
    estimate = numbers.scientific(answer["probability"])
    if not answer["unknown"]:
        bounds = numbers.interval(answer["lower"], answer["upper"])
        said = f"Capsize in the whole passage: {at_most(answer['upper'])}."
        if answer["probability"] is not None:
            said += f" The estimate is {estimate} (95% bounds: {bounds})."
    elif answer["known_upper"] is not None and not _grave(answer):
        said = "Capsize in the whole passage: no upper bound. In its known part alone: "
        said += f"{at_most(answer['known_upper'])}."
    else:
        said = "Capsize in the whole passage: no upper bound."
    return said + " The verdict rests on untested rates." * bool(answer["untested"])


def _worst(answer: Record, briefly: bool) -> list[str]:
    if not (worst := answer["worst"]):
        return []
    seas = "; ".join(
        "swell " * bool(index)
        + f"{numbers.sea(round(sea['hs'], 1), sea['tp'])} from {compass(sea['waves_from'])}"
        for index, sea in enumerate(worst["seas"])
    )
    way = f"on {compass(worst['course'])} at {number(round(worst['speed'], 1), unit='kn')} for"
    order, *why = worst["guidance"]
    which = "worst" if worst["upper"] == 1 or not answer["unknown"] else "worst known"
    return [
        f"The {which} stretch is from {when(worst['start'])} to {when(worst['end'])}. Its peak is "
        f"at {when(worst['time'])} in {position(worst)}, {way if worst['speed'] else 'stopped at'} "
        f"{worst['towards']}: {seas or 'a calm'}.",
        f"The guidance there: {order}. {' '.join(why[:1] if briefly else why)}",
    ]


def _margin(answer: Record) -> str:
    margin = answer["margin"]
    if answer["verdict"] == FAIL or answer["known_upper"] is None or _grave(answer):
        return ""
    fares = {PASS: "still passes", FAIL: "fails"}.get(margin["known_verdict"], "may not pass")
    if answer["verdict"] != PASS and margin["known_verdict"] == PASS:
        fares = "is within the limit where it is known" if answer["unknown"] else "is no worse"
    said = f"With {phrases.MARGIN}, the passage {fares}."
    if margin["hours_outside_atlas"] and margin["known_verdict"] == PASS:
        outside = lasting(margin["hours_outside_atlas"])
        said += f" But for {outside} part of that margin is outside the atlas, and untried."
    return said


def _where(stretches: list[Record]) -> str:
    first, count = stretches[0], len(stretches)
    parts = f"in {count} stretches, the first " * (count > 1)
    return f"{lasting(_hours(stretches))}, {parts}from {when(first['start'])} in {position(first)}"


def unknown_words(answer: Record) -> list[str]:
    said = []
    for reason in dict.fromkeys(each["reason"] for each in answer["unknown"]):
        stretches = [each for each in answer["unknown"] if each["reason"] == reason]
        highest = max(each["highest_hs"] for each in stretches)
        sea = f", in Hs up to {height(highest)}" * (highest == highest)
        remedy = f" {unknowns.REMEDIES.get(reason, '')}".rstrip()
        said.append(f"Unknown for {_where(stretches)}: {unknowns.WORDS[reason]}{sea}.{remedy}")
    return said


def _hazards(answer: Record, briefly: bool) -> list[str]:
    angle = number(answer["roll_angle"], unit="°")
    hazards = {
        "steep_beam": "Warning: a steep wave on the beam could capsize her",
        "failing": "Her risk is beyond the limit's rate",
        "over_limit": "Her risk may be beyond the limit's rate" * (not answer["failing"]),
        "heavy_rolling": f"She may roll beyond {angle} more than once an hour",
    }
    return [
        f"{words} for {_where(answer[key])}."
        for key, words in hazards.items()
        if words and answer[key]
    ][: 1 if briefly else None]


def when_to_sail(answer: Record) -> str:
    if (tried := answer["departures"]) is None:
        return ""
    if not tried:
        return "When to sail: the forecast is shorter than the passage, so it covers no departure."
    passing = [each for each in tried if each["verdict"] == PASS]
    said = f"When to sail: of {counted(len(tried), 'departure')} that the forecast covers, "
    if not passing:
        return f"{said}none passes.{_passing_where_known(tried)}"
    said += f"the first that passes is {when(passing[0]['time'])}."
    later = next((each for each in passing if each["time"] >= answer["departure"]), None)
    if answer["verdict"] != PASS and later is not passing[0]:
        said += f" After hers, {'the first is ' + when(later['time']) if later else 'none does'}."
    robust = next((each for each in passing if each["has_margin"]), None)
    if robust is None:
        return f"{said} None passes with the margin in the sea."
    if robust is not passing[0]:
        return f"{said} The first with the margin in the sea is {when(robust['time'])}."
    return said


def _passing_where_known(tried: list[Record]) -> str:
    """Harbours are unknown on every day."""
    for each in tried:
        if each["known_passes"] and {*each["unknown"]} <= {unknowns.LAND, unknowns.PERIOD}:
            return (
                f" The first that is within the limit wherever it is known is "
                f"{when(each['time'])}, with {lasting(each['unknown_hours'])} unknown."
            )
    return ""
