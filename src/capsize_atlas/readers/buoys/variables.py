"""The wave variables of one place in a NetCDF file, against time."""

import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys import cf, quantities, spectra
from capsize_atlas.readers.buoys.conventions import Convention
from capsize_atlas.readers.buoys.flags import QualityFlag, flag_of, flag_subject, flag_text
from capsize_atlas.readers.buoys.observations import (
    Seas,
    without_codes,
)
from capsize_atlas.readers.buoys.quantities import QUANTITY_OF, RANK, Series
from capsize_atlas.readers.sea_notes import Note, doubts_of_height, settled_unit
from capsize_atlas.sea.constants import Array

HIGHEST_MEASURED = 22.0  # m of Hs, with a margin

_REMARKS = ("standard_name", "long_name", "description", "comment", "title")
_ROUNDING = 1e-4  # of single precision


def wave_variables(dataset: xr.Dataset) -> list[tuple[Hashable, str]]:
    """The heights and periods, best first, each with its key in `QUANTITY_OF`."""
    found = []
    for name, variable in dataset.data_vars.items():
        standard, long = (units.key(cf.attribute(variable, key)) for key in _REMARKS[:2])
        own = (quantities.named(str(name)) or ("",))[0]
        keys = [key for key in (standard, own, long) if key in QUANTITY_OF]
        if keys and variable.dtype.kind in "fiu" and flag_subject(str(name)) is None:
            partial_sea = (
                own == "swh" or "partition" in long or any(_doubts_of_height("", variable))
            )
            rank = (standard not in QUANTITY_OF, partial_sea, RANK.get(own, len(RANK)))
            found.append((rank, name, min(keys, key=lambda key: QUANTITY_OF[key] == "period")))
    found.sort(key=lambda each: each[0])
    best = next((rank[:2] for rank, _, key in found if QUANTITY_OF[key] == "hs"), None)
    return [
        (name, key) for rank, name, key in found if QUANTITY_OF[key] != "hs" or rank[:2] == best
    ]


@dataclass(frozen=True)
class Point:
    """The variables of one place, against time."""

    file: str
    dataset: xr.Dataset
    time: xr.DataArray
    conventions: list[Convention]
    warnings: list[Problem]

    def series(self) -> Iterator[Series]:
        renamed = {name: kind for each in self.conventions for name, kind in each.names.items()}
        for name, key in wave_variables(self.dataset):
            variable, quantity = self.dataset[name], renamed.get(key, QUANTITY_OF[key])
            if set(self.time.dims) <= set(variable.dims):
                read = partial(self._measured, variable, quantity)
                yield Series(str(name), key, quantity, read, self.flags(variable, key))

    def _levels(self, variable: xr.DataArray, *inner: Hashable) -> Array:
        """As (row, level, *inner). The levels are all other dimensions, such as depth."""
        kind = str if variable.dtype.kind in "OSU" else float
        ordered = variable.transpose(*self.time.dims, ..., *inner).to_numpy().astype(kind)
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

    def flags(self, variable: xr.DataArray, key: str) -> list[QualityFlag]:
        linked = cf.attribute(variable, "ancillary_variables").replace(",", " ").split()
        flags = []
        for each in cf.along(self.dataset, variable.dims):
            name, subject = str(each.name), flag_subject(str(each.name))
            meanings = cf.attribute(each, "flag_meanings").replace(",", " ").split()
            its_own = name in linked and bool(meanings or subject is not None)
            if not (its_own or subject in ("", key, units.key(str(variable.name)))):
                continue
            if not set(self.time.dims) <= set(each.dims):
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
            self.warnings.extend(_doubts_of_height(file, variable))
        elif "_swell_" in (standard := cf.attribute(variable, "standard_name")):
            cause = f"{label} is read as the whole sea's period, but is the {standard}."
            self.warnings.append(Problem(file, None, cause, doubt="period-kind"))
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


def _doubts_of_height(file: str, variable: xr.DataArray) -> Iterator[Problem]:
    return doubts_of_height(
        file, [(0, text.replace("_", " ")) for _, text in _remarks(variable.attrs)]
    )
