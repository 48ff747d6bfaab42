"""A way to capsize, set up for one loading: from its coefficients to margins, and on to rates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.rare.basis import Basis
from capsize_atlas.estimators.rare.priors import Prior
from capsize_atlas.estimators.rare.responses import Response, Responses, responses, roll_period
from capsize_atlas.estimators.rare.tallies import CAPSIZE, Tallies
from capsize_atlas.estimators.rare.terms import Predictors, curve
from capsize_atlas.sea.constants import GRAVITY, HOUR, KNOT, Array

LEAST_LOG_RATE = -200.0
GROUPING = 0.9  # ln(groups of rolls in an hour), over ln(rolls in an hour)
MOST_SLOPE = 2.0  # κ and ρ level off towards this on either side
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

    @property
    def coordinates(self) -> Array:
        """In which near sailing conditions are alike: heading in radians, Froude number, lingering.

        The last changes fastest, and so does her behaviour, where she keeps pace with the waves.
        """
        lingering = self.responses.lingering.at(np.arange(len(self.heading)), self.tp)
        return np.column_stack([np.radians(self.heading), self.froude, lingering])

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
            lingering=linear.lingering.at(sailing, self.tp),
            level=np.log(level / MIDDLE_LEVEL),
            capsize=np.asarray(level == CAPSIZE, float),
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
    def _kinds(self) -> Array:
        """1 where a coefficient belongs to ln H, to κ or to ρ, as (coefficient, those three)."""
        names = self.prior.terms
        kind = [name.startswith("slope") + 2 * name.startswith("power") for name in names]
        return np.asarray(np.eye(3)[kind])

    @cached_property
    def basis(self) -> Basis:
        return Basis.of(self.prior, self.scales.coordinates)

    def design(self, sailing: NDArray[np.intp], hs: Array, tp: Array, level: Array) -> Array:
        """Along a last axis, each term and then two more values, at places that broadcast.

        They are the nominal 2 ln(H/Hs) and exp(κ), which the prior's mean gives.
        """
        at = self.scales.predictors(sailing, hs, tp, level)
        design = np.empty((len(self.prior.terms) + 2, *np.broadcast(sailing, hs, tp, level).shape))
        for row, term in enumerate(self.prior.terms.values()):
            design[row] = term(at)
        location, log_slope, _ = np.tensordot(self.prior.mean * self._kinds.T, design[:-2], 1)
        design[-2], design[-1] = location + at.height, np.exp(log_slope)
        return np.moveaxis(design, 0, -1)

    def margin(self, design: Array, coefficients: Array) -> tuple[Array, Array]:
        """The margin against a roll beyond the level, and its gradient in the coefficients.

        Her own κ scales the nominal 2 ln(H/Hs) alone. If it scaled her departures from that too,
        a ship that departs far would be given a steep tail for no other reason.
        """
        terms, nominal, usual_slope = design[..., :-2], design[..., -2], design[..., -1]
        from_usual = coefficients - self.prior.mean * self._kinds[:, 0]
        departure, log_slope, log_power = np.moveaxis((terms * from_usual) @ self._kinds, -1, 0)
        steep, sharp = np.tanh(log_slope / MOST_SLOPE), np.tanh(log_power / MOST_SLOPE)
        slope, far_slope = np.exp(MOST_SLOPE * steep), np.exp(MOST_SLOPE * (sharp - steep))
        straight = slope * nominal + usual_slope * departure
        bent, bending = curve(straight)
        gain = 1 + (far_slope - 1) * bending
        by_slope = (gain * slope * nominal - far_slope * bent) * (1 - steep**2)
        by_kind = np.stack([gain * usual_slope, by_slope, far_slope * bent * (1 - sharp**2)], -1)
        return straight + (far_slope - 1) * bent, terms * (by_kind @ self._kinds.T)

    def skew(self, design: Array, gradient: Array, covariance: Array) -> Array:
        """A third of the margin's third cumulant, from the power of Hs being lognormal.

        A tail can be much steeper than expected, but only so much shallower.
        """
        own = self._kinds[:, 2] > 0
        part = design[..., :-2][..., own]
        shared = np.einsum("...t,...t->...", gradient @ covariance[:, own], part)
        return np.asarray(shared**3 / variance_along(part, covariance[np.ix_(own, own)]))

    @property
    def log_groups(self) -> float:
        """ln(groups of rolls in an hour)."""
        return GROUPING * self.scales.log_rolls

    def log_rate(self, margin: Array) -> Array:
        """ln of the rate per hour. It is Rice's A − B/Hs² where the margin is 2 ln(H/Hs)."""
        fall = self.log_groups * np.expm1(np.minimum(margin, 10))
        return np.asarray(np.maximum(-fall, LEAST_LOG_RATE))

    def rate(self, margin: Array) -> Array:
        return np.asarray(np.exp(self.log_rate(margin)))


def variance_along(gradient: Array, covariance: Array) -> Array:
    return np.asarray(np.einsum("...t,...t->...", gradient @ covariance, gradient))
