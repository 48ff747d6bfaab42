"""What a build says when it cannot go on."""

import os

from support.command import run

from capsize_atlas.build.running import LOG, failure
from capsize_atlas.build.tasks import FAILED

TRACEBACK = 'Traceback (most recent call last):\n  File "site.py", line 3\nMemoryError'


def test_a_fault_that_ten_jobs_share_is_told_once(tmp_path):
    logs = [f"{number}.log" for number in range(10)]
    for log in logs:
        (tmp_path / log).write_text(f"Started{FAILED}{TRACEBACK}\n")
    [told] = failure(tmp_path, logs, quiet=True).failures
    assert told == f"{TRACEBACK}\nThe job's log is at {tmp_path / '9.log'}"


def test_a_failure_outside_the_jobs_shows_the_whole_log(tmp_path):
    (tmp_path / LOG).parent.mkdir(parents=True)
    (tmp_path / LOG).write_text("Select jobs\nsbatch: not found\n")
    assert "sbatch: not found" in failure(tmp_path, [], quiet=True).failures[0]


def test_a_missing_profile_is_named(study):
    result = run("build", study, "--", "--profile", "nowhere")
    assert result.returncode == 2
    assert "nowhere" in result.stderr


def test_a_home_folder_that_cannot_be_written_stops_no_build(study, tmp_path):
    (tmp_path / "file").touch()
    env = {key: value for key, value in os.environ.items() if not key.startswith("XDG_")}
    (study / "results/criteria.csv").unlink()
    result = run("build", study, env=env | {"HOME": str(tmp_path / "file/home")})
    assert result.returncode == 0, result.stderr
    assert (study / "results/criteria.csv").exists()
