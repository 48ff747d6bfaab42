"""The atlas in a wind sea with swells, by the rule of risk/crossing.py.

The result tells port from starboard: its headings are to the wind sea, and run right round.
"""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from capsize_atlas.atlas.interpolate import LoadingTable, OutsideAtlas, Polar, RateEstimate
from capsize_atlas.core.sailing_conditions import bracket, fold_heading, heading_gaps, in_gap
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.risk.crossing import CAUTION, LEAST, MOST, Curve, combined
from capsize_atlas.risk.room import round_the_circle
from capsize_atlas.sea.constants import Array

SMALL_SHARE = 0.1  # of the variance: a smaller system may have a period that the atlas lacks

Kind = Literal["best", "lower", "upper", "rolls"]


class WaveSystem(NamedTuple):
    hs: float  # m
    tp: float  # s
    offset: float = 0.0  # degrees: her heading to it, less her heading to the wind sea
    tp_margin: float = 0.0  # s either way, within which its worst period is taken


def total_height(systems: Sequence[WaveSystem]) -> float:
    """Variances add."""
    return math.sqrt(sum(system.hs**2 for system in systems)) if systems[1:] else systems[0].hs


def is_small(system: WaveSystem, systems: Sequence[WaveSystem]) -> bool:
    return system.hs**2 < SMALL_SHARE * total_height(systems) ** 2


def has_period(table: LoadingTable, tp: float) -> bool:
    return not np.isnan(bracket(table.tp, tp).share)


def in_crossing_seas(table: LoadingTable, systems: Sequence[WaveSystem]) -> Polar:
    headings = _headings(table, systems)
    best, lower, upper = (_rate(table, systems, headings, k) for k in ("best", "lower", "upper"))
    best = np.where(best > upper, upper, best)
    lower = np.where(lower > np.fmin(best, upper), np.fmin(best, upper), lower)
    if table.is_below(total_height(systems)):
        best, lower = np.full_like(best, np.nan), np.where(np.isnan(upper), np.nan, 0)
    known = ~(np.isnan(best) & np.isnan(upper))  # and no run was made in such a sea
    evidence = np.where(known, Evidence.EXTRAPOLATED, Evidence.NONE).astype(np.int8)
    return Polar(table.speeds, headings, RateEstimate(best, lower, upper, evidence))


def rolls_in_crossing_seas(
    table: LoadingTable, systems: Sequence[WaveSystem]
) -> tuple[Array, Array]:
    """The headings, and the upper bound on her rolling by (speed, heading)."""
    headings = _headings(table, systems)
    return headings, _rate(table, systems, headings, "rolls")


def turning_points(table: LoadingTable) -> Array:
    """The simulated headings, following and head seas, and the middle of each gap."""
    middles = [sum(gap) / 2 for gap in heading_gaps(table.headings)]
    return np.asarray(np.r_[table.headings, 0, 180, middles])


def _headings(table: LoadingTable, systems: Sequence[WaveSystem]) -> Array:
    """Wherever some system is on a turning point."""
    lines = turning_points(table)
    met = [side * lines - system.offset for system in systems for side in (1, -1)]
    return np.append(round_the_circle([0], *met), 360)


def _rate(table: LoadingTable, systems: Sequence[WaveSystem], headings: Array, kind: Kind) -> Array:
    table.require_height(total_height(systems), "The total Hs of")
    curves = []
    for system in systems:
        small, heading = is_small(system, systems), fold_heading(headings + system.offset)
        if not small:
            table.require_period(system.tp)
        heights, rate = _by_height(table, system, kind, small)
        rate = np.maximum.accumulate(np.clip(rate, LEAST, MOST), axis=0)
        place = bracket(table.headings, heading)
        met = rate[..., place.below] * (1 - place.share) + rate[..., place.above] * place.share
        if kind != "lower":
            met[..., in_gap(table.speeds, table.headings, table.speeds[0], heading)] = np.nan
        is_bound = kind in ("upper", "rolls")
        caution = CAUTION if is_bound else 1.0
        curves.append(Curve.of(system.hs, heights, met, caution, is_bound and not small))
    return combined(curves)


def _by_height(
    table: LoadingTable, system: WaveSystem, kind: Kind, small: bool
) -> tuple[Array, Array]:
    """The heights, and one system's rates alone by (height, speed, heading)."""
    if kind == "upper":
        heights, periods, rate = table.fine.hs, table.fine.tp, upper_on_fine_mesh(table)
    elif (found := table.rolls if kind == "rolls" else getattr(table.rates, kind)) is not None:
        heights, periods, rate = table.hs, table.tp, found
    else:
        raise OutsideAtlas("The atlas has no rates of rolling for this loading.")
    tried = sorted({system.tp + side * system.tp_margin for side in (-1, 0, 1)})
    inside = [tp for tp in tried if has_period(table, tp)]
    if small and inside != tried:
        return heights, rate.min(axis=1) if kind == "lower" else rate.max(axis=1)
    place = bracket(periods, inside)
    share = place.share[:, None, None]
    blend = rate[:, place.below] ** (1 - share) * rate[:, place.above] ** share
    return heights, blend.max(axis=1)


def upper_on_fine_mesh(table: LoadingTable) -> Array:
    """As for one system, the larger of the model's bound and the grid's."""
    row, column = (
        bracket(-(table.hs**-2.0), -(table.fine.hs**-2.0)),
        bracket(table.tp, table.fine.tp),
    )
    up, along, grid = row.share[:, None, None, None], column.share[:, None, None], table.rates.upper
    grid = grid[row.below] ** (1 - up) * grid[row.above] ** up
    grid = grid[:, column.below] ** (1 - along) * grid[:, column.above] ** along
    return np.asarray(np.maximum(grid, table.fine.upper))
