import json

import numpy as np
import pytest
from support.closed_form import Loading, make_atlas
from typer.testing import CliRunner

from capsize_atlas.atlas.compare import compare
from capsize_atlas.atlas.file import save_atlas
from capsize_atlas.cli import app
from capsize_atlas.study.risk import Criterion, Risk

pytestmark = pytest.mark.slow

PASSES, UNDECIDED, FAILS = 1e-6, 8e-4, 1.0  # per hour, against 1e-2 in 12 hours
GRID = {"hs": [8], "tp": [12]}


def loading(*by_heading, **more):
    return Loading(
        rate=lambda *_: np.array(by_heading), speeds=(10,), headings=(0, 90, 180), **more
    )


def atlas(loadings, **about):
    return make_atlas(loadings, GRID, **{"criteria_in_force": ["12-hour"]} | about)


@pytest.fixture(scope="module")
def pair():
    old = atlas({"deep": loading(FAILS, PASSES, PASSES)}, inputs={"a.csv": "1", "b.csv": "2"})
    changed = loading(PASSES, UNDECIDED, FAILS, gm=0.5)
    return old, atlas({"deep": changed}, inputs={"a.csv": "3", "[red]\x1b.csv": "4"})


def test_verdicts_that_became_less_safe_come_first(pair):
    assert [
        (c["change"], c["heading"], c["old"], c["new"]) for c in compare(*pair)["verdicts"]
    ] == [
        ("less-safe", 180, "pass", "fail"),
        ("less-safe", 90, "pass", "undetermined"),
        ("safer", 0, "fail", "pass"),
    ]


def test_changed_inputs_and_settings_are_named(pair):
    changes = compare(*pair)
    assert {entry["file"]: entry["change"] for entry in changes["inputs"]} == {
        "a.csv": "changed",
        "b.csv": "removed",
        "[red]\x1b.csv": "added",
    }
    assert changes["settings"] == [
        {"setting": "ship.loadings.deep.gm", "change": "changed", "old": 0.6, "new": 0.5}
    ]


def test_a_pass_that_loses_its_figure_is_less_safe():
    old, new = (atlas({"deep": loading(rate, PASSES, PASSES)}) for rate in (PASSES, np.nan))
    (cell,) = compare(old, new)["verdicts"]
    assert (cell["change"], cell["new"]) == ("less-safe", "undetermined")


def test_loadings_are_matched_by_name_and_not_by_position():
    deep, light = loading(PASSES, PASSES, PASSES), loading(FAILS, FAILS, FAILS)
    changes = compare(atlas({"deep": deep}), atlas({"light": light, "deep": deep}))
    assert {(cell["change"], cell["loading"]) for cell in changes["verdicts"]} == {
        ("added", "light")
    }


def test_each_atlas_is_judged_by_its_own_limit():
    def with_limit(probability):
        risk = Risk(criteria={"ours": Criterion(probability=probability, hours=1)})
        loadings = {"deep": loading(PASSES, PASSES, 1e-4)}
        return atlas(loadings, criteria=risk.short_term(), criteria_in_force=["ours"])

    changes = compare(with_limit(1e-3), with_limit(1e-5))
    assert [(cell["heading"], cell["new"]) for cell in changes["verdicts"]] == [(180, "fail")]
    assert [entry["setting"] for entry in changes["settings"]] == ["criteria.ours.probability"]


def test_the_command_reports_in_words_and_as_json(pair, tmp_path):
    old, new = str(tmp_path / "old.nc"), str(tmp_path / "new.nc")
    save_atlas(pair[0], old)
    save_atlas(pair[1], new)
    said = CliRunner().invoke(app, ["diff", old, new]).stdout
    assert (
        said.index("pass -> fail") < said.index("pass -> undetermined") < said.index("fail -> pass")
    )
    assert "ship.loadings.deep.gm: 0.6 -> 0.5" in said
    assert "added: [red] .csv" in said
    assert (
        len(json.loads(CliRunner().invoke(app, ["diff", old, new, "--json"]).stdout)["verdicts"])
        == 3
    )
    assert "Nothing changed." in CliRunner().invoke(app, ["diff", old, old]).stdout


def one_cell(rate, bounds=(1 / 3, 3), probability=1e-2, hours=12):
    risk = Risk(criteria={"ours": Criterion(probability=probability, hours=hours)})
    loadings = {"deep": loading(rate, np.nan, np.nan, bounds=bounds)}
    return atlas(loadings, criteria=risk.short_term(), criteria_in_force=["ours"])


@pytest.mark.parametrize(
    ("old", "new", "change", "reason"),
    [
        # The upper bound rises from 0.45 to 0.80, while the lower falls within the limit.
        ((0.05, (0.1, 1)), (0.134, (1e-3, 1)), "not-safer", "bound-not-lower"),
        ((FAILS,), (np.nan,), "not-safer", "unknown"),
        ((np.nan,), (PASSES,), "not-safer", "was-unknown"),
        ((UNDECIDED,), (0.9 * UNDECIDED, (1 / 3, 3), 0.1), "not-safer", "criterion-loosened"),
        ((UNDECIDED,), (UNDECIDED, (1 / 3, 3), 1e-2, 1), "not-safer", "criterion-loosened"),
        ((UNDECIDED,), (PASSES, (1 / 3, 3), 0.1), "safer", None),
        ((PASSES,), (PASSES, (1 / 3, 3), 1e-9), "less-safe", "criterion-tightened"),
    ],
)
def test_a_better_verdict_is_safer_only_by_its_upper_bound(old, new, change, reason):
    (cell,) = compare(one_cell(*old), one_cell(*new))["verdicts"]
    assert (cell["change"], cell["reason"]) == (change, reason)


def ladder(height, **about):
    """Following seas pass up to `height` and no higher, and the others everywhere."""

    def rate(hs, tp, speed, heading):
        return np.where((hs > height) & (heading == 0), FAILS, PASSES)

    loadings = {"deep": Loading(rate=rate, speeds=(10,))}
    grid = {"hs": [2, 4, 6, 8], "tp": [5, 8, 11, 18]}
    return make_atlas(loadings, grid, **{"criteria_in_force": ["12-hour"]} | about)


def test_bare_atlases_lead_with_the_routing_limit_and_the_likeliest_lost_pass(tmp_path):
    old, new = str(tmp_path / "old.nc"), str(tmp_path / "new.nc")
    save_atlas(ladder(6), old)
    save_atlas(ladder(2), new)
    said = CliRunner().invoke(app, ["diff", old, new]).stdout.replace("\xa0", " ")
    assert (
        "LOWER: cutter, deep, 12-hour, every course: 6 m -> 2 m (on the grid alone)"
        in said.splitlines()[4]
    )
    assert "8 cells, from Hs 4 m, Tp 11 s, 10 kn with seas dead astern" in said
    assert "holds no annual verdict, no required envelope" in said
