"""When to sail: the same route and speeds, from each step of the forecast that leaves time."""

import numpy as np

from capsize_atlas.core.verdicts import PASS, probability
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage.cell_rates import BOUNDED
from capsize_atlas.passage.encounters import Encounters
from capsize_atlas.passage.judge import Judge
from capsize_atlas.passage.plan import PassagePlan, Times, after, time_text
from capsize_atlas.passage.windows import Windows
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.forecast import TrackForecast

MOST_DEPARTURES = 250  # of more, as in a hindcast, every few are tried


def covered(plan: PassagePlan, along: TrackForecast) -> Times:
    """Her own departure is among them, if the forecast covers it."""
    steps, hours = along.times, plan.track.duration
    times = steps[after(steps, hours) <= steps[-1]]
    times = times[:: max(-(-times.size // MOST_DEPARTURES), 1)]
    own = steps[0] <= plan.departure and after(plan.departure, hours) <= steps[-1]
    return np.union1d(times, [plan.departure]) if own else times


def try_departures(judge: Judge, plan: PassagePlan, along: TrackForecast) -> list[Record]:
    """`has_margin` is sought as far as the first that has it, and is null after that."""
    track, tried, sought = plan.track, [], True
    windows, steps = Windows.of(track.edges, judge.hours), np.arange(track.elapsed.size)
    for departure in covered(plan, along):
        seas = along.seas(steps, after(departure, track.elapsed))
        met = judge.meet(seas, track.course, track.speed)
        (upper,) = judge.rates(met, ["upper"])
        unknown = judge.unknown(seas, met, upper)
        lower, is_known = _lower(judge, windows, met, upper), unknown == ""
        upper = np.where(is_known, upper, 0)
        known = judge.verdict(windows, lower, upper, not is_known.any())
        steep = known == PASS and bool(judge.steep_beam(met).any())
        verdict = judge.verdict(windows, lower, upper, steep or not is_known.all())
        has_margin = _has_margin(judge, windows, met, upper) if sought and verdict == PASS else None
        sought &= not has_margin
        tried.append(
            {
                "time": time_text(departure).item(),
                "upper": probability(upper @ track.hours, 1).item() if is_known.all() else 1.0,
                "verdict": verdict,
                "worst_known_upper": judge.worst_chance(windows, upper, is_known),
                "known_passes": known == PASS and not steep,
                "unknown": sorted(set(unknown.tolist()) - {""}),
                "unknown_hours": float(track.hours[~is_known].sum()),
                "steep_beam": steep,
                "has_margin": has_margin,
                "highest_hs": float(np.fmax.reduce(seas.total_hs)),
            }
        )
    return tried


def _lower(judge: Judge, windows: Windows, met: Encounters, upper: Array) -> Array:
    """The lower bound, where it could make a stretch fail."""
    bound = np.where(np.isnan(upper) & ~np.isnan(met.speed), np.inf, upper)
    lower = np.zeros(upper.size)
    if windows.means(bound).max() > judge.limit:
        steps = windows.near(bound > judge.limit)
        lower[steps] = judge.rates(met[steps], BOUNDED)[1]
    return lower


def _has_margin(judge: Judge, windows: Windows, met: Encounters, upper: Array) -> bool:
    """Whether she passes in the seas of the margin that the atlas has. The worst hours go first."""
    worst = windows.shares(windows.worst(upper)) > 0
    for steps in (worst, ~worst):
        upper = upper.copy()
        upper[steps] = judge.margin(met[steps], ["upper"]).rates[0]
        if np.isnan(upper).any() or windows.means(upper).max() > judge.limit:
            return False
    return True
