"""Whether the values of one quantity are measurements that scatter about a few ordered ones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.sea.constants import Array

Labels = NDArray[np.intp]
ALONE = -1  # the label of a value that belongs to no cluster
FEWEST = 8  # values, before scatter can be told from a design

_APART = 5.0  # standard deviations between two clusters, and the reach of one
_BANDWIDTHS = (1 / 32, 1 / 12, 1 / 5, 1 / 2)  # of the widest scatter
_FLAT = 2.1  # standard deviations, within which lies all of an even spread, but no bell
_FLAT_SCATTER = 0.55  # of the widest: a wider even spread may be a range that was sampled
_MOST = 0.9


@dataclass(frozen=True)
class Spread:
    """Of one quantity, in its own unit."""

    widest: float  # the standard deviation, up to which values may be measurements of one
    ordered_to: float  # the finest step in which values are ordered
    relative: bool = False  # whether `widest` is a share of the value

    def scaled(self, values: Array) -> Array:
        return np.asarray((np.log(values) if self.relative else values) / self.widest)


def plain_clusters(values: Array, scatter: Spread) -> Labels | None:
    """A label for each value; None unless they plainly scatter in narrow, separate clusters."""
    distinct, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(values) < FEWEST or len(distinct) < 3 or is_design(distinct, counts, scatter):
        return None
    scaled = scatter.scaled(distinct)
    for bandwidth in _BANDWIDTHS:
        labels = _clusters(scaled, counts, bandwidth)
        if labels is None:
            continue
        scattered = 0
        for label in range(labels.max() + 1):
            own = labels == label
            enough = own.sum() >= (3 if own.any() and np.ptp(scaled[own]) <= 1 else 5)
            if enough and not is_design(distinct[own], counts[own], scatter):
                scattered += counts[own].sum()
            elif own.sum() > 1 and counts[own].min() > 2:
                labels[own] = ALONE
        if 2 * scattered >= len(values):
            return labels[places]
    return None


def is_design(distinct: Array, counts: NDArray[np.intp], scatter: Spread) -> bool:
    """Whether values were chosen: in coarse steps, in even ones, or round and equally often."""
    steps = np.diff(distinct)
    if not len(steps) or steps.min() > 2.4 * scatter.ordered_to:
        return True
    if np.ptp(counts) == 0 and np.ptp(steps) < 1e-5:
        return True
    in_steps = 2 * distinct / scatter.ordered_to
    usual = np.bincount(counts).argmax()
    equally = np.gcd.reduce(counts) > 2 or (usual > 1 and np.mean(counts == usual) > 0.6)
    return bool(equally and np.allclose(in_steps, in_steps.round(), 0, 1e-3))


def _clusters(values: Array, counts: NDArray[np.intp], bandwidth: float) -> Labels | None:
    """Cut sorted values at the valleys of their density, and keep the result if it is clear."""
    bins = ((values - values[0]) * 3 / bandwidth).astype(np.intp)
    bell = np.exp(-0.5 * (np.arange(-12, 13) / 3) ** 2)
    slope = np.diff(np.convolve(np.bincount(bins, counts), bell)[12:-12])
    valleys = 1 + np.flatnonzero((slope[:-1] < 0) & (slope[1:] >= 0))
    piece = np.unique(np.searchsorted(valleys, bins), return_inverse=True)[1]
    size = np.bincount(piece, counts)
    mean = np.bincount(piece, counts * values) / size
    variance = np.bincount(piece, counts * (values - mean[piece]) ** 2) / np.maximum(size - 1, 1)
    if size[size >= 3].sum() < _MOST * size.sum():
        return None
    pooled = np.sqrt(np.average(variance, weights=size))
    reach = _APART * np.maximum(np.sqrt(variance), pooled) + 1e-9
    cores: list[int] = []
    for each in np.argsort(-size, kind="stable")[: np.count_nonzero(size >= 3)].tolist():
        near = np.abs(mean[cores] - mean[each]) < np.maximum(reach[cores], reach[each])
        if not near.any():
            cores.append(each)
        elif size[each] > 0.05 * size[cores][near].max():  # too many for a tail
            return None
    cores.sort()
    labels = np.searchsorted((mean[cores][1:] + mean[cores][:-1]) / 2, values)
    offset = np.abs(values - mean[cores][labels])
    within = offset <= reach[cores][labels]
    widest = _FLAT_SCATTER if offset[within].max() < _FLAT * pooled else 1
    narrow = pooled <= widest and variance[cores].max() <= (1.5 * widest) ** 2
    clear = narrow and counts[within].sum() >= _MOST * counts.sum()
    return np.where(within, labels, ALONE) if clear else None
