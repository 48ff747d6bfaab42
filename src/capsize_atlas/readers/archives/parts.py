"""Sorting a loading's files into tables and time histories, and reading each."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.archives.array_files import array_format
from capsize_atlas.readers.archives.batches import Cores, reduce_all
from capsize_atlas.readers.archives.catalogue import Catalogue
from capsize_atlas.readers.archives.conditions import Settings, as_runs, converted
from capsize_atlas.readers.archives.containers import Entry, read_entries
from capsize_atlas.readers.archives.history_runs import runs_of_histories
from capsize_atlas.readers.archives.nominal import to_nominal
from capsize_atlas.readers.archives.path_patterns import NUMBERS, PathPattern
from capsize_atlas.readers.archives.run_tables import RunTable, read_run_table
from capsize_atlas.readers.archives.table_search import find_run_tables
from capsize_atlas.readers.archives.value_checks import Marker, refuse_impossible
from capsize_atlas.readers.findings import Findings, at_lines, shown
from capsize_atlas.readers.tables import likeliest_header, read_sheets
from capsize_atlas.readers.text import gunzip
from capsize_atlas.readers.workbooks import ZIP_MAGIC

Selection = dict[Entry, PathPattern | None]  # each with the pattern that may give its condition

_ROW_OF_NUMBERS = re.compile(rb"(?m)^[ \t]*[-+.\d][-+.\deE:/TZ]*[ \t,;|]+[-+.\d]")
_NOT_A_TABLE = (
    "A run table needs a header with hs, tp, speed, heading, duration and capsize_time. A time "
    "history needs a `series` column to name it, or `path_pattern` under `reading` to fit it."
)


@dataclass(frozen=True)
class Part:
    """A table or a family of histories: its runs, and what was understood of it."""

    file: str
    kind: str
    runs: pd.DataFrame
    columns: dict[str, str]
    ignored: list[str] = field(default_factory=list)
    histories: int = 0
    stated: frozenset[str] = frozenset()  # the fields whose unit the file or the config states
    # The files that the built-in simulator wrote, with the `zero_heading` of each.
    simulated: dict[str, str] = field(default_factory=dict)


@dataclass
class ArchiveReader:
    catalogue: Catalogue
    settings: Settings
    cores: Cores
    findings: Findings
    _histories: dict[str, Entry] = field(default_factory=dict)  # that a table's `series` names

    def read(self, selection: Selection) -> list[Part]:
        by_path = {
            entry: (pattern, fields)
            for entry, pattern in selection.items()
            if pattern and (fields := pattern.fields(entry.name))
        }
        others = [entry for entry in selection if entry not in by_path]
        parts = self._tables(others)
        patterned: dict[str, dict[str, dict[str, str]]] = {}
        for entry, (pattern, fields) in by_path.items():
            if entry.name not in self._histories:
                self._histories[entry.name] = entry
                patterned.setdefault(pattern.text, {})[entry.name] = fields
        parts += [self._from_paths(text, paths) for text, paths in patterned.items()]
        parts = self._with_nominal_conditions(parts)
        return self._with_histories(parts, list(selection)) if self._histories else parts

    def _with_nominal_conditions(self, parts: list[Part]) -> list[Part]:
        """Before the histories are read, so that each is held against its replicates."""
        sizes = [len(part.runs) for part in parts]
        if not any(sizes):
            return parts
        runs = pd.concat([part.runs for part in parts], ignore_index=True)
        numbers, ends = np.repeat(np.arange(len(parts)), sizes), np.cumsum(sizes)
        stated = frozenset.intersection(*(part.stated for part in parts))
        runs = to_nominal(runs, numbers, stated, self.settings, self.findings)
        return [
            replace(part, runs=runs.iloc[end - size : end].reset_index(drop=True))
            for part, size, end in zip(parts, sizes, ends, strict=True)
        ]

    def _tables(self, entries: list[Entry]) -> list[Part]:
        """Read each entry as a table, unless another table claims it as a history."""

        def unclaimed(entry: Entry) -> bool:
            return entry.name not in self._histories

        # Histories come in families, so the table that names them has a name with few likes.
        likes = Counter(re.sub(r"[\d.]+", "", entry.name) for entry in entries)
        ordered = sorted(entries, key=lambda entry: likes[re.sub(r"[\d.]+", "", entry.name)])
        found: dict[Entry, tuple[list[Part], Findings]] = {}
        seen: dict[str, str] = {}
        for entry, data in read_entries(self.catalogue.sources.folder, ordered, unclaimed):
            parts, findings = found[entry] = [], Findings()
            with findings.catching():
                if isinstance(data, InputError):
                    raise data
                self.catalogue.use(entry.file)
                parts += self._tables_in(entry, gunzip(data, entry.name), seen, findings)
        kept = [found[entry] for entry in entries if unclaimed(entry)]
        for _, findings in kept:
            self.findings.add(findings)
        return [part for parts, _ in kept for part in parts]

    def _tables_in(
        self, entry: Entry, data: bytes, seen: dict[str, str], findings: Findings
    ) -> Iterator[Part]:
        is_member = entry.name != entry.file
        may_be_anything = is_member and not re.search(r"(?i)\.(csv|tsv|xlsx?)(\.gz)?$", entry.name)
        try:
            tables = find_run_tables(data, entry.name, self.settings, findings)
        except InputError:
            if not may_be_anything:
                raise
            tables = []
        if not tables:
            cause = "it is not a run table, and nothing gives it a condition as a time history"
            cause += ", so it is not read." if is_member else "."
            cause += _what_it_holds(data, entry.name, self.settings)
            problem = Problem(entry.name, None, cause, _NOT_A_TABLE, "not a table")
            if is_member:
                findings.warnings.append(replace(problem, doubt="unread-data" * _may_be_runs(data)))
            else:
                findings.errors.append(problem)
        read = [read_run_table(table, self.settings, findings) for table in tables]
        # Equal tables in two folders name different histories, which are compared themselves.
        if read and not any(table.series for table in read):
            twin = seen.setdefault(hashlib.sha256(data).hexdigest(), entry.name)
            if twin != entry.name:
                cause = f"these runs are supplied twice: the file is identical to {twin}."
                remedy = "Remove the duplicate, or narrow the patterns."
                raise InputError(Problem(entry.name, None, cause, remedy, "copy"))
        for table in read:
            runs = self._resolve_series(entry, table, findings) if table.series else table.runs
            yield Part(table.file, table.kind, runs, table.columns, table.ignored, 0, table.stated)

    def _resolve_series(self, entry: Entry, table: RunTable, findings: Findings) -> pd.DataFrame:
        found = {path: self.catalogue.series(entry, path) for path in dict.fromkeys(table.series)}
        self._histories |= {history.name: history for history in found.values() if history}
        names = {"": ""} | {path: history.name for path, history in found.items() if history}
        runs = table.runs
        absent = runs[~runs.series.isin(names)]
        if len(absent):
            cause = f"series is {shown(absent.series.iloc[0])}, but there is no such file."
            remedy = "The path is from the table's own folder, and letter case counts."
            findings.errors.append(
                at_lines(table.file, absent.line.to_numpy(), cause, remedy, remedy)
            )
        return runs.drop(absent.index).assign(series=lambda rest: rest.series.map(names))

    def _from_paths(self, pattern: str, paths: dict[str, dict[str, str]]) -> Part:
        settings, names = self.settings, np.array(list(paths), dtype=object)
        written = {name: [each[name] for each in paths.values()] for name in paths[names[0]]}
        values = {
            name: converted(name, np.array(texts, float), settings.units.get(name, ""), settings)
            if name in NUMBERS
            else np.array(texts, dtype=object)
            for name, texts in written.items()
        }
        values.setdefault("duration", np.full(len(names), settings.reading.duration or np.nan))
        marker = Marker(names, np.zeros(len(names), np.int64), self.findings)
        refuse_impossible(values, marker)
        runs = as_runs(values | {"source": names, "series": names}, settings)
        return Part(
            pattern, "time histories", runs[marker.sound], {}, stated=frozenset(settings.units)
        )

    def _with_histories(self, parts: list[Part], order: list[Entry]) -> list[Part]:
        sources = self.catalogue.sources
        position = {entry.name: index for index, entry in enumerate(order)}
        entries = sorted(self._histories.values(), key=lambda entry: position.get(entry.name, -1))
        reduced = reduce_all(
            sources.folder, entries, self.settings, self.catalogue.cache, self.cores
        )
        # They were hashed as they were read, which spares `Sources.use` a second reading.
        sources.digests |= {
            each.name: reduced[each.name].stored for each in entries if not each.digest
        }
        listed = pd.concat(
            [part.runs[part.runs.series != ""].assign(part=i) for i, part in enumerate(parts)]
        )
        if listed.empty:
            return parts
        runs = runs_of_histories(listed, reduced, self.settings, self.findings)
        completed = []
        for index, part in enumerate(parts):
            own = runs[runs.part == index].drop(columns="part")
            first = reduced[own.series.iloc[0]].reduction if len(own) else None
            columns = part.columns | (first.columns if first else {})
            rows = pd.concat([part.runs[part.runs.series == ""], own])
            completed.append(replace(part, runs=rows, columns=columns, histories=len(own)))
        return completed


def _what_it_holds(data: bytes, name: str, settings: Settings) -> str:
    if kind := array_format(data):
        return f" It is a {kind} file, from which only time histories are read."
    with suppress(InputError):
        return f" {likeliest_header(read_sheets(data, name, settings.reading.encoding))}".rstrip()
    return ""


def _may_be_runs(data: bytes) -> bool:
    """Whether a member that is not read is data, and not a remark, a script or a picture."""
    binary = array_format(data) or (data.startswith(ZIP_MAGIC) and b"xl/workbook" in data)
    return bool(binary) or len(_ROW_OF_NUMBERS.findall(data[: 2**16])) > 2
