"""A grid of parallels and meridians, and the nodes around a position."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.sea.constants import Array

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

SAME_DEGREES = 1e-3  # GRIB 1 counts in millidegrees
ON_NODE = 1e-3  # of a cell: what coordinates in single precision may be out by
WIDEST_CELL = 1.5  # times the next widest: a wider one is the rest of the world


class Corners(NamedTuple):
    """Of each position's cell. On a grid line, both ends are that line."""

    nodes: Indices  # (position, 4): south-west, south-east, north-west, north-east
    weights: Array  # (position, 4), bilinear
    inside: Mask


@dataclass(frozen=True, eq=False)
class LatLonGrid:
    """Nodes are numbered row by row from the south-west, whatever their order in a file."""

    lat: Array  # ascending
    lon: Array  # ascending from the western edge, so a grid across 180° goes on to 190°
    wraps: bool  # whether it goes right round

    @classmethod
    def of(cls, lat: ArrayLike, lon: ArrayLike) -> tuple[Self, Indices, Indices]:
        """The grid, and where each of its rows and columns is among `lat` and `lon`."""
        north, rows = np.unique(np.asarray(lat, float).round(6), return_index=True)
        east = ((np.asarray(lon, float).round(6) + 180) % 360 - 180).round(6)
        east, columns = np.unique(east, return_index=True)
        widths = np.diff(east, append=east[0] + 360)
        wraps = len(east) > 1 and widths.max() <= WIDEST_CELL * np.sort(widths)[-2]
        if not wraps:
            west = int(widths.argmax()) + 1
            east = np.r_[east[west:], east[:west] + 360 * (west < len(east))]
            columns = np.roll(columns, -west)
        return cls(north, east, bool(wraps)), rows, columns

    def matches(self, other: "LatLonGrid") -> bool:
        return self is other or all(
            own.shape == theirs.shape and np.abs(own - theirs).max() <= SAME_DEGREES
            for own, theirs in ((self.lat, other.lat), (self.lon, other.lon))
        )

    def position(self, nodes: Indices) -> tuple[Array, Array]:
        row, column = np.divmod(nodes, len(self.lon))
        return self.lat[row], (self.lon[column] + 180) % 360 - 180

    def corners(self, lat: ArrayLike, lon: ArrayLike) -> Corners:
        meridians = np.r_[self.lon, self.lon[0] + 360] if self.wraps else self.lon
        edge = self.lon[0] - (360 - (meridians[-1] - meridians[0])) / 2
        rows, up, between_parallels = _between(self.lat, np.asarray(lat, float))
        columns, along, between_meridians = _between(
            meridians, (np.asarray(lon, float) - edge) % 360 + edge
        )
        nodes = rows[:, :, None] * len(self.lon) + columns[:, None, :] % len(self.lon)
        weights = up[:, :, None] * along[:, None, :]
        inside = between_parallels & between_meridians
        return Corners(nodes.reshape(-1, 4), weights.reshape(-1, 4), inside)

    def nearest(self, lat: ArrayLike, lon: ArrayLike) -> tuple[Indices, Mask]:
        """The nearest node to each position, and whether the position is on the grid."""
        nodes, weights, inside = self.corners(lat, lon)
        return nodes[np.arange(len(nodes)), weights.argmax(axis=1)], inside


def _between(lines: Array, at: Array) -> tuple[Indices, Array, Mask]:
    """The two lines around each value, their weights, and whether there are such lines."""
    if len(lines) == 1:
        lines_around = np.zeros((len(at), 2), np.intp)
        return lines_around, np.tile([1.0, 0], (len(at), 1)), np.abs(at - lines) <= SAME_DEGREES
    below = np.clip(np.searchsorted(lines, at) - 1, 0, len(lines) - 2)
    share = (at - lines[below]) / (lines[below + 1] - lines[below])
    inside = (share >= -ON_NODE) & (share <= 1 + ON_NODE)
    below = below + (share > 1 - ON_NODE)
    share = np.where((share >= ON_NODE) & (share <= 1 - ON_NODE), share, 0.0)
    return np.c_[below, below + (share > 0)], np.c_[1 - share, share], inside
