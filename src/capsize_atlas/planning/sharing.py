"""What runs in one sailing condition teach the model about the others."""

import numpy as np

from capsize_atlas.estimators.rare.propagation import Posterior
from capsize_atlas.sea.constants import Array

# A plan that trusted the prior as the fit does would never test it. Hours go to what only the prior
# holds, such as the slope of her tail, once it is taken to be vaguer.
WIDER_PRIOR = 2.0  # times its variance


class JointPosterior:
    """The covariance of one mode's coefficients in all the sailing conditions fitted together.

    They are numbered along the first axis of `own`, `worth` and `elsewhere`.
    """

    def __init__(self, posterior: Posterior) -> None:
        self._basis = posterior.basis
        assumed = (1 - 1 / WIDER_PRIOR) / posterior.inflation
        self._weights = np.linalg.inv(np.linalg.inv(posterior.weight_covariance) - np.diag(assumed))
        self._planned: list[Array] = []
        self.own = self._basis.covariances(self._weights)  # of each one's coefficients
        self.worth = np.zeros_like(self.own)  # to each, of a unit of its covariance lost
        self.elsewhere = np.zeros_like(self.own)  # to the others, of a unit of its information

    def plan(self, index: int, observed: Array) -> None:
        """Each row of `observed` is a sum of its coefficients, to be measured to unit variance."""
        self._planned.append(observed @ self._basis.of_sailing(index))

    def narrow(self) -> None:
        """Take in what has been planned."""
        if self._planned:
            observed, self._planned = np.vstack(self._planned), []
            shared = observed @ self._weights
            spread = shared @ observed.T + np.eye(len(observed))
            self._weights -= shared.T @ np.linalg.solve(spread, shared)
            self.own = self._basis.covariances(self._weights)

    def share_worth(self) -> None:
        """Work out `elsewhere` from the `worth` that each has stated."""
        worth = np.triu(self._basis.precision(self.worth))
        worth += np.triu(worth, 1).T
        in_all = self._basis.covariances(self._weights @ worth @ self._weights)
        self.elsewhere = in_all - self.own @ self.worth @ self.own
