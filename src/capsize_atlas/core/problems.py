"""What is wrong with a user's input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

PLACES_SHOWN = 5
HOW_TO_ACCEPT = (
    "A doubt stops `build --strict`. Settle it as its message says; or, if the file is right as "
    "it was read, list its `doubt`, `file` and your `reason` under `accepted_doubts` in the config."
)


@dataclass(frozen=True)
class Problem:
    """One fault or warning. `file` is relative to the study, as it is stored in the manifest.

    A warning is a doubt where the input can be read two ways and the one taken may flatter her.
    """

    file: str
    line: int | None
    cause: str
    remedy: str = ""
    kind: str = ""  # problems of one kind in one file are folded into the first
    doubt: str = ""  # its name, by which `accepted_doubts` in the config refers to it
    accepted: str = ""  # the config's reason for accepting the doubt
    # Once a job's warning is passed on: which job gave it. Two jobs can give the same one.
    rule: str = field(default="", compare=False)
    ship: str | None = field(default=None, compare=False)
    loading: str | None = field(default=None, compare=False)
    buoy: str | None = field(default=None, compare=False)

    @property
    def is_open_doubt(self) -> bool:
        return bool(self.doubt) and not self.accepted

    @property
    def label(self) -> str:
        """What precedes it in the terminal."""
        if not self.doubt:
            return "Warning"
        return f"{'Accepted doubt' if self.accepted else 'Doubt'} ({self.doubt})"

    def as_json(self) -> dict[str, object]:
        """An entry of `warnings`, in the commands that print JSON."""
        place = {"file": self.file, "line": self.line, "cause": self.cause, "remedy": self.remedy}
        named = {"name": self.doubt or None, "accepted": self.accepted or None}
        return {**place, "doubt": self.is_open_doubt, **named}

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        statement = f"{place}: {self.cause}" if place else self.cause
        sequel = f"The study accepts this: {self.accepted}" if self.accepted else self.remedy
        return f"{statement}\n{sequel}" if sequel else statement


class InputError(Exception):
    """Input that cannot be used. Commands print it and exit with status 2."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n\n".join(map(str, fold(self.problems)))


def fold(problems: Iterable[Problem]) -> list[Problem]:
    """The first problem of each kind in each file, with a count of its repeats."""
    groups: dict[tuple[str, ...], list[Problem]] = {}
    for problem in dict.fromkeys(problems):
        alike = (problem.file, problem.kind or problem.cause, problem.doubt, problem.accepted)
        groups.setdefault(alike, []).append(problem)
    return [_with_repeats(first, repeats) for first, *repeats in groups.values()]


def _with_repeats(first: Problem, repeats: list[Problem]) -> Problem:
    if not repeats:
        return first
    lines = [str(repeat.line) for repeat in repeats if repeat.line is not None]
    shown = ", ".join(lines[:PLACES_SHOWN]) + (", ..." if len(lines) > PLACES_SHOWN else "")
    where = f", at line{'s' * (len(lines) > 1)} {shown}" if lines else ""
    return replace(first, cause=f"{first.cause} ({len(repeats)} more like it{where})")
