"""How long a loading may stay in a steady sea before her risk may reach the limit."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.verdicts import PASS, probability, rate_limit, verdict
from capsize_atlas.risk import exposure
from capsize_atlas.risk.beam_seas import BeamHazard, steep_beam
from capsize_atlas.risk.criteria import SOME_COURSE, extreme_sailing_conditions
from capsize_atlas.risk.rates import LOWER, UPPER, Predict, Rates, known_value
from capsize_atlas.risk.sea_verdicts import SeaVerdicts, SteeringOrder, attainable_speeds
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import Advice


class Stay(NamedTuple):
    """In one sea and sailing condition."""

    hours: float  # to the limit; NaN with no upper bound
    verdict: str  # by the rates alone
    steep_pass: bool  # a pass that is withheld, since a steep wave on the beam could capsize her

    @classmethod
    def of(cls, advice: Advice, lower: float, upper: float, on_steep_beam: bool) -> "Stay":
        outcome = str(verdict(lower, upper, rate_limit(advice.probability, advice.hours)))
        hours = float(exposure.hours_to_limit(upper, advice.probability))
        return cls(hours, outcome, outcome == PASS and bool(on_steep_beam))


def extreme_stays(
    seas: pd.DataFrame, rates: Rates, handling: Handling, advice: Advice, hazard: BeamHazard | None
) -> tuple[pd.DataFrame, list[Stay]]:
    """The rows of `extreme_sailing_conditions` with their `hours_to_limit`, and each as a stay."""
    rows = extreme_sailing_conditions(seas, rates, handling)
    rows["hours_to_limit"] = exposure.hours_to_limit(rows["upper"], advice.probability)
    heading = rows["heading"].where(rows["scope"] == SOME_COURSE, 90)  # "every" includes the beam
    rows["steep_beam"] = steep_beam(hazard, rows["hs"], rows["tp"], heading)
    cells = zip(rows["lower"], rows["upper"], rows["steep_beam"], strict=True)
    return rows, [Stay.of(advice, *cell) for cell in cells]


class SteadySea(NamedTuple):
    """Every sailing condition in one sea."""

    rates: Rates
    bounds: Array  # (3, speed, heading)
    able: NDArray[np.bool_]  # whether she can make each speed
    stays: list[list[Stay]]  # by heading, then speed
    order: SteeringOrder | None  # none is given with no upper bound
    longest: float  # hours to the limit under that order
    shortest: float  # and in the worst sailing condition; NaN if that may lie in a gap
    has_steep_beam: bool

    def probabilities(self, hours: Array) -> Array:
        """(3, time, speed, heading): of capsize within each of `hours`."""
        return probability(self.bounds[:, None], hours[:, None, None])


def steady_sea(
    hs: float,
    tp: float,
    predict: Predict,
    handling: Handling,
    advice: Advice,
    hazard: BeamHazard | None,
) -> SteadySea:
    rates = Rates.in_seas(predict, [hs], [tp])
    bounds, able = known_value(rates.bounds[:, 0]), handling.can_make(hs, rates.speeds)
    stays = [
        [Stay.of(advice, lower, upper, steep) for lower, upper in bounds[LOWER:, :, column].T]
        for column, steep in enumerate(steep_beam(hazard, hs, tp, rates.headings))
    ]
    allowed = exposure.hours_to_limit(bounds[UPPER], advice.probability)
    verdicts = SeaVerdicts(
        rates.speeds,
        rates.headings,
        np.where(rates.unknown[0], np.nan, bounds[UPPER]),
        rate_limit(advice.probability, advice.hours),
        attainable_speeds(handling, hs, hs),
        float(hazard.per_hour(hs, tp)) if hazard else 0.0,
    )
    order = verdicts.order()
    longest = float(exposure.hours_to_limit(order.upper, advice.probability)) if order else np.nan
    shortest = np.nan if rates.has_gaps else allowed.min()
    steep = bool(verdicts.critical_waves)
    return SteadySea(rates, bounds, able, stays, order, longest, shortest, steep)
