"""What may be asked of a simulator for one loading: sailing conditions, seas and length of run."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.waves import buckley_height

SailingCondition = tuple[float, float]  # knots, and degrees with 0 for following seas
Axis = tuple[float, ...]  # rising

HEIGHT_STEP = 0.25  # m; heights closer than this would be read back as measurements of one
HALF_METRES_ABOVE = 4.0  # m
HEIGHT_SHARES = 0.82 ** np.arange(14)  # of the highest sea at a period, down to a thirteenth
SAME_SPEED, SAME_HEADING = 0.5, 5.0  # kn and degrees, within which an old line serves for a new


@dataclass(frozen=True)
class Scope:
    speeds: Axis  # kn
    headings: Axis  # degrees, with 0 for following seas
    max_hs: float  # m
    duration: float  # s, of a run
    steepest: float  # the limit of Hs / (g Tp²)

    @property
    def sailing_conditions(self) -> list[SailingCondition]:
        return list(product(self.speeds, self.headings))

    def height(self, tp: ArrayLike, share: ArrayLike = 1.0) -> Array:
        """A round Hs, at about this `share` of the highest that may be tried at the period `tp`."""
        wanted = np.minimum(buckley_height(tp, self.steepest), self.max_hs) * np.asarray(share)
        step = HEIGHT_STEP * np.where(np.less(share, 1) & (wanted > HALF_METRES_ABOVE), 2, 1)
        rounded = np.floor(np.minimum(wanted, self.max_hs - HEIGHT_STEP) / step) * step
        least = min(HEIGHT_STEP, self.max_hs)
        return np.where(wanted >= self.max_hs, self.max_hs, np.maximum(rounded, least))

    def heights(self, tp: ArrayLike) -> Array:
        """All that may be tried at `tp`, falling along a last axis."""
        return self.height(tp, HEIGHT_SHARES)

    def joined(self, speeds: Axis, headings: Axis) -> "Scope":
        """With the speeds and headings that have runs already."""
        return replace(
            self,
            speeds=_joined(speeds, self.speeds, SAME_SPEED),
            headings=_joined(headings, self.headings, SAME_HEADING),
        )


def _joined(tried: Axis, wanted: Axis, same: float) -> Axis:
    others = np.array([each for each in tried if each not in wanted])
    new = [each for each in wanted if not (np.abs(others - each) < same).any()]
    return tuple(sorted({*tried, *new}))
