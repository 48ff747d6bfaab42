"""Each loading's verdicts and annual risk, and the study's criteria.csv."""

from collections.abc import Iterator
from functools import partial
from typing import Any, get_args

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.build.job import Job
from capsize_atlas.core.numbers import percent
from capsize_atlas.core.storage import load_dataset, save_dataset, save_json
from capsize_atlas.core.verdicts import PASS, rate_limit, untested
from capsize_atlas.estimators import best
from capsize_atlas.report.spreadsheet import write_csv
from capsize_atlas.risk import criteria
from capsize_atlas.risk.annual import (
    OPERATING_WORDS,
    AnnualRisk,
    Operation,
    annual_risk,
    operating_words,
)
from capsize_atlas.risk.beam_seas import BeamHazard
from capsize_atlas.risk.climate import HOURS_PER_YEAR, Climate
from capsize_atlas.risk.envelope import REQUIREMENT, within_envelope
from capsize_atlas.risk.following import Foresight
from capsize_atlas.risk.rates import UPPER, Predict, Rates
from capsize_atlas.risk.remedies import Remedies
from capsize_atlas.risk.sweep import Sweep
from capsize_atlas.sea.steepest import SteepestSeas
from capsize_atlas.stages.climates import load_climates
from capsize_atlas.study.risk import Criterion, Operating

COUNTED_WAVES = 1.01  # critical waves are mentioned where they raise a bound by this factor


def assess_risk(job: Job) -> None:
    seas, rates = grid_rates(load_dataset(job.input("rates")))
    hazard = BeamHazard.of(job.study, job.loading)
    extremes = criteria.extreme_sailing_conditions(seas, rates, job.ship.handling, hazard)
    short_term, predict = _short_term(job, extremes), model_of(job)
    axes = np.unique(seas["hs"]), np.unique(seas["tp"])
    recorded = recorded_seas(job)
    steepest = SteepestSeas.of(job.study.spectrum.steepest, recorded["hs"], recorded["tp"])
    sweep = Sweep(predict, job.ship.handling, steepest, axes[0], axes[1], hazard)
    _required(job, sweep).to_parquet(job.output["required"])
    annual, remedies = _annual(job, predict)
    rows = pd.concat([*short_term.values(), _annual_rows(job, annual)], ignore_index=True)
    rows = criteria.as_table(rows.assign(ship=job.ship_name, loading=job.loading_name))
    rows.to_parquet(job.output["verdicts"])

    likely = next(filter(None, (each["most_likely_seaway"] for each in annual)), None)
    sea = (
        predict(np.array([likely["hs"]]), np.array([likely["tp"]])).isel(sea=0) if likely else None
    )
    save_dataset(xr.Dataset() if sea is None else sea, job.output["likely_seaway"])
    summary = {
        "advice_criterion": job.study.risk.advice_criterion,
        "lowest_tested_rate": best.LOWEST_TESTED_RATE,
        "missing_courses": criteria.coverage_note(rates),
        "criteria": [
            {"name": name, "statement": each.statement, **each.model_dump(exclude={"per_year"})}
            | {"untested": _pass_is_untested(job, each)}
            for name, each in job.study.risk.in_force().items()
        ],
        "routing": {
            name: criteria.routing_limits(judged).to_dict("records")
            for name, judged in short_term.items()
        },
        "limits_off_grid": {
            name: sweep.limits(judged)
            for name, judged in _short_term(job, sweep.for_limits(recorded)).items()
        },
        "speeds": rates.speeds,
        "headings": rates.headings,
        "lowest_hs": seas["hs"].min(),
        "highest_hs": seas["hs"].max(),
        "annual": annual,
        "remedies": remedies,
        "most_likely_seaway": likely,
    }
    save_json(summary, job.output["summary"])


