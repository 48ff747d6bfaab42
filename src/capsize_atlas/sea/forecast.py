"""A forecast's seas at any place along a track, and at any time."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.lat_lon_grid import Corners, Indices, Mask
from capsize_atlas.sea.sea_systems import MOST_SYSTEMS, SeaSystems, blended

ALWAYS_BRIDGED, NEVER_BRIDGED = 12.0, 24.0  # hours between steps
_AT_ONCE = 8192  # seas blended together, so that their arrays stay in the cache
_DECIMALS = 9  # so that a constant sea stays constant to the last digit


class NoSea(IntEnum):
    """Why a forecast gives no sea. Where several hold, the last is named."""

    KNOWN = 0
    INCOMPLETE = 1
    LAND = 2
    ICE = 3
    GAP = 4
    BEFORE = 5
    AFTER = 6
    EDGE = 7

    @property
    def words(self) -> str:
        return (
            "",
            "a wave height with no period or direction",
            "land or ice, where the forecast has no waves",
            "sea ice",
            "a gap between the forecast's steps",
            "before the forecast's start",
            "after the forecast's end",
            "beyond the forecast's edge",
        )[self]


class SampledSeas(NamedTuple):
    """By (sample, system): the wind sea, or the highest swell in its place, and then the swells.

    Absent systems come last, with an `hs` of 0 and NaN for the rest. An unknown sea is all NaN.
    """

    hs: Array  # m
    tp: Array  # s
    waves_from: Array  # °true
    unknown: NDArray[np.int8]  # a `NoSea` for each sample, which is 0 where the sea is known

    @property
    def total_hs(self) -> Array:
        return np.asarray(np.sqrt((self.hs**2).sum(axis=1)))

    def listed(self, sample: int) -> list[dict[str, float]]:
        """As `seas` in an answer; empty where the sea is unknown."""
        systems = zip(self.hs[sample], self.tp[sample], self.waves_from[sample], strict=True)
        return [
            {"hs": float(hs), "tp": float(tp), "waves_from": float(waves_from)}
            for hs, tp, waves_from in systems
            if hs > 0
        ]


class WaveMap(NamedTuple):
    """The total Hs over a box around a track, at the forecast's own nodes or every few of them."""

    lat: Array  # ascending
    lon: Array  # ascending, and in the track's longitudes once those are unwrapped from the first
    hs: NDArray[np.float32]  # (step, lat, lon), m; NaN where the forecast has no waves


def gaps(times: NDArray[np.datetime64]) -> Mask:
    """Which intervals between steps are too long to be bridged."""
    hours = np.diff(times) / np.timedelta64(1, "h")
    usual = np.median(hours) if len(hours) else 0
    return np.asarray(hours > np.clip(2 * usual, ALWAYS_BRIDGED, NEVER_BRIDGED))


@dataclass(frozen=True)
class TrackForecast:
    """The forecast at the nodes around a track's positions."""

    times: NDArray[np.datetime64]  # of its steps, ascending
    gaps: Mask  # after each step but the last
    corners: Corners  # of each position, with the nodes numbered as here
    systems: SeaSystems  # by (step × node, system)
    unknown: NDArray[np.int8]  # (step, node): a `NoSea`
    map: WaveMap | None = None

    def seas(self, position: ArrayLike, time: ArrayLike) -> SampledSeas:
        """At each position's index and UTC time, which are broadcast together and flattened."""
        places, when = np.broadcast_arrays(position, np.asarray(time, "datetime64[ms]"))
        places, (step, share, unknown) = places.ravel(), self._steps(when.ravel())
        unknown[~self.corners.inside[places]] = NoSea.EDGE
        wanted = np.flatnonzero(unknown == NoSea.KNOWN)
        both_steps = np.c_[step, step + (share > 0)][wanted]
        count = len(self.corners.inside)
        needed, ends = np.unique(both_steps * count + places[wanted, None], return_inverse=True)
        at_steps, reasons = self._in_place(*np.divmod(needed, count))
        ends = ends.reshape(-1, 2)
        unknown[wanted] = reasons[ends].max(axis=1)
        found = np.full((3, len(places), MOST_SYSTEMS), np.nan)
        for part in _parts(len(wanted)):
            first, second = (at_steps.take(ends[part, end]) for end in (0, 1))
            sea = blended(first, second, share[wanted[part]]).wind_sea_first()
            found[:, wanted[part]] = np.sqrt(sea.hs2), sea.tp, sea.waves_from
        found = found.round(_DECIMALS)
        found[1:, found[0] == 0] = np.nan
        found[:, unknown != NoSea.KNOWN] = np.nan
        return SampledSeas(found[0], found[1], found[2] % 360, unknown)

    def _steps(self, time: NDArray[np.datetime64]) -> tuple[Indices, Array, NDArray[np.int8]]:
        """The step at or before each time, the share of the way to the next, and any `NoSea`."""
        steps, now = (
            (each - self.times[0]) / np.timedelta64(1, "s") for each in (self.times, time)
        )
        step = np.maximum(np.searchsorted(steps, now, side="right") - 1, 0)
        share = (now - steps[step]) / np.diff(steps, append=np.inf)[step]
        unknown = np.select(
            [now < 0, ~(now <= steps[-1]), (share > 0) & np.append(self.gaps, False)[step]],
            [NoSea.BEFORE, NoSea.AFTER, NoSea.GAP],
        )
        return step, share, unknown.astype(np.int8)

    def _in_place(self, step: Indices, place: Indices) -> tuple[SeaSystems, NDArray[np.int8]]:
        """Bilinear in the nodes that have waves. Nearest to one that has none, it is unknown."""
        nodes = step[:, None] * self.unknown.shape[1] + self.corners.nodes[place]
        reasons, weights = self.unknown.ravel()[nodes], self.corners.weights[place]
        nearest = weights >= weights.max(axis=1, keepdims=True) - 1e-9
        unknown = (reasons * (nearest | (reasons == NoSea.INCOMPLETE))).max(axis=1)
        weights = weights * (reasons == NoSea.KNOWN)
        found = np.zeros((len(SeaSystems._fields), len(nodes), MOST_SYSTEMS))
        for part in _parts(len(nodes)):
            sw, se, nw, ne = (self.systems.take(corner) for corner in nodes[part].T)
            rows = weights[part].reshape(-1, 2, 2)
            south, north = blended(sw, se, _share(rows[:, 0])), blended(nw, ne, _share(rows[:, 1]))
            found[:, part] = blended(south, north, _share(rows.sum(axis=2)))
        return SeaSystems(*found), unknown


def _share(weights: Array) -> Array:
    """The second's, of two."""
    both = weights.sum(axis=1)
    return np.asarray(np.divide(weights[:, 1], both, out=np.zeros_like(both), where=both > 0))


def _parts(count: int) -> list[slice]:
    return [slice(start, start + _AT_ONCE) for start in range(0, count, _AT_ONCE)]
