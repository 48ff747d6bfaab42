"""What stands above a record's header, and between it and the first row."""

import re

import numpy as np

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.findings import at_lines
from capsize_atlas.readers.rows import Rows
from capsize_atlas.readers.sea_notes import Note

_VALUE = re.compile(r"[+-]?[.,]?\d")


def count_values(cells: list[str]) -> int:
    return sum(bool(_VALUE.match(cell)) for cell in cells)


def is_units_row(cells: list[str]) -> bool:
    """Unlike a comment such as `# Hs in ft`, it names no quantity."""
    keys = [units.key(cell) for cell in cells]
    prose = {"in", "is", "are", "hs", "wvht", "units", "zone"} & set(keys)
    return not (count_values(cells) or prose) and any(map(units.is_unit, cells))


def without_percent_marks(data: bytes) -> bytes:
    """SWAN and MATLAB begin their titles, header and units with %. Further down it is a #."""
    if b"%" not in data:
        return data
    first_row = re.search(rb"(?<![^\r\n])%?[ \t]*\d[-./\d]{0,30}[ \t,;T]+[-\d]", data)
    split, mark = first_row.start() if first_row else len(data), rb"(?<![^\r\n])%"
    return re.sub(mark, b" ", data[:split]) + re.sub(mark, b"#", data[split:])


def read_preamble(above: Rows) -> tuple[list[Note], list[Problem]]:
    """Its text, with a row of values paired with the names over it, and a doubt of any data."""
    notes: list[Note] = []
    data = np.zeros(len(above), bool)
    for row in range(len(above)):
        cells, names = _trimmed(above[row]), _trimmed(above[row - 1]) if row else []
        values = count_values(cells)
        if len(names) == len(cells) > 2 and values and not count_values(names):
            del notes[-1]
            line = int(above.lines[row])
            notes += [(line, f"{name}: {cell}") for name, cell in zip(names, cells, strict=True)]
        else:
            notes.append(above.note(row))
            dated = re.match(r"#?\s*(\d{4}|\d\d?[./-]\d\d?[./-]\d+|\d\d$)(?![.\d])", cells[0])
            data[row] = bool(dated) and values > 1 and 2 * values > len(cells)
    if not data.any():
        return notes, []
    cause = "the row of numbers is not read, as the header is below it."
    remedy = "If it is data, put a header with the usual names over it."
    return notes, [at_lines(above.file, above.lines[data], cause, remedy, doubt="unread-data")]


def _trimmed(cells: list[str]) -> list[str]:
    while not cells[-1]:
        cells.pop()
    return cells
