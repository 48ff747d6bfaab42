"""From run tables and a config to verdicts and pages, with the real model."""

import html

import pandas as pd
import pytest
import xarray as xr
from support import small_study
from support.buoys import ndbc_text
from support.command import run
from support.jobs import unpacked

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.sources import Sources
from capsize_atlas.risk.envelope import unmet
from capsize_atlas.stages.risk_inputs import check_inputs
from capsize_atlas.study import Study

AWKWARD = "=<b>$x$</b> | {{ 7*7 }}"
LOADINGS = {"stiff": 0.2, "tender": 2.5}
SEAS = [(5, 9), (9, 9), (9, 13), (14, 13), (18, 13), (18, 17)]  # up to the climates' highest


def settings():
    loadings = {name: {"archives": f"{name}.csv", "capsize_angle": 60} for name in LOADINGS}
    return {
        "zero_heading": "following",
        "ships": {"cutter": {"length": 90, "loadings": loadings}},
        "grid": {"hs": [4, 8], "tp": [11, 13]},
        "buoys": {
            "bank": {"files": "bank.txt", "storms": {AWKWARD: "2020-01-16"}},
            "lone": {"files": "lone.txt"},
            "calm": {"files": "calm.txt"},
            "made": {"synthetic": {}},
        },
        "risk": {
            "standard_criteria": ["12-hour", "annual", "mctaggart-hourly"],
            "criteria": {AWKWARD: {"probability": 1e-3, "hours": 6, "source": AWKWARD}},
            "climates": {
                "atlantic": {"built_in": "iacs-rec34-rev1"},
                "bank": {"buoy": "bank"},
                "lone": {"buoy": "lone"},
                AWKWARD: {"file": "scatter.csv"},
                "north": {"buoy": "made"},
            },
            "missions": {AWKWARD: {"file": "legs.csv"}},
            "required": [
                {"criterion": "annual", "climates": ["atlantic", "bank"]},
                {"criterion": "12-hour", "max_hs": 7, "skip_too_steep": True},
            ],
        },
    }


def write_tables(folder):
    (folder / "bank.txt").write_text(small_study.buoy_text())
    (folder / "lone.txt").write_text(ndbc_text([7]))
    (folder / "calm.txt").write_text(ndbc_text([0.5, 0.6]))
    (folder / "scatter.csv").write_text("hs\\tp,9,12\n2,70,20\n7,1,9\n")
    (folder / "legs.csv").write_text(
        f"leg,hs,tp,speed,heading,hours\n{AWKWARD},8,11,10,45,5\nfast,3,9,30,90,1\n"
    )


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    folder = tmp_path_factory.mktemp("risk")
    small_study.write_config(folder, settings())
    write_tables(folder)
    for name, tenderness in LOADINGS.items():
        runs = small_study.run_table(1, tenderness, seas=SEAS, headings=range(0, 181, 30))
        runs.to_csv(folder / f"{name}.csv", index=False)
    wanted = [
        "criteria/criteria.csv",
        "risk-pages/cutter/tender/pages.zip",
        *(f"storms/{name}/pages.zip" for name in settings()["buoys"]),
    ]
    result = run("build", folder, "--", *(f"results/work/{output}" for output in wanted))
    assert result.returncode == 0, result.stderr
    for pages in folder.glob("results/work/**/pages.zip"):
        unpacked(pages)
    return folder / "results/work"


def test_a_plainly_safe_ship_passes_the_annual_criterion_and_an_unsafe_one_fails(work):
    rows = pd.read_csv(work / "criteria/criteria.csv")
    rows = rows[(rows["criterion"] == "annual") & (rows["operating"] == "no-action")]
    verdicts = rows.groupby("loading")["verdict"].agg(list).to_dict()
    assert verdicts["stiff"][:4] == ["pass", "pass", "undetermined", "pass"]
    assert verdicts["tender"][:4] == ["fail", "fail", "undetermined", "fail"]


def test_only_the_unsafe_loading_is_outside_the_required_envelope(work):
    rows = unmet(Study(**settings()), pd.read_parquet(work / "criteria/enforced.parquet"))
    assert set(rows["loading"]) == {"tender"}
    assert list(rows["climate"][rows["criterion"] == "annual"]) == ["atlantic", "bank"]
    assert list(rows["hs"][rows["note"].str.contains("worst sea")]) == [7]


