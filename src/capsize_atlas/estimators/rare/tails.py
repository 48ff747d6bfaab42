"""How far her runs support Rice's tail, against one with a power of Hs of its own."""

import numpy as np
from scipy import special

from capsize_atlas.estimators.rare.basis import TAIL_FACTORS
from capsize_atlas.estimators.rare.propagation import Posterior
from capsize_atlas.sea.constants import Array


def towards_rice(posterior: Posterior) -> Array:
    """What to add to each sailing condition's coefficients for their mean over both kinds of tail.

    Rice's is the case in which the free tail's weights are 0. The two are equally likely
    beforehand, so its odds are the posterior's density there over the prior's (Savage and Dickey).
    """
    free = slice(-TAIL_FACTORS, None)
    found, shared = posterior.weights[free], posterior.weight_covariance[:, free]
    pull = np.linalg.solve(shared[free], found)
    narrowed = np.log(posterior.inflation[free]).sum() - np.linalg.slogdet(shared[free])[1]
    chance = special.expit((narrowed - found @ pull) / 2)
    return posterior.basis.coefficients(-chance * shared @ pull) - posterior.basis.prior_mean
