"""The wave systems that she meets at many steps, and how she meets them."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.atlas.swell import SMALL_SHARE
from capsize_atlas.guidance.question import LEAST_SWELL
from capsize_atlas.sea.constants import Array


@dataclass(frozen=True)
class Encounters:
    """Arrays are by (system, step). The systems that have a height come first; the rest have 0."""

    hs: Array  # m
    tp: Array  # s
    heading: Array  # hers to each, right round; NaN where she may lie any way to it
    speed: Array  # knots, by step
    stands_in: NDArray[np.bool_]  # by step: these seas only bound the true ones, which are shorter
    tp_margin: float = 0.0  # s either way, within which the worst period of crossing seas is taken

    @classmethod
    def of(cls, hs: Array, tp: Array, waves_from: Array, course: Array, speed: Array) -> Self:
        """As in guidance, systems of one period and direction are one: their variances add."""
        hs = np.where(hs > LEAST_SWELL, hs, 0)
        for one, other in combinations(range(len(hs)), 2):
            same = (tp[one] == tp[other]) & ((waves_from[one] - waves_from[other]) % 360 == 0)
            hs[one, same], hs[other, same] = np.hypot(hs[one], hs[other])[same], 0
        heading = np.where(speed > 0, (180 - waves_from + course) % 360, np.nan)
        order = np.argsort(hs == 0, axis=0, kind="stable")
        tp, heading = (np.where(hs > 0, each, np.nan) for each in (tp, heading))
        hs, tp, heading = (np.take_along_axis(each, order, 0) for each in (hs, tp, heading))
        return cls(hs, tp, heading, speed, np.zeros(speed.shape, bool))

    def __getitem__(self, steps: NDArray[Any]) -> Self:
        hs, tp, heading = (each[:, steps] for each in (self.hs, self.tp, self.heading))
        speed, stands_in = self.speed[steps], self.stands_in[steps]
        return replace(self, hs=hs, tp=tp, heading=heading, speed=speed, stands_in=stands_in)

    def first(self, count: int) -> Self:
        return replace(self, hs=self.hs[:count], tp=self.tp[:count], heading=self.heading[:count])

    @property
    def count(self) -> NDArray[np.intp]:
        return np.asarray((self.hs > 0).sum(axis=0))

    @property
    def total_hs(self) -> Array:
        return np.asarray(np.sqrt((self.hs**2).sum(axis=0)))

    @property
    def is_small(self) -> NDArray[np.bool_]:
        return np.asarray(self.hs**2 < SMALL_SHARE * self.total_hs**2)

    @property
    def lies_any_way(self) -> NDArray[np.bool_]:
        """When she is stopped, and in a calm, which has no direction."""
        return np.asarray((np.isnan(self.heading) & (self.hs > 0)).any(axis=0) | (self.count == 0))
