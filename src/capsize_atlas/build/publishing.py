"""Moving finished results into `results/`, so that a reader never meets half of one."""

import contextlib
import ctypes
import os
import shutil
import sys
import uuid
from collections.abc import Mapping
from pathlib import Path

from capsize_atlas.build.stamps import Stamp
from capsize_atlas.core import layout
from capsize_atlas.core.digests import digests_under

# Builds replace these entries of results/ whole, and touch no other.
OWNED = ("atlas", "simulated", "criteria.csv", "site", layout.MANIFEST.name)
LISTING = "published.sha256"

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2  # from Linux's fcntl.h and stdio.h


def published_by(stamps: Mapping[str, Stamp]) -> dict[str, tuple[Path, str]]:
    """Each file that these products publish, by its name under results/: its path and digest."""
    prefix = f"{layout.PUBLISH}/"
    files = {
        name.removeprefix(prefix): (Path(product, name), digest)
        for product, stamp in stamps.items()
        for name, digest in stamp.files.items()
        if name.startswith(prefix)
    }
    return dict(sorted(files.items()))


def publish(folder: Path, files: Mapping[str, tuple[Path, str]]) -> None:
    """Make results/ hold exactly `files`. All copying is done before anything is replaced."""
    if strays := {name for name in files if _entry(name) not in OWNED}:
        raise ValueError(f"{sorted(strays)} lie outside the entries that a build owns")
    results, staging = folder / layout.RESULTS, folder / layout.SCRATCH / uuid.uuid4().hex
    present = digests_under(results, OWNED)
    wanted = {name: digest for name, (_, digest) in files.items()}
    changed = {_entry(name) for name, _ in present.items() ^ wanted.items()}
    staging.mkdir(parents=True)
    for name, (path, digest) in files.items():
        if _entry(name) in changed:
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            # A file that has not changed keeps its date, for mirrors and backups.
            unchanged = present.get(name) == digest
            shutil.copy2(results / name if unchanged else folder / path, staging / name)
    for entry in OWNED:
        if entry in changed:
            _swap(staging / entry, results / entry)
    shutil.rmtree(staging)


def listing(results: Path) -> str:
    """What is published now, in the format of sha256sum."""
    return "".join(f"{digest}  {name}\n" for name, digest in digests_under(results, OWNED).items())


def forget_altered_publications(folder: Path) -> None:
    """Have results published again if one was edited, added or removed by hand."""
    now = listing(folder / layout.RESULTS).encode(errors="replace")
    for record in (folder / layout.PUBLISHED).glob(f"*/{LISTING}"):
        if record.read_bytes() != now:
            shutil.rmtree(record.parent)


def _entry(name: str) -> str:
    return name.partition("/")[0]


def _swap(new: Path, old: Path) -> None:
    """Put `new`, or nothing if there is none, in the place of `old`."""
    if new.is_file() and not old.is_dir():
        os.replace(new, old)
    elif not _exchange(new, old):
        with contextlib.suppress(FileNotFoundError):
            old.rename(new.with_name(f"{new.name}.old"))
        with contextlib.suppress(FileNotFoundError):
            new.rename(old)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can. Python has no call for it."""
    if sys.platform != "linux" or not hasattr(libc := ctypes.CDLL(None), "renameat2"):
        return False
    status = libc.renameat2(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _RENAME_EXCHANGE)
    return bool(status == 0)
