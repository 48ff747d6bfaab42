"""The calibration fleet's ships: eight of named kinds, and others by lot from wide ranges."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from capsize_atlas.estimators.interface import Case
from capsize_atlas.sea.constants import GRAVITY, KNOT
from capsize_atlas.sea.waves import buckley_period
from capsize_atlas.simulator.hull import Hull
from capsize_atlas.simulator.runs import Simulator, numbered_runs
from capsize_atlas.simulator.waves import Condition
from capsize_atlas.study.methods import Spectrum
from capsize_atlas.study.simulation import Simulation

# Hs as a share of the highest, and Tp as a multiple of the steepest sea's
SPREAD = [(0.48, 1.04), (0.55, 1), (0.62, 1.01), (0.69, 1.05), (0.69, 1.18), (0.79, 1)]
SPREAD += [(0.83, 1.2), (0.9, 1), (1, 1), (1, 1.16)]
ENVELOPE = [(share, 1) for share in (0.52, 0.62, 0.71, 0.8, 0.9, 1)]
WIDE = [(0.6, 1), (0.6, 1.3), (0.7, 1.55), (0.75, 1.15), (0.8, 1), (0.85, 1.3), (0.9, 1.5)]
WIDE += [(1, 1), (1, 1.15), (1, 1.4)]
# For a ship tried about one resonance, Tp is a multiple of that period.
ABOUT = [(0.6, 1), (0.7, 0.9), (0.7, 1.15), (0.8, 1.05), (0.8, 1.3), (0.9, 0.8), (0.9, 1.2)]
ABOUT += [(1, 0.9), (1, 1.1), (1, 1.45)]
HEEL = np.arange(0, 91, 5)
HEADINGS = tuple(range(0, 181, 15))
RUNS_PER_CONDITION_SET = 300  # at each speed and heading, shared among the seaways
HEIGHTS = (1.0, 17.0)  # m, between which an archive's highest sea is sought


@dataclass(frozen=True)
class Design:
    length: float
    gm: float
    roll_period: float
    capsize_angle: float
    vanishing: float  # deg
    hardening: float  # how far the GZ curve rises above GM sin φ
    wave_effect: float  # the share of GM that a crest takes and a trough adds
    linear_damping: float
    quadratic_damping: float
    wind_arm: float
    highest_hs: float
    speeds: list[float]
    seaways: list[tuple[float, float]]
    broaching_slope: dict[float, float]
    headings: tuple[float, ...] = HEADINGS
    range_effect: float = 0.25  # the share of her range that goes with a unit `wave_effect`
    lift_damping: float = 0.0  # added to `linear_damping` for each unit of Froude number
    effective_slope: float = 0.8
    list_angle: float = 0.0
    least_drift: float = 5.0
    gamma: float = 1.0
    fixed_amplitudes: bool = False
    resonance: float | None = None  # s
    lost_share: float | None = None  # of her runs in the highest sea, if that is to be sought

    @property
    def spectrum(self):
        return Spectrum(shape="jonswap", gamma=self.gamma) if self.gamma > 1 else Spectrum()

    @property
    def case(self):
        return Case(self.length, self.capsize_angle, self.roll_period, self.spectrum)

    @property
    def seas(self):
        heights = [round(share * self.highest_hs, 1) for share, _ in self.seaways]
        return [
            (hs, round((self.resonance or float(buckley_period(hs))) * stretch, 1))
            for hs, (_, stretch) in zip(heights, self.seaways, strict=True)
        ]

    def arms(self, gain):
        share = HEEL / (self.vanishing * (1 + self.range_effect * gain))
        shape = (1 + gain + self.hardening * share**2) * (1 - share**2)
        return (self.gm * np.sin(np.radians(HEEL)) * shape).clip(-20).round(4).tolist()

    def simulator(self, speed):
        froude = speed * KNOT / np.sqrt(GRAVITY * self.length)
        settings = Simulation(
            gz={
                "heel": HEEL.tolist(),
                "calm": self.arms(0),
                "crest": self.arms(-self.wave_effect),
                "trough": self.arms(self.wave_effect),
            },
            draught=0.35 * self.length**0.57,
            seaways=[{"hs": hs, "tp": tp} for hs, tp in self.seas],
            effective_slope=self.effective_slope,
            linear_damping=self.linear_damping + self.lift_damping * froude,
            quadratic_damping=self.quadratic_damping,
            wind_arm=self.wind_arm,
            broaching_slope=self.broaching_slope,
        )
        size = self.length, self.roll_period, self.capsize_angle
        hull = Hull(*size, settings, self.list_angle, self.least_drift)
        return replace(Simulator.of(hull, self.spectrum), fixed_amplitudes=self.fixed_amplitudes)

    def simulate(self, counts, seed):
        """A run table, from a mapping of conditions to their numbers of runs."""
        tables = []
        for speed in sorted({condition.speed for condition in counts}):
            runs = [
                run
                for condition, count in counts.items()
                if condition.speed == speed
                for run in numbered_runs(condition, range(count), seed)
            ]
            tables.append(self.simulator(speed).table(runs))
        return pd.concat(tables, ignore_index=True)

    def archive(self, seed=0):
        places = product(self.seas, self.speeds, self.headings)
        conditions = [Condition(*sea, speed, heading) for sea, speed, heading in places]
        each = RUNS_PER_CONDITION_SET // len(self.seaways)
        return self.simulate(dict.fromkeys(conditions, each), seed)

    def tried_at_resonance(self):
        """With the highest Hs at which most runs capsize there, as a user would choose it."""
        least, most = HEIGHTS
        for _ in range(6):
            hs = round((least * most) ** 0.5, 1)
            condition = Condition(hs, self.resonance, *self.speeds, *self.headings)
            too_few = self.simulate({condition: 50}, seed=1).capsize_time.count() < 40
            least, most = (hs, most) if too_few else (least, hs)
        return replace(self, highest_hs=most)

    def tried_until_lost(self):
        """With the highest Hs at which `lost_share` of her runs capsize, at all her headings."""
        least, most = HEIGHTS
        for _ in range(6):
            hs = round((least * most) ** 0.5, 1)
            places = product(self.speeds, self.headings)
            conditions = [Condition(hs, float(buckley_period(hs)), *place) for place in places]
            runs = replace(self, broaching_slope={}).simulate(dict.fromkeys(conditions, 2), seed=1)
            too_few = runs.capsize_time.notna().mean() < self.lost_share
            least, most = (hs, most) if too_few else (least, hs)
        scale = (most / self.highest_hs) ** 0.5
        slopes = {speed: slope * scale for speed, slope in self.broaching_slope.items()}
        return replace(self, highest_hs=most, broaching_slope=slopes)


SLOW, USUAL, FAST = [3, 6, 9, 12], [5, 10, 15, 20], [6, 12, 18, 24]
HULLS = {  # the fields of Design, from length to wind_arm
    "trawler": (25, 0.6, 7, 50, 66, 0.2, 0.25, 0.05, 0.35, 0.06),
    "seiner": (40, 0.8, 7.5, 60, 78, 0.5, 0.25, 0.06, 0.45, 0.04),
    "supply": (58, 1.1, 8.5, 45, 62, 0.0, 0.15, 0.05, 0.3, 0.08),
    "corvette": (78, 0.85, 10, 70, 92, 0.9, 0.25, 0.08, 0.5, 0.04),
    "coaster": (95, 0.55, 13, 45, 60, 0.6, 0.45, 0.04, 0.25, 0.03),
    "frigate": (122, 0.8, 11.5, 62, 78, 0.4, 0.5, 0.05, 0.25, 0.04),
    "ferry": (150, 1.3, 15, 38, 55, 0.1, 0.55, 0.04, 0.25, 0.1),
    "boxship": (200, 1.4, 21, 35, 62, 0.5, 0.9, 0.03, 0.2, 0.04),
}
# The highest Hs, speeds and seaways of each archive, and the slopes at which the ship broaches.
TRIALS = {
    "trawler": (6.5, SLOW, SPREAD, {}),
    "seiner": (8.5, SLOW, ENVELOPE, {3: 0.32, 12: 0.23}),
    "supply": (11, USUAL, ENVELOPE, {}),
    "corvette": (13, USUAL, SPREAD, {10: 0.21}),
    "coaster": (13, USUAL, ENVELOPE, {}),
    "frigate": (15, FAST, SPREAD, {6: 0.22, 24: 0.15}),
    "ferry": (14.5, USUAL, SPREAD, {}),
    "boxship": (14.5, USUAL, SPREAD, {}),
}
NAMED = {name: Design(*HULLS[name], *TRIALS[name]) for name in HULLS}
BY_LOT = [f"lot-{number}" for number in range(14)]
TENDER = [f"tender-{number}" for number in range(24)]  # tried in seas that often capsize them
ON_ONE_HEADING = [f"single-{number}" for number in range(8)]
ON_ALL = [*NAMED, *BY_LOT, *TENDER]
NAMES = [*ON_ALL, *ON_ONE_HEADING]


def design(name):
    ship = drawn(name)
    if ship.resonance:
        return ship.tried_at_resonance()
    return ship.tried_until_lost() if ship.lost_share else ship


def drawn(name):
    """A ship, but for the height of her seas where that has to be sought."""
    if name in NAMED:
        return NAMED[name]
    random = np.random.default_rng(list(name.encode()))
    number, between = int(name.split("-")[1]), random.uniform
    length = round(float(np.exp(between(np.log(45), np.log(190)))))
    vanishing = between(55, 95)
    ship = Design(
        length=length,
        gm=round(between(0.5, 1.5), 2),
        roll_period=round(max(10, length**0.5 * between(0.95, 1.4)), 1),
        capsize_angle=round(min(80, vanishing * between(0.55, 1.0))),
        vanishing=vanishing,
        hardening=between(-0.2, 1.2),
        wave_effect=between(0.15, 0.6) * (length / 100) ** 0.5,
        linear_damping=between(0.02, 0.08),
        quadratic_damping=between(0.1, 0.6),
        wind_arm=between(0, 0.08) * (number % 3 > 0),
        highest_hs=17.0 if number < 9 else round(min(14, 1.3 * length**0.5), 1),
        speeds=SLOW if length < 55 else USUAL if length < 130 else FAST,
        seaways=[SPREAD, ENVELOPE, SPREAD, WIDE][number % 4],
        broaching_slope={},
        range_effect=between(0, 0.45),
        lift_damping=between(0, 0.25) * (number % 2),
        effective_slope=between(0.55, 1),
        list_angle=between(1, 5) * (number % 5 == 4),
        least_drift=between(3, 20),
        gamma=float(random.choice([1, 1, 2, 3.3])),
    )
    if name in TENDER:
        ship = replace(
            ship,
            capsize_angle=round(min(80, vanishing * between(0.7, 1.15))),
            wave_effect=between(0.25, 0.8) * (length / 100) ** 0.5,
            linear_damping=between(0.02, 0.12),
            quadratic_damping=between(0.03, 0.45),
            lost_share=between(0.1, 0.35),
        )
    if name in ON_ALL:
        slope = between(0.42, 0.58)
        slopes = {ship.speeds[0]: slope * between(1.1, 1.8), ship.speeds[-1]: slope}
        scale = (ship.highest_hs / length) ** 0.5  # about as the slope along her hull grows
        slopes = {speed: each * scale for speed, each in slopes.items() if number % 3 == 1}
        return replace(ship, broaching_slope=slopes)
    # Lightly damped and at rest in a beam sea, or rolling parametrically in a head sea.
    parametric = number % 4 == 3
    return replace(
        ship,
        capsize_angle=round(between(25, 50)),
        wave_effect=between(0.6, 0.9) if parametric else ship.wave_effect,
        linear_damping=between(0.015, 0.05),
        quadratic_damping=between(0.05, 0.3),
        speeds=[4 * parametric],
        headings=(180 if parametric else 90,),
        seaways=ABOUT,
        resonance=ship.roll_period * (0.65 if parametric else 1.05),
        list_angle=between(2, 8) * (number % 2 == 0),
        gamma=float(random.choice([1, 3.3, 5])),
        fixed_amplitudes=number % 3 < 2,
    )
