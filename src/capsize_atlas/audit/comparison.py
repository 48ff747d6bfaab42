"""Comparing a study's results with those of its rebuild."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from capsize_atlas.atlas.file import open_atlas
from capsize_atlas.audit.holdings import MANIFEST, Holdings, StudyFolder, nest, result_names
from capsize_atlas.audit.manifest import Manifest
from capsize_atlas.audit.rebuilding import SITE, copy_out
from capsize_atlas.audit.tolerance import OTHER_PROCESSOR, OTHER_PROGRAM, Tolerance
from capsize_atlas.audit.verification import Finding, State
from capsize_atlas.core import layout
from capsize_atlas.core.problems import InputError

_ATLASES = f"{layout.RESULTS}/atlas/"


@dataclass(frozen=True)
class Comparison:
    changes: list[str]  # of the code and the libraries
    tolerance: Tolerance
    differing: int  # files whose bytes are not reproduced
    findings: list[Finding]  # those of them that are beyond the tolerance


def compare(original: Holdings, rebuilt: StudyFolder, scratch: Path) -> Comparison:
    """The same program must say the same in every file. Another may word and draw the site anew."""
    old, new = original.manifest, rebuilt.manifest
    versions = _changed_versions(old, new)
    same_code = old.code == new.code
    same_program = same_code and versions.keys() <= {"python"}
    was, now = old.inputs | result_names(old), new.inputs | result_names(new)
    differing = [name for name in was | now if was.get(name) != now.get(name)]
    kept = {
        name: copy_out(original, name, scratch / "original" / nest(old), scratch)
        for name in differing
        if name in was and name in now and name not in old.inputs
    }
    tolerance = Tolerance(
        OTHER_PROCESSOR if same_program else OTHER_PROGRAM,
        same_code,
        {was[name]: now[name] for name in kept} | _identities(kept, rebuilt.folder),
        versions,
    )

    def finding(name: str) -> Finding | None:
        if name not in now:
            return Finding(State.MISSING, name, "from the rebuild")
        if name not in was:
            return Finding(State.EXTRA, name, "in the rebuild") if same_program else None
        if name not in kept:
            return Finding(State.CHANGED, name)
        detail = tolerance.difference(kept[name], rebuilt.folder / name)
        return Finding(State.CHANGED, name, detail) if detail else None

    def is_drawn(name: str) -> bool:
        """Of the site, and not its copy of an atlas or a table."""
        return name.startswith(SITE) and name.removeprefix(SITE) not in new.results

    findings = [
        Finding(State.NOT_CHECKED, found.file, found.detail)
        if not same_program and is_drawn(found.file)
        else found
        for found in filter(None, map(finding, differing))
    ]
    if same_code and (detail := tolerance.in_wording(_account(old), _account(new))):
        findings.append(Finding(State.CHANGED, MANIFEST, detail))
    changes = [f"{name} {before} -> {after}" for name, (before, after) in versions.items()]
    return Comparison(changes, tolerance, len(differing), findings)


def _changed_versions(old: Manifest, new: Manifest) -> dict[str, tuple[str, str]]:
    def versions(manifest: Manifest) -> dict[str, str]:
        code = f"{manifest.code.version} ({manifest.code.digest[:12]})"
        return {"capsize-atlas": code} | manifest.libraries

    was, now = versions(old), versions(new)
    return {
        name: (was.get(name, "absent"), now.get(name, "absent"))
        for name in was | now
        if was.get(name) != now.get(name)
    }


def _identities(kept: dict[str, Path], rebuilt: Path) -> dict[str, str]:
    """Old and new of each atlas that differs, as pages and booklets quote them."""
    identities = {}
    for name, path in kept.items():
        if name.startswith(_ATLASES):
            with suppress(InputError):  # then the identity is among the differences
                old, new = open_atlas(path), open_atlas(rebuilt / name)
                identities[old.attrs["identity"]] = new.attrs["identity"]
    return identities


def _account(manifest: Manifest) -> str:
    """Its settings, seeds and warnings: all that is not compared by itself."""
    fields = manifest.model_dump(mode="json", exclude={"code", "libraries", "inputs", "results"})
    return json.dumps(fields, ensure_ascii=False)
