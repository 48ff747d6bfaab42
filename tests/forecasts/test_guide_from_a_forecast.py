import json

import numpy as np
import pytest
from support.closed_form import Loading, make_atlas
from support.command import run
from support.forecasts import dataset, write_grib, write_netcdf
from typer.testing import CliRunner

from capsize_atlas.atlas.file import save_atlas
from capsize_atlas.cli import app
from capsize_atlas.guidance.answer import guide

pytestmark = pytest.mark.slow

SOUTH = {"lat": np.arange(-40.0, -29), "lon": np.arange(-30.0, -9)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forecast")
    save_atlas(make_atlas({"light": Loading()}), folder / "atlas.nc")
    hs = np.where(SOUTH["lon"] > -15, np.nan, 6)
    write_netcdf(folder / "waves.nc", None, (hs, 11, 270), [(hs / 2, 13, 180)], **SOUTH)
    return folder


def ask(folder, *options, forecast="waves.nc"):
    source = ["--forecast", str(folder / forecast)] if forecast else []
    return CliRunner().invoke(app, ["guide", str(folder / "atlas.nc"), *source, *options])


@pytest.mark.parametrize("at", ["-35.5,-20", "35.5S,20W", "35°30'S, 020°00'W", "-35.5,340"])
def test_the_answer_is_that_of_the_same_seas_typed(folder, at):
    result = ask(folder, "--at", at, "--time", "2024-01-10T05:00+02:00", "--json")
    answer = json.loads(result.stdout)
    source = answer.pop("forecast")
    assert (source["lat"], source["lon"], source["time"]) == (-35.5, -20, "2024-01-10T03:00Z")
    assert answer == guide(folder / "atlas.nc", hs=6, tp=11, waves_from=270, swells=[(3, 13, 180)])


def test_one_step_needs_no_time_and_the_answer_names_its_source(folder):
    path = write_grib(folder / "one.grib2", (6, 11, 270), hours=[3])
    result = run("guide", folder / "atlas.nc", "--forecast", path, "--at", "40N,30W")
    assert (result.returncode, result.stderr) == (0, "")
    said = "forecast for 40°N 30°W at 2024-01-10T03:00Z (NOAA NCEP, GRIB 2, run of 2024-01-10T00"
    assert said in " ".join(result.stdout.split())


@pytest.mark.parametrize(
    ("at", "time", "why"),
    [
        ("-35,-12", "2024-01-10T00:00Z", "land or ice"),
        ("35,-20", "2024-01-10T00:00Z", "edge. The forecast covers 40°S to 30°S, 30°W to 10°W"),
        ("-35,-20", "2024-01-11T00:00Z", "after the forecast's end"),
    ],
)
def test_an_unknown_sea_has_no_figure(folder, at, time, why):
    result = ask(folder, "--at", at, "--time", time, "--json")
    answer = json.loads(result.stdout)
    assert (result.exit_code, answer["cells"], answer["seas"]) == (1, [], [])
    assert why in answer["outside"]
    assert "Do not take that as safe" in result.stderr


def test_a_doubt_about_the_forecast_stands_against_every_pass(folder):
    dataset({"hs": 4, "tp": 11, "dir": 270}, hours=[0]).to_netcdf(folder / "vague.nc")
    answer = json.loads(ask(folder, "--at", "40,-30", "--json", forecast="vague.nc").stdout)
    passes = [cell for cell in answer["cells"] if cell["verdict"] == "pass"]
    assert [doubt["name"] for doubt in answer["doubts"]] == ["direction-sense"]
    assert passes
    assert all("doubt" in cell["cautions"] for cell in passes)


@pytest.mark.parametrize(
    ("options", "forecast", "said"),
    [
        (["--at", "-35,-20"], "waves.nc", "3 steps, from 2024-01-10T00:00Z to 2024-01-10T12:00Z"),
        (["--at", "-35,-20", "--hs", "5", "--swell", "1,9,0"], "waves.nc", "out --hs, --swell"),
        (["--at", "-35,-20", "--time", "noon"], "waves.nc", "--time: it is 'noon'"),
        (["--at", "20W,35S"], "waves.nc", "hemisphere must be N or S"),
        (["--at", "-35"], "waves.nc", "is not a latitude and a longitude"),
        (["--at", "-35,-20"], "absent.nc", "absent.nc: No such file"),
        ([], "waves.nc", "give --at"),
        (["--hs", "5", "--tp", "9", "--at", "1,2"], None, "need --forecast"),
        (["--tp", "9"], None, "Give --hs, or --forecast"),
    ],
)
def test_options_that_do_not_make_one_sea_are_refused(folder, options, forecast, said):
    assert said in str(ask(folder, *options, forecast=forecast).exception)
