"""A bound on her risk under the guidance at any short-term limit, without choosing each order.

In a sea where some order has room to err, she is given one that has. Elsewhere she is given one
that is the least dangerous. So her risk is at most that of the worst such order in each sea.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.verdicts import probability
from capsize_atlas.risk.annual import Operation, beam_waves, sailing_shares
from capsize_atlas.risk.beam_seas import on_the_beam
from capsize_atlas.risk.following import Foresight
from capsize_atlas.risk.orders import DECIMALS, Helm
from capsize_atlas.risk.rates import UPPER, Rates
from capsize_atlas.risk.room import HEADING_TOLERANCE, Lattice
from capsize_atlas.sea.constants import Array

_TIE = 1 + 2 * 10.0**-DECIMALS  # covers all that `orders.rank` takes for equal


@dataclass(frozen=True)
class AnyOrder:
    """Arrays by order are by (rough sea, speed, heading), on the `lattice`. Dangers are hourly."""

    lattice: Lattice
    rates: Rates
    foresight: Foresight
    planned: Array  # shares of her time by (sea, speed, heading), on the table
    chances: Array  # upper bounds laid out likewise, with a critical wave as a capsize
    rough: NDArray[np.intp]  # the seas in which some limit calls for an order
    danger: Array  # by order; -1 where none can be given
    worst: Array  # within the room around each order
    whole: NDArray[np.bool_]  # whether all of that room is known

    @classmethod
    def of(
        cls,
        rates: Rates,
        foresight: Foresight,
        seas: pd.DataFrame,
        operation: Operation,
        strictest: float,
    ) -> Self:
        """For limits from `strictest` per hour upwards."""
        axes, handling = (rates.speeds, rates.headings), operation.handling
        lattice = Helm(*axes, handling, axes).lattice
        upper, waves = (
            np.where(rates.unknown, np.nan, rates.bounds[UPPER]),
            beam_waves(rates, foresight),
        )
        rough = np.flatnonzero(~(upper + waves <= strictest).all(axis=(1, 2)))
        danger, worst = np.empty((2, rough.size, lattice.speed.size, lattice.heading.size))
        whole = np.empty(danger.shape, bool)
        for row, sea in enumerate(rough):
            danger[row] = lattice.at(upper[sea] + waves[sea])
            worst[row], whole[row] = lattice.around(upper[sea])
        able = handling.can_make(seas["hs"].to_numpy()[rough], lattice.speed)[:, :, None]
        danger = np.where(able & ~np.isnan(danger), danger, -1)
        planned = seas["share"].to_numpy()[:, None, None] * sailing_shares(operation.profile, rates)
        chances = probability(rates.bounds[UPPER] + waves, 1)
        return cls(lattice, rates, foresight, planned, chances, rough, danger, worst, whole)

    def hourly_risk(self, limit: float) -> float:
        """The bound, at a limit per hour."""
        ordered, by_sea = self._possible(limit).max(axis=(1, 2)), self.chances.max(axis=(1, 2))
        by_sea[self.rough] = np.where(ordered < 0, by_sea[self.rough], ordered)
        return float(self.planned.sum(axis=(1, 2)) @ by_sea)

    def time_at_worst(self, limit: float) -> Array:
        """Shares of her time by (sea, speed, heading), on the orders that give that bound."""
        time = _at_highest(self.chances)
        possible = self._possible(limit)
        for sea, dangers, chosen in zip(self.rough, possible, _at_highest(possible), strict=True):
            if dangers.max() >= 0:
                time[sea] = self.lattice.onto_table(chosen)
        return np.asarray(time * self.planned.sum(axis=(1, 2), keepdims=True))

    def time_to_alter(self, limit: float) -> float:
        """The share of her time on a planned sailing condition with no room, or no margin."""
        rows = self.lattice.speed.searchsorted(self.rates.speeds)
        columns = np.abs(self.lattice.heading - self.rates.headings[:, None]).argmin(axis=1)
        holds = np.asarray(~(self.foresight.margin > limit).any(axis=1))
        holds[self.rough] &= self._room(limit)[1][:, rows][:, :, columns]
        return float(self.planned[~holds].sum())

    def _room(self, limit: float) -> tuple[Array, NDArray[np.bool_]]:
        """As in `orders.Options`: the worst around each order, and whether it has room."""
        waves = self.foresight.critical_waves[self.rough, None, None]
        near_beam = on_the_beam(self.lattice.heading, HEADING_TOLERANCE)
        worst = self.worst + waves * (waves > limit) * near_beam
        return worst, self.whole & (worst <= probability(limit, 1))

    def _possible(self, limit: float) -> Array:
        """The danger of each order that she might be given, and -1 for the others."""
        (worst, room), allowed = self._room(limit), self.danger >= 0
        least = np.where(allowed, worst, np.inf).min(axis=(1, 2), keepdims=True)
        has_room = (allowed & room).any(axis=(1, 2), keepdims=True)
        return np.where(np.where(has_room, room, worst <= _TIE * least), self.danger, -1)


def _at_highest(values: Array) -> Array:
    """For each sea, 1 on the sailing condition with the highest value and 0 elsewhere."""
    flat = np.zeros((len(values), values.shape[1] * values.shape[2]))
    flat[np.arange(len(flat)), values.reshape(flat.shape).argmax(axis=1)] = 1
    return flat.reshape(values.shape)
