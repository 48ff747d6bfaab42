"""The polar plot of McTaggart, Carnie, Witzke and Maze, section 5, drawn cautiously.

Colour shows the upper bound. Hatching shows the verdict, so that none depends on telling colours
apart, and what is unknown is dotted grey.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from textwrap import wrap

import numpy as np
from numpy.typing import ArrayLike

from capsize_atlas.core import numbers
from capsize_atlas.core.sailing_conditions import Span
from capsize_atlas.report.markup import EXAMPLE_MARK
from capsize_atlas.report.palette import (
    INK,
    MUTED,
    NO_DATA,
    ON_COLOUR,
    PAPER,
    WARNING,
)
from capsize_atlas.report.polar.drawing import (
    WIDTH,
    Anchor,
    Circle,
    Drawing,
    Label,
    Mark,
    Paint,
    Shape,
)
from capsize_atlas.report.polar.field import CENTRE, HUB, RIM, Dial, Field, around, isolated_cells
from capsize_atlas.report.polar.key import (
    CAPSIZE_SCALE,
    CAUTION,
    LIMIT_LINE,
    MARGIN,
    Limit,
    Scale,
    key,
)
from capsize_atlas.risk.beam_seas import BEAM_SECTOR, on_the_beam
from capsize_atlas.sea.constants import Array

__all__ = ["CAPSIZE_SCALE", "CAUTION", "MARGIN", "Caption", "Limit", "polar_plot"]

DIAL_BOTTOM = 985
LINE = 42  # from one line of small type to the next
LINE_LETTERS = 56
MOST_RINGS = 6
DOT = 19
ONE_SPEED_BAND = (0.7, 1.0)  # of the way from the hub to the rim

_RULING = Paint(stroke=ON_COLOUR, opacity=0.3)
_HULL = [(0, -54), (11, -34), (16, -10), (16, 30), (12, 50)]


@dataclass(frozen=True)
class Caption:
    """The words on a plot."""

    title: str
    subtitle: str = ""
    notes: Sequence[str] = ()  # cautions, set under the plot
    notional: bool = False


def polar_plot(
    speeds: ArrayLike,
    headings: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    limit: Limit | None,
    caption: Caption,
    *,
    scale: Scale = CAPSIZE_SCALE,
    with_key: bool = True,
    steep_beam: bool = False,
    can_make: Span = (0, np.inf),
) -> Drawing:
    """Plot bounds on the rate per hour, tabulated by (`speeds` in knots, `headings` in degrees).

    Heading 0 is following seas. With no `limit`, no verdict is drawn. A `steep_beam` is hatched.
    Speeds outside those that she `can_make` are left blank.
    """
    dial = Dial(np.asarray(speeds, float), np.asarray(headings, float))
    low, high = np.asarray(lower, float), np.asarray(upper, float)
    rings = _rings(dial.speeds[-1])
    if dial.speeds.size == 1:  # it would be a line, so it is given some breadth
        rings = {sum(ONE_SPEED_BAND) / 2: f"{numbers.number(dial.speeds[0], unit='kn')} only"}
        can_make = (0, np.inf) if can_make[0] <= dial.speeds[0] <= can_make[1] else (np.inf, 0)
        dial = Dial(np.array(ONE_SPEED_BAND), dial.headings)
        low, high = low.repeat(2, axis=0), high.repeat(2, axis=0)
    half: list[Shape | Circle] = [
        *_ground(dial, high),
        *_regions(dial, low, high, limit, scale, steep_beam),
        *_dots(dial, low, high, limit, scale, steep_beam),
    ]
    marks = [
        *_titles(caption),
        *_blanks(dial, can_make),
        *_rulings(dial, rings),
        *_directions(steep_beam),
    ]
    bottom = DIAL_BOTTOM
    if with_key:
        legend = key(scale, limit, bottom)
        marks, bottom = marks + legend.marks, legend.height
    notes = [line for note in caption.notes for line in wrap(note, LINE_LETTERS)]
    for line in notes + [EXAMPLE_MARK] * caption.notional:
        marks.append(
            Label(WIDTH // 2, bottom + 30, line, colour=WARNING, bold=line == EXAMPLE_MARK)
        )
        bottom += LINE
    return Drawing(bottom + 12, marks, half)


def _ground(dial: Dial, high: Array) -> Iterator[Shape]:
    """What shows wherever nothing is painted over it."""
    whole = dial.speeds[0] == 0 and np.ptp(dial.headings) == 180
    if np.isnan(high).any() or dial.gaps.any() or not whole:
        rim = [around(RIM, np.linspace(0, 180, 37))]
        yield from (Shape(rim, Paint(NO_DATA)), Shape(rim, Paint(hatch="dots")))


def _regions(
    dial: Dial, low: Array, high: Array, limit: Limit | None, scale: Scale, steep_beam: bool
) -> list[Shape]:
    """Each band is painted over the milder ones, so that no gap shows between them."""
    upper = Field(dial, high)
    floors = (-1.0, *scale.edges)
    mildest = int(np.searchsorted(scale.edges, upper.least))
    bands = [
        (floor, Shape(upper.beyond(floor), Paint(colour)))
        for floor, colour in zip(floors[mildest:], scale.colours[mildest:], strict=True)
    ]
    if limit is None:
        return [shape for _, shape in bands if shape.lines]
    doubtful, failing = upper.beyond(limit.rate), Field(dial, low, is_lower=True).beyond(limit.rate)
    beam = Field(dial, high, sector=BEAM_SECTOR).beyond(-1.0) if steep_beam else []
    caution = Paint(scale.colour(CAUTION * 1.01))
    shapes = [
        # Where every run capsized there may be a lower bound and no upper one.
        Shape(failing * bool(np.isnan(high).any() or dial.gaps.any()), Paint(scale.colours[-1])),
        *(shape for floor, shape in bands if floor < CAUTION),
        Shape(doubtful * (limit.rate < CAUTION), caution),
        Shape(beam, caution),
        *(shape for floor, shape in bands if floor >= CAUTION),
        Shape(doubtful, Paint(hatch="single")),
        Shape(beam, Paint(hatch="single")),
        Shape(failing, Paint(hatch="cross")),
        Shape(upper.edge(limit.rate), LIMIT_LINE),
    ]
    return [shape for shape in shapes if shape.lines]


def _dots(
    dial: Dial, low: Array, high: Array, limit: Limit | None, scale: Scale, steep_beam: bool
) -> Iterator[Circle]:
    """Sailing conditions with no neighbours to interpolate to, as with a single heading."""
    ceiling = limit.rate if limit else np.inf
    shown = np.where(np.isnan(high) & (low > ceiling), np.inf, high)
    for cell in isolated_cells(dial, shown):
        radius = np.clip(dial.radius(dial.speeds[cell[0]]), HUB + DOT, RIM - DOT)
        ((x, y),) = around(radius, dial.headings[cell[1]])
        passes = shown[cell] <= ceiling and not (steep_beam and on_the_beam(dial.headings[cell[1]]))
        rate = shown[cell] if passes else max(shown[cell], CAUTION * 1.01)
        yield Circle(
            x, y, DOT, Paint(scale.colour(rate), stroke=ON_COLOUR, width=2 if passes else 5)
        )
        if not passes:
            yield Circle(x, y, DOT, Paint(hatch="cross" if low[cell] > ceiling else "single"))


def _blanks(dial: Dial, can_make: Span) -> Iterator[Shape]:
    """Rings of bare paper over the speeds that she cannot make. One speed alone keeps a band."""
    slowest, fastest = np.clip(dial.radius(can_make), HUB, RIM)
    if can_make[0] <= min(can_make[1], dial.speeds[-1]) and fastest - slowest < DOT:
        slowest, fastest = max(HUB, slowest - DOT), min(RIM, fastest + DOT)
    circle = np.arange(0, 360, 4)
    for inner, outer in ((HUB, slowest), (fastest, RIM)):
        if inner < outer:
            edge = outer + LIMIT_LINE.width * (outer == RIM)  # that line's ends reach over the rim
            yield Shape([around(edge, circle), around(inner, -circle)], Paint(PAPER))


def _titles(caption: Caption) -> Iterator[Label]:
    yield Label(WIDTH // 2, 54, _shortened(caption.title, 38), size=44, bold=True)
    if caption.subtitle:
        yield Label(WIDTH // 2, 99, _shortened(caption.subtitle, LINE_LETTERS), colour=MUTED)


def _shortened(text: str, letters: int) -> str:
    """Cut in the middle, as loadings' names tend to differ at the end."""
    wide = sum(letter >= "\u2e80" for letter in text)  # East Asian letters are twice as broad
    kept = letters * len(text) // max(1, len(text) + wide)
    return text if len(text) <= kept else f"{text[: kept // 2]}…{text[1 - kept // 2 :]}"


