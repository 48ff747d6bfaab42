"""`capsize-atlas pack`."""

import sys
import uuid
from pathlib import Path
from typing import Annotated

import typer

from capsize_atlas.core.problems import InputError, Problem

RELEASES = "releases"


def pack(
    study: Annotated[Path, typer.Argument(help="The study's folder.")] = Path(),
    with_inputs: Annotated[
        bool, typer.Option("--with-inputs", help="Add every input, so that it can be rebuilt.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option(help="The zip to write. By default, a new one in releases/.")
    ] = None,
) -> None:
    """Write a release as one zip, and print its SHA-256."""
    from capsize_atlas.audit.holdings import MANIFEST, StudyFolder, open_holdings
    from capsize_atlas.audit.packing import write_release
    from capsize_atlas.audit.verification import Finding, verify_files
    from capsize_atlas.core.digests import file_digest

    def refuse_faults(findings: list[Finding]) -> None:
        if faults := [finding for finding in findings if finding.is_fault]:
            print(*faults, "Nothing was packed. Build the study again.", sep="\n", file=sys.stderr)
            raise typer.Exit(1)

    built = StudyFolder(study)
    if "site/index.html" not in built.manifest.results:
        remedy = "Build again without --target atlas."
        raise InputError(Problem(MANIFEST, None, "The last build made no site.", remedy))
    refuse_faults(verify_files(built))
    folder = study / RELEASES if output is None else output.parent
    folder.mkdir(parents=True, exist_ok=True)
    partial = folder / f".{uuid.uuid4().hex}.zip"
    try:
        write_release(built, partial, with_inputs)
        with open_holdings(partial) as packed:  # a build may have finished meanwhile
            refuse_faults(verify_files(packed))
        digest = file_digest(partial)
        release = partial.replace(output or folder / f"capsize-atlas-{digest[:12]}.zip")
    finally:
        partial.unlink(missing_ok=True)
    print(f"{digest}  {release}")
