"""The atlas between its sea states and loadings.

The logarithm of a rate is nearly linear in 1/Hs², so it is interpolated in that, then in Tp, then
in GM. Speed and heading come last, by McTaggart's eq. 5. The upper bound is widened to the
model's own between seas, and there is none in a gap between sailing conditions.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.atlas.file import BOUNDED_RATE
from capsize_atlas.atlas.fine_bound import FINE_BOUND, FineBound, inferred
from capsize_atlas.core.sailing_conditions import (
    ON_GRID,
    bracket,
    corners,
    heading_gaps,
    in_gap,
    interpolate_rate,
    speed_gaps,
)
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.risk.beam_seas import CriticalWave
from capsize_atlas.sea.constants import Array

Codes = NDArray[np.int8]

# The widest steps that an estimate is interpolated over without a caution: the default grid's.
TRUSTED_STEPS = {"hs": 1.0, "tp": 1.0}  # m, s

_READ = (*BOUNDED_RATE, "method", FINE_BOUND, "roll_rate_upper")


class OutsideAtlas(Exception):
    """The atlas has no figure for this sea or loading. The message says why."""


class RateEstimate(NamedTuple):
    """Capsizes per hour with their 95% interval, and the `Evidence` that they rest on."""

    best: Array
    lower: Array
    upper: Array
    evidence: Codes


@dataclass(frozen=True)
class Polar:
    """One loading in one sea, by (speed, heading)."""

    speeds: Array
    headings: Array
    rates: RateEstimate

    def at(self, speed: ArrayLike, heading: ArrayLike) -> RateEstimate:
        """The rates at any speeds and headings, which broadcast.

        In a gap between those simulated only the lower bound is kept: she can fail there.
        """
        where = self.speeds, self.headings, speed, heading
        best, lower, upper = (interpolate_rate(rate, *where) for rate in self.rates[:3])
        codes, weights = corners(self.rates.evidence, *where)
        evidence = _weakest(codes, between=weights[0] < 1)
        unjudged = in_gap(*where) | np.isnan(weights[0])
        best, upper = (np.where(unjudged, np.nan, rate) for rate in (best, upper))
        return RateEstimate(best, lower, upper, np.where(unjudged, np.int8(0), evidence))


@dataclass(frozen=True)
class LoadingTable:
    """One loading on its own axes: what other loadings add to the ship's atlas is left out."""

    name: str
    gm: float  # m; NaN where the study gives none
    roll_period: float  # s; likewise
    hs: Array
    tp: Array
    speeds: Array
    headings: Array
    rates: RateEstimate  # by (hs, tp, speed, heading)
    fine: FineBound
    critical_wave: CriticalWave | None  # where the loading has an analysis of steep waves
    rolls: Array | None  # upper bounds of rolling beyond the study's angle, laid out as `rates`

    @classmethod
    def of(cls, loading: xr.Dataset) -> Self:
        simulated = loading.runs.values.any(axis=0)
        known = np.flatnonzero(loading.rate.notnull().values.any(axis=(1, 2, 3)))
        own = loading[[name for name in _READ if name in loading]].isel(
            hs=slice(known[-1] + 1 if known.size else None),
            speed=simulated.any(axis=1),
            heading=simulated.any(axis=0),
        )
        best, lower, upper = (own[name].values.astype(float) for name in BOUNDED_RATE)
        return cls(
            str(loading.loading_name.item()),
            float(loading.gm),
            float(loading.roll_period),
            own.hs.values,
            own.tp.values,
            own.speed.values,
            own.heading.values,
            RateEstimate(best, lower, upper, own.method.values),
            _fine_bound(own, upper),
            _critical_wave(loading),
            _rolls(own),
        )

    def in_sea(self, hs: float, tp: float) -> Polar:
        """Below the lowest Hs there is no estimate, but that Hs's upper bound still holds."""
        self.require_height(hs)
        self.require_period(tp)
        place = _Place.of(self.hs, self.tp, hs, tp)
        best, lower, upper = map(place.blend, self.rates[:3])
        upper = np.maximum(upper, _Place.of(*self.fine[:2], hs, tp).blend(self.fine.upper))
        codes = self.rates.evidence[place.box].reshape(4, *best.shape)
        rates = RateEstimate(best, lower, upper, _weakest(codes, place.is_between))
        return Polar(self.speeds, self.headings, _bound_only(rates) if self.is_below(hs) else rates)

    def rolls_in_sea(self, hs: float, tp: float) -> Array | None:
        return None if self.rolls is None else _Place.of(self.hs, self.tp, hs, tp).blend(self.rolls)

    def require_height(self, hs: float, name: str = "Hs") -> None:
        if np.isnan(bracket(self.hs, max(hs, self.hs[0])).share):
            top = self.hs[-1]
            raise OutsideAtlas(f"{name} {hs:g} m is above the atlas, which ends at {top:g} m.")

    def require_period(self, tp: float) -> None:
        if np.isnan(bracket(self.tp, tp).share):
            span = f"{self.tp[0]:g} to {self.tp[-1]:g} s"
            raise OutsideAtlas(f"Tp {tp:g} s is beside the atlas, which runs from {span}.")

    def has_far_seas(self, hs: ArrayLike, tp: ArrayLike) -> bool:
        """Whether any of these seas lies between grid lines that are far apart."""
        for axis, value in (("hs", hs), ("tp", tp)):
            lines = getattr(self, axis)
            place = bracket(lines, value)
            if np.any(lines[place.above] - lines[place.below] > TRUSTED_STEPS[axis] + ON_GRID):
                return True
        return False

    def has_inner_gap(self) -> bool:
        """Whether there is a gap with a simulated sailing condition on each side of it."""
        inner = [gap for gap in heading_gaps(self.headings) if np.isin(gap, self.headings).all()]
        return bool(inner or speed_gaps(self.speeds))

    def infers_bound(self, hs: float, tp: float) -> bool:
        """Whether this sea is between those of an atlas that does not store the bound there."""
        return not self.fine.stored and _Place.of(self.hs, self.tp, hs, tp).is_between

    def is_below(self, hs: float) -> bool:
        return bool(hs < self.hs[0] and np.isnan(bracket(self.hs, hs).share))


