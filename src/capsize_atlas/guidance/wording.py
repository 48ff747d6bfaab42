"""An answer in a seaman's words. `site/guidance/wording.js` says the same, word for word."""

import math
from typing import Any

from capsize_atlas.core import numbers
from capsize_atlas.core.numbers import counted, duration, number
from capsize_atlas.core.sailing_conditions import heading_gaps, speed_gaps
from capsize_atlas.core.verdicts import FAIL, PASS
from capsize_atlas.study.risk import Criterion

Record = dict[str, Any]

MARGIN = "1\xa0m more of Hs and 1\xa0s either way in period"
NARROW_GAP = " Warning: this is a narrow gap, under 10° or 2\xa0kn to either side."
STEEP_BEAM = " Warning: a steep wave on the beam could capsize her here."
CROSSES_BEAM = "Warning: the turn puts her beam-on to steep waves."
IN_GAPS = " Nothing passes in the gaps between them."

NOTES = {
    "steep-beam": (
        "This sea can hold a breaking wave that capsizes her from the side, which the simulated "
        "runs leave out. No course within 45° of the beam is a plain pass."
    ),
    "between-loadings": (
        "This GM lies between two loadings. Roll resonance can peak there, so the upper bound is "
        "the larger of theirs, and no run checks it."
    ),
    "below-atlas": (
        "This sea is below the atlas. There is no estimate, but the upper bound of its lowest sea "
        "still holds."
    ),
    "coarse-seas": (
        "The atlas's seas are over 1 m or 1 s apart here, so the estimate between them is rough. "
        "The upper bound is widened to allow for that."
    ),
    "older-atlas": (
        "This atlas does not store the upper bound between its seas. A cautious one is inferred, "
        "and none where its periods are over 2 s apart. Build it again for the model's own."
    ),
    "coarse-courses": (
        "Some simulated courses are over 30° or 10 knots apart. A danger may lie between them, so "
        "nothing passes there."
    ),
    "missing-headings": (
        "The simulated headings do not reach from following to head seas. The most dangerous "
        "course may be among the others."
    ),
    "too-steep": (
        "Seas are rarely as steep as this. Check the height and the period, and whether "
        "the period is the peak or the zero-crossing one."
    ),
    "margin-leaves-atlas": f"The atlas ends within {MARGIN}, so no pass here has that margin.",
    "limit-untested": "This limit is below the lowest rate at which the model has been tested.",
    "other-criterion": "This is not the criterion that the study chose for its advice.",
}


def limit_words(criterion: Criterion) -> str:
    return numbers.limit(criterion.probability, criterion.hours or math.nan)


def loading_words(answer: Record) -> str:
    one, *other = answer["loadings"]
    return f"GM {number(answer['gm'], unit='m')}, between {one} and {other[0]}" if other else one


def doubt_words(doubt: Record) -> str:
    return f"Doubt ({doubt['name']}) about {doubt['loading']}: {doubt['message']}"


def other_warnings(answer: Record) -> list[str]:
    """The build's warnings that are not among the open doubts."""
    doubted = {doubt["message"] for doubt in answer["doubts"]}
    return [warning for warning in answer["warnings"] if warning not in doubted]


def is_plain_pass(cell: Record) -> bool:
    return bool(cell["verdict"] == PASS and not cell["steep_beam"])


def notes(answer: Record) -> list[str]:
    return [NOTES[flag] for flag in answer["flags"]]


def summary(answer: Record) -> list[str]:
    """Paragraphs, the one that matters most first."""
    present, advice, other = answer["present"], answer["advice"], answer["alternative"]
    if present is None:
        return [_tally(answer), _safest(answer)]
    said = [_present(answer)]
    if advice is None:
        return [*said, _NO_ADVICE]
    if not is_plain_pass(advice):
        return [*said, _least_dangerous(answer)]
    if _is_change(advice, present):
        orders = _orders(advice, present, _margin(advice))
        said.append(f"Smallest change that passes: {orders}")
    if other:
        said.append(f"With more in hand: {_orders(other, present, _margin(other))}")
    return said


_SAILING_CONDITION = ("speed", "heading")
_NO_ADVICE = "The atlas has no figure at any speed that she can make in this sea."


def _tally(answer: Record) -> str:
    possible = [cell for cell in answer["cells"] if cell["can_make"]]
    passing = sum(map(is_plain_pass, possible))
    clear = _clear(answer)
    which = "tabulated speeds and headings"
    if len(possible) < len(answer["cells"]):
        which += " that she can make in this sea"
    if not passing:
        return f"None of the {which} passes{clear}."
    speeds, headings = (
        sorted({cell[key] for cell in answer["cells"]}) for key in _SAILING_CONDITION
    )
    gaps = heading_gaps(headings)
    caveat = IN_GAPS * bool(gaps or speed_gaps(speeds))
    if passing == len(possible):
        return f"All the {which} pass.{caveat}"
    count = f"Of the {len(possible)} {which}, {passing} pass{'es' * (passing == 1)}{clear}.{caveat}"
    sectors = " and ".join(map(_sector, _open_sectors(possible, gaps)))
    return f"{count} At all those speeds she passes in {sectors}." if sectors else count


def _clear(answer: Record) -> str:
    return " clear of steep beam seas" * ("steep-beam" in answer["flags"])


