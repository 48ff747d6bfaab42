import numpy as np
import pandas as pd
import pytest
from support.closed_form import SPREAD, law
from support.forecasts import write_netcdf
from support.jobs import job_in
from support.routes import MARKS, entries, plain_atlas, rtz
from support.small_study import write_config

from capsize_atlas.build.user_files import UserFiles
from capsize_atlas.core.problems import InputError
from capsize_atlas.core.resources import ROOT
from capsize_atlas.readers.config import load_study
from capsize_atlas.readers.sources import Sources
from capsize_atlas.stages import passages
from capsize_atlas.stages.passage_plans import read_passages
from capsize_atlas.stages.risk_inputs import check_inputs

pytestmark = pytest.mark.slow

MISSION = {"route": "route.rtz", "forecast": "waves/*.nc"}
NAME = "=1+1 <b>*x*</b>"


def study_with(folder, hs=7.5, **mission):
    (folder / "waves").mkdir(exist_ok=True)
    write_netcdf(
        folder / "waves/a.nc", (hs, 11, 315), hours=range(0, 25, 6), lat=[-4, 4], lon=[0, 2, 4]
    )
    marks = MARKS.replace('"C"', f'"{NAME.replace("<", "&lt;")}"')
    plans = entries(B='speed="10"', C='speed="10"'), entries(B='speed="12"')
    (folder / "route.rtz").write_text(rtz(marks, *plans))
    ships = {
        "cutter": {"length": 100, "loadings": {"deep": {"archives": "a", "capsize_angle": 60}}}
    }
    risk = {"missions": {NAME: mission or MISSION}}
    write_config(folder, {"zero_heading": "following", "ships": ships, "risk": risk})
    return load_study(folder)


def test_a_route_gets_its_verdicts_and_a_page_on_which_names_are_text(tmp_path, monkeypatch):
    study = study_with(tmp_path)
    read_passages(reading := job_in(tmp_path, study))
    assert list(reading.sources.digests) == ["route.rtz", "waves/a.nc"]
    assert [(each.file, each.doubt) for each in reading.warnings] == [
        ("route.rtz", "several-schedules")
    ]
    monkeypatch.setattr(passages, "atlas_of", lambda _: plain_atlas())
    names = {"ship": "cutter", "loading": "deep"}
    passages.sail_passages(job := job_in(tmp_path, study, names, plans=reading.output["plans"]))
    rows = pd.read_parquet(job.output["verdicts"])
    assert rows[["criterion", "scope"]].to_numpy().tolist() == [
        [criterion, f"mission: {NAME}"] for criterion in ("12-hour", "hourly")
    ]
    rate = law(7.5, 11, 10, 45)
    assert -np.log1p(-rows["lower"]).to_numpy() == pytest.approx(
        [12 * rate / SPREAD, rate / SPREAD], rel=1e-5
    )
    assert rows["verdict"].tolist() == ["fail", "fail"]
    pages = tmp_path / "pages/ships/cutter/loadings/deep"
    for path in (pages / "passages.md", *pages.glob("figures/*.svg")):
        assert "<b>" not in path.read_text(encoding="utf-8")
    assert pd.read_csv(next(pages.glob("*.csv")))["to"].tolist() == ["B", f"'{NAME}"]


def test_the_workflow_sees_the_route_and_the_forecast(tmp_path):
    files = UserFiles(tmp_path, study_with(tmp_path))
    assert files.as_inputs("passages", {}) == ["route.rtz", "waves/a.nc"]
    before = files.digest("passages", {}), files.digest("climates", {})
    files = UserFiles(tmp_path, study_with(tmp_path, hs=8))
    assert files.digest("passages", {}) != before[0]
    assert files.digest("climates", {}) == before[1]


def test_check_gives_the_legs_and_the_highest_sea_and_warns_of_what_is_not_covered(tmp_path):
    study = study_with(tmp_path, **MISSION, speed=5, depart="2024-01-10T02:00+02:00")
    checked = check_inputs(study, Sources(tmp_path))
    expected = {"name": NAME, "legs": 2, "highest_hs": 7.5, "departure": "2024-01-10T00:00Z"}
    assert expected.items() <= checked.missions[0].items()
    assert ["after the forecast's end" in each.cause for each in checked.warnings] == [True]


def test_the_examples_storm_is_called_synthetic_and_covers_her_passage():
    checked = check_inputs(load_study(ROOT), Sources(ROOT))
    assert checked.missions[-1]["forecast"].startswith("a synthetic storm")
    assert (checked.missions[-1]["highest_hs"] > 5, checked.warnings) == (True, [])


@pytest.mark.parametrize(
    ("mission", "said"),
    [
        ({"route": "route.rtz"}, "needs either forecast or synthetic_storm"),
        (MISSION | {"file": "legs.csv"}, "needs either file"),
        ({"file": "legs.csv", "speed": 10}, "these go with route"),
        (MISSION | {"forecast": "none/*"}, r"config.yaml, line \d+: .*none/\* matches no file"),
        (MISSION | {"forecast": "route.rtz"}, "^route.rtz"),
    ],
)
def test_a_mission_that_cannot_be_sailed_is_refused(tmp_path, mission, said):
    with pytest.raises(InputError, match=said):
        check_inputs(study_with(tmp_path, **mission), Sources(tmp_path))
