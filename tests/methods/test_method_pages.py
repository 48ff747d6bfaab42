import html
import re

import numpy as np
import pandas as pd
import pytest
from support import small_study
from support.jobs import job_in
from support.runs import table

from capsize_atlas.core.storage import save_dataset
from capsize_atlas.estimators import (
    best,
    encounters,
    histograms,
    published,
    regression,
    sailing_conditions,
)
from capsize_atlas.estimators.interface import Case
from capsize_atlas.risk.reproductions import comparisons
from capsize_atlas.stages.method_pages import chart_crtf, explain_methods, validate_methods
from capsize_atlas.stages.methods import fit_methods
from capsize_atlas.study import Study
from capsize_atlas.study.methods import Methods

pytestmark = pytest.mark.slow

LOADINGS = {"deep": {"archives": "runs.csv", "capsize_angle": 60}}
STUDY = Study(zero_heading="following", ships={"cutter": {"length": 90, "loadings": LOADINGS}})


def words(path):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", path.read_text("utf-8"))).split())


def explained(runs, folder, study=STUDY):
    """The words of the page that these runs lead to, and the warnings of their fit."""
    kinds = ("runs", "counts", "methods", "model", "crtf")
    inputs = {kind: folder / "out" / kind for kind in kinds}
    fit = job_in(folder, study, {"ship": "cutter", "loading": "deep"}, **inputs)
    case = Case.of(study, "cutter", "deep")
    runs.to_parquet(inputs["runs"])
    save_dataset(encounters.statistics(runs, case), inputs["counts"])
    save_dataset(best.fit(runs, case), inputs["model"])
    fit_methods(fit)
    chart_crtf(fit)
    explain_methods(fit)
    return words(folder / "pages/ships/cutter/loadings/deep/methods.md"), fit.warnings


def test_page_shows_each_figure_and_each_reason(tmp_path):
    page, warnings = explained(table(**small_study.run_table(0, 1.2)), tmp_path)
    figures = {path.stem.removeprefix("methods-") for path in tmp_path.rglob("*.svg")}
    assert figures == {"counts", "time", "crtf", "crtf-use", "slope", "runs"}
    assert f"{regression.NOT_OVERTAKEN} 5, 15 kn: on the beam to dead ahead" in page
    assert sailing_conditions.NO_CAPSIZES in page
    assert "The runs show no departure" in page
    assert re.search(r"R \d+°", page)
    assert "± 0 " not in page
    assert not warnings
    rows = pd.read_csv(next(tmp_path.rglob("methods.csv")))
    assert len(rows) == 5 * 2 * 5
    assert {"rate", "rate_crtf_upper", "rate_regression", "counted_rate"} <= set(rows)


@pytest.mark.parametrize(
    ("runs", "reasons"),
    [
        (table(capsize_time=np.nan), [sailing_conditions.NO_CAPSIZES]),
        (table(runs=50, capsizes=7), [histograms.NO_WAVES, regression.ONE_SEAWAY]),
        (table(runs=50, capsizes=50), [sailing_conditions.NO_EXPOSURE]),
    ],
    ids=["one survivor", "one count", "all lost"],
)
def test_a_thin_archive_gets_a_page_that_says_why_there_is_no_value(runs, reasons, tmp_path):
    page, _ = explained(runs, tmp_path)
    assert all(reason in page for reason in reasons)
    assert "Too few capsizes have times" in page
    assert "nan" not in page.lower().split()


def test_a_start_up_transient_is_a_warning_and_is_on_the_page(tmp_path):
    page, warnings = explained(table(capsize_time=[*range(20, 30), *[np.nan] * 20]), tmp_path)
    assert "The rate is not constant" in page
    assert "Hs 9 m, Tp 12 s, 15 kn, 45° from following seas" in str(warnings[-1])
    assert "start-up transient" in str(warnings[-1])


def test_the_study_can_choose_the_sailing_condition_that_is_explained(tmp_path):
    study = STUDY.model_copy(update={"methods": Methods(explain={"speed": 6, "heading": 170})})
    page, _ = explained(table(**small_study.run_table(0)), tmp_path, study)
    assert "the figures are for **5 kn with seas dead ahead**" in page
    assert f"It has no value on this course. {regression.NOT_OVERTAKEN}" in page


def validated(folder):
    job = job_in(folder, STUDY)
    validate_methods(job)
    return words(folder / "pages/validation.md"), job.warnings


def test_this_installation_reproduces_every_published_figure(tmp_path):
    page, warnings = validated(tmp_path)
    assert [len(each.rows) for each in comparisons().values()] == [6, 24, 50, 9, 4, 1]
    assert "reproduces the papers' published figures" in page
    assert not warnings


def test_a_figure_that_is_not_reproduced_is_a_warning_and_heads_the_page(tmp_path, monkeypatch):
    monkeypatch.setattr(published, "MCTAGGART_HOURLY", 8e-8)
    page, warnings = validated(tmp_path)
    assert "does not reproduce the published figures of: McTaggart" in page
    assert "McTaggart" in warnings[0].cause


def test_built_in_tables_are_those_of_the_reference(shared):
    dahle = pd.read_csv(shared / "reference/dahle-table2.csv")
    ours = [published.DAHLE_TABLE_2[c.critical_height][c.hs][c.tz] for c in dahle.itertuples()]
    assert ours == pytest.approx(dahle.p3, rel=1e-9, abs=0)
    leadbetter = pd.read_csv(shared / "reference/leadbetter-table1.csv")
    ours = [
        published.LEADBETTER_TABLE_1[c.t1][
            published.LEADBETTER_SAILING_CONDITIONS.index((c.speed, c.heading))
        ]
        for c in leadbetter.itertuples()
    ]
    assert ours == pytest.approx(leadbetter.probability_per_hour, rel=1e-9, abs=0)
