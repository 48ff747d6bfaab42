"""What the officer asks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np

from capsize_atlas.atlas.swell import WaveSystem
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.guidance.advice import OwnShip

LARGEST = 1e6  # of any number asked about; far beyond every sea, speed and voyage
MOST_SWELLS = 3
LEAST_SWELL = 1e-6  # m; a lower one is none


@dataclass(frozen=True, kw_only=True)
class Question:
    """The arguments of `guide`, checked for what needs no atlas."""

    hs: float
    tp: float | None
    tz: float | None
    loading: str | None
    gm: float | None
    hours: float
    criterion: str
    waves_from: float | None
    course: float | None
    speed: float | None
    swells: Sequence[Sequence[float]] = ()  # each (hs, tp, waves_from)

    def __post_init__(self) -> None:
        if faults := [*self._bad_numbers(), *self._bad_swells(), *self._bad_combinations()]:
            raise InputError(*(Problem("", None, fault) for fault in faults))

    @property
    def north(self) -> float:
        """Her heading to the wind sea on the course 000°."""
        return 0.0 if self.waves_from is None else 180 - self.waves_from

    @property
    def own_ship(self) -> OwnShip | None:
        if self.waves_from is None or self.course is None or self.speed is None:
            return None
        return OwnShip(self.waves_from, self.course, self.speed)

    @property
    def sailing_condition(self) -> tuple[float, float] | None:
        return self.own_ship.sailing_condition if self.own_ship else None

    def seas(self, tp_per_tz: float) -> list[dict[str, Any]]:
        """The seas asked about, with the wind sea first."""
        wind = self.hs, self.tp or (self.tz or 0.0) * tp_per_tz, self.waves_from
        swells = (map(float, swell) for swell in self.swells)
        return [dict(zip(("hs", "tp", "waves_from"), sea, strict=True)) for sea in (wind, *swells)]

    def wave_systems(self, tp_per_tz: float) -> list[WaveSystem]:
        """The seas that have a height. Those of one period and direction are one: variances add."""
        wind, *swells = self.seas(tp_per_tz)
        heights = {(wind["tp"], 0.0): wind["hs"]}
        for hs, tp, waves_from in sorted(
            tuple(swell.values()) for swell in swells if swell["hs"] > LEAST_SWELL
        ):
            key = tp, (wind["waves_from"] - waves_from) % 360
            heights[key] = math.hypot(heights.get(key, 0.0), hs)
        return [WaveSystem(hs, *key) for key, hs in heights.items()]

    def _bad_numbers(self) -> list[str]:
        faults = []
        for name in ("hs", "tp", "tz", "gm", "hours", "waves_from", "course", "speed"):
            if (value := getattr(self, name)) is None:
                continue
            stated = f"{name.replace('_', '-')} is {value:g}, but must be"
            if not math.isfinite(value) or abs(value) > LARGEST:
                faults.append(f"{stated} a number of ordinary size.")
            elif name in ("hs", "tp", "tz", "hours") and value <= 0:
                faults.append(f"{stated} above 0.")
            elif name in ("waves_from", "course") and not 0 <= value <= 360:
                faults.append(f"{stated} from 0 to 360 degrees.")
            elif name == "speed" and value < 0:
                faults.append(f"{stated} 0 or more.")
        return faults

    def _bad_swells(self) -> list[str]:
        faults = []
        for index, swell in enumerate(self.swells, 1):
            values = list(swell) if np.iterable(swell) else []
            if len(values) != 3 or not all(
                isinstance(value, Real) and abs(value) <= LARGEST for value in values
            ):
                faults.append(f"Swell {index} must be three numbers: height, period and direction.")
                continue
            hs, tp, waves_from = values
            rules = {
                f"height is {hs:g}, but must be 0 or more.": hs < 0,
                f"period is {tp:g}, but must be above 0.": tp < 0 or tp == 0 < hs,
                f"direction is {waves_from:g}, but must be from 0 to 360 degrees.": (
                    not 0 <= waves_from <= 360
                ),
            }
            faults += [f"Swell {index}'s {fault}" for fault, broken in rules.items() if broken]
        return faults

    def _bad_combinations(self) -> list[str]:
        rules = {
            "Give one wave period: tp or tz.": (self.tp is None) == (self.tz is None),
            "Give the loading's name or a GM, not both.": None not in (self.loading, self.gm),
            "Give waves-from, course and speed together, or waves-from alone.": (
                (self.course, self.speed) != (None, None)
                and None in (self.waves_from, self.course, self.speed)
            ),
            "With a swell, give waves-from too: the direction of the wind sea.": (
                len(self.swells) > 0 and self.waves_from is None
            ),
            f"Give at most {MOST_SWELLS} swells.": len(self.swells) > MOST_SWELLS,
        }
        return [fault for fault, broken in rules.items() if broken]


def unknown_name(kind: str, name: str, known: list[str]) -> InputError:
    nearest = "".join(f"Did you mean {near!r}? " for near in get_close_matches(name, known, 1))
    remedy = f"{nearest}It has: {', '.join(map(repr, known))}."
    return InputError(Problem("", None, f"The atlas has no {kind} named {name!r}.", remedy))
