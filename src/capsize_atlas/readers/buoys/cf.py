"""NetCDF by the CF conventions: fill values, axes, calendars and valid ranges."""

import mmap
import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.core.storage import netcdf_can_open
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys.observations import Times
from capsize_atlas.readers.buoys.times import EARLIEST, LATEST
from capsize_atlas.readers.findings import shown
from capsize_atlas.sea.constants import Array

# Each axis's pattern of standard names and names, and of its units.
_AXES = {
    "latitude": (r"(nav|meta\w*|station)?lat(itude)?", r"degrees?_?n(orth)?"),
    "longitude": (r"(nav|meta\w*|station)?lon(gitude)?", r"degrees?_?e(ast)?"),
    "frequency": (r"\w*freq(uency|uencies|s)?(number)?|f|omega", r"hz|hertz"),
    "direction": (r"\w*dir(ections?|s)?(number)?|theta", r"deg(rees?)?(_true)?|rad(ians?)?"),
}


@contextmanager
def opened(source: bytes | Path, name: str) -> Iterator[list[xr.Dataset]]:
    """Each group with what it inherits, unpacked and masked. Values are read only when used."""
    try:
        held: bytes | memoryview | None = source if isinstance(source, bytes) else None
        if isinstance(source, Path) and not netcdf_can_open(source):
            held = mapped(source)
        path, data = (str(source), None) if held is None else ("record", _padded(held, 0))
        if held is not None and data is not held:
            require_whole(held)
        with warnings.catch_warnings(), netCDF4.Dataset(path, memory=data) as root:
            warnings.simplefilter("ignore", xr.SerializationWarning)  # of two fill values
            yield list(_groups(root, xr.Dataset()))
    except (OSError, RuntimeError):
        cause = "the NetCDF file is damaged or cut short."
        raise InputError(Problem(name, None, cause, "Copy or fetch it again.")) from None
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError) as error:
        cause = f"its variables or their attributes do not follow the CF conventions ({error})."
        raise InputError(Problem(name, None, cause)) from None


def mapped(path: Path) -> memoryview:
    with path.open("rb") as stream:
        return memoryview(mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ))


def require_whole(data: bytes | memoryview) -> None:
    """Raises OSError or RuntimeError unless a classic file has each variable's last value."""
    ends = []
    for filler in (0, 255):
        with netCDF4.Dataset("record", memory=_padded(data, filler)) as root:
            root.set_auto_maskandscale(False)
            root.set_auto_chartostring(False)
            held = [each for each in root.variables.values() if each.size]
            ends.append([np.asarray(each[(-1,) * each.ndim]).tobytes() for each in held])
    if ends[0] != ends[1]:
        raise OSError("cut short")


def _padded(data: bytes | memoryview, filler: int) -> bytes | memoryview:
    """The library reads a classic header in blocks, which may reach past a small file's end."""
    is_small = data[:3] == b"CDF" and len(data) < 2**20
    return bytes(data) + bytes([filler]) * (len(data) + 2**13) if is_small else data


def _groups(group: netCDF4.Dataset, parent: xr.Dataset) -> Iterator[xr.Dataset]:
    store = xr.backends.NetCDF4DataStore(group)  # type: ignore[no-untyped-call]
    raw = xr.open_dataset(store, decode_cf=False)
    for variable in raw.variables.values():
        if variable.dtype.kind in "fiu" and variable.dtype.itemsize > 1:  # or never written
            default = netCDF4.default_fillvals[variable.dtype.str[1:]]
            variable.attrs.setdefault("_FillValue", variable.dtype.type(default))
    own = xr.decode_cf(raw, decode_times=False, decode_timedelta=False, decode_coords=False)
    inherited = {
        key: variable
        for key, variable in parent.variables.items()
        if key not in own.variables
        and all(own.sizes.get(dim, size) == size for dim, size in variable.sizes.items())
    }
    own = own.assign(inherited).assign_attrs(parent.attrs | own.attrs)
    yield own
    for child in group.groups.values():
        yield from _groups(child, own)


def attribute(variable: xr.DataArray, *keys: str) -> str:
    stated = (value for key, value in variable.attrs.items() if key.lower() in keys)
    return str(next(stated, "")).strip()


def unit_of(variable: xr.DataArray) -> str:
    return attribute(variable, "units", "unit")


def along(dataset: xr.Dataset, dimensions: Collection[object]) -> list[xr.DataArray]:
    """The variables that have no other dimensions than these."""
    return [
        dataset[name]
        for name, variable in dataset.variables.items()
        if all(each in dimensions for each in variable.dims)
    ]


