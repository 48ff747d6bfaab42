"""A long-crested Gaussian sea, as a ship on a steady course meets it.

The surface is Re Σ a exp(i(ωₑt − kx)), with x along the waves' travel from the ship. Each a is an
independent complex Gaussian, and each ωₑ is rounded to a multiple of 2π over the sea's period, so
that one FFT sums them. That period is longer than a run: no wave train comes round again.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

from capsize_atlas.sea.constants import GRAVITY, Array
from capsize_atlas.sea.encounter import speed_with_waves
from capsize_atlas.sea.spectra import spectral_density
from capsize_atlas.sea.waves import wave_length

Signal = NDArray[np.float32]
Transfer = NDArray[np.complex128]
Draws = NDArray[np.complex64]

LONGEST_STEP = 0.5  # s. The sea holds what this step can resolve, whatever step samples it.
BAND = (0.5, 10.0)  # in peak frequencies; outside lie 0.01% of the variance and 1.3% of m2
WIDEST_COMPONENT = 0.01  # in peak frequencies
PROFILE_WAVES, PROFILE_POINTS = 64, 8192  # a profile's extent, in peak wave lengths, and samples


class Condition(NamedTuple):
    hs: float  # m
    tp: float  # s
    speed: float  # kn
    heading: float  # deg, 0 in following seas


@dataclass(frozen=True)
class WaveComponents:
    """The components of one condition's sea, longest first. A seed gives them amplitudes."""

    tp: float
    period: float  # s
    harmonic: NDArray[np.intp]  # |ωₑ| in multiples of 2π/period
    wave_number: Array  # rad/m; negative for a wave that she overtakes, so that ωₑ is never so
    deviation: Array  # m, the root of each component's variance
    fixed_amplitudes: bool = False  # so that only the phases are random, as in many simulators

    @classmethod
    def met(
        cls, condition: Condition, gamma: float, seconds: float, fixed_amplitudes: bool = False
    ) -> "WaveComponents":
        """A sea that does not repeat within `seconds`."""
        samples = fft.next_fast_len(int(seconds / LONGEST_STEP) + 2, real=True)
        period, peak = samples * LONGEST_STEP, 2 * np.pi / condition.tp
        spacing = np.pi / period / 2
        omega = np.arange(BAND[0] * peak, BAND[1] * peak, spacing)
        variance = spectral_density(omega, condition.hs, condition.tp, gamma) * spacing
        met = omega - omega**2 * speed_with_waves(condition.speed, condition.heading) / GRAVITY
        harmonic = np.rint(met * period / (2 * np.pi)).astype(np.intp)

        # Neighbours that she meets at one harmonic are a single component.
        band = omega // (WIDEST_COMPONENT * peak)
        first = np.flatnonzero(np.r_[True, (np.diff(harmonic) != 0) | (np.diff(band) != 0)])
        total = np.add.reduceat(variance, first)
        wave_number = np.add.reduceat(variance * omega**2 / GRAVITY, first) / total
        harmonic = harmonic[first]
        signed = np.where(harmonic < 0, -wave_number, wave_number)
        kept = 2 * np.abs(harmonic) < samples
        components = np.abs(harmonic[kept]), signed[kept], np.sqrt(total[kept])
        return cls(condition.tp, period, *components, fixed_amplitudes)

    def count_longer_than(self, length: float) -> int:
        return int(np.searchsorted(np.abs(self.wave_number), 2 * np.pi / length))

    def signals(self, transfers: Sequence[Transfer], seeds: Sequence[int], step: float) -> Signal:
        """Linear responses over one period, as (transfer, time, seed).

        The transfer functions may cover only the longest components.
        """
        draws = np.stack([_draw(seed, len(transfers[0])) for seed in seeds], axis=1)
        return self.responses(transfers, draws, step)

    def responses(self, transfers: Sequence[Transfer], draws: Draws, step: float) -> Signal:
        """The same, for standard complex Gaussian `draws`, as (component, run)."""
        samples, count = round(self.period / step), len(transfers[0])
        harmonic, bins = self.harmonic[:count], samples // 2 + 1
        weight = self.deviation[:count] * np.where(harmonic == 0, 1, 0.5)
        rows = np.concatenate([harmonic + index * bins for index in range(len(transfers))])
        columns = np.tile(np.arange(count), len(transfers))
        gains = (np.array(transfers) * weight).ravel().astype(np.complex64)
        summing = sparse.csr_array((gains, (rows, columns)), shape=(len(transfers) * bins, count))
        spectra = (summing @ self._amplitudes(draws)).reshape(len(transfers), bins, -1)
        return np.asarray(fft.irfft(spectra, samples, axis=1, norm="forward"), np.float32)

    def elevation(self, seed: int, step: float) -> Signal:
        """The surface amidships over one period, m."""
        return self.signals([np.ones(len(self.harmonic), complex)], [seed], step)[0, :, 0]

    def wave_at(self, seed: int, time: float, shortest: float) -> tuple[float, float]:
        """Height and length, m, of the zero-crossing wave in which she lies at `time`.

        A wave is a crest and the trough ahead of it. Components under `shortest` m are left out.
        """
        extent = PROFILE_WAVES * float(wave_length(self.tp))
        count = self.count_longer_than(shortest)
        phase = np.exp(2j * np.pi * self.harmonic[:count] * time / self.period)
        index = np.rint(self.wave_number[:count] * extent / (2 * np.pi)).astype(np.intp)
        spectrum = np.zeros(PROFILE_POINTS, complex)
        amplitude = self.deviation[:count] * self._amplitudes(_draw(seed, count)) * phase
        np.add.at(spectrum, index % PROFILE_POINTS, amplitude)
        surface = fft.fftshift(fft.fft(spectrum).real)

        rises = np.flatnonzero((surface[:-1] < 0) & (surface[1:] >= 0)) + 1
        after = int(np.searchsorted(rises, PROFILE_POINTS // 2, "right"))
        if not 0 < after < len(rises):  # every wave in this sea is shorter than `shortest`
            return np.nan, np.nan
        wave = surface[rises[after - 1] : rises[after]]
        return float(np.ptp(wave)), len(wave) * extent / PROFILE_POINTS

    def _amplitudes(self, draws: Draws) -> Draws:
        return draws * (2**0.5 / np.abs(draws)) if self.fixed_amplitudes else draws


def _draw(seed: int, count: int) -> Draws:
    """A run's first `count` amplitudes, which do not depend on how many are asked for."""
    return np.random.default_rng(seed).standard_normal(2 * count, np.float32).view(np.complex64)
