"""Buoy records in rows and columns: NDBC's text, ERDDAP's CSV, and spreadsheets of either."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys import times
from capsize_atlas.readers.buoys.layout import BuoyLayout, first_header, layouts
from capsize_atlas.readers.buoys.observations import (
    NO_WAVES,
    Observations,
    Times,
    sea_states,
    spectral_seas,
    without_codes,
)
from capsize_atlas.readers.buoys.zones import stated_offset
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.numbers import MISSING, is_number, parse_number
from capsize_atlas.readers.rows import SPACES, Rows
from capsize_atlas.readers.sea_notes import doubts_of_height, settled_unit, sheet_notes
from capsize_atlas.readers.tables import Table, read_sheets
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.buoys import DateOrder

_MISSING = (*MISSING, "mm", "null", "#n/a")
_MEASURED = ("hs", "tp", "tz", "swh", "swp", "wwh", "wwp")
_OTHER_ZONE = re.compile(
    r"(?!(utc|gmt|z|hhmm)$)[a-z]+|local.*|(utc|gmt)? ?[+−-] ?(?![0:]+$)\d[\d:.]* ?h?", re.IGNORECASE
)
_CLOCK_UNITS = ("h", "hh", "hr", "hrs", "hour", "hours", "dy", "mn")
_BLANKS = bytes(range(ord(" ") + 1))

Seas = tuple[Array, Array, Array]  # hs, tp, tz


def read_tables(data: bytes, name: str, order: DateOrder | None) -> Observations:
    sheets = _sheets(data, name)
    notes = [note for rows in sheets if first_header(rows) is None for note in sheet_notes(rows)]
    found = [layout for rows in sheets for layout in layouts(rows, notes)]
    if not found:
        cause = "no row names a time and a wave height, so it is no buoy record."
        remedy = "The header needs NDBC's YY MM DD hh and WVHT, or a time and an hs."
        raise InputError(Problem(name, None, cause if data.strip() else "it is empty.", remedy))
    forms, parts, doubts = zip(*(_read_layout(layout, order) for layout in found), strict=True)
    rows = parts[0] if len(parts) == 1 else pd.concat(parts, ignore_index=True)
    stations = {
        station.upper()
        for layout in found
        if "station" in layout.columns
        for station in set(layout.table.text(layout.columns["station"]))
        if station[:1].isalnum() and station.lower() not in _MISSING
    }
    return Observations(
        name,
        " and ".join(dict.fromkeys(forms)),
        rows,
        sum(len(layout.table.rows) for layout in found) - len(rows),
        sorted(stations),
        [remark for layout in found for remark in layout.table.remarks] + list(chain(*doubts)),
    )


def _sheets(data: bytes, name: str) -> list[Rows]:
    """NDBC's own text is split at once. Finding out how a file was saved would double the time."""
    if not _is_untouched(data):
        is_text = b"\0" not in data  # if copied from a web page, its spaces may be no-break ones
        return read_sheets(data.replace("\xa0".encode(), b" ") if is_text else data, name)
    octets = np.frombuffer(b"\n" + data + b"\n", np.uint8)
    ink = octets > ord(" ")
    edges = np.flatnonzero(ink[1:] != ink[:-1])  # where each word begins and ends, in turn
    offsets = np.zeros(len(edges) // 2 + 1, np.int64)
    np.cumsum(edges[1::2] - edges[::2], out=offsets[1:])
    words = [None, pa.py_buffer(offsets), pa.py_buffer(data.translate(None, _BLANKS))]
    cells = pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, words)
    starts = np.searchsorted(edges, np.flatnonzero(octets == ord("\n"))) // 2
    rows = Rows(name, SPACES, np.arange(1, len(starts)), starts[:-1], np.diff(starts), cells)
    return [rows.select(rows.widths > 0)]


