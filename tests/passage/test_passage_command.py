import json
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader
from support.command import run
from support.forecasts import write_netcdf
from support.routes import DEGREE, plain_atlas

from capsize_atlas.atlas.file import save_atlas

NAME = "<b>[red]$x^$\x1b[2J"
SHOWN = "<b>[red]$x^$ [2J"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("passage")
    save_atlas(plain_atlas(), folder / "atlas.nc")
    write_netcdf(folder / "waves.nc", (3, 11, 270), lat=[-2, 0, 2], lon=[178, 180, 182, 184])
    (folder / "route.csv").write_text(f"name,lat,lon\nA,0,179.5\n{NAME},0,-179.5\n")
    return folder


def passage(folder, *options, route="route.csv"):
    return run("passage", "atlas.nc", route, "waves.nc", *options, cwd=folder)


def test_the_json_has_the_contracts_keys(folder):
    result = passage(folder, "--speed", 12, "--depart", "2024-01-10T03:00+02:00", "--json")
    answer = json.loads(result.stdout)
    assert (answer["distance"], answer["hours"]) == pytest.approx((DEGREE, DEGREE / 12))
    assert answer["lower"] < answer["probability"] < answer["upper"]
    first = {"time": "2024-01-10T01:00Z", "lat": 0, "lon": 179.5, "course": 90, "speed": 12}
    first |= {"seas": [{"hs": 3, "tp": 11, "waves_from": 270}], "verdict": "pass"}
    assert first.items() <= answer["steps"][0].items()
    assert [each["time"][11:] for each in answer["departures"]] == ["00:00Z", "01:00Z", "06:00Z"]
    assert answer["legs"][0]["to"] == NAME


def test_the_verdict_comes_first_and_names_stay_text_in_every_output(folder):
    result = passage(folder, "--speed", 12, "--picture", "track.svg", "--page", "page.pdf")
    assert result.stdout.splitlines()[1] == "PASS", result.stderr
    assert "\x1b" not in result.stdout
    drawn = " ".join(ElementTree.parse(folder / "track.svg").getroot().itertext())
    printed = " ".join(page.extract_text() for page in PdfReader(folder / "page.pdf").pages)
    for text in (result.stdout, drawn, printed):
        words = " ".join(text.split())
        assert SHOWN in words
        assert "does not search for one. It knows nothing of depths, currents or traffic" in words
        assert "Example, not for navigation" in words


def test_a_passage_that_is_all_unknown_is_an_answer_and_a_picture(folder):
    (folder / "far.csv").write_text("lat,lon\n50,0\n51,0\n")
    result = passage(folder, "--speed", 12, "--picture", "far.png", route="far.csv")
    assert (result.returncode, result.stdout.splitlines()[1]) == (0, "NO FIGURE")
    assert (folder / "far.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ([], "route.csv: it has no speeds or times"),
        (["--speed", "nan"], "--speed must be above 0"),
        (["--speed", 0.001], "the limit is 10,000"),
        (["--speed", 9, "--depart", "tomorrow"], "--depart is 'tomorrow'"),
    ],
)
def test_what_cannot_be_used_exits_2_with_its_cause(folder, options, said):
    result = passage(folder, *options)
    assert (result.returncode, result.stdout) == (2, "")
    assert said in result.stderr
