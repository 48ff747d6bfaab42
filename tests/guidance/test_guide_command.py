import json

import numpy as np
import pytest
from matplotlib.image import imread
from support.closed_form import Loading, make_atlas
from support.command import run
from typer.testing import CliRunner

from capsize_atlas.atlas.file import save_atlas
from capsize_atlas.cli import app
from capsize_atlas.guidance.answer import guide
from capsize_atlas.report.polar.field import CENTRE

pytestmark = pytest.mark.slow

NAME = "[bold]:anchor: $x$ \x1b[2J海"
SEA = ["--hs", "10", "--tp", "12"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("alone") / "atlas.nc"
    save_atlas(make_atlas({NAME: Loading()}, warnings={NAME: ["Check zero_heading."]}), path)
    return str(path)


def test_json_from_the_file_alone_is_the_python_calls_answer(path):
    result = run("guide", path, *SEA, "--json")
    answer = json.loads(result.stdout)
    assert (result.returncode, result.stderr) == (0, "")
    assert answer == guide(path, hs=10, tp=12)
    assert answer["criterion"] == "12-hour"
    contract = "speed heading probability lower upper verdict hours_to_limit evidence"
    assert answer["cells"][0].keys() >= set(contract.split())


def test_a_sea_outside_the_atlas_exits_1_with_no_figure(path):
    result = CliRunner().invoke(app, ["guide", path, "--hs", "12.5", "--tp", "14", "--json"])
    assert result.exit_code == 1
    assert json.loads(result.stdout)["cells"] == []
    assert json.loads(result.stdout)["seas"] == [{"hs": 12.5, "tp": 14, "waves_from": None}]
    assert "above the atlas" in result.stderr
    assert "least dangerous course of its highest sea, Hs 12\xa0m: seas dead ahead" in result.stderr


@pytest.mark.parametrize("swell", ["3,14", "3,5,14,220", "3 m,14,220"])
def test_a_swell_that_is_not_three_numbers_exits_2(path, swell):
    result = CliRunner().invoke(app, ["guide", path, *SEA, "--waves-from=0", "--swell", swell])
    assert (result.exit_code, result.stdout) == (2, "")


def test_with_a_swell_the_picture_is_by_compass(path, tmp_path):
    seas = ["--hs=7", "--tp=12", "--waves-from=60", "--swell=7,12,120"]
    CliRunner().invoke(app, ["guide", path, *seas, "--picture", str(tmp_path / "plot.png")])
    pixels = imread(tmp_path / "plot.png")[CENTRE[1] + 10 : CENTRE[1] + 40, :, :3]
    east, west = (np.median(pixels[:, x : x + 30], axis=(0, 1)) for x in (760, 210))
    assert (east.argmax(), west.argmax()) == (1, 0)  # green into the seas, and red before them


def test_a_bad_question_exits_2_with_no_traceback(path):
    result = run("guide", path, "--hs", "9", "--json")
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr == "Give one wave period: tp or tz.\n"


def test_the_terminal_has_head_seas_at_the_top_and_names_as_text(path):
    said = CliRunner().invoke(app, ["guide", path, *SEA]).stdout
    rows = [line for line in said.splitlines() if line.startswith(("dead ahead", "dead astern"))]
    assert said.splitlines()[1] == said.splitlines()[-1] == guide(path, hs=10, tp=12)["summary"][0]
    assert rows[0].startswith("dead ahead")
    assert rows[0].count("pass") == rows[1].count("FAIL") == 4
    assert "[bold]:anchor: $x$ [2J海" in said
    assert "Warning from the build: Check zero_heading." in said
    assert "Example, not for navigation" in said


def test_the_picture_has_head_seas_at_the_top_and_port_seas_on_the_left(path, tmp_path):
    own = ["--waves-from", "0", "--course", "90", "--speed", "10"]
    CliRunner().invoke(app, ["guide", path, *SEA, *own, "--picture", str(tmp_path / "plot.png")])
    pixels = imread(tmp_path / "plot.png")[..., :3]

    def colour(right, down, reach=2):
        x, y = CENTRE[0] + right, CENTRE[1] + down
        return np.median(pixels[y - reach : y + reach, x - reach : x + reach], axis=(0, 1))

    assert colour(20, -260, 10).argmax() == 1  # green
    assert colour(20, 260, 10).argmax() == 0  # red
    assert colour(-228, 0).min() > 0.95  # own ship's white dot, at 10 of 20 knots
    assert colour(228, 0).min() < 0.5


def test_the_picture_says_which_speeds_she_can_make(tmp_path):
    atlas, picture = tmp_path / "atlas.nc", tmp_path / "plot.svg"
    save_atlas(make_atlas(speeds=[{"slowest": 5, "fastest": 15}]), atlas)
    CliRunner().invoke(app, ["guide", str(atlas), *SEA, "--picture", str(picture)])
    assert "she can make 5 to 15 kn" in picture.read_text("utf-8").replace("\u00a0", " ")
