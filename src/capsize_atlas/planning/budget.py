"""Spend hours of simulation, in blocks, where an hour gains most."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count

import numpy as np
import pandas as pd

from capsize_atlas.planning.gains import Gains
from capsize_atlas.planning.loading import FittedLoading

COLUMNS = ["ship", "loading", "hs", "tp", "speed", "heading", "runs", "duration"]
BLOCKS_EACH = 3  # of the smaller size, if the hours were shared equally
BLOCK_SIZES = np.array([1, 3])  # since a few runs may settle nothing where more would
LEAST_BLOCK = 5  # runs
LEAST_SWEEPS = 6  # in which the hours are spent, with the posterior narrowed after each
PATIENCE = 10  # sweeps, after which each doubles the blocks
NEAR_BEST = 0.5  # of the best bid, down to which a sweep takes others


@dataclass
class _Bidder:
    """One sailing condition, and its best use for the next block."""

    names: tuple[str, str]
    duration: float
    gains: Gains
    planned: Counter[int] = field(default_factory=Counter)  # runs, by the number of their sea
    worth: float = np.inf  # per second. An old bid stands as the most that a new one could be
    runs: int = 0
    place: tuple[int, int] = (0, 0)

    def bid(self, block: float, left: float) -> None:
        """Choose among blocks of about `block` seconds and more, within the `left`."""
        sizes = max(LEAST_BLOCK, round(block / self.duration)) * BLOCK_SIZES
        sizes = np.unique(np.minimum(sizes, left // self.duration))
        worth = self.gains.of(sizes) / (sizes[:, None] * self.duration)
        size, sea = np.unravel_index(np.argmax(worth), worth.shape)
        self.place = int(size), int(sea)
        self.worth, self.runs = max(0.0, float(worth[size, sea])), int(sizes[size])

    def take(self, left: float) -> float:
        """The seconds that it takes of the `left`."""
        runs = min(self.runs, int(left // self.duration))
        if runs:
            self.planned[self.place[1]] += runs
            self.gains.add(*self.place)
        return runs * self.duration

    def rows(self) -> Iterator[tuple[str | float, ...]]:
        condition = self.gains.speed, self.gains.heading
        for sea, runs in self.planned.items():
            yield *self.names, *self.gains.seas[sea], *condition, runs, self.duration


def spend(loadings: Mapping[tuple[str, str], FittedLoading], seconds: float) -> pd.DataFrame:
    """Runs that last `seconds` in all, or just under, in sailing conditions that have some already.

    `loadings` is keyed by the names of the ship and the loading.
    """
    bidders = [
        _Bidder(names, loading.duration, gains)
        for names, loading in loadings.items()
        if loading.duration <= seconds
        for gains in loading.gains()
    ]
    left, changed = seconds, set(loadings)
    block = seconds / max(BLOCKS_EACH * len(bidders), LEAST_SWEEPS * BLOCK_SIZES[-1])
    for sweep in count():
        if not (able := [each for each in bidders if each.duration <= left]):
            break
        _take_stock([each.gains for each in bidders if each.names in changed])
        until, changed = left - seconds / LEAST_SWEEPS, set()
        for winner in _best_bids(able, block * 2 ** max(0, sweep - PATIENCE), left):
            left -= winner.take(left)
            changed.add(winner.names)
            if left <= until:
                break
    return pd.DataFrame([row for each in bidders for row in each.rows()], columns=COLUMNS)


def _take_stock(gains: list[Gains]) -> None:
    posteriors = {id(each): each for condition in gains for each in condition.shared}.values()
    for posterior in posteriors:
        posterior.narrow()
    for condition in gains:
        condition.take_stock()
    for posterior in posteriors:
        posterior.share_worth()


def _best_bids(bidders: list[_Bidder], block: float, left: float) -> list[_Bidder]:
    best, fresh = 0.0, []
    for bidder in sorted(bidders, key=lambda each: -each.worth):
        if bidder.worth < NEAR_BEST * best:
            break
        bidder.bid(block, left)
        best = max(best, bidder.worth)
        fresh.append(bidder)
    winners = [each for each in fresh if each.worth >= NEAR_BEST * best]
    return sorted(winners, key=lambda each: -each.worth)
