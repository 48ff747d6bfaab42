"""The kinds of loading page that the small study does not have."""

import re
import shutil

import pytest
from support.jobs import job_in
from support.small_study import config

from capsize_atlas.core.layout import job_folder
from capsize_atlas.core.storage import load_dataset, load_json, save_dataset, save_json
from capsize_atlas.report.palette import ROLL_COLOURS
from capsize_atlas.report.polar.plot import CAPSIZE_SCALE
from capsize_atlas.stages.site import draw_loading
from capsize_atlas.study import Study

RATES, RISK = (job_folder(kind, "cutter", "light") for kind in ("rates", "risk"))


def draw(folder, settings):
    names = {"ship": "cutter", "loading": "light"}
    inputs = {"rates": folder / RATES / "rates.nc", "summary": folder / RISK / "summary.json"}
    inputs["verdicts"] = folder / RISK / "verdicts.parquet"
    draw_loading(job_in(folder, Study.model_validate(settings), names, **inputs))
    return folder / "pages/ships/cutter/loadings/light"


@pytest.fixture(scope="module")
def pages(built_small_study, tmp_path_factory):
    """With no climate, two rolls beyond 30° an hour, and the steepest sea marked as too steep."""
    folder = tmp_path_factory.mktemp("loading")
    for job in (RATES, RISK):
        shutil.copytree(built_small_study / job, folder / job)
    rates = load_dataset(folder / RATES / "rates.nc")
    rolls = rates.rate.fillna(0) * 0 + 2
    steep = (rates.hs == 10) & (rates.tp == 9)
    rates = rates.assign(
        roll_rate_lower=rolls, roll_rate_upper=rolls, roll_angle=30.0, too_steep=steep
    )
    save_dataset(rates.drop_encoding(), folder / RATES / "rates.nc")
    summary = load_json(folder / RISK / "summary.json")
    changed = {"most_likely_seaway": None, "annual": [], "lowest_tested_rate": 5e-3}
    save_json(summary | changed, folder / RISK / "summary.json")
    return draw(folder, config())


def test_roll_plots_have_their_own_page_and_no_verdict_colours(pages):
    assert "# Rolls beyond 30°" in (pages / "roll.md").read_text("utf-8")
    plot = min(pages.glob("figures/roll-*.svg")).read_text("utf-8")
    style = re.search(r'<g id="half">.*class="(\w+)"[^>]*></g>', plot)[1]
    assert f".{style}{{fill: {ROLL_COLOURS[-2]}" in plot  # from 1 to 10 an hour
    assert not any(colour in plot for colour in CAPSIZE_SCALE.colours)


def test_a_sea_that_is_too_steep_gets_no_plot_where_its_height_has_another(pages):
    plots = {plot.name for plot in pages.glob("figures/index-hs10-*.svg")}
    assert plots
    assert "index-hs10-tp9.svg" not in plots


def test_the_orders_say_how_often_she_rolls_heavily(pages):
    text = (pages / "index.md").read_text("utf-8")
    assert "Rolls beyond 30°" in text
    assert re.search("up to [23] an hour", text)  # 2, rounded up


def test_a_limit_below_the_lowest_tested_rate_is_marked(pages):
    assert "below the lowest tested" in (pages / "figures/index-featured.svg").read_text("utf-8")


def test_with_no_climate_no_sea_is_called_the_likeliest(pages):
    text = (pages / "index.md").read_text("utf-8")
    assert "No climate gives a most likely seaway" in text
    assert "likeliest" not in text


def test_a_loading_with_no_runs_gets_no_plot_and_is_not_called_safe(tmp_path):
    settings = config()
    settings["ships"]["cutter"]["loadings"]["light"] = {"steep_waves": {"critical_height": 4}}
    (page,) = draw(tmp_path, settings).iterdir()
    assert "does not mean that she is safe" in page.read_text("utf-8")
