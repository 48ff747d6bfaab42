"""Wave records in NetCDF: a buoy's series or spectra, or one point of a hindcast."""

import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys import cf, places, quantities, spectra
from capsize_atlas.readers.buoys.conventions import Convention, conventions_of
from capsize_atlas.readers.buoys.flags import Flag, flag_of, flag_subject, flag_text
from capsize_atlas.readers.buoys.observations import (
    Choices,
    Observations,
    Seas,
    sea_states,
    without_codes,
)
from capsize_atlas.readers.buoys.quantities import QUANTITY_OF, RANK, Gathering, Series
from capsize_atlas.readers.buoys.zones import doubts_of_attributes
from capsize_atlas.readers.sea_notes import Note, doubts_of_height, settled_unit
from capsize_atlas.sea.constants import Array

HIGHEST_MEASURED = 22.0  # m of Hs, with a margin

_REMARKS = ("standard_name", "long_name", "description", "comment", "title")
_ROUNDING = 1e-4  # of single precision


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
    conventions = conventions_of(map(str, dataset.variables))
    point = _Point(file, dataset, dataset[clock], conventions, warnings)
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


def _named(dataset: xr.Dataset) -> list[tuple[Hashable, str]]:
    """The heights and periods, best first, each with its key in `QUANTITY_OF`."""
    found = []
    for name, variable in dataset.data_vars.items():
        standard, long = (units.key(cf.attribute(variable, key)) for key in _REMARKS[:2])
        own = (quantities.named(str(name)) or ("",))[0]
        keys = [key for key in (standard, own, long) if key in QUANTITY_OF]
        if keys and variable.dtype.kind in "fiu" and flag_subject(str(name)) is None:
            partial_sea = own == "swh" or any(_height_doubts("", variable))
            rank = (standard not in QUANTITY_OF, partial_sea, RANK.get(own, len(RANK)))
            found.append((rank, name, min(keys, key=lambda key: QUANTITY_OF[key] == "period")))
    found.sort(key=lambda each: each[0])
    best = next((rank[:2] for rank, _, key in found if QUANTITY_OF[key] == "hs"), None)
    return [
        (name, key) for rank, name, key in found if QUANTITY_OF[key] != "hs" or rank[:2] == best
    ]


def _spectrum(dataset: xr.Dataset) -> xr.DataArray | None:
    found = [
        variable
        for name, variable in dataset.data_vars.items()
        for text in (cf.attribute(variable, "standard_name"), str(name))
        if spectra.SPECTRUM.fullmatch(units.key(text)) and variable.ndim > 1
    ]
    return min(found, key=lambda each: each.ndim, default=None)


def _main_variable(dataset: xr.Dataset) -> Hashable | None:
    heights = (name for name, key in _named(dataset) if QUANTITY_OF[key] == "hs")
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


