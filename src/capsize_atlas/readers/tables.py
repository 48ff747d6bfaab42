"""Tables as people save them: CSV, TSV or xlsx, with titles, units, blank rows and any numbers."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits, units
from capsize_atlas.readers.findings import at_lines, shown, some
from capsize_atlas.readers.foreign import refuse_foreign
from capsize_atlas.readers.numbers import (
    MISSING,
    DecimalMark,
    decimal_mark,
    is_ambiguous,
    is_number,
    parse_number,
)
from capsize_atlas.readers.rows import SPACES, Note, Rows, split_text
from capsize_atlas.readers.table_body import (
    fitting,
    has_row_names,
    numbers_above,
    without_cell_units,
    without_comments,
)
from capsize_atlas.readers.text import decode, read_bytes
from capsize_atlas.readers.workbooks import ZIP_MAGIC, read_workbook

_FAULTS = {
    "empty": ("empty", "Give it a value in every row. Cells that are merged count as empty."),
    "text": ("{}, which is not a number", "Write the number alone; a unit goes in the header."),
    "ambiguous": (
        "{}, where the mark may be a decimal mark or may separate thousands",
        "Save it without thousands separators. For an archive, `reading: decimal` also settles it.",
    ),
}
_CLOCK = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)")


@dataclass(frozen=True)
class Table:
    """The rows below a header."""

    header_line: int
    headers: list[str]  # as written
    units: list[str]  # from a row of units, without brackets; empty where there is none
    rows: Rows
    decimal: DecimalMark | None
    problems: list[Problem]  # rows that do not fit the header, and are not in `rows`
    remarks: list[Problem]  # on comments, and on numbers above the header
    notes: list[Note] = field(default_factory=list)  # titles and comments
    commented: tuple[int, ...] = ()  # the lines of `rows` that begin with a #, unlike the others

    @property
    def file(self) -> str:
        return self.rows.file

    @property
    def lines(self) -> NDArray[np.int64]:
        return self.rows.lines

    def text(self, column: int) -> list[str]:
        cells: list[str] = self.rows.column(column).to_pylist()
        return cells

    def numbers(
        self, column: int, missing: Collection[str] = MISSING, clock_unit: float | None = None
    ) -> tuple[NDArray[np.float64], list[Problem]]:
        """A column's values, and the problems of the cells that are no finite number.

        Those cells are NaN, as are the ones that `missing` lists in lower case. With `clock_unit`,
        the seconds in the column's unit, a cell may also be written h:mm:ss.
        """
        encoded = self.rows.column(column).dictionary_encode()
        words, places = encoded.dictionary, encoded.indices.to_numpy()
        absent = pc.is_in(pc.utf8_lower(words), pa.array(list(missing), pa.large_string()))
        values = _values(pc.if_else(absent, None, words), self.decimal, clock_unit)
        wrong = ~np.isfinite(values) & ~absent.to_numpy(zero_copy_only=False)
        faults: dict[str, list[int]] = {}
        for word in np.flatnonzero(wrong).tolist():
            faults.setdefault(self._fault(words[word].as_py()), []).append(word)
        problems = []
        for fault, alike in faults.items():
            name, (cause, remedy) = self.headers[column], _FAULTS[fault]
            cause = f"{name} is {cause.format(shown(words[alike[0]].as_py()))}."
            lines = self.lines[np.isin(places, alike)]
            problems.append(at_lines(self.file, lines, cause, remedy, f"{fault} {name}"))
        return np.where(wrong, np.nan, values)[places], problems

    def _fault(self, text: str) -> str:
        if not text:
            return "empty"
        return "ambiguous" if self.decimal is None and is_ambiguous(text) else "text"


def read_table(path: Path, name: str, is_header: Callable[[str], bool]) -> Table:
    """The one table in a file. Its header is the first row with most cells that `is_header`.

    Rows that do not fit the header are an error.
    """
    return one_table(read_sheets(read_bytes(path, name), name), name, is_header)


def one_table(sheets: list[Rows], name: str, is_header: Callable[[str], bool]) -> Table:
    tables = [table for rows in sheets if (table := find_table(rows, is_header))]
    if not tables:
        cause = f"no row names the expected columns. {likeliest_header(sheets)}"
        cause = cause.strip() if any(sheets) else "the file is empty."
        raise InputError(Problem(name, None, cause))
    if len(tables) > 1:
        cause = f"several sheets hold a table: {', '.join(str(t.rows.sheet) for t in tables)}."
        raise InputError(Problem(name, None, cause, "Save the one that is meant by itself."))
    if tables[0].problems:
        raise InputError(*tables[0].problems)
    return tables[0]


def read_sheets(data: bytes, name: str, encoding: str | None = None) -> list[Rows]:
    """The rows of a text table, or of each sheet of a workbook. The content tells which it is."""
    if data.startswith(ZIP_MAGIC):
        return read_workbook(data, name)
    refuse_foreign(data, name, "Save it as xlsx or CSV, with no password.")
    return [split_text(decode(data, name, encoding), name)]


def likeliest_header(sheets: list[Rows]) -> str:
    """What was found, for a refusal: the first row with most words."""
    rows = [(each, row) for each in sheets for row in range(min(len(each), 50))]
    counts = [sum(bool(cell) and not is_number(cell) for cell in each[row]) for each, row in rows]
    if not any(counts):
        return "No row at its top holds a word." * bool(rows)
    each, row = rows[counts.index(max(counts))]
    cells = [shown(cell) for cell in each[row] if cell]
    return f"The likeliest header, at line {each.lines[row]}, has {some(cells, 12)}."


def find_table(
    rows: Rows, is_header: Callable[[str], bool], decimal: DecimalMark | None = None
) -> Table | None:
    """The table below the first row with most headers; None if no row has two."""
    header = _find_header(rows, cache(is_header))
    if header is None:
        return None
    headers, body = rows[header], rows.select(slice(header + 1, None))
    if rows.separator == SPACES:
        headers = join_units(headers)
    while not headers[-1]:
        headers.pop()
    stated: list[str] = []
    titles = header
    if len(body) and is_units_row(body[0]) and not _is_remark(body[0]):
        stated, body = body[0], body.select(slice(1, None))
    elif header and is_units_row(above := rows[header - 1]) and sum(map(units.is_unit, above)) > 2:
        stated, titles = above, header - 1
    stated = [units.bare(unit) for unit in stated] + [""] * len(headers)
    repeated = [rows[header], *filter(is_units_row, [rows[min(header + 1, len(rows) - 1)]])]
    body, comments, commented, remarks = without_comments(body, repeated, len(headers))
    remarks += numbers_above(rows, header, is_header)
    if has_row_names(body, len(headers)):
        headers, stated = ["", *headers], ["", *stated]
    body, problems = fitting(body, headers)
    body, stated = without_cell_units(body, headers, stated[: len(headers)])
    if decimal is None:
        decimal = decimal_mark(body.cells, rows.separator)
    notes = [*map(rows.note, range(titles)), *comments, *rows.comments]
    line = int(rows.lines[header])
    return Table(line, headers, stated, body, decimal, problems, remarks, notes, commented)


def _is_remark(cells: list[str]) -> bool:
    """A comment may hold a unit too, as in `# heights in ft`."""
    filled = list(filter(None, cells))
    like_units = sum(units.is_unit(cell) or not cell.isalpha() for cell in filled[1:])
    return cells[0].startswith("#") and (" in " in " ".join(cells) or 3 * like_units < len(filled))


def join_units(words: list[str]) -> list[str]:
    """Headers from the words of a line: `Hs` and `[m]` are one, and a leading `#` is none."""
    headers: list[str] = []
    for word in words:
        if headers and word.startswith(("[", "(")):
            headers[-1] += f" {word}"
        elif headers or word.strip("#%!"):
            headers.append(word)
    return headers


def is_units_row(cells: list[str]) -> bool:
    if any(is_number(cell) and cell != "1" for cell in cells):
        return False
    if set(cells) <= {"", "-"}:
        return True
    return any(units.is_unit(cell) or re.fullmatch(r"[\[(].*[\])]", cell) for cell in cells)


def _find_header(rows: Rows, is_header: Callable[[str], bool]) -> int | None:
    best, most, data_rows = None, 1, 0
    for row in range(min(len(rows), limits.HEADER_LINES)):
        cells = rows[row]
        if (count := sum(is_header(cell) for cell in cells if cell and not is_number(cell))) > most:
            best, most, data_rows = row, count, 0
        data_rows += sum(map(is_number, cells)) >= 3
        if data_rows > 50:
            break
    return best


def _values(
    words: pa.Array, decimal: DecimalMark | None, clock_unit: float | None
) -> NDArray[np.float64]:
    if decimal == ".":
        with suppress(pa.ArrowInvalid):
            return np.asarray(pc.cast(words, pa.float64()).to_numpy(zero_copy_only=False))
    return np.array([_value(word or "", decimal, clock_unit) for word in words.to_pylist()], float)


def _value(word: str, decimal: DecimalMark | None, clock_unit: float | None) -> float:
    if clock_unit and (clock := _CLOCK.fullmatch(word)):
        return (3600 * float(clock[1]) + 60 * float(clock[2]) + float(clock[3])) / clock_unit
    try:
        return parse_number(word, decimal)
    except ValueError:
        return np.nan
