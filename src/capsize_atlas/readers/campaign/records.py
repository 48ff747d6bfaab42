"""What a campaign keeps in a loading's folder under archives/campaign/.

    requests.json         the runs of the round in hand
    batch-1-50/           a finished batch: runs.csv, origin.json, and any histories
    failed-51-100.json    a batch that failed, until its runs are made

Runs are numbered through the whole study, and a batch is named by its first and last. Each file
is written in one step, and what remains to be done follows from them alone.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple, Self, TypeVar

from pydantic import BaseModel, ValidationError

from capsize_atlas.core import layout
from capsize_atlas.core.digests import value_digest
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.sources import Sources
from capsize_atlas.readers.text import read_stored
from capsize_atlas.sea.constants import HOUR
from capsize_atlas.study import Study
from capsize_atlas.study.reading import Reading

REQUESTS, TABLE, ORIGIN = "requests.json", "runs.csv", "origin.json"

R = TypeVar("R", bound=BaseModel)

_OWN_FILE = re.compile(
    rf"({layout.CAMPAIGN}/[^/]+/[^/]+)/"
    r"(batch-\d+-\d+/.+|failed-\d+-\d+\.(json|log)|requests\.json)"
)
_SPAN = re.compile(r"(?:batch|failed)-(\d+)-(\d+)(?:\.json)?")
_WHICH_RUNS = {"seaways", "speeds", "headings", "runs", "duration", "seed", "histories"}


class RequestedRun(NamedTuple):
    run: int
    seed: int
    hs: float  # m
    tp: float  # s
    speed: float  # kn
    heading: float  # deg from following seas, whatever the study's `zero_heading`
    duration: float  # s


class Requests(BaseModel):
    last_run: int = 0  # so that no number is given twice, though its run was withdrawn
    design: str = ""  # the digest of the settings that it was planned for
    runs: list[RequestedRun] = []


class FailedBatch(BaseModel):
    runs: list[RequestedRun]
    cause: str
    attempts: int = 1  # of this very batch
    cut_short: bool = False  # whether its last line seemed to be

    @property
    def name(self) -> str:
        return f"failed-{span_name(self.runs)}"


class Origin(BaseModel):
    """How a finished batch was made."""

    hours: float  # that were asked for
    zero_heading: Literal["following", "head"]
    capsize_angle: float
    command: list[str] | None  # None for the built-in simulator
    hull: str = ""  # the digest of the built-in simulator's ship
    reading: Reading = Reading()
    ends_line: bool | None = None  # whether the command's table ended with a line break
    doubts: list[Problem] = []  # about that table, where runs.csv no longer shows them


def span_name(runs: list[RequestedRun]) -> str:
    return f"{runs[0].run}-{runs[-1].run}"


def span_of(name: str) -> range:
    """The numbers of the runs of a finished or failed batch, from its name."""
    found = _SPAN.fullmatch(name)
    return range(int(found[1]), int(found[2]) + 1) if found else range(0)


def hours_of(runs: list[RequestedRun]) -> float:
    return sum(run.duration for run in runs) / HOUR


def owner_of(file: str) -> str:
    """The folder of the loading whose campaign wrote this file; empty if none did."""
    found = _OWN_FILE.fullmatch(file)
    return found[1] if found else ""


def hull_digest(study: Study, ship: str, name: str) -> str:
    """Of all that the built-in simulator's answer to a request depends on."""
    loading = study.ships[ship].loadings[name]
    hull = loading.simulate and loading.simulate.model_dump(mode="json", exclude=_WHICH_RUNS)
    particulars = [study.ships[ship].length, loading.roll_period, loading.capsize_angle]
    return value_digest([hull, particulars, study.spectrum.enhancement])


def read_record(kind: type[R], path: Path, name: str) -> R:
    try:
        return kind.model_validate_json(read_stored(path, name))
    except ValidationError:
        cause = "this record of a campaign is damaged."
        raise InputError(Problem(name, None, cause, "Restore it from a copy.")) from None


@dataclass(frozen=True)
class Ledger:
    """One loading's campaign, as its files stand."""

    folder: str  # from the study's
    requests: Requests
    finished: list[str]  # the batches' folders, in the order of their runs
    failures: list[FailedBatch]

    @classmethod
    def read(cls, sources: Sources, folder: str) -> Self:
        def records(kind: type[R], pattern: str) -> list[R]:
            paths = sources.match(f"{folder}/{pattern}")
            found = [read_record(kind, path, sources.name(path)) for path in paths]
            for path in paths:
                sources.use(path)
            return found

        names = [path.parent.name for path in sources.match(f"{folder}/batch-*/{TABLE}")]
        finished = sorted(names, key=lambda name: (span_of(name).start, name))
        [requests] = records(Requests, REQUESTS) or [Requests()]
        return cls(folder, requests, finished, records(FailedBatch, "failed-*.json"))

    @cached_property
    def outstanding(self) -> list[RequestedRun]:
        """The runs that were asked for and are not made, in order."""
        made = {number for name in self.finished for number in span_of(name)}
        asked = {*self.requests.runs, *(run for each in self.failures for run in each.runs)}
        return sorted(run for run in asked if run.run not in made)

    @cached_property
    def last_failure(self) -> dict[int, FailedBatch]:
        """For each outstanding run that has failed: the smallest batch that it failed in."""
        widest_first = sorted(self.failures, key=lambda each: -len(each.runs))
        last = {run.run: each for each in widest_first for run in each.runs}
        return {run.run: last[run.run] for run in self.outstanding if run.run in last}

    @property
    def untried(self) -> list[RequestedRun]:
        return [run for run in self.outstanding if run.run not in self.last_failure]

    @property
    def last_run(self) -> int:
        spans = (span_of(name).stop - 1 for name in self.finished)
        return max([self.requests.last_run, *spans, *(run.run for run in self.outstanding)])

    def origin(self, study_folder: Path, batch: str) -> Origin:
        name = f"{self.folder}/{batch}/{ORIGIN}"
        return read_record(Origin, study_folder / name, name)
