"""`capsize-atlas simulate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from capsize_atlas import stages
from capsize_atlas.cli.build import CRASHED, INTERRUPTED, run_rule, with_slurm
from capsize_atlas.cli.plan import AimOption
from capsize_atlas.core.problems import InputError, Problem

MOST_HOURS = 1e6
RESUME = "Finished batches are kept, and the same command goes on from them."


def simulate(
    context: typer.Context,
    hours: Annotated[float, typer.Option(help="The most simulated hours to add.")],
    study: Annotated[Path, typer.Argument(help="The study's folder.")] = Path(),
    rounds: Annotated[int, typer.Option(min=1, max=100, help="How often to plan.")] = 3,
    cores: Annotated[int | None, typer.Option(min=1, help="All of them by default.")] = None,
    slurm: Annotated[bool, typer.Option("--slurm", help="Submit the batches to Slurm.")] = False,
    aim: AimOption = "cells",
) -> None:
    """Plan runs, make them with each campaign's command, refit, and go round again.

    An interrupted campaign goes on if given the same hours and rounds. Arguments after -- go to
    Snakemake, for the batches.
    """
    if not 0 < hours <= MOST_HOURS:
        raise typer.BadParameter(
            f"give above 0 and at most {MOST_HOURS:,.0f}.", param_hint="--hours"
        )

    from capsize_atlas.build import workers

    workers.warm_up(stages.MODULES)

    from capsize_atlas.build.build import Build
    from capsize_atlas.build.running import overrides_in
    from capsize_atlas.stages.batches import CampaignStopped
    from capsize_atlas.stages.campaign import CampaignRun

    for_snakemake: list[str] = with_slurm(context.obj) if slurm else context.obj
    if for_snakemake and any(overrides_in(for_snakemake)):
        cause = "`simulate` reads the config alone, since its batches outlast any override."
        raise InputError(Problem("", None, cause, "Leave out --config and --configfile."))

    def fit(current: Build) -> None:
        for rule in ["campaign_models"] + ["climates"] * (aim == "annual"):
            run_rule(current, rule, cores, show_jobs=False)

    campaign = CampaignRun(study.resolve(), cores, for_snakemake, fit, aim)
    workers.end_on_signals()
    try:
        with workers.kept():
            campaign.run(hours, rounds)
    except KeyboardInterrupt:
        print(f"Interrupted. {RESUME}", file=sys.stderr)
        raise typer.Exit(INTERRUPTED + workers.interruptions[0]) from None
    except CampaignStopped as stop:
        print("", stop, RESUME, sep="\n", file=sys.stderr)
        raise typer.Exit(CRASHED) from None
