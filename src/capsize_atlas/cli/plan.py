"""`capsize-atlas plan`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from capsize_atlas.cli.build import locked_build, run_rule
from capsize_atlas.core.problems import InputError, Problem

MOST_HOURS = 1e9


def plan(
    hours: Annotated[float, typer.Option(help="The budget, in simulated hours.")],
    study: Annotated[Path, typer.Argument(help="The study's folder.")] = Path(),
) -> None:
    """Print, as CSV, the runs that would settle the most undetermined cells.

    The hours that direct counting would need, and spot checks of the model, go to standard error.
    """
    if not 0 < hours <= MOST_HOURS:
        raise typer.BadParameter(
            f"give above 0 and at most {MOST_HOURS:,.0f}.", param_hint="--hours"
        )

    from threadpoolctl import threadpool_limits

    from capsize_atlas.planning.budget import spend
    from capsize_atlas.report.spreadsheet import csv_text
    from capsize_atlas.stages.planning import as_in_archives, explanation, fitted_loadings

    current = locked_build(study)
    with_runs = [(ship, name) for ship, name, each in current.study.loadings() if each.has_runs]
    if not with_runs:
        remedy = "Give a loading `archives` or `simulate`."
        raise InputError(Problem("", None, "No loading has runs to plan from.", remedy))
    run_rule(current, "models", None)

    loadings = fitted_loadings(current.folder, current.study)
    with threadpool_limits(1):  # so that the plan is the same on any number of cores
        table = spend(loadings, hours)
    lengths = [each.duration for each in loadings.values() if len(each.undetermined)]
    if lengths and table.empty:
        cause = f"{hours:g} hours is less than one run, which lasts {min(lengths):g} s."
        raise InputError(Problem("", None, cause, "Give more --hours."))

    table["heading"] = [as_in_archives(heading, current.study) for heading in table.heading]
    sys.stdout.buffer.write(csv_text(table, digits=15).encode("utf-8"))
    sys.stdout.flush()
    for line in explanation(current.study, loadings, table):
        print("".join(sign if sign.isprintable() else " " for sign in line), file=sys.stderr)
