"""Which of a loading's sea states get a plot of their own. The guidance page draws all the rest."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from capsize_atlas.report.polar.seas import PlotSettings, PlottedSea

MOST_PLOTS = 12  # three pages of the booklet

_PLOTTED = ["rate", "rate_lower", "rate_upper", "method", "roll_rate_lower", "roll_rate_upper"]

Seaways = Mapping[str, Sequence[float]]  # the hs, tp and share of risk of a climate's seas


def gallery(
    rates: xr.Dataset,
    setting: PlotSettings,
    climates: Sequence[Seaways] = (),
    most: int = MOST_PLOTS,
) -> list[PlottedSea]:
    """The seas that matter, by rising height.

    They are the worst period at each height where not all courses pass, and then the seas that
    carry most of the risk in the `climates`. A sea so steep that it is rare is no height's worst.
    """
    steep = rates["too_steep"].values.astype(bool)
    danger, risk = _danger(rates, setting), _risk(rates, climates)
    usual = np.where(steep & ~steep.all(axis=1, keepdims=True), -1, danger)
    rows = np.flatnonzero(usual.max(axis=1) >= 1).tolist() or [len(danger) - 1]
    if len(rows) > most:
        spread = [rows[place] for place in np.linspace(0, len(rows) - 1, most).round().astype(int)]
        if risk.any():
            riskiest = int(risk.sum(axis=1).argmax())
            spread[np.abs(np.subtract(spread, riskiest)).argmin()] = riskiest
        rows = spread
    worst = [(row, int(usual[row].argmax())) for row in rows]
    others = sorted(np.ndindex(risk.shape), key=lambda cell: (-risk[cell], -danger[cell]))
    others = [cell for cell in others if not steep[cell] and (risk[cell] or danger[cell] >= 1)]
    table = rates[[name for name in _PLOTTED if name in rates]]
    return [
        PlottedSea(
            float(rates.hs[row]),
            float(rates.tp[column]),
            bool(steep[row, column]),
            table.isel(hs=row, tp=column),
            setting,
        )
        for row, column in sorted(list(dict.fromkeys([*worst, *others]))[:most])
    ]


def most_telling(seas: list[PlottedSea]) -> PlottedSea:
    """The sea in which the choice of course matters most: nearest to half of them passing."""

    def balance(sea: PlottedSea) -> tuple[bool, float, float]:
        passing = float(np.mean(sea.values("rate_upper") <= sea.setting.limit.rate))
        return not sea.too_steep, min(passing, 1 - passing), sea.hs

    return max(seas, key=balance)


def _danger(rates: xr.Dataset, setting: PlotSettings) -> NDArray[np.float64]:
    """By (hs, tp): the sailing conditions that do not pass, with the worst rate to settle ties.

    Speeds that she cannot make are left out. A steep beam counts as one.
    """
    hs, tp = rates.hs.values, rates.tp.values
    able = setting.handling.can_make(hs, rates.speed.values)[:, None, :, None]
    unsafe = (able & ~(rates["rate_upper"].values <= setting.limit.rate)).sum(axis=(2, 3))
    if setting.critical_waves:
        unsafe += setting.critical_waves(hs[:, None], tp) > setting.limit.rate
    worst = np.where(able, np.nan_to_num(rates["rate"].values.astype(float)), 0).max(axis=(2, 3))
    return np.asarray(unsafe + worst / (1 + worst))


def _risk(rates: xr.Dataset, climates: Sequence[Seaways]) -> NDArray[np.float64]:
    """By (hs, tp): the climates' shares of risk, each at the nearest sea of the grid."""
    risk = np.zeros((rates.sizes["hs"], rates.sizes["tp"]))
    for seas in climates:
        rows, columns = (
            np.abs(np.subtract.outer(np.array(seas[axis], float), rates[axis].values)).argmin(
                axis=1
            )
            for axis in ("hs", "tp")
        )
        np.add.at(risk, (rows, columns), seas["risk"])
    return risk
