"""A rough significant roll in any sea, for the table of Leadbetter et al., Fig. 2."""

import numpy as np
import pandas as pd

from capsize_atlas.sea.constants import Array

PERIOD_REACH = 0.5  # s beyond the simulated peak periods


def significant_roll(runs: pd.DataFrame, roll_period: float | None, hs: Array, tp: Array) -> Array:
    """Degrees at (hs, tp), from one sailing condition's runs; NaN beyond the simulated periods.

    Roll is taken to be in proportion to Hs. The proportion is that of the mildest seaway simulated
    at each Tp, and is interpolated between them.
    """
    seaways = _simulated(runs, roll_period).dropna().rename("roll").reset_index()
    mildest = seaways.sort_values(["tp", "hs"]).drop_duplicates("tp")
    if mildest.empty:
        return np.full((len(hs), len(tp)), np.nan)
    within = (tp >= mildest.tp.min() - PERIOD_REACH) & (tp <= mildest.tp.max() + PERIOD_REACH)
    per_metre = np.interp(tp, mildest.tp, mildest.roll / mildest.hs)
    return np.outer(hs, np.where(within, per_metre, np.nan))


def _simulated(runs: pd.DataFrame, roll_period: float | None) -> "pd.Series[float]":
    """Each seaway's median, as recorded or else from the largest roll of so many Rayleigh cycles.

    A run that capsized counts as rolling most, so a seaway in which half did has no value.
    """
    cycles = np.maximum(runs.duration / (roll_period or runs.tp), 1)
    inferred = 2 * runs.max_roll / np.sqrt(2 * np.log(cycles / np.log(2)))
    roll = runs.significant_roll.fillna(inferred).mask(runs.capsizes > 0, np.inf)
    medians = roll.groupby([runs.hs, runs.tp]).median()
    return medians.where(np.isfinite(medians))
