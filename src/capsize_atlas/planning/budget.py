"""Spend hours of simulation, a block at a time, where an hour settles the most cells."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from capsize_atlas.planning.gains import CourseGains
from capsize_atlas.planning.loading import FittedLoading
from capsize_atlas.sea.constants import HOUR

COLUMNS = ["ship", "loading", "hs", "tp", "speed", "heading", "runs", "duration"]
BLOCKS_PER_COURSE = 3  # of the smallest size, if the hours were shared equally
BLOCK_SIZES = np.array([1, 3, 9])  # since a few runs may settle nothing where more would
LEAST_BLOCK = 5  # runs


@dataclass
class _Bidder:
    """One course, and its best use for the next block."""

    names: tuple[str, str]
    loading: FittedLoading
    gains: CourseGains
    planned: Counter[int] = field(default_factory=Counter)  # runs, by the number of their sea
    worth: float = 0.0  # cells per hour
    runs: int = 0
    sea: int = 0
    outdated: bool = False  # runs on her other courses have been planned since this bid

    def bid(self, block: float, left: float) -> None:
        """Choose among blocks of about `block` seconds and more, within the `left`."""
        duration, self.outdated = self.loading.duration, False
        sizes = max(LEAST_BLOCK, round(block / duration)) * BLOCK_SIZES
        sizes = np.unique(np.minimum(sizes, left // duration))
        if sizes[0] == 0:
            self.worth, self.runs = -np.inf, 0
            return
        worth = self.gains.of(sizes) / (sizes[:, None] * duration / HOUR)
        size, sea = np.unravel_index(np.argmax(worth), worth.shape)
        self.worth, self.runs, self.sea = float(worth[size, sea]), int(sizes[size]), int(sea)

    def rows(self) -> Iterator[tuple[str | float, ...]]:
        course = self.gains.speed, self.gains.heading
        for sea, runs in self.planned.items():
            hs, tp = self.loading.trial_seas[sea]
            yield *self.names, hs, tp, *course, runs, self.loading.duration


def spend(loadings: Mapping[tuple[str, str], FittedLoading], hours: float) -> pd.DataFrame:
    """Runs that last `hours` in all, or just under, with heading 0 for following seas.

    `loadings` is keyed by the names of the ship and the loading.
    """
    bidders = [
        _Bidder(names, loading, gains)
        for names, loading in loadings.items()
        for gains in loading.course_gains()
    ]
    left = hours * HOUR
    block = left / BLOCKS_PER_COURSE / max(len(bidders), 1)
    for bidder in bidders:
        bidder.bid(block, left)
    while (winner := max(bidders, key=lambda each: each.worth, default=None)) and winner.runs:
        cost = winner.runs * winner.loading.duration
        if cost <= left and not winner.outdated:
            left -= cost
            winner.planned[winner.sea] += winner.runs
            winner.gains.add(winner.runs, winner.sea)
            for bidder in bidders:
                bidder.outdated |= bidder.loading is winner.loading
        winner.bid(block, left)

    rows = [
        row
        for names in loadings
        for row in sorted(row for each in bidders if each.names == names for row in each.rows())
    ]
    return pd.DataFrame(rows, columns=COLUMNS)
