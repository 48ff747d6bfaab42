"""Seas as a wind sea and swells: made up to their total height, and blended with each other."""

from itertools import permutations
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.sea.constants import Array

MOST_SYSTEMS = 4
ALIKE_DEGREES, ALIKE_PERIODS = 60.0, 1.5  # the half-axes of the ellipse within which two are one
RIPPLE = 0.1  # m: a lower system may lack its period or direction
ROUNDING = 0.01  # m, of a forecast's heights
NEARLY_ALL = 0.75  # of the total variance

_UNLIKE_COST = 100.0  # to misplace 1% of the variance is as bad as to miss a perfect match
_PAIRINGS = np.array(list(permutations(range(MOST_SYSTEMS))))
_PAIRED = np.eye(MOST_SYSTEMS)[_PAIRINGS].reshape(len(_PAIRINGS), -1).T


class SeaSystems(NamedTuple):
    """Each is by (sea, system). A system that is absent has 0 for all four."""

    hs2: Array  # Hs², m²: variances add
    tp: Array  # s
    waves_from: Array  # °true
    wind: Array  # the part of `hs2` that is wind sea

    def take(self, seas: NDArray[np.intp] | NDArray[np.bool_]) -> Self:
        return type(self)(*(each[seas] for each in self))

    def reordered(self, order: NDArray[np.intp]) -> Self:
        flat = order + np.arange(len(order))[:, None] * self.hs2.shape[1]
        return type(self)(*(each.ravel()[flat] for each in self))

    def wind_sea_first(self) -> Self:
        """Then the swells, from the highest down."""
        is_wind = (self.wind > 0) & (self.wind == self.wind.max(axis=1, keepdims=True))
        return self.reordered(np.lexsort((-self.hs2, ~is_wind), axis=1))


def made_up(hs: Array, tp: Array, waves_from: Array) -> tuple[SeaSystems, NDArray[np.bool_]]:
    """The systems that hold all of each sea's variance, and whether the sea could be told.

    The arguments are by (sea, part), with NaN for no value. The parts are the total sea, the wind
    sea and three swells. A small shortfall of the systems raises them all, and a larger one is a
    further system with the total sea's period and direction.
    """
    hs2, stated = np.nan_to_num(hs) ** 2, np.isfinite(tp + waves_from)
    whole = (stated | (hs2 < RIPPLE**2))[:, 1:].all(axis=1)
    total, parts = hs2[:, 0], np.where(stated, hs2, 0)[:, 1:]
    held = parts.sum(axis=1)
    far_short = (held == 0) | (held < np.minimum(NEARLY_ALL * total, total - RIPPLE**2))
    whole &= ~far_short | (stated[:, 0] & (total > 0))
    apart = far_short & (parts == 0).any(axis=1)
    raised = ~apart & (np.sqrt(total) - np.sqrt(held) > ROUNDING)
    parts[raised] *= (total[raised] / held[raised])[:, None]
    wind = parts * (np.arange(MOST_SYSTEMS) == 0)
    periods, directions = tp[:, 1:].copy(), waves_from[:, 1:].copy()
    free = np.flatnonzero(apart), parts[apart].argmin(axis=1)
    parts[free] = (total - held)[apart]
    periods[free], directions[free] = tp[apart, 0], waves_from[apart, 0]
    kept = (parts > 0) & whole[:, None]
    systems = (np.where(kept, each, 0.0) for each in (parts, periods, directions % 360, wind))
    return SeaSystems(*systems), whole


def blended(first: SeaSystems, second: SeaSystems, share: Array) -> SeaSystems:
    """The sea that is `share` of the way from the first to the second. Its variance is linear.

    Systems are paired by direction and period, and not by their place in a list. A pair becomes
    one system, weighted by variance. A system without its like fades out or in, and keeps its
    period and direction. Only where that would make five are the smallest added to another.
    """
    second = second.reordered(_pairing(first, second))
    before, after = first.hs2 * (1 - share[:, None]), second.hs2 * share[:, None]
    hs2 = before + after
    weight = np.divide(after, hs2, out=np.zeros_like(hs2), where=hs2 > 0)
    alike = _distance(first.tp, first.waves_from, second.tp, second.waves_from) < 1
    weight = np.where(alike, weight, weight > 0.5)
    turn = (second.waves_from - first.waves_from + 180) % 360 - 180
    return SeaSystems(
        hs2,
        (first.tp + weight * (second.tp - first.tp)) * (hs2 > 0),
        (first.waves_from + weight * turn) % 360 * (hs2 > 0),
        first.wind * (1 - share[:, None]) + second.wind * share[:, None],
    )


def _pairing(first: SeaSystems, second: SeaSystems) -> NDArray[np.intp]:
    """The system of the second sea that goes with each of the first's: the best of all 24 ways."""
    own, other = [each[:, :, None] for each in first], [each[:, None, :] for each in second]
    distance = _distance(own[1], own[2], other[1], other[2])
    lesser = np.minimum(own[0], other[0])
    total = np.maximum(first.hs2.sum(axis=1), second.hs2.sum(axis=1))[:, None, None]
    misplaced = np.divide(lesser, total, out=np.zeros_like(lesser), where=lesser > 0)
    cost = np.where(distance < 1, (distance - 1) * (lesser > 0), _UNLIKE_COST * misplaced)
    best = (cost.reshape(-1, MOST_SYSTEMS**2) @ _PAIRED).argmin(axis=1)
    return np.asarray(_PAIRINGS[best])


def _distance(tp: Array, waves_from: Array, other_tp: Array, other_from: Array) -> Array:
    """Squared, and under 1 for systems that are alike."""
    apart = 180 - np.abs(np.abs(waves_from - other_from) - 180)
    longer = np.log(np.maximum(tp, 1e-9)) - np.log(np.maximum(other_tp, 1e-9))
    return np.asarray((apart / ALIKE_DEGREES) ** 2 + (longer / np.log(ALIKE_PERIODS)) ** 2)