def publish_criteria(job: Job) -> None:
    kinds = ("verdicts", "roll_verdicts", "passages")
    tables = [pd.read_parquet(path) for kind in kinds for path in job.inputs[kind]]
    rows = criteria.on_ships_grids(
        criteria.as_table(pd.concat(tables) if tables else pd.DataFrame())
    )
    write_csv(rows, job.output["criteria"])
    job.publish("criteria", "criteria.csv")
    required = list(map(pd.read_parquet, [*job.inputs["required"], *job.inputs["roll_required"]]))
    pd.concat([rows, *required], ignore_index=True).to_parquet(job.output["enforced"])


def model_of(job: Job) -> Predict:
    return partial(best.predict, load_dataset(job.input("model")))


def grid_rates(tabulated: xr.Dataset) -> tuple[pd.DataFrame, Rates]:
    """The seas of a loading's slice of the atlas, and its rates in them."""
    cells = tabulated[["rate", "rate_lower", "rate_upper", "method"]].rename(method="evidence")
    cells = cells.stack(sea=["hs", "tp"])
    seas = pd.DataFrame({name: cells[name].to_numpy().astype(float) for name in ("hs", "tp")})
    return seas, Rates.of(cells)


def _pass_is_untested(job: Job, criterion: Criterion) -> bool:
    hours = criterion.hours or HOURS_PER_YEAR * job.study.risk.profile_of(job.ship_name).at_sea
    return bool(untested(PASS, rate_limit(criterion.probability, hours), best.LOWEST_TESTED_RATE))


