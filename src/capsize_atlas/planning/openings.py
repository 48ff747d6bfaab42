"""Runs that go before any bid: where a loading has too few for the model to ask for more."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from capsize_atlas.core.sailing_conditions import DEGREES_PER_KNOT
from capsize_atlas.estimators.rare import table
from capsize_atlas.estimators.rare.sailing_conditions import ENOUGH_HOURS
from capsize_atlas.planning.first_seas import Seas, first_seas
from capsize_atlas.planning.gains import MOST_RATE
from capsize_atlas.planning.loading import FittedLoading, UntriedLoading
from capsize_atlas.planning.refinement import refined
from capsize_atlas.planning.scope import SailingCondition
from capsize_atlas.sea.constants import HOUR

LEAST_OPENING = 12 * HOUR  # in a new sailing condition, while the budget lasts
FOR_NEW_LINES, FOR_GUARDS = 0.15, 0.15  # of a round, at most
TALL_ENOUGH = 0.95  # of `max_hs`, for the runs in a sailing condition to have reached it


class Opening(NamedTuple):
    condition: SailingCondition
    seas: Seas
    seconds: float  # that it should have


def missing(loading: FittedLoading | UntriedLoading, share: float) -> list[Opening]:
    """`share` is the round's seconds for each sailing condition, if all had the same."""
    seas, untried = first_seas(loading.scope, loading.case, loading.tp), loading.untried
    if isinstance(loading, UntriedLoading):
        return [Opening(each, seas, max(share, LEAST_OPENING)) for each in _coarse_first(untried)]
    seconds = max(share, min(LEAST_OPENING, _usual_seconds(loading)), loading.duration)
    new = [
        Opening(each, _bearable(seas, loading, each), seconds) for each in _coarse_first(untried)
    ]
    return new + (_up_to_max_hs(loading, seas) if loading.campaign else [])


def added(loading: FittedLoading, share: float, final: bool) -> list[Opening]:
    """On new speeds and headings.

    A thin line would leave undetermined what had passed between its neighbours, and nothing follows
    a `final` round. So there it needs as many hours as they have.
    """
    if loading.annual or not loading.campaign:
        return []
    had, usual = loading.scope.sailing_conditions, _usual_seconds(loading)
    seconds = max(LEAST_OPENING, loading.duration, usual if final else min(usual, share))
    scope = refined(loading, int(FOR_NEW_LINES * share * len(had) / seconds))
    seas = first_seas(scope, loading.case, loading.tp)
    new = [each for each in scope.sailing_conditions if each not in had]
    return [Opening(each, _bearable(seas, loading, each), seconds) for each in new]


def guards(loading: FittedLoading, share: float) -> list[Opening]:
    """Where she has capsized: the steepest sea at the next period below those at which she did.

    The model expects her to be safe in short seas, and a few runs there are enough for it to say
    so. A ship that answers to their steepness would go unseen, since no bid asks for more.
    """
    if loading.annual or not loading.campaign:
        return []
    found, periods = [], loading.trial_periods[loading.trial_periods >= loading.tp.min()]
    by_condition = (runs for _, runs in loading.runs.groupby(["speed", "heading"]))
    for runs in sorted(by_condition, key=lambda runs: -runs.capsizes.sum()):
        shortest = runs.tp[runs.capsizes > 0].min()
        if (periods < shortest).any():
            tp = float(periods[periods < shortest].max())
            hs, condition = float(loading.scope.height(tp)), (runs.speed.max(), runs.heading.max())
            quiet = runs[runs.tp.between(tp, shortest, "left") & (runs.hs >= hs)]
            if (lacking := LEAST_OPENING - quiet.runs @ quiet.duration) >= loading.duration:
                found.append(
                    Opening(condition, _bearable({(hs, tp): 1}, loading, condition), lacking)
                )
    affordable = FOR_GUARDS * share * len(loading.scope.sailing_conditions)
    return found[: (np.cumsum([each.seconds for each in found]) <= affordable).sum()]


def _usual_seconds(loading: FittedLoading) -> float:
    return float(loading.runs.runs @ loading.runs.duration) / len(loading.highest_tried)


def _up_to_max_hs(loading: FittedLoading, seas: Seas) -> list[Opening]:
    """Wherever she is not lost at once there; and anyway once, for her atlas to reach so high."""
    top, max_hs = {max(seas, key=lambda sea: (sea[0], seas[sea])): 1.0}, loading.scope.max_hs
    lower = [each for each, hs in loading.highest_tried.items() if hs < TALL_ENOUGH * max_hs]
    due = [each for each in lower if _bearable(top, loading, each) == top]
    if not due and loading.runs.hs.max() < np.floor(max_hs):
        due = [*loading.highest_tried][-1:]
    return [Opening(each, top, max(ENOUGH_HOURS * HOUR, loading.duration)) for each in due]


def _bearable(seas: Seas, loading: FittedLoading, condition: SailingCondition) -> Seas:
    """Each lowered until she is not lost at once in the nearest sailing condition with runs."""
    tried = np.array(list(loading.highest_tried))
    speed, heading = tried[np.hypot(*((tried - condition) * [DEGREES_PER_KNOT, 1]).T).argmin()]
    log_rate = loading.fitted.log_rate.sel(speed=speed, heading=heading).values
    lowered: Seas = {}
    for (hs, tp), share in seas.items():
        heights = np.minimum(loading.scope.heights(tp), hs)
        lost = table.interpolate(log_rate, heights, np.full_like(heights, tp)) > np.log(MOST_RATE)
        sea = float(heights[lost[:-1].sum()]), tp
        lowered[sea] = lowered.get(sea, 0) + share
    return lowered


def _coarse_first(conditions: Sequence[SailingCondition]) -> list[SailingCondition]:
    """Heading by heading, from the beam to the furthest from any before it.

    A budget that ends early then leaves a coarse grid with few holes.
    """
    left, order = sorted({heading for _, heading in conditions}), list[float]()
    while left:
        if order:
            order.append(max(left, key=lambda one: min(abs(one - other) for other in order)))
        else:
            order.append(min(left, key=lambda one: abs(one - 90)))
        left.remove(order[-1])
    return sorted(conditions, key=lambda each: (order.index(each[1]), -each[0]))
