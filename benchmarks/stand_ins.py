"""Ships whose rates are known exactly in any sea, and follow neither the model nor the simulator.

Each rolls by a linear response of her own, with a Weibull tail that starts from a steady heel in
the wind. A crest that lingers lowers the angle at which she is lost, and she rolls parametrically
above a threshold. Some broach in a narrow sector of quartering seas, with no warning in the roll.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd
from fleet import ENVELOPE, HEADINGS, RUNS_PER_CONDITION_SET, SPREAD

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.estimators.interface import Case
from capsize_atlas.sea.waves import buckley_period, too_steep

G, KNOT, HOURS = 9.81, 0.5144, 0.5  # HOURS is the length of a run
OMEGA = np.linspace(0.15, 3.5, 220)
LENGTHS = (27, 42, 65, 90, 110, 140, 175, 230)
NAMES = [f"stand-in-{length}" for length in LENGTHS]


@dataclass(frozen=True)
class StandIn:
    length: float
    roll_period: float
    capsize_angle: float
    highest_hs: float
    speeds: tuple[float, ...]
    seaways: list[tuple[float, float]]
    damping: float
    softening: float  # the power of the linear response that her roll follows
    shape: float  # of the Weibull tail
    wind_heel: float  # in the highest sea, in capsize angles
    crest_loss: float
    parametric: float
    broaching: float  # per hour, at her worst
    broaching_heading: float
    scale: float = 1.0  # of her roll
    headings: tuple[float, ...] = HEADINGS

    @property
    def case(self):
        return Case(self.length, self.capsize_angle, self.roll_period)

    def motions(self, hs, tp, speed, heading):
        """In capsize angles: her heel, the scale of her roll, and the angle that she can stand."""
        hs, tp, speed, angle = (
            np.asarray(each, float)[:, None] for each in (hs, tp, speed, heading)
        )
        angle, peak, k = np.radians(angle), 2 * np.pi / tp, OMEGA**2 / G
        energy = (
            hs**2 * peak**4 / OMEGA**5 * np.exp(-1.25 * (peak / OMEGA) ** 4) / self.highest_hs**2
        )
        tuning = np.abs(OMEGA - k * speed * KNOT * np.cos(angle)) * self.roll_period / (2 * np.pi)
        waves = k * self.length / (2 * np.pi)
        slope = waves * np.exp(-0.25 * waves) * (0.25 + 0.75 * np.sin(angle))
        on_hull = np.exp(-(np.log(waves * np.maximum(np.abs(np.cos(angle)), 0.3)) ** 2) / 0.6)

        def deviation(gain):
            return np.sqrt(5 * np.trapezoid(gain * energy, OMEGA))

        forced = deviation(slope**2 / ((1 - tuning**2) ** 2 + (2 * self.damping * tuning) ** 2))
        pumped = deviation(on_hull * np.exp(-(((tuning - 2) / 0.35) ** 2)))
        lingering = deviation(on_hull / (1 + (tuning / 0.6) ** 2))
        roll = np.hypot(forced, self.parametric * np.logaddexp(0, 15 * (pumped - 0.2)) / 15)
        heel = self.wind_heel * (hs / self.highest_hs * (0.3 + 0.7 * np.sin(angle)))[:, 0]
        return heel, self.scale * roll**self.softening, 1 / (1 + self.crest_loss * lingering)

    def rates(self, *condition):
        """Of capsize per hour: by rolling, and by broaching."""
        heel, roll, kept = self.motions(*condition)
        reach = np.maximum(kept - heel, 0) / roll
        by_roll = 3600 / self.roll_period * np.exp(-(reach**self.shape))
        hs, tp, speed, heading = (np.asarray(each, float) for each in condition)
        steep = buckley_period(self.highest_hs)
        push = hs / self.highest_hs * (steep / tp) ** 1.5 * (0.4 + 0.6 * speed / self.speeds[-1])
        push *= np.exp(-(((heading - self.broaching_heading) / 45) ** 2))
        push *= np.minimum(1, (1.56 * tp**2 / (1.5 * self.length)) ** 0.7)
        return by_roll, self.broaching * np.exp(
            np.minimum(7 * (1 - np.maximum(push, 0.01) ** -1.5), 4)
        )

    def simulate(self, counts, seed):
        """A run table, from a mapping of conditions to their numbers of runs."""
        random, conditions = np.random.default_rng(seed), np.array(list(counts), float).T
        each = [*self.motions(*conditions)[:2], *self.rates(*conditions), *conditions]
        heel, roll, by_roll, by_broaching, *condition = np.repeat(each, list(counts.values()), 1)
        draws = random.exponential(size=(2, len(heel)))
        with np.errstate(divide="ignore", over="ignore"):
            time = (draws / [by_roll, by_broaching]).min(axis=0)
        reach = np.log(3600 / self.roll_period * HOURS / draws[0]).clip(0) ** (1 / self.shape)
        return pd.DataFrame(dict(zip(CONDITION, condition, strict=True))).assign(
            duration=3600 * HOURS,
            capsize_time=3600 * np.where(time < HOURS, time, np.nan),
            max_roll=self.capsize_angle * np.where(time < HOURS, 1, heel + roll * reach),
        )

    def archive(self, seed=0):
        """Laid out as those of the calibration fleet."""
        heights = [round(share * self.highest_hs, 1) for share, _ in self.seaways]
        seas = [
            (hs, round(float(buckley_period(hs)) * stretch, 1))
            for hs, (_, stretch) in zip(heights, self.seaways, strict=True)
        ]
        places = product(seas, self.speeds, self.headings)
        conditions = [(*sea, speed, heading) for sea, speed, heading in places]
        return self.simulate(dict.fromkeys(conditions, RUNS_PER_CONDITION_SET // len(seas)), seed)

    def truth(self):
        """In every cell of the default grid whose sea is not too steep."""
        axes = np.arange(1, self.highest_hs + 0.01), range(5, 21), self.speeds, self.headings
        cells = pd.DataFrame(product(*axes), columns=CONDITION, dtype=float)
        cells = cells[~too_steep(cells.hs, cells.tp)]
        truth = sum(self.rates(*cells.to_numpy().T))
        return cells.assign(truth=truth, least=truth, most=truth, known=True)

    def capsizing(self, rate):
        """Scaled to roll over at this `rate` per hour, at worst, in her steepest high sea."""
        speed, heading = np.array(list(product(self.speeds, self.headings))).T
        hs = np.full(len(speed), self.highest_hs)
        heel, roll, kept = self.motions(hs, buckley_period(hs), speed, heading)
        reach = np.log(3600 / self.roll_period / rate) ** (1 / self.shape)
        return replace(self, scale=self.scale * ((kept - heel) / roll).min() / reach)


def design(name):
    number, between = NAMES.index(name), np.random.default_rng(list(name.encode())).uniform
    length = LENGTHS[number]
    top = round(min(24, 1.9 * length**0.5) / 4)
    ship = StandIn(
        length=length,
        roll_period=round(length**0.5 * between(1.0, 1.45), 1),
        capsize_angle=round(between(40, 70)),
        highest_hs=round(2 * min(14.5, 1.45 * length**0.5)) / 2,
        speeds=tuple(top * step for step in (1, 2, 3, 4)),
        seaways=ENVELOPE if number % 3 == 2 else SPREAD,
        damping=between(0.1, 0.25),
        softening=between(0.6, 0.9),
        shape=between(1.7, 2.8),
        wind_heel=between(0, 0.2),
        crest_loss=between(0.3, 1.5),
        parametric=between(1, 4) * (number % 4 != 1),
        broaching=between(0.5, 4) * (number % 2),
        broaching_heading=between(10, 40),
    )
    return ship.capsizing(np.exp(between(np.log(2), np.log(25))))
