"""Room to err: the worst that she meets within 10° and 2 knots of a speed and heading.

Between the simulated sailing conditions the probability in one hour is bilinear (McTaggart et al.,
eq. 5). So the worst in a box is at a corner, or where a simulated speed or heading meets another or
the box's edge. Only those places are looked at, and the result is exact.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.sailing_conditions import ON_GRID, bracket, in_gap, onto_axis
from capsize_atlas.sea.constants import Array

# No ship holds a degree or a knot in a heavy sea.
HEADING_TOLERANCE = 10.0  # degrees to either side
SPEED_TOLERANCE = 2.0  # knots to either side, within the simulated speeds


class Around(NamedTuple):
    worst: Array  # of the values that are known
    whole: NDArray[np.bool_]  # whether they all are


def round_the_circle(*headings: ArrayLike) -> Array:
    """The distinct headings from 0 up to 360°, rising."""
    joined = np.concatenate([np.ravel(each) for each in headings]).astype(float)
    return np.unique((joined % 360).round(9) % 360)


def turn_between(start: ArrayLike, end: ArrayLike) -> Array:
    """The shorter turn, positive to starboard. Right about is to starboard."""
    return np.asarray(180 - (180 - np.subtract(end, start)).round(9) % 360).round(9)


class _Samples(NamedTuple):
    """The places on one axis at which a table is looked at."""

    weights: Array  # (sample, line of the table)
    unknown: NDArray[np.bool_]  # off the table, or in a gap
    own: NDArray[np.intp]  # the sample that each choice is
    near: NDArray[np.intp]  # (choice, n): those within its tolerance, padded with its own

    @classmethod
    def of(
        cls, lines: Array, at: Array, gap: NDArray[np.bool_], away: Array, near: NDArray[np.bool_]
    ) -> "_Samples":
        place, rows = bracket(lines, at), np.arange(at.size)
        share, weights = np.nan_to_num(place.share), np.zeros((at.size, lines.size))
        weights[rows, place.above] = share
        weights[rows, place.below] = 1 - share
        own = away.argmin(axis=1)
        first = np.argsort(~near, axis=1, kind="stable")[:, : near.sum(axis=1).max(initial=1)]
        padded = np.where(np.take_along_axis(near, first, axis=1), first, own[:, None])
        return cls(weights, gap | np.isnan(place.share), own, padded)


class Lattice:
    """Every one of `speed` with every one of `heading`, on tables by (`speeds`, `headings`).

    `heading` runs right round, and grows as she turns to starboard. Results are by (speed, heading)
    and are hourly probabilities, NaN where the table says nothing.
    """

    def __init__(self, speeds: Array, headings: Array, speed: ArrayLike, heading: ArrayLike):
        self.speed = np.atleast_1d(np.asarray(speed, float))
        self.heading = np.atleast_1d(np.asarray(heading, float))

        ends = np.add.outer(self.speed, [-SPEED_TOLERANCE, SPEED_TOLERANCE]).ravel()
        at = np.unique(np.r_[self.speed, speeds, ends.clip(speeds[0], speeds[-1])])
        away = np.abs(at - self.speed[:, None])
        near = (away <= SPEED_TOLERANCE + ON_GRID) & ~np.isnan(bracket(speeds, at).share)
        gap = in_gap(speeds, headings, at, headings[0])
        self._rows = _Samples.of(speeds, at, gap, away, near | (away == 0))

        ends = np.add.outer(self.heading, [-HEADING_TOLERANCE, HEADING_TOLERANCE])
        at = round_the_circle(self.heading, ends, headings, -headings, [0, 180])
        away = np.abs(turn_between(self.heading[:, None], at))
        near = away <= HEADING_TOLERANCE + 2 * ON_GRID
        gap = in_gap(speeds, headings, speeds[0], at)
        self._columns = _Samples.of(headings, onto_axis(headings, at), gap, away, near)

    def at(self, rate: Array) -> Array:
        return self._sampled(rate)[np.ix_(self._rows.own, self._columns.own)]

    def around(self, rate: Array) -> Around:
        sampled, rows, columns = self._sampled(rate), self._rows.near, self._columns.near
        worst = np.fmax.reduce(np.fmax.reduce(sampled[rows], axis=1)[:, columns], axis=2)
        missing = np.isnan(sampled)[rows].max(axis=1)[:, columns].max(axis=2)
        return Around(worst, ~missing)

    def onto_table(self, share: Array) -> Array:
        """Shares of time on the lattice, as those on the table that carry the same risk."""
        rows, columns = (axis.weights[axis.own] for axis in (self._rows, self._columns))
        return np.asarray(rows.T @ share @ columns)

    def _sampled(self, rate: Array) -> Array:
        rows, columns, missing = self._rows, self._columns, np.isnan(rate)
        chance = rows.weights @ np.where(missing, 0, -np.expm1(-rate)) @ columns.weights.T
        unknown = rows.unknown[:, None] | columns.unknown
        if missing.any():
            unknown |= rows.weights @ missing @ columns.weights.T > 0
        return np.where(unknown, np.nan, np.minimum(chance, 1))
