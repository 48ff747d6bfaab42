"""The atlas on disk."""

import os
from pathlib import Path

import numpy as np
import xarray as xr

from capsize_atlas import __version__
from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.fine_bound import FINE_BOUND, FINE_CELL
from capsize_atlas.atlas.identity import identity
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.core.storage import load_dataset, save_dataset

FORMAT_ATTRIBUTE = "format_version"
FORMAT_VERSION = 1  # raised only for a change that older programs would misread

CELL = ("hs", "tp", "speed", "heading")
BOUNDED_RATE = ("rate", "rate_lower", "rate_upper")

_WHERE_ATLASES_ARE = "`capsize-atlas build` writes atlases to results/atlas/."
_COPY_AGAIN = "Copy it again from its source, or rebuild it."


def save_atlas(atlas: xr.Dataset, path: Path) -> None:
    encoding: dict[str, dict[str, object]] = {}
    for name, variable in atlas.variables.items():
        chosen = encoding[str(name)] = {}
        if name in atlas.coords:
            chosen["_FillValue"] = None  # CF allows none on a coordinate
        elif variable.ndim > 1:  # the checksum makes a damaged copy an error, not a wrong number
            chosen.update(zlib=True, complevel=1, fletcher32=True, chunksizes=variable.shape)
        if variable.dtype == np.int64:
            chosen["dtype"] = "int32"
    save_dataset(atlas.drop_encoding(), path, encoding)


def open_atlas(path: str | os.PathLike[str]) -> xr.Dataset:
    """Read a whole atlas into memory.

    Raises `InputError` for a file that is missing, damaged, edited, no atlas, or of a newer format.
    """
    name = os.fspath(path)
    if not Path(name).is_file():
        cause = "this is a folder, not an atlas." if Path(name).is_dir() else "no such file."
        raise InputError(Problem(name, None, cause, _WHERE_ATLASES_ARE))
    try:
        atlas = load_dataset(Path(name).resolve())
    except PermissionError as error:
        raise InputError(Problem(name, None, "there is no permission to read it.")) from error
    except (OSError, RuntimeError, ValueError, AttributeError) as error:
        cause = "this is not a NetCDF file, or it is damaged."
        raise InputError(Problem(name, None, cause, _WHERE_ATLASES_ARE)) from error
    return as_built(atlas, name)


def as_built(atlas: xr.Dataset, name: str = "the dataset") -> xr.Dataset:
    """The dataset itself. Raises `InputError` unless it is an atlas just as it was built."""
    if fault := _fault(atlas):
        raise InputError(Problem(name, None, *fault))
    return atlas


def _fault(atlas: xr.Dataset) -> tuple[str, str] | None:
    """The cause and remedy, if this dataset cannot be used as an atlas."""
    version = atlas.attrs.get(FORMAT_ATTRIBUTE)
    if not isinstance(version, int | np.integer) or "code_digest" not in atlas.attrs:
        return "this NetCDF file is not a capsize atlas.", _WHERE_ATLASES_ARE
    if version > FORMAT_VERSION:
        return (
            f"this atlas has format version {version}, which is newer than capsize-atlas "
            f"{__version__} can read (up to {FORMAT_VERSION}).",
            "Install a newer capsize-atlas.",
        )
    try:
        About.of(atlas)
    except (ValueError, TypeError):
        return "this atlas's attributes are incomplete or damaged.", _COPY_AGAIN
    if lacking := _lacking(atlas):
        return f"this atlas is incomplete or rearranged: see {', '.join(lacking)}.", _COPY_AGAIN
    if identity(atlas) != atlas.attrs["identity"]:
        cause = f"its content is not that of atlas {atlas.attrs['identity']}, as it claims."
        return f"this atlas was edited after it was built: {cause}", _COPY_AGAIN
    return None


def _lacking(atlas: xr.Dataset) -> list[str]:
    """What guidance reads, and does not find laid out as it was written."""
    needed: dict[str, tuple[str, ...]]
    needed = dict.fromkeys(("loading_name", "gm", "roll_period"), ("loading",))
    if "hs" in atlas.variables or "rate" in atlas:  # a ship may have steep waves alone
        needed |= {axis: (axis,) for axis in CELL}
        needed |= dict.fromkeys((*BOUNDED_RATE, "method"), ("loading", *CELL))
        needed["runs"] = ("loading", "seaway", "speed", "heading")
    if FINE_BOUND in atlas:
        needed[FINE_BOUND] = ("loading", *FINE_CELL)
    return ["identity"] * ("identity" not in atlas.attrs) + [
        name
        for name, dimensions in needed.items()
        if name not in atlas.variables
        or atlas[name].dims != dimensions
        or (name in CELL and not (atlas[name].size and np.all(np.diff(atlas[name]) > 0)))
    ]
