"""How to obey an order, and what she meets on the way. risk/orders.py chooses it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from capsize_atlas.core.verdicts import FAIL, PASS
from capsize_atlas.guidance.outlook import Outlook
from capsize_atlas.risk.orders import DECIMALS, rank
from capsize_atlas.sea.constants import Array


@dataclass(frozen=True)
class OwnShip:
    """Directions are true, in degrees clockwise from north."""

    waves_from: float
    course: float
    speed: float  # knots

    def heading_after(self, turn: ArrayLike) -> Array:
        """Her heading to the waves after a turn to starboard, right round from 0 to 360°."""
        return np.asarray((180 - self.waves_from + self.course + np.asarray(turn)) % 360)

    @property
    def sailing_condition(self) -> tuple[float, float]:
        return self.speed, float(self.heading_after(0))

    def course_after(self, turn: float) -> float:
        return float(round(self.course + turn, 9) % 360)


class Manoeuvre(NamedTuple):
    """How to make a change."""

    speed_first: bool  # change speed before turning
    failing_turns: tuple[float, float] | None  # how far into the turn she first and last fails
    worse_on_the_way: bool  # than where she started, and not passing
    crosses_steep_beam: bool  # having started clear of it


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
        return np.asarray(np.nan_to_num(rank(upper), nan=np.inf, posinf=np.inf))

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


def _steps(start: float, end: float) -> list[float]:
    """From just after `start` to `end`, in steps of no more than a degree or a knot."""
    count = int(np.ceil(round(abs(end - start), DECIMALS)))
    return [start + (end - start) * step / count for step in range(1, count + 1)]