def _short_term(job: Job, extremes: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {
        name: criteria.judge(extremes, name, criterion, best.LOWEST_TESTED_RATE)
        for name, criterion in job.study.risk.in_force().items()
        if not criterion.per_year
    }


def recorded_seas(job: Job) -> pd.DataFrame:
    """The hs and tp of every buoy's records, whether or not a climate is made from them."""
    seas = [pd.read_parquet(path, columns=["hs", "tp"]) for path in job.inputs["records"]]
    none = pd.DataFrame(columns=["hs", "tp"], dtype=float)
    return pd.concat(seas or [none]).dropna().drop_duplicates(ignore_index=True)


def _required(job: Job, sweep: Sweep) -> pd.DataFrame:
    """The worst sea of each short-term envelope that this loading must meet."""
    in_force, found = job.study.risk.in_force(), [criteria.as_table(pd.DataFrame())]
    for place, requirement in enumerate(job.study.risk.required):
        criterion = in_force.get(requirement.criterion)  # one on rolls is not judged here
        covered = requirement.covers(job.ship_name, job.loading_name)
        if covered and criterion and not criterion.per_year:
            worst = within_envelope(requirement, criterion, sweep, best.LOWEST_TESTED_RATE)
            found.append(worst.assign(**{REQUIREMENT: place}))
    return pd.concat(found, ignore_index=True).assign(ship=job.ship_name, loading=job.loading_name)


def _annual(job: Job, predict: Predict) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Her year by climate and way of operating, and what would meet each annual criterion."""
    annual, remedies = list[dict[str, Any]](), list[dict[str, Any]]()
    tested = best.LOWEST_TESTED_RATE
    operation = Operation.of(job.study, job.ship_name, job.loading_name)
    for name, climate in load_climates(job.input("climates")).items():
        seas = climate.with_calms()
        rates = Rates.in_seas(predict, seas["hs"], seas["tp"])
        ahead = Foresight.of(predict, seas["hs"], seas["tp"], BeamHazard.of(job.study, job.loading))
        ways = get_args(Operating)
        years = {way: annual_risk(climate, rates, operation, way, tested, ahead) for way in ways}
        annual += [_described(job, name, climate, way, year) for way, year in years.items()]
        search = Remedies(climate, rates, ahead, operation, job.study.risk.advice, tested)
        remedies += _remedies(job, name, search, years["guidance"])
    return annual, remedies


def _remedies(
    job: Job, climate: str, search: Remedies, guided: AnnualRisk
) -> Iterator[dict[str, Any]]:
    risk = job.study.risk
    for name, criterion in risk.in_force().items():
        for found in search.to_meet(criterion.probability, guided) if criterion.per_year else ():
            yield {
                "criterion": name,
                "limit": criterion.probability,
                "climate": risk.climate_label(climate, job.study.buoys),
                "climate_title": search.climate.title,
                "measure": found.measure,
                "setting": found.limit,
                "share_of_time": found.cost,
                **dict(zip(["value", "lower", "upper"], found.year.bounds, strict=True)),
                "untested": found.year.judge(criterion.probability, search.lowest_tested)[1],
                "skirting_hs": found.skirting_hs,
                "obstacle": found.obstacle,
                "note": " ".join([search.climate.stands_for, *search.climate.caveats]).strip(),
            }


def _described(
    job: Job, name: str, climate: Climate, way: Operating, risk: AnnualRisk
) -> dict[str, Any]:
    in_force = job.study.risk.in_force()
    limits = {name: each.probability for name, each in in_force.items() if each.per_year}
    judged = {name: risk.judge(limit, best.LOWEST_TESTED_RATE) for name, limit in limits.items()}
    likely, words = risk.most_likely_seaway(), operating_words(way, climate)
    shares = [
        "avoided_time",
        "unknown_time",
        "unknown_risk",
        "extrapolated_time",
        "extrapolated_risk",
    ]
    return {
        "climate": job.study.risk.climate_label(name, job.study.buoys),
        "climate_title": climate.title,
        "climate_key": name,
        "operating": way,
        "climate_stands_for": climate.stands_for,
        "operating_words": OPERATING_WORDS[way],
        "operating_here": words,
        **dict(zip(["value", "lower", "upper"], risk.bounds, strict=True)),
        "verdicts": {criterion: verdict for criterion, (verdict, _) in judged.items()},
        "untested": {criterion: mark for criterion, (_, mark) in judged.items()},
        "steep_waves": {  # where nothing else withholds a pass
            criterion: bool(risk.upper_by_runs <= limit < risk.bounds[UPPER])
            for criterion, limit in limits.items()
        },
        "counts_waves": bool(risk.bounds[UPPER] > COUNTED_WAVES * risk.upper_by_runs),
        "caveats": climate.caveats,
        **{share: getattr(risk, share) for share in shares},
        "most_likely_seaway": likely
        and {"climate": climate.title, "operating": words.lower(), **likely},
        "seaways": risk.seaways[risk.seaways["risk"] > 1e-4].to_dict("list"),
        "time_by_course": risk.time_by_sailing_condition,
        "risk_by_course": risk.risk_by_sailing_condition,
    }


def _annual_rows(job: Job, annual: list[dict[str, Any]]) -> pd.DataFrame:
    in_force = job.study.risk.in_force()
    return pd.DataFrame(
        {key: each[key] for key in ("climate", "operating", "value", "lower", "upper")}
        | {"criterion": name, "scope": f"{each['climate']}: {each['operating']}"}
        | {"limit": criterion.probability, "source": criterion.source}
        | {"verdict": each["verdicts"][name], "untested": each["untested"][name]}
        | {"evidence": _evidence(each), "note": _note(each)}
        for name, criterion in in_force.items()
        if criterion.per_year
        for each in annual
    )


def _evidence(result: dict[str, Any]) -> str:
    if np.isnan(result["value"]):
        return "none"
    return "extrapolated" if result["extrapolated_time"] else "interpolated"


def _note(result: dict[str, Any]) -> str:
    notes = [
        ("avoided_time", "She keeps out of {} of the climate's seas."),
        ("unknown_time", "{} of her time at sea is unknown, and a capsize in the upper bound."),
    ]
    shares = [text.format(percent(result[key])) for key, text in notes if result[key]]
    if result["counts_waves"] or any(result["steep_waves"].values()):
        shares.append(criteria.STEEP_WAVES_NOTE)
    return " ".join([*shares, result["climate_stands_for"], *result["caveats"]]).strip()
