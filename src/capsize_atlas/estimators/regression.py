"""Poisson regression on the rate of dangerous waves. Leadbetter et al., eq. 6.

λ = b₁ (Hs/T₁)^b₂ μ_D. It is fitted as ln λ = level + b₂ (x − centre) + ln μ_D, where
x = ln(Hs/T₁) and `centre` is its mean over the capsizes: there the two estimates are independent.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike
from scipy import optimize, special

from capsize_atlas.estimators.counting import TAIL
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.sailing_conditions import (
    MOST_RATE,
    NO_CAPSIZES,
    SAILING_CONDITION,
    SailingConditions,
    prediction,
    sea_and_sailing,
)
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.dangerous_waves import log_dangerous_wave_rate
from capsize_atlas.sea.spectra import from_peak_period

NOT_OVERTAKEN = "The method is for waves that overtake her, so it stops short of beam seas."
ONE_SEAWAY = "There is only one seaway, or one value of Hs/T₁, so the exponent cannot be fitted."
ONE_END = "Only the seaway of highest, or of lowest, Hs/T₁ had capsizes: no finite exponent fits."

_SAME = 1e-6  # in ln(Hs/T₁)
_LARGEST_EXPONENT = 1e4


class Line(NamedTuple):
    centre: float = np.nan
    level: float = np.nan
    exponent: float = np.nan  # b₂
    level_error: float = np.nan
    exponent_error: float = np.nan


def fit(runs: pd.DataFrame, case: Case) -> xr.Dataset:
    sailings = SailingConditions(runs)
    rows, gamma = sailings.conditions, case.spectrum.enhancement
    steepness, capsizes = _steepness(rows.hs, rows.tp, gamma), rows.capsizes.to_numpy(float)
    log_waves = np.log(rows.hours.to_numpy()) + log_dangerous_wave_rate(
        rows.hs, rows.tp, rows.speed, rows.heading, gamma, case.spectrum.cutoff(case.length)
    )
    period = len(sailings.headings) if case.methods.pool_speeds else sailings.size
    group = sailings.number(rows) % period
    fits = [
        fit_line(steepness[own], log_waves[own], capsizes[own])
        for own in (group == sailing % period for sailing in range(sailings.size))
    ]
    failures = np.array([each if isinstance(each, str) else "" for each in fits])
    reasons = sailings.reasons(
        (np.tile(sailings.headings >= 90, len(sailings.speeds)), NOT_OVERTAKEN),
        *[(where & (failures != ""), why) for where, why in sailings.without_capsizes()],
        *[(failures == why, why) for why in (ONE_SEAWAY, ONE_END)],
    )
    lines = np.array([Line() if why else each for each, why in zip(fits, reasons, strict=True)])
    columns = zip(Line._fields, lines.T.reshape(-1, *sailings.shape), strict=True)
    return sailings.dataset(reasons, case).assign(
        {name: (SAILING_CONDITION, each) for name, each in columns}
    )


def fit_line(steepness: Array, log_waves: Array, capsizes: Array) -> Line | str:
    """The most likely line through counts of capsizes among e^`log_waves` dangerous waves.

    Where the counts scatter about it more than Poisson counts would, its errors widen to match.
    Where there is no such line, the reason.
    """
    total = capsizes.sum()
    if total == 0:
        return NO_CAPSIZES
    if np.ptp(steepness) < _SAME:
        return ONE_SEAWAY
    centre = float((capsizes * steepness).sum() / total)
    offset = steepness - centre

    def score(exponent: float) -> float:
        return float((special.softmax(log_waves + exponent * offset) * offset).sum())

    at_an_end = min(-offset.min(), offset.max()) < _SAME / total
    if at_an_end or score(-_LARGEST_EXPONENT) * score(_LARGEST_EXPONENT) >= 0:
        return ONE_END
    exponent = optimize.brentq(score, -_LARGEST_EXPONENT, _LARGEST_EXPONENT)
    log_shape = log_waves + exponent * offset
    level = np.log(total) - special.logsumexp(log_shape)
    expected = np.maximum(np.exp(level + log_shape), 1e-12)
    pearson = ((capsizes - expected) ** 2 / expected).sum() / max(len(capsizes) - 2, 1)
    errors = np.sqrt(max(pearson, 1.0) / np.array([total, (expected * offset**2).sum()]))
    return Line(centre, level, exponent, *errors)


def predict(fitted: xr.Dataset, hs: Array, tp: Array) -> xr.Dataset:
    sea, heights = sea_and_sailing(fitted, tp), np.asarray(hs, float)[:, None, None]
    centre, level, exponent, level_error, exponent_error = (
        fitted[name].to_numpy() for name in Line._fields
    )
    offset = _steepness(heights, sea["tp"], sea["gamma"]) - centre
    log_rate = level + exponent * offset + log_dangerous_wave_rate(heights, **sea)
    margin = special.ndtri(1 - TAIL) * np.hypot(level_error, exponent_error * offset)
    logs = np.stack([log_rate, log_rate - margin, log_rate + margin])
    return prediction(fitted, *np.exp(np.minimum(logs, np.log(MOST_RATE))))


def coefficients(fitted: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    """ln b₁ and b₂ of each sailing condition."""
    return fitted.level - fitted.exponent * fitted.centre, fitted.exponent


def _steepness(hs: ArrayLike, tp: ArrayLike, gamma: float) -> Array:
    return np.asarray(np.log(np.asarray(hs, float) / from_peak_period(tp, "t1", gamma)))
