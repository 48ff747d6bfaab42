"""The loading and the criterion that a question names, found in the atlas."""

import xarray as xr

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.interpolate import OutsideAtlas, tables
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.guidance.loading import LoadingChoice
from capsize_atlas.guidance.question import unknown_name
from capsize_atlas.study.risk import Criterion


def choose_criterion(about: About, name: str) -> Criterion:
    if name in about.roll_criteria:
        cause = f"{name!r} is a criterion on rolls, and guide judges only capsize."
        remedy = "Its verdicts are in criteria.csv, and on each loading's page."
        raise InputError(Problem("", None, cause, remedy))
    if name not in about.criteria:
        raise unknown_name("short-term criterion", name, list(about.criteria))
    return about.criteria[name]


def choose_loading(atlas: xr.Dataset, name: str | None, gm: float | None) -> LoadingChoice:
    names = [str(each) for each in atlas.loading_name.values]
    if name is not None and name not in names:
        raise unknown_name("loading", name, names)
    found = [table for table in tables(atlas) if name in (None, table.name)]
    if not found:
        raise OutsideAtlas("This loading has no simulated runs, so the atlas has no rates for it.")
    if gm is not None:
        return LoadingChoice.by_gm(found, gm)
    if name is None and len(names) > 1:
        remedy = f"Name one of {', '.join(map(repr, names))}, or give a GM."
        raise InputError(Problem("", None, "This atlas has several loadings.", remedy))
    return LoadingChoice((found[0],))
