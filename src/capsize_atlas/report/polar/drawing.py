"""A picture as plain shapes, so that the site, the command and the booklet show the same one."""

from dataclasses import dataclass, field
from typing import Literal

from capsize_atlas.report.palette import INK

WIDTH = 1000  # of every drawing; y runs downwards from the top
HATCH_SPACING, HATCH_WIDTH = 22, 2.2
DOT_WIDTH = 5

Hatch = Literal["", "single", "cross", "dots"]
Anchor = Literal["start", "middle", "end"]
Points = list[tuple[int, int]]


@dataclass(frozen=True)
class Paint:
    fill: str = ""
    hatch: Hatch = ""
    stroke: str = ""
    width: float = 1.5
    opacity: float = 1.0  # of the stroke


@dataclass(frozen=True)
class Shape:
    """Lines, or if filled or hatched, outlines whose holes wind the other way."""

    lines: list[Points]
    paint: Paint

    @property
    def closed(self) -> bool:
        return bool(self.paint.fill or self.paint.hatch)


@dataclass(frozen=True)
class Circle:
    x: int
    y: int
    radius: int
    paint: Paint


@dataclass(frozen=True)
class Label:
    x: int
    y: int  # of the baseline
    text: str
    size: int = 31
    anchor: Anchor = "middle"
    colour: str = INK
    bold: bool = False


Mark = Shape | Circle | Label


@dataclass(frozen=True)
class Drawing:
    """`half` is drawn first, and again mirrored about the middle; then `marks`, in order."""

    height: int
    marks: list[Mark]
    half: list[Shape | Circle] = field(default_factory=list)


def box(left: int, top: int, width: int, height: int, paint: Paint) -> Shape:
    right, bottom = left + width, top + height
    return Shape([[(left, top), (right, top), (right, bottom), (left, bottom)]], paint)
