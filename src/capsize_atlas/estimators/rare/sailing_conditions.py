"""The fitted model of each speed and heading, and its bounds in any sea."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special
from scipy.spatial import KDTree

from capsize_atlas.estimators.counting import TAIL
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.rare.events import Events
from capsize_atlas.estimators.rare.goodness import dispersion
from capsize_atlas.estimators.rare.modes import Mode, Scales, variance_along
from capsize_atlas.estimators.rare.priors import FITTED, Priors
from capsize_atlas.estimators.rare.propagation import TOLERANCE, Posterior, Propagation
from capsize_atlas.estimators.rare.tails import towards_rice
from capsize_atlas.estimators.rare.tallies import CAPSIZE, Tallies, has_roll, tally
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.waves import buckley_height

DEVIATIONS = 1.96  # on each side of a 95% interval
FURTHER_BELOW = 1.75  # for the lower bound: a tail may be far steeper than her runs can show
MISFIT = 0.02  # of a margin, by which the form of the model is wrong even where she was simulated
MISFIT_PER_DISTANCE = 0.07  # and more for each unit of ln Hs or ln Tp from the nearest such sea
MISFIT_ABOVE = 0.8  # and for each unit of ln Hs above the highest, where new modes may begin
MISFIT_OUTSIDE = 0.7  # and for the square of ln Tp outside those simulated,
FAR_OUTSIDE = 0.6  # which grows only in proportion beyond this
MISFIT_STEEPER = 1.0  # for each unit of ln Hs/Tp² beyond both Buckley's limit and those simulated,
FAR_STEEPER = 0.3  # in full from here: a kink would raise the table's bound in seas that do occur
# In seas shorter than any simulated, the prior expects her to fall out of resonance, but she may
# answer to their steepness instead. The less the runs have shown, the more is allowed for that.
MOST_FOR_SHORTER = 0.12  # added to a deviation,
FAR_SHORTER = 0.1  # in full at this distance in ln Tp
DOUBT_ABOVE = 1.5  # of a log rate, for each unit of ln Hs above the highest simulated
ENOUGH_HOURS = 4.0  # without a capsize, for seas to count as simulated
NEAREST = 16  # seas, among which to gather those hours
HS, TP = 0, 1  # columns
BISECTIONS = 40
MOST_AT_ONCE = 120  # the work grows as the cube of this
OVERLAP = 2  # speeds or headings that a part of a larger grid borrows from beyond its edge


class LogRates(NamedTuple):
    """Natural logarithms of rates per hour."""

    rate: Array
    lower: Array
    upper: Array


class Widening(NamedTuple):
    """How many times further than the posterior's own each bound is set from the estimate."""

    lower: float = 1.0
    upper: float = 1.0


class Margins(NamedTuple):
    """Against a capsize. The first axis of all but `above` is the mode."""

    mean: Array
    deviation: Array
    skew: Array  # the deviation of the logarithm, of a shifted lognormal
    lean: Array  # the skewness from the runs, which rule out high rates more firmly than low ones
    above: Array  # ln Hs over the highest simulated

    def log_rates(self, mode: Mode, widening: Widening) -> LogRates:
        """Either `mode` will do, since both turn a margin into a rate alike.

        The modes' rates add, and so do the squares of their distances to the upper bound (Zou and
        Donner's rule for a sum). The lower bounds simply add, which is cautious.
        """
        rates = mode.rate(self.mean)
        lowers = mode.rate(self._at(DEVIATIONS * FURTHER_BELOW * widening.lower))
        nearer = (DEVIATIONS**2 - 1) * self.lean.clip(-1, 1) / 6  # Cornish and Fisher's expansion
        uppers = mode.rate(self._at((nearer - DEVIATIONS) * widening.upper))
        rate, doubt = rates.sum(axis=0), DOUBT_ABOVE * self.above
        upper = rate + np.hypot(*(uppers - rates))
        return LogRates(
            np.log(np.clip(mode.rate(self._least()), rate, upper)),
            np.log(lowers.sum(axis=0)) - doubt,
            np.log(upper) + doubt,
        )

    def _at(self, deviations: Array | float) -> Array:
        stretch = special.exprel(deviations * self.skew)
        return np.asarray(self.mean + deviations * self.deviation * stretch)

    def _least(self) -> Array:
        """The median of the lesser margin, by Newton's method from above.

        The modes compete for the same capsizes, so their chances of lying under it add.
        """
        margin = self.mean.min(axis=0)
        for _ in range(3):
            under = (margin - self.mean) / self.deviation
            density = np.exp(-(under**2) / 2) / np.sqrt(2 * np.pi) / self.deviation
            margin = margin - (special.ndtr(under).sum(axis=0) - 0.5) / density.sum(axis=0)
        return np.asarray(margin)


