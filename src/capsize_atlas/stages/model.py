"""Counts, the best estimate and its evidence, for one loading."""

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.build.job import Job
from capsize_atlas.core.problems import Problem
from capsize_atlas.core.storage import load_dataset, load_json, save_dataset
from capsize_atlas.estimators import best, encounters
from capsize_atlas.estimators.interface import Case

MORE_RUNS = "Its page of evidence has the details. `capsize-atlas plan` says what to simulate next."


def count_encounters(job: Job) -> None:
    save_dataset(encounters.statistics(_runs(job), _case(job)), job.output["counts"])


def fit_model(job: Job) -> None:
    fitted = best.fit(_runs(job), _case(job))
    save_dataset(fitted, job.output["model"])
    subject = f"{job.ship_name}, {job.loading_name}"
    job.warn(*(Problem("", None, f"{subject}: {cause}", MORE_RUNS) for cause in _doubts(fitted)))


def show_evidence(job: Job) -> None:
    from capsize_atlas.report.pages.evidence_page import (
        write_evidence_page,  # it brings in matplotlib
    )

    fitted = load_dataset(job.input("model"))
    files = load_json(job.input("summary"))["files"]
    write_evidence_page(job, _runs(job), _case(job), fitted, files)


def _doubts(fitted: xr.Dataset) -> list[str]:
    doubts = []
    if unsettled := int((fitted.reason == best.NOT_CONVERGED).sum()):
        doubts.append(f"the fit did not converge, so {unsettled} of her courses have no estimate.")
    if why := fitted.attrs["unchecked"]:
        doubts.append(f"the model could not be checked against these runs. {why}")
    for side, counts, verdict in (("upper", "more", "passes"), ("lower", "fewer", "fails")):
        widening = fitted.attrs[f"{side}_widening"]
        found = f"the self-check found {counts} capsizes than the model allows"
        if np.isnan(widening):
            doubts.append(f"{found}. Its {side} bounds are withheld, so nothing {verdict}.")
        elif widening > 1:
            doubts.append(f"{found}. Its {side} bounds are set {widening:g} times as far out.")
    for what in ("capsizes", "rolls"):
        if misfits := fitted.attrs[f"misfit_{what}"]:
            doubts.append(
                f"the model fits the {what} of her own runs badly in {misfits} of her sailing"
                f" conditions. Their bounds are set up to {fitted.attrs['misfit_widening']:g}"
                " times as far out."
            )
    if why := fitted.attrs.get("roll_gaps"):
        doubts.append(f"some courses have no rate of rolling beyond model.roll_angle. {why}")
    return doubts


def _runs(job: Job) -> pd.DataFrame:
    return pd.read_parquet(job.input("runs"))


def _case(job: Job) -> Case:
    return Case.of(job.study, job.ship_name, job.loading_name)
