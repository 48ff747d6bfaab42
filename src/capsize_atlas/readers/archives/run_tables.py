"""Run tables and count tables."""

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.archives.capsize_times import declared_numbers, remedy_for_words
from capsize_atlas.readers.archives.conditions import Settings, as_runs, converted
from capsize_atlas.readers.archives.ignored_columns import unread, warn_of_ignored
from capsize_atlas.readers.archives.nominal import replicates_of
from capsize_atlas.readers.archives.outcomes import settle_measurements, settle_outcomes
from capsize_atlas.readers.archives.path_patterns import PERIODS
from capsize_atlas.readers.archives.plausibility import doubt_long_runs
from capsize_atlas.readers.archives.repeats import doubt_repeated_rows
from capsize_atlas.readers.archives.run_counts import conditions_of, settle_counts
from capsize_atlas.readers.archives.status_columns import FAILED_RUN, RUN_AGAIN, Testimony
from capsize_atlas.readers.archives.survival import exclude_not_a_number, require_survival
from capsize_atlas.readers.archives.table_columns import (
    OF_A_CAPSIZE,
    Chosen,
    choose_columns,
)
from capsize_atlas.readers.archives.table_notes import check_notes
from capsize_atlas.readers.archives.value_checks import Marker, Mask, Values, refuse_impossible
from capsize_atlas.readers.columns import FIELDS, Column, described, how_to_state_unit
from capsize_atlas.readers.findings import Findings, shown
from capsize_atlas.readers.numbers import MISSING
from capsize_atlas.readers.statements import stated_outcome
from capsize_atlas.readers.table_body import COMMENTED_ROW
from capsize_atlas.readers.tables import Table

_ALWAYS_GIVEN = ("hs", *PERIODS, "speed", "heading", "runs", "capsizes")
_ROUNDED_ANGLE = 0.3  # deg; two decimals of a radian
_FLAGS = dict.fromkeys(["1", "1.0", "true", "yes", "y", "x", "capsize", "capsized"], 1.0)
_FLAGS |= dict.fromkeys(["0", "0.0", "false", "no", "n", "survived"], 0.0) | dict.fromkeys(
    MISSING, np.nan
)


@dataclass(frozen=True)
class RunTable:
    """The sound rows of one table, and what was understood of it."""

    file: str
    kind: str
    runs: pd.DataFrame
    columns: dict[str, str]  # field: its header, and its unit if that is not the usual one
    ignored: list[str]
    series: list[str]  # named by any row, sound or not
    stated: frozenset[str]  # the fields whose unit the table or the config states


def read_run_table(table: Table, settings: Settings, findings: Findings) -> RunTable:
    """Faults in rows go to `findings`. A fault in the header is raised."""
    findings.errors += table.problems
    findings.warnings += [each for each in table.remarks if each.doubt != COMMENTED_ROW]
    chosen = choose_columns(table, settings, findings)
    if not len(table.rows) and not table.problems:
        cause = "the table has a header, but no rows."
        raise InputError(Problem(table.file, table.header_line, cause, kind="no rows"))
    marker, read = Marker(table.file, table.lines, findings), chosen.columns
    values = {
        name: _values(table, column, chosen.units[name], settings, marker)
        for name, column in read.items()
    }
    values.setdefault("duration", np.full(len(table.rows), settings.reading.duration or np.nan))
    if len(table.rows):
        _settle(values, table, chosen, settings, marker)
    sound = {name: column[marker.sound] for name, column in values.items()}
    sound |= {name: sound[name].astype(np.int64) for name in sound.keys() & {"runs", "capsizes"}}
    return RunTable(
        table.file,
        "count table" if "runs" in read else "run table",
        as_runs(sound | {"line": table.lines[marker.sound]}, settings).assign(source=table.file),
        {name: described(each, chosen.units[name]) for name, each in read.items()},
        [header for _, header in unread(table, read) if header],
        [path for path in values.get("series", []) if path],
        frozenset(name for name, unit in chosen.units.items() if unit),
    )


def _settle(
    values: Values, table: Table, chosen: Chosen, settings: Settings, marker: Marker
) -> None:
    """Give each row its runs and capsizes, from all that the table says of it."""
    read, findings = chosen.columns, marker.findings
    conditions = conditions_of(table, read)
    replicates = replicates_of(values, conditions, settings)
    check_notes(table, read, chosen.units, not replicates.is_unique, settings, findings)
    findings.warnings += warn_of_ignored(table, chosen, replicates, settings)
    _refuse_mixed_time_units(table, values, chosen.units)
    settle_counts(values, table, read, marker)
    refuse_impossible(values, marker)
    declared = settle_outcomes(values, _declared(table, read, settings, marker), settings, marker)

    roll_unit, angle = chosen.units.get("max_roll", ""), settings.capsize_angle
    testimony = Testimony(table, values, "runs" in read, roll_unit, settings, marker)
    for index, _ in unread(table, read):
        capsized = testimony.hear(index, (values["capsizes"] == 0) & marker.sound)
        values["capsizes"] = np.where(capsized, 1, values["capsizes"])
    if not units.are_alike(roll_unit or "deg", "deg", "angle"):
        at_angle = (values["max_roll"] < angle) & (values["max_roll"] >= angle - _ROUNDED_ANGLE)
        values["max_roll"] = np.where(at_angle, angle, values["max_roll"])
    settle_measurements(values, testimony.roll, angle, marker)

    _settle_commented(table, values["capsizes"] > 0, marker)
    shown_survived = declared | testimony.survived | np.isfinite(testimony.roll)
    if "capsize_time" in read:
        exclude_not_a_number(table, read["capsize_time"].index, values, shown_survived, marker)
    require_survival(values, shown_survived, set(read), replicates, settings, marker)
    doubt_long_runs(values, table, chosen, marker)
    doubt_repeated_rows(values, table, read, conditions, marker)


