"""Runs that are listed twice, with no seed to show it. They narrow the bounds on no evidence."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.archives.value_checks import Marker, Mask, Values
from capsize_atlas.readers.columns import Column
from capsize_atlas.readers.statements import words
from capsize_atlas.readers.tables import Table
from capsize_atlas.sea.constants import Array

REPEATED = "repeated-runs"  # the name of a doubt

_CONDITION = ["hs", "tp", "speed", "side"]
_NUMBERING = re.compile(r"(run|case|sim\w*|test|job|reali[sz]ation)?( ?(id|no|nr|number|name))?|n")
_SCATTER = 0.1  # of a largest roll: less than its scatter between seeds, so chance is overrated
_MIXER = 1_000_003  # makes one hash of those of two rows
_MARGIN = 3  # decades by which a repeat must be less likely than chance
_TELLING = 5  # different measurements, which two tables would not share by chance
_SHARED = 0.9  # of the smaller table's rows; rounded rolls make some alike by chance


def doubt_repeated_rows(
    values: Values, table: Table, read: Mapping[str, Column], conditions: pd.Series, marker: Marker
) -> None:
    if read.keys() & {"seed", "series"} or not conditions.duplicated().any():
        return  # a repeated seed or history is an error of its own
    measured = ["duration", "runs", "capsizes", "capsize_time", "max_roll", "significant_roll"]
    frame = pd.DataFrame({name: values[name] for name in measured if name in values})
    key = pd.util.hash_pandas_object(frame.assign(condition=conditions), index=False)
    used = {column.index for column in read.values()}
    names = {
        index: pd.Series(table.rows.column(index))
        for index, header in enumerate(table.headers)
        if index not in used and ("runs" in read or _NUMBERING.fullmatch(words(header)))
    }
    numbers = [each for each in names.values() if each.groupby(conditions).nunique().max() > 1]
    copies = (pd.concat([key, *numbers], axis=1) if numbers else key).duplicated().to_numpy()

    def cause(row: int) -> str:
        return f"the row repeats line {table.lines[np.argmax(key == key[row])]}"

    remedy = "Remove the repeats. If they are other runs, give each its `seed`."
    if numbers:  # the run's own number repeats too
        marker.exclude(REPEATED, copies, cause, remedy)
    marker.doubt(
        REPEATED,
        (copies & (values["runs"] > 1)) | _beyond_chance(values, key, conditions),
        lambda row: f"{cause(row)}, so runs may be counted twice.",
        remedy,
    )


def _beyond_chance(values: Values, key: pd.Series, conditions: pd.Series) -> Mask:
    """Rows that repeat others' measurements, too many or in too long a stretch to be chance."""
    repeats = key.duplicated().to_numpy()
    if not repeats.any():
        return repeats
    roll, time = values["max_roll"], values["capsize_time"]
    # How many values each could as well have had. Right ahead or astern, all may be alike.
    rolls = np.where(values["heading"] % 180 > 0, _SCATTER * roll / _resolution(roll), 1)
    times = _SCATTER * values["duration"] / _resolution(time)
    choices = np.fmax(1, np.where(time > 0, times, np.where(values["capsizes"] > 0, 1, rolls)))

    rows, condition = key.to_numpy(), conditions.to_numpy()
    follows = pd.Index(np.roll(rows, 1) * np.uint64(_MIXER) + rows).duplicated()
    in_stretch = follows | np.append(follows[1:], False)
    decades = np.where(in_stretch & np.append(True, rows[1:] != rows[:-1]), np.log10(choices), 0)
    stretch = (in_stretch & ~follows).cumsum()
    chances = np.log10(len(rows) * np.bincount(condition).max())
    found = in_stretch & (np.bincount(stretch, decades)[stretch] > chances + _MARGIN)

    telling = choices >= 10
    earlier = conditions[telling].groupby(condition[telling]).cumcount().to_numpy()
    expected = np.minimum(1, earlier / choices[telling]).sum()
    twice, distinct = len(pd.unique(rows[repeats & telling])), len(pd.unique(rows[telling]))
    all_twice = twice == distinct and (twice > 1 or np.any(time > 0))
    many = twice >= 3 and twice > 2 * expected + 3 * np.sqrt(expected)
    return np.asarray(found | (repeats & telling & bool(all_twice or many)))


def _resolution(values: Array) -> float:
    """The coarsest power of ten that the values are written to."""
    known = pd.unique(values[np.isfinite(values)])
    steps = (10.0**-digits for digits in range(6))
    return next((s for s in steps if np.allclose(known / s, np.round(known / s), 0, 1e-3)), 1e-6)


def doubt_equal_tables(tables: Mapping[str, pd.DataFrame]) -> Iterator[Problem]:
    """A table saved in two ways, or again once it had grown, or summed up into counts."""
    tables = {file: runs for file, runs in tables.items() if len(runs)}
    if len(tables) < 2:
        return
    found = dict(_same_totals(tables)) | dict(_shared_measurements(tables))
    for file, cause in found.items():
        remedy = "If one repeats the other, remove it. If not, give each run its `seed`."
        cause += ", so runs may be counted twice."
        yield Problem(file, None, cause, remedy, doubt=REPEATED)


def _shared_measurements(tables: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, str]]:
    first_in: dict[int, str] = {}
    sizes: dict[str, int] = {}
    for file, runs in tables.items():
        measured = runs[runs.max_roll.notna() | runs.capsize_time.notna()]
        if measured.max_roll.nunique() + measured.capsize_time.nunique() < _TELLING:
            continue
        values = measured[["hs", "tp", "speed", "heading", "capsize_time", "max_roll"]].round(2)
        rows = np.unique(pd.util.hash_pandas_object(values, index=False)).tolist()
        sizes[file] = len(rows)
        for twin, shared in Counter(first_in.setdefault(row, file) for row in rows).items():
            if twin != file and shared >= _SHARED * min(sizes[file], sizes[twin]):
                yield file, f"{shared:,} of its rows are in {twin} too"


def _same_totals(tables: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, str]]:
    """Tables with the same runs and capsizes in every condition, and nothing to tell them apart."""
    alike: dict[int, list[str]] = {}
    for file, runs in tables.items():
        totals = runs.groupby([runs[name].round(1) for name in _CONDITION])[["runs", "capsizes"]]
        digest = int(pd.util.hash_pandas_object(totals.sum()).sum())
        alike.setdefault(digest, []).append(file)
    for files in alike.values():
        # Neighbours in order of their mean roll, since a study may have thousands of such batches.
        files.sort(key=lambda file: np.nan_to_num(tables[file].max_roll.mean()))
        for twin, file in itertools.pairwise(files):
            if not _differ(tables[twin], tables[file]):
                yield file, f"it has the same runs and capsizes as {twin} in every condition"


def _differ(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    if (first.seed != "").all() and (second.seed != "").all():
        return True
    for name in ("duration", "capsize_time", "max_roll"):
        ours, theirs = (np.sort(each[name].dropna().to_numpy()) for each in (first, second))
        if len(ours) == len(theirs) > 0:
            rounding = 0.51 * max(_resolution(ours), _resolution(theirs), 0.01)
            if np.abs(ours - theirs).max() > rounding:
                return True
    return False
