"""Which columns of a run table are read, and in what units."""

import difflib
from dataclasses import dataclass, replace

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import columns, units
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.path_patterns import PERIODS
from capsize_atlas.readers.archives.run_counts import is_one_run_a_row
from capsize_atlas.readers.archives.table_notes import without_convention
from capsize_atlas.readers.columns import FIELDS, Column, ColumnError, Header
from capsize_atlas.readers.findings import Findings, shown, some
from capsize_atlas.readers.statements import stated_units
from capsize_atlas.readers.tables import Table

TABLE_FIELDS = [name for name in FIELDS if name not in ("time", "roll", "elevation")]
OF_A_CAPSIZE = ("capsize_time", "wave_height", "wave_length")

_OUTCOMES = {"capsizes", "capsize_time", "series"}
_MEANINGS = {
    "tp": "the peak period (or tz, or t1)",
    "heading": "the angle to the waves",
    "duration": "the planned length of each run, never a total",
    "capsize_time": "the time of each capsize (or series, or runs and capsizes)",
    "runs": "how many runs a row stands for, never a run's number",
    "capsizes": "how many of a row's runs capsized",
}


@dataclass(frozen=True)
class Chosen:
    columns: dict[str, Column]
    units: dict[str, str]  # as the table, its title or the config states them; empty if none does


def choose_columns(table: Table, settings: Settings, findings: Findings) -> Chosen:
    chosen, stated, faults = _recognised(table, settings)
    if "runs" in chosen and chosen.keys() & {"capsizes", "capsized"}:
        if {"capsizes", "capsize_time"} <= chosen.keys() and _is_blank(table, chosen):
            del chosen["capsize_time"]
        if is_one_run_a_row(table, chosen, settings, findings):
            del chosen["runs"]
            if "capsizes" in chosen and "capsized" not in chosen:
                chosen["capsized"] = replace(chosen.pop("capsizes"), field="capsized")
        elif {"capsizes", "capsize_time"} <= chosen.keys():
            cause = "the table has both counts (runs and capsizes) and capsize times."
            remedy = "Rename capsize_time if a row is many runs, or runs if a row is one."
            raise InputError(Problem(table.file, table.header_line, cause, remedy, "counts, times"))
        elif not chosen.keys() & _OUTCOMES:
            chosen["capsizes"] = replace(chosen.pop("capsized"), field="capsizes")  # how many did
    unused = _superfluous({*chosen, *faults}, settings)
    faults = {name: fault for name, fault in faults.items() if name not in unused}
    chosen = {name: column for name, column in chosen.items() if name not in unused}
    if "capsizes" in chosen and "runs" not in chosen and chosen.keys() & {"capsize_time", "series"}:
        # Beside a capsize time, it says whether this one run capsized.
        chosen["capsized"] = replace(chosen.pop("capsizes"), field="capsized")
    for name in _missing({*chosen, *faults}, settings):
        faults[name] = _no_column(name, table, chosen)
    if faults:
        raise InputError(
            *(
                Problem(table.file, table.header_line, fault.cause, fault.remedy, f"column {name}")
                for name, fault in faults.items()
            )
        )
    return Chosen(chosen, {name: stated.get(name, "") for name in chosen})


def _recognised(
    table: Table, settings: Settings
) -> tuple[dict[str, Column], dict[str, str], dict[str, ColumnError]]:
    header = Header(table.headers, table.units, settings.columns)
    chosen: dict[str, Column] = {}
    stated: dict[str, str] = {}
    faults: dict[str, ColumnError] = {}
    for name in TABLE_FIELDS:
        try:
            if column := header.find(name):
                chosen[name] = column = without_convention(column)
                if FIELDS[name][0]:
                    unit = columns.unit_of(column, settings.units)
                    stated[name] = unit or _unit_in_notes(table, column)
        except ColumnError as error:
            faults[name] = error
    return chosen, stated, faults


def _unit_in_notes(table: Table, column: Column) -> str:
    """The unit that a title gives this very column. One below the header may be of some rows."""
    for line, text in table.notes:
        unit = stated_units(text, {column.header: column.field}).get(column.field, "")
        is_written = units.is_froude(unit) or unit in text.casefold()  # `SI units` may mean knots
        if unit and is_written and line < table.header_line:
            return unit
    return ""


def _is_blank(table: Table, chosen: dict[str, Column]) -> bool:
    return bool(np.isnan(table.numbers(chosen["capsize_time"].index)[0]).all())


def _superfluous(present: set[str], settings: Settings) -> set[str]:
    """Fields that another one makes needless: a second period, or `runs` with no `capsizes`."""
    periods = sorted(
        present & set(PERIODS), key=lambda k: (k not in settings.columns, PERIODS.index(k))
    )
    if {"runs", "capsizes"} <= present:
        return {*periods[1:], *OF_A_CAPSIZE, "capsized", "series"}
    return {*periods[1:], *(["runs"] if present & {"capsize_time", "series"} else [])}


def _missing(present: set[str], settings: Settings) -> list[str]:
    needed = ["hs", "speed", "heading"] + ["tp"] * (not present & set(PERIODS))
    if "series" not in present and settings.reading.duration is None:
        needed.append("duration")
    if "runs" in present or "capsizes" in present:
        needed += ["runs", "capsizes"]
    elif not present & {"series", "capsized"}:
        needed.append("capsize_time")
    return [name for name in needed if name not in present]


def _no_column(name: str, table: Table, chosen: dict[str, Column]) -> ColumnError:
    used = {column.header for column in chosen.values()}
    slip = misspelling_of(name, [header for header in table.headers if header not in used])
    meaning = f"It is {_MEANINGS[name]}. " if name in _MEANINGS else ""
    guess = f"Is it {shown(slip)}? Rename it" if slip else "Add it"
    return ColumnError(
        f"there is no column {name} among {some(table.headers, 15)}.",
        f"{meaning}{guess}, or name it under `reading`, "
        f"as in `columns: {{{name}: {slip or 'HEADING'}}}`.",
    )


def misspelling_of(name: str, headers: list[str]) -> str | None:
    """A header that is a misspelling of `name`. One with a further word means another thing,
    as `total duration` does, and a short name has no slips: `run` is not `runs`."""
    wanted = units.key(name)
    spelt = {units.key(header.partition("[")[0].partition("(")[0]): header for header in headers}
    alike = [key for key in spelt if len(wanted) > 4 and abs(len(key) - len(wanted)) <= 1]
    close = difflib.get_close_matches(wanted, alike, n=1, cutoff=0.8)
    return spelt[close[0]] if close else None
