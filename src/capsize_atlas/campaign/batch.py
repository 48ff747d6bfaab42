"""One batch: its request, the simulator's answer, and what is kept of that."""

import os
import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Literal

import pandas as pd
from pydantic import BaseModel

from capsize_atlas.campaign import store
from capsize_atlas.campaign.command import CannotStart, CommandFailed, run_command
from capsize_atlas.campaign.dispatch import REQUEST, Batch, Order
from capsize_atlas.core import layout
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.archives.batches import Cores
from capsize_atlas.readers.archives.cache import Cache
from capsize_atlas.readers.archives.catalogue import Catalogue
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.containers import Entry
from capsize_atlas.readers.archives.loading import reading_settings
from capsize_atlas.readers.archives.parts import ArchiveReader
from capsize_atlas.readers.campaign.answers import OUTPUT, CutShort, read_answer
from capsize_atlas.readers.campaign.finished import batch_settings, of_a_batch
from capsize_atlas.readers.campaign.records import (
    ORIGIN,
    TABLE,
    FailedBatch,
    Origin,
    RequestedRun,
    hours_of,
    hull_digest,
)
from capsize_atlas.readers.findings import Findings, shown
from capsize_atlas.readers.sources import Sources
from capsize_atlas.simulator.hull import Hull
from capsize_atlas.simulator.runs import Run, Simulator
from capsize_atlas.simulator.waves import Condition


class BatchOutcome(BaseModel):
    kind: Literal["made", "failed", "cannot start", "skipped"]
    cause: str = ""


def request_table(runs: list[RequestedRun], zero_heading: str) -> pd.DataFrame:
    table = pd.DataFrame(runs)
    return table.assign(heading=180 - table.heading) if zero_heading == "head" else table


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Whole numbers have no decimals, so that a simulator may read them as integers."""
    table.to_csv(path, index=False, lineterminator="\n", float_format="%.12g", encoding="utf-8")


@dataclass(frozen=True)
class BatchMaker:
    folder: Path  # the study's
    order: Order  # of this batch alone

    @property
    def batch(self) -> Batch:
        [batch] = self.order.batches.values()
        return batch

    @property
    def home(self) -> Path:
        return self.folder / layout.campaign_folder(*self.order.names)

    @property
    def workplace(self) -> Path:
        return self.folder / self.order.folder / self.batch.name

    @property
    def log(self) -> Path:
        return self.folder / self.order.logs / f"{self.batch.name}.log"

    def write_request(self) -> None:
        self.workplace.mkdir(parents=True, exist_ok=True)
        table = request_table(self.batch.runs, self.order.study.zero_heading)
        write_table(table, self.workplace / REQUEST)

    def make(self, log: IO[str]) -> BatchOutcome:
        """A batch that fails leaves only the record of that."""
        halted = (self.folder / self.order.halt).exists()
        if halted or store.any_is_made(self.home, self.batch.runs):
            return BatchOutcome(kind="skipped")
        request, output = self.workplace / REQUEST, self.workplace / "output.csv"
        output.unlink(missing_ok=True)
        try:
            if self.order.campaign.command:
                run_command(self.order.campaign, self.folder, request, output, log)
            else:
                write_table(self._built_in(), output)
            return BatchOutcome(kind="made" if self._keep(output) else "skipped")
        except CannotStart as error:
            return BatchOutcome(kind="cannot start", cause=str(error))
        except CommandFailed as error:
            return self.fail(str(error), log)
        except InputError as error:
            first = replace(error.problems[0], remedy="")
            print(*map(of_a_batch, error.problems), sep="\n", file=log)
            cause = f"Its answer is refused: {first}"
            return self.fail(cause, log, cut_short=isinstance(error, CutShort))

    def fail(self, cause: str, log: IO[str], cut_short: bool = False) -> BatchOutcome:
        print(cause, file=log, flush=True)
        runs, attempts = self.batch.runs, self.batch.attempt
        failure = FailedBatch(runs=runs, cause=cause, attempts=attempts, cut_short=cut_short)
        if self.workplace.exists():  # else it is results/ that was deleted under it
            store.keep_failure(self.home, failure, self.log)
        return BatchOutcome(kind="failed", cause=cause)

    def _built_in(self) -> pd.DataFrame:
        study, (ship, name), runs = self.order.study, self.order.names, self.batch.runs
        hull, tables = Hull.of(study.ships[ship], name), []
        for duration in dict.fromkeys(run.duration for run in runs):
            settings = hull.settings.model_copy(update={"duration": round(duration)})
            simulator = Simulator.of(replace(hull, settings=settings), study.spectrum)
            alike = (run for run in runs if run.duration == duration)
            tables.append(simulator.table(Run(Condition(*r[2:6]), r.run, r.seed) for r in alike))
        table = pd.concat(tables)
        return table.assign(heading=180 - table.heading) if study.zero_heading == "head" else table

    def _keep(self, output: Path) -> bool:
        study, runs, campaign = self.order.study, self.batch.runs, self.order.campaign
        settings = reading_settings(study, *self.order.names)
        marks = campaign.reading.no_capsize or settings.reading.no_capsize
        reading = settings.reading.model_copy(update={"no_capsize": marks})
        answer = read_answer(
            output, runs, replace(settings, reading=reading), self.order.must_end_line
        )
        table = pd.concat([request_table(runs, study.zero_heading), answer.results], axis=1)
        with store.incoming(self.home) as draft:
            if "series" in table:
                table["series"] = [
                    path and self._keep_history(path, run.run, output.parent, draft)
                    for run, path in zip(runs, table.series, strict=True)
                ]
            write_table(table, draft / TABLE)
            if campaign.command:
                _require_readable(draft, len(runs), batch_settings(settings, campaign.reading))
            origin = Origin(
                hours=hours_of(runs),
                zero_heading=study.zero_heading,
                capsize_angle=settings.capsize_angle,
                command=campaign.command,
                hull="" if campaign.command else hull_digest(study, *self.order.names),
                reading=campaign.reading,
                ends_line=answer.ends_line,
                doubts=answer.doubts if campaign.command else [],
            )
            (draft / ORIGIN).write_bytes(origin.model_dump_json(exclude_defaults=True).encode())
            return store.keep_batch(draft, runs)

    def _keep_history(self, path: str, run: int, beside: Path, draft: Path) -> str:
        """Copy it, from the output's folder or from the one that the command ran in."""
        names = [path.replace("\\", "/") + ending for ending in ("", ".gz")]
        places = (folder / name for folder in (beside, self.folder) for name in names)
        if (source := next(filter(os.path.isfile, places), None)) is None:
            cause = (
                f"the series of run {run} is {shown(path)}, but there is no such file from the "
                "output's folder or the study's."
            )
            raise InputError(Problem(OUTPUT, None, cause))
        ending = re.search(r"(\.\w{1,5})?(\.gz)?$", source.name, re.ASCII)
        name = f"run-{run}{ending[0] if ending else ''}"
        shutil.copyfile(source, draft / name)
        return name


def _require_readable(draft: Path, count: int, settings: Settings) -> None:
    """Read it as a build will, so that no finished batch can be refused then, or lose a run."""
    findings, catalogue = Findings(), Catalogue(Sources(draft), Cache(draft / "none", False))
    parts = ArchiveReader(catalogue, settings, Cores(), findings).read({Entry(TABLE, TABLE): None})
    findings.raise_errors()
    if sum(len(part.runs) for part in parts) < count:
        lost = Problem(OUTPUT, None, "some of its runs give no exposure.")
        raise InputError(*sorted(findings.warnings, key=lambda each: not each.doubt), lost)
