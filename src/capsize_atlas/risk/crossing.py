"""The rate in several wave systems at once.

Let Hᵢ(λ) be the Hs at which system i alone, at its own period and heading, gives the rate λ. The
rate in all of them together is the λ at which Σ (Hsᵢ / Hᵢ(λ))² = 1. That is exact where the
variances of one response add, and otherwise an approximation: docs/guidance.md has its test.
ln λ is taken as linear in 1/Hs² between the tabulated heights, and beyond them.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from capsize_atlas.sea.constants import Array

LEAST, MOST = 1e-300, 1e300  # per hour: they stand for 0 and infinity, which have no logarithm
FURTHEST = 1.5  # times the highest tabulated Hs, beyond which no Hᵢ is carried
SECANT = 1.25  # the slope at either end is taken over at least this ratio of heights
CAUTION = 2.0  # beyond the table, an upper bound rises this much faster, and falls this much slower

_HALVINGS = 54  # of the range of ln λ, which leave it good to 1e-13


class Curve(NamedTuple):
    """How one system's rate grows with its height, in each of many sailing conditions."""

    hs: float  # m: the height that it has
    inverse: Array  # 1/Hs² of the heights tabulated, falling
    log_rate: Array  # by (height, ...), never falling

    @classmethod
    def of(cls, hs: float, heights: Array, rate: Array, caution: float, holds_below: bool) -> Self:
        """`rate` is by (height, ...). With `holds_below`, it falls no further under the table."""
        x, logs = heights**-2.0, np.log(np.clip(rate, LEAST, MOST))
        if heights.size == 1:
            return cls(hs, x, logs)
        low = min(int(np.searchsorted(heights, SECANT * heights[0])), heights.size - 1)
        high = max(int(np.searchsorted(heights, heights[-1] / SECANT, "right")) - 1, 0)
        first, last = max(x[0], max(hs, 1e-6) ** -2.0), x[-1] / FURTHEST**2
        fall = (logs[low] - logs[0]) * (first - x[0]) / (x[0] - x[low]) / caution
        rise = (logs[-1] - logs[high]) * (x[-1] - last) / (x[high] - x[-1]) * caution
        ends = logs[:1] - fall * (not holds_below), logs[-1:] + rise
        return cls(hs, np.r_[first, x, last], np.concatenate([ends[0], logs, ends[1]]))

    def share(self, log_rate: Array) -> Array:
        """(Hs / H(λ))², for a rate no lower than the curve's first."""
        below = np.maximum((self.log_rate <= log_rate).sum(axis=0) - 1, 0)
        above = np.minimum(below + 1, self.inverse.size - 1)
        start, end = (np.take_along_axis(self.log_rate, at[None], 0)[0] for at in (below, above))
        along = (log_rate - start) / np.where(end > start, end - start, np.inf)
        step = self.inverse[above] - self.inverse[below]
        return np.asarray(self.hs**2 * (self.inverse[below] + along * step))


def combined(curves: Sequence[Curve]) -> Array:
    """The rate per hour in all the systems together. It is NaN where any of theirs is.

    Their total height must be within the table.
    """
    unknown = np.any([np.isnan(curve.log_rate).any(axis=0) for curve in curves], axis=0)
    low = np.max([curve.log_rate[0] for curve in curves], axis=0).clip(np.log(LEAST))
    high = np.max([curve.log_rate[-1] for curve in curves], axis=0).clip(max=np.log(MOST))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        too_low = sum(curve.share(middle) for curve in curves) > 1
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    rate = np.exp(high)
    return np.where(unknown, np.nan, np.where(rate < 10 * LEAST, 0, rate))
