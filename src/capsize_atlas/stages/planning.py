"""Load a study's fitted models for `plan`, and put what it finds into words."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from capsize_atlas.atlas.tabulate import heights
from capsize_atlas.core.layout import job_folder
from capsize_atlas.core.numbers import counted, direction, sea
from capsize_atlas.core.storage import load_dataset
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.estimators.interface import Case
from capsize_atlas.planning import spot_checks
from capsize_atlas.planning.budget import COLUMNS
from capsize_atlas.planning.loading import FittedLoading, UntriedLoading
from capsize_atlas.planning.rounds import Loadings, plan_round
from capsize_atlas.planning.scope import Scope
from capsize_atlas.sea.constants import HOUR
from capsize_atlas.study import Loading, Study

FIRST_ROUND = 1.0  # the first round's hours, over those of each later one


class Round(NamedTuple):
    """`runs` has the columns ship, loading, hs, tp, speed, heading, runs and duration. Its headings
    are in the study's `zero_heading`. It is empty if nothing is left to settle, or if the hours
    buy no run."""

    runs: pd.DataFrame
    undetermined: dict[tuple[str, str], int]  # cells, before these runs, by ship and loading
    notes: list[str]  # for the user, such as that the hours are too few


def next_round(
    folder: Path,
    study: Study,
    hours: float,
    *,
    only: Collection[tuple[str, str]] | None = None,
    final: bool = False,
) -> Round:
    """The runs that settle most in at most `hours`, for `only` these ships and loadings.

    The rule `models` must be up to date for those that have runs. A `final` round adds no speed or
    heading. With no hours it only counts the undetermined cells, which is quick.
    """
    return planned(study, loadings_of(folder, study, only), hours, final)


def planned(study: Study, loadings: Loadings, hours: float, final: bool = False) -> Round:
    with threadpool_limits(1):  # so that the plan is the same on any number of cores
        table = plan_round(loadings, hours, final) if hours > 0 else pd.DataFrame(columns=COLUMNS)
    table["heading"] = [as_in_archives(heading, study) for heading in table.heading]
    return Round(table, {names: each.cells_left for names, each in loadings.items()}, [])


def round_hours(total: float, rounds: int) -> list[float]:
    """The hours of each round, which add up to `total`."""
    shares = np.array([FIRST_ROUND] + [1.0] * (rounds - 1))
    return [float(hours) for hours in total * shares / shares.sum()]


def loadings_of(
    folder: Path, study: Study, only: Collection[tuple[str, str]] | None = None
) -> Loadings:
    """Every loading that has runs or a campaign, from outputs that are up to date."""
    loadings: dict[tuple[str, str], FittedLoading | UntriedLoading] = {}
    for ship, name, loading in study.loadings():
        if only is not None and (ship, name) not in only:
            continue
        scope, tp = _scope(loading, study), np.array(study.grid.tp)
        if loading.has_runs:
            runs = pd.read_parquet(folder / job_folder("runs", ship, name) / "runs.parquet")
            loadings[ship, name] = FittedLoading(
                runs,
                Case.of(study, ship, name),
                load_dataset(folder / job_folder("model", ship, name) / "model.nc"),
                heights(study.grid, max(runs.hs.max(), scope.max_hs if scope else 0)),
                tp,
                _limit(study),
                scope,
            )
        elif scope:
            hs = heights(study.grid, scope.max_hs)
            loadings[ship, name] = UntriedLoading(Case.of(study, ship, name), hs, tp, scope)
    return loadings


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


def as_in_archives(heading: float, study: Study) -> float:
    """New runs join the old, so their headings must mean the same."""
    return round(180 - heading, 9) if study.zero_heading == "head" else heading


def explanation(study: Study, loadings: Loadings, plan: pd.DataFrame) -> Iterator[str]:
    hours = plan.runs * plan.duration / HOUR
    statement = study.risk.short_term()[study.risk.advice_criterion].statement
    yield f"Cells are judged against {statement}. Heading 0 is {study.zero_heading} seas."
    for (ship, name), loading in loadings.items():
        yield ""
        yield f"{ship}, {name}"
        own = hours[(plan.ship == ship) & (plan.loading == name)].sum()
        if isinstance(loading, UntriedLoading):
            yield f"  No runs yet. Planned: {own:,.1f} hours, as a first round."
            continue
        yield from _account(loading, own)
        for check in spot_checks.spot_checks(loading):
            yield (
                f"  Spot check of {check.purpose}: {sea(check.hs, check.tp)}, {check.speed:g} kn, "
                f"heading {as_in_archives(check.heading, study):g} ({direction(check.heading)})."
            )
            yield (
                f"    {counted(check.runs, 'run')} of {loading.duration:g} s. The model is wrong "
                f"if {check.refuted_by:,} or more capsize."
            )
    yield ""
    if not any(loading.cells_left for loading in loadings.values()):
        yield "No cell is undetermined, so there is nothing to plan."
    else:
        yield (
            f"The plan has {counted(plan.runs.sum(), 'run')}, {hours.sum():,.1f} hours, without "
            "the spot checks."
        )
    clearing = spot_checks.clearing_hours(_limit(study))
    yield f"To pass one cell by counting alone takes {clearing:,.0f} hours with no capsize."


def _account(loading: FittedLoading, planned: float) -> Iterator[str]:
    undetermined = len(loading.undetermined)
    yield f"  Undetermined: {undetermined:,} of {len(loading.cells):,} cells in possible seas."
    if undetermined:
        yield (
            f"  Planned: {planned:,.1f} hours. Counting those cells directly, to "
            f"{spot_checks.RELATIVE_DEVIATION:.0%}, would take "
            f"{spot_checks.hours_to_count(loading):,.0f} hours."
        )
    for reason in np.unique(loading.fitted["reason"]):
        if reason:
            courses = int((loading.fitted["reason"] == reason).sum())
            yield f"  On {counted(courses, 'course')}: {reason}"


def _limit(study: Study) -> float:
    criterion = study.risk.short_term()[study.risk.advice_criterion]
    return rate_limit(criterion.probability, criterion.hours or 1.0)
