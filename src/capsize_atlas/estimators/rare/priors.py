"""What is assumed of each mode's coefficients before any run is seen."""

from typing import NamedTuple

import numpy as np

from capsize_atlas.estimators.rare import fitted_priors, terms
from capsize_atlas.estimators.rare.terms import Terms
from capsize_atlas.sea.constants import Array

PER_UNIT = 1000  # `fitted_priors` holds thousandths
# The fleet meets Gaussian seas, and so has nearly Rice's tail. Two further ship-wide factors are
# judged to allow for ln λ = A − B/Hsᵖ with p from 1 to 4: at a fixed A, and at a fixed slope.
# No roll shows a sudden capsize's tail, so its bounds rest more on these.
ROLL_TAIL, SUDDEN_TAIL = (0.1, 0.26), (0.2, 0.4)


class Prior(NamedTuple):
    """A coefficient is its mean and three parts, which are Gaussian. First axes follow `terms`.

    A *factor* is a way in which coefficients vary together: a column of `regional` or `local`.
    """

    terms: Terms
    mean: Array
    ship: Array  # the deviation of the part that is common to all sailing conditions
    regional: Array  # (term, factor), of the part that is shared with like sailing conditions
    local: Array  # (term, factor), of one sailing condition's own part
    regional_sizes: Array  # the root mean square of what each regional factor adds to a margin
    decays: Array  # inverse length scales of the regional part, along `Scales.coordinates`
    free_tail: tuple[float, float]  # the deviations of those two factors

    @property
    def tail_factors(self) -> Array:
        """As (term, factor)."""
        slope, power = (np.equal(list(self.terms), name) for name in ("slope", "power"))
        return np.asarray(np.column_stack([slope | power, power]) * self.free_tail)


class Priors(NamedTuple):
    roll: Prior
    sudden: Prior


def prior_of(
    of: Terms, tables: dict[str, dict[str, tuple[int, ...]]], free_tail: tuple[float, float]
) -> Prior:
    def by_term(table: dict[str, tuple[int, ...]]) -> Array:
        none = (0,) * len(next(iter(table.values())))
        return np.asarray(np.divide([table.get(name, none) for name in of], PER_UNIT))

    mean, ship = np.array([tables["ship"][name] for name in of]).T / PER_UNIT
    sizes, decays = (np.divide(tables["scales"][name], PER_UNIT) for name in ("sizes", "decays"))
    factors = by_term(tables["regional"]), by_term(tables["local"])
    return Prior(of, mean, ship, *factors, sizes, decays, free_tail)


FITTED = Priors(
    prior_of(terms.ROLL, fitted_priors.ROLL, ROLL_TAIL),
    prior_of(terms.SUDDEN, fitted_priors.SUDDEN, SUDDEN_TAIL),
)
