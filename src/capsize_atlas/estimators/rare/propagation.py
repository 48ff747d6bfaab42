"""The posterior of the two modes, by expectation propagation (Minka, 2001).

Each tally is replaced by a site approximation: the Gaussian in its margin that gives the same mean
and variance as its true likelihood does. Unlike a Laplace approximation this copes with "never
seen", which bounds a margin from one side only, and unlike sampling it draws no random numbers.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from capsize_atlas.estimators.rare.basis import TAIL_FACTORS, Basis
from capsize_atlas.estimators.rare.events import Events
from capsize_atlas.estimators.rare.modes import USUAL_RUN, Mode
from capsize_atlas.estimators.rare.tallies import CAPSIZE, Tallies
from capsize_atlas.sea.constants import Array

NODES = np.linspace(-5, 5, 31)  # deviations, at which a margin's distribution is summed
FAR_SHIFT = 2.5  # deviations
LEAST_SPREAD = 0.05  # the factor on a margin's variance, in one sweep
FURTHEST_MOVE = 0.7  # of any margin, in one sweep
SILENT = 2.5  # a margin beyond which no run can tell one from another
LEAST_HOURS = 1e-3  # for a tally with no event to hold up the fit
RETREATS = 6
NUDGE = 1e-4  # for a finite difference
WARM_UP = 8  # sweeps over which the likelihood is brought in, so that the nodes can follow it
STEP = 0.7  # of the way to its new value that each Gaussian moves in a sweep
STEP_HALVED_AT = 100  # sweeps
SWEEPS = 400
TOLERANCE = 0.025  # deviations by which a margin may still move in a sweep
NEAR_MISS, NEAR_MISSES = 0.7, 0.15  # a roll in capsize angles, and how many there are to a capsize
SIDELINED = 1e-4  # the factor on a mode's rate while the other is given the capsizes
ROWS_AT_ONCE = 2000
PRIOR_DEGREES = 4  # of freedom: a prior's spread counts for as much as this many known weights
TAIL_DEGREES = 1  # the same for a free tail, whose spread is only judged
MOST_INFLATION = 36.0  # of a prior's variance; a worse misfit is left for `goodness` to find
LAST_RESCALING = 24  # the sweep after which the spreads stay as they are


class Posterior(NamedTuple):
    """The Gaussian distribution of one mode's coefficients."""

    mean: Array  # (sailing condition, coefficient)
    covariance: Array  # (sailing condition, coefficient, coefficient)
    basis: Basis
    weights: Array  # the mean, and
    weight_covariance: Array  # the covariance, of the basis's weights
    inflation: Array  # of each weight's prior variance
    # By sailing condition, as (tally, coefficient). Along a margin's gradient, their cubes sum to
    # the third cumulant that its own tallies give it, and that the Gaussian leaves out.
    leanings: Sequence[Array] = ()


