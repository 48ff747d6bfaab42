"""`capsize-atlas check`."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from capsize_atlas.problems import InputError, fold

if TYPE_CHECKING:
    from capsize_atlas.stages.checking import Checked, CheckedLoading

FILES_LISTED = 12  # for each loading; --json has them all


def check(
    study: Annotated[Path, typer.Argument(help="The study's folder.")] = Path(),
    json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Validate the config and every input, and show what was understood."""
    from capsize_atlas.stages.checking import check_study
    from capsize_atlas.storage import to_json

    checked = check_study(study)
    errors, warnings = checked.findings.errors, fold(checked.findings.warnings)
    if not json:
        print(*_report(checked), sep="\n", flush=True)
    elif not errors:
        print(to_json(_as_json(checked)))
    for warning in warnings:
        print(f"{warning.label}: {warning}\n", file=sys.stderr)
    if errors:
        raise InputError(*errors)
    if not json:
        print(f"No errors. Warnings: {len(warnings) or 'none'}.")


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
    return totals | {"to_simulate": loading.to_simulate}


def _report(checked: "Checked") -> Iterator[str]:
    for loading in checked.loadings:
        if loading.archives["runs"]:
            yield from _details(loading, checked.zero_heading)
    if checked.loadings:
        awaited = any(each.to_simulate for each in checked.loadings)
        yield from _table(
            ["Ship", "Loading"],
            ["Runs", "Capsizes", "Hours"] + ["Runs to simulate"] * awaited,
            [
                [each.ship, each.name, *_counts(each.archives)]
                + [f"{each.to_simulate:,}"] * awaited
                for each in checked.loadings
            ],
        )
    if checked.buoys:
        yield from _table(
            ["Buoy", "From", "To"],
            ["Files", "Records", "Highest Hs"],
            [
                [
                    *(each["buoy"], each["first"][:10], each["last"][:10]),
                    *(f"{each['files']:,}", f"{each['records']:,}", f"{each['peak_hs']:.1f} m"),
                ]
                for each in checked.buoys
            ],
        )


def _details(loading: "CheckedLoading", zero_heading: str) -> Iterator[str]:
    summary, files = loading.archives, loading.archives["files"]
    yield _printable(f"{loading.ship}, {loading.name}")
    for file in files[:FILES_LISTED]:
        runs, capsizes, hours = _counts(file)
        kind = file["kind"] + " with histories" * bool(
            file["histories"] and "series" in file["columns"]
        )
        yield _printable(
            f"  {file['file']} ({kind}): runs {runs}, capsizes {capsizes}, hours {hours}"
        )
        read = [
            name if name == heading else f"{name} from '{heading}'"
            for name, heading in file["columns"].items()
        ]
        yield _printable(f"    read     {', '.join(read)}")
        if file["ignored"]:
            yield _printable(f"    ignored  {', '.join(file['ignored'])}")
    if len(files) > FILES_LISTED:
        yield f"  and {len(files) - FILES_LISTED} more files, which --json lists"
    hs, tp = zip(*summary["seaways"], strict=True)
    turned = " (in the archives, 0 is head seas)" * (zero_heading == "head")
    headings = f"{_span(summary['headings'])} deg from following seas{turned}"
    yield f"  seaways   {len(hs)}: Hs {_span(hs)} m, Tp {_span(tp)} s"
    yield f"  speeds    {len(summary['speeds'])}: {_span(summary['speeds'])} kn"
    yield f"  headings  {len(summary['headings'])}: {headings}"
    yield ""


def _counts(totals: dict[str, Any]) -> list[str]:
    if not totals["runs"]:
        return ["0", "-", "-"]
    return [f"{totals['runs']:,}", f"{totals['capsizes']:,}", f"{totals['hours']:,.1f}"]


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys([f"{min(values):.4g}", f"{max(values):.4g}"]))


def _table(names: list[str], numbers: list[str], rows: list[list[str]]) -> Iterator[str]:
    from rich.cells import cell_len

    lines = [[_printable(cell) for cell in row] for row in [names + numbers, *rows]]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        yield "  ".join(
            cell + gap if index < len(names) else gap + cell
            for index, (cell, gap) in enumerate(zip(line, gaps, strict=True))
        )
    yield ""


def _printable(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)
