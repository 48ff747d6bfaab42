"""The annual probability of capsize in a climate. McTaggart et al., eqs. 1 to 4; D is one hour."""

from dataclasses import dataclass
from typing import Self, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.sailing_conditions import in_gap, speed_gaps
from capsize_atlas.core.verdicts import probability, rate_limit, tested_part, untested, verdict
from capsize_atlas.risk.beam_seas import stands_for_beam
from capsize_atlas.risk.climate import HOURS_PER_YEAR, Climate
from capsize_atlas.risk.following import Foresight, guided
from capsize_atlas.risk.rates import LOWER, UPPER, VALUE, Rates, known_value
from capsize_atlas.sea.constants import Array
from capsize_atlas.study import Study
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import Operating, Profile, Sector

OPERATING_WORDS: dict[Operating, str] = {
    "no-action": "With no avoiding action",
    "guidance": "Following the guidance",
    "routing": "Under the routing limit",
}
_SLICES = (np.arange(360) + 0.5) / 2  # headings at which a sector's share is sampled


def operating_words(way: Operating, climate: Climate) -> str:
    """The way of operating in words, allowing for a climate whose own ships avoid storms."""
    if way == "no-action" and climate.storms_avoided:
        return "With no further avoiding action"
    return OPERATING_WORDS[way]


def annual_probability(hourly: ArrayLike, at_sea: float) -> Array:
    """Eq. 2: a year of hours, each with the probability `hourly`, and `at_sea` of them sailed."""
    with np.errstate(divide="ignore"):
        return probability(-np.log1p(-np.minimum(hourly, 1)), at_sea * HOURS_PER_YEAR)


def hourly_probability(annual: float, at_sea: float) -> float:
    """Eq. 2, solved for the hourly probability."""
    return float(-np.expm1(np.log1p(-annual) / (at_sea * HOURS_PER_YEAR)))


def sailing_shares(profile: Profile, rates: Rates) -> Array:
    """p(V) p(β) in each simulated sailing condition. The rest, up to 1, was never simulated."""
    if profile.speeds is None:
        by_speed = np.full(len(rates.speeds), 1 / len(rates.speeds))
    else:
        shares = np.array(list(profile.speeds.values()))
        by_speed = shares / shares.sum() @ rates.speed_weights(list(profile.speeds))
    return np.outer(by_speed, _slice_shares(profile) @ rates.heading_weights(_SLICES))


def share_in_gaps(profile: Profile, rates: Rates) -> float:
    """Of the time that `sailing_shares` places, the share inside a gap between those simulated.

    With no speeds stated, the simulated ones stand for their whole range.
    """
    axes = rates.speeds, rates.headings
    if profile.speeds is None:
        widths = [end - start for start, end in speed_gaps(rates.speeds)]
        by_speed = sum(widths) / np.ptp(rates.speeds) if widths else 0.0
    else:
        speeds = rates.as_simulated_speed(list(profile.speeds))
        placed = np.array(list(profile.speeds.values())) * rates.speed_weights(speeds).sum(axis=1)
        by_speed = _share(in_gap(*axes, speeds, rates.headings[0]), placed)
    placed = _slice_shares(profile) * rates.heading_weights(_SLICES).sum(axis=1)
    by_heading = _share(in_gap(*axes, rates.speeds[0], _SLICES), placed)
    return float(1 - (1 - by_speed) * (1 - by_heading))


def _share(chosen: NDArray[np.bool_], weights: Array) -> float:
    return float(weights[chosen].sum() / weights.sum()) if weights.any() else 0.0


def _slice_shares(profile: Profile) -> Array:
    density = np.ones(len(_SLICES))
    if profile.headings is not None:
        sector = np.rint(_SLICES / 45).astype(int)
        stated = np.array([profile.headings.get(name, 0) for name in get_args(Sector)])
        density = (stated / np.bincount(sector))[sector]
    return np.asarray(density / density.sum())


@dataclass(frozen=True)
class Operation:
    """What decides where a ship spends her time."""

    profile: Profile
    handling: Handling
    limit: float  # the rate per hour that the guidance and the routing limit keep within
    routing_hs: float | None = None

    @classmethod
    def of(cls, study: Study, ship: str, loading: str) -> Self:
        risk, settings = study.risk, study.ships[ship]
        limit = rate_limit(risk.advice.probability, risk.advice.hours)
        routing_hs = settings.loadings[loading].routing_hs or risk.routing_hs
        return cls(risk.profile_of(ship), settings.handling, limit, routing_hs)


@dataclass(frozen=True)
class AnnualRisk:
    """One climate and way of operating. Shares of risk are of the best estimate, unless named."""

    bounds: Array  # of the annual probability: value, lower and upper
    tested_lower: float  # the hourly lower bound, from rates at which the model has been tested
    at_sea: float
    seaways: pd.DataFrame  # hs, tp, and shares of `time` and of `risk` (eq. 4)
    time_by_sailing_condition: Array  # (speed, heading)
    risk_by_sailing_condition: Array
    avoided_time: float  # share of the climate that the routing limit keeps her out of
    unknown_time: float
    unknown_risk: float  # share of the upper bound
    extrapolated_time: float
    extrapolated_risk: float
    upper_by_runs: float  # the upper bound without her critical waves
    critical_waves: float  # the annual probability of meeting one on the beam

    def judge(self, limit: float, lowest_tested: float) -> tuple[str, bool]:
        """The verdict, and whether it rests on rates below the lowest tested."""
        outcome = str(verdict(self.bounds[LOWER], self.bounds[UPPER], limit))
        hourly = hourly_probability(limit, self.at_sea)
        return outcome, bool(untested(outcome, hourly, lowest_tested, self.tested_lower))

    def most_likely_seaway(self) -> dict[str, float] | None:
        if not (self.seaways["risk"] > 0).any():
            return None
        hs, tp, risk = self.seaways[["hs", "tp", "risk"]].to_numpy()[self.seaways["risk"].argmax()]
        return {"hs": float(hs), "tp": float(tp), "share": float(risk)}


