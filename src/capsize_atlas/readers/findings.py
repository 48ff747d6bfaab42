"""Errors and warnings, gathered so that all can be reported at once."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import PLACES_SHOWN, InputError, Problem, fold

EXCLUDED = "excluded run"  # the kind of a warning that is never folded into another file's


@dataclass
class Findings:
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Note an InputError, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.errors += error.problems

    def add(self, other: "Findings") -> None:
        self.errors += other.errors
        self.warnings += other.warnings

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*fold_files(self.errors))


def shown(text: str) -> str:
    """A user's text for a message: quoted, short, and without control characters."""
    return repr(text if len(text) <= 80 else text[:77] + "...")


def some(items: Sequence[object] | NDArray[np.int64], most: int = PLACES_SHOWN) -> str:
    return ", ".join(map(str, items[:most])) + (", ..." if len(items) > most else "")


def at_lines(
    file: str,
    lines: NDArray[np.int64],
    cause: str,
    remedy: str = "",
    kind: str = "",
    doubt: str = "",
) -> Problem:
    """One problem for a fault on many lines. `cause` is that of the first; line 0 is none."""
    if len(lines) > 1:
        where = f"at line{'s' * (len(lines) > 2)} {some(lines[1:])}"
        cause += f" ({len(lines) - 1} more like it, {where})"
    return Problem(file, int(lines[0]) or None, cause, remedy, kind, doubt)


def fold_files(problems: Iterable[Problem]) -> list[Problem]:
    """As `fold`, and where many files have a problem of one kind, the first with their names."""
    groups: dict[object, list[Problem]] = {}
    for problem in fold(problems):
        alone = problem.kind in ("", EXCLUDED)
        alike = problem if alone else (problem.kind, problem.doubt, problem.accepted)
        groups.setdefault(alike, []).append(problem)
    folded = []
    for first, *others in groups.values():
        if len(others) < PLACES_SHOWN:
            folded += [first, *others]
        else:
            names = some([other.file for other in others])
            cause = f"{first.cause} ({len(others)} more files like it: {names})"
            folded.append(replace(first, cause=cause))
    return folded
