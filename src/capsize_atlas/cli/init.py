"""`capsize-atlas init`."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from capsize_atlas.core import resources
from capsize_atlas.core.digests import files_under
from capsize_atlas.core.problems import InputError, Problem


def init(
    folder: Annotated[Path, typer.Argument(help="Where to write it; made if it is not there.")],
) -> None:
    """Write a runnable example study. No file is ever overwritten."""
    copies = {
        folder / "config" / name: source
        for name, source in files_under(resources.EXAMPLE_CONFIG).items()
        if not name.startswith(".")
    }
    if taken := [target for target in copies if os.path.lexists(target)]:
        remedy = "Choose another folder, or move these files away."
        cause = f"nothing was written, as it already has {', '.join(map(_in_study, taken))}."
        raise InputError(Problem(str(folder), None, cause, remedy))
    try:
        (folder / "config").mkdir(parents=True, exist_ok=True)
        for target, source in copies.items():
            with target.open("xb") as stream:
                stream.write(source.read_bytes())
    except OSError as error:
        cause = f"the study cannot be written here: {error.strerror}."
        raise InputError(Problem(str(folder), None, cause, "Choose another folder.")) from error
    print(f"Wrote the example study: its settings are in {folder / 'config' / 'config.yaml'}")
    print(f"Build it with: capsize-atlas build {shlex.quote(str(folder))}")


def _in_study(target: Path) -> str:
    return f"config/{target.name}"
