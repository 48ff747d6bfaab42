"""Rhumb lines and great circles on WGS 84, for many legs at once. Distances are nautical miles."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.readers.routes.route import Route
from capsize_atlas.sea.constants import Array

if TYPE_CHECKING:
    from pyproj import Geod

MILE = 1852.0  # m
_ALONG_A_PARALLEL = 1.0  # m of northing, under which the ratio of northings is noise


@dataclass(frozen=True)
class Sailings:
    """Leg i runs from waypoint i to the next, the shorter way round."""

    lat: Array  # of the waypoints
    lon: Array
    great_circle: NDArray[np.bool_]  # of the legs
    course: Array  # at the leg's start
    distance: Array

    @classmethod
    def of(cls, route: Route) -> Self:
        lat, lon = np.array([(each.lat, each.lon) for each in route.waypoints]).T
        great_circle = np.array([each.great_circle for each in route.waypoints[1:]])
        initial, _, shortest = _earth().inv(lon[:-1], lat[:-1], lon[1:], lat[1:])
        # A rhumb line is straight on Mercator's chart, whose mean scale on it is that in northing.
        east, north = _earth().a * np.radians(wrapped(np.diff(lon))), np.diff(_northing(lat))
        is_level, middle = np.abs(north) < _ALONG_A_PARALLEL, np.radians(lat[:-1] + lat[1:]) / 2
        parallel = np.cos(middle) / np.sqrt(1 - _earth().es * np.sin(middle) ** 2)
        arc = _meridian_arc(lat[:-1], lat[1:])
        scale = np.where(is_level, parallel, arc / np.where(is_level, 1, north))
        course = np.where(great_circle, initial, np.degrees(np.arctan2(east, north)))
        metres = np.where(great_circle, shortest, np.hypot(east, north) * scale)
        return cls(lat, lon, great_circle, course % 360, metres / MILE)

    def along(self, leg: NDArray[np.intp], share: Array) -> tuple[Array, Array, Array]:
        """The latitude, longitude and course at a share of each leg's length."""
        lat, lon, course = self.lat[leg], self.lon[leg], self.course[leg]
        run = share * self.distance[leg] * MILE
        circle_lon, circle_lat, back = _earth().fwd(lon, lat, course, run)
        arc = _meridian_arc(lat, self.lat[leg + 1])
        rhumb_lat = _earth().fwd(lon, lat, np.zeros_like(lat), share * arc)[1]
        north = np.diff(_northing(self.lat))[leg]
        is_level = np.abs(north) < _ALONG_A_PARALLEL
        made = (_northing(rhumb_lat) - _northing(lat)) / np.where(is_level, 1, north)
        rhumb_lon = lon + wrapped(np.diff(self.lon))[leg] * np.where(is_level, share, made)
        circle = self.great_circle[leg]
        return (
            np.where(circle, circle_lat, rhumb_lat).round(9),
            wrapped(np.where(circle, circle_lon, rhumb_lon)).round(9),
            np.where(circle, back + 180, course).round(9) % 360,
        )


def wrapped(lon: Array) -> Array:
    """From -180 up to 180."""
    return np.asarray((lon + 180) % 360 - 180)


@cache
def _earth() -> "Geod":
    from pyproj import Geod  # every build imports this module, and few have a route

    return Geod(ellps="WGS84")


def _northing(lat: Array) -> Array:
    from pyproj import Proj

    return np.asarray(Proj(proj="merc", ellps="WGS84")(np.zeros_like(lat), lat)[1])


def _meridian_arc(start: Array, end: Array) -> Array:
    """Metres, positive northward."""
    meridian = np.zeros_like(start)
    return np.asarray(_earth().inv(meridian, start, meridian, end)[2] * np.sign(end - start))
