"""One loading's slice of the atlas: its fitted estimators, evaluated on the study's grid."""

from collections.abc import Callable, Mapping

import numpy as np
import xarray as xr

from capsize_atlas.atlas.attributes import ATTRIBUTES, describe
from capsize_atlas.atlas.file import CELL
from capsize_atlas.atlas.fine_bound import FINE_BOUND, FINE_CELL, fine_axes
from capsize_atlas.atlas.precision import direction_of, single
from capsize_atlas.core.verdicts import probability
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.waves import too_steep
from capsize_atlas.study import Grid

Predictor = Callable[[Array, Array], xr.Dataset]  # an estimator's `predict`, given its fit

ENDS = ("", "_lower", "_upper")


def heights(grid: Grid, highest_simulated: float) -> Array:
    """The grid's wave heights, or else every metre up to the highest simulated."""
    if grid.hs is not None:
        return np.array(grid.hs)
    return np.arange(1.0, highest_simulated + 1e-6) if highest_simulated >= 1 else np.ones(1)


def tabulate(
    best: Predictor,
    papers: Mapping[str, Predictor],
    counts: xr.Dataset,
    grid: Grid,
    steepest: float,
) -> xr.Dataset:
    """The rates of one loading beside its `counts`. `steepest` is the limit of Hs / (g Tp²)."""
    hs, tp = heights(grid, float(counts.seaway_hs.max())), np.array(grid.tp)
    estimate = on_grid(best, hs, tp)
    rates = {name: estimate[name] for name in estimate if name != "evidence"}
    for method, predictor in papers.items():
        predicted = on_grid(predictor, hs, tp)
        named = {f"rate_{method}{end}": predicted[f"rate{end}"] for end in ENDS}
        rates |= {name: values for name, values in named.items() if name in ATTRIBUTES}

    fine_hs, fine_tp = fine_axes(hs, tp)
    table = counts.assign_coords(
        hs=hs, tp=tp, fine_hs=fine_hs, fine_tp=fine_tp, exposure=grid.exposure
    )
    table[FINE_BOUND] = FINE_CELL, single(on_grid(best, fine_hs, fine_tp)["rate_upper"], "up")
    for name, values in rates.items():
        table[name] = CELL, single(values, direction_of(name))
    for end in ("", "_upper"):
        chance = probability(table[f"rate{end}"].values[..., np.newaxis], grid.exposure)
        table[f"probability{end}"] = (*CELL, "exposure"), single(chance, direction_of(end))
    table["method"] = CELL, estimate["evidence"].astype(np.int8)
    table["too_steep"] = CELL[:2], too_steep(hs[:, np.newaxis], tp, steepest).astype(np.int8)
    return describe(table)


def on_grid(predictor: Predictor, hs: Array, tp: Array) -> dict[str, Array]:
    """Each of the predictor's results by (hs, tp, speed, heading)."""
    predicted = predictor(np.repeat(hs, tp.size), np.tile(tp, hs.size))
    shape = hs.size, tp.size, predicted.sizes["speed"], predicted.sizes["heading"]
    return {
        str(name): variable.transpose("sea", "speed", "heading").values.reshape(shape)
        for name, variable in predicted.data_vars.items()
        if variable.ndim == 3
    }
