"""Capsize rates far below brute force, by subset simulation (Au and Beck, 2001) in wave height.

A population of short wave trains, each of which capsizes her, is carried down a ladder of Hs. With
F the event at one rung and G that at the next, P(G) = P(F) P(G|F)/P(F|G). The divisor is there
because a lower sea can capsize her where a higher one did not. No measure of nearness to a capsize
is needed, so broaching and parametric roll are followed as well as resonance is.
"""

from collections.abc import Generator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.sea.constants import HOUR
from capsize_atlas.simulator.roll import integrate
from capsize_atlas.simulator.runs import Simulator
from capsize_atlas.simulator.waves import Condition, Draws, Signal, WaveComponents

WINDOW_ROLLS = 15  # natural periods after the run-in, in which a capsize counts
FIRST_SHARE = 0.08  # of the trains that must capsize her on the top rung
HIGHEST_START, RISE = 3.0, 1.2  # times the Hs asked for, and the factor between tries at it
KEPT, LEAST_KEPT = 0.25, 0.06  # of the trains, that still capsize her a rung lower
MOVES = 4  # of each train on each rung, by preconditioned Crank–Nicolson steps
ACCEPTED = 0.4  # of the moves; their size is tuned to this
CORRELATION = 3.0  # the factor on a share's variance, since the trains are not independent
MOST_RUNGS = 60


class Rung(NamedTuple):
    hs: float  # m
    rate: float  # capsizes per hour
    relative_error: float


class _Forcing(NamedTuple):
    heel: Signal  # α and
    crest: Signal  # η of the roll equation, as (time, train)
    broached: NDArray[np.bool_]


_Capsized = NDArray[np.bool_]


def ladders(
    simulator: Simulator,
    conditions: Sequence[Condition],
    seed: int,
    lowest_rate: float = 1e-8,
    trains: int = 300,
) -> list[list[Rung]]:
    """For each condition, the rates from its Hs down to the first under `lowest_rate` per hour.

    A ladder is empty if her rate in the condition's own sea is too low to be reached. The ladders
    are stepped together, for speed, and do not affect each other.
    """
    each = [
        _Ladder(simulator, condition, np.random.default_rng([seed, number]), trains)
        for number, condition in enumerate(conditions)
    ]
    descents = [ladder.descend(lowest_rate) for ladder in each]
    waiting = {descent: next(descent) for descent in descents}
    first = simulator.recorded.start
    while waiting:
        heel, crest, broached = (np.hstack(part) for part in zip(*waiting.values(), strict=True))
        roll = integrate(simulator.hull, heel, crest, simulator.step, first)[first + 1 :]
        capsized = broached | (np.abs(roll).max(axis=0) >= np.radians(simulator.hull.capsize_angle))
        answers, waiting = zip(waiting, capsized.reshape(-1, trains), strict=True), {}
        for descent, answer in answers:
            with suppress(StopIteration):
                waiting[descent] = descent.send(answer)
    return [ladder.rungs for ladder in each]


class _Ladder:
    """One period, speed and heading. Its generators yield forcings, and are sent the outcomes."""

    def __init__(
        self, simulator: Simulator, top: Condition, random: np.random.Generator, trains: int
    ) -> None:
        self.simulator, self.top, self.random, self.trains = simulator, top, random, trains
        hull, unit = simulator.hull, top._replace(hs=1.0)
        window = round(WINDOW_ROLLS * hull.roll_period / simulator.step)
        self.steps = simulator.recorded.start + window + 1
        self.hours = window * simulator.step / HOUR
        if simulator.fixed_amplitudes:  # whose tail depends on how many components there are
            self.sea = simulator.sea(unit)
        else:
            seconds = self.steps * simulator.step + simulator.run_in / 2
            self.sea = WaveComponents.met(unit, simulator.spectrum.enhancement, seconds)
        self.trigger = hull.broaching_slope(top)
        self.transfers = hull.transfers(self.sea, top.heading)[: 2 + (self.trigger < np.inf)]
        self.stride = 0.5  # the share of a train that a move renews, in amplitude
        self.rungs: list[Rung] = []

    def descend(self, lowest_rate: float) -> Generator[_Forcing, _Capsized, None]:
        hs, draws = self.top.hs, self._draw()
        while (yield self._forcing(draws, hs)).mean() < FIRST_SHARE:
            hs *= RISE
            if hs > HIGHEST_START * self.top.hs:
                return
        draws = self._draw()  # afresh, since the last were chosen for their luck
        capsized = yield self._forcing(draws, hs)
        if not capsized.any():
            return
        chance = float(capsized.mean())
        variance = (1 - chance) / capsized.sum()
        draws = yield from self._renewed(draws, capsized, hs)
        fall = -np.log(KEPT) / np.log(WINDOW_ROLLS / chance)  # in ln 1/Hs², by Rice's formula
        for _ in range(MOST_RUNGS):
            rate = -np.log1p(-min(chance, 1 - 1 / self.trains)) / self.hours
            if hs <= self.top.hs and (not self.rungs or hs < self.rungs[-1].hs):
                self.rungs.append(Rung(hs, float(rate), float(np.sqrt(variance))))
            if rate < lowest_rate:
                return
            lower = float(hs * np.exp(-fall / 2))
            capsized = yield self._forcing(draws, lower)
            kept = float(capsized.mean())
            fall *= np.clip(np.log(KEPT) / np.log(np.clip(kept, 0.01, 0.99)), 0.4, 1.5) * 0.92
            if kept < LEAST_KEPT:
                continue
            draws = yield from self._renewed(draws, capsized, lower)
            back = max(float((yield self._forcing(draws, hs)).mean()), LEAST_KEPT)
            hs, chance = lower, chance * kept / back
            variance += CORRELATION * (1 / kept + 1 / back - 2) / self.trains

    def _renewed(
        self, draws: Draws, capsized: _Capsized, hs: float
    ) -> Generator[_Forcing, _Capsized, Draws]:
        """A full population of trains that capsize her at `hs`, bred from those that did."""
        draws = draws[:, np.resize(self.random.permutation(np.flatnonzero(capsized)), self.trains)]
        for _ in range(MOVES):
            moved = (1 - self.stride**2) ** 0.5 * draws + self.stride * self._draw()
            accepted = yield self._forcing(moved, hs)
            draws = np.where(accepted, moved, draws)
            self.stride = min(0.95, self.stride * float(np.exp(accepted.mean() - ACCEPTED)))
        return draws

    def _draw(self) -> Draws:
        shape = len(self.transfers[0]), 2 * self.trains
        return self.random.standard_normal(shape, np.float32).view(np.complex64)

    def _forcing(self, draws: Draws, hs: float) -> _Forcing:
        """Rungs above the top only lead down to it, so their wind is left at the top's."""
        signals = self.sea.responses(self.transfers, draws, self.simulator.step)
        slope, wave, *bow_down = signals[:, : self.steps] * np.float32(hs)
        steady = self.simulator.hull.steady_heel(self.top._replace(hs=min(hs, self.top.hs)))
        broached = np.zeros(self.trains, bool)
        if bow_down:
            broached = bow_down[0][self.simulator.recorded.start + 1 :].max(axis=0) > self.trigger
        return _Forcing(slope + steady, wave, broached)
