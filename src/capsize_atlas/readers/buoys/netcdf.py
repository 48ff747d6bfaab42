"""Buoy records in NetCDF, as NDBC's THREDDS and ERDDAP servers give them."""

import re
from collections.abc import Hashable, Mapping

import netCDF4
import numpy as np
import xarray as xr

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys.observations import (
    HS_NAMES,
    TP_NAMES,
    TZ_NAMES,
    Observations,
    sea_states,
    spectral_seas,
    without_codes,
)
from capsize_atlas.readers.buoys.times import have_zones
from capsize_atlas.readers.buoys.zones import stated_offset, zone_doubt
from capsize_atlas.readers.sea_notes import Note, doubts_of_height, settled_unit
from capsize_atlas.sea.constants import Array

HIGHEST_MEASURED = 22.0  # m of Hs, with a margin

_QUANTITIES: dict[str, tuple[set[str], units.Dimension]] = {
    "hs": (HS_NAMES, "length"),
    "tp": (TP_NAMES, "time"),
    "tz": (TZ_NAMES, "time"),
}
_REMARKS = ("standard_name", "long_name", "description", "comment", "title")
_ROUNDING = 1e-4  # of single precision


def read_netcdf(data: bytes, name: str) -> Observations:
    dataset = _load(data, name)
    if "time" not in dataset.variables or dataset["time"].dtype.kind != "M":
        raise InputError(Problem(name, None, "it has no variable `time` with a date in its units."))
    if dataset["time"].ndim != 1:
        raise InputError(Problem(name, None, "its `time` is not one series of times."))
    warnings = _doubts_of_zone(dataset, name)
    if "spectral_wave_density" in dataset and "frequency" in dataset.variables:
        form, (hs, tp, tz) = "spectral density", spectral_seas(name, *_spectra(dataset, name))
    else:
        form, hs = "wave summary", _measured(dataset, "hs", name, warnings)
        tp, tz = (_measured(dataset, period, name, warnings) for period in ("tp", "tz"))
    time = dataset["time"].dt.round("s").to_numpy().astype("datetime64[s]")
    waves = np.isfinite(hs) & ~np.isnat(time)
    lines = np.zeros(waves.sum(), np.int64)
    rows = sea_states(name, lines, time[waves], hs[waves], tp[waves], tz[waves])
    without = int((~waves).sum())
    return Observations(name, f"{form}, NetCDF", rows, without, _stations(dataset), warnings)


def _load(data: bytes, name: str) -> xr.Dataset:
    try:
        with netCDF4.Dataset("buoy", memory=data) as opened:
            store = xr.backends.NetCDF4DataStore(opened)  # type: ignore[no-untyped-call]
            return xr.open_dataset(store, decode_timedelta=False).load()
    except (OSError, RuntimeError, ValueError, OverflowError):
        cause = "the NetCDF file is damaged or cut short."
        raise InputError(Problem(name, None, cause, "Copy or fetch it again.")) from None


def _series(dataset: xr.Dataset, variable: str, name: str, *others: str) -> Array:
    """The variable against time and `others`. Any further dimension must be a single place."""
    wanted, values = [*dataset["time"].dims, *others], dataset[variable]
    extra = [dimension for dimension in values.dims if dimension not in wanted]
    if values.ndim - len(extra) != len(wanted) or any(values.sizes[each] != 1 for each in extra):
        cause = f"{variable} is not a series in time at one place."
        raise InputError(Problem(name, None, cause, "Save each station in a file of its own."))
    return np.asarray(values.squeeze(extra).transpose(*wanted), float)


def _spectra(dataset: xr.Dataset, name: str) -> tuple[Array, Array]:
    """Frequencies in Hz, and densities per Hz."""
    density = _series(dataset, "spectral_wave_density", name, "frequency")
    frequency = dataset["frequency"].to_numpy().astype(float)
    of_bands, of_density = (_unit(dataset[each]) for each in ("frequency", "spectral_wave_density"))
    if "rad" in (of_density or of_bands).lower():
        density = np.where(np.isin(density, (999, 9999)), np.nan, density) * 2 * np.pi
    return frequency / (2 * np.pi if "rad" in of_bands.lower() else 1), density


