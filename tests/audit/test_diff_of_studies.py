"""`diff` of studies and releases."""

import gzip
import hashlib
import io
import json
import re
import shutil
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from support import small_study
from support.closed_form import Loading, make_atlas
from typer.testing import CliRunner

from capsize_atlas.atlas.file import save_atlas
from capsize_atlas.cli import app
from capsize_atlas.core.problems import InputError

pytestmark = pytest.mark.slow

TESTS = Path(__file__).parents[1]
EASY = {"criterion": "12-hour", "scope": "some-course", "max_hs": 4, "ships": ["cutter"]}


def diff(*arguments):
    """What it prints. A refusal is raised."""
    result = CliRunner().invoke(app, ["diff", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return (
        json.loads(result.stdout) if "--json" in arguments else result.stdout.replace("\xa0", " ")
    )


def write_results(folder, manifest, files):
    """A study of these results alone, whose manifest agrees with them."""
    for name, content in files.items():
        (folder / "results" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "results" / name).write_bytes(content)
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    (folder / "results/manifest.json").write_text(json.dumps(manifest | {"results": digests}))
    return folder


@pytest.fixture
def parts(built_small_study):
    """The manifest and the results that `diff` reads, to be changed."""
    results = built_small_study / "results"
    manifest = json.loads((results / "manifest.json").read_bytes())
    read = re.compile("atlas/|criteria.csv|site/verdicts.json")
    return manifest, {n: (results / n).read_bytes() for n in manifest["results"] if read.match(n)}


def with_annual(content, loading, **values):
    rows = pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)
    chosen = (rows["loading"] == loading) & (rows["scope"] == "iacs-rec34-rev2: routing")
    rows.loc[chosen, list(values)] = list(map(str, values.values()))
    return rows.to_csv(index=False).encode()


def test_a_study_is_the_same_as_its_release_in_every_form(built_small_study, tmp_path):
    release = tmp_path / "releases/one.zip"
    CliRunner().invoke(app, ["pack", str(built_small_study), "--output", str(release)])
    with zipfile.ZipFile(release) as packed:
        packed.extractall(tmp_path / "unpacked/inner")
    (tmp_path / "unpacked/inner/Snakefile").write_text("raise SystemExit('never run')")
    copy = shutil.copytree(tmp_path / "unpacked/inner/results", tmp_path / "kept")
    atlas = built_small_study / "results/atlas/cutter.nc"
    for old, new in [
        (release, built_small_study),
        (release.parent, tmp_path / "unpacked"),
        (copy, atlas),
    ]:
        assert "Nothing changed." in diff(old, new)


def test_limits_annual_verdicts_and_the_envelope_lead(parts, tmp_path):
    manifest, files = parts
    stated = json.loads(files["site/verdicts.json"])
    outcome = {"ship": "cutter", "loading": "deep", "criterion": "12-hour", "requirement": "R"}
    outcome |= {"untested": False}

    def side(name, hs, verdict, obstacles, annual):
        stated["routing_limits"][1]["hs"] = hs
        stated["envelope"] = [outcome | {"verdict": verdict, "obstacles": obstacles}]
        rows = files["criteria.csv"]
        for loading, (verdict, lower, upper, limit) in annual.items():
            rows = with_annual(
                rows, loading, verdict=verdict, lower=lower, upper=upper, limit=limit
            )
        changed = {"site/verdicts.json": json.dumps(stated).encode(), "criteria.csv": rows}
        return write_results(tmp_path / name, manifest, files | changed)

    odd = f"'{small_study.LOADING}"
    was = {"deep": ("pass", 0, 1e-5, 1e-4), "light": ("undetermined", 0, 5e-4, 1e-4)}
    old = side("old", 8, "pass", [], was | {odd: ("fail", 0.1, 0.45, 1e-4)})
    manifest["warnings"] = [
        dict.fromkeys(["buoy", "line"])
        | {"rule": "read_runs", "ship": "cutter", "loading": "light", "file": "a.csv"}
        | {"message": "Odd.", "doubt": "speed-unit"}
    ]
    now = {"deep": ("fail", 1e-3, 1e-2, 1e-4), "light": ("pass", 0, 4e-4, 1e-3)}
    new = side("new", 6, "fail", ["At Hs 7 m."], now | {odd: ("undetermined", 0, 0.8, 1e-4)})

    changes = diff(old, new, "--json")
    assert {row["loading"]: (row["change"], row["reason"]) for row in changes["annual"]} == {
        "deep": ("less-safe", None),
        "light": ("not-safer", "criterion-loosened"),
        small_study.LOADING: ("not-safer", "bound-not-lower"),
    }
    assert (changes["envelope"]["old"], changes["envelope"]["new"]) == ("met", "not-met")
    said = diff(old, new)
    leading = [
        "LOWER: cutter, deep, 12-hour, some course: 8 m -> 6 m",
        "LESS SAFE: cutter, deep, annual, iacs-rec34-rev2: routing: pass -> fail",
        "cutter, deep: met -> NOT MET",
        "At Hs 7 m.",
        "absent -> open: speed-unit (cutter, light, a.csv)",
        "Cells:",
    ]
    assert sorted(leading, key=said.index) == leading
    assert "safer" not in said


def test_the_limits_that_a_site_lists_are_those_of_its_pages(built_small_study, parts):
    listed = json.loads(parts[1]["site/verdicts.json"])["routing_limits"]
    brief = built_small_study / "results/work/loading-pages/cutter/light/brief.json"
    for shown in json.loads(brief.read_bytes())["short_term"]:
        own = [
            x["hs"] for x in listed if (x["loading"], x["criterion"]) == ("light", shown["name"])
        ]
        assert own == [shown["every_course"], shown["some_course"]]


def test_with_no_site_the_envelope_is_met_on_the_grid_at_best(parts, tmp_path):
    manifest, files = parts
    del files["site/verdicts.json"]
    manifest["settings"]["risk"]["required"] = [EASY | {"max_hs": 11}]
    old = write_results(tmp_path / "old", manifest, files)
    manifest["settings"]["risk"]["required"] = [EASY]
    files = {name: files[name] for name in ("criteria.csv", "atlas/cutter.nc")}
    said = diff(old, write_results(tmp_path / "new", manifest, files))
    assert "The study: NOT MET -> met on the grid alone" in said
    assert "no longer required: 12-hour, some course up to Hs 11 m" in said
    assert f"removed: the ship {small_study.SHIP}" in said


def test_the_first_release_has_the_limits_that_its_own_rows_gave(built_small_study, tmp_path):
    manifest = json.loads((TESTS / "audit/stored/manifest-1.json").read_bytes())
    rows = ["ship,loading,criterion,scope,hs,tp,value,lower,upper,limit,verdict"]
    rows += [
        f"cutter,deep,12-hour,every-course,{hs},13,0,0,{upper},0.01,{verdict}"
        for hs, upper, verdict in [(6, 1e-3, "pass"), (8, 0.1, "undetermined")]
    ]
    files = {
        "atlas/cutter.nc": gzip.decompress((TESTS / "atlas/stored/version-1.nc.gz").read_bytes()),
        "criteria.csv": "\n".join(rows).encode(),
    }
    said = diff(write_results(tmp_path, manifest, files), built_small_study)
    assert "LOWER: cutter, deep, 12-hour, every course: 6 m -> no sea" in said
    assert "is of the first capsize-atlas, which raised no doubts" in said


def test_what_cannot_be_compared_is_refused_by_name(built_small_study, parts, tmp_path):
    small_study.write_config(tmp_path / "unbuilt", small_study.config())
    edited = write_results(tmp_path / "edited", *parts)
    (edited / "results/criteria.csv").write_text("pass")
    (tmp_path / "cut.zip").write_bytes(b"PK\x03\x04")
    (tmp_path / "empty").mkdir()
    save_atlas(make_atlas({"a": Loading(speeds=(5,))}, {"hs": [8]}, ship="yawl"), tmp_path / "y.nc")
    causes = {
        "unbuilt": "has not been built",
        "edited": r"do not match their manifest \(changed: results/criteria.csv\)",
        "cut.zip": "not a whole zip",
        "empty": "no study or release",
        "y.nc": "no ship named 'yawl'",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause) as refusal:
            diff(tmp_path / name, built_small_study)
        assert name in str(refusal.value)
