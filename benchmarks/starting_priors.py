"""Round numbers from which `fit_priors.py` starts, and what it may not change.

Each row is a term's mean, and the deviations of its ship-wide, regional and local parts.
"""

ROLL = {
    "constant": (0.35, 0.6, 0.6, 0.1),
    "ease": (0.7, 0.2, 0, 0),
    "level": (0.9, 0.3, 0.3, 0.08),
    "level_by_crest": (-1.2, 0.3, 0, 0),
    "level_by_lingering": (-0.4, 0.2, 0, 0),
    "stiffening": (-0.15, 0.1, 0.12, 0),
    "capsize": (-0.05, 0.08, 0.08, 0.04),
    "capsize_by_lingering": (0, 0.1, 0, 0),
    "response": (0.9, 0.15, 0, 0),
    "response_by_level": (0, 0.1, 0, 0),
    "crest": (0.5, 0.3, 0.4, 0),
    "crest_by_level": (0.3, 0.2, 0, 0),
    "sharp": (0.5, 0.3, 0.3, 0),
    "sharp_by_level": (0, 0.1, 0, 0),
    "sharp_of_capsize": (0, 0.1, 0, 0),
    "slow": (-0.3, 0.2, 0, 0),
    "shift": (0.1, 0.2, 0, 0),
    "shift_by_level": (0.5, 0.3, 0, 0),
    "period": (-0.4, 0.2, 0.3, 0),
    "bend": (0, 0.4, 0.4, 0),
    "detuning": (0.4, 0.2, 0.5, 0),
    "period_of_capsize": (0, 0.1, 0, 0),
    **{f"ripple_{number}": (0, 0.02, 0.02, 0) for number in range(5)},
    "slope": (0.1, 0.1, 0.08, 0.03),
    "slope_by_level": (0, 0.06, 0.1, 0),
    "slope_by_crest": (0, 0.15, 0, 0),
    "slope_by_lingering": (-0.25, 0.08, 0, 0),
    "slope_of_capsize": (0, 0.05, 0.04, 0),
    "power": (0.1, 0.1, 0.05, 0),
    "power_of_capsize": (0, 0.05, 0.04, 0),
}
SUDDEN = {
    "constant": (1.1, 0.8, 0.65, 0.07),
    "response": (1.0, 0.2, 0, 0),
    "period": (0.5, 0.3, 0.2, 0.07),
    "bend": (0, 0.5, 0.3, 0),
    "slope": (0, 0.1, 0.06, 0),
    "slope_by_lingering": (-0.2, 0.1, 0, 0),
    "power": (0, 0.1, 0.07, 0),
}
# Inverse length scales: per radian of heading, per unit of Froude number, and of lingering.
ROLL_DECAYS, SUDDEN_DECAYS = (1.0, 1.0, 2.0), (1.3, 1.2, 0.0)
ROLL_TAIL, SUDDEN_TAIL = (0.1, 0.3), (0.2, 0.4)  # the free tails, while the rest is fitted
ROLL_FACTORS = 12, 1  # regional and local; more fit the fleet no better

# The fleet has one simulator, and another will differ from it in more than its ships differ.
LEAST_SHIP_SHARE = 0.25  # of each starting ship-wide spread
LEAST_LOCAL = {"constant": 0.03, "capsize": 0.015}  # each a further local factor
