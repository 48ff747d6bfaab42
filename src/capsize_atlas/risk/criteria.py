"""Short-term criteria in each sea of the grid, and the routing limits that follow from them."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.sailing_conditions import (
    WIDEST_HEADING_STEP,
    WIDEST_SPEED_STEP,
    heading_gaps,
    speed_gaps,
)
from capsize_atlas.core.verdicts import (
    PASS,
    UNDETERMINED,
    probability,
    rate_limit,
    tested_part,
    untested,
    verdict,
)
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.risk.beam_seas import BeamHazard, with_critical_waves
from capsize_atlas.risk.rates import CERTAIN, LOWER, UPPER, VALUE, Rates
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import Criterion

EVERY_COURSE, SOME_COURSE = "every-course", "some-course"
STEEP_WAVES_NOTE = "The upper bound counts her critical wave on the beam as a capsize."

# The columns of criteria.csv. Those up to `verdict` keep their names and order.
COLUMNS = {
    **dict.fromkeys(["ship", "loading", "criterion", "scope"], "str"),
    **dict.fromkeys(["hs", "tp", "value", "lower", "upper", "limit"], "float64"),
    "verdict": "str",
    **dict.fromkeys(["hours", "speed", "heading"], "float64"),
    **dict.fromkeys(["climate", "operating", "evidence"], "str"),
    "untested": "bool",
    **dict.fromkeys(["note", "source"], "str"),
    "roll_angle": "float64",
}


def as_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with all of `COLUMNS`, in order. Those not given are empty."""
    blanks = {"str": "", "bool": False, "float64": np.nan}
    full = rows.reindex(columns=list(COLUMNS)).astype(object)
    return full.fillna({name: blanks[kind] for name, kind in COLUMNS.items()}).astype(COLUMNS)


def gaps_in_words(rates: Rates) -> str:
    """Where the simulated sailing conditions stop short or lie too far apart."""
    ends, said = rates.headings[[0, -1]], []
    if not rates.spans_headings:
        span = " to ".join(dict.fromkeys(f"{heading:g}°" for heading in ends))
        said.append(f"The simulated headings cover only {span}, not following to head seas.")
    inner = [gap for gap in heading_gaps(rates.headings) if ends[0] <= gap[0] < ends[1]]
    for gaps, widest, unit in (
        (inner, WIDEST_HEADING_STEP, "°"),
        (speed_gaps(rates.speeds), WIDEST_SPEED_STEP, "\u00a0kn"),
    ):
        if gaps:
            spans = ", ".join(f"{start:g} to {end:g}{unit}" for start, end in gaps)
            said.append(
                f"Nothing passes inside a gap of over {widest:g}{unit} in the runs: {spans}."
            )
    return " ".join(said)


def coverage_note(rates: Rates) -> str:
    """Why no sea can pass in every sailing condition, where that is for want of runs in some."""
    blank = rates.holes
    holes = f"There is no figure for {blank.sum()} of the {blank.size} speeds and headings."
    return f"{gaps_in_words(rates)} {holes if blank.any() else ''}".strip()


def extreme_sailing_conditions(
    seas: pd.DataFrame, rates: Rates, handling: Handling, hazard: BeamHazard | None = None
) -> pd.DataFrame:
    """Two rows for each sea (hs, tp): the rates on the worst sailing condition, and on the best.

    Each bound is the extreme of that bound over the sailing conditions. A sailing condition with no
    value could be either, so it stops the first row from passing and the second from failing. A gap
    between sailing conditions stops the first from passing too. The best sailing condition is one
    whose speed she can make. On the beam, the upper bound allows for the `hazard`.
    """
    if hazard is not None:
        by_runs = extreme_sailing_conditions(seas, rates, handling)
        rows = extreme_sailing_conditions(seas, with_critical_waves(rates, seas, hazard), handling)
        noted = (f"{STEEP_WAVES_NOTE} " + rows["note"]).str.strip()
        return rows.assign(note=noted.where(rows["upper"] > by_runs["upper"], rows["note"]))
    able = handling.can_make(seas["hs"].to_numpy(), rates.speeds)[:, :, None]
    worst = _extreme(rates, np.ones(rates.evidence.shape, bool), EVERY_COURSE)
    best = _extreme(rates, np.broadcast_to(able, rates.evidence.shape), SOME_COURSE)
    rows = pd.concat([seas.join(worst), seas.join(best)])
    return rows.sort_values(["hs", "tp", "scope"]).reset_index(drop=True)


