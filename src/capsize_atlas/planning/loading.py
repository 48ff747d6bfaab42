"""What one loading leaves undetermined, and the seas in which she could be tried."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.core.verdicts import UNDETERMINED, verdict
from capsize_atlas.estimators import best
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.rare.sailing_conditions import Widening, fit_sailing_conditions
from capsize_atlas.planning.gains import Candidates, CourseGains, OpenCells, course_gains
from capsize_atlas.planning.scope import Scope
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.sea.waves import buckley_height, too_steep

COURSE = ["speed", "heading"]
MILDEST_TRIAL = 0.3  # of the highest sea on trial at the same period
FINE_STEPS_BELOW = 8.0  # m; an archive with no higher sea is tried by half metres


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
        seas = ~too_steep(self.hs[:, None], self.tp, self.scope.steepest)
        return int(seas.sum()) * len(self.scope.sailing_conditions)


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

    @property
    def cells_left(self) -> int:
        return len(self.undetermined)

    @cached_property
    def duration(self) -> float:
        """Her usual length of run, s."""
        if self.campaign:
            return self.campaign.duration
        runs = self.runs.groupby("duration").runs.sum()
        return float(runs.index[int(runs.argmax())])

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The rate, bounds and verdict of each cell of the grid whose sea is not too steep."""
        hs, tp = (axis.ravel() for axis in np.meshgrid(self.hs, self.tp, indexing="ij"))
        occurs = ~too_steep(hs, tp, self.case.spectrum.steepest)
        hs, tp = hs[occurs], tp[occurs]
        predicted = best.predict(self.fitted, hs, tp)[["rate", "rate_lower", "rate_upper"]]
        cells = predicted.assign(hs=("sea", hs), tp=("sea", tp)).to_dataframe().reset_index()
        return cells.assign(verdict=verdict(cells.rate_lower, cells.rate_upper, self.limit))

    @cached_property
    def undetermined(self) -> pd.DataFrame:
        return self.cells[self.cells.verdict == UNDETERMINED]

    @cached_property
    def trial_seas(self) -> Array:
        """As (sea, 2): round heights at the grid's and the archive's periods, up to Buckley's
        envelope, and no higher than the grid or the archive goes."""
        highest = max(self.runs.hs.max(), self.hs.max())
        highest = self.campaign.max_hs if self.campaign else highest
        step = 0.5 if highest < FINE_STEPS_BELOW else 1.0
        seas = []
        for tp in self._trial_periods():
            steepest = float(buckley_height(tp, self.case.spectrum.steepest))
            top = min(highest, np.floor(4 * steepest) / 4)
            heights = np.arange(step, top - step / 4, step)
            seas += [(hs, tp) for hs in [*heights[heights >= MILDEST_TRIAL * top], top] if hs > 0]
        return np.array(seas)

    def course_gains(self) -> list[CourseGains]:
        """For each speed and heading that has undetermined cells."""
        if self.undetermined.empty:
            return []
        widening = (self.fitted.attrs[f"{side}_widening"] for side in Widening._fields)
        single = self.runs[(self.runs.runs == 1) & (self.runs.capsizes == 0)]
        candidates = Candidates(
            self.trial_seas,
            self.duration / HOUR,
            bool(single.max_roll.notna().any()),
            self.limit,
            Widening(*np.nan_to_num(list(widening), nan=1.0)),
        )
        simulated = set(zip(self.runs.speed, self.runs.heading, strict=True))
        cells, open_cells = self.undetermined, []
        for course in fit_sailing_conditions(self._with_every_course(simulated), self.case):
            here = cells[(cells.speed == course.speed) & (cells.heading == course.heading)]
            if len(here):
                has_runs = (course.speed, course.heading) in simulated
                open_cells.append(OpenCells(course, here[["hs", "tp"]].to_numpy(), has_runs))
        return course_gains(open_cells, candidates)

    def _trial_periods(self) -> Array:
        """The grid's, and enough longer ones for her highest seas not to be too steep."""
        longer = np.arange(np.floor(self.tp.max()) + 1, np.ceil(self.runs.tp.max()) + 1)
        return np.concatenate([self.tp, longer])

    def _with_every_course(self, simulated: set[tuple[float, float]]) -> pd.DataFrame:
        """Her runs, and one too short to say anything on each course that has none."""
        courses = self.undetermined[COURSE].drop_duplicates()
        missing = courses[[course not in simulated for course in courses.itertuples(index=False)]]
        blank = self.runs.iloc[np.zeros(len(missing), int)].assign(
            **{axis: missing[axis].to_numpy() for axis in COURSE},
            duration=1e-6,
            runs=1,
            capsizes=0,
            capsize_time=np.nan,
            max_roll=np.nan,
        )
        return pd.concat([self.runs, blank], ignore_index=True)
