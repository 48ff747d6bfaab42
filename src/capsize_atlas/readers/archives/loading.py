"""All the runs of one loading, checked and in one order however they were supplied."""

import glob
import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from capsize_atlas.core import layout
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.core.run_columns import RUN_COLUMNS
from capsize_atlas.readers import limits, units
from capsize_atlas.readers.archives import bias_checks, plausibility, repeats
from capsize_atlas.readers.archives.batches import Cores
from capsize_atlas.readers.archives.catalogue import Catalogue
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.containers import Entry
from capsize_atlas.readers.archives.nominal import check_scatter
from capsize_atlas.readers.archives.parts import ArchiveReader, Part, Selection
from capsize_atlas.readers.archives.path_patterns import PathPattern, has_fields
from capsize_atlas.readers.archives.run_tables import read_run_table
from capsize_atlas.readers.archives.table_search import find_run_tables
from capsize_atlas.readers.campaign.finished import FinishedBatches
from capsize_atlas.readers.campaign.records import owner_of
from capsize_atlas.readers.columns import ColumnError, dimension_of
from capsize_atlas.readers.config import config_problem
from capsize_atlas.readers.config_errors import nearest
from capsize_atlas.readers.findings import Findings, fold_files, shown
from capsize_atlas.readers.text import read_bytes
from capsize_atlas.readers.yaml_tree import Keys
from capsize_atlas.study import Loading, Study
from capsize_atlas.study.doubts import with_reasons
from capsize_atlas.study.reading import Reading


@dataclass(frozen=True)
class Archive:
    runs: pd.DataFrame  # of RUN_COLUMNS
    parts: list[Part]


