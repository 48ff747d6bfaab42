"""The pages that explain and validate the papers' methods."""

import pandas as pd

from capsize_atlas.build.job import Job
from capsize_atlas.core.problems import Problem
from capsize_atlas.core.storage import load_dataset, load_json, save_json
from capsize_atlas.estimators.comparison import MethodResults, rates_beside_counts
from capsize_atlas.report.pages.crtf_charts import draw_crtf
from capsize_atlas.report.pages.methods_page import write_methods_page
from capsize_atlas.report.pages.validation import write_validation_page
from capsize_atlas.stages.methods import fitted_methods


def chart_crtf(job: Job) -> None:
    counts, fits = load_dataset(job.input("counts")), fitted_methods(job)
    conditions = rates_beside_counts(counts, fits, job.study.spectrum.enhancement)
    save_json(draw_crtf(job, fits, conditions), job.output["crtf"])


def explain_methods(job: Job) -> None:
    evidence = MethodResults(
        pd.read_parquet(job.input("runs")),
        load_dataset(job.input("counts")),
        fitted_methods(job),
        load_dataset(job.input("model")),
    )
    write_methods_page(job, evidence, load_json(job.input("crtf")))


def validate_methods(job: Job) -> None:
    if differing := write_validation_page(job):
        cause = f"This installation does not reproduce: {'; '.join(differing)}."
        job.warn(Problem("", None, cause, "Do not rely on its results. Install it again."))