def _extreme(rates: Rates, eligible: NDArray[np.bool_], scope: str) -> pd.DataFrame:
    count, sign = len(eligible), 1 if scope == EVERY_COURSE else -1
    eligible = eligible.reshape(count, -1)
    bounds = rates.bounds.reshape(3, count, -1)
    valued = eligible & (bounds[VALUE] > 0)
    counted = np.stack([valued, eligible, eligible])
    signed = np.where(counted, sign * bounds, -np.inf)
    extreme = np.where(valued.any(axis=1), sign * signed.max(axis=2), np.nan)
    if scope == EVERY_COURSE and rates.has_gaps:
        extreme[UPPER, valued.any(axis=1)] = CERTAIN
    if scope == SOME_COURSE and not rates.spans_headings:
        extreme[LOWER, valued.any(axis=1)] = 0

    place = signed[VALUE if scope == EVERY_COURSE else UPPER].argmax(axis=1)
    speed, heading = np.where(
        valued.any(axis=1), np.array([*map(rates.sailing_condition, place)]).T, np.nan
    )
    evidence = rates.evidence.reshape(count, -1)[np.arange(count), place] * valued.any(axis=1)
    lacking = (eligible & rates.unknown.reshape(count, -1)).sum(axis=1)
    notes = map(_note, lacking, eligible.sum(axis=1), [gaps_in_words(rates)] * count)
    return pd.DataFrame(
        {"scope": scope, "value": extreme[VALUE], "lower": extreme[LOWER], "upper": extreme[UPPER]}
        | {"speed": speed, "heading": heading, "note": list(notes)}
        | {"evidence": [Evidence(code).name.lower() for code in evidence]}
    )


def _note(lacking: int, total: int, gaps: str) -> str:
    if not total:
        return "She can make none of the simulated speeds in this sea."
    unbounded = f"No upper bound on {lacking} of {total} courses." if lacking else ""
    return f"{unbounded} {gaps}".strip()


def judge(
    extremes: pd.DataFrame, name: str, criterion: Criterion, lowest_tested: float
) -> pd.DataFrame:
    """The rows of one short-term criterion, as probabilities in its duration."""
    assert criterion.hours is not None
    bounds = {
        key: probability(extremes[key], criterion.hours) for key in ("value", "lower", "upper")
    }
    verdicts = verdict(bounds["lower"], bounds["upper"], criterion.probability)
    limit = rate_limit(criterion.probability, criterion.hours)
    tested_lower = tested_part(extremes["lower"], lowest_tested)
    return extremes.assign(
        **bounds,
        criterion=name,
        limit=criterion.probability,
        hours=criterion.hours,
        verdict=verdicts,
        untested=untested(verdicts, limit, lowest_tested, tested_lower),
        source=criterion.source,
    )


def routing_limits(rows: pd.DataFrame) -> pd.DataFrame:
    """For each Tp, the highest Hs up to which all sailing conditions pass, and up to which any do.

    `rows` are those of one loading and criterion. A limit is NaN where the lowest Hs does not pass.
    """
    rows = rows.sort_values("hs")
    passes_so_far = (rows["verdict"] == PASS).groupby([rows["tp"], rows["scope"]]).cummin()
    limits = rows["hs"].where(passes_so_far).groupby([rows["tp"], rows["scope"]]).max().unstack()
    names = {EVERY_COURSE: "every_course", SOME_COURSE: "some_course"}
    return limits.rename(columns=names).rename_axis(columns=None).reset_index()


def on_ships_grids(rows: pd.DataFrame) -> pd.DataFrame:
    """With undetermined rows where a loading's grid stops below that of another of her ship's."""
    blocks = []
    grids = {str(ship): np.unique(hs.dropna()) for ship, hs in rows.groupby("ship")["hs"]}
    for (ship, _, _), block in rows.groupby(["ship", "loading", "criterion"], sort=False):
        blocks.append(block)
        heights = grids[str(ship)]
        if not (above := heights[heights > block["hs"].max()]).size:
            continue
        top = block[block["hs"] == block["hs"].max()]
        kept = ["ship", "loading", "criterion", "scope", "tp", "limit", "hours", "source"]
        blank = top[[*kept, "roll_angle"]].assign(
            verdict=UNDETERMINED, evidence="none", note="Above this loading's highest simulated Hs."
        )
        blocks += [as_table(blank.assign(hs=hs)) for hs in above]
    return pd.concat(blocks, ignore_index=True) if blocks else rows
