"""A build that is refused, fails, is killed or meets another leaves the last results whole."""

import errno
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


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_build_ends_at_once_in_one_line(study, number):
    before = results(study)
    small_study.run_table(7).to_csv(study / "archives/light-2.csv", index=False)
    with start_build(study) as process:
        wait_for(process, "check_study")
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        _, said = process.communicate(timeout=60)
    assert process.returncode == 128 + number
    lines = [line for line in said.splitlines() if not line.startswith("[")]
    assert lines == ["Interrupted. Earlier results are as they were."]
    assert results(study) == before


def new_results(folder, *names):
    (folder / "new").write_text("new")
    (folder / "scratch").mkdir()
    return {name: publishing.Finished(folder / "new", "another") for name in names}


def test_a_failure_while_copying_replaces_nothing(study):
    before, files = results(study), new_results(study, "atlas/cutter.nc")
    files["site/index.html"] = publishing.Finished(study / "lost.html", "2")
    with pytest.raises(FileNotFoundError):
        publishing.publish(study / "results", files, study / "scratch")
    assert results(study) == before


@pytest.mark.parametrize("can_exchange", [True, False])
@pytest.mark.parametrize("held", ["criteria.csv", "site/index.html", "manifest.json"])
def test_a_result_that_another_program_holds_is_named_and_all_are_put_back(
    study, monkeypatch, held, can_exchange
):
    """As on Windows, where neither an open file nor its folder can be renamed."""

    def is_held(*paths):
        return any((study / "results" / held).is_relative_to(path) for path in paths)

    def guarded(rename):
        def attempt(source, target):
            if is_held(source, target):
                raise PermissionError(errno.EACCES, "Permission denied")
            rename(source, target)

        return attempt

    exchange = publishing._exchange
    monkeypatch.setattr(
        publishing, "_exchange", lambda *two: can_exchange and not is_held(*two) and exchange(*two)
    )
    for name in ("replace", "rename"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    before = results(study)
    files = new_results(
        study, "atlas/cutter.nc", "criteria.csv", "site/index.html", "manifest.json"
    )
    with pytest.raises(publishing.PublishError, match=f"results/{held}: it cannot be replaced"):
        publishing.publish(study / "results", files, study / "scratch")
    assert results(study) == before


def test_folders_are_replaced_where_the_system_cannot_exchange_them(study, monkeypatch):
    monkeypatch.setattr(publishing, "_exchange", lambda first, second: False)
    publishing.publish(study / "results", new_results(study, "atlas/cutter.nc"), study / "scratch")
    assert list(results(study)) == ["atlas/cutter.nc"]
    assert (study / "results/atlas/cutter.nc").read_text() == "new"
