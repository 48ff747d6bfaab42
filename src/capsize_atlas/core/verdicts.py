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


def untested(
    verdicts: ArrayLike, limit: float, lowest_tested: float, tested_lower: ArrayLike = 0.0
) -> NDArray[np.bool_]:
    """Whether each verdict rests on rates below the lowest at which the model has been tested.

    A pass does if its limit is below that rate. A fail does if `tested_lower`, which is what
    `tested_part` leaves of its lower bound, would not fail. All rates are per hour.
    """
    passes, fails = (np.asarray(verdicts) == each for each in (PASS, FAIL))
    fails_anyway = np.asarray(tested_lower, float) > limit
    return np.asarray((passes & (limit < lowest_tested)) | (fails & ~fails_anyway))


def tested_part(rates: ArrayLike, lowest_tested: float) -> NDArray[np.float64]:
    """The rates, with 0 for those below the lowest tested."""
    return np.where(np.asarray(rates, float) >= lowest_tested, rates, 0.0)
