"""The terms of a mode's margin. `priors` says how large their coefficients may be.

The *margin* is w + (exp(ρ − κ) − 1) curve(w), where w = exp(κ) 2 ln(H/Hs), and H is the wave height
in which the mode's event comes once an hour. That gives nearly ln λ = A − B/Hsᵖ, with p = 2 exp(ρ)
and a slope at H in proportion to exp(κ). Rice's formula has ρ = 0. Terms named "slope…" add up to
κ, those named "power…" to ρ, and the others to 2 ln H.
All quantities are ratios, so one set of terms serves ships of any size.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from capsize_atlas.sea.constants import Array

BEND = 0.25  # in ln Tp
RIPPLES = np.linspace(-0.4, 0.4, 5)  # ln Tp, at which the ripples' bell curves are centred
RIPPLE_WIDTH = 0.15


class Predictors(NamedTuple):
    """Conditions and levels, in the quantities that the terms are made of. They broadcast.

    The reference sea has the middle period of those simulated, and is as severe as the worst.
    """

    height: Array  # 2 ln(the reference's Hs/Hs), whose coefficient is 1
    period: Array  # ln(Tp/the reference's)
    roll: Array  # the margin that this period adds, if her linear roll decides it
    crest: Array  # what that gains if a crest has three times the effect on her,
    sharp: Array  # or if she is lightly damped,
    slow: Array  # or if large rolls take longer
    shift: Array  # what `sharp` gains if they do
    bow_down: Array  # the margin that this period adds, if the slope along her hull decides it
    ease: Array  # this sailing condition's margin over the mean of all, by her linear roll
    crest_share: Array  # of the variance of that roll
    lingering: Array  # ln(the period at which she meets the waves/theirs)
    level: Array  # ln(roll/0.7 capsize angles)
    capsize: Array  # 1 for a capsize, 0 for a lesser roll


Term = Callable[[Predictors], Array | float]
Terms = dict[str, Term]


def curve(margin: Array) -> tuple[Array, Array]:
    """z²/2 near 0, which goes straight above and levels off below; and its slope."""
    bounded = np.where(margin < 0, np.tanh(2 * margin) / 2, margin)
    length = np.hypot(bounded, 1)
    return length - 1, bounded / length * np.where(margin < 0, 1 - 4 * bounded**2, 1)


def _bend(at: Predictors) -> Array:
    """A parabola among the simulated periods, which goes straight beyond them."""
    return np.asarray(2 * BEND * (np.hypot(at.period, BEND) - BEND))


def _ripple(centre: float) -> Term:
    return lambda at: np.exp(-(((at.period - centre) / RIPPLE_WIDTH) ** 2) / 2)


# What a capsize alone owes to the period levels off, since few capsizes show it.
ROLL: Terms = {
    "constant": lambda at: 1.0,
    "ease": lambda at: at.ease,
    "level": lambda at: at.level,
    "level_by_crest": lambda at: at.level * (at.crest_share - 0.5),
    "level_by_lingering": lambda at: at.level * at.lingering,
    "stiffening": lambda at: at.level**2,
    "capsize": lambda at: at.capsize,
    "capsize_by_lingering": lambda at: at.capsize * at.lingering,
    "response": lambda at: at.roll,
    "response_by_level": lambda at: at.roll * at.level,
    "crest": lambda at: at.crest,
    "crest_by_level": lambda at: at.crest * at.level,
    "sharp": lambda at: at.sharp,
    "sharp_by_level": lambda at: at.sharp * at.level,
    "sharp_of_capsize": lambda at: np.tanh(2 * at.sharp) / 2 * at.capsize,
    "slow": lambda at: at.slow,
    "shift": lambda at: at.shift,
    "shift_by_level": lambda at: at.shift * at.level,
    "period": lambda at: at.period,
    "bend": _bend,
    "detuning": lambda at: at.period * at.level,
    "period_of_capsize": lambda at: np.tanh(3 * at.period) / 3 * at.capsize,
    **{f"ripple_{number}": _ripple(centre) for number, centre in enumerate(RIPPLES)},
    "slope": lambda at: 1.0,
    "slope_by_level": lambda at: at.level,
    "slope_by_crest": lambda at: at.crest_share - 0.5,
    "slope_by_lingering": lambda at: at.lingering,
    "slope_of_capsize": lambda at: at.capsize,
    "power": lambda at: 1.0,
    "power_of_capsize": lambda at: at.capsize,
}
SUDDEN: Terms = {
    "constant": lambda at: 1.0,
    "response": lambda at: at.bow_down,
    "period": lambda at: at.period,
    "bend": _bend,
    "slope": lambda at: 1.0,
    "slope_by_lingering": lambda at: at.lingering,
    "power": lambda at: 1.0,
}
