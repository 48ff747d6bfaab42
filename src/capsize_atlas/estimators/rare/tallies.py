"""The runs, reduced to what the likelihood needs."""

from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.sea.constants import HOUR, Array

# Edges of the bands in which a survivor's largest roll may fall, in capsize angles.
BAND_EDGES = (0.25, 0.4, 0.55, 0.7, 0.85, 1.0)
CAPSIZE = BAND_EDGES[-1]
LENGTHS_PER_OCTAVE = 4  # runs this close in length are pooled
SCATTER = 0.15  # of a log rate about the model: no count, however large, is trusted further


@dataclass(frozen=True)
class Tallies:
    """Events that are independent Poisson processes, one row for each condition and level.

    At a level below `CAPSIZE` the event is a roll that peaks in the band above that level. It is
    seen only in survivors that rolled no further.
    """

    sailing: NDArray[np.intp]
    hs: Array
    tp: Array
    level: Array
    timed: Array  # events at known times
    untimed: Array  # runs with an event at some time in them
    length: Array  # hours that each of those runs lasted
    quiet: Array  # hours known to have passed without an event

    def __getitem__(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Tallies":
        return Tallies(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __len__(self) -> int:
        return len(self.sailing)

    def of_sailings(self, sailings: NDArray[np.intp]) -> "Tallies":
        """The rows of these sorted sailing conditions, which are numbered afresh."""
        rows = self[np.isin(self.sailing, sailings)]
        return replace(rows, sailing=np.searchsorted(sailings, rows.sailing))

    @property
    def events(self) -> Array:
        return self.timed + self.untimed

    def expected(self, rate: Array) -> Array:
        """The events in each row at its `rate`, taking the untimed ones to have come halfway."""
        return rate * np.maximum(self.quiet + self.untimed * self.length / 2, 1 / HOUR)

    def log_likelihood(self, rate: Array) -> Array:
        """Of each row, at the rates along the second axis."""
        timed, untimed, length, quiet, events = (
            column[:, None]
            for column in (self.timed, self.untimed, self.length, self.quiet, self.events)
        )
        total = -quiet * rate
        if timed.any():
            total += timed * np.log(rate)
        if untimed.any():
            total += untimed * np.log(-np.expm1(-rate * length))
        return np.asarray(total / (1 + events * SCATTER**2))


def has_roll(runs: pd.DataFrame) -> NDArray[np.bool_]:
    """Which rows are of one run, which survived, and whose largest roll is known."""
    return np.asarray((runs.runs == 1) & (runs.capsizes == 0) & runs.max_roll.notna())


def tally(runs: pd.DataFrame, sailing: NDArray[np.intp], capsize_angle: float) -> Tallies:
    """`sailing` numbers each run's speed and heading. The rows come out in its order."""
    length = runs.duration.to_numpy() / HOUR
    keys = {"sailing": sailing, "hs": runs.hs.to_numpy(), "tp": runs.tp.to_numpy()}
    groups = pd.DataFrame(keys | {"octave": np.rint(LENGTHS_PER_OCTAVE * np.log2(length))})
    grouped = groups.groupby(list(groups), sort=True)
    group, conditions = grouped.ngroup().to_numpy(), grouped.size().index.to_frame(index=False)

    def at_level(level: float, timed: Array, untimed: Array, quiet: Array) -> pd.DataFrame:
        def total(values: Array) -> Array:
            return np.asarray(np.bincount(group, values, len(conditions)), float)

        seen = total(untimed)
        mean_length = np.where(seen > 0, total(untimed * length) / np.maximum(seen, 1), 1.0)
        return conditions[list(keys)].assign(
            level=level, timed=total(timed), untimed=seen, length=mean_length, quiet=total(quiet)
        )

    lost, time = runs.capsizes.to_numpy(float), runs.capsize_time.to_numpy() / HOUR
    survived, timed = runs.runs.to_numpy() - lost, lost * np.isfinite(time)
    parts = [at_level(CAPSIZE, timed, lost - timed, survived * length + np.nan_to_num(time) * lost)]
    roll = np.minimum(runs.max_roll.to_numpy() / capsize_angle, np.nextafter(CAPSIZE, 0))
    watched = has_roll(runs).astype(float)
    for low, high in pairwise(BAND_EDGES):
        within, below = watched * ((roll >= low) & (roll < high)), watched * (roll < low)
        parts.append(at_level(low, np.zeros(len(runs)), within, below * length))

    rows = pd.concat(parts, ignore_index=True).sort_values("sailing", kind="stable")
    rows = rows[(rows.level == CAPSIZE) | (rows.untimed > 0) | (rows.quiet > 0)]
    return Tallies(*(rows[field.name].to_numpy() for field in fields(Tallies)))
