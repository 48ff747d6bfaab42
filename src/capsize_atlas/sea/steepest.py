"""The steepest seas that a limit on Hs must allow for."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from capsize_atlas.sea.constants import GRAVITY, Array
from capsize_atlas.sea.waves import ENVELOPE_SLACK, buckley_height, buckley_period


@dataclass(frozen=True)
class SteepestSeas:
    """Buckley's envelope, widened to hold every sea on record.

    Low seas are often steeper than high ones. So a recorded steepness counts at its own height and
    at every lower one, but not above.
    """

    steepness: Array  # Hs / (g Tp²)
    up_to_hs: Array  # m: the height up to which each counts. The envelope's own is infinite

    @classmethod
    def of(cls, envelope: float, hs: ArrayLike = (), tp: ArrayLike = ()) -> Self:
        """From the envelope's steepness and recorded seas. One with no period tells nothing."""
        hs, tp = np.asarray(hs, float), np.asarray(tp, float)
        described = (hs > 0) & (tp > 0)
        hs, tp = hs[described], tp[described]
        highest_first = np.lexsort([tp, -hs])
        heights = np.append(np.inf, hs[highest_first])
        steepness = np.append(ENVELOPE_SLACK * envelope, (hs / (GRAVITY * tp**2))[highest_first])
        steeper = steepness > np.append(0, np.maximum.accumulate(steepness)[:-1])
        return cls(steepness[steeper], heights[steeper])

    def height(self, tp: ArrayLike) -> Array:
        """The highest Hs that counts at each peak period, m."""
        heights = [
            np.minimum(buckley_height(tp, steepness), top)
            for steepness, top in zip(self.steepness, self.up_to_hs, strict=True)
        ]
        return np.asarray(np.max(heights, axis=0))

    def corners(self, heights: ArrayLike) -> Array:
        """The shortest peak period of each of `heights`, and of each recorded sea that counts."""
        hs = np.append(heights, self.up_to_hs[1:])
        steepness = np.where(hs[:, None] <= self.up_to_hs, self.steepness, 0).max(axis=1)
        return np.array([buckley_period(*sea) for sea in zip(hs, steepness, strict=True)])
