"""How a loading's pages show the beam seas that can hold her critical wave."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from capsize_atlas.atlas.beam_seas import CriticalWave
from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import PASS, UNDETERMINED, rate_limit
from capsize_atlas.report.pages.summary import LoadingSummary, ShortTerm, Square
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.spectra import to_peak_period
from capsize_atlas.sea.waves import buckley_height
from capsize_atlas.study import Loading, Study

STEEP_MARK = "‡"
STEEP_KEY = f"{STEEP_MARK} but not within 45° of the beam, where a steep wave could capsize her"

_HEIGHTS = np.arange(1, 301) / 10  # m


@dataclass(frozen=True)
class SteepBeam:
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

    def onset(self) -> str:
        """The Hs up to which the steepest seas are clear of it, by every criterion in force."""
        risk = self.study.risk
        names = {*risk.in_force(), risk.advice_criterion} & set(risk.short_term())
        periods = np.sqrt(_HEIGHTS / buckley_height(1.0, self.study.spectrum.steepest))
        holds = self.per_hour(_HEIGHTS, periods) > min(map(self._limit, names))
        clear = _HEIGHTS[holds.argmax()] - 0.1 if holds.any() else _HEIGHTS[-1]
        return f"Hs\u00a0{numbers.number(round(clear, 1), unit='m')}"

    def warning(self) -> str:
        height = numbers.number(self.wave.height, unit="m")
        return (
            f"Keep steep seas off the beam. Above {self.onset()} they can hold a breaking wave of"
            f" {height}, which could capsize her. Her verdicts, limits and times rest on runs that"
            " leave such waves out, so in those seas no course within 45° of the beam is a plain"
            " pass."
        )

    def marked(self, summary: LoadingSummary) -> LoadingSummary:
        """With a mark on each sea that can hold the wave, and none of them green."""
        waves = self.per_hour(np.array(summary.hs)[:, None], summary.tp)

        def with_marks(criterion: ShortTerm) -> ShortTerm:
            rows = zip(criterion.squares, waves > self._limit(criterion.name), strict=True)
            squares = [list(map(_marked, row, steep)) for row, steep in rows]
            return criterion.model_copy(update={"squares": squares})

        return summary.model_copy(update={"short_term": list(map(with_marks, summary.short_term))})

    def _limit(self, name: str) -> float:
        criterion = self.study.risk.short_term()[name]
        return rate_limit(criterion.probability, criterion.hours or np.nan)


def _marked(square: Square, is_steep: bool) -> Square:
    if not is_steep or "none" in square.look or square.look == "unknown":
        return square
    look = UNDETERMINED if square.look == PASS else square.look
    return square.model_copy(update={"word": square.word + STEEP_MARK, "look": look})
