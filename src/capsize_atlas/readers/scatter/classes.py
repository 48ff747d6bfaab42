"""The classes of a scatter table's axis: centres, ranges, or ends."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.findings import shown
from capsize_atlas.sea.constants import Array

_FIGURE = r"\d+(?:,\d*|\.(?!\.)\d*)?(?:[eE][+-]?\d+)?|[.,]\d+"
_CLASS = re.compile(
    rf"(?P<sign>[<>≤≥])?=?\s*(?P<start>{_FIGURE})(?:\s*(?:-|–|—|to|\.\.|~)\s*(?P<end>{_FIGURE}))?"
    r"\s*(?P<plus>\+)?\s*(?P<unit>[cm]?m|ft|feet|s|sec)?"
)
_SIDES = {">": 1, "≥": 1, "<": -1, "≤": -1, None: 0}
_END = rf"[-+]?(?:{_FIGURE}|inf|∞)"
_ENDLESS = re.compile(r"(?i)[-+]?(inf\w*|∞)|[-+>]|")
_LESS, _NAME = r"\s*(?:<=?|≤)\s*", r"[HhTtx][\w/]{0,5}"
_INTERVALS = [
    re.compile(rf"(?i)[\[(\]]\s*({_END})(?:\s*;\s*|,\s+|\s*[-–]\s*)({_END})\s*[\])\[]"),
    re.compile(r"(?i)[\[(\]](-?[\d.]+|-inf),([\d.]+|inf)[\])\[]"),
    re.compile(rf"({_FIGURE}){_LESS}{_NAME}{_LESS}({_FIGURE})"),
    re.compile(rf"({_FIGURE})\s*(?:-|to)\s*<\s*({_FIGURE})"),
]
_SHARE = re.compile(rf"\s*(\|\s*(?:{_FIGURE})\s*%?|[\[(]\s*(?:{_FIGURE})\s*%\s*[\])])$")
_IN_WORDS = [
    (rf"^{_NAME}\s*(=\s*|(?=[<>≤≥]))", ""),
    (r"^(over|above)\s+", ">"),
    (r"^(under|below)\s+", "<"),
    (r"\s+(and|or) (over|above|more)$", "+"),
]


@lru_cache(maxsize=2**12)
def _match(label: str) -> re.Match[str] | None:
    """Of a label less its share of the total, with `(1, 2]` and `1 < Hs ≤ 2` as `1-2`."""
    if len(label) > 60:
        return None
    label = _SHARE.sub("", label)
    if ends := next(filter(None, (form.match(label) for form in _INTERVALS)), None):
        label = _range(*ends.groups()) + label[ends.end() :]
    for pattern, sign in _IN_WORDS:
        label = re.sub(pattern, sign, label, flags=re.IGNORECASE)
    return _CLASS.fullmatch(label)


def _range(lower: str, upper: str) -> str:
    if _ENDLESS.fullmatch(upper):
        return f">{lower}"
    if _ENDLESS.fullmatch(lower):
        return f"<{upper}"
    return f"{0 if lower.startswith('-0') else lower}-{upper}"  # pandas may begin at -0.001


def is_class(label: str) -> bool:
    return _match(label) is not None


def agreed(one: Sequence[str], other: Sequence[str]) -> list[str] | None:
    """The classes, of two sets of labels that are their ends, or their ranges and centres."""
    for ranges, middles in [(one, other), (other, one)]:
        pairs = [(_match(a), _match(b)) for a, b in zip(ranges, middles, strict=True)]
        closed = [(a.group("start", "end"), b["start"]) for a, b in pairs if a and b and a["end"]]
        figures = np.array(
            [[x.replace(",", ".") for x in (*ends, mid)] for ends, mid in closed], float
        )
        if len(closed) >= max(len(pairs) - 2, 1):
            lower, upper, middle = figures.T
            return list(ranges) if ((lower < middle) & (middle < upper)).all() else None
    return ranges_of(one, other)


def ranges_of(lowers: Sequence[str], uppers: Sequence[str]) -> list[str] | None:
    """The classes, if these can be their ends: none overlaps another, and most meet the next."""
    pairs = [
        (lower.lstrip(">≥= "), upper.lstrip("<≤= "))
        for lower, upper in zip(lowers, uppers, strict=True)
    ]
    try:
        ends = sorted(
            {
                (
                    0.0 if _ENDLESS.fullmatch(lower) else float(lower.replace(",", ".")),
                    np.inf if _ENDLESS.fullmatch(upper) else float(upper.replace(",", ".")),
                )
                for lower, upper in pairs
            }
        )
    except ValueError:
        return None
    lower, upper = np.array(ends).reshape(-1, 2).T
    gaps, widths = lower[1:] - upper[:-1], upper - lower
    meet = gaps <= 0.25 * widths[:-1]  # as 0.5 to 0.9 does 1.0
    if (widths <= 0).any() or (gaps < -1e-6).any() or 2 * meet.sum() < len(meet):
        return None
    return [_range(*pair) for pair in pairs]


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
            if not (found := _match(label)):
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
