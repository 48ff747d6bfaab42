"""The signals of one time history, and the choice of their columns and units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.history_flags import Flag, Kind, flag_kind, other_rolls
from capsize_atlas.readers.archives.history_notes import STEPS, Notes
from capsize_atlas.readers.columns import (
    Column,
    ColumnError,
    Header,
    described,
    dimension_of,
    full_scale_factor,
    how_to_state_unit,
    unit_of,
)
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.sea.constants import Array

SIGNALS = ("time", "roll", "elevation")

_STEPS = "steps"
_XDYN_STATE = re.compile(r"(?:[xyzuvwpqr]|q[rijk])\((.+)\)")  # with the body's name


@dataclass(frozen=True)
class HistoryLayout:
    """Where a history's signals are, and what brings each to full-scale s, deg and m."""

    indices: dict[str, int]
    factors: dict[str, float]
    described: dict[str, str]
    assumed: list[str]  # signals with no stated unit, taken as s or m if their values bear that out
    elevation_fault: ColumnError | None  # which matters only if she capsizes
    flags: dict[int, tuple[str, Kind]]  # by column, with its header
    other_rolls: dict[int, tuple[str, float]]  # by column: its header, and its factor to degrees
    doubts: dict[str, tuple[str, str]]  # name: cause and remedy
    remarks: dict[str, str]  # kind: warning


@dataclass(frozen=True)
class Samples:
    layout: HistoryLayout
    signals: dict[str, Array]  # as written
    notes: Notes
    flags: list[Flag]
    other_rolls: dict[int, tuple[str, Array]]  # by column: its header, and its values in degrees
    first_line: int | None = None  # of the first sample, if each has the next line
    remarks: dict[str, str] = field(default_factory=dict)  # kind: warning

    def __post_init__(self) -> None:
        if "time" not in self.signals:  # its clock is the count of samples
            self.signals["time"] = np.arange(len(self.signals["roll"]), dtype=float)

    def full_scale(self, signal: str) -> Array:
        return self.signals[signal] * self.layout.factors[signal]


def choose_layout(
    header: Header,
    notes: Notes,
    settings: Settings,
    name: str,
    line: int | None,
    stamped: Sequence[int] = (),
) -> HistoryLayout:
    """`stamped` are the columns whose times were written as on a clock, and are now seconds."""
    found: dict[str, tuple[Column, str]] = {}
    faults: dict[str, ColumnError] = {}
    step = settings.reading.time_step or notes.step
    key = tuple(header.headers), tuple(header.units), tuple(header.stated.items()), tuple(stamped)
    for signal in SIGNALS:
        try:
            column = _find(signal, *key)
            if column and signal == "time" and column.index in stamped:
                found[signal] = column, "s"
            elif column:
                found[signal] = column, _unit(column, notes, settings)
            elif signal == "time" and settings.reading.time_step:
                found[signal] = Column(signal, -1, "time_step", ""), _STEPS
            elif signal != "elevation" or signal in settings.columns:
                raise _no_column(signal, header)
        except ColumnError as error:
            faults[signal] = error
    elevation_fault = faults.pop("elevation", None)
    if faults:
        problems = (Problem(name, line, f.cause, f.remedy, f.remedy) for f in faults.values())
        raise InputError(*problems)
    scale, used = settings.reading.scale, {column.index for column, _ in found.values()}
    factors = {
        signal: (step or 1) * full_scale_factor(signal, "s", scale)
        if unit == _STEPS
        else full_scale_factor(signal, unit, scale)
        for signal, (_, unit) in found.items()
    }
    rolls = other_rolls(header.headers, header.units, found["roll"][1])
    kinds = enumerate(map(flag_kind, header.headers))
    return HistoryLayout(
        {signal: column.index for signal, (column, _) in found.items() if column.index >= 0},
        factors,
        {signal: described(column, unit) for signal, (column, unit) in found.items()},
        [signal for signal, (_, unit) in found.items() if not unit],
        elevation_fault,
        {i: (header.headers[i], kind) for i, kind in kinds if kind and i not in used},
        {i: (header.headers[i], factor) for i, factor in rolls if i not in used},
        _doubts_of_units(found, notes, step),
        _overruled(*found["roll"], settings),
    )


