"""A study's test of its own methods: predict the mildest seaways from the others."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from capsize_atlas.estimators.counting import TAIL, count
from capsize_atlas.estimators.interface import Case, Estimator
from capsize_atlas.sea.constants import Array

SEAWAY = ["hs", "tp"]
ENOUGH_CAPSIZES = 20  # to hold out, if a third of the seaways with capsizes have that many
WIDENINGS = np.linspace(1, 3, 41).round(2)  # beyond the last, a bound is withheld


@dataclass(frozen=True)
class Split:
    """The runs that a method may learn from, and the counts that it must predict."""

    training: pd.DataFrame
    held_out: pd.DataFrame  # as `counting.count` gives them


def split(runs: pd.DataFrame) -> Split | str:
    """Hold out the mildest seaways that had capsizes, and any milder; or say why that cannot be.

    Mildness is Hs/Tp. To rank by the counts would hide the very seaways that surprise the model.
    """
    counts = count(runs)
    seaways = counts.groupby(SEAWAY, as_index=False)[["capsizes"]].sum()
    seaways = seaways.iloc[np.argsort((seaways.hs / seaways.tp).round(6).to_numpy(), kind="stable")]
    capsizes = seaways.capsizes.to_numpy()
    capsized = np.flatnonzero(capsizes)
    if len(capsized) < 2:
        had = "Only one seaway had capsizes" if len(capsized) else "No run capsized"
        return f"{had}, and the check needs two seaways with capsizes."
    enough = int(np.searchsorted(capsizes.cumsum(), ENOUGH_CAPSIZES))
    kept = seaways.iloc[min(enough, capsized[max(1, len(capsized) // 3) - 1]) + 1 :]
    training, held_out = runs[among(runs, kept)], counts[~among(counts, kept)]
    held_out = held_out[among(held_out, training, ["speed", "heading"])]
    if not held_out.capsizes.any():
        return (
            "The sailing conditions that capsized in the mildest seaways were tried in no others."
        )
    return Split(training, held_out.reset_index(drop=True))


def among(rows: pd.DataFrame, others: pd.DataFrame, by: list[str] = SEAWAY) -> NDArray[np.bool_]:
    """Which rows match one of the `others` in these columns."""
    known = pd.MultiIndex.from_frame(others[by].drop_duplicates())
    return np.asarray(pd.MultiIndex.from_frame(rows[by]).isin(known))


def predict_held_out(method: Estimator, trial: Split, case: Case) -> pd.DataFrame:
    """The held-out counts, with the method's `rate`, `rate_lower` and `rate_upper`."""
    counts = trial.held_out
    seas, sea = np.unique(counts[SEAWAY].to_numpy(), axis=0, return_inverse=True)
    predicted = method.predict(method.fit(trial.training, case), seas[:, 0], seas[:, 1])
    speed = np.searchsorted(predicted.speed.values, counts.speed)
    heading = np.searchsorted(predicted.heading.values, counts.heading)
    names = ("rate", "rate_lower", "rate_upper")
    return counts.assign(**{name: predicted[name].values[sea, speed, heading] for name in names})


def too_many(counts: pd.DataFrame, upper: Array) -> bool:
    """Whether there were more capsizes than these upper bounds allow."""
    return _surprising(counts, upper, _at_least)


def too_few(counts: pd.DataFrame, lower: Array) -> bool:
    """Whether there were fewer capsizes than these lower bounds allow."""
    return _surprising(counts, lower, lambda seen, mean: 1 - _at_least(seen + 1, mean))


def least_widening(contradicted: Callable[[float], bool]) -> float:
    """The first widening that the counts do not contradict, or NaN."""
    return next((float(factor) for factor in WIDENINGS if not contradicted(factor)), np.nan)


def _at_least(seen: Array, mean: Array) -> Array:
    """The Poisson chance of `seen` or more."""
    return np.where(seen > 0, special.gammainc(np.maximum(seen, 1), mean), 1.0)


def _surprising(
    counts: pd.DataFrame, bound: Array, chance: Callable[[Array, Array], Array]
) -> bool:
    """In all, or in any one condition, allowing for the others that could have shown as much."""
    known = np.isfinite(bound)
    seen = counts.capsizes.to_numpy(float)[known]
    mean = np.maximum(bound * counts.hours.to_numpy(), 1e-300)[known]
    if not known.any():
        return False
    in_all, least = chance(np.array(seen.sum()), np.array(mean.sum())), chance(seen, mean).min()
    if in_all < TAIL or least < TAIL / len(seen):
        return True
    # Counts are whole, so each condition has its own chance of one as unlikely as the `least`.
    edges = np.nan_to_num(special.pdtrik([[least], [1 - least]], mean)).round()
    near = chance(np.maximum(edges + np.arange(-1, 3)[:, None, None], 0), mean)
    each = near.max(axis=(0, 1), initial=0, where=near <= least)
    return bool(1 - np.prod(1 - each) < TAIL)
