"""The low, short seas of light winds, whose periods are under the atlas's shortest.

Such a sea is bounded by one of that shortest period which has at least its energy at every
frequency, as a sea under the atlas's lowest Hs is bounded by that Hs.
"""

import numpy as np

from capsize_atlas.atlas.about import About
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.spectra import covering_height
from capsize_atlas.sea.waves import too_steep
from capsize_atlas.study.methods import Spectrum


def covering_seas(hs: Array, tp: Array, shortest: float, about: About) -> tuple[Array, Array]:
    """Each system's stand-in. One that would need too steep a sea is left as it is."""
    gamma = Spectrum.model_validate(about.settings.get("spectrum", {})).enhancement
    short, height = (hs > 0) & (tp > 0) & (tp < shortest), np.full(hs.shape, np.inf)
    height[short] = covering_height(hs[short], tp[short], shortest, gamma)
    covered = ~too_steep(height, shortest, about.steepest_sea)
    return np.where(covered, height, hs), np.where(covered, shortest, tp)
