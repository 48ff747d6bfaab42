"""The header of a record's table, its row of units, and the rows that belong to it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits, units
from capsize_atlas.readers.buoys.conventions import Convention, conventions_of
from capsize_atlas.readers.buoys.headers import (
    ROLE_OF,
    RecordColumn,
    is_header,
    known_columns,
    roles,
)
from capsize_atlas.readers.buoys.preamble import count_values, is_units_row, read_preamble
from capsize_atlas.readers.buoys.zones import zone_notes
from capsize_atlas.readers.findings import at_lines, shown
from capsize_atlas.readers.numbers import MISSING, DecimalMark, decimal_mark
from capsize_atlas.readers.rows import SPACES, WORKSHEET, Rows
from capsize_atlas.readers.sea_notes import Note, column_notes, rejoined
from capsize_atlas.readers.table_body import without_cell_units, without_comments
from capsize_atlas.readers.tables import Table, join_units
from capsize_atlas.sea.constants import Array

NO_VALUE = (*MISSING, "mm", "null", "none", "#n/a", "--")
CLOCK = ["year", "month", "day", "hour", "minute"]


@dataclass(frozen=True)
class BuoyLayout:
    """The rows under one header. Files that were joined end to end have several."""

    table: Table
    known: list[RecordColumn]  # in order of preference
    notes: list[Note]  # titles, comments, and what spare columns say of units and the clock

    @cached_property
    def columns(self) -> dict[str, int]:
        """The place of the preferred column of each role."""
        return {each.role: each.place for each in reversed(self.known)}

    @cached_property
    def conventions(self) -> list[Convention]:
        return conventions_of(*self.table.headers)

    def unit(self, role: str) -> str:
        """In its header, or else in the row of units."""
        column = next(each for each in self.known if each.role == role)
        return column.unit or "".join(self.table.units[column.place : column.place + 1])

    @property
    def clock(self) -> list[int]:
        """The columns from the year to the hour or minute; none if the time is written as text."""
        whole = all(part in self.columns for part in CLOCK[:4])
        return [self.columns[part] for part in CLOCK if whole and part in self.columns]

    @cached_property
    def pairs_bands(self) -> bool:
        """Whether each density is followed by its frequency, as in NDBC's `data_spec`."""
        return any(units.key(header).startswith("spec1") for header in self.table.headers)


def numbers_in(table: Table, columns: list[int]) -> Array:
    """The numbers (row, column). Plain ones are converted in a single pass."""
    rows, last = table.rows, max(columns)
    if table.decimal == "." and rows.widths.min(initial=last + 1) > last:
        with suppress(pa.ArrowInvalid):
            cells = rows.cells.take((rows.starts[:, None] + columns).ravel())
            plain: Array = pc.cast(cells, pa.float64()).to_numpy()
            if not np.isinf(plain).any():
                return plain.reshape(-1, len(columns))
    values, problems = zip(*(table.numbers(column, NO_VALUE) for column in columns), strict=True)
    if any(problems):
        raise InputError(*chain(*problems))
    return np.stack(values, axis=1)


def first_header(rows: Rows) -> int | None:
    searched = range(min(len(rows), limits.HEADER_LINES))
    return next((row for row in searched if is_header(rows[row])), None)


def layouts(rows: Rows, other_notes: list[Note]) -> Iterator[BuoyLayout]:
    if (first := first_header(rows)) is None:
        return
    above, rows = rows.select(slice(first)), rows.select(slice(first, None))
    headers = sorted({0, *(row for row in _wordy_rows(rows) if is_header(rows[row]))})
    for start, end in zip(headers, [*headers[1:], len(rows)], strict=True):
        yield _layout(rows.select(slice(start, end)), above, other_notes)


def _wordy_rows(rows: Rows) -> list[int]:
    """Those that begin with a word or a comment. Most are ruled out by their first byte."""
    _, offsets, characters = rows.cells.buffers()
    starts = np.frombuffer(offsets, np.int64)[rows.cells.offset + rows.starts]
    initial = np.frombuffer(characters, np.uint8).take(starts, mode="clip")
    suspect = (initial < ord("0")) | (initial > ord("9"))
    wordy = pc.match_substring_regex(rows.cells.take(rows.starts[suspect]), r"^(\D+$|#|```)")
    return list(map(int, np.flatnonzero(suspect)[wordy.to_numpy(False)]))


def _layout(rows: Rows, above: Rows, other_notes: list[Note]) -> BuoyLayout:
    line, headers = int(rows.lines[0]), rejoined(rows[0], rows.separator)
    if rows.separator == SPACES:
        headers = join_units(headers)
    while not headers[-1]:
        headers.pop()
    body, stated = _below_header(rows.select(slice(1, None)), len(headers))
    last = above[len(above) - 1] if len(above) else []
    if not stated and len(last) == len(headers) and is_units_row(last):
        stated, above = list(map(units.bare, last)), above.select(slice(-1))
    notes, doubts = read_preamble(above)
    body, comments, remarks = _without_comments(body, len(headers))
    if rows.separator == SPACES and len(body):
        headers, stated = _aligned(headers, stated, body[0])
    if rows.separator == WORKSHEET:
        body, stated = without_cell_units(body, headers, stated + [""] * len(headers))
    table = Table(line, headers, stated, body, _decimal(rows), [], doubts + remarks)
    known = known_columns(table, notes)
    notes += [*comments, *rows.comments, *other_notes]
    notes += column_notes(table, ROLE_OF) + zone_notes(table)
    layout = BuoyLayout(table, known, notes)
    _refuse_misfits(layout)
    return layout


