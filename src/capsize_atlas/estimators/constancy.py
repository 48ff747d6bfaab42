"""Whether capsizes come at a constant rate, as every method assumes. Sheinberg et al., Fig. 1.

Add up the time afloat over all of a condition's runs. At a constant rate, the share of that total
which had passed at each capsize is uniform between 0 and 1, whatever the rate and however long the
runs. So conditions can be tested one by one and all together, by Kolmogorov and Smirnov's test.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.sea.constants import Array

LEAST_RUNS = 10  # with fewer, a capsize so shortens the total that the shares are not uniform
LEAST_CAPSIZES = 5
SIGNIFICANCE = 0.01  # for the loading: half for the pooled test, half among its conditions
LEAST_DISTANCE = 0.1  # a large archive shows smaller departures, which hardly move a rate


class Departure(NamedTuple):
    """How far some capsizes are from a constant rate."""

    capsizes: int
    distance: float  # the largest gap between the observed and the expected share of them
    p_value: float
    early: bool  # whether that gap is of capsizes coming too soon

    def exceeds(self, significance: float) -> bool:
        return self.p_value < significance and self.distance >= LEAST_DISTANCE


class Constancy(NamedTuple):
    pooled: Departure | None  # None where too few capsizes have times
    conditions: dict[tuple[float, ...], Departure]  # by hs, tp, speed and heading

    @property
    def fails_pooled(self) -> bool:
        return self.pooled is not None and self.pooled.exceeds(SIGNIFICANCE / 2)

    @property
    def failing(self) -> dict[tuple[float, ...], Departure]:
        """The conditions whose rate is not constant, the clearest first."""
        level = SIGNIFICANCE / 2 / max(len(self.conditions), 1)
        ranked = sorted(self.conditions.items(), key=lambda item: item[1].p_value)
        return {condition: each for condition, each in ranked if each.exceeds(level)}


def check(runs: pd.DataFrame) -> Constancy:
    shares = {
        condition: _shares_of_exposure(*_ends(rows))
        for condition, rows in timed_conditions(runs).items()
        if rows.runs.sum() >= LEAST_RUNS
    }
    pooled = np.concatenate([np.empty(0), *shares.values()])
    return Constancy(
        _departure(pooled) if len(pooled) >= LEAST_CAPSIZES else None,
        {key: _departure(each) for key, each in shares.items() if len(each) >= LEAST_CAPSIZES},
    )


def timed_conditions(runs: pd.DataFrame) -> dict[tuple[float, ...], pd.DataFrame]:
    """The runs of each condition that has capsizes, and the time of them all."""
    flags = runs[CONDITION].assign(
        timed=runs.capsize_time.notna(), untimed=(runs.capsizes > 0) & runs.capsize_time.isna()
    )
    held = flags.groupby(CONDITION)[["timed", "untimed"]].transform("any")
    groups = runs[held.timed & ~held.untimed].groupby(CONDITION, sort=True)
    return {tuple(np.array(key, float).tolist()): rows for key, rows in groups}


def cumulative_capsizes(rows: pd.DataFrame) -> tuple[Array, Array]:
    """Each capsize's time, s, and the share of runs lost by then (Kaplan and Meier's estimate)."""
    times, ends, weights = _ends(rows)
    afloat = _tail_sums(weights)[np.searchsorted(ends, times)]
    tied_before = np.arange(len(times)) - np.searchsorted(times, times)
    return times, 1 - np.cumprod(1 - 1 / (afloat - tied_before))


def _ends(rows: pd.DataFrame) -> tuple[Array, Array, Array]:
    """The times of the capsizes; and of every row's end, with its number of runs. All in order."""
    times, durations = rows.capsize_time.to_numpy(), rows.duration.to_numpy()
    ends = np.where(np.isnan(times), durations, times)
    order = np.argsort(ends, kind="stable")
    return np.sort(times[~np.isnan(times)]), ends[order], rows.runs.to_numpy(float)[order]


def _shares_of_exposure(times: Array, ends: Array, weights: Array) -> Array:
    total = (ends * weights).sum()
    if total == 0:
        return np.zeros_like(times)
    ended = np.searchsorted(ends, times)
    passed = np.append(0, np.cumsum(ends * weights))[ended] + times * _tail_sums(weights)[ended]
    shares = np.asarray(passed / total)
    # When the last run afloat capsizes, all the exposure has passed, whatever the rate.
    return shares[:-1] if times[-1] == ends[-1] else shares


def _tail_sums(weights: Array) -> Array:
    return np.cumsum(weights[::-1])[::-1]


def _departure(shares: Array) -> Departure:
    size = len(shares)
    excess = np.arange(1, size + 1) / size - np.sort(shares)
    early, late = float(excess.max()), float(1 / size - excess.min())
    distance = min(max(early, late), 1.0)
    p_value = min(1.0, 2 * float(special.smirnov(size, distance)))
    return Departure(size, distance, p_value, early > late)
