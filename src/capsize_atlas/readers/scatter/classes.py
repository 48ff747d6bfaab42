"""The classes of a scatter table's axis: centres, ranges, or ends."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.findings import shown
from capsize_atlas.sea.constants import Array

_FIGURE = r"\d+(?:[.,]\d*)?(?:[eE][+-]?\d+)?|[.,]\d+"
CLASS = re.compile(
    rf"(?P<sign>[<>≤≥])?=?\s*(?P<start>{_FIGURE})(?:\s*(?:-|–|—|to)\s*(?P<end>{_FIGURE}))?"
    r"\s*(?P<plus>\+)?\s*(?P<unit>[cm]?m|ft|feet|s|sec)?"
)
_SIDES = {">": 1, "≥": 1, "<": -1, "≤": -1, None: 0}


@dataclass(frozen=True)
class Classes:
    figures: Array  # a range's middle, or the one number
    widths: Array  # of ranges; 0 for the others
    sides: Array  # 1 where the figure is the lower end, -1 the upper, and 0 the centre
    units: set[str]

    @classmethod
    def of(cls, labels: Sequence[str], file: str, lines: Sequence[int]) -> "Classes":
        parts, units = list[tuple[float, float, int]](), set[str]()
        for label, line in zip(labels, lines, strict=True):
            if not (found := CLASS.fullmatch(label)):
                cause = f"{shown(label)} is no class of Hs or period."
                remedy = "Write its centre, such as 4.5, or its ends, such as 4-5."
                raise InputError(Problem(file, line, cause, remedy))
            ends = [float(end.replace(",", ".")) for end in found.group("start", "end") if end]
            side = 0 if found["end"] else 1 if found["plus"] else _SIDES[found["sign"]]
            if (part := (float(np.mean(ends)), max(ends) - min(ends), side)) in parts:
                raise InputError(Problem(file, line, f"the class {label} is given twice."))
            parts.append(part)
            units |= {found["unit"]} - {None}
        figures, widths, sides = np.array(parts, float).reshape(-1, 3).T
        return cls(figures, widths, sides, units)

    @property
    def are_thresholds(self) -> bool:
        """As in >1, >2, >3, which may be classes or running totals."""
        return bool(max((self.sides > 0).sum(), (self.sides < 0).sum()) > 1)

    def centres(self, edge: int) -> Array:
        """`edge` is the side of plain numbers. An open class is as wide as the one beside it."""
        return centres(self.figures, self.widths, self.sides, edge)


def centres(figures: Array, widths: Array, sides: Array, edge: int) -> Array:
    sides = np.where((sides == 0) & (widths == 0), edge, sides)
    middles = figures.copy()
    for place in np.flatnonzero(sides):
        side = sides[place]
        beyond = side * (figures[sides == side] - figures[place])
        if (beyond > 0).any():
            width = beyond[beyond > 0].min()
        elif (beyond < 0).any():
            width = -beyond[beyond < 0].max()
        else:
            width = _width_beside(figures[place], figures[sides == 0], widths[sides == 0])
        middles[place] += side * width / 2
    return np.asarray(np.maximum(middles, figures / 2))


def _width_beside(figure: float, closed: Array, widths: Array) -> float:
    nearest = np.argsort(np.abs(closed - figure))[:2]
    if not len(nearest):
        return 0.0
    return float(widths[nearest[0]] or np.ptp(closed[nearest]) or 2 * abs(figure - closed[0]))
