"""How many undetermined cells more runs on one speed and heading are expected to settle.

The posterior of the coefficients is Gaussian. New runs will shrink its variance by an amount that
can be foreseen. They will also shift its mean at random, with a variance equal to that amount.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from capsize_atlas.estimators.rare.modes import Mode, variance_along
from capsize_atlas.estimators.rare.sailing_conditions import (
    DEVIATIONS,
    FURTHER_BELOW,
    MISFIT,
    SailingFit,
    Widening,
)
from capsize_atlas.estimators.rare.tallies import BAND_EDGES, CAPSIZE, SCATTER
from capsize_atlas.planning.sharing import JointPosterior
from capsize_atlas.sea.constants import Array

LEAST_MOVE = 0.02  # of a margin: any refit moves it a little
PROBE = 0.3  # of a variance: about what a course gains from its neighbours' runs
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


@dataclass(frozen=True)
class Candidates:
    """The runs that could be made, and what they would have to show."""

    seas: Array  # (sea, 2): Hs and Tp
    run_hours: float
    records_roll: bool  # whether her runs give `max_roll`
    limit: float  # per hour
    widening: Widening


@dataclass(frozen=True)
class OpenCells:
    """One course, and the seas in which it is undetermined."""

    course: SailingFit
    cells: Array  # (cell, 2): Hs and Tp
    simulated: bool  # or else known only through its neighbours


class _ModeGains:
    """One way to capsize: its margins in the undetermined cells, and in the candidate seas."""

    def __init__(
        self, opened: OpenCells, which: int, candidates: Candidates, shared: JointPosterior
    ) -> None:
        course = opened.course
        self.mode, self.candidates, self.shared = course.modes[which], candidates, shared
        self.index = course.index

        hs, tp = opened.cells.T
        margin, deviation = (part[which] for part in course.margins(hs, tp)[:2])
        self.room = margin - _margin_at(self.mode, candidates.limit)
        _, self.cell_terms = course.margin(which, hs, tp)
        self.first_variance = variance_along(self.cell_terms, self.covariance)
        # The model widens its bounds where runs are few or far. That is taken to shrink in step.
        self.added = deviation**2 - MISFIT**2 if opened.simulated else self.first_variance

        levels = BAND_EDGES if candidates.records_roll and which == 0 else (CAPSIZE,)
        places = np.broadcast_arrays(*candidates.seas.T[:, :, None], np.array(levels))
        self.margin, self.terms = course.margin(which, *places)
        self.events = (
            self.mode.rate(self.margin) * candidates.run_hours
        )  # in a run, by (sea, level)

    @property
    def covariance(self) -> Array:
        return self.shared.own(self.index)

    def narrowed(self, runs: Array, watched: Array, background: Array) -> Array:
        """The covariance after each number of `runs` in each sea, as (number, sea, term, term).

        Only the share `watched` of the runs can show each level, and other causes add
        `background` events to a run. A count tells as much as its logarithm does in a linear
        regression over the present posterior, which holds even where the count may well be zero.
        """
        variance = variance_along(self.terms, self.covariance)
        margins = self.margin[..., None] + np.sqrt(variance)[..., None] * _NODES
        chance = -np.expm1(
            -self.mode.rate(margins) * self.candidates.run_hours - background[..., None]
        )
        count = runs[:, None, None, None] * watched[..., None] * chance
        seen = np.log1p(count)
        noise = count * (1 - chance + SCATTER**2 * count) / (1 + count) ** 2
        explained = (seen @ (_WEIGHTS * _NODES)) ** 2
        total = (seen**2 + noise) @ _WEIGHTS - (seen @ _WEIGHTS) ** 2
        precision = explained / np.maximum(total - explained, 1e-12) / variance
        gained = (self.terms * precision[..., None]).swapaxes(-1, -2) @ self.terms
        return np.asarray(np.linalg.inv(np.linalg.inv(self.covariance) + gained))

    def chances(self, covariance: Array) -> tuple[Array, Array]:
        """That this mode's bounds then lie under the limit, and over it, in each cell."""
        variance = variance_along(self.cell_terms, covariance)
        move = np.sqrt(np.maximum(self.first_variance - variance, 0) + LEAST_MOVE**2)
        reach = DEVIATIONS * np.sqrt(self.added * variance / self.first_variance + MISFIT**2)
        return (
            special.ndtr((self.room - self.candidates.widening.upper * reach) / move),
            special.ndtr(
                (-self.room - FURTHER_BELOW * self.candidates.widening.lower * reach) / move
            ),
        )

    def elsewhere(self, covariance: Array) -> Array:
        """Cells of other courses that are settled by narrowing this one to `covariance`."""
        worth = self.shared.worth_elsewhere(self.index)
        return np.asarray(((self.covariance - covariance) * worth).sum(axis=(-1, -2)))

    def offer(self, gains: Array) -> None:
        """Tell the other courses what each cell `gains` by losing `PROBE` of its variance."""
        slope = np.maximum(gains, 0) / (PROBE * variance_along(self.cell_terms, self.covariance))
        self.shared.worth[self.index] = (self.cell_terms.T * slope) @ self.cell_terms


