"""How many runs a row stands for, how many of them capsized, and how long each lasted."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.path_patterns import PERIODS
from capsize_atlas.readers.archives.value_checks import Marker, Values
from capsize_atlas.readers.columns import Column
from capsize_atlas.readers.findings import Findings, shown
from capsize_atlas.readers.statements import words
from capsize_atlas.readers.tables import Table
from capsize_atlas.sea.constants import Array

RUN_COUNT = "run-count"  # the name of a doubt

_VAGUE = {"n", "seeds"}  # as likely a run's number, or a count of something else
_TOTAL = re.compile(r"\b(total|tot|sum|summed|cum|cumul\w+|accumulated|overall|exposure|all)\b")
_PLAIN_COUNT = re.compile(
    r"|n|no|nr|num|number|counts?|runs?|capsizes|int\w*|bool\w*|flag|of runs|"
    r"[01] [01]|y n|yes no|true false|1 (yes|true|capsi[sz]ed?)( 0 \w+)?|0 (no|false)( 1 \w+)?"
)
_FLAG_ROWS = 5  # with exactly one capsize and none with more, before a count looks like a flag


def conditions_of(table: Table, chosen: Mapping[str, Column]) -> pd.Series:
    """A number for each row, which the rows of one condition share."""
    keys = np.zeros(len(table.rows), np.int64)
    for name in ("hs", *PERIODS, "speed", "heading"):
        if name in chosen:
            cells = table.rows.column(chosen[name].index).dictionary_encode()
            keys = pd.factorize(keys * len(cells.dictionary) + cells.indices.to_numpy())[0]
    return pd.Series(keys)


def is_numbering(values: Array, conditions: pd.Series) -> bool:
    """Whether a column numbers the rows, through the table or within each condition."""
    if len(values) < 2 or np.isnan(values).any():
        return False
    if 2 * np.count_nonzero(np.abs(np.diff(values)) == 1) >= len(values):
        return True
    repeated = conditions.duplicated().any()
    distinct = len(np.unique(values))
    if not repeated:
        return distinct == len(values) > 2 and np.ptp(values) == distinct - 1
    return not pd.DataFrame({"condition": conditions, "value": values}).duplicated().any()


def is_one_run_a_row(
    table: Table, chosen: Mapping[str, Column], settings: Settings, findings: Findings
) -> bool:
    """Whether the column that might give `runs` is something else, such as the rows' numbers."""
    column, outcome = chosen["runs"], chosen.get("capsizes") or chosen["capsized"]
    runs, capsizes = table.numbers(column.index)[0], table.numbers(outcome.index)[0]
    timed = bool(chosen.keys() & {"capsize_time", "series"})
    if timed and (outcome.field == "capsized" or np.all(runs == 1)):
        return True
    if np.all(runs == 1):
        return False
    conditions = conditions_of(table, chosen)
    numbering, vague = is_numbering(runs, conditions), units.key(column.header) in _VAGUE
    described = np.all(runs == conditions.map(conditions.value_counts()))  # ten rows that say 10

    def doubt(cause: str, remedy: str) -> None:
        cause = f"{shown(column.header)} {cause}"
        findings.warnings += [Problem(table.file, table.header_line, cause, remedy, "", RUN_COUNT)]

    if "runs" in settings.columns or np.any(capsizes > 1) or _is_percentage(outcome, table):
        if numbering and (vague or not np.any(capsizes > 1)):
            doubt(
                "is read as each row's count of runs, but it looks like the rows' numbers.",
                "If it is, rename it `run`. Otherwise the exposure is many times too long.",
            )
        return False
    if (numbering and vague) or described:
        return True
    if timed:
        return False
    flagged = outcome.field == "capsized"
    if numbering or ((vague or flagged) and conditions.duplicated().any()) or (vague and flagged):
        doubt(
            "may be a count of runs or something else. Each row is read as one run.",
            "Give a count table one row for each condition, and the headers `runs` and "
            "`capsizes`. In a table of single runs, rename this column.",
        )
        return True
    return False


def settle_counts(
    values: Values, table: Table, chosen: Mapping[str, Column], marker: Marker
) -> None:
    """Turn percentages into counts, and a total duration into that of each run."""
    everywhere = np.arange(len(marker.lines)) == 0
    for name in chosen.keys() & {"runs", "capsizes", "capsized"}:
        column = chosen[name]
        if name == "capsizes" and _is_percentage(column, table):
            # A rounded share lies near a whole number of runs; any other is rounded up.
            exact = values["runs"] * values[name] / 100
            near = (np.abs(exact - np.round(exact)) < 0.25) & (np.round(exact) > 0)
            values[name] = np.where(near, np.round(exact), np.ceil(exact))
        elif _is_percentage(column, table) or not _PLAIN_COUNT.fullmatch(words(column.unit)):
            what = "1 or 0, for capsized or survived" if name == "capsized" else "a plain count"
            cause = f"{name} is in {shown(column.unit or '%')}, but it must be {what}."
            marker.findings.errors += [Problem(table.file, table.header_line, cause)]
    header = chosen["duration"].header if "duration" in chosen else ""
    if "runs" not in chosen:
        rising = len(values["duration"]) > 2 and bool(np.all(np.diff(values["duration"]) > 0))
        marker.doubt(
            "run-length",
            everywhere & rising & bool(_TOTAL.search(words(header))),
            lambda row: f"{shown(header)} is read as the length of each run, but it only grows.",
            "If it is a running total, give each run its own length.",
        )
        return
    runs, duration = values["runs"], values["duration"]
    each = np.unique(np.round(duration / np.maximum(runs, 1), 3))
    if _TOTAL.search(words(header)) or (len(each) == 1 and len(np.unique(runs)) > 1):
        values["duration"] = duration / np.maximum(runs, 1)
        marker.doubt(
            "run-length",
            (runs > 1) & (np.cumsum(runs > 1) == 1),
            lambda row: (
                f"{shown(header)} looks like the total of a row's runs, and is read so: "
                f"{runs[row]:g} runs of {duration[row] / runs[row]:g} s."
            ),
            "A count table's `duration` is the planned length of each run. Give that.",
        )
    lost = values["capsizes"]
    as_flag = units.split_header(chosen["capsizes"].header, {"capsize", "capsized"})
    marker.doubt(
        RUN_COUNT,
        (lost == 1) & (runs > 1) & bool(as_flag and lost.max() == 1 and lost.sum() >= _FLAG_ROWS),
        lambda row: "no row has more than one capsize. Does 1 mean that at least one run capsized?",
        "Give the number of runs that capsized, under the header `capsizes`.",
    )


def _is_percentage(column: Column, table: Table) -> bool:
    text = f"{column.header} {table.units[column.index]}"
    return "%" in text or re.search(r"\b(pct|per ?cent\w*)\b", words(text)) is not None
