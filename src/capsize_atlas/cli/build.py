"""`capsize-atlas build`."""

import importlib.util
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from capsize_atlas import stages
from capsize_atlas.core import layout, resources
from capsize_atlas.core.digests import digests_under
from capsize_atlas.core.problems import HOW_TO_ACCEPT, InputError, Problem, fold

if TYPE_CHECKING:
    from capsize_atlas.build.build import Build

CRASHED = 3  # exit status of a failure that is not the input's fault
INTERRUPTED = 128  # plus the signal's number, as shells have it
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
    from capsize_atlas.build.workers import PREPARING_SITE, warm_up

    if not context.obj:
        warm_up([*stages.MODULES, *[PREPARING_SITE] * (target == Target.SITE)])

    from capsize_atlas.audit.records import notices_in, records_behind
    from capsize_atlas.build.long_paths import path_warning
    from capsize_atlas.build.publishing import Receipt

    for_snakemake: list[str] = context.obj
    if slurm:
        for_snakemake = with_slurm(for_snakemake)
    current = _overridden_build(study, for_snakemake) if for_snakemake else locked_build(study)
    had_site = (study / SITE_INDEX).exists()

    def published() -> Target | None:
        return next(filter(current.has_published, dict.fromkeys([target, Target.SITE])), None)

    idle = not for_snakemake and published() is not None and not current.lost()
    if not idle:
        if too_long := path_warning(current.folder, current.study):
            _show_warnings([too_long])
        run_rule(current, RULES[target], cores, for_snakemake)
    if (done := published()) is None or (receipt := Receipt.find(current.folder, done)) is None:
        if strict:  # after a dry run, or one file alone
            raise InputError(Problem("", None, "--strict needs results that are up to date."))
        return
    notices = notices_in(records_behind(current.folder, receipt.inputs).values())
    warnings = fold(notices)
    # What the user asked Snakemake to print, such as a graph, has standard output to itself.
    with redirect_stdout(sys.stderr if context.obj else sys.stdout):
        if idle:
            print("Nothing to do: the results are up to date.")
        elif current.started or not context.obj:
            _show_warnings(warnings)
        _show_results(current.folder, had_site)
        # Both are reported, so that one build shows all that stands in the way.
        if strict and not all([_meets_envelope(current), _is_beyond_doubt(warnings)]):
            raise typer.Exit(1)


def locked_build(study: Path) -> "Build":
    """The study as it is once any other build of it has finished."""
    from capsize_atlas.build.build import open_build, wait_for_turn
    from capsize_atlas.readers.config import load_study

    load_study(study.resolve())  # so that no lock is left in a folder that is no study
    wait_for_turn(study.resolve())
    return open_build(study.resolve())


def _overridden_build(study: Path, for_snakemake: list[str]) -> "Build":
    """The workflow takes the lock itself, and only if it comes to run a job."""
    from capsize_atlas.build.build import open_build
    from capsize_atlas.build.running import overrides_in

    return open_build(study.resolve(), *overrides_in(for_snakemake))


def _show_results(folder: Path, had_site: bool) -> None:
    if (folder / SITE_INDEX).exists():
        print(f"The site is at {folder / SITE_INDEX}")
        return
    print(f"The atlases are in {folder / layout.RESULTS / 'atlas'}")
    if had_site:
        print("The site no longer matched them and was removed. A full build makes it again.")


def _show_warnings(warnings: list[Problem]) -> None:
    for warning in sorted(warnings, key=lambda each: not each.is_open_doubt)[:WARNINGS_SHOWN]:
        print(f"{warning.label}: {warning}", file=sys.stderr)
    if (more := len(warnings) - WARNINGS_SHOWN) > 0:
        print(f"{more} more warnings are in {layout.MANIFEST}.", file=sys.stderr)


def with_slurm(arguments: list[str]) -> list[str]:
    from capsize_atlas.build.running import with_profile

    if importlib.util.find_spec("snakemake_executor_plugin_slurm") is None:
        remedy = "Install capsize-atlas with its slurm extra."
        raise InputError(Problem("", None, "Snakemake's Slurm plugin is not installed.", remedy))
    return with_profile(resources.PROFILES / "slurm", arguments)


def run_rule(
    current: "Build",
    rule: str,
    cores: int | None,
    for_snakemake: Sequence[str] = (),
    show_jobs: bool = True,
) -> None:
    """Make what `rule` asks for, or say on standard error why not, and exit."""
    from capsize_atlas.build import workers
    from capsize_atlas.build.running import run_snakemake

    def published() -> dict[str, str]:
        return digests_under(current.folder, [layout.MANIFEST.as_posix()])  # it is replaced last

    before = published()
    workers.end_on_signals()
    try:
        on_finish = None if show_jobs else lambda outputs: None
        outcome = run_snakemake(current.folder, rule, cores, for_snakemake, on_finish=on_finish)
    except KeyboardInterrupt:
        print("Interrupted. Earlier results are as they were.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED + workers.interruptions[0]) from None
    if outcome.succeeded:
        return
    kept = "Earlier results are as they were." * (before == published())
    if workers.interruptions:
        print(f"Interrupted. {kept}".strip(), file=sys.stderr)
        raise typer.Exit(INTERRUPTED + workers.interruptions[0])
    if outcome.refusals:
        print("", *outcome.refusals, sep="\n\n", file=sys.stderr)
        raise typer.Exit(2)
    print("", *outcome.failures, f"The build failed. {kept}".strip(), sep="\n", file=sys.stderr)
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

    rows = pd.read_parquet(current.folder / layout.job_folder("criteria") / "enforced.parquet")
    failing = unmet(current.study, rows)
    if not current.study.risk.required:
        if awaited := [each[:2] for each in current.study.loadings() if each[2].awaits_runs]:
            for ship, name in awaited:
                print(f"{ship}, {name} has no runs yet, and cannot pass.", file=sys.stderr)
            return False
        print("--strict has no criterion to enforce: the study lists nothing under risk.required.")
    elif failing.empty:
        print("Every required criterion passes.")
    else:
        columns = ["ship", "loading", "criterion", "scope", "hs", "tp", "verdict", "note"]
        print(f"Required rows that do not pass: {len(failing)}.", file=sys.stderr)
        print(failing[columns].to_string(index=False, na_rep="", max_rows=40), file=sys.stderr)
    return bool(failing.empty)
