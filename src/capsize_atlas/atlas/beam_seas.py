"""Beam seas that can hold her critical wave. Dahle, Myrhaug and Dahl (1988).

The simulated runs know nothing of breaking waves, so a pass from them is no plain pass there.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.sailing_conditions import ON_GRID, fold_heading
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.sea.steep_waves import steep_wave_probability

BEAM_SECTOR = (45.0, 135.0)  # degrees: the half of all headings that is the paper's P1 = 0.5
LEAST_RATE = 1e-30  # per hour; never 0


class CriticalWave(NamedTuple):
    """The lowest near-breaking wave that capsizes her from the side."""

    height: float  # m
    steepness: float  # of the crest's front

    def per_hour(self, hs: ArrayLike, tz: ArrayLike) -> Array:
        """How many she meets, beam on. A sea can hold one where this is beyond the limit."""
        share = steep_wave_probability(hs, tz, self.height, self.steepness)
        return np.asarray(np.maximum(share * HOUR / np.asarray(tz, float), LEAST_RATE))


def on_the_beam(heading: ArrayLike) -> NDArray[np.bool_]:
    folded = fold_heading(heading)
    return np.asarray((folded >= BEAM_SECTOR[0] - ON_GRID) & (folded <= BEAM_SECTOR[1] + ON_GRID))
