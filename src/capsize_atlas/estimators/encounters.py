"""What was simulated in each condition, and the Target Estimator. Sheinberg et al., eqs. 1 to 5."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.estimators.counting import count
from capsize_atlas.estimators.interface import Case
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.sea.encounter import encounter


def wave_probability(share_capsized: ArrayLike, period: ArrayLike, duration: ArrayLike) -> Array:
    """Chance of a capsize in each wave met, from runs of `duration` seconds. Eq. 1."""
    return np.asarray(1 - (1 - np.asarray(share_capsized, float)) ** np.divide(period, duration))


def exposure_probability(per_wave: ArrayLike, period: ArrayLike, exposure: ArrayLike) -> Array:
    """Chance of a capsize within `exposure` seconds. Eq. 3."""
    return np.asarray(1 - (1 - np.asarray(per_wave, float)) ** np.divide(exposure, period))


def statistics(runs: pd.DataFrame, case: Case) -> xr.Dataset:
    """Counts and encounter statistics, by seaway, speed and heading.

    A condition that was not simulated has no runs, capsizes or hours, and NaN for the rest.
    """
    table = count(runs)
    gamma, cutoff = case.spectrum.enhancement, case.spectrum.cutoff(case.length)
    met = encounter(table.tp, table.speed, table.heading, gamma, cutoff)
    groups = runs.groupby(CONDITION, sort=True)
    table = table.assign(
        encounter_period=met.period,
        keeps_pace=met.keeps_pace.astype(np.int8),
        waves_met=table.hours * HOUR / met.period,  # eq. 13
        significant_roll=groups.significant_roll.mean().to_numpy(),
    )
    shortest, longest = groups.duration.min().to_numpy(), groups.duration.max().to_numpy()
    return _by_seaway(_with_target_estimator(table, np.where(shortest == longest, longest, np.nan)))


def _with_target_estimator(table: pd.DataFrame, duration: Array) -> pd.DataFrame:
    """Eq. 1 needs runs of one `duration`; where that is NaN, the counted rate stands in."""
    period = table.encounter_period.to_numpy()
    per_wave = np.where(
        np.isnan(duration),
        -np.expm1(-table.counted_rate * period / HOUR),
        wave_probability(table.capsizes / table.runs, period, duration),
    )
    per_wave = np.where(table.capsizes == 0, 0.0, per_wave)
    hourly = exposure_probability(per_wave, period, HOUR)
    return table.assign(
        wave_probability=per_wave,
        target_probability=hourly,
        target_deviation=np.sqrt(hourly * (1 - hourly) / table.runs),  # eq. 5
        mean_time_to_capsize=period / HOUR / np.where(per_wave > 0, per_wave, np.nan),  # eq. 4
    )


def _by_seaway(table: pd.DataFrame) -> xr.Dataset:
    seaways, seaway = np.unique(table[["hs", "tp"]].to_numpy(), axis=0, return_inverse=True)
    speeds, speed = np.unique(table.speed.to_numpy(), return_inverse=True)
    headings, heading = np.unique(table.heading.to_numpy(), return_inverse=True)
    dataset = xr.Dataset(
        coords={
            "seaway_hs": ("seaway", seaways[:, 0]),
            "seaway_tp": ("seaway", seaways[:, 1]),
            "speed": speeds,
            "heading": headings,
        }
    )
    for name in table.columns.drop(CONDITION):
        values = table[name].to_numpy()
        absent = 0 if name == "hours" or values.dtype.kind == "i" else np.nan
        grid = np.full((len(seaways), len(speeds), len(headings)), absent, values.dtype)
        grid[seaway, speed, heading] = values
        dataset[name] = (("seaway", "speed", "heading"), grid)
    return dataset
