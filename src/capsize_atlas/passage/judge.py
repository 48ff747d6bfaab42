"""One loading held to one criterion, at many steps at once, by the rules of guidance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple, Self

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.swell import Kind
from capsize_atlas.core.verdicts import PASS, UNDETERMINED, probability, rate_limit, verdict
from capsize_atlas.guidance.choices import choose_criterion, choose_loading
from capsize_atlas.passage import unknowns
from capsize_atlas.passage.encounters import Encounters
from capsize_atlas.passage.short_seas import covering_seas
from capsize_atlas.passage.step_rates import BATCH, StepRates
from capsize_atlas.passage.windows import Windows
from capsize_atlas.risk.beam_seas import on_the_beam
from capsize_atlas.risk.orders import HS_MARGIN, MARGIN_SEAS, PERIOD_MARGIN
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.forecast import NoSea, SampledSeas
from capsize_atlas.study.risk import Criterion

Mask = NDArray[np.bool_]
_NAMES = np.array([unknowns.OF_FORECAST[reason] for reason in NoSea])


class Margin(NamedTuple):
    rates: Array  # the worst in those seas of the margin that the atlas has, by (kind, step)
    leaves_atlas: Mask


@dataclass(frozen=True)
class Judge:
    atlas: xr.Dataset
    about: About
    gm: float | None
    criterion_name: str
    criterion: Criterion
    rates: StepRates

    @classmethod
    def of(cls, atlas: xr.Dataset, loading: str | None, gm: float | None, criterion: str) -> Self:
        about = About.of(atlas)
        chosen = choose_criterion(about, criterion)
        return cls(
            atlas, about, gm, criterion, chosen, StepRates(choose_loading(atlas, loading, gm))
        )

    @property
    def hours(self) -> float:
        return self.criterion.hours or np.nan

    @property
    def limit(self) -> float:
        """Capsizes per hour."""
        return rate_limit(self.criterion.probability, self.hours)

    def meet(self, seas: SampledSeas, course: Array, speed: Array) -> Encounters:
        """A step whose sea is unknown gets no speed, and so no rate."""
        speed = np.where(seas.unknown == NoSea.KNOWN, speed, np.nan)
        met = Encounters.of(seas.hs.T, seas.tp.T, seas.waves_from.T, course, speed)
        beside = self.rates.lacks_period(met)
        hs, tp = self.covering(met.hs * beside, met.tp)
        covered = replace(met, hs=hs, tp=tp)
        stands_in = beside & ~self.rates.lacks_period(covered)
        hs, tp = np.where(stands_in, hs, met.hs), np.where(stands_in, tp, met.tp)
        return replace(met, hs=hs, tp=tp, stands_in=stands_in)

    def covering(self, hs: Array, tp: Array) -> tuple[Array, Array]:
        shortest = max(float(table.tp[0]) for table in self.rates.loading.tables)
        return covering_seas(hs, tp, shortest, self.about)

    def unknown(self, seas: SampledSeas, met: Encounters, upper: Array) -> NDArray[np.str_]:
        """The name of the reason at each step, or nothing. Stopped, she needs no steerage way."""
        able = met.speed == 0
        for speed in np.unique(met.speed[met.speed > 0]):
            at = met.speed == speed
            able[at] = self.about.handling.can_make(met.total_hs[at], speed)
        reasons = {
            unknowns.ABOVE: self.rates.is_above(met),
            unknowns.SPEED: self.rates.lacks_speed(met),
            unknowns.CANNOT_MAKE: ~able,
            unknowns.PERIOD: self.rates.lacks_period(met),
            unknowns.NO_FIGURE: np.isnan(upper),
        }
        of_ship = np.select(list(reasons.values()), list(reasons), "")
        return np.where(seas.unknown == NoSea.KNOWN, of_ship, _NAMES[seas.unknown])

    def verdict(self, windows: Windows, lower: Array, upper: Array, withheld: bool) -> str:
        """Of the worst stretch. What is unknown, or a steep beam sea, withholds a pass."""
        found = str(verdict(windows.means(lower).max(), windows.means(upper).max(), self.limit))
        return UNDETERMINED if found == PASS and withheld else found

    def worst_chance(self, windows: Windows, upper: Array, known: Mask) -> float | None:
        """The upper bound in the criterion's duration, over the steps that are known."""
        return float(probability(windows.means(upper).max(), self.hours)) if known.any() else None

    def steep_beam(self, met: Encounters) -> Mask:
        """Whether she is beam on to a system, in a sea that can hold her critical wave."""
        beam_on = (met.hs > 0) & (on_the_beam(met.heading) | met.lies_any_way)
        steep, steps = np.zeros(met.speed.size, bool), np.flatnonzero(beam_on.any(axis=0))
        waves = [each.critical_wave for each in self.rates.loading.tables if each.critical_wave]
        if not waves:
            return steep
        met = met[steps]
        whole = met.total_hs / np.sqrt(np.nansum((met.hs / met.tp) ** 2, axis=0))
        hs, tz = (
            np.vstack([met.hs, met.total_hs]),
            np.vstack([met.tp, whole]) / self.about.tp_per_tz,
        )
        holds, there = np.zeros(hs.shape, bool), np.flatnonzero(hs > 0)
        for wave, batch in product(waves, np.array_split(there, there.size // BATCH + 1)):
            holds.flat[batch] |= wave.per_hour(hs.flat[batch], tz.flat[batch]) > self.limit
        exposed = beam_on[:, steps] & (~met.is_small | holds[:-1])
        steep[steps] = holds.any(axis=0) & exposed.any(axis=0)
        return steep

    def margin(self, met: Encounters, kinds: Sequence[Kind]) -> Margin:
        """With 1 m more of the total Hs, and 1 s either way in each period."""
        rates, alone = self.rates(met, kinds), met.count <= 1
        leaves = np.zeros(alone.size, bool)
        for steps, seas in (
            (alone, self._alone(met[alone])),
            (~alone, self._crossing(met[~alone])),
        ):
            for worse, lacking in seas:
                outside = self.rates.is_above(worse) | self.rates.lacks_period(worse)
                worst = np.maximum(rates[:, steps], self.rates(worse, kinds))
                rates[:, steps] = np.where(outside, rates[:, steps], worst)
                leaves[steps] |= outside | lacking
        return Margin(rates, leaves)

    def _alone(self, met: Encounters) -> list[tuple[Encounters, Mask]]:
        """A calm has no period or direction, so it is raised at the worst of each."""
        met, none = met.first(1), np.zeros(met.speed.size, bool)
        return [
            (replace(met, hs=met.hs + higher, tp=met.tp + longer), none)
            for higher, longer in MARGIN_SEAS
        ]

    def _crossing(self, met: Encounters) -> list[tuple[Encounters, Mask]]:
        higher = replace(met, hs=met.hs * (1 + HS_MARGIN / met.total_hs))
        above = self.rates.is_above(higher)
        worse = replace(met, hs=np.where(above, met.hs, higher.hs), tp_margin=PERIOD_MARGIN)
        shorter, longer = (self.rates.has_period(met.tp + each * PERIOD_MARGIN) for each in (-1, 1))
        return [(worse, above | (~met.is_small & ~(shorter & longer)).any(axis=0))]
