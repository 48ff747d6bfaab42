"""What a scatter table's corner, titles and footers say of its axes and its kind of period."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Literal

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.sea_names import SEA_NAMES
from capsize_atlas.readers.sea_notes import Note
from capsize_atlas.sea.spectra import Period

Axis = Literal["hs", "period"]

_KINDS: list[Period] = ["tp", "tz", "t1", "tm10"]
PERIODS = {name: kind for kind in _KINDS for name in SEA_NAMES[kind]}
HEIGHTS = set(SEA_NAMES["hs"])
TOTALS = {"sum", "total", "totals", "all", "σ"}

_SUMMARY = re.compile(
    r"(sub|grand|row|col|column)?(sum|summe|somme|totals?|tot|all|σ|marg(inal)?|omni|cum\w*|acc(um\w*)?"
    r"|exceed\w*|[cp]df|mean|avg|average|median|mode|min|max|(min|max)imum|std(d?ev)?|sd|p\d+"
    r"|percent\w*|pct|count|n|obs\w*|occurrences?|prob\w*|freq\w*)"
)
_OF_SUMMARY = re.compile(
    r"of|per|in|the|no|non|rows?|col(umn)?s?|st|dev|wave|s|m|sec|ft|hours|year|h"
)
_AXES: dict[str, Axis] = {
    **dict.fromkeys([*HEIGHTS, "h", "height", "heights", "hmax", "hrms"], "hs"),
    **dict.fromkeys([*PERIODS, "t", "tm", "period", "periods"], "period"),
}
_DOWN = {"row", "rows", "down", "vertical", "vertically", "yaxis", "↓"}
_ACROSS = {"column", "columns", "col", "cols", "across", "horizontal", "horizontally", "xaxis", "→"}
_SPELLINGS = [
    (r"h_?1\s*[/⁄]\s*3", "h13"),
    (r"tm_?-1[,.]?0", "tm10"),
    (r"(?<![a-z])([ht])_(?=[a-z\d])", r"\1"),
    (r"zero[ -]?(up|down)?[ -]?crossing", "tz"),
    (r"(peak|modal|dominant|energy)[ _](?:wave[ _])?periods?", r"\1period"),
    (r"\b([xy])[ -]axis", r"\1axis"),
    (r"\b(row|column)s? (total|sum|add|percent)", ""),
]
_WORD = re.compile(r"[a-z]+\d*[a-z]*\d*|[↓→]")
_MEAN_PERIOD = re.compile(r"\btm\b|(mean|average)[ _](wave[ _])?period")  # any kind but Tp
_LENGTH = re.compile(r"(?<![a-z])(?:[cm]?m|ft|feet|foot|met(?:re|er)s?)(?![a-z\d-])")
_EDGE = re.compile(
    r"\b(lower|upper)[ -](?:(?:class|bin)[ -])?(?:edge|bound|limit|end)"
    r"|\b(?:bin|class) start|\bhs from$"
)


def words_of(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text).lower()
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    return _WORD.findall(text)


def is_summary(text: str) -> bool:
    """Whether it heads a sum, a mean or the like: `Total`, `Cum. %`, `Mean Tz [s]`."""
    said = [word for word in words_of(text) if word not in _AXES]
    said = [word for word in said if not _OF_SUMMARY.fullmatch(word)]
    if not said:
        return units.key(text) in ("σ", "stdev") or units.bare(text) in ("%", "‰", "∑")
    return all(map(_SUMMARY.fullmatch, said))


def axes_in(text: str) -> list[Axis]:
    """The quantities that it names, in order."""
    return list(dict.fromkeys(_AXES[word] for word in words_of(text) if word in _AXES))


def periods_in(text: str) -> set[Period]:
    return {PERIODS[key] for key in [*words_of(text), units.key(text)] if key in PERIODS}


def length_unit(text: str) -> str:
    """In a corner or a row of units, where no length but Hs has a place."""
    found = _LENGTH.search(text.lower())
    return found[0] if found else ""


def period_kind(
    file: str, label: Note, notes: Sequence[Note], stated: Period | None
) -> tuple[Period, list[Problem]]:
    """By the corner or header, else by the notes, and by the config. And any doubt of it."""
    line, own = label[0], periods_in(label[1])
    around = {kind for _, text in notes for kind in periods_in(text)}
    written = own or around
    mean = any(_MEAN_PERIOD.search(text.lower()) for _, text in [label, *notes])
    if stated and (stated not in written if written else mean and stated == "tp"):
        named = min(written, default="mean periods")
        cause = f"its periods are {named}, but the climate's `period` says {stated}."
        raise InputError(Problem(file, line, cause, "Correct the one that is wrong."))
    if not stated and len(written) != 1:
        cause = "it does not say which kind of period it holds."
        remedy = "Set the climate's `period` to the kind that its source names: tp, tz, t1 or tm10."
        raise InputError(Problem(file, line, cause, remedy))
    kind = stated or min(written)
    if (others := own - {kind}) or (around and kind not in around):
        cause = f"its periods are read as {kind}, but it also speaks of {min(others or around)}."
        return kind, [Problem(file, line, cause, "Correct what is wrong.", doubt="period-kind")]
    return kind, []


def placed_down(text: str) -> Iterator[Axis]:
    """What each phrase such as "Rows: Tp" or "Hs across" puts down the side."""
    directions = _DOWN | _ACROSS
    for clause in re.split(r";|\.\s|,\s|\s-\s", text):
        words = [word for word in words_of(clause) if word in _AXES or word in directions]
        if not words:
            continue
        leading = words[0] in directions or (
            words[-1] in _AXES and re.search(r"(?i)(rows?|columns?|axis)\s*[:=]", clause)
        )
        for place, word in enumerate(words):
            beside = place + 1 if leading else place - 1
            if word in directions and beside < len(words) and words[beside] in _AXES:
                axis = _AXES[words[beside]]
                yield axis if word in _DOWN else other(axis)


def other(axis: Axis) -> Axis:
    return "period" if axis == "hs" else "hs"


def axis_down(file: str, corner: Note, signs: list[tuple[Axis, str]]) -> Axis:
    """The quantity of the rows. `signs` are what else tells it, each with its text."""
    line, text = corner
    named, placed = axes_in(text), list(placed_down(text))
    if placed:
        signs = [*((axis, text) for axis in placed), *signs]
    elif "\\" in text and named:
        side = axes_in(text.partition("\\")[0])
        signs = [(side[0] if side else other(named[0]), text), *signs]
    elif named[:1] == ["period"] and not signs:
        cause = f"the corner {shown(text)} leaves open whether the rows are Hs or periods."
        kind = min(periods_in(text), default="period")
        remedy = f"Write hs\\{kind} for a row for each Hs, or {kind}\\hs for a row for each period."
        raise InputError(Problem(file, line, cause, remedy))
    by_axis = dict(reversed(signs))
    if len(by_axis) > 1:
        cause = (
            f"by {shown(by_axis['hs'])} the rows are Hs, but by {shown(by_axis['period'])} they "
            "are periods."
        )
        raise InputError(Problem(file, line, cause, "Correct the one that is wrong."))
    return next(iter(by_axis), "hs")


def stated_edge(notes: Sequence[Note], axis: Axis) -> int:
    """1 if the notes make the axis's labels the lower ends of their classes, -1 the upper, or 0."""
    sides = {
        -1 if found[1] == "upper" else 1
        for _, text in notes
        for clause in re.split(r"[;,\\]|\.\s| / ", text.lower())
        for found in _EDGE.finditer(clause.strip())
        if axis in (axes_in(clause) or [axis])
        and not re.search(r"inclu|exclu|confidence|cent(re|er)|mid", clause)
    }
    return sides.pop() if len(sides) == 1 else 0
