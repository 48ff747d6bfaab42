"""What waves and wind do to a ship, and what rights her."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.waves import wave_length
from capsize_atlas.simulator.waves import Condition, Transfer, WaveComponents
from capsize_atlas.study import Ship
from capsize_atlas.study.simulation import Simulation

REFERENCE_WIND = 26.0  # m/s, at which `wind_arm` is given
STEEPEST_WAVE = 1 / 7  # the GZ curves are extrapolated no further


@dataclass(frozen=True)
class Hull:
    """One loading as the simulator sees it."""

    length: float  # m
    roll_period: float  # s
    capsize_angle: float  # deg
    settings: Simulation
    list_angle: float = 0.0  # deg to leeward, by an offset weight
    least_drift: float = 5.0  # deg; nobody steers truer, so even a head sea starts her rolling

    @classmethod
    def of(cls, ship: Ship, loading_name: str) -> "Hull":
        loading = ship.loadings[loading_name]
        if not (loading.simulate and loading.roll_period and loading.capsize_angle):
            raise ValueError(f"{loading_name} is not a simulated loading")
        return cls(ship.length, loading.roll_period, loading.capsize_angle, loading.simulate)

    @property
    def frequency(self) -> float:
        """Of a small roll in calm water, rad/s."""
        return 2 * np.pi / self.roll_period

    @property
    def gm(self) -> float:
        """The initial slope of the calm-water curve, m."""
        return float(self.arm_per_radian(self.settings.gz.calm, 0.0))

    @property
    def reference_amplitude(self) -> float:
        """Of the wave for which the crest and trough curves are given, m."""
        return (self.settings.gz.wave_height or self.length / 20) / 2

    @property
    def highest_wave(self) -> float:
        """The limit of the effective wave, in reference amplitudes."""
        return max(1.0, STEEPEST_WAVE * self.length / 2 / self.reference_amplitude)

    def arm_per_radian(self, arms: list[float], heel: ArrayLike) -> Array:
        """GZ/φ at `heel` degrees. Unlike GZ it is even, and level at the origin."""
        angles = np.array(self.settings.gz.heel[1:])
        ratios = np.array(arms[1:]) / np.radians(angles)
        from scipy.interpolate import PchipInterpolator  # slow, and most builds have no use for it

        curve = PchipInterpolator(np.r_[-angles[::-1], angles], np.r_[ratios[::-1], ratios])
        return np.asarray(curve(np.minimum(heel, angles[-1])))

    def wind_heel(self, condition: Condition) -> float:
        """The wind's heeling arm over GM, rad. It blows with the waves."""
        across = np.sin(np.radians(condition.heading))
        pressure = (wind_speed(condition.hs) / REFERENCE_WIND) ** 2
        return float(self.settings.wind_arm * pressure * across / self.gm)

    def steady_heel(self, condition: Condition) -> float:
        """The heeling arms of the wind and of her list, over GM, rad."""
        return self.wind_heel(condition) + float(np.radians(self.list_angle))

    def broaching_slope(self, condition: Condition) -> float:
        """Infinite where she cannot broach."""
        if not self.settings.broaching_slope or condition.heading >= 90:
            return np.inf
        speeds, slopes = zip(*sorted(self.settings.broaching_slope.items()), strict=True)
        return float(np.interp(condition.speed, speeds, slopes))

    def transfers(self, sea: WaveComponents, heading: float) -> tuple[Transfer, Transfer, Transfer]:
        """For each wave that she feels, per metre of its amplitude:

        the slope that heels her to leeward; Grim's effective wave, in reference amplitudes and
        positive on a crest; and the bow-down slope, if the wave overtakes her.
        """
        shortest = min(self.length / 5, float(wave_length(self.roll_period / 3)))
        k = sea.wave_number[: sea.count_longer_than(shortest)]
        along, across = np.cos(np.radians(heading)), np.sin(np.radians(heading))
        across = np.hypot(across, along * np.sin(np.radians(self.least_drift)))
        phase = np.abs(k * along) * self.length / 2
        slope = 1j * k * np.exp(-np.abs(k) * self.settings.draught / 2) * hull_average(phase)
        return (
            slope * across * self.settings.effective_slope,
            grim_wave(phase).astype(complex) / self.reference_amplitude,
            slope * along * (k > 0),
        )


def grim_wave(phase: Array) -> Array:
    """The amplitude of the wave of her own length, crest amidships, that best fits a unit wave.

    `phase` is the unit wave's phase over half her length: π where it is as long as she is. The
    least-squares fit is 2Q sin Q/(π² − Q²), written here without its removable pole.
    """
    return 2 * phase * np.sinc(1 - phase / np.pi) / (np.pi + phase)


def hull_average(phase: Array) -> Array:
    """The mean of a unit wave along a hull whose weight falls as a parabola to her ends."""
    phase = np.maximum(phase, 1e-6)
    return np.asarray(3 * special.spherical_jn(1, phase) / phase)


def wind_speed(hs: ArrayLike) -> Array:
    """The mean wind, m/s, that goes with a sea of `hs` metres.

    Recalled from IMO's dead ship criterion (MSC.1/Circ.1627), and not checked against it.
    """
    return np.asarray((np.asarray(hs, float) / 0.06717) ** (2 / 3))
