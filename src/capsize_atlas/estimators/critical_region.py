"""De Kat's 1994 integration over a region of critical waves. Sheinberg et al., section 2.7."""

import numpy as np
import xarray as xr

from capsize_atlas.estimators.crtf import fit
from capsize_atlas.estimators.histograms import hourly_rate, wave_shares
from capsize_atlas.estimators.sailing_conditions import has_value, prediction
from capsize_atlas.sea.constants import Array

__all__ = ["fit", "predict"]


def predict(fitted: xr.Dataset, hs: Array, tp: Array) -> xr.Dataset:
    """Every wave in a bin that held a triggering wave is taken to capsize her.

    The region is a definition, and grows with every run, so the method has no interval.
    """
    valid = has_value(fitted)
    region = fitted.capsizes.to_numpy()[valid] > 0
    per_wave = np.zeros((len(hs), *valid.shape))
    for sea, shares in enumerate(wave_shares(fitted, hs, tp) if valid.any() else ()):
        per_wave[sea, valid] = (region * shares).sum(axis=(1, 2))
    no_bound = np.full_like(per_wave, np.nan)
    return prediction(fitted, hourly_rate(fitted, tp, per_wave), no_bound, no_bound)
