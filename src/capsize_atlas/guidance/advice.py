"""The smallest change of course and speed that passes, and what she meets on the way."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.sailing_conditions import DEGREES_PER_KNOT, fold_heading
from capsize_atlas.core.verdicts import FAIL, PASS
from capsize_atlas.guidance.outlook import Outlook
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.guidance import Handling

TURN_STEP = 5  # degrees between the turns that are tried
DECIMALS = 6  # figures that agree to this many are a tie, whatever the arithmetic's noise


@dataclass(frozen=True)
class OwnShip:
    """Directions are true, in degrees clockwise from north."""

    waves_from: float
    course: float
    speed: float  # knots

    def heading_after(self, turn: ArrayLike) -> Array:
        """Her heading to the waves after a turn, which is positive to starboard."""
        return fold_heading(180 - self.waves_from + self.course + np.asarray(turn))

    def course_after(self, turn: float) -> float:
        return float((self.course + turn) % 360)


class Manoeuvre(NamedTuple):
    """How to make a change."""

    speed_first: bool  # change speed before turning
    failing_turns: tuple[float, float] | None  # how far into the turn she first and last fails
    worse_on_the_way: bool  # than where she started, and not passing
    crosses_steep_beam: bool  # having started clear of it


@dataclass(frozen=True)
class Options:
    """Speeds that she can make, each with a heading and the turn that leads to it."""

    speed: Array
    heading: Array
    turn: Array
    effort: Array  # the size of the change, in degrees

    @classmethod
    def of(cls, outlook: Outlook, handling: Handling, hs: float, own: OwnShip | None) -> Self:
        polar = outlook.polar
        speeds = np.union1d(polar.speeds, np.arange(np.ceil(polar.speeds[0]), polar.speeds[-1]))
        stated = [end for limit in handling.speeds for end in (limit.slowest, limit.fastest) if end]
        speeds = np.union1d(speeds, stated + ([own.speed] if own else []))
        simulated = (speeds >= polar.speeds[0]) & (speeds <= polar.speeds[-1])
        speeds = speeds[simulated & handling.can_make(hs, speeds)]
        if own is None:
            speed, heading = (axis.ravel() for axis in np.meshgrid(speeds, polar.headings))
            return cls(speed, heading, np.zeros_like(speed), 180 - heading)
        speed, turn = (axis.ravel() for axis in np.meshgrid(speeds, _turns(own, polar.headings)))
        effort = np.abs(turn) + DEGREES_PER_KNOT * np.abs(speed - own.speed)
        return cls(speed, own.heading_after(turn), turn, effort.round(DECIMALS))

    def passing(self, outlook: Outlook, upper: Array) -> tuple[int | None, int | None]:
        """The smallest change that plainly passes, and any larger one with more margin.

        That is the least to be out of a narrow gap, and to pass with the margin if any does.
        """
        passes = (upper <= outlook.limit) & ~outlook.steep_beam(self.heading)
        wide_enough = passes & ~outlook.in_narrow_gap(self.speed, self.heading)
        with_margin = wide_enough & (outlook.margin_verdict(self.speed, self.heading) == PASS)
        least, better = (
            self._first(allowed, self.effort, _rank(upper))
            for allowed in (passes, with_margin if with_margin.any() else wide_enough)
        )
        return least, None if better == least else better

    def safest(self, danger: Array) -> int | None:
        return self._first(~np.isnan(danger), _rank(danger), self.effort)

    def _first(self, allowed: NDArray[np.bool_], *keys: Array) -> int | None:
        """In order of `keys`; then to starboard; then the slower."""
        order = np.lexsort((self.speed, -self.turn, *reversed(keys)))
        return next((int(index) for index in order[allowed[order]]), None)


def manoeuvre(outlook: Outlook, own: OwnShip, turn: float, speed: float) -> Manoeuvre:
    """Turning first or changing speed first, whichever has the lower peak risk."""
    turns, speeds = _steps(0, turn), _steps(own.speed, speed)
    ways = {
        True: [(0.0, each) for each in speeds] + [(each, speed) for each in turns],
        False: [(each, own.speed) for each in turns] + [(turn, each) for each in speeds],
    }

    def dangers(way: list[tuple[float, float]]) -> Array:
        turned, made = np.reshape(way, (-1, 2)).T
        upper = outlook.polar.at(made, own.heading_after(turned)).upper
        return np.asarray(np.nan_to_num(_rank(upper), nan=np.inf, posinf=np.inf))

    speed_first = bool(
        dangers(ways[True]).max(initial=-np.inf) <= dangers(ways[False]).max(initial=-np.inf)
    )
    turned, made = np.reshape(ways[speed_first], (-1, 2)).T
    worse = (dangers(ways[speed_first]) > dangers([(0.0, own.speed)])) & (
        outlook.verdict(made, own.heading_after(turned)) != PASS
    )
    on_turn = outlook.verdict(speed if speed_first else own.speed, own.heading_after(turns))
    failing = np.array(turns)[on_turn == FAIL]
    span = (float(failing[0]), float(failing[-1])) if failing.size else None
    start, *beyond = outlook.steep_beam(own.heading_after([0.0, *turns]))
    return Manoeuvre(speed_first, span, bool(worse.any()), any(beyond) and not start)


def _turns(own: OwnShip, headings: Array) -> Array:
    """Regular turns, and those that put her on a simulated heading with the seas on either side."""
    onto = np.concatenate([headings, -headings]) + own.waves_from - own.course
    return np.union1d(np.arange(-180, 181, TURN_STEP), (onto % 360 - 180).round(9)) + 0.0


def _steps(start: float, end: float) -> list[float]:
    """From just after `start` to `end`, in steps of no more than a degree or a knot."""
    count = int(np.ceil(round(abs(end - start), DECIMALS)))
    return [start + (end - start) * step / count for step in range(1, count + 1)]


def _rank(rate: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(rate).round(DECIMALS))