def _is_untouched(data: bytes) -> bool:
    if not data.startswith((b"YY", b"#YY")) or any(sign in data for sign in b',;|"\r\0\x1a'):
        return False
    tabs = np.frombuffer(data, np.uint8) == ord("\t")
    return data.isascii() and not (tabs[1:] & tabs[:-1]).any()  # two tabs are an empty cell


def _read_layout(
    layout: BuoyLayout, order: DateOrder | None
) -> tuple[str, pd.DataFrame, list[Problem]]:
    table = layout.table
    bands = [column for column, header in enumerate(table.headers) if is_number(header)]
    if layout.pairs_bands:
        form, seas = "spectral density", _paired_spectra(layout)
    elif "hs" in layout.columns:
        form, seas = "wave summary", _summaries(layout)
    elif len(bands) > 2:
        frequency = np.array([parse_number(table.headers[band], table.decimal) for band in bands])
        form, seas = "spectral density", spectral_seas(table.file, frequency, _block(table, bands))
    else:
        cause = f"it has no wave data. Its columns are {shown(' '.join(table.headers))}."
        remedy = "Use a standard meteorological or a spectral wave file."
        raise InputError(Problem(table.file, table.header_line, cause, remedy, NO_WAVES))
    waves = np.isfinite(seas[0])
    kept = replace(layout, table=replace(table, rows=table.rows.select(waves)))
    hs, tp, tz = (values[waves] for values in seas)
    offset, doubts = _zone(layout)
    rows = sea_states(table.file, kept.table.lines, _times(kept, order, offset), hs, tp, tz)
    return form, rows, doubts + _doubts_of_height(layout)


def _doubts_of_height(layout: BuoyLayout) -> list[Problem]:
    table, columns = layout.table, layout.columns
    if "hs" not in columns or "wwh" in columns:
        return []
    name = table.headers[columns["hs"]]
    if "swp" in columns and units.key(name).startswith("swh"):
        name += ", beside the swell's period"
    about = [note for note in layout.notes if re.search(r"(?i)(hs|swh|only)", note[1])]
    return list(doubts_of_height(table.file, [(table.header_line, name), *about]))


def _block(table: Table, columns: list[int]) -> Array:
    """The numbers (row, column). Plain ones are converted in a single pass."""
    rows, last = table.rows, max(columns)
    if table.decimal == "." and rows.widths.min(initial=last + 1) > last:
        with suppress(pa.ArrowInvalid):
            cells = rows.cells.take((rows.starts[:, None] + columns).ravel())
            plain: Array = pc.cast(cells, pa.float64()).to_numpy()
            if not np.isinf(plain).any():
                return plain.reshape(-1, len(columns))
    values, problems = zip(*(table.numbers(column, _MISSING) for column in columns), strict=True)
    if any(problems):
        raise InputError(*chain(*problems))
    return np.stack(values, axis=1)


def _summaries(layout: BuoyLayout) -> Seas:
    present = [quantity for quantity in _MEASURED if quantity in layout.columns]
    block = without_codes(_block(layout.table, [layout.columns[each] for each in present]))

    def measured(quantity: str, dimension: units.Dimension) -> Array:
        if quantity not in layout.columns:
            return np.full(len(layout.table.rows), np.nan)
        return block[:, present.index(quantity)] * _factor(layout, quantity, dimension)

    tp = measured("tp", "time")
    if "tp" not in layout.columns:  # `.spec` gives swell and wind sea: the higher sets the period
        swell, wind = (np.nan_to_num(measured(part, "length")) for part in ("swh", "wwh"))
        tp = np.where(swell >= wind, measured("swp", "time"), measured("wwp", "time"))
    return measured("hs", "length"), tp, measured("tz", "time")


