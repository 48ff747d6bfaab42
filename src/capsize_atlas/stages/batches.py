"""A campaign's outstanding runs as Snakemake's jobs, until each is made or given up."""

import shutil
import sys
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from capsize_atlas.build import workers
from capsize_atlas.build.running import run_snakemake
from capsize_atlas.build.tasks import FAILED, logged
from capsize_atlas.campaign import batching, store
from capsize_atlas.campaign.batch import BatchMaker, BatchOutcome
from capsize_atlas.campaign.batching import Runs
from capsize_atlas.campaign.dispatch import (
    DISPATCH,
    OUTCOME,
    Batch,
    Dispatch,
    Order,
    alone,
    campaign_of,
)
from capsize_atlas.core import layout, resources
from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.campaign.records import Ledger, read_record, span_name
from capsize_atlas.readers.config import config_problem
from capsize_atlas.readers.sources import Sources
from capsize_atlas.study import Study

Names = tuple[str, str]  # of a ship and her loading

BATCH_SIZE, BUILT_IN_BATCH_SIZE = 50, 2000  # runs
STREAK = 4  # new batches that fail in a row, before the command itself is suspected
PROBES = 3  # single runs that it is then tried on
LOG = layout.LOGS / "simulate.log"


class CampaignStopped(Exception):
    """By a failure that is not the input's fault. Nothing is lost, and it can be resumed."""


def hand_over(folder: Path, order: str, is_remote: bool) -> None:
    """The rule's body. Locally a warm worker does it, which an interruption can end at once."""
    if is_remote:
        simulate_batch(folder, order)
    else:
        workers.pool().submit(simulate_batch, folder, order).result()


def simulate_batch(folder: Path, order: str) -> None:
    """The job succeeds though the batch may fail, which its outcome tells."""
    maker = BatchMaker(folder, Order.model_validate_json(order))
    with logged(maker.log) as log:
        store.save(maker.make(log), maker.workplace / OUTCOME)


def ledger_of(folder: Path, names: Names) -> Ledger:
    return Ledger.read(Sources(folder), layout.campaign_folder(*names))


