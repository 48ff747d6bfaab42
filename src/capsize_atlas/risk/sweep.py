"""The model judged over a whole range of seas, and not only in those of the grid.

A resonance can peak between two periods of the grid, and the worst sea of a height is often the
steepest, which no grid holds.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from capsize_atlas.risk.criteria import extreme_courses
from capsize_atlas.risk.rates import Predict, Rates
from capsize_atlas.risk.verdicts import PASS
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.steepest import SteepestSeas
from capsize_atlas.study.guidance import Handling

PERIODS_PER_SECOND = 8  # a multiple of the model's own, between which it has no peak
JUST_BELOW = 1e-6  # m


@dataclass(frozen=True)
class Sweep:
    """One loading, on the grid whose axes are `hs` and `tp`."""

    predict: Predict
    handling: Handling
    steepest: SteepestSeas
    hs: Array
    tp: Array

    def extremes(self, top: float, periods: tuple[float, float], skip_steep: bool) -> pd.DataFrame:
        """The rows of `extreme_courses` for the seas up to Hs `top`, between two peak periods.

        Rates rise with Hs, so the heights that matter are those at which a limit can be given, and
        the last before each change in the speeds that she can make.
        """
        changes = [limit.from_hs - JUST_BELOW for limit in self.handling.speeds if limit.from_hs]
        heights = np.unique(np.minimum([*self.hs, *changes, top], top))
        shortest, longest = periods
        steps = np.arange(np.floor(shortest), longest, 1 / PERIODS_PER_SECOND)
        tp = np.concatenate([steps, periods, self.tp, self.steepest.corners(heights)])
        tp = np.unique(tp[(tp >= shortest) & (tp <= longest)])
        highest = self.steepest.height(tp) if skip_steep else np.full(len(tp), np.inf)
        hs = np.minimum(heights[:, None], highest)
        seas = pd.DataFrame({"hs": hs.ravel(), "tp": np.tile(tp, len(heights))}).drop_duplicates()
        seas = seas.reset_index(drop=True)
        rates = Rates.in_seas(self.predict, seas["hs"], seas["tp"])
        return extreme_courses(seas, rates, self.handling)

    def over_the_grid(self) -> pd.DataFrame:
        """`extremes` in all the grid's heights and periods, up to the steepest seas."""
        return self.extremes(self.hs[-1], (self.tp[0], self.tp[-1]), skip_steep=True)

    def limits(self, judged: pd.DataFrame) -> dict[str, float | None]:
        """By scope, the highest Hs of the grid up to which all of `judged` pass; None if none."""
        limits = {}
        for scope, rows in judged.groupby("scope"):
            lowest_unmet = rows["hs"][rows["verdict"] != PASS].to_numpy().min(initial=np.inf)
            below = self.hs[self.hs < lowest_unmet]
            limits[str(scope)] = float(below[-1]) if below.size else None
        return limits
