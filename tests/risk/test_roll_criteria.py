"""Criteria on rolls, from the config through the stages to the atlas and --strict."""

import json

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from support import small_study
from support.closed_form import make_atlas
from support.jobs import job_in
from support.rate_laws import constant

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.assemble import assemble
from capsize_atlas.atlas.compare import compare
from capsize_atlas.atlas.file import open_atlas, save_atlas
from capsize_atlas.atlas.tabulate import tabulate
from capsize_atlas.audit.changed_limits import long_term_rows
from capsize_atlas.audit.stated import envelope_outcomes
from capsize_atlas.core.problems import InputError
from capsize_atlas.core.storage import load_dataset, save_dataset, save_json
from capsize_atlas.estimators import best, encounters
from capsize_atlas.estimators.interface import Case
from capsize_atlas.guidance.answer import guide
from capsize_atlas.risk.envelope import unmet
from capsize_atlas.risk.published_climates import built_in
from capsize_atlas.risk.roll_criteria import annual_row
from capsize_atlas.stages import rolls
from capsize_atlas.study import Study
from capsize_atlas.study.risk import Criterion, Risk

IMO = ["imo-short-term", "imo-long-term", "imo-excluded-time"]
CARGO = "<b>cargo</b>"
OWN = {CARGO: {"probability": 0.1, "hours": 1, "roll_angle": 30}}
NAMES = {"ship": "cutter", "loading": "deep"}


def study_of(capsize_angle=60, **risk):
    loading = {"archives": "runs.csv", "capsize_angle": capsize_angle, "roll_period": 11}
    return Study(
        zero_heading="following",
        ships={"cutter": {"length": 90, "loadings": {"deep": loading}}},
        grid={"hs": [2, 4, 6, 8], "tp": [10, 12]},
        risk={"standard_criteria": ["12-hour", *IMO]} | risk,
    )


def runs_of(**changes):
    runs = small_study.run_table(1, speeds=[10], headings=range(0, 181, 30))
    runs = runs.assign(runs=1, capsizes=runs["capsize_time"].notna().astype(int), **changes)
    return runs.astype(dict.fromkeys(["hs", "tp", "speed", "heading", "duration"], float))


def assessed(folder, study, runs):
    """Her job after the stages of rolls, her rows with the envelopes', and her atlas."""
    case = Case.of(study, *NAMES.values())
    model = best.fit(runs, case)
    counts = encounters.statistics(runs, case)
    rates = tabulate(lambda *sea: best.predict(model, *sea), {}, counts, study.grid, 0.00776)
    files = {name: folder / name for name in ("runs", "model", "rates", "climates")}
    runs.to_parquet(files["runs"])
    save_dataset(model, files["model"])
    save_dataset(rates, files["rates"])
    save_json({}, files["climates"])
    made = {"fits": "fits", "rolls": "rolls", "roll_summary": "summary"}
    job = job_in(folder, study, NAMES, **files, **{k: folder / "out" / v for k, v in made.items()})
    rolls.map_rolls(job)
    rolls.assess_rolls(job)
    rows = pd.concat(pd.read_parquet(job.output[name]) for name in ("verdicts", "required"))
    about = About.of(make_atlas(grid={"hs": [8], "tp": [10]}, roll_criteria=study.risk.on_rolls()))
    part = rates.merge(load_dataset(job.output["rolls"]), join="exact", compat="equals")
    save_atlas(assemble(study.ships["cutter"], {"deep": part}, about), folder / "atlas.nc")
    return job, rows.reset_index(drop=True), open_atlas(folder / "atlas.nc")


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    required = [{"criterion": CARGO, "max_hs": 2}, {"criterion": "imo-long-term"}]
    study = study_of(criteria=OWN, required=required)
    return assessed(tmp_path_factory.mktemp("rolls"), study, runs_of())


def true_rate(angle, hs, tp, heading):
    """Per hour: 360 Rayleigh cycles, as `small_study.run_table` draws them at 10 knots."""
    course = 0.6 + (0.8 + 10 / 30) * np.exp(-(((heading - 50) / 50) ** 2))
    return 360 * np.exp(-0.5 * (angle / (hs * course * (11 / tp) ** 0.5)) ** 2)


@pytest.mark.slow
def test_each_criterion_is_judged_by_the_rate_at_its_own_angle(judged):
    _, rows, atlas = judged
    deep = atlas.isel(loading=0, speed=0)
    assert deep.exceedance_angle.values.tolist() == [30, 40]
    for name, angle, limit in [("imo-short-term", 40, 3.6e-3), (CARGO, 30, -np.log(0.9))]:
        codes = deep.roll_verdict.swap_dims(roll_criterion="roll_criterion_name").loc[name]
        truth = true_rate(angle, deep.hs, deep.tp, deep.heading).transpose(*codes.dims).values
        passes, fails = codes.values == 1, codes.values == 2
        assert truth[passes].max() < limit < truth[fails].min()
        assert (deep.rate.values[fails] < limit).any()  # the capsize rate would have passed
        worst = rows[(rows["criterion"] == name) & (rows["scope"] == "every-course")].head(8)
        assert (worst["verdict"] == "pass").tolist() == passes.all(axis=2).ravel().tolist()
        assert set(worst["roll_angle"]) == {angle}
        assert worst["limit"].iloc[0] == pytest.approx(1 - np.exp(-limit))


