"""Staleness, judged by content.

Snakemake judges by dates, and so misses a file replaced by an older one, an edited result and
changed code. Removing each stale product first leaves it only missing ones to make.
"""

import shutil
from pathlib import Path

from pydantic import ValidationError

from capsize_atlas.build.scope import narrowed, settings_digest
from capsize_atlas.build.stamps import Stamp, content_digests, read_stamp
from capsize_atlas.core import layout
from capsize_atlas.core.digests import program_digest
from capsize_atlas.readers.sources import Sources
from capsize_atlas.study import Study


class Freshness:
    """Which of a study's products are what a clean build would make now."""

    def __init__(self, folder: Path, study: Study) -> None:
        self._folder = folder
        self._study = study
        self._sources = Sources(folder)
        self._seals: dict[Path, str | None] = {}

    def is_current(self, product: Path) -> bool:
        return self._seal(product) is not None

    def sweep(self, under: Path = layout.WORK) -> None:
        """Remove every product that is not current, and folders left empty."""
        for entry in sorted((self._folder / under).iterdir()):
            if entry.name.startswith(".") or not entry.is_dir():
                continue
            if not any(part.is_file() and part.name[0] != "." for part in entry.iterdir()):
                self.sweep(under / entry.name)
                if not any(part.is_dir() for part in entry.iterdir()):
                    shutil.rmtree(entry)
            elif not self.is_current(under / entry.name):
                shutil.rmtree(entry)

    def _seal(self, product: Path) -> str | None:
        if product not in self._seals:
            try:
                stamp = read_stamp(self._folder / product)
                self._seals[product] = stamp.seal if self._holds(stamp, product) else None
            except (OSError, KeyError, ValidationError):  # a file, ship or buoy is gone
                self._seals[product] = None
        return self._seals[product]

    def _holds(self, stamp: Stamp, product: Path) -> bool:
        return (
            stamp.seal == stamp.expected_seal()
            and stamp.program == program_digest()
            and stamp.settings
            == settings_digest(narrowed(self._study, stamp.wildcards, stamp.ignoring))
            and all(self._seal(Path(path)) == seal for path, seal in stamp.inputs.items())
            and all(self._matches(pattern) == found for pattern, found in stamp.patterns.items())
            and all(self._sources.use(Path(name)) == was for name, was in stamp.sources.items())
            and content_digests(self._folder / product) == stamp.files
        )

    def _matches(self, pattern: str) -> list[str]:
        return [self._sources.name(path) for path in self._sources.match(pattern)]
