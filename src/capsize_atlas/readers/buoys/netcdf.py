"""Wave records in NetCDF: a buoy's series or spectra, or one point of a hindcast."""

from collections.abc import Hashable

import numpy as np
import xarray as xr

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys import cf, places, quantities, spectra
from capsize_atlas.readers.buoys.conventions import conventions_of
from capsize_atlas.readers.buoys.flags import flag_text
from capsize_atlas.readers.buoys.observations import (
    Choices,
    Observations,
    sea_states,
    without_codes,
)
from capsize_atlas.readers.buoys.quantities import QUANTITY_OF, Gathering, Series
from capsize_atlas.readers.buoys.variables import Point, wave_variables
from capsize_atlas.readers.buoys.zones import doubts_of_attributes


def read_netcdf(data: bytes, file: str, choices: Choices) -> Observations:
    with cf.opened(data, file) as groups:
        waves = [(each, key) for each in groups if (key := _main_variable(each)) is not None]
        if not waves:
            names = dict.fromkeys(str(name) for each in groups for name in each.variables)
            raise quantities.no_heights(file, None, "variable", list(names))
        if len(waves) > 1:
            cause = f"{len(waves)} of its groups hold waves."
            raise InputError(Problem(file, None, cause, "Save the one that is meant by itself."))
        return _read(*waves[0], file, choices)


def _read(dataset: xr.Dataset, main: Hashable, file: str, choices: Choices) -> Observations:
    clock = cf.time_axis(dataset, dataset[main], file).name
    dataset, warnings = _at_point(dataset, main, clock, file, choices)
    time, remarks = cf.decoded_times(dataset[clock], file)
    warnings += remarks + doubts_of_attributes(file, dataset[clock].attrs, dataset.attrs)
    conventions = conventions_of(*map(str, dataset.variables))
    point = Point(file, dataset, dataset[clock], conventions, warnings)
    series = list(point.series())
    given = {each.quantity for each in series}
    if not ("hs" in given and len(given) > 1) and (spectrum := _spectrum(dataset)) is not None:
        series += [
            Series(str(spectrum.name), name, name, values.copy, point.flags(spectrum, name))
            for name, values in zip(("hs", "tp", "tz"), point.spectral_seas(spectrum), strict=True)
            if name not in given
        ]
    read = {str(clock), *(each.label for each in series)}
    spare = [
        f"{name} [{cf.unit_of(each)}]".removesuffix(" []")
        for name, each in dataset.data_vars.items()
        if name not in read and each.size == len(time)
    ]
    gathering = Gathering(file, series, spare, choices)
    hs, tp, tz = gathering.seas()
    kept = np.isfinite(hs) & ~np.isnat(time)
    beside = [each for each in cf.along(dataset, point.time.dims) if each.size == len(time)]
    lat, lon = (cf.axis(beside, each) for each in ("latitude", "longitude"))
    if choices.at and lat is not None and lon is not None and len(np.unique(time)) < len(time):
        where = (point.values(each)[kept] for each in (lat, lon))
        kept[kept], remarks = places.rows_at(file, time[kept], next(where), next(where), choices.at)
        warnings += remarks
    rows = sea_states(
        file, np.zeros(kept.sum(), np.int64), time[kept], hs[kept], tp[kept], tz[kept]
    )
    form = "wave summary" if "hs" in given else "spectral density"
    without, stations = int(np.isnan(hs).sum()), _stations(dataset, kept)
    return Observations(
        file, f"{form}, NetCDF", rows, without, stations, warnings + gathering.warnings
    )


def _spectrum(dataset: xr.Dataset) -> xr.DataArray | None:
    found = [
        variable
        for name, variable in dataset.data_vars.items()
        for text in (cf.attribute(variable, "standard_name"), str(name))
        if spectra.SPECTRUM.fullmatch(units.key(text)) and variable.ndim > 1
    ]
    return min(found, key=lambda each: each.ndim, default=None)


def _main_variable(dataset: xr.Dataset) -> Hashable | None:
    heights = (name for name, key in wave_variables(dataset) if QUANTITY_OF[key] == "hs")
    return next(heights, getattr(_spectrum(dataset), "name", None))


def _at_point(
    dataset: xr.Dataset, main: Hashable, clock: Hashable, file: str, choices: Choices
) -> tuple[xr.Dataset, list[Problem]]:
    """The file at one place, whether it holds a grid, a mesh or a list of stations."""
    beside = cf.along(dataset, dataset[main].dims)
    lat, lon = cf.axis(beside, "latitude"), cf.axis(beside, "longitude")
    if lat is None or lon is None or not dataset[main].size:
        return dataset, []
    in_time, times = dataset[clock].dims[-1:], dataset[clock].to_numpy()
    if lat.dims == lon.dims == in_time and len(np.unique(times)) < times.size:
        return dataset, []  # rows, each with its own place
    lat, lon = xr.broadcast(
        *(each.median([dim for dim in in_time if dim in each.dims]) for each in (lat, lon))
    )
    if (lat.size == 1 and choices.at is None) or not np.isfinite(lat + lon).any():
        return dataset, []

    def at(point: int) -> xr.Dataset:
        return dataset.isel(dict(zip(lat.dims, np.unravel_index(point, lat.shape), strict=True)))

    def has_waves(point: int) -> bool:
        return bool(np.isfinite(without_codes(np.atleast_1d(at(point)[main]).astype(float))).any())

    north, east = (np.asarray(each, float).ravel() for each in (lat, lon))
    point, warnings = places.nearest_point(file, north, east, choices.at, has_waves)
    return at(point), warnings


def _stations(dataset: xr.Dataset, kept: np.typing.NDArray[np.bool_]) -> list[str]:
    for name in ("station", "station_id"):
        if name in dataset.variables:
            ids = dataset[name].to_numpy().ravel()
            return sorted(
                set(np.char.upper(flag_text(ids[kept] if ids.size == kept.size else ids)).tolist())
                - {""}
            )
    return [str(dataset.attrs["station"]).upper()] if "station" in dataset.attrs else []
