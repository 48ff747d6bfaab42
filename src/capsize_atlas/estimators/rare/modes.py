"""A way to capsize, set up for one loading: from its coefficients to margins, and on to rates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.rare.basis import Basis
from capsize_atlas.estimators.rare.priors import Prior
from capsize_atlas.estimators.rare.responses import Response, Responses, responses, roll_period
from capsize_atlas.estimators.rare.tallies import BAND_EDGES, CAPSIZE, Tallies
from capsize_atlas.estimators.rare.terms import Predictors, curve
from capsize_atlas.sea.constants import GRAVITY, HOUR, KNOT, Array

LEAST_LOG_RATE = -200.0
GROUPING = 0.9  # ln(groups of rolls in an hour), over ln(rolls in an hour)
MOST_SLOPE = 2.0  # κ levels off towards this on either side,
LEAST_CURVATURE = -0.9  # and δ towards this, so that a margin still rises as Hs falls
MOST_DETUNED = 1.5  # of a margin
MIDDLE_LEVEL = 0.7  # of the capsize angle
USUAL_RUN = 0.5  # hours that a capsize counts for, in weighing the seas simulated
STRAY = 0.047  # of those hours, at each end, that do not move the reference sea
SEVERE = 0.6  # of the worst Hs/Tp


@dataclass(frozen=True)
class Scales:
    """What scales the priors: the ship, her sailing conditions, and the seas simulated."""

    log_rolls: float  # ln(rolls in an hour)
    hs: float  # m, and
    tp: float  # s, of the reference sea
    froude: Array  # of each sailing condition
    heading: Array
    responses: Responses

    @classmethod
    def of(cls, case: Case, speed: Array, heading: Array, rows: Tallies) -> "Scales":
        return cls(
            float(np.log(HOUR / roll_period(case))),
            *_reference_sea(rows[rows.level == CAPSIZE]),
            speed * KNOT / np.sqrt(GRAVITY * case.length),
            heading,
            responses(case, speed, heading),
        )

    def predictors(
        self, sailing: NDArray[np.intp], hs: Array, tp: Array, level: Array
    ) -> Predictors:
        def margin(response: Response) -> Array:
            return np.asarray(response.at(sailing, self.tp) - response.at(sailing, tp))

        linear = self.responses
        roll, by_sailing = (
            margin(linear.roll),
            linear.roll.at(np.arange(len(self.heading)), self.tp),
        )
        return Predictors(
            height=2 * np.log(self.hs / hs),
            period=np.log(tp / self.tp),
            roll=roll,
            crest=margin(linear.crest_heavy) - roll,
            sharp=_limited(margin(linear.sharp) - roll),
            slow=margin(linear.slow) - roll,
            shift=_limited(margin(linear.shifted) - margin(linear.sharp)),
            bow_down=margin(linear.slope),
            ease=by_sailing.mean() - by_sailing[sailing],
            crest_share=np.exp(linear.crest.at(sailing, self.tp) - by_sailing[sailing]),
            along=np.cos(np.radians(self.heading[sailing])) ** 2,
            lingering=linear.lingering.at(sailing, self.tp),
            level=np.log(level / MIDDLE_LEVEL),
            capsize=np.asarray(level == CAPSIZE, float),
            top_band=np.asarray(level == BAND_EDGES[-2], float),
        )


def _limited(gain: Array) -> Array:
    """Far from a narrow resonance, something else rolls her."""
    return np.asarray(MOST_DETUNED * np.tanh(gain / MOST_DETUNED))


def _reference_sea(rows: Tallies) -> tuple[float, float]:
    """The Hs and Tp of a sea as severe as the worst simulated, at their middle period."""

    def quantile(values: Array, share: float, weights: Array) -> float:
        return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))

    severity, hours = rows.hs / rows.tp, rows.quiet + rows.events * USUAL_RUN
    worst = quantile(severity, 1 - STRAY, hours)
    severe = hours * (severity >= SEVERE * worst)
    middle = float(np.sqrt(quantile(rows.tp, STRAY, severe) * quantile(rows.tp, 1 - STRAY, severe)))
    return worst * middle, middle


@dataclass(frozen=True)
class Mode:
    scales: Scales
    prior: Prior

    @property
    def sailings(self) -> int:
        return len(self.scales.heading)

    @cached_property
    def _sizes(self) -> list[int]:
        anywhere = Predictors(*np.zeros(len(Predictors._fields)))
        return [len(term(anywhere)) for term in self.prior.terms.values()]

    @cached_property
    def _kinds(self) -> Array:
        """1 where a coefficient belongs to ln H, to κ or to δ, as (coefficient, those three)."""
        kind = [name.startswith("slope") + 2 * name.startswith("curv") for name in self.prior.terms]
        return np.asarray(np.eye(3)[np.repeat(kind, self._sizes)])

    @cached_property
    def basis(self) -> Basis:
        return Basis.of(self.prior, self._sizes, self.scales.heading, self.scales.froude)

    def design(self, sailing: NDArray[np.intp], hs: Array, tp: Array, level: Array) -> Array:
        """Along a last axis, each term and then the sea's height, at places that broadcast."""
        at = self.scales.predictors(sailing, hs, tp, level)
        values = [*(value for term in self.prior.terms.values() for value in term(at)), at.height]
        design = np.empty((len(values), *np.broadcast(sailing, hs, tp, level).shape))
        for row, value in enumerate(values):
            design[row] = value
        return np.moveaxis(design, 0, -1)

    def margin(self, design: Array, coefficients: Array) -> tuple[Array, Array]:
        """The margin, and its gradient in the coefficients."""
        terms, height = design[..., :-1], design[..., -1]
        location, log_slope, curvature = np.moveaxis((terms * coefficients) @ self._kinds, -1, 0)
        steep = np.tanh(log_slope / MOST_SLOPE)
        flat = np.tanh(np.minimum(curvature, 0) / LEAST_CURVATURE)
        slope, curvature = np.exp(MOST_SLOPE * steep), curvature.clip(0) + LEAST_CURVATURE * flat
        straight = slope * (location + height)
        bent, bending = curve(straight)
        gain = 1 + curvature * bending
        by_kind = np.stack(
            [gain * slope, gain * straight * (1 - steep**2), bent * (1 - flat**2)], -1
        )
        return straight + curvature * bent, terms * (by_kind @ self._kinds.T)

    def bent(self, gradient: Array, coefficients: Array) -> Array:
        """About how much of a margin she owes to having more curvature δ than the fleet."""
        more = (coefficients - self.basis.prior_mean) * self._kinds[:, 2]
        return np.asarray(np.maximum(gradient @ more, 0))

    def skew(self, design: Array, gradient: Array, mean: Array, covariance: Array) -> Array:
        """A third of the margin's third cumulant, taking exp(κ) and 1 + δ to be lognormal.

        A tail can be much steeper than expected, but only so much shallower.
        """
        terms, total = design[..., :-1], np.zeros(design.shape[:-1])
        for kind in (1, 2):
            own = self._kinds[:, kind] > 0
            part = terms[..., own]
            shared = np.einsum("...t,...t->...", gradient @ covariance[:, own], part)
            size = 1 + (kind == 2) * (part @ mean[own]).clip(0)
            total += shared**3 / variance_along(part, covariance[np.ix_(own, own)]) / size
        return total

    def log_rate(self, margin: Array) -> Array:
        """ln of the rate per hour. It is Rice's A − B/Hs² where the margin is 2 ln(H/Hs)."""
        fall = GROUPING * self.scales.log_rolls * np.expm1(np.minimum(margin, 10))
        return np.asarray(np.maximum(-fall, LEAST_LOG_RATE))

    def rate(self, margin: Array) -> Array:
        return np.asarray(np.exp(self.log_rate(margin)))


def variance_along(gradient: Array, covariance: Array) -> Array:
    return np.asarray(np.einsum("...t,...t->...", gradient @ covariance, gradient))
