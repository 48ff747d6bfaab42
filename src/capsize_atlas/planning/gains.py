"""What more runs in one sailing condition are expected to gain.

The posterior of the coefficients is Gaussian. New runs will shrink its variance by an amount that
can be foreseen. They will also shift its mean at random, with a variance equal to that amount.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from capsize_atlas.estimators.rare.modes import variance_along
from capsize_atlas.estimators.rare.sailing_conditions import (
    DEVIATIONS,
    ENOUGH_HOURS,
    FURTHER_BELOW,
    MISFIT,
    Margins,
    SailingFit,
    Widening,
)
from capsize_atlas.estimators.rare.tallies import BAND_EDGES, CAPSIZE, SCATTER
from capsize_atlas.planning.aims import Aim, Foreseen, margin_at
from capsize_atlas.planning.sharing import JointPosterior
from capsize_atlas.sea.constants import Array

LEAST_MOVE = 0.02  # of a margin: any refit moves it a little
PROBE = 0.3  # of a variance: about what a sailing condition gains from its neighbours' runs
MOST_RATE = 10.0  # per hour; a sea in which she is lost sooner tells little of rare capsizes
TIE_BREAK = 1e-6  # the worth of narrowing her margins, once nothing else is to be gained
HEIGHTS_TRIED = 4  # at each period, from the highest that she stands
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


@dataclass(frozen=True)
class Candidates:
    """The runs that could be made, and what they would show."""

    hs: Array  # (period, height), falling along the second axis
    tp: Array  # (period, 1)
    run_hours: float
    records_roll: bool  # whether her runs give `max_roll`
    widening: Widening

    def bearable(self, fit: SailingFit) -> Array:
        """As (sea, 2): the highest few at each period in which she is not lost at once."""
        rate = sum(
            mode.rate(fit.margin(which, self.hs, self.tp)[0])
            for which, mode in enumerate(fit.modes)
        )
        stands = np.asarray(rate <= MOST_RATE)
        stands[:, -1] = True
        kept = stands & (stands.cumsum(axis=1) <= HEIGHTS_TRIED)
        seas = np.stack(np.broadcast_arrays(self.hs, self.tp), axis=-1)
        return np.unique(seas[kept], axis=0)


class _Lesson(NamedTuple):
    """What each number of runs in each sea would tell of one mode. Axes start (number, sea)."""

    observed: Array  # (…, level, coefficient), as `JointPosterior.plan` takes it
    variance: Array  # (…, cell), of the margins afterwards
    elsewhere: Array  # its worth to the other sailing conditions


class _ModeGains:
    """One way to capsize: its margins in the watched cells, and in the candidate seas."""

    def __init__(
        self,
        fit: SailingFit,
        which: int,
        cells: tuple[Array, Margins],
        seas: Array,
        candidates: Candidates,
        shared: JointPosterior,
    ) -> None:
        self.mode, self.shared, self.index = fit.modes[which], shared, fit.index
        self.run_hours, self.dispersion = candidates.run_hours, fit.dispersion
        places, margins = cells
        self.mean, self.cell_terms = fit.margin(which, *places.T)
        self.first_variance = self.variance
        # The model allows for more than its posterior where the simulated seas are far.
        as_fitted = fit.posteriors[which].covariance[fit.index]
        self.fitted_variance = variance_along(self.cell_terms, as_fitted)
        narrowest = self.dispersion * (self.fitted_variance + MISFIT**2)
        self.allowance = np.maximum(margins.deviation[which] ** 2 - narrowest, 0)
        self.by_counts = not fit.roll_recorded  # and where no roll is known, by her counts alone
        lower, upper = DEVIATIONS * FURTHER_BELOW, -DEVIATIONS
        lower, upper = lower * candidates.widening.lower, upper * candidates.widening.upper
        self.reach = [each * special.exprel(each * margins.skew[which]) for each in (upper, lower)]
        self.tabled: Array | float = 0.0  # by which the atlas's upper bound is further out

        levels = BAND_EDGES if candidates.records_roll and which == 0 else (CAPSIZE,)
        at = np.broadcast_arrays(*seas.T[:, :, None], np.array(levels))
        self.margin, self.terms = fit.margin(which, *at)
        self.events = self.mode.rate(self.margin) * self.run_hours  # in a run, by (sea, level)

    @property
    def variance(self) -> Array:
        return variance_along(self.cell_terms, self.shared.own[self.index])

    def lesson(self, runs: Array, watched: Array, background: Array) -> _Lesson:
        """Only the share `watched` of the runs can show each level, and other causes add
        `background` events to a run. A count tells as much as its logarithm does in a linear
        regression over the present posterior, which holds even where the count may well be zero.
        """
        with_terms = self.terms @ self.shared.own[self.index]
        among = with_terms @ self.terms.swapaxes(1, 2)  # (sea, level, level)
        variance = np.diagonal(among, axis1=1, axis2=2)
        # A large margin is uncertain by a factor. A Gaussian would promise surprises in calm seas.
        mean, spread = self.margin[..., None], np.sqrt(variance)[..., None] * _NODES
        margins = mean + spread * special.exprel(spread * mean.clip(0) / (mean**2 + 1))
        chance = -np.expm1(-self.mode.rate(margins) * self.run_hours - background[..., None])
        count = runs[:, None, None, None] * watched[..., None] * chance
        seen = np.log1p(count)
        noise = count * (1 - chance + SCATTER**2 * count) / (1 + count) ** 2
        explained = (seen @ (_WEIGHTS * _NODES)) ** 2
        total = (seen**2 + noise) @ _WEIGHTS - (seen @ _WEIGHTS) ** 2
        root = np.sqrt(explained / np.maximum(total - explained, 1e-12) / variance)

        scale = root[..., None] * root[..., None, :]
        gain = scale * np.linalg.inv(scale * among + np.eye(root.shape[-1]))  # Woodbury's identity
        with_cells = with_terms @ self.cell_terms.T
        lost = (gain @ with_cells * with_cells).sum(axis=-2)
        worth = self.terms @ self.shared.elsewhere[self.index] @ self.terms.swapaxes(1, 2)
        elsewhere = (gain * worth).sum(axis=(-1, -2))
        return _Lesson(root[..., None] * self.terms, np.maximum(self.variance - lost, 0), elsewhere)

    def foreseen(self, variance: Array, remoteness: Array) -> Foreseen:
        """`remoteness` is the share that is left of the allowance for distance."""
        left = variance / self.first_variance if self.by_counts else remoteness
        deviation = np.sqrt(self.dispersion * (variance + MISFIT**2) + self.allowance * left)
        upper, lower = (self.mean + reach * deviation for reach in self.reach)
        move = np.sqrt(np.maximum(self.first_variance - variance, 0) + LEAST_MOVE**2)
        return Foreseen(upper - self.tabled, lower, move)

    def offer(self, gains: Array) -> None:
        """Tell the others what each cell `gains` by losing `PROBE` of its variance."""
        slope = np.maximum(gains, 0) / (PROBE * self.variance)
        self.shared.worth[self.index] = (self.cell_terms.T * slope) @ self.cell_terms


class Gains:
    """One sailing condition, under the runs that are planned so far."""

    def __init__(
        self,
        fit: SailingFit,
        cells: pd.DataFrame,
        aim: Aim,
        candidates: Candidates,
        shared: list[JointPosterior],
    ) -> None:
        self.speed, self.heading, self.shared = fit.speed, fit.heading, shared
        self.seas, self._run_hours = candidates.bearable(fit), candidates.run_hours
        places = cells[["hs", "tp"]].to_numpy()
        watched = places, fit.margins(*places.T)
        self._roll, self._sudden = self._modes = [
            _ModeGains(fit, which, watched, self.seas, candidates, posterior)
            for which, posterior in enumerate(shared)
        ]
        self._score = aim.score(cells, fit.modes[0])

        own = fit.capsizes
        hours = own.quiet + own.events * ENOUGH_HOURS
        simulated = np.column_stack([own.hs, own.tp])[hours >= min(ENOUGH_HOURS / 2, hours.max())]
        nearest = np.maximum(_squared_distances(simulated, places).min(axis=0), 1e-6)
        self._nearer = _squared_distances(self.seas, places) / nearest  # (sea, cell)
        self._remoteness = np.ones(len(places))

        as_fitted = (mode.foreseen(mode.fitted_variance, self._remoteness) for mode in self._modes)
        least = np.minimum(*(each.at_upper for each in as_fitted))
        tabled = np.nan_to_num(least - margin_at(fit.modes[0], cells.rate_upper.to_numpy()))
        self._roll.tabled = self._sudden.tabled = tabled
        self._now = 0.0

    def take_stock(self) -> None:
        """After any runs are planned for her loading. It renews her offer to the others."""
        roll, sudden = self._foreseen()
        now = self._score(roll, sudden)
        less_roll, less_sudden = self._foreseen(1 - PROBE)
        self._roll.offer(self._score(less_roll, sudden) - now)
        self._sudden.offer(self._score(roll, less_sudden) - now)
        self._now = float(now.sum())

    def of(self, runs: Array) -> Array:
        """What each number of `runs` in each of `seas` would gain, as (number, sea)."""
        self._lessons = roll, sudden = self._lessons_of(runs)
        share = np.minimum(runs * self._run_hours / ENOUGH_HOURS, 1)[:, None, None]
        self._left = self._remoteness - share * np.maximum(self._remoteness - self._nearer, 0)
        own = self._score(
            self._roll.foreseen(roll.variance, self._left),
            self._sudden.foreseen(sudden.variance, self._left),
        )
        gain = own.sum(axis=-1) - self._now + roll.elsewhere + sudden.elsewhere
        narrowed = sum(
            1 - (lesson.variance / mode.variance).mean(axis=-1)
            for mode, lesson in zip(self._modes, self._lessons, strict=True)
        )
        return np.asarray(np.maximum(gain, 0) + TIE_BREAK * narrowed)

    def add(self, number: int, sea: int) -> None:
        """Plan the runs at this place in the last answer of `of`."""
        for mode, lesson in zip(self._modes, self._lessons, strict=True):
            mode.shared.plan(mode.index, lesson.observed[number, sea])
        self._remoteness = self._left[number, sea]

    def _foreseen(self, share: float = 1.0) -> list[Foreseen]:
        return [mode.foreseen(share * mode.variance, self._remoteness) for mode in self._modes]

    def _lessons_of(self, runs: Array) -> tuple[_Lesson, _Lesson]:
        by_roll, sudden = self._roll.events, self._sudden.events
        # A run shows only its largest roll, and either kind of capsize looks like the other.
        higher = np.cumsum(by_roll[:, ::-1], axis=1)[:, ::-1] - by_roll
        is_capsize = np.arange(by_roll.shape[1]) == by_roll.shape[1] - 1
        return (
            self._roll.lesson(runs, np.exp(-higher - sudden * ~is_capsize), sudden * is_capsize),
            self._sudden.lesson(runs, np.ones_like(sudden), by_roll[:, -1:]),
        )


def _squared_distances(seas: Array, cells: Array) -> Array:
    """In the plane of ln Hs and ln Tp, as (sea, cell)."""
    return np.asarray(((np.log(seas)[:, None] - np.log(cells)) ** 2).sum(axis=-1))


def gains_of(fits: list[SailingFit], aim: Aim, candidates: Candidates) -> list[Gains]:
    """For each of one loading's sailing conditions that has a watched cell."""
    shared: dict[int, list[JointPosterior]] = {}  # a large grid is fitted in separate parts
    by_condition, found = dict(list(aim.cells.groupby(["speed", "heading"]))), []
    for fit in fits:
        if (cells := by_condition.get((fit.speed, fit.heading))) is not None:
            if id(fit.modes) not in shared:
                shared[id(fit.modes)] = [JointPosterior(each) for each in fit.posteriors]
            found.append(Gains(fit, cells, aim, candidates, shared[id(fit.modes)]))
    return found
