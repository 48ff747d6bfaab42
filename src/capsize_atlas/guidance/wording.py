"""An answer in a seaman's words. `site/assets/guidance/wording.js` says the same, word for word."""

import math

from capsize_atlas.core import numbers
from capsize_atlas.core.numbers import at_most, compass, counted, duration, number
from capsize_atlas.core.verdicts import FAIL, PASS
from capsize_atlas.guidance.cells import Record
from capsize_atlas.guidance.phrases import CAUTIONS, MARGIN, NOTES, ROOM
from capsize_atlas.risk.orders import HEAVY_ROLLING
from capsize_atlas.study.risk import Criterion

FEWEST_ROLLS = 0.01  # an hour; rarer ones are not mentioned
_GAP_FLAGS = {"coarse-courses", "missing-headings"}


def limit_words(criterion: Criterion) -> str:
    return numbers.limit(criterion.probability, criterion.hours or math.nan)


def loading_words(answer: Record) -> str:
    one, *other = answer["loadings"]
    return f"GM {number(answer['gm'], unit='m')}, between {one} and {other[0]}" if other else one


def sea_words(answer: Record) -> list[str]:
    """The wind sea, then each swell."""
    return [
        "swell " * bool(index)
        + numbers.sea(sea["hs"], sea["tp"])
        + ("" if sea["waves_from"] is None else f" from {compass(sea['waves_from'])}")
        for index, sea in enumerate(answer["seas"])
        if sea["hs"]
    ]


def doubt_words(doubt: Record) -> str:
    return f"Doubt ({doubt['name']}) about {doubt['loading'] or 'the forecast'}: {doubt['message']}"


def forecast_warning(warning: Record) -> str:
    return f"{warning['file']}: {warning['cause']} {warning['remedy']}".strip()


def forecast_words(answer: Record) -> list[str]:
    """Where the seas came from, if from a forecast, and its warnings that are not doubts."""
    if not (forecast := answer.get("forecast")):
        return []
    warnings = [each for each in forecast["warnings"] if not each["doubt"]]
    return [
        f"The seas are those forecast for {forecast['place']} at {forecast['time']} "
        f"({forecast['source']}).",
        *(f"Warning: {forecast_warning(each)}" for each in warnings),
    ]


def other_warnings(answer: Record) -> list[str]:
    """The build's warnings that are not among the open doubts."""
    doubted = {doubt["message"] for doubt in answer["doubts"]}
    return [warning for warning in answer["warnings"] if warning not in doubted]


def notes(answer: Record) -> list[str]:
    return [NOTES[flag] for flag in answer["flags"]]


def cell_badge(cell: Record) -> Record:
    """Green only for a pass with nothing against it."""
    if cell["verdict"] == FAIL:
        return {"colour": "red", "words": "fail"}
    if cell["verdict"] != PASS:
        unknown = cell["upper"] is None and cell["probability"] is None
        return {"colour": "amber", "words": "no figure" if unknown else "not shown to be safe"}
    if cell["cautions"]:
        return {"colour": "amber", "words": CAUTIONS[cell["cautions"][0]]}
    return {"colour": "green", "words": "pass"}


def badge(answer: Record) -> Record:
    """Of her present course, or with none, of the sea as a whole."""
    if answer["present"]:
        now = cell_badge(answer["present"])
        return now | {"words": f"Now: {now['words']}"}
    advice, possible = answer["advice"], [cell for cell in answer["cells"] if cell["can_make"]]
    if advice is None:
        return {"colour": "amber", "words": "No figure"}
    if not advice["has_room"]:
        colour = "red" if advice["verdict"] == FAIL else "amber"
        return {"colour": colour, "words": "No course has room to err"}
    if not all(cell["has_room"] for cell in possible) or _GAP_FLAGS & set(answer["flags"]):
        return {"colour": "amber", "words": "Only some courses pass"}
    if against := [name for cell in (advice, *possible) for name in cell["cautions"]]:
        return {"colour": "amber", "words": f"Some courses: {CAUTIONS[against[0]]}"}
    return {"colour": "green", "words": "Every course passes"}


def summary(answer: Record) -> list[str]:
    """The order, one line of why, and then the rest, in paragraphs."""
    present, advice = answer["present"], answer["advice"]
    if advice is None:
        why = "The atlas has no figure at any speed that she can make. Do not take that as safe."
        return ["No order", why, *([_present(answer)] if present else []), _wind(answer)]
    said = [order(advice, present), _why(answer)]
    if present and _is_change(advice, present):
        said += [_manoeuvre(advice, present), _present(answer)]
    return [*said, _ordered(answer), _wind(answer)]


def order(advice: Record, present: Record | None) -> str:
    """Steer 200°, 14 knots."""
    speed = counted(advice["speed"], "knot")
    if "course" not in advice:
        said = f"seas {numbers.relative_heading(advice['heading'])}, {speed}"
    else:
        holds = present and not _is_change(advice, present)
        said = f"{'hold' if holds else 'steer'} {compass(advice['course'])}, {speed}"
    return said[0].upper() + said[1:] if advice["has_room"] else f"Least dangerous: {said}"


def above_the_atlas(highest: float, advice: Record) -> str:
    said = order(advice | {"has_room": True}, None)
    return (
        f"The least dangerous course of its highest sea, Hs {number(highest, unit='m')}: "
        f"{said[0].lower()}{said[1:]}. It is not shown to be safe in this one."
    )


