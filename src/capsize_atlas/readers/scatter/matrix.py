"""A scatter table with a class in each row and each column."""

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.numbers import (
    MISSING,
    DecimalMark,
    decimal_mark,
    parse_number,
)
from capsize_atlas.readers.rows import SPACES, Rows
from capsize_atlas.readers.scatter import words
from capsize_atlas.readers.scatter.cells import Scatter
from capsize_atlas.readers.scatter.classes import Classes
from capsize_atlas.readers.scatter.frame import Frame, Row, find_frame
from capsize_atlas.readers.scatter.words import Axis
from capsize_atlas.readers.sea_notes import Note, row_text, settled_unit
from capsize_atlas.sea.spectra import Period


def read_matrix(rows: Rows, stated: Period | None, other_notes: list[Note]) -> Scatter | None:
    if (frame := find_frame(rows)) is None:
        return None
    file, line, corner = rows.file, frame.line, frame.corner
    body, labels, asides = frame.body, frame.labels, frame.asides + frame.side_titles
    notes = [(at, row_text(cells)) for at, cells in asides]
    notes += [*rows.comments, *other_notes]
    decimal = decimal_mark(rows.cells, rows.separator)
    weight = np.array([_weights(file, row, len(labels), decimal) for row in body])
    lines = [at for at, _ in body]
    down = Classes.of([cells[0] for _, cells in body], file, lines)
    across = Classes.of(labels, file, [line] * len(labels))

    kind, doubts = words.period_kind(file, (line, corner), notes, stated)
    signs = [(axis, text) for _, text in notes for axis in words.placed_down(text)]
    signs += _signs_of_units(down, across) + _signs_of_titles(frame, rows.separator)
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
        frame.warnings + doubts,
        open_ended=bool((axes["hs"].sides > 0).any()),
        percent=_in_percent(file, body, len(labels)),
        thresholds=tuple(axis for axis, each in axes.items() if each.are_thresholds),
    )


def _weights(file: str, row: Row, count: int, decimal: DecimalMark | None) -> list[float]:
    line, cells = row
    weights = [0.0] * count
    for place, cell in enumerate(cells[1 : count + 1]):
        try:
            if cell.lower() not in MISSING:
                weights[place] = parse_number(cell.rstrip(" %"), decimal)
        except ValueError:
            cause = f"{shown(cell)} is no clear number."
            remedy = "Write the number alone, with no thousands separator."
            raise InputError(Problem(file, line, cause, remedy)) from None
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


def _signs_of_titles(frame: Frame, separator: str) -> list[tuple[Axis, str]]:
    """A name over the columns' labels, over the rows' or beside them, or a row of units."""
    titles = [(words.axes_in(cells[0]), cells[0]) for _, cells in frame.side_titles]
    signs = [(named[0], text) for named, text in titles if len(named) == 1]
    for line, cells in frame.asides:
        text, filled = row_text(cells), [cell for cell in cells if cell]
        if line not in frame.neighbours or list(words.placed_down(text)):
            continue
        if len(filled) > 1 and all(map(units.is_unit, filled)):
            signs.append(("period" if units.factor(filled[-1], "length") else "hs", text))
        elif separator != SPACES or (len(filled) == 1 and line > frame.line):
            over, side = words.axes_in(row_text(cells[1:])), words.axes_in(cells[0])
            if len(over) == 1 and side != over and (side or not cells[0]):
                signs.append((words.other(over[0]), text))
            elif len(side) == 1 and line > frame.line:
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