@dataclass(frozen=True)
class _Point:
    """The variables of one place, against time."""

    file: str
    dataset: xr.Dataset
    time: xr.DataArray
    conventions: list[Convention]
    warnings: list[Problem]

    def series(self) -> Iterator[Series]:
        renamed = {name: kind for each in self.conventions for name, kind in each.names.items()}
        for name, key in _named(self.dataset):
            variable, quantity = self.dataset[name], renamed.get(key, QUANTITY_OF[key])
            if set(self.time.dims) <= set(variable.dims):
                read = partial(self._measured, variable, quantity)
                yield Series(str(name), key, quantity, read, self.flags(variable, key))

    def _levels(self, variable: xr.DataArray, *inner: Hashable) -> Array:
        """As (row, level, *inner). The levels are all other dimensions, such as depth."""
        ordered = np.asarray(variable.transpose(*self.time.dims, ..., *inner), float)
        sizes = [variable.sizes[each] for each in inner]
        return ordered.reshape(self.time.size, -1 if ordered.size else 1, *sizes)

    def values(self, variable: xr.DataArray, *inner: Hashable) -> Array:
        """At the one level that has any: a buoy's depth 0, or one of ERA5's `expver`."""
        levels = self._levels(variable, *inner)
        most, least = np.fmax.reduce(levels, axis=1), np.fmin.reduce(levels, axis=1)
        if (most > least).any():
            read = (*self.time.dims, *inner)
            others = [
                f"{dim} ({n})" for dim, n in variable.sizes.items() if n > 1 and dim not in read
            ]
            cause = f"{variable.name} has several values at one time, along {' and '.join(others)}."
            remedy = "Save one by itself. A point can be named only by latitude and longitude."
            raise InputError(Problem(self.file, None, cause, remedy))
        return np.asarray(most)

    def flags(self, variable: xr.DataArray, key: str) -> list[Flag]:
        linked = cf.attribute(variable, "ancillary_variables").replace(",", " ").split()
        flags = []
        for each in cf.along(self.dataset, variable.dims):
            name, subject = str(each.name), flag_subject(str(each.name))
            meanings = cf.attribute(each, "flag_meanings").replace(",", " ").split()
            its_own = name in linked and bool(meanings or subject is not None)
            if not (its_own or subject in ("", key, units.key(str(variable.name)))):
                continue
            if each.dtype.kind not in "fiu" or not set(self.time.dims) <= set(each.dims):
                continue
            values = self._levels(each)
            if values.shape[1] > 1:
                filled = np.isfinite(self._levels(variable.broadcast_like(each)))
                if filled.shape != values.shape or filled.sum(axis=1).max() > 1:
                    continue  # of single bands
                values = np.take_along_axis(values, filled.argmax(axis=1)[:, None], axis=1)
            codes = re.findall(r"-?\d+(?:\.\d*)?", cf.attribute(each, "flag_values"))
            stated = dict(zip(flag_text(codes), meanings, strict=False))
            known = stated if len(codes) == len(meanings) else None
            flags.append(flag_of(name, subject or "", values.ravel(), self.conventions, known))
        return flags

    def _measured(self, variable: xr.DataArray, quantity: str) -> Array:
        file, label = self.file, str(variable.name)
        notes, unit = _remarks(variable.attrs), cf.unit_of(variable)
        if quantity == "hs":
            self.warnings.extend(_height_doubts(file, variable))
        if quantity in ("hs", "tp", "tz"):
            about = notes if unit else notes + _remarks(self.dataset.attrs)
            unit = settled_unit(file, quantity, quantities.dimension_of(quantity), unit, about)
        factor = quantities.unit_factor(file, None, label, quantity, unit)
        values = without_codes(self.values(variable)) * factor
        least, most = cf.valid_range(variable) * factor
        outside = (values < least - _ROUNDING) | (values > most + _ROUNDING)
        # A range that is set too low would cut the tops off the storms.
        possible = outside & (values > most) & (values <= HIGHEST_MEASURED) & (quantity == "hs")
        span = f"outside its valid range, {least:g} to {most:g}"
        if possible.any():
            cause = f"{possible.sum()} values of {label} are {span}, but can occur, so they count."
            remedy = (
                "Correct the range if they are real, or mark them as missing if they are faults."
            )
            self.warnings.append(Problem(file, None, cause, remedy, doubt="valid-range"))
        if (invalid := outside & ~possible).any():
            cause = f"{invalid.sum()} values of {label} are {span}, and are left out."
            self.warnings.append(Problem(file, None, cause))
        return np.where(invalid, np.nan, values).round(4 if quantity == "hs" else 6)

    def spectral_seas(self, spectrum: xr.DataArray) -> Seas:
        others = [dim for dim in spectrum.dims if dim not in self.time.dims]
        axes = [each for each in cf.along(self.dataset, others) if each.ndim == 1]
        axes.sort(key=lambda each: each.name not in others)
        bands, bearings = cf.axis(axes, "frequency"), cf.axis(axes, "direction")
        if bands is None:
            cause = f"{spectrum.name} has no axis of frequency among {', '.join(map(str, others))}."
            raise InputError(Problem(self.file, None, cause))
        inner = [each.dims[0] for each in (bands, bearings) if each is not None]
        frequency, density = np.asarray(bands, float), self.values(spectrum, *inner)
        unit, band_unit = cf.unit_of(spectrum).lower(), cf.unit_of(bands)
        if numbered := spectrum.name == "d2fd" and bearings is not None and frequency.min() >= 1:
            (frequency, density), band_unit = spectra.from_era5(frequency, density), ""
        elif unit.startswith("log10"):
            density = 10**density
        hertz = quantities.unit_factor(self.file, None, str(bands.name), "fp", band_unit)
        density = np.where(np.isin(density, (999, 9999)), np.nan, density)
        per_radian = "rad" in unit if unit and bearings is None else hertz != 1 and "hz" not in unit
        if bearings is not None:
            step = 360 / bearings.size if numbered else units.factor(cf.unit_of(bearings), "angle")
            density = spectra.over_directions(
                density, np.asarray(bearings, float) * (step or 1), unit
            )
        self.warnings.extend(spectra.doubts_of_unit(self.file, unit, bearings is not None))
        rising = np.argsort(frequency)
        density = density[:, rising] * (2 * np.pi if per_radian else 1)
        return spectra.spectral_seas(self.file, frequency[rising] * hertz, density)


def _remarks(attributes: Mapping[Hashable, object]) -> list[Note]:
    return [(0, str(attributes[key])) for key in _REMARKS if key in attributes]


def _height_doubts(file: str, variable: xr.DataArray) -> Iterator[Problem]:
    return doubts_of_height(
        file, [(0, text.replace("_", " ")) for _, text in _remarks(variable.attrs)]
    )


def _stations(dataset: xr.Dataset, kept: np.typing.NDArray[np.bool_]) -> list[str]:
    for name in ("station", "station_id"):
        if name in dataset.variables:
            ids = dataset[name].to_numpy().ravel()
            return sorted(
                set(np.char.upper(flag_text(ids[kept] if ids.size == kept.size else ids)).tolist())
                - {""}
            )
    return [str(dataset.attrs["station"]).upper()] if "station" in dataset.attrs else []
