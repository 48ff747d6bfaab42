"""The polar plots' scales of colour, and their key."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from capsize_atlas.core import numbers
from capsize_atlas.report.palette import MUTED, NO_DATA, ON_COLOUR, ROLL_COLOURS, rate_colour
from capsize_atlas.report.polar.drawing import WIDTH, Drawing, Hatch, Label, Mark, Paint, Shape, box

MARGIN = 40
CAUTION = 1e-4  # per hour: nothing that does not pass is painted milder than this, yellow
LIMIT_LINE = Paint(stroke=ON_COLOUR, width=7)


@dataclass(frozen=True)
class Scale:
    """Bands of rate per hour. `colours[i]` is above `edges[i - 1]`, up to `edges[i]`."""

    caption: str
    edges: tuple[float, ...]
    colours: tuple[str, ...]
    labels: dict[int, str]  # by power of ten

    def colour(self, rate: float) -> str:
        return self.colours[int(np.searchsorted(self.edges, rate))]


CAPSIZE_SCALE = Scale(
    "Chance of capsize in an hour, at most",
    tuple(10 ** (half / 2) for half in range(-12, -3)),
    tuple(rate_colour(10 ** (half / 2 - 0.25)) for half in range(-12, -2)),
    {power: numbers.odds(10.0**power) for power in (-6, -4, -2)},
)


def roll_scale(angle: float) -> Scale:
    """Blue, so that it is not read as the chance of capsize."""
    caption = f"Rolls beyond {numbers.number(angle, unit='°')} in an hour, at most"
    labels = {power: f"{10.0**power:g}" for power in range(-4, 2)}
    return Scale(caption, tuple(10.0**power for power in labels), ROLL_COLOURS, labels)


@dataclass(frozen=True)
class Limit:
    rate: float  # per hour
    statement: str  # such as "1 in 100 in 12 hours"


def key(scale: Scale, limit: Limit | None, top: int = 0) -> Drawing:
    """What the colours and the hatching mean."""
    step = (WIDTH - 2 * MARGIN) // len(scale.colours)
    marks: list[Mark] = [Label(WIDTH // 2, top + 42, scale.caption)]
    for band, colour in enumerate(scale.colours):
        marks.append(box(MARGIN + band * step, top + 58, step + 1, 28, Paint(colour)))
    for band, decades in enumerate(np.log10(scale.edges), 1):
        if np.isclose(decades, round(decades)):
            x, power = MARGIN + band * step, round(decades)
            marks.append(Shape([[(x, top + 58), (x, top + 94)]], Paint(stroke=MUTED, width=2)))
            marks.append(Label(x, top + 126, scale.labels.get(power, "")))
    if limit is None:
        return Drawing(top + 200, [*marks, *_swatch(410, top + 150, "No data", NO_DATA, "dots")])
    marks += [
        *_swatch(MARGIN, top + 150, "Pass", scale.colours[0], ""),
        box(MARGIN + 28, top + 150, 28, 36, Paint(scale.colour(limit.rate / 3))),
        *_swatch(
            232, top + 150, "Undetermined", scale.colour(max(limit.rate, CAUTION) * 1.01), "single"
        ),
        *_swatch(580, top + 150, "Fail", scale.colours[-1], "cross"),
        *_swatch(764, top + 150, "No data", NO_DATA, "dots"),
        box(MARGIN, top + 202, 56, 36, Paint(scale.colour(limit.rate))),
        Shape([[(MARGIN + 3, top + 220), (MARGIN + 53, top + 220)]], LIMIT_LINE),
        Label(MARGIN + 70, top + 231, f"Limit: {limit.statement}", anchor="start"),
    ]
    return Drawing(top + 252, marks)


def _swatch(left: int, top: int, text: str, colour: str, hatch: Hatch) -> Iterator[Mark]:
    yield box(left, top, 56, 36, Paint(colour))
    if hatch:
        yield box(left, top, 56, 36, Paint(hatch=hatch))
    yield Label(left + 70, top + 29, text, anchor="start")
