"""Whether an estimate was counted, lies among the simulated seas, or lies beyond them."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.estimators.rare.table import PLENTY
from capsize_atlas.sea.constants import Array

SAME_SEA = 0.02  # in ln Hs and ln Tp
_ANGLES = np.linspace(0, 2 * np.pi, 48, endpoint=False)


def describe(counts: pd.DataFrame, speeds: Array, headings: Array) -> xr.Dataset:
    """What `classify` needs to know of the conditions that were simulated."""
    at = np.searchsorted(speeds, counts.speed), np.searchsorted(headings, counts.heading)
    hull = np.full((len(speeds), len(headings), len(_ANGLES)), -np.inf)
    np.maximum.at(hull, at, _extent(counts.hs.to_numpy(), counts.tp.to_numpy()))
    hours = np.zeros(hull.shape[:2])
    np.add.at(hours, at, counts.hours.to_numpy())
    counted = (counts.capsizes >= PLENTY) & counts.counted_rate.notna()
    return xr.Dataset(
        {
            "hull": (("speed", "heading", "direction"), hull),
            "hours": (("speed", "heading"), hours),
            "counted_hs": ("counted", counts.hs[counted].to_numpy()),
            "counted_tp": ("counted", counts.tp[counted].to_numpy()),
            "counted_speed": ("counted", at[0][counted]),
            "counted_heading": ("counted", at[1][counted]),
        }
    )


def classify(fitted: xr.Dataset, hs: Array, tp: Array, rate: Array) -> NDArray[np.int8]:
    """The evidence for each `rate`, as (sea, speed, heading).

    Among the simulated seas, a rate too low to show once in all of a sailing condition's hours is
    still an extrapolation: from smaller rolls and from other sailing conditions.
    """
    evidence = np.full(rate.shape, Evidence.EXTRAPOLATED, np.int8)
    among = np.ones(rate.shape, bool)
    for extent, hull in zip(_extent(hs, tp).T, np.moveaxis(fitted.hull.values, 2, 0), strict=True):
        among &= extent[:, None, None] <= hull + SAME_SEA
    evidence[among & (rate * fitted.hours.values >= 1)] = Evidence.INTERPOLATED
    same = np.abs(np.log(hs[:, None] / fitted.counted_hs.values)) <= SAME_SEA
    same &= np.abs(np.log(tp[:, None] / fitted.counted_tp.values)) <= SAME_SEA
    sea, condition = np.nonzero(same)
    sailing = fitted.counted_speed.values[condition], fitted.counted_heading.values[condition]
    evidence[sea, *sailing] = Evidence.COUNTED
    evidence[np.isnan(rate)] = Evidence.NONE
    return evidence


def _extent(hs: Array, tp: Array) -> Array:
    """How far each sea lies along each direction in the plane of ln Hs and ln Tp."""
    return np.asarray(np.outer(np.log(hs), np.cos(_ANGLES)) + np.outer(np.log(tp), np.sin(_ANGLES)))