@lru_cache(maxsize=256)  # the histories of one archive share their header
def _find(
    signal: str,
    headers: tuple[str, ...],
    below: tuple[str, ...],
    stated: tuple[tuple[str, int | str], ...],
    stamped: tuple[int, ...],
) -> Column | None:
    header = Header(headers, below, dict(stated))
    column = header.find(signal)
    if signal == "time" and not column and stamped:
        return Column(signal, stamped[0], header.headers[stamped[0]], "")
    if signal == "roll" and not column and signal not in header.stated:
        return replace(header, stated={**header.stated, signal: "rolling"}).find(signal)
    if column and column.unit and column.header == f"phi({column.unit})":
        is_xdyn = column.unit in _bodies(headers) and not units.is_unit(column.unit)
        return replace(column, unit="rad") if is_xdyn else column
    return column


def _bodies(headers: tuple[str, ...]) -> set[str]:
    """xdyn writes `x(Ship)` beside `phi(Ship)`, in radians. No unit could be that of both."""
    return {found[1] for each in headers if (found := _XDYN_STATE.fullmatch(each))}


def _noted(signal: str, notes: Notes) -> str:
    return notes.units.get(signal) or notes.units.get(dimension_of(signal), "")


def _factor(signal: str, unit: str) -> float:
    return units.factor(unit, dimension_of(signal)) or 0


def _doubts_of_units(
    found: dict[str, tuple[Column, str]], notes: Notes, step: float | None
) -> dict[str, tuple[str, str]]:
    """Where a header and a comment differ, the header stands, though it may flatter her."""
    doubts = {}
    for signal, doubt in [("roll", "roll-unit"), ("time", "history-clock")]:
        (column, unit), noted = found[signal], _noted(signal, notes)
        taken, other = _factor(signal, unit), _factor(signal, noted)
        flatters = other > taken if signal == "roll" else 0 < other < taken
        if signal == "time" and notes.counts_steps and unit != _STEPS:
            noted, flatters = _STEPS, True
        if flatters:
            cause = f"{shown(column.header)} is read in {unit}, but the file speaks of {noted}."
            doubts[doubt] = cause, "Correct the header or the comment, whichever is wrong."
    if found["time"][1] == _STEPS and step and notes.step and notes.step < 0.99 * step:
        cause = f"`time_step` is {step:g} s, but the file states a step of {notes.step:g} s."
        doubts["history-clock"] = cause, "Find out how far apart its samples are."
    return doubts


def _overruled(roll: Column, unit: str, settings: Settings) -> dict[str, str]:
    setting = settings.units.get("roll")
    if not setting or _factor(roll.field, setting) == _factor(roll.field, unit):
        return {}
    return {"overruled": f"the roll is read in {unit}, as the file says, and not in {setting}."}


def _unit(column: Column, notes: Notes, settings: Settings) -> str:
    """That of the header, a comment or the config.

    No values can tell small degrees from radians, so the roll's unit must be stated.
    """
    signal, noted = column.field, _noted(column.field, notes)
    if signal == "time" and (
        re.fullmatch(STEPS, column.unit.lower()) or (notes.counts_steps and not column.unit)
    ):
        if notes.step or settings.reading.time_step:
            return _STEPS
        remedy = (
            "Add a comment such as `# dt = STEP s` above them, or set `time_step` under `reading`."
        )
        raise ColumnError("its time counts steps, and nothing says how long one is.", remedy)
    if _factor(signal, noted) and not column.unit:
        setting = _factor(signal, settings.units.get(signal, noted))
        if signal == "roll" and _factor(signal, noted) > setting:
            return noted  # the worse reading, and this file's own
        column = replace(column, unit=noted)
    if (unit := unit_of(column, settings.units)) or signal != "roll":
        return unit
    where = shown(column.header) if column.header else f"column {column.index + 1}"
    cause = f"the unit of roll ({where}) is not stated anywhere."
    raise ColumnError(cause, how_to_state_unit("roll"))


def _no_column(signal: str, header: Header) -> ColumnError:
    named = [column_header for column_header in header.headers if column_header]
    among = f"among {some(named, 15)}" if named else "since no header names the columns"
    return ColumnError(
        f"no {signal} column is found {among}.",
        f"Give its header or its number under `reading`, as in `columns: {{{signal}: N}}`."
        + " If it has no clock, give the seconds between samples in `time_step`."
        * (signal == "time"),
    )
