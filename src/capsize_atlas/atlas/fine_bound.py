"""The model's upper bound between the seas of the grid.

The model's log rates are bilinear in 1/Hs² and Tp between seas of its own. An atlas stores the
upper bound on a mesh that has both those and the grid's, and so can give it exactly in any sea.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from capsize_atlas.core.sailing_conditions import ON_GRID
from capsize_atlas.estimators.rare import table
from capsize_atlas.sea.constants import Array

FINE_BOUND = "rate_upper_fine"
FINE_CELL = ("fine_hs", "fine_tp", "speed", "heading")

# For an atlas that does not store it:
WIDEST_PERIOD_STEP = 2.0  # s; across more, a resonance can hide that no allowance covers
PEAK_ALLOWANCE = 5.0  # for a resonance between two periods; docs/guidance.md has its measure
_BESIDE = 1e-4  # of a step: how near a grid line the allowances start


class FineBound(NamedTuple):
    hs: Array
    tp: Array
    upper: Array  # per hour, by (hs, tp, speed, heading)
    stored: bool = True  # or else inferred from the grid


def fine_axes(hs: Array, tp: Array) -> tuple[Array, Array]:
    """The grid's heights and periods, with the model's own that lie among them."""
    return _merged(hs, table.HS), _merged(tp, table.TP)


def inferred(hs: Array, tp: Array, upper: Array) -> FineBound:
    """The bound between seas, inferred from the grid's `upper` alone.

    From one whole metre and second to the next, it sags under the model's by at most `table.SAG`.
    Over any other step of Hs the higher sea's bound holds, as the model's rises. Over any other
    of period the larger end holds with an allowance, unless the step is too long.
    """
    is_whole = not np.any(np.r_[hs, tp] % 1)
    heights, by_height = [hs[0]], [upper[0]]
    for (low, high), (below, above) in zip(pairwise(hs), pairwise(upper), strict=True):
        for height in _inner(low, high):
            share = (height**-2 - low**-2) / (high**-2 - low**-2)
            heights.append(height)
            by_height.append(
                _sagging(below, above, share) if is_whole and high - low == 1 else above
            )
        heights.append(high)
        by_height.append(above)

    columns = np.moveaxis(np.array(by_height), 1, 0)
    periods, by_period = [tp[0]], [columns[0]]
    for (short, long), (one, other) in zip(pairwise(tp), pairwise(columns), strict=True):
        step = long - short
        allowance = PEAK_ALLOWANCE if step <= WIDEST_PERIOD_STEP + ON_GRID else np.nan
        for period in _inner(short, long):
            periods.append(period)
            by_period.append(
                _sagging(one, other, (period - short) / step)
                if is_whole and step == 1
                else allowance * np.maximum(one, other)
            )
        periods.append(long)
        by_period.append(other)
    return FineBound(np.array(heights), np.array(periods), np.stack(by_period, 1), stored=False)


def _merged(grid: Array, own: Array) -> Array:
    return np.union1d(grid, own[(own > grid[0]) & (own < grid[-1])])


def _inner(start: float, end: float) -> tuple[float, float]:
    return start + _BESIDE * (end - start), end - _BESIDE * (end - start)


def _sagging(one: Array, other: Array, share: float) -> Array:
    return np.asarray(np.exp(table.SAG) * one ** (1 - share) * other**share)
