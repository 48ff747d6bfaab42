"""Where each speed and heading lies on a polar plot, and the regions beyond a rate."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from contourpy import FillType, LineType, contour_generator
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.sailing_conditions import Span, in_gap, interpolate_rate, interpolate_upper
from capsize_atlas.report.polar.drawing import WIDTH, Points
from capsize_atlas.sea.constants import Array

CENTRE = (WIDTH // 2, 548)
RIM = 376
HUB = 80  # zero speed is off centre, so that its headings can be told apart
HEADING_STEP = 4.0  # degrees; finer steps are not visible
SPEED_STEPS = 12  # between the hub and the rim, at least
CERTAIN = 1e6  # per hour; stands for an infinite rate, which cannot be contoured


@dataclass(frozen=True)
class Dial:
    """The starboard half of a plot. Head seas are at the top."""

    speeds: Array  # knots, rising; two or more
    headings: Array  # degrees, rising from 0 (following seas) to 180 (head seas)

    def radius(self, speed: ArrayLike) -> Array:
        return np.asarray(HUB + (RIM - HUB) * np.asarray(speed, float) / self.speeds[-1])

    def points(self, speed: ArrayLike, heading: ArrayLike) -> Points:
        return around(self.radius(speed), heading)

    @cached_property
    def mesh(self) -> tuple[Array, Array]:
        speed_step = self.speeds[-1] / SPEED_STEPS
        return _subdivided(self.speeds, speed_step), _subdivided(self.headings, HEADING_STEP)

    @cached_property
    def gaps(self) -> NDArray[np.bool_]:
        """For each patch between four simulated cells, whether it is too wide to judge."""
        speed, heading = ((axis[:-1] + axis[1:]) / 2 for axis in (self.speeds, self.headings))
        return in_gap(self.speeds, self.headings, speed[:, None], heading)


class Field:
    """A table of rates per hour by (speed, heading), spread between them by McTaggart's eq. 5.

    It has no value in a gap, unless it is a lower bound; nor outside a `sector` of headings.
    """

    def __init__(
        self, dial: Dial, rates: Array, *, is_lower: bool = False, sector: Span | None = None
    ) -> None:
        self.dial = dial
        speeds, headings = dial.mesh
        if sector:
            headings = np.union1d(headings[(headings > sector[0]) & (headings < sector[1])], sector)
        spread = interpolate_rate if is_lower else interpolate_upper
        fine = spread(rates, dial.speeds, dial.headings, speeds[:, None], headings)
        known = fine[~np.isnan(fine)]
        self.least = float(known.min()) if known.size else np.nan
        self.most = float(known.max()) if known.size else np.nan
        self._contours = None
        if known.size and min(fine.shape) > 1:
            self._contours = contour_generator(
                headings,
                speeds,
                np.ma.masked_invalid(np.minimum(fine, CERTAIN)),
                corner_mask=False,
                fill_type=FillType.OuterOffset,
                line_type=LineType.Separate,
            )

    def beyond(self, rate: float) -> list[Points]:
        """The outlines of the region where the rate is known to be above `rate`."""
        if self._contours is None or not self.most > rate:
            return []
        vertices, offsets = self._contours.filled(rate, np.inf)[:2]
        return [
            self._placed(np.asarray(outline)[start:end])
            for outline, starts in zip(vertices, offsets, strict=True)
            for start, end in pairwise(np.asarray(starts))
        ]

    def edge(self, rate: float) -> list[Points]:
        """The lines along which the rate is `rate`."""
        if self._contours is None or not self.least <= rate < self.most:
            return []
        return [self._placed(np.asarray(line)) for line in self._contours.lines(rate)]

    def _placed(self, line: Array) -> Points:
        heading, speed = line.T
        needed = np.ones(len(line), bool)  # a spoke needs only its two ends
        turns = np.abs(np.diff(heading)) > 1e-9  # degrees; last bits differ between processors
        needed[1:-1] = turns[:-1] | turns[1:]
        return self.dial.points(speed[needed], heading[needed])


def around(radius: ArrayLike, heading: ArrayLike) -> Points:
    """The points at these distances from the centre, on the bearings of these headings."""
    angle = np.radians(np.atleast_1d(np.asarray(heading, float)))
    x = np.rint(CENTRE[0] + np.asarray(radius) * np.sin(angle)).astype(int)
    y = np.rint(CENTRE[1] + np.asarray(radius) * np.cos(angle)).astype(int)
    return list(zip(x.tolist(), y.tolist(), strict=True))


def isolated_cells(dial: Dial, rates: Array) -> list[tuple[int, int]]:
    """The cells with a value that are the corner of no patch, and so would not be seen."""
    known = ~np.isnan(rates)
    whole = known[:-1, :-1] & known[1:, :-1] & known[:-1, 1:] & known[1:, 1:]
    patches = np.pad(whole & ~dial.gaps, 1)
    seen = patches[:-1, :-1] | patches[1:, :-1] | patches[:-1, 1:] | patches[1:, 1:]
    return [(int(row), int(column)) for row, column in np.argwhere(known & ~seen)]


def _subdivided(axis: Array, step: float) -> Array:
    spans = [
        np.linspace(start, end, math.ceil((end - start) / step), endpoint=False)
        for start, end in pairwise(axis)
    ]
    return np.concatenate([*spans, axis[-1:]])
