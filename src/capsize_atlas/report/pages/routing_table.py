"""One sailing condition's probabilities by Hs and Tp, as in Leadbetter et al., Fig. 2."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from markupsafe import Markup

from capsize_atlas.core import numbers
from capsize_atlas.report.markup import Cell, html, table
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.risk.routing import routing_values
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
    """The probability in an hour and the significant roll, from one sailing condition's `runs`."""
    hs = np.array(folder.study.grid.hs or np.arange(1.0, max(runs.hs.max(), 1) + 1e-9))
    tp = np.array(folder.study.grid.tp)[:: -(-len(folder.study.grid.tp) // MOST_PERIODS)]
    chances, by_regression, roll, within = routing_values(
        folder.study, folder.loading, runs, fits["regression"], model, sailing, hs, tp
    )
    steep = too_steep(hs[:, None], tp, folder.study.spectrum.steepest)
    first_beyond = ~within & np.vstack([np.ones_like(within[:1]), within[:-1]])
    rows: list[list[object]] = [
        [numbers.number(height, unit="m"), *map(_cell, *columns)]
        for height, *columns in zip(hs, chances, roll, steep, first_beyond, strict=True)
    ]
    limits = [_limit(hs, column) for column in within.T]
    head = ["Hs \\ Tp", *(numbers.number(period, unit="s") for period in tp)]
    drawn = table(head, [*rows, ["Limit", *limits]])
    return RoutingTable(drawn, by_regression, bool(np.isfinite(roll).any()))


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
