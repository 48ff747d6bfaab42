"""Datasets and JSON on disk, written so that equal content gives equal bytes."""

import contextlib
import json
import math
import os
import uuid
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr


def save_dataset(
    dataset: xr.Dataset, path: Path, encoding: dict[str, dict[str, object]] | None = None
) -> None:
    if netcdf_can_open(path):
        dataset.to_netcdf(path, engine="netcdf4", encoding=encoding)
        return
    # A file made in memory would be other bytes, and xarray makes every path absolute.
    import netCDF4

    plain_name = f"{uuid.uuid4().hex[:8]}.nc"
    with contextlib.chdir(path.parent):
        file = netCDF4.Dataset(plain_name, "w")
    with file:
        store = xr.backends.NetCDF4DataStore(file)  # type: ignore[no-untyped-call]
        dataset.dump_to_store(store, encoding=encoding)
    path.with_name(plain_name).replace(path)


def load_dataset(path: Path) -> xr.Dataset:
    source = path if netcdf_can_open(path) else path.read_bytes()
    return xr.load_dataset(source, engine="netcdf4", decode_timedelta=False)


def netcdf_can_open(path: Path) -> bool:
    """On Windows the NetCDF library misreads any other letter in a path."""
    return os.path.abspath(path).isascii()


def to_json(value: object, indent: int | None = 1) -> str:
    """Strict JSON: NumPy values become plain ones, and what is not finite becomes null."""
    return json.dumps(_plain(value), indent=indent, ensure_ascii=False, allow_nan=False)


def save_json(value: object, path: Path) -> None:
    path.write_text(to_json(value) + "\n", encoding="utf-8", newline="\n")


def load_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
