"""Make the inputs that a study asks to have generated."""

from pathlib import Path

import pandas as pd

from capsize_atlas.build.job import Job
from capsize_atlas.core.bundles import bundle
from capsize_atlas.core.names import slug
from capsize_atlas.core.problems import Problem
from capsize_atlas.simulator.hull import Hull
from capsize_atlas.simulator.runs import Simulator, requested_runs
from capsize_atlas.simulator.weather import ndbc_text, wave_record

GM_TOLERANCE = 0.2  # a coarse GZ table alone can explain less than this


def simulate_runs(job: Job) -> None:
    hull = Hull.of(job.ship, job.loading_name)
    simulator, settings = Simulator.of(hull, job.study.spectrum), hull.settings
    head_is_zero = job.study.zero_heading == "head"
    folder = f"simulated/{slug(job.ship_name)}/{slug(job.loading_name)}"
    _compare_gm(job, hull)
    job.seeds["simulate"] = settings.seed

    runs = simulator.table(requested_runs(settings, head_is_zero))
    if head_is_zero:
        runs["heading"] = 180 - runs["heading"]
    _save(runs, job.output["runs"])
    job.publish("runs", f"{folder}/runs.csv")

    shown = (
        run for run in requested_runs(settings, head_is_zero) if run.number < settings.histories
    )
    for outcome in simulator.outcomes(shown):
        hs, tp, speed, heading = outcome.run.condition
        heading = 180 - heading if head_is_zero else heading
        name = f"Hs{hs:.15g}_Tp{tp:.15g}/V{speed:.15g}_H{heading:.15g}_{outcome.run.number}.csv"
        _save(simulator.history(outcome), job.scratch / name)
    bundle(job.scratch, job.output["histories"])
    job.publish("histories", f"{folder}/histories/")


def generate_record(job: Job) -> None:
    settings = job.buoy.synthetic
    if settings is None:
        raise ValueError(f"{job.buoy_name} is not a synthetic buoy")
    job.seeds["synthetic"] = settings.seed
    text = ndbc_text(wave_record(settings))
    job.output["record"].write_text(text, encoding="ascii", newline="\n")


def _save(table: pd.DataFrame, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    table.to_csv(path, index=False, lineterminator="\n")


def _compare_gm(job: Job, hull: Hull) -> None:
    stated = job.loading.gm
    if stated is not None and abs(stated - hull.gm) > GM_TOLERANCE * hull.gm:
        cause = (
            f"gm is {stated:g} m, but the calm curve of simulate.gz starts as GM {hull.gm:.2f} m."
        )
        job.warn(Problem("config/config.yaml", None, cause, "The simulator follows the curve."))
