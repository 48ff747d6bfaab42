"""IMO's two checks over a climate: the mean failure rate, and the share of time excluded.

MSC.1/Circ.1627, as recalled. She is at sea all year, evenly at every speed and heading.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from capsize_atlas.core.sailing_conditions import in_gap
from capsize_atlas.core.verdicts import tested_part, untested, verdict
from capsize_atlas.risk.climate import Climate
from capsize_atlas.risk.rates import CERTAIN, LOWER, UPPER, VALUE, Predict, Rates
from capsize_atlas.sea.constants import Array

SPEED_SLICES, HEADING_SLICES = 60, 180


class Judged(NamedTuple):
    bounds: Array  # value, lower and upper
    verdict: str
    untested: bool


@dataclass(frozen=True)
class EvenSailing:
    """Her rates per hour in slices of speed and heading that each take the same time."""

    rates: Array  # (3, sea, slice), linear between the simulated sailing conditions
    tested_lower: Array  # (sea, slice): the lower bound, from rates at which the model was tested
    shares: Array  # of the time, by sea
    unknown_time: float  # the share that has no upper bound
    speeds: tuple[float, float]
    lowest_tested: float
    extrapolated: bool

    @classmethod
    def of(
        cls,
        predict: Predict,
        climate: Climate,
        slowest: float | None,
        fastest: float | None,
        lowest_tested: float,
    ) -> "EvenSailing":
        seas = climate.with_calms()
        rates = Rates.in_seas(predict, seas["hs"], seas["tp"])
        low, high = sorted(
            float(simulated if stated is None else stated)
            for stated, simulated in ((slowest, rates.speeds[0]), (fastest, rates.speeds[-1]))
        )
        speed = rates.as_simulated_speed(_midpoints(low, high, SPEED_SLICES))
        heading = rates.as_simulated_heading(_midpoints(0, 180, HEADING_SLICES))
        by_speed, by_heading = rates.speed_weights(speed), rates.heading_weights(heading)
        sliced = by_speed @ rates.bounds @ by_heading.T
        unknown = ~np.outer(by_speed.any(axis=1), by_heading.any(axis=1))
        unknown |= in_gap(rates.speeds, rates.headings, speed[:, None], heading)
        unknown = unknown | (by_speed @ rates.unknown @ by_heading.T > 0)
        sliced[UPPER, unknown] = CERTAIN
        shares = seas["share"].to_numpy()
        tested = by_speed @ tested_part(rates.bounds[LOWER], lowest_tested) @ by_heading.T
        return cls(
            sliced.reshape(3, len(seas), -1),
            tested.reshape(len(seas), -1),
            shares,
            min(1.0, round(float(unknown.mean(axis=(1, 2)) @ shares), 12)),
            (low, high),
            lowest_tested,
            bool(rates.extrapolated.any()),
        )

    def mean_rate(self, limit: float) -> Judged:
        """The long-term rate per hour. It has no upper bound if any of her time has none."""
        bounds = self._with_blanks(self._mean(self.rates))
        if self.unknown_time:
            bounds[UPPER] = np.inf
        outcome = str(verdict(bounds[LOWER], bounds[UPPER], limit))
        mark = untested(outcome, limit, self.lowest_tested, self._mean(self.tested_lower))
        return Judged(bounds, outcome, bool(mark))

    def excluded_time(self, rate_limit: float, limit: float) -> Judged:
        """Her time over `rate_limit`: at least the share that fails, at most all but passes."""
        bounds = self._with_blanks(np.minimum(self._mean(self.rates > rate_limit), 1))
        outcome = str(verdict(bounds[LOWER], bounds[UPPER], limit))
        fails_anyway = self._mean(self.tested_lower > rate_limit) > limit
        mark = untested(outcome, rate_limit, self.lowest_tested, np.inf if fails_anyway else 0)
        return Judged(bounds, outcome, bool(mark))

    def _mean(self, values: np.ndarray) -> Array:
        return np.asarray(values.mean(axis=-1) @ self.shares)

    def _with_blanks(self, bounds: Array) -> Array:
        if not self.rates[VALUE].any():
            bounds[VALUE] = np.nan
        return bounds


def _midpoints(low: float, high: float, count: int) -> Array:
    return np.asarray(low + (high - low) * (np.arange(count) + 0.5) / count)
