"""What is assumed of each mode's coefficients before any run is seen."""

from typing import NamedTuple

from capsize_atlas.estimators.rare import fitted_priors, terms
from capsize_atlas.estimators.rare.terms import Terms

LEADERS = ("constant", "level")  # terms that the runs determine well, and that others go with


class Coefficient(NamedTuple):
    """Its mean, and the standard deviations of its three parts."""

    mean: float
    ship: float  # common to all sailing conditions
    region: float  # shared with the neighbouring speeds and headings
    sailing: float  # of one sailing condition alone
    with_constant: float = 0.0  # how it follows the last two parts of these `LEADERS`
    with_level: float = 0.0


class Prior(NamedTuple):
    terms: Terms
    coefficients: dict[str, Coefficient]  # by term
    heading_scale: float  # deg, and
    froude_scale: float  # the length scales of the regional parts


class Priors(NamedTuple):
    roll: Prior
    sudden: Prior


def prior_of(of: Terms, numbers: dict[str, tuple[float, ...]]) -> Prior:
    coefficients = {name: Coefficient(*numbers[name]) for name in of}
    return Prior(of, coefficients, *numbers["length_scales"])


FITTED = Priors(
    prior_of(terms.ROLL, fitted_priors.ROLL), prior_of(terms.SUDDEN, fitted_priors.SUDDEN)
)
