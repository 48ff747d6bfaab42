import re

import pytest
from support.command import run

from capsize_atlas.core import resources
from capsize_atlas.readers.config import load_study
from capsize_atlas.simulator.hull import Hull


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_init_writes_the_example_into_a_new_folder(tmp_path):
    folder = tmp_path / "new" / "my [b]study"
    result = run("init", folder)
    assert result.returncode == 0, result.stderr
    assert f"capsize-atlas build '{folder}'" in result.stdout
    assert load_study(folder) == load_study(resources.ROOT)
    assert (folder / "config/passage.csv").is_file()


@pytest.mark.parametrize("name", ["config/config.yaml", "config/passage.csv", "config", "workflow"])
def test_init_overwrites_nothing_and_writes_no_half_study(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    result = run("init", tmp_path)
    assert result.returncode == 2
    assert "Choose another folder" in result.stderr
    assert contents(tmp_path) == {tmp_path / name: b"mine"}


def test_the_example_is_notional_and_needs_no_network():
    study = load_study(resources.ROOT)
    assert {name: len(ship.loadings) for name, ship in study.ships.items()} == {
        "cutter": 3,
        "frigate": 2,
        "trawler": 1,
    }
    assert all(ship.notional for ship in study.ships.values())
    assert all(buoy.synthetic for buoy in study.buoys.values())


def test_each_example_loading_has_the_gm_of_its_gz_curve():
    study = load_study(resources.ROOT)
    for ship, name, loading in study.loadings():
        assert Hull.of(study.ships[ship], name).gm == pytest.approx(loading.gm, rel=0.03)


def test_two_commented_lines_name_the_real_hurricanes(tmp_path):
    """The study is only loaded: building it would download from NDBC."""
    text = (resources.EXAMPLE_CONFIG / "config.yaml").read_text(encoding="utf-8")
    switched, count = re.subn(r"(?m)^  # (?=gulf:| +storms:)", "  ", text)
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(switched, encoding="utf-8")
    gulf = load_study(tmp_path).buoys["gulf"]
    assert count == 2
    assert (gulf.station, gulf.years) == ("42040", [2004, 2005])
    assert list(gulf.storms) == ["Ivan", "Katrina"]
