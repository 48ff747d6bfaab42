"""The rounds of `capsize-atlas simulate`: fit, plan, make the runs, and go round again."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path

from filelock import FileLock, Timeout
from pydantic import BaseModel

from capsize_atlas.audit.records import find_record
from capsize_atlas.build.build import Build, one_turn
from capsize_atlas.campaign import requesting, store
from capsize_atlas.campaign.batching import Runs, is_given_up
from capsize_atlas.campaign.dispatch import campaign_of
from capsize_atlas.core import layout
from capsize_atlas.core.numbers import counted
from capsize_atlas.core.problems import InputError, Problem, fold
from capsize_atlas.readers.campaign.finished import CAMPAIGN_CHANGED, CRASHED_RUN
from capsize_atlas.readers.campaign.records import Ledger, hours_of, read_record
from capsize_atlas.readers.config import config_problem, load_study
from capsize_atlas.stages.batches import Dispatcher, Names, ledger_of
from capsize_atlas.stages.planning import AimName, Round, annual_limits, next_round, round_hours
from capsize_atlas.stages.runs import survey
from capsize_atlas.study import Study

PROGRESS = f"{layout.CAMPAIGN}/.progress.json"
_SLACK = 1e-9  # hours, for the rounding of sums


class Progress(BaseModel):
    """Of a command that has not come to its end. The same command goes on from there."""

    hours: float
    rounds: int
    hours_before: float  # in the batches that were finished when it began
    runs_before: int  # the last run that had been asked for
    planned: int = 0  # rounds


@dataclass
class CampaignRun:
    folder: Path
    cores: int | None
    for_snakemake: Sequence[str]
    fit: Callable[[Build], None]
    aim: AimName = "cells"
    study: Study = field(init=False)
    _told: set[Problem] = field(default_factory=set)

    def run(self, hours: float, rounds: int) -> None:
        self.study = load_study(self.folder)
        self._require_simulators()
        if self.aim == "annual":
            annual_limits(self.study)
        with _only_campaign(self.folder):
            taken, warnings = survey(self.folder, self.study)
            self._tell([each for each in warnings if each.doubt != CRASHED_RUN])
            progress = self._resume(hours, rounds)
            self._make_outstanding(progress, again=True)
            while (plan := self._plan(progress)).runs.size:
                progress.planned += 1
                self._save(progress)  # first, so that a kill cannot lead to a round too many
                runs = requesting.request(
                    self.folder, self.study, plan.runs, self._left(progress), taken
                )
                _say(
                    f"Round {progress.planned} of {rounds}: {counted(len(runs), 'run')}, "
                    f"{hours_of(runs):,.1f} hours."
                )
                self._make_outstanding(progress)
            (self.folder / PROGRESS).unlink(missing_ok=True)
            self._conclude(progress, plan)

    @property
    def subjects(self) -> list[Names]:
        return [
            (ship, name)
            for ship, name, loading in self.study.loadings()
            if loading.campaign and (loading.campaign.command or loading.simulate)
        ]

    def _ledgers(self) -> dict[Names, Ledger]:
        return {names: ledger_of(self.folder, names) for names in self.subjects}

    def _require_simulators(self) -> None:
        by_hand = [
            config_problem(
                self.folder,
                ("ships", ship, "loadings", name, "campaign"),
                f"the campaign of {ship}, {name} has no command, so it cannot be simulated.",
                "Add its `command`, or make the runs that `capsize-atlas plan` lists.",
            )
            for ship, name, loading in self.study.loadings()
            if loading.campaign and (ship, name) not in self.subjects
        ]
        if not self.subjects:
            remedy = "Give one a `campaign`, with its `speeds`, `max_hs` and `command`."
            raise InputError(*by_hand or [Problem("", None, "No loading has a campaign.", remedy)])
        for problem in by_hand:
            print(f"Warning: {problem}", file=sys.stderr)

    def _resume(self, hours: float, rounds: int) -> Progress:
        last_run = requesting.last_run(self.folder)
        progress = Progress(
            hours=hours, rounds=rounds, hours_before=self._finished_hours(), runs_before=last_run
        )
        if (self.folder / PROGRESS).exists():
            earlier = read_record(Progress, self.folder / PROGRESS, PROGRESS)
            if (earlier.hours, earlier.rounds) == (hours, rounds):
                progress = earlier
                _say(f"Resuming: {self._added(progress):,.1f} of the {hours:,g} hours are made.")
        withdrawn = False
        for names, ledger in self._ledgers().items():
            subject, command = ", ".join(names), campaign_of(self.study, names).command
            if count := requesting.withdraw_stale(self.folder, self.study, names, ledger):
                runs = counted(count, "untried run")
                _say(f"{subject}: the settings have changed, so {runs} will be planned anew.")
                withdrawn = True
            if (
                ledger.finished
                and ledger.origin(self.folder, ledger.finished[-1]).command != command
            ):
                _say(f"{subject}: her last batch was made by another command, and still counts.")
        progress.planned = max(0, progress.planned - withdrawn)
        self._save(progress)
        return progress

    def _save(self, progress: Progress) -> None:
        store.save(progress, self.folder / PROGRESS)

    def _finished_hours(self) -> float:
        return sum(
            ledger.origin(self.folder, batch).hours
            for ledger in requesting.all_ledgers(self.folder)
            for batch in ledger.finished
        )

    def _added(self, progress: Progress) -> float:
        return max(0.0, self._finished_hours() - progress.hours_before)

    def _left(self, progress: Progress) -> float:
        """The hours of runs that were given up are not spent again."""
        ledgers = self._ledgers().values()
        lost = [
            run for each in ledgers for run in each.outstanding if run.run > progress.runs_before
        ]
        return max(0.0, progress.hours - self._added(progress) - hours_of(lost))

    def _make_outstanding(self, progress: Progress, again: bool = False) -> None:
        """As many as the hours allow. `again` takes in those that were given up."""
        queue = []
        for names, ledger in self._ledgers().items():
            retries = campaign_of(self.study, names).retries
            for run in ledger.outstanding:
                given_up = is_given_up(ledger.last_failure.get(run.run), retries)
                queue += [(given_up, run, names)] * (again or not given_up)
        queue.sort()
        hours, wanted = progress.hours - self._added(progress), dict[Names, Runs]()
        totals = accumulate(hours_of([run]) for _, run, _ in queue)
        for (_, run, names), total in zip(queue, totals, strict=True):
            if total <= hours + _SLACK:
                wanted.setdefault(names, []).append(run)
        if again and wanted:
            _say(f"Runs left from before, which come first: {sum(map(len, wanted.values())):,}.")
        dispatcher = Dispatcher(self.folder, self.study, self.cores, self.for_snakemake)
        dispatcher.make({names: sorted(runs) for names, runs in wanted.items()})
        for ledger in self._ledgers().values():
            store.tidy(self.folder, ledger)

    def _plan(self, progress: Progress) -> Round:
        """The next round, which has no runs if the campaign is at its end."""
        with one_turn(self.folder) as current:
            self.study = study = current.study
            fitted = [
                (s, name) for s, name in self.subjects if study.ships[s].loadings[name].has_runs
            ]
            if fitted:
                _say("Fitting the model to the runs.")
                self.fit(current)
            records = (
                find_record(self.folder / layout.job_folder("runs", *each)) for each in fitted
            )
            self._tell([each for record in records if record for each in record.warnings])
            while True:
                shares = round_hours(progress.hours, progress.rounds)[progress.planned :]
                hours = self._left(progress) * shares[0] / sum(shares) if shares else 0
                final = len(shares) == 1
                plan = next_round(
                    self.folder,
                    study,
                    hours + _SLACK * bool(shares),
                    only=self.subjects,
                    final=final,
                    aim=self.aim,
                )
                if plan.runs.size or len(shares) < 2 or not plan.unsettled:
                    break
                progress.planned += 1  # its share buys no run, and passes to the next
        for names, cells in plan.undetermined.items():
            state = f"{counted(cells, 'cell')} undetermined" if names in fitted else "no runs yet"
            _say(f"{', '.join(names)}: {state}.")
        for note in plan.notes:
            _say(note)
        return plan

    def _tell(self, warnings: Iterable[Problem]) -> None:
        """Each doubt once, and as soon as it is known, since hours may be going to waste."""
        doubts = [each for each in fold(warnings) if each.is_open_doubt]
        if changed := [each for each in doubts if each.doubt == CAMPAIGN_CHANGED]:
            cause = f"No runs are added while the doubt {CAMPAIGN_CHANGED} is open."
            raise InputError(*changed, Problem("", None, cause))
        for doubt in doubts:
            if doubt not in self._told:
                print(f"{doubt.label}: {doubt}", file=sys.stderr, flush=True)
        self._told.update(doubts)

    def _conclude(self, progress: Progress, plan: Round) -> None:
        added, is_open = self._added(progress), plan.unsettled
        failed = sum(len(ledger.last_failure) for ledger in self._ledgers().values())
        shortest = min(campaign_of(self.study, names).duration for names in self.subjects)
        if is_open and not added and progress.hours * 3600 < shortest:
            cause = f"{progress.hours:g} hours is less than one run, which lasts {shortest:g} s."
            raise InputError(Problem("", None, cause, "Give more --hours."))
        if not is_open:
            _say("Nothing is left to settle.")
        _say(f"Added {added:,.1f} of {progress.hours:,g} hours, in {self.folder / layout.CAMPAIGN}")
        if failed:
            _say(f"Runs that failed, and may be capsizes: {failed:,}. See the doubt {CRASHED_RUN}.")
        _say("Next: `capsize-atlas build`.")


@contextmanager
def _only_campaign(folder: Path) -> Iterator[None]:
    """The lock is beside the batches, where no cleaning removes it. It dies with its holder."""
    (folder / layout.CAMPAIGN).mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / layout.CAMPAIGN / ".lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        cause = "Another `capsize-atlas simulate` is running in this study."
        raise InputError(Problem("", None, cause, "Wait for it, or stop it.")) from None
    try:
        yield
    finally:
        lock.release()


def _say(line: str) -> None:
    print("".join(sign if sign.isprintable() else " " for sign in line), flush=True)