def _rulings(dial: Dial, rings: dict[float, str]) -> Iterator[Mark]:
    bearings = np.arange(0, 360, 15)
    inner = np.where(bearings % 45, RIM - 12, HUB)
    spokes = zip(around(inner, bearings), around(RIM, bearings), strict=True)
    yield Shape([list(spoke) for spoke in spokes], _RULING)
    for speed in list(rings)[1:-1]:
        yield Circle(*CENTRE, round(float(dial.radius(speed))), _RULING)
    yield Circle(*CENTRE, RIM, Paint(stroke=MUTED, width=3))
    yield Circle(*CENTRE, HUB, Paint(PAPER, stroke=MUTED, width=3))
    hull = _HULL + [(-x, y) for x, y in reversed(_HULL)]
    yield Shape([[(CENTRE[0] + x, CENTRE[1] + y) for x, y in hull]], Paint(MUTED))
    for speed, text in rings.items():
        ((x, y),) = dial.points(speed, 202.5)
        reach = 9 * len(text) - 8
        yield Shape([[(x - reach, y), (x + reach, y)]], Paint(stroke=PAPER, width=36))
        yield Label(x, y + 10, text, size=28)


def _rings(fastest: float) -> dict[float, str]:
    """The speeds to mark, with their labels."""
    step = next((step for step in (1, 2, 5, 10) if fastest <= step * MOST_RINGS), 20)
    inner = {float(speed): f"{speed:g}" for speed in np.arange(0, fastest - 0.6 * step, step)}
    return inner | {float(fastest): numbers.number(round(fastest, 1), unit="kn")}


def _directions(steep_beam: bool) -> Iterator[Mark]:
    yield Label(CENTRE[0], CENTRE[1] - RIM - 18, "Head seas", bold=True)
    yield Label(CENTRE[0], CENTRE[1] + RIM + 42, "Following seas", bold=True)
    sides: tuple[tuple[int, Anchor], ...] = ((1, "start"), (-1, "end"))
    for name, heading, drop in (("Bow", 135, 0), ("Beam", 90, 10), ("Quartering", 45, 22)):
        for side, anchor in sides:
            ((x, y),) = around(RIM + 14, side * heading)
            yield Label(x, y + drop, name, anchor=anchor, colour=INK)
    for x, y in around((HUB + RIM) / 2, [90, -90] * steep_beam):
        yield Shape([[(x - 92, y), (x + 92, y)]], Paint(stroke=PAPER, width=40))
        yield Label(x, y + 10, "Steep waves", size=28, colour=WARNING, bold=True)
