"""Comparing the files that are there with those that the manifest lists."""

import zipfile
import zlib
from collections import Counter
from dataclasses import dataclass
from enum import StrEnum

from capsize_atlas.audit.holdings import MANIFEST, Holdings, result_names
from capsize_atlas.core.digests import stream_digest


class State(StrEnum):
    CHANGED = "changed"
    MISSING = "missing"
    EXTRA = "extra"
    NOT_CHECKED = "not checked"


@dataclass(frozen=True)
class Finding:
    state: State
    file: str
    detail: str = ""

    @property
    def is_fault(self) -> bool:
        return self.state is not State.NOT_CHECKED

    def __str__(self) -> str:
        return f"{self.state}: {self.file}" + (f" ({self.detail})" if self.detail else "")


def verify_files(holdings: Holdings) -> list[Finding]:
    """Every file that is not as the manifest says, inputs first."""
    inputs = holdings.manifest.inputs
    listed = inputs | result_names(holdings.manifest)
    findings = []
    for name, digest in listed.items():
        try:
            with holdings.open(name) as stream:
                if stream_digest(stream) != digest:
                    findings.append(Finding(State.CHANGED, name))
        except FileNotFoundError:
            left_out = name in inputs and not holdings.should_hold(name)
            findings.append(Finding(State.NOT_CHECKED if left_out else State.MISSING, name))
        except (zipfile.BadZipFile, zlib.error) as error:
            findings.append(Finding(State.CHANGED, name, str(error)))
    # A zip can hold one name twice, and programs differ in which they unpack.
    extras = Counter(holdings.candidates()) - Counter([*listed, MANIFEST])
    return findings + [Finding(State.EXTRA, name) for name in extras]
