"""A ship's atlas from its loadings' slices."""

from collections.abc import Hashable, Mapping

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from capsize_atlas.atlas.about import COVERAGE, About
from capsize_atlas.atlas.attributes import describe
from capsize_atlas.atlas.file import FORMAT_ATTRIBUTE, FORMAT_VERSION
from capsize_atlas.atlas.identity import identity
from capsize_atlas.study import Ship

_SHARED = ("too_steep", "roll_angle")  # the same for every loading
_PARTICULARS = ("gm", "capsize_angle", "roll_period")


def assemble(ship: Ship, slices: Mapping[str, xr.Dataset], about: About) -> xr.Dataset:
    """The atlas on the union of the loadings' axes. `slices` has one entry for each loading."""
    parts = _on_common_seaways([slices[name] for name in ship.loadings])
    atlas = _stack(parts).assign_coords(
        loading=np.arange(len(parts), dtype=np.int32),
        loading_name=("loading", np.array(list(ship.loadings), dtype=object)),
    )
    for name in _PARTICULARS:
        stated = [getattr(loading, name) for loading in ship.loadings.values()]
        atlas[name] = "loading", np.array(stated, dtype=float)
    atlas = describe(atlas)
    atlas.attrs = _cf_attributes(about) | about.attributes()
    return atlas.assign_attrs(identity=identity(atlas))


def _on_common_seaways(parts: list[xr.Dataset]) -> list[xr.Dataset]:
    """Number the seaways alike in every part, in order of Hs and then Tp."""
    own = [
        list(zip(part.seaway_hs.values, part.seaway_tp.values, strict=True))
        if "seaway" in part.dims
        else []
        for part in parts
    ]
    seaways = sorted(set().union(*own))
    if not seaways:
        return parts
    number = {seaway: np.int32(index) for index, seaway in enumerate(seaways)}
    hs, tp = zip(*seaways, strict=True)
    common = {
        "seaway": list(number.values()),
        "seaway_hs": ("seaway", list(hs)),
        "seaway_tp": ("seaway", list(tp)),
    }
    return [
        _spread(
            part.drop_vars(["seaway_hs", "seaway_tp"]).assign_coords(
                seaway=[number[seaway] for seaway in mine]
            ),
            {"seaway": list(number.values())},
        ).assign_coords(common)
        if mine
        else part
        for part, mine in zip(parts, own, strict=True)
    ]


def _stack(parts: list[xr.Dataset]) -> xr.Dataset:
    axes = xr.merge([part.coords.to_dataset() for part in parts], join="outer", compat="equals")
    spread = [_spread(part, {name: axes[name] for name in part.xindexes}) for part in parts]
    atlas = axes.copy()
    for name in dict.fromkeys(name for part in spread for name in part.data_vars):
        present = [part[name].variable for part in spread if name in part]
        if name in _SHARED:
            atlas[name] = present[0].copy(data=np.fmax.reduce(present))
            continue
        blank = xr.full_like(present[0], _absent(str(name), present[0]))
        layers = [part[name].variable if name in part else blank for part in spread]
        atlas[name] = ("loading", *blank.dims), np.stack(layers), present[0].attrs
    return atlas


def _spread(part: xr.Dataset, axes: Mapping[Hashable, ArrayLike]) -> xr.Dataset:
    if all(name in part.dims and np.array_equal(part[name], axes[name]) for name in axes):
        return part
    absent = {name: _absent(str(name), part[name].variable) for name in part.data_vars}
    return part.reindex(axes, fill_value=absent)


def _absent(name: str, variable: xr.Variable) -> float:
    """What stands where a loading has nothing: no runs, no hours, no evidence, and no value."""
    return 0 if variable.dtype.kind == "i" or name == "hours" else np.nan


def _cf_attributes(about: About) -> dict[str, object]:
    program = f"capsize-atlas {about.code_version}"
    warning = "Example, not for navigation. " if about.notional else ""
    return {
        "Conventions": "CF-1.11",
        "title": f"Capsize atlas of {about.ship}",
        "source": f"Ship motion simulations, reduced by {program}",
        "history": f"Built by {program}",
        "comment": f"{warning}{COVERAGE} Where nothing can be said, the value is NaN.",
        FORMAT_ATTRIBUTE: np.int32(FORMAT_VERSION),
    }
