"""Steep, high waves and how long their storms last. Dahle, Myrhaug and Dahl (1988)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capsize_atlas.sea.constants import Array

HALTEN_STORM_HOURS, HALTEN_STORM_EXPONENT = 164.0, -1.87

_WEIBULL_SCALE, _WEIBULL_SHAPE = 1.05, 2.39
QUADRATURE = np.polynomial.legendre.leggauss(96)
_NODES, _WEIGHTS = QUADRATURE
_SPAN = 4.0  # in rms heights; under 1e-10 of the waves above any height are this much higher


def steep_wave_probability(
    hs: ArrayLike, tz: ArrayLike, critical_height: float, critical_steepness: float
) -> Array:
    """P3 of eq. 5: the share of waves with at least this height and crest front steepness.

    The paper omits the density. This is Myrhaug and Kjeldsen's fit to Norwegian shelf records:
    height is Weibull and, given height, steepness is log-normal.
    """
    hs, tz = np.asarray(hs, float)[..., None], np.asarray(tz, float)[..., None]
    height = critical_height / (0.715 * hs) + _SPAN * (_NODES + 1) / 2
    steepness = critical_steepness / (0.0202 + 0.826 * hs / tz**2)
    mean = np.where(
        height <= 1.7,
        0.024 - 1.065 * height + 0.585 * height**2,
        0.32 * np.arctan(3.14 * (height - 1.7)) - 0.096,
    )
    # The fit turns negative beyond 23 rms heights, where there are no waves.
    variance = np.maximum(0.325 - 0.21 * np.arctan(2 * (height - 1.4)), 1e-6)
    steeper = special.ndtr((mean - np.log(steepness)) / np.sqrt(variance))
    power = (height / _WEIBULL_SCALE) ** _WEIBULL_SHAPE
    density = _WEIBULL_SHAPE / height * power * np.exp(-power)
    return np.asarray((_SPAN / 2 * _WEIGHTS * density * steeper).sum(axis=-1))


def storm_duration(
    hs: ArrayLike, hours: float = HALTEN_STORM_HOURS, exponent: float = HALTEN_STORM_EXPONENT
) -> Array:
    """Mean hours for which a storm stays above `hs`. Eq. 1, by default for winter at Halten."""
    return np.asarray(hours * np.asarray(hs, float) ** exponent)


def duration_weight(storm_hours: ArrayLike, exposure_hours: float) -> Array:
    """w of eq. 2: the part of her exposure that the storm lasts for.

    The paper's text has the ratio upside down. This form gives its Table 6.
    """
    return np.asarray(np.minimum(1.0, np.asarray(storm_hours, float) / exposure_hours))
