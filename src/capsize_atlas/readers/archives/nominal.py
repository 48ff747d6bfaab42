"""Achieved speeds, headings and seas, grouped to nominal ones so that their runs can be pooled."""

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

import numpy as np
import pandas as pd

from capsize_atlas.core.problems import Problem
from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.readers import limits
from capsize_atlas.readers.archives.bias_checks import marker_of
from capsize_atlas.readers.archives.clusters import (
    ALONE,
    FEWEST,
    Labels,
    Spread,
    is_design,
    plain_clusters,
)
from capsize_atlas.readers.archives.conditions import DECIMALS, Settings, as_runs
from capsize_atlas.readers.archives.value_checks import Mask, Values
from capsize_atlas.readers.columns import UNITS, dimension_of, fold_heading
from capsize_atlas.readers.findings import Findings, some
from capsize_atlas.sea.constants import Array

_SCATTER = {
    "hs": Spread(0.06, 0.1, relative=True),
    "tp": Spread(0.04, 0.1, relative=True),
    "speed": Spread(0.7, 0.2),
    "heading": Spread(3.5, 1.0),
}
_OTHER_UNIT = {"speed": 1.2, "heading": 6.3}  # at most which they may be Froude numbers or radians
_ROUNDED_UP = 0.005  # the share by which a nominal Hs may exceed the mean achieved
_ROUNDED = 0.15  # of the widest scatter: how far any other may be from it, for a rounder number
_AT_THE_END = 1.8  # mean over deviation, which is 1.3 for a bell that is folded at its middle
_FARTHEST = 4.0  # times the widest scatter, that one run may be moved without a doubt
_BIAS = {"hs": 1 / 3, "tp": 0.75, "speed": 0.75, "heading": 0.75}  # and the mean of many
_MANY = 30  # values of one quantity
_HOW = (
    "List the values that were ordered under `reading`, as in `nominal: {{{name}: [A, B, C]}}`, "
    "and each run is given the nearest."
)


def to_nominal(
    runs: pd.DataFrame, part: Labels, stated: frozenset[str], settings: Settings, findings: Findings
) -> pd.DataFrame:
    """`part` numbers each run's table, and `stated` are the fields whose unit is known."""
    listed = cast(Mapping[str, list[float]], settings.reading.nominal)
    achieved = {name: runs[name].to_numpy() for name in CONDITION}
    labels = {
        name: _labels(name, values, part, name in stated)
        for name, values in achieved.items()
        if name not in listed
    }
    nominal = {}
    for name in listed:
        ordered = np.array(listed[name], float)
        if name == "heading":
            ordered = fold_heading(ordered, settings.zero_heading)
        nominal[name] = _nearest(achieved[name], np.unique(ordered))
    _label_seaways(labels, achieved | nominal, part)
    for name, found in labels.items():
        if found is not None:
            nominal[name] = _centres(name, achieved[name], found, runs.runs.to_numpy())
    moved = {name: each for name, each in nominal.items() if np.any(each != achieved[name])}
    grouped = runs.assign(**moved)
    if moved:
        grouped["achieved"] = runs.groupby(CONDITION).ngroup()
    if "heading" in moved:
        side = np.where(runs.side > 180, 360 - moved["heading"], moved["heading"])
        grouped["side"] = side % 360
    for name in moved:
        findings.warnings += _report(name, achieved[name], grouped, name in listed, settings)
    return grouped


def replicates_of(values: Values, conditions: pd.Series, settings: Settings) -> pd.Series:
    """For one table's own checks: a number for each row, shared by those of a nominal condition."""
    if 2 * conditions.nunique() <= len(conditions) or len(conditions) < FEWEST:
        return conditions
    runs = as_runs(values, settings)[[*CONDITION, "side", "source"]].assign(runs=1)
    given = runs[CONDITION].to_numpy()
    if not np.all((given > [0, 0, -1, -1]) & (given <= 180)):
        return conditions  # and the table is refused
    grouped = to_nominal(runs, np.zeros(len(runs), np.intp), frozenset(), settings, Findings())
    return grouped.groupby(["hs", "tp", "speed", "side"]).ngroup()


