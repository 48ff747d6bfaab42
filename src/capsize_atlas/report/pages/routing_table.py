"""One sailing condition's probabilities by Hs and Tp, as in Leadbetter et al., Fig. 2."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from markupsafe import Markup

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import probability, rate_limit
from capsize_atlas.estimators import best, regression
from capsize_atlas.estimators.courses import has_value
from capsize_atlas.estimators.significant_roll import significant_roll
from capsize_atlas.report.markup import Cell, html, table
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.waves import too_steep

NEGLIGIBLE = 1e-8  # per hour
MOST_PERIODS = 10


class RoutingTable(NamedTuple):
    table: Markup
    by_regression: bool  # or else, where that has no value, by the best estimate
    has_roll: bool


def routing_table(
    folder: PageFolder,
    runs: pd.DataFrame,
    fits: dict[str, xr.Dataset],
    model: xr.Dataset,
    sailing: dict[str, float],
) -> RoutingTable:
    """The probability in an hour and the significant roll, from one sailing condition's `runs`.

    The routing limit is advice, so it rests on the best estimate's upper bound.
    """
    hs = np.array(folder.study.grid.hs or np.arange(1.0, max(runs.hs.max(), 1) + 1e-9))
    tp = np.array(folder.study.grid.tp)[:: -(-len(folder.study.grid.tp) // MOST_PERIODS)]
    heights, periods = (axis.ravel() for axis in np.meshgrid(hs, tp, indexing="ij"))
    estimate = best.predict(model, heights, periods).sel(sailing)
    by_regression = bool(has_value(fits["regression"].sel(sailing)))
    shown = estimate
    if by_regression:
        shown = regression.predict(fits["regression"], heights, periods).sel(sailing)
    chances = probability(shown.rate, 1).reshape(len(hs), len(tp))
    roll = significant_roll(runs, folder.loading.roll_period, hs, tp)
    roll = np.where(roll < (folder.loading.capsize_angle or np.inf), roll, np.nan)
    steep = too_steep(hs[:, None], tp, folder.study.spectrum.steepest)
    within = _within_limit(folder, estimate.rate_upper.to_numpy().reshape(chances.shape))
    first_beyond = ~within & np.vstack([np.ones_like(within[:1]), within[:-1]])
    rows: list[list[object]] = [
        [numbers.number(height, unit="m"), *map(_cell, *columns)]
        for height, *columns in zip(hs, chances, roll, steep, first_beyond, strict=True)
    ]
    limits = [_limit(hs, column) for column in within.T]
    head = ["Hs \\ Tp", *(numbers.number(period, unit="s") for period in tp)]
    drawn = table(head, [*rows, ["Limit", *limits]])
    return RoutingTable(drawn, by_regression, bool(np.isfinite(roll).any()))


def _within_limit(folder: PageFolder, upper: Array) -> np.typing.NDArray[np.bool_]:
    """Where a sea passes, as do all lower ones of its period."""
    advice = folder.study.risk.advice
    passes = upper <= rate_limit(advice.probability, advice.hours)
    return np.asarray(np.logical_and.accumulate(passes, axis=0))


def _limit(hs: Array, within: np.typing.NDArray[np.bool_]) -> str:
    if not within.any():
        return "none"
    return "≥" * bool(within.all()) + numbers.number(hs[within].max(), unit="m")


def _cell(chance: float, roll: float, steep: bool, first_beyond: bool) -> Cell:
    text = "negligible" if chance < NEGLIGIBLE else numbers.scientific(float(chance))
    rolling = html('<small class="bounds">R {}°</small>', round(roll)) if np.isfinite(roll) else ""
    looks = {
        "unknown": np.isnan(chance),
        "muted": chance < NEGLIGIBLE,
        "steep": steep,
        "limit": first_beyond,
    }
    return Cell(html("{}{}", text, rolling), " ".join(look for look, on in looks.items() if on))
