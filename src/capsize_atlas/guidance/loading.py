"""The loading that she is in: one of the atlas's, or a GM between two."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from capsize_atlas.atlas.interpolate import LoadingTable, OutsideAtlas, Polar, between_loadings
from capsize_atlas.atlas.swell import WaveSystem, in_crossing_seas, rolls_in_crossing_seas
from capsize_atlas.core.numbers import number
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.core.sailing_conditions import bracket, interpolate_upper
from capsize_atlas.sea.constants import Array


class BeamWaves(NamedTuple):
    """Her critical waves in one sea, as she would meet them beam on."""

    critical_height: float  # m
    per_hour: float


@dataclass(frozen=True)
class LoadingChoice:
    tables: tuple[LoadingTable, ...]  # one, or two in order of GM
    share: float = 0.0  # of the way from the first to the second

    @classmethod
    def by_gm(cls, tables: Sequence[LoadingTable], gm: float) -> Self:
        known = np.unique([table.gm for table in tables if not np.isnan(table.gm)])
        if not known.size:
            raise InputError(Problem("", None, "No loading of this atlas has a GM.", _BY_NAME))
        place = bracket(known, gm)
        if np.isnan(place.share):
            span = " to ".join(dict.fromkeys(number(end, unit="m") for end in known[[0, -1]]))
            raise OutsideAtlas(f"GM {number(gm, unit='m')} is beside the atlas, which has {span}.")
        chosen = []
        for end in dict.fromkeys(known[[place.below, place.above]]):
            first, *twins = (table for table in tables if table.gm == end)
            if twins:
                cause = f"More than one loading has a GM of {number(end, unit='m')}."
                raise InputError(Problem("", None, cause, _BY_NAME))
            chosen.append(first)
        return cls(tuple(chosen), float(place.share))

    def in_seas(self, systems: Sequence[WaveSystem]) -> Polar:
        one, *other = (
            in_crossing_seas(table, systems) if systems[1:] else table.in_sea(*systems[0][:2])
            for table in self.tables
        )
        polar = between_loadings(one, other[0], self.share) if other else one
        if np.isnan(polar.rates[:3]).all():
            raise OutsideAtlas("The runs behind the atlas say nothing about this sea.")
        return polar

    def rolls(self, systems: Sequence[WaveSystem], polar: Polar) -> Array | None:
        """The upper bound on her rolling, on the axes of `polar`: the larger of two loadings'."""
        found = []
        for table in self.tables:
            if table.rolls is None:
                return None
            headings, rolls = (
                rolls_in_crossing_seas(table, systems)
                if systems[1:]
                else (table.headings, table.rolls_in_sea(*systems[0][:2]))
            )
            where = table.speeds, headings, polar.speeds[:, None], polar.headings
            found.append(interpolate_upper(np.asarray(rolls), *where))
        return np.asarray(np.max(found, axis=0))

    def steep_waves(self, hs: float, tz: float) -> BeamWaves | None:
        """Of the loadings used that have a critical wave, the one that meets it most often."""
        waves = (table.critical_wave for table in self.tables if table.critical_wave)
        met = (BeamWaves(wave.height, float(wave.per_hour(hs, tz))) for wave in waves)
        return max(met, key=lambda each: each.per_hour, default=None)


_BY_NAME = "Choose the loading by its name."