def annual_risk(
    climate: Climate,
    rates: Rates,
    operation: Operation,
    way: Operating,
    lowest_tested: float,
    foresight: Foresight | None = None,
) -> AnnualRisk:
    """Eqs. 1, 2 and 4. `rates` and `foresight` are in the seas of `climate.with_calms()`."""
    seas = climate.with_calms()
    time, avoided = time_shares(seas, rates, operation, way, foresight)
    return year_spent(seas, time, rates, operation.profile, lowest_tested, foresight, avoided)


def beam_waves(rates: Rates, foresight: Foresight | None) -> Array:
    """Her critical waves per hour, by (sea, speed, heading)."""
    waves = foresight.critical_waves if foresight else np.zeros(len(rates.evidence))
    by_heading = waves[:, None, None] * stands_for_beam(rates.headings)
    return np.broadcast_to(by_heading, rates.evidence.shape)


def worst_rates(rates: Rates, foresight: Foresight | None) -> Array:
    """By sea: the least limit per hour within which every sailing condition passes."""
    worst = np.maximum(rates.bounds[UPPER], beam_waves(rates, foresight)).max(axis=(1, 2))
    return np.asarray(worst + (np.inf if rates.has_gaps else 0))


def year_spent(
    seas: pd.DataFrame,
    time: Array,
    rates: Rates,
    profile: Profile,
    lowest_tested: float,
    foresight: Foresight | None,
    avoided: float = 0.0,
) -> AnnualRisk:
    """With these shares of her `time` at sea in each (sea, speed, heading).

    The upper bound counts a critical wave on the beam as a capsize.
    """
    # Seasons with no record, speeds and headings never run, and a routing limit that leaves no sea.
    unplaced = max(0.0, round(1 - time.sum(), 9))
    risk = time * probability(rates.bounds, 1)
    # In a gap the estimate and the lower bound are interpolated, but there is no upper bound.
    in_gaps, at_sea = share_in_gaps(profile, rates), profile.at_sea
    hourly, waves = risk.sum(axis=(1, 2, 3)), beam_waves(rates, foresight)
    uppers = np.array([hourly[UPPER], (time * probability(rates.bounds[UPPER] + waves, 1)).sum()])
    by_runs, hourly[UPPER] = uppers + unplaced + in_gaps * (time.sum() - uppers)
    unknown = unplaced + time[rates.unknown].sum() + in_gaps * time[~rates.unknown].sum()
    tested = (time * probability(tested_part(rates.bounds[LOWER], lowest_tested), 1)).sum()
    with np.errstate(invalid="ignore"):
        given_capsize = risk[VALUE] / hourly[VALUE]
    return AnnualRisk(
        bounds=known_value(annual_probability(hourly, at_sea)),
        tested_lower=float(tested),
        at_sea=at_sea,
        seaways=seas[["hs", "tp"]].assign(
            time=time.sum(axis=(1, 2)), risk=given_capsize.sum(axis=(1, 2))
        ),
        time_by_sailing_condition=time.sum(axis=0),
        risk_by_sailing_condition=given_capsize.sum(axis=0),
        avoided_time=avoided,
        unknown_time=min(1.0, unknown),
        unknown_risk=min(1.0, unknown / hourly[UPPER]) if unknown else 0.0,
        extrapolated_time=time[rates.extrapolated].sum(),
        extrapolated_risk=given_capsize[rates.extrapolated].sum() if hourly[VALUE] else np.nan,
        upper_by_runs=float(annual_probability(by_runs, at_sea)),
        critical_waves=float(annual_probability((time * probability(waves, 1)).sum(), at_sea)),
    )


def time_shares(
    seas: pd.DataFrame,
    rates: Rates,
    operation: Operation,
    way: Operating,
    foresight: Foresight | None,
) -> tuple[Array, float]:
    """The share of her time at sea in each (sea, speed, heading), and the share of seas avoided."""
    share, hs = seas["share"].to_numpy(), seas["hs"].to_numpy()
    sailing = np.broadcast_to(sailing_shares(operation.profile, rates), rates.evidence.shape)
    avoided = 0.0
    if way == "guidance":
        # A sailing condition never simulated is a gap too, and no way of operating closes it.
        rules = operation.handling, operation.limit, foresight
        sailing = guided(sailing * ~rates.holes, rates, hs, *rules) + sailing * rates.holes
    elif way == "routing":
        if operation.routing_hs is None:
            allowed = worst_rates(rates, foresight) <= operation.limit
        else:
            allowed = hs <= operation.routing_hs
        avoided, kept = share[~allowed].sum(), share[allowed].sum()
        # She is routed elsewhere, not laid up: her hours at sea go to the seas that are left.
        share = allowed * share * (share.sum() / kept if kept else 0)
    return share[:, None, None] * sailing, float(avoided)
