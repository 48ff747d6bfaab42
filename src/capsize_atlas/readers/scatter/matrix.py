"""A scatter table with a class in each row and each column."""

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits, units
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.numbers import (
    MISSING,
    DecimalMark,
    decimal_mark,
    is_number,
    parse_number,
)
from capsize_atlas.readers.rows import SPACES, Rows
from capsize_atlas.readers.scatter import words
from capsize_atlas.readers.scatter.cells import Scatter, commented_row
from capsize_atlas.readers.scatter.classes import CLASS, Classes
from capsize_atlas.readers.scatter.words import TOTALS, Axis
from capsize_atlas.readers.sea_notes import Note, row_text, settled_unit
from capsize_atlas.sea.spectra import Period

Row = tuple[int, list[str]]  # a line and its cells


def read_matrix(rows: Rows, stated: Period | None, other_notes: list[Note]) -> Scatter | None:
    searched = range(min(len(rows), limits.HEADER_LINES))
    header = next((row for row in searched if _split_header(rows, row)[1]), None)
    if header is None:
        return None
    file, line = rows.file, int(rows.lines[header])
    corner, labels, width = _split_header(rows, header)
    body, asides, warnings = _sorted_rows(rows, header, width)
    notes = [(at, row_text(cells)) for at, cells in asides]
    notes += [*rows.comments, *other_notes]
    decimal = decimal_mark(rows.cells, rows.separator)
    weight = np.array([_weights(rows, row, len(labels), width, decimal) for row in body])
    lines = [at for at, _ in body]
    down = Classes.of([cells[0] for _, cells in body], file, lines)
    across = Classes.of(labels, file, [line] * len(labels))

    kind, doubts = words.period_kind(file, (line, corner), notes, stated)
    signs = [(axis, text) for _, text in notes for axis in words.placed_down(text)]
    signs += _signs_of_units(down, across) + _signs_of_titles(rows, header, asides)
    side = words.axis_down(file, (line, corner), signs)
    axes = {side: down, words.other(side): across}
    notes = [(line, corner), *notes]
    centres = {axis: each.centres(words.stated_edge(notes, axis)) for axis, each in axes.items()}
    centres["hs"] = centres["hs"] * _to_metres(file, axes["hs"], notes, asides)
    grids = dict(zip(axes, np.meshgrid(*centres.values(), indexing="ij"), strict=True))
    return Scatter(
        file,
        np.repeat(np.array(lines, np.int64), len(labels)),
        grids["hs"].ravel(),
        grids["period"].ravel(),
        kind,
        weight.ravel(),
        notes,
        warnings + doubts,
        open_ended=bool((axes["hs"].sides > 0).any()),
        percent=_in_percent(file, body, len(labels)),
        thresholds=tuple(axis for axis, each in axes.items() if each.are_thresholds),
    )


def _split_header(rows: Rows, row: int) -> tuple[str, list[str], int]:
    """The corner, the classes, and the cells of a row with its totals; no classes if no header."""
    cells = rows[row]
    while not cells[-1]:
        cells.pop()
    first = next((place for place, cell in enumerate(cells) if CLASS.fullmatch(cell)), 0)
    labels = cells[first:-1] if units.key(cells[-1]) in TOTALS else cells[first:]
    placed = first == 1 or (first > 1 and rows.separator == SPACES)
    corner = " ".join(cells[:first])
    enough = len(labels) > 1 or bool(words.periods_in(corner))
    if not (placed and enough and all(map(CLASS.fullmatch, labels))):
        return "", [], 0
    return corner, labels, len(cells) - first + 1


