"""A scatter table with a row for each sea state."""

import re
from collections.abc import Iterator

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.rows import Rows
from capsize_atlas.readers.scatter import words
from capsize_atlas.readers.scatter.cells import Scatter
from capsize_atlas.readers.scatter.classes import centres
from capsize_atlas.readers.sea_notes import Note, column_notes, settled_unit
from capsize_atlas.readers.tables import Table, find_table
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.spectra import Period

_WEIGHTS = {"share", "probability", "p", "count", "frequency", "occurrence", "occurrences"}
_WEIGHTS |= {"weight", "hours", "percent", "fraction", "n"}
_PERIODS = {*words.PERIODS, "period"}
_NAMES = {*words.HEIGHTS, *_PERIODS, *_WEIGHTS}
_UPPER_END = re.compile(
    r"(hs|hm0|height)?(to|upper|high|hi|end)(edge|bound|limit)?m?|(hs|hm0)maxm?"
)


def read_list(rows: Rows, stated: Period | None, other_notes: list[Note]) -> Scatter | None:
    table = find_table(rows, lambda cell: units.split_header(cell, _NAMES) is not None)
    headers = [units.split_header(each, _NAMES) for each in table.headers] if table else []
    found = [
        [column for column, found in enumerate(headers) if found and found[0] in names]
        for names in (words.HEIGHTS, _PERIODS, _WEIGHTS)
    ]
    if not (table and all(found)):
        return None
    file, line = table.file, table.header_line
    if sum(map(len, found)) > 3:
        cause = "it needs one column each for Hs, the period and the share, but has more."
        remedy = "Keep the whole sea's Hs and period, and the share of each sea by itself."
        raise InputError(Problem(file, line, cause, remedy))
    [hs], [period], [weight] = found
    weights, problems = table.numbers(weight, missing=())
    if problems := table.problems + problems:
        raise InputError(*problems)
    notes = [*table.notes, *other_notes, *column_notes(table, dict.fromkeys(words.HEIGHTS, "hs"))]
    kind, doubts = words.period_kind(file, (line, table.headers[period]), notes, stated)
    heights = _centres(_column(table, hs, "hs", "length", notes), words.stated_edge(notes, "hs"))
    periods = _centres(
        _column(table, period, kind, "time", notes), words.stated_edge(notes, "period")
    )
    read = [(line, f"{table.headers[each]} {table.units[each]}".strip()) for each in (hs, weight)]
    doubts += _doubts_of_columns(table, weight, weights)
    return Scatter(
        file, table.lines, heights, periods, kind, weights, read + notes, table.remarks + doubts
    )


def _column(
    table: Table, column: int, field: str, dimension: units.Dimension, notes: list[Note]
) -> Array:
    values, problems = table.numbers(column, missing=())
    own = (units.split_header(table.headers[column], _NAMES) or ("", ""))[1]
    below = [(table.header_line, f"{field} [{table.units[column]}]")] * bool(table.units[column])
    unit = settled_unit(table.file, field, dimension, own or table.units[column], below + notes)
    if (factor := units.factor(unit, dimension) if unit else 1.0) is None:
        cause = f"{table.headers[column]} is in {shown(unit)}, which is no unit of {dimension}."
        raise InputError(Problem(table.file, table.header_line, cause))
    if problems:
        raise InputError(*problems)
    return values * factor


def _centres(values: Array, edge: int) -> Array:
    if not edge:
        return values
    figures, places = np.unique(values, return_inverse=True)
    return centres(figures, 0 * figures, 0 * figures, edge)[places]


def _doubts_of_columns(table: Table, weight: int, weights: Array) -> Iterator[Problem]:
    file, line = table.file, table.header_line
    if len(weights) > 2 and weights[0] in (0, 1) and (np.diff(weights) == 1).all():
        cause = f"{shown(table.headers[weight])} is read as the share, but only numbers the rows."
        remedy = "Head the column of shares `share`, and this one `row`."
        yield Problem(file, line, cause, remedy, doubt="row-numbers")
    for header in table.headers:
        if _UPPER_END.fullmatch(units.key(header)):
            cause = f"{shown(header)} is not read, and Hs is taken as the centre of its class."
            remedy = "Give the centre of each class as Hs, in one column."
            yield Problem(file, line, cause, remedy, doubt="class-edges")
