"""`verdicts.json`: the routing limits and the envelope as a site states them.

Both are judged between the seas of the grid too, so neither follows from the other results.
"""

from collections.abc import Collection
from typing import Any

import pandas as pd
from pydantic import BaseModel

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED
from capsize_atlas.risk.annual import OPERATING_WORDS
from capsize_atlas.risk.criteria import SOME_COURSE
from capsize_atlas.risk.envelope import REQUIREMENT, required_rows
from capsize_atlas.study import Study
from capsize_atlas.study.risk import Criterion, Requirement

STATED = "verdicts.json"  # at the root of the site

MET, NOT_MET, IN_DOUBT, NOT_REQUIRED = "met", "not-met", "in-doubt", "not-required"


class RoutingLimit(BaseModel):
    ship: str
    loading: str
    criterion: str
    scope: str
    hs: float | None  # m; None where not even the lowest sea passes


class Outcome(BaseModel):
    """One loading against one requirement, doubts apart."""

    ship: str
    loading: str
    criterion: str
    requirement: str  # in words, without the criterion's limit
    verdict: str  # the worst of its rows
    untested: bool  # whether a pass rests on rates below the lowest tested
    obstacles: list[str]  # what stops it, in words


class Stated(BaseModel):
    routing_limits: list[RoutingLimit]
    envelope: list[Outcome]


def envelope_outcomes(study: Study, rows: pd.DataFrame) -> list[Outcome]:
    """From the very rows that `build --strict` judges."""
    outcomes = []
    for _, own in required_rows(study, rows).groupby([REQUIREMENT, "ship", "loading"], sort=False):
        requirement, verdicts = study.risk.required[own[REQUIREMENT].iloc[0]], set(own["verdict"])
        outcomes.append(
            Outcome(
                ship=own["ship"].iloc[0],
                loading=own["loading"].iloc[0],
                criterion=requirement.criterion,
                requirement=_in_words(study, requirement),
                verdict=PASS if verdicts == {PASS} else FAIL if FAIL in verdicts else UNDETERMINED,
                untested=verdicts == {PASS} and bool(own["untested"].any()),
                obstacles=[] if verdicts == {PASS} else _obstacles(own[own["verdict"] != PASS]),
            )
        )
    return outcomes


def standing(outcomes: Collection[Outcome], in_doubt: bool) -> str:
    """Of a loading or a study. `build --strict` fails a study that is `in_doubt` in any case."""
    if not outcomes:
        return NOT_REQUIRED
    if any(outcome.verdict != PASS for outcome in outcomes):
        return NOT_MET
    return IN_DOUBT if in_doubt else MET


def criterion_words(criterion: Criterion) -> str:
    """Such as "1 in 100 in 12 hours", with the event if it is no capsize."""
    limit = numbers.limit(criterion.probability, criterion.hours)
    if criterion.roll_angle is None:
        return limit
    return f"{limit}, of a roll beyond {numbers.number(criterion.roll_angle, unit='°')}"


def _in_words(study: Study, required: Requirement) -> str:
    risk = study.risk
    if required.criterion in risk.imo_over_climate:
        return f"over the climate {risk.imo.climate}"
    if (risk.in_force() | risk.on_rolls())[required.criterion].per_year:
        climates = ", ".join(required.climates) or "every climate"
        return f"{OPERATING_WORDS[required.operating].lower()}, in {climates}"
    edges = [("up to Hs", required.max_hs, "m")]
    edges += [("from Tp", required.min_tp, "s"), ("up to Tp", required.max_tp, "s")]
    seas = [f"{name} {numbers.number(edge, unit=unit)}" for name, edge, unit in edges if edge]
    if required.max_hs is None:
        seas.insert(0, "at every Hs of her atlas")
    steepest = ", bar the steepest seas" * required.skip_too_steep
    return f"{required.scope.replace('-', ' ')} {', '.join(seas)}{steepest}"


def _obstacles(unmet: pd.DataFrame) -> list[str]:
    """What was not judged, each climate, and the lowest sea of each verdict."""
    in_a_sea = unmet["hs"].notna()
    said = [
        _row_words(f"In {row.climate!s}", row) if row.climate else str(row.note)
        for row in unmet[~in_a_sea].itertuples()
    ]
    seas = unmet[in_a_sea].drop_duplicates(["hs", "tp", "verdict"])
    seas = seas.sort_values(["hs", "upper"], ascending=[True, False], kind="stable")
    for _, alike in seas.groupby("verdict", sort=False):
        lowest: Any = next(alike.itertuples())
        more = f" Likewise {numbers.counted(len(alike) - 1, 'more sea')}." * (len(alike) > 1)
        said.append(_row_words(f"At {numbers.sea(lowest.hs, lowest.tp)}", lowest) + more)
    return said


def _row_words(where: str, row: Any) -> str:
    if row.verdict == FAIL:
        outcome = f"she fails: the lower bound is {numbers.lower(row.lower)}"
    elif pd.isna(row.upper):
        outcome = "there is no upper bound"
    else:
        outcome = f"she is undetermined: the upper bound is {numbers.upper(row.upper)}"
    limit = numbers.scientific(row.limit)
    said = f"{where}, {outcome}, against a limit of {limit}."
    # An upper bound of 1 may be that of a gap in the runs, and of no sailing condition.
    if pd.notna(row.speed) and (row.verdict == FAIL or row.upper < 1):
        rank = "best" if row.scope == SOME_COURSE else "worst"
        said += f" Her {rank} course is {numbers.sailing_condition(row.speed, row.heading)}."
    return f"{said} {row.note}".strip()
