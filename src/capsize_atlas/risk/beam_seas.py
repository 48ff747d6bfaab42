"""Beam seas that can hold her critical wave. Dahle, Myrhaug and Dahl (1988).

The simulated runs know nothing of breaking waves, so a pass from them is no plain pass there.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.sailing_conditions import ON_GRID, fold_heading
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.risk.rates import UPPER, Rates
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.sea.spectra import to_peak_period
from capsize_atlas.sea.steep_waves import steep_wave_probability
from capsize_atlas.sea.waves import buckley_height
from capsize_atlas.study import Loading, Study

BEAM_SECTOR = (45.0, 135.0)  # degrees: the half of all headings that is the paper's P1 = 0.5
LEAST_RATE = 1e-30  # per hour; never 0

_HEIGHTS = np.arange(1, 301) / 10  # m


class CriticalWave(NamedTuple):
    """The lowest near-breaking wave that capsizes her from the side."""

    height: float  # m
    steepness: float  # of the crest's front

    def per_hour(self, hs: ArrayLike, tz: ArrayLike) -> Array:
        """How many she meets, beam on. A sea can hold one where this is beyond the limit."""
        share = steep_wave_probability(hs, tz, self.height, self.steepness)
        return np.asarray(np.maximum(share * HOUR / np.asarray(tz, float), LEAST_RATE))


def on_the_beam(heading: ArrayLike, within: float = 0.0) -> NDArray[np.bool_]:
    """Whether each heading is in the beam sector, or `within` so many degrees of it."""
    folded, reach = fold_heading(heading), within + ON_GRID
    return np.asarray((folded >= BEAM_SECTOR[0] - reach) & (folded <= BEAM_SECTOR[1] + reach))


def stands_for_beam(headings: Array) -> NDArray[np.bool_]:
    """The simulated headings that take a share of any time spent in the beam sector."""
    before, after = np.r_[-np.inf, headings[:-1]], np.r_[headings[1:], np.inf]
    return np.asarray((after > BEAM_SECTOR[0] + ON_GRID) & (before < BEAM_SECTOR[1] - ON_GRID))


@dataclass(frozen=True)
class BeamHazard:
    """A loading's critical wave, held against the study's criteria."""

    wave: CriticalWave
    study: Study

    @classmethod
    def of(cls, study: Study, loading: Loading) -> Self | None:
        if (settings := loading.steep_waves) is None:
            return None
        return cls(CriticalWave(settings.critical_height, settings.critical_steepness), study)

    def per_hour(self, hs: ArrayLike, tp: ArrayLike) -> Array:
        tp_per_tz = to_peak_period(1.0, "tz", self.study.spectrum.enhancement)
        return self.wave.per_hour(hs, np.asarray(tp, float) / tp_per_tz)

    def exceeds(self, criterion: str, hs: ArrayLike, tp: ArrayLike) -> NDArray[np.bool_]:
        """Whether each sea holds the wave more often than the named criterion allows."""
        return self.per_hour(hs, tp) > self._limit(criterion)

    def clear_height(self) -> float:
        """The Hs up to which the steepest seas are clear of it, by every criterion in force."""
        risk = self.study.risk
        names = {*risk.in_force(), risk.advice_criterion} & set(risk.short_term())
        periods = np.sqrt(_HEIGHTS / buckley_height(1.0, self.study.spectrum.steepest))
        holds = self.per_hour(_HEIGHTS, periods) > min(map(self._limit, names))
        return float(round(_HEIGHTS[holds.argmax()] - 0.1 if holds.any() else _HEIGHTS[-1], 1))

    def _limit(self, name: str) -> float:
        criterion = self.study.risk.short_term()[name]
        return rate_limit(criterion.probability, criterion.hours or np.nan)


def with_critical_waves(rates: Rates, seas: pd.DataFrame, hazard: BeamHazard | None) -> Rates:
    """`rates` in `seas` (hs, tp), with no upper bound on the beam below that of meeting one."""
    if hazard is None:
        return rates
    waves, bounds = hazard.per_hour(seas["hs"], seas["tp"]), rates.bounds.copy()
    bounds[UPPER] = np.maximum(bounds[UPPER], waves[:, None, None] * on_the_beam(rates.headings))
    return replace(rates, bounds=bounds)


def steep_beam(
    hazard: BeamHazard | None, hs: ArrayLike, tp: ArrayLike, heading: ArrayLike
) -> NDArray[np.bool_]:
    """Whether each is a beam sea that can hold her critical wave, by the advice criterion."""
    if hazard is None:
        return np.zeros(np.shape(heading), bool)
    advice = hazard.study.risk.advice
    holds = hazard.per_hour(hs, tp) > rate_limit(advice.probability, advice.hours)
    return np.asarray(on_the_beam(heading) & holds)
