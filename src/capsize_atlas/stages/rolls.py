"""Rolls beyond the angles that a study maps or sets criteria on, for one loading."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.atlas.rolls import at_angle, tabulate_rolls
from capsize_atlas.build.job import Job
from capsize_atlas.core.problems import Problem
from capsize_atlas.core.storage import load_dataset, load_json, save_dataset, save_json
from capsize_atlas.core.verdicts import PASS
from capsize_atlas.estimators.best import LOWEST_TESTED_ROLL_RATE
from capsize_atlas.estimators.interface import Case
from capsize_atlas.report.pages.roll_criteria_page import write_roll_angles_page
from capsize_atlas.risk import criteria, roll_criteria
from capsize_atlas.risk.envelope import REQUIREMENT, within_envelope
from capsize_atlas.risk.exceedance import Exceedance, fit_angles, shortfalls
from capsize_atlas.risk.long_term import Judged
from capsize_atlas.risk.routing import limit_at_any_period
from capsize_atlas.risk.sweep import Sweep
from capsize_atlas.sea.steepest import SteepestSeas
from capsize_atlas.stages.climates import load_climates
from capsize_atlas.stages.risk import grid_rates, recorded_seas
from capsize_atlas.study.risk import Criterion


def map_rolls(job: Job) -> None:
    study, model = job.study, load_dataset(job.input("model"))
    case = Case.of(study, job.ship_name, job.loading_name)
    fits = fit_angles(pd.read_parquet(job.input("runs")), case, model, study.roll_angles)
    save_dataset(fits, job.output["fits"])
    events = {angle: Exceedance.of(model, fits, angle) for angle in study.roll_angles}
    subject = f"{job.ship_name}, {job.loading_name}"
    job.warn(*(Problem("", None, f"{subject}: {why}") for why in shortfalls(events.values())))
    over_climate: dict[str, Judged] = {}
    if study.risk.imo_over_climate:
        failures = events[study.risk.imo.roll_angle].predict
        _, over_climate = roll_criteria.imo_checks(study, failures, LOWEST_TESTED_ROLL_RATE)
    table = tabulate_rolls(
        load_dataset(job.input("rates")),
        {angle: event.predict for angle, event in events.items()},
        {name: each for name, each in study.risk.on_rolls().items() if _by_sea(job, name, each)},
        over_climate,
    )
    save_dataset(table, job.output["rolls"])


def assess_rolls(job: Job) -> None:
    model, fits = (load_dataset(job.input(name)) for name in ("model", "fits"))
    rows, required = [], [criteria.as_table(pd.DataFrame())]
    summary: list[dict[str, Any]] = []
    for name, criterion in job.study.risk.on_rolls().items():
        assert criterion.roll_angle is not None
        event = Exceedance.of(model, fits, criterion.roll_angle)
        if _by_sea(job, name, criterion):
            judged, worst, limits = _in_each_sea(job, name, criterion, event)
            required += [roll_criteria.of_event(each, event) for each in worst]
            results = [limits]
        else:
            judged = _over_climates(job, name, criterion, event)
            results = [{str(key): row[key] for key in row} for row in judged.to_dict("records")]
        brief = {"name": name, "angle": event.angle, "caveat": event.caveat}
        unknown = bool(criteria.as_table(judged)["value"].isna().all())
        summary += [brief | {"unknown": unknown} | each for each in results]
        rows.append(roll_criteria.of_event(criteria.as_table(judged), event))
    subject = {"ship": job.ship_name, "loading": job.loading_name}
    for output, tables in {"verdicts": rows, "required": required}.items():
        pd.concat(tables, ignore_index=True).assign(**subject).to_parquet(job.output[output])
    save_json(summary, job.output["summary"])


def draw_rolls(job: Job) -> None:
    rolls, rates = (load_dataset(job.input(name)) for name in ("rolls", "rates"))
    by_angle = {angle: at_angle(rolls, angle) for angle in job.study.roll_angles}
    write_roll_angles_page(
        job, by_angle, rates["too_steep"], roll_summary(job), LOWEST_TESTED_ROLL_RATE
    )


def roll_summary(job: Job) -> list[dict[str, Any]]:
    """What `assess_rolls` found, if the study has a criterion on rolls."""
    return [each for path in job.inputs["roll_summary"] for each in load_json(path)]


def _by_sea(job: Job, name: str, criterion: Criterion) -> bool:
    return not criterion.per_year and name not in job.study.risk.imo_over_climate


def _in_each_sea(
    job: Job, name: str, criterion: Criterion, event: Exceedance
) -> tuple[pd.DataFrame, list[pd.DataFrame], dict[str, Any]]:
    """The grid's rows, the worst sea of each required envelope, and the limits on Hs."""
    seas, rates = grid_rates(at_angle(load_dataset(job.input("rolls")), criterion.roll_angle))
    extremes = criteria.extreme_sailing_conditions(seas, rates, job.ship.handling)
    rows = criteria.judge(extremes, name, criterion, LOWEST_TESTED_ROLL_RATE)
    recorded = recorded_seas(job)
    steepest = SteepestSeas.of(job.study.spectrum.steepest, recorded["hs"], recorded["tp"])
    axes = np.unique(seas["hs"]), np.unique(seas["tp"])
    sweep = Sweep(event.predict, job.ship.handling, steepest, *axes)
    worst = [
        within_envelope(each, criterion, sweep, LOWEST_TESTED_ROLL_RATE).assign(
            **{REQUIREMENT: place}
        )
        for place, each in enumerate(job.study.risk.required)
        if each.criterion == name and each.covers(job.ship_name, job.loading_name)
    ]
    swept = criteria.judge(sweep.for_limits(recorded), name, criterion, LOWEST_TESTED_ROLL_RATE)
    return rows, worst, _limits(load_dataset(job.input("rates")), rows, sweep.limits(swept))


def _limits(grid: xr.Dataset, rows: pd.DataFrame, off_grid: dict[str, Any]) -> dict[str, Any]:
    clear = np.ones(grid["too_steep"].shape, bool)  # of steep waves, which are not judged here
    return {
        "limits": {
            scope: limit_at_any_period(grid, rows[rows["scope"] == scope], limit, clear)[0]
            for scope, limit in off_grid.items()
        },
        "untested": bool(rows["untested"][rows["verdict"] == PASS].any()),
    }


def _over_climates(job: Job, name: str, criterion: Criterion, event: Exceedance) -> pd.DataFrame:
    study, tested = job.study, LOWEST_TESTED_ROLL_RATE
    if name in study.risk.imo_over_climate:
        sailing, judged = roll_criteria.imo_checks(study, event.predict, tested)
        rows = [roll_criteria.imo_row(study, name, sailing, judged[name])]
    else:
        rows = [
            roll_criteria.annual_row(study, job.ship_name, criterion, event.predict, named, tested)
            for named in load_climates(job.input("climates")).items()
        ]
    stated = {"criterion": name, "limit": criterion.probability, "source": criterion.source}
    return pd.DataFrame([row | stated for row in rows])