@dataclass(frozen=True)
class LoadingReader:
    study: Study
    ship: str
    name: str
    catalogue: Catalogue
    cores: Cores

    @property
    def loading(self) -> Loading:
        return self.study.ships[self.ship].loadings[self.name]

    @property
    def settings(self) -> Settings:
        return reading_settings(self.study, self.ship, self.name)

    @property
    def _batches(self) -> str:
        return layout.batch_tables(self.ship, self.name)

    def read(self, report: Findings, simulated: dict[str, Path] | None = None) -> Archive:
        """The loading's archives and batches, and the built-in simulator's tables, given by name.

        Warnings go to `report`. An InputError holds every fault that was found.
        """
        findings, settings = Findings(), self.settings
        self._check_units()
        selection = self._select(findings)
        parts = ArchiveReader(self.catalogue, settings, self.cores, findings).read(selection)
        if parts:
            self._check_supplied(parts, findings)
        if self.loading.campaign or self._batches in self.loading.archives:
            finished = FinishedBatches(self.study, self.ship, self.name, self.catalogue, self.cores)
            parts += finished.read(settings, findings)
        for name, path in (simulated or {}).items():
            parts += _simulated(path, name, replace(settings, reading=Reading()), findings)
        runs = _joined(parts) if parts else pd.DataFrame()
        if len(runs):
            bias_checks.refuse_repeated_seeds(runs, findings)
            check_scatter(runs, settings, findings)
        elif not findings.errors and (self.loading.archives or simulated):
            findings.errors += [self._problem(("archives",), "no run is found in the archives.")]
            findings.errors += findings.warnings  # which say what was passed over
            findings.warnings.clear()
        report.warnings += fold_files(with_reasons(findings.warnings, self.study.accepted_doubts))
        findings.raise_errors()
        return Archive(_canonical(runs), parts)

    def _check_supplied(self, parts: list[Part], findings: Findings) -> None:
        """The doubts that users' runs can raise, and the simulator's cannot."""
        runs = _joined(parts)
        if not findings.errors:  # unread histories would make their table seem to have none
            findings.errors += self._doubts_of_scale(runs, parts)
        for part in parts:
            plausibility.doubt_units(part.runs, part.stated, self.settings, findings)
        findings.warnings += bias_checks.warn_of_head_sea_capsizes(runs, self.settings)
        findings.warnings += repeats.doubt_equal_tables({p.file: p.runs for p in parts})
        if self.settings.reading.start_up:
            cause = "`start_up` applies to time histories, so this table is taken as it stands."
            tables = [part.file for part in parts if "roll" not in part.columns and len(part.runs)]
            findings.warnings += [Problem(file, None, cause, kind="start_up") for file in tables]

    def _select(self, findings: Findings) -> Selection:
        general = self.settings.reading.path_pattern
        fallback = self._path_pattern(general, self._keys("path_pattern")) if general else None
        selection: Selection = {}
        first = {text: i for i, text in reversed(list(enumerate(self.loading.archives)))}
        for text, index in sorted(first.items(), key=lambda item: item[1]):
            if len(findings.errors) >= limits.CONFIG_FAULTS:
                break
            if text == self._batches:
                continue
            keys = ("ships", self.ship, "loadings", self.name, "archives", index)
            with findings.catching():
                is_file = os.path.isfile(self.catalogue.sources.folder / text)
                own = self._path_pattern(text, keys) if has_fields(text) and not is_file else None
                entries = self.catalogue.match(text)
                if not entries:
                    cause = f"the pattern {shown(text)} matches no file."
                    raise InputError(self._problem(("archives", index), cause, self._hint(text)))
                for entry in self._outside_campaigns(entries, index):
                    selection[entry] = own or selection.get(entry) or fallback
        return selection

    def _outside_campaigns(self, entries: list[Entry], index: int) -> list[Entry]:
        """A batch is read once, and for its own loading alone, whatever pattern matches it."""
        owners = [owner_of(entry.name) for entry in entries]
        home = layout.campaign_folder(self.ship, self.name)
        if all(owners) and home not in owners:
            cause = f"the pattern matches only the batches of another loading, in {owners[0]}."
            remedy = f"If they are hers, rename that folder to {home}."
            raise InputError(self._problem(("archives", index), cause, remedy))
        return [entry for entry, owner in zip(entries, owners, strict=True) if not owner]

    def _hint(self, pattern: str) -> str:
        siblings = glob.glob("*", root_dir=(self.catalogue.sources.folder / pattern).parent)
        close = nearest(Path(pattern).name, sorted(siblings)[:1000], likeness=0.8)
        guess = f" Did you mean {shown(close)}?" if close else ""
        return f"Paths start at the study's folder, the one that holds config/.{guess}"

    def _path_pattern(self, text: str, keys: Keys) -> PathPattern:
        try:
            return PathPattern.of(text)
        except ColumnError as error:
            folder = self.catalogue.sources.folder
            raise InputError(config_problem(folder, keys, error.cause, error.remedy)) from None

    def _check_units(self) -> None:
        problems = [
            config_problem(
                self.catalogue.sources.folder,
                (*self._keys("units"), field),
                f"{shown(unit)} is not a unit of {field}.",
                f"Use one of {units.examples(dimension_of(field))}.",
            )
            for field, unit in self.settings.units.items()
            if not units.measures(unit, dimension_of(field))
        ]
        if problems:
            raise InputError(*problems)

    def _doubts_of_scale(self, runs: pd.DataFrame, parts: list[Part]) -> list[Problem]:
        reading = self.settings.reading
        if reading.scale in (None, 1) or reading.scale_tables is not None or runs.empty:
            return []
        if all(part.histories for part in parts) and runs.tp.min() >= 5:  # too long for a basin
            return []
        cause = "`scale` is set, and the tables or paths may give the model's values or the ship's."
        remedy = "Add `scale_tables: true` if they are the model's, or `scale_tables: false`."
        return [config_problem(self.catalogue.sources.folder, self._keys("scale"), cause, remedy)]

    def _keys(self, setting: str) -> Keys:
        """Where a setting of `reading` stands in the config."""
        own = ("ships", self.ship, "loadings", self.name)
        return (*(own if getattr(self.loading.reading, setting) else ()), "reading", setting)

    def _problem(self, keys: Keys, cause: str, remedy: str = "") -> Problem:
        place = ("ships", self.ship, "loadings", self.name, *keys)
        return config_problem(self.catalogue.sources.folder, place, cause, remedy)


def reading_settings(study: Study, ship: str, name: str) -> Settings:
    loading = study.ships[ship].loadings[name]
    return Settings(
        loading.reading.over(study.reading),
        study.zero_heading,
        loading.capsize_angle or np.nan,
        study.spectrum.enhancement,
        study.ships[ship].length,
        loading.roll_period,
    )


def _simulated(path: Path, name: str, settings: Settings, findings: Findings) -> list[Part]:
    tables = find_run_tables(read_bytes(path, name), name, settings, findings)
    own = Findings(errors=findings.errors)  # its doubts would be of the user's way of logging
    read = (read_run_table(table, settings, own) for table in tables)
    origin = {name: settings.zero_heading}
    return [
        Part(name, "simulated runs", table.runs, table.columns, table.ignored, simulated=origin)
        for table in read
    ]


def _joined(parts: list[Part]) -> pd.DataFrame:
    return pd.concat([part.runs for part in parts], ignore_index=True)


def _canonical(runs: pd.DataFrame) -> pd.DataFrame:
    columns = list(RUN_COLUMNS)
    runs = runs.reindex(columns=columns).astype(RUN_COLUMNS)
    # The order of `sort_values`, in less time. Unsigned, the code of NaN, -1, comes last.
    codes = (pd.factorize(runs[name], sort=True)[0] for name in columns[:-1])
    keys = [each.astype(np.min_scalar_type(each.max(initial=0) + 1)) for each in codes]
    return runs.take(np.lexsort([runs.line.to_numpy(), *keys[::-1]])).reset_index(drop=True)
