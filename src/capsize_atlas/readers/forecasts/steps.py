"""The fields that make up the sea at each time, chosen from all that the files hold."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.findings import some
from capsize_atlas.readers.forecasts.fields import (
    DIRECTIONS,
    PART_WORDS,
    PARTITIONS,
    PERIODS,
    ForecastField,
    Meaning,
    several_members,
    utc,
)
from capsize_atlas.readers.sea_names import Part, Quantity

Copies = Sequence[ForecastField]  # of one field: files that overlap may each have it


class PartFields(NamedTuple):
    hs: Copies
    period: Copies
    direction: Copies

    @property
    def lacking(self) -> str:
        absent = [name for name in ("period", "direction") if not getattr(self, name)]
        return " or ".join(absent)


@dataclass(frozen=True)
class ForecastStep:
    time: np.datetime64
    run: np.datetime64 | None
    parts: dict[Part, PartFields]  # only the total sea may lack its period or direction
    left_out: dict[Part, PartFields]  # for lack of a period or a direction

    @property
    def fields(self) -> list[ForecastField]:
        return [each for part in self.parts.values() for copies in part for each in copies]

    @property
    def file(self) -> str:
        return [*self.parts.values(), *self.left_out.values()][0].hs[0].file

    @property
    def fault(self) -> Problem | None:
        """Why its fields do not make a whole sea."""
        total, systems = self.parts.get("total"), self.parts.keys() - {"total"}
        in_parts = "wind" in systems and len(systems) > 1
        if (total and (in_parts or not total.lacking)) or (in_parts and not self.left_out):
            return None
        remedy = "Fetch the height, period and direction of the total sea, or of all its parts."
        for part, each in (self.parts | self.left_out).items():
            if each.lacking:
                height = each.hs[0]
                cause = (
                    f"{height.place} gives the height of the {PART_WORDS[part]} at "
                    f"{utc(self.time)}, but no field gives its {each.lacking}."
                )
                return Problem(height.file, None, cause, remedy)
        held = ", ".join(PART_WORDS[part] for part in self.parts)
        cause = f"at {utc(self.time)} it has only a part of the sea: {held}."
        return Problem(self.file, None, cause, remedy)


def steps_of(fields: Sequence[ForecastField]) -> tuple[list[ForecastStep], list[Problem]]:
    """One step for each time that has a wave height, from the latest run that has it whole."""
    _require_one_grid_and_member(fields)
    by_time: dict[np.datetime64, list[ForecastField]] = defaultdict(list)
    for each in fields:
        by_time[each.time].append(each)
    steps, overlaps = [], []
    for time, valid in sorted(by_time.items()):
        runs: Sequence[np.datetime64 | None] = sorted(
            {each.run for each in valid if each.run is not None}, reverse=True
        ) or [None]
        choices = [
            _step(time, run, [each for each in valid if each.run is None or each.run == run])
            for run in runs
        ]
        if not (choices := [each for each in choices if each.parts or each.left_out]):
            cause = f"{valid[0].place} is for {utc(time)}, but no field gives a wave height then."
            raise InputError(Problem(valid[0].file, None, cause, "Give all the forecast's files."))
        step = next((each for each in choices if not each.fault), choices[0])
        if fault := step.fault:
            raise InputError(fault)
        steps.append(step)
        if len(choices) > 1:
            cause = "runs of the forecast overlap. Each time is from the latest that has it whole."
            overlaps.append(Problem(step.file, None, cause))
    return steps, [*overlaps[:1], *_remarks(steps)]


def _require_one_grid_and_member(fields: Sequence[ForecastField]) -> None:
    first = fields[0]
    for each in {id(each.stored): each for each in fields}.values():
        if not each.stored.grid.matches(first.stored.grid):
            cause = f"{each.place} is on another grid than {first.place} of {first.file}."
            raise InputError(Problem(each.file, None, cause, "Give the files of one grid."))
    members = {each.member: each for each in fields}
    if len(members) > 1:
        named = next(each for member, each in members.items() if member is not None)
        raise several_members(named.file, named.place, len(members))


def _step(
    time: np.datetime64, run: np.datetime64 | None, fields: Iterable[ForecastField]
) -> ForecastStep:
    held: dict[Meaning, list[ForecastField]] = defaultdict(list)
    for each in fields:
        held[each.meaning].append(each)

    def best(part: Part, quantities: Sequence[Quantity]) -> Copies:
        return next(filter(None, (held.get(Meaning(part, each)) for each in quantities)), [])

    found = {
        part: PartFields(hs, best(part, PERIODS), best(part, DIRECTIONS))
        for part in PART_WORDS
        if (hs := best(part, ["hs"]))
    }
    parts = {part: each for part, each in found.items() if part == "total" or not each.lacking}
    left_out = {part: each for part, each in found.items() if part not in parts}
    if "swell" in parts:  # the total swell or its partitions, and never both
        by_partitions = parts.keys() >= {*PARTITIONS} or parts.keys() >= {"total", "swell1"}
        spare: Sequence[Part] = ["swell"] if by_partitions else PARTITIONS
        for part in spare:
            parts.pop(part, None)
            left_out.pop(part, None)
    elif "swell1" in parts:
        left_out.pop("swell", None)
    return ForecastStep(time, run, parts, left_out)


def _remarks(steps: Sequence[ForecastStep]) -> Iterator[Problem]:
    fullest = max(steps, key=lambda step: len(step.parts))
    for step in steps:
        for part, each in step.left_out.items():
            cause = (
                f"{each.hs[0].name} gives the height of the {PART_WORDS[part]}, but no field gives "
                f"its {each.lacking}. It counts only as a share of the total sea."
            )
            yield Problem(each.hs[0].file, None, cause)
        if len(step.parts) < len(fullest.parts):
            absent = some([PART_WORDS[part] for part in fullest.parts if part not in step.parts])
            cause = f"at {utc(step.time)} it lacks what it has at {utc(fullest.time)}: {absent}."
            if "total" not in step.parts and "swell" not in step.parts:
                raise InputError(Problem(step.file, None, cause, "Fetch that step again."))
            yield Problem(step.file, None, cause, "The rest gives the sea then.", "fewer fields")
    if not fullest.parts.keys() & {"total", "swell", "swell3"}:
        cause = "it has no total height and fewer than three swells, so some waves may be missing."
        remedy = "Fetch the total significant wave height too."
        yield Problem(fullest.file, None, cause, remedy, doubt="partial-sea")
