"""A built study's tables of limits, and its verdicts on rolls in the overview and the booklet."""

import html
import json
import re

import pandas as pd
from pypdf import PdfReader
from support.jobs import job_in
from support.small_study import config

from capsize_atlas.core.layout import job_folder
from capsize_atlas.report.booklet.binding import write_booklet
from capsize_atlas.report.booklet.chapter import Chapter
from capsize_atlas.report.limit_tables import TABLES
from capsize_atlas.report.pages.overview_pages import ShipView
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.roll_criteria_page import roll_verdicts
from capsize_atlas.report.pages.summary import LoadingSummary
from capsize_atlas.study import Study


def test_the_tables_are_results_in_the_manifest_and_on_the_downloads_page(built_small_study):
    results = built_small_study / "results"
    listed = json.loads((results / "manifest.json").read_text("utf-8"))["results"]
    downloads = html.unescape((results / "site/downloads.html").read_text("utf-8"))
    for name in (f"limits/cutter/{file}" for file in TABLES.values()):
        assert listed[name] == listed[f"site/{name}"]
        assert f'href="{name}"' in downloads
        assert len(pd.read_csv(results / name))


def test_the_overview_and_the_booklet_give_the_verdicts_on_rolls(built_small_study, tmp_path):
    settings = config() | {
        "risk": {"standard_criteria": ["12-hour", "imo-short-term", "imo-long-term"]}
    }
    study, drawn = (
        Study(**settings),
        built_small_study / job_folder("loading-pages", "cutter", "deep"),
    )
    common = {"angle": 40, "caveat": "", "unknown": False, "untested": False}
    assessed = [
        common | {"name": "imo-short-term", "limits": {"every-course": None, "some-course": 4}},
        common | {"name": "imo-long-term", "verdict": "fail", "climate": "the Atlantic"},
    ]
    brief = LoadingSummary.model_validate_json((drawn / "brief.json").read_bytes())
    brief.rolls = roll_verdicts(
        job_in(tmp_path, study, {"ship": "cutter", "loading": "deep"}), assessed
    )
    doubts = {"deep": [], "light": []}
    ship = ShipView("cutter", study.ships["cutter"], "0", {"deep": brief}, {}, doubts, [])

    chapter = Chapter.model_validate_json((drawn / "chapter.json").read_bytes())
    write_booklet(tmp_path / "a.pdf", study, ship, {"deep": chapter}, {})
    front, card = (page.extract_text() for page in PdfReader(tmp_path / "a.pdf").pages[:2])
    Page(job_in(tmp_path, study), "index.md", "").write("home.md.j2", ships=[ship], first=brief)
    overview = html.unescape(
        re.sub("<[^>]+>", "", (tmp_path / "pages/index.md").read_text("utf-8"))
    )
    for text in (front, card, overview):
        words = " ".join(text.lower().split())
        for said in ("fail in the atlantic", "best course passes up to hs 4 m", "no claim of"):
            assert said in words
