"""The workflow, as a user of Snakemake would try it."""

import json
import shutil
import subprocess
import sys

import pytest
from support import small_study
from support.archives import configure, table, write
from support.builds import planned, results
from support.command import run

from capsize_atlas.core import resources
from capsize_atlas.core.digests import digests_under
from capsize_atlas.core.problems import InputError
from capsize_atlas.core.storage import load_dataset
from capsize_atlas.readers.config import Overrides, load_study


def snakemake(folder, *arguments):
    """In the study's own folder, by the Snakefile and the profile that `init` writes."""
    shutil.copy(resources.STUDY_SNAKEFILE, folder / "Snakefile")
    shutil.copytree(resources.DEFAULT_PROFILE, folder / "profiles/default", dirs_exist_ok=True)
    command = [sys.executable, "-m", "snakemake", *arguments]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def test_a_new_study_shows_its_whole_graph_and_passes_the_linter(tmp_path):
    assert run("init", tmp_path).returncode == 0
    written = digests_under(tmp_path, ["Snakefile", "profiles"])
    graph = snakemake(tmp_path, "--rulegraph").stdout
    assert digests_under(tmp_path, ["Snakefile", "profiles"]) == written
    for rule in ("simulate_runs", "check_study", "fit_model", "build_site", "publish_results"):
        assert f'label = "{rule}"' in graph
    assert "good condition" in snakemake(tmp_path, "--lint").stderr
    assert not (tmp_path / "results").exists()


def test_looking_changes_nothing_on_disk(study):
    config = small_study.config()
    config["ships"]["cutter"]["length"] = 91
    small_study.write_config(study, config)
    before = digests_under(study, ["results"])
    assert "fit_model cutter deep" in planned(study)
    graph = run("build", study, "--", "--rulegraph").stdout
    assert (graph[:7], graph.rstrip()[-1]) == ("digraph", "}")
    rows = [line.split("\t") for line in snakemake(study, "--summary").stdout.splitlines()]
    plans = {row[0]: row[-1] for row in rows}
    assert plans["results/work/model/cutter/deep/model.nc"] == "update pending"
    assert plans["results/work/climates/climates.json"] == "no update"
    assert digests_under(study, ["results"]) == before


def test_a_rule_names_the_users_files(study):
    listing = snakemake(study, "--dry-run", "--forcerun", "read_runs").stdout
    assert "input: archives/deep-1.csv" in listing


def test_plain_snakemake_restores_a_result_by_its_name_and_reports_on_it(study):
    before = results(study)
    (study / "results/criteria.csv").write_text("edited")
    snakemake(study, "--cores", "all")
    assert results(study) == before
    (study / "results/site/index.html").unlink()
    snakemake(study, "--cores", "all", "results/site/index.html", "results/atlas/cutter.nc")
    assert results(study) == before
    snakemake(study, "--report", "report.html")
    report = (study / "report.html").read_text("utf-8")
    assert all(name in report for name in ("criteria.csv", "cutter.nc", "booklet.pdf"))


def test_an_override_is_honoured_recorded_rebuilt_and_not_remembered(tmp_path):
    write(tmp_path, table("9,12,15,45,1800,,31", "9,12,15,45,1800,612,66"))
    configure(tmp_path, ["runs.csv"])
    (tmp_path / "more.yaml").write_text("grid: {hs: [9], tp: [12]}")
    atlas = tmp_path / "results/atlas/ship.nc"

    def built(*overrides):
        snakemake(tmp_path, "results/atlas/ship.nc", "--cores", "1", *overrides)
        manifest = json.loads((tmp_path / "results/manifest.json").read_text())
        return load_dataset(atlas).heading.values.tolist(), manifest["overrides"]

    assert built("--configfile", "more.yaml", "--config", "zero_heading=head") == (
        [135],
        {"grid": {"hs": [9], "tp": [12]}, "zero_heading": "head"},
    )
    assert not (tmp_path / "results/site").exists()
    assert run("verify", tmp_path, "--rebuild").returncode == 0
    assert built() == ([45], {})


def test_an_override_is_validated_and_blamed_on_its_own_file(tmp_path):
    configure(tmp_path, ["runs.csv"])
    (tmp_path / "more.yaml").write_text("title: Trial\nships:\n  ship: {lenght: 90}")
    with pytest.raises(InputError) as caught:
        load_study(tmp_path, Overrides.read([tmp_path / "more.yaml"], {"zero_heading": "bow"}))
    assert "more.yaml, line 3: unknown key 'lenght'" in str(caught.value)
    assert "--config: " in str(caught.value)
    result = run("build", tmp_path, "--", "--config", "titel=x")
    assert (result.returncode, "Did you mean 'title'?" in result.stderr) == (2, True)