def _sorted_rows(rows: Rows, header: int, width: int) -> tuple[list[Row], list[Row], list[Problem]]:
    """The rows of classes, those of text, and the doubts of those that begin with #."""
    asides = [(int(rows.lines[row]), rows[row]) for row in range(header)]
    body, doubts = [], []
    for row in range(header + 1, len(rows)):
        line, cells = int(rows.lines[row]), rows[row]
        if commented := cells[0].startswith("#"):
            first = cells[0].lstrip("# ")
            cells = [first, *cells[1:]] if first or rows.separator != SPACES else cells[1:] or [""]
        if units.key(cells[0]) in TOTALS:
            continue
        filled = [cell for cell in cells[1:] if cell.lower() not in MISSING]
        numbers = sum(is_number(cell.rstrip(" %")) for cell in filled)
        if commented:
            is_data = 2 * numbers > len(filled) and (len(cells) >= width - 1 or numbers > 1)
            is_data |= numbers > 0 and bool(CLASS.fullmatch(cells[0]))
        else:
            is_data = 2 * numbers >= len(filled) > 0 or bool(CLASS.fullmatch(cells[0]))
        if is_data:
            body.append((line, cells))
            doubts += [commented_row(rows.file, line)] * commented
        else:
            asides.append((line, cells))
    return body, asides, doubts


def _weights(
    rows: Rows, row: Row, count: int, width: int, decimal: DecimalMark | None
) -> list[float]:
    line, cells = row
    if any(cells[width:]) or (rows.separator and len(cells) < width):
        cause = f"the row has {len(cells)} cells, but the header has {width}."
        raise InputError(Problem(rows.file, line, cause, "Give each class its cell in the row."))
    weights = [0.0] * count
    for place, cell in enumerate(cells[1 : count + 1]):
        try:
            if cell.lower() not in MISSING:
                weights[place] = parse_number(cell.rstrip(" %"), decimal)
        except ValueError:
            cause = f"{shown(cell)} is no clear number."
            remedy = "Write the number alone, with no thousands separator."
            raise InputError(Problem(rows.file, line, cause, remedy)) from None
    return weights


def _in_percent(file: str, body: list[Row], count: int) -> bool:
    """Beside 5%, a cell of 0.5 may be a hundred times what it seems."""
    signed = {
        cell.endswith("%"): (line, cell)
        for line, cells in reversed(body)
        for cell in cells[1 : count + 1]
        if any(digit in cell for digit in "123456789")
    }
    if len(signed) > 1:
        line, cell = signed[False]
        cause = f"{shown(cell)} stands among percentages, such as {shown(signed[True][1])}."
        raise InputError(Problem(file, line, cause, "Give every cell on one scale."))
    return True in signed


def _signs_of_units(down: Classes, across: Classes) -> list[tuple[Axis, str]]:
    def axis_of(unit: str) -> Axis:
        return "hs" if units.factor(unit, "length") else "period"

    return [(axis_of(unit), f"rows in {unit}") for unit in sorted(down.units)] + [
        (words.other(axis_of(unit)), f"columns in {unit}") for unit in sorted(across.units)
    ]


def _signs_of_titles(rows: Rows, header: int, asides: list[Row]) -> list[tuple[Axis, str]]:
    """A name over the columns' labels or over the rows', or a row of units."""
    signs: list[tuple[Axis, str]] = []
    beside = {int(rows.lines[row]): row for row in (header - 1, header + 1) if 0 <= row < len(rows)}
    for line, cells in asides:
        text, filled = row_text(cells), [cell for cell in cells if cell]
        if line not in beside or list(words.placed_down(text)):
            continue
        if len(filled) > 1 and all(map(units.is_unit, filled)):
            signs.append(("period" if units.factor(filled[-1], "length") else "hs", text))
        elif rows.separator != SPACES:
            over, side = words.axes_in(row_text(cells[1:])), words.axes_in(cells[0])
            if len(over) == 1 and side != over and (side or not cells[0]):
                signs.append((words.other(over[0]), text))
            elif len(side) == 1 and beside[line] > header:
                signs.append((side[0], text))
    return signs


def _to_metres(file: str, heights: Classes, notes: list[Note], asides: list[Row]) -> float:
    line, corner = notes[0]
    own = [(line, unit) for unit in [words.length_unit(corner), *sorted(heights.units)]]
    for at, cells in asides:
        if all(units.is_unit(cell) or not units.bare(cell).strip("%") for cell in cells):
            own.append((at, words.length_unit(row_text(cells))))
    claims = [(at, f"Hs [{unit}]") for at, unit in own if unit]
    return units.factor(settled_unit(file, "hs", "length", "", claims + notes[1:]), "length") or 1.0
