"""An atlas against its own criteria: each cell's verdict, and the routing limits on its grid."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.file import CELL
from capsize_atlas.atlas.interpolate import LoadingTable, tables
from capsize_atlas.atlas.rolls import at_angle
from capsize_atlas.core.sailing_conditions import heading_gaps, speed_gaps
from capsize_atlas.core.verdicts import rate_limit, verdict
from capsize_atlas.risk.beam_seas import on_the_beam
from capsize_atlas.risk.criteria import EVERY_COURSE, SOME_COURSE
from capsize_atlas.risk.routing import bears_on_real_seas
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.waves import buckley_height, too_steep
from capsize_atlas.study.risk import Criterion


@dataclass(frozen=True)
class JudgedTable:
    """One loading and short-term criterion. Rates are per hour, by (hs, tp, speed, heading)."""

    table: LoadingTable
    name: str
    criterion: Criterion
    lower: Array
    upper: Array

    @property
    def limit(self) -> float:
        return _limit(self.criterion)

    @property
    def verdicts(self) -> NDArray[np.str_]:
        return verdict(self.lower, self.upper, self.limit)

    def routing_limits(self, about: About) -> dict[str, float | None]:
        """By scope, as a site states them, but with no sea between or beside those of the grid."""
        table, passes = self.table, self.upper <= self.limit
        has_gaps = bool(speed_gaps(table.speeds) or heading_gaps(table.headings))
        every = np.asarray(passes.all(axis=(2, 3)) & (not has_gaps))
        if table.critical_wave and self.criterion.roll_angle is None:
            waves = table.critical_wave.per_hour
            holds = waves(table.hs[:, None], table.tp / about.tp_per_tz) > self.limit
            steepest = np.sqrt(table.hs / buckley_height(1.0, about.steepest_sea))
            strictest = min(_limit(about.criteria[name]) for name in about.criteria_in_force)
            every &= ~holds & (waves(table.hs, steepest / about.tp_per_tz) <= strictest)[:, None]
            passes = passes & ~(holds[..., None, None] & on_the_beam(table.headings))
        able = about.handling.can_make(table.hs, table.speeds)[:, None, :, None]
        some = np.asarray((passes & able).any(axis=(2, 3)))
        return {
            scope: highest_passing(table.hs, table.tp, passing, about.steepest_sea)
            for scope, passing in ((EVERY_COURSE, every), (SOME_COURSE, some))
        }


def highest_passing(
    hs: Array, tp: Array, passing: NDArray[np.bool_], steepest: float
) -> float | None:
    """The Hs up to which all seas by (hs, tp) are `passing`, but for those far too steep."""
    real = bears_on_real_seas(too_steep(hs[:, None], tp, steepest))
    heights = hs[np.logical_and.accumulate((passing | ~real).all(axis=1))]
    return float(heights[-1]) if heights.size else None


def judged_tables(atlas: xr.Dataset) -> Iterator[JudgedTable]:
    """For the criteria in force on capsize, and then those on rolls, each at its own angle."""
    about, loadings = About.of(atlas), tables(atlas)
    for table, name in product(loadings, about.criteria_in_force):
        yield JudgedTable(table, name, about.criteria[name], table.rates.lower, table.rates.upper)
    on_rolls = list(atlas["roll_criterion_name"].values) if "roll_verdict" in atlas else []
    for table, name in product(loadings, on_rolls):
        criterion = about.roll_criteria[name]
        own = atlas.isel(loading=list(atlas["loading_name"].values).index(table.name))
        axes = dict(zip(CELL, (table.hs, table.tp, table.speeds, table.headings), strict=True))
        rates = at_angle(own, criterion.roll_angle).sel(axes)
        lower, upper = (rates[end].values.astype(float) for end in ("rate_lower", "rate_upper"))
        yield JudgedTable(table, str(name), criterion, lower, upper)


def _limit(criterion: Criterion) -> float:
    return rate_limit(criterion.probability, criterion.hours or np.nan)
