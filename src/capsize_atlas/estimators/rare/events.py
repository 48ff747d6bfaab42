"""The margins of what a run can show: a capsize, or a roll that peaks in a band."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from capsize_atlas.estimators.rare.modes import Mode
from capsize_atlas.estimators.rare.tallies import BAND_EDGES, CAPSIZE
from capsize_atlas.sea.constants import Array

SOFTNESS = 0.2  # of a band's width in log rate, which falls smoothly towards 0 and never below
WIDTHS = (-30, 200)  # in units of that, and
MARGINS = (-20, 9)  # of a margin: limits that keep the exponentials finite


class Events:
    """One mode's events at places that broadcast. A `level` under `CAPSIZE` starts a band.

    The mode gives the rate of rolls beyond any angle. A band's is the difference at its two edges.
    """

    def __init__(
        self, mode: Mode, sailing: NDArray[np.intp], hs: Array, tp: Array, level: Array
    ) -> None:
        self.mode, self.design = mode, np.ascontiguousarray(mode.design(sailing, hs, tp, level))
        sailing, hs, tp, level = np.broadcast_arrays(sailing, hs, tp, level)
        self.band = band = level < CAPSIZE
        top = np.take(BAND_EDGES, np.searchsorted(BAND_EDGES, level[band], "right"))
        self.top_design = np.ascontiguousarray(mode.design(sailing[band], hs[band], tp[band], top))

    def margin(self, coefficients: Array) -> tuple[Array, Array]:
        """The margin that gives each event's rate, and its gradient in the coefficients."""
        margin, gradient = self.mode.margin(self.design, coefficients)
        band, per_margin = self.band, self.mode.log_groups
        if band.any():
            own = np.broadcast_to(coefficients, gradient.shape)[band]
            top_margin, top_gradient = self.mode.margin(self.top_design, own)
            low, high = (np.exp(each.clip(*MARGINS)) for each in (margin[band], top_margin))
            apart = per_margin * (high - low) / SOFTNESS
            finite = apart.clip(*WIDTHS)
            width = SOFTNESS * np.logaddexp(0, finite)
            # The slope must not jump at a limit, since the fit takes a difference of it.
            log_share = np.log(-np.expm1(-width)) + np.minimum(apart - finite, 0)
            within, by_width = low - log_share / per_margin, special.expit(finite) / np.expm1(width)
            margin[band] += np.log(within / low)
            by_low, by_high = low * (1 + by_width) / within, high * by_width / within
            gradient[band] = gradient[band] * by_low[:, None] - top_gradient * by_high[:, None]
        return margin, gradient
