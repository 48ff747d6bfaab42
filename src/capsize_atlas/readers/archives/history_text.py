"""Time histories as text: delimited or in fixed columns, below any preamble."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits, text, units
from capsize_atlas.readers.archives import clocks, sample_lines
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.history_flags import Flag
from capsize_atlas.readers.archives.history_notes import read_notes
from capsize_atlas.readers.archives.sample_lines import (
    behind_comment,
    cells_of,
    is_sample,
    split_line,
)
from capsize_atlas.readers.archives.samples import SIGNALS, Samples, choose_layout
from capsize_atlas.readers.columns import Header, is_header
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.rows import SPACES
from capsize_atlas.readers.tables import is_units_row, join_units

_LINE = re.compile(rb"[^\n]*\n?")
_LEAD = re.compile(r"^\s*(?:[#%!]+|//|variables\s*=)\s*", re.IGNORECASE)  # the last is Tecplot's
_WORD = re.compile(r"[^\W\d_eEdD]")
_VALUE = re.compile(r"[\d*]|nan|inf", re.IGNORECASE)
_DIGITS_ALIKE = bytes.maketrans(b"023456789", b"1" * 9)
_STEADY = 3  # rows of one width that show the samples have begun; a preamble may hold numbers too

_Stated = tuple[tuple[str, int | str], ...]  # `columns` of the config, in a form that can be a key


class _Shape(NamedTuple):
    """Of a row of samples."""

    separator: str
    width: int
    ends_empty: bool  # as it does if a separator follows every value
    unnamed: int | None = None  # a column that the header may leave out


@dataclass(frozen=True)
class _Start:
    """Where the samples begin."""

    preamble: list[str]
    offset: int
    shape: _Shape


def read_text_history(
    data: bytes, name: str, settings: Settings, cover: Sequence[str] = ()
) -> Samples:
    """`cover` has further lines that speak of the run."""
    if not data.isascii() or b"\0" in data[:400] or b"\n" not in data[:65536]:
        data = text.decode(data, name, settings.reading.encoding).replace("−", "-").encode()
    stated = tuple(settings.columns.items())
    if clock := clocks.Stamped.find(data):
        data = clock.in_seconds(data.decode()).encode()
    start = _find_start(data, name, stated, 1 if settings.reading.time_step else 2)
    start, stamped = _with_labels(_with_commented_rows(start, data), data, clock)
    header, line = _find_header(start, stated)
    words = [
        each
        for number, each in enumerate(start.preamble, start=1)
        if number != line and not (header.units and _is_row_of_units(each, start.shape, stated))
    ]
    words += cover
    notes = read_notes(words)
    layout = choose_layout(header, notes, settings, name, line, stamped)
    block = sample_lines.Block(
        data,
        start.offset,
        name,
        len(start.preamble) + 1,
        start.shape.separator,
        start.shape.width,
        {index: {} for index in layout.flags},
    )
    wanted = [*layout.indices.values(), *layout.other_rolls, *layout.flags]
    columns, remarks = block.read(wanted, start.preamble)
    if asides := block.asides + _last_words(block):
        notes = read_notes(words + asides)
        layout = choose_layout(header, notes, settings, name, line, stamped)
    read = dict(zip(wanted, columns, strict=True))
    read |= {index: clocks.unwrapped(read[index]) for index in stamped if index in read}
    return Samples(
        layout,
        {signal: read[index] for signal, index in layout.indices.items() if index in read},
        notes,
        [Flag(*named, list(block.words[i]), read[i]) for i, named in layout.flags.items()],
        {
            i: (column_header, read[i] * factor)
            for i, (column_header, factor) in layout.other_rolls.items()
        },
        block.line,
        layout.remarks | remarks,
    )


def _with_labels(
    start: _Start, data: bytes, clock: clocks.Stamped | None
) -> tuple[_Start, list[int]]:
    """The columns of clock times. A date before one, or R's row names, may have no header."""
    unnamed = 0 if data.startswith(b'"1"', start.offset) else None
    stamped = []
    if clock and _shape(row := clock.in_seconds(clock.row), 2):
        before, after = (cells_of(each, start.shape.separator) for each in (clock.row, row))
        pairs = (
            enumerate(zip(before, after, strict=False)) if len(after) == start.shape.width else ()
        )
        stamped = [index for index, (old, new) in pairs if ":" in old and is_sample(new)]
        unnamed = stamped[0] - 1 if stamped and clock.date_stands_apart else unnamed
    if unnamed is not None:
        start = replace(start, shape=start.shape._replace(unnamed=unnamed))
    return start, stamped


