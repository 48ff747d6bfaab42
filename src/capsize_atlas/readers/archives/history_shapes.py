"""What the shape of a roll record shows: its period, and where it stops being a ship's motion."""

import numpy as np

from capsize_atlas.sea.constants import Array

# Seconds at which histories are compared. Being even, they are samples at every usual step.
INSTANTS = np.unique(2 * np.round(np.geomspace(1, 10_800, 64)))

_FROZEN = 8.0  # s at one value
_LIVELY = 2.0  # deg within that time; a decaying roll comes to rest gently
_LOWEST_LIMIT = 5.0  # deg; no sensor or program clips the roll below this
_ZIGZAG = 20.0, 6  # deg to and fro at each step, and so many steps in a row


def roll_period(time: Array, roll: Array) -> float:
    """Twice the usual time between swings to opposite sides; NaN if there are few."""
    if len(roll) < 2:
        return np.nan
    heel = roll - _middle(roll)
    size = np.abs(heel)
    wide = np.flatnonzero(size > _middle(size))  # so that noise makes no swing
    swings = time[wide[1:][np.diff(heel[wide] > 0)]]
    return 2 * _middle(np.diff(swings)) if len(swings) > 4 else np.nan


def deviation(time: Array, angles: Array) -> float:
    """The standard deviation over time, which differs from that over samples if steps vary."""
    if len(time) < 2 or time[0] == time[-1]:
        return np.nan
    steps = np.diff(time)
    if steps.min() == steps.max():
        return float(angles.std())
    weights = np.gradient(time)
    weights /= weights.sum()
    return float(np.sqrt(np.sum(weights * (angles - np.sum(weights * angles)) ** 2)))


def resolution(written: Array) -> float:
    """The last decimal place of the larger values, down to a millionth."""
    size = np.abs(written)
    large = size[size >= size.max(initial=0) / 2][:32, None] * 10.0 ** np.arange(6)
    whole = np.all(np.abs(large - np.round(large)) <= 2e-7 * large, axis=0)  # as float32 has them
    return 10.0 ** -int(whole.argmax()) if whole.any() else 1e-6


def trace(time: Array, roll: Array) -> list[float]:
    """The roll at those of `INSTANTS` that the record reaches."""
    if not len(time):
        return []
    return list(np.interp(INSTANTS[time[-1] >= INSTANTS], time, roll).round(5).tolist())


def frozen_spans(time: Array, roll: Array, least_change: float) -> list[tuple[int, int]]:
    """The first and last sample of each stretch in which a lively roll stands at one value."""
    still = roll[1:] == roll[:-1]
    if not still.any():
        return []
    edges = np.flatnonzero(np.diff(still, prepend=False, append=False)).reshape(-1, 2)
    spans = []
    for first, last in edges[time[edges[:, 1]] - time[edges[:, 0]] >= _FROZEN].tolist():
        start, end = np.searchsorted(time, [time[first] - _FROZEN, time[last] + _FROZEN])
        if np.ptp(roll[start : end + 1]) > max(_LIVELY, 10 * least_change):
            spans.append((first, last))
    return spans


def clipped_from(roll: Array, angle: float, least_change: float) -> int | None:
    """The first sample at a limit that the record does not pass, to either side."""
    limited = (side for side in (roll, -roll) if _is_clipped(side, angle, least_change))
    return min((int(side.argmax()) for side in limited), default=None)


def quiet_times(time: Array, roll: Array) -> tuple[float, float]:
    """Seconds at the start, and at the end, in which a large roll has shrunk to a fiftieth."""
    if len(roll) < 2 or (band := np.ptp(roll) / 50) < _LOWEST_LIMIT / 50:
        return 0.0, 0.0
    first = (np.abs(roll - roll[0]) > band).argmax()
    last = -1 - (np.abs(roll[::-1] - roll[-1]) > band).argmax()
    return float(time[first] - time[0]), float(time[-1] - time[last])


def zigzag_from(roll: Array) -> int | None:
    """Where the roll begins to change sides at every step, as an unstable integration does."""
    size, steps = _ZIGZAG
    change = np.diff(roll)
    turns = np.flatnonzero(change[1:] * change[:-1] < -(size**2))
    in_a_row = turns[steps:] - turns[:-steps] == steps
    return int(turns[in_a_row.argmax()]) if in_a_row.any() else None


def _is_clipped(roll: Array, angle: float, least_change: float) -> bool:
    top = roll.max(initial=0)
    at = np.flatnonzero(roll == top)
    if top < _LOWEST_LIMIT or len(at) < 2 or len(at) == len(roll):
        return False
    if top >= 0.995 * angle:
        return True
    # A smooth peak, however rounded or regular, has its top value under 2.5 times as often as
    # the next; and if it has it thrice in a row, it falls from there by a few last digits.
    _, counts = np.unique(roll[(roll > top / 2) & (roll < top)].round(9), return_counts=True)
    if len(counts) and len(at) > 3 * counts.max():
        return True
    held = len(roll) / (1 + np.count_nonzero(np.diff(roll)))  # as a slower sensor's values are
    width = int(np.ceil(2.5 * held))
    ends = at[width - 1 :][at[width - 1 :] - at[: max(len(at) - width + 1, 0)] == width - 1]
    return bool(np.any(top - roll[ends[ends + 1 < len(roll)] + 1] > 10 * least_change))


def _middle(values: Array) -> float:
    """A median, in a third of NumPy's time."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])