def _labels(name: str, values: Array, part: Labels, stated: bool = True) -> Labels | None:
    """A table of ordered values keeps them, though another beside it has achieved ones."""
    size = np.minimum(values, 180 - values) if name == "heading" else values
    if not stated and size.max() <= _OTHER_UNIT.get(name, 0):
        return None  # and the doubt about their unit stands
    scatter = _SCATTER[name]
    labels = plain_clusters(values, scatter)
    if part.min() == part.max() or (labels is None and not _is_dense(values, name)):
        return labels
    ordered = np.zeros(len(values), dtype=bool)
    for rows in pd.Series(part).groupby(part).indices.values():
        distinct, counts = np.unique(values[rows], return_counts=True)
        ordered[rows] = (
            len(distinct) > 1 and counts.min() > 1 and is_design(distinct, counts, scatter)
        )
    if not ordered.any():
        return labels
    labels = np.full(len(values), ALONE)
    if (found := plain_clusters(values[~ordered], scatter)) is None:
        return None
    labels[~ordered] = found
    return labels


def _label_seaways(
    labels: dict[str, Labels | None], values: Mapping[str, Array], part: Labels
) -> None:
    """Heights that overlap over all periods may stand apart at each, and so may periods."""
    for name, other in (("hs", "tp"), ("tp", "hs")):
        if name not in labels or (labels[name] is None and not _is_dense(values[name], name, 5)):
            continue
        across = labels.get(other)
        keys = values[other] if across is None else np.where(across < 0, values[other], -1 - across)
        own = np.full(len(keys), ALONE) if (known := labels[name]) is None else known.copy()
        for rows in pd.Series(keys).groupby(keys).indices.values():
            if len(rows) < FEWEST:
                continue
            found = _labels(name, values[name][rows], part[rows])
            if found is None and np.ptp(values[name][rows]) == 0:
                own[rows] = ALONE
            elif found is not None:
                own[rows] = np.where(found == ALONE, ALONE, found + own.max() + 1)
        labels[name] = own if 2 * np.count_nonzero(own != ALONE) >= len(own) else known


def _is_dense(values: Array, name: str, many: int = _MANY) -> bool:
    distinct, counts = np.unique(values, return_counts=True)
    return len(distinct) >= many and not is_design(distinct, counts, _SCATTER[name])


def _nearest(values: Array, ordered: Array) -> Array:
    if not len(ordered):
        return values
    return np.asarray(ordered[np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)])


def _centres(name: str, values: Array, labels: Labels, weights: Array) -> Array:
    centres = values.copy()
    for label, rows in pd.Series(labels).groupby(labels).indices.items():
        if label != ALONE:
            centres[rows] = _centre(name, values[rows], weights[rows])
    return centres


def _centre(name: str, values: Array, weights: Array) -> float:
    """The roundest number that the mean allows. Hs is hardly rounded up: she met no such sea."""
    mean, deviation = float(np.average(values, weights=weights)), float(values.std())
    scatter = _SCATTER[name]
    if deviation < 1e-9:
        return float(values[0])
    for end in {"speed": [0.0], "heading": [0.0, 180.0]}.get(name, []):
        if abs(mean - end) <= _AT_THE_END * deviation:
            return end
    widest = scatter.widest * (mean if scatter.relative else 1)
    below = min(max(3.5 * deviation / np.sqrt(len(values)), _ROUNDED * deviation), widest / 2)
    above = min(below, _ROUNDED_UP * mean) if name == "hs" else below
    steps = (5, 2.5, 1, 0.5, 0.1) if name == "heading" else (1, 0.5, 0.1, 0.05, 0.01)
    rounded = (float(step * each(mean / step)) for step in steps for each in (np.round, np.floor))
    return round(next((n for n in rounded if -below <= n - mean <= above), mean), DECIMALS)


