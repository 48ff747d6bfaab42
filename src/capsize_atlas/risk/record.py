"""A wave record: Hs and period against time at one station.

Hs is linear between records, and a step of over `LONGEST_STEP` is a gap, which counts for nothing.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.sea.constants import HOUR, Array

# time is UTC. tp and tz are NaN where the buoy gave none.
RECORD_COLUMNS = ["time", "hs", "tp", "tz"]
TIME_FORMAT = "%Y-%m-%dT%H:%MZ"
SAME_OBSERVATION = 0.35  # hours: real-time files spread one over rows up to 20 minutes apart
LONGEST_STEP = 3.0 + SAME_OBSERVATION  # hours: a three-hourly record may be as much late
SAME_HS = 0.1  # m: files round one observation differently

# A spike stands this many times, and this many metres, above both its neighbours.
SPIKE_RATIO, SPIKE_RISE = 1.5, 2.0


def merge(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows in order of time. Of two values of Hs at one time, the higher stands."""
    time = seconds(rows)
    order = np.argsort(time, kind="stable")
    repeats = time[order][1:] == time[order][:-1]
    tied = np.append(repeats, False) | np.append(False, repeats)
    # Periods break ties in Hs, so that the order of the files is of no account.
    keys = [np.nan_to_num(rows[name].to_numpy()[order[tied]]) for name in ("tz", "tp", "hs")]
    order[tied] = order[tied][np.lexsort([*keys, time[order[tied]]])]
    return rows.take(order[~np.append(repeats, False)]).reset_index(drop=True)


def seconds(record: pd.DataFrame) -> NDArray[np.int64]:
    return record["time"].to_numpy("datetime64[s]").astype(np.int64)


def step_hours(record: pd.DataFrame) -> Array:
    """Hours from each record to the next; 0 across a gap."""
    steps = np.diff(seconds(record)) / HOUR
    return np.where(steps <= LONGEST_STEP, steps, 0.0)


def hours_represented(record: pd.DataFrame) -> Array:
    """The time that each record stands for: half the step on either side."""
    half = step_hours(record) / 2
    return np.asarray(np.append(half, 0) + np.append(0, half))


def lone_spikes(record: pd.DataFrame) -> NDArray[np.bool_]:
    """Observations far above their neighbours. One beside a gap is judged by its one neighbour."""
    hs, around = record["hs"].to_numpy(), np.fmax(*neighbours(record))
    return np.asarray((hs > SPIKE_RATIO * around) & (hs > around + SPIKE_RISE))


def neighbours(record: pd.DataFrame) -> tuple[Array, Array]:
    """Hs before and after each row's observation, which may fill several rows; NaN at a gap."""
    hs, steps, time = record["hs"].to_numpy(), step_hours(record), seconds(record)
    before = np.append(np.nan, np.where(steps > 0, hs[:-1], np.nan))
    after = np.append(np.where(steps > 0, hs[1:], np.nan), np.nan)
    repeated = (steps > 0) & (steps <= SAME_OBSERVATION) & (np.abs(np.diff(hs)) < SAME_HS)
    if not repeated.any():
        return before, after
    opens = np.append(True, ~repeated)
    own = np.cumsum(opens) - 1
    first, last = np.flatnonzero(opens)[own], np.flatnonzero(np.append(~repeated, True))[own]
    one = time[last] - time[first] <= SAME_OBSERVATION * HOUR
    return np.where(one, before[first], before), np.where(one, after[last], after)


def peak_periods(record: pd.DataFrame, tp_per_tz: float) -> Array:
    """Tp of each record. One that has none takes it from the other row of the same observation,
    else from its Tz, else from a record within `LONGEST_STEP`."""
    time = seconds(record) / HOUR
    tp = _filled(record["tp"].to_numpy(), time, SAME_OBSERVATION)
    tp = np.where(np.isnan(tp), (record["tz"].to_numpy() * tp_per_tz).round(2), tp)
    return _filled(tp, time, LONGEST_STEP)


def _filled(values: Array, time: Array, within: float) -> Array:
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return values
    nearest = known[np.rint(np.interp(time, time[known], np.arange(len(known)))).astype(int)]
    return np.where(np.abs(time[nearest] - time) <= within, values[nearest], np.nan)


@dataclass(frozen=True)
class Spells:
    """The unbroken stretches of a record in which Hs is above one level."""

    first: NDArray[np.intp]  # the first and last record of each
    last: NDArray[np.intp]
    start: Array  # seconds since 1970, where Hs crosses the level
    end: Array
    gaps: NDArray[np.intp]  # how many of its two ends are hidden by a gap

    @property
    def hours(self) -> Array:
        return (self.end - self.start) / HOUR


def spells(record: pd.DataFrame, level: float) -> Spells:
    time, hs = seconds(record).astype(float), record["hs"].to_numpy()
    above, joined = hs > level, step_hours(record) > 0
    carries_on = above[:-1] & above[1:] & joined
    first = np.flatnonzero(above & ~np.append(False, carries_on))
    last = np.flatnonzero(above & ~np.append(carries_on, False))
    seen_rising, seen_falling = np.append(False, joined)[first], np.append(joined, False)[last]

    def crossing(inside: NDArray[np.intp], outside: NDArray[np.intp]) -> Array:
        fall = np.where(inside == outside, np.inf, hs[inside] - hs[outside])
        return np.asarray(
            time[inside] + (time[outside] - time[inside]) * (hs[inside] - level) / fall
        )

    start, end = crossing(first, first - seen_rising), crossing(last, last + seen_falling)
    return Spells(first, last, start, end, 2 - seen_rising.astype(np.intp) - seen_falling)


def hours_above(record: pd.DataFrame, level: float) -> float:
    return float(spells(record, level).hours.sum())


def time_text(time: np.datetime64 | pd.Timestamp) -> str:
    """ISO 8601, to the minute."""
    return pd.Timestamp(time).round("min").strftime(TIME_FORMAT)
