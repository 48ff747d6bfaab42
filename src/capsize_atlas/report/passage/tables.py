"""A passage's legs and departures as rows of text, with the colour of each row's verdict."""

from typing import NamedTuple

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import FAIL, PASS
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage.unknowns import GRAVE
from capsize_atlas.passage.wording import height, lasting, when, window_words
from capsize_atlas.report.markup import one_line

MOST_LEGS = 30

_COLOURS = {PASS: "green", FAIL: "red"}
_WORDS = {PASS: "pass", FAIL: "FAIL"}


class TextTable(NamedTuple):
    caption: str
    head: list[str]
    rows: list[list[str]]
    colours: list[str]


def legs_table(answer: Record) -> TextTable:
    """Of many legs, those that are worst."""
    legs = answer["legs"]
    caption = "Each leg, with the verdict of its worst step, and its chance of capsize at most:"
    if len(legs) > MOST_LEGS:
        ranked = sorted(
            legs, key=lambda leg: (-leg["lower"] * (leg["verdict"] == FAIL), -leg["upper"])
        )
        kept = set(map(id, ranked[:MOST_LEGS]))
        caption = caption.replace("Each leg", f"The worst {MOST_LEGS} of {len(legs):,} legs")
        legs = [leg for leg in legs if id(leg) in kept]
    rows = [
        [
            "Stay at " * (not leg["speed"]) + one_line(leg["to"]),
            _course(leg),
            numbers.number(leg["distance"], 0 if leg["distance"] >= 10 else 1),
            numbers.number(leg["speed"], 1),
            when(leg["end"]),
            _height(leg),
            _chance(leg["upper"]) if leg["upper"] == leg["known_upper"] else "unknown",
            _WORDS.get(leg["verdict"], "?"),
        ]
        for leg in legs
    ]
    head = ["To", "Course", "Miles", "kn", "Until", "Hs", "Chance", ""]
    return TextTable(caption, head, rows, _colours(legs))


def departures_table(answer: Record) -> TextTable:
    tried = answer["departures"] or []
    rows = [
        [
            when(each["time"]) + "\xa0*" * (each["time"] == answer["departure"]),
            _WORDS.get(each["verdict"], "?"),
            _height(each),
            "unknown" if each["unknown"] else _chance(each["upper"]),
            _chance(known_bound(each)),
            _remark(each),
        ]
        for each in tried
    ]
    caption = (
        f"Each departure (* is hers), with its chance of capsize at most: in the whole passage, "
        f"and in the worst {window_words(answer)} of what is known."
    )
    head = ["Leaving", "", "Hs", "Whole", "Worst known", "Unknown for"]
    return TextTable(caption, head, rows, _colours(tried))


def known_bound(departure: Record) -> float | None:
    """Of its worst known stretch, unless what is unknown may be the height of a storm."""
    return None if {*departure["unknown"]} & {*GRAVE} else departure["worst_known_upper"]


def _colours(rows: list[Record]) -> list[str]:
    return [_COLOURS.get(row["verdict"], "amber") for row in rows]


def _course(leg: Record) -> str:
    if leg["course"] is None:
        return ""
    return numbers.compass(leg["course"]) + "\xa0GC" * bool(leg["sailing"] == "great circle")


def _height(row: Record) -> str:
    return "?" if row["highest_hs"] != row["highest_hs"] else height(row["highest_hs"])


def _chance(upper: float | None) -> str:
    if upper is not None and upper <= 1e-6:
        return "1 in a million"
    return "near 1" if upper is not None and upper > 0.9 else numbers.odds(upper)


def _remark(departure: Record) -> str:
    if departure["unknown"]:
        return f"{lasting(departure['unknown_hours'])}: {', '.join(departure['unknown'])}"
    return "steep beam seas" * bool(departure["steep_beam"])
