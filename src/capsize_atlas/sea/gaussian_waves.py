"""The joint distribution of wave height and length in a Gaussian sea, from a simulated surface.

This stands for the "exact" distribution of Sheinberg et al., section 2.7. Waves are measured in
space, between zero crossings, so no dispersion relation is assumed of a single wave. Height scales
with Hs and length with Tp², so one table serves a spectral shape.
"""

from functools import cache

import numpy as np
from scipy import fft, special

from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.normal import normal_shares
from capsize_atlas.sea.spectra import spectral_density

SEED = 1983
RECORDS, POINTS = 16, 2**19
POINTS_PER_SHORTEST_WAVE = 8
# Bands of height, by the share of waves above each: 5% steps, halving towards either end.
_ENDS = 0.05 / 2 ** np.arange(1, 7)
BAND_SHARES = np.concatenate([[1], 1 - _ENDS[::-1], np.linspace(0.95, 0.05, 19), _ENDS])
SCORES = np.linspace(-2.5, 2.5, 21)  # at which each band's lengths are tabulated


class GaussianWaves:
    """Counted waves, as a table that is smooth and has tails.

    Above the highest band, ln P(height) goes on linearly in height², and lengths are those of
    that band. Beyond a band's tabulated lengths, the normal score goes on linearly in ln(length).
    """

    def __init__(self, heights: Array, lengths: Array) -> None:
        floors = np.quantile(heights, 1 - BAND_SHARES)
        bands = np.searchsorted(floors, heights, side="right") - 1
        members = [bands == band for band in range(len(floors))]
        self._centres = np.array([np.median(heights[member]) for member in members])
        self._log_lengths = np.array(
            [np.quantile(np.log(lengths[member]), special.ndtr(SCORES)) for member in members]
        )
        squares = np.append(0.0, floors[1:] ** 2)
        # The mean excess of an exponential tail gives its slope from every wave that is in it.
        tail = np.mean(heights[heights >= floors[-4]] ** 2) - squares[-4]
        from scipy.interpolate import make_interp_spline  # slow, and not every build needs it

        self._log_share = make_interp_spline(
            np.append(squares, squares[-1] + tail),
            np.append(np.log(BAND_SHARES), np.log(BAND_SHARES[-1]) - 1),
            k=1,
        )

    def higher_than(self, height: Array) -> Array:
        return np.asarray(np.exp(self._log_share(height**2)))

    def length_shares(self, height: Array, edges: Array) -> Array:
        knots = np.stack(
            [np.interp(height, self._centres, column) for column in self._log_lengths.T], axis=-1
        )
        with np.errstate(divide="ignore"):
            logs = np.log(edges)[..., None]
        piece = np.clip((logs > knots).sum(axis=-1, keepdims=True) - 1, 0, len(SCORES) - 2)
        low, high = (np.take_along_axis(knots, piece + end, axis=-1) for end in (0, 1))
        scores = SCORES[piece] + (SCORES[1] - SCORES[0]) * (logs - low) / (high - low)
        return normal_shares(scores[..., 0])


@cache
def gaussian_waves(gamma: float, cutoff: float) -> GaussianWaves:
    """The table for a spectrum that ends at `cutoff` times its peak frequency."""
    step = 1 / (cutoff**2 * POINTS_PER_SHORTEST_WAVE)  # in peak wave lengths
    random = np.random.default_rng(SEED)
    amplitudes = _amplitudes(gamma, cutoff, step)
    counted = []
    for _ in range(RECORDS):
        real, imaginary = random.standard_normal((2, len(amplitudes))) * amplitudes
        counted.append(_waves(fft.irfft(real + 1j * imaginary, POINTS) * POINTS / 2, step))
    heights, lengths = np.concatenate(counted, axis=1)
    return GaussianWaves(heights, lengths)


def _amplitudes(gamma: float, cutoff: float, step: float) -> Array:
    """The deviation of each Fourier component, for Hs = 1. In these units ω = √(wave number)."""
    spacing = 1 / (POINTS * step)
    omega = np.sqrt(np.arange(spacing, cutoff**2, spacing))
    variance = spectral_density(omega, 1.0, 2 * np.pi, gamma) * spacing / (2 * omega)
    return np.append(0.0, np.sqrt(variance))


def _waves(surface: Array, step: float) -> Array:
    """Heights and lengths between down-crossings."""
    before = np.flatnonzero((surface[:-1] > 0) & (surface[1:] <= 0))
    crossings = before + surface[before] / (surface[before] - surface[before + 1])
    crests = np.maximum.reduceat(surface, before + 1)[:-1]
    troughs = np.minimum.reduceat(surface, before + 1)[:-1]
    return np.stack([crests - troughs, np.diff(crossings) * step])
