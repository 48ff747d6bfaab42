"""`capsize-atlas plan`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from capsize_atlas.cli.build import locked_build, run_rule
from capsize_atlas.core.problems import InputError, Problem

MOST_HOURS = 1e9

AimOption = Annotated[
    Literal["cells", "annual"],
    typer.Option(help="What to settle: the undetermined cells, or the annual verdicts."),
]


def plan(
    hours: Annotated[float, typer.Option(help="The budget, in simulated hours.")],
    study: Annotated[Path, typer.Argument(help="The study's folder.")] = Path(),
    aim: AimOption = "cells",
) -> None:
    """Print, as CSV, the runs that would settle the most, or a campaign's first round.

    The hours that direct counting would need, and spot checks of the model, go to standard error.
    """
    if not 0 < hours <= MOST_HOURS:
        raise typer.BadParameter(
            f"give above 0 and at most {MOST_HOURS:,.0f}.", param_hint="--hours"
        )

    from capsize_atlas.planning.rounds import is_unsettled
    from capsize_atlas.report.spreadsheet import csv_text
    from capsize_atlas.stages.planning import annual_limits, explanation, loadings_of, planned

    current = locked_build(study)
    if aim == "annual":
        annual_limits(current.study)
    settings = [each for *_, each in current.study.loadings()]
    if any(each.has_runs for each in settings):
        run_rule(current, "models", None)
        if aim == "annual":
            run_rule(current, "climates", None)
    elif not any(each.campaign for each in settings):
        remedy = "Give a loading `archives`, `simulate` or `campaign`."
        raise InputError(Problem("", None, "No loading has runs to plan from.", remedy))

    loadings = loadings_of(current.folder, current.study, aim=aim)
    found = planned(current.study, loadings, hours)
    lengths = [each.duration for each in loadings.values() if is_unsettled(each)]
    if lengths and found.runs.empty:
        cause = f"{hours:g} hours is less than one run, which lasts {min(lengths):g} s."
        raise InputError(Problem("", None, cause, "Give more --hours."))

    sys.stdout.buffer.write(csv_text(found.runs, digits=15).encode("utf-8"))
    sys.stdout.flush()
    for line in explanation(current.study, loadings, found):
        print("".join(sign if sign.isprintable() else " " for sign in line), file=sys.stderr)
