"""One loading in today's sea, judged against one criterion."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.atlas.interpolate import OutsideAtlas, Polar
from capsize_atlas.atlas.swell import WaveSystem, has_period, is_small, total_height
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED, verdict
from capsize_atlas.guidance.loading import BeamWaves, LoadingChoice
from capsize_atlas.risk.orders import HS_MARGIN, MARGIN_SEAS, PERIOD_MARGIN, Prospect
from capsize_atlas.risk.room import HEADING_TOLERANCE, SPEED_TOLERANCE


@dataclass(frozen=True)
class Outlook:
    polar: Polar
    nearby: tuple[Polar, ...]  # the seas within the margin that the atlas has, this one first
    margin_leaves_atlas: bool
    steep_waves: BeamWaves | None
    prospect: Prospect

    @classmethod
    def of(
        cls,
        loading: LoadingChoice,
        systems: Sequence[WaveSystem],
        period_margin: float,  # s of Tp, for the wind sea
        tp_per_tz: float,
        limit: float,
        lasting: float,
    ) -> Self:
        polar = loading.in_seas(systems)
        margin, is_whole = _margin(loading, systems, period_margin)
        waves, offsets = _steep_waves(loading, systems, tp_per_tz, limit)
        prospect = Prospect(
            polar.speeds,
            polar.headings,
            polar.rates.upper,
            limit,
            [each.rates.upper for each in margin],
            loading.rolls(systems, polar),
            waves.per_hour if waves and waves.per_hour > limit else 0.0,
            offsets,
            lasting,
        )
        return cls(polar, (polar, *margin), not is_whole, waves, prospect)

    @property
    def limit(self) -> float:
        """Capsizes per hour."""
        return self.prospect.limit

    @property
    def has_steep_beam(self) -> bool:
        """Whether this sea can hold her critical wave: more often than the limit allows."""
        return self.prospect.beam_waves > 0

    def verdict(self, speed: ArrayLike, heading: ArrayLike) -> NDArray[np.str_]:
        rates = self.polar.at(speed, heading)
        return verdict(rates.lower, rates.upper, self.limit)

    def steep_beam(self, heading: ArrayLike) -> NDArray[np.bool_]:
        return self.prospect.steep_beam(heading)

    def plainly_passes(self, speed: ArrayLike, heading: ArrayLike) -> NDArray[np.bool_]:
        return np.asarray((self.verdict(speed, heading) == PASS) & ~self.steep_beam(heading))

    def in_narrow_gap(self, speed: ArrayLike, heading: ArrayLike) -> NDArray[np.bool_]:
        """Whether a pass extends to neither side by the tolerance, in heading or in speed."""

        def passes(faster: float, turn: float) -> NDArray[np.bool_]:
            held = np.clip(np.add(speed, faster), self.polar.speeds[0], self.polar.speeds[-1])
            return self.plainly_passes(held, np.add(heading, turn))

        wide_enough = (passes(0, -HEADING_TOLERANCE) | passes(0, HEADING_TOLERANCE)) & (
            passes(-SPEED_TOLERANCE, 0) | passes(SPEED_TOLERANCE, 0)
        )
        return np.asarray(self.plainly_passes(speed, heading) & ~wide_enough)

    def verdict_nearby(self, speed: ArrayLike, heading: ArrayLike) -> NDArray[np.str_]:
        """The worst verdict in the seas within the margin that the atlas has."""
        rates = [polar.at(speed, heading) for polar in self.nearby]
        verdicts = np.array([verdict(each.lower, each.upper, self.limit) for each in rates])
        passes = (verdicts == PASS).all(axis=0)
        return np.where((verdicts == FAIL).any(axis=0), FAIL, np.where(passes, PASS, UNDETERMINED))


def _margin(
    loading: LoadingChoice, systems: Sequence[WaveSystem], period_margin: float
) -> tuple[list[Polar], bool]:
    """The other seas within the margin that the atlas has, and whether that is all of them.

    With swells there is one: the total Hs is raised, and each system is at its worst period.
    """
    found: list[Polar] = []
    if len(systems) == 1:
        hs, tp = systems[0][:2]
        for higher, longer in MARGIN_SEAS:
            with suppress(OutsideAtlas):
                found.append(
                    loading.in_seas([WaveSystem(hs + higher, tp + longer * period_margin)])
                )
        return found, len(found) == len(MARGIN_SEAS)
    margins = [period_margin] + [PERIOD_MARGIN] * len(systems[1:])
    has_periods = all(
        is_small(system, systems) or has_period(table, system.tp + side * margin)
        for system, margin in zip(systems, margins, strict=True)
        for table in loading.tables
        for side in (-1, 1)
    )
    for higher in (HS_MARGIN, 0.0):
        scale = 1 + higher / total_height(systems)
        worse = [
            system._replace(hs=system.hs * scale, tp_margin=margin)
            for system, margin in zip(systems, margins, strict=True)
        ]
        with suppress(OutsideAtlas):
            return [loading.in_seas(worse)], has_periods and higher > 0
    return found, False


def _steep_waves(
    loading: LoadingChoice, systems: Sequence[WaveSystem], tp_per_tz: float, limit: float
) -> tuple[BeamWaves | None, list[float]]:
    """Her critical waves, and the offsets of the systems that must be kept off the beam.

    They are counted in each system alone and in the whole sea, and the most are taken.
    """
    alone = [loading.steep_waves(system.hs, system.tp / tp_per_tz) for system in systems]
    hs = total_height(systems)
    tp = hs / math.hypot(*(system.hs / system.tp for system in systems))  # m2 adds, as m0 does
    met = [waves for waves in (*alone, loading.steep_waves(hs, tp / tp_per_tz)) if waves]
    offsets = [
        system.offset
        for system, waves in zip(systems, alone, strict=True)
        if not is_small(system, systems) or (waves and waves.per_hour > limit)
    ]
    return max(met, key=lambda waves: waves.per_hour, default=None), offsets
