"""The best estimate on ships that are unlike those to which its priors were fitted."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.runs import table

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.estimators import best
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.rare import propagation
from capsize_atlas.study.methods import Spectrum
from capsize_atlas.study.model import Model

pytestmark = pytest.mark.slow

TABLES = Path(__file__).parents[2] / "benchmarks/tables"
CASE = Case(length=90, capsize_angle=60, roll_period=11)
SEAWAYS = [(7, 10), (8, 12), (9, 11), (10, 13.5), (11.5, 12.5), (13, 13), (13, 15.5)]
HEADINGS = np.array([0.0, 30, 60, 90, 120])
LIMIT = rate_limit(1e-2, 12)


def log_rate(hs, tp, heading, power):
    """ln λ = A − B/Hsᵖ, with the same slope at one capsize an hour whatever p is."""
    hourly = np.interp(heading, [0, 60, 180], [14, 10, 22]) * tp / 12
    return 12 / power * (1 - (hourly / hs) ** power)


def archive(power, runs=60):
    conditions = [(*sea, 15, heading) for sea in SEAWAYS for heading in HEADINGS]
    hs, tp, speed, heading = np.repeat(conditions, runs, axis=0).T
    reached = 2 * np.random.default_rng(0).exponential(size=len(hs))  # the rate of her largest roll
    log, ceiling = log_rate(hs, tp, heading, power), 12 / power
    roll = 60 * ((ceiling - np.log(reached)).clip(0) / (ceiling - log)) ** (1 / power)
    time = np.where(roll > 60, 1800 * reached / np.exp(log.clip(-99)), np.nan)
    condition = dict(zip(CONDITION, (hs, tp, speed, heading), strict=True))
    return table(**condition, capsize_time=time, max_roll=roll)


@pytest.mark.parametrize("power", [1, 2, 3, 4])
def test_both_bounds_hold_whatever_the_power_of_hs_in_the_tail(power):
    hs, tp = (axis.ravel() for axis in np.meshgrid(np.arange(2, 13, 0.5), [10.0, 12, 14]))
    fitted = best.fit(archive(power), CASE)
    found = best.predict(fitted, hs, tp).isel(speed=0)
    truth = np.exp(log_rate(hs[:, None], tp[:, None], HEADINGS, power))
    scored = (truth > 1e-8) & (truth < 1)
    assert (found.rate_upper.values >= truth)[scored].mean() >= 0.95
    assert (found.rate_lower.values <= truth)[scored].mean() >= 0.95
    assert not (found.rate_upper.values <= LIMIT)[truth > LIMIT].any()
    assert (found.rate_upper.values <= LIMIT)[truth < 1e-7].mean() > 0.95
    assert fitted.attrs["misfit_widening"] == 1


def test_bounds_hold_on_a_listing_ship_from_another_simulator():
    runs = table(**pd.read_csv(TABLES / "biased-runs.csv.gz").to_dict("list"))
    cells = pd.read_csv(TABLES / "biased-truth.csv.gz")
    fitted = best.fit(runs, Case(120, 25, 12.5, Spectrum(shape="jonswap", gamma=3.3)))
    found = best.predict(fitted, cells.hs.to_numpy(), cells.tp.to_numpy()).squeeze()
    least = np.nan_to_num(stats.gamma.ppf(0.025, cells.capsizes)) / cells.hours
    most = stats.gamma.ppf(0.975, cells.capsizes + 1) / cells.hours
    assert (found.rate_upper.values >= least).all()
    assert (found.rate_lower.values <= most).mean() >= 0.85


def width(fitted):
    at = best.predict(fitted, np.array([7.0]), np.array([12.0])).sel(heading=60)
    return np.log(at.rate_upper / at.rate_lower).item()


def test_rolls_that_no_ship_could_make_are_noticed_and_widen_the_bounds():
    runs = archive(2)
    halved = runs.assign(max_roll=runs.max_roll.where(~runs.hs.isin([9, 11.5]), runs.max_roll / 2))
    fitted = best.fit(halved, CASE)
    assert fitted.attrs["misfit_rolls"] > 0
    assert width(fitted) > width(best.fit(runs, CASE))


def test_counts_that_fall_as_the_sea_rises_are_noticed():
    fitted = best.fit(table(hs=[7.0, 8, 9, 10, 11], runs=200, capsizes=[2, 60, 10, 150, 40]), CASE)
    assert fitted.attrs["misfit_capsizes"] == 1
    assert fitted.attrs["misfit_widening"] > 2


def test_fit_converges_when_the_runs_lie_far_beyond_the_prior(monkeypatch):
    """Thousands of runs pin each margin many deviations from where the first sweeps leave it."""
    monkeypatch.setattr(propagation, "WARM_UP", 1)
    fitted = best.fit(archive(4, runs=600), replace(CASE, model=Model(roll_angle=15)))
    assert (fitted.reason == "").all()
    assert fitted.attrs["roll_gaps"] == ""
