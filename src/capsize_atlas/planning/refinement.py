"""Speeds and headings to add, where the danger changes fast between neighbours."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from capsize_atlas.planning.loading import FittedLoading
from capsize_atlas.planning.scope import Axis, Scope

LEAP = 30.0  # the factor between the rates of two neighbours
FAST = 0.3  # cells that leap, as a share of those over the limit on her worst speed or heading
LEAST_CELLS = 10  # of which that share is taken
FINEST = {"speed": 1.5, "heading": 7.5}  # kn and degrees, that halving a step may leave
ROUNDING = {"speed": 0.5, "heading": 2.5}
MOST_ADDED = {"speed": 2, "heading": 4}  # within the campaign's own, however many rounds there are


class Line(NamedTuple):
    """A whole row or column of the atlas's sailing conditions."""

    contrast: float
    axis: str
    value: float


def refined(loading: FittedLoading, affordable: int) -> Scope:
    """Her scope, with lines that add at most so many sailing conditions.

    A line is added whole, since a sailing condition with no runs is unknown, and so is all that
    lies between it and its neighbours.
    """
    scope, campaign = loading.scope, loading.campaign
    if campaign is None or loading.untried:
        return scope
    had = len(scope.sailing_conditions)
    for line in sorted(_lines(loading), reverse=True):
        axis = _axis(scope, line.axis)
        own = _axis(campaign, line.axis)
        added = sum(own[0] < each < own[-1] and each not in own for each in axis)
        wider = tuple(sorted([*axis, line.value]))
        grown = (
            replace(scope, speeds=wider) if line.axis == "speed" else replace(scope, headings=wider)
        )
        if added < MOST_ADDED[line.axis] and len(grown.sailing_conditions) - had <= affordable:
            scope = grown
    return scope


def _lines(loading: FittedLoading) -> Iterator[Line]:
    """Halfway across each step at which the estimate leaps over the limit in many seas."""
    for axis, other in (("speed", "heading"), ("heading", "speed")):
        rates = loading.cells.pivot(index=["sea", other], columns=axis, values="rate")
        most = max(LEAST_CELLS, int((rates > loading.limit).sum().max()))
        for one, next_one in pairwise(_axis(loading.scope, axis)):
            less, more = np.sort(rates[[one, next_one]].to_numpy(), axis=1).T
            leaps = (less < loading.limit) & (more > np.maximum(loading.limit, LEAP * less))
            if leaps.sum() >= FAST * most and next_one - one >= 2 * FINEST[axis]:
                middle = ROUNDING[axis] * np.round((one + next_one) / 2 / ROUNDING[axis])
                yield Line(float(leaps.sum() / most), axis, float(middle))


def _axis(scope: Scope, name: str) -> Axis:
    return scope.speeds if name == "speed" else scope.headings
