"""A plan judged at every step, and told by step, by leg and by stretch."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED, probability, verdict
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage import unknowns
from capsize_atlas.passage.cell_rates import BOUNDED
from capsize_atlas.passage.encounters import Encounters
from capsize_atlas.passage.judge import Judge, Mask
from capsize_atlas.passage.plan import PassagePlan, after, time_text
from capsize_atlas.sea.constants import Array


@dataclass(frozen=True)
class JudgedSteps:
    """Rates are per hour, and NaN where there is none. `upper` is so at every unknown step."""

    plan: PassagePlan
    met: Encounters
    best: Array
    lower: Array
    upper: Array
    verdicts: NDArray[np.str_]
    unknown: NDArray[np.str_]
    steep_beam: Mask
    rolls: Array | None  # the upper bound, where the atlas has her rolling

    @classmethod
    def of(cls, judge: Judge, plan: PassagePlan) -> Self:
        met = judge.meet(plan.seas, plan.track.course, plan.track.speed)
        best, lower, upper = judge.rates(met, BOUNDED)
        unknown = judge.unknown(plan.seas, met, upper)
        upper = np.where(unknown == "", upper, np.nan)
        has_rolls = all(table.rolls is not None for table in judge.rates.loading.tables)
        rolls = judge.rates(met, ["rolls"])[0] if has_rolls else None
        verdicts = verdict(lower, upper, judge.limit)
        return cls(plan, met, best, lower, upper, verdicts, unknown, judge.steep_beam(met), rolls)

    @cached_property
    def hs(self) -> Array:
        """Of the total sea; NaN where that is unknown."""
        return self.plan.seas.total_hs

    @property
    def is_known(self) -> Mask:
        return np.asarray(self.unknown == "")

    def chances(self, hours: Array, steps: slice = slice(None)) -> Record:
        """Of capsize, with so many hours at each step.

        A step with no estimate adds nothing to `probability` or `lower`, which are then least
        values. One that is unknown makes `upper` 1.
        """
        rates = np.array([self.best[steps], self.lower[steps], self.upper[steps]])[:, hours > 0]
        chances = probability(np.nansum(rates * hours[hours > 0], axis=1), 1).tolist()
        best, _, upper = np.isnan(rates)
        return {
            "probability": None if best.all() else chances[0],
            "lower": chances[1],
            "upper": 1.0 if upper.any() else chances[2],
            "known_upper": None if upper.all() else chances[2],
        }

    def records(self) -> list[Record]:
        track = self.plan.track
        columns = {
            "time": time_text(self.plan.times),
            "lat": track.lat,
            "lon": track.lon,
            "course": track.course,
            "speed": track.speed,
            "verdict": self.verdicts,
            "hours": track.hours,
            "rate": self.best,
            "rate_lower": self.lower,
            "rate_upper": self.upper,
            "unknown": self.unknown,
            "steep_beam": self.steep_beam,
        }
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        return [
            {key: None if x != x or x == "" else x for key, x in zip(columns, row, strict=True)}
            | {"seas": self.plan.seas.listed(step)}
            for step, row in enumerate(rows)
        ]

    def legs(self) -> list[Record]:
        """Each leg and each stay. Its verdict is the worst of its steps'."""
        track, route, hs = self.plan.track, self.plan.route, self.hs
        found = []
        for steps in _runs(2 * track.leg + (track.speed == 0)):
            leg, speed, verdicts = track.leg[steps.start], track.speed[steps.start], self.verdicts
            passes = (verdicts[steps] == PASS).all() and not self.steep_beam[steps].any()
            sailing = "great circle" if route["great_circle"][leg] else "rhumb line"
            found.append(
                {
                    "to": route["waypoints"][leg + 1]["name"],
                    "sailing": sailing if speed else "stay",
                    "course": float(track.course[steps.start]) if speed else None,
                    "distance": route["distances"][leg] if speed else 0.0,
                    "speed": float(speed),
                    **self._span(steps),
                    "highest_hs": float(np.fmax.reduce(hs[steps])),
                    **self.chances(track.hours[steps], steps),
                    "verdict": FAIL
                    if FAIL in verdicts[steps]
                    else PASS
                    if passes
                    else UNDETERMINED,
                }
            )
        return found

    def unknown_stretches(self) -> list[Record]:
        return [
            {"reason": reason, "words": unknowns.WORDS[reason], **self._stretch(steps)}
            for steps in _runs(self.unknown)
            if (reason := str(self.unknown[steps.start]))
        ]

    def stretches(self, marked: Mask) -> list[Record]:
        return [self._stretch(steps) for steps in _runs(marked) if marked[steps.start]]

    def _stretch(self, steps: slice) -> Record:
        track, hs = self.plan.track, self.hs[steps]
        place = {"lat": float(track.lat[steps.start]), "lon": float(track.lon[steps.start])}
        return self._span(steps) | place | {"highest_hs": float(np.fmax.reduce(hs))}

    def _span(self, steps: slice) -> Record:
        edges = self.plan.track.edges[[steps.start, steps.stop]]
        start, end = time_text(after(self.plan.departure, edges)).tolist()
        return {"start": start, "end": end, "hours": float(np.ptp(edges))}


def _runs(values: NDArray[Any]) -> Iterator[slice]:
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    return (slice(*ends) for ends in pairwise([0, *changes.tolist(), values.size]))
