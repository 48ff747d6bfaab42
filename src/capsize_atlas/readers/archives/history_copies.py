"""One run supplied twice as a time history, in the same bytes or in others."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.readers.archives.bias_checks import place
from capsize_atlas.readers.archives.history_shapes import INSTANTS
from capsize_atlas.readers.archives.value_checks import Marker, Mask

CONDITION = ["hs", "tp", "speed", "side"]

_FEWEST = 8  # instants in common
_TELLING = 5  # times the rounding, that a roll must vary by for a likeness to mean anything
_NOISE = 1e-4  # deg, of single precision


def refuse_identical(runs: pd.DataFrame, found: pd.DataFrame, marker: Marker) -> None:
    # Runs with no roll at all, as in exact head seas, may be alike without being copies.
    identity = found.content.where(found.max_roll != 0, runs.series)
    rows = np.arange(len(runs))
    first = pd.Series(rows).groupby(identity).transform("min").to_numpy()

    def cause(row: int) -> str:
        if runs.series[row] == runs.series[first[row]]:
            return f"it is supplied twice: by {place(runs, first[row])} and by {place(runs, row)}."
        return f"this run is supplied twice: it is identical to {runs.series[first[row]]}."

    marker.error(first != rows, cause, "Remove the duplicate, or narrow the patterns.")


def repeats(runs: pd.DataFrame, found: pd.DataFrame, capsized: Mask, marker: Marker) -> Mask:
    """Doubt each history whose roll is another's, and say which need not be counted."""
    twin = _twins(found, capsized)
    repeated = twin != np.arange(len(runs))
    conditions = runs[CONDITION].to_numpy()
    spare = repeated & np.all(conditions == conditions[twin], axis=1) & (capsized[twin] | ~capsized)
    marker.doubt(
        "repeated-history",
        repeated,
        lambda row: (
            f"its roll repeats that of {runs.series[twin[row]]}, "
            + ("so the run counts once." if spare[row] else "yet each counts as a run.")
        ),
        "Remove a copy, but keep any that shows a capsize. Each run needs its own seed.",
    )
    return np.asarray(spare)


def _twins(found: pd.DataFrame, capsized: Mask) -> NDArray[np.intp]:
    """For each history, the first at least as long that has its roll, to within their rounding."""
    lengths = found.trace.map(len).to_numpy()
    traces = np.full((len(found), len(INSTANTS)), np.nan)
    traces[np.arange(len(INSTANTS)) < lengths[:, None]] = np.concatenate(found.trace.tolist())
    digit, peak, step, end, capsize = (
        found[name].to_numpy()
        for name in ("resolution", "peak", "step", "sound_until", "capsize_time")
    )
    rank = np.lexsort((~capsized, -end.round(3), -lengths)).argsort()
    twin = np.arange(len(found))

    def alike(row: int, others: NDArray[np.intp]) -> NDArray[np.intp]:
        own = traces[row, : lengths[row]]
        rounding = np.where(digit[others] == digit[row], 0, (digit[others] + digit[row]) / 2)
        same: Mask = np.abs(traces[others, : len(own)] - own).max(axis=1) <= rounding + _NOISE
        if not same.any():
            return others[same]
        same &= own[len(own) // 2 :].std() > _TELLING * np.maximum(digit[others], digit[row]) / 2
        slack = 1.5 * np.maximum(step[others], step[row])
        if not np.isnan(capsize[row]):
            return np.extract(same & (np.abs(capsize[others] - capsize[row]) <= slack), others)
        # Between the instants too: a part of a run, or one at a longer step, may lack its peak.
        excess = peak[others] - peak[row]
        same &= (excess >= -rounding - _NOISE) | (step[others] > 1.1 * step[row])
        partial = (end[others] > end[row] + slack) | (step[row] > 1.1 * step[others])
        return np.extract(same & ((excess <= rounding + _NOISE) | partial), others)

    # Sorted by their roll at one instant, few histories are near enough to need comparing.
    for length in np.unique(lengths[lengths >= _FEWEST]).tolist():
        last, rows = traces[:, length - 1], np.flatnonzero(lengths == length)
        order = last.argsort()
        reach = (digit[rows] + digit.max()) / 2 + _NOISE
        low, high = np.searchsorted(last[order], [last[rows] - reach, last[rows] + reach])
        crowded = (high - low > 1) & (traces[rows, length // 2 : length].std(axis=1) > digit[rows])
        for row, start, stop in zip(rows[crowded], low[crowded], high[crowded], strict=True):
            near = order[start:stop]
            if len(matches := alike(row, near[rank[near] < rank[row]])):
                twin[row] = matches[rank[matches].argmin()]
    return twin
