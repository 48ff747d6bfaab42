"""Every sailing condition's coefficients, as a linear map of a few hundred independent weights."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.estimators.rare.priors import Prior
from capsize_atlas.sea.constants import Array

TAIL_FACTORS = 2
LEAST_EFFECT = 0.004  # on a margin, in root mean square, for a regional weight to be kept


@dataclass(frozen=True)
class Basis:
    """A weight is a standard normal beforehand, and moves one factor of every sailing condition.

    The factors are the prior's regional and local ones, each term's ship-wide part, and last
    the `TAIL_FACTORS` of a free tail.
    """

    prior_mean: Array  # of each coefficient
    mixing: Array  # (coefficient, factor)
    loadings: Array  # (sailing condition, weight)
    factor: NDArray[np.intp]  # that each weight moves, in rising order

    @classmethod
    def of(cls, prior: Prior, coordinates: Array) -> "Basis":
        sailings = len(coordinates)
        values, vectors = np.linalg.eigh(correlation(coordinates * prior.decays))
        spreads = np.sqrt(values.clip(0))[::-1]
        shapes, effects = vectors[:, ::-1] * spreads, spreads / np.sqrt(sailings)
        kept = (max(1, (size * effects > LEAST_EFFECT).sum()) for size in prior.regional_sizes)
        blocks = [shapes[:, :count] for count in kept]
        blocks += [np.eye(sailings)] * prior.local.shape[1]
        blocks += [np.ones((sailings, 1))] * (len(prior.terms) + TAIL_FACTORS)
        # A few sailing conditions are likelier than many to share one odd mechanism.
        free = prior.tail_factors * (1 + 1 / sailings)
        return cls(
            prior.mean,
            np.hstack([prior.regional, prior.local, np.diag(prior.ship), free]),
            np.hstack(blocks),
            np.repeat(np.arange(len(blocks)), [block.shape[1] for block in blocks]),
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


def correlation(places: Array) -> Array:
    """Matérn's 3/2 between the rows of `places`, at a length scale of 1."""
    apart = np.sqrt(3) * np.linalg.norm(places - places[:, None], axis=-1)
    return np.asarray((1 + apart) * np.exp(-apart))
