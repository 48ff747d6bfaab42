"""An edited copy of the small study stands for the original, and the study for its rebuild."""

import base64
import json
import re
import zlib

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support.forgery import forge

from capsize_atlas import open_atlas
from capsize_atlas.atlas.file import save_atlas
from capsize_atlas.atlas.identity import identity
from capsize_atlas.audit.comparison import compare
from capsize_atlas.audit.holdings import StudyFolder
from capsize_atlas.audit.tolerance import Tolerance
from capsize_atlas.core.digests import file_digest, files_under

LOADING = "site/ships/cutter/loadings/light"
POLAR = f"{LOADING}/figures/index-featured.svg"
BOOKLET = "site/booklets/cutter.pdf"
GUIDANCE = "site/ships/cutter/guidance-data.js"


@pytest.fixture
def compared(study, built_small_study, tmp_path):
    return lambda: compare(StudyFolder(study), StudyFolder(built_small_study), tmp_path / "scratch")


def verdicts(comparison):
    return [
        (str(found.state), found.file.removeprefix("results/")) for found in comparison.findings
    ]


def substituted(content, name, pattern, replacement, count):
    if not name.endswith(".pdf"):
        return re.sub(pattern, replacement, content, count=count)

    def in_stream(stream):
        return zlib.compress(
            re.sub(pattern, replacement, zlib.decompress(stream[0]), count=count), 1
        )

    return re.sub(rb"(?s)(?<=stream\n)x.*?(?=endstream)", in_stream, content)


def edit(study, name, pattern, replacement, **fields):
    content = (study / "results" / name).read_bytes()
    forge(study, name, substituted(content, name, pattern, replacement, 1), **fields)


def scaled_rates(factor):
    def scale(found):
        rates = np.frombuffer(base64.b64decode(found[0]), "<f4") * np.float32(factor)
        return base64.b64encode(rates.tobytes())

    return rb'(?<="upper": ")[^"]+', scale


def moved_line(by):
    return rb"M(\d+) (\d+)l", lambda found: b"M%d %sl" % (int(found[1]) + by, found[2])


def test_last_bits_pass_with_every_digest_and_identity_that_follows_from_them(study, compared):
    path = study / "results/atlas/cutter.nc"
    atlas, digest = open_atlas(path), file_digest(path)
    was = atlas.attrs["identity"]
    atlas.rate_upper.values[...] = np.nextafter(atlas.rate_upper.values, np.float32(np.inf))
    atlas.attrs["identity"] = identity(atlas)
    save_atlas(atlas, path)
    quoted = {was.encode(): identity(atlas).encode(), digest.encode(): file_digest(path).encode()}
    for name, file in files_under(study / "results/site").items():
        if not name.endswith(".nc"):
            content = file.read_bytes()
            requoted = substituted(content, name, b"|".join(quoted), lambda old: quoted[old[0]], 0)
            if requoted != content:
                forge(study, f"site/{name}", requoted)
    for name in ["atlas/cutter.nc", "site/atlas/cutter.nc"]:
        forge(study, name, path.read_bytes())
    edit(study, GUIDANCE, *scaled_rates(1 + 2e-7))
    edit(study, POLAR, *moved_line(1))
    found = compared()
    assert found.findings == []
    assert found.differing > 6


@pytest.mark.parametrize(
    ("name", "pattern", "replacement"),
    [
        ("site/index.html", rb"not the simulator", b"and the simulator"),
        (f"{LOADING}/index.html", rb"0\.6(?=\S*m)", b"0.7"),
        (f"{LOADING}/index.html", rb"1 in (\d)", rb"1 in 1\1"),
        ("site/criteria.csv", rb",fail,", b",pass,"),
        ("site/assets/guidance/advice.js", rb"<", b">"),
        ("site/audit.html", rb"[0-9a-f]{64}", b"0" * 64),
        (GUIDANCE, *scaled_rates(0.999)),
        (POLAR, rb"fill: [^;}]*", b"fill: green"),
        (POLAR, *moved_line(20)),
        (BOOKLET, rb"intact", b"broken"),
        (BOOKLET, rb"\b(\d\d\d) (\d\d\d) l ", rb"1\1 \2 l "),
    ],
)
def test_an_edit_fails_though_the_manifest_is_edited_to_match(
    study, compared, name, pattern, replacement
):
    edit(study, name, pattern, replacement)
    assert verdicts(compared()) == [("changed", name)]


def test_an_atlas_with_another_criterion_fails(study, compared):
    path = study / "results/atlas/cutter.nc"
    atlas = open_atlas(path)
    atlas.attrs["criteria"] = re.sub(r"0\.0+1", "0.5", atlas.attrs["criteria"], count=1)
    atlas.attrs["identity"] = identity(atlas)
    save_atlas(atlas, path)
    forge(study, "atlas/cutter.nc", path.read_bytes())
    assert [found.detail for found in compared().findings] == ["beyond the tolerance in :criteria"]


def test_a_manifest_without_its_warnings_fails(study, compared):
    forge(study, "criteria.csv", (study / "results/criteria.csv").read_bytes(), warnings=[])
    assert verdicts(compared()) == [("changed", "manifest.json")]


def test_other_libraries_get_one_percent_and_their_site_is_not_vouched_for(study, compared):
    libraries = json.loads((study / "results/manifest.json").read_bytes())["libraries"]
    criteria = pd.read_csv(study / "results/criteria.csv")
    nudged = criteria.assign(upper=criteria.upper * 1.001).to_csv(index=False).encode()
    forge(study, "criteria.csv", nudged)
    edit(study, "site/index.html", rb"intact", b"broken")
    edit(study, "site/audit.html", rb"python&nbsp;[\w.]+", b"python&nbsp;3.0.1")
    edit(
        study, "site/criteria.csv", rb",fail,", b",pass,", libraries=libraries | {"python": "3.0.1"}
    )
    assert sorted(verdicts(compared())) == [
        ("changed", name) for name in ["criteria.csv", "site/criteria.csv", "site/index.html"]
    ]

    forge(study, "criteria.csv", nudged, libraries=libraries | {"python": "3.0.1", "numpy": "1.0"})
    found = compared()
    assert any(change.startswith("numpy 1.0 ->") for change in found.changes)
    assert sorted(verdicts(found)) == [
        ("changed", "site/criteria.csv"),
        ("not checked", "site/index.html"),
    ]


@pytest.mark.parametrize(
    ("rate", "runs", "differing"),
    [(1.009e-4, 500, ""), (1.02e-4, 500, "rate"), (float("nan"), 500, "rate"), (1e-4, 501, "runs")],
)
def test_the_tolerance_on_an_atlas(tmp_path, rate, runs, differing):
    xr.Dataset({"rate": 1e-4, "runs": 500}).to_netcdf(tmp_path / "old.nc")
    xr.Dataset({"rate": rate, "runs": runs}).to_netcdf(tmp_path / "new.nc")
    found = Tolerance().difference(tmp_path / "old.nc", tmp_path / "new.nc")
    assert found.removeprefix("beyond the tolerance in ") == differing
