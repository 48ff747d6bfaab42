"""Gaps between the simulated courses, steep beam seas and doubts, in `guide` and on its page."""

# ruff: noqa: F811  (pytest passes the imported fixture by its name)

import pytest
from support.browser import address_of, chromium, visiting  # noqa: F401
from support.closed_form import LIMIT, Loading, make_atlas, wary_atlas
from support.guidance_page import PAGE, fragment, site_of
from typer.testing import CliRunner

from capsize_atlas.atlas.file import save_atlas
from capsize_atlas.cli import app
from capsize_atlas.guidance.answer import guide

pytestmark = pytest.mark.slow

GRID = {"hs": [1, 4, 6], "tp": [7, 8, 12]}
CALM, STEEP = {"hs": 1, "tp": 12}, {"hs": 5, "tp": 5.5 * 1.408}


def safe(gm=0.6, **more):
    return Loading(gm, lambda *_: 1e-9, **more)


def on(atlas, heading, speed, **asked):
    return guide(atlas, **CALM | asked, waves_from=180, course=heading, speed=speed)


@pytest.fixture(scope="module")
def sparse():
    loadings = {
        "gappy": safe(0.6, speeds=(0, 5, 20), headings=(0, 30, 90, 120, 150)),
        "dense": safe(0.8),
    }
    return make_atlas(loadings, GRID)


@pytest.fixture(scope="module")
def trawler():
    return make_atlas({"deep": safe(critical_height=4), "full": safe(0.8)}, GRID)


@pytest.mark.parametrize("loading", [{"loading": "gappy"}, {"gm": 0.79}])
@pytest.mark.parametrize(("heading", "speed"), [(60, 5), (300, 5), (31, 0), (15, 10), (180, 5)])
def test_nothing_passes_in_a_gap_though_another_loading_was_run_there(
    sparse, loading, heading, speed
):
    answer = on(sparse, heading, speed, **loading)
    assert (answer["present"]["verdict"], answer["present"]["upper"]) == ("undetermined", None)
    assert "Do not take it as safe" in " ".join(answer["summary"])
    advice = answer["advice"]
    assert advice["heading"] <= 30 or 90 <= advice["heading"] <= 150
    assert advice["speed"] <= 5 or advice["speed"] == 20
    assert on(sparse, heading, speed, loading="dense")["present"]["verdict"] == "pass"


def test_the_edges_of_a_gap_pass_and_so_does_a_step_of_30_degrees(sparse):
    for heading, speed in [(30, 5), (90, 20), (105, 2)]:
        assert on(sparse, heading, speed, loading="gappy")["present"]["verdict"] == "pass"


def test_a_sea_with_gaps_is_no_all_clear_and_their_edges_have_no_room():
    answer = guide(make_atlas({"deep": safe(headings=(0, 90, 180))}, GRID), **CALM)
    assert {cell["verdict"] for cell in answer["cells"]} == {"pass"}
    assert answer["badge"] == {"colour": "amber", "words": "No course has room to err"}
    assert (answer["advice"]["heading"], answer["advice"]["upper_around"]) == (180, None)


def test_nothing_passes_where_a_swell_meets_her_in_a_gap(sparse):
    def passes(heading):
        answer = on(sparse, 15, 5, loading="gappy", swells=[(1, 12, 195 + heading)])
        return answer["present"]["verdict"] == "pass"

    assert list(filter(passes, (30, 31, 60, 89, 90))) == [30, 90]


def test_a_steep_swell_on_the_beam_counts_though_the_wind_sea_is_ahead(trawler):
    asked = {"hs": 1, "tp": 12, "swells": [(STEEP["hs"], STEEP["tp"], 90)], "loading": "deep"}
    answer = on(trawler, 180, 5, **asked)
    assert answer["present"]["cautions"][0] == "steep-beam"
    assert abs(answer["advice"]["turn"]) == 60


def test_critical_waves_are_as_frequent_as_in_dahles_table_2(trawler):
    waves = guide(trawler, loading="deep", hs=4, tz=6.5)["steep_waves"]
    assert waves == {"critical_height": 4, "per_hour": pytest.approx(0.0019 * 3600 / 6.5, 0.06)}


