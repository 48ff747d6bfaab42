"""The polar plot by compass course, for crossing seas, in which port and starboard differ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from capsize_atlas.core import numbers
from capsize_atlas.core.sailing_conditions import Span
from capsize_atlas.guidance.outlook import Outlook
from capsize_atlas.report.palette import MUTED, PAPER, SERIES
from capsize_atlas.report.polar.drawing import WIDTH, Circle, Drawing, Label, Mark, Paint, Shape
from capsize_atlas.report.polar.field import CENTRE, HUB, RIM, around
from capsize_atlas.report.polar.plot import CAUTION, Caption, Limit, polar_plot
from capsize_atlas.risk.room import round_the_circle
from capsize_atlas.sea.constants import Array

_ARROW = [(4, 0), (26, 3), (26, -3)]  # how far outside the rim, and degrees to the side


def compass_plot(
    outlook: Outlook,
    north: float,
    sources: Sequence[float],
    limit: Limit,
    caption: Caption,
    can_make: Span,
) -> Drawing:
    """`north` is her heading on the course 000°, and `sources` are where the waves come from."""
    east, west = (
        polar_plot(*_half(outlook, north, side), limit, caption, can_make=can_make)
        for side in (1, -1)
    )
    marks = [mark for mark in east.marks if not _names_a_heading(mark)]
    hub = Circle(*CENTRE, HUB, Paint(PAPER, stroke=MUTED, width=3))  # a hull would point north
    field = [*east.half, *map(_mirrored, west.half)]
    return Drawing(east.height, [*field, *marks, hub, *_compass(sources)])


def _half(outlook: Outlook, north: float, side: int) -> tuple[Array, Array, Array, Array]:
    """The courses east of north, or west of it, as the axes and bounds of a starboard half."""
    polar = outlook.polar
    angles = round_the_circle(np.arange(181), 180 - side * (polar.headings - north))
    angles = angles[angles <= 180]
    heading = north + side * (180 - angles)
    rates = polar.at(polar.speeds[:, None], heading)
    least = 1.01 * max(outlook.limit, CAUTION) * outlook.steep_beam(heading)  # so it is no pass
    upper = np.maximum(rates.upper, least)
    return polar.speeds, angles, rates.lower, upper


def _names_a_heading(mark: Mark) -> bool:
    return (
        isinstance(mark, Label)
        and math.dist(CENTRE, (mark.x, mark.y)) > RIM + 12
        and abs(mark.y - CENTRE[1]) < RIM + 60
    )


def _mirrored(mark: Shape | Circle) -> Shape | Circle:
    if isinstance(mark, Circle):
        return replace(mark, x=WIDTH - mark.x)
    return replace(mark, lines=[[(WIDTH - x, y) for x, y in line] for line in mark.lines])


def _compass(sources: Sequence[float]) -> Iterator[Mark]:
    for course in range(0, 360, 45):
        ((x, y),) = around(RIM + (70 if course % 180 else 42), 180 - course)
        yield Label(x, y + 11, numbers.compass(course), bold=course % 90 == 0)
    for source in sources:
        points = [around(RIM + out, 180 - source + aside)[0] for out, aside in _ARROW]
        yield Shape([points], Paint(SERIES[0]))
