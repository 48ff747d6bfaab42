"""Whether the model fits the very runs that it was fitted to."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from capsize_atlas.estimators.counting import TAIL
from capsize_atlas.estimators.rare.tallies import CAPSIZE, SCATTER, Tallies
from capsize_atlas.sea.constants import Array

LEAST_EVENTS = 2.0  # seen and expected together, for a tally to say anything of the fit
FREQUENT = 20.0  # per hour: where runs and model both exceed this, it is no matter by how much
TOLERATED = 2.0  # the dispersion that the bounds allow for already


class Dispersion(NamedTuple):
    """Each sailing condition's mean squared residual, where that is beyond chance; elsewhere 1."""

    capsizes: Array
    rolls: Array


def dispersion(rows: Tallies, rate: Array) -> Dispersion:
    """Of the tallies about their fitted `rate`, in each sailing condition and in all together."""
    squares = _residuals(rows, rate) ** 2
    sailings, capsize = int(rows.sailing.max()) + 1, rows.level == CAPSIZE
    found = []
    for kind in (capsize, ~capsize):
        telling = kind & np.isfinite(squares)
        own = _beyond_chance(rows.sailing[telling], squares[telling], sailings)
        pooled = _beyond_chance(np.zeros(telling.sum(), np.intp), squares[telling], 1)
        found.append(np.maximum(own, pooled))
    return Dispersion(*found)


def _residuals(rows: Tallies, rate: Array) -> Array:
    """Anscombe's, in deviations, with `SCATTER` allowed for. NaN for a tally that says nothing."""
    at_risk = rows.untimed + rows.quiet / rows.length
    in_runs = at_risk * -np.expm1(-rate * rows.length)
    expected = np.where(rows.untimed > 0, in_runs, rate * rows.quiet)
    residual = 2 * (np.sqrt(rows.events + 3 / 8) - np.sqrt(expected + 3 / 8))
    residual /= np.sqrt(1 + SCATTER**2 * np.minimum(expected, rows.events))
    frequent = (rate > FREQUENT) & (rows.events > FREQUENT * rows.quiet)
    return np.where((rows.events + expected >= LEAST_EVENTS) & ~frequent, residual, np.nan)


def _beyond_chance(group: NDArray[np.intp], squares: Array, groups: int) -> Array:
    count, total = np.bincount(group, None, groups).clip(1), np.bincount(group, squares, groups)
    unlikely = special.chdtrc(count, total) < TAIL / groups
    return np.where(unlikely & (total > TOLERATED * count), total / count, 1.0)
