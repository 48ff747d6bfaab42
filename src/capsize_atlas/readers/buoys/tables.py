"""Wave records in rows and columns: a buoy's or a model's text, and spreadsheets of either."""

import re
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys import places, quantities
from capsize_atlas.readers.buoys.clock import clock_offset, row_times
from capsize_atlas.readers.buoys.flags import flag_of, flag_subject
from capsize_atlas.readers.buoys.headers import RecordColumn, roles
from capsize_atlas.readers.buoys.layout import (
    NO_VALUE,
    BuoyLayout,
    first_header,
    layouts,
    numbers_in,
)
from capsize_atlas.readers.buoys.observations import (
    NO_RECORD,
    Choices,
    Observations,
    Seas,
    SeaStates,
    sea_states,
    without_codes,
)
from capsize_atlas.readers.buoys.preamble import count_values, without_percent_marks
from capsize_atlas.readers.buoys.quantities import QUANTITY_OF, Gathering, Series
from capsize_atlas.readers.buoys.spectra import spectral_seas
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.numbers import is_number, parse_number
from capsize_atlas.readers.rows import SPACES, Rows
from capsize_atlas.readers.sea_notes import (
    doubts_of_height,
    likely_header,
    settled_unit,
    sheet_notes,
)
from capsize_atlas.readers.tables import read_sheets
from capsize_atlas.sea.constants import Array

_BLANKS = bytes(range(ord(" ") + 1))


def read_tables(data: bytes, name: str, choices: Choices) -> Observations:
    sheets = _sheets(data, name)
    notes = [note for rows in sheets if first_header(rows) is None for note in sheet_notes(rows)]
    found = [layout for rows in sheets for layout in layouts(rows, notes)]
    if not found:
        raise _no_record(sheets, name)
    forms, parts, ids, doubts = zip(*(_read_layout(each, choices) for each in found), strict=True)
    rows = SeaStates.joined(parts)
    stations = {
        station.upper()
        for station in chain(*ids)
        if station[:1].isalnum() and station.lower() not in NO_VALUE
    }
    return Observations(
        name,
        " and ".join(dict.fromkeys(forms)),
        rows,
        sum(len(layout.table.rows) for layout in found) - len(rows.hs),
        sorted(stations),
        [remark for layout in found for remark in layout.table.remarks] + list(chain(*doubts)),
    )


def _no_record(sheets: list[Rows], name: str) -> InputError:
    if (rows := next(filter(None, sheets), None)) is None:
        return InputError(Problem(name, None, "it is empty.", kind=NO_RECORD))
    line, text = rows.note(header := likely_header(rows))
    named = set(roles(rows[header]))
    if named & {"time", "date"} and count_values(rows[min(header + 2, len(rows) - 1)]) > 1:
        return quantities.no_heights(rows.file, line, "column", rows[header])
    cause = "no row names a time and a wave height, so it is no buoy record."
    if "hs" in named:
        cause = "no column has a known name for the time."
    remedy = "The header needs a time, a date or YY MM DD hh, and hs, Hm0, WVHT or the like."
    cause += f" The likeliest header is {shown(text)}."
    return InputError(Problem(rows.file, line, cause, remedy, NO_RECORD))


def _sheets(data: bytes, name: str) -> list[Rows]:
    """NDBC's own text is split at once. Finding out how a file was saved would double the time."""
    if not _is_untouched(data):
        is_text = b"\0" not in data  # if copied from a web page, its spaces may be no-break ones
        if is_text:
            data = without_percent_marks(data.replace("\xa0".encode(), b" "))
        return read_sheets(data, name)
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
    if b"\t" not in data:
        return data.isascii()
    tabs = np.frombuffer(data, np.uint8) == ord("\t")
    return data.isascii() and not (tabs[1:] & tabs[:-1]).any()  # two tabs are an empty cell


def _read_layout(
    layout: BuoyLayout, choices: Choices
) -> tuple[str, SeaStates, set[str], list[Problem]]:
    """Its form, its seas, its stations and its warnings."""
    table, columns, warnings = layout.table, layout.columns, list[Problem]()
    bands = [column for column, header in enumerate(table.headers) if is_number(header)]
    if layout.pairs_bands:
        form, seas = "spectral density", _paired_spectra(layout)
    elif "hs" in columns:
        gathering = Gathering(table.file, *_series(layout), choices, warnings)
        form, seas = "wave summary", gathering.seas()
    elif len(bands) > 2:
        frequency = np.array([parse_number(table.headers[band], table.decimal) for band in bands])
        form, seas = (
            "spectral density",
            spectral_seas(table.file, frequency, numbers_in(table, bands)),
        )
    else:
        raise quantities.no_heights(table.file, table.header_line, "column", table.headers)
    waves = np.isfinite(seas[0])
    kept = replace(table, rows=table.rows.select(waves))
    offset, doubts = clock_offset(layout)
    orders = [choices.date_order, *(each.date_order for each in layout.conventions)]
    time = row_times(replace(layout, table=kept), next(filter(None, orders), None), offset)
    if choices.at and {"latitude", "longitude"} <= columns.keys():
        lat, lon = numbers_in(kept, [columns["latitude"], columns["longitude"]]).T
        here, remarks = places.rows_at(table.file, time, lat, lon, choices.at)
        waves[waves], time, warnings = here, time[here], warnings + remarks
        table = kept = replace(table, rows=table.rows.select(waves))
    hs, tp, tz = (values[waves] for values in seas)
    rows = sea_states(table.file, kept.lines, time, hs, tp, tz)
    stations = set(table.text(columns["station"])) if "station" in columns else set()
    return form, rows, stations, doubts + _doubts_of_height(layout) + warnings


