"""The remote path, with jobs submitted as local processes."""

import re
import shutil

import pytest
import yaml
from snakemake.cli import parse_args
from support.builds import results
from support.command import run

from capsize_atlas.build.running import with_profile
from capsize_atlas.core import resources

SUBMIT = "sh -c 'nohup \"$0\" >>results/logs/jobs.log 2>&1 & echo $!'"


def test_jobs_on_a_cluster_give_the_bytes_of_a_local_build(study, built_small_study):
    # Every job of one loading, and so those of her ship and of the study.
    shutil.rmtree(study / "results/work/runs/cutter/light")
    for entry in ["atlas", "site"]:
        shutil.rmtree(study / "results" / entry)
    result = run(
        *("build", study, "--", "--executor", "cluster-generic", "--jobs", 2),
        *("--cluster-generic-submit-cmd", SUBMIT, "--seconds-between-status-checks", 1),
    )
    assert result.returncode == 0, result.stderr
    assert "Submitted job" in result.stderr
    assert results(study) == results(built_small_study)


def test_snakemake_accepts_the_slurm_profile():
    profile = resources.PROFILES / "slurm"
    _, arguments = parse_args(["--snakefile", str(resources.SNAKEFILE), "--profile", str(profile)])
    stated = yaml.safe_load((profile / "profile.yaml").read_text())
    assert (arguments.executor, arguments.jobs) == ("slurm", stated["jobs"])
    assert arguments.nolock


@pytest.mark.parametrize(
    ("given", "minutes"), [(["slurm_account=ships"], "120"), (["runtime=240"], "240")]
)
def test_default_resources_are_laid_over_those_of_the_profile(given, minutes):
    extra = with_profile(resources.PROFILES / "slurm", ["--default-resources", *given])
    _, arguments = parse_args(["--snakefile", str(resources.SNAKEFILE), *extra])
    assert str(arguments.default_resources["runtime"].raw) == minutes


def test_every_submitted_rule_declares_threads_and_memory():
    text = "\n".join(file.read_text() for file in resources.RULES.glob("*.smk"))
    rules = re.split(r"^(?:rule|checkpoint) ", text, flags=re.MULTILINE)[1:]
    undeclared = [
        rule.partition(":")[0]
        for rule in rules
        if "run:" in rule and "localrule: True" not in rule
        if not ("threads:" in rule and "mem_mb=" in rule)
    ]
    assert len(rules) > 10
    assert undeclared == []