class _Place(NamedTuple):
    """Where a sea lies in a table by (hs, tp). Below the table, it is on the lowest Hs."""

    box: tuple[NDArray[np.intp], ...]  # the four seas round it
    up: float
    along: float

    @classmethod
    def of(cls, heights: Array, periods: Array, hs: float, tp: float) -> Self:
        row, column = bracket(heights, max(hs, heights[0])), bracket(periods, tp)
        low, high = heights[[row.below, row.above]]
        up = (hs**-2 - low**-2) / (high**-2 - low**-2) if high > low else 0.0
        box = np.ix_([row.below, row.above], [column.below, column.above])
        return cls(box, float(up), float(column.share))

    @property
    def is_between(self) -> bool:
        return self.up > 0 or self.along > 0

    def blend(self, rate: Array) -> Array:
        return _blend(_blend(rate[self.box], self.up), self.along)


def _fine_bound(own: xr.Dataset, upper: Array) -> FineBound:
    if FINE_BOUND not in own:
        return inferred(own.hs.values, own.tp.values, upper)
    fine = own[FINE_BOUND].sel(fine_hs=slice(own.hs.values[-1]))
    return FineBound(fine.fine_hs.values, fine.fine_tp.values, fine.values.astype(float))


def _rolls(own: xr.Dataset) -> Array | None:
    rolls = own.get("roll_rate_upper")
    return None if rolls is None or rolls.isnull().all() else rolls.values.astype(float)


def _critical_wave(loading: xr.Dataset) -> CriticalWave | None:
    height, steepness = (
        float(loading.get(f"steep_wave_critical_{name}", np.nan)) for name in CriticalWave._fields
    )
    return None if np.isnan(height) else CriticalWave(height, steepness)


def tables(atlas: xr.Dataset) -> list[LoadingTable]:
    """The loadings that have runs."""
    if "rate" not in atlas:
        return []
    loadings = (atlas.isel(loading=index) for index in range(atlas.sizes["loading"]))
    return [LoadingTable.of(loading) for loading in loadings if loading.runs.any()]


def between_loadings(tender: Polar, stiff: Polar, share: float) -> Polar:
    """`share` of the way from one GM to the next, on the sailing conditions of both.

    Roll resonance can peak between two loadings, so the upper bound is the larger of theirs.
    """
    speeds = np.union1d(tender.speeds, stiff.speeds)
    headings = np.union1d(tender.headings, stiff.headings)
    one, other = (polar.at(speeds[:, np.newaxis], headings) for polar in (tender, stiff))
    rates = RateEstimate(
        _blend(np.array([one.best, other.best]), share),
        _blend(np.array([one.lower, other.lower]), share),
        np.maximum(one.upper, other.upper),
        _weakest(np.array([one.evidence, other.evidence]), between=True),
    )
    return Polar(speeds, headings, rates)


def _blend(pair: Array, share: float) -> Array:
    """Linear in the logarithm. As powers, it is exact on a grid line and safe for a bound of 0."""
    return np.asarray(pair[0] ** (1 - share) * pair[1] ** share)


def _weakest(codes: ArrayLike, between: ArrayLike) -> Codes:
    """The weakest evidence along the first axis. Nothing `between` two cells was counted."""
    least = np.where(between, Evidence.INTERPOLATED, Evidence.COUNTED)
    weakest = np.maximum(np.max(codes, axis=0), least)
    return np.where(np.min(codes, axis=0) == Evidence.NONE, Evidence.NONE, weakest).astype(np.int8)


def _bound_only(rates: RateEstimate) -> RateEstimate:
    bounded = ~np.isnan(rates.upper)
    evidence = np.where(bounded, Evidence.EXTRAPOLATED, Evidence.NONE).astype(np.int8)
    return RateEstimate(
        np.full_like(rates.best, np.nan), np.where(bounded, 0, np.nan), rates.upper, evidence
    )
