"""The table that a simulator wrote, held against the runs that it was asked for."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.run_tables import RunTable, read_run_table
from capsize_atlas.readers.archives.table_search import find_run_tables
from capsize_atlas.readers.campaign.records import RequestedRun
from capsize_atlas.readers.findings import Findings, shown, some
from capsize_atlas.readers.numbers import is_number, parse_number
from capsize_atlas.readers.tables import Table
from capsize_atlas.readers.text import decode, read_bytes
from capsize_atlas.readers.workbooks import ZIP_MAGIC
from capsize_atlas.study.reading import Reading

OUTPUT = "the output"  # its name in messages

_ALIKE = 1e-4  # relative: single precision, six digits, or a change of unit
_MEASURED = ("significant_roll", "wave_height", "wave_length")
_COLUMNS = "It needs the request's columns, and capsize_time and max_roll, or series."


class CutShort(InputError):
    """The last line may lack its end."""


@dataclass(frozen=True)
class Answer:
    results: pd.DataFrame  # a row for each run, in the request's order, with no condition
    ends_line: bool | None  # None for a workbook
    doubts: list[Problem]


def read_answer(
    path: Path, runs: list[RequestedRun], settings: Settings, must_end_line: bool = False
) -> Answer:
    """An InputError, unless the file has a sure outcome for each of `runs`, and nothing else.

    Of the settings' `reading` only `no_capsize` is used.
    """
    if not path.is_file():
        raise _fault(None, "the command wrote no such file.")
    data, findings = read_bytes(path, OUTPUT), Findings()
    plain = replace(settings, reading=Reading())
    tables = find_run_tables(data, OUTPUT, plain, findings)
    if len(tables) != 1:
        raise _fault(None, f"it is not a run table. {_COLUMNS}")
    [table] = tables
    ends_line = None if data.startswith(ZIP_MAGIC) else _ends_line(decode(data, OUTPUT))
    if ends_line is False and (must_end_line or _may_be_cut(table)):
        cause = "the last line may be cut short. End it with a line break."
        raise CutShort(Problem(OUTPUT, None, cause))
    if settings.reading.no_capsize and not _leaves_survivors_empty(table):
        plain = replace(plain, reading=Reading(no_capsize=settings.reading.no_capsize))
    read = read_run_table(table, plain, findings)
    findings.raise_errors()
    if len(read.runs) < len(table.rows):
        raise InputError(*sorted(findings.warnings, key=lambda each: not each.doubt)[:1])
    rows = _in_order(table, read.runs, runs)
    for run, row in zip(runs, rows.to_dict("records"), strict=True):
        _require_same(run, {str(key): each for key, each in row.items()}, table)
    doubts = [
        replace(each, line=None, cause=f"in the command's own table, {each.cause}")
        for each in findings.warnings
        if each.doubt
    ]
    return Answer(_results(rows, read, settings.capsize_angle), ends_line, doubts)


def _fault(line: int | None, cause: str) -> InputError:
    return InputError(Problem(OUTPUT, line, cause))


def _ends_line(text: str) -> bool:
    return text.rstrip(" \t\x1a").endswith("\n")


def _may_be_cut(table: Table) -> bool:
    """Whether the last cell is a number that is shorter than its column's others are written."""
    if not len(table.rows):
        return False
    index = len(table.rows[len(table.rows) - 1]) - 1
    *above, last = table.text(index)
    header = table.headers[index].lower() if index < len(table.headers) else ""
    if not is_number(last) or header in RequestedRun._fields:  # those are held to the request
        return False

    def shape(number: str) -> tuple[int, ...]:
        mantissa, *exponent = re.split("[eEdD]", number)
        whole, _, decimals = mantissa.replace(",", ".").partition(".")
        return len("".join(exponent)), len(decimals), 0 if decimals else len(whole)

    others = [shape(cell) for cell in above if is_number(cell)]
    return shape(last) < min(others) if others else not any(shape(last)[:2])


def _leaves_survivors_empty(table: Table) -> bool:
    """Then a number that the old archives had for "no capsize" is here a time."""
    return "capsize_time" in table.headers and "" in table.text(table.headers.index("capsize_time"))


def _in_order(table: Table, rows: pd.DataFrame, runs: list[RequestedRun]) -> pd.DataFrame:
    headers = [header.lower() for header in table.headers]
    if "run" not in headers:
        raise _fault(table.header_line, f"there is no column run. {_COLUMNS}")
    numbers, problems = table.numbers(headers.index("run"), ())
    if problems:
        raise InputError(*problems)
    index, asked = pd.Index(numbers), pd.Index([float(run.run) for run in runs])
    faults = {
        "has runs that were not asked for": index.difference(asked),
        "repeats runs": index[index.duplicated()].unique(),
        "lacks runs": asked.difference(index),
    }
    for fault, wrong in faults.items():
        if len(wrong):
            raise _fault(None, f"it {fault}: {some([f'{number:.15g}' for number in wrong])}.")
    return rows.set_axis(index).loc[asked].reset_index(drop=True)


def _require_same(run: RequestedRun, row: dict[str, object], table: Table) -> None:
    value = {name: float(str(row[name])) for name in row.keys() - {"seed", "series", "source"}}
    line = int(value["line"])
    if not _is_seed(str(row["seed"]), run.seed, table):
        cause = f"run {run.run} has the seed {shown(str(row['seed']))}, and not {run.seed}."
        raise _fault(line, cause)
    value["heading"] = value["side"] - 360 * (value["side"] > 359)
    # A simulator that stops at a capsize may give the time that it reached.
    stopped = value["capsize_time"] <= value["duration"] <= run.duration
    if stopped or (row["series"] and np.isnan(value["duration"])):
        value["duration"] = run.duration
    for name in ("hs", "tp", "speed", "heading", "duration"):
        asked = getattr(run, name)
        if not _is_rounding(value[name], asked):
            unit = " deg from following seas" * (name == "heading")
            cause = f"run {run.run} has a {name} of {value[name]:g}{unit}, and not {asked:g}."
            raise _fault(line, cause)
    if not (row["series"] or value["capsizes"] or np.isfinite(value["max_roll"])):
        raise _fault(line, f"run {run.run} has no capsize_time, max_roll or series.")


def _is_rounding(given: float, asked: float) -> bool:
    """Whether `given` is `asked` as it might be printed, to one decimal or more."""
    off = abs(given - asked)
    return off <= _ALIKE * max(asked, 1) or any(
        abs(given - round(given, decimals)) < 1e-9 and off <= 0.5001 * 10.0**-decimals
        for decimals in (1, 2, 3)
    )


def _is_seed(text: str, seed: int, table: Table) -> bool:
    """A format such as %g prints only the first six digits."""
    with suppress(ValueError):
        given = parse_number(text, table.decimal)
        printed = [float(f"{seed:.{digits}e}") for digits in range(5, 9)]
        return given == seed or ("e" in text.lower() and given in printed)
    return False


def _results(rows: pd.DataFrame, read: RunTable, angle: float) -> pd.DataFrame:
    results = rows[["capsize_time", "max_roll"]].copy()
    for name in _MEASURED:
        if rows[name].notna().any():
            results[name] = rows[name]
    untimed = (rows.capsizes > 0) & rows.capsize_time.isna() & ~(rows.max_roll >= angle)
    if untimed.any():
        results["capsized"] = np.where(untimed, "1", "")
    if read.series:
        results["series"] = rows.series
    stated = read.stated & {"max_roll", "significant_roll"}
    return results.rename(columns={name: f"{name} [deg]" for name in stated})
