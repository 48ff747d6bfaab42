"""A built study's files, in its folder or in a release, by their names from the study's folder."""

import posixpath
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Protocol

from capsize_atlas.audit.manifest import Manifest, parse_manifest
from capsize_atlas.core import layout
from capsize_atlas.core.digests import files_named
from capsize_atlas.core.drives import drive_of
from capsize_atlas.core.litter import is_litter
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.config import CONFIG_FILE
from capsize_atlas.readers.sources import Sources

MANIFEST = layout.MANIFEST.as_posix()
_NEST = "capsize-atlas-study/"
_OTHER_DRIVES = "other-drives"
_NOT_RESULTS = {layout.WORK.name, layout.LOGS.name, "README.md"}


class Holdings(Protocol):
    manifest: Manifest

    def open(self, name: str) -> IO[bytes]:
        """Raises FileNotFoundError for a file that is not held."""

    def candidates(self) -> list[str]:
        """The files held that the manifest ought to list."""

    def should_hold(self, name: str) -> bool:
        """Whether the absence of this input is a fault."""


class StudyFolder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        if not (folder / MANIFEST).is_file():
            remedy = "Name a study that has been built, or a release's zip file."
            raise InputError(
                Problem(str(folder / MANIFEST), None, "There is no such file.", remedy)
            )
        self.manifest = parse_manifest((folder / MANIFEST).read_bytes(), MANIFEST)

    def open(self, name: str) -> IO[bytes]:
        if not (self.folder / name).is_file():
            raise FileNotFoundError(name)
        return (self.folder / name).open("rb")

    def candidates(self) -> list[str]:
        sources = Sources(self.folder.resolve())
        matched = {path for pattern in self.manifest.patterns for path in sources.match(pattern)}
        entries = [
            f"{layout.RESULTS}/{entry.name}"
            for entry in (self.folder / layout.RESULTS).iterdir()
            if entry.name not in _NOT_RESULTS and not is_litter(entry.name)
        ]
        return [*sorted(map(sources.name, matched)), *files_named(self.folder, entries)]

    def should_hold(self, name: str) -> bool:
        return True


class Release:
    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        self._archive = archive
        self._members = [
            name for name in archive.namelist() if not name.endswith("/") and not is_litter(name)
        ]
        roots = [name.removesuffix(MANIFEST) for name in self._members if name.endswith(MANIFEST)]
        if not roots:
            raise InputError(Problem(file, None, f"This is no release: it holds no {MANIFEST}."))
        self._root = min(roots, key=len)
        self.manifest = parse_manifest(archive.read(self._root + MANIFEST), f"{file}: {MANIFEST}")
        self._has_inputs = bool(set(self.candidates()) & set(self.manifest.inputs) - {CONFIG_FILE})

    def open(self, name: str) -> IO[bytes]:
        try:
            return self._archive.open(member_name(self._root, name))
        except KeyError:
            raise FileNotFoundError(name) from None

    def candidates(self) -> list[str]:
        inputs = {member_name(self._root, name): name for name in self.manifest.inputs}
        return [
            inputs.get(member) or posixpath.relpath(f"/{member}", f"/{self._root}")
            for member in self._members
        ]

    def should_hold(self, name: str) -> bool:
        return self._has_inputs or name == CONFIG_FILE


@contextmanager
def open_holdings(path: Path) -> Iterator[Holdings]:
    if not path.is_file():
        yield StudyFolder(path)
        return
    try:
        with zipfile.ZipFile(path) as archive:
            yield Release(archive, str(path))
    except zipfile.BadZipFile as error:
        cause = f"This is not a whole zip file ({error})."
        raise InputError(Problem(str(path), None, cause, "Name a study or a release.")) from None


def nest(manifest: Manifest) -> str:
    """Where to put a copy of the study, so that inputs beside its folder stay inside the copy."""
    return _NEST * max((name.split("/").count("..") for name in manifest.inputs), default=0)


def member_name(root: str, name: str) -> str:
    """A file's place in a release whose study is at `root`. `D:/a` goes to `other-drives/D/a`."""
    if drive_of(name):
        name = f"{_OTHER_DRIVES}/{name.replace(':', '', 1)}"
    return posixpath.normpath(root + name)


def result_names(manifest: Manifest) -> dict[str, str]:
    """The digest of each result, by its name from the study's folder."""
    return {f"{layout.RESULTS}/{name}": digest for name, digest in manifest.results.items()}