def _why(answer: Record) -> str:
    present, advice = answer["present"], answer["advice"]
    chance = f"Capsize in {counted(answer['hours'], 'hour')}"
    if not advice["has_room"]:
        worst = at_most(advice["upper_around"])
        clear = ", clear of steep beam seas" * ("steep-beam" in answer["flags"])
        said = f"No course passes with room to err{clear}. {chance}, near this one: {worst}."
    elif not (present and _is_change(advice, present)):
        said = f"{chance}: {at_most(advice['upper'])}."
    else:
        strays = "no-room" in present["cautions"] and not present["steep_beam"]
        now = at_most(present["upper_around" if strays else "upper"]) + " if she strays" * strays
        said = f"{chance}: {at_most(advice['upper'])}. Now: {now}."
    return said + _chief_warning(advice)


def _chief_warning(advice: Record) -> str:
    warnings = {
        "the turn crosses a failing sector": (
            advice.get("failing_courses") and advice["worse_on_the_way"]
        ),
        "steep waves on the beam": advice["steep_beam"],
        "the turn puts her beam-on to steep waves": advice.get("crosses_steep_beam"),
        f"the limit may be reached in {duration(advice['hours_to_limit'])}": (
            "exposure" in advice["cautions"]
        ),
        "heavy rolling": (advice["rolls_upper"] or 0) > HEAVY_ROLLING,
    }
    return next((f" Warning: {words}." for words, holds in warnings.items() if holds), "")


def _present(answer: Record) -> str:
    cell = answer["present"]
    said = [f"Now: {compass(cell['course'])} at {_sailing(cell, answer)}."]
    if cell["upper"] is None and cell["verdict"] != FAIL:
        said.append("The chance of capsize has no upper bound. Do not take it as safe.")
    if not cell["can_make"]:
        said.append(f"The study says that she cannot hold {_knots(cell)} in this sea.")
    return " ".join(said + _hazards(cell, answer))


def _ordered(answer: Record) -> str:
    cell = answer["advice"]
    said = [f"As ordered: {_sailing(cell, answer)}."]
    if cell["has_room"]:
        said.append(f"It passes throughout {ROOM} to either side.")
    else:
        said.append(f"Its verdict: {cell_badge(cell)['words']}.")
    said += _hazards(cell, answer)
    if cell["untested"]:
        said.append("The verdict rests on untested rates.")
    elif cell["evidence"] == "extrapolated":
        said.append("The figure is extrapolated.")
    return " ".join(said)


def _sailing(cell: Record, answer: Record) -> str:
    seas = "the wind sea" if "crossing-seas" in answer["flags"] else "seas"
    return f"{_knots(cell)}, with {seas} {numbers.relative_heading(cell['heading'])}"


def _hazards(cell: Record, answer: Record) -> list[str]:
    said = []
    if cell["upper"] is not None and (cell["verdict"] != PASS or "exposure" in cell["cautions"]):
        said.append(f"The limit may be reached in {duration(cell['hours_to_limit'])}.")
    if cell["verdict"] == PASS:
        fares = {PASS: "still passes", FAIL: "can fail"}
        said.append(f"It {fares.get(cell['margin_verdict'], 'may not pass')} with {MARGIN}.")
    if cell["steep_beam"]:
        said.append("Warning: a steep wave on the beam could capsize her.")
    if answer["roll_angle"] is not None:
        rolls, beyond = cell["rolls_upper"], f"beyond {number(answer['roll_angle'], unit='°')}"
        if rolls is None:
            said.append(f"How often she rolls {beyond} is unknown.")
        elif rolls > HEAVY_ROLLING:
            said.append(f"Warning: heavy rolling, {beyond} {rolling(rolls)}.")
        elif rolls >= FEWEST_ROLLS:
            said.append(f"She rolls {beyond} {rolling(rolls)}.")
    return said


def rolling(per_hour: float) -> str:
    """An upper bound on how often she rolls, rounded towards the more often."""
    if per_hour > 1:
        return f"up to {number(math.ceil(min(per_hour, 3600)))} times an hour"
    return f"up to once in {duration(1 / per_hour).removeprefix('over ')}"


def _wind(answer: Record) -> str:
    if answer["wind"] is None:
        return "The study does not say what wind the runs assumed."
    return f"Wind in the runs: {answer['wind'].removesuffix('.')}."


def _is_change(change: Record, present: Record) -> bool:
    return bool(change["turn"] != 0 or change["speed"] != present["speed"])


def _manoeuvre(change: Record, present: Record) -> str:
    turn = change["turn"]
    helm = f"turn to {'starboard' if turn > 0 else 'port'}"
    engines = f"{'slow' if change['speed'] < present['speed'] else 'speed up'} to {_knots(change)}"
    if turn == 0:
        steps = f"hold the course and {engines}."
    elif change["speed"] == present["speed"]:
        steps = f"hold the speed and {helm}."
    else:
        steps = f"{engines}, then {helm}." if change["speed_first"] else f"{helm}, then {engines}."
    beam_on = "Warning: the turn puts her beam-on to steep waves." * change["crosses_steep_beam"]
    said = steps[0].upper() + steps[1:], _on_the_way(change, present), beam_on
    return " ".join(filter(None, said))


def _on_the_way(change: Record, present: Record) -> str:
    worse = "The risk on the way may be higher than now." if change["worse_on_the_way"] else ""
    if not change["failing_courses"]:
        return worse
    first, last = map(compass, change["failing_courses"])
    if present["verdict"] == FAIL and not worse:
        return f"The turn runs through a failing sector as far as {last}."
    sector = f"at {first}" if first == last else f"from {first} to {last}"
    return f"Warning: the turn crosses a failing sector, {sector}. {worse}".rstrip()


def _knots(cell: Record) -> str:
    return number(cell["speed"], unit="kn")