def _doubts_of_height(layout: BuoyLayout) -> list[Problem]:
    table, columns = layout.table, layout.columns
    if "hs" not in columns or "wwh" in columns:
        return []
    name = table.headers[columns["hs"]]
    if "swp" in columns and units.key(name).startswith("swh"):
        name += ", beside the swell's period"
    about = [note for note in layout.notes if re.search(r"(?i)(hs|swh|only)", note[1])]
    return list(doubts_of_height(table.file, [(table.header_line, name), *about]))


def _series(layout: BuoyLayout) -> tuple[list[Series], list[str]]:
    """The heights and periods, and the names of the columns that are not read."""
    table, series = layout.table, []
    subjects = {place: flag_subject(header) for place, header in enumerate(table.headers)}
    renamed = {name: kind for each in layout.conventions for name, kind in each.names.items()}
    for column in layout.known:
        if column.role == QUANTITY_OF.get(column.name):
            flags = [
                flag_of(table.headers[place], subject, table.text(place), layout.conventions)
                for place, subject in subjects.items()
                if subject is not None and subject in ("", column.name)
            ]
            quantity, read = renamed.get(column.name, column.role), partial(_values, layout, column)
            series.append(Series(table.headers[column.place], column.name, quantity, read, flags))
    if "tp" not in layout.columns and layout.columns.keys() & {"swp", "wwp"}:
        series.append(Series("SwP and WWP", "tp", "tp", partial(_period_of_higher_sea, layout)))
    known = {column.place for column in layout.known}
    spare = [
        f"{header} [{''.join(table.units[place : place + 1])}]".removesuffix(" []")
        for place, header in enumerate(table.headers)
        if header and place not in known and subjects[place] is None
    ]
    return series, spare


def _period_of_higher_sea(layout: BuoyLayout) -> Array:
    """NDBC's `.spec` gives the swell and the wind sea, and no period of the whole."""
    parts = dict.fromkeys(("swh", "swp", "wwh", "wwp"), np.full(len(layout.table.rows), np.nan))
    parts |= {each.role: _values(layout, each) for each in layout.known if each.role in parts}
    swell, wind = np.nan_to_num(parts["swh"]), np.nan_to_num(parts["wwh"])
    return np.where(swell >= wind, parts["swp"], parts["wwp"])


def _values(layout: BuoyLayout, column: RecordColumn) -> Array:
    """In metres, seconds or hertz."""
    table, (place, role, _, written) = layout.table, column
    below, dimension = "".join(table.units[place : place + 1]), quantities.dimension_of(role)
    unit = written or below
    if role in ("hs", "tp", "tz") and (layout.notes or unit != below):
        notes = [(table.header_line, f"{role} [{below}]"), *layout.notes]
        unit = settled_unit(table.file, role, dimension, unit, notes)
    if not written and role != "fp" and not units.factor(unit, dimension):
        # A spreadsheet may shift the row of units by a cell. Only NDBC's own unit is taken so.
        beside = {
            units.factor(cell, dimension) for cell in table.units[max(place - 1, 0) : place + 2]
        }
        unit = "" if beside - {None} == {1} and column.name != "tp" else unit
    factor = quantities.unit_factor(table.file, table.header_line, table.headers[place], role, unit)
    return without_codes(numbers_in(table, [place])[:, 0]) * factor


def _paired_spectra(layout: BuoyLayout) -> Seas:
    table = layout.table
    keys = [units.key(header) for header in table.headers]
    first, width = len(layout.clock) + ("sepfreq" in keys), int(table.rows.widths.max(initial=0))
    if not len(table.rows):
        return np.empty(0), np.empty(0), np.empty(0)
    # The header only sketches the bands, and a spreadsheet takes "(0.033)" for a negative number.
    cells = pc.utf8_trim(table.rows.cells, "()")
    bare = replace(table, headers=["a band"] * width, rows=replace(table.rows, cells=cells))
    pairs = numbers_in(bare, list(range(first, width - (width - first) % 2)))
    return spectral_seas(table.file, np.abs(pairs[:, 1::2]), pairs[:, ::2])
