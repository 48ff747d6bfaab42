"""Where a ship spends her time if she follows the guidance."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from capsize_atlas.risk.beam_seas import BeamHazard
from capsize_atlas.risk.orders import MARGIN_SEAS, Helm, Options, Prospect, orders_from
from capsize_atlas.risk.rates import UPPER, Predict, Rates
from capsize_atlas.risk.room import round_the_circle
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.guidance import Handling


@dataclass(frozen=True)
class Foresight:
    """What the guidance weighs in each sea, besides its own rates of capsize."""

    margin: Array  # upper bounds by (sea, sea within its margin, speed, heading)
    rolls: Array | None  # upper bounds by (sea, speed, heading)
    critical_waves: Array  # per hour, beam on, by sea

    @classmethod
    def of(cls, predict: Predict, hs: ArrayLike, tp: ArrayLike, hazard: BeamHazard | None) -> Self:
        hs, tp = np.asarray(hs, float), np.asarray(tp, float)
        nearby = [_upper(Rates.in_seas(predict, hs + up, tp + on)) for up, on in MARGIN_SEAS]
        hs, tp = np.nan_to_num(hs, nan=1.0), np.nan_to_num(tp, nan=10.0)  # such seas get no order
        rolls = predict(hs, tp).get("roll_rate_upper") if hs.size else None
        return cls(
            np.stack(nearby, axis=1),
            None if rolls is None else rolls.transpose("sea", "speed", "heading").to_numpy(),
            hazard.per_hour(hs, tp) if hazard else np.zeros(hs.size),
        )


def guided(
    sailing: Array,
    rates: Rates,
    hs: Array,
    handling: Handling,
    limit: float,
    foresight: Foresight | None = None,
) -> Array:
    """`sailing`, the shares of time by (sea, speed, heading), once she has obeyed each order.

    Where the guidance has no order, she holds on.
    """
    helm = Helm(rates.speeds, rates.headings, handling, (rates.speeds, rates.headings))
    upper, after = _upper(rates), np.array(sailing)
    calm: dict[bytes, Array] = {}  # where every order is as good as any, the sea does not matter
    for sea, planned in enumerate(sailing):
        prospect = _prospect(rates, upper[sea], limit, foresight, sea)
        options = helm.options(prospect, hs[sea])
        if not options.allowed.any():
            continue
        if options.room.all() and not options.lacks.any():
            key = options.allowed.tobytes() + planned.tobytes()
            if key not in calm:
                calm[key] = _obeyed(planned, rates, options)
            after[sea] = calm[key]
        else:
            after[sea] = _obeyed(planned, rates, options)
    return after


def _prospect(
    rates: Rates, upper: Array, limit: float, foresight: Foresight | None, sea: int
) -> Prospect:
    if foresight is None:
        return Prospect(rates.speeds, rates.headings, upper, limit)
    waves = float(foresight.critical_waves[sea])
    return Prospect(
        rates.speeds,
        rates.headings,
        upper,
        limit,
        [each for each in foresight.margin[sea] if not np.isnan(each).all()],
        None if foresight.rolls is None else foresight.rolls[sea],
        waves * (waves > limit),
    )


def _obeyed(planned: Array, rates: Rates, options: Options) -> Array:
    lattice, time = options.lattice, np.zeros(options.room.shape)
    roomy, moving = options.allowed & options.room, planned
    if roomy.any():  # where she is already in the best kind of place, the order is to hold on
        headings = round_the_circle(rates.headings)
        own = np.ix_(
            lattice.speed.searchsorted(rates.speeds), lattice.heading.searchsorted(headings)
        )
        holds = (roomy & (options.lacks == options.lacks[roomy].min()))[own]
        time[own], moving = planned * holds, planned * ~holds
    else:
        options = options.narrowed_to_least_dangerous()
    for column in np.flatnonzero(moving.any(axis=0)):
        shares = moving[:, column]
        orders = orders_from(options, rates.speeds[shares > 0], rates.headings[column])
        for order, share in zip(orders, shares[shares > 0], strict=True):
            if order:
                row = lattice.speed.searchsorted(order.speed)
                time[row, lattice.heading.searchsorted(order.heading)] += share
    return lattice.onto_table(time)


def _upper(rates: Rates) -> Array:
    return np.where(rates.unknown, np.nan, rates.bounds[UPPER])
