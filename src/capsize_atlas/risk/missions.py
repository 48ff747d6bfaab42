"""The risk of a planned mission, leg by leg."""

import numpy as np
import pandas as pd

from capsize_atlas.core.sailing_conditions import interpolate_rate, interpolate_upper
from capsize_atlas.core.verdicts import PASS, UNDETERMINED, probability, verdict
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.risk.beam_seas import BeamHazard, steep_beam
from capsize_atlas.risk.exposure import (
    TOTALS,
    AccumulatedRisk,
    accumulate,
    best_sailing_condition,
    worst_sailing_condition,
)
from capsize_atlas.risk.rates import CERTAIN, LOWER, UPPER, VALUE, Predict, Rates, known_value
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.guidance import Handling


def sail(
    legs: pd.DataFrame, predict: Predict, handling: Handling, window: float
) -> tuple[pd.DataFrame, AccumulatedRisk]:
    """The risk of each leg (hs, tp, speed, heading, hours), and of all of them together.

    Each leg also gets the best and worst sailing condition, and whether she can make its speed.
    """
    rates, hours = Rates.in_seas(predict, legs["hs"], legs["tp"]), legs["hours"].to_numpy()
    bounds, evidence, extras = np.empty((3, len(legs))), np.empty(len(legs), np.int8), []
    for leg, (hs, speed, heading) in enumerate(legs[["hs", "speed", "heading"]].to_numpy()):
        sea = rates[leg : leg + 1]
        bounds[:, leg], evidence[leg] = _in_sailing_condition(sea, speed, heading)
        can_make = {"can_make": bool(handling.can_make(hs, speed))}
        extras.append(can_make | _choices(sea, handling, hs, hours[leg]))
    planned = Rates(np.zeros(1), np.zeros(1), bounds[..., None, None], evidence[:, None, None])
    hazards = np.moveaxis(planned.bounds, 1, 0) * hours[:, None, None, None]
    table = legs.assign(
        **dict(zip(TOTALS, known_value(probability(bounds, hours)), strict=True)),
        evidence=[Evidence(code).name.lower() for code in evidence.tolist()],
    )
    whole = AccumulatedRisk.of(accumulate(hours), hazards, hours, planned, window)
    return table.join(pd.DataFrame(extras)), whole


def mission_verdict(
    legs: pd.DataFrame, whole: AccumulatedRisk, limit: float, hazard: BeamHazard | None
) -> str:
    """On the worst window of what `sail` found. A steep beam sea, or a speed that she cannot
    make, withholds a pass."""
    worst = whole.worst.ravel()
    outcome = str(verdict(worst[LOWER], worst[UPPER], limit))
    steep = steep_beam(hazard, legs["hs"], legs["tp"], legs["heading"]).any()
    return UNDETERMINED if outcome == PASS and (steep or not legs["can_make"].all()) else outcome


def _in_sailing_condition(sea: Rates, speed: float, heading: float) -> tuple[Array, Evidence]:
    """The rate and its bounds, interpolated in speed and heading, and the weakest evidence used."""
    value, lower, upper = sea.bounds[:, 0]
    where = (
        sea.speeds,
        sea.headings,
        sea.as_simulated_speed(speed),
        sea.as_simulated_heading(heading),
    )
    found = np.array(
        [
            interpolate_rate(np.where(value > 0, value, np.nan), *where),
            interpolate_rate(lower, *where),
            interpolate_upper(np.where(sea.unknown[0], np.nan, upper), *where),
        ]
    )
    if np.isnan(found[UPPER]):
        return np.append(np.nan_to_num(found[[VALUE, LOWER]]), CERTAIN), Evidence.NONE
    used = sea.evidence[0][np.outer(sea.speed_weights([speed]), sea.heading_weights([heading])) > 0]
    return found, Evidence(max(used.max(), Evidence.INTERPOLATED if len(used) > 1 else 0))


def _choices(sea: Rates, handling: Handling, hs: float, hours: float) -> dict[str, float]:
    bounds, choices = sea.bounds[:, 0], dict[str, float]()
    best = best_sailing_condition(bounds, handling.can_make(hs, sea.speeds))
    for choice, place in (("best", best), ("worst", worst_sailing_condition(bounds))):
        speed, heading = (np.nan, np.nan) if place is None else sea.sailing_condition(place)
        upper = np.nan if place is None else float(probability(bounds[UPPER].flat[place], hours))
        choices |= {
            f"{choice}_speed": speed,
            f"{choice}_heading": heading,
            f"{choice}_upper": upper,
        }
    return choices
