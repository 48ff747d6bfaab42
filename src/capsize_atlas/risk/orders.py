"""The one order to give in a sea: a speed and heading with room to err.

Guidance, the booklet and the annual risk all take it from `choose_order`, or from its parts.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.sailing_conditions import DEGREES_PER_KNOT
from capsize_atlas.risk.beam_seas import on_the_beam
from capsize_atlas.risk.room import HEADING_TOLERANCE, Lattice, round_the_circle, turn_between
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.guidance import Handling

# Seas are judged by eye, so an order is also tried in the seas that this one might really be.
HS_MARGIN = 1.0  # m, upward
PERIOD_MARGIN = 1.0  # s either way
MARGIN_SEAS = list(product((0.0, HS_MARGIN), (0.0, -PERIOD_MARGIN, PERIOD_MARGIN)))[1:]
HEAVY_ROLLING = 1.0  # rolls an hour beyond the study's angle, by the upper bound
ROUGH_TURN = 2.0  # a turn is rough if it meets this many times her present danger
ROUND_STEPS = (1.0, 5.0)  # knots and degrees between the orders that are tried first
FINE_STEPS = (0.25, 1.0)  # and between those tried where none of them has room
DECIMALS = 6  # figures that agree to this many are a tie, whatever the arithmetic's noise

_PLACE = 1e4  # more than any effort, so that one preference outranks the next


@dataclass(frozen=True)
class Prospect:
    """One loading in one sea. Tables are rates per hour by (speed, heading), NaN where unknown."""

    speeds: Array
    headings: Array
    upper: Array  # of capsize
    limit: float
    margin: Sequence[Array] = ()  # `upper` in the other seas within the margin
    rolls: Array | None = None  # upper bound of rolling beyond the study's angle
    beam_waves: float = 0.0  # critical waves met beam on, where that is beyond the limit
    beam_offsets: Sequence[float] = (0.0,)  # her heading to each system that holds them, less hers
    lasting: float = np.inf  # the rate at which the limit is reached within the exposure

    def steep_beam(self, heading: ArrayLike, within: float = 0.0) -> NDArray[np.bool_]:
        beam_on = on_the_beam(np.add.outer(heading, self.beam_offsets), within).any(axis=-1)
        return np.asarray(beam_on & (self.beam_waves > 0))


class Order(NamedTuple):
    speed: float  # knots
    heading: float  # to the waves, right round: it grows as she turns to starboard
    has_room: bool


@dataclass(frozen=True)
class Options:
    """The orders of a lattice, judged. Dangers are hourly, with a critical wave as a capsize."""

    lattice: Lattice
    limit: float
    danger: Array
    worst: Array  # of the dangers around it that are known
    room: NDArray[np.bool_]
    lacks: NDArray[np.int_]  # 0 where it has the margin, rolls lightly and lasts the exposure
    allowed: NDArray[np.bool_]

    @classmethod
    def of(cls, prospect: Prospect, lattice: Lattice, allowed: ArrayLike) -> "Options":
        limit, chance = _hourly(prospect.limit), lattice.at(prospect.upper)
        around = lattice.around(prospect.upper)
        on_beam, near_beam = (
            prospect.beam_waves * prospect.steep_beam(lattice.heading, within)
            for within in (0, HEADING_TOLERANCE)
        )
        margin, light = np.ones((2, *chance.shape), bool)
        for upper in prospect.margin:
            margin &= lattice.at(upper) <= limit
        if prospect.rolls is not None:
            light = lattice.at(prospect.rolls) <= _hourly(HEAVY_ROLLING)
        lacks = 4 * ~margin + 2 * ~light + (chance > _hourly(prospect.lasting))
        worst = around.worst + near_beam
        room, known = around.whole & (worst <= limit), ~np.isnan(chance)
        return cls(lattice, limit, chance + on_beam, worst, room, lacks, known & allowed)

    def safest(self) -> Order | None:
        """With no present course: of the best kind, the lowest danger around it."""
        roomy = self.allowed & self.room
        if not roomy.any():
            return self.least_dangerous(None)
        best = roomy & (self.lacks == self.lacks[roomy].min())
        return replace(self, allowed=best).least_dangerous(None)

    def least_dangerous(self, own: tuple[float, float] | None) -> Order | None:
        """By the worst around it; then by the least change, or the nearest to head seas."""
        speed, heading = own or (0.0, 180.0)
        rows, columns = np.nonzero(self.allowed)
        if not rows.size:
            return None
        turn = turn_between(heading, self.lattice.heading)[columns]
        effort = _effort(turn, (self.lattice.speed[rows] - speed) * bool(own))
        ranks = (rank(each[rows, columns]) for each in (self.danger, self.worst))
        first = np.lexsort((rows, -turn, effort, *ranks))[0]
        return self._order(rows[first], columns[first])

    def narrowed_to_least_dangerous(self) -> "Options":
        """Only the orders among which `least_dangerous` chooses by her present course."""
        allowed = self.allowed
        for danger in (self.worst, self.danger):
            ranks = rank(danger)
            allowed = allowed & (ranks == ranks[allowed].min())
        return replace(self, allowed=allowed)

    def mildest(self, own_speeds: Array, own_heading: float) -> list[Order]:
        """For each present speed, the order with room to change to. Some order must have room.

        The best kind comes first, then a turn that is not rough, then the least change. But a ship
        that passes is not sent through what does not, if she has any other way to find room.
        """
        speeds, turn = self.lattice.speed, turn_between(own_heading, self.lattice.heading)
        rows, columns = np.nonzero(self.allowed & self.room)
        ties = np.lexsort((rows, -turn[columns], rank(self.worst[rows, columns])))
        rows, columns = rows[ties], columns[ties]

        own = np.abs(speeds - own_speeds[:, None]).argmin(axis=1)
        on_lattice = np.isclose(speeds[own], own_speeds, rtol=0)
        now = np.where(on_lattice, self.danger[own, np.abs(turn).argmin()], np.nan)[:, None]
        passes, peak = now <= self.limit, self._peaks(turn)
        met = np.minimum(peak[rows, columns], peak[own][:, columns])  # at either speed
        rough = rank(met) > rank(np.where(passes, self.limit, ROUGH_TURN * now))
        kind = 2 * self.lacks[rows, columns] + rough * np.where(passes, 16, 1)
        cost = _PLACE * kind + _effort(turn[columns], speeds[rows] - own_speeds[:, None])
        return [self._order(rows[first], columns[first]) for first in cost.argmin(axis=1)]

    def _peaks(self, turn: Array) -> Array:
        """The highest danger met in each turn at each speed. What is unknown is the worst."""
        peak = np.where(np.isnan(self.danger), np.inf, self.danger)
        outward = np.argsort(np.abs(turn))
        for side in (outward[turn[outward] >= 0], outward[turn[outward] <= 0]):
            peak[:, side] = np.maximum.accumulate(peak[:, side], axis=1)
        return peak

    def _order(self, row: int, column: int) -> Order:
        speed, heading = self.lattice.speed[row], self.lattice.heading[column]
        return Order(float(speed), float(heading), bool(self.room[row, column]))


class Helm:
    """The orders that can be given to one loading: made once, and used in any sea."""

    def __init__(
        self,
        speeds: Array,
        headings: Array,
        handling: Handling,
        own: tuple[ArrayLike, ArrayLike] = ((), ()),
        north: float = 0.0,
        steps: tuple[float, float] = ROUND_STEPS,
    ):
        """`own` has her present speeds and headings. `north` is her heading on the course 000°."""
        knots, degrees = steps
        stated = [end for limit in handling.speeds for end in (limit.slowest, limit.fastest) if end]
        regular = knots * np.arange(np.ceil(speeds[0] / knots), speeds[-1] / knots)
        speed = np.unique(np.r_[speeds, regular, stated, own[0]])
        courses = round_the_circle(north + np.arange(0, 360, degrees), own[1])
        # The edge of a gap may be all that is known, so the simulated headings are kept in reserve.
        heading = round_the_circle(courses, headings, -headings * (headings[-1] <= 180))
        self.handling, self._is_course = handling, np.isin(heading, courses)
        simulated = speed[(speed >= speeds[0]) & (speed <= speeds[-1])]
        self.lattice = Lattice(speeds, headings, simulated, heading)

    def options(self, prospect: Prospect, hs: float) -> Options:
        able = self.handling.can_make(hs, self.lattice.speed)
        options = Options.of(prospect, self.lattice, able[:, None])
        steerable = options.allowed & self._is_course
        return replace(options, allowed=steerable) if (steerable & options.room).any() else options


def choose_order(
    prospect: Prospect,
    handling: Handling,
    hs: float,
    own: tuple[float, float] | None = None,
    north: float = 0.0,
) -> Order | None:
    """The order with room to err, or else the least dangerous. None if nothing is known.

    `own` is her present speed and heading; with none, the order is the safest. It is at a speed
    that she can make in `hs` metres. `north` is her heading to the waves on the course 000°.
    """
    axes = prospect.speeds, prospect.headings, handling, own or ((), ()), north
    options = Helm(*axes).options(prospect, hs)
    if not _any_room(options) and (prospect.upper <= prospect.limit).any():
        finer = Helm(*axes, FINE_STEPS).options(prospect, hs)
        options = finer if _any_room(finer) else options
    return options.safest() if own is None else orders_from(options, np.array(own[:1]), own[1])[0]


def orders_from(options: Options, own_speeds: Array, own_heading: float) -> Sequence[Order | None]:
    """The order for each of several present speeds on one heading."""
    if _any_room(options):
        return options.mildest(own_speeds, own_heading)
    return [options.least_dangerous((speed, own_heading)) for speed in own_speeds]


def rank(danger: ArrayLike) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(danger).round(DECIMALS))


def _any_room(options: Options) -> bool:
    return bool((options.allowed & options.room).any())


def _effort(turn: Array, faster: Array) -> Array:
    """The size of a change, in degrees."""
    return np.asarray((np.abs(turn) + DEGREES_PER_KNOT * np.abs(faster)).round(DECIMALS))


def _hourly(rate: float) -> float:
    return float(-np.expm1(-rate))
