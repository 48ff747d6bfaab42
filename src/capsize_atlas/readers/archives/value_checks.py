"""Values that no run can have."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.columns import FIELDS, UNITS
from capsize_atlas.readers.findings import Findings, at_lines

Mask = NDArray[np.bool_]
Values = dict[str, NDArray[Any]]  # a table's columns, by field
Cause = Callable[[int], str]  # of a row

_TINY = 1e-6
_YEAR = 366 * 86400
# Wide enough for a value in the wrong unit, which gets a warning that says so.
_POSSIBLE: dict[str, tuple[float, float]] = {
    "hs": (_TINY, 98),
    "tp": (_TINY, 98),
    "tz": (_TINY, 98),
    "t1": (_TINY, 98),
    "speed": (-0.99, 98),  # measured at rest, it scatters about 0; -1 is a placeholder
    "heading": (-360, 360),
    "duration": (_TINY, 100 * _YEAR),
    "max_roll": (0, np.inf),  # a survivor's is limited later; a capsized run may blow up
    "significant_roll": (0, 360),
    "runs": (1, 1e12),
    "capsizes": (0, 1e12),
}
_IMPOSSIBLE = "Correct it. If it is in another unit, put that in the header."
_REMEDIES = {
    "speed": "Speeds are in knots ahead, unless the header states another unit.",
    "heading": "Headings run from 0 to 360 degrees, or from -180 to 180.",
    "max_roll": "Give the largest roll to either side, without a sign.",
    "runs": "It is a count, so a whole number from 1. Remove a row with no runs.",
    "capsizes": "It is a count, so a whole number from 0.",
}


@dataclass
class Marker:
    """Reports rows by their file and line, and remembers which have a fault."""

    file: str | NDArray[np.object_] | ExtensionArray  # of all rows, or of each
    lines: NDArray[np.int64]
    findings: Findings
    sound: Mask = field(init=False)

    def __post_init__(self) -> None:
        self.sound = np.ones(len(self.lines), dtype=bool)

    def error(self, rows: Mask, cause: Cause, remedy: str, kind: str = "") -> None:
        self.findings.errors += self._problems(rows, cause, remedy, kind)
        self.sound &= ~rows

    def warn(self, rows: Mask, cause: Cause, remedy: str, kind: str = "") -> None:
        self.findings.warnings += self._problems(rows & self.sound, cause, remedy, kind)

    def doubt(self, name: str, rows: Mask, cause: Cause, remedy: str, kind: str = "") -> None:
        found = self._problems(rows & self.sound, cause, remedy, kind)
        self.findings.warnings += [replace(problem, doubt=name) for problem in found]

    def exclude(self, name: str, rows: Mask, cause: Cause, remedy: str) -> None:
        """Leave rows out, as a doubt: a run that failed may have been a capsize."""
        self.doubt(name, rows, lambda row: f"{cause(row)}, so it gives no exposure.", remedy, name)
        self.sound &= ~rows

    def unreadable(self, rows: Mask, problems: list[Problem]) -> None:
        self.findings.errors += problems
        self.sound &= ~rows

    def _problems(self, rows: Mask, cause: Cause, remedy: str, kind: str) -> list[Problem]:
        found = np.flatnonzero(rows)
        if not len(found):
            return []
        if isinstance(self.file, str):
            by_file = {self.file: found}
        else:
            codes, files = pd.Series(self.file[found]).factorize()
            ends = np.bincount(codes).cumsum()[:-1]
            by_file = dict(
                zip(files, np.split(found[codes.argsort(kind="stable")], ends), strict=True)
            )
        return [
            at_lines(file, self.lines[places], cause(int(places[0])), remedy, kind or remedy)
            for file, places in by_file.items()
        ]


def refuse_impossible(values: Mapping[str, NDArray[Any]], marker: Marker) -> None:
    for name in _POSSIBLE:
        if name in values:
            _refuse_outside(name, values[name], marker)


def _refuse_outside(name: str, values: NDArray[np.float64], marker: Marker) -> None:
    least, most = _POSSIBLE[name]
    dimension = FIELDS[name][0]
    wrong = (values < least) | (values > most)
    if dimension is None:
        wrong |= values % 1 > 0
    unit = f" {UNITS[dimension]}" if dimension else ""
    marker.error(
        wrong,
        lambda row: f"{name} is {values[row]:g}{unit}, which is impossible.",
        _REMEDIES.get(name, _IMPOSSIBLE),
        f"impossible {name}",
    )
