"""Moving finished results into `results/`, so that a reader never meets half of them."""

import ctypes
import os
import shutil
import sys
import zipfile
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple, Self

from pydantic import BaseModel, ValidationError

from capsize_atlas.core import layout
from capsize_atlas.core.digests import digests_under, files_under, value_digest

# Builds replace these entries of results/ whole, in this order, and touch no other.
OWNED = ("atlas", "simulated", "criteria.csv", "limits", "site", layout.MANIFEST.name)

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2  # from Linux's fcntl.h and stdio.h


class PublishError(Exception):
    """A result that could not be replaced. The others have been put back."""


class Finished(NamedTuple):
    """Where a result is, before it is published."""

    path: Path
    digest: str
    member: str = ""  # if `path` is a zip


class Receipt(BaseModel):
    """What was published for a target."""

    build: str  # digest of its settings, files and code
    results: str  # digest of all that is published
    state: str  # the rule's param of that name
    inputs: list[str]  # and its inputs

    @classmethod
    def find(cls, folder: Path, target: str) -> Self | None:
        try:
            return cls.model_validate_json((folder / layout.receipt(target)).read_bytes())
        except (OSError, ValidationError):
            return None


def results_digest(folder: Path) -> str:
    return value_digest(digests_under(folder / layout.RESULTS, OWNED))


def publish(results: Path, files: Mapping[str, Finished], scratch: Path) -> None:
    """Make `results` hold exactly `files`, or leave it as it is. All copying is done first."""
    if strays := {name for name in files if _entry(name) not in OWNED}:
        raise ValueError(f"{sorted(strays)} lie outside the entries that a build owns")
    present = digests_under(results, OWNED)
    wanted = {name: file.digest for name, file in files.items()}
    changed = {_entry(name) for name, _ in present.items() ^ wanted.items()}
    with ExitStack() as opened:
        zips = {file.path for file in files.values() if file.member}
        archives = {path: opened.enter_context(zipfile.ZipFile(path)) for path in zips}
        for name, file in files.items():
            if _entry(name) not in changed:
                continue
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            if present.get(name) == file.digest:  # it keeps its date, for mirrors and backups
                _link_or_copy(results / name, scratch / name)
            elif file.member:
                (scratch / name).write_bytes(archives[file.path].read(file.member))
            else:
                shutil.copyfile(file.path, scratch / name)
    with ExitStack() as undo:
        for entry in filter(changed.__contains__, OWNED):
            try:
                _swap(scratch / entry, results / entry, undo)
            except OSError as error:
                held = _held(results / entry).relative_to(results.parent).as_posix()
                raise PublishError(
                    f"{held}: it cannot be replaced: {error.strerror}.\n"
                    "If another program has it open, close that, and build again."
                ) from None
        undo.pop_all()


def _link_or_copy(file: Path, target: Path) -> None:
    try:
        os.link(file, target)
    except OSError:  # as on a memory stick
        shutil.copy2(file, target)


def _entry(name: str) -> str:
    return name.partition("/")[0]


def _swap(new: Path, old: Path, undo: ExitStack) -> None:
    """Put `new`, or nothing if there is none, in the place of `old`."""
    aside = new.with_name(f"{new.name}.old")
    if _exchange(new, old):
        undo.callback(_exchange, new, old)
    elif new.is_file() and old.is_file():
        shutil.copy2(old, aside)
        os.replace(new, old)
        undo.callback(os.replace, aside, old)
    else:
        for source, target in [(old, aside), (new, old)]:
            with suppress(FileNotFoundError):
                os.replace(source, target)
                undo.callback(os.replace, target, source)


def _held(entry: Path) -> Path:
    """On Windows an open file holds its whole folder, and cannot be renamed even to itself."""
    for file in files_under(entry).values():
        try:
            os.rename(file, file)
        except OSError:
            return file
    return entry


def _exchange(first: Path, second: Path) -> bool:
    """Swap two entries in one step, where the system can. Python has no call for it."""
    if sys.platform != "linux" or not hasattr(libc := ctypes.CDLL(None), "renameat2"):
        return False
    status = libc.renameat2(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _RENAME_EXCHANGE)
    return bool(status == 0)
