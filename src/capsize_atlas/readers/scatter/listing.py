"""A scatter table with a row for each sea state."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.numbers import is_ambiguous
from capsize_atlas.readers.rows import Rows
from capsize_atlas.readers.scatter import words
from capsize_atlas.readers.scatter.cells import Scatter
from capsize_atlas.readers.scatter.classes import Classes, centres, ranges_of
from capsize_atlas.readers.sea_notes import Note, column_notes, settled_unit
from capsize_atlas.readers.tables import Table, find_table
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.spectra import Period

_WEIGHTS = {"share", "probability", "p", "count", "frequency", "occurrence", "occurrences"}
_WEIGHTS |= {
    "weight",
    "hours",
    "percent",
    "fraction",
    "n",
    "size",
    "freq",
    "prob",
    "proportion",
    "counts",
}
_PERIODS = {*words.PERIODS, "period"}
_NAMES = {*words.HEIGHTS, *_PERIODS, *_WEIGHTS}
_LOWER = ("from", "lower", "low", "lo", "min", "start", "left")
_UPPER = ("to", "upper", "high", "hi", "max", "end", "right")
_PART = re.compile(
    rf"(?i)(?:^|[ _.-])({'|'.join(_LOWER + _UPPER)}|bins?|class|range|mid|cent(?:re|er))"
    r"(?:[ _](?:edge|bound|limit))?(?![a-z])"
)
_UPPER_END = re.compile(
    r"(hs|hm0|height)?(to|upper|high|hi|end)(edge|bound|limit)?m?|(hs|hm0)maxm?"
)


def read_list(rows: Rows, stated: Period | None, other_notes: list[Note]) -> Scatter | None:
    table = find_table(rows, lambda cell: _header(cell) is not None)
    headers = [_header(each) for each in table.headers] if table else []
    found = [
        [column for column, found in enumerate(headers) if found and found[0] in names]
        for names in (words.HEIGHTS, _PERIODS, _WEIGHTS)
    ]
    if not (table and all(found)):
        return None
    if table.problems:
        raise InputError(*table.problems)
    file, line = table.file, table.header_line
    hs, period = (_label_columns(table, columns) for columns in found[:2])
    labels = zip(table.text(hs[0]), table.text(period[0]), strict=True)
    totals = np.array([any(map(words.is_summary, pair)) for pair in labels], bool)
    table = replace(table, rows=table.rows.select(~totals))
    weight, weights = _shares(table, found[2])
    notes = [*table.notes, *other_notes, *column_notes(table, dict.fromkeys(words.HEIGHTS, "hs"))]
    kind, doubts = words.period_kind(file, (line, table.headers[period[0]]), notes, stated)
    heights, open_ended = _centres(table, hs, "hs", notes)
    periods, _ = _centres(table, period, kind, notes)
    read = [(line, f"{table.headers[at]} {table.units[at]}".strip()) for at in (hs[0], weight)]
    doubts += _doubts_of_columns(table, hs, weight, weights)
    warnings = table.remarks + doubts
    return Scatter(
        file, table.lines, heights, periods, kind, weights, read + notes, warnings, open_ended
    )


def _header(cell: str) -> tuple[str, str, str] | None:
    """Its name, its unit, and the word for the part of a class that it gives, as in `hs_from`."""
    if (found := units.split_header(cell, _NAMES)) and found[1].lower() not in _LOWER:
        return *found, ""
    part = _PART.search(cell)
    found = part and units.split_header(
        cell[: part.start()] + cell[part.end() :], _NAMES - _WEIGHTS
    )
    return (*found, part[1].lower()) if found and part else None


def _label_columns(table: Table, columns: list[int]) -> list[int]:
    """The one column of an axis's classes, or the two of their ends."""
    parts = {column: (_header(table.headers[column]) or ("", "", ""))[2] for column in columns}
    lower, upper = ([at for at in columns if parts[at] in side] for side in (_LOWER, _UPPER))
    whole = [at for at in columns if at not in lower + upper]
    if len(lower) == len(upper) == 1:
        return lower + upper
    if len(whole) == 1:
        return whole
    named = " and ".join(shown(table.headers[at]) for at in columns)
    cause = (
        f"it needs one column for each of Hs and the period, or two for the ends, but has {named}."
    )
    remedy = "Keep the whole sea's Hs and one period."
    raise InputError(Problem(table.file, table.header_line, cause, remedy))