def test_criteria_csv_has_the_contracts_columns_and_a_row_for_each_case(work):
    rows = pd.read_csv(work / "criteria/criteria.csv")
    assert (
        ",".join(rows.columns[:11])
        == "ship,loading,criterion,scope,hs,tp,value,lower,upper,limit,verdict"
    )
    counts = rows[rows["loading"] == "stiff"]["criterion"].value_counts().to_dict()
    assert counts == {"12-hour": 8, "mctaggart-hourly": 8, f"'{AWKWARD}": 8, "annual": 15}
    assert not rows.duplicated(["loading", "criterion", "scope", "hs", "tp"]).any()


def pages_of_seas(work):
    """The limits by period name no storm, mission or climate."""
    return [page for page in work.glob("risk-pages/**/*.md") if page.stem != "by-period"]


def test_names_stay_text_on_every_page(work):
    pages = [*pages_of_seas(work), *work.glob("storms/bank/**/*.md")]
    assert len(pages) == 3
    for page in pages:
        text = page.read_text(encoding="utf-8")
        assert "<b>" not in text
        assert AWKWARD in html.unescape(text)


def test_a_synthetic_record_is_called_so_wherever_it_appears(work):
    assert "north (synthetic): no-action" in (work / "criteria/criteria.csv").read_text("utf-8")
    charts = [*work.glob("storms/made/**/*.svg"), *work.glob("risk-pages/**/*-made.svg")]
    assert len(charts) >= 3
    for file in [*charts, *work.glob("storms/made/**/*.csv"), *pages_of_seas(work)]:
        assert "synthetic" in file.read_text("utf-8"), file


def test_every_storm_is_published_for_every_speed_and_heading(work):
    folder = work / "risk-pages/cutter/tender/pages/ships/cutter/loadings/tender"
    storms, table = (
        xr.load_dataset(folder / "storms-bank.nc"),
        pd.read_csv(folder / "storms-bank.csv"),
    )
    assert dict(storms.sizes) == {"storm": len(table) // 2, "speed": 2, "heading": 7}
    assert (
        (storms["lower"] <= storms["probability"]) & (storms["probability"] <= storms["upper"])
    ).all()
    worst = table[table["course"] == "worst"]["probability"].to_numpy()
    assert storms["probability"].max(["speed", "heading"]).to_numpy() == pytest.approx(
        worst, rel=0.02
    )


def test_check_reports_every_fault_at_once(tmp_path):
    faulty = settings()
    faulty["buoys"]["bank"]["storms"] = {"Nobody": "2020-01-02"}
    faulty["buoys"]["lone"]["files"] = "absent.txt"
    faulty["risk"]["required"][0]["ships"] = "cuter"
    small_study.write_config(tmp_path, faulty)
    write_tables(tmp_path)
    (tmp_path / "scatter.csv").write_text("hs\\tp,9,12\n2,70,x\n")
    with pytest.raises(InputError) as refusal:
        check_inputs(Study(**faulty), Sources(tmp_path))
    for cause in (
        "the day of Nobody",
        "matches absent.txt",
        "no ship named 'cuter'",
        "scatter.csv, line 2",
    ):
        assert cause in str(refusal.value)


def test_by_default_both_iacs_tables_are_judged_and_the_headline_is_not_the_milder(
    built_small_study,
):
    rows = pd.read_csv(built_small_study / "results/criteria.csv").dropna(subset="climate")
    assert list(rows["climate"].unique()[:2]) == ["iacs-rec34-rev1", "iacs-rec34-rev2"]
    assert rows["note"][rows["climate"] == "iacs-rec34-rev2"].str.contains("avoid storms").all()
    site = built_small_study / "results/site"
    annual = (site / "ships/cutter/loadings/deep/annual.html").read_text("utf-8")
    assert "Rev. 1" in annual.split('<p class="answer">')[1].split("</p>")[0]
    for page in (annual, (site / "methods.html").read_text("utf-8")):
        assert "already avoid storms" in page


def test_the_shared_site_shows_gustav_and_the_bering_sea_for_each_ship(built_shared_study):
    site = built_shared_study / "results/site"
    assert "Gustav, 1 September 2008" in (site / "storms/gulf-42040/index.html").read_text("utf-8")
    for ship in ("cutter", "patrol", "sloop"):
        folder = site / f"ships/{ship}/loadings/departure"
        assert "Gustav, 1 September 2008" in (folder / "exposure.html").read_text("utf-8")
        assert "<strong>bering-sea" in (folder / "annual.html").read_text("utf-8")
