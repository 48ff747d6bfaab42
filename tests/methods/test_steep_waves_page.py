import html

import numpy as np
import pytest
from support.jobs import job_in
from support.small_study import write_config

from capsize_atlas.core.problems import InputError
from capsize_atlas.core.resources import EXAMPLE_CONFIG
from capsize_atlas.core.storage import load_dataset, save_json
from capsize_atlas.readers.config import load_study
from capsize_atlas.stages.steep_waves import analyse_steep_waves, draw_steep_waves

pytestmark = pytest.mark.slow

ONE_SEA = {"hs": [6], "tp": [10.6], "tz": [7.5], "share": [0.5]}


def analysed(folder, length=24, unknown_share=0.0, **settings):
    """The page, the atlas's variables and the warnings of a loading that has no archive."""
    loadings = {"ballast": {"steep_waves": {"critical_height": 4} | settings}}
    ships = {"seiner": {"length": length, "loadings": loadings}}
    write_config(folder, {"zero_heading": "following", "ships": ships})
    bank = {"title": "<i>Bank</i>", "credit": "", "caveats": [], "seas": ONE_SEA}
    save_json({"bank": bank | {"unknown_share": unknown_share}}, folder / "climates.json")
    names = {"ship": "seiner", "loading": "ballast"}
    job = job_in(folder, load_study(folder), names, climates=folder / "climates.json")
    analyse_steep_waves(job)
    draw_steep_waves(job)
    page = (folder / "pages/ships/seiner/loadings/ballast/steep-waves.md").read_text("utf-8")
    assert "<i>" not in page
    return html.unescape(page), load_dataset(job.output["steep_waves"]), job.warnings


def test_the_papers_fishing_vessel_gets_its_index_and_no_verdict(tmp_path):
    page, found, warnings = analysed(tmp_path, gz={30: 0.3, 70: 0}, displacement=200)
    assert found.steep_wave_exposure == pytest.approx(1.53e-4, rel=0.03)
    assert found.steep_wave_index == found.steep_wave_exposure / 2
    assert found.steep_wave_probability.sel(steep_hs=5, steep_tz=7.5) == pytest.approx(3.8e-3, 0.05)
    assert (found.gz_range, found.gz_energy) == (70, pytest.approx(2100))
    assert all(text in page for text in ("Shoals and currents", "10.0° short", "reaches it"))
    assert "pass" not in page.lower()
    assert not warnings


def test_the_examples_fishing_vessel_has_its_page(tmp_path):
    study = load_study(EXAMPLE_CONFIG.parent)
    ((ship, loading),) = [(s, name) for s, name, each in study.loadings() if each.steep_waves]
    save_json({}, climates := tmp_path / "climates.json")
    job = job_in(tmp_path, study, {"ship": ship, "loading": loading}, climates=climates)
    analyse_steep_waves(job)
    draw_steep_waves(job)
    page = next(tmp_path.rglob("steep-waves.md")).read_text("utf-8")
    assert all(text in page for text in ("Example, not for navigation", "t·m·deg", "index is"))
    assert not job.warnings


def test_a_climate_of_the_study_can_be_chosen(tmp_path):
    _, found, _ = analysed(tmp_path, climate="bank")
    assert found.steep_wave_exposure == pytest.approx(0.5 * 0.75 * 0.72 * 0.012 * 0.5, rel=0.06)
    assert np.isnan(found.gz_energy)


def test_a_ship_of_45_m_is_warned_of(tmp_path):
    page, _, (warning,) = analysed(tmp_path, length=45)
    assert "too long for this method" in page
    assert "under 45 m" in warning.cause


def test_a_climate_with_a_missing_season_gives_the_atlas_no_index(tmp_path):
    page, found, warnings = analysed(tmp_path, unknown_share=0.25, climate="bank")
    assert np.isnan(found.steep_wave_index)
    assert "index is **at least" in page
    assert len(warnings) == 1


def test_a_climate_with_no_bad_weather_is_not_zero_risk(tmp_path):
    page, found, _ = analysed(tmp_path, lowest_hs=15)
    assert np.isnan(found.steep_wave_index)
    assert "There is no figure" in page


def test_an_unknown_climate_is_refused_at_its_line(tmp_path):
    with pytest.raises(InputError, match=r"line 9: there is no climate named 'haltan'"):
        analysed(tmp_path, climate="haltan")
