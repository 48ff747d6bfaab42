"""The one point of a grid, or of a list of stations, that the config names."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.buoys import Position

EARTH_RADIUS = 6371.0  # km
SAME_PLACE, NEAR, FARTHEST = 1.0, 50.0, 300.0  # km. No place is 40 km from a grid of 0.5°
MOST_TRIED = 400  # points without waves, as on land

NAME_A_POINT = "Name one with the buoy's `at: [LATITUDE, LONGITUDE]` (`storms --at LAT,LON`)."


def nearest_point(
    file: str, lat: Array, lon: Array, at: Position | None, has_waves: Callable[[int], bool]
) -> tuple[int, list[Problem]]:
    """The index of the nearest point that has waves, and what is to be said of it."""
    span = (
        f"latitudes {np.nanmin(lat):g} to {np.nanmax(lat):g} and longitudes {np.nanmin(lon):g} to "
        f"{np.nanmax(lon):g}"
    )
    if at is None:
        raise InputError(
            Problem(file, None, f"it holds {len(lat):,} points, at {span}.", NAME_A_POINT)
        )
    apart = _distance(lat, lon, at)
    order = np.argsort(apart, kind="stable")[:MOST_TRIED]
    point = next((int(each) for each in order[apart[order] <= FARTHEST] if has_waves(each)), None)
    if point is None:
        cause = f"it has no waves near {at[0]:g}, {at[1]:g}. Its points are at {span}."
        remedy = "`at` is the latitude and then the longitude, with south and west negative."
        raise InputError(Problem(file, None, cause, remedy))
    cause = (
        f"it is read at {lat[point]:g}, {lon[point]:g}, the nearest point with waves, which is "
        f"{apart[point]:.0f} km from {at[0]:g}, {at[1]:g}."
    )
    if apart[point] > NEAR:
        remedy = "Its seas may be milder. If it stands for her waters, give it as `at`."
        return point, [Problem(file, None, cause, remedy, "point", "distant-point")]
    return point, [Problem(file, None, cause, kind="point")] * bool(apart[point] > SAME_PLACE)


def rows_at(
    file: str, time: NDArray[np.datetime64], lat: Array, lon: Array, at: Position
) -> tuple[NDArray[np.bool_], list[Problem]]:
    """The rows of one place. A buoy that swings on its mooring is in one place at a time."""
    placed = (np.abs(lat) <= 90) & (np.abs(lon) <= 360)
    if not placed.any():
        return ~placed, []
    places, place = np.unique(np.where(placed, lat + 1j * lon, np.inf), return_inverse=True)
    visits = np.unique(np.stack([time.astype(np.int64), place]), axis=1).shape[1]
    if visits < 1.1 * len(np.unique(time)):
        middle = [np.median(each[placed], keepdims=True) for each in (lat, lon)]
        return np.ones(len(time), bool), nearest_point(
            file, middle[0], middle[1], at, lambda _: True
        )[1]
    places = places[np.isfinite(places)]
    point, warnings = nearest_point(file, places.real, places.imag, at, lambda _: True)
    return place == point, warnings


def _distance(lat: Array, lon: Array, at: Position) -> Array:
    """Kilometres along the great circle, by the haversine."""
    north, east, here = np.radians(lat), np.radians(lon - at[1]), np.radians(at[0])
    half = np.sin((north - here) / 2) ** 2 + np.cos(north) * np.cos(here) * np.sin(east / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(half, 1))))
