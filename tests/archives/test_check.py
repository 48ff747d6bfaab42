"""`capsize-atlas check`, and the rule that reads runs."""

import csv
import json

import pytest
from support.archives import configure, table, write
from support.command import run
from support.jobs import job_in
from support.small_study import write_config

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.config import load_study
from capsize_atlas.stages.checking import check_study
from capsize_atlas.stages.runs import check_archives


def test_check_counts_the_shared_study_as_plain_sums_do(shared):
    result = run("check", shared / "study", "--json")
    assert result.returncode == 0
    loadings = json.loads(result.stdout)["loadings"]
    assert [each["ship"] for each in loadings] == ["cutter", "patrol", "sloop"]
    for each in loadings:
        with (shared / f"study/archives/{each['ship']}-runs.csv").open() as stream:
            rows = list(csv.DictReader(stream))
        assert each["runs"] == len(rows)
        assert each["capsizes"] == sum(bool(row["capsize_time"]) for row in rows)
        seconds = sum(float(row["capsize_time"] or row["duration"]) for row in rows)
        assert each["hours"] == pytest.approx(seconds / 3600)
    assert "archives/" not in result.stderr


def test_check_shows_what_it_understood_and_writes_nothing(tmp_path):
    header = "Hm0 [ft],tp,Vs,heading,duration,capsize_time,operator"
    write(tmp_path, table("25,12,5,30,1800,,A", "25,12,5,30,1800,900,B", header=header))
    configure(tmp_path, ["runs.csv"])
    result = run("check", cwd=tmp_path)
    assert result.returncode == 0
    for words in ["hs from 'Hm0 [ft]'", "ignored  operator", "Hs 7.62 m", "runs 2, capsizes 1"]:
        assert words in result.stdout
    assert not (tmp_path / "results").exists()


def test_check_reports_faults_of_archives_and_buoys_together(tmp_path):
    write(tmp_path, table("7,10,5,30,1800,1950,61", "7,ten,5,30,1800,,9"))
    configure(tmp_path, ["runs.csv"])
    with (tmp_path / "config/config.yaml").open("a") as stream:
        stream.write("buoys: {gulf: {files: absent.txt}}\n")
    result = run("check", tmp_path, "--json")
    assert (result.returncode, result.stdout) == (2, "")
    for words in ["runs.csv, line 2: capsize_time", "runs.csv, line 3: tp", "absent.txt"]:
        assert words in result.stderr
    assert "Traceback" not in result.stderr


def study_of(folder, loadings, **more):
    ships = {"ship": {"length": 100, "loadings": loadings}}
    write_config(folder, {"zero_heading": "following", "ships": ships} | more)


def test_faults_of_the_config_and_of_the_files_are_reported_together(tmp_path):
    write(tmp_path, table("7,10,5,30,1800,1950,61") | {"other.csv": "not a table"})
    loadings = {
        "deep": {"archives": "runs.csv", "capsize_angle": 60, "roll_perod": 9},
        "light": {"archives": "other.csv", "capsize_angle": "steep"},
        "half": {"archives": "other.csv", "capsize_angle": 60, "reading": {"colums": {}}},
    }
    study_of(tmp_path, loadings, zero_heading="bow", risk={"required": [{"loadings": ["light"]}]})
    with pytest.raises(InputError) as caught:
        check_study(tmp_path)
    message = str(caught.value)
    for words in ["'bow'", "roll_perod", "'steep'", "colums", "runs.csv, line 2: capsize_time"]:
        assert words in message
    assert "other.csv" not in message
    assert "no loading named" not in message


def test_archives_of_a_simulated_loading_are_refused_before_it_is_simulated(tmp_path):
    write(tmp_path, table("7,10,5,30,1800,1950,61"))
    configure(tmp_path, ["runs.csv"])
    subject = {"ship": "ship", "loading": "deep"}
    job = job_in(tmp_path, load_study(tmp_path), subject)
    with pytest.raises(InputError, match="line 2: capsize_time"):
        check_archives(job)
    write(tmp_path, table("33,10,5,30,1800,,20"))
    check_archives(job)
    assert not job.warnings  # or `read_runs` would give the one about feet a second time


def test_unknown_climate_for_steep_waves_is_refused(tmp_path):
    study_of(tmp_path, {"deep": {"steep_waves": {"critical_height": 4, "climate": "haltan"}}})
    [error] = check_study(tmp_path).findings.errors
    assert "no climate named 'haltan'" in error.cause
