"""The best estimate: the rare-rate model, checked against the study's own counts."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.estimators import self_check
from capsize_atlas.estimators.counting import count
from capsize_atlas.estimators.courses import NOT_SIMULATED
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.rare import support, table
from capsize_atlas.estimators.rare.courses import Course, Margins, Widening, fit_courses
from capsize_atlas.estimators.rare.tallies import has_roll
from capsize_atlas.sea.constants import Array

LOWEST_TESTED_RATE = 1e-8  # per hour: the least that has been held against subset simulation
LOWEST_TESTED_ROLL_RATE = 7e-4  # rolls short of capsize have been held against brute force alone
CHECK_TOLERANCE = 0.15  # deviations; the self-check's fit need not be as exact as the real one
SUFFIXES = ("", "_lower", "_upper")

NOT_CONVERGED = "The fit did not converge."
CHECK_NOT_CONVERGED = "The fit to the other seaways did not converge."
NO_ROLL = "That needs max_roll for every run that survived in a condition."
CONTRADICTED = "The study's own counts contradict the model, so its upper bound is withheld."


def fit(runs: pd.DataFrame, case: Case) -> xr.Dataset:
    """Tables of the rates for `predict`, and the outcome of the self-check."""
    speeds, headings = np.unique(runs.speed), np.unique(runs.heading)
    counts = count(runs)
    fitted = support.describe(counts, speeds, headings).assign_coords(
        speed=speeds, heading=headings, hs=table.HS, tp=table.TP
    )
    widening, check = _check(runs, case)
    courses = fit_courses(runs, case)
    fitted = fitted.merge(_tables(courses, counts, widening, fitted), combine_attrs="override")
    fitted["reason"] = _reasons(courses, widening, fitted)
    if case.model.roll_angle is not None:
        rolls = _roll_tables(runs, case, case.model.roll_angle, widening, fitted)
        fitted = fitted.merge(rolls, combine_attrs="no_conflicts")
    return fitted.merge(check, combine_attrs="no_conflicts").assign_attrs(_misfit(courses))


def predict(fitted: xr.Dataset, hs: Array, tp: Array) -> xr.Dataset:
    """Rates per hour in the seas (hs[i], tp[i]), and the evidence for them.

    Seas higher or longer than any that occur, over 30 m or 40 s, have no value.
    """
    hs, tp = np.asarray(hs, float), np.asarray(tp, float)
    known = (hs >= 0) & (hs <= table.HS[-1]) & (tp > 0) & (tp <= table.TP[-1])
    hs, tp = np.where(known, hs, 0).clip(table.HS[0]), np.where(known, tp, 1)
    unknown = np.where(known, 0, np.nan)[:, None, None]
    rates = {
        name.removeprefix("log_"): np.exp(table.interpolate(values.values, hs, tp) + unknown)
        for name, values in fitted.data_vars.items()
        if isinstance(name, str) and name.startswith("log_")
    }
    variables = rates | {"evidence": support.classify(fitted, hs, tp, rates["rate"])}
    return xr.Dataset(
        {name: (("sea", "speed", "heading"), values) for name, values in variables.items()},
        coords={"speed": fitted.speed.values, "heading": fitted.heading.values},
    )


def _check(runs: pd.DataFrame, case: Case) -> tuple[Widening, xr.Dataset]:
    """How far the bounds must be widened to hold the seaways that are left out, and the record."""
    trial = self_check.split(runs)
    if isinstance(trial, str):
        return Widening(), _record(Widening(), trial)
    courses = fit_courses(trial.training, case, tolerance=CHECK_TOLERANCE)
    if not all(course.converged for course in courses):
        return Widening(), _record(Widening(), CHECK_NOT_CONVERGED)
    counts = trial.held_out
    at = partial(_rates, _margins_at(courses, counts), courses[0])
    widening = Widening(
        self_check.least_widening(lambda by: self_check.too_few(counts, at(Widening(by, 1))[1])),
        self_check.least_widening(lambda by: self_check.too_many(counts, at(Widening(1, by))[2])),
    )
    record = _record(widening, "")
    for suffix, values in zip(SUFFIXES, at(Widening()), strict=True):
        record[f"held_out_rate{suffix}"] = ("held_out", values)
    return widening, record


def _record(widening: Widening, why_unchecked: str) -> xr.Dataset:
    return xr.Dataset(
        attrs={
            "unchecked": why_unchecked,
            "lower_widening": widening.lower,
            "upper_widening": widening.upper,
        }
    )


def _margins_at(courses: list[Course], counts: pd.DataFrame) -> Margins:
    """In each condition of `counts`."""
    mean, deviation, skew = np.full((3, 2, len(counts)), np.nan)
    found = Margins(mean, deviation, skew, np.zeros(len(counts)))
    hs, tp, speed, heading = counts[CONDITION].to_numpy().T
    for course in courses:
        here = (speed == course.speed) & (heading == course.heading)
        for whole, part in zip(found, course.margins(hs[here], tp[here]), strict=True):
            whole[..., here] = part
    return found


def _rates(margins: Margins, course: Course, widening: Widening) -> Array:
    """The estimate and its two bounds."""
    return np.asarray(np.exp(margins.log_rates(course.modes[0], widening)))


def _misfit(courses: list[Course]) -> dict[str, float]:
    """On how many courses the model fits its own runs badly, and the most that it widens one."""
    capsizes, rolls = np.array([(c.capsize_dispersion, c.roll_dispersion) for c in courses]).T
    return {
        "misfit_capsizes": int((capsizes > 1).sum()),
        "misfit_rolls": int((rolls > 1).sum()),
        "misfit_widening": round(float(np.sqrt(max(capsizes.max(), rolls.max()))), 1),
    }


def _tables(
    courses: list[Course], counts: pd.DataFrame, widening: Widening, grid: xr.Dataset
) -> xr.Dataset:
    """A bound whose widening is NaN is withheld."""
    dimensions = ("hs", "tp", "speed", "heading")
    tables = np.full((len(SUFFIXES), *(grid.sizes[name] for name in dimensions)), np.nan)
    by_course = counts.groupby(["speed", "heading"])
    applied = Widening(*np.nan_to_num(widening, nan=1.0))
    for course in courses:
        if course.converged:
            own = by_course.get_group((course.speed, course.heading))
            tables[..., *_place(course, grid)] = table.tabulate(course, own, applied)
    tables[1:][np.isnan(widening)] = np.nan
    names = (f"log_rate{suffix}" for suffix in SUFFIXES)
    return xr.Dataset({name: (dimensions, part) for name, part in zip(names, tables, strict=True)})


def _reasons(courses: list[Course], widening: Widening, grid: xr.Dataset) -> xr.Variable:
    reasons = np.full((grid.sizes["speed"], grid.sizes["heading"]), NOT_SIMULATED, object)
    withheld = CONTRADICTED if np.isnan(widening.upper) else ""
    for course in courses:
        reasons[_place(course, grid)] = withheld if course.converged else NOT_CONVERGED
    return xr.Variable(("speed", "heading"), reasons)


def _place(course: Course, grid: xr.Dataset) -> tuple[int, int]:
    return (
        int(np.searchsorted(grid.speed.values, course.speed)),
        int(np.searchsorted(grid.heading.values, course.heading)),
    )


def _roll_tables(
    runs: pd.DataFrame, case: Case, angle: float, widening: Widening, fitted: xr.Dataset
) -> xr.Dataset:
    """The same model, with a roll beyond `angle` in place of a capsize, which is one too."""
    names = [f"log_rate{suffix}" for suffix in SUFFIXES]
    tables, gaps = fitted[names], ""
    if angle < case.capsize_angle:
        beyond = rolls_as_capsizes(runs, angle)
        courses = fit_courses(beyond, replace(case, capsize_angle=angle)) if len(beyond) else []
        own = _tables(courses, count(beyond), widening, fitted)
        tables = tables.copy(data={name: np.maximum(tables[name], own[name]) for name in names})
        if not all(course.converged for course in courses):
            gaps = NOT_CONVERGED
        elif len(courses) < (fitted.reason != NOT_SIMULATED).sum():
            gaps = NO_ROLL
    tables = tables.rename({name: name.replace("rate", "roll_rate") for name in names})
    return tables.drop_attrs().assign_attrs(roll_angle=angle, roll_gaps=gaps)


def rolls_as_capsizes(runs: pd.DataFrame, angle: float) -> pd.DataFrame:
    """The conditions in which every survivor's largest roll is known, on courses that have one."""
    conditions = [runs[name] for name in CONDITION]
    unseen = ((runs.capsizes < runs.runs) & ~has_roll(runs)).groupby(conditions)
    watched = self_check.among(runs, runs[runs.max_roll.notna()], ["speed", "heading"])
    usable = runs[watched & ~unseen.transform("any")]
    beyond = (usable.capsizes > 0) | (usable.max_roll >= angle)
    return usable.assign(capsizes=usable.runs * beyond, capsize_time=np.nan)
