"""A ship's limits against GM and her loadings side by side, from known rates to page and CSV."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from support.closed_form import LIMIT, Loading, make_atlas
from support.jobs import job_in

from capsize_atlas import guide
from capsize_atlas.atlas.tabulate import tabulate
from capsize_atlas.core.problems import Problem
from capsize_atlas.core.storage import load_json, save_dataset, save_json
from capsize_atlas.report.limit_tables import TABLES
from capsize_atlas.report.pages.overview_pages import ShipView
from capsize_atlas.report.pages.steep_beam import SteepBeam
from capsize_atlas.report.pages.summary import summarise
from capsize_atlas.risk.envelope import unmet
from capsize_atlas.stages import risk
from capsize_atlas.stages.ship_limits import save_bounds, write_limits
from capsize_atlas.study import Study

pytestmark = pytest.mark.slow

GRID = {"hs": [2, 4, 6, 8], "tp": [12, 13]}
DOUBT = Problem("runs.csv", 2, "the speeds may be in m/s.", doubt="speed-unit")


def safe(any_course, between=(0, 180), up_to=0, **options):
    """Safe up to one height on any course, and up to another `between` two headings."""

    def rate(hs, tp, speed, heading):
        sheltered = (heading >= between[0]) & (heading <= between[1]) & (hs <= up_to)
        return np.where((hs <= any_course) | sheltered, 1e-9, 1.0)

    return Loading(rate=rate, **{"speeds": (5, 10)} | options)


LAWS = {
    "tender": safe(2, (120, 180), 6),
    "stiff": safe(6, (120, 180), 8),
    "middling": safe(4, (120, 180), 6),
    "runs before it": safe(2, (0, 60), 6),
    "faster": safe(4, (120, 180), 6, speeds=(5, 10, 15)),
    "trawling": safe(8, critical_height=6),
}


def study_of(gms, required=(), **ship):
    loadings = {name: {"gm": gm, "steep_waves": {"critical_height": 6}} for name, gm in gms.items()}
    for name in gms.keys() & LAWS:
        loadings[name] |= {"archives": "runs.csv", "capsize_angle": 60}
        if not LAWS[name].critical_height:
            del loadings[name]["steep_waves"]
    ships = {"cutter": {"length": 100, "loadings": loadings} | ship}
    criteria = {"standard_criteria": ["12-hour"], "required": list(required)}
    return Study(zero_heading="following", grid=GRID, ships=ships, risk=criteria)


def assess(folder, study, name):
    law = LAWS[name]
    rates = tabulate(law.predict, {}, law.counts(), study.grid, 0.00776)
    job = job_in(folder, study, {"ship": "cutter", "loading": name}, rates=folder / "rates.nc")
    job.inputs["climates"] = [folder / "climates.json"]
    save_dataset(rates, job.input("rates"))
    save_json({}, job.input("climates"))
    axes = {"speed": list(law.speeds), "heading": list(law.headings)}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            risk, "model_of", lambda _: lambda *sea: law.predict(*sea).assign_coords(axes)
        )
        risk.assess_risk(job)
    save_bounds(rates, folder / "bounds")
    rows, summary = pd.read_parquet(job.output["verdicts"]), load_json(job.output["summary"])
    brief = summarise(rates, rows, summary, job.ship.handling, SteepBeam.of(study, job.loading))
    return brief, folder / "bounds"


@pytest.fixture(scope="module")
def draw(tmp_path_factory):
    study = study_of(dict.fromkeys(LAWS))
    assessed = {name: assess(tmp_path_factory.mktemp("loading"), study, name) for name in LAWS}

    def tables_and_page(gms, doubted=(), **ship):
        study = study_of(gms, **ship)
        job = job_in(tmp_path_factory.mktemp("ship"), study, {"ship": "cutter"})
        job.by_subject = lambda _: {("cutter", name): each[1] for name, each in assessed.items()}
        summaries = {name: assessed[name][0] for name in gms if name in LAWS}
        beams = {name: SteepBeam.of(study, job.ship.loadings[name]) for name in summaries}
        beams = {name: beam for name, beam in beams.items() if beam}
        doubts = {name: [DOUBT] * (name in doubted) for name in gms}
        write_limits(job, ShipView("cutter", job.ship, "0", summaries, beams, doubts, []))
        page = html.unescape((job.pages / "ships/cutter/index.md").read_text("utf-8"))
        words = " ".join(re.sub("<[^>]+>", " ", page).split())
        return {name: pd.read_csv(job.output[name]) for name in TABLES}, words

    return tables_and_page


def least(tables, reading):
    rows = tables["least_gm"]
    return rows[rows.reading == reading].least_gm.fillna(0).tolist()


def between(tables):
    rows = tables["hs_by_gm"].dropna(subset="next_gm")
    return rows.fillna({"highest_hs": 0}).groupby("reading").highest_hs.agg(list).to_dict()


def test_the_least_gm_rises_with_the_sea_and_the_top_of_the_grid_is_marked(draw):
    tables, words = draw({"stiff": 0.9, "tender": 0.5, "middling": 0.7})
    assert least(tables, "every-course") == [0.5, 0.7, 0.9, 0]
    assert least(tables, "guidance") == [0.5, 0.5, 0.5, 0.9]
    assert between(tables) == {"every-course": [2, 4], "guidance": [6, 6]}
    assert tables["hs_by_gm"].query("top_of_grid").loading.unique().tolist() == ["stiff"]
    assert "With guidance: 8 m (top of the atlas)" in words
    assert "Nothing is known above that, or below 0.5 m" in words


def test_a_least_gm_does_not_vouch_for_a_stiffer_loading_that_does_not_pass(draw):
    tables, words = draw({"stiff": 0.5, "tender": 0.7, "middling": 0.9})
    assert least(tables, "every-course") == [0.5, 0.9, 0, 0]
    assert tables["least_gm"].other_gm.fillna(0).tolist()[:4] == [0, 0.5, 0.5, 0]
    assert "0.9 also 0.5" in words
    assert "only 0.5" in words


@pytest.mark.parametrize(
    ("other", "limits"),
    [("runs before it", (2, 4)), ("faster", (0, 6)), ("trawling", (2, 6))],
)
def test_between_two_loadings_the_limits_are_those_of_guide(draw, other, limits):
    gms = {"middling": 0.6, other: 0.8}
    found = between(draw(gms)[0])
    assert (*found["every-course"], *found["guidance"]) == limits
    laws = {name: Loading(**vars(LAWS[name]) | {"gm": gm}) for name, gm in gms.items()}
    atlas = make_atlas(laws, GRID)
    for hs in {max(limits[0], 2), limits[0] + 2, limits[1], limits[1] + 2}:
        answer = guide(atlas, gm=0.7, hs=hs, tp=12)
        plain = [cell["verdict"] == "pass" and not cell["steep_beam"] for cell in answer["cells"]]
        assert (all(plain), answer["advice"]["has_room"]) == (hs <= limits[0], hs <= limits[1])


def test_loadings_that_share_a_gm_must_all_pass_and_nothing_is_claimed_beside_them(draw):
    tables, words = draw({"stiff": 0.9, "tender": 0.9, "middling": 0.7})
    assert least(tables, "every-course") == [0.9, 0, 0, 0]
    assert between(tables) == {"every-course": [0], "guidance": [0]}
    assert "Loadings share a GM" in words


def test_a_loading_with_no_gm_or_no_runs_takes_no_part(draw):
    tables, words = draw({"tender": None, "stiff": 0.9, "unsimulated": 1.2})
    assert least(tables, "every-course") == [0.9, 0.9, 0.9, 0]
    assert tables["least_gm"].highest_gm.max() == 0.9
    assert "Left out, having no GM: tender" in words
    assert tables["hs_by_gm"].query("loading == 'unsimulated'").highest_hs.isna().all()


@pytest.mark.parametrize("name", ["stiff", "unsimulated"])
def test_one_loading_is_compared_with_nothing(draw, name):
    tables, words = draw({name: None})
    assert tables["least_gm"].empty
    assert "against GM" not in words
    assert "Side by side" not in words


def test_a_doubt_stands_beside_all_that_its_loading_bears_on(draw):
    tables, words = draw({"tender": 0.5, "middling": 0.7, "stiff": 0.9}, doubted=["tender"])
    for table in (tables["hs_by_gm"], tables["side_by_side"]):
        assert (table.doubts == DOUBT.doubt).tolist() == (table.loading == "tender").tolist()
    assert set(tables["least_gm"].doubts) == {DOUBT.doubt}
    assert words.count("tender In doubt: speed-unit") == 3


def test_loadings_are_compared_where_they_differ_most_or_where_the_study_says(draw):
    gms, outcomes = {"middling": 0.7, "stiff": 0.9}, ["hs", "tp", "pass", "fail"]
    chosen = draw(gms)[0]["side_by_side"][outcomes]
    np.testing.assert_allclose(chosen, [[6, 12, 5 / 13, 8 / 13], [6, 12, 1, 0]])
    tables, words = draw(gms, compare_in={"hs": 8, "tp": 13})
    expected = [[8, 13, 0, 1], [8, 13, 5 / 13, 8 / 13]]
    np.testing.assert_allclose(tables["side_by_side"][outcomes], expected)
    assert "Hs 8 m, Tp 13 s, as the study sets" in words
    with pytest.raises(ValueError, match="not a sea of the grid"):
        study_of(gms, compare_in={"hs": 7, "tp": 13})


def test_a_steep_beam_is_no_pass_in_the_shares_the_rows_or_the_envelope(draw, tmp_path):
    shares = draw({"trawling": 0.7}, compare_in={"hs": 6, "tp": 12})[0]["side_by_side"]
    np.testing.assert_allclose(shares[["pass", "undetermined"]], [[6 / 13, 7 / 13]])
    envelope = {"criterion": "12-hour", "max_hs": 6}
    study = study_of({"trawling": 0.7}, [envelope, envelope | {"scope": "some-course"}])
    assess(tmp_path, study, "trawling")
    rows = pd.concat([pd.read_parquet(tmp_path / "out" / n) for n in ("verdicts", "required")])
    beam = SteepBeam.of(study, study.ships["cutter"].loadings["trawling"])
    held = (rows.scope == "every-course") & (beam.per_hour(rows.hs, rows.tp) > LIMIT)
    assert rows.verdict.tolist() == np.where(held, "undetermined", "pass").tolist()
    failing = unmet(study, rows.reset_index(drop=True))
    assert set(failing.scope) == {"every-course"}
    assert failing.note.str.contains("critical wave").all()
