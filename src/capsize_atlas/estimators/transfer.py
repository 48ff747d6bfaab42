"""The Capsize Region Transfer Function in any set of bins. Sheinberg et al., eqs. 15 and 16."""

import numpy as np
import xarray as xr
from scipy import special

from capsize_atlas.estimators.counting import TAIL
from capsize_atlas.estimators.histograms import hourly_rate, wave_shares
from capsize_atlas.estimators.sailing_conditions import has_value, prediction
from capsize_atlas.sea.constants import Array

_LEAST_SHARE = 1e-100  # keeps the squares of weights within a float


def transfer_function(fitted: xr.Dataset) -> xr.DataArray:
    """Eq. 15: capsizes per wave met. It is at most 1, and 0 in a bin that held no capsize."""
    return fitted["capsizes"] / _trials(fitted)


def predict(fitted: xr.Dataset, hs: Array, tp: Array) -> xr.Dataset:
    """Eq. 16, with an interval for the counting error in the bins.

    Waves milder than any that capsized her are taken to be harmless. Among the rest, a bin in which
    less than one wave was met is unknown: the upper bound counts each of its waves as a capsize.
    """
    valid = has_value(fitted)
    capsizes, trials = fitted.capsizes.to_numpy()[valid], _trials(fitted).to_numpy()[valid]
    struck = capsizes.any(axis=tuple(range(2, capsizes.ndim)), keepdims=True)
    severe = np.logical_or.accumulate(struck, axis=1)
    unknown = severe & (fitted.waves.to_numpy()[valid] < 1) & (capsizes == 0)
    flat = len(capsizes), int(np.prod(capsizes.shape[1:]))
    per_trial = np.where(severe & ~unknown, 1 / trials, 0).reshape(flat)
    capsizes, unknown = capsizes.reshape(flat), unknown.reshape(flat)

    per_wave = np.zeros((3, len(hs), *valid.shape))
    for sea, shares in enumerate(wave_shares(fitted, hs, tp) if valid.any() else ()):
        shares = np.maximum(shares.ravel(), _LEAST_SHARE)
        value, lower, upper = weighted_count(capsizes, per_trial * shares)
        per_wave[:, sea, valid] = value, lower, upper + (unknown * shares).sum(axis=-1)
    return prediction(fitted, *hourly_rate(fitted, tp, per_wave))


def weighted_count(counts: Array, weights: Array) -> tuple[Array, Array, Array]:
    """A weighted sum of Poisson counts along the last axis, with Fay and Feuer's 95% bounds.

    They are the quantiles of a gamma distribution of the sum's mean and variance. The upper one
    adds a count of the largest weight. With equal weights they are the exact Poisson bounds.
    """
    terms = counts * weights
    total, variance, most = terms.sum(axis=-1), (terms * weights).sum(axis=-1), weights.max(axis=-1)
    lower = _gamma_quantile(total, variance, TAIL)
    return total, lower, _gamma_quantile(total + most, variance + most**2, 1 - TAIL)


def _gamma_quantile(mean: Array, variance: Array, share: float) -> Array:
    return np.asarray(variance / mean * special.gammaincinv(mean**2 / variance, share))


def _trials(fitted: xr.Dataset) -> xr.DataArray:
    """Waves met, thinned as the capsizes were by unknown waves, and no fewer than the capsizes."""
    thinned = (fitted["waves"] * fitted["recorded"]).clip(min=1e-12)
    return thinned.clip(min=fitted.capsizes)
