"""The rows of numbers in a time history.

Three readers are tried in turn. The two fast ones give up at anything irregular, and leave it to
the last, which goes line by line and says what is wrong.
"""

import csv
import io
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.numbers import parse_number
from capsize_atlas.readers.rows import SPACES
from capsize_atlas.readers.text import tidy
from capsize_atlas.sea.constants import Array

# What programs print when a simulation blows up, or a number does not fit its field.
_BLOWN_UP = re.compile(
    r"\*+|[+-]?(nan\S*|inf(inity)?|1\.#\w+)|n/?a|-|#(n/a|num!|div/0!|value!)", re.IGNORECASE
)
_NUMBER = re.compile(
    r"([+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+))(?:[eEdD]([+-]?[0-9]+)|([+-][0-9]{3}))?"
)
# In fixed columns a minus sign or a row of stars can fill the space before a number.
_RUN_TOGETHER = re.compile(r"(?<=[0-9])(?=-[0-9]*\.|\*)|(?<=\*)(?=[-0-9])")
_MAY_RUN_TOGETHER = re.compile(r"\*|-(?<=[0-9]-)")  # far quicker to look for
COMMENT = re.compile(r"\s*(?:[#%!]+|//|```)\s*")
_SPACE, _NEWLINE = ord(" "), ord("\n")


def cells_of(line: str, separator: str) -> list[str]:
    if separator == SPACES and _MAY_RUN_TOGETHER.search(line):
        line = _RUN_TOGETHER.sub(" ", line)
    return split_line(line, separator)


def split_line(line: str, separator: str) -> list[str]:
    cells = line.split(None if separator == SPACES else separator)
    if '"' in line:
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def is_sample(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _BLOWN_UP.fullmatch(cell))


def behind_comment(line: str, separator: str, width: int) -> list[str] | None:
    """The cells of a row of samples that has been made a comment."""
    if not (mark := COMMENT.match(line)):
        return None
    cells = cells_of(line[mark.end() :], separator)
    numbers = sum(_NUMBER.fullmatch(cell) is not None for cell in cells)
    numbering = cells in ([str(n + first) for n in range(width)] for first in (0, 1))
    is_row = len(cells) == width and numbers >= max(2, width / 2) and is_sample(cells[0])
    return cells if is_row and not numbering else None


