"""NetCDF, HDF5 and MATLAB files, each as one flat list of named arrays."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.text import NETCDF_MAGIC, refuse_if_large

Keys = tuple[str, ...]

_HDF5 = b"\x89HDF\r\n"
_USER_BLOCKS = (0, 512, 1024, 2048, 4096)  # bytes that may come before it; MATLAB 7.3 has 512
_BARE_DIMENSION = "This is a netCDF dimension but not"
_INTERNAL = ("MATLAB_", "_N", "DIMENSION_", "REFERENCE_")  # attributes that are a library's own
OBJECT = "a MATLAB object"  # the value of a table, a string or a timeseries, which none can read


@dataclass(frozen=True)
class Variable:
    """An array, which is read only when it is asked for. An attribute of a group is one too."""

    path: Keys
    shape: tuple[int, ...]
    is_text: bool
    load: Callable[[], NDArray[Any]]
    attributes: Mapping[str, Any] = field(default_factory=dict)
    is_attribute: bool = False

    @property
    def size(self) -> int:
        return int(np.prod(self.shape, dtype=float))

    def values(self, file: str) -> NDArray[Any]:
        refuse_if_large(8 * self.size, file)
        return self.load()


def array_format(data: bytes) -> str:
    """The name of the format; empty if it is none of these."""
    if data.startswith(b"MATLAB ") and data[126:128] in (b"IM", b"MI"):
        return "MATLAB"
    if any(data.startswith(_HDF5, offset) for offset in _USER_BLOCKS):
        return "NetCDF" if b"_NCProperties" in data else "HDF5"
    return "NetCDF" if data.startswith(NETCDF_MAGIC) else ""


@contextmanager
def open_arrays(data: bytes, name: str) -> Iterator[list[Variable]]:
    """The libraries are slow to import, and not needed for text."""
    kind = array_format(data)
    try:
        if kind == "NetCDF":
            import netCDF4

            with netCDF4.Dataset("history.nc", memory=data) as dataset:
                dataset.set_auto_maskandscale(False)
                dataset.set_auto_chartostring(False)
                yield list(_netcdf(dataset, (), netCDF4.default_fillvals))
        elif kind == "HDF5" or data.startswith(_HDF5, 512):
            import h5py

            with h5py.File(io.BytesIO(data)) as file:
                yield list(_hdf5(file, (), set()))
        else:
            from scipy.io import loadmat

            with warnings.catch_warnings(action="ignore"):
                content = loadmat(cast(Any, io.BytesIO(data)), simplify_cells=True)
            yield list(_nested({k: v for k, v in content.items() if k[:2] != "__"}, ()))
    except InputError:
        raise
    except Exception as error:  # each library lets through whatever its parser raises
        cause = f"it cannot be read as {kind} ({getattr(error, 'strerror', None) or error})."
        remedy = "It begins as such a file does. Copy it again, or save it again."
        raise InputError(Problem(name, None, cause, remedy, "damaged")) from None


def _netcdf(group: Any, path: Keys, fillers: Mapping[str, Any]) -> Iterator[Variable]:
    for name, each in group.variables.items():
        dtype, attributes = np.dtype(each.dtype), dict(vars(each))
        if dtype.kind in "fiu" and dtype.itemsize > 1:
            attributes.setdefault("_FillValue", fillers[dtype.str[1:]])
        yield from _stored((*path, name), each, dtype, attributes)
    yield from _attributes(vars(group), path)
    for name, inner in group.groups.items():
        yield from _netcdf(inner, (*path, name), fillers)


def _hdf5(group: Any, path: Keys, seen: set[object]) -> Iterator[Variable]:
    import h5py

    seen.add(group.id)
    yield from _attributes(group.attrs, path)
    for name in group:
        # A link may lead to another file. MATLAB's `#refs#` is reached through its cells.
        if name.startswith("#") or not isinstance(group.get(name, getlink=True), h5py.HardLink):
            continue
        item, here = group[name], (*path, name)
        if isinstance(item, h5py.Dataset):
            yield from _dataset(item, here)
        elif isinstance(item, h5py.Group) and item.id not in seen:
            yield from _hdf5(item, here, seen)


def _dataset(item: Any, path: Keys) -> Iterator[Variable]:
    import h5py

    attributes = {k: _decoded(item.attrs[k]) for k in item.attrs if not k.endswith("_LIST")}
    bare = _BARE_DIMENSION in str(attributes.get("NAME"))
    if bare or not item.size or attributes.get("MATLAB_empty") or item.external or item.is_virtual:
        return
    if "MATLAB_object_decode" in attributes:
        yield from _nested(OBJECT, path)
    elif attributes.get("MATLAB_class") == "char":
        yield from _nested(_matlab_text(item), path)
    elif h5py.check_ref_dtype(item.dtype):
        cells = [item.file[reference] for reference in np.ravel(item[...]) if reference]
        texts = (cell for cell in cells if _decoded(cell.attrs.get("MATLAB_class")) == "char")
        yield from _nested([_matlab_text(cell)[0] for cell in texts], path)
    else:
        if item.dtype.kind in "fiu" and item.fillvalue:
            attributes.setdefault("_FillValue", item.fillvalue)
        yield from _stored(path, item, item.dtype, attributes)


def _matlab_text(item: Any) -> list[str]:
    codes = [] if item.attrs.get("MATLAB_empty") else np.atleast_2d(item[...]).T.tolist()
    return ["".join(map(chr, row)).strip() for row in codes] or [""]


def _stored(
    path: Keys, item: Any, dtype: np.dtype[Any], attributes: Mapping[str, Any]
) -> Iterator[Variable]:
    """An array on disk. Each field of a table of records is a variable of its own."""

    def load(part: str = "") -> NDArray[Any]:
        values = np.asarray(item[...])[part] if part else np.asarray(item[...])
        if dtype == "S1" and values.ndim:
            rows = values.reshape(-1, values.shape[-1])
            values = np.array([b"".join(row) for row in rows.tolist()])
        return np.asarray(_decoded(values))

    for part in dtype.names or ():
        shape, is_text = (*item.shape, *dtype[part].shape), dtype[part].base.kind in "OSU"
        yield Variable((*path, part), shape, is_text, partial(load, part))
    if dtype.names:
        yield from _attributes(attributes, path)
    else:
        shape = item.shape[:-1] if dtype == "S1" else item.shape
        yield Variable(path, shape, dtype.kind in "OSU", load, attributes)


def _attributes(attributes: Mapping[str, Any], path: Keys) -> Iterator[Variable]:
    for name in attributes:
        if not name.startswith(_INTERNAL):
            yield _in_memory((*path, name), np.asarray(_decoded(attributes[name])), True)


def _nested(value: Any, path: Keys) -> Iterator[Variable]:
    """MATLAB's structures and cells, as SciPy gives them."""
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _nested(inner, (*path, name))
    elif type(value).__name__ in ("MatlabOpaque", "MatlabObject", "MatlabFunction"):
        yield from _nested(OBJECT, path)
    elif isinstance(value, list) or np.asarray(value).dtype == object:
        cells = value if isinstance(value, list) else list(np.ravel(value))
        if all(isinstance(cell, str) or np.size(cell) == 0 for cell in cells):
            yield _in_memory(path, np.array([cell if len(cell) else "" for cell in cells], str))
        elif isinstance(value, list | np.ndarray):
            yield from _nested({str(n): cell for n, cell in enumerate(cells, 1)}, path)
    else:
        yield _in_memory(path, np.asarray(value))


def _in_memory(path: Keys, values: NDArray[Any], is_attribute: bool = False) -> Variable:
    return Variable(path, values.shape, values.dtype.kind in "OU", lambda: values, {}, is_attribute)


def _decoded(value: Any) -> Any:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, np.ndarray) and value.dtype.kind in "OS":
        return np.array([str(_decoded(each)) for each in value.flat], str).reshape(value.shape)
    return value
