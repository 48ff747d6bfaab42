"""A forecast's seas at the one place and time that the officer types."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.forecasts.fields import utc
from capsize_atlas.readers.forecasts.files import open_forecast
from capsize_atlas.readers.routes.angles import read_angle
from capsize_atlas.readers.routes.route import Place
from capsize_atlas.sea.forecast import NoSea


class PointForecast(NamedTuple):
    seas: list[dict[str, float]]
    source: dict[str, object]  # `forecast`, in an answer
    unknown: str  # why there are no seas


def seas_at(paths: Sequence[Path], at: str, time: str | None, tp_per_tz: float) -> PointForecast:
    (lat, lon), asked = _position(at), Place("--time", None).time("it", time)
    forecast = open_forecast(paths, tp_per_tz)
    times = forecast.times
    if asked is None and len(times) > 1:
        cause = f"it has {len(times)} steps, from {utc(times[0])} to {utc(times[-1])}."
        raise Place(str(paths[0]), None).fault(cause, "Say which time is meant, with --time.")
    when = times[0] if asked is None else np.datetime64(asked, "s")
    found = forecast.along(lat, lon, start=when, end=when).seas(0, when)
    place = f"{abs(lat):g}°{'NS'[lat < 0]} {abs(lon):g}°{'EW'[lon < 0]}"
    source = {"lat": lat, "lon": lon, "place": place, "time": utc(when), **forecast.as_json()}
    unknown = ""
    if reason := NoSea(found.unknown[0]):
        unknown = (
            f"The sea at {place} at {utc(when)} is unknown: {reason.words}. "
            f"The forecast covers {forecast.extent}."
        )
    return PointForecast(found.listed(0), source, unknown)


def _position(text: str) -> tuple[float, float]:
    option, parts = Place("--at", None), [part.strip() for part in text.split(",")]
    if len(parts) != 2:
        cause = f"{shown(text)} is not a latitude and a longitude."
        raise option.fault(cause, "Write it as 35.5,-75 or as 35.5N,75W.")
    lat, lon = read_angle(parts[0], "latitude", option), read_angle(parts[1], "longitude", option)
    return option.position(lat, lon)
