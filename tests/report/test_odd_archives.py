"""Archives with holes in them build, and what they lack never shows as safe."""

import html
import re

import pandas as pd
import pytest
from support.builds import build
from support.small_study import buoy_text, loading, run_table, write_config

from capsize_atlas import guide


def archives():
    whole = run_table(1, runs=4)
    return {
        "single": run_table(2, 0.5, runs=1, seas=[(6, 9)], speeds=[0], headings=[180]),
        "ragged": whole[(whole.speed != 15) | (whole.heading != 45)],
        "doomed": run_table(3, 30, runs=4).drop(columns="significant_roll"),
    }


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    loadings = {"steep": {"capsize_angle": 60, "steep_waves": {"critical_height": 4}}}
    for name, table in archives().items():
        table.to_csv(folder / f"{name}.csv", index=False)
        loadings[name] = loading(f"{name}.csv", None)
    (folder / "bank.txt").write_text(buoy_text())
    ship = {"length": 40, "loadings": loadings, "handling": {"speeds": [{"fastest": 10}]}}
    settings = {"zero_heading": "following", "ships": {"boat": ship}}
    settings |= {"grid": {"hs": [2], "tp": [10]}, "buoys": {"bank": {"files": "bank.txt"}}}
    (folder / "mild.csv").write_text("hs\\tp,9,12\n1,40,20\n2,30,10\n")
    settings |= {"risk": {"climates": {"mild": {"file": "mild.csv"}}}}
    write_config(folder, settings)
    build(folder)
    return folder / "results"


def page(results, name):
    return (results / f"site/{name}.html").read_text("utf-8")


def words(results, name):
    return " ".join(html.unescape(re.sub("<[^>]+>", "", page(results, name))).split())


def test_nothing_passes_on_every_sailing_condition_where_a_sailing_condition_has_no_upper_bound(
    results,
):
    rows = pd.read_csv(results / "criteria.csv")
    assert set(rows["loading"]) == set(archives())
    assert not (rows[["value", "upper"]] == 0).any(axis=None)
    whole = rows[rows["scope"].eq("every-course") | rows["operating"].eq("no-action")]
    assert set(whole["verdict"]) == {"undetermined", "fail"}


def test_a_sailing_condition_that_was_never_run_has_no_figure_and_the_pages_say_so(results):
    cells = guide(results / "atlas/boat.nc", hs=2, tp=10, loading="ragged")["cells"]
    (hole,) = (cell for cell in cells if (cell["speed"], cell["heading"]) == (15, 45))
    assert (hole["probability"], hole["upper"], hole["verdict"]) == (None, None, "undetermined")
    folder = "ships/boat/loadings/ragged"
    for name in ("index", f"{folder}/index", f"{folder}/exposure", f"{folder}/annual"):
        assert "no figure for 1 of the 10 speeds and headings" in words(results, name)


def test_a_ship_that_always_capsizes_is_promised_nothing(results):
    folder = "ships/boat/loadings/doomed"
    assert "No course is shown to pass in any sea" in words(results, f"{folder}/index")
    assert 'class="pass' not in page(results, f"{folder}/exposure")


def test_a_speed_that_she_cannot_make_is_not_among_the_hours_to_the_limit(results):
    text = page(results, "ships/boat/loadings/ragged/exposure")
    head = text[text.index('<div class="seas">') :].split("</thead>")[0]
    assert re.findall(r"(\d+)\skn", head) == ["5"]


def test_the_list_of_buoys_gives_each_records_highest_sea(results):
    highest = max(float(line.split()[8]) for line in buoy_text().splitlines()[2:])
    assert f"bank {highest:.1f} m" in words(results, "storms/index")
