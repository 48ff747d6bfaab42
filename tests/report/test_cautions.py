"""Doubts and steep beam seas, beside the verdicts that they bear on."""

import html
import re
import shutil

import pytest
from pypdf import PdfReader
from support.jobs import redo, unpacked
from support.small_study import BUOY, config

from capsize_atlas import guide, open_atlas
from capsize_atlas.atlas.about import About
from capsize_atlas.audit.manifest import manifest_of, parse_manifest
from capsize_atlas.audit.records import find_record, records_behind
from capsize_atlas.core.layout import RECORD, job_folder
from capsize_atlas.core.names import slug
from capsize_atlas.core.problems import Problem
from capsize_atlas.report.pages.notices import post_warnings
from capsize_atlas.report.pages.page import WARNINGS_PLACE
from capsize_atlas.study import Study
from capsize_atlas.study.risk import Risk

OPEN = Problem("archives/light-1.csv", 2, "the <b>speeds</b> may be in m/s.", doubt="speed-unit")
ACCEPTED = Problem("archives/deep-1.csv", 3, "N is odd.", doubt="runs", accepted="It <i>is</i> so.")
OF_BUOY = Problem("buoys/bank.txt", 1, "its heights may be in feet.", doubt="height-unit")
LIGHT, DEEP = (f"ships/cutter/loadings/{name}" for name in ("light", "deep"))


@pytest.fixture(scope="module")
def work(built_small_study, tmp_path_factory):
    """The small study, drawn again with three doubts, and a critical wave for the deep loading."""
    folder = shutil.copytree(built_small_study, tmp_path_factory.mktemp("doubts") / "study")
    raised = {
        ("runs", "cutter", "light"): OPEN,
        ("runs", "cutter", "deep"): ACCEPTED,
        ("record", BUOY): OF_BUOY,
    }
    for job, problem in raised.items():
        path = folder / job_folder(*job)
        record = find_record(path).model_copy(update={"warnings": [problem]})
        (path / RECORD).write_text(record.model_dump_json(), encoding="utf-8")

    settings = config()
    for job in ("atlas/cutter", "audit-page"):
        redo(folder, Study.model_validate(settings), job)
    settings["ships"]["cutter"]["loadings"]["deep"]["steep_waves"] = {"critical_height": 6}
    for job in ("loading-pages/cutter/deep", "risk-pages/cutter/deep", "ship-page/cutter"):
        redo(folder, Study.model_validate(settings), job)
    for job in ("booklet/cutter", "site"):
        redo(folder, Study.model_validate(settings), job)
    unpacked(folder / "results/work/site/site.zip")
    return folder / "results/work"


def page(work, name):
    return (work / f"site/site/{name}.html").read_text("utf-8")


def unfolded(work, name):
    """The words that show without a click."""
    shown = re.sub("<details.*?</details>", "", page(work, name), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub("<[^>]+>", "", shown)).split())


def test_an_open_doubt_stands_unfolded_beside_its_own_loadings_verdicts(work):
    for name in ("index", "ships/cutter/index", *(f"{LIGHT}/{p}" for p in ("index", "annual"))):
        assert OPEN.cause in unfolded(work, name), name
    assert re.search(r"light ?In doubt: speed-unit", unfolded(work, "index"))
    assert "speed-unit" not in page(work, f"{DEEP}/index")
    assert ACCEPTED.cause not in unfolded(work, f"{DEEP}/index")


def test_a_buoys_doubt_stands_wherever_annual_or_exposure_verdicts_do(work):
    pages = ["index", "ships/cutter/index", f"storms/{slug(BUOY)}/index"]
    for name in pages + [f"{DEEP}/{each}" for each in ("index", "annual", "exposure")]:
        assert OF_BUOY.cause in unfolded(work, name), name
    assert OF_BUOY.cause not in page(work, "ships/cutter/guidance")


def test_a_missions_doubt_bears_on_exposure_and_a_climates_on_the_year(tmp_path):
    risk = Risk(climates={"a": {"file": "seas.csv"}}, missions={"b": {"file": "legs.csv"}})
    files = "seas.csv", "legs.csv"
    notices = [Problem(file, 1, "odd.", doubt="x") for file in files]
    (tmp_path / DEEP).mkdir(parents=True)
    pages = [tmp_path / DEEP / name for name in ("annual.md", "exposure.md")]
    for path in pages:
        path.write_text(f"# Title\n\n{WARNINGS_PLACE}\n\nBody\n")
    post_warnings(tmp_path, notices, risk)
    shown = [path.read_text("utf-8").partition("<details")[0] for path in pages]
    assert [[file in text for file in files] for text in shown] == [[True, False], [False, True]]


def test_doubts_and_reasons_are_in_the_atlas_the_manifest_and_the_site(work):
    atlas = open_atlas(work / "atlas/cutter/cutter.nc")
    assert [doubt.accepted for doubt in About.of(atlas).doubts["deep"]] == [ACCEPTED.accepted]
    (doubt,) = guide(atlas, loading="light", hs=6, tp=11)["doubts"]
    assert (doubt["name"], doubt["file"], doubt["message"]) == (OPEN.doubt, OPEN.file, str(OPEN))

    records = records_behind(work.parents[1], ["results/work/site/site.zip"])
    written = manifest_of(Study.model_validate(config()), records, {}).to_bytes()
    remarks = parse_manifest(written, "manifest.json").warnings
    assert {(each.doubt, each.accepted) for each in remarks if each.doubt} == {
        (each.doubt, each.accepted or None) for each in (OPEN, ACCEPTED, OF_BUOY)
    }
    for name in ("envelope", "warnings"):
        assert ACCEPTED.accepted in unfolded(work, name)


def test_the_booklet_has_a_doubt_on_each_page_of_its_loading_and_warns_of_the_beam(work):
    pdf = PdfReader(work / "booklet/cutter/booklet.pdf")
    front, *pages = (" ".join(each.extract_text().split()) for each in pdf.pages)
    assert "light: In doubt (speed-unit)" in front
    assert "deep: Keep steep seas off the beam" in front
    light = [text for text in pages if "· light" in text]
    assert len(light) > 1
    assert all("In doubt (speed-unit)" in text for text in light)
    deep = [text for text in pages if "· deep" in text]
    assert any("Steep waves" in text for text in deep)
    assert not any("In doubt" in text for text in deep)


def test_no_page_of_a_loading_shows_a_steep_beam_as_a_plain_pass(work):
    for name in (f"{DEEP}/{p}" for p in ("index", "annual", "exposure")):
        assert "Keep steep seas off the beam" in unfolded(work, name), name
    for name in ("index", "ships/cutter/index"):
        assert "no pass within 45° of the beam" in unfolded(work, name)
    assert "off the beam" not in unfolded(work, f"{LIGHT}/index")
    (beam,) = re.findall(r"<tr><td>on the beam.*?</tr>", page(work, f"{DEEP}/exposure"), re.S)
    assert not re.search(r'class="[^"]*pass', beam)
    squares = re.findall(
        r'<td class="([^"]*)"[^>]*>(?:<a[^>]*>)?[^<]*‡', page(work, f"{DEEP}/index")
    )
    assert squares
    assert not any("pass" in look for look in squares)