def _factor(layout: BuoyLayout, quantity: str, dimension: units.Dimension) -> float:
    """To metres or seconds, which are NDBC's units where none is stated."""
    table, column = layout.table, layout.columns[quantity]
    below = "".join(table.units[column : column + 1])
    unit = layout.written_units[quantity] or below
    if quantity in ("hs", "tp", "tz") and (layout.notes or unit != below):
        notes = [(table.header_line, f"{quantity} [{below}]"), *layout.notes]
        unit = settled_unit(table.file, quantity, dimension, unit, notes)
    factor = units.factor(unit, dimension) if unit else 1.0
    if factor is None and not layout.written_units[quantity]:
        # A spreadsheet may shift the row of units by a cell. Only NDBC's own unit is taken so.
        beside = {
            units.factor(cell, dimension) for cell in table.units[max(column - 1, 0) : column + 2]
        }
        factor = 1.0 if beside - {None} == {1} else None
    if factor is None:
        cause = f"{table.headers[column]} is in {shown(unit)}, which is no unit of {dimension}."
        remedy = f"Use one of {units.examples(dimension)}."
        raise InputError(Problem(table.file, table.header_line, cause, remedy))
    return factor


def _paired_spectra(layout: BuoyLayout) -> Seas:
    table = layout.table
    keys = [units.key(header) for header in table.headers]
    first, width = len(layout.clock) + ("sepfreq" in keys), int(table.rows.widths.max(initial=0))
    if not len(table.rows):
        return np.empty(0), np.empty(0), np.empty(0)
    # The header only sketches the bands, and a spreadsheet takes "(0.033)" for a negative number.
    cells = pc.utf8_trim(table.rows.cells, "()")
    bare = replace(table, headers=["a band"] * width, rows=replace(table.rows, cells=cells))
    pairs = _block(bare, list(range(first, width - (width - first) % 2)))
    return spectral_seas(table.file, np.abs(pairs[:, 1::2]), pairs[:, ::2])


def _zone(layout: BuoyLayout) -> tuple[int, list[Problem]]:
    """Seconds by which the clock is ahead of UTC. Its own header overrules the notes."""
    table, own = layout.table, []
    for part in layout.columns.keys() & {"date", "time", "hour"}:
        column = layout.columns[part]
        zone = layout.written_units[part] or "".join(table.units[column : column + 1])
        own += [zone, table.headers[column]]
        # A spreadsheet may shift NDBC's row of units, and put `dy` or `mn` under the hour.
        if _OTHER_ZONE.fullmatch(zone) and not (part == "hour" and zone.lower() in _CLOCK_UNITS):
            cause = f"the times are in {shown(zone)}."
            raise InputError(Problem(table.file, table.header_line, cause, "Give them in UTC."))
    if any(re.search("utc|gmt", text.lower()) for text in own):
        return 0, []
    offset, doubts = stated_offset(table.file, layout.notes)
    if (
        doubts
        and "time" in layout.columns
        and times.have_zones(table.text(layout.columns["time"])).all()
    ):
        return 0, []
    return offset, doubts


def _times(layout: BuoyLayout, order: DateOrder | None, offset: int) -> Times:
    table, ahead = layout.table, np.timedelta64(offset, "s")
    if layout.clock:
        return times.from_columns(table, list(_block(table, layout.clock).T.copy())) - ahead
    parts = [part for part in ("date", "time") if part in layout.columns]
    if not parts:
        cause = "the header lacks one of the year, month, day and hour."
        raise InputError(Problem(table.file, table.header_line, cause))
    cells = [table.text(layout.columns[part]) for part in parts]
    if len(cells) == 2:  # a workbook's date comes with a midnight of its own
        cells[0] = [day.removesuffix(" 00:00:00") for day in cells[0]]
    texts = [" ".join(row) for row in zip(*cells, strict=True)]
    if parts == ["date"] and "hour" in layout.columns:
        clock = [layout.columns[part] for part in ("hour", "minute") if part in layout.columns]
        return (
            times.on_days(table, times.from_text(table, texts, order), _block(table, clock)) - ahead
        )
    time = times.from_text(table, texts, order)
    return time - ahead * ~times.have_zones(texts) if offset else time
