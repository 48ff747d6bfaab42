"""The model's rates in a list of seas, arranged for adding up risk."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.sailing_conditions import (
    END_TOLERANCE,
    heading_gaps,
    spans_headings,
    speed_gaps,
)
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.sea.constants import Array

# The fitted model of one loading: see `Estimator.predict`.
Predict = Callable[[Array, Array], xr.Dataset]

VALUE, LOWER, UPPER = range(3)  # the first axis of every array of bounds
CERTAIN = 1e9  # per hour: a capsize within any time that could matter
SAME_SPEED = 0.05  # kn


@dataclass(frozen=True)
class Rates:
    """Capsizes per hour. What the model cannot give is 0 in the value and lower bound, and
    certain capsize in the upper bound."""

    speeds: Array
    headings: Array
    bounds: Array  # (3, sea, speed, heading)
    evidence: NDArray[np.int8]  # (sea, speed, heading); NONE wherever the upper bound is unknown

    @classmethod
    def of(cls, predicted: xr.Dataset) -> "Rates":
        predicted = predicted.transpose("sea", "speed", "heading", ...)
        names = ["rate", "rate_lower", "rate_upper"]
        bounds = np.stack([predicted[name].to_numpy() for name in names]).astype(float)
        unknown = np.isnan(bounds[VALUE]) | np.isnan(bounds[UPPER])
        bounds = np.minimum(np.nan_to_num(bounds), CERTAIN)
        bounds[UPPER, unknown] = CERTAIN
        evidence = np.where(unknown, Evidence.NONE, predicted["evidence"]).astype(np.int8)
        speeds, headings = (
            predicted[name].to_numpy().astype(float) for name in ("speed", "heading")
        )
        return cls(speeds, headings, bounds, evidence)

    @classmethod
    def in_seas(cls, predict: Predict, hs: ArrayLike, tp: ArrayLike) -> "Rates":
        """The model is asked once for each distinct sea. A sea with no period is unknown."""
        seas = np.asarray(hs, float) + 1j * np.asarray(tp, float)
        described = np.isfinite(seas)
        distinct, position = np.unique(np.where(described, seas, 1 + 10j), return_inverse=True)
        if not len(distinct):
            distinct = np.array([1 + 10j])  # for the axes
        rates = cls.of(predict(distinct.real.copy(), distinct.imag.copy()))[position]
        rates.bounds[:, ~described] = np.array([0, 0, CERTAIN])[:, None, None, None]
        rates.evidence[~described] = Evidence.NONE
        return rates

    def __getitem__(self, seas: slice | NDArray[np.intp]) -> "Rates":
        return Rates(self.speeds, self.headings, self.bounds[:, seas], self.evidence[seas])

    @property
    def unknown(self) -> NDArray[np.bool_]:
        return np.asarray(self.evidence == Evidence.NONE)

    @property
    def extrapolated(self) -> NDArray[np.bool_]:
        return np.asarray(self.evidence == Evidence.EXTRAPOLATED)

    @property
    def spans_headings(self) -> bool:
        return spans_headings(self.headings)

    @property
    def has_gaps(self) -> bool:
        """Whether speeds or headings stop short or lie far apart, so the worst may be unseen."""
        return bool(speed_gaps(self.speeds) or heading_gaps(self.headings))

    @property
    def holes(self) -> NDArray[np.bool_]:
        """By (speed, heading): the sailing conditions that have no figure in any sea."""
        return np.asarray((self.unknown & (self.bounds[VALUE] == 0)).all(axis=0))

    def sailing_condition(self, flat_index: int) -> tuple[float, float]:
        """The speed and heading at a position in the flattened (speed, heading) plane."""
        speed, heading = divmod(int(flat_index), len(self.headings))
        return float(self.speeds[speed]), float(self.headings[heading])

    def speed_weights(self, speeds: ArrayLike) -> Array:
        """(given, simulated): McTaggart's eq. 5. A speed beyond those simulated has no weight."""
        return _interpolation(self.speeds, self.as_simulated_speed(speeds))

    def heading_weights(self, headings: ArrayLike) -> Array:
        return _interpolation(self.headings, self.as_simulated_heading(headings))

    def as_simulated_speed(self, speeds: ArrayLike) -> Array:
        """Converted units leave a speed just beside the simulated one that it means."""
        given = np.asarray(speeds, float)
        nearest = self.speeds[np.abs(given[..., None] - self.speeds).argmin(axis=-1)]
        return np.where(np.abs(given - nearest) < SAME_SPEED, nearest, given)

    def as_simulated_heading(self, headings: ArrayLike) -> Array:
        """A heading within `END_TOLERANCE` of following or head seas stands for them."""
        low = self.headings[0] if self.headings[0] <= END_TOLERANCE else 0
        high = self.headings[-1] if self.headings[-1] >= 180 - END_TOLERANCE else 180
        return np.asarray(np.clip(np.asarray(headings, float), low, high))


def _interpolation(nodes: Array, points: Array) -> Array:
    hats = np.eye(len(nodes))
    return np.stack([np.interp(points, nodes, hat, left=0, right=0) for hat in hats], axis=1)


def known_value(bounds: Array) -> Array:
    """The bounds, with NaN for a value of 0: there the model gave nothing to add up."""
    blank = bounds[VALUE] == 0
    return np.stack([np.where(blank, np.nan, bounds[VALUE]), bounds[LOWER], bounds[UPPER]])
