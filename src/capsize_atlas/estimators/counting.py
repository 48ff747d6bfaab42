"""Direct counting of capsizes, with exact intervals. Leadbetter et al., part 1."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.sea.constants import HOUR, Array

TAIL = 0.025  # on each side of a 95% interval
_BISECTIONS = 60


def poisson_interval(capsizes: ArrayLike, hours: ArrayLike) -> tuple[Array, Array]:
    """Garwood's exact 95% bounds on a rate per hour. With no exposure they are NaN."""
    count, exposure = np.asarray(capsizes, float), np.asarray(hours, float)
    exposure = np.where(exposure > 0, exposure, np.nan)
    least = np.where(count > 0, special.gammaincinv(np.maximum(count, 1), TAIL), 0.0)
    return least / exposure, special.gammaincinv(count + 1, 1 - TAIL) / exposure


def binomial_interval(capsizes: ArrayLike, runs: ArrayLike) -> tuple[Array, Array]:
    """Clopper and Pearson's exact 95% bounds on the share of runs that capsize."""
    lost = np.asarray(capsizes, float)
    left = np.asarray(runs, float) - lost
    lower = np.where(lost > 0, special.betaincinv(np.maximum(lost, 1), left + 1, TAIL), 0.0)
    upper = np.where(left > 0, special.betaincinv(lost + 1, np.maximum(left, 1), 1 - TAIL), 1.0)
    return lower, upper


def count(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each condition: its runs, capsizes and hours, and the counted rate per hour.

    The rate is capsizes over exposure (Sheinberg et al., eq. 12). A capsize at an unknown time adds
    the time at which it is expected, which makes the rate −ln(1 − r/n)/T for a count table. Where
    every run capsized at an unknown time, there is only a lower bound.
    """
    rows = _split_by_what_is_known(runs)
    groups = rows.groupby(CONDITION, sort=True)
    totals = groups[["runs", "capsizes", "untimed", "known", "unknown"]].sum()
    untimed = rows.assign(condition=groups.ngroup())[rows.untimed > 0]
    untimed = untimed.groupby(["condition", "length"], as_index=False)[["untimed"]].sum()

    capsizes, known = totals.capsizes.to_numpy(float), totals.known.to_numpy()
    hours = _exposure(capsizes, known, totals.unknown.to_numpy(), untimed)
    lower, upper = _bounds(totals, groups.length.min().to_numpy(), groups.length.max().to_numpy())
    return (
        totals[["runs", "capsizes"]]
        .assign(
            hours=hours,
            counted_rate=capsizes / np.where(known > 0, hours, np.nan),
            counted_rate_lower=lower,
            counted_rate_upper=upper,
        )
        .reset_index()
    )


def _split_by_what_is_known(runs: pd.DataFrame) -> pd.DataFrame:
    """Hours known to have been survived, and hours within which a capsize came at some time."""
    length = runs.duration / HOUR
    untimed = runs.capsizes.where(runs.capsize_time.isna(), 0)
    until_capsize = (runs.capsize_time / HOUR).fillna(0) * runs.capsizes
    return runs[[*CONDITION, "runs", "capsizes"]].assign(
        length=length,
        untimed=untimed,
        known=(runs.runs - runs.capsizes) * length + until_capsize,
        unknown=untimed * length,
    )


def _exposure(capsizes: Array, known: Array, unknown: Array, untimed: pd.DataFrame) -> Array:
    """The hours at which capsizes over hours is the most likely rate."""
    condition, length = untimed.condition.to_numpy(), untimed.length.to_numpy()
    weight = untimed.untimed.to_numpy() * length
    least, most = known, known + unknown
    for _ in range(_BISECTIONS if len(untimed) else 0):
        hours = (least + most) / 2
        expected = capsizes[condition] / hours[condition] * length
        implied = known + np.bincount(condition, weight * _share_survived(expected), len(known))
        least, most = (
            np.where(implied > hours, hours, least),
            np.where(implied > hours, most, hours),
        )
    return np.where(known > 0, (least + most) / 2, unknown / 2)


def _share_survived(expected: Array) -> Array:
    """The mean part of a run that passes before a capsize, given that there is one."""
    return np.asarray(1 / expected + np.exp(-expected) / np.expm1(-expected))


def _bounds(totals: pd.DataFrame, shortest: Array, longest: Array) -> tuple[Array, Array]:
    """Poisson bounds for timed capsizes, and binomial ones for a count of equal runs.

    For any other mixture, each bound puts the unknown times at their least favourable.
    """
    lower, _ = poisson_interval(totals.capsizes, totals.known + totals.unknown)
    _, upper = poisson_interval(totals.capsizes, totals.known)
    least, most = binomial_interval(totals.capsizes, totals.runs)
    binomial = (totals.untimed > 0).to_numpy() & (shortest == longest)
    return (
        np.where(binomial, -np.log1p(-least) / longest, lower),
        np.where(binomial & (most < 1), -np.log1p(-np.where(most < 1, most, 0)) / longest, upper),
    )
