"""Whole campaigns, through the command line and Snakemake."""

import json
import re
import shlex
import shutil
import signal
import subprocess
import sys

import pandas as pd
import pytest
from support import campaigns
from support.campaigns import HOME, asked, calls, kept, set_fault, write_study
from support.command import run

from capsize_atlas.core import resources
from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.config import load_study
from capsize_atlas.risk.criteria import as_table
from capsize_atlas.risk.envelope import unmet

SUBMIT = "sh -c 'nohup \"$0\" >>jobs.log 2>&1 & echo $!'"


def test_the_tutorial_goes_from_nothing_to_an_atlas(tmp_path):
    page = (resources.ROOT / "docs/from-nothing.md").read_text(encoding="utf-8")
    folder, said = tmp_path, ""
    for name, text in re.findall(r'(?ms)^```\w+(?: title="(.*?)")?\n(.*?)^```', page):
        if name:
            (folder / name).write_text(text, encoding="utf-8")
        for program, *words in map(shlex.split, [] if name else text.splitlines()):
            if program == "cd":
                folder /= words[0]
                continue
            assert program == "capsize-atlas"
            result = run(*words, cwd=folder)
            assert result.returncode == 0, result.stderr
            said += result.stdout

    assert "has no runs yet. Next: `capsize-atlas simulate" in said
    assert len(re.findall(r"\d+ cells undetermined", said)) == 2
    runs = kept(folder)
    assert runs.duration.sum() / 3600 == float(re.search(r"--hours (\d+)", page)[1])
    assert "pass" in set(pd.read_csv(folder / "results/criteria.csv").verdict)
    inputs = json.loads((folder / "results/manifest.json").read_bytes())["inputs"]
    tables = {path.relative_to(folder).as_posix() for path in folder.glob("archives/**/*.csv")}
    assert tables < inputs.keys()


@pytest.mark.skipif(sys.platform == "win32", reason="the cluster is a POSIX shell")
def test_a_killed_campaign_is_resumed_on_a_cluster_and_only_simulate_runs_the_command(tmp_path):
    write_study(tmp_path, batch_size=40)
    hang = "if len(open('calls.jsonl').readlines()) == 2: time.sleep(600)"
    set_fault(tmp_path, hang)
    arguments = ["simulate", tmp_path, "--hours", "40", "--rounds", "1", "--cores", "1"]
    with subprocess.Popen([sys.executable, "-m", "capsize_atlas", *arguments]) as process:
        campaigns.wait_until(lambda: len(calls(tmp_path)) == 2 or process.poll() is not None)
        process.send_signal(signal.SIGKILL)
    done, hung = calls(tmp_path)
    campaigns.wait_until(lambda: campaigns.has_ended(hung["pid"]))
    assert kept(tmp_path).run.tolist() == [int(row["run"]) for row in done["rows"]]

    shutil.rmtree(tmp_path / "results")
    result = run(
        *(*arguments, "--", "--executor", "cluster-generic", "--jobs", 2),
        *("--cluster-generic-submit-cmd", SUBMIT, "--seconds-between-status-checks", 1),
    )
    assert result.returncode == 0, result.stderr
    assert "Submitted job" in result.stderr
    assert [call["rows"] for call in calls(tmp_path)] == [done["rows"], hung["rows"], hung["rows"]]
    assert kept(tmp_path).seed.tolist() == sorted_seeds(tmp_path)

    # A run that is still to be made, and has failed: nothing but `simulate` may try it.
    failure = {"runs": [[81, 7, 12, 13, 15, 45, 1800]], "cause": "It crashed."}
    (tmp_path / HOME / "failed-81-81.json").write_text(json.dumps(failure))
    strict = run("build", tmp_path, "--target", "atlas", "--strict")
    assert strict.returncode == 1
    assert f"crashed-run: {HOME}/failed-81-81.json" in strict.stderr
    guided = run("guide", tmp_path / "results/atlas/cutter.nc", "--hs", 4, "--tp", 9)
    assert "run 81 failed" in guided.stdout + guided.stderr
    for words in (["check"], ["plan", "--hours", 5], ["verify", "--rebuild"]):
        result = run(*words, cwd=tmp_path)
        assert result.returncode == 0, result.stderr
    rules = run("build", tmp_path, "--", "--list-rules").stdout
    assert "fit_model" in rules
    assert "batch" not in rules
    assert run("build", tmp_path, "--", "--delete-all-output").returncode == 0
    assert (len(calls(tmp_path)), len(kept(tmp_path))) == (3, 80)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGTERM to handle")
def test_sigterm_ends_the_simulator_and_is_no_failure_of_its_runs(tmp_path):
    set_fault(write_study(tmp_path), "time.sleep(600)")
    command = [sys.executable, "-m", "capsize_atlas", "simulate", tmp_path, "--hours", "60"]
    with subprocess.Popen([*command, "--cores", "1"]) as process:
        campaigns.wait_until(lambda: calls(tmp_path) or process.poll() is not None)
        process.terminate()
    assert process.returncode == 143
    campaigns.wait_until(lambda: campaigns.has_ended(calls(tmp_path)[0]["pid"]))
    assert [path.name for path in (tmp_path / HOME).iterdir()] == ["requests.json"]


def sorted_seeds(folder):
    return asked(folder).drop_duplicates().sort_values("run").seed.tolist()


def test_a_loading_with_no_runs_yet_is_unknown_and_does_not_pass(tmp_path):
    result = run("build", write_study(tmp_path), "--strict", "--target", "atlas")
    assert result.returncode == 1
    assert "cutter, arrival has no runs yet" in result.stderr
    assert pd.read_csv(tmp_path / "results/criteria.csv").empty
    assert calls(tmp_path) == []


def test_a_required_criterion_does_not_pass_over_a_loading_that_awaits_runs(tmp_path):
    risk = {"required": [{"criterion": "12-hour", "scope": "some-course", "max_hs": 3}]}
    study = load_study(write_study(tmp_path, study={"risk": risk}))
    loadings = study.ships["cutter"].loadings
    loadings["other"] = loadings["arrival"].model_copy(update={"archives": ["runs.csv"]})
    assert "arrival" in set(unmet(study, as_table(pd.DataFrame())).loading)


def test_a_blank_study_is_refused_until_it_is_filled_in(tmp_path):
    assert run("init", "--blank", tmp_path).returncode == 0
    with pytest.raises(InputError) as refusal:
        load_study(tmp_path)
    lines = (tmp_path / "config/config.yaml").read_text().splitlines()
    unfilled = [number for number, line in enumerate(lines, 1) if ": FILL_IN" in line]
    assert [problem.line for problem in refusal.value.problems] == unfilled
    assert all("is not filled in" in problem.cause for problem in refusal.value.problems)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("python sim.py {request} {output}", "no shell splits it"),
        (["sim", {"request": None}, "{output}"], "needs quotes"),
        (["sim", "{request}"], "no argument has {output}"),
    ],
)
def test_a_command_that_cannot_work_is_refused(tmp_path, command, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        load_study(write_study(tmp_path, command=command))
