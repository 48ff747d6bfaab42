"""Regular waves in deep water, and the steepest seas."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.sea.constants import GRAVITY, Array

BUCKLEY_STEEPNESS = 0.00776  # Hs / (g Tp²); not checked against Buckley (1988)
ENVELOPE_SLACK = 1.01  # so that a sea on the envelope is not put beyond it by rounding


def wave_length(period: ArrayLike) -> Array:
    """Metres between the crests of a wave of `period` seconds. Sheinberg et al., eq. 11."""
    return np.asarray(GRAVITY * np.asarray(period, float) ** 2 / (2 * np.pi))


def wave_frequency(length: float) -> float:
    """Radians per second of a wave `length` metres long."""
    return float(np.sqrt(2 * np.pi * GRAVITY / length))


def buckley_height(tp: ArrayLike, steepness: float = BUCKLEY_STEEPNESS) -> Array:
    """Hs in metres on Buckley's envelope, which seas rarely pass, at the peak period `tp`."""
    return np.asarray(steepness * GRAVITY * np.asarray(tp, float) ** 2)


def buckley_period(hs: ArrayLike, steepness: float = BUCKLEY_STEEPNESS) -> Array:
    """The peak period, in seconds, of a sea of `hs` metres on Buckley's envelope."""
    return np.asarray(np.sqrt(np.asarray(hs, float) / (steepness * GRAVITY)))


def too_steep(
    hs: ArrayLike, tp: ArrayLike, steepness: float = BUCKLEY_STEEPNESS
) -> NDArray[np.bool_]:
    """Whether a sea is beyond the envelope. Such seas are rare, but they occur."""
    return np.asarray(np.asarray(hs, float) > ENVELOPE_SLACK * buckley_height(tp, steepness))
