"""After any change, one command gives what a clean build gives, and redoes nothing else."""

import os
import re
import shutil

import pandas as pd
import pytest
from support import small_study
from support.archives import configure, history, table, write
from support.builds import build, inputs_of, planned, results
from support.command import run

from capsize_atlas.core import resources
from capsize_atlas.core.names import slug
from capsize_atlas.core.storage import load_dataset


def test_a_moved_study_with_new_dates_has_nothing_to_do(study):
    for path in sorted(study.rglob("*"), reverse=True):
        os.utime(path)
    assert "Nothing to do" in run("build", study).stdout
    assert planned(study) == set()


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
    assert {"read_runs cutter deep", "fit_model cutter deep", "build_site"} <= stale
    assert not any("light" in job for job in stale)


def test_a_changed_setting_redoes_what_it_bears_on(study):
    config = small_study.config()
    config["grid"]["hs"].append(9)
    config["ships"]["cutter"]["loadings"]["light"]["roll_period"] = 13
    small_study.write_config(study, config)
    stale = planned(study)
    assert {"fit_model cutter light", "tabulate_rates cutter deep"} <= stale
    assert "fit_model cutter deep" not in stale


def edited_program(folder, edited):
    """The environment in which a copy of the program runs, with one of its files edited."""
    for part in ["src", "workflow", "profiles", "site"]:
        shutil.copytree(resources.ROOT / part, folder / part)
    shutil.copy(resources.SNAKEFILE, folder)
    if edited:
        with (folder / edited).open("a") as file:
            file.write("/* edited */\n" if edited.endswith(".css") else "# edited\n")
    return os.environ | {"PYTHONPATH": str(folder / "src")}


def test_the_same_code_in_another_place_has_nothing_to_do(study, tmp_path):
    assert "Nothing to do" in run("build", study, env=edited_program(tmp_path / "new", "")).stdout


@pytest.mark.parametrize(
    "edited", ["src/capsize_atlas/sea/constants.py", "workflow/rules/model.smk"]
)
def test_changed_code_is_caught(study, tmp_path, edited):
    stale = planned(study, env=edited_program(tmp_path / "program", edited))
    assert {"fit_model cutter deep", "build_site"} <= stale


def test_an_edit_of_the_style_sheet_builds_the_site_alone(study, tmp_path):
    before = results(study)
    jobs = build(study, env=edited_program(tmp_path / "program", "site/assets/atlas.css"))
    assert jobs == ["draw_audit_page", "build_site", "publish_results site", "all"]
    changed = {name for name, digest in results(study).items() if before[name] != digest}
    assert "site/assets/atlas.css" in changed
    assert not [name for name in changed if name.endswith((".nc", ".pdf", "criteria.csv"))]


def test_results_edited_by_hand_are_restored(study):
    before = results(study)
    criteria = study / "results/criteria.csv"
    criteria.write_bytes(criteria.read_bytes().replace(b"fail", b"pass"))
    (study / "results/site/index.html").unlink()
    (study / "results/atlas/stray.nc").write_text("stray")
    assert build(study) == ["publish_results site", "all"]
    assert results(study) == before


def test_an_intermediate_edited_by_hand_is_refused_until_it_is_deleted(study):
    before = results(study)
    edited = study / "results/work/rates/cutter/deep/rates.nc"
    edited.write_bytes(edited.read_bytes().replace(b"rate", b"date"))
    (study / "results/criteria.csv").unlink()
    result = run("build", study)
    assert result.returncode == 2
    assert "Delete results/work/rates/cutter/deep," in result.stderr
    shutil.rmtree(edited.parent)
    assert "tabulate_rates cutter, deep" in build(study)
    assert results(study) == before


def test_a_copy_without_snakemakes_metadata_is_not_trusted_by_its_dates(study):
    shutil.rmtree(study / ".snakemake")
    assert "fit_model cutter deep" in planned(study)


def test_a_history_that_only_a_table_names_is_watched(tmp_path):
    header = "hs,tp,speed,heading,duration,series"
    write(tmp_path, table("9,12,15,45,600,{a} b.csv", header=header) | {"{a} b.csv": history()})
    write(tmp_path, {"{hs}.csv": table("9,12,15,60,1800,,31")["runs.csv"]})
    os.utime(tmp_path / "runs.csv", (4e9, 4e9))  # a date in the future must stop no build
    configure(tmp_path, ["runs.csv", "{hs}.csv"])
    runs = "results/work/runs/ship/deep/runs.parquet"
    assert run("build", tmp_path, "--", runs).returncode == 0
    assert planned(tmp_path, runs) == set()
    write(tmp_path, {"{a} b.csv": history(capsize=100)})
    assert run("build", tmp_path, "--", runs).returncode == 0
    assert pd.read_parquet(tmp_path / runs).capsizes.sum() == 1
    assert planned(tmp_path, runs) == set()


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