def _last_words(block: sample_lines.Block) -> list[str]:
    """Text in the last row, where a column of any name may say how the run ended."""
    end = block.text[max(block.offset, len(block.text) - 2000) :]
    line = end.rstrip().rpartition(b"\n")[2].decode(errors="replace")
    cells = cells_of(line, block.separator) if _WORD.search(line) else []
    if len(cells) != block.width or not is_sample(cells[0]):
        return []
    return [cell for i, cell in enumerate(cells) if i not in block.words and not is_sample(cell)]


def _with_commented_rows(start: _Start, data: bytes) -> _Start:
    """The first samples may stand behind a comment mark, between the header and the rest."""
    rows = itertools.takewhile(
        lambda line: behind_comment(line, *start.shape[:2]), reversed(start.preamble)
    )
    kept = len(start.preamble) - len(list(rows))
    if kept in (0, len(start.preamble)) or not _WORD.search(start.preamble[kept - 1]):
        return start
    offset = next(itertools.islice(_LINE.finditer(data), kept, None)).start()
    return _Start(start.preamble[:kept], offset, start.shape)


def _lines(data: bytes, name: str) -> Iterator[tuple[int, str]]:
    """The offset and text of each line that a preamble could have."""
    for found in itertools.islice(_LINE.finditer(data), limits.HEADER_LINES + _STEADY):
        if found.end() - found.start() > limits.HISTORY_LINE_BYTES:
            cause = f"it has a line of more than {limits.HISTORY_LINE_BYTES:,} bytes, the limit."
            raise InputError(Problem(name, None, cause, kind="long line"))
        yield found.start(), found[0].decode().strip("\r\n\x1a")


def _find_start(data: bytes, name: str, stated: _Stated, fewest: int) -> _Start:
    """The first of several rows of numbers of one width; in a short file, the best there is."""
    named = (offset for offset, line in _lines(data, name) if _names_signals(line, stated))
    earliest = next(named, 0)
    lines: list[str] = []
    start, steady = None, 0
    for offset, line in _lines(data, name):
        if offset >= earliest and (shape := _shape(line, fewest)):
            if start and steady and shape[:2] == start.shape[:2]:
                steady += 1
            elif not (start and steady and (steady > 1 or shape.width < start.shape.width)):
                start, steady = _Start(lines.copy(), offset, shape), 1
        elif _names_signals(line, stated):
            steady = 0
        if steady == _STEADY:
            break
        lines.append(line)
    if start:
        return start
    if fewest > 1:
        return _find_start(data, name, stated, 1)
    filled = [(number, line) for number, line in enumerate(lines, start=1) if line.strip()]
    if not filled:
        remedy = "If the run failed, make it again or remove it."
        raise InputError(Problem(name, None, "the file is empty.", remedy, "no samples"))
    number, line = filled[-1]
    cause = f"it holds no rows of numbers, down to this line: {shown(line)}."
    remedy = (
        "A row of samples has a time, as a number, h:mm:ss or ISO 8601, and numbers without "
        "units. If the run failed before it wrote any, make it again."
    )
    raise InputError(Problem(name, number, cause, remedy, "no samples"))


@lru_cache(maxsize=256)
def _names_signals(line: str, stated: _Stated) -> bool:
    """Whether a line may be the header. Samples above it would be lost, so it must be likely."""
    if not _WORD.search(line) or isinstance(dict(stated).get("roll"), int):
        return False
    words = re.split(r'[\s,;|"]+', line)
    return not any(map(is_sample, words)) and all(
        any(is_header(word, [signal], dict(stated)) for word in words)
        for signal in ("time", "roll")
    )


