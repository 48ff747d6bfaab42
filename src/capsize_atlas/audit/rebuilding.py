"""Building a study again from its inputs alone, and comparing the results."""

import shutil
import subprocess
import sys
from pathlib import Path

from capsize_atlas.audit.holdings import Holdings, StudyFolder, nest, result_names
from capsize_atlas.audit.manifest import Manifest
from capsize_atlas.audit.tolerance import difference
from capsize_atlas.audit.verification import Finding, State
from capsize_atlas.core import layout
from capsize_atlas.core.problems import InputError, Problem

_SITE = f"{layout.RESULTS}/site/"


def rebuild(holdings: Holdings, scratch: Path) -> StudyFolder:
    """Copy the inputs into `scratch`, and build them there in a process of its own."""
    folder = scratch / nest(holdings.manifest)
    for name in holdings.manifest.inputs:
        _copy(holdings, name, folder, scratch)
    has_site = any(name.startswith(_SITE) for name in result_names(holdings.manifest))
    command = [sys.executable, "-m", "capsize_atlas", "build", str(folder)]
    command += ["--target", "site" if has_site else "atlas"]
    if subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode:
        raise InputError(Problem("", None, "The rebuild failed, for the reason given above."))
    return StudyFolder(folder)


def program_changes(old: Manifest, new: Manifest) -> list[str]:
    """How the code and libraries differ between two builds."""

    def versions(manifest: Manifest) -> dict[str, str]:
        code = f"{manifest.code.version} ({manifest.code.digest[:12]})"
        return {"capsize-atlas": code} | manifest.libraries

    was, now = versions(old), versions(new)
    return [
        f"{name} {was.get(name, 'absent')} -> {now.get(name, 'absent')}"
        for name in was | now
        if was.get(name) != now.get(name)
    ]


def compare(original: Holdings, rebuilt: StudyFolder, scratch: Path) -> list[Finding]:
    """Results that the rebuild does not reproduce.

    The same program must give the same bytes. Another must give the same verdicts, and the same
    numbers within the tolerance; its pages are drawn differently, and are not compared.
    """
    exact = not program_changes(original.manifest, rebuilt.manifest)
    was = original.manifest.inputs | result_names(original.manifest)
    now = rebuilt.manifest.inputs | result_names(rebuilt.manifest)
    findings = []
    for name in was | now:
        if was.get(name) == now.get(name) or (not exact and name.startswith(_SITE)):
            continue
        if name not in now:
            findings.append(Finding(State.MISSING, name, "from the rebuild"))
        elif name not in was:
            findings += [Finding(State.EXTRA, name, "in the rebuild")] * exact
        elif name.startswith(_SITE):
            findings.append(Finding(State.CHANGED, name))
        else:
            kept = _copy(original, name, scratch / "original" / nest(original.manifest), scratch)
            detail = difference(kept, rebuilt.folder / name)
            if detail or exact:
                detail = detail or "in its bytes; its numbers agree within the tolerance"
                findings.append(Finding(State.CHANGED, name, detail))
    return findings


def _copy(holdings: Holdings, name: str, folder: Path, scratch: Path) -> Path:
    target = (folder / name).resolve()
    if not target.is_relative_to(scratch.resolve()):
        raise InputError(Problem(name, None, "The manifest names a file outside the study."))
    target.parent.mkdir(parents=True, exist_ok=True)
    with holdings.open(name) as source, target.open("wb") as copy:
        shutil.copyfileobj(source, copy)
    return target