class CourseGains:
    """One course, under the runs that are planned so far."""

    def __init__(
        self, opened: OpenCells, candidates: Candidates, shared: Sequence[JointPosterior]
    ) -> None:
        self.speed, self.heading = opened.course.speed, opened.course.heading
        self._roll, self._sudden = (
            _ModeGains(opened, which, candidates, posterior)
            for which, posterior in enumerate(shared)
        )
        self._simulated = opened.simulated
        self._take_stock()

    def _take_stock(self) -> float:
        """The cells expected to be settled so far. It also renews this course's offer."""
        roll, sudden = self._roll.covariance, self._sudden.covariance
        now = self._expect(roll, sudden)
        self._roll.offer((self._expect((1 - PROBE) * roll, sudden) - now) * self._simulated)
        self._sudden.offer((self._expect(roll, (1 - PROBE) * sudden) - now) * self._simulated)
        # A course with no runs has no verdicts, however sure the model is of its neighbours.
        return float(now.sum()) * self._simulated

    def of(self, runs: Array) -> Array:
        """Cells that each number of `runs` in each sea would add, as (number, sea)."""
        roll, sudden = self._narrowed(runs)
        own = self._expect(roll, sudden).sum(axis=-1) - self._take_stock()
        return np.asarray(own + self._roll.elsewhere(roll) + self._sudden.elsewhere(sudden))

    def add(self, runs: int, sea: int) -> None:
        narrowed = self._narrowed(np.array([runs], float))
        for mode, covariance in zip((self._roll, self._sudden), narrowed, strict=True):
            mode.shared.narrow(mode.index, covariance[0, sea])
        self._simulated = True

    def _narrowed(self, runs: Array) -> tuple[Array, Array]:
        by_roll, sudden = self._roll.events, self._sudden.events
        # A run shows only its largest roll, and either kind of capsize looks like the other.
        higher = np.cumsum(by_roll[:, ::-1], axis=1)[:, ::-1] - by_roll
        is_capsize = np.arange(by_roll.shape[1]) == by_roll.shape[1] - 1
        return (
            self._roll.narrowed(runs, np.exp(-higher - sudden * ~is_capsize), sudden * is_capsize),
            self._sudden.narrowed(runs, np.ones_like(sudden), by_roll[:, -1:]),
        )

    def _expect(self, roll: Array, sudden: Array) -> Array:
        """Each cell's chance of a verdict. It passes if both modes do, and fails if either does."""
        roll_passes, roll_fails = self._roll.chances(roll)
        sudden_passes, sudden_fails = self._sudden.chances(sudden)
        return roll_passes * sudden_passes + 1 - (1 - roll_fails) * (1 - sudden_fails)


def course_gains(open_cells: Sequence[OpenCells], candidates: Candidates) -> list[CourseGains]:
    """For the courses of one loading. A large grid is fitted in parts, which share nothing."""
    parts = {id(each.course.modes): each.course.posteriors for each in open_cells}
    shared = {
        part: [JointPosterior(each) for each in posteriors] for part, posteriors in parts.items()
    }
    return [CourseGains(each, candidates, shared[id(each.course.modes)]) for each in open_cells]


def _margin_at(mode: Mode, rate: float) -> float:
    margins = np.linspace(3, -3, 601)
    return float(np.interp(np.log(rate), mode.log_rate(margins), margins))
