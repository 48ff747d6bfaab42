"""What may be asked of a simulator for one loading: sailing conditions, seas and length of run."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.waves import buckley_height

SailingCondition = tuple[float, float]  # knots, and degrees with 0 for following seas
HEIGHT_STEP = 0.25  # m; heights closer than this would be read back as measurements of one


@dataclass(frozen=True)
class Scope:
    speeds: tuple[float, ...]  # kn, rising
    headings: tuple[float, ...]  # degrees, rising, with 0 for following seas
    max_hs: float  # m
    duration: float  # s, of a run
    steepest: float  # the limit of Hs / (g Tp²)

    @property
    def sailing_conditions(self) -> list[SailingCondition]:
        return list(product(self.speeds, self.headings))

    def height(self, tp: ArrayLike, share: ArrayLike = 1.0) -> Array:
        """A round Hs, at about this `share` of the highest that may be tried at the period `tp`."""
        wanted = np.minimum(buckley_height(tp, self.steepest), self.max_hs) * np.asarray(share)
        step = np.where(np.less(share, 1) & (wanted > 4), 2 * HEIGHT_STEP, HEIGHT_STEP)
        rounded = np.floor(np.minimum(wanted, self.max_hs - HEIGHT_STEP) / step) * step
        return np.where(wanted >= self.max_hs, self.max_hs, rounded)