def _below_header(body: Rows, width: int) -> tuple[Rows, list[str]]:
    """The rows less the row of units, which may follow comments; and the units."""
    for row in range(min(len(body), limits.HEADER_LINES)):
        cells = rejoined(body[row], body.separator)
        plain = not (cells[0].startswith("#") or count_values(cells)) and any(cells[1:])
        if plain or (is_units_row(cells) and 2 * len(cells) > width):
            marked = body.separator == SPACES and cells[0] == "#" and len(cells) > width
            cells = cells[marked:]
            return body.select(np.arange(len(body)) != row), list(map(units.bare, cells))
        if not cells[0].startswith("#"):
            break
    return body, []


def _decimal(rows: Rows) -> DecimalMark | None:
    if rows.separator == WORKSHEET:
        return None
    characters = rows.cells.buffers()[-1].to_pybytes()
    return decimal_mark(rows.cells, rows.separator) if b"," in characters else "."


def _aligned(headers: list[str], stated: list[str], row: list[str]) -> tuple[list[str], list[str]]:
    """Where spaces part the cells, a time may take several, and an empty unit takes none."""
    named, extra = roles(headers), len(row) - len(headers)
    timed = [place for place, role in enumerate(named) if role in ("date", "time")]
    if len(timed) == extra == 1 and ":" in row[timed[0] + 1]:
        clock = f"time [{units.unit_in(headers[timed[0]])}]".removesuffix(" []")
        headers = [*headers[: timed[0]], "date", clock, *headers[timed[0] + 1 :]]
        if len(stated) == len(headers) - 1:
            stated.insert(timed[0], "")
    elif len(timed) == extra == 2 and stated[:3] == ["h", "m", "s"]:  # as WAVEWATCH III's
        headers = [*headers[: timed[1]], "hour", "minute", "second", *headers[timed[1] + 1 :]]
        stated = [""] * (timed[1] + 3) + stated[3:]
    named = roles(headers)
    if 0 < len(stated) < len(headers) and "hs" in named:
        before = named[: named.index("hs")]
        lengths = [place for place, unit in enumerate(stated) if units.factor(unit, "length")]
        if lengths and set(before) <= {*CLOCK, "date", "time"} and lengths[0] < len(before):
            stated[lengths[0] : lengths[0]] = [""] * (len(before) - lengths[0])
    return headers, stated


def _without_comments(body: Rows, width: int) -> tuple[Rows, list[Note], list[Problem]]:
    """Also the comments, and the remarks on those that hold numbers."""
    wordy = [(row, body[row]) for row in _wordy_rows(body)]
    # A worksheet's footer has no wave height, so it is not taken for a record.
    notes: list[Note] = [
        body.note(row) for row, cells in wordy if body.separator == WORKSHEET and not any(cells[1:])
    ]
    if not any(cells[0].startswith(("#", "```", "---")) for _, cells in wordy):
        return body, notes, []
    numeric = {body.lines[row] for row, cells in wordy if count_values(cells) > 1}
    ruled = [row for row, cells in wordy if cells[0].startswith(("```", "---"))]
    body = body.select(
        ~np.isin(np.arange(len(body)), [r for r in ruled if body.lines[r] not in numeric])
    )
    kept = without_comments(body, [], width)
    remarks = [each for each in kept.remarks if each.doubt or each.line in numeric]
    return kept.rows, [*notes, *kept.comments], remarks


def _refuse_misfits(layout: BuoyLayout) -> None:
    """A row with a cell too many or too few may have another quantity under WVHT."""
    table, rows = layout.table, layout.table.rows
    if rows.separator == WORKSHEET or not len(rows):
        return
    width = int(np.bincount(rows.widths).argmax()) if layout.pairs_bands else len(table.headers)
    wrong = rows.widths != width
    if rows.separator != SPACES:  # empty cells at the end shift nothing
        filled = (
            pc.not_equal(rows.column(c), "").to_numpy(False)
            for c in range(width, rows.widths.max())
        )
        wrong = np.logical_or.reduce([rows.widths < width, *filled])
    # NDBC added TIDE after VIS in mid-2000, so a run of rows may lack it, or the header may.
    other = {"tide": width - 1, "vis": width + 1}.get(units.key(table.headers[-1]))
    older = rows.widths == other
    wrong &= ~(older & (np.append(older[1:], False) | np.append(False, older[:-1])))
    if wrong.any():
        cause = f"the row has {rows.widths[wrong][0]} cells where {width} are expected."
        remedy = "Mend the row, with MM for a missing value."
        if wrong.all() and len(rows) > 1:
            cause = (
                f"the header has {width} names, {shown(' | '.join(table.headers))}, but the rows "
                f"have {rows.widths[0]} cells."
            )
            remedy = "Give each column one name, with no separator in it."
            raise InputError(Problem(table.file, table.header_line, cause, remedy))
        if not wrong[:-1].any() and rows.widths[-1] < width:
            remedy += " It is the last: was the file cut short?"
        raise InputError(at_lines(table.file, rows.lines[wrong], cause, remedy))
