"""Load a study's fitted models for `plan`, and put what it finds into words."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from capsize_atlas.atlas.tabulate import heights
from capsize_atlas.core.layout import job_folder
from capsize_atlas.core.numbers import counted, direction, sea
from capsize_atlas.core.storage import load_dataset
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.estimators.interface import Case
from capsize_atlas.planning import spot_checks
from capsize_atlas.planning.loading import FittedLoading
from capsize_atlas.sea.constants import HOUR
from capsize_atlas.study import Study

Loadings = Mapping[tuple[str, str], FittedLoading]


def fitted_loadings(folder: Path, study: Study) -> Loadings:
    """Every loading that has runs, from outputs that are up to date."""
    loadings = {}
    for ship, name, loading in study.loadings():
        if loading.has_runs:
            runs = pd.read_parquet(folder / job_folder("runs", ship, name) / "runs.parquet")
            loadings[ship, name] = FittedLoading(
                runs,
                Case.of(study, ship, name),
                load_dataset(folder / job_folder("model", ship, name) / "model.nc"),
                heights(study.grid, runs.hs.max()),
                np.array(study.grid.tp),
                _limit(study),
            )
    return loadings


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
        yield from _account(loading, hours[(plan.ship == ship) & (plan.loading == name)].sum())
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
    if all(loading.undetermined.empty for loading in loadings.values()):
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
