"""Forecasts and hindcasts in NetCDF, on a grid of latitude and longitude."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

import numpy as np
import xarray as xr

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits, units
from capsize_atlas.readers.buoys import cf, quantities
from capsize_atlas.readers.buoys.observations import Times
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.forecasts import netcdf_names
from capsize_atlas.readers.forecasts.fields import (
    DIRECTIONS,
    PARTITIONS,
    PERIODS,
    FileIndex,
    ForecastField,
    Meaning,
    StoredGrid,
    require_size,
    several_members,
)
from capsize_atlas.readers.sea_names import BARE_DIRECTIONS
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.lat_lon_grid import Indices

_VALUES_AT_ONCE = 2**23
_SWELLS = "orderedSequenceData"  # cfgrib's dimension for NCEP's swells
_VERSIONS = "expver"  # ERA5's final and preliminary data: each time has one of them
_MEMBERS = re.compile(r"number|reali[sz]ation|(ens\w*)?member|ens\w*")
_TOWARDS = re.compile(r"\bto direction|\b(towards?|oceanographic)\b|(going|\bdirection|ing) to\b")
_FROM = re.compile(r"\bfrom\b|\b(meteorological|nautical)\b")
_NCEP_NAMES = {"perpw", "dirpw", "wvdir", "swdir"}


def index_netcdf(path: Path) -> FileIndex:
    index = FileIndex(path, _decode)
    with cf.opened(path, str(path)) as groups:
        _require_whole(path)
        for number, dataset in enumerate(groups):
            _Group(index, number, dataset).add_fields()
        maker = groups[0].attrs.get("institution") or groups[0].attrs.get("GRIB_centreDescription")
    maker = "".join(filter(str.isprintable, " ".join(str(maker or "").split())))[:80]
    index.sources.add(f"{maker}, NetCDF" if maker else "NetCDF")
    return index


def _require_whole(path: Path) -> None:
    """What a classic file has lost reads as zeros from a disk, but fails from memory."""
    with path.open("rb") as stream:
        if stream.read(3) == b"CDF":
            cf.require_whole(cf.mapped(path))


@dataclass
class _Group:
    index: FileIndex
    number: int
    dataset: xr.Dataset
    grids: dict[tuple[Hashable, Hashable], StoredGrid] = field(default_factory=dict)

    @property
    def file(self) -> str:
        return str(self.index.path)

    def add_fields(self) -> None:
        dataset, found = self.dataset, defaultdict(list)
        centre = dataset.attrs.get("GRIB_centre")
        of_ncep = centre == "kwbc" if centre else bool(_NCEP_NAMES & set(dataset.data_vars))
        for name, variable in dataset.data_vars.items():
            about = (cf.attribute(variable, key) for key in ("standard_name", "long_name"))
            meaning = netcdf_names.meaning_of(str(name), next(about), next(about), of_ncep)
            if meaning and variable.dtype.kind in "fiu" and not _is_namesake(variable, meaning):
                found[meaning].append(variable)
            else:
                self.index.others.append(str(name))
        for meaning, variables in found.items():
            named = [each for each in variables if netcdf_names.is_named(str(each.name))]
            for variable in named or variables:
                self.index.fields += self._fields(variable, meaning)

    def _fields(self, variable: xr.DataArray, meaning: Meaning) -> Iterator[ForecastField]:
        name, (lat, lon) = str(variable.name), _axes(self.dataset, variable, self.file)
        place = f"variable {name}"
        if (key := (lat.name, lon.name)) not in self.grids:
            require_size(lat.size * lon.size, self.file, place)
            north, east = (np.asarray(each, float).ravel() for each in (lat, lon))
            self.grids[key] = StoredGrid.of(north, east, self.file, place)
        outer = _outer(variable, lat, lon)
        shape = tuple(variable.sizes[each] for each in outer)
        if np.prod(shape, dtype=float) > limits.FORECAST_FIELDS:
            cause = f"{place} has more than {limits.FORECAST_FIELDS:,} steps."
            raise InputError(Problem(self.file, None, cause, "Give fewer steps."))
        if meaning.quantity == "ice" and not any(map(_is_date, cf.along(self.dataset, outer))):
            valid, runs = np.zeros(shape, "datetime64[s]"), None  # it then serves every step
        else:
            valid, runs = self._times(variable, outer)
        factor, offset, remarks = _conversion(variable, meaning, self.file)
        for at in np.ndindex(shape):
            part = meaning.part
            if _SWELLS in variable.dims and part == "swell":
                if at[outer.index(_SWELLS)] >= len(PARTITIONS):
                    continue
                part = PARTITIONS[at[outer.index(_SWELLS)]]
            time, run = valid.item(at), None if runs is None else runs.item(at)
            if time is not None:
                yield ForecastField(
                    self.file,
                    place,
                    name,
                    meaning._replace(part=part),
                    np.datetime64(time, "s"),
                    None if run is None else np.datetime64(run, "s"),
                    self.grids[key],
                    (self.number, *at),
                    remarks=remarks,
                    factor=factor,
                    offset=offset,
                )

    def _times(self, variable: xr.DataArray, outer: list[Hashable]) -> tuple[Times, Times | None]:
        """When each field is valid, and when it was forecast, by the `outer` dimensions."""
        sizes = {each: variable.sizes[each] for each in outer}

        def dates(clock: xr.DataArray) -> xr.Variable:
            times, remarks = cf.decoded_times(clock, self.file)
            self.index.warnings = [*self.index.warnings, *remarks]
            return xr.Variable(clock.dims, times.reshape(clock.shape))

        def spread(times: xr.Variable) -> Times:
            everywhere = times.set_dims(sizes)  # type: ignore[no-untyped-call]
            return np.asarray(everywhere.transpose(*outer), "datetime64[s]")

        beside = {
            cf.attribute(each, "standard_name"): each for each in cf.along(self.dataset, outer)
        }
        made, lead = beside.get("forecast_reference_time"), beside.get("forecast_period")
        clock = cf.time_axis(self.dataset, variable, self.file)
        if "time" in beside and made is not None and clock.name == made.name:
            clock = beside["time"]
        valid = dates(clock)
        if made is not None and clock.name == made.name and lead is not None:
            if (factor := units.factor(cf.unit_of(lead), "time")) is None:
                cause = f"{lead.name} is in {shown(cf.unit_of(lead))}, which is no unit of time."
                raise InputError(Problem(self.file, None, cause))
            seconds = np.asarray(lead.to_numpy() * factor).round().astype("timedelta64[s]")
            valid = valid + xr.Variable(lead.dims, seconds)
        for dimension, size in sizes.items():
            if size > 1 and dimension not in (*valid.dims, _SWELLS):
                place = f"variable {variable.name}"
                if _MEMBERS.fullmatch(units.key(str(dimension))):
                    raise several_members(self.file, place, size)
                cause = f"{place} has {size} values at one place and time, along {dimension}."
                raise InputError(Problem(self.file, None, cause, "Save one by itself."))
        return spread(valid), spread(dates(made)) if made is not None and _is_date(made) else None


def _is_date(variable: xr.DataArray) -> bool:
    return " since " in cf.unit_of(variable).lower()


def _is_namesake(variable: xr.DataArray, meaning: Meaning) -> bool:
    """Whether it only has the name of a period: ERA5's `tp` is rain, and `t2` may be in kelvin."""
    unit, stated = cf.unit_of(variable), "wave" in cf.attribute(variable, "standard_name")
    is_period = meaning.quantity in PERIODS and meaning.quantity != "fp"
    return is_period and not stated and bool(unit) and not units.measures(unit, "time")