def _open_sectors(cells: list[Record], gaps: list[tuple[float, float]]) -> list[list[float]]:
    """Runs of headings that pass at every speed, from head seas round to following seas."""
    closed = {cell["heading"] for cell in cells if not is_plain_pass(cell)}
    runs: list[list[float]] = [[]]
    for heading in sorted({cell["heading"] for cell in cells}, reverse=True):
        if heading in closed or any(heading == start for start, _ in gaps):
            runs.append([])
        if heading not in closed:
            runs[-1].append(heading)
    return [run for run in runs if run]


def _sector(headings: list[float]) -> str:
    ends = headings[0], headings[-1]
    names = dict.fromkeys(numbers.direction(end).removesuffix(" seas") for end in ends)
    angles = dict.fromkeys(number(end, unit="°") for end in ends)
    return f"{' to '.join(names)} seas ({' to '.join(angles)})"


def _safest(answer: Record) -> str:
    if (cell := answer["advice"]) is None:
        return _NO_ADVICE
    where = numbers.sailing_condition(cell["speed"], cell["heading"])
    if not is_plain_pass(cell):
        return f"The least dangerous is {where}. {_risk(cell, answer)}{_beam(cell)}"
    return f"The safest is {where}. {_risk(cell, answer)} {_margin(cell)}"


def _present(answer: Record) -> str:
    cell = answer["present"]
    seas = numbers.direction(cell["heading"])
    where = f"Course {_course(cell['course'])} at {_knots(cell)}, in {seas},"
    if is_plain_pass(cell):
        said = f"{where} passes. {_risk(cell, answer)} {_margin(cell)}"
    elif cell["verdict"] == PASS:
        said = f"{where} is not shown to be safe: it passes only if no wave breaks on her."
    elif cell["verdict"] == FAIL:
        said = f"{where} fails. {_risk(cell, answer)}"
    elif cell["upper"] is None and cell["probability"] is None:
        said = f"{where} has no figure in the atlas. Do not take it as safe."
    else:
        said = f"{where} is undetermined: it is not shown to be safe. {_risk(cell, answer)}"
    said += _beam(cell)
    if not cell["can_make"]:
        said += f" The study says that she cannot hold {_knots(cell)} in this sea."
    return said


def _least_dangerous(answer: Record) -> str:
    advice, present = answer["advice"], answer["present"]
    start = f"No course passes{_clear(answer)} at any speed that she can make."
    if not _is_change(advice, present):
        return f"{start} The present course and speed are the least dangerous."
    outcome = _risk(advice, answer) + _beam(advice)
    return f"{start} Least dangerous: {_orders(advice, present, outcome)}"


def _beam(cell: Record) -> str:
    return STEEP_BEAM if cell["steep_beam"] else ""


def _risk(cell: Record, answer: Record) -> str:
    if cell["upper"] is None:
        return "The chance of capsize there has no upper bound."
    odds = numbers.odds(cell["upper"])
    verb = {"under": "is", "near": "may be"}.get(odds.split()[0], "is up to")
    said = f"The chance of capsize in {counted(answer['hours'], 'hour')} {verb} {odds}"
    if cell["untested"]:
        said += " (a verdict that rests on untested rates)"
    elif cell["evidence"] == "extrapolated":
        said += " (extrapolated)"
    if cell["verdict"] == PASS and cell["hours_to_limit"] >= answer["hours"]:
        return f"{said}."
    return f"{said}, and the limit may be reached in {duration(cell['hours_to_limit'])}."


def _margin(cell: Record) -> str:
    fares = {PASS: "still passes", FAIL: "can fail"}.get(
        cell["margin_verdict"], "is not shown to pass"
    )
    return f"It {fares} with {MARGIN}.{NARROW_GAP * cell['narrow_gap']}"


def _is_change(change: Record, present: Record) -> bool:
    return bool(change["turn"] != 0 or change["speed"] != present["speed"])


def _orders(change: Record, present: Record, outcome: str = "") -> str:
    turn = change["turn"]
    side = "starboard" if turn > 0 else "port"
    helm = f"turn {number(abs(turn), unit='°')} to {side}, to {_course(change['course'])}"
    engines = f"{'slow' if change['speed'] < present['speed'] else 'speed up'} to {_knots(change)}"
    if turn == 0:
        orders = f"hold the course and {engines}."
    elif change["speed"] == present["speed"]:
        orders = f"hold the speed and {helm}."
    else:
        orders = f"{engines}, then {helm}." if change["speed_first"] else f"{helm}, then {engines}."
    beam_on = CROSSES_BEAM * change["crosses_steep_beam"]
    return " ".join(filter(None, (orders, outcome, _on_the_way(change, present), beam_on)))


def _on_the_way(change: Record, present: Record) -> str:
    worse = "The risk on the way may be higher than now." if change["worse_on_the_way"] else ""
    if not change["failing_courses"]:
        return worse
    first, last = map(_course, change["failing_courses"])
    if present["verdict"] == FAIL and not worse:
        return f"The turn runs through a failing sector as far as {last}."
    sector = f"at {first}" if first == last else f"from {first} to {last}"
    return f"Warning: the turn crosses a failing sector, {sector}. {worse}".rstrip()


def _course(degrees: float) -> str:
    return f"{math.floor(degrees + 0.5 + 1e-9) % 360:03d}°"


def _knots(cell: Record) -> str:
    return number(cell["speed"], unit="kn")
