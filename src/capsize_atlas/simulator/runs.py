"""Seeded runs, and the run table that sums them up."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, islice, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from capsize_atlas.core.digests import value_digest
from capsize_atlas.simulator.hull import Hull
from capsize_atlas.simulator.roll import integrate, time_step
from capsize_atlas.simulator.waves import Condition, Signal, WaveComponents
from capsize_atlas.study.methods import Spectrum
from capsize_atlas.study.simulation import Simulation

RUN_IN_ROLLS = 15  # natural periods before the clock starts, for the roll to become stationary
BATCH_SAMPLES = 8_000_000  # steps times runs: wide enough to hide Python, and 32 MB a signal
SEAS_AT_ONCE = 32  # so that their FFTs stay in the processor's cache
SEED_DIGITS = 12  # hexadecimal; a spreadsheet keeps such a number whole
ROW = np.dtype(
    [("run", int), ("seed", np.int64)]
    + [(name, float) for name in (*Condition._fields, "duration", "capsize_time")]
    + [(name, float) for name in ("max_roll", "significant_roll", "wave_height", "wave_length")]
)


class Run(NamedTuple):
    condition: Condition
    number: int  # within its condition
    seed: int


class RollRecord(NamedTuple):
    run: Run
    roll: Signal  # deg to 0.01, at each step until the end or her capsize
    capsized: bool


def numbered_runs(condition: Condition, numbers: Iterable[int], seed: int) -> list[Run]:
    """Runs whose waves depend on nothing but the study's seed, their condition and their number."""
    base = int(value_digest([seed, *map(float, condition)])[:SEED_DIGITS], 16)
    return [Run(condition, number, base + number) for number in numbers]


def requested_runs(settings: Simulation, head_is_zero: bool = False) -> Iterator[Run]:
    """Every run that a `simulate` section asks for."""
    headings = sorted(180 - angle if head_is_zero else angle for angle in settings.headings)
    for seaway, speed, heading in product(settings.seaways, settings.speeds, headings):
        condition = Condition(seaway.hs, seaway.tp, speed, heading)
        yield from numbered_runs(condition, range(settings.runs), settings.seed)


@dataclass(frozen=True)
class Simulator:
    """One hull in one shape of spectrum."""

    hull: Hull
    spectrum: Spectrum
    step: float  # s
    fixed_amplitudes: bool = False

    @classmethod
    def of(cls, hull: Hull, spectrum: Spectrum) -> "Simulator":
        return cls(hull, spectrum, time_step(hull))

    @property
    def run_in(self) -> float:
        """Seconds, whole so that every step divides them."""
        return float(round(RUN_IN_ROLLS * self.hull.roll_period))

    @property
    def recorded(self) -> slice:
        """The steps of a run that count."""
        first = round(self.run_in / self.step)
        return slice(first, first + int(self.hull.settings.duration / self.step) + 1)

    def sea(self, condition: Condition) -> WaveComponents:
        # A second run-in's length keeps the end of a run from foreshadowing its start.
        seconds = self.hull.settings.duration + 2 * self.run_in
        return _sea(condition, self.spectrum.enhancement, seconds, self.fixed_amplitudes)

    def outcomes(self, runs: Iterable[Run]) -> Iterator[RollRecord]:
        remaining = iter(runs)
        while batch := list(islice(remaining, max(1, BATCH_SAMPLES // self.recorded.stop))):
            heel, crest, broaches = self._forcing(batch)
            radians = integrate(self.hull, heel, crest, self.step, self.recorded.start)
            for start in range(0, len(batch), SEAS_AT_ONCE):
                part = slice(start, start + SEAS_AT_ONCE)
                rolls = np.multiply(radians[self.recorded, part].T, 180 / np.pi, order="C").round(2)
                yield from map(self._ended, batch[part], rolls, broaches[part])

    def table(self, runs: Iterable[Run]) -> pd.DataFrame:
        """A run table, with heading 0 for following seas."""
        return pd.DataFrame(np.fromiter(map(self._row, self.outcomes(runs)), ROW))

    def history(self, outcome: RollRecord) -> pd.DataFrame:
        samples = len(outcome.roll)
        surface = self.sea(outcome.run.condition).elevation(outcome.run.seed, self.step)
        return pd.DataFrame(
            {
                "time [s]": np.arange(samples) * self.step,
                "roll [deg]": outcome.roll,
                "wave elevation [m]": surface[self.recorded][:samples].round(2),
            }
        )

    def _forcing(self, batch: Sequence[Run]) -> tuple[Signal, Signal, list[int]]:
        """α and η of the roll equation, and the recorded step at which each run broaches."""
        steps = self.recorded.stop
        heel, crest = np.empty((2, steps, len(batch)), np.float32)
        broaches: list[int] = []
        for condition, group in groupby(batch, lambda run: run.condition):
            sea, trigger = self.sea(condition), self.hull.broaching_slope(condition)
            transfers = self.hull.transfers(sea, condition.heading)[: 2 + (trigger < np.inf)]
            steady = self.hull.steady_heel(condition)
            while seeds := [run.seed for run in islice(group, SEAS_AT_ONCE)]:
                slope, wave, *bow_down = sea.signals(transfers, seeds, self.step)[:, :steps]
                columns = slice(len(broaches), len(broaches) + len(seeds))
                heel[:, columns], crest[:, columns] = slope + steady, wave
                if bow_down:
                    over = bow_down[0][self.recorded][1:] > trigger
                    broaches += np.where(over.any(axis=0), over.argmax(axis=0) + 1, steps).tolist()
                else:
                    broaches += [steps] * len(seeds)
        return heel, crest, broaches

    def _ended(self, run: Run, roll: Signal, broach: int) -> RollRecord:
        """Cut a run at its capsize. A broach lays her on her side within one step."""
        angle = self.hull.capsize_angle
        if broach < len(roll):
            roll[broach] = np.floor(angle) + 1
        over = np.abs(roll[1:]) >= angle
        first = int(over.argmax())
        return RollRecord(run, roll[: first + 2] if over[first] else roll, bool(over[first]))

    def _row(self, outcome: RollRecord) -> tuple[float, ...]:
        run, roll, capsized = outcome
        time = height = length = np.nan
        if capsized:
            time = (len(roll) - 1) * self.step
            shortest = self.spectrum.shortest_wave * self.hull.length
            height, length = self.sea(run.condition).wave_at(run.seed, self.run_in + time, shortest)
        rolls = round(float(np.abs(roll).max()), 2), round(2 * float(roll.std()), 2)
        wave = round(height, 2), round(length, 1)
        return (
            run.number,
            run.seed,
            *run.condition,
            self.hull.settings.duration,
            time,
            *rolls,
            *wave,
        )


# A batch meets each sea twice: to be stepped, and to name the waves that capsized her.
_sea = lru_cache(maxsize=128)(WaveComponents.met)
