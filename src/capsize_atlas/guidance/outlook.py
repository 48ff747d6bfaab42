"""One loading in today's sea, judged against one criterion."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.atlas.interpolate import OutsideAtlas, Polar
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED, verdict
from capsize_atlas.guidance.loading import BeamWaves, LoadingChoice
from capsize_atlas.risk.beam_seas import on_the_beam
from capsize_atlas.sea.constants import Array

# Seas are judged by eye, so a verdict is also tried in the seas that this one might really be.
HS_MARGIN = 1.0  # m, upward
PERIOD_MARGIN = 1.0  # s either way, in the kind of period that was given
# A pass is too narrow to hold unless it extends this far to one side, in heading and in speed.
HEADING_TOLERANCE = 10.0  # degrees
SPEED_TOLERANCE = 2.0  # knots

_OFFSETS = list(product((0.0, HS_MARGIN), (0.0, -PERIOD_MARGIN, PERIOD_MARGIN)))


@dataclass(frozen=True)
class Outlook:
    polar: Polar
    nearby: tuple[Polar, ...]  # the seas within the margin that the atlas has, this one first
    limit: float  # capsizes per hour
    steep_waves: BeamWaves | None

    @classmethod
    def of(
        cls,
        loading: LoadingChoice,
        hs: float,
        period: float,
        tp_per_period: float,
        limit: float,
        tz: float,
    ) -> Self:
        nearby = [loading.in_sea(hs, period * tp_per_period)]
        for higher, longer in _OFFSETS[1:]:
            with suppress(OutsideAtlas):
                nearby.append(loading.in_sea(hs + higher, (period + longer) * tp_per_period))
        return cls(nearby[0], tuple(nearby), limit, loading.steep_waves(hs, tz))

    @property
    def margin_leaves_atlas(self) -> bool:
        return len(self.nearby) < len(_OFFSETS)

    def verdict(self, speed: ArrayLike, heading: ArrayLike) -> NDArray[np.str_]:
        rates = self.polar.at(speed, heading)
        return verdict(rates.lower, rates.upper, self.limit)

    @property
    def has_steep_beam(self) -> bool:
        """Whether this sea can hold her critical wave: more often than the limit allows."""
        return self.steep_waves is not None and self.steep_waves.per_hour > self.limit

    def steep_beam(self, heading: ArrayLike) -> NDArray[np.bool_]:
        return on_the_beam(heading) & self.has_steep_beam

    def danger(self, rate: Array, heading: ArrayLike) -> Array:
        """`rate`, with each critical wave on a steep beam counted as a capsize."""
        waves = self.steep_waves.per_hour if self.steep_waves else 0.0
        return np.asarray(rate + waves * self.steep_beam(heading))

    def plainly_passes(self, speed: ArrayLike, heading: ArrayLike) -> NDArray[np.bool_]:
        return np.asarray((self.verdict(speed, heading) == PASS) & ~self.steep_beam(heading))

    def in_narrow_gap(self, speed: ArrayLike, heading: ArrayLike) -> NDArray[np.bool_]:
        def passes(faster: float, turn: float) -> NDArray[np.bool_]:
            held = np.clip(np.add(speed, faster), self.polar.speeds[0], self.polar.speeds[-1])
            return self.plainly_passes(held, np.add(heading, turn))

        wide_enough = (passes(0, -HEADING_TOLERANCE) | passes(0, HEADING_TOLERANCE)) & (
            passes(-SPEED_TOLERANCE, 0) | passes(SPEED_TOLERANCE, 0)
        )
        return np.asarray(self.plainly_passes(speed, heading) & ~wide_enough)

    def margin_verdict(self, speed: ArrayLike, heading: ArrayLike) -> NDArray[np.str_]:
        """The worst verdict within the margin. A sea that the atlas lacks is undetermined."""
        rates = [polar.at(speed, heading) for polar in self.nearby]
        verdicts = np.array([verdict(each.lower, each.upper, self.limit) for each in rates])
        passes = (verdicts == PASS).all(axis=0) & (not self.margin_leaves_atlas)
        return np.where((verdicts == FAIL).any(axis=0), FAIL, np.where(passes, PASS, UNDETERMINED))
