"""What must hold of every estimator, in seeded random archives."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support.runs import table

from capsize_atlas.core.storage import load_dataset, save_dataset
from capsize_atlas.core.verdicts import probability
from capsize_atlas.estimators import best, encounters
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.papers import METHODS
from capsize_atlas.sea.constants import GRAVITY, KNOT
from capsize_atlas.sea.encounter import encounter
from capsize_atlas.sea.spectra import from_peak_period
from capsize_atlas.study.methods import Methods, Spectrum

pytestmark = pytest.mark.slow

ESTIMATORS = {method.name: method.module for method in METHODS} | {"best": best}
JONSWAP = Spectrum(shape="jonswap")
CASES = [
    Case(90, 60, 11),
    Case(30, 60, None, JONSWAP),
    Case(200, 60, 16, methods=Methods(density="gaussian", pool_speeds=True)),
]
PACE_TP = 9.0  # her faster speed is that of the waves of this sea
HS, TP = (axis.ravel() for axis in np.meshgrid([0.1, 2, 6, 10, 20], [3, PACE_TP, 13, 25]))

every_estimator = pytest.mark.parametrize("name", ESTIMATORS)
every_archive = pytest.mark.parametrize("seed", range(len(CASES)))


def pace(case):
    return GRAVITY * from_peak_period(PACE_TP, "tz", case.spectrum.enhancement) / (2 * np.pi) / KNOT


@cache
def archive(seed):
    """Runs of unequal length and number, whose largest roll is that of Rayleigh cycles."""
    random, size = np.random.default_rng(seed), 500
    hs, tp = np.array([(7, PACE_TP), (8, 12), (9, 10), (10, 12), (12, 14)])[
        random.integers(5, size=size)
    ].T
    speed, heading = random.choice([5, pace(CASES[seed])], size), random.choice([0, 45, 120], size)
    duration = random.choice([900, 1800, 3600], size)
    deviation = hs * np.where(heading < 90, random.uniform(1.7, 2), 0.6) * np.sqrt(11 / tp)
    draw, cycles = random.exponential(size=size), duration / 10
    time = duration * draw / (cycles * np.exp(-0.5 * (60 / deviation) ** 2))
    lost = np.where(time < duration, 1, np.nan)
    return table(
        **{"hs": hs, "tp": tp, "speed": speed, "heading": heading, "duration": duration},
        capsize_time=time * lost,
        max_roll=np.minimum(60, deviation * np.sqrt(2 * np.log(cycles / draw))),
        wave_height=hs * random.uniform(0.9, 1.8, size) * lost,
        wave_length=tp**2 * random.uniform(0.6, 1.5, size) * lost,
    )


@cache
def fitted(name, seed):
    return ESTIMATORS[name].fit(archive(seed), CASES[seed])


def predicted(name, seed):
    return ESTIMATORS[name].predict(fitted(name, seed), HS, TP)


@every_estimator
@every_archive
def test_probabilities_lie_in_0_to_1_and_rise_with_exposure(name, seed):
    rates = predicted(name, seed)[["rate", "rate_lower", "rate_upper"]].to_dataarray().to_numpy()
    rates = rates[~np.isnan(rates)]
    chances = probability(rates[:, None], [1e-3, 1, 12, 1e4])
    assert len(rates) >= len(HS)
    assert np.all((chances > 0) & (chances <= 1))
    assert np.all(np.diff(chances) >= 0)
    assert np.all(np.diff(chances[rates < 1e-3]) > 0)


@pytest.mark.parametrize("name", [name for name in ESTIMATORS if name != "critical_region"])
@every_archive
def test_bounds_enclose_the_estimate(name, seed):
    found = predicted(name, seed)
    assert (found.rate_lower < found.rate_upper).any()
    assert not (found.rate_lower > found.rate).any()
    assert not (found.rate > found.rate_upper).any()


@every_estimator
@every_archive
def test_a_rate_is_finite_unless_a_reason_is_given(name, seed):
    found = predicted(name, seed)
    assert (np.isfinite(found.rate) == (fitted(name, seed).reason == "")).all()
    assert not np.isinf(found.rate_upper).any()


@every_estimator
@every_archive
def test_keeping_pace_with_the_waves_gives_a_finite_rate(name, seed):
    case = CASES[seed]
    assert encounter(PACE_TP, pace(case), 0, case.spectrum.enhancement, 1.0).keeps_pace
    rates = predicted(name, seed).rate.sel(speed=pace(case), heading=0)[TP == PACE_TP]
    assert (np.isfinite(rates) & (rates > 0)).all()


@every_estimator
def test_splitting_and_shuffling_an_archive_changes_nothing(name):
    shuffled = archive(0).sample(frac=1, random_state=0)
    files = [shuffled[part::3].assign(source=f"{part}.csv") for part in (2, 0, 1)]
    refitted = ESTIMATORS[name].fit(pd.concat(files), CASES[0])
    found = ESTIMATORS[name].predict(refitted, HS, TP)
    xr.testing.assert_allclose(found, predicted(name, 0), rtol=1e-6, atol=0)


@every_estimator
def test_a_stored_fit_gives_the_same_rates(name, tmp_path):
    save_dataset(fitted(name, 2), tmp_path / "fit.nc")
    found = ESTIMATORS[name].predict(load_dataset(tmp_path / "fit.nc"), HS, TP)
    xr.testing.assert_equal(found, predicted(name, 2))


@every_estimator
def test_every_method_honours_jonswap(name):
    peaked = ESTIMATORS[name].fit(archive(0), Case(90, 60, 11, JONSWAP))
    ratio = ESTIMATORS[name].predict(peaked, HS, TP).rate / predicted(name, 0).rate
    assert np.abs(np.log(ratio[HS == 6])).max() > 0.01


@every_archive
def test_counting_and_the_target_estimator_keep_the_same_properties(seed):
    found = encounters.statistics(archive(seed), CASES[seed])
    rows = found.to_dataframe().query("runs > 0")
    assert rows.keeps_pace.any()
    assert np.isfinite(rows[["encounter_period", "counted_rate", "counted_rate_upper"]]).all().all()
    assert rows.counted_rate.between(rows.counted_rate_lower, rows.counted_rate_upper).all()
    assert rows.target_probability.between(rows.wave_probability, 1).all()
    assert (rows.wave_probability >= 0).all()
    shuffled = archive(seed).sample(frac=1, random_state=0)
    xr.testing.assert_allclose(encounters.statistics(shuffled, CASES[seed]), found, rtol=1e-12)
