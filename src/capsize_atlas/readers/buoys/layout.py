"""The headers of a buoy's table, and which column holds what."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pyarrow.compute as pc

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits, units
from capsize_atlas.readers.buoys.observations import HS_NAMES, TP_NAMES, TZ_NAMES
from capsize_atlas.readers.buoys.preamble import count_values, is_units_row, read_preamble
from capsize_atlas.readers.buoys.zones import zone_notes
from capsize_atlas.readers.findings import at_lines
from capsize_atlas.readers.numbers import DecimalMark, decimal_mark
from capsize_atlas.readers.rows import SPACES, WORKSHEET, Rows
from capsize_atlas.readers.sea_notes import Note, column_notes
from capsize_atlas.readers.table_body import without_cell_units, without_comments
from capsize_atlas.readers.tables import Table, join_units

_QUANTITIES = {
    "year": {"yy", "yyyy", "year"},
    "month": {"mo", "month"},
    "day": {"dd", "day"},
    "hour": {"hh", "hour"},
    "minute": {"mn", "minute"},
    "mm": {"mm"},  # the month, and then the minute
    "date": {"date"},
    "time": {"time", "datetime", "timestamp", "timeutc", "datetimeutc", "validtime"},
    "station": {"station", "stationid", "stationname", "stn", "buoy", "buoyid", "site"},
    "hs": HS_NAMES - {"swh"},
    "swh": {"swh"},  # the swell's height beside WVHT, and otherwise Hs
    "swp": {"swp"},
    "wwh": {"wwh"},
    "wwp": {"wwp"},
    "tp": TP_NAMES,
    "tz": TZ_NAMES,
}
_QUANTITY_OF = {name: quantity for quantity, names in _QUANTITIES.items() for name in names}
CLOCK = ["year", "month", "day", "hour", "minute"]


@dataclass(frozen=True)
class BuoyLayout:
    """The rows under one header. Files that were joined end to end have several."""

    table: Table
    columns: dict[str, int]  # by quantity
    written_units: dict[str, str]  # in the headers
    notes: list[Note]  # titles, comments, and what spare columns say of units and the clock

    @property
    def clock(self) -> list[int]:
        """The columns from the year to the hour or minute; none if the time is written as text."""
        whole = all(part in self.columns for part in CLOCK[:4])
        return [self.columns[part] for part in CLOCK if whole and part in self.columns]

    @cached_property
    def pairs_bands(self) -> bool:
        """Whether each density is followed by its frequency, as in NDBC's `data_spec`."""
        return any(units.key(header).startswith("spec1") for header in self.table.headers)


def first_header(rows: Rows) -> int | None:
    searched = range(min(len(rows), limits.HEADER_LINES))
    return next((row for row in searched if _is_header(rows[row])), None)


def layouts(rows: Rows, other_notes: list[Note]) -> Iterator[BuoyLayout]:
    if (first := first_header(rows)) is None:
        return
    above, rows = rows.select(slice(first)), rows.select(slice(first, None))
    headers = sorted({0, *(row for row in _wordy_rows(rows) if _is_header(rows[row]))})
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


@cache
def _header(cell: str) -> tuple[str, str] | None:
    found = units.split_header(cell, _QUANTITY_OF)
    return (_QUANTITY_OF[found[0]], found[1]) if found else None


def _is_header(cells: list[str]) -> bool:
    named = {found[0] for cell in cells if not cell[:1].isdigit() and (found := _header(cell))}
    dated = bool(named & {"time", "date"}) and bool(named & {"hs", "swh", "station", "tp"})
    return dated or {"year", "day", "hour"} <= named


def _layout(rows: Rows, above: Rows, other_notes: list[Note]) -> BuoyLayout:
    line, headers = int(rows.lines[0]), rows[0]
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
    if rows.separator == WORKSHEET:
        body, stated = without_cell_units(body, headers, stated + [""] * len(headers))
    table = Table(line, headers, stated, body, _decimal(rows), [], doubts + remarks)
    notes += [*comments, *rows.comments, *other_notes]
    notes += column_notes(table, _QUANTITY_OF) + zone_notes(table)
    layout = BuoyLayout(table, *_columns(table), notes)
    _refuse_misfits(layout)
    return layout


def _below_header(body: Rows, width: int) -> tuple[Rows, list[str]]:
    """The rows less the row of units, which may follow comments; and the units."""
    for row in range(min(len(body), limits.HEADER_LINES)):
        cells = body[row]
        plain = not (cells[0].startswith("#") or count_values(cells)) and any(cells[1:])
        if plain or (is_units_row(cells) and 2 * len(cells) > width):
            return body.select(np.arange(len(body)) != row), list(map(units.bare, cells))
        if not cells[0].startswith("#"):
            break
    return body, []


def _decimal(rows: Rows) -> DecimalMark | None:
    if rows.separator == WORKSHEET:
        return None
    characters = rows.cells.buffers()[-1].to_pybytes()
    return decimal_mark(rows.cells, rows.separator) if b"," in characters else "."


def _columns(table: Table) -> tuple[dict[str, int], dict[str, str]]:
    columns: dict[str, int] = {}
    written: dict[str, str] = {}
    for column, header in enumerate(table.headers):
        if not (found := _header(header)):
            continue
        quantity, unit = found
        if quantity == "mm":
            quantity = "month" if column == _month_column(table.headers) else "minute"
        if quantity in columns:
            cause = f"both {table.headers[columns[quantity]]} and {header} give the {quantity}."
            raise InputError(
                Problem(table.file, table.header_line, cause, "Rename the one that is not meant.")
            )
        columns[quantity], written[quantity] = column, unit
    after_hour = columns.get("hour", len(table.headers)) + 1
    if [units.key(each) for each in table.headers[after_hour : after_hour + 1]] == ["min"]:
        columns.setdefault("minute", after_hour)  # anywhere else it is a minimum
    if "swh" in columns and not columns.keys() & {"hs", "wwh"}:
        columns["hs"], written["hs"] = columns.pop("swh"), written.pop("swh")
    return columns, written


def _month_column(headers: list[str]) -> int:
    """Of NDBC's `MM` and `mm`, whose case may have been changed: the one nearer the year."""
    named = [found[0] if (found := _header(header)) else "" for header in headers]
    year = named.index("year") if "year" in named else 0
    places = [column for column, quantity in enumerate(named) if quantity == "mm"]
    return named.index("month") if "month" in named else min(places, key=lambda at: abs(at - year))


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
        remedy = "Mend the row, with MM for a missing value. Was the file cut short?"
        raise InputError(at_lines(table.file, rows.lines[wrong], cause, remedy))
