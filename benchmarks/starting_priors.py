"""Round numbers from which `fit_priors.py` starts, and what it may not change.

Each row is a `priors.Coefficient`. A spread of 0 stays 0, and the length scales are not fitted.
"""

ROLL = {
    "constant": (0.2, 1.0, 0.6, 0.1),
    "ease": (0.7, 0.3, 0, 0),
    "level": (1.5, 0.5, 0.5, 0.1),
    "level_by_crest": (-0.5, 0.5, 0, 0),
    "level_by_lingering": (0, 0.3, 0, 0),
    "stiffening": (0, 0.2, 0.2, 0),
    "top_band": (0, 0.1, 0.1, 0),
    "capsize": (-0.1, 0.1, 0.1, 0.05),
    "capsize_by_crest": (0, 0.1, 0, 0),
    "capsize_by_lingering": (0, 0.1, 0, 0),
    "response": (1.0, 0.2, 0, 0),
    "crest": (0, 0.3, 0.3, 0),
    "sharp": (0.5, 0.3, 0.3, 0),
    "slow": (0, 0.3, 0, 0),
    "shift": (0, 0.5, 0, 0),
    "shift_by_level": (0, 0.5, 0, 0),
    "period": (-0.5, 0.3, 0.3, 0),
    "bend": (0, 0.5, 0.5, 0),
    "detuning": (0, 0.3, 0.5, 0),
    "ripple": (0, 0.03, 0.03, 0),
    "slope": (0, 0.2, 0.1, 0.05),
    "slope_by_level": (0, 0.1, 0.1, 0),
    "slope_by_crest": (0, 0.2, 0, 0),
    "slope_by_heading": (0, 0.1, 0, 0),
    "slope_by_lingering": (0, 0.1, 0, 0),
    "slope_of_capsize": (0, 0.1, 0.1, 0),
    "curvature": (0, 0.2, 0.1, 0),
    "curvature_of_capsize": (0, 0.1, 0.1, 0),
    "length_scales": (45, 0.6),
}
SUDDEN = {
    "constant": (1.1, 0.8, 0.65, 0.07),
    "response": (1.0, 0.2, 0, 0),
    "period": (0.5, 0.5, 0.4, 0.07),
    "bend": (0, 0.4, 0.3, 0),
    "slope": (0, 0.2, 0.1, 0),
    "slope_by_lingering": (0, 0.1, 0, 0),
    "curvature": (0, 0.2, 0.1, 0),
    "length_scales": (65, 0.55),
}

# The fleet cannot say how likely a ship is to broach, so only her own runs may clear her of it.
HELD = (), ("constant",)

# Every ship of the fleet has a Gaussian sea, and so nearly Rice's tail. Whatever they show, the
# spread between ships stays wide enough for ln λ = A − B/Hsᵖ with p from 1 to 4.
LEAST_SHIP_SPREAD = {"slope": 0.25, "slope_of_capsize": 0.1, "curvature": 0.35}