@dataclass(frozen=True)
class SailingFit:
    """What the runs of a loading say of one of its speeds and headings."""

    speed: float
    heading: float
    capsizes: Tallies  # in each seaway in which this sailing condition was simulated
    roll_recorded: bool  # for most of its survivors
    converged: bool
    capsize_dispersion: float  # of its own tallies about the fit, as `goodness` measures it
    roll_dispersion: float
    modes: tuple[Mode, Mode]
    posteriors: tuple[Posterior, Posterior]
    shifts: tuple[Array, Array]  # of its coefficients, `towards_rice`
    index: int  # among the sailing conditions of those modes and posteriors

    def log_rates(self, hs: Array, tp: Array, widening: Widening) -> LogRates:
        """In the seas that `hs` and `tp` broadcast to."""
        return self.margins(hs, tp).log_rates(self.modes[0], widening)

    def margins(self, hs: Array, tp: Array) -> Margins:
        found, misfit = [], self._misfit(hs, tp)
        shorter = np.minimum(self._beyond(tp, TP, -1) / FAR_SHORTER, 1)
        for which, (mode, posterior) in enumerate(zip(self.modes, self.posteriors, strict=True)):
            mean, covariance = posterior.mean[self.index], posterior.covariance[self.index]
            design = mode.design(np.array(self.index), hs, tp, np.array(CAPSIZE))
            margin, gradient = mode.margin(design, mean)
            margin = margin + gradient @ self.shifts[which]
            variance = variance_along(gradient, covariance)
            if not self.roll_recorded:
                room, anchor = self._room_in_counts[which]
                shape = variance_along(gradient - anchor, covariance)
                variance = np.maximum(variance, (room / DEVIATIONS) ** 2 + shape)
            deviation = np.sqrt(self.dispersion * (variance + misfit))
            deviation += shorter * np.minimum(2 * deviation**2, MOST_FOR_SHORTER)
            skew = mode.skew(design, gradient, covariance) / deviation**3
            leaning = gradient @ posterior.leanings[self.index].T
            cumulant = np.einsum("...r,...r->...", leaning * leaning, leaning)
            # With no record of roll the bound stands for an exact count, which leans already.
            found.append((margin, deviation, skew, self.roll_recorded * cumulant / deviation**3))
        margin, deviation, skew, lean = np.swapaxes(found, 0, 1)
        return Margins(margin, deviation, skew, lean, self._beyond(hs, HS, 1))

    @property
    def dispersion(self) -> float:
        return max(self.capsize_dispersion, self.roll_dispersion)

    def margin(
        self, which: int, hs: Array, tp: Array, level: Array | float = CAPSIZE
    ) -> tuple[Array, Array]:
        """One mode's margin, and its gradient in this sailing condition's coefficients."""
        events = Events(self.modes[which], np.array(self.index), hs, tp, np.asarray(level))
        margin, gradient = events.margin(self.posteriors[which].mean[self.index])
        return margin + gradient @ self.shifts[which], gradient

    @cached_property
    def _room_in_counts(self) -> list[tuple[float, Array]]:
        """How much lower each mode's margin could be, for all that the counts here show.

        With no record of roll, nothing but the prior and the neighbours speaks against that, and
        they must not clear her alone. Each comes with its gradient where the counts tell most.
        """
        own, found = self.capsizes, []
        most = special.gammaincinv(own.events.sum() + 1, 1 - TAIL)
        for which, mode in enumerate(self.modes):
            margin, gradient = self.margin(which, own.hs, own.tp)
            least, greatest = 0.0, float(margin.max()) + 2
            for _ in range(BISECTIONS):
                room = (least + greatest) / 2
                expected = own.expected(mode.rate(margin - room))
                least, greatest = (room, greatest) if expected.sum() < most else (least, room)
            found.append((room, expected @ gradient / expected.sum()))
        return found

    def _misfit(self, hs: Array, tp: Array) -> Array:
        """The variance of a margin that comes from the form of the model being wrong."""
        outside = self._beyond(tp, TP, 1) + self._beyond(tp, TP, -1)
        steeper = self._steeper(hs, tp)
        return (
            MISFIT**2
            + (MISFIT_PER_DISTANCE * self._distance(hs, tp)) ** 2
            + (MISFIT_ABOVE * self._beyond(hs, HS, 1)) ** 2
            + (MISFIT_STEEPER * steeper * np.minimum(steeper / FAR_STEEPER, 1)) ** 2
            + (MISFIT_OUTSIDE * outside * np.minimum(outside, FAR_OUTSIDE)) ** 2
        )

    @cached_property
    def _seas(self) -> tuple[Array, Array]:
        """ln Hs and ln Tp of the seas simulated, and the share of `ENOUGH_HOURS` that each had."""
        own = self.capsizes
        hours = own.quiet + own.events * ENOUGH_HOURS
        kept = hours >= min(ENOUGH_HOURS / NEAREST, hours.max())
        return np.log(np.column_stack([own.hs, own.tp]))[kept], hours[kept] / ENOUGH_HOURS

    def _distance(self, hs: Array, tp: Array) -> Array:
        """To the nearest simulated seas, in the plane of ln Hs and ln Tp."""
        seas, share = self._seas
        asked = np.log(np.stack(np.broadcast_arrays(hs, tp), axis=-1))
        distance, which = KDTree(seas).query(asked, list(range(1, min(len(seas), NEAREST) + 1)))
        return _mean_of_first(np.asarray(distance), share[which])

    def _steeper(self, hs: Array, tp: Array) -> Array:
        """How far ln Hs/Tp² is above that of any sea that occurs or was simulated."""
        simulated = np.exp(self._seas[0])
        steepest = max(1, (simulated[:, HS] / buckley_height(simulated[:, TP])).max())
        return np.asarray(np.log(np.maximum(hs / buckley_height(tp) / steepest, 1)))

    def _beyond(self, values: Array, axis: int, sign: int) -> Array:
        """How far ln Hs or ln Tp is above (`sign` 1) or below (-1) those of the simulated seas."""
        seas, share = self._seas
        simulated = sign * seas[:, axis]
        order = np.argsort(-simulated, kind="stable")
        edge = _mean_of_first(simulated[order], share[order])
        return np.asarray(np.maximum(sign * np.log(values) - edge, 0))


