"""Weather routing limits: the highest seas in which a loading passes."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from capsize_atlas.core.verdicts import PASS, probability, rate_limit
from capsize_atlas.estimators import best, regression
from capsize_atlas.estimators.sailing_conditions import has_value
from capsize_atlas.estimators.significant_roll import significant_roll
from capsize_atlas.risk.beam_seas import BeamHazard, on_the_beam, steep_beam
from capsize_atlas.risk.criteria import EVERY_COURSE, SOME_COURSE
from capsize_atlas.risk.sea_verdicts import SeaVerdicts, attainable_speeds
from capsize_atlas.sea.constants import Array
from capsize_atlas.study import Loading, Study
from capsize_atlas.study.guidance import Handling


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
    passes &= ~steep_beam(BeamHazard.of(study, loading), hs[:, None], tp, sailing["heading"])
    return RoutingValues(chances, by_regression, roll, np.logical_and.accumulate(passes, axis=0))


def passing_share(rates: xr.Dataset, limit: float) -> Array:
    """By (hs, tp): the share of sailing conditions whose upper bound is within `limit` per hour."""
    return np.asarray((rates["rate_upper"].values.astype(float) <= limit).mean(axis=(2, 3)))


def clear_of_steep_beam(
    rates: xr.Dataset, criterion: dict[str, Any], handling: Handling, hazard: BeamHazard | None
) -> dict[str, NDArray[np.bool_]]:
    """For each scope, by (hs, tp): where a pass needs no beam sea with her critical wave in it."""
    hs, tp = rates.hs.values, rates.tp.values
    if hazard is None:
        return dict.fromkeys((EVERY_COURSE, SOME_COURSE), np.ones((hs.size, tp.size), bool))
    clear = ~hazard.exceeds(criterion["name"], hs[:, None], tp)
    limit = rate_limit(criterion["probability"], criterion["hours"])
    passing = (rates["rate_upper"].values <= limit) & ~on_the_beam(rates.heading.values)
    passing &= handling.can_make(hs, rates.speed.values)[:, None, :, None]
    return {EVERY_COURSE: clear, SOME_COURSE: clear | passing.any(axis=(2, 3))}


def limits_by_period(
    rates: xr.Dataset, routing: list[dict[str, Any]], clear: dict[str, NDArray[np.bool_]]
) -> dict[str, list[float | None]]:
    """The runs' `routing` limits for each scope, lowered to the seas that are `clear`."""
    heights, limits = rates.hs.values[:, None], {}
    for scope, allowed in clear.items():
        by_runs = np.array([at[scope.replace("-", "_")] for at in routing], float)
        within = np.logical_and.accumulate(allowed & (heights <= by_runs), axis=0)
        limits[scope] = [float(heights[n - 1, 0]) if n else None for n in within.sum(axis=0)]
    return limits


def limit_at_any_period(
    rates: xr.Dataset, rows: pd.DataFrame, off_grid: dict[str, Any], clear: NDArray[np.bool_]
) -> tuple[float | None, list[float] | None]:
    """The highest Hs up to which the rows pass and are `clear`, but for seas far too steep.

    Where the model's own limit `off_grid` is lower, that holds, and comes with its sea (hs, tp).
    """
    steep = rates["too_steep"].values.astype(bool)
    passing = (rows["verdict"].to_numpy() == PASS).reshape(steep.shape) & clear
    heights = int(
        np.logical_and.accumulate((passing | ~bears_on_real_seas(steep)).all(axis=1)).sum()
    )
    if not heights:
        return None, None
    if (limit := float(rates.hs[heights - 1])) <= (off_grid["hs"] or 0):
        return limit, None
    return off_grid["hs"], off_grid["set_by"]


def up_to_each_height(
    rates: xr.Dataset, limit: float, handling: Handling, hazard: BeamHazard | None
) -> Iterator[tuple[float, SeaVerdicts]]:
    """For each Hs of the grid, the worst of every period at that height and below it."""
    real = bears_on_real_seas(rates["too_steep"].values.astype(bool))

    def worst(values: Array) -> Array:
        counted = real.reshape(real.shape + (1,) * (values.ndim - 2))
        return np.asarray(np.maximum.accumulate(np.where(counted, values, 0).max(axis=1)), float)

    hs, tp, speeds, headings = (
        rates[name].values.astype(float) for name in ("hs", "tp", "speed", "heading")
    )
    upper = worst(rates["rate_upper"].values)
    rolls = worst(rates["roll_rate_upper"].values) if "roll_rate_upper" in rates else None
    waves = worst(hazard.per_hour(hs[:, None], tp)) if hazard else np.zeros(hs.size)
    for row, height in enumerate(hs.tolist()):
        can_make = attainable_speeds(handling, hs[row - 1] if row else height, height)
        rolling = None if rolls is None else rolls[row]
        yield (
            height,
            SeaVerdicts(speeds, headings, upper[row], limit, can_make, waves[row], rolling),
        )


def ordered_limit(
    seas: Sequence[tuple[float, SeaVerdicts]], every_course: float | None, at_most: float | None
) -> float | None:
    """The highest Hs of `up_to_each_height` up to which every row has an order with room to err.

    None is needed up to `every_course`. An order serves for all lower seas with the same speeds.
    """
    limit = every_course
    rows = [(hs, sea) for hs, sea in seas if (every_course or 0) < hs <= (at_most or 0)]
    for _, band in groupby(rows, lambda row: row[1].can_make):
        falling = list(band)[::-1]
        limit = next((hs for hs, sea in falling if sea.has_room()), limit)
        if limit != falling[0][0]:
            break
    return limit


def bears_on_real_seas(too_steep: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """By (hs, tp): seas not too steep, and those with one between them and the next period."""
    real = np.ones_like(too_steep)
    real[:, :-1] = ~too_steep[:, 1:]
    return real
