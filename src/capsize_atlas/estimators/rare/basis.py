"""Every sailing condition's coefficients, as a linear map of a few hundred independent weights."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.estimators.rare.priors import LEADERS, Prior
from capsize_atlas.sea.constants import Array

KEPT_VARIANCE = 0.98  # of a regional part, by its leading eigenvectors
PARTS = 3  # ship, region and sailing condition


@dataclass(frozen=True)
class Basis:
    """A weight is a standard normal beforehand, and moves one *factor* of every sailing condition.

    Each coefficient is a factor. The local parts of the `LEADERS` are further factors, which move
    other coefficients with their own.
    """

    prior_mean: Array  # of each coefficient
    mixing: Array  # (coefficient, factor)
    loadings: Array  # (sailing condition, weight)
    factor: NDArray[np.intp]  # that each weight moves, in rising order
    group: NDArray[np.intp]  # of each weight: PARTS times its term's number, plus its part's

    @classmethod
    def of(cls, prior: Prior, sizes: list[int], heading: Array, froude: Array) -> "Basis":
        """`sizes` says how many coefficients each term has."""
        sailings = len(heading)
        regional = _root(_correlation(heading / prior.heading_scale, froude / prior.froude_scale))
        shapes = np.ones((sailings, 1)), regional, np.eye(sailings)
        term_of = np.repeat(np.arange(len(sizes)), sizes)
        numbers = np.array(list(prior.coefficients.values()), float)[term_of]
        names = np.repeat(list(prior.terms), sizes).tolist()
        leaders = [names.index(name) for name in LEADERS if name in names]

        own = np.eye(len(names))
        mixing = np.hstack([own, own[:, leaders] + numbers[:, 1 + PARTS :][:, : len(leaders)]])
        spreads = np.vstack([numbers[:, 1 : 1 + PARTS], numbers[leaders, 1 : 1 + PARTS]])
        spreads[leaders, 1:], spreads[len(names) :, 0] = 0, 0
        factor, part = np.nonzero(spreads)
        blocks = [spreads[at, of] * shapes[of] for at, of in zip(factor, part, strict=True)]
        widths = [block.shape[1] for block in blocks]
        group = PARTS * np.r_[term_of, term_of[leaders]][factor] + part
        return cls(
            numbers[:, 0],
            mixing,
            np.hstack(blocks),
            np.repeat(factor, widths),
            np.repeat(group, widths),
        )

    @cached_property
    def _edges(self) -> NDArray[np.intp]:
        return np.searchsorted(self.factor, np.arange(self.mixing.shape[1] + 1))

    def coefficients(self, weights: Array) -> Array:
        """As (sailing condition, coefficient)."""
        factors = np.add.reduceat(self.loadings * weights, self._edges[:-1], axis=1)
        return np.asarray(self.prior_mean + factors @ self.mixing.T)

    def of_sailing(self, sailing: int) -> Array:
        """The map to one sailing condition's coefficients, as (coefficient, weight)."""
        return np.asarray(self.mixing[:, self.factor] * self.loadings[sailing])

    def gradient(self, by_sailing: Array) -> Array:
        """Carry a gradient in each sailing condition's coefficients over to the weights."""
        return np.asarray((self.loadings * (by_sailing @ self.mixing)[:, self.factor]).sum(axis=0))

    def precision(self, by_sailing: Array) -> Array:
        """Carry precisions over to the weights. Only the upper triangle is filled."""
        of_factors = self.mixing.T @ by_sailing @ self.mixing
        total = np.zeros((len(self.factor),) * 2)
        for index, (first, last) in enumerate(pairwise(self._edges)):
            later = of_factors[:, index, self.factor[first:]] * self.loadings[:, first:]
            total[first:last, first:] = self.loadings[:, first:last].T @ later
        return total

    def covariances(self, of_weights: Array) -> Array:
        """Of each sailing condition's coefficients."""
        found = np.empty((len(self.loadings), *self.mixing.shape[1:] * 2))
        for index, (first, last) in enumerate(pairwise(self._edges)):
            later = self.loadings[:, first:last] @ of_weights[first:last, first:]
            starts = self._edges[index:-1] - first
            row = np.add.reduceat(later * self.loadings[:, first:], starts, axis=1)
            found[:, index, index:] = found[:, index:, index] = row
        return np.asarray(self.mixing @ found @ self.mixing.T)


def _correlation(x: Array, y: Array) -> Array:
    """Matérn's 3/2, at a length scale of 1."""
    apart = np.sqrt(3) * np.hypot(x - x[:, None], y - y[:, None])
    return np.asarray((1 + apart) * np.exp(-apart))


def _root(correlation: Array) -> Array:
    values, vectors = (part[..., ::-1] for part in np.linalg.eigh(correlation))
    kept = int(np.searchsorted(values.cumsum(), KEPT_VARIANCE * values.sum())) + 1
    return np.asarray(vectors[:, :kept] * np.sqrt(values[:kept]))
