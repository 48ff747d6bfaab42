"""The best estimate: the rare-rate model, checked against the study's own counts."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.estimators import self_check
from capsize_atlas.estimators.counting import count
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.rare import support, table
from capsize_atlas.estimators.rare.sailing_conditions import (
    Margins,
    SailingFit,
    Widening,
    fit_sailing_conditions,
)
from capsize_atlas.estimators.rare.tallies import has_roll
from capsize_atlas.estimators.sailing_conditions import NOT_SIMULATED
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
    sailings = fit_sailing_conditions(runs, case)
    fitted = fitted.merge(_tables(sailings, counts, widening, fitted), combine_attrs="override")
    fitted["reason"] = _reasons(sailings, widening, fitted)
    if case.model.roll_angle is not None:
        rolls = _roll_tables(runs, case, case.model.roll_angle, widening, fitted)
        fitted = fitted.merge(rolls, combine_attrs="no_conflicts")
    return fitted.merge(check, combine_attrs="no_conflicts").assign_attrs(_misfit(sailings))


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
    sailings = fit_sailing_conditions(trial.training, case, tolerance=CHECK_TOLERANCE)
    if not all(sailing.converged for sailing in sailings):
        return Widening(), _record(Widening(), CHECK_NOT_CONVERGED)
    counts = trial.held_out
    at = partial(_rates, _margins_at(sailings, counts), sailings[0])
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


def _margins_at(sailings: list[SailingFit], counts: pd.DataFrame) -> Margins:
    """In each condition of `counts`."""
    mean, deviation, skew, lean = np.full((4, 2, len(counts)), np.nan)
    found = Margins(mean, deviation, skew, lean, np.zeros(len(counts)))
    hs, tp, speed, heading = counts[CONDITION].to_numpy().T
    for sailing in sailings:
        here = (speed == sailing.speed) & (heading == sailing.heading)
        for whole, part in zip(found, sailing.margins(hs[here], tp[here]), strict=True):
            whole[..., here] = part
    return found


def _rates(margins: Margins, sailing: SailingFit, widening: Widening) -> Array:
    """The estimate and its two bounds."""
    return np.asarray(np.exp(margins.log_rates(sailing.modes[0], widening)))


def _misfit(sailings: list[SailingFit]) -> dict[str, float]:
    """In how many sailing conditions the model fits its runs badly, and the most it widens one."""
    capsizes, rolls = np.array([(c.capsize_dispersion, c.roll_dispersion) for c in sailings]).T
    return {
        "misfit_capsizes": int((capsizes > 1).sum()),
        "misfit_rolls": int((rolls > 1).sum()),
        "misfit_widening": round(float(np.sqrt(max(capsizes.max(), rolls.max()))), 1),
    }


def _tables(
    sailings: list[SailingFit], counts: pd.DataFrame, widening: Widening, grid: xr.Dataset
) -> xr.Dataset:
    """A bound whose widening is NaN is withheld."""
    dimensions = ("hs", "tp", "speed", "heading")
    tables = np.full((len(SUFFIXES), *(grid.sizes[name] for name in dimensions)), np.nan)
    by_sailing = counts.groupby(["speed", "heading"])
    applied = Widening(*np.nan_to_num(widening, nan=1.0))
    for sailing in sailings:
        if sailing.converged:
            own = by_sailing.get_group((sailing.speed, sailing.heading))
            tables[..., *_place(sailing, grid)] = table.tabulate(sailing, own, applied)
    tables[1:][np.isnan(widening)] = np.nan
    names = (f"log_rate{suffix}" for suffix in SUFFIXES)
    return xr.Dataset({name: (dimensions, part) for name, part in zip(names, tables, strict=True)})


def _reasons(sailings: list[SailingFit], widening: Widening, grid: xr.Dataset) -> xr.Variable:
    reasons = np.full((grid.sizes["speed"], grid.sizes["heading"]), NOT_SIMULATED, object)
    withheld = CONTRADICTED if np.isnan(widening.upper) else ""
    for sailing in sailings:
        reasons[_place(sailing, grid)] = withheld if sailing.converged else NOT_CONVERGED
    return xr.Variable(("speed", "heading"), reasons)


def _place(sailing: SailingFit, grid: xr.Dataset) -> tuple[int, int]:
    return (
        int(np.searchsorted(grid.speed.values, sailing.speed)),
        int(np.searchsorted(grid.heading.values, sailing.heading)),
    )


def _roll_tables(
    runs: pd.DataFrame, case: Case, angle: float, widening: Widening, fitted: xr.Dataset
) -> xr.Dataset:
    """The same model, with a roll beyond `angle` in place of a capsize, which is one too."""
    names = [f"log_rate{suffix}" for suffix in SUFFIXES]
    tables, gaps = fitted[names], ""
    if angle < case.capsize_angle:
        beyond = rolls_as_capsizes(runs, angle)
        sailings = (
            fit_sailing_conditions(beyond, replace(case, capsize_angle=angle))
            if len(beyond)
            else []
        )
        own = _tables(sailings, count(beyond), widening, fitted)
        tables = tables.copy(data={name: np.maximum(tables[name], own[name]) for name in names})
        if not all(sailing.converged for sailing in sailings):
            gaps = NOT_CONVERGED
        elif len(sailings) < (fitted.reason != NOT_SIMULATED).sum():
            gaps = NO_ROLL
    tables = tables.rename({name: name.replace("rate", "roll_rate") for name in names})
    return tables.drop_attrs().assign_attrs(roll_angle=angle, roll_gaps=gaps)


def rolls_as_capsizes(runs: pd.DataFrame, angle: float) -> pd.DataFrame:
    """The conditions in which each survivor's largest roll is known, where rolls were kept."""
    conditions = [runs[name] for name in CONDITION]
    unseen = ((runs.capsizes < runs.runs) & ~has_roll(runs)).groupby(conditions)
    watched = self_check.among(runs, runs[runs.max_roll.notna()], ["speed", "heading"])
    usable = runs[watched & ~unseen.transform("any")]
    beyond = (usable.capsizes > 0) | (usable.max_roll >= angle)
    return usable.assign(capsizes=usable.runs * beyond, capsize_time=np.nan)
