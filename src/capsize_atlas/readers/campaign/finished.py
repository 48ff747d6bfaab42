"""A loading's finished batches as part of its archives, and the doubts about its campaign."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import pandas as pd

from capsize_atlas.core import layout
from capsize_atlas.core.numbers import sailing_condition, sea
from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.archives import bias_checks, plausibility
from capsize_atlas.readers.archives.batches import Cores
from capsize_atlas.readers.archives.catalogue import Catalogue
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.containers import Entry
from capsize_atlas.readers.archives.parts import ArchiveReader, Part
from capsize_atlas.readers.campaign.records import (
    ORIGIN,
    REQUESTS,
    TABLE,
    Ledger,
    Origin,
    hull_digest,
)
from capsize_atlas.readers.findings import Findings
from capsize_atlas.study import Study
from capsize_atlas.study.reading import Reading

CRASHED_RUN, CAMPAIGN_CHANGED = "crashed-run", "campaign-changed"  # the names of doubts

_AS_REQUESTED = {"hs": "m", "tp": "s", "speed": "kn", "heading": "deg", "duration": "s"}
_OF_A_HISTORY = ("time", "roll", "elevation")
_MEASURED = (*_OF_A_HISTORY, "max_roll", "significant_roll")


def batch_settings(settings: Settings, own: Reading) -> Settings:
    """A batch's conditions are exactly those requested. `own` is the campaign's `reading`."""
    kept = {"time_step", "start_up", "ended_early", "scale", "encoding"}
    reading = Reading.model_validate(
        own.model_dump(include=kept)
        | {
            "columns": {key: each for key, each in own.columns.items() if key in _OF_A_HISTORY},
            "units": {key: each for key, each in own.units.items() if key in _MEASURED}
            | _AS_REQUESTED,
            "nominal": {name: [] for name in ("hs", "tp", "speed", "heading")},
            "scale_tables": False,
        }
    )
    return replace(settings, reading=reading)


@dataclass(frozen=True)
class FinishedBatches:
    study: Study
    ship: str
    name: str
    catalogue: Catalogue
    cores: Cores

    def read(self, settings: Settings, findings: Findings) -> list[Part]:
        """They make one part, since there may be thousands."""
        sources, own = self.catalogue.sources, Findings()
        ledger = Ledger.read(sources, layout.campaign_folder(self.ship, self.name))
        for log in sources.match(f"{ledger.folder}/failed-*.log"):
            sources.use(log)  # so that a reviewer of the doubt has it
        origins = {}
        for batch in ledger.finished:
            origins[f"{ledger.folder}/{batch}/{TABLE}"] = ledger.origin(sources.folder, batch)
            sources.use(Path(ledger.folder, batch, ORIGIN))
        parts: list[Part] = []
        for alike, files in groupby(origins, lambda file: self._settings(settings, origins[file])):
            tables = dict.fromkeys(Entry(file, file) for file in files)
            parts += ArchiveReader(self.catalogue, alike, self.cores, own).read(tables)
        supplied = [part for part in parts if origins[part.file].command]
        if supplied:
            runs = pd.concat([part.runs for part in supplied], ignore_index=True)
            stated = frozenset.intersection(*(part.stated for part in supplied))
            plausibility.doubt_units(runs, stated, settings, own)
            own.warnings += bias_checks.warn_of_head_sea_capsizes(runs, settings)
        raised = {(each.file, each.doubt) for each in own.warnings}
        own.warnings += [
            replace(doubt, file=file)
            for file, origin in origins.items()
            for doubt in origin.doubts
            if (file, doubt.doubt) not in raised
        ]
        findings.errors += map(of_a_batch, own.errors)
        findings.warnings += map(of_a_batch, own.warnings)
        findings.warnings += [*self._changes(origins), *_unmade(ledger)]
        return [self._as_one(parts, origins)] if parts else []

    def _settings(self, settings: Settings, origin: Origin) -> Settings:
        """Only of the built-in simulator is it certain what it took a heading to mean."""
        campaign = self.study.ships[self.ship].loadings[self.name].campaign
        if origin.command is None:
            return batch_settings(replace(settings, zero_heading=origin.zero_heading), Reading())
        return batch_settings(settings, campaign.reading if campaign else origin.reading)

    def _as_one(self, parts: list[Part], origins: dict[str, Origin]) -> Part:
        return Part(
            layout.batch_tables(self.ship, self.name),
            "batches",
            pd.concat([part.runs for part in parts], ignore_index=True),
            {field: field for part in parts for field in part.columns},
            histories=sum(part.histories for part in parts),
            simulated={file: at.zero_heading for file, at in origins.items() if not at.command},
        )

    def _changes(self, origins: dict[str, Origin]) -> Iterator[Problem]:
        study, hull = self.study, hull_digest(self.study, self.ship, self.name)
        loading = study.ships[self.ship].loadings[self.name]
        for file, origin in origins.items():
            if origin.command is None:
                if loading.simulate and origin.hull != hull:
                    cause = "the built-in simulator made this batch for other settings of the ship."
                    remedy = "Restore them, or move the batches out of archives/campaign/."
                    yield Problem(file, None, cause, remedy, "hull", CAMPAIGN_CHANGED)
            elif origin.zero_heading != study.zero_heading:
                cause = (
                    f"this batch was requested with `zero_heading: {origin.zero_heading}`, and is "
                    f"now read with `{study.zero_heading}`, which reverses every heading."
                )
                remedy = (
                    f"If your simulator took 0 for {origin.zero_heading} seas, restore the "
                    "setting. If it was the setting that was wrong, accept this doubt."
                )
                yield Problem(file, None, cause, remedy, "zero_heading", CAMPAIGN_CHANGED)
            elif origin.capsize_angle != loading.capsize_angle:
                cause = f"this batch was made when capsize_angle was {origin.capsize_angle:g} deg."
                remedy = "Its capsizes stand, and so does any roll that reaches today's angle."
                yield Problem(file, None, cause, remedy, "capsize_angle")


def of_a_batch(problem: Problem) -> Problem:
    remedy = problem.remedy.replace("under `reading`", "under the campaign's own `reading`")
    return replace(problem, remedy=remedy)


def _unmade(ledger: Ledger) -> Iterator[Problem]:
    """Leaving out the runs that crash would leave out the capsizes that made them crash."""
    failed = (run for run in ledger.outstanding if run.run in ledger.last_failure)
    for name, group in groupby(failed, lambda run: ledger.last_failure[run.run].name):
        first, *others = group
        failure, file = ledger.last_failure[first.run], f"{ledger.folder}/{name}"
        if others:
            subject = f"{len(others) + 1} runs from run {first.run} failed, and may hold a capsize"
        else:
            subject = (
                f"run {first.run} failed, and may be a capsize: seed {first.seed}, "
                f"{sea(first.hs, first.tp)}, {sailing_condition(first.speed, first.heading)}"
            )
        remedy = (
            f"Its log is {file}.log. Mend the simulator, and `capsize-atlas simulate` tries again "
            "with the same seed. If she capsizes there, have the command say so."
        )
        yield Problem(
            f"{file}.json", None, f"{subject}. {failure.cause}", remedy, CRASHED_RUN, CRASHED_RUN
        )
    if untried := len(ledger.untried):
        cause = f"a round is unfinished, and has yet to make {untried:,} of its runs."
        remedy = "`capsize-atlas simulate` goes on with it."
        yield Problem(f"{ledger.folder}/{REQUESTS}", None, cause, remedy)
