"""The missions that are routes, each with the seas that its forecast has along it."""

import contextlib
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from capsize_atlas.build.job import Job
from capsize_atlas.core.bundles import bundle
from capsize_atlas.core.names import slug
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.core.storage import save_dataset, to_json
from capsize_atlas.passage.plan import PassagePlan, time_text
from capsize_atlas.passage.stored_plan import stored
from capsize_atlas.passage.wording import lasting
from capsize_atlas.readers.config import config_problem
from capsize_atlas.readers.findings import Findings, shown
from capsize_atlas.readers.forecasts import open_forecast
from capsize_atlas.readers.routes import read_route
from capsize_atlas.readers.sources import Sources
from capsize_atlas.readers.text import unreadable
from capsize_atlas.sea.forecast import NoSea
from capsize_atlas.sea.spectra import to_peak_period
from capsize_atlas.simulator.storm import storm_forecast
from capsize_atlas.stages.climates import one_file
from capsize_atlas.study import Study
from capsize_atlas.study.doubts import with_reasons

STORMS = "simulated/synthetic-storms/"  # in results/


def read_passages(job: Job) -> None:
    plans, findings = {}, Findings()
    for name in job.study.risk.routes():
        with findings.catching():
            plan = plan_of(job.study, name, job.sources, job.scratch)
            job.warn(*plan.warnings, *_uncovered(name, plan))
            plans[name] = stored(plan)
    findings.raise_errors()
    job.output["plans"].write_text(to_json(plans, None), encoding="utf-8", newline="\n")
    bundle(job.scratch, job.output["storms"])
    if any(job.scratch.iterdir()):
        job.publish("storms", STORMS)


def check_passage(
    study: Study, name: str, sources: Sources, findings: Findings
) -> dict[str, object]:
    """Its entry in `check`'s `missions`."""
    with tempfile.TemporaryDirectory() as folder:
        plan = plan_of(study, name, sources, Path(folder))
    findings.warnings += [*plan.warnings, *_uncovered(name, plan)]
    return {
        "name": name,
        "legs": len(plan.route["distances"]),
        "highest_hs": None if np.isnan(plan.highest_hs) else round(plan.highest_hs, 3),
        "hours": plan.track.duration,
        "distance": sum(plan.route["distances"]),
        "departure": time_text(plan.departure).item(),
        "route": plan.route["file"],
        "forecast": f"{plan.forecast['source']}; {plan.forecast['extent']}",
    }


def plan_of(study: Study, name: str, sources: Sources, storms: Path) -> PassagePlan:
    """A synthetic storm is written in the folder `storms`, and read as any forecast is."""
    mission = study.risk.missions[name]
    path, file = one_file(mission.route or "", ("missions", name, "route"), sources)
    route = read_route(path, file, mission.schedule)
    if mission.synthetic_storm:
        folder, files = storms, [f"{slug(name)}.nc"]
        storm = storm_forecast(mission.synthetic_storm)
        save_dataset(storm, folder / files[0], {str(each): {"zlib": True} for each in storm})
    else:
        folder, files = sources.folder, _forecast_files(study, name, sources)
    depart = mission.depart and mission.depart.replace(tzinfo=None)
    with contextlib.chdir(folder):  # so that messages name its files as the study does
        forecast = open_forecast(files, float(to_peak_period(1, "tz", study.spectrum.enhancement)))
        plan, _ = PassagePlan.of(route, forecast, depart, mission.speed, charted=True)
    said = {"files": files} | ({"source": "a synthetic storm"} if mission.synthetic_storm else {})
    warnings = with_reasons(plan.warnings, study.accepted_doubts)
    return replace(plan, forecast=plan.forecast | said, warnings=warnings)


def _forecast_files(study: Study, name: str, sources: Sources) -> list[str]:
    files = []
    for pattern in study.risk.missions[name].forecast:
        if not (paths := sources.match(pattern)):
            keys, cause = ("risk", "missions", name, "forecast"), f"{pattern} matches no file."
            remedy = "Paths start at the study's folder, the one that holds config/."
            raise InputError(config_problem(sources.folder, keys, cause, remedy))
        for path in paths:
            files.append(sources.name(path))
            try:
                sources.use(path)
            except OSError as error:
                raise unreadable(files[-1], error) from None
    return files


def _uncovered(name: str, plan: PassagePlan) -> list[Problem]:
    if not (lacking := plan.seas.unknown != NoSea.KNOWN).any():
        return []
    reasons = "; ".join(NoSea(each).words for each in np.unique(plan.seas.unknown[lacking]))
    cause = (
        f"the mission {shown(name)} cannot pass, since its sea is unknown for "
        f"{lasting(plan.track.hours[lacking].sum())}: {reasons}."
    )
    return [Problem(plan.route["file"], None, cause)]
