"""One file of a record, held against physics and against its own clock."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.buoys.observations import Observations
from capsize_atlas.readers.buoys.places import NAME_A_POINT
from capsize_atlas.readers.sea_checks import doubts_of_seas
from capsize_atlas.risk.record import LONGEST_STEP
from capsize_atlas.sea.constants import HOUR

OUTAGE = 25.0  # hours: a longer gap is a failure of the buoy, and a shorter may be its rhythm
LOST_SHARE = 0.2  # of the time. The NDBC files tried lose up to 0.13 in such gaps
FEWEST_GAPS = 3
LEAST_TP_PER_TZ = 0.95  # in the median. The NDBC files tried have 1.27 or more


def doubts_of_clock(part: Observations) -> Iterator[Problem]:
    time = part.seas.seconds
    order = np.argsort(time, kind="stable")
    steps, changes = np.diff(time[order]) / HOUR, np.diff(part.seas.hs[order]) != 0
    if 3 * np.count_nonzero(changes & (steps == 0)) > len(time):
        cause = "many of its rows give different Hs at one time, and only the highest stands."
        remedy = f"Is the time of day missing, or does it hold several places? {NAME_A_POINT}"
        yield Problem(part.file, None, cause, remedy, "one time", "repeated-times")
    gaps = steps[steps > LONGEST_STEP]
    brief, kept = gaps[gaps <= OUTAGE], steps[steps <= LONGEST_STEP].sum()
    if 2 * len(gaps) > np.count_nonzero(steps) or (
        len(brief) >= FEWEST_GAPS and brief.sum() > LOST_SHARE * (brief.sum() + kept)
    ):
        cause = (
            f"many of its records are over 3 hours apart. Such gaps count for nothing, so only "
            f"{kept:,.0f} of its {steps.sum():,.0f} hours count."
        )
        remedy = "Use a record that is taken more often."
        yield Problem(part.file, None, cause, remedy, "sparse", "sparse-record")


def doubts_of_waves(part: Observations, spike_seconds: NDArray[np.int64]) -> list[Problem]:
    """Spikes have their own warning, and are not judged."""
    file, (_, hs, tp, tz, _) = part.file, part.seas
    weight = np.where(np.isin(part.seas.seconds, spike_seconds, kind="sort"), 0.0, 1.0)
    ratio = (tp / tz)[np.isfinite(tp + tz)]
    if 2 * np.count_nonzero(ratio < LEAST_TP_PER_TZ) > len(ratio):
        cause = "its Tp is mostly shorter than its Tz, which is not so at sea."
        remedy = "Check which period is under which header."
        return [Problem(file, None, cause, remedy, doubt="period-kind")]
    if 2 * np.isfinite(tp).sum() >= np.isfinite(tz).sum():
        return list(doubts_of_seas(file, hs, tp, "tp", weight))
    return list(doubts_of_seas(file, hs, tz, "tz", weight))
