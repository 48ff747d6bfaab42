"""Atlases whose rates follow a known law, made by the product's own tabulation and assembly."""

import itertools
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.assemble import assemble
from capsize_atlas.atlas.identity import identity
from capsize_atlas.atlas.tabulate import tabulate
from capsize_atlas.estimators import encounters
from capsize_atlas.estimators.interface import Case, Evidence
from capsize_atlas.study import Grid, Ship
from capsize_atlas.study.risk import Risk

SPREAD = 3  # the bounds are this factor either side of the rate
LIMIT = -np.log(1 - 1e-2) / 12  # the default criterion, per hour


def law(hs, tp, speed, heading, gm=0.6):
    """Worst at speed with seas on the quarter. Its logarithm is linear in 1/Hs², Tp and GM."""
    exposed = 0.25 + (0.6 + speed / 40) * np.exp(-(((heading - 45) / 45) ** 2))
    return np.exp(5 - 0.3 * (tp - 8) - 4 * (gm - 0.6) - 450 / exposed / hs**2)


def beam_rolls(hs, tp, speed, heading):
    """Rolls an hour, which are most in beam seas."""
    return np.exp(6 - 200 / (0.2 + np.sin(np.radians(heading)) ** 2) / hs**2)


@dataclass
class Loading:
    gm: float | None = 0.6
    rate: object = None  # of (hs, tp, speed, heading); by default the law
    speeds: tuple = (0, 5, 10, 15, 20)
    headings: tuple = tuple(range(0, 181, 15))
    seaways: tuple = ((8, 11), (12, 13))
    bounds: tuple = (1 / SPREAD, SPREAD)
    settings: dict = field(default_factory=lambda: {"roll_period": 11})
    critical_height: float | None = None  # m, as an analysis of steep waves records it
    rolls: object = None  # of (hs, tp, speed, heading): the upper bound of rolling beyond 30°

    def predict(self, hs, tp):
        where = hs[:, None, None], tp[:, None, None], *np.ix_(self.speeds, self.headings)
        rate = self.rate(*where) if self.rate else law(*where, self.gm or 0.6)
        rate = rate * np.ones((hs.size, len(self.speeds), len(self.headings)))
        simulated = np.array([sea in self.seaways for sea in zip(hs, tp, strict=True)])
        evidence = np.where(simulated, Evidence.COUNTED, Evidence.EXTRAPOLATED)[:, None, None]
        values = {
            "rate": rate,
            "rate_lower": rate * self.bounds[0],
            "rate_upper": rate * self.bounds[1],
            "evidence": evidence * ~np.isnan(rate),
        }
        if self.rolls:
            values["roll_rate_upper"] = self.rolls(*where) * np.ones_like(rate)
        return xr.Dataset({k: (("sea", "speed", "heading"), v) for k, v in values.items()})

    def counts(self):
        rows = itertools.product(self.seaways, self.speeds, self.headings)
        runs = pd.DataFrame(
            [(*sea, speed, heading) for sea, speed, heading in rows],
            columns=["hs", "tp", "speed", "heading"],
            dtype=float,
        ).assign(duration=1800.0, runs=1, capsizes=0, capsize_time=np.nan, significant_roll=np.nan)
        return encounters.statistics(runs, Case(100, 60))


def make_atlas(loadings=None, grid=None, speeds=(), **about):
    loadings = loadings or {"deep": Loading()}
    ship = Ship(
        length=100,
        handling={"speeds": list(speeds)},
        loadings={
            name: {"archives": "runs.csv", "capsize_angle": 60, "gm": each.gm, **each.settings}
            for name, each in loadings.items()
        },
    )
    grid = Grid(**grid or {})
    slices = {
        name: tabulate(each.predict, {}, each.counts(), grid, 0.00776)
        for name, each in loadings.items()
    }
    for name, each in loadings.items():
        if each.rolls:
            slices[name]["roll_angle"] = (), 30.0, {"long_name": "angle"}
        if each.critical_height:
            for what, value in {"height": each.critical_height, "steepness": 0.25}.items():
                slices[name][f"steep_wave_critical_{what}"] = (), float(value), {"long_name": what}
    stated = {
        "ship": "cutter",
        "length": ship.length,
        "notional": True,
        "tp_per_tz": 1.408,
        "steepest_sea": 0.00776,
        "lowest_tested_rate": 7e-4,
        "advice_criterion": "12-hour",
        "criteria": Risk().short_term(),
        "criteria_in_force": ["12-hour", "hourly"],
        "handling": ship.handling,
        "provenance": {name: {} for name in loadings},
        "warnings": {name: [] for name in loadings},
        "settings": {"ship": ship.model_dump(mode="json")},
        "inputs": {"runs.csv": "0" * 64},
        "code_version": "0",
        "code_digest": "0" * 64,
    }
    return assemble(ship, slices, About(**stated | about))


def as_released(atlas):
    """The atlas as the first release wrote it: with no bound between its seas, and no doubts."""
    older = atlas.drop_dims(["fine_hs", "fine_tp"])
    older.attrs = {name: value for name, value in atlas.attrs.items() if name != "doubts"}
    return older.assign_attrs(identity=identity(older))


def wary_atlas():
    """Loadings with gaps between their courses, critical waves, a resonance and doubts."""

    def resonant(hs, tp, speed, heading):
        return law(hs, tp, speed, heading, 0.8) * (1 + 30 * np.exp(-((tp - 11) ** 2)))

    message = "<b>runs</b>.csv, line 2: the speeds may be in m/s."
    doubt = {"name": "speed-unit", "file": "<b>runs</b>.csv", "message": message}
    return make_atlas(
        {
            "light": Loading(0.6, critical_height=9),
            "deep": Loading(0.8, resonant, (0, 5, 20), (0, 20, 40, 90, 120, 150, 180)),
            "full": Loading(1.0, None, (5, 15), (30, 60, 100, 130), critical_height=12),
        },
        grid={"hs": [2, 3, 4, 6, 8, 9, 10], "tp": [7, 8, 10, 12, 15]},
        warnings={"light": ["The fit did not converge."], "deep": [message], "full": [message]},
        doubts={"deep": [doubt], "full": [doubt | {"accepted": "They are knots."}]},
    )


def ragged_atlas():
    """Three loadings that differ in their speeds, headings and seas; one lacks some courses."""

    def with_hole(hs, tp, speed, heading):
        return np.where((speed == 18) & (heading == 120), np.nan, law(hs, tp, speed, heading, 0.9))

    return make_atlas(
        {
            "light": Loading(0.6, rolls=beam_rolls),
            "deep": Loading(
                0.9,
                with_hole,
                (6, 12, 18),
                tuple(range(0, 181, 30)),
                ((10.5, 12),),
                rolls=beam_rolls,
            ),
            "iced": Loading(0.4, seaways=((8, 11), (11, 12)), bounds=(0, np.nan), settings={}),
        },
        grid={"tp": [7, 8, 9, 10, 11, 12, 13, 14, 16]},
        provenance={
            "light": {"wind": "Steady, <b>abeam</b>."},
            "deep": {"wind": "None"},
            "iced": {},
        },
        speeds=[{"from_hs": 7, "fastest": 17.5}, {"from_hs": 10, "slowest": 4, "fastest": 12}],
    )
