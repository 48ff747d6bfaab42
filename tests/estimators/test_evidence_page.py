"""What a loading's page of evidence, and the build's warnings, say of the model."""

import html
import re

import numpy as np
import pytest
from support.jobs import job_in
from support.runs import table

from capsize_atlas.core.storage import save_json
from capsize_atlas.estimators.rare import propagation
from capsize_atlas.stages import model
from capsize_atlas.study import Study

pytestmark = pytest.mark.slow

FILE = "<b>{{ 7*7 }}|runs.csv"
HEIGHTS = [7.0, 9.0, 11.0, 13.0]


def built(folder, runs):
    """The page's words, and the warnings."""
    loading = {"archives": "runs.csv", "capsize_angle": 60}
    study = Study(zero_heading="following", ships={"s": {"length": 90, "loadings": {"l": loading}}})
    inputs = {kind: folder / "out" / kind for kind in ("runs", "summary", "model")}
    job = job_in(folder, study, {"ship": "s", "loading": "l"}, **inputs)
    runs.to_parquet(inputs["runs"])
    entry = {"file": FILE, "kind": "count table", "runs": 1, "capsizes": 0, "hours": 0.5}
    save_json({"files": [entry]}, inputs["summary"])
    model.fit_model(job)
    model.show_evidence(job)
    page = next(folder.rglob("evidence.md")).read_text("utf-8")
    assert "<b>" not in page
    words = " ".join(html.unescape(re.sub("<[^>]+>", " ", page)).split())
    return words, " ".join(map(str, job.warnings))


def test_page_gives_the_counts_the_outcome_of_each_method_and_the_files(tmp_path):
    page, warnings = built(tmp_path, table(hs=HEIGHTS, runs=200, capsizes=[0, 3, 35, 120]))
    assert "800 simulated runs in 4 seaways" in page
    assert "158 capsizes. The model held in its self-check" in page
    assert "and the count was 3" in page
    assert "CRTF No value" in page  # a count table has no triggering waves
    assert "down to 1×10⁻⁸" in page
    assert FILE in page
    assert not warnings


def test_no_capsize_is_said_to_be_neither_checked_nor_safe(tmp_path):
    runs = table(heading=[0.0, 90.0], speed=[5.0, 9.0], runs=9, capsizes=0)
    page, warnings = built(tmp_path, runs)
    assert "could not be checked against these runs. No run capsized" in warnings
    assert "no capsize, which does not mean no risk" in page
    assert "could not check its model" in page
    assert "On 2 courses a figure is missing. This speed and heading was not simulated" in page


@pytest.mark.parametrize(
    ("mildest", "outcome", "warning"),
    [
        (7.0, "The upper bounds are widened", "upper bounds are set"),
        (1.0, "The upper bounds are withheld", "so nothing passes"),
    ],
)
def test_contradicted_model_is_reported(tmp_path, mildest, outcome, warning):
    runs = table(hs=np.r_[mildest, HEIGHTS[1:]], runs=200, capsizes=[12, 3, 35, 120])
    page, warnings = built(tmp_path, runs)
    assert outcome in page
    assert "Best estimate Too low" in page
    assert warning in warnings


def test_fit_that_does_not_converge_is_reported(tmp_path, monkeypatch):
    monkeypatch.setattr(propagation, "SWEEPS", 3)
    page, warnings = built(tmp_path, table(hs=HEIGHTS, runs=200, capsizes=[0, 3, 35, 120]))
    assert "The fit did not converge" in page
    assert "s, l: the fit did not converge" in warnings
