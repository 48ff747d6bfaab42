"""Building copies of a study, and seeing what a build did."""

import hashlib
import re
import shutil

from support.command import run


def inputs_of(study, folder):
    """A copy that has never been built."""
    return shutil.copytree(study, folder, ignore=shutil.ignore_patterns("results", ".snakemake"))


def build(folder, *arguments, env=None):
    """Build, and give the jobs that ran as "rule subject"."""
    result = run("build", folder, *arguments, env=env)
    assert result.returncode == 0, result.stderr
    return re.findall(r"^\[\d+/\d+\] (.*)$", result.stderr, re.MULTILINE)


def results(folder):
    """The digest of every published file."""
    files = {
        path.relative_to(folder / "results").as_posix(): path
        for path in (folder / "results").rglob("*")
        if path.is_file()
    }
    return {
        name: hashlib.sha256(path.read_bytes()).hexdigest()
        for name, path in files.items()
        if not name.startswith(("work/", "logs/"))
    }


def planned(folder, *arguments, env=None):
    """The jobs that a dry run lists, as "rule ship loading"."""
    result = run("build", folder, "--", *arguments, "--dry-run", env=env)
    assert result.returncode == 0, result.stderr
    jobs = re.findall(
        r"^(?:local)?rule (\w+):\n((?:    .*\n)*)", result.stdout + result.stderr, re.M
    )
    wildcards = (re.findall(r"\b(?:ship|loading|buoy)=([^,\s]+)", facts) for _, facts in jobs)
    return {" ".join([rule, *names]) for (rule, _), names in zip(jobs, wildcards, strict=True)}
