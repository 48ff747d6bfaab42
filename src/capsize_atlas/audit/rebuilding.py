"""Building a study again from its inputs alone."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from capsize_atlas.audit.holdings import Holdings, StudyFolder, member_name, nest, result_names
from capsize_atlas.audit.manifest import Manifest
from capsize_atlas.core import layout
from capsize_atlas.core.drives import drive_of
from capsize_atlas.core.problems import InputError, Problem

SITE = f"{layout.RESULTS}/site/"


def rebuild(holdings: Holdings, scratch: Path) -> StudyFolder:
    """Copy the inputs into `scratch`, and build them there in a process of its own."""
    folder = scratch / nest(holdings.manifest)
    for name in holdings.manifest.inputs:
        if Path(name).is_absolute():  # on another drive, where the rebuild reads it too
            _require_in_place(name)
        else:
            copy_out(holdings, name, folder, scratch)
    has_site = any(name.startswith(SITE) for name in result_names(holdings.manifest))
    command = [sys.executable, "-m", "capsize_atlas", "build", str(folder)]
    command += ["--target", "site" if has_site else "atlas"]
    if overrides := holdings.manifest.overrides:
        (scratch / "overrides.json").write_text(json.dumps(overrides), encoding="ascii")
        command += ["--", "--quiet", "--configfile", str(scratch / "overrides.json")]
    if subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode:
        raise InputError(Problem("", None, "The rebuild failed, for the reason given above."))
    return StudyFolder(folder)


def copy_out(holdings: Holdings, name: str, folder: Path, scratch: Path) -> Path:
    target = (folder / name).resolve()
    if not target.is_relative_to(scratch.resolve()):
        raise InputError(Problem(name, None, "The manifest names a file outside the study."))
    target.parent.mkdir(parents=True, exist_ok=True)
    with holdings.open(name) as source, target.open("wb") as copy:
        shutil.copyfileobj(source, copy)
    return target


def scratch_parent(manifest: Manifest, study: Path) -> Path | None:
    """Beside the study, if on the temporary folder's drive its inputs would get other names."""
    input_drives = {drive_of(name).upper() for name in manifest.inputs} - {""}
    if drive_of(tempfile.gettempdir()).upper() not in input_drives:
        return None
    return study if study.is_dir() else study.parent


def _require_in_place(name: str) -> None:
    if not Path(name).is_file():
        cause = "The config names this input by its whole path, and it is not there."
        remedy = f"Put it there. A release holds it as {member_name('', name)}."
        raise InputError(Problem(name, None, cause, remedy))
