"""Many time histories, each reduced once, on several cores, and kept for the next build."""

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from capsize_atlas.core.digests import value_digest
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.archives.cache import Cache
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.containers import Entry, read_entries
from capsize_atlas.readers.archives.reduction import Reduction, reduce_history
from capsize_atlas.readers.text import gunzip

BATCH = 25  # loose files: enough to hide the cost of a task, and few enough to share out evenly


class Reduced(NamedTuple):
    name: str
    stored: str  # SHA-256 of its bytes as stored
    content: str  # and once unpacked
    reduction: Reduction | None
    problems: tuple[Problem, ...] = ()


Task = Callable[[list[Entry]], list[Reduced]]


@dataclass(frozen=True)
class Cores:
    """How many processes there are, and a `map` that spreads batches over them."""

    count: int = 1
    map: Callable[[Task, list[list[Entry]]], Iterable[list[Reduced]]] = map


def reduce_all(
    folder: Path, entries: list[Entry], settings: Settings, cache: Cache, cores: Cores
) -> dict[str, Reduced]:
    used = settings.reading.model_dump(
        include={"columns", "units", "encoding", "sheets", "time_step", "start_up", "scale"}
    )
    key = value_digest([used, settings.capsize_angle])
    task = partial(_reduce_batch, folder, settings, cache, key)
    batches = list(_batches(entries, cores.count))
    results = (cores.map if len(entries) > BATCH else map)(task, batches)
    return {reduced.name: reduced for batch in results for reduced in batch}


def _batches(entries: list[Entry], cores: int) -> Iterator[list[Entry]]:
    """A compressed tar can only be read from its start, so each core gets one stretch of it."""
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.file if entry.digest else "", []).append(entry)
    for container, group in groups.items():
        size = math.ceil(len(group) / cores) if container else BATCH
        yield from (group[start : start + size] for start in range(0, len(group), size))


def _reduce_batch(
    folder: Path, settings: Settings, cache: Cache, key: str, entries: list[Entry]
) -> list[Reduced]:
    def recall(name: str, stored: str) -> Reduced | None:
        kept = cache.get(key + stored)
        return Reduced(name, stored, kept[0], Reduction(**kept[1])) if kept else None

    def reduce(name: str, data: bytes) -> Reduced:
        stored = hashlib.sha256(data).hexdigest()
        if known := recall(name, stored):
            return known
        try:
            plain = gunzip(data, name)
            reduction = reduce_history(plain, name, settings)
        except InputError as error:
            return Reduced(name, stored, stored, None, error.problems)
        content = stored if plain is data else hashlib.sha256(plain).hexdigest()
        cache.put(key + stored, [content, vars(reduction)])
        return Reduced(name, stored, content, reduction)

    done = [known for each in entries if each.digest and (known := recall(each.name, each.digest))]
    names = {reduced.name for reduced in done}
    for entry, data in read_entries(folder, [each for each in entries if each.name not in names]):
        if isinstance(data, InputError):
            done.append(Reduced(entry.name, "", "", None, data.problems))
        else:
            done.append(reduce(entry.name, data))
    return done
