"""Sea states held against physics, whether of a scatter table, a mission or a record."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import Problem
from capsize_atlas.sea.constants import GRAVITY, Array
from capsize_atlas.sea.spectra import Period, to_peak_period

HIGHEST_HS = 30.0  # m; no sea has been measured above about 20
LONGEST_PERIOD = 60.0  # s; NDBC's lowest band is 0.02 Hz

# Values of Hs / (g Tp²). In each NDBC file tried, the 99th percentile is from 0.0041 to 0.0098.
VERY_STEEP, GENTLE = 0.0105, 0.0037
BREAKING = 0.025  # a wave of height Hs and period Tp would be steeper than 1 in 7
STEEP_SHARE = 0.05  # of the seas that count
LOWEST_JUDGED = 1.0  # m: below it, rounding decides the steepness
FLAT = 0.2  # m
WHOLE_CLIMATE = 40  # occupied classes, of 1 m by 1 s in a record: enough to hold wind seas


def steepness(hs: Array, period: Array, kind: Period) -> Array:
    """Hs / (g Tp²), by Bretschneider's spectrum."""
    return np.asarray(hs / (GRAVITY * to_peak_period(period, kind) ** 2))


def is_very_steep(hs: Array, period: Array, kind: Period) -> NDArray[np.bool_]:
    return (hs >= LOWEST_JUDGED) & (steepness(hs, period, kind) > VERY_STEEP)


def sea_text(hs: float, period: float, kind: Period) -> str:
    return f"Hs {hs:.3g} m at {kind.capitalize()} {period:.3g} s"


def doubts_of_seas(
    file: str, hs: Array, period: Array, kind: Period, weight: Array, *, classes: bool = False
) -> Iterator[Problem]:
    """What a wrong unit, axis or kind of period does to the steepness of many seas.

    With `classes`, the seas are the cells of a table.
    """
    if 0 < hs[weight > 0].max(initial=0) < FLAT:
        cause = f"its highest Hs is only {hs[weight > 0].max():.2g} m."
        yield Problem(file, None, cause, "Check the unit that it states.", doubt="gentle-seas")
    known = (weight > 0) & (period > 0)
    hs, period, weight = hs[known], period[known], weight[known]
    steep, slope = is_very_steep(hs, period, kind), steepness(hs, period, kind)
    if (amount := weight[steep].sum()) > STEEP_SHARE * (all_ := weight[hs >= LOWEST_JUDGED].sum()):
        worst = int(np.where(steep, slope, 0).argmax())
        cause = (
            f"{amount / all_:.0%} of its seas of {LOWEST_JUDGED:g} m or more are steeper than is "
            f"almost ever measured, up to {sea_text(hs[worst], period[worst], kind)}."
        )
        remedy = "Check which values are Hs and which periods, their unit, and the kind of period."
        yield Problem(file, None, cause, remedy, doubt="steep-seas")
    elif (
        weight[slope > GENTLE].sum() < 0.01 * weight.sum()
        and len(hs if classes else np.unique(hs // 1 * 100 + period // 1)) >= WHOLE_CLIMATE
    ):
        cause = (
            f"with its periods read as {kind.capitalize()}, under 1% of its seas are as steep as "
            "an ordinary wind sea."
        )
        remedy = "Check the kind of period, the unit of Hs, and that it is not the swell alone."
        yield Problem(file, None, cause, remedy, doubt="gentle-seas")