def _shares(table: Table, columns: list[int]) -> tuple[int, Array]:
    """Several columns, such as a count and a percentage, must say the same."""
    values, problems = zip(*(table.numbers(at, missing=()) for at in columns), strict=True)
    if any(problems):
        raise InputError(*chain(*problems))
    scaled = [each / (each.sum() or 1) for each in values]
    if not all(np.allclose(each, scaled[0], rtol=0.02, atol=1e-3) for each in scaled):
        named = " and ".join(shown(table.headers[at]) for at in columns)
        cause = f"it needs one column for the share, but {named} give different ones."
        remedy = "Keep the share of each sea by itself."
        raise InputError(Problem(table.file, table.header_line, cause, remedy))
    finest = max(range(len(columns)), key=lambda at: len(np.unique(values[at])))  # least rounded
    return columns[finest], values[finest]


def _centres(table: Table, columns: list[int], field: str, notes: list[Note]) -> tuple[Array, bool]:
    """In metres or seconds; and whether a class has no upper end."""
    column, edge = columns[0], words.stated_edge(notes, "hs" if field == "hs" else "period")
    values, problems = table.numbers(column, missing=())
    labels, own, open_ended = (
        table.text(column),
        (_header(table.headers[column]) or ("", ""))[1],
        False,
    )
    if len(columns) > 1:
        if (ranges := ranges_of(labels, table.text(columns[1]))) is None:
            named = " and ".join(shown(table.headers[at]) for at in columns)
            cause = f"{named} are not the ends of classes that meet."
            raise InputError(Problem(table.file, table.header_line, cause))
        labels = ranges
    if len(columns) > 1 or (problems and not any(map(is_ambiguous, labels))):
        distinct, first, places = np.unique(labels, return_index=True, return_inverse=True)
        classes = Classes.of(distinct.tolist(), table.file, table.lines[first].tolist())
        values, open_ended = classes.centres(edge)[places], bool((classes.sides > 0).any())
        notes = [*((table.header_line, f"{field} [{unit}]") for unit in classes.units), *notes]
    elif problems:
        raise InputError(*problems)
    elif edge:
        figures, places = np.unique(values, return_inverse=True)
        values = centres(figures, 0 * figures, 0 * figures, edge)[places]
    dimension: units.Dimension = "length" if field == "hs" else "time"
    below = [(table.header_line, f"{field} [{table.units[column]}]")] * bool(table.units[column])
    unit = settled_unit(table.file, field, dimension, own or table.units[column], below + notes)
    if (factor := units.factor(unit, dimension) if unit else 1.0) is None:
        cause = f"{table.headers[column]} is in {shown(unit)}, which is no unit of {dimension}."
        raise InputError(Problem(table.file, table.header_line, cause))
    return values * factor, open_ended


def _doubts_of_columns(
    table: Table, hs: list[int], weight: int, weights: Array
) -> Iterator[Problem]:
    file, line = table.file, table.header_line
    if len(weights) > 2 and weights[0] in (0, 1) and (np.diff(weights) == 1).all():
        cause = f"{shown(table.headers[weight])} is read as the share, but only numbers the rows."
        remedy = "Head the column of shares `share`, and this one `row`."
        yield Problem(file, line, cause, remedy, doubt="row-numbers")
    for header in table.headers if len(hs) == 1 else ():
        if _UPPER_END.fullmatch(units.key(header)):
            cause = f"{shown(header)} is not read, and Hs is taken as the centre of its class."
            remedy = "Give the centre of each class as Hs, in one column."
            yield Problem(file, line, cause, remedy, doubt="class-edges")