@pytest.mark.slow
def test_the_checks_over_a_climate_reach_the_rows_the_atlas_and_strict(judged):
    job, rows, atlas = judged
    (row,) = rows[rows["criterion"] == "imo-long-term"].itertuples()
    assert row.lower == pytest.approx(1 - np.exp(-atlas.imo_long_term_rate_lower.item()))
    assert (row.verdict, atlas.imo_long_term_rate_verdict.item()) == ("fail", 2)
    assert "Lateral acceleration is not judged" in row.source
    assert unmet(job.study, rows)[["criterion", "verdict"]].values.tolist() == [
        ["imo-long-term", "fail"]
    ]
    cargo, long_term = envelope_outcomes(job.study, rows)
    assert (cargo.verdict, long_term.verdict) == ("pass", "fail")
    assert long_term.obstacles[0].startswith(f"In {row.climate}, she fails")
    stated = atlas.assign_attrs(settings=json.dumps({"imo": {"climate": row.climate}}))
    compared = long_term_rows(stated, "cutter").set_index("criterion").loc["imo-long-term"]
    assert (compared.verdict, compared.upper) == ("fail", pytest.approx(row.upper))


@pytest.mark.slow
def test_the_page_has_the_verdicts_and_the_caveats(judged):
    job, _, _ = judged
    rolls.draw_rolls(job)
    text = next(job.pages.rglob("roll-angles.md")).read_text("utf-8")
    for words in ["Lateral acceleration is not judged", "recalled", "no claim of compliance", *IMO]:
        assert words in text
    assert CARGO not in text
    assert "Rolls beyond 30°" in text


@pytest.mark.slow
def test_guide_refuses_a_criterion_on_rolls(judged):
    with pytest.raises(InputError, match="on rolls"):
        guide(judged[2], hs=6, tp=11, criterion="imo-short-term")


@pytest.mark.slow
def test_without_the_largest_rolls_all_is_undetermined_and_diff_shows_it(judged, tmp_path):
    job, rows, atlas = assessed(tmp_path, judged[0].study, runs_of(max_roll=np.nan))
    assert set(rows["verdict"]) == {"undetermined"}
    assert rows["note"].str.contains("needs max_roll").all()
    assert any("max_roll" in warning.cause for warning in job.warnings)
    assert not unmet(job.study, rows).empty
    changes = [each for each in compare(judged[2], atlas)["verdicts"] if each["criterion"] == CARGO]
    assert len(changes) == int((judged[2].roll_verdict.isel(roll_criterion=1) > 0).sum())
    assert {each["new"] for each in changes} == {"undetermined"}


@pytest.mark.slow
def test_imos_failure_is_a_capsize_where_that_comes_before_40_degrees(tmp_path):
    _, rows, atlas = assessed(tmp_path, study_of(35), runs_of(max_roll=np.nan))
    assert set(rows["roll_angle"]) == {35}
    np.testing.assert_array_equal(atlas.exceedance_rate_upper[:, 0], atlas.rate_upper)


def test_criteria_on_rolls_are_off_by_default_and_never_among_those_on_capsize():
    assert study_of(standard_criteria=["12-hour"]).roll_angles == []
    risk = study_of(criteria=OWN).risk
    assert list(risk.on_rolls()) == [*IMO, CARGO]
    assert not risk.on_rolls().keys() & (risk.in_force() | risk.short_term())


def test_a_study_may_keep_its_own_criterion_of_an_imo_name():
    risk = Risk(criteria={"imo-long-term": {"probability": 1e-3, "hours": 1}})
    assert "imo-long-term" in risk.in_force()
    assert not risk.imo_over_climate


@pytest.mark.parametrize(
    ("risk", "cause"),
    [
        ({"advice_criterion": "imo-short-term"}, "which is on rolls"),
        ({"required": [{"criterion": "imo-long-term", "max_hs": 5}]}, "max_hs does not apply"),
        ({"imo": {"short_term_rate": 3.6e-3}}, "less than or equal"),
        (
            {
                "criteria": {"year": {"probability": 0.1, "per_year": True, "roll_angle": 30}},
                "required": [{"criterion": "year", "operating": "guidance"}],
            },
            "operating does not apply",
        ),
    ],
)
def test_what_cannot_be_judged_is_refused(risk, cause):
    with pytest.raises(ValidationError, match=cause):
        study_of(**risk)


def test_a_criterion_per_year_adds_up_the_rate_of_rolls():
    criterion = Criterion(probability=0.1, per_year=True, roll_angle=30)
    atlantic = "atlantic", built_in("iacs-rec34-rev1")
    row = annual_row(study_of(), "cutter", criterion, constant(1e-4, spread=2), atlantic, 7e-4)
    assert row["value"] == pytest.approx(1 - np.exp(-1e-4 * 0.3 * 8766), 1e-4)
    assert (row["scope"], row["verdict"], row["untested"]) == ("atlantic: no-action", "fail", True)
