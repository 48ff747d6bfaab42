"""A route with its times, and the seas that a forecast has for her on it. No ship comes into it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import Problem, fold
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage.sailings import Sailings
from capsize_atlas.passage.timetable import timetable
from capsize_atlas.passage.track import Track
from capsize_atlas.readers.forecasts import ForecastFiles
from capsize_atlas.readers.routes.route import LONGEST_NAME, Route
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.forecast import SampledSeas, TrackForecast

Times = NDArray[np.datetime64]


class WaveChart(NamedTuple):
    """The total Hs round the track, at the forecast's step nearest to her highest sea."""

    time: np.datetime64
    lat: Array
    lon: Array  # as the track's, once those are unwrapped
    hs: Array  # m, by (lat, lon)


@dataclass(frozen=True)
class PassagePlan:
    route: Record  # file, name, waypoints, legs, and where the departure and the speeds are from
    forecast: Record
    warnings: Sequence[Problem]
    departure: np.datetime64
    track: Track
    seas: SampledSeas  # at each step
    chart: WaveChart | None

    @classmethod
    def of(
        cls,
        route: Route,
        forecast: ForecastFiles,
        depart: datetime | None = None,
        speed: float | None = None,
        *,
        charted: bool = False,
        finer: float = 1.0,
    ) -> tuple[Self, TrackForecast]:
        """With the forecast along its track, for other departures. Knots and UTC."""
        sailings = Sailings.of(route)
        table = timetable(route, sailings.distance, speed)
        track = Track.of(route, sailings, table, finer)
        departure = np.datetime64(depart or table.departure or forecast.times[0], "s")
        described = {
            "file": route.file,
            "name": route.name[:LONGEST_NAME],
            "departure_from": "given" if depart else "schedule" if table.departure else "forecast",
            "speeds_from": table.source,
            "waypoints": [
                {"name": route.label(index), "lat": each.lat, "lon": each.lon}
                for index, each in enumerate(route.waypoints)
            ],
            "great_circle": sailings.great_circle.tolist(),
            "distances": sailings.distance.tolist(),
        }
        overridden = depart is not None and speed is not None
        of_schedule = [] if overridden else route.schedule_warnings
        warnings = fold([*route.warnings, *of_schedule, *table.warnings, *forecast.warnings])
        along = forecast.along(track.lat, track.lon, map_margin=_margin(track) if charted else None)
        times = after(departure, track.elapsed)
        seas = along.seas(np.arange(times.size), times)
        about = {key: value for key, value in forecast.as_json().items() if key != "warnings"}
        chart = _chart(along, times[np.nan_to_num(seas.total_hs).argmax()])
        return cls(described, about, warnings, departure, track, seas, chart), along

    @property
    def times(self) -> Times:
        return after(self.departure, self.track.elapsed)

    @property
    def highest_hs(self) -> float:
        """Of the total sea; NaN if none is known."""
        return float(np.fmax.reduce(self.seas.total_hs))


def after(departure: np.datetime64 | Times, hours: Array | float) -> Times:
    return np.asarray(departure + np.round(np.multiply(hours, 3600)).astype("timedelta64[s]"))


def time_text(times: np.datetime64 | Times) -> NDArray[np.str_]:
    """2021-01-13T22:00Z, to the nearest minute."""
    rounded = np.asarray(times + np.timedelta64(30, "s"), "datetime64[m]")
    return np.asarray(np.datetime_as_string(rounded, timezone="UTC"))


def _margin(track: Track) -> float:
    """Degrees round the track that fill a chart twice as wide as it is high."""
    across = np.ptp(np.unwrap(track.lon, period=360))
    stretch = 1 / max(np.cos(np.radians(track.lat.min() + track.lat.max()) / 2), 0.1)
    return float(np.clip(max(1.4 * np.ptp(track.lat) * stretch - across / 2, 0.3 * across), 2, 120))


def _chart(along: TrackForecast, time: np.datetime64) -> WaveChart | None:
    if along.map is None:
        return None
    step = np.abs(along.times - time).argmin()
    hs = along.map.hs[step].astype(float).round(2)
    return WaveChart(along.times[step], along.map.lat, along.map.lon, hs)
