"""`capsize-atlas build`."""

import importlib.util
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from capsize_atlas.core import layout, resources
from capsize_atlas.core.problems import HOW_TO_ACCEPT, InputError, Problem

if TYPE_CHECKING:
    from capsize_atlas.build.build import Build

CRASHED = 3  # exit status of a failure that is not the input's fault
WARNINGS_SHOWN = 12


class Target(StrEnum):
    ATLAS = "atlas"
    SITE = "site"


RULES = {Target.ATLAS: "atlases", Target.SITE: "all"}
SITE_INDEX = layout.RESULTS / "site" / "index.html"


def build(
    context: typer.Context,
    study: Annotated[Path, typer.Argument(help="The study's folder.")] = Path(),
    target: Annotated[
        Target, typer.Option(help="Stop at the atlases and criteria, or go on to the site.")
    ] = Target.SITE,
    cores: Annotated[int | None, typer.Option(min=1, help="All of them by default.")] = None,
    strict: Annotated[
        bool,
        typer.Option("--strict", help="Exit 1 if a required criterion is unmet or a doubt open."),
    ] = False,
    slurm: Annotated[bool, typer.Option("--slurm", help="Submit the jobs to Slurm.")] = False,
) -> None:
    """Make the atlases, criteria and site. Arguments after -- go to Snakemake."""
    from capsize_atlas.build.build import open_build

    for_snakemake: list[str] = context.obj
    if slurm:
        for_snakemake = [*_slurm_profile(), *for_snakemake]
    current = open_build(study.resolve())
    current.begin()
    had_site = (study / SITE_INDEX).exists()
    if not for_snakemake and (current.has_published(target) or current.has_published(Target.SITE)):
        print("Nothing to do: the results are up to date.")
    else:
        run_rule(current, RULES[target], cores, for_snakemake)
        if not current.has_published(target):
            return  # a dry run, or one product alone
        _show_warnings(current.warnings(target))
    if (study / SITE_INDEX).exists():
        print(f"The site is at {current.folder / SITE_INDEX}")
    else:
        print(f"The atlases are in {current.folder / layout.RESULTS / 'atlas'}")
        if had_site:
            print("The site no longer matched them and was removed. A full build makes it again.")
    if strict:
        built = target if current.has_published(target) else Target.SITE
        # Both are reported, so that one build shows all that stands in the way.
        if not all([_meets_envelope(current), _is_beyond_doubt(current.warnings(built))]):
            raise typer.Exit(1)


def _show_warnings(warnings: list[Problem]) -> None:
    for warning in sorted(warnings, key=lambda each: not each.is_open_doubt)[:WARNINGS_SHOWN]:
        print(f"{warning.label}: {warning}", file=sys.stderr)
    if (more := len(warnings) - WARNINGS_SHOWN) > 0:
        print(f"{more} more warnings are in {layout.MANIFEST}.", file=sys.stderr)


def _slurm_profile() -> list[str]:
    if importlib.util.find_spec("snakemake_executor_plugin_slurm") is None:
        remedy = "Install capsize-atlas with its slurm extra."
        raise InputError(Problem("", None, "Snakemake's Slurm plugin is not installed.", remedy))
    return ["--profile", str(resources.PROFILES / "slurm")]


def run_rule(current: "Build", rule: str, cores: int | None, for_snakemake: list[str]) -> None:
    """Make what `rule` asks for, or say on standard error why not, and exit."""
    from capsize_atlas.build.running import account_of_failure, run_snakemake

    current.expect_jobs(cores)
    if run_snakemake(current.folder, rule, cores, for_snakemake):
        return
    if refusals := current.refusals():
        print("", *refusals, sep="\n\n", file=sys.stderr)
        raise typer.Exit(2)
    if not for_snakemake:
        print(account_of_failure(current.folder), file=sys.stderr)
    print("The build failed. Earlier results are as they were.", file=sys.stderr)
    raise typer.Exit(CRASHED)


def _is_beyond_doubt(warnings: list[Problem]) -> bool:
    if doubts := [warning for warning in warnings if warning.is_open_doubt]:
        print(f"Open doubts, on which no pass can rest: {len(doubts)}.", file=sys.stderr)
        for doubt in doubts:
            print(f"  {doubt.doubt}: {doubt.file}", file=sys.stderr)
        print(HOW_TO_ACCEPT, file=sys.stderr)
    return not doubts


def _meets_envelope(current: "Build") -> bool:
    import pandas as pd

    from capsize_atlas.risk.envelope import unmet

    rows = pd.read_parquet(current.folder / layout.product_path("criteria") / "criteria.parquet")
    failing = unmet(current.study, rows)
    if not current.study.risk.required:
        print("--strict has no criterion to enforce: the study lists nothing under risk.required.")
    elif failing.empty:
        print("Every required criterion passes.")
    else:
        columns = ["ship", "loading", "criterion", "scope", "hs", "tp", "verdict", "note"]
        print(f"Required rows that do not pass: {len(failing)}.", file=sys.stderr)
        print(failing[columns].to_string(index=False, na_rep="", max_rows=40), file=sys.stderr)
    return bool(failing.empty)
