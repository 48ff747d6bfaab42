import io

import pandas as pd
import pytest
from support import small_study
from support.command import run

from capsize_atlas.planning.rounds import plan_round
from capsize_atlas.readers.config import load_study
from capsize_atlas.stages.planning import loadings_of


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """One loading, not yet built, whose archive has 0 for head seas."""
    folder = tmp_path_factory.mktemp("plan")
    loadings = {small_study.LOADING: small_study.loading("runs.csv", 0.7)}
    ships = {small_study.SHIP: {"length": 80, "loadings": loadings}}
    small_study.write_config(folder, {"zero_heading": "head", "ships": ships})
    runs = small_study.run_table(seed=1)
    runs.assign(heading=180 - runs.heading).to_csv(folder / "runs.csv", index=False)
    return folder


@pytest.fixture(scope="module")
def planned(study):
    result = run("plan", study, "--hours", 200)
    assert result.returncode == 0, result.stderr
    return result


def test_an_unbuilt_study_gets_the_table_alone_on_standard_output(study, planned):
    assert planned.stdout.startswith("ship,loading,hs,tp,speed,heading,runs,duration\n")
    table = pd.read_csv(io.StringIO(planned.stdout))
    assert (table.runs * table.duration).sum() == 200 * 3600
    assert set(table.ship) == {small_study.SHIP}
    assert set(table.loading) == {f"'{small_study.LOADING}"}  # it would start a formula
    assert "Counting those cells directly" in planned.stderr
    assert "Spot check of the riskiest pass" in planned.stderr
    assert not (study / "results/site").exists()


def test_headings_are_printed_as_the_archives_have_them(study, planned):
    from_following = plan_round(loadings_of(study, load_study(study)), 200)
    printed = pd.read_csv(io.StringIO(planned.stdout))
    assert printed.heading.tolist() == (180 - from_following.heading).tolist()
    assert "Heading 0 is head seas" in planned.stderr


@pytest.mark.parametrize(("hours", "cause"), [("nan", "--hours"), ("0.1", "less than one run")])
def test_a_budget_that_buys_nothing_is_refused(study, planned, hours, cause):
    result = run("plan", study, "--hours", hours)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


def test_the_annual_aim_makes_the_climates_and_spends_the_budget_elsewhere(study, planned):
    result = run("plan", study, "--hours", 200, "--aim", "annual")
    assert result.returncode == 0, result.stderr
    table = pd.read_csv(io.StringIO(result.stdout))
    assert (table.runs * table.duration).sum() == 200 * 3600
    assert result.stdout != planned.stdout
    assert "to narrow her annual bounds" in result.stderr


def test_a_campaign_with_no_runs_and_no_command_gets_a_first_round(tmp_path):
    campaign = {"speeds": [5, 15], "max_hs": 9.5, "headings": [0, 30, 60], "duration": 900}
    loading = {"capsize_angle": 60, "roll_period": 11, "campaign": campaign}
    ships = {"cutter": {"length": 80, "loadings": {"deep": loading}}}
    small_study.write_config(tmp_path, {"zero_heading": "head", "ships": ships})
    result = run("plan", tmp_path, "--hours", 1)
    table = pd.read_csv(io.StringIO(result.stdout))
    assert sorted(zip(table.speed, table.heading, strict=True)) == [
        (5, 0),
        (5, 60),
        (15, 0),
        (15, 60),
    ]
    assert (set(table.hs), set(table.duration)) == ({9.5}, {900})
    assert "too few hours to reach 2 of her 6 sailing conditions" in result.stderr
    assert "0.5 hours more" in result.stderr
