"""What direct counting would cost, and where a little of it would test the model most."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from capsize_atlas.core.verdicts import PASS
from capsize_atlas.estimators.counting import TAIL
from capsize_atlas.planning.loading import FittedLoading
from capsize_atlas.sea.constants import HOUR, Array

RELATIVE_DEVIATION = 0.5  # as in Leadbetter et al., Table 1
COUNTABLE = (3e-3, 3e-2)  # per hour: too rare for a usual archive, but not for a spot check


class SpotCheck(NamedTuple):
    purpose: str
    hs: float
    tp: float
    speed: float
    heading: float
    runs: int
    refuted_by: int  # capsizes, so many that the model's upper bound cannot explain them


def counting_hours(rate: ArrayLike, deviation: float = RELATIVE_DEVIATION) -> Array:
    """Hours that count a `rate` per hour to this relative deviation. Leadbetter et al., eq. 5."""
    return np.asarray(1 / (np.asarray(rate, float) * deviation**2))


def clearing_hours(limit: float) -> float:
    """Hours with no capsize whose exact upper bound is `limit`. See Sheinberg et al., 2.6."""
    return float(-np.log(TAIL) / limit)


def hours_to_count(loading: FittedLoading) -> float:
    """For all her undetermined cells. None needs counting to below the limit."""
    return float(counting_hours(np.fmax(loading.undetermined.rate, loading.limit)).sum())


def spot_checks(loading: FittedLoading) -> list[SpotCheck]:
    """The pass that is likeliest to be wrong, and the boldest upper bound that can be counted."""
    cells, checks = loading.cells.dropna(subset="rate_upper"), []
    if len(passed := cells[cells.verdict == PASS]):
        cell = passed.iloc[int(passed.rate.argmax())]
        checks.append(_check("the riskiest pass", cell, clearing_hours(loading.limit), loading))
    if len(countable := cells[cells.rate_upper.between(*COUNTABLE)]):
        cell = countable.iloc[int(_distance(countable, loading.runs).argmax())]
        hours = float(counting_hours(cell.rate_upper))
        checks.append(_check("the furthest extrapolation", cell, hours, loading))
    return checks


def _check(purpose: str, cell: pd.Series, hours: float, loading: FittedLoading) -> SpotCheck:
    runs = int(np.ceil(hours * HOUR / loading.duration))
    at_most = -runs * np.expm1(-cell.rate_upper * loading.duration / HOUR)
    refuted_by = int(np.ceil(special.pdtrik(1 - TAIL, at_most))) + 1
    return SpotCheck(purpose, cell.hs, cell.tp, cell.speed, cell.heading, runs, refuted_by)


def _distance(cells: pd.DataFrame, runs: pd.DataFrame) -> Array:
    """In ln Hs and ln Tp, from each cell to the nearest simulated seaway."""
    seas, simulated = (np.log(each[["hs", "tp"]].to_numpy()) for each in (cells, runs))
    apart = seas[:, None] - np.unique(simulated, axis=0)
    return np.asarray(np.linalg.norm(apart, axis=-1).min(axis=1))