def _report(
    name: str, achieved: Array, runs: pd.DataFrame, listed: bool, settings: Settings
) -> Iterator[Problem]:
    nominal, unit = runs[name].to_numpy(), UNITS[dimension_of(name)]
    moved, scatter = nominal != achieved, _SCATTER[name]

    def written(values: Array) -> Array:
        return 180 - values if name == "heading" and settings.zero_heading == "head" else values

    def problem(rows: Mask, cause: str, remedy: str, doubt: str = "") -> Problem:
        return Problem(runs.source[rows].min(), None, cause, remedy, doubt=doubt)

    if not listed:
        levels = [f"{value:g}" for value in np.unique(written(nominal[moved]))]
        cause = (
            f"{name} scatters as measured values do, so {moved.sum():,} runs are grouped to "
            f"{some(levels, 15)} {unit}. None is moved by more than "
            f"{np.abs(nominal - achieved).max():.2g} {unit}."
        )
        remedy = (
            f"To choose other values, list them under `reading`, as in `nominal: {{{name}: "
            "[A, B, C]}`. An empty list keeps each run's own."
        )
        yield problem(moved, cause, remedy)
    # Scatter about a value evens out. An offset from it credits her with what she did not meet.
    offset = pd.Series(scatter.scaled(nominal) - scatter.scaled(achieved), runs.index)
    ends = np.isin(nominal, [0, 180])  # where folding puts all of the scatter on one side
    far = (offset if name == "hs" else offset.abs()) > _FARTHEST
    for keys in ([name], CONDITION):
        groups = offset.groupby([runs[key] for key in keys])
        mean, size = groups.transform("mean"), groups.transform("size")
        spread = np.sqrt(np.nan_to_num(groups.var().mean(), nan=1.0))
        chance = 4.5 * min(spread, 1) / np.sqrt(size) + ends * min(_AT_THE_END * spread, 1)
        far |= (mean if name == "hs" else mean.abs()) > _BIAS[name] + chance
    if far.any():
        level = nominal[far][0]
        met = written(achieved[far & (nominal == level)])
        cause = (
            f"{far.sum():,} runs count at a {name} that they did not meet: some with "
            f"{met.mean():.3g} {unit} on average count at {written(level):g} {unit}."
        )
        remedy = f"Under `reading`, list values in `nominal: {{{name}: [...]}}` that were achieved."
        yield problem(far.to_numpy(), cause, remedy, "nominal-condition")


def check_scatter(runs: pd.DataFrame, settings: Settings, findings: Findings) -> None:
    """Values that could not be grouped give every run a condition of its own."""
    speed = runs.speed.to_numpy()
    marker_of(runs, findings).error(
        speed < 0,
        lambda row: f"speed is {speed[row]:g} kn, which is impossible.",
        f"Speeds are in knots ahead. If it was measured at rest: {_how(['speed'])}",
    )
    speeds, headings = runs.speed.nunique(), runs.heading.nunique()
    seaways, file = runs.groupby(["hs", "tp"]).ngroups, runs.source.iloc[0]
    many = {"speed": speeds, "heading": headings, "hs": seaways, "tp": seaways}
    dense = [n for n in CONDITION if many[n] >= _MANY and _is_dense(runs[n].to_numpy(), n)]
    has = f"the loading has {speeds:,} speeds, {headings:,} headings and {seaways:,} seaways."
    unplanned = bool({"speed", "heading"} & set(dense))
    most = limits.SCATTERED_SAILING_CONDITIONS if unplanned else limits.SAILING_CONDITIONS
    if speeds * headings > most or speeds * headings * seaways > limits.CONDITIONS:
        cause = (
            f"{has} The limits are {most:,} pairs of speed and heading"
            f"{' that lie on no regular grid' * unplanned}, and {limits.CONDITIONS:,} "
            "combinations of all three."
        )
        findings.errors.append(Problem(file, None, cause, _how(dense or ["speed"])))
    elif untold := [name for name in dense if name not in settings.reading.nominal]:
        cause = (
            f"{has} The values of {' and '.join(untold)} form no plain groups, so they are kept, "
            "and few runs are pooled."
        )
        remedy = f"{_how(untold)} If each was meant, give an empty list."
        findings.warnings.append(Problem(file, None, cause, remedy))


def _how(names: Sequence[str]) -> str:
    return _HOW.format(name=": [A, B, C], ".join(names))
