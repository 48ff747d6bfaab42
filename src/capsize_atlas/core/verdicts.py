"""From rates to probabilities, and from bounds to verdicts."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

PASS, UNDETERMINED, FAIL = "pass", "undetermined", "fail"


def probability(rate: ArrayLike, hours: ArrayLike) -> NDArray[np.float64]:
    """Chance of a capsize within `hours` at `rate` per hour. Leadbetter et al., part 2."""
    return np.asarray(-np.expm1(-np.asarray(rate, float) * np.asarray(hours, float)))


def rate_limit(limit: float, hours: float) -> float:
    """The rate per hour that gives the probability `limit` in `hours`."""
    return float(-np.log1p(-limit) / hours)


def verdict(lower: ArrayLike, upper: ArrayLike, limit: float) -> NDArray[np.str_]:
    """Pass where the upper bound is within the limit, fail where the lower is beyond it.

    A missing bound decides nothing.
    """
    beyond, within = np.asarray(lower, float) > limit, np.asarray(upper, float) <= limit
    return np.where(beyond, FAIL, np.where(within, PASS, UNDETERMINED))
