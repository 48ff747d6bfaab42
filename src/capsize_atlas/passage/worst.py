"""Where and when a passage is at its worst, and the order that guidance gives there."""

import numpy as np

from capsize_atlas.atlas.interpolate import OutsideAtlas
from capsize_atlas.core.verdicts import verdict
from capsize_atlas.guidance.answer import consult
from capsize_atlas.guidance.cells import Record
from capsize_atlas.guidance.question import Question
from capsize_atlas.passage import unknowns
from capsize_atlas.passage.judge import Judge
from capsize_atlas.passage.plan import after, time_text
from capsize_atlas.passage.steps import JudgedSteps
from capsize_atlas.passage.windows import Windows
from capsize_atlas.risk.orders import rank
from capsize_atlas.sea.constants import Array


def worst_stretch(judge: Judge, steps: JudgedSteps, windows: Windows) -> Record | None:
    """None if no sea is known. Its chances are those in the criterion's duration."""
    if np.isnan(steps.hs).all():
        return None
    danger = _danger(judge, steps, windows)
    window, plan = windows.worst(danger), steps.plan
    shares, track = windows.shares(window), plan.track
    at = int(np.where((shares > 0) & ~np.isnan(steps.hs), rank(danger + 1e-300), -np.inf).argmax())
    start, end = time_text(after(plan.departure, windows.starts[window] + np.r_[0, windows.hours]))
    lower, upper = (np.nansum(each * shares) for each in (steps.lower, steps.upper))
    withheld = (~steps.is_known | steps.steep_beam)[shares > 0].any()
    place = {key: float(getattr(track, key)[at]) for key in ("lat", "lon", "course", "speed")}
    seas = plan.seas.listed(at)
    guidance = _in_covering_seas if steps.met.stands_in[at] else _guidance
    return {
        "start": str(start),
        "end": str(end),
        "hours": windows.hours,
        **steps.chances(shares * judge.hours),
        "verdict": verdict(lower, np.nan if withheld else upper, judge.limit).item(),
        "time": time_text(plan.times[at]).item(),
        **place,
        "towards": plan.route["waypoints"][track.leg[at] + 1]["name"],
        "seas": seas,
        **guidance(judge, seas, place["course"], place["speed"]),
    }


def _danger(judge: Judge, steps: JudgedSteps, windows: Windows) -> Array:
    """What ranks the stretches: a failure, else heavy weather with no bound, else the bound."""
    hs, grave = np.nan_to_num(steps.hs), np.isin(steps.unknown, unknowns.GRAVE)
    if windows.means(steps.lower).max() > judge.limit:
        return np.nan_to_num(steps.lower)
    if grave.any():
        return np.asarray(grave * hs**2)
    if steps.steep_beam.any() and windows.means(steps.upper).max() <= judge.limit:
        return np.asarray(steps.steep_beam * hs**2)
    return np.nan_to_num(steps.upper) if steps.is_known.any() else hs**2


def _guidance(judge: Judge, seas: list[dict[str, float]], course: float, speed: float) -> Record:
    """Of `guide`'s answer in that sea: `present`, `advice`, and its `summary` as `guidance`."""
    nothing: Record = {"present": None, "advice": None}
    if not seas:
        return nothing | {"guidance": ["No order", "The sea is calm."]}
    wind, *swells = seas
    question = Question(
        hs=wind["hs"],
        tp=wind["tp"],
        tz=None,
        loading=judge.rates.loading.tables[0].name if judge.gm is None else None,
        gm=judge.gm,
        hours=judge.hours,
        criterion=judge.criterion_name,
        waves_from=wind["waves_from"],
        course=course if speed else None,
        speed=speed or None,
        swells=[list(swell.values()) for swell in swells],
    )
    try:
        answer = consult(judge.atlas, question).answer()
    except OutsideAtlas as outside:
        return nothing | {"guidance": ["No order", str(outside)]}
    return {key: answer[key] for key in nothing} | {"guidance": answer["summary"]}


def _in_covering_seas(
    judge: Judge, seas: list[dict[str, float]], course: float, speed: float
) -> Record:
    hs, tp = judge.covering(*(np.array([sea[key] for sea in seas]) for key in ("hs", "tp")))
    higher = [sea | {"hs": float(hs[i]), "tp": float(tp[i])} for i, sea in enumerate(seas)]
    found = _guidance(judge, higher, course, speed)
    said = "That is in a higher and longer sea, which stands in for this short one."
    return found | {"guidance": [*found["guidance"], said]}
