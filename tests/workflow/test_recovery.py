"""A build that is refused, fails, is killed or meets another leaves the last results whole."""

import os
import signal
import subprocess
import sys

import pytest
from support import small_study
from support.builds import build, results
from support.command import run

from capsize_atlas.build import publishing


def start_build(study):
    command = [sys.executable, "-m", "capsize_atlas", "build", str(study)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, start_new_session=True, **pipes)


def wait_for(process, words):
    assert any(words in line for line in process.stderr), f"the build never said {words!r}"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("archives/deep-1.csv", "speed", "sped", ["archives/deep-1.csv, line 1", "speed"]),
        ("archives/deep-1.csv", ",1800,", ",long,", ["archives/deep-1.csv, line 2", "long"]),
        ("archives/deep-1.csv", ",1800,,", ",1800,1950,", ["deep-1.csv, line 2", "1950"]),
        ("config/config.yaml", "deep-*", "peed-*", ["config/config.yaml, line 9", "peed-*"]),
        ("config/config.yaml", "length", "lenght", ["config/config.yaml, line 5", "length"]),
    ],
)
def test_bad_input_stops_before_long_work_and_keeps_the_results(study, file, old, new, words):
    before = results(study)
    small_study.run_table(7).to_csv(study / "archives/light-2.csv", index=False)
    edit(study / file, old, new)
    result = run("build", study)
    assert result.returncode == 2
    assert [word for word in words if word not in result.stderr] == []
    assert "Traceback" not in result.stderr
    assert "fit_" not in result.stderr
    assert results(study) == before


def test_a_killed_build_keeps_the_results_and_the_next_needs_no_unlocking(study, built_small_study):
    before = results(study)
    small_study.run_table(7).to_csv(study / "archives/light-2.csv", index=False)
    with start_build(study) as process:
        wait_for(process, "check_study")
        os.killpg(process.pid, signal.SIGKILL)
    assert results(study) == before

    # Workers hold the pipes open, so these close only if they end with the build.
    with start_build(study) as process:
        wait_for(process, "tabulate_rates")
        process.kill()
        process.communicate(timeout=60)
    assert results(study) == before

    (study / "archives/light-2.csv").unlink()
    build(study)
    assert results(study) == results(built_small_study)


def test_two_builds_at_once_take_turns(study):
    small_study.run_table(7).to_csv(study / "archives/light-2.csv", index=False)
    with start_build(study) as first:
        wait_for(first, "read_runs")
        with start_build(study) as second:
            first.communicate()
            said, waited = second.communicate()
    assert (first.returncode, second.returncode) == (0, 0)
    assert "Waiting for another build" in waited
    assert "Nothing to do" in said
    assert run("verify", study).returncode == 0


def test_an_input_that_changes_during_a_build_is_not_published(study):
    before = results(study)
    small_study.run_table(7).to_csv(study / "archives/light-2.csv", index=False)
    with start_build(study) as process:
        wait_for(process, "check_study")
        edit(study / "archives/light-2.csv", ",1800,", ",1900,")
        _, said = process.communicate()
    assert process.returncode == 2
    assert "changed while the build ran" in said
    assert results(study) == before


def test_a_failure_while_publishing_replaces_nothing(study):
    before = results(study)
    (study / "new.nc").write_text("new")
    files = {"atlas/cutter.nc": ("new.nc", "1"), "site/index.html": ("lost.html", "2")}
    with pytest.raises(FileNotFoundError):
        publishing.publish(study, files)
    assert results(study) == before


def test_folders_are_replaced_where_the_system_cannot_exchange_them(study, monkeypatch):
    monkeypatch.setattr(publishing, "_exchange", lambda first, second: False)
    (study / "new.nc").write_text("new")
    publishing.publish(study, {"atlas/cutter.nc": ("new.nc", "1")})
    assert list(results(study)) == ["atlas/cutter.nc"]
    assert (study / "results/atlas/cutter.nc").read_text() == "new"
