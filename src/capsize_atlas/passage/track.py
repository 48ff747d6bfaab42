"""The places along a route at which the sea is taken. They are the same for every departure."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.passage.sailings import Sailings
from capsize_atlas.passage.timetable import Timetable
from capsize_atlas.readers.routes.route import Route
from capsize_atlas.sea.constants import Array

# A passage has about STEPS steps, within these limits on each.
STEPS = 480
SHORTEST_STEP, LONGEST_STEP = 1 / 30, 1 / 4  # hours
LONGEST_RUN = 4.0  # nautical miles, so that no cell of a grid of 1/12° is stepped over
LONGEST_PASSAGE = 10_000.0  # hours


@dataclass(frozen=True)
class Track:
    """Each leg and stay has a step at both its ends, so a waypoint has one on either course."""

    elapsed: Array  # hours since the departure
    hours: Array  # that each step stands for, by the trapezoidal rule
    lat: Array
    lon: Array
    course: Array  # true; in a stay, that on which she came
    speed: Array  # knots
    leg: NDArray[np.intp]  # the one that she is on, or has just ended

    @classmethod
    def of(cls, route: Route, sailings: Sailings, table: Timetable, finer: float = 1.0) -> Self:
        """`finer` divides the length of the steps."""
        spans = np.column_stack([table.hours, table.stay[1:]]).ravel()  # each leg, then its stay
        speeds = np.column_stack([table.speed, np.zeros_like(table.speed)]).ravel()
        if not (total := spans.sum()) <= LONGEST_PASSAGE:
            cause = f"it takes {total:,.0f} hours, and the limit is {LONGEST_PASSAGE:,.0f}."
            raise InputError(Problem(route.file, None, cause, "Check its speeds and times."))
        step = np.clip(total / STEPS, SHORTEST_STEP, LONGEST_STEP)
        parts = np.ceil((finer * spans * np.maximum(1 / step, speeds / LONGEST_RUN)).round(9))
        counts = np.where(spans > 0, np.maximum(parts, 1) + 1, 0).astype(int)
        span = np.repeat(np.arange(spans.size), counts)
        share = (np.arange(span.size) - (counts.cumsum() - counts)[span]) / (counts[span] - 1)
        hours = spans[span] / (counts[span] - 1) * np.where(share % 1, 1, 0.5)
        elapsed = (spans.cumsum() - spans)[span] + share * spans[span]
        leg, staying = np.divmod(span, 2)
        lat, lon, course = sailings.along(leg, np.where(staying, 1.0, share))
        return cls(elapsed, hours, lat, lon, course, speeds[span], leg)

    @cached_property
    def edges(self) -> Array:
        """The hours since the departure at which the steps begin and end."""
        return np.append(0, self.hours.cumsum())

    @property
    def duration(self) -> float:
        return float(self.elapsed[-1])