@dataclass
class Dispatcher:
    folder: Path
    study: Study
    cores: int | None
    for_snakemake: Sequence[str]
    _patience: dict[Names, int] = field(default_factory=dict)

    def make(self, wanted: dict[Names, Runs]) -> None:
        """A run among them that was given up earlier gets one more try."""
        waiting = {names: {run.run for run in runs} for names, runs in wanted.items() if runs}
        ledgers = {names: ledger_of(self.folder, names) for names in waiting}
        # Where only runs that failed before are left, failing again says nothing of the command.
        unproven = {names for names, each in ledgers.items() if each.untried or not each.finished}
        due = wanted
        while due := {names: runs for names, runs in due.items() if runs}:
            kinds = self._run({names: self._batches(names, runs) for names, runs in due.items()})
            unproven -= {names for names in due if "made" in kinds[names]}
            for names in due:
                if names in unproven or "halted" in kinds[names]:
                    self._probe(names, waiting[names])
                    unproven.discard(names)
            due = {names: self._due(names, waiting[names]) for names in due}
            if count := sum(map(len, due.values())):
                print(f"Runs still to make, with the same seeds: {count:,}.", flush=True)

    def _due(self, names: Names, numbers: set[int]) -> Runs:
        ledger, retries = ledger_of(self.folder, names), campaign_of(self.study, names).retries
        return [
            run
            for run in ledger.outstanding
            if run.run in numbers
            and not batching.is_given_up(ledger.last_failure.get(run.run), retries)
        ]

    def _batches(self, names: Names, runs: Runs) -> list[Runs]:
        campaign = campaign_of(self.study, names)
        size = campaign.batch_size or (BATCH_SIZE if campaign.command else BUILT_IN_BATCH_SIZE)
        slots = max(1, (self.cores or _cores()) // campaign.threads)
        return batching.batches_of(ledger_of(self.folder, names), runs, size, slots)

    def _probe(self, names: Names, numbers: set[int]) -> None:
        """Tell runs that crash from a command that cannot work, before splitting every batch."""
        ledger = ledger_of(self.folder, names)
        runs = [run for run in ledger.outstanding if run.run in numbers]
        if not (probes := batching.mildest(ledger, runs, PROBES)):
            return
        print(
            f"{', '.join(names)}: trying the command on the mildest runs, one by one.", flush=True
        )
        for _ in range(1 + bool(campaign_of(self.study, names).retries)):
            if self._run({names: probes})[names] != {"failed"}:
                self._patience[names] = 2 * self._patience.get(names, STREAK)
                return
        failure = ledger_of(self.folder, names).last_failure[probes[0][0].run]
        log = self.folder / ledger.folder / f"{failure.name}.log"
        ending = log.read_text(encoding="utf-8", errors="replace").splitlines()[2:][-10:]
        raise CampaignStopped(
            f"{', '.join(names)}: the command fails even on the mildest runs, so the campaign "
            f"stops. The log {log} ends:\n" + "".join(f"    {line}\n" for line in ending)
        )

    def _order(self, names: Names, batches: list[Runs], place: Path) -> Order:
        ledger, command = ledger_of(self.folder, names), campaign_of(self.study, names).command
        tries = {span_name(each.runs): each.attempts for each in ledger.failures}
        listed = [Batch(runs=runs, attempt=tries.get(span_name(runs), 0) + 1) for runs in batches]
        # A last line with no break is whole only if that is how this command writes.
        last = ledger.origin(self.folder, ledger.finished[-1]) if ledger.finished else None
        habit = last.ends_line if last and last.command == command else None
        was_cut = any(each.cut_short for each in ledger.failures)
        return Order(
            study=alone(self.study, *names),
            folder=place.as_posix(),
            batches={batch.name: batch for batch in listed},
            must_end_line=was_cut if habit is None else habit,
        )

    def _run(self, batches: dict[Names, list[Runs]]) -> dict[Names, set[str]]:
        """One run of Snakemake, and the kinds of outcome that each loading had."""
        place = layout.BATCHES / uuid.uuid4().hex[:6]
        orders = [self._order(*each, place / str(at)) for at, each in enumerate(batches.items())]
        watch = _Progress(self.folder, orders, self._patience)
        for maker in watch.makers.values():
            maker.write_request()
            maker.log.unlink(missing_ok=True)
        store.save(Dispatch(orders=orders), self.folder / DISPATCH)
        # Snakemake would cut a cluster's job down to the cores of this machine.
        cores = max(self.cores or _cores(), *(order.campaign.threads for order in orders))
        try:
            outcome = run_snakemake(
                *(self.folder, "batches", cores, self.for_snakemake),
                on_finish=watch.finished,
                snakefile=resources.CAMPAIGN_SNAKEFILE,
                log=LOG,
            )
        finally:
            (self.folder / DISPATCH).unlink(missing_ok=True)
        if workers.interruptions:
            raise KeyboardInterrupt
        watch.finished(list(watch.makers))
        for maker in watch.done:  # a failed batch's files stay, to be looked into
            shutil.rmtree(maker.workplace, ignore_errors=True)
        if not watch.fail_the_lost():
            said = [*outcome.refusals, *outcome.failures]
            raise CampaignStopped("\n".join([*said, "Snakemake did not finish every batch."]))
        for names, cause in watch.cannot_start.items():
            keys = ("ships", names[0], "loadings", names[1], "campaign", "command")
            remedy = "Name a program on the PATH, or by its path from the study's folder."
            raise InputError(config_problem(self.folder, keys, cause, remedy))
        return watch.kinds


class _Progress:
    """Reports each batch as it ends, and halts a loading's batches if they all seem to fail."""

    def __init__(self, folder: Path, orders: list[Order], patience: dict[Names, int]) -> None:
        self.makers = {
            f"{order.folder}/{name}/{OUTCOME}": BatchMaker(folder, order.of_one(name))
            for order in orders
            for name in order.batches
        }
        self.kinds: dict[Names, set[str]] = {order.names: set() for order in orders}
        self.done: list[BatchMaker] = []
        self.cannot_start: dict[Names, str] = {}
        self._total, self._patience = len(self.makers), patience
        self._streak = dict.fromkeys(self.kinds, 0)
        self._untried = {
            names: {run.run for run in ledger_of(folder, names).untried} for names in self.kinds
        }
        self._out, self._err = sys.stdout, sys.stderr  # before Snakemake is given others

    def finished(self, outputs: list[str]) -> None:
        for output in outputs:
            if (maker := self.makers.get(output)) and (path := maker.folder / output).exists():
                self._ended(output, read_record(BatchOutcome, path, output))

    def fail_the_lost(self) -> bool:
        """A job that began and vanished may have been killed for its runs' time or memory.

        False if any never began, or broke down for a reason of its own.
        """
        for output, maker in list(self.makers.items()):
            said = maker.log.read_text("utf-8", "replace") if maker.log.exists() else ""
            if said.startswith("Started") and FAILED not in said:
                with maker.log.open("a", encoding="utf-8") as log:
                    cause = "Its job was killed, perhaps at a limit of time or memory."
                    self._ended(output, maker.fail(cause, log))
        return not self.makers

    def _ended(self, output: str, outcome: BatchOutcome) -> None:
        maker = self.makers.pop(output)
        names, runs = maker.order.names, maker.batch.runs
        self.kinds[names].add(outcome.kind)
        self.done += [maker] * (outcome.kind != "failed")
        which = f"runs {runs[0].run} to {runs[-1].run}" if runs[1:] else f"run {runs[0].run}"
        line = f"[{self._total - len(self.makers)}/{self._total}] {', '.join(names)}: {which}"
        if outcome.kind == "made":
            self._streak[names] = 0
            print(line, file=self._out, flush=True)
        elif outcome.kind == "failed":
            self._streak[names] += runs[0].run in self._untried[names]
            said = f"{line} failed. {outcome.cause}\n    The log is at {maker.log}"
            print(said, file=self._err, flush=True)
        elif outcome.kind == "cannot start":
            self.cannot_start[names] = outcome.cause
        if names in self.cannot_start or self._streak[names] >= self._patience.get(names, STREAK):
            self.kinds[names].add("halted")
            (maker.folder / maker.order.halt).touch()


def _cores() -> int:
    """As Snakemake counts them."""
    from snakemake.utils import available_cpu_count

    return int(available_cpu_count())
