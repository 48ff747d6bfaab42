"""The page of the required envelope, held against `build --strict`."""

import html
import re
from types import SimpleNamespace

import pandas as pd
import pytest
from support import small_study

from capsize_atlas.audit.stated import envelope_outcomes
from capsize_atlas.cli.build import _is_beyond_doubt, _meets_envelope
from capsize_atlas.core.problems import Problem
from capsize_atlas.report.pages.envelope_page import write_envelope_page
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.risk.envelope import REQUIREMENT
from capsize_atlas.study import Study

EASY = {"criterion": "12-hour", "scope": "some-course", "max_hs": 4}
OPEN = Problem("a.csv", 2, "<b>Odd</b>.", doubt="speed-unit", ship="cutter", loading="light")
OF_BUOY = Problem("b.txt", 1, "In feet?", doubt="height-unit", buoy="bank")
ACCEPTED = Problem(
    "c.csv", 3, "N is odd.", doubt="runs", accepted="It <i>is</i> so.", ship="cutter"
)


def judged(built, folder, required, notices, off_grid=None):
    """The page's words, each of the cutter's rows, and whether --strict succeeds."""
    settings = small_study.config() | {"risk": {"required": required}}
    settings["ships"]["cutter"]["loadings"]["bare"] = {"steep_waves": {"critical_height": 6}}
    study, name = Study.model_validate(settings), "results/work/criteria/enforced.parquet"
    rows = pd.read_parquet(built / name)
    if off_grid:
        worst = rows[rows["scope"] == "some-course"].head(1).assign(**off_grid, **{REQUIREMENT: 0})
        rows = pd.concat([rows, worst], ignore_index=True)
    (folder / name).parent.mkdir(parents=True)
    rows.to_parquet(folder / name)
    ships = [
        SimpleNamespace(name=name, settings=ship, beams={}, summaries=set(ship.loadings) - {"bare"})
        for name, ship in study.ships.items()
    ]
    write_envelope_page(
        PageFolder(study, {}, folder), ships, envelope_outcomes(study, rows), notices
    )
    page = (folder / "envelope.md").read_text("utf-8")
    assert not re.search("<(b|i|script)>", page)

    def words(text):
        return " ".join(html.unescape(re.sub("<[^>]+>", " ", text)).split())

    loadings = {
        words(row).split()[2]: words(row) for row in re.findall("<tr><td>.*?</tr>", page, re.S)
    }
    strict = _meets_envelope(SimpleNamespace(folder=folder, study=study)) and _is_beyond_doubt(
        notices
    )
    return words(page), loadings, strict


@pytest.mark.slow
@pytest.mark.parametrize(
    ("required", "notices", "deep", "light"),
    [
        ([EASY], [], "✓ Met", "✓ Met"),
        ([EASY], [ACCEPTED], "✓ Met", "✓ Met"),
        ([EASY], [OPEN], "✓ Met", "In doubt Open doubts: speed-unit"),
        ([EASY | {"loadings": "deep"}], [OPEN], "✓ Met", "Not required"),
        ([EASY], [OF_BUOY], "In doubt", "In doubt"),
        ([EASY, EASY | {"max_hs": 11}], [], "2. The grid does not reach Hs 11 m.", "Not met"),
        ([{"criterion": "12-hour", "max_hs": 10}], [], "inside a gap", "she fails"),
        ([{"criterion": "annual", "loadings": "light"}], [], "Not required", "In iacs-rec34-rev1"),
        ([EASY | {"loadings": ["deep", "bare"]}], [], "✓ Met", "Not required"),
    ],
)
def test_page_says_met_exactly_when_strict_succeeds(
    built_small_study, tmp_path, required, notices, deep, light
):
    page, loadings, strict = judged(built_small_study, tmp_path, required, notices)
    assert ("✓ Met All that is required passes" in page) == strict
    assert strict == (required == [EASY] and notices in ([], [ACCEPTED]))
    assert f"build --strict {'succeeds' if strict else 'fails'}" in page
    assert deep in loadings["deep"]
    assert light in loadings["light"]
    assert all(each.cause in page and each.accepted in page for each in notices)


@pytest.mark.slow
def test_a_sea_between_those_of_the_grid_stops_it(built_small_study, tmp_path):
    worst = {"hs": 3.5, "tp": 9.5, "verdict": "undetermined", "upper": 0.02}
    page, loadings, strict = judged(built_small_study, tmp_path, [EASY], [], worst)
    assert not strict
    assert (
        "At Hs 3.5 m, Tp 9.5 s, she is undetermined: the upper bound is 0.020" in loadings["deep"]
    )
    assert "not shown to pass for 1 of 3 loadings" in page


@pytest.mark.slow
@pytest.mark.parametrize("notices", [[], [OPEN]])
def test_no_requirement_does_not_read_as_met(built_small_study, tmp_path, notices):
    page, _, strict = judged(built_small_study, tmp_path, [], notices)
    assert "None required" in page
    assert not re.search(r"\b[Mm]et\b|✓|succeeds", page)
    assert ("--strict fails" in page) != strict
