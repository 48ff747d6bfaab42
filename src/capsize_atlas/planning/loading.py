"""What one loading leaves undetermined, and the runs that could be made for her."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.core.verdicts import UNDETERMINED, verdict
from capsize_atlas.estimators import best
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.rare.sailing_conditions import Widening, fit_sailing_conditions
from capsize_atlas.planning.aims import Aim, AnnualBounds, Verdicts
from capsize_atlas.planning.first_seas import first_seas
from capsize_atlas.planning.gains import Candidates, Gains, gains_of
from capsize_atlas.planning.scope import SailingCondition, Scope
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.sea.waves import too_steep

PERIODS_APART = 0.065  # in ln Tp, at least, between those on trial
NARROW_PASS = 5.0  # the factor under the limit, within which its upper bound lies
ROUGH_FIT = 0.3  # deviations; only the posterior's shape is wanted, as the bounds are in `fitted`


@dataclass(frozen=True)
class UntriedLoading:
    """A loading with a campaign and no runs, and the atlas's grid."""

    case: Case
    hs: Array
    tp: Array
    scope: Scope

    @property
    def duration(self) -> float:
        return self.scope.duration

    @property
    def cells_left(self) -> int:
        return len(_possible_seas(self.hs, self.tp, self.case)[0]) * len(self.untried)

    @property
    def untried(self) -> list[SailingCondition]:
        return self.scope.sailing_conditions


@dataclass(frozen=True)
class FittedLoading:
    """A loading's runs and best estimate, with the atlas's grid and the limit per hour."""

    runs: pd.DataFrame
    case: Case
    fitted: xr.Dataset
    hs: Array
    tp: Array
    limit: float
    campaign: Scope | None = None
    annual: AnnualBounds | None = None  # to aim at, in place of the undetermined cells

    @cached_property
    def scope(self) -> Scope:
        """Her runs' own, or else her campaign's, joined to their speeds and headings."""
        speeds, headings = (tuple(self.fitted[axis].values) for axis in ("speed", "heading"))
        if self.campaign:
            return self.campaign.joined(speeds, headings)
        runs = self.runs.groupby("duration").runs.sum()
        highest, usual = max(self.runs.hs.max(), self.hs.max()), runs.index[int(runs.argmax())]
        return Scope(speeds, headings, float(highest), float(usual), self.case.spectrum.steepest)

    @property
    def duration(self) -> float:
        return self.scope.duration

    @cached_property
    def highest_tried(self) -> dict[SailingCondition, float]:
        """The Hs, m, in each sailing condition that has runs."""
        highest = self.runs.groupby(["speed", "heading"], as_index=False).hs.max().to_numpy()
        return {(speed, heading): hs for speed, heading, hs in highest}

    @cached_property
    def untried(self) -> list[SailingCondition]:
        return [each for each in self.scope.sailing_conditions if each not in self.highest_tried]

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The rate, bounds and verdict of each cell of the grid whose sea is not too steep."""
        hs, tp = _possible_seas(self.hs, self.tp, self.case)
        predicted = best.predict(self.fitted, hs, tp)[["rate", "rate_lower", "rate_upper"]]
        if self.campaign:  # her atlas will not reach higher until her runs do
            due = (hs > self.runs.hs.max()) & (hs <= self.campaign.max_hs)
            predicted = predicted.where(xr.DataArray(~due, dims="sea"))
        predicted = predicted.reindex(speed=[*self.scope.speeds], heading=[*self.scope.headings])
        cells = predicted.assign(hs=("sea", hs), tp=("sea", tp)).to_dataframe().reset_index()
        return cells.assign(verdict=verdict(cells.rate_lower, cells.rate_upper, self.limit))

    @cached_property
    def undetermined(self) -> pd.DataFrame:
        return self.cells[self.cells.verdict == UNDETERMINED]

    @property
    def cells_left(self) -> int:
        return len(self.undetermined)

    @cached_property
    def aim(self) -> Aim:
        """While any cell is undetermined, narrow passes are watched too: they may not hold."""
        if self.annual or self.undetermined.empty:
            return self.annual or Verdicts(self.undetermined, self.limit)
        narrow = self.cells.rate_upper.between(self.limit / NARROW_PASS, self.limit)
        return Verdicts(self.cells[narrow | (self.cells.verdict == UNDETERMINED)], self.limit)

    @cached_property
    def has_bids(self) -> bool:
        """Whether a sailing condition that has runs has something left to settle."""
        cells = self.aim.cells
        return not set(zip(cells.speed, cells.heading, strict=True)).isdisjoint(self.highest_tried)

    def gains(self) -> list[Gains]:
        """For each sailing condition that has runs, and something left to settle."""
        widening = (self.fitted.attrs[f"{side}_widening"] for side in Widening._fields)
        survivors = self.runs[self.runs.capsizes < self.runs.runs]
        # Where every run capsized, nothing shows yet that the simulator gives no roll.
        records_roll = survivors.empty or survivors.max_roll[survivors.runs == 1].notna().any()
        tp = self.trial_periods[:, None]
        candidates = Candidates(
            self.scope.heights(tp),
            tp,
            self.duration / HOUR,
            bool(records_roll),
            Widening(*np.nan_to_num(list(widening), nan=1.0)),
        )
        fits = fit_sailing_conditions(self.runs, self.case, tolerance=ROUGH_FIT)
        return gains_of(fits, self.aim, candidates)

    @cached_property
    def trial_periods(self) -> Array:
        """Those of a first round, and between them the watched cells', rounded."""
        periods = list({tp for _, tp in first_seas(self.scope, self.case, self.tp)})
        watched = np.unique(self.aim.cells.tp.round() if self.annual else self.tp).clip(2)
        for tp in watched:
            if np.abs(np.log(np.array(periods) / tp)).min() > PERIODS_APART:
                periods.append(tp)
        return np.sort(periods)


def _possible_seas(heights: Array, periods: Array, case: Case) -> tuple[Array, Array]:
    hs, tp = (axis.ravel() for axis in np.meshgrid(heights, periods, indexing="ij"))
    occurs = ~too_steep(hs, tp, case.spectrum.steepest)
    return hs[occurs], tp[occurs]
