"""The verdicts on a loading's sailing conditions in one sea state."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.sailing_conditions import Span, fold_heading, interpolate_upper
from capsize_atlas.risk.beam_seas import on_the_beam
from capsize_atlas.risk.orders import Helm, Options, Prospect, choose_order
from capsize_atlas.risk.room import HEADING_TOLERANCE, Lattice
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.guidance import Handling, SpeedLimit

SECTOR = 45  # degrees


class SectorVerdict(NamedTuple):
    passing: NDArray[np.bool_]  # the speeds that she can make, and that pass all across the sector
    no_data: bool
    steep: NDArray[np.bool_]  # for each heading tried, whether a steep wave could capsize her


class SteeringOrder(NamedTuple):
    """A speed and heading to steer, judged by the worst within the room to err around it."""

    speed: float
    heading: float
    upper: float  # per hour; NaN where any of that room is unknown
    passes: bool


def attainable_speeds(handling: Handling, lowest: float, highest: float) -> Span:
    """The slowest and fastest that she can make in every sea between two heights."""
    begun = [limit for limit in handling.speeds if limit.from_hs <= highest]
    limits = begun[max(0, sum(limit.from_hs <= lowest for limit in begun) - 1) :]
    fastest = (limit.fastest for limit in limits if limit.fastest is not None)
    return max((limit.slowest for limit in limits), default=0.0), min(fastest, default=np.inf)


@lru_cache(maxsize=4)
def _round_orders(speeds: tuple[float, ...], headings: tuple[float, ...]) -> Lattice:
    return Helm(np.array(speeds), np.array(headings), Handling()).lattice


@dataclass(frozen=True)
class SeaVerdicts:
    speeds: Array
    headings: Array
    upper: Array  # per hour, by (speed, heading)
    limit: float  # per hour
    can_make: Span  # knots
    beam_waves: float = 0.0  # her critical waves per hour, beam on
    rolls: Array | None = None  # the upper bound on heavy rolls per hour, by (speed, heading)

    @property
    def attainable(self) -> NDArray[np.bool_]:
        return (self.speeds >= self.can_make[0]) & (self.speeds <= self.can_make[1])

    @property
    def critical_waves(self) -> float:
        """Per hour on her beam, where this sea can hold them; otherwise 0."""
        return self.beam_waves if self.beam_waves > self.limit else 0.0

    def steep_beam(self, heading: ArrayLike) -> NDArray[np.bool_]:
        return on_the_beam(heading) & bool(self.critical_waves)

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

    def order(self) -> SteeringOrder | None:
        """The safest order with room to err, or failing that the least dangerous."""
        slowest, fastest = self.can_make
        if slowest > fastest:
            return None
        able = SpeedLimit(slowest=slowest, fastest=fastest if np.isfinite(fastest) else None)
        table = self.speeds, self.headings, self.upper, self.limit
        prospect = Prospect(*table, rolls=self.rolls, beam_waves=self.critical_waves)
        if (order := choose_order(prospect, Handling(speeds=[able]), hs=0)) is None:
            return None
        around = Lattice(self.speeds, self.headings, order.speed, order.heading).around(self.upper)
        hourly = min(around.worst.item(), 1 - 1e-12) if around.whole.item() else np.nan
        waves = self.critical_waves * on_the_beam(order.heading, HEADING_TOLERANCE)
        upper = float(waves - np.log1p(-hourly))
        return SteeringOrder(order.speed, float(fold_heading(order.heading)), upper, order.has_room)

    def has_room(self) -> bool:
        """Whether `order` passes. A round order usually shows that at a tenth of the cost."""
        lattice = _round_orders(tuple(self.speeds), tuple(self.headings))
        able = (lattice.speed >= self.can_make[0]) & (lattice.speed <= self.can_make[1])
        table = self.speeds, self.headings, self.upper, self.limit
        options = Options.of(
            Prospect(*table, beam_waves=self.critical_waves), lattice, able[:, None]
        )
        if (options.allowed & options.room).any():
            return True
        return (order := self.order()) is not None and order.passes

    def most_dangerous_heading(self) -> float | None:
        """Of the speeds that she can make. None if all that have a bound pass."""
        upper = np.nan_to_num(self.upper[self.attainable]).max(axis=0, initial=0)
        return float(self.headings[upper.argmax()]) if upper.max() > self.limit else None

    def rolls_at(self, order: SteeringOrder) -> float:
        if self.rolls is None:
            return np.nan
        return float(interpolate_upper(self.rolls, self.speeds, self.headings, *order[:2]))
