"""After any change, one command gives what a clean build gives, and redoes nothing else."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from support import small_study
from support.builds import build, inputs_of, results
from support.command import run

from capsize_atlas.core import resources
from capsize_atlas.core.names import slug
from capsize_atlas.core.storage import load_dataset


def planned(study, env=None):
    """The products that the build would have to make again."""

    def products():
        work = study / "results/work"
        return {stamp.parent.relative_to(work).as_posix() for stamp in work.rglob("stamp.json")}

    before = products()
    assert run("build", study, "--", "--dry-run", env=env).returncode == 0
    return before - products()


def test_a_moved_study_with_new_dates_has_nothing_to_do(study):
    for path in study.rglob("*"):
        os.utime(path)
    assert "Nothing to do" in run("build", study).stdout


def test_a_new_archive_redoes_its_loading_alone_and_equals_a_clean_build(study, tmp_path):
    before = results(study)
    other_atlas = study / f"results/atlas/{slug(small_study.SHIP)}.nc"
    written = other_atlas.stat().st_mtime_ns
    small_study.run_table(7, 1.2).to_csv(study / "archives/light-2.csv", index=False)

    jobs = build(study)

    assert "fit_model cutter, light" in jobs
    assert {job.partition(" ")[2] for job in jobs} == {"cutter, light", "cutter", "site", ""}
    assert other_atlas.stat().st_mtime_ns == written
    assert results(study)["atlas/cutter.nc"] != before["atlas/cutter.nc"]

    clean = inputs_of(study, tmp_path / "another folder, é")
    elsewhere = os.environ | {"TZ": "Pacific/Kiritimati", "PYTHONHASHSEED": "5", "LC_ALL": "C"}
    build(clean, "--cores", 1, env=elsewhere)
    assert results(study) == results(clean)

    (study / "archives/light-2.csv").unlink()
    build(study)
    assert results(study) == before


def test_a_file_replaced_by_one_of_the_same_size_and_an_older_date_is_caught(study):
    archive = study / "archives/deep-1.csv"
    archive.write_text(archive.read_text().replace(",1800,", ",1900,", 1))
    os.utime(archive, (1e9, 1e9))
    stale = planned(study)
    assert {"runs/cutter/deep", "model/cutter/deep", "atlas/cutter", "site"} <= stale
    assert not any("light" in product for product in stale)


def test_a_changed_setting_redoes_what_it_bears_on(study):
    config = small_study.config()
    config["grid"]["hs"].append(9)
    config["ships"]["cutter"]["loadings"]["light"]["roll_period"] = 13
    small_study.write_config(study, config)
    stale = planned(study)
    assert {"model/cutter/light", "rates/cutter/deep"} <= stale
    assert "model/cutter/deep" not in stale


@pytest.mark.parametrize(
    "edited", ["src/capsize_atlas/sea/constants.py", "workflow/rules/model.smk", "site/mkdocs.yml"]
)
def test_changed_code_is_caught(study, tmp_path, edited):
    program = tmp_path / "program"
    for part in ["src", "workflow", "profiles", "site"]:
        shutil.copytree(resources.ROOT / part, program / part)
    shutil.copy(resources.SNAKEFILE, program)
    env = os.environ | {"PYTHONPATH": str(program / "src")}
    assert "Nothing to do" in run("build", study, env=env).stdout
    with (program / edited).open("a") as file:
        file.write("# edited\n")
    assert {"model/cutter/deep", "site"} <= planned(study, env)


def test_results_edited_by_hand_are_restored(study):
    before = results(study)
    criteria = study / "results/criteria.csv"
    criteria.write_bytes(criteria.read_bytes().replace(b"fail", b"pass"))
    (study / "results/site/index.html").unlink()
    (study / "results/atlas/stray.nc").write_text("stray")
    assert build(study) == ["publish_results site", "all"]
    assert results(study) == before


@pytest.mark.parametrize("file", ["model.nc", "stamp.json"])
def test_an_intermediate_edited_by_hand_is_caught(study, file):
    edited = study / "results/work/model/cutter/deep" / file
    edited.write_bytes(edited.read_bytes().replace(b"rate", b"date").replace(b"seeds", b"seed_"))
    assert {"model/cutter/deep", "atlas/cutter"} <= planned(study)


def test_a_removed_ship_or_loading_leaves_nothing_behind(study):
    (study / "results/notes.txt").write_text("the user's own")
    config = small_study.config()
    del config["ships"][small_study.SHIP], config["ships"]["cutter"]["loadings"]["light"]
    small_study.write_config(study, config)
    build(study)
    paths = [path.relative_to(study).as_posix() for path in (study / "results").rglob("*")]
    assert not [path for path in paths if re.search(f"{slug(small_study.SHIP)}|/light", path)]
    assert list(load_dataset(study / "results/atlas/cutter.nc").loading_name) == ["deep"]
    assert "light" not in (study / "results/criteria.csv").read_text()
    assert (study / "results/notes.txt").exists()


def test_building_the_atlases_alone_keeps_a_current_site_and_removes_a_stale_one(study):
    assert build(study, "--target", "atlas") == []
    assert (study / "results/site/index.html").exists()
    small_study.write_config(study, small_study.config() | {"title": "Another"})
    assert "site no longer matched" in run("build", study, "--target", "atlas").stdout
    assert not (study / "results/site").exists()
    assert run("verify", study).returncode == 0


def test_plain_snakemake_catches_the_same_changes(study):
    before = results(study)
    (study / "results/criteria.csv").write_text("edited")
    command = [sys.executable, "-m", "snakemake", "-s", resources.SNAKEFILE, "--cores", "all"]
    subprocess.run(command, cwd=study, check=True, capture_output=True)
    assert results(study) == before