def _axes(
    dataset: xr.Dataset, variable: xr.DataArray, file: str
) -> tuple[xr.DataArray, xr.DataArray]:
    beside = cf.along(dataset, variable.dims)
    lat, lon = cf.axis(beside, "latitude"), cf.axis(beside, "longitude")
    if lat is None or lon is None:
        held = ", ".join(map(str, variable.dims)) or "none"
        cause = f"has no latitude and longitude. Its dimensions are {held}."
    elif "grid_l" in cf.attribute(lat, "standard_name") or max(lat.ndim, lon.ndim) > 1:
        cause = "is on a rotated, projected or curvilinear grid, which is not read."
    elif lat.dims == lon.dims and lat.size > 1:
        cause = "is on a mesh or a list of points, which is not read."
    else:
        return lat, lon
    remedy = "Fetch it on a regular grid of latitude and longitude."
    raise InputError(Problem(file, None, f"variable {variable.name} {cause}", remedy))


def _outer(variable: xr.DataArray, lat: xr.DataArray, lon: xr.DataArray) -> list[Hashable]:
    """The dimensions along which one field follows another."""
    return [each for each in variable.dims if each not in (*lat.dims, *lon.dims, _VERSIONS)]


def _conversion(
    variable: xr.DataArray, meaning: Meaning, file: str
) -> tuple[float, float, tuple[Problem, ...]]:
    """Its factor and offset, and any doubt."""
    name, unit, quantity = str(variable.name), cf.unit_of(variable), meaning.quantity
    if quantity == "ice":
        return 0.01 if unit in ("%", "percent") else 1.0, 0, ()
    if quantity not in DIRECTIONS:
        cause = f"{name} does not say which kind of period it is. It is read as Tm-1,0."
        remedy = "Give it the CF standard name of its kind."
        vague = Problem(file, None, cause, remedy, "period kind", "period-kind")
        factor = quantities.unit_factor(file, None, f"variable {name}", quantity, unit)
        return factor, 0, (vague,) * (quantity == "period")
    bare = re.sub(r"(?i)[ _]*(true|t|n|north)$", "", unit) if unit[:3].lower() == "deg" else unit
    if (angle := units.factor(bare, "angle") if units.bare(bare) else 1.0) is None:
        cause = f"variable {name} is in {shown(unit)}, which is no unit of angle."
        raise InputError(Problem(file, None, cause, "Use degrees or radians."))
    for key in ("standard_name", "long_name", "convention", "comment", "description"):
        said = cf.attribute(variable, key).lower().replace("_", " ")
        if (towards := bool(_TOWARDS.search(said))) != bool(_FROM.search(said)):
            return angle, 180 * towards, ()
    if netcdf_names.is_named(name) and units.key(name) not in BARE_DIRECTIONS:
        return angle, 0, ()
    cause = f"{name} does not say whether the waves come from it or go to it. It is read as from."
    remedy = "Give it the standard name sea_surface_wave_from_direction, or _to_direction."
    return angle, 0, (Problem(file, None, cause, remedy, doubt="direction-sense"),)


