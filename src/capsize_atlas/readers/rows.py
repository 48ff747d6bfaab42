"""The cells of a text table or a worksheet, row by row, before anything is made of them."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.numbers import is_number

SPACES = " "  # as a separator: any run of spaces and tabs
WORKSHEET = ""  # as a separator: none, since the cells came apart

_SEPARATORS = ("\t", ";", "|", ",")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_QUOTES_FIRST = re.compile(r'"[^"]+"(?:[ \t,;|]"[^"]*")*[ \t,;|]-?\d')
_CELLS = pa.large_list(pa.large_string())
_BATCH = 20_000  # rows held as Python lists at one time


class Note(NamedTuple):
    """A title, a comment or a remark on a cell."""

    line: int
    text: str


@dataclass(frozen=True)
class Rows:
    """The rows that are not blank. Cells are trimmed text; `rows[i]` is a list of them."""

    file: str  # for a worksheet: `book.xlsx [Sheet]`
    separator: str
    lines: NDArray[np.int64]  # where each row begins, from 1
    starts: NDArray[np.int64]  # of each row in `cells`
    widths: NDArray[np.int64]
    cells: pa.Array
    sheet: str | None = None
    comments: tuple[Note, ...] = ()  # that a worksheet has on its cells
    quotes_first: bool = False  # whether a row has its first cell in quotes, and numbers in none

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, row: int) -> list[str]:
        cells: list[str] = self.cells.slice(self.starts[row], self.widths[row]).to_pylist()
        return cells

    def select(self, rows: slice | NDArray[np.bool_]) -> "Rows":
        lines, starts, widths = self.lines[rows], self.starts[rows], self.widths[rows]
        return replace(self, lines=lines, starts=starts, widths=widths)

    def note(self, row: int) -> Note:
        gap = " " if self.separator in (SPACES, WORKSHEET) else f"{self.separator} "
        return Note(int(self.lines[row]), gap.join(filter(None, self[row])))

    def with_column(self, index: int, cells: pa.Array) -> "Rows":
        """These rows with another cell each in one column."""
        order, reaching = np.arange(len(self.cells)), np.flatnonzero(self.widths > index)
        order[self.starts[reaching] + index] = len(self.cells) + reaching
        joined = pa.concat_arrays([self.cells, cells.cast(self.cells.type)])
        return replace(self, cells=joined.take(order))

    def column(self, index: int) -> pa.Array:
        """One cell of each row; empty where a row is too short to have it."""
        if len(self) and self.widths.min() > index:
            return self.cells.take(self.starts + index)
        places = pa.array(self.starts + index, mask=self.widths <= index)
        return self.cells.take(places).fill_null("")


def split_text(text: str, name: str, separator: str = "") -> Rows:
    """The rows of delimited text. With no `separator`, that is found from the content."""
    if stated := _SEPARATOR_LINE.match(text):
        separator, text = stated[1], text[stated.end() - 1 :]
    elif not separator:
        separator = find_separator(_sample(text))
    if (len(text) > limits.CELLS) and _most_cells(text, separator) > limits.CELLS:
        cause = f"it has more than {limits.CELLS:,} cells, the limit for one table."
        raise InputError(Problem(name, None, cause, "Split it into several files."))
    if '"' in text:
        rows = gather(_quoted_rows(text, separator, name), name, separator)
        last = text[-(2**16) :].rstrip().rpartition("\n")[2]
        return replace(rows, quotes_first=bool(_QUOTES_FIRST.match(last)))
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
    if separator == SPACES:
        cells = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
    else:
        cells = pc.split_pattern(lines, separator)
    return _without_blanks(cells, np.arange(1, len(lines) + 1), name, separator)


def gather(
    rows: Iterable[tuple[int, list[str]]], name: str, separator: str, sheet: str | None = None
) -> Rows:
    """Rows from pairs of a line number and its cells."""
    lines: list[int] = []
    parts = [pa.array([], _CELLS)]
    remaining = iter(rows)
    while batch := list(itertools.islice(remaining, _BATCH)):
        lines += [line for line, _ in batch]
        parts.append(pa.array([cells for _, cells in batch], _CELLS))
    numbers = np.array(lines, dtype=np.int64)
    return _without_blanks(pa.concat_arrays(parts), numbers, name, separator, sheet)


def find_separator(lines: list[str]) -> str:
    """The separator that leaves the most numbers standing alone in these lines."""

    def merit(separator: str) -> tuple[int, bool]:
        split = (line.split(None if separator == SPACES else separator) for line in lines)
        rows = [cells for cells in split if len(cells) > 1]
        return sum(is_number(cell.strip(' "')) for cells in rows for cell in cells), bool(rows)

    sample = "\n".join(lines)
    merits = {each: merit(each) if each in sample else (0, False) for each in _SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    numbers, occurs = merits[best]
    # Spaces also occur inside cells and around separators, so they must win clearly.
    return SPACES if not occurs or merit(SPACES)[0] > 2 * numbers else best


def _most_cells(text: str, separator: str) -> int:
    padding = text.count("  ") if separator == SPACES else 0
    return text.count("\n") + text.count(separator) - padding


def _sample(text: str) -> list[str]:
    """Lines from both ends, so that neither a long preamble nor a footer decides."""
    head, tail = text[: 2**16].split("\n"), text[-(2**16) :].split("\n")
    return [*filter(None, head)][:30] + [*filter(None, tail)][-30:]


def _quoted_rows(text: str, separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    if separator == SPACES:
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    # Bytes, as StringIO would hold four for each character.
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="\n")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, separator):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        cause = "a quotation mark opens here and is not closed, so it would swallow the rows below."
        raise InputError(Problem(name, line, cause, "Close it or remove it.")) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what look like rows of numbers, and not a remark."""
    inner = (line for cell in cells for line in cell.split("\n")[1:])
    return any(sum(map(is_number, line.split(separator))) >= 3 for line in inner)


def _without_blanks(
    rows: pa.Array, lines: NDArray[np.int64], name: str, separator: str, sheet: str | None = None
) -> Rows:
    offsets = rows.offsets.to_numpy().astype(np.int64)
    widths = np.diff(offsets)
    if len(widths) and widths.max() > limits.COLUMNS:
        cause = f"the row has more than {limits.COLUMNS:,} cells, which is the limit."
        raise InputError(Problem(name, int(lines[widths.argmax()]), cause))
    cells = pc.utf8_trim_whitespace(rows.flatten())
    filled = pc.not_equal(cells, "").to_numpy(zero_copy_only=False)
    filled_before = np.concatenate([[0], np.cumsum(filled, dtype=np.int32)])
    every_row = Rows(name, separator, lines, offsets[:-1], widths, cells, sheet)
    return every_row.select(np.diff(filled_before[offsets]) > 0)
