"""What every estimator takes and gives."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Protocol

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from capsize_atlas.study import Study
from capsize_atlas.study.methods import Methods, Spectrum
from capsize_atlas.study.model import Model


class Evidence(IntEnum):
    """What a best estimate rests on. The atlas stores it as `method`."""

    NONE = 0
    COUNTED = 1
    INTERPOLATED = 2
    EXTRAPOLATED = 3


@dataclass(frozen=True)
class Case:
    """What an estimator knows of a loading besides its runs."""

    length: float  # m
    capsize_angle: float  # deg
    roll_period: float | None = None  # s
    spectrum: Spectrum = field(default_factory=Spectrum)
    methods: Methods = field(default_factory=Methods)
    model: Model = field(default_factory=Model)

    @classmethod
    def of(cls, study: Study, ship: str, loading: str) -> "Case":
        settings = study.ships[ship].loadings[loading]
        if settings.capsize_angle is None:
            raise ValueError(f"{ship}, {loading} has no runs to estimate from")
        return cls(
            study.ships[ship].length,
            settings.capsize_angle,
            settings.roll_period,
            study.spectrum,
            study.methods,
            study.model,
        )


class Estimator(Protocol):
    """A module with these two functions."""

    def fit(self, runs: pd.DataFrame, case: Case) -> xr.Dataset:
        """All that `predict` needs, in a dataset that NetCDF can store.

        Its coordinates `speed` and `heading` are the sorted values found in `runs`. The text
        `reason` (speed, heading) says why there is no value, and is empty where there is one.
        """

    def predict(
        self, fitted: xr.Dataset, hs: NDArray[np.float64], tp: NDArray[np.float64]
    ) -> xr.Dataset:
        """Capsizes per hour in the seas (hs[i], tp[i]).

        `rate`, `rate_lower` and `rate_upper` (a 95% interval) have the dimensions
        (sea, speed, heading). Where nothing can be said they are NaN, never 0.
        """