class _Sites:
    """One mode's site approximations, in natural parameters, and the posterior that they give."""

    def __init__(self, mode: Mode, rows: Tallies) -> None:
        self.mode, self.sailing = mode, rows.sailing
        self.events = Events(mode, rows.sailing, rows.hs, rows.tp, rows.level)
        edges = np.searchsorted(rows.sailing, np.arange(mode.sailings + 1))
        self.parts = [slice(*pair) for pair in pairwise(edges)]
        self.precision, self.precision_mean, self.mean, self.variance = np.zeros((4, len(rows)))
        self.telling = (rows.events > 0) | (rows.quiet > LEAST_HOURS)
        self.inflation = np.ones(len(mode.basis.factor))
        self.leverage = np.zeros((len(rows), len(mode.prior.terms)))  # on each coefficient
        self.solve(mode.basis.coefficients(np.zeros_like(self.inflation)))

    def solve(self, around: Array) -> None:
        """Combine the prior with the sites, taking the margins as linear `around` coefficients.

        That is a Gauss–Newton step. Left alone it would favour a steep slope, which explains the
        runs with smaller weights. `occam` is the gradient of the volume that they thereby lose.
        """
        basis, start, self.around = self.mode.basis, around[self.sailing], around
        margin, gradient = self.events.margin(start)
        nudged = self.events.margin(start + NUDGE * self.leverage)[1]
        occam = (gradient - nudged) / NUDGE
        at_prior = margin + (gradient * (basis.prior_mean - start)).sum(axis=1)
        score = gradient * (self.precision_mean - self.precision * at_prior)[:, None] + occam
        self.gradient, self.score = gradient, score
        weighted = gradient * self.precision[:, None]
        precision = basis.precision(np.array([weighted[at].T @ gradient[at] for at in self.parts]))
        precision[np.diag_indices_from(precision)] += 1 / self.inflation
        covariance = _inverse(precision)
        weights = covariance @ basis.gradient(
            np.array([score[at].sum(axis=0) for at in self.parts])
        )
        mean, covariances = basis.coefficients(weights), basis.covariances(covariance)
        self.posterior = Posterior(mean, covariances, basis, weights, covariance, self.inflation)
        self.mean = at_prior + (gradient * (mean - basis.prior_mean)[self.sailing]).sum(axis=1)
        shared = np.vstack(
            [gradient[at] @ c for at, c in zip(self.parts, covariances, strict=True)]
        )
        self.variance = (shared * gradient).sum(axis=1)
        self.shared, self.leverage = shared, shared * self.precision[:, None]
        self.last_move = self._largest((self.mean - margin) / np.sqrt(self.variance))

    def skewed_posterior(self) -> Posterior:
        """With the skewness that `match` last found in each tally's margin."""
        leanings = self.shared * (np.cbrt(self.skewness) / np.sqrt(self.variance))[:, None]
        return self.posterior._replace(leanings=[leanings[at] for at in self.parts])

    def _largest(self, values: Array) -> float:
        return float(np.abs(values).max(initial=0, where=self.telling))

    def rescale(self) -> float:
        """Widen each factor of the prior that her runs have outgrown; return the largest change.

        This is MacKay's (1992) update, and makes the prior's tails as heavy as Student's.
        """
        group, found = self.mode.basis.factor, self.posterior
        determined = np.bincount(group, 1 - found.weight_covariance.diagonal() / self.inflation)
        degrees = np.full(len(determined), PRIOR_DEGREES)
        degrees[-TAIL_FACTORS:] = TAIL_DEGREES
        wanted = (degrees + np.bincount(group, found.weights**2)) / (degrees + determined)
        before, self.inflation = self.inflation, wanted.clip(1, MOST_INFLATION)[group]
        return float(np.abs(np.log(self.inflation / before)).max()) / 4

    def nodes(self) -> tuple[Array, Array]:
        """The rate at each node of each margin, and its log weight without that row's tally."""
        margin = self.mean[:, None] + np.sqrt(self.variance)[:, None] * NODES
        site = (self.precision_mean[:, None] - self.precision[:, None] * margin / 2) * margin
        return self.mode.rate(margin), -(NODES**2) / 2 - site

    def match(self, weights: Array) -> tuple[Array, float]:
        """The change of the sites that gives these weights' moments, and the largest gap."""
        weights = weights / weights.sum(axis=1, keepdims=True)
        shift = weights @ NODES
        # Weights that pile up at the last nodes look narrow only because the nodes stop there.
        # To believe that would pin the margin for good, so such a site moves and is not narrowed.
        least = np.clip((shift / FAR_SHIFT) ** 2, LEAST_SPREAD, 1)
        spread = np.maximum(weights @ NODES**2 - shift**2, least)
        self.skewness = (weights * (NODES - shift[:, None]) ** 3).sum(axis=1) / spread**1.5
        cavity = np.maximum(1 / self.variance - self.precision, 0)
        precision = np.maximum(1 / (spread * self.variance) - cavity, 0)  # never negative
        mean = self.mean + shift * np.sqrt(self.variance)
        cavity_mean = self.mean / self.variance - self.precision_mean
        precision_mean = (precision + cavity) * mean - cavity_mean
        widening = np.abs(precision - self.precision) * self.variance / 2
        change = np.array([precision - self.precision, precision_mean - self.precision_mean])
        return change, float(max(np.abs(shift).max(), widening.max()))

    def advance(self, change: Array, step: float) -> None:
        """Take a `step` of the change, or less if all the sites together would overshoot."""
        sites, mean = np.array([self.precision, self.precision_mean]), self.mean
        around = self.around + 0.8 * step * (self.posterior.mean - self.around)
        for _ in range(RETREATS):
            self.precision, self.precision_mean = sites + step * change
            self.solve(around)
            move = (
                self._largest(self.mean.clip(None, SILENT) - mean.clip(None, SILENT))
                / FURTHEST_MOVE
            )
            if move <= 1:
                return
            step /= 1.5 * move


