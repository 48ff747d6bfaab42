"""Sailing conditions, each a speed with a heading to the waves, and rates between those simulated.

McTaggart et al., eq. 5.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

ON_GRID = 1e-9  # a value this near a grid line, in the axis's own unit, is on it
DEGREES_PER_KNOT = 3  # 15° of turn is as large a change as 5 knots: McTaggart's two grid steps
END_TOLERANCE = 10.0  # degrees within which a heading stands for following or head seas
# The widest steps of speed and heading that a bound holds across: twice McTaggart's.
WIDEST_SPEED_STEP = 10.0  # knots
WIDEST_HEADING_STEP = 30.0  # degrees
STEP_SLACK = 0.05  # knots or degrees, by which converted units may leave a step too wide

Span = tuple[float, float]


class Bracket(NamedTuple):
    """Where values lie on an axis. On a grid line, both ends are that line."""

    below: NDArray[np.intp]
    above: NDArray[np.intp]
    share: Array  # of the way from `below` to `above`; NaN off the axis


def bracket(axis: ArrayLike, values: ArrayLike) -> Bracket:
    """Find `values` on a rising `axis`."""
    lines, at = np.asarray(axis, float), np.asarray(values, float)
    below = np.searchsorted(lines, at + ON_GRID, "right") - 1
    above = np.searchsorted(lines, at - ON_GRID, "left")
    inside = (below >= 0) & (above < lines.size)
    below, above = np.where(inside, below, 0), np.where(inside, above, 0)
    span = np.where(above > below, lines[above] - lines[below], np.inf)
    return Bracket(below, above, np.where(inside, (at - lines[below]) / span, np.nan))


def fold_heading(heading: ArrayLike) -> Array:
    """Any relative heading as 0 (following seas) to 180 (head seas): port and starboard alike."""
    return np.asarray(np.abs((np.asarray(heading, float) + 180) % 360 - 180))


def onto_axis(headings: ArrayLike, heading: ArrayLike) -> Array:
    """`heading` on a table's axis. Only one that runs to 360° tells port from starboard."""
    is_circle = np.asarray(headings)[-1] == 360
    return np.asarray(heading, float) % 360 if is_circle else fold_heading(heading)


def spans_headings(headings: Array) -> bool:
    """Whether rising `headings` reach from following to head seas."""
    return bool(headings[0] <= END_TOLERANCE and headings[-1] >= 180 - END_TOLERANCE)


def speed_gaps(speeds: ArrayLike) -> list[Span]:
    """The neighbours among rising `speeds` between which nothing was judged."""
    return _gaps(speeds, WIDEST_SPEED_STEP)


def heading_gaps(headings: ArrayLike) -> list[Span]:
    """The same for rising `headings`, with any stretch left out at following or head seas."""
    lines = np.asarray(headings, float)
    following = [(0.0, float(lines[0]))] if lines[0] > END_TOLERANCE else []
    head = [(float(lines[-1]), 180.0)] if lines[-1] < 180 - END_TOLERANCE else []
    return following + _gaps(lines, WIDEST_HEADING_STEP) + head


def in_gap(
    speeds: ArrayLike, headings: ArrayLike, speed: ArrayLike, heading: ArrayLike
) -> NDArray[np.bool_]:
    """Whether each `speed` and `heading`, which broadcast, lies in a gap between those simulated.

    `speeds` and `headings` are one loading's own. A gap's simulated edges are not in it.
    """
    return np.asarray(
        _inside(speed_gaps(speeds), speeds, speed)
        | _inside(heading_gaps(headings), headings, onto_axis(headings, heading))
    )


def _gaps(axis: ArrayLike, widest: float) -> list[Span]:
    steps = pairwise(np.asarray(axis, float).tolist())
    return [(start, end) for start, end in steps if end - start > widest + STEP_SLACK]


def _inside(gaps: list[Span], axis: ArrayLike, values: ArrayLike) -> NDArray[np.bool_]:
    at = np.asarray(values, float)[..., np.newaxis]
    starts, ends = np.reshape(gaps, (-1, 2)).T
    simulated = (np.abs(at - np.asarray(axis, float)) <= ON_GRID).any(axis=-1)
    return np.asarray(((at >= starts) & (at <= ends)).any(axis=-1) & ~simulated)


def corners(
    table: ArrayLike, speeds: ArrayLike, headings: ArrayLike, speed: ArrayLike, heading: ArrayLike
) -> tuple[Array, Array]:
    """The four cells of `table` (speed, heading) round each point, and their weights."""
    speed, heading = np.broadcast_arrays(speed, onto_axis(headings, heading))
    row, column = bracket(speeds, speed), bracket(headings, heading)
    rows = [(row.below, 1 - row.share), (row.above, row.share)]
    columns = [(column.below, 1 - column.share), (column.above, column.share)]
    cells = np.asarray(table, float)
    return (
        np.array([cells[i, j] for i, _ in rows for j, _ in columns]),
        np.array([u * v for _, u in rows for _, v in columns]),
    )


def interpolate_rate(
    rate: ArrayLike, speeds: ArrayLike, headings: ArrayLike, speed: ArrayLike, heading: ArrayLike
) -> Array:
    """The rate per hour at any `speed` (knots) and `heading` (degrees), which broadcast.

    `rate` is tabulated by (`speeds`, `headings`). McTaggart et al., eq. 5: what varies linearly is
    the probability in one hour, not its logarithm. The result is NaN beyond the table and beside a
    cell with no value. An upper bound takes `interpolate_upper`.
    """
    return blend_corners(*corners(rate, speeds, headings, speed, heading))


def blend_corners(rates: Array, weights: Array) -> Array:
    """The rate whose probability in one hour is the weighted sum of theirs, along axis 0."""
    capsizing = np.sum(weights * -np.expm1(-rates), axis=0)
    surviving = np.sum(weights * np.exp(-rates), axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):  # each form is used where it is exact
        blend = np.where(capsizing < 0.5, -np.log1p(-capsizing), -np.log(surviving))
    return np.asarray(np.clip(blend, rates.min(axis=0), rates.max(axis=0)))


def interpolate_upper(
    upper: ArrayLike, speeds: ArrayLike, headings: ArrayLike, speed: ArrayLike, heading: ArrayLike
) -> Array:
    """`interpolate_rate` for an upper bound. It is NaN in a gap, where a danger may lie unseen."""
    blend = interpolate_rate(upper, speeds, headings, speed, heading)
    return np.where(in_gap(speeds, headings, speed, heading), np.nan, blend)
