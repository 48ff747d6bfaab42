"""Columns of a time history, besides its signals, that speak of how the run went."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from capsize_atlas.readers import units
from capsize_atlas.readers.archives.history_notes import NotedOutcome, outcome_in
from capsize_atlas.readers.columns import is_header
from capsize_atlas.readers.numbers import MISSING
from capsize_atlas.readers.statements import stated_outcome
from capsize_atlas.sea.constants import Array

Kind = Literal["capsized", "failed", "upright", "sound", "status", "remark"]

_NAMES: dict[Kind, str] = {
    "capsized": r"(i|is|has)?(capsi[sz](ed?|ing)|cap(?=flag))(flag|event|detected|status|state)?",
    "failed": r"i?s?(diverged|aborted|abort|failed|crashed|(err|error)(flag|code))(flag)?|ierr",
    "upright": r"(is)?(upright|survived|afloat)",
    "sound": r"(is)?(valid|ok|converged)",
    "status": r"(run|sim|solver|ship|exit)?(status|state|result|outcome|flag)(code|flag)?",
    "remark": r"(event|note|comment|remark|message|msg|mode|phase|info|warning|error)s?",
}
_PASSING = re.compile(r"running|pending|stopped|terminated", re.IGNORECASE)  # as any run may be
_YES, _NO = ("true", "t", "yes", "y", "x"), ("false", "f", "no", "n")
_ROLL = re.compile(r"(max|min|abs|peak|raw|total|true)*(roll|heel|phi)(angle)?(?P<rest>.*)")
_SAME_ANGLE = re.compile(r"(max|min|abs|peak|raw|total|true|unfiltered|filtered|\d)*(deg|rad)?")
_NO_ANGLE = re.compile(r"rate|vel|acc|dot|phase|limit|vanish|crit")


@dataclass(frozen=True)
class Flag:
    """A column of few different values."""

    header: str
    kind: Kind
    words: Sequence[str]
    codes: Array  # for each sample, the place of its value in `words`

    def first(self, outcome: NotedOutcome) -> int | None:
        """The first sample that tells of this outcome."""
        telling = [code for code, word in enumerate(self.words) if self._says(word) == outcome]
        rows = np.flatnonzero(np.isin(self.codes, telling))
        return int(rows[0]) if len(rows) else None

    def unexplained(self) -> int | None:
        """The sample at which a status in numbers takes the other value that it ends with."""
        if self.kind != "status" or not len(self.codes) or _truth(self.word(-1)) is None:
            return None
        changes = np.flatnonzero(np.diff(self.codes))
        return int(changes[-1]) + 1 if self.codes[-1] != self.codes[0] else None

    def word(self, sample: int) -> str:
        return self.words[int(self.codes[sample])]

    def _says(self, word: str) -> NotedOutcome:
        truth = _truth(word)
        if truth is None:
            said = None if _PASSING.search(word) else stated_outcome(word)
            return outcome_in(word) or (said if said in ("capsized", "failed") else "")
        if self.kind in ("capsized", "upright") and truth == (self.kind == "capsized"):
            return "capsized"
        if self.kind in ("failed", "sound") and truth == (self.kind == "failed"):
            return "failed"
        return ""


@lru_cache(maxsize=1024)
def flag_kind(header: str) -> Kind | None:
    name = _name(header)
    return next((kind for kind, names in _NAMES.items() if re.fullmatch(names, name)), None)


def other_rolls(
    headers: Sequence[str], below: Sequence[str], unit: str
) -> Iterator[tuple[int, float]]:
    """Each column that may be a roll angle, and its factor to degrees. `unit` is the roll's."""
    for index, header in enumerate(headers):
        if factor := _roll_factor(header, below[index] if index < len(below) else "", unit):
            yield index, factor


@lru_cache(maxsize=1024)
def _roll_factor(header: str, below: str, usual: str) -> float | None:
    found, unit = _ROLL.fullmatch(_name(header)), units.unit_in(header) or below
    if is_header(header, ["roll"], {}) or (found and _SAME_ANGLE.fullmatch(found["rest"])):
        return units.factor(unit or usual, "angle")
    return units.factor(unit, "angle") if found and not _NO_ANGLE.search(found["rest"]) else None


def _name(header: str) -> str:
    return units.key(re.split(r"[\[({]", header)[0])


def _truth(word: str) -> bool | None:
    word = word.strip('". ').lower()
    if word in MISSING:
        return None
    try:
        return float(word.replace(",", ".")) != 0
    except ValueError:
        return word in _YES if word in _YES + _NO else None
