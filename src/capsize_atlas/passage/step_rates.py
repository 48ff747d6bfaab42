"""The rates that guidance gives, at many steps at once: between speeds, headings and loadings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.atlas.interpolate import LoadingTable
from capsize_atlas.atlas.swell import Kind, turning_points
from capsize_atlas.core.sailing_conditions import (
    ON_GRID,
    blend_corners,
    bracket,
    fold_heading,
    in_gap,
)
from capsize_atlas.guidance.loading import LoadingChoice
from capsize_atlas.passage.cell_rates import CellRates, on_any_heading
from capsize_atlas.passage.encounters import Encounters
from capsize_atlas.risk.room import round_the_circle
from capsize_atlas.sea.constants import Array

BATCH = 800  # steps, whose arrays stay in the processor's cache
_WITHOUT_AN_ESTIMATE = {"best": np.nan, "lower": 0.0}

Evaluate = Callable[[Encounters, Sequence[Kind]], Array]


class StepRates:
    def __init__(self, loading: LoadingChoice) -> None:
        self.loading, self._on_course = loading, [CellRates(each) for each in loading.tables]

    def __call__(self, met: Encounters, kinds: Sequence[Kind]) -> Array:
        """Per hour, by (kind, step), and NaN where unknown. `kinds` is `BOUNDED`, or one bound."""
        rates = np.full((len(kinds), met.speed.size), np.nan)
        inside = ~(self.is_above(met) | self.lacks_period(met) | self.lacks_speed(met))
        counts, any_way = np.maximum(met.count, 1), met.lies_any_way
        for count, adrift in product(np.unique(counts), (False, True)):
            steps = np.flatnonzero(inside & (counts == count) & (any_way == adrift))
            for batch in np.array_split(steps, steps.size // BATCH + 1) if steps.size else ():
                these = met[batch].first(count)
                if adrift:
                    these = replace(these, heading=np.zeros_like(these.heading))
                rates[:, batch] = self._at(
                    self._adrift if adrift else self._on_course, these, kinds
                )
        for rate, kind in zip(rates, kinds, strict=True):
            if kind in _WITHOUT_AN_ESTIMATE:
                rate[met.stands_in & inside] = _WITHOUT_AN_ESTIMATE[kind]
        return rates

    def is_above(self, met: Encounters) -> NDArray[np.bool_]:
        return met.total_hs > float(min(table.hs[-1] for table in self.loading.tables)) + ON_GRID

    def has_period(self, tp: Array) -> NDArray[np.bool_]:
        found = [~np.isnan(bracket(table.tp, tp).share) for table in self.loading.tables]
        return np.asarray(np.all(found, axis=0))

    def lacks_period(self, met: Encounters) -> NDArray[np.bool_]:
        """Whether a system that is not small has a period beside the atlas's."""
        return np.asarray(((met.tp > 0) & ~met.is_small & ~self.has_period(met.tp)).any(axis=0))

    def lacks_speed(self, met: Encounters) -> NDArray[np.bool_]:
        off = [np.isnan(bracket(table.speeds, met.speed).share) for table in self.loading.tables]
        return np.asarray(np.any(off, axis=0))

    @cached_property
    def _adrift(self) -> list[CellRates]:
        return [CellRates(on_any_heading(table)) for table in self.loading.tables]

    def _at(self, cells: list[CellRates], met: Encounters, kinds: Sequence[Kind]) -> Array:
        first, *second = (partial(_between_cells, [each.table], each) for each in cells)
        if not second:
            return first(met, kinds)

        def between_loadings(met: Encounters, kinds: Sequence[Kind]) -> Array:
            one, other, share = first(met, kinds), second[0](met, kinds), self.loading.share
            is_bound = np.isin(kinds, ("upper", "rolls"))[:, None]
            return np.where(is_bound, np.maximum(one, other), one ** (1 - share) * other**share)

        return _between_cells([each.table for each in cells], between_loadings, met, kinds)


def _between_cells(
    tables: Sequence[LoadingTable], evaluate: Evaluate, met: Encounters, kinds: Sequence[Kind]
) -> Array:
    """McTaggart et al., eq. 5, from the sailing conditions round each step that have a weight."""
    speeds = np.unique(np.concatenate([table.speeds for table in tables]))
    headings = np.unique(np.concatenate([table.headings for table in tables]))
    row, steered = bracket(speeds, met.speed), headings[:1]
    if len(met.hs) == 1:
        column, steered = bracket(headings, fold_heading(met.heading[0])), met.heading[0]
        sides, turned = headings[np.array(column[:2])][:, None], column.share
    else:
        sides, turned = _either_side(tables, met.heading)
    weights = np.array([u * v for u in (1 - row.share, row.share) for v in (1 - turned, turned)])
    corner, step = np.nonzero(weights > 0)
    corners = replace(
        met[step],
        speed=speeds[np.array(row[:2])[corner // 2, step]],
        heading=np.ascontiguousarray(sides[corner % 2, :, step].T),
    )
    rates = np.full((4, len(kinds), met.speed.size), np.nan)
    rates[corner, :, step] = evaluate(corners, kinds).T
    blend = blend_corners(np.where(weights[:, None] > 0, rates, rates[0]), weights[:, None])
    unjudged = in_gap(speeds, headings, met.speed, steered) & (np.array(kinds) != "lower")[:, None]
    return np.where(unjudged, np.nan, blend)


def _either_side(tables: Sequence[LoadingTable], heading: Array) -> tuple[Array, Array]:
    """Her headings after the least turn each way that puts some system on a turning point, and
    how far she is from the first to the second."""
    lines = np.concatenate([turning_points(table) for table in tables])
    circle = np.append(round_the_circle(lines, -lines), 360)
    place = bracket(circle, heading % 360)
    on_line = (place.below == place.above).any(axis=0)
    port = np.where(on_line, 0, (heading % 360 - circle[place.below]).min(axis=0))
    starboard = np.where(on_line, 1, (circle[place.above] - heading % 360).min(axis=0))
    return np.array([heading - port, heading + starboard]), port / (port + starboard)
