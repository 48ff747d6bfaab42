"""Ships whose rates follow ln λ = A − B/Hsᵖ exactly, to test the bounds on tails of any shape."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from capsize_atlas.core.run_columns import CONDITION, RUN_COLUMNS
from capsize_atlas.estimators.interface import Case

CASE = Case(length=90, capsize_angle=60, roll_period=11)
SEAWAYS = [(7, 10), (8, 10.3), (9, 11), (10, 12), (10, 13.5), (11.5, 12.3), (12, 15), (13, 13.1)]
SEAWAYS += [(14.5, 13.8), (14.5, 16)]
ENVELOPE = [(7.5, 9.9), (9, 10.9), (10.3, 11.6), (11.5, 12.3), (13, 13.1), (14.5, 13.8)]
MANY = list(product([5, 15], range(0, 181, 30)))
# The seaways, and the sailing conditions, of each kind of archive.
ARCHIVES = {"many": (SEAWAYS, MANY), "one": (SEAWAYS, [(15, 60)]), "envelope": (ENVELOPE, MANY)}
RUNS, HOURS = 300, 0.5  # in each sailing condition, and of each run
# By the same law; by that law with p = 2; by Rayleigh's, and giving no warning; not recorded.
ROLLS = ("alike", "rayleigh", "unrelated", "none")
RATES = (1e-8, 10)  # per hour, between which cells are scored


class Law(NamedTuple):
    power: float  # p
    ceiling: float  # A
    rolls: str  # one of `ROLLS`
    sailings: str  # one of `ARCHIVES`

    def log_rate(self, hs, tp, speed, heading):
        """At 15 kn and 60°, her worst, she capsizes hourly in 11 m and 12 s."""
        hourly = np.interp(heading, [0, 60, 180], [16, 11, 24]) * tp / 12 * (1.15 - speed / 100)
        return self.ceiling * (1 - (hourly / hs) ** self.power)

    def archive(self, seed):
        random = np.random.default_rng(seed)
        seaways, sailings = ARCHIVES[self.sailings]
        conditions = [(*sea, *sailing) for sea in seaways for sailing in sailings]
        runs = pd.DataFrame(np.repeat(conditions, RUNS // len(seaways), axis=0), columns=CONDITION)
        log_rate = self.log_rate(*runs.to_numpy().T)
        reached = random.exponential(size=len(runs)) / HOURS  # the rate of her largest roll
        share = (self.ceiling - np.log(reached)).clip(0) / (self.ceiling - log_rate)
        roll = share ** {"alike": 1 / self.power, "rayleigh": 0.5}.get(self.rolls, np.nan)
        if self.rolls == "unrelated":
            roll = 0.35 * runs.hs / runs.tp * np.sqrt(1 + random.gumbel(size=len(runs)) / 5)
        time = 3600 * HOURS * reached / np.exp(log_rate.clip(-99))
        lost = time < 3600 * HOURS
        runs = runs.assign(duration=3600 * HOURS, runs=1, capsizes=lost, source="", line=0)
        runs = runs.assign(
            capsize_time=np.where(lost, time, np.nan),
            max_roll=np.where(lost, np.nan, CASE.capsize_angle * roll),
        )
        return runs.reindex(columns=list(RUN_COLUMNS)).astype(RUN_COLUMNS)

    def truth(self):
        places = product(np.arange(1, 14.5, 0.5), [9, 11, 13, 15], ARCHIVES[self.sailings][1])
        cells = pd.DataFrame([(*sea, *sailing) for *sea, sailing in places], columns=CONDITION)
        cells["truth"] = np.exp(self.log_rate(*cells.to_numpy().T).clip(-99))
        return cells[cells.truth.between(*RATES) & (cells.hs < 0.085 * cells.tp**2)]


# With A = 12/p, every power has the same slope at one capsize an hour: only curvature differs.
LAWS = [
    Law(power, ceiling, rolls, sailings)
    for power in (1, 2, 3, 4)
    for ceiling in sorted({6, 12 / power})
    for rolls in ROLLS
    for sailings in ARCHIVES
]
