"""Which of a loading's sea states get a plot of their own. The guidance page draws all the rest."""

import math

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from capsize_atlas.report.polar.seas import PlotSettings, PlottedSea
from capsize_atlas.risk.routing import bears_on_real_seas

MOST_PLOTS = 64
PERIODS_SHOWN = 4  # at each height, where the grid is too large to show whole

_PLOTTED = ["rate", "rate_lower", "rate_upper", "method", "roll_rate_lower", "roll_rate_upper"]


def gallery(
    rates: xr.Dataset, setting: PlotSettings, most: int = MOST_PLOTS
) -> list[list[PlottedSea]]:
    """A row of seas for each height: all, or else the worst period and a spread of others."""
    table = rates[[name for name in _PLOTTED if name in rates]]
    heights, periods = np.arange(rates.sizes["hs"]), np.arange(rates.sizes["tp"])
    whole = heights.size * periods.size <= most
    steep, danger = rates["too_steep"].values.astype(bool), _danger(rates, setting)
    real = bears_on_real_seas(steep)
    rows = heights[:: -math.ceil(heights.size / (most // min(PERIODS_SHOWN, periods.size)))]
    return [
        [
            PlottedSea(
                float(rates.hs[row]),
                float(rates.tp[column]),
                bool(steep[row, column]),
                table.isel(hs=row, tp=column),
                setting,
            )
            for column in (periods if whole else _periods(real[row], danger[row]))
        ]
        for row in (heights if whole else rows[::-1])
    ]


def most_telling(seas: list[PlottedSea]) -> PlottedSea:
    """The sea in which the choice of course matters most: nearest to half of them passing."""

    def balance(sea: PlottedSea) -> tuple[bool, float, float]:
        passing = float(np.mean(sea.values("rate_upper") <= sea.setting.limit.rate))
        return not sea.too_steep, min(passing, 1 - passing), sea.hs

    return max(seas, key=balance)


def _danger(rates: xr.Dataset, setting: PlotSettings) -> NDArray[np.float64]:
    """By (hs, tp): the sailing conditions that do not pass, with the worst rate to settle ties."""
    unsafe = (~(rates["rate_upper"].values <= setting.limit.rate)).sum(axis=(2, 3))
    worst = np.nan_to_num(rates["rate"].values.astype(float)).max(axis=(2, 3))
    return np.asarray(unsafe + worst / (1 + worst))


def _periods(real: NDArray[np.bool_], danger: NDArray[np.float64]) -> list[int]:
    """Closer together among the short periods, where the risk changes fastest."""
    columns = np.flatnonzero(real)
    places = np.geomspace(1, 5, PERIODS_SHOWN) - 1
    chosen = columns[np.unique(np.rint(places / places[-1] * (columns.size - 1)).astype(int))]
    worst = columns[danger[columns].argmax()]
    chosen[np.abs(chosen - worst).argmin()] = worst
    return sorted(chosen.tolist())