class Propagation:
    """Both modes' sites, and the sweeps that bring them to agree with the likelihood."""

    def __init__(self, roll: Mode, sudden: Mode, rows: Tallies) -> None:
        self.rows, self.sweeps = rows, 0
        self.sites = _Sites(roll, rows), _Sites(sudden, rows[rows.level == CAPSIZE])

    def sweep(self, rescale: bool) -> float:
        """Match every site once; return the largest gap, which is infinite during the warm-up."""
        self.sweeps += 1
        rows, warm = self.rows, self.sweeps >= WARM_UP
        power = 1.0 if warm else 2.0 ** (self.sweeps - WARM_UP)
        if (rows.level == CAPSIZE).all():
            weights = tuple(_half_weights(each, rows, power) for each in self.sites)
        else:
            weights = _weights(*self.sites, rows, power, None if warm else _first_guess(rows))
        gaps = []
        for each, own in zip(self.sites, weights, strict=True):
            change, gap = each.match(own)
            gaps += [gap, each.rescale() if warm and rescale else 0]
            each.advance(change, STEP / (1 + self.sweeps / STEP_HALVED_AT))
            gaps.append(each.last_move / 6)
        return max(gaps) if warm else np.inf

    def rates(self) -> Array:
        """The fitted rate of each row's event."""
        roll, sudden = (each.mode.rate(each.mean) for each in self.sites)
        roll[self.rows.level == CAPSIZE] += sudden
        return roll

    def settle(self, tolerance: float) -> bool:
        """Sweep until the sites agree with the likelihood; return whether they came to."""
        try:
            return any(self.sweep(done < LAST_RESCALING) < tolerance for done in range(SWEEPS))
        except np.linalg.LinAlgError:  # the sweeps ran away
            return False


def _inverse(upper: Array) -> Array:
    """Of a positive definite matrix, given by its upper triangle."""
    factor, failed = lapack.dpotrf(upper.T, lower=1, overwrite_a=1)
    if failed:
        raise np.linalg.LinAlgError("the posterior's precision is not positive definite")
    half = lapack.dpotri(factor, lower=1, overwrite_c=1)[0]
    whole = half + half.T
    whole[np.diag_indices_from(whole)] /= 2
    return np.asarray(whole)


def _half_weights(mode: _Sites, rows: Tallies, power: float) -> Array:
    """With no record of roll to tell the modes apart, each is taken to cause half the capsizes."""
    rate, log_weights = mode.nodes()
    return _exp(log_weights + power * rows.log_likelihood(2 * rate))


def _first_guess(rows: Tallies) -> NDArray[np.bool_]:
    """For each row, whether its sailing condition's capsizes look sudden: few came near to one.

    The modes trade capsizes only slowly, so the warm-up gives them all to just one mode.
    """
    capsize = rows.level == CAPSIZE
    surviving = np.exp(-USUAL_RUN * rows.events / rows.quiet.clip(1e-9))  # or none could come near
    lost = np.bincount(rows.sailing, rows.events * capsize * surviving)
    near = np.bincount(rows.sailing, rows.events * ((rows.level >= NEAR_MISS) & ~capsize))
    return np.asarray(near < NEAR_MISSES * lost)[rows.sailing]


def _weights(
    roll: _Sites,
    sudden: _Sites,
    rows: Tallies,
    power: float,
    only_sudden: NDArray[np.bool_] | None,
) -> tuple[Array, Array]:
    """Each margin's distribution over its nodes, with the true likelihood to this `power`."""
    (roll_rate, roll_log), (sudden_rate, sudden_log) = roll.nodes(), sudden.nodes()
    capsize = np.flatnonzero(rows.level == CAPSIZE)
    if only_sudden is not None:
        roll_rate[capsize[only_sudden[capsize]]] *= SIDELINED
        sudden_rate[~only_sudden[capsize]] *= SIDELINED
    by_roll = _exp(roll_log + power * rows.log_likelihood(roll_rate))
    by_sudden = _exp(sudden_log + power * rows[capsize].log_likelihood(sudden_rate))

    # A capsize may belong to either mode, so there the two margins are summed together.
    shared = np.flatnonzero(rows.events[capsize] > 0)
    for start in range(0, len(shared), ROWS_AT_ONCE):
        second = shared[start : start + ROWS_AT_ONCE]
        first = capsize[second]
        rate = roll_rate[first, :, None] + sudden_rate[second, None, :]
        joint = (roll_log[first, :, None] + sudden_log[second, None, :]).reshape(len(first), -1)
        joint += power * rows[first].log_likelihood(rate.reshape(joint.shape))
        weights = _exp(joint).reshape(rate.shape)
        by_roll[first], by_sudden[second] = weights.sum(axis=2), weights.sum(axis=1)
    return by_roll, by_sudden


def _exp(log_weights: Array) -> Array:
    """Weights in proportion, kept clear of subnormal numbers, which are slow."""
    return np.asarray(np.exp(np.maximum(log_weights - log_weights.max(axis=1, keepdims=True), -80)))
