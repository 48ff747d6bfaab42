"""A mission's legs, held against physics and against what else its file says."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import statements, units
from capsize_atlas.readers.findings import at_lines, shown
from capsize_atlas.readers.sea_checks import is_very_steep, sea_text
from capsize_atlas.readers.sea_notes import Note, doubts_of_height
from capsize_atlas.readers.tables import Table
from capsize_atlas.sea.constants import Array

Columns = Mapping[str, tuple[int, str]]  # the place and unit of each quantity

RELATIVE = ["relativeheading", "relheading", "encounterangle"]
RELATIVE += ["relativewavedirection", "relwavedirection"]
LEAST_OF_DISTANCE = 0.8  # that a leg's speed and hours must cover; the rest may be current

# These match a header's `statements.words`.
_SEA_DIRECTION = re.compile(r"\b(waves?|seas?|swell|mean) ?(dir|from|bearing)|^(mwd|dp|dir\w*)\b")
_COURSE = re.compile(r"\b(course|cog|bearing|track)\b")
_DISTANCE = re.compile(r"(leg )?(dist|distance)( nm| nmi| miles| nautical miles)?|nm|nmi|miles")
_MORE_OF_LEG = re.compile(r"\b(swell|days|minutes|repeats?|repetitions|times|laps|count)\b|^mins?$")
_ASPECT = re.compile(r"^(head|bow|following|stern|quartering)$|\b(head|bow|following) seas?\b")
_BY_WAVES = "Give each leg's angle to the waves in a column headed `relative_heading`."


def refuse_other_zero(table: Table, notes: Sequence[Note], zero_heading: str) -> None:
    for line, text in notes:
        if (said := statements.stated_zero_heading(text)) not in (None, zero_heading):
            cause = f"by {shown(text)}, 0 is {said} seas, but `zero_heading` is {zero_heading}."
            remedy = f"If the file is right, set this mission's own `zero_heading: {said}`."
            raise InputError(Problem(table.file, line or None, cause, remedy))


def doubts_of_mission(
    table: Table, columns: Columns, notes: Sequence[Note], legs: pd.DataFrame, written: Array
) -> Iterator[Problem]:
    """`written` is the heading in degrees, in the file's own convention."""
    read = {place for place, _ in columns.values()}
    spare = {
        place: statements.words(header)
        for place, header in enumerate(table.headers)
        if place not in read and any(table.text(place))
    }
    yield from _of_values(table, columns, legs, written)
    yield from doubts_of_height(table.file, [note for note in notes if "hs" in note[1].lower()])
    yield from _of_aspects(table, [*spare, *(columns[n][0] for n in columns if n == "leg")], legs)
    yield from _of_spare_columns(table, spare, legs)
    place = columns["heading"][0]
    if not units.split_header(table.headers[place], RELATIVE):
        yield from _of_compass(table, place, spare, notes, written)


def _of_values(
    table: Table, columns: Columns, legs: pd.DataFrame, written: Array
) -> Iterator[Problem]:
    file, line = table.file, table.header_line
    hs, tp = legs["hs"].to_numpy(), legs["tp"].to_numpy()
    if (steep := is_very_steep(hs, tp, "tp")).any():
        cause = (
            f"{sea_text(hs[steep][0], tp[steep][0], 'tp')} is steeper than is almost ever measured."
        )
        remedy = "Check which column is which, the unit of Hs, and the kind of period."
        yield at_lines(file, table.lines[steep], cause, remedy, doubt="steep-seas")
    if not columns["speed"][1] and 0 < legs["speed"].max() < 1:
        cause = "every speed is under 1, as Froude numbers are. They are read as knots."
        remedy = "Give the speeds in knots or m/s, with the unit in the header."
        yield Problem(file, line, cause, remedy, doubt="speed-unit")
    if not columns["heading"][1] and np.abs(written).max() < 6.3 and (written % 1).any():
        cause = "every heading is within 2π, as radians are. They are read as degrees."
        remedy = "State the unit in the column's header: [deg] or [rad]."
        yield Problem(file, line, cause, remedy, doubt="heading-unit")


def _of_compass(
    table: Table, place: int, spare: Mapping[int, str], notes: Sequence[Note], written: Array
) -> Iterator[Problem]:
    signs = [(line, text) for line, text in notes if statements.speaks_of_compass(text)]
    for column, name in {place: statements.words(table.headers[place]), **spare}.items():
        as_course = column != place and _COURSE.search(name)
        if _SEA_DIRECTION.search(name) or (
            as_course and (abs((table.numbers(column)[0] - written + 180) % 360 - 180) <= 15).all()
        ):
            signs.append((table.header_line, table.headers[column]))
    for line, text in signs[:1]:
        cause = (
            f"by {shown(text)}, its headings may be by the compass. They are read as angles to "
            "the waves."
        )
        yield Problem(table.file, line or None, cause, _BY_WAVES, doubt="compass-headings")


def _of_aspects(table: Table, places: list[int], legs: pd.DataFrame) -> Iterator[Problem]:
    """A leg's name or remark may say where the sea is."""
    for place in places:
        for line, text, heading in zip(
            table.lines, table.text(place), legs["heading"], strict=True
        ):
            found = _ASPECT.search(statements.words(text))
            ahead = found is not None and found[0].startswith(("head", "bow"))
            if found and (heading < 90 if ahead else heading > 90):
                cause = (
                    f"the leg says {shown(text)}, but is read as {heading:g}° from following seas."
                )
                remedy = "Check the headings, and the mission's `zero_heading`."
                yield Problem(table.file, int(line), cause, remedy, "aspect", "zero-heading")


def _of_spare_columns(
    table: Table, spare: Mapping[int, str], legs: pd.DataFrame
) -> Iterator[Problem]:
    for place, name in spare.items():
        header = shown(table.headers[place])
        if _MORE_OF_LEG.search(name):
            cause = f"{header} is not read, but may add to a leg's sea or to its time."
            remedy = "Give the whole sea's Hs and each leg's whole hours, and remove this column."
            yield Problem(table.file, table.header_line, cause, remedy, doubt="ignored-column")
        elif _DISTANCE.fullmatch(name):
            miles, run = table.numbers(place)[0], (legs["speed"] * legs["hours"]).to_numpy()
            if (short := run < LEAST_OF_DISTANCE * miles).any():
                cause = (
                    f"the leg's speed and hours cover {run[short][0]:.3g} nautical miles, but "
                    f"{header} is {miles[short][0]:g}."
                )
                remedy = "Check the units of all three, and state each in its header."
                yield at_lines(table.file, table.lines[short], cause, remedy, doubt="leg-distance")
