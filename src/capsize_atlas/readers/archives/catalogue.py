"""The files and members that a loading's `archives` name."""

import os
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from capsize_atlas.readers.archives import containers
from capsize_atlas.readers.archives.cache import Cache
from capsize_atlas.readers.archives.containers import CONTAINER_NAME, Entry
from capsize_atlas.readers.archives.path_patterns import as_glob, glob_expression
from capsize_atlas.readers.sources import Sources
from capsize_atlas.readers.text import unreadable

# Opening each of many thousand histories to ask whether it is a container would double the cost.
_NEVER_A_CONTAINER = re.compile(r"\.(csv|tsv|txt|dat|mot|out|nc)(\.gz)?$", re.IGNORECASE)


@dataclass
class Catalogue:
    sources: Sources
    cache: Cache
    _listed: dict[str, list[Entry]] = field(default_factory=dict)
    _members: dict[str, Entry] = field(default_factory=dict)
    _as_if_unpacked: dict[str, list[Entry]] = field(default_factory=dict)

    def match(self, pattern: str) -> list[Entry]:
        """What a pattern names. A folder or a container stands for all that is in it."""
        files, inner = locate(pattern, self._files, self.sources.folder)
        within = glob_expression(inner) if inner else None
        return [
            entry
            for file in files
            for entry in self._entries(file)
            if within is None or within.fullmatch(entry.name.removeprefix(f"{file}/"))
        ]

    def series(self, table: Entry, path: str) -> Entry | None:
        """The history at a path from the folder of a table. It may have been gzipped or packed."""
        path = path.replace("\\", "/")
        if os.path.isabs(path):
            name = self.sources.name(Path(path))
        else:
            name = posixpath.normpath(posixpath.join(posixpath.dirname(table.name), path))
        outer, _ = _split_at_container(name)
        if outer and self._is_file(outer):
            self._entries(outer)
        for each in (name, f"{name}.gz"):
            if each in self._members:
                return self._members[each]
            if self._is_file(each):
                return Entry(each, each)
            self._files(each)  # so that the job is redone if the file appears
            if len(packed := self._as_if_unpacked.get(each, [])) == 1:
                return packed[0]
        return None

    def use(self, file: str) -> str:
        try:
            return self.sources.use(Path(file))
        except OSError as error:
            raise unreadable(file, error) from None

    def _is_file(self, name: str) -> bool:
        return os.path.isfile(self.sources.folder / name)  # which, unlike Path's, never raises

    def _files(self, pattern: str) -> list[str]:
        try:
            self.sources.match(pattern)
        except OSError as error:
            raise unreadable(pattern, error) from None
        return self.sources.patterns[pattern]

    def _entries(self, file: str) -> list[Entry]:
        if _NEVER_A_CONTAINER.search(file) or not containers.is_container(
            self.sources.folder / file
        ):
            return [Entry(file, file)]
        if file not in self._listed:
            key = f"members of {self.use(file)}"
            if (members := self.cache.get(key)) is None:
                members = containers.list_members(self.sources.folder / file, file)
                self.cache.put(key, members)
            self._listed[file] = [Entry(f"{file}/{name}", file, sha) for name, sha in members]
            for entry, (name, _) in zip(self._listed[file], members, strict=True):
                self._members[entry.name] = entry
                for folder in (posixpath.dirname(file), CONTAINER_NAME.sub("", file)):
                    self._as_if_unpacked.setdefault(posixpath.join(folder, name), []).append(entry)
        return self._listed[file]


def locate(pattern: str, files: Callable[[str], list[str]], folder: Path) -> tuple[list[str], str]:
    """The files on disk that a pattern names, and the rest of it if it leads into them."""
    if found := files(pattern) or files(as_glob(pattern)):
        return found, ""
    if "\\" in pattern:
        return locate(pattern.replace("\\", "/"), files, folder)
    if pattern.strip("./") and os.path.isdir(folder / pattern):
        return locate(f"{pattern.rstrip('/')}/**/*", files, folder)
    outer, inner = _split_at_container(as_glob(pattern))
    return files(outer) if outer else [], inner


def _split_at_container(path: str) -> tuple[str, str]:
    parts = path.split("/")
    for depth, part in enumerate(parts[:-1], start=1):
        if CONTAINER_NAME.search(part):
            return "/".join(parts[:depth]), "/".join(parts[depth:])
    return "", path
