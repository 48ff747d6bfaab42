"""Checking buoys, scatter tables, missions, and the names that their settings refer to."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd

from capsize_atlas.build.job import Job
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.buoys import downloads
from capsize_atlas.readers.buoys.station import StationRecord, read_station
from capsize_atlas.readers.config import config_problem
from capsize_atlas.readers.findings import Findings
from capsize_atlas.readers.sources import Sources
from capsize_atlas.risk.climate import Climate, climate_of_record
from capsize_atlas.risk.published_climates import built_in
from capsize_atlas.risk.record import time_text
from capsize_atlas.stages.buoys import files_of, named_storms, open_years
from capsize_atlas.stages.climates import climate_sources, mission_legs, table_climate
from capsize_atlas.stages.passage_plans import check_passage
from capsize_atlas.study import Study
from capsize_atlas.study.risk import BuiltInClimate

Summary = dict[str, object]


def check_risk_names(job: Job) -> None:
    if problems := unknown_names(job.study, job.sources.folder):
        raise InputError(*problems)
    job.output["checked"].touch()


@dataclass
class CheckedInputs:
    """What was understood of each input, in the config's order. Heights are in metres."""

    warnings: list[Problem] = field(default_factory=list)
    buoys: list[Summary] = field(default_factory=list)  # those that have files
    # name, mean_hs and highest_hs, which are None while a buoy's seas are unknown
    climates: list[Summary] = field(default_factory=list)
    # name, legs (a count), highest_hs, hours; for a table, plan: what `read_mission` gives
    missions: list[Summary] = field(default_factory=list)


def check_inputs(study: Study, sources: Sources) -> CheckedInputs:
    """It downloads nothing."""
    checked, findings = CheckedInputs(), Findings(errors=unknown_names(study, sources.folder))
    records: dict[str, pd.DataFrame] = {}
    for name in study.buoys:
        with findings.catching():
            if (station := _check_buoy(study, name, sources, findings)) is not None:
                records[name] = station.record
                checked.buoys.append(_buoy_summary(name, station))
    gamma = study.spectrum.enhancement
    for name, source in (study.risk.climates or {}).items():
        with findings.catching():
            climate = None
            if source.built_in:
                climate = built_in(source.built_in, gamma)
            elif source.file:
                climate = table_climate(study, name, source, sources, findings)
            elif source.buoy in records:
                climate = climate_of_record(records[source.buoy], name, "", gamma)
            checked.climates.append(_climate_summary(name, climate))
    for name in study.risk.missions:
        with findings.catching():
            if name in study.risk.routes():
                checked.missions.append(check_passage(study, name, sources, findings))
            else:
                legs = mission_legs(study, name, sources, findings)
                checked.missions.append(_mission_summary(name, legs))
    if findings.errors:
        raise InputError(*findings.errors)
    checked.warnings = findings.warnings
    return checked


def _check_buoy(
    study: Study, name: str, sources: Sources, findings: Findings
) -> StationRecord | None:
    buoy, station = study.buoys[name], study.buoys[name].station or ""
    awaited = [year for year in buoy.years if not downloads.cached(sources, station, year)]
    cause = "it is not here yet. The build will download it, or you can."
    findings.warnings += [downloads.not_cached(station, year, cause) for year in awaited]
    if not (files := files_of(name, buoy, sources)):
        return None
    read = read_station(files, buoy, study.spectrum.enhancement)
    findings.warnings += read.warnings + open_years(buoy, sources)
    if not awaited:
        named_storms(name, buoy, read, sources)
    return read


def _buoy_summary(name: str, station: StationRecord) -> Summary:
    record = station.record
    first, last = map(time_text, record["time"].iloc[[0, -1]])
    sizes = {"buoy": name, "files": len(station.files), "records": len(record)}
    return sizes | {"first": first, "last": last, "peak_hs": float(record["hs"].max())}


def _climate_summary(name: str, climate: Climate | None) -> Summary:
    if climate is None or climate.seas.empty:
        return {"name": name, "mean_hs": None, "highest_hs": None}
    seas = climate.with_calms()
    mean, highest = np.average(seas["hs"], weights=seas["share"]), seas["hs"].max()
    return {"name": name, "mean_hs": round(float(mean), 3), "highest_hs": round(float(highest), 3)}


def _mission_summary(name: str, legs: pd.DataFrame) -> Summary:
    totals = {"highest_hs": float(legs["hs"].max()), "hours": float(legs["hours"].sum())}
    return {"name": name, "legs": len(legs), **totals, "plan": legs.to_dict("records")}


def unknown_names(study: Study, folder: Path) -> list[Problem]:
    """A misspelt name would otherwise leave a requirement or a profile silently unused."""
    return [
        config_problem(
            folder,
            keys,
            f"there is no {what} named {name!r}.",
            f"The study has: {', '.join(known) or 'none'}.",
        )
        for keys, what, names, known in _references(study)
        for name in names
        if name not in known
    ]


def _references(
    study: Study,
) -> Iterator[tuple[tuple[str | int, ...], str, list[str], Collection[str]]]:
    risk = study.risk
    for name, source in (risk.climates or {}).items():
        yield (
            ("risk", "climates", name, "buoy"),
            "buoy",
            [source.buoy] if source.buoy is not None else [],
            study.buoys,
        )
    climates = dict.fromkeys([*get_args(BuiltInClimate), *climate_sources(study)])
    for ship, name, loading in study.loadings():
        if loading.steep_waves is not None:
            keys = ("ships", ship, "loadings", name, "steep_waves", "climate")
            yield keys, "climate", [loading.steep_waves.climate], climates
    for ship in risk.ship_profiles:
        yield ("risk", "ship_profiles", ship), "ship", [ship], study.ships
    for name, mission in risk.missions.items():
        yield ("risk", "missions", name, "ships"), "ship", mission.ships, study.ships
    for place, required in enumerate(risk.required):
        loadings = [
            name for ship, name, _ in study.loadings() if ship in (required.ships or [ship])
        ]
        yield ("risk", "required", place, "ships"), "ship", required.ships, study.ships
        yield (
            ("risk", "required", place, "loadings"),
            "loading",
            required.loadings,
            dict.fromkeys(loadings),
        )
        yield (
            ("risk", "required", place, "climates"),
            "climate",
            required.climates,
            climate_sources(study),
        )
