"""Weather routing limits: the highest seas in which a loading passes."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from capsize_atlas.core.verdicts import PASS, probability, rate_limit
from capsize_atlas.estimators import best, regression
from capsize_atlas.estimators.courses import has_value
from capsize_atlas.estimators.significant_roll import significant_roll
from capsize_atlas.sea.constants import Array
from capsize_atlas.study import Loading, Study


class RoutingValues(NamedTuple):
    """One sailing condition by (hs, tp), as in Leadbetter et al., Fig. 2."""

    chances: Array  # of capsize in an hour
    by_regression: bool  # or else, where that has no value, by the best estimate
    roll: Array  # significant, in degrees; NaN beyond the capsize angle
    within: NDArray[np.bool_]  # where a sea passes, as do all lower ones of its period


def routing_values(
    study: Study,
    loading: Loading,
    runs: pd.DataFrame,
    regressed: xr.Dataset,
    model: xr.Dataset,
    sailing: dict[str, float],
    hs: Array,
    tp: Array,
) -> RoutingValues:
    """The routing limit is advice, so it rests on the best estimate's upper bound."""
    heights, periods = (axis.ravel() for axis in np.meshgrid(hs, tp, indexing="ij"))
    estimate = best.predict(model, heights, periods).sel(sailing)
    by_regression = bool(has_value(regressed.sel(sailing)))
    shown = estimate
    if by_regression:
        shown = regression.predict(regressed, heights, periods).sel(sailing)
    chances = probability(shown.rate, 1).reshape(len(hs), len(tp))
    roll = significant_roll(runs, loading.roll_period, hs, tp)
    roll = np.where(roll < (loading.capsize_angle or np.inf), roll, np.nan)
    upper, advice = estimate.rate_upper.to_numpy().reshape(chances.shape), study.risk.advice
    passes = upper <= rate_limit(advice.probability, advice.hours)
    return RoutingValues(chances, by_regression, roll, np.logical_and.accumulate(passes, axis=0))


def passing_share(rates: xr.Dataset, limit: float) -> Array:
    """By (hs, tp): the share of sailing conditions whose upper bound is within `limit` per hour."""
    return np.asarray((rates["rate_upper"].values.astype(float) <= limit).mean(axis=(2, 3)))


def limit_at_any_period(
    rates: xr.Dataset, rows: pd.DataFrame, off_grid: dict[str, Any]
) -> tuple[float | None, list[float] | None]:
    """The highest Hs up to which the rows pass, but for seas far too steep to be met.

    Where the model's own limit `off_grid` is lower, that holds, and comes with its sea (hs, tp).
    """
    steep = rates["too_steep"].values.astype(bool)
    passing = (rows["verdict"].to_numpy() == PASS).reshape(steep.shape)
    heights = int(
        np.logical_and.accumulate((passing | ~bears_on_real_seas(steep)).all(axis=1)).sum()
    )
    if not heights:
        return None, None
    if (limit := float(rates.hs[heights - 1])) <= (off_grid["hs"] or 0):
        return limit, None
    return off_grid["hs"], off_grid["set_by"]


def bears_on_real_seas(too_steep: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """By (hs, tp): seas not too steep, and those with one between them and the next period."""
    real = np.ones_like(too_steep)
    real[:, :-1] = ~too_steep[:, 1:]
    return real
