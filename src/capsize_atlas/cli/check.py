"""`capsize-atlas check`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from capsize_atlas.cli.understood import files_read, printable, understood
from capsize_atlas.core.problems import HOW_TO_ACCEPT, InputError, fold

if TYPE_CHECKING:
    from capsize_atlas.stages.checking import Checked, CheckedLoading

_NEXT = {
    "simulate": "`capsize-atlas simulate --hours N` plans them and runs your command.",
    "plan": "`capsize-atlas plan --hours N` lists them; or give her campaign a `command`.",
}


def check(
    study: Annotated[Path, typer.Argument(help="The study's folder.")] = Path(),
    json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Validate the config and every input, and show what was understood."""
    from capsize_atlas.core.storage import to_json
    from capsize_atlas.stages.checking import check_study

    checked = check_study(study)
    errors, warnings = checked.findings.errors, fold(checked.findings.warnings)
    if not json:
        print(*files_read(checked), sep="\n", flush=True)
    for warning in sorted(warnings, key=lambda each: each.is_open_doubt):
        print(f"{warning.label}: {warning}\n", file=sys.stderr)
    if not json:
        print(*understood(checked), sep="\n", flush=True)
    if errors:
        raise InputError(*errors)
    if json:
        print(to_json(_as_json(checked)))
        return
    doubts = sum(warning.is_open_doubt for warning in warnings)
    print(f"No errors. Warnings: {len(warnings) - doubts or 'none'}. Doubts: {doubts or 'none'}.")
    if doubts:
        print(HOW_TO_ACCEPT)
    for each in checked.loadings:
        if each.next_command:
            sequel = _NEXT[each.next_command]
            print(printable(f"{each.ship}, {each.name} has no runs yet. Next: {sequel}"))


def _as_json(checked: "Checked") -> dict[str, object]:
    return {
        "loadings": [
            {"ship": each.ship, "loading": each.name, **_totals(each)} for each in checked.loadings
        ],
        "files": [
            {"ship": each.ship, "loading": each.name, **file}
            for each in checked.loadings
            for file in each.archives["files"]
        ],
        "buoys": checked.buoys,
        "climates": checked.climates,
        "missions": checked.missions,
        "warnings": [warning.as_json() for warning in fold(checked.findings.warnings)],
    }


def _totals(loading: "CheckedLoading") -> dict[str, Any]:
    """Of the runs that exist, so always numbers. Those yet to be made are counted apart."""
    totals = {key: loading.archives[key] for key in ("runs", "capsizes", "hours")}
    highest = max((hs for hs, _ in loading.archives["seaways"]), default=None)
    return totals | {"to_simulate": loading.to_simulate, "highest_hs": highest}
