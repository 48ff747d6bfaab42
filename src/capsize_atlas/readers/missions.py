"""A planned mission: a table with a row for each leg."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.columns import FIELDS, fold_heading
from capsize_atlas.readers.findings import Findings, shown, some
from capsize_atlas.readers.mission_checks import RELATIVE, doubts_of_mission, refuse_other_zero
from capsize_atlas.readers.scatter.words import TOTALS
from capsize_atlas.readers.sea_checks import HIGHEST_HS, LONGEST_PERIOD
from capsize_atlas.readers.sea_notes import Note, column_notes, settled_unit
from capsize_atlas.readers.statements import stated_units, stated_zero_heading
from capsize_atlas.readers.table_body import COMMENTED_ROW
from capsize_atlas.readers.tables import Table, read_table
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.sea.spectra import Period, to_peak_period

_PERIODS: list[Period] = ["tp", "tz", "t1"]
_SYNONYMS = {
    "leg": ["leg", "name"],
    **{name: [name, *FIELDS[name][1].split()] for name in ["hs", *_PERIODS, "speed", "heading"]},
    "hours": ["hours", "duration"],
}
_SYNONYMS["heading"].remove("course")  # in a passage plan that is by the compass
_QUANTITY_OF = {name: quantity for quantity, names in _SYNONYMS.items() for name in names}
# The dimension of each quantity, its unit in that dimension's base unit, and its possible values.
_MEASURES: dict[str, tuple[units.Dimension, float, float, float]] = {
    "hs": ("length", 1, 0, HIGHEST_HS),
    **dict.fromkeys(_PERIODS, ("time", 1, 0.5, LONGEST_PERIOD)),
    "speed": ("speed", 1, 0, 100),
    "heading": ("angle", 1, -180, 360),
    "hours": ("time", HOUR, 1e-6, 1e5),
}
# A span as h:mm or h:mm:ss. Excel may put a day of January 1900 before it, and Python a count.
_SPAN = re.compile(
    r"(?:1900-01-(\d\d) |(\d+) days?,? |1899-12-3[01] )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?"
)


def read_mission(
    path: Path, name: str, zero_heading: str, gamma: float = 1.0, findings: Findings | None = None
) -> pd.DataFrame:
    """The legs in order: leg, hs, tp, speed, heading (0 is following seas) and hours.

    Warnings and doubts are added to `findings`.
    """
    table = read_table(path, name, lambda cell: bool(units.split_header(cell, _QUANTITY_OF)))
    table = _with_spans_in_hours(table)
    notes = [*table.notes, *column_notes(table, _QUANTITY_OF | {"duration": "duration"})]
    columns = _columns(table, notes)
    place = columns["heading"][0]
    said = (table.header_line, f"{table.headers[place]} {table.units[place]}".strip())
    refuse_other_zero(table, [said, *notes], zero_heading)
    table, doubts = _without_total(table, columns)
    kind = next(kind for kind in _PERIODS if kind in columns)
    values, problems = {}, []
    for quantity in ("hs", kind, "speed", "heading", "hours"):
        values[quantity], faults = _measured(table, quantity, *columns[quantity])
        problems += faults
    if problems or not len(table.rows):
        raise InputError(*problems or [Problem(name, table.header_line, "it has no legs.")])
    names = table.text(columns["leg"][0]) if "leg" in columns else [""] * len(table.rows)
    remarks = table.remarks
    if columns.get("leg", (None,))[0] == 0:  # where a # is part of the name, as in #2
        marked = np.isin(table.lines, table.commented)
        names = [
            f"#{each.lstrip('#')}" if mark else each
            for each, mark in zip(names, marked, strict=True)
        ]
        remarks = [remark for remark in remarks if remark.doubt != COMMENTED_ROW]
    heading = fold_heading(values["heading"], zero_heading)
    legs = pd.DataFrame(
        {"leg": [given or str(number) for number, given in enumerate(names, 1)], "hs": values["hs"]}
        | {"tp": to_peak_period(values[kind], kind, gamma), "speed": values["speed"]}
        | {"heading": heading, "hours": values["hours"]}
    )
    if findings is not None:
        doubts += doubts_of_mission(table, columns, notes, legs, values["heading"])
        findings.warnings += remarks + doubts
    return legs


def _with_spans_in_hours(table: Table) -> Table:
    """8:30 is eight and a half hours, unless its column is in minutes or seconds."""
    for place, header in enumerate(table.headers):
        name, unit = units.split_header(header, _SYNONYMS["hours"]) or ("", "")
        cells = table.text(place) if name else []
        spans = [_SPAN.fullmatch(cell) for cell in cells]
        unit = unit or table.units[place] or "h" * (name == "hours")
        in_hours = units.factor(unit, "time") == HOUR or re.fullmatch(r"(?i)h+:mm(:ss)?", unit)
        if not any(spans) or not (in_hours or (not unit and all(spans))):
            continue
        for row, span in enumerate(spans):
            if span:
                date, days, hours, minutes, seconds = map(float, span.groups("0"))
                cells[row] = f"{24 * (date + days) + hours + minutes / 60 + seconds / HOUR:.6f}"
        headers, stated = table.headers.copy(), table.units.copy()
        headers[place], stated[place] = name, "h"
        rows = table.rows.with_column(place, pa.array(cells))
        table = replace(table, headers=headers, units=stated, rows=rows)
    return table


def _without_total(
    table: Table, columns: dict[str, tuple[int, str]]
) -> tuple[Table, list[Problem]]:
    """A last row named Total is a leg only if it has a sea, and hours that are not the sum."""
    last = len(table.rows) - 1
    if last < 1 or units.key(table.rows[last][0]) not in TOTALS:
        return table, []
    hours, hs = (table.numbers(columns[each][0])[0] for each in ("hours", "hs"))
    total, summed = hours[-1], hours[:-1].sum()
    adds_up = np.isclose(total, summed, rtol=0.02)
    if np.isfinite(hs[-1]) and not adds_up:
        return table, []
    cause = f"the total is {total:g}, but the legs above it add up to {summed:g}."
    remedy = "Look for a leg that is missing."
    doubt = Problem(table.file, int(table.lines[-1]), cause, remedy, doubt="missing-leg")
    return replace(table, rows=table.rows.select(slice(-1))), [doubt] * bool(
        total > summed and not adds_up
    )


def _columns(table: Table, notes: list[Note]) -> dict[str, tuple[int, str]]:
    """The place and stated unit of each quantity."""
    columns: dict[str, tuple[int, str]] = {}
    causes = []
    named = [units.split_header(header, _QUANTITY_OF) for header in table.headers]
    has_relative = any(found and found[0] in RELATIVE for found in named)
    for place, found in enumerate(named):
        if not found:
            continue
        quantity = _QUANTITY_OF[found[0]]
        if quantity == "heading" and has_relative and found[0] not in RELATIVE:
            continue  # by the compass
        if quantity in columns:
            causes.append(f"two columns give {quantity}.")
        unit = _unit(table, place, quantity, found[1], notes) if quantity != "leg" else ""
        if found[0] == "duration" and not unit:  # seconds in a run table, but hours here?
            causes.append(f"{table.headers[place]} has no unit.")
        columns[quantity] = place, unit
    lacking = [name for name in ("hs", "speed", "heading", "hours") if name not in columns]
    lacking += ["tp"] * (not columns.keys() & set(_PERIODS))
    if lacking:
        found_names = some([shown(header) for header in table.headers if header], 20)
        causes.append(f"it has no column {' or '.join(lacking)}. Its columns are {found_names}.")
    if causes:
        remedy = "A mission has the columns hs, tp (or tz), speed, heading and hours. "
        remedy += "The heading is her angle to the waves, and no compass course."
        raise InputError(*(Problem(table.file, table.header_line, each, remedy) for each in causes))
    return columns


def _unit(table: Table, place: int, quantity: str, in_header: str, notes: list[Note]) -> str:
    written = [in_header, table.units[place]]
    if quantity == "heading":  # `[deg, 0=head]` states a convention too
        written = [
            stated_units(f"heading [{each}]").get("heading", "")
            if stated_zero_heading(each)
            else each
            for each in written
        ]
    field = "duration" if quantity == "hours" else quantity
    below = [(table.header_line, f"{field} [{written[1]}]")]
    own = written[0] or written[1] or "h" * (units.key(table.headers[place]) == "hours")
    return settled_unit(table.file, field, _MEASURES[quantity][0], own, below + notes)


def _measured(table: Table, quantity: str, place: int, unit: str) -> tuple[Array, list[Problem]]:
    dimension, base, least, most = _MEASURES[quantity]
    values, problems = table.numbers(place, missing=())
    if (factor := units.factor(unit, dimension) if unit else base) is None:
        cause = f"{table.headers[place]} is in {shown(unit)}, which is no unit of {dimension}."
        return values, [Problem(table.file, table.header_line, cause)]
    values = values * (factor / base)
    return values, problems + [
        Problem(table.file, int(table.lines[row]), f"{quantity} of {values[row]:g} is impossible.")
        for row in np.flatnonzero((values < least) | (values > most))
    ]
