"""Zip and tar files. Members are read into memory and never written to disk."""

import hashlib
import io
import lzma
import posixpath
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from capsize_atlas.core.litter import is_litter
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.text import read_stored, refuse_if_large, unreadable
from capsize_atlas.readers.workbooks import ZIP_MAGIC, is_workbook, open_zip

CONTAINER_NAME = re.compile(r"\.(zip|tar|tgz|tbz2?|txz|tar\.(gz|bz2|xz))$", re.IGNORECASE)

_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,  # a password, or an unknown compression
    ValueError,
)


@dataclass(frozen=True)
class Entry:
    """A file of the study, or a member of one."""

    name: str  # from the study's folder: `runs.zip/Hs7/a.dat`
    file: str  # the file on disk that holds it
    digest: str = ""  # of a member, which is known without reading it again


def is_container(path: Path) -> bool:
    if CONTAINER_NAME.search(path.name):
        return True
    with suppress(*_DAMAGE), path.open("rb") as stream:
        head = stream.read(512)
        if head.startswith(ZIP_MAGIC):
            with suppress(InputError):  # of too many members, which is said when it is listed
                return not is_workbook(open_zip(stream, path.name))
            return True
        return head[257:262] == b"ustar"
    return False


def list_members(path: Path, name: str) -> list[tuple[str, str]]:
    """The path within the container and the SHA-256 of each member, nested ones too."""
    members: dict[str, str] = {}
    for member, read in _walk_file(path, name):
        inner = member.removeprefix(f"{name}/")
        if inner in members:
            cause = f"it holds two members named {shown(inner)}."
            raise InputError(Problem(name, None, cause, "Pack it again, with one of them."))
        members[inner] = hashlib.sha256(read()).hexdigest()
    if not members:
        raise InputError(Problem(name, None, "it holds no files."))
    return list(members.items())


def read_entries(
    folder: Path, entries: Collection[Entry], wanted: Callable[[Entry], bool] = lambda entry: True
) -> Iterator[tuple[Entry, bytes | InputError]]:
    """The stored bytes of each entry that is `wanted` when its turn comes, in one pass per file."""
    by_file: dict[str, dict[str, Entry]] = {}
    for entry in entries:
        by_file.setdefault(entry.file, {})[entry.name] = entry
    for file, waiting in by_file.items():
        if not any(map(wanted, waiting.values())):
            continue
        if file in waiting:
            yield waiting[file], _attempt(partial(read_stored, folder / file, file))
            continue
        for name, read in _walk_file(folder / file, file):
            if name in waiting and wanted(entry := waiting.pop(name)):
                yield entry, _attempt(read)
            if not waiting:
                break


def _attempt(read: Callable[[], bytes]) -> bytes | InputError:
    try:
        return read()
    except InputError as error:
        return error


def _walk_file(path: Path, name: str) -> Iterator[tuple[str, Callable[[], bytes]]]:
    try:
        stream = path.open("rb")
    except OSError as error:
        raise unreadable(name, error) from None
    with stream:
        yield from _walk(stream, name, 1, _Tally(name, path.stat().st_size))


@dataclass
class _Tally:
    name: str
    stored: int  # bytes on disk
    members: int = 0
    size: int = 0

    def add(self, member: str, size: int) -> None:
        refuse_if_large(size, member)
        self.members, self.size = self.members + 1, self.size + size
        if self.members > limits.CONTAINER_MEMBERS or self.size > limits.CONTAINER_BYTES:
            cause = (
                f"it holds more than {limits.CONTAINER_MEMBERS:,} files or "
                f"{limits.CONTAINER_BYTES:,} bytes, the limits for one container."
            )
            raise InputError(Problem(self.name, None, cause, "Split it."))
        if self.size > max(limits.FILE_BYTES, limits.CONTAINER_RATIO * self.stored):
            cause = f"it unpacks to more than {limits.CONTAINER_RATIO} times its size, the limit."
            raise InputError(Problem(self.name, None, cause, "Unpack it, if it is genuine."))


def _walk(
    stream: IO[bytes], name: str, depth: int, tally: _Tally
) -> Iterator[tuple[str, Callable[[], bytes]]]:
    if depth > limits.CONTAINER_DEPTH:
        cause = (
            f"containers are nested more than {limits.CONTAINER_DEPTH} deep, which is the limit."
        )
        raise InputError(Problem(name, None, cause, "Unpack the outer one."))
    with _damage_reported(name):
        is_zip = stream.read(4) in ZIP_MAGIC
        stream.seek(0)
        for member, read in (_zip_members if is_zip else _tar_members)(stream, name, tally):
            if is_litter(member):
                continue
            if CONTAINER_NAME.search(member):
                yield from _walk(io.BytesIO(read()), member, depth + 1, tally)
            else:
                yield member, partial(_read_member, read, member)


def _zip_members(
    stream: IO[bytes], name: str, tally: _Tally
) -> Iterator[tuple[str, Callable[[], bytes]]]:
    with open_zip(stream, name) as archive:
        files = [info for info in archive.infolist() if not info.filename.endswith(("/", "\\"))]
        names = [_inside(name, info.filename) for info in files]
        for member, info in zip(names, files, strict=True):  # all, before any is unpacked
            tally.add(member, info.file_size)
        for member, info in zip(names, files, strict=True):
            yield member, partial(_unzipped, archive, info)


def _unzipped(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    with archive.open(info) as member:
        return member.read(info.file_size + 1)  # so bounded even if the stated size is false


def _tar_members(
    stream: IO[bytes], name: str, tally: _Tally
) -> Iterator[tuple[str, Callable[[], bytes]]]:
    with tarfile.open(fileobj=stream) as archive:
        for info in archive:
            if info.isdir():
                continue
            member = _inside(name, info.name)
            tally.add(member, info.size)
            content = archive.extractfile(info) if info.isfile() else None
            if content is None:
                remedy = "Pack the files themselves: `tar --dereference --hard-dereference`."
                raise InputError(Problem(member, None, "it is a link or a device.", remedy))
            yield member, content.read
        # tarfile takes a cut or damaged header for the end, and would lose the members after it.
        archive.fileobj.seek(archive.offset)
        if archive.fileobj.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise EOFError("the mark of its end is missing")
        archive.fileobj.read(2**24)  # the padding, after which a compressed file's sum is checked


def _inside(container: str, member: str) -> str:
    inner = posixpath.normpath(member.replace("\\", "/").lstrip("/"))
    if inner.split("/")[0] == "..":
        cause = f"its member {shown(member)} points outside it."
        raise InputError(Problem(container, None, cause, "Pack it again from inside its folder."))
    return f"{container}/{inner.encode(errors='backslashreplace').decode()}"


def _read_member(read: Callable[[], bytes], name: str) -> bytes:
    with _damage_reported(name):
        return read()


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        reason = "it has a password" if "password" in str(error) else str(error).split("\n")[0]
        cause = f"it cannot be unpacked: {reason.rstrip(':')}."
        remedy = "Copy it again, or pack it as a plain zip or tar file."
        raise InputError(Problem(name, None, cause, remedy)) from None
