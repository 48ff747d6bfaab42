"""The worst stretch of a passage that is as long as a criterion's duration."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.risk.orders import rank
from capsize_atlas.sea.constants import Array

_CERTAIN = 1e6  # per hour: no more is needed, and infinity cannot be subtracted


@dataclass(frozen=True)
class Windows:
    """Every stretch that begins or ends with a step. The worst of all stretches is among them.

    A shorter passage is one stretch. It is held to the criterion's rate, as if it went on as it is.
    """

    edges: Array  # of the steps, in hours since the departure
    starts: Array
    hours: float

    @classmethod
    def of(cls, edges: Array, duration: float) -> "Windows":
        hours = min(duration, float(edges[-1]))
        return cls(edges, np.unique(np.r_[edges, edges - hours].clip(0, edges[-1] - hours)), hours)

    def means(self, rate: ArrayLike) -> Array:
        """The mean rate in each stretch. A step with no rate counts as 0."""
        known = np.nan_to_num(np.asarray(rate, float)).clip(max=_CERTAIN)
        hazard = np.r_[0, np.cumsum(known * np.diff(self.edges))]
        before, by_end = (np.interp(self.starts + h, self.edges, hazard) for h in (0, self.hours))
        return np.asarray((by_end - before) / self.hours)

    def worst(self, rate: ArrayLike) -> int:
        """The first, of those that tie."""
        return int(rank(self.means(rate)).argmax())

    def shares(self, window: int) -> Array:
        """Of a stretch, that each step takes."""
        start = self.starts[window]
        shares = np.diff(self.edges.clip(start, start + self.hours)) / self.hours
        return np.where(shares > 1e-9, shares, 0)

    def near(self, marked: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The steps that share a stretch with a marked one."""
        count = np.r_[0, np.cumsum(marked)]
        first = np.searchsorted(self.edges[1:], self.edges[:-1] - self.hours)
        last = np.searchsorted(self.edges[:-1], self.edges[1:] + self.hours, "right")
        return np.asarray(count[last] > count[first])
