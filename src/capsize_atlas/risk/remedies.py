"""What would meet an annual criterion: a limit on Hs, or a stricter short-term limit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.verdicts import PASS, probability, rate_limit
from capsize_atlas.risk.annual import (
    AnnualRisk,
    Operation,
    annual_risk,
    beam_waves,
    hourly_probability,
    sailing_shares,
    share_in_gaps,
    worst_rates,
    year_spent,
)
from capsize_atlas.risk.any_order import AnyOrder
from capsize_atlas.risk.climate import HS_CLASS, Climate
from capsize_atlas.risk.following import Foresight
from capsize_atlas.risk.rates import LOWER, UPPER, VALUE, Rates
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.risk import Advice

Measure = Literal["routing-hs", "routing-probability", "guidance-probability"]
Obstacle = Literal["", "climate", "coverage", "steep-waves", "fails", "estimate", "bounds"]

# Why no limit passes, and whether more simulation could change that.
OBSTACLES: dict[Obstacle, tuple[str, str]] = {
    "climate": ("Part of the climate is unknown", "no"),
    "coverage": ("Some speeds or headings have no figure", "yes"),
    "steep-waves": ("Steep waves on the beam are too likely", "no"),
    "fails": ("She fails at the strictest limit", "no"),
    "estimate": ("Even the estimate is too high", "unlikely"),
    "bounds": ("The bounds are too wide", "yes"),
}
STRICTEST = 0.25  # of the hourly rate that meets the annual criterion: no lower limit is tried


class Remedy(NamedTuple):
    measure: Measure
    limit: float  # Hs in m, or a probability in the advice's hours; NaN if none passes
    cost: float  # share of her time at sea: avoided, or on a sailing condition that she must leave
    year: AnnualRisk  # under that limit, or with none under the most favourable
    obstacle: Obstacle = ""
    skirting_hs: float = np.nan  # the limit on Hs if every avoided hour is spent at the limit


@dataclass(frozen=True)
class Remedies:
    """One loading in one climate. `rates` and `foresight` are in `climate.with_calms()`."""

    climate: Climate
    rates: Rates
    foresight: Foresight
    operation: Operation
    advice: Advice
    lowest_tested: float

    def to_meet(self, limit: float, guided: AnnualRisk) -> list[Remedy]:
        """For an annual probability. `guided` is her year under the guidance as it is now."""
        return [self._by_height(limit), self._by_avoiding(limit), self._by_steering(limit, guided)]

    def _by_height(self, limit: float) -> Remedy:
        """No limit is above the highest sea that its sum counts, but to the end of a class."""
        hs = self._seas["hs"].to_numpy()
        heights = np.unique(np.maximum(np.ceil(hs / HS_CLASS), 1) * HS_CLASS)
        if not heights.size:
            return self._none("routing-hs", self._routed(None, self.operation.limit), limit)
        allowed = hs <= heights[:, None]
        hourly, most = self._mean_risk(allowed), self._hourly(limit)
        place = _last_of_first_run(hourly <= most)
        height = float(heights[hourly.argmin() if place is None else place])
        year = self._routed(height, self.operation.limit)
        if not self._passes(year, limit):
            return self._none("routing-hs", year, limit)
        kept = allowed @ self._share / self._share.sum()
        at_limit = self._mean_risk(allowed & (hs > heights[:, None] - HS_CLASS))
        place = _last_of_first_run(kept * hourly + (1 - kept) * at_limit <= most)
        skirting = np.nan if place is None else min(height, float(heights[place]))
        return Remedy("routing-hs", height, year.avoided_time, year, skirting_hs=skirting)

    def _by_avoiding(self, limit: float) -> Remedy:
        chances, rates = self._ladder(limit)
        hourly = self._mean_risk(worst_rates(self.rates, self.foresight) <= rates[:, None])
        place = _last_of_first_run(hourly <= self._hourly(limit))
        place = int(hourly.argmin()) if place is None else place
        year = self._routed(None, rates[place])
        if not self._passes(year, limit):
            return self._none("routing-probability", year, limit)
        return Remedy("routing-probability", chances[place], year.avoided_time, year)

    def _by_steering(self, limit: float, guided: AnnualRisk) -> Remedy:
        """A stricter limit must pass whichever of its orders she is given, as must all below it."""
        chances, rates = self._ladder(limit)
        orders = AnyOrder.of(self.rates, self.foresight, self._seas, self.operation, rates[0])
        place, year = len(rates) - 1, guided
        if not self._passes(guided, limit):
            most = self._hourly(limit)
            beyond = (at for at, rate in enumerate(rates) if orders.hourly_risk(rate) > most)
            place = max(0, next(beyond, len(rates)) - 1)
            spent = self._seas, orders.time_at_worst(rates[place]), self.rates
            year = year_spent(*spent, self.operation.profile, self.lowest_tested, self.foresight)
        if self._unknown() or not self._passes(year, limit):
            return self._none("guidance-probability", year, limit)
        cost = orders.time_to_alter(rates[place])
        return Remedy("guidance-probability", chances[place], cost, year)

    def _none(self, measure: Measure, year: AnnualRisk, limit: float) -> Remedy:
        mildest = worst_rates(self.rates, self.foresight).min(initial=np.inf)
        if year.avoided_time and not year.time_by_sailing_condition.any() and mildest < np.inf:
            year = self._routed(None, mildest)  # no sea is left to her, so the reason lies there
        found: dict[Obstacle, bool] = {
            "fails": year.bounds[LOWER] > limit,
            "climate": self.climate.unknown_share > 0,
            "steep-waves": year.critical_waves > limit,
            "coverage": self._unknown()
            or (measure == "routing-probability" and self.rates.has_gaps),
            "estimate": year.bounds[VALUE] > limit,
        }
        obstacle = next((name for name, holds in found.items() if holds), None)
        return Remedy(measure, np.nan, np.nan, year, obstacle or "bounds")

    def _unknown(self) -> bool:
        """Whether some of her time counts as certain capsize, whatever the limit."""
        sailing = sailing_shares(self.operation.profile, self.rates)
        placed = self._share.sum() * sailing[~self.rates.holes].sum()
        return bool(round(1 - placed, 9) > 0 or share_in_gaps(self.operation.profile, self.rates))

    def _ladder(self, limit: float) -> tuple[list[float], Array]:
        """Round probabilities up to the present one, and their rates per hour."""
        present, hours = self.advice.probability, self.advice.hours
        least = float(probability(STRICTEST * self._hourly(limit), hours))
        chances = [*(each for each in _round_figures(least) if each < present), present]
        return chances, np.array([rate_limit(each, hours) for each in chances])

    def _mean_risk(self, allowed: NDArray[np.bool_]) -> Array:
        """The hourly upper bound if she keeps to each row's seas; 1 where a row has none."""
        kept = allowed @ self._share
        total = allowed @ (self._share * self._risk_by_sea)
        return np.asarray(np.divide(total, kept, out=np.ones(len(kept)), where=kept > 0))

    def _routed(self, height: float | None, rate: float) -> AnnualRisk:
        routed = replace(self.operation, routing_hs=height, limit=rate)
        tested = self.lowest_tested
        return annual_risk(self.climate, self.rates, routed, "routing", tested, self.foresight)

    def _passes(self, year: AnnualRisk, limit: float) -> bool:
        return year.judge(limit, self.lowest_tested)[0] == PASS

    def _hourly(self, limit: float) -> float:
        return hourly_probability(limit, self.operation.profile.at_sea)

    @cached_property
    def _seas(self) -> pd.DataFrame:
        return self.climate.with_calms()

    @cached_property
    def _share(self) -> Array:
        return self._seas["share"].to_numpy(float)

    @cached_property
    def _risk_by_sea(self) -> Array:
        upper = probability(self.rates.bounds[UPPER] + beam_waves(self.rates, self.foresight), 1)
        return np.asarray((upper * sailing_shares(self.operation.profile, self.rates)).sum((1, 2)))


def _round_figures(least: float) -> Iterator[float]:
    """1, 2 and 5 times each power of ten, from the one at or below `least` up to 0.5."""
    for power in range(int(np.floor(np.log10(least))), 0):
        yield from (float(f"{digit}e{power}") for digit in (1, 2, 5))


def _last_of_first_run(passes: NDArray[np.bool_]) -> int | None:
    """A limit that passes only beyond one that does not is no limit to offer."""
    ends = np.flatnonzero(passes & ~np.r_[passes[1:], False])
    return int(ends[0]) if ends.size else None
