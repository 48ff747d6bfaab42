"""The model judged over a whole range of seas, and not only in those of the grid.

A resonance can peak between two periods of the grid, and the worst sea of a height is often the
steepest, which no grid holds.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from capsize_atlas.core.verdicts import PASS
from capsize_atlas.risk.beam_seas import BeamHazard
from capsize_atlas.risk.criteria import extreme_sailing_conditions
from capsize_atlas.risk.rates import Predict, Rates
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.steepest import SteepestSeas
from capsize_atlas.sea.waves import BUCKLEY_STEEPNESS, buckley_height
from capsize_atlas.study.guidance import Handling

PERIODS_PER_SECOND = 8  # a multiple of the model's own, between which it has no peak
JUST_BELOW = 1e-6  # m
FAULTY_STEEPNESS = 2 * BUCKLEY_STEEPNESS  # Hs / (g Tp²): most waves of such a sea would break


@dataclass(frozen=True)
class Sweep:
    """One loading, on the grid whose axes are `hs` and `tp`."""

    predict: Predict
    handling: Handling
    steepest: SteepestSeas
    hs: Array
    tp: Array
    hazard: BeamHazard | None = None

    def extremes(self, top: float, periods: tuple[float, float], skip_steep: bool) -> pd.DataFrame:
        """The rows of `extreme_sailing_conditions` for seas up to Hs `top`, between two periods."""
        heights = self._heights(top)
        shortest, longest = periods
        steps = np.arange(np.floor(shortest), longest, 1 / PERIODS_PER_SECOND)
        tp = np.concatenate([steps, periods, self.tp, self.steepest.corners(heights)])
        tp = np.unique(tp[(tp >= shortest) & (tp <= longest)])
        highest = self.steepest.height(tp) if skip_steep else np.full(len(tp), np.inf)
        return self._in_seas(heights, tp, highest)

    def for_limits(self, recorded: pd.DataFrame) -> pd.DataFrame:
        """`extremes` in the seas that a limit on Hs covers.

        They are those of the grid's periods up to the steepest, and the `recorded` seas (hs, tp) of
        other periods. Among the latter, one far too steep has a faulty period, and is left out.
        """
        top, periods = self.hs[-1], (self.tp[0], self.tp[-1])
        sound = recorded["hs"] <= buckley_height(recorded["tp"], FAULTY_STEEPNESS)
        beside = recorded[sound & ~recorded["tp"].between(*periods)]
        highest = beside["hs"].groupby(beside["tp"].round(2)).max()
        parts = [self.extremes(top, periods, skip_steep=True)]
        if len(highest):
            parts.append(
                self._in_seas(self._heights(top), highest.index.to_numpy(), highest.to_numpy())
            )
        return pd.concat(parts, ignore_index=True)

    def limits(self, judged: pd.DataFrame) -> dict[str, dict[str, Any]]:
        """By scope: the highest `hs` of the grid up to which all of `judged` pass, and the lowest
        sea (hs, tp) that does not, as `set_by`. Either may be None."""
        limits = {}
        for scope, rows in judged.groupby("scope"):
            unmet = rows[rows["verdict"] != PASS].sort_values(
                ["hs", "upper"], ascending=[True, False]
            )
            below = self.hs[self.hs < unmet["hs"].to_numpy().min(initial=np.inf)]
            limits[str(scope)] = {
                "hs": float(below[-1]) if below.size else None,
                "set_by": unmet[["hs", "tp"]].iloc[0].tolist() if len(unmet) else None,
            }
        return limits

    def _heights(self, top: float) -> Array:
        """Rates rise with Hs, so the heights that matter are those at which a limit can be given,
        and the last before each change in the speeds that she can make."""
        changes = [limit.from_hs - JUST_BELOW for limit in self.handling.speeds if limit.from_hs]
        return np.unique(np.minimum([*self.hs, *changes, top], top))

    def _in_seas(self, heights: Array, tp: Array, highest: Array) -> pd.DataFrame:
        """Each of `heights` at each period, cut down to that period's `highest`."""
        hs = np.minimum(heights[:, None], highest)
        seas = pd.DataFrame({"hs": hs.ravel(), "tp": np.tile(tp, len(heights))})
        seas = seas.drop_duplicates(ignore_index=True)
        rates = Rates.in_seas(self.predict, seas["hs"], seas["tp"])
        return extreme_sailing_conditions(seas, rates, self.handling, self.hazard)