def _settle_commented(table: Table, capsized: Mask, marker: Marker) -> None:
    """A row that is commented out may be withdrawn, or not. Each gets its worse reading."""
    commented = np.isin(table.lines, table.commented)
    cause = "the row begins with # or is struck through"
    remedy = "Remove the mark if the run is meant, and the row if it is not."
    marker.doubt(
        COMMENTED_ROW, commented & capsized, lambda row: f"{cause}, but its capsize counts.", remedy
    )
    marker.exclude(COMMENTED_ROW, commented & ~capsized, lambda row: cause, remedy)


def _declared(table: Table, read: dict[str, Column], settings: Settings, marker: Marker) -> Mask:
    """The rows whose capsize_time is one of `no_capsize`."""
    if "capsize_time" not in read or not settings.reading.no_capsize:
        return np.zeros(len(table.rows), dtype=bool)
    index = read["capsize_time"].index
    cells = np.array([cell.lower() for cell in table.text(index)])
    words = [word.lower() for word in settings.reading.no_capsize]
    otherwise = [word for word in words if stated_outcome(word) in ("capsized", "failed")]
    marker.exclude(
        FAILED_RUN,
        np.isin(cells, otherwise),
        lambda row: f"capsize_time is {shown(str(cells[row]))}, which is no word for survival",
        RUN_AGAIN,
    )
    return np.isin(cells, words) | np.isin(table.numbers(index)[0], declared_numbers(settings))


def _values(
    table: Table, column: Column, unit: str, settings: Settings, marker: Marker
) -> NDArray[Any]:
    name = column.field
    if name in ("seed", "series"):
        words = pd.Series(table.rows.column(column.index), dtype="str")
        words = words.mask(words.str.lower().isin(MISSING), "")
        return cast(NDArray[Any], words.array) if name == "seed" else words.to_numpy(dtype=object)
    if name == "capsized":
        return _flags(table, column, marker)
    declared = [word.lower() for word in settings.reading.no_capsize or []]
    missing = [*MISSING, *(declared if name in OF_A_CAPSIZE else [])]
    is_time = FIELDS[name][0] == "time"
    values, problems = table.numbers(
        column.index,
        () if name in _ALWAYS_GIVEN else missing,
        units.factor(unit or "s", "time") if is_time else None,
    )
    if problems:
        cells = np.array([word.lower() for word in table.text(column.index)])
        blank = np.isin(cells, missing)
        wrong = np.isnan(values) & (~blank | (name in _ALWAYS_GIVEN))
        if name == "capsize_time":
            remedy = remedy_for_words(set(cells[wrong].tolist()), bool(blank.any()))
            problems = [replace(each, remedy=f"{each.remedy} {remedy}") for each in problems]
        marker.unreadable(wrong, problems)
    if name in OF_A_CAPSIZE:
        values = np.where(np.isin(values, declared_numbers(settings)), np.nan, values)
    elif name in ("max_roll", "significant_roll"):
        placeholders = [number for number in declared_numbers(settings) if not 0 <= number <= 180]
        values = np.where(np.isin(values, placeholders), np.nan, values)
    return converted(name, values, unit, settings) if FIELDS[name][0] else values


def _flags(table: Table, column: Column, marker: Marker) -> NDArray[np.float64]:
    words = table.text(column.index)
    flags = np.array([_FLAGS.get(word.lower(), -1.0) for word in words])
    marker.error(
        flags < 0,
        lambda row: f"{column.header} is {shown(words[row])}, which is neither yes nor no.",
        "Write 1 or 0. Head a time `capsize_time`, and a count `capsizes`, beside `runs`.",
    )
    return flags


def _refuse_mixed_time_units(table: Table, values: Values, stated: dict[str, str]) -> None:
    """With `duration (min)`, a bare capsize time of 12 may be in minutes or in seconds."""
    factor = units.factor(stated.get("duration") or "s", "time") or 1
    if factor == 1 or "capsize_time" not in values or stated["capsize_time"]:
        return
    times = values["capsize_time"]
    if np.any(times > 0) and not np.any(times * factor > values["duration"]):
        unit = stated["duration"]
        cause = f"duration is in {unit}, and capsize_time, which has no unit, could be {unit} or s."
        remedy = how_to_state_unit("capsize_time")
        raise InputError(Problem(table.file, table.header_line, cause, remedy, "time units"))