def _decode(
    path: Path, wanted: Mapping[ForecastField, Indices]
) -> Iterator[tuple[ForecastField, Array]]:
    for (group, name), fields in groupby(wanted, lambda each: (each.address[0], each.name)):
        with cf.opened(path, str(path)) as groups:  # afresh, which frees the last one's chunks
            variable = groups[group][name]
            lat, lon = _axes(groups[group], variable, str(path))
            yield from _variable(variable, lat, lon, {each: wanted[each] for each in fields})


def _variable(
    variable: xr.DataArray,
    lat: xr.DataArray,
    lon: xr.DataArray,
    wanted: Mapping[ForecastField, Indices],
) -> Iterator[tuple[ForecastField, Array]]:
    """Reads the box around the nodes, for several steps at once, since a chunk may hold many."""
    fields, outer = list(wanted), _outer(variable, lat, lon)
    stored = fields[0].stored
    rows, columns = stored.locate(max(wanted.values(), key=len))  # the longest holds the others
    box = {
        dimension: slice(lines.min(), lines.max() + 1)
        for axis, lines in ((lat, rows), (lon, columns))
        for dimension in axis.dims
    }
    height, width = int(np.ptp(rows)) + 1, int(np.ptp(columns)) + 1
    at_once, sizes = max(_VALUES_AT_ONCE // (height * width), 1), variable.sizes
    chunks = variable.encoding.get("preferred_chunks", {})
    if outer and (chunk := chunks.get(outer[0], 1)) <= at_once:
        at_once -= at_once % chunk
    at_once = max(at_once // int(np.prod([sizes[each] for each in outer[1:]])), 1)
    for _, group in groupby(fields, lambda each: [at // at_once for at in each.address[1:2]]):
        block = list(group)
        first = np.array([each.address[1:] for each in block], int).min(axis=0)
        last = np.array([each.address[1:] for each in block], int).max(axis=0)
        steps = dict(zip(outer, map(slice, first, last + 1), strict=True))
        part = variable.variable.isel(box | steps).load()
        values = part.transpose(*outer, ..., *box).to_numpy()
        values = values.reshape(*(last - first + 1), -1, height, width)
        for each in block:
            row, column = stored.locate(wanted[each])
            versions = values[tuple(each.address[1:] - first)]
            found = versions[:, row - rows.min(), column - columns.min()].astype(float)
            yield each, np.fmax.reduce(found, axis=0)
