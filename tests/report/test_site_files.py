"""The built site of the small study, read as files."""

import csv
import json
import re
import shutil
from dataclasses import replace
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

import pandas as pd
import pytest
import xarray as xr
from pypdf import PdfReader
from support.jobs import redo
from support.small_study import LOADING, SHIP

from capsize_atlas.audit.records import find_record
from capsize_atlas.core.names import slug
from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.config import load_study
from capsize_atlas.report.pages.notices import post_warnings
from capsize_atlas.report.pages.page import WARNINGS_PLACE

MARK = "Example, not for navigation"
AWKWARD = f"ships/{slug(SHIP)}/loadings/{slug(LOADING)}"


@pytest.fixture(scope="module")
def site(built_small_study):
    return built_small_study / "results/site"


class Document(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.targets, self.ids, self.images = [], set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.targets += [attributes[name] for name in ("href", "src") if name in attributes]
        self.ids.add(attributes.get("id"))
        if tag == "img":
            self.images.append(attributes)


@pytest.fixture(scope="module")
def documents(site):
    return {path.resolve(): Document(path) for path in site.rglob("*.html")}


def words(svg):
    return ["".join(text.itertext()) for text in ElementTree.parse(svg).findall(".//{*}text")]


def test_every_link_stays_in_the_site_and_finds_its_target(site, documents):
    broken = []
    for path, document in documents.items():
        for link in document.targets:
            parts = urlsplit(link)
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            found = not parts.scheme and target.is_relative_to(site.resolve()) and target.is_file()
            if found and parts.fragment and "=" not in parts.fragment:  # not guidance's settings
                found = unquote(parts.fragment) in documents[target].ids
            if not found:
                broken.append((path.name, link))
    assert len(documents) > 20
    assert not broken


def test_every_page_can_be_reached_from_the_home_page(site, documents):
    reached, waiting = set(), [(site / "index.html").resolve()]
    while waiting:
        if (path := waiting.pop()) in documents.keys() - reached:
            reached.add(path)
            waiting += [
                (path.parent / urlsplit(link).path).resolve() for link in documents[path].targets
            ]
    assert reached == set(documents)


def test_every_picture_has_a_description(documents):
    assert all(image.get("alt") for page in documents.values() for image in page.images)


def test_file_names_are_safe_on_any_disk(site):
    assert all(re.fullmatch(r"[\w.-]+", path.name, re.ASCII) for path in site.rglob("*"))


def test_every_page_and_plot_of_a_notional_ship_is_marked_and_no_other_ships(site):
    for ship, notional in ((SHIP, True), ("cutter", False)):
        folder = site / "ships" / slug(ship)
        pages, plots = list(folder.rglob("*.html")), list(folder.rglob("*.svg"))
        assert {'class="example"' in page.read_text("utf-8") for page in pages} == {notional}
        assert {MARK in words(plot) for plot in plots} == {notional}


def test_the_first_plot_is_of_the_most_likely_seaway(built_small_study, site, documents):
    summary = built_small_study / "results/work/risk/cutter/light/summary.json"
    likely = json.loads(summary.read_text("utf-8"))["most_likely_seaway"]
    page = (site / "ships/cutter/loadings/light/index.html").resolve()
    first = next(image for image in documents[page].images if "figures/" in image["src"])
    hs, tp = map(float, re.findall(r"[\d.]+", words(page.parent / first["src"])[0]))
    assert (hs, tp) == pytest.approx((likely["hs"], likely["tp"]), abs=0.051)


def test_no_cell_of_any_csv_starts_a_formula(site):
    tables = list(site.rglob("*.csv"))
    cells = set()
    for path in tables:
        with path.open(encoding="utf-8-sig", newline="") as file:
            cells.update(cell for row in csv.reader(file) for cell in row)
    assert f"'{LOADING}" in cells
    assert not [cell for cell in cells if re.match(r"\s*([=+@]|-(?![\d.e+-]+$))", cell)]


def test_the_downloads_are_the_atlas_itself(built_small_study, site):
    atlas = built_small_study / "results/atlas/cutter.nc"
    assert (site / "atlas/cutter.nc").read_bytes() == atlas.read_bytes()
    table = pd.read_csv(site / "ships/cutter/loadings/light/rates.csv")
    exact = xr.load_dataset(atlas, decode_timedelta=False).rate_upper.isel(loading=1)
    shown = table.set_index(["hs", "tp", "speed", "heading"]).rate_upper.to_xarray()
    ratio = (shown / exact).values
    assert ratio.size == exact.size
    assert ((ratio >= 1 - 1e-9) & (ratio <= 1.01)).all()


def test_every_page_of_a_booklet_has_the_atlas_identity_and_the_mark(built_small_study, site):
    atlas = xr.load_dataset(site / f"atlas/{slug(SHIP)}.nc", decode_timedelta=False)
    pages = [page.extract_text() for page in PdfReader(site / f"booklets/{slug(SHIP)}.pdf").pages]
    assert 2 < len(pages) <= 6
    assert all(atlas.identity in page and MARK in page for page in pages)
    front = "".join(pages[0].split())
    assert all(
        "".join(text.split()) in front
        for text in (SHIP, LOADING, "long-crested seas with one peak")
    )


@pytest.mark.parametrize("job", ["loading-pages/cutter/light", "booklet/cutter", "site"])
def test_another_folder_on_another_day_gives_the_same_bytes(
    built_small_study, tmp_path, monkeypatch, job
):
    shutil.copytree(
        built_small_study, tmp_path / "study", ignore=shutil.ignore_patterns(".snakemake")
    )
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    again = redo(tmp_path / "study", load_study(tmp_path / "study"), job)
    assert again.outputs == find_record(built_small_study / "results/work" / job).outputs


def test_a_warning_is_posted_on_the_pages_that_it_bears_on_and_no_others(tmp_path):
    pages = ["index.md", "audit.md", "ships/a/guidance.md", "ships/a/loadings/x/evidence.md"]
    pages += ["ships/a/loadings/y/index.md", "ships/b.md/index.md", "storms/s/index.md"]
    for page in pages:
        (tmp_path / page).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / page).write_text(f"# Title\n\n{WARNINGS_PLACE}\n\nBody\n")
    problem = Problem("<runs>.csv", 7, "most capsizes are in head seas")
    post_warnings(tmp_path, [replace(problem, ship="a", loading="x")])
    warned = [page for page in pages if problem.cause in (tmp_path / page).read_text()]
    assert warned == ["index.md", "ships/a/guidance.md", "ships/a/loadings/x/evidence.md"]
    assert "<runs>" not in (tmp_path / "index.md").read_text()


def test_the_methods_and_the_statistics_are_in_the_appendix_and_no_verdict_page_is(documents):
    marked = {path.stem for path in documents if 'class="appendix"' in path.read_text("utf-8")}
    assert marked >= {"methods", "evidence", "validation"}
    assert not marked & {"guidance", "exposure", "annual", "downloads", "audit"}


def test_outside_the_appendix_a_chance_has_one_form_and_no_heading_reads_as_a_course(site):
    for name in ("index", "exposure", "annual"):
        text = (site / f"ships/cutter/loadings/light/{name}.html").read_text("utf-8")
        words = re.sub("<[^>]+>", " ", text[text.index("<article") : text.index("</article")])
        assert not re.findall(r"×10|\de-\d|seas \(\d+°\)", words), name
