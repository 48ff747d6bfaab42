"""Time histories in NetCDF: one variable for each signal."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.history_flags import Flag, Kind
from capsize_atlas.readers.archives.history_notes import read_notes
from capsize_atlas.readers.archives.samples import Samples, choose_layout
from capsize_atlas.readers.columns import Header, is_header
from capsize_atlas.readers.text import refuse_if_large
from capsize_atlas.sea.constants import Array

_MASKS = {"valid_range", "valid_min", "valid_max"}


def read_netcdf_history(data: bytes, name: str, settings: Settings) -> Samples:
    import netCDF4  # slow to import, and not needed for text

    try:
        with netCDF4.Dataset("history.nc", memory=data) as dataset:
            variables = list(dataset.variables.values())
            names = [variable.name for variable in variables]
            units = list(map(_unit, variables))
            header = Header(names, units, settings.columns)
            notes = read_notes(_words(dataset, header))
            layout = choose_layout(header, notes, settings, name, None)
            signals = {
                signal: _series(variables[index], name) for signal, index in layout.indices.items()
            }
            size = len(signals["roll"])
            flags = [
                _flag(variables[index], kind, size)
                for index, (_, kind) in layout.flags.items()
                if size in variables[index].shape[:1] or variables[index].size in (1, size)
            ]
            rolls = {
                index: (column_header, factor * _series(variables[index], name))
                for index, (column_header, factor) in layout.other_rolls.items()
                if variables[index].size in (1, size)
            }
    except (OSError, RuntimeError, ValueError, TypeError) as error:
        cause = f"it cannot be read as NetCDF ({getattr(error, 'strerror', error)})."
        raise InputError(Problem(name, None, cause, "Was it cut short?", "netcdf")) from None
    if len({len(values) for values in signals.values()}) > 1:
        cause = f"the variables {', '.join(layout.described.values())} differ in length."
        raise InputError(Problem(name, None, cause, kind="lengths"))
    return Samples(layout, signals, notes, flags, rolls, remarks=layout.remarks)


def _unit(variable: Any) -> str:
    """CF writes a time's unit as `seconds since 1970-01-01`."""
    names = [name for name in variable.ncattrs() if name.lower() in ("units", "unit")]
    return re.sub(r" since .*", "", str(variable.getncattr(max(names)))) if names else ""


def _series(variable: Any, name: str) -> Array:
    refuse_if_large(8 * int(variable.size), name)
    if sum(length > 1 for length in variable.shape) > 1:
        cause = f"{variable.name} has the dimensions {', '.join(variable.dimensions)}."
        raise InputError(Problem(name, None, cause, "Save one run in each file.", "dimensions"))
    values = np.asarray(np.ma.filled(np.ma.asarray(variable[...]).astype(float), np.nan))
    if _MASKS & set(variable.ncattrs()):
        values = np.where(_is_filler(variable), np.nan, np.asarray(variable[...], float))
    return values.ravel()


def _is_filler(variable: Any) -> Any:
    """Leaves the variable unmasked: a roll beyond its valid range is the one that matters most."""
    import netCDF4

    default = netCDF4.default_fillvals[variable.dtype.str[1:]]
    fillers = np.append(
        getattr(variable, "missing_value", []), getattr(variable, "_FillValue", default)
    )
    variable.set_auto_maskandscale(False)
    stored = variable[...]
    variable.set_auto_scale(True)
    return np.isin(stored, fillers.astype(stored.dtype))


def _words(group: Any, header: Header | None = None) -> Iterator[str]:
    """Attributes and single values, each as a line of a preamble."""
    for name in group.ncattrs():
        if np.size(value := group.getncattr(name)) == 1:
            yield from (f"{name}: {line}" for line in str(value).splitlines())
    for name, variable in group.variables.items():
        if variable.size == 1 or (variable.dtype == "S1" and variable.ndim == 1):
            unit = f" [{unit}]" if (unit := _unit(variable)) else ""
            yield f"{name}{unit}: {_texts(variable)[0]}"
        elif header and is_header(name, ("time", "roll"), header.stated):
            for attribute in ("long_name", "description", "comment"):
                yield f"{name}: {getattr(variable, attribute, '')}"
    for inner in group.groups.values():
        yield from _words(inner)


def _texts(variable: Any) -> list[str]:
    """Its values as words, by CF's `flag_meanings` where it has them."""
    refuse_if_large(8 * int(variable.size), variable.name)
    variable.set_auto_mask(not _MASKS & set(variable.ncattrs()))
    values = np.ma.asarray(variable[...])
    if values.dtype == "S1":
        rows = np.atleast_2d(values.filled(b""))
        return [b"".join(row.ravel()).decode(errors="replace") for row in rows]
    codes = np.ravel(getattr(variable, "flag_values", [])).tolist()
    meanings = dict(zip(codes, str(getattr(variable, "flag_meanings", "")).split(), strict=False))
    return [
        "" if value is None else meanings.get(value, str(value))
        for value in values.ravel().tolist()
    ]


def _flag(variable: Any, kind: Kind, size: int) -> Flag:
    words, codes = np.unique(_texts(variable), return_inverse=True)
    return Flag(variable.name, kind, words.tolist(), np.resize(codes, size).astype(float))