def _unit(variable: xr.DataArray) -> str:
    stated = (value for key, value in variable.attrs.items() if key.lower() in ("units", "unit"))
    return str(next(stated, ""))


def _remarks(attributes: Mapping[Hashable, object]) -> list[Note]:
    return [(0, str(attributes[key])) for key in _REMARKS if key in attributes]


def _measured(dataset: xr.Dataset, quantity: str, name: str, warnings: list[Problem]) -> Array:
    names, dimension = _QUANTITIES[quantity]
    found = [str(each) for each in dataset.data_vars if units.key(str(each)) in names]
    if not found:
        return np.full(dataset["time"].size, np.nan)
    variable = min(found, key=lambda each: units.key(each) == "swh")  # beside an Hs, the swell's
    notes, unit = _remarks(dataset[variable].attrs), _unit(dataset[variable])
    if quantity == "hs":
        warnings += doubts_of_height(name, [(0, text.replace("_", " ")) for _, text in notes])
    about = notes if unit else notes + _remarks(dataset.attrs)
    unit = settled_unit(name, quantity, dimension, unit, about)
    if (factor := units.factor(unit, dimension) if unit else 1.0) is None:
        raise InputError(Problem(name, None, f"{variable} is in {unit!r}: no unit of {dimension}."))
    values = without_codes(_series(dataset, variable, name)) * factor
    least, most = _valid_range(dataset[variable]) * factor
    outside = (values < least - _ROUNDING) | (values > most + _ROUNDING)
    # A range that is set too low would cut the tops off the storms.
    possible = outside & (values > most) & (values <= HIGHEST_MEASURED) & (quantity == "hs")
    span = f"outside its valid range, {least:g} to {most:g}"
    if possible.any():
        cause = f"{possible.sum()} values of {variable} are {span}, but can occur, so they count."
        remedy = "Correct the range if they are real, or mark them as missing if they are faults."
        warnings.append(Problem(name, None, cause, remedy, doubt="valid-range"))
    if (invalid := outside & ~possible).any():
        cause = f"{invalid.sum()} values of {variable} are {span}, and are left out."
        warnings.append(Problem(name, None, cause))
    return np.where(invalid, np.nan, values).round(4)


def _valid_range(variable: xr.DataArray) -> Array:
    """In the variable's unit. CF states a packed variable's range in its packed integers."""
    attributes, packing = variable.attrs, variable.encoding
    ends = [attributes.get("valid_min", -np.inf), attributes.get("valid_max", np.inf)]
    if np.size(attributes.get("valid_range", ())) == 2:
        ends = list(attributes["valid_range"])
    for place, end in enumerate(ends):
        if isinstance(end, np.integer):
            ends[place] = float(end) * packing.get("scale_factor", 1) + packing.get("add_offset", 0)
        elif not isinstance(end, float | np.floating):
            ends[place] = np.inf if place else -np.inf
    return np.array(ends, float)


def _doubts_of_zone(dataset: xr.Dataset, name: str) -> list[Problem]:
    """CF's times are UTC unless their units give an offset, whatever other attributes say."""
    time = dataset["time"]
    if have_zones([str(time.encoding.get("units", ""))])[0]:
        return []
    notes: list[Note] = [(0, f"{key}: {value}") for key, value in time.attrs.items()]
    notes += [
        (0, f"{key}: {value}")
        for key, value in dataset.attrs.items()
        if re.search(r"(?i)zone|utc.?offset|^comment$", str(key))
    ]
    for note in notes:
        if any(stated_offset(name, [note])):
            return [zone_doubt(name, note)]
    return []


def _stations(dataset: xr.Dataset) -> list[str]:
    if "station" in dataset.variables:
        return sorted(
            {str(each).upper() for each in dataset["station"].to_numpy().astype(str).flat}
        )
    return [str(dataset.attrs["station"]).upper()] if "station" in dataset.attrs else []
