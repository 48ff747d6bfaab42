"""What the papers' estimators share: a fit for each speed and heading, or the reason for none."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from capsize_atlas.estimators.counting import count
from capsize_atlas.estimators.interface import Case
from capsize_atlas.sea.constants import Array

SAILING_CONDITION = ("speed", "heading")
LEAST_RATE, MOST_RATE = 1e-30, 1e30  # per hour, so that a rate is never 0 or infinite

NOT_SIMULATED = "This speed and heading was not simulated."
NO_EXPOSURE = "In each seaway with a capsize, every run capsized at an unknown time."
NO_CAPSIZES = "No run capsized, so there is nothing to scale from. That does not show it is safe."


class SailingConditions:
    """A loading's speeds and headings, numbered along headings first, and what was counted."""

    def __init__(self, runs: pd.DataFrame) -> None:
        self.speeds, self.headings = np.unique(runs.speed), np.unique(runs.heading)
        self.shape = len(self.speeds), len(self.headings)
        self.size = self.shape[0] * self.shape[1]
        self._counts = count(runs)
        # Where every run capsized at an unknown time, there is no exposure to divide by.
        self.conditions = self._counts[self._counts.counted_rate.notna()]

    def number(self, rows: pd.DataFrame) -> NDArray[np.intp]:
        speed = np.searchsorted(self.speeds, rows.speed)
        return np.asarray(speed * len(self.headings) + np.searchsorted(self.headings, rows.heading))

    def total(self, rows: pd.DataFrame, column: str) -> Array:
        return np.bincount(self.number(rows), rows[column], self.size).astype(float)

    def reasons(self, *own: tuple[NDArray[np.bool_], str]) -> NDArray[np.str_]:
        """For each sailing condition, the first of the method's `own` reasons that holds there."""
        absent = self.total(self._counts, "runs") == 0
        where, why = zip((absent, NOT_SIMULATED), *own, strict=True)
        return np.asarray(np.select(where, why, ""))

    def without_capsizes(self) -> list[tuple[NDArray[np.bool_], str]]:
        return [
            (self.total(self._counts, "capsizes") == 0, NO_CAPSIZES),
            (self.total(self.conditions, "capsizes") == 0, NO_EXPOSURE),
        ]

    def dataset(self, reasons: NDArray[np.str_], case: Case) -> xr.Dataset:
        """The frame of a fit: its sailing conditions, their reasons, and the spectrum."""
        return xr.Dataset(
            {"reason": (SAILING_CONDITION, reasons.reshape(self.shape))},
            coords={"speed": self.speeds, "heading": self.headings},
            attrs={
                "gamma": case.spectrum.enhancement,
                "cutoff": case.spectrum.cutoff(case.length),
            },
        )


def has_value(fitted: xr.Dataset) -> NDArray[np.bool_]:
    return np.asarray(fitted.reason.to_numpy() == "")


def sea_and_sailing(fitted: xr.Dataset, tp: Array) -> dict[str, Any]:
    """Arguments for the functions of `sea` that broadcast to (sea, speed, heading)."""
    return {
        "tp": np.asarray(tp, float)[:, None, None],
        "speed": fitted.speed.to_numpy()[:, None],
        "heading": fitted.heading.to_numpy(),
        "gamma": float(fitted.attrs["gamma"]),
        "cutoff": float(fitted.attrs["cutoff"]),
    }


def prediction(fitted: xr.Dataset, rate: Array, lower: Array, upper: Array) -> xr.Dataset:
    """Rates (sea, speed, heading) as `predict` gives them: NaN wherever the fit has a reason."""
    valid = has_value(fitted)
    return xr.Dataset(
        {
            name: (
                ("sea", *SAILING_CONDITION),
                np.where(valid, np.clip(values, LEAST_RATE, MOST_RATE), np.nan),
            )
            for name, values in [("rate", rate), ("rate_lower", lower), ("rate_upper", upper)]
        },
        coords={name: fitted[name] for name in SAILING_CONDITION},
    )
