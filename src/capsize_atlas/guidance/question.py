"""What the officer asks."""

import math
from dataclasses import dataclass
from difflib import get_close_matches

from capsize_atlas.core.problems import InputError, Problem

LARGEST = 1e6  # of any number asked about; far beyond every sea, speed and voyage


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

    def __post_init__(self) -> None:
        if faults := [*self._bad_numbers(), *self._bad_combinations()]:
            raise InputError(*(Problem("", None, fault) for fault in faults))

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

    def _bad_combinations(self) -> list[str]:
        rules = {
            "Give one wave period: tp or tz.": (self.tp is None) == (self.tz is None),
            "Give the loading's name or a GM, not both.": None not in (self.loading, self.gm),
            "Give waves-from, course and speed together, or none of them.": (
                [self.waves_from, self.course, self.speed].count(None) in (1, 2)
            ),
        }
        return [fault for fault, broken in rules.items() if broken]


def unknown_name(kind: str, name: str, known: list[str]) -> InputError:
    nearest = "".join(f"Did you mean {near!r}? " for near in get_close_matches(name, known, 1))
    remedy = f"{nearest}It has: {', '.join(map(repr, known))}."
    return InputError(Problem("", None, f"The atlas has no {kind} named {name!r}.", remedy))
