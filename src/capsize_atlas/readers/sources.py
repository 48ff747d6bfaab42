"""All access to a study's input files. It notes each file used, for staleness and the audit."""

import glob
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from capsize_atlas.core.digests import file_digest
from capsize_atlas.core.drives import from_folder
from capsize_atlas.core.litter import is_litter

_OWN_OUTPUT = "results/"


@dataclass
class Sources:
    """The files of the study in `folder`, and a record of those asked for."""

    folder: Path
    patterns: dict[str, list[str]] = field(default_factory=dict)
    digests: dict[str, str] = field(default_factory=dict)

    def name(self, path: Path) -> str:
        """How messages and the manifest name a file: from the study's folder, if on its drive."""
        return self._relative(os.fspath(path))

    def match(self, pattern: str) -> list[Path]:
        """The files that a path or glob pattern names, sorted.

        `**` spans folders, and an extension after `*` matches in any case. Litter never does.
        """
        if (self.folder / pattern).is_file():  # a real name may hold [ ] or *
            found = [pattern]
        else:
            found = glob.glob(_any_case(pattern), root_dir=self.folder, recursive=True)
        files = (path for path in found if os.path.isfile(os.path.join(self.folder, path)))
        names = sorted({name for name in map(self._relative, files) if not is_litter(name)})
        if not pattern.startswith(_OWN_OUTPUT):
            names = [name for name in names if not name.startswith(_OWN_OUTPUT)]
        self.patterns[pattern] = names
        return [self.folder / name for name in names]

    def use(self, path: Path) -> str:
        """Note that `path` is about to be read, and give its SHA-256."""
        name = self.name(path)
        if name not in self.digests:
            self.digests[name] = file_digest(self.folder / name)
        return self.digests[name]

    def _relative(self, path: str) -> str:
        """On plain strings, as pathlib and relpath are slow over thousands of time histories."""
        inside = os.path.normpath(path.removeprefix(f"{self.folder}{os.sep}"))
        if os.path.isabs(inside) or inside.startswith(os.pardir):
            return from_folder(os.path.join(self.folder, inside), self.folder)
        return inside.replace(os.sep, "/")


def _any_case(pattern: str) -> str:
    """Else `*.dat` would pass over `RUN7.DAT` in silence, and on Linux alone."""
    stem, star, ending = pattern.rpartition("*")
    if not star or not re.fullmatch(r"(\.[A-Za-z0-9]+)+", ending):
        return pattern
    either = (f"[{sign.lower()}{sign.upper()}]" if sign.isalpha() else sign for sign in ending)
    return stem + star + "".join(either)