def fit_sailing_conditions(
    runs: pd.DataFrame, case: Case, priors: Priors = FITTED, tolerance: float = TOLERANCE
) -> list[SailingFit]:
    """Every speed and heading that has runs."""
    grouped = runs.groupby(["speed", "heading"], sort=True)
    sailing = np.asarray(grouped.ngroup(), np.intp)
    places = grouped.size().index.to_frame().to_numpy(float)
    rows = tally(runs, sailing, case.capsize_angle)
    capsizes = rows[rows.level == CAPSIZE]
    survivors = np.bincount(sailing, runs.runs - runs.capsizes)
    roll_recorded = np.bincount(sailing, has_roll(runs)) > survivors / 2
    fitted = []
    for own, seen in _parts(places, np.arange(len(places))):
        scales = Scales.of(case, places[seen, 0], places[seen, 1], rows)
        modes = Mode(scales, priors.roll), Mode(scales, priors.sudden)
        propagation = Propagation(*modes, rows.of_sailings(seen))
        converged = propagation.settle(tolerance)
        roll, sudden = (each.skewed_posterior() for each in propagation.sites)
        # Capsizes alone say too little of a tail for the sudden mode to be drawn towards Rice's.
        shifts = towards_rice(roll), np.zeros_like(sudden.mean)
        scatter = dispersion(propagation.rows, propagation.rates())
        fitted += [
            SailingFit(
                speed=places[number, 0],
                heading=places[number, 1],
                capsizes=capsizes[capsizes.sailing == number],
                roll_recorded=roll_recorded[number],
                converged=converged,
                capsize_dispersion=scatter.capsizes[index],
                roll_dispersion=scatter.rolls[index],
                modes=modes,
                posteriors=(roll, sudden),
                shifts=(shifts[0][index], shifts[1][index]),
                index=index,
            )
            for number, index in zip(own, np.searchsorted(seen, own), strict=True)
        ]
    return fitted


def _mean_of_first(values: Array, shares: Array) -> Array:
    """The mean along the last axis, weighted by `shares` until those sum to 1."""
    weights = np.diff(np.minimum(shares.cumsum(axis=-1), 1), prepend=0)
    return np.asarray((values * weights).sum(axis=-1) / weights.sum(axis=-1))


def _parts(
    places: Array, own: NDArray[np.intp]
) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp]]]:
    """Sets of sailing conditions small enough to fit together, each with the neighbours needed."""
    ranks = np.column_stack([np.unique(axis, return_inverse=True)[1] for axis in places.T])
    least, most = ranks[own].min(axis=0), ranks[own].max(axis=0)
    seen = np.flatnonzero(((ranks >= least - OVERLAP) & (ranks <= most + OVERLAP)).all(axis=1))
    if len(seen) <= MOST_AT_ONCE:
        yield own, seen
        return
    axis = np.argmax(most - least)
    first = ranks[own, axis] <= (least[axis] + most[axis]) // 2
    yield from _parts(places, own[first])
    yield from _parts(places, own[~first])
