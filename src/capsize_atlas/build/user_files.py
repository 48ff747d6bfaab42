"""The user's own files, as the rules' `input` and as digests for their `params`."""

import os
import posixpath
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from capsize_atlas.audit.records import JobRecord, find_record
from capsize_atlas.core import layout
from capsize_atlas.core.digests import value_digest
from capsize_atlas.readers.archives.catalogue import locate
from capsize_atlas.readers.config import CONFIG_FILE
from capsize_atlas.readers.sources import Sources
from capsize_atlas.study import Study

_MOST_LISTED = 500  # Snakemake would hash thousands of time histories again for every output


class UserFiles:
    """Each file is looked for and hashed once, so that a build sees one state of it."""

    def __init__(self, folder: Path, study: Study) -> None:
        self._study, self._sources = study, Sources(folder)
        self._digests: dict[Path, str] = {}

    def as_inputs(self, kind: str, names: Mapping[str, str]) -> list[str]:
        """What the config names for the job that makes `kind`, such as runs or climates."""
        files = self._named(kind, names)
        if len(files) > _MOST_LISTED:
            files = sorted({posixpath.dirname(file) or "." for file in files} - {"."})
        # Snakemake takes braces for wildcards, and fails a job whose input is dated in the future.
        files, now = [file for file in files if not {"{", "}"} & set(file)], time.time()
        return [file for file in files if os.path.getmtime(self._sources.folder / file) <= now]

    def digest(self, kind: str, names: Mapping[str, str]) -> str:
        """It changes with those files, and with the ones that the job last found by itself.

        Time histories that a table names, and downloads, are known only once the job has run.
        """
        folder = layout.job_folder(kind, *names.values())
        if folder not in self._digests:
            record = find_record(self._sources.folder / folder)
            changes = self.changes(record) if record else {}
            last = record.params["files"] if record else ""
            named = [[file, self._digest_of(file)] for file in self._named(kind, names)]
            self._digests[folder] = (
                last if last and not changes else value_digest([named, changes, last])
            )
        return self._digests[folder]

    def all_digests(self, names: Mapping[str, str]) -> str:
        """Of all that is read for the named ship or loading, or for the study."""
        subjects = [{"ship": ship, "loading": name} for ship, name, _ in self._study.loadings()]
        digests = [self.digest("runs", each) for each in subjects if names.items() <= each.items()]
        digests += [self.digest("record", {"buoy": name}) for name in self._study.buoys]
        digests += [self.digest("climates", {}), "" if names else self._digest_of(CONFIG_FILE)]
        if self._study.risk.routes():
            digests.append(self.digest("passages", {}))
        return value_digest(digests)

    def changes(self, record: JobRecord) -> dict[str, object]:
        """The patterns and files that are no longer as a job found them, as they are now."""
        matches = {pattern: self._matches(pattern) for pattern in record.patterns}
        digests = {file: self._digest_of(file) for file in record.sources}
        return {
            **{key: now for key, now in matches.items() if now != record.patterns[key]},
            **{key: now for key, now in digests.items() if now != record.sources[key]},
        }

    def _named(self, kind: str, names: Mapping[str, str]) -> list[str]:
        study = self._study
        found: Iterable[list[str]]
        if kind == "record":
            found = map(self._matches, study.buoys[names["buoy"]].files)
        elif kind == "climates":
            tables = [each.file for each in (study.risk.climates or {}).values() if each.file]
            tables += [each.file for each in study.risk.missions.values() if each.file]
            found = map(self._matches, tables)
        elif kind == "passages":
            routes = study.risk.routes().values()
            named = (name for each in routes for name in (each.route or "", *each.forecast))
            found = map(self._matches, named)
        else:
            patterns = study.ships[names["ship"]].loadings[names["loading"]].archives
            found = (locate(each, self._matches, self._sources.folder)[0] for each in patterns)
        return sorted({file for files in found for file in files})

    def _matches(self, pattern: str) -> list[str]:
        if pattern not in self._sources.patterns:
            with suppress(OSError):  # the job will say what is wrong
                self._sources.match(pattern)
        return self._sources.patterns.get(pattern, [])

    def _digest_of(self, file: str) -> str:
        try:
            return self._sources.use(Path(file))
        except OSError:
            return "unreadable"