def _shape(line: str, fewest: int) -> _Shape | None:
    """None for any line but a row of samples. Without digits and signs, most rows are alike."""
    alike = line.encode().translate(_DIGITS_ALIKE).replace(b" -1", b"  1").replace(b"E-1", b"E+1")
    return _shape_of_pattern(alike.decode(), fewest)


@lru_cache(maxsize=256)
def _shape_of_pattern(line: str, fewest: int) -> _Shape | None:
    if _LEAD.match(line) or not _VALUE.search(line):  # in a row of units, a dash is no sample
        return None
    shapes = {}
    for separator in (";", "|", "\t", ",", SPACES):
        if separator == SPACES or (separator in line and not line.startswith("\t")):
            cells = cells_of(line, separator)
            numbers = sum(map(is_sample, cells))
            words = sum(map(bool, cells)) - numbers
            # A column or two may be text, such as a date or a state.
            if numbers >= (2 if words else fewest) and (
                is_sample(cells[0]) or numbers >= 2 * words
            ):
                shapes[_Shape(separator, len(cells), not cells[-1])] = numbers - words
    return max(shapes, key=shapes.__getitem__, default=None)


def _find_header(start: _Start, stated: _Stated) -> tuple[Header, int | None]:
    """The line of the preamble that names most signals, and has one name for each column."""
    headers: Sequence[str] = [""] * start.shape.width
    below: list[str] = []
    most, header_line = 0, None
    for number, line in enumerate(start.preamble, start=1):
        signals, cells = _best_reading(line, start.shape, stated)
        if _is_row_of_units(line, start.shape, stated):
            below = [units.bare(cell) for cell in cells]
        elif cells and signals >= most:
            headers, below, most, header_line = cells, [], signals, number
    return Header(headers, below, dict(stated)), header_line


@lru_cache(maxsize=256)  # the histories of one archive share their header
def _best_reading(line: str, shape: _Shape, stated: _Stated) -> tuple[int, tuple[str, ...]]:
    """How many signals a line names, and its cells; none unless there is one for each column."""
    counted = [
        (sum(is_header(cell, SIGNALS, dict(stated)) for cell in cells), tuple(cells))
        for cells in _readings(line, *shape)
    ]
    return max(counted, key=lambda reading: reading[0], default=(0, ()))


def _is_row_of_units(line: str, shape: _Shape, stated: _Stated) -> bool:
    signals, cells = _best_reading(line, shape, stated)
    return bool(not signals and cells and is_units_row(list(cells)) and _mostly_units(cells))


def _mostly_units(cells: Sequence[str]) -> bool:
    """A row of names may hold an `m` or an `s` too."""
    like_units = (units.is_unit(cell) or not cell.isalnum() for cell in cells)
    return 3 * sum(like_units) >= len(cells)


def _readings(
    line: str, separator: str, width: int, ends_empty: bool, unnamed: int | None
) -> Iterator[list[str]]:
    """The ways to split a line of the preamble into as many cells as the samples have."""
    line = _LEAD.sub("", line).replace("\r", " ")
    if not line.strip() or re.fullmatch(r"[-=_*+|\s]{4,}", line):
        return
    words = split_line(line.replace("\t", " ").strip(), SPACES)
    ways = [split_line(line, each) for each in (separator, "\t", ",") if each != SPACES]
    ways += [re.split(r"\s{2,}|\t", line.strip())]
    ways += [words if is_units_row(words[:1]) else join_units(words)]
    ways += [re.split(r",(?![^(]*\))", line)]  # as in xdyn's `Fx(gravity,ship,ship)`
    for cells in ways:
        if unnamed is not None and len(cells) == width - 1:
            cells.insert(unnamed, "")
        if separator != SPACES and len(cells) == width - 1 and ends_empty:
            cells.append("")
        while len(cells) > width and not cells[-1]:
            cells.pop()
        if len(cells) == width:
            yield cells
