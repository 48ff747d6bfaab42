import hashlib
import json
import platform
import re
from datetime import UTC, datetime
from importlib.metadata import version

import pytest
from support.builds import results
from support.command import run

from capsize_atlas.core import resources


@pytest.fixture(scope="module")
def manifest(built_small_study):
    return json.loads((built_small_study / "results/manifest.json").read_bytes())


def test_it_holds_the_digest_of_every_input_and_result(built_small_study, manifest):
    inputs = {
        f"{part}/{path.name}": hashlib.sha256(path.read_bytes()).hexdigest()
        for part in ["archives", "buoys", "config"]
        for path in (built_small_study / part).iterdir()
    }
    published = results(built_small_study)
    del published["manifest.json"]
    assert manifest["inputs"] == inputs
    assert manifest["results"] == published


def test_it_holds_defaults_and_versions(manifest):
    assert manifest["settings"]["spectrum"]["shape"] == "bretschneider"
    assert manifest["settings"]["grid"]["exposure"] == [1, 12]
    assert manifest["libraries"]["scipy"] == version("scipy")
    assert re.fullmatch("[0-9a-f]{64}", manifest["code"]["digest"])


def test_no_result_names_the_folder_the_day_or_the_host(built_small_study):
    telltales = [str(built_small_study), str(resources.ROOT), f"{datetime.now(UTC):%Y-%m-%d}"]
    for name in results(built_small_study):
        content = (built_small_study / "results" / name).read_bytes()
        assert [word for word in telltales if word.encode() in content] == [], name
    manifest = (built_small_study / "results/manifest.json").read_text(encoding="utf-8")
    assert f'"{platform.node()}"' not in manifest


def test_the_audit_page_shows_every_digest_but_the_sites_and_every_rule(
    built_small_study, manifest
):
    page = (built_small_study / "results/site/audit.html").read_text(encoding="utf-8")
    shown = manifest["inputs"] | manifest["results"] | {"code": manifest["code"]["digest"]}
    hidden = [name for name, digest in shown.items() if digest not in page]
    assert [name for name in hidden if not name.startswith("site/")] == []
    for record in (built_small_study / "results/work").rglob("provenance.json"):
        rule = json.loads(record.read_bytes())["rule"]
        assert f"<td>{rule}</td>" in page.replace("&#95;", "_")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"format_version": 2}', "Upgrade capsize-atlas"),
        ('{"format_version": 1,\n"code', "line 2: This is not JSON"),
        ('{"format_version": 1}', "damaged at code"),
        ("[]", "not a manifest"),
    ],
)
def test_a_newer_or_damaged_manifest_is_refused(study, content, words):
    (study / "results/manifest.json").write_text(content)
    result = run("verify", study)
    assert result.returncode == 2
    assert words in result.stderr
