"""`capsize-atlas verify`."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from capsize_atlas.core.problems import InputError, Problem

if TYPE_CHECKING:
    from capsize_atlas.audit.holdings import Holdings

UNCHECKED_SHOWN = 10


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
            _rebuild(holdings, study)


def _rebuild(holdings: "Holdings", study: Path) -> None:
    from capsize_atlas.audit.comparison import compare
    from capsize_atlas.audit.rebuilding import rebuild, scratch_parent

    parent = scratch_parent(holdings.manifest, study)
    with tempfile.TemporaryDirectory(prefix="capsize-atlas-", dir=parent) as scratch:
        rebuilt = rebuild(holdings, Path(scratch, "rebuilt"))
        found = compare(holdings, rebuilt, Path(scratch))
    if found.changes:
        print(f"The program differs: {'; '.join(found.changes)}.")
    if found.differing:
        print(f"Files with other bytes: {found.differing}. So {found.tolerance}.")
    faults = [finding for finding in found.findings if finding.is_fault]
    unchecked = [finding for finding in found.findings if not finding.is_fault]
    for finding in unchecked[:UNCHECKED_SHOWN] + faults:
        print(finding)
    if faults:
        print(f"Not reproduced. Files that the rebuild gives differently: {len(faults)}.")
        raise typer.Exit(1)
    if unchecked:
        print("Reproduced within the tolerance, but for the site.")
        print(
            f"Atlases and criteria: same within tolerance. Files of the site that differ: "
            f"{len(unchecked)}. Another program cannot tell that from an edit; to check them, "
            "install the versions in the manifest."
        )
    elif found.differing:
        print("Reproduced within the tolerance: all results are the same within tolerance.")
    else:
        print("Reproduced byte for byte: all results have the same bytes.")
