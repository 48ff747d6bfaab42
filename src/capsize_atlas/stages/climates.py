"""The study's climates and missions."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from capsize_atlas.build.job import Job
from capsize_atlas.core.problems import InputError
from capsize_atlas.core.storage import load_json, save_json
from capsize_atlas.readers.config import config_problem
from capsize_atlas.readers.findings import Findings
from capsize_atlas.readers.missions import read_mission
from capsize_atlas.readers.scatter import read_scatter
from capsize_atlas.readers.sources import Sources
from capsize_atlas.readers.text import unreadable
from capsize_atlas.risk.climate import Climate, climate_of_record, seas_of_table
from capsize_atlas.risk.published_climates import DEFAULT_CLIMATES, built_in
from capsize_atlas.study import Study
from capsize_atlas.study.risk import ClimateSource


def gather_climates(job: Job) -> None:
    study, climates, findings = job.study, {}, Findings()
    for name, source in climate_sources(study).items():
        climate = _climate(job, name, source, findings)
        if study.risk.climates is not None or not climate.unknown_share:
            climates[name] = asdict(climate) | {"seas": climate.seas.to_dict("list")}
    save_json(climates, job.output["climates"])
    missions = {
        name: mission_legs(study, name, job.sources, findings)
        for name in study.risk.missions
        if name not in study.risk.routes()
    }
    job.warn(*findings.warnings)
    save_json(
        {name: legs.to_dict("list") for name, legs in missions.items()}, job.output["missions"]
    )


def load_climates(path: Path) -> dict[str, Climate]:
    """By the names that the config gives them."""
    return {
        name: Climate(
            **each
            | {"seas": pd.DataFrame(each["seas"], dtype=float), "caveats": tuple(each["caveats"])}
        )
        for name, each in load_json(path).items()
    }


def load_missions(path: Path) -> dict[str, pd.DataFrame]:
    return {name: pd.DataFrame(legs) for name, legs in load_json(path).items()}


def climate_sources(study: Study) -> dict[str, ClimateSource]:
    """Those stated, or the candidates for the default, of which a buoy may yet lack a season."""
    if study.risk.climates is not None:
        return study.risk.climates
    buoys = {name: ClimateSource(buoy=name) for name in study.buoys}
    return {name: ClimateSource(built_in=name) for name in DEFAULT_CLIMATES} | buoys


def _climate(job: Job, name: str, source: ClimateSource, findings: Findings) -> Climate:
    study, gamma = job.study, job.study.spectrum.enhancement
    if source.built_in:
        return built_in(source.built_in, gamma)
    if source.buoy is None:
        return table_climate(study, name, source, job.sources, findings)
    if source.buoy not in study.buoys:
        keys, cause = ("risk", "climates", name, "buoy"), f"there is no buoy named {source.buoy!r}."
        raise InputError(config_problem(job.sources.folder, keys, cause))
    record = pd.read_parquet(job.by_subject("records")[source.buoy,])
    first, last = record["time"].iloc[[0, -1]].dt.year
    years = f"{first} to {last}" if first < last else f"{first}"
    credit = f"The record of the buoy {study.buoys[source.buoy].label(source.buoy)}, {years}"
    return climate_of_record(record, study.risk.climate_label(name, study.buoys), credit, gamma)


def table_climate(
    study: Study, name: str, source: ClimateSource, sources: Sources, findings: Findings
) -> Climate:
    path, file = one_file(source.file or "", ("climates", name, "file"), sources)
    table = read_scatter(path, file, source.period)
    findings.warnings += table.warnings
    seas = seas_of_table(
        table.hs, table.period, table.kind, table.weight, study.spectrum.enhancement
    )
    credit = f"{file}, whose cells add up to {table.weight.sum():,.6g} and stand for the whole year"
    open_end = "Its highest class of Hs has no upper end, and is taken to be as wide as the next."
    return Climate(name, credit, seas, caveats=(open_end,) * table.open_ended)


def mission_legs(study: Study, name: str, sources: Sources, findings: Findings) -> pd.DataFrame:
    mission = study.risk.missions[name]
    path, file = one_file(mission.file or "", ("missions", name, "file"), sources)
    return read_mission(
        path, file, mission.zero_heading or study.zero_heading, study.spectrum.enhancement, findings
    )


def one_file(pattern: str, keys: tuple[str, ...], sources: Sources) -> tuple[Path, str]:
    paths = sources.match(pattern)
    if len(paths) != 1:
        cause = f"{pattern} must name one file, but matches {len(paths) or 'none'}."
        remedy = "Paths start at the study's folder, the one that holds config/."
        raise InputError(config_problem(sources.folder, ("risk", *keys), cause, remedy))
    try:
        sources.use(paths[0])
    except OSError as error:
        raise unreadable(sources.name(paths[0]), error) from None
    return paths[0], sources.name(paths[0])
