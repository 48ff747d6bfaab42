"""`capsize-atlas verify`."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from capsize_atlas.core.problems import InputError, Problem

if TYPE_CHECKING:
    from capsize_atlas.audit.holdings import Holdings


def verify(
    study: Annotated[Path, typer.Argument(help="A study's folder, or a release's zip.")] = Path(),
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help="Also build it again elsewhere, and compare.")
    ] = False,
) -> None:
    """Compare inputs and results with the manifest."""
    from capsize_atlas.audit.holdings import open_holdings
    from capsize_atlas.audit.verification import verify_files
    from capsize_atlas.core.digests import file_digest

    with open_holdings(study) as holdings:
        if study.is_file():
            print(f"SHA-256 of the release: {file_digest(study)}")
        findings = verify_files(holdings)
        for finding in findings:
            print(finding)
        if faults := sum(finding.is_fault for finding in findings):
            print(f"Not verified. Files that are not as the manifest says: {faults}.")
            raise typer.Exit(1)
        inputs, results = len(holdings.manifest.inputs), len(holdings.manifest.results)
        print(
            f"Verified: {results} of {results} results and {inputs - len(findings)} of {inputs} "
            "inputs match the manifest."
        )
        if rebuild and findings:
            cause = "This release was packed without its inputs, so it cannot be rebuilt."
            raise InputError(Problem(str(study), None, cause, "Pack it with --with-inputs."))
        if rebuild:
            _rebuild(holdings)


def _rebuild(holdings: "Holdings") -> None:
    from capsize_atlas.audit import rebuilding, tolerance

    with tempfile.TemporaryDirectory(prefix="capsize-atlas-") as scratch:
        rebuilt = rebuilding.rebuild(holdings, Path(scratch, "rebuilt"))
        findings = rebuilding.compare(holdings, rebuilt, Path(scratch))
    if changes := rebuilding.program_changes(holdings.manifest, rebuilt.manifest):
        print(f"The program differs: {'; '.join(changes)}.")
        print(f"So {tolerance.STATEMENT}. The site is not compared.")
    for finding in findings:
        print(finding)
    if findings:
        print(f"Not reproduced. Files that the rebuild gives differently: {len(findings)}.")
        raise typer.Exit(1)
    print(f"Reproduced {'within the tolerance' if changes else 'byte for byte'}.")
