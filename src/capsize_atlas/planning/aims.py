"""What a plan is for: the cells that it watches, and the worth of narrower bounds in them."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
from scipy import special

from capsize_atlas.estimators.rare.modes import Mode
from capsize_atlas.sea.constants import Array


class Foreseen(NamedTuple):
    """One mode's margins once more runs are in, with the cells along the last axis."""

    at_upper: Array  # the margin that gives the upper bound, if the mean stays where it is
    at_lower: Array
    move: Array  # the deviation of the shift that those runs will give the mean


class Score(Protocol):
    def __call__(self, roll: Foreseen, sudden: Foreseen) -> Array:
        """The worth of each cell. Only its changes matter."""


class Aim(Protocol):
    @property
    def cells(self) -> pd.DataFrame:
        """Their hs, tp, speed, heading and rate_upper, and whatever `score` needs."""

    def score(self, cells: pd.DataFrame, mode: Mode) -> Score:
        """For some of the `cells`. Either `mode` turns a margin into a rate."""


@dataclass(frozen=True)
class Verdicts:
    """To settle undetermined cells, each of which counts alike."""

    cells: pd.DataFrame
    limit: float  # per hour

    def score(self, cells: pd.DataFrame, mode: Mode) -> Score:
        edge = margin_at(mode, np.array(self.limit))

        def chance_of_verdict(roll: Foreseen, sudden: Foreseen) -> Array:
            """A cell passes if both modes do, and fails if either does."""
            passes = [special.ndtr((each.at_upper - edge) / each.move) for each in (roll, sudden)]
            spared = [special.ndtr((each.at_lower - edge) / each.move) for each in (roll, sudden)]
            return np.asarray(passes[0] * passes[1] + 1 - spared[0] * spared[1])

        return chance_of_verdict


@dataclass(frozen=True)
class AnnualBounds:
    """To narrow annual bounds. A cell's `upper_part` and `lower_part` are its shares of them."""

    cells: pd.DataFrame
    verdicts: int  # that are undetermined
    unknown_time: float  # the largest share of her time that has no rate, in any of them

    def score(self, cells: pd.DataFrame, mode: Mode) -> Score:
        upper_part, lower_part = cells.upper_part.to_numpy(), cells.lower_part.to_numpy()
        present = -np.expm1(-cells.rate_upper.to_numpy())

        def narrowing(roll: Foreseen, sudden: Foreseen) -> Array:
            """Less the logarithm of the ratio of the annual bounds, to first order."""
            upper = -np.expm1(-np.maximum(mode.rate(roll.at_upper), mode.rate(sudden.at_upper)))
            lower = np.minimum(mode.log_rate(np.minimum(roll.at_lower, sudden.at_lower)), 0)
            return np.asarray(lower_part * lower - upper_part * upper / present)

        return narrowing


def margin_at(mode: Mode, rate: Array) -> Array:
    margins = np.linspace(3, -3, 601)
    return np.asarray(np.interp(np.log(rate), mode.log_rate(margins), margins))