def test_a_steep_beam_keeps_its_verdict_and_is_no_plain_pass(trawler):
    answer = on(trawler, 90, 5, loading="deep", **STEEP)
    assert (answer["present"]["verdict"], answer["present"]["steep_beam"]) == ("pass", True)
    assert answer["badge"] == {"colour": "amber", "words": "Now: steep waves on the beam"}
    assert "steep-beam" in answer["flags"]
    steep = {cell["heading"] for cell in answer["cells"] if cell["steep_beam"]}
    assert steep == set(range(45, 136, 15))
    assert abs(answer["advice"]["turn"]) == 60
    assert on(trawler, 90, 5, gm=0.7, **STEEP)["present"]["steep_beam"]


def test_a_sea_too_low_for_her_critical_wave_and_a_loading_with_none_pass_plainly(trawler):
    calm, other = on(trawler, 90, 5, loading="deep"), on(trawler, 90, 5, loading="full", **STEEP)
    assert calm["steep_waves"]["per_hour"] < LIMIT
    assert other["steep_waves"] is None
    for answer in (calm, other):
        assert not any(cell["steep_beam"] for cell in answer["cells"])
        assert answer["badge"] == {"colour": "green", "words": "Now: pass"}


def test_advice_does_not_take_a_steep_beam_for_a_refuge():
    def rate(hs, tp, speed, heading):
        return 1e-9 + 0.01 * (abs(heading - 90) > 20) * (1 + (heading < 165))

    atlas = make_atlas({"deep": Loading(rate=rate, critical_height=4)}, GRID)
    answer = on(atlas, 0, 5, **STEEP)
    assert (answer["advice"]["heading"], answer["advice"]["crosses_steep_beam"]) == (175, True)
    assert answer["summary"][1].startswith(
        "No course passes with room to err, clear of steep beam seas"
    )
    assert guide(atlas, **STEEP)["advice"]["heading"] == 180


def test_only_the_open_doubts_of_the_loadings_used_are_given():
    atlas = wary_atlas()

    def doubted(**asked):
        return [(d["loading"], d["name"]) for d in guide(atlas, hs=4, tp=12, **asked)["doubts"]]

    assert doubted(loading="deep") == doubted(gm=0.7) == [("deep", "speed-unit")]
    assert doubted(loading="light") == doubted(loading="full") == []


def test_the_terminal_puts_a_doubt_before_the_table_and_no_pass_on_a_steep_beam(tmp_path):
    save_atlas(wary_atlas(), tmp_path / "a.nc")
    command = ["guide", str(tmp_path / "a.nc"), "--gm=0.7", "--hs=6", "--tp=9"]
    said = CliRunner().invoke(app, command).stdout
    assert said.index("Doubt (speed-unit) about deep") < said.index("The chance of capsize")
    assert said.count("runs</b>.csv, line 2") == 1
    beam = "".join(line for line in said.splitlines() if line.startswith("on the beam"))
    assert "BEAM" in beam
    assert "pass" not in beam


_FILL_AT = """([speed, bearing]) => {
    const plot = document.getElementById("guidance-plot");
    const [x, y] = new Guidance.Dial(20, null).point(speed, bearing);
    const over = [...plot.querySelectorAll("#guidance-field > path")]
        .filter(path => !path.matches(".limit, .margin, .ruling"))
        .filter(path => path.isPointInFill(new DOMPoint(x, y)));
    return over.map(path => path.getAttribute("class") ?? "colour").at(-1) ?? "nothing";
}"""


def test_the_page_paints_no_gap_hatches_a_steep_beam_and_shows_a_doubt(chromium, tmp_path):
    with (
        address_of(site_of(wary_atlas(), tmp_path), "file") as address,
        visiting(chromium, address) as visit,
    ):

        def look(loading, course):
            asked = {"hs": 6, "tp": 9, "waves_from": 0, "speed": 3, "course": course}
            page = visit.open(PAGE + fragment(loading=loading, **asked))
            page.reload()
            return page, page.locator("#guidance-headline .verdict")

        page, badge = look("deep", 0)
        places = [(3, 10), (12, 10), (3, 115), (3, -115)]
        assert [page.evaluate(_FILL_AT, at) for at in places] == ["colour", *["nothing"] * 3]
        assert badge.text_content() == "!\xa0Now: pass, in doubt"
        assert "<b>runs</b>.csv" in page.locator("#guidance-doubts").inner_text()

        page, badge = look("light", 80)
        seen = [page.evaluate(_FILL_AT, (1, bearing)) for bearing in (43, 47, -133, 137)]
        assert seen == ["colour", *["undetermined steep-beam"] * 2, "colour"]
        assert badge.get_attribute("class") == "verdict undetermined"
        assert not page.locator("#guidance-doubts").is_visible()
        assert look("light", 0)[1].get_attribute("class") == "verdict pass"
    assert visit.faults == []
