"""Capsizes and waves met, binned by the size of the wave. Sheinberg et al., eqs. 12 to 14.

A set of bins maps each dimension's name to its lower edges; the last bin has no upper edge. The
first dimension orders the waves by severity.
"""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.sailing_conditions import (
    SAILING_CONDITION,
    SailingConditions,
    sea_and_sailing,
)
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.sea.encounter import encounter
from capsize_atlas.sea.gaussian_waves import gaussian_waves
from capsize_atlas.sea.joint_density import WaveDensity, height_length_shares, slope_shares
from capsize_atlas.sea.longuet_higgins import LonguetHiggins
from capsize_atlas.sea.waves import wave_length

Bins = dict[str, Array]

NO_WAVES = "The archive does not give the height and length of the waves that capsized her."

_MOST_BINS = 400  # along one dimension
_EDGE_SLACK = 1e-9  # in bins: a value typed on an edge belongs above it, however it was rounded


def height_length_bins(runs: pd.DataFrame, case: Case) -> Bins:
    """Bins that hold every triggering wave, and nearly every wave of the simulated seas."""
    highest = np.fmax(runs.wave_height.max(), 2.5 * runs.hs.max())
    longest = np.fmax(runs.wave_length.max(), 1.5 * wave_length(runs.tp.max()))
    return {
        "height": _edges(case.methods.height_bin, highest),
        "length": _edges(case.methods.length_bin * case.length, longest),
    }


def slope_bins(runs: pd.DataFrame, case: Case) -> Bins:
    steepest = np.fmax((runs.wave_height / runs.wave_length).max(), 0.25)
    return {"slope": _edges(case.methods.slope_bin, min(steepest, 1.0))}


def histograms(
    runs: pd.DataFrame, case: Case, binning: Callable[[pd.DataFrame, Case], Bins]
) -> xr.Dataset:
    """`capsizes` and `waves` in each bin of each sailing condition, summed over the seaways.

    `recorded` is the share of the capsizes there whose wave is known, and so is in `capsizes`.
    """
    sailings, bins = SailingConditions(runs), binning(runs, case)
    triggers = runs[(runs.capsizes > 0) & (runs.wave_height > 0) & (runs.wave_length > 0)]
    triggers = triggers.merge(sailings.conditions[CONDITION], on=CONDITION)
    known = sailings.total(triggers, "capsizes")
    reasons = sailings.reasons(*sailings.without_capsizes(), (known == 0, NO_WAVES))
    fitted = sailings.dataset(reasons, case).assign_coords(bins)
    fitted.attrs |= {"density": case.methods.density, "table_cutoff": case.methods.gaussian_cutoff}

    capsizes = np.zeros((sailings.size, *map(len, bins.values())))
    np.add.at(capsizes, (sailings.number(triggers), *_places(triggers, bins)), triggers.capsizes)
    waves = _waves_met(sailings, fitted, capsizes.shape, known > 0)
    recorded = known / np.maximum(sailings.total(sailings.conditions, "capsizes"), 1)
    shape = (*sailings.shape, *capsizes.shape[1:])
    return fitted.assign(
        capsizes=((*SAILING_CONDITION, *bins), capsizes.reshape(shape)),
        waves=((*SAILING_CONDITION, *bins), waves.reshape(shape)),
        recorded=(SAILING_CONDITION, recorded.reshape(sailings.shape)),
    )


def wave_shares(fitted: xr.Dataset, hs: Array, tp: Array) -> Iterator[Array]:
    """For each sea in turn, the probability per wave of each of the fit's bins."""
    density = _density(fitted)
    edges = {
        name: np.append(fitted[name].to_numpy(), np.inf)
        for name in ("height", "length", "slope")
        if name in fitted.coords
    }
    for height, period in zip(hs, tp, strict=True):
        if "slope" in edges:
            yield slope_shares(density, height, period, edges["slope"])
        else:
            yield height_length_shares(density, height, period, edges["height"], edges["length"])


def hourly_rate(fitted: xr.Dataset, tp: Array, per_wave: Array) -> Array:
    """The rate that gives eq. 3, from probabilities per wave (..., sea, speed, heading)."""
    hazard = -np.log1p(-np.minimum(per_wave, 1 - 1e-9))
    return np.asarray(hazard * HOUR / encounter(**sea_and_sailing(fitted, tp)).period)


def _density(fitted: xr.Dataset) -> WaveDensity:
    gamma = float(fitted.attrs["gamma"])
    if fitted.attrs["density"] == "gaussian":
        return gaussian_waves(gamma, float(fitted.attrs["table_cutoff"]))
    return LonguetHiggins(gamma)


def _edges(width: float, largest: float) -> Array:
    return width * np.arange(min(int(largest / width) + 2, _MOST_BINS), dtype=float)


def _places(triggers: pd.DataFrame, bins: Bins) -> Iterator[np.typing.NDArray[np.intp]]:
    height, length = triggers.wave_height.to_numpy(), triggers.wave_length.to_numpy()
    sizes = {"height": height, "length": length, "slope": height / length}
    for name, edges in bins.items():
        yield np.searchsorted(edges, sizes[name] + _EDGE_SLACK * edges[1], side="right") - 1


def _waves_met(
    sailings: SailingConditions,
    fitted: xr.Dataset,
    shape: tuple[int, ...],
    wanted: np.typing.NDArray[np.bool_],
) -> Array:
    rows = sailings.conditions[wanted[sailings.number(sailings.conditions)]]
    gamma, cutoff = fitted.attrs["gamma"], fitted.attrs["cutoff"]
    period = encounter(rows.tp, rows.speed, rows.heading, gamma, cutoff).period
    seaways, seaway = np.unique(rows[["hs", "tp"]].to_numpy(), axis=0, return_inverse=True)
    met = np.zeros((len(seaways), sailings.size))
    met[seaway, sailings.number(rows)] = rows.hours * HOUR / period
    waves = np.zeros(shape)
    for number, shares in zip(met, wave_shares(fitted, seaways[:, 0], seaways[:, 1]), strict=True):
        waves += np.multiply.outer(number, shares)
    return waves