@dataclass(frozen=True)
class Block:
    """The text from the first row of samples on."""

    text: bytes  # of the whole file, which is not copied where columns are in line
    offset: int
    name: str
    line: int
    separator: str
    width: int
    # For each column of words, those met so far. A word is read as its place among them.
    words: dict[int, dict[str, int]] = field(default_factory=dict)
    asides: list[str] = field(default_factory=list)  # comments and footers, once it is read

    @property
    def data(self) -> bytes:
        return self.text[self.offset :]

    def read(
        self, wanted: list[int], preamble: Collection[str]
    ) -> tuple[list[Array], dict[str, str]]:
        """The wanted columns, and by their kind, remarks on irregular lines."""
        for reader in (self._regular,) if self.words else (self._aligned, self._regular):
            with suppress(ValueError):
                return reader(wanted), {}
        for met in self.words.values():
            met.clear()
        return self._line_by_line(wanted, {line.strip() for line in preamble})

    def _coder(self, index: int) -> Callable[[str], float]:
        met = self.words[index]
        return lambda word: met.setdefault(word.strip(), len(met))

    def _aligned(self, wanted: list[int]) -> list[Array]:
        """Where lines are equally long and their columns in line, touch only those wanted."""
        data, offset = self.text, self.offset
        length = data.find(b"\n", offset) + 1 - offset
        words = [
            word.span() for word in re.finditer(rb"\S+", data[offset : offset + max(length, 0)])
        ]
        if self.separator != SPACES or len(words) != self.width:
            raise ValueError("not aligned")
        if (len(data) - offset) % length:  # the last line end is missing, or blank lines follow
            data, offset = self.data.rstrip(), 0
            data += b" " * (-(len(data) + 1) % length) + b"\n"
        grid = np.frombuffer(data, np.uint8, offset=offset).reshape(-1, length)
        if np.all(grid[:, -1] == _NEWLINE):
            after_each = [0, *(end for _, end in words)]
            before_each = [0, *(start - 1 for start, _ in words[1:]), length - 1]
            for cuts in (after_each, before_each):  # aligned to the right, or to the left
                fields = [_copied(grid[:, cuts[index] : cuts[index + 1] + 1]) for index in wanted]
                if all(map(_stands_apart, wanted, fields)):
                    return [
                        _as_floats(field) if index else _first_column(field.tobytes(), len(field))
                        for index, field in zip(wanted, fields, strict=True)
                    ]
        raise ValueError("not aligned")

    def _regular(self, wanted: list[int]) -> list[Array]:
        """Plain numbers, with every cell in every row."""
        spaced = self.separator == SPACES
        kinds = [(f"f{index}", float if index in wanted else "S1") for index in range(self.width)]
        table = np.loadtxt(
            io.BytesIO(self.data),
            dtype=kinds,
            delimiter=None if spaced else self.separator,
            comments=None,
            converters={index: self._coder(index) for index in self.words} or None,
            ndmin=1,
            encoding="latin-1",
        )
        if 0 not in wanted and np.isin(table["f0"], [b"#", b"%", b"!"]).any():
            raise ValueError("a comment")
        return [np.ascontiguousarray(table[f"f{index}"]) for index in wanted]

    def _line_by_line(
        self, wanted: list[int], preamble: set[str]
    ) -> tuple[list[Array], dict[str, str]]:
        lines = enumerate(tidy(self.data.decode()).rstrip("\0").split("\n"), start=self.line)
        coders = {index: self._coder(index) for index in self.words}
        rows = []
        remarks: dict[str, str] = {}
        stray: Problem | None = None  # harmless only if no samples follow it
        for number, line in lines:
            bare = line.strip(f" \t{self.separator}")
            if not bare or line.strip() in preamble:
                continue
            cells = cells_of(line, self.separator)
            if hidden := behind_comment(line, self.separator, self.width):
                cells = hidden
                remark = f"line {number} is marked as a comment, but holds samples, which are read."
                remarks.setdefault("commented samples", remark)
            elif COMMENT.match(bare) and not is_sample(cells[0]):
                self.asides.append(bare)
                continue
            elif _is_text(cells):
                self.asides.append(bare)
                stray = stray or self._problem(number, f"{shown(bare)} stands among the samples.")
                remark = f"line {number} is not read as samples: {shown(bare)}."
                remarks.setdefault("unread line", remark)
                continue
            if stray:
                raise InputError(stray)
            while len(cells) > self.width and not cells[-1]:
                cells.pop()
            if "*" in line and len(cells) < self.width:  # stars from several fields have joined
                cells = _with_stars_apart(cells, self.width)
            if len(cells) != self.width:
                cause = f"the row has {len(cells)} values, but the first has {self.width}."
                stray = self._problem(number, cause)
                if len(cells) > self.width:
                    raise InputError(stray)
                self.asides.append(bare)
                remarks["unread line"] = f"line {number}, the last, is incomplete and is not read."
                continue
            rows.append(
                [
                    coders[i](cells[i]) if i in coders else self._value(cells[i], number)
                    for i in wanted
                ]
            )
        return list(np.array(rows, dtype=float).reshape(-1, len(wanted)).T), remarks

    def _value(self, cell: str, line: int) -> float:
        if found := _NUMBER.fullmatch(cell):
            return float(f"{found[1].replace(',', '.')}e{found[2] or found[3] or 0}")
        if not cell or _BLOWN_UP.fullmatch(cell):
            return np.nan
        try:
            return parse_number(cell)
        except ValueError:
            raise InputError(self._problem(line, f"{shown(cell)} is not a number.")) from None

    def _problem(self, line: int, cause: str) -> Problem:
        return Problem(
            self.name, line, cause, "Correct the line, or export the run again.", "sample line"
        )


def _is_text(cells: list[str]) -> bool:
    if cells[0].startswith("*") and any(cell.isalpha() and not is_sample(cell) for cell in cells):
        return True  # a banner, and no overflow
    return not is_sample(cells[0]) and 2 * sum(map(is_sample, cells)) <= len(cells)


def _copied(field: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """NumPy copies a row that it takes for one item several times as fast as a row of bytes."""
    return field.view(f"V{field.shape[1]}").copy().view(np.uint8)


def _stands_apart(index: int, field: NDArray[np.uint8]) -> bool:
    return bool(field[:, -1].max() <= _SPACE and (index == 0 or field[:, 0].max() <= _SPACE))


@lru_cache(maxsize=2)  # it is the clock, which the histories of one archive mostly share
def _first_column(text: bytes, rows: int) -> Array:
    return _as_floats(np.frombuffer(text, np.uint8).reshape(rows, -1))


def _as_floats(field: NDArray[np.uint8]) -> Array:
    """Arrow converts text three times as fast as NumPy does, and as exactly."""
    offsets = np.arange(0, field.size + 1, field.shape[1], dtype=np.int32)
    words = pa.StringArray.from_buffers(len(field), pa.py_buffer(offsets), pa.py_buffer(field))
    return np.asarray(pc.ascii_trim_whitespace(words).cast(pa.float64()).to_numpy())


def _with_stars_apart(cells: list[str], width: int) -> list[str]:
    """No value can be placed between the first stars and the last, so all those are lost."""
    stars = [index for index, cell in enumerate(cells) if cell.startswith("*")] or [0]
    before, after = cells[: stars[0]], cells[stars[-1] + 1 :]
    return [*before, *["*"] * (width - len(before) - len(after)), *after]
