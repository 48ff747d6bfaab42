"""One sailing condition's log rates at fixed seas, from which any other sea is interpolated.

Interpolation is linear in 1/Hs² and in Tp, as in the atlas.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.estimators.rare.sailing_conditions import LogRates, SailingFit, Widening
from capsize_atlas.sea.constants import Array

HS = np.r_[0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5:3:0.25, 3:8:0.5, 8:31].astype(float)
TP = np.r_[1:10:0.25, 10:20:0.5, 20:31, 35, 40].astype(float)
LEAST_RATE = 1e-30  # per hour; never 0
PLENTY = 10  # capsizes, with which a count is good to about a factor of two
REACH = 0.12  # in ln Hs and ln Tp: how far a count corrects the model around it
SAG = np.log(1.08)  # by which whole metres and seconds may interpolate under the upper bound


def tabulate(sailing: SailingFit, counts: pd.DataFrame, widening: Widening) -> LogRates:
    """As (hs, tp), rising with Hs and respecting this sailing condition's `counts`."""
    model = sailing.log_rates(HS[:, None], TP[None, :], widening)
    rate, lower, upper = (_rising(np.maximum(part, np.log(LEAST_RATE))) for part in model)
    plenty, seen = counts[counts.capsizes >= PLENTY], counts[counts.capsizes > 0]

    lowered = _shortfall(rate, counts, counts.counted_rate_upper, -1)
    rate = _rising_below(rate - lowered)
    raised = _shortfall(rate, plenty, plenty.counted_rate_lower, 1)  # last, so that it prevails
    rate = _rising(rate + raised)
    lower = _rising_below(np.minimum(lower - lowered, rate))
    upper = upper + np.maximum(raised - lowered, 0)
    upper = upper + _shortfall(upper, seen, seen.counted_rate_lower, 1)
    upper = _without_sag(_rising(np.maximum(upper, rate)))
    return LogRates(*(np.maximum(part, np.log(LEAST_RATE)) for part in (rate, lower, upper)))


def interpolate(
    table: NDArray[np.floating], hs: Array, tp: Array, knots: tuple[Array, Array] = (HS, TP)
) -> Array:
    """A table whose first axes are (hs, tp), at the seas (hs[i], tp[i]). Its edges hold beyond."""
    row, up = _bracket(-(knots[0] ** -2), -(np.maximum(hs, knots[0][0]) ** -2.0))
    column, on = _bracket(knots[1], tp)
    up, on = (share.reshape(share.shape + (1,) * (table.ndim - 2)) for share in (up, on))
    shorter = (1 - up) * table[row, column] + up * table[row + 1, column]
    longer = (1 - up) * table[row, column + 1] + up * table[row + 1, column + 1]
    return np.asarray((1 - on) * shorter + on * longer)


def _bracket(knots: Array, values: Array) -> tuple[NDArray[np.intp], Array]:
    before = np.clip(np.searchsorted(knots, values, side="right") - 1, 0, len(knots) - 2)
    return before, np.clip((values - knots[before]) / np.diff(knots)[before], 0, 1)


def _rising(table: Array) -> Array:
    return np.maximum.accumulate(table, axis=0)


def _rising_below(table: Array) -> Array:
    return np.minimum.accumulate(table[::-1], axis=0)[::-1]


def _shortfall(table: Array, counts: pd.DataFrame, bound: pd.Series, sign: int) -> Array:
    """What to add (`sign` 1) or take away (-1) for the table to reach `bound` in each seaway."""
    hs, tp = counts.hs.to_numpy(), counts.tp.to_numpy()
    gaps = sign * (np.log(bound.to_numpy()) - interpolate(table, hs, tp))
    total = np.zeros_like(table)
    for index in np.flatnonzero((gaps > 0) & (hs <= HS[-1]) & (tp <= TP[-1])):
        sea = hs[[index]].clip(HS[0]), tp[[index]].clip(TP[0])
        distance = np.hypot(np.log(HS / sea[0])[:, None], np.log(TP / sea[1]))
        bump = np.exp(-((distance / REACH) ** 2) / 2)
        total = np.maximum(total, gaps[index] * bump / interpolate(bump, *sea))
    return total


def _without_sag(upper: Array) -> Array:
    """Raise an upper bound until an atlas of whole metres and seconds can be interpolated safely.

    A resonance can peak between two whole seconds. The corners of such a cell are raised.
    """
    rows, columns = np.flatnonzero(HS % 1 == 0), np.flatnonzero((TP % 1 == 0) & (TP <= 30))
    within = slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)
    hs, tp = np.meshgrid(HS[within[0]], TP[within[1]], indexing="ij")
    knots, corners = (HS[rows], TP[columns]), upper[np.ix_(rows, columns)]

    sag = np.maximum(upper[within] - interpolate(corners, hs, tp, knots) - SAG, 0)
    for axis, marks in enumerate((rows, columns)):
        starts = marks - marks[0]
        sides = np.maximum(np.r_[0, starts[:-1] + 1], 0), np.r_[starts[1:], starts[-1] + 1]
        around = [sag.take(range(*ends), axis).max(axis) for ends in zip(*sides, strict=True)]
        sag = np.stack(around, axis)
    raised = upper.copy()
    raised[within] = np.maximum(upper[within], interpolate(_rising(corners + sag), hs, tp, knots))
    return _rising(raised)
