"""The rate in several wave systems at once.

Let Hᵢ(λ) be the Hs at which system i alone, at its own period and heading, gives the rate λ. The
rate in all of them together is the λ at which Σ (Hsᵢ / Hᵢ(λ))² = 1. That is exact where the
variances of one response add, and otherwise an approximation: docs/guidance.md has its test.
ln λ is taken as linear in 1/Hs² between the tabulated heights, and beyond them.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.sea.constants import Array

LEAST, MOST = 1e-300, 1e300  # per hour: they stand for 0 and infinity, which have no logarithm
FURTHEST = 1.5  # times the highest tabulated Hs, beyond which no Hᵢ is carried
SECANT = 1.25  # the slope at either end is taken over at least this ratio of heights
CAUTION = 2.0  # beyond the table, an upper bound rises this much faster, and falls this much slower


class Curve(NamedTuple):
    """How one system's rate grows with its height, in each of many sailing conditions."""

    hs: float | Array  # m: the height that it has, in all of them or in each
    first: float | Array  # 1/Hs² at which it begins: its own, where that is under the table
    inverse: Array  # 1/Hs² of the heights, falling. `first` stands for an infinite one
    log_rate: Array  # by (height, ...), never falling

    @classmethod
    def of(
        cls, hs: float | Array, heights: Array, rate: Array, caution: float, holds_below: ArrayLike
    ) -> Self:
        """`rate` is by (height, ...). With `holds_below`, it falls no further under the table."""
        x, logs = heights**-2.0, np.log(np.clip(rate, LEAST, MOST))
        if heights.size == 1:
            return cls(hs, x[0], x, logs)
        low = min(int(np.searchsorted(heights, SECANT * heights[0])), heights.size - 1)
        high = max(int(np.searchsorted(heights, heights[-1] / SECANT, "right")) - 1, 0)
        first, last = np.maximum(x[0], np.maximum(hs, 1e-6) ** -2.0), x[-1] / FURTHEST**2
        fall = (logs[low] - logs[0]) * (first - x[0]) / (x[0] - x[low]) / caution
        rise = (logs[-1] - logs[high]) * (x[-1] - last) / (x[high] - x[-1]) * caution
        ends = logs[:1] - fall * np.logical_not(holds_below), logs[-1:] + rise
        whole = np.ascontiguousarray(np.concatenate([ends[0], logs, ends[1]]))
        return cls(hs, first, np.r_[np.inf, x, last], whole)

    def share(self, log_rate: Array) -> Array:
        """(Hs / H(λ))², for a rate no lower than the curve's first."""
        reached = (self.log_rate <= log_rate).view(np.uint8).sum(axis=0, dtype=np.uint16)
        below = np.maximum(reached, 1, dtype=np.intp) - 1
        above = np.minimum(below + 1, self.inverse.size - 1)
        cells = np.arange(below.size).reshape(below.shape)
        start, end = (self.log_rate.take(at * below.size + cells) for at in (below, above))
        along = (log_rate - start) / np.where(end > start, end - start, np.inf)
        inverse = np.minimum(self.inverse.take(below), self.first)
        return np.asarray(self.hs**2 * (inverse + along * (self.inverse.take(above) - inverse)))


def combined(curves: Sequence[Curve]) -> Array:
    """The rate per hour in all the systems together. It is NaN where any of theirs is.

    Their total height must be within the table. The sum of the shares is straight between the
    curves' knots, so the two knots round the root are found by halving, and the root exactly.
    """

    def excess(log_rate: Array) -> Array:
        return np.asarray(sum(curve.share(log_rate) for curve in curves) - 1)

    def knot(index: NDArray[np.intp]) -> Array:
        return np.asarray(np.take_along_axis(knots, index[..., None], -1)[..., 0].clip(low, high))

    low = np.max([curve.log_rate[0] for curve in curves], axis=0).clip(np.log(LEAST))
    high = np.max([curve.log_rate[-1] for curve in curves], axis=0).clip(max=np.log(MOST))
    knots = np.concatenate([np.moveaxis(curve.log_rate, 0, -1) for curve in curves], axis=-1)
    knots = np.sort(np.ascontiguousarray(knots))
    below, above = np.zeros(low.shape, np.intp), np.full(low.shape, knots.shape[-1] - 1)
    for _ in range(knots.shape[-1].bit_length()):
        middle = (below + above) // 2
        too_low = excess(knot(middle)) > 0
        below, above = np.where(too_low, middle, below), np.where(too_low, above, middle)
    start, end = knot(below), knot(above)
    left = excess(start)
    fall = 2 * (left - excess((start + end) / 2))
    along = np.where(left > 0, left / np.maximum(np.maximum(fall, left), LEAST), 0)
    rate = np.exp(start + along * (end - start))
    return np.where(np.isnan(knots[..., -1]), np.nan, np.where(rate < 10 * LEAST, 0, rate))
