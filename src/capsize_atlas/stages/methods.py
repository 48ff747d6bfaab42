"""The papers' methods."""

import pandas as pd
import xarray as xr

from capsize_atlas.build.job import Job
from capsize_atlas.core.bundles import bundle, unbundle
from capsize_atlas.core.problems import Problem
from capsize_atlas.core.storage import load_dataset, save_dataset
from capsize_atlas.estimators import constancy
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.papers import METHODS


def fit_methods(job: Job) -> None:
    runs = pd.read_parquet(job.input("runs"))
    case = Case.of(job.study, job.ship_name, job.loading_name)
    for method in METHODS:
        save_dataset(method.module.fit(runs, case), job.scratch / f"{method.name}.nc")
    bundle(job.scratch, job.output["methods"])
    job.warn(*_changing_rates(constancy.check(runs), f"{job.ship_name}, {job.loading_name}"))


def fitted_methods(job: Job) -> dict[str, xr.Dataset]:
    """From a rule's input `methods`, by the method's name."""
    unbundle(job.input("methods"), job.scratch)
    return {each.name: load_dataset(job.scratch / f"{each.name}.nc") for each in METHODS}


def _changing_rates(found: constancy.Constancy, subject: str) -> list[Problem]:
    places = []
    if found.fails_pooled and found.pooled:
        places.append(("over all conditions together", found.pooled))
    if failing := found.failing:
        (hs, tp, speed, heading), clearest = next(iter(failing.items()))
        others = f" and in {len(failing) - 1} more" if len(failing) > 1 else ""
        condition = f"Hs {hs:g} m, Tp {tp:.3g} s, {speed:g} kn, {heading:g}° from following seas"
        places.append((f"in the condition {condition}{others}", clearest))
    return [
        Problem(
            "",
            None,
            f"{subject}: the capsize rate is not constant {place}. Capsizes come "
            f"{'earlier' if departure.early else 'later'} in the runs than it would have them.",
            "A start-up transient may be capsizing her: ramp the waves up, or discard the start."
            if departure.early
            else "The runs may begin with a calm spell. Discard it, or the rates will be too low.",
        )
        for place, departure in places
    ]
