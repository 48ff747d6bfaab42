"""`capsize-atlas init`."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from capsize_atlas.core import resources
from capsize_atlas.core.digests import files_under
from capsize_atlas.core.problems import InputError, Problem

SCHEMA = "workflow/schemas/config.schema.json"  # where the config's first line points editors


def init(
    folder: Annotated[Path, typer.Argument(help="Where to write it; made if it is not there.")],
    blank: Annotated[
        bool, typer.Option("--blank", help="A short config for one ship of your own, to fill in.")
    ] = False,
) -> None:
    """Write a runnable example study, or a blank one. No file is ever overwritten."""
    config = (
        {"config.yaml": resources.BLANK_CONFIG} if blank else files_under(resources.EXAMPLE_CONFIG)
    )
    copies = {folder / SCHEMA: resources.ROOT / SCHEMA} | {
        folder / "config" / name: source
        for name, source in config.items()
        if not name.startswith(".")
    }
    copies[folder / "Snakefile"] = resources.STUDY_SNAKEFILE
    copies[folder / "profiles/default/profile.yaml"] = resources.DEFAULT_PROFILE / "profile.yaml"
    if taken := [target for target in copies if os.path.lexists(target)]:
        remedy = "Choose another folder, or move these files away."
        names = ", ".join(target.relative_to(folder).as_posix() for target in taken)
        cause = f"nothing was written, as it already has {names}."
        raise InputError(Problem(str(folder), None, cause, remedy))
    if in_the_way := [part for target in copies for part in target.parents if os.path.isfile(part)]:
        cause = f"nothing was written, as {in_the_way[0]} is a file and not a folder."
        raise InputError(Problem(str(folder), None, cause, "Choose another folder."))
    try:
        for target, source in copies.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("xb") as stream:
                stream.write(source.read_bytes())
    except OSError as error:
        cause = f"the study cannot be written here: {error.strerror}."
        raise InputError(Problem(str(folder), None, cause, "Choose another folder.")) from error
    if blank:
        print(f"Wrote a blank study. Replace each FILL_IN in {folder / 'config' / 'config.yaml'}")
        print(f"Then check it with: capsize-atlas check {shlex.quote(str(folder))}")
        return
    print(f"Wrote the example study: its settings are in {folder / 'config' / 'config.yaml'}")
    print(f"Build it with: capsize-atlas build {shlex.quote(str(folder))}")
