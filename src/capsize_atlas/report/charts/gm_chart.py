"""The highest Hs that passes against GM. It is a plain drawing, as every rebuild draws it again."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from capsize_atlas.core import numbers
from capsize_atlas.report.markup import EXAMPLE_MARK
from capsize_atlas.report.palette import GRID, INK, MUTED, PAPER, SERIES, WARNING
from capsize_atlas.report.polar.drawing import (
    WIDTH,
    Circle,
    Drawing,
    Label,
    Mark,
    Paint,
    Shape,
    box,
)
from capsize_atlas.risk.criteria import EVERY_COURSE
from capsize_atlas.risk.gm_limits import GUIDED, Stretch

READING_WORDS = {EVERY_COURSE: "Every course", GUIDED: "With guidance"}
LEFT, RIGHT, TOP, BOTTOM = 130, 960, 190, 640
INSET = 60  # from the frame to the first and last GM
LABEL_ROOM = 105  # between two GMs that are both written
MOST_TICKS = 8

_COLOURS = {EVERY_COURSE: SERIES[0], GUIDED: SERIES[1]}
_SIZES = {EVERY_COURSE: 11, GUIDED: 18}  # so that both show where they agree


@dataclass(frozen=True)
class _Axes:
    gm: tuple[float, float]
    top: float

    def x(self, gm: float) -> int:
        return round(float(np.interp(gm, self.gm, (LEFT + INSET, RIGHT - INSET))))

    def y(self, hs: float) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * hs / self.top)


def gm_chart(
    stretches: Sequence[Stretch],
    highest: float,
    title: str,
    doubted: Collection[str],
    notional: bool,
) -> Drawing:
    """`stretches` span more than one GM, and the scale reaches beyond Hs `highest`.

    `doubted` names the loadings with an open doubt.
    """
    heights = [(each.limits[reading], each.top) for each in stretches for reading in _COLOURS]
    step = next((step for step in (0.5, 1, 2, 5) if highest < step * MOST_TICKS), 10)
    axes = _Axes((stretches[0].ends[0], stretches[-1].ends[1]), step * (highest // step + 1))
    simulated = [each for each in stretches if not each.is_between]
    marks: list[Mark] = [Label(WIDTH // 2, 54, title, size=38, bold=True), *_frame(axes, step)]
    marks += _gm_labels(axes, simulated, doubted)
    for place, reading in enumerate((GUIDED, EVERY_COURSE)):
        marks += _series(axes, stretches, reading)
        left = 190 + 340 * place
        marks += [
            _dot(left, 108, reading),
            Label(left + 32, 119, READING_WORDS[reading], 31, "start"),
        ]
    notes = {
        "Lines hold between loadings. Nothing is known beyond them": MUTED,
        "Arrow: the top of the atlas, not her limit" * any(hs == top for hs, top in heights): MUTED,
        "Cross: not even the lowest sea passes"
        * any(None in each.limits.values() for each in simulated): MUTED,
        "?: that loading is in doubt"
        * any(name in doubted for each in simulated for name in each.loadings): WARNING,
        EXAMPLE_MARK * notional: WARNING,
    }
    bottom = BOTTOM + 110
    for note in filter(None, notes):
        bottom += 42
        marks.append(
            Label(WIDTH // 2, bottom, note, 29, "middle", notes[note], note == EXAMPLE_MARK)
        )
    return Drawing(bottom + 24, marks)


def _frame(axes: _Axes, step: float) -> Iterator[Mark]:
    for hs in np.arange(0, axes.top + step / 2, step).tolist():
        y = axes.y(hs)
        yield Shape([[(LEFT, y), (RIGHT, y)]], Paint(stroke=GRID if hs else MUTED, width=2))
        yield Label(LEFT - 16, y + 10, numbers.number(hs), anchor="end")
    yield Label(LEFT - 90, TOP - 28, "Hs, m", anchor="start", colour=MUTED)
    yield Label((LEFT + RIGHT) // 2, BOTTOM + 98, "GM, m", colour=MUTED)


def _gm_labels(
    axes: _Axes, simulated: Sequence[Stretch], doubted: Collection[str]
) -> Iterator[Mark]:
    written = -np.inf
    for each in simulated:
        x = axes.x(each.ends[0])
        yield Shape([[(x, TOP), (x, BOTTOM + 12)]], Paint(stroke=GRID, width=2))
        if any(name in doubted for name in each.loadings):
            yield Label(x, TOP - 10, "?", 38, colour=WARNING, bold=True)
        room = min(x - written, axes.x(axes.gm[1]) - x)
        if room >= LABEL_ROOM or each is simulated[-1]:
            written = x
            yield Label(x, BOTTOM + 54, numbers.number(each.ends[0]), colour=INK)


def _series(axes: _Axes, stretches: Sequence[Stretch], reading: str) -> Iterator[Mark]:
    """Level between loadings, since nothing says how the limit runs there."""
    pen = Paint(stroke=_COLOURS[reading], width=_SIZES[reading] / 2)
    for each in stretches:
        if each.is_between and (hs := each.limits[reading]):
            yield Shape([[(axes.x(end), axes.y(hs)) for end in each.ends]], pen)
    pen, reach = Paint(stroke=_COLOURS[reading], width=5), _SIZES[reading]
    for each in stretches:
        x, y = axes.x(each.ends[0]), axes.y((hs := each.limits[reading]) or 0)
        if hs == each.top:
            x = (x + axes.x(each.ends[1])) // 2
            yield Shape(
                [[(x, y), (x, y - 48)], [(x - 11, y - 34), (x, y - 48), (x + 11, y - 34)]], pen
            )
        if not each.is_between and hs:
            yield _dot(x, y, reading)
        elif not each.is_between:
            yield Shape([[(x - reach, y - up), (x + reach, y + up)] for up in (reach, -reach)], pen)


def _dot(x: int, y: int, reading: str) -> Mark:
    """Told apart by shape as well as by colour."""
    size, colour = _SIZES[reading], _COLOURS[reading]
    if reading == GUIDED:
        return box(x - size, y - size, 2 * size, 2 * size, Paint(PAPER, stroke=colour, width=6))
    return Circle(x, y, size, Paint(colour))
