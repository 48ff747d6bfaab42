"""The answer about a passage, as plain values."""

import numpy as np

from capsize_atlas.core.sailing_conditions import spans_headings
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED, tested_part, untested
from capsize_atlas.guidance.cells import Record
from capsize_atlas.guidance.wording import limit_words
from capsize_atlas.passage import wording
from capsize_atlas.passage.cell_rates import BOUNDED
from capsize_atlas.passage.judge import Judge
from capsize_atlas.passage.plan import PassagePlan, time_text
from capsize_atlas.passage.steps import JudgedSteps
from capsize_atlas.passage.windows import Windows
from capsize_atlas.passage.worst import worst_stretch
from capsize_atlas.risk.orders import HEAVY_ROLLING
from capsize_atlas.sea.waves import too_steep


def judge_passage(judge: Judge, plan: PassagePlan, departures: list[Record] | None) -> Record:
    """What `capsize-atlas passage --json` prints. `departures` is None if none were sought."""
    steps, track, about = JudgedSteps.of(judge, plan), plan.track, judge.about
    windows, known = Windows.of(track.edges, judge.hours), steps.is_known
    withheld = bool((~known | steps.steep_beam).any())
    verdict = judge.verdict(windows, steps.lower, steps.upper, withheld)
    tested = windows.means(tested_part(steps.lower, about.lowest_tested_rate)).max()
    names = [table.name for table in judge.rates.loading.tables]
    margin = _margin(judge, steps, windows)
    rolls_heavily = np.zeros_like(known) if steps.rolls is None else ~(steps.rolls <= HEAVY_ROLLING)
    facts: Record = {
        "ship": about.ship,
        "notional": about.notional,
        "identity": judge.atlas.attrs["identity"],
        "loadings": names,
        "gm": judge.gm,
        "criterion": judge.criterion_name,
        "limit": {
            "probability": judge.criterion.probability,
            "hours": judge.hours,
            "statement": limit_words(judge.criterion),
        },
        "route": {k: v for k, v in plan.route.items() if k not in ("great_circle", "distances")},
        "forecast": plan.forecast,
        "departure": time_text(plan.departure).item(),
        "arrival": time_text(plan.times[-1]).item(),
        "distance": sum(plan.route["distances"]),
        "hours": track.duration,
        "highest_hs": plan.highest_hs,
        **steps.chances(track.hours),
        "verdict": verdict,
        "worst_known_upper": judge.worst_chance(windows, steps.upper, known),
        "untested": bool(untested(verdict, judge.limit, about.lowest_tested_rate, tested)),
        "worst": worst_stretch(judge, steps, windows),
        "margin": margin,
        "unknown": steps.unknown_stretches(),
        "failing": steps.stretches(steps.verdicts == FAIL),
        "over_limit": steps.stretches(steps.upper > judge.limit),
        "steep_beam": steps.stretches(steps.steep_beam),
        "roll_angle": None if steps.rolls is None else float(judge.atlas["roll_angle"]),
        "heavy_rolling": steps.stretches(rolls_heavily & known),
        "flags": _flags(judge, steps),
        "warnings": [each.as_json() for each in plan.warnings],
        "atlas_warnings": [each for name in names for each in about.warnings.get(name, [])],
        "doubts": [doubt for name in names for doubt in about.open_doubts(name)],
        "first_pass": next((d["time"] for d in departures or () if d["verdict"] == PASS), None),
        "departures": departures,
        "legs": steps.legs(),
        "steps": steps.records(),
    }
    facts["cautions"] = _cautions(facts)
    words: Record = {"badge": wording.badge(facts), "summary": wording.summary(facts)}
    return words | {"notes": wording.notes(facts)} | facts


def _margin(judge: Judge, steps: JudgedSteps, windows: Windows) -> Record:
    """`known_verdict` is in those seas of the margin that the atlas has, at the known steps."""
    (_, lower, upper), leaves = judge.margin(steps.met, BOUNDED)
    known = steps.is_known
    unbounded = bool(np.isnan(upper[known]).any() or not known.any())
    found = judge.verdict(windows, np.fmax(lower, steps.lower), upper * known, unbounded)
    withheld = (leaves | ~known | steps.steep_beam).any()
    return {
        "verdict": UNDETERMINED if found == PASS and withheld else found,
        "known_verdict": found,
        "hours_outside_atlas": float(steps.plan.track.hours[leaves & known].sum()),
    }


def _cautions(facts: Record) -> list[str]:
    """What is against a pass."""
    present = (facts["worst"] or {}).get("present") or {}
    raised = {
        "doubt": facts["doubts"] or any(each["doubt"] for each in facts["warnings"]),
        "over-limit": facts["over_limit"],
        "no-room": "no-room" in present.get("cautions", ()),
        "exposure": facts["upper"] > facts["limit"]["probability"],
        "no-margin": facts["margin"]["known_verdict"] != PASS,
        "heavy-rolling": facts["heavy_rolling"],
    }
    return [name for name, holds in raised.items() if holds and facts["verdict"] == PASS]


def _flags(judge: Judge, steps: JudgedSteps) -> list[str]:
    """Those of guidance, where any known step raises them."""
    about, tables, met = judge.about, judge.rates.loading.tables, steps.met[steps.is_known]
    hs, tp = met.hs[met.hs > 0], met.tp[met.hs > 0]
    raised = {
        "crossing-seas": (met.count > 1).any(),
        "swell-period": not judge.rates.has_period(tp).all(),
        "steep-beam": steps.steep_beam.any(),
        "between-loadings": len(tables) > 1,
        "below-atlas": any(each.is_below(met.total_hs.min(initial=np.inf)) for each in tables),
        "short-seas": met.stands_in.any(),
        "coarse-seas": any(table.has_far_seas(hs, tp) for table in tables),
        "older-atlas": not all(table.fine.stored for table in tables),
        "coarse-courses": any(table.has_inner_gap() for table in tables),
        "missing-headings": not all(spans_headings(table.headings) for table in tables),
        "too-steep": too_steep(hs, tp, about.steepest_sea).any(),
        "limit-untested": untested(PASS, judge.limit, about.lowest_tested_rate),
        "other-criterion": judge.criterion_name != about.advice_criterion,
        "stay": (steps.plan.track.speed == 0).any(),
        "short-passage": steps.plan.track.duration < judge.hours * (1 - 1e-9),
    }
    return [flag for flag, is_raised in raised.items() if is_raised]
