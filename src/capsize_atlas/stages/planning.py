"""Load a study's loadings for `plan` and `simulate`, and put what is planned into words."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from capsize_atlas.atlas.tabulate import heights
from capsize_atlas.core.layout import job_folder
from capsize_atlas.core.numbers import counted, direction, percent, sea
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.core.storage import load_dataset
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.estimators import best
from capsize_atlas.estimators.interface import Case
from capsize_atlas.planning import spot_checks
from capsize_atlas.planning.aims import AnnualBounds
from capsize_atlas.planning.loading import FittedLoading, UntriedLoading
from capsize_atlas.planning.openings import LEAST_OPENING
from capsize_atlas.planning.rounds import Loadings, Names, is_unsettled, plan_round
from capsize_atlas.planning.rounds import round_hours as round_hours
from capsize_atlas.planning.scope import Scope
from capsize_atlas.sea.constants import HOUR
from capsize_atlas.study import Loading, Study

AimName = Literal["cells", "annual"]
MOST_BEYOND = 0.25  # of an annual gap, in seas above those that may be tried, without a note


class Round(NamedTuple):
    """`runs` has the columns ship, loading, hs, tp, speed, heading, runs and duration. Its headings
    are in the study's `zero_heading`. It is empty if nothing is left to settle, or if the hours
    buy no run."""

    runs: pd.DataFrame
    undetermined: dict[Names, int]  # cells, before these runs, by ship and loading
    notes: list[str]  # for the user, such as that the hours are too few
    unsettled: bool  # whether runs could gain anything for the aim


def next_round(
    folder: Path,
    study: Study,
    hours: float,
    *,
    only: Collection[Names] | None = None,
    final: bool = False,
    aim: AimName = "cells",
) -> Round:
    """The runs that settle most in at most `hours`, for `only` these ships and loadings.

    The rule `models` must be up to date for those that have runs, and for the annual `aim` so must
    `climates`. With no hours it only counts what is undetermined, which is quick.
    """
    return planned(study, loadings_of(folder, study, only, aim), hours, final)


def planned(study: Study, loadings: Loadings, hours: float, final: bool = False) -> Round:
    with threadpool_limits(1):  # so that the plan is the same on any number of cores
        table = plan_round(loadings, hours, final)
    notes = [
        f"{ship}, {name}: {note}"
        for (ship, name), loading in loadings.items()
        for note in _notes(study, loading, table[(table.ship == ship) & (table.loading == name)])
    ]
    table["heading"] = [as_in_archives(heading, study) for heading in table.heading]
    cells = {names: each.cells_left for names, each in loadings.items()}
    return Round(table, cells, notes, any(map(is_unsettled, loadings.values())))


def loadings_of(
    folder: Path, study: Study, only: Collection[Names] | None = None, aim: AimName = "cells"
) -> Loadings:
    """Every loading that has runs or a campaign, from outputs that are up to date."""
    loadings: dict[Names, FittedLoading | UntriedLoading] = {}
    for ship, name, loading in study.loadings():
        if only is not None and (ship, name) not in only:
            continue
        scope, tp = _scope(loading, study), np.array(study.grid.tp)
        if loading.has_runs:
            runs = pd.read_parquet(folder / job_folder("runs", ship, name) / "runs.parquet")
            loadings[ship, name] = fitted = FittedLoading(
                runs,
                Case.of(study, ship, name),
                load_dataset(folder / job_folder("model", ship, name) / "model.nc"),
                heights(study.grid, max(runs.hs.max(), scope.max_hs if scope else 0)),
                tp,
                _limit(study),
                scope,
            )
            if aim == "annual":
                bounds = _annual_bounds(folder, study, (ship, name), fitted)
                loadings[ship, name] = replace(fitted, annual=bounds)
        elif scope:
            hs = heights(study.grid, scope.max_hs)
            loadings[ship, name] = UntriedLoading(Case.of(study, ship, name), hs, tp, scope)
    return loadings


def annual_limits(study: Study) -> list[float]:
    limits = [each.probability for each in study.risk.in_force().values() if each.per_year]
    if not limits:
        remedy = "Put one in force under `risk`, or leave out --aim."
        raise InputError(Problem("", None, "The study has no annual criterion to aim at.", remedy))
    return limits


def as_in_archives(heading: float, study: Study) -> float:
    """New runs join the old, so their headings must mean the same."""
    return round(180 - heading, 9) if study.zero_heading == "head" else heading


def explanation(study: Study, loadings: Loadings, plan: Round) -> Iterator[str]:
    runs = plan.runs
    hours = runs.runs * runs.duration / HOUR
    statement = study.risk.short_term()[study.risk.advice_criterion].statement
    yield f"Cells are judged against {statement}. Heading 0 is {study.zero_heading} seas."
    for (ship, name), loading in loadings.items():
        yield ""
        yield f"{ship}, {name}"
        own = hours[(runs.ship == ship) & (runs.loading == name)].sum()
        if isinstance(loading, UntriedLoading):
            yield f"  No runs yet. Planned: {own:,.1f} hours, as a first round."
        else:
            yield from _account(loading, own)
            yield from _spot_checks(study, loading)
    yield ""
    yield from plan.notes
    if plan.unsettled:
        yield (
            f"The plan has {counted(runs.runs.sum(), 'run')}, {hours.sum():,.1f} hours, without "
            "the spot checks."
        )
    elif any(isinstance(each, FittedLoading) and each.annual for each in loadings.values()):
        yield "No annual verdict can be settled by more runs, so there is nothing to plan."
    else:
        yield "No cell is undetermined, so there is nothing to plan."
    clearing = spot_checks.clearing_hours(_limit(study))
    yield f"To pass one cell by counting alone takes {clearing:,.0f} hours with no capsize."


def _scope(loading: Loading, study: Study) -> Scope | None:
    if (campaign := loading.campaign) is None:
        return None
    return Scope(
        tuple(sorted(set(campaign.speeds))),
        tuple(sorted({as_in_archives(heading, study) for heading in campaign.headings})),
        campaign.max_hs,
        float(campaign.duration),
        study.spectrum.steepest,
    )


def _annual_bounds(folder: Path, study: Study, names: Names, her: FittedLoading) -> AnnualBounds:
    from capsize_atlas.planning.annual_gap import annual_bounds
    from capsize_atlas.risk.annual import Operation
    from capsize_atlas.risk.beam_seas import BeamHazard
    from capsize_atlas.stages.climates import load_climates

    return annual_bounds(
        partial(best.predict, her.fitted),
        load_climates(folder / job_folder("climates") / "climates.json").values(),
        Operation.of(study, *names),
        BeamHazard.of(study, study.ships[names[0]].loadings[names[1]]),
        annual_limits(study),
    )


def _notes(
    study: Study, loading: FittedLoading | UntriedLoading, plan: pd.DataFrame
) -> Iterator[str]:
    scope, reached = loading.scope, set(zip(plan.speed, plan.heading, strict=True))
    count, enough = len(loading.untried), LEAST_OPENING / HOUR * len(loading.untried)
    if missed := len(set(loading.untried) - reached):
        yield (
            f"too few hours to reach {missed} of her {len(scope.sailing_conditions)} sailing "
            f"conditions, which are unknown until they have runs. One run in each of those takes "
            f"{missed * scope.duration / HOUR:,.1f} hours more."
        )
    elif isinstance(loading, UntriedLoading) and plan.runs @ plan.duration < enough * HOUR / 2:
        yield (
            "so few hours will settle little. A first round in "
            f"{counted(count, 'sailing condition')} should have about {enough:,.0f}."
        )
    if speeds := sorted(set(plan.speed) - set(scope.speeds)):
        yield f"the danger changes fast with speed, so {_listed(speeds)} kn will be added."
    if headings := [as_in_archives(each, study) for each in set(plan.heading) - {*scope.headings}]:
        yield f"the danger changes fast with heading, so {_listed(headings)}° will be added."
    if isinstance(loading, FittedLoading) and loading.annual:
        yield from _annual_notes(loading.annual, scope)


def _annual_notes(annual: AnnualBounds, scope: Scope) -> Iterator[str]:
    yield f"{counted(annual.verdicts, 'annual verdict')} undetermined."
    if annual.unknown_time:
        yield (
            f"up to {percent(annual.unknown_time)} of her time at sea is unknown, and counts as a "
            "capsize in the annual upper bound. Her page of annual risk says why."
        )
    part = annual.cells.upper_part + annual.cells.lower_part
    if (beyond := part[annual.cells.hs > scope.max_hs].sum()) > MOST_BEYOND * part.sum():
        yield (
            f"{percent(beyond / part.sum())} of the gap between her annual bounds lies in seas "
            f"above the {scope.max_hs:g} m that may be tried. Raise `campaign.max_hs` to close it."
        )


def _listed(values: list[float]) -> str:
    return ", ".join(f"{value:g}" for value in sorted(values))


def _account(loading: FittedLoading, planned: float) -> Iterator[str]:
    undetermined = len(loading.undetermined)
    yield f"  Undetermined: {undetermined:,} of {len(loading.cells):,} cells in possible seas."
    if loading.annual:
        yield f"  Planned: {planned:,.1f} hours, to narrow her annual bounds."
    elif undetermined:
        yield (
            f"  Planned: {planned:,.1f} hours. Counting those cells directly, to "
            f"{spot_checks.RELATIVE_DEVIATION:.0%}, would take "
            f"{spot_checks.hours_to_count(loading):,.0f} hours."
        )
    for reason in np.unique(loading.fitted["reason"]):
        if reason:
            conditions = int((loading.fitted["reason"] == reason).sum())
            yield f"  In {counted(conditions, 'sailing condition')}: {reason}"


def _spot_checks(study: Study, loading: FittedLoading) -> Iterator[str]:
    for check in spot_checks.spot_checks(loading):
        yield (
            f"  Spot check of {check.purpose}: {sea(check.hs, check.tp)}, {check.speed:g} kn, "
            f"heading {as_in_archives(check.heading, study):g} ({direction(check.heading)})."
        )
        yield (
            f"    {counted(check.runs, 'run')} of {loading.duration:g} s. The model is wrong "
            f"if {check.refuted_by:,} or more capsize."
        )


def _limit(study: Study) -> float:
    criterion = study.risk.short_term()[study.risk.advice_criterion]
    return rate_limit(criterion.probability, criterion.hours or 1.0)