def axis(candidates: list[xr.DataArray], kind: str) -> xr.DataArray | None:
    """By its standard name, else its name, else its unit."""
    names, unit = _AXES[kind]
    tests = [
        (names, [units.key(attribute(each, "standard_name")) for each in candidates]),
        (names, [units.key(str(each.name)) for each in candidates]),
        (unit, [unit_of(each).lower() for each in candidates]),
    ]
    for pattern, texts in tests:
        for each, text in zip(candidates, texts, strict=True):
            if re.fullmatch(pattern, text) and each.dtype.kind in "fiu":
                return each
    return None


def time_axis(dataset: xr.Dataset, of: xr.DataArray, file: str) -> xr.DataArray:
    """The time at which `of` holds, and not that at which a forecast was made."""

    def merit(each: xr.DataArray) -> tuple[bool, ...]:
        standard, name = attribute(each, "standard_name"), units.key(str(each.name))
        is_axis = standard == "time" or attribute(each, "axis") == "T"
        return each.size > 1, name == "validtime", is_axis, name == "time", each.name in of.dims

    dated = [
        each
        for each in along(dataset, of.dims)
        if " since " in unit_of(each).lower()
        or (each.dtype.kind in "OSU" and re.search("(?i)time|date", str(each.name)))
    ]
    if not dated:
        found = [
            f"{each} [{unit_of(dataset[each]) or 'no unit'}]" if each in dataset else str(each)
            for each in of.dims
        ]
        cause = (
            f"{of.name} has no time with a date. Its dimensions are {', '.join(found) or 'none'}."
        )
        raise InputError(
            Problem(file, None, cause, "A time has units such as `hours since 1990-01-01`.")
        )
    return max(dated, key=merit)


def decoded_times(time: xr.DataArray, file: str) -> tuple[Times, list[Problem]]:
    """UTC, with NaT for a missing time."""
    values, unit = time.to_numpy().ravel(), unit_of(time)
    calendar, remarks = attribute(time, "calendar").lower() or "standard", list[Problem]()
    times = np.full(len(values), np.datetime64("NaT", "s"))
    try:
        if values.dtype.kind in "OSU":
            texts = np.char.replace(values.astype(str), "_", " ")
            dates = pd.to_datetime(texts, format="ISO8601", utc=True).tz_localize(None)
            times[:] = dates.to_numpy()
        elif (known := np.isfinite(values)).any():
            attributes = {"units": re.sub("(?i)^.* since ", lambda m: m[0].lower(), unit)}
            coded = xr.Variable(
                "row", values[known].astype(float), attributes | {"calendar": calendar}
            )
            found = xr.coders.CFDatetimeCoder().decode(coded).to_numpy()
            if found.dtype.kind != "M":
                found, remarks = _from_model_calendar(found, calendar, file)
            times[known] = pd.DatetimeIndex(found).round("s").to_numpy()
    except (ValueError, OverflowError):
        cause = (
            f"{time.name} cannot be read as dates, by {shown(unit)} and the {calendar} calendar."
        )
        raise InputError(Problem(file, None, cause)) from None
    years = times[~np.isnat(times)].astype("datetime64[Y]").astype(int) + 1970
    if (wrong := (years < EARLIEST) | (years > LATEST)).any():
        cause = f"by {shown(unit)}, {time.name} reaches the year {years[wrong][0]}."
        raise InputError(Problem(file, None, cause, f"Give years from {EARLIEST} to {LATEST}."))
    return times, remarks


def _from_model_calendar(found: Array, calendar: str, file: str) -> tuple[Times, list[Problem]]:
    """A calendar with days that ours lacks is laid out from each New Year, so no step changes."""
    dates = xr.CFTimeIndex(found)  # type: ignore[no-untyped-call]
    year, clock = dates.year - 1970, dates.hour * 3600 + dates.minute * 60 + dates.second
    clock = (clock + np.rint(dates.microsecond / 1e6)).astype("timedelta64[s]")
    if calendar not in ("360_day", "366_day", "all_leap"):
        months = (year * 12 + dates.month - 1).astype("datetime64[M]")
        return months + (dates.day - 1).astype("timedelta64[D]") + clock, []
    days = year.astype("datetime64[Y]") + (dates.dayofyear - 1).astype("timedelta64[D]")
    cause = f"its calendar is {calendar}. Days are counted from each 1 January, so dates may shift."
    return days + clock, [Problem(file, None, cause, kind="calendar")]


def valid_range(variable: xr.DataArray) -> Array:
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
