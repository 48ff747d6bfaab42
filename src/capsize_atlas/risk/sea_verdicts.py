"""The verdicts on a loading's sailing conditions in one sea state."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.sailing_conditions import interpolate_upper
from capsize_atlas.core.verdicts import PASS, UNDETERMINED, verdict
from capsize_atlas.risk.beam_seas import on_the_beam
from capsize_atlas.sea.constants import Array

SECTOR = 45  # degrees


class SectorVerdict(NamedTuple):
    passing: NDArray[np.bool_]  # the speeds that she can make, and that pass all across the sector
    no_data: bool
    steep: NDArray[np.bool_]  # for each heading tried, whether a steep wave could capsize her


@dataclass(frozen=True)
class SeaVerdicts:
    speeds: Array
    headings: Array
    rate: Array  # per hour, by (speed, heading), as are its bounds
    lower: Array
    upper: Array
    limit: float  # per hour
    attainable: NDArray[np.bool_]  # by speed
    beam_waves: float  # her critical waves per hour, beam on

    @property
    def critical_waves(self) -> float:
        """Per hour on her beam, where this sea can hold them; otherwise 0."""
        return self.beam_waves if self.beam_waves > self.limit else 0.0

    def steep_beam(self, heading: ArrayLike) -> NDArray[np.bool_]:
        return on_the_beam(heading) & bool(self.critical_waves)

    def cells(self) -> tuple[NDArray[np.str_], NDArray[np.bool_]]:
        """Each cell's verdict, and whether it is a pass that steep beam seas withhold."""
        verdicts = verdict(self.lower, self.upper, self.limit)
        steep = (verdicts == PASS) & self.steep_beam(self.headings)
        return np.where(steep, UNDETERMINED, verdicts), steep

    def sector(self, middle: float) -> SectorVerdict:
        """Of the headings within half a `SECTOR` of `middle`."""
        edges = np.clip([middle - SECTOR / 2, middle + SECTOR / 2], 0, 180)
        across = np.union1d(edges, np.clip(self.headings, *edges))
        across = np.union1d(across, (across[:-1] + across[1:]) / 2)  # into any gap
        upper = interpolate_upper(
            self.upper, self.speeds, self.headings, self.speeds[:, None], across
        )
        passing = (upper <= self.limit).all(axis=1) & self.attainable
        no_data = bool(np.isnan(upper).any(axis=1).all())
        return SectorVerdict(passing, no_data, self.steep_beam(across))

    def safest(self) -> tuple[int, int] | None:
        """The cell with the least upper bound, of the speeds that she can make.

        Each critical wave on a steep beam counts as a capsize.
        """
        danger = self.upper + self.critical_waves * on_the_beam(self.headings)
        return _greatest(np.where(self.attainable[:, None], -danger, np.nan))

    def worst(self) -> tuple[int, int] | None:
        return _greatest(self.rate)


def _greatest(table: Array) -> tuple[int, int] | None:
    if np.isnan(table).all():
        return None
    row, column = divmod(int(np.nanargmax(table)), table.shape[1])
    return row, column
