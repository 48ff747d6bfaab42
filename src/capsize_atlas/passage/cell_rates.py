"""One loading's rates at a simulated speed, each step in a sea of its own.

atlas/interpolate.py and atlas/swell.py give every sailing condition in one sea. This gives one in
each of many seas, by the same rules, and a test holds the two together.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.atlas.interpolate import LoadingTable, RateEstimate
from capsize_atlas.atlas.swell import Kind, upper_on_fine_mesh
from capsize_atlas.core.sailing_conditions import (
    ON_GRID,
    bracket,
    fold_heading,
    heading_gaps,
    in_gap,
)
from capsize_atlas.passage.encounters import Encounters
from capsize_atlas.risk.crossing import CAUTION, LEAST, MOST, Curve, combined
from capsize_atlas.sea.constants import Array

BOUNDED: tuple[Kind, ...] = ("best", "lower", "upper")
_NO_LOG = 1e100  # stands for the logarithm of 0 or infinity, so that a weight of 0 cancels it


def on_any_heading(table: LoadingTable) -> LoadingTable:
    """With one heading, 0, that has the worst of them all, and the least for the lower bound."""
    unseen = np.nan if heading_gaps(table.headings) else 1.0

    def worst(rate: Array) -> Array:
        return np.asarray(unseen * rate.max(axis=-1, keepdims=True))

    best, lower, upper, evidence = table.rates
    least = unseen * lower.min(axis=-1, keepdims=True)
    return replace(
        table,
        headings=np.zeros(1),
        rates=RateEstimate(worst(best), least, worst(upper), evidence[..., :1]),
        fine=table.fine._replace(upper=worst(table.fine.upper)),
        rolls=None if table.rolls is None else worst(table.rolls),
    )


class _Mesh:
    """Logarithms of rates by (hs, tp, speed, heading), with the worst period as one more."""

    def __init__(self, hs: Array, tp: Array, rate: Array, kind: Kind) -> None:
        worst = (np.min if kind == "lower" else np.max)(rate, axis=1, keepdims=True)
        with np.errstate(divide="ignore"):
            logs = np.log(np.concatenate([rate, worst], axis=1)).clip(-_NO_LOG, _NO_LOG)
        self.hs, self.tp, self._shape, self._logs = hs, tp, logs.shape, logs.reshape(hs.size, -1)

    def by_height(self, tp: Array, row: NDArray[np.intp], column: NDArray[np.intp]) -> Array:
        """By (hs, step). A period that the mesh lacks is taken as its worst."""
        place = bracket(self.tp, tp)
        outside, share = np.isnan(place.share), np.nan_to_num(place.share)
        short, long = (
            self._logs.take(self._cell(np.where(outside, self.tp.size, end), row, column), axis=1)
            for end in place[:2]
        )
        return np.asarray(short * (1 - share) + long * share)

    def in_sea(
        self, hs: Array, tp: Array, row: NDArray[np.intp], column: NDArray[np.intp]
    ) -> Array:
        """Under the lowest Hs it is on that."""
        hs, logs = np.maximum(hs, self.hs[0]), self.by_height(tp, row, column)
        place, steps = bracket(self.hs, hs), np.arange(hs.size)
        low, high = self.hs[place.below] ** -2.0, self.hs[place.above] ** -2.0
        up = (hs**-2.0 - low) / np.where(high < low, high - low, np.inf)
        return _exp(logs[place.below, steps] * (1 - up) + logs[place.above, steps] * up)

    def _cell(self, *indices: NDArray[np.intp]) -> NDArray[np.intp]:
        return np.asarray(np.ravel_multi_index(indices, self._shape[1:]))


class CellRates:
    def __init__(self, table: LoadingTable) -> None:
        self.table, grid = table, (table.hs, table.tp)
        self._grid = {kind: _Mesh(*grid, getattr(table.rates, kind), kind) for kind in BOUNDED}
        if table.rolls is not None:
            self._grid["rolls"] = _Mesh(*grid, table.rolls, "rolls")
        self._fine = _Mesh(*table.fine[:3], "upper")
        self._both = _Mesh(*table.fine[:2], upper_on_fine_mesh(table), "upper")

    def __call__(self, met: Encounters, kinds: Sequence[Kind]) -> Array:
        """By (kind, step). With one system the heading is a simulated one too."""
        row = bracket(self.table.speeds, met.speed).below
        find = self._in_one_system if len(met.hs) == 1 else self._in_crossing_seas
        rates = np.array([find(met, row, kind) for kind in kinds])
        if tuple(kinds) != BOUNDED:
            return rates
        best, lower, upper = rates
        if len(met.hs) > 1:
            best = np.where(best > upper, upper, best)
            lower = np.where(lower > np.fmin(best, upper), np.fmin(best, upper), lower)
        below = met.total_hs < self.table.hs[0] - ON_GRID
        no_estimate = np.full_like(best, np.nan), np.where(np.isnan(upper), np.nan, 0), upper
        return np.where(below, no_estimate, (best, lower, upper))

    def _in_one_system(self, met: Encounters, row: NDArray[np.intp], kind: Kind) -> Array:
        column = bracket(self.table.headings, fold_heading(met.heading[0])).below
        where = met.hs[0], met.tp[0], row, column
        rate = self._grid[kind].in_sea(*where)
        return np.maximum(rate, self._fine.in_sea(*where)) if kind == "upper" else rate

    def _in_crossing_seas(self, met: Encounters, row: NDArray[np.intp], kind: Kind) -> Array:
        table, curves, is_bound = self.table, [], kind in ("upper", "rolls")
        mesh = self._both if kind == "upper" else self._grid[kind]
        for hs, tp, heading, small in zip(met.hs, met.tp, met.heading, met.is_small, strict=True):
            place = bracket(table.headings, fold_heading(heading))
            periods = self._periods(tp, met.tp_margin, small)
            one, other = (_rising(mesh, periods, row, column) for column in place[:2])
            rate = one * (1 - place.share) + other * place.share
            if kind != "lower":
                rate[:, in_gap(table.speeds, table.headings, table.speeds[0], heading)] = np.nan
            curves.append(
                Curve.of(hs, mesh.hs, rate, CAUTION if is_bound else 1, is_bound & ~small)
            )
        return combined(curves)

    def _periods(self, tp: Array, margin: float, small: NDArray[np.bool_]) -> list[Array]:
        """Those of the margin that the atlas has. A small system that leaves it takes the worst."""
        tried = [tp + side * margin for side in ((-1, 0, 1) if margin else (0,))]
        outside = np.isnan(bracket(self.table.tp, tried).share)
        return list(np.where(small & outside.any(axis=0), np.nan, np.where(outside, tp, tried)))


def _rising(
    mesh: _Mesh, periods: list[Array], row: NDArray[np.intp], column: NDArray[np.intp]
) -> Array:
    logs = mesh.by_height(periods[0], row, column)
    for tp in periods[1:]:
        np.maximum(logs, mesh.by_height(tp, row, column), out=logs)
    for height in range(1, len(logs)):  # many times faster than `accumulate` across rows
        np.maximum(logs[height - 1], logs[height], out=logs[height])
    return np.asarray(np.exp(logs.clip(np.log(LEAST), np.log(MOST))))


def _exp(logs: Array) -> Array:
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(logs))
