import numpy as np
import pytest
from scipy import integrate, signal, stats

from capsize_atlas.simulator.hull import grim_wave, hull_average
from capsize_atlas.simulator.waves import Condition, WaveComponents

pytestmark = pytest.mark.slow

STEP = 0.125


def surfaces(condition, gamma=1.0, count=60):
    sea = WaveComponents.met(condition, gamma, 1800)
    return np.array([sea.elevation(seed, STEP) for seed in range(count)], float)


def zero_crossing_period(records):
    return records.size * STEP / np.sum((records[:, :-1] < 0) & (records[:, 1:] >= 0))


@pytest.mark.parametrize(("gamma", "tp_over_tz"), [(1.0, 1.408), (3.3, 1.286)])
def test_sea_has_its_hs_and_tz(gamma, tp_over_tz):
    records = surfaces(Condition(8, 12, 0, 90), gamma)
    assert 4 * records.std() == pytest.approx(8, rel=0.015)
    assert zero_crossing_period(records) == pytest.approx(12 / tp_over_tz, rel=0.02)


@pytest.mark.parametrize(("speed", "heading"), [(20, 0), (25, 30), (15, 180)])
def test_a_moving_ship_meets_the_same_hs_at_the_doppler_shifted_period(speed, heading):
    """In the first two cases she overtakes some waves and keeps pace with others."""
    omega = np.linspace(0.2, 10 * 2 * np.pi / 12, 20_000)
    met = omega - omega**2 * speed * 0.514444 * np.cos(np.radians(heading)) / 9.81
    density = omega**-5 * np.exp(-1.25 * (2 * np.pi / 12 / omega) ** 4) * (abs(met) < 2 * np.pi)
    expected = 2 * np.pi * np.sqrt(density.sum() / (density * met**2).sum())

    records = surfaces(Condition(8, 12, speed, heading), count=600)
    assert 4 * records.std() == pytest.approx(8, rel=0.025)
    assert zero_crossing_period(records) == pytest.approx(expected, rel=0.025)


def test_sea_is_gaussian():
    records = surfaces(Condition(8, 12, 10, 120)).ravel()
    assert abs(stats.skew(records)) < 0.02
    assert abs(stats.kurtosis(records)) < 0.1


@pytest.mark.parametrize("course", [(0, 90), (10, 30), (20, 180)])
def test_no_wave_train_comes_round_again(course):
    records = surfaces(Condition(8, 12, *course), count=30)[:, : int(1800 / STEP)]
    samples = records.shape[1]
    products = sum(signal.correlate(record, record)[samples - 1 :] for record in records)
    correlation = products / (samples - np.arange(samples)) / (products[0] / samples)
    assert np.abs(correlation[int(300 / STEP) : int(1700 / STEP)]).max() < 0.25


def test_runs_differ_in_energy_as_real_records_do():
    """Fixed amplitudes with random phases would give every run the same variance."""
    peak = 2 * np.pi / 12
    squared, _ = integrate.quad(
        lambda w: (5 * peak**4 * w**-5 * np.exp(-1.25 * (peak / w) ** 4)) ** 2, 0.1, 6
    )
    variances = surfaces(Condition(8, 12, 0, 90), count=200).var(axis=1)
    expected = np.sqrt(2 * np.pi * squared / 1800)
    assert variances.std() / variances.mean() == pytest.approx(expected, rel=0.15)


def test_the_wave_at_the_ship_in_a_regular_sea_is_that_wave():
    sea = WaveComponents(
        12.0, 1800.0, np.array([150]), np.array([2 * np.pi / 180]), np.array([2.0])
    )
    height, length = sea.wave_at(seed=3, time=100.0, shortest=40)
    assert height == pytest.approx(np.ptp(sea.elevation(3, STEP)), rel=0.01)
    assert length == pytest.approx(180, rel=0.02)


@pytest.mark.parametrize("phase", [0.0, 0.7, np.pi, 4.0, 9.0])
def test_grims_wave_is_the_least_squares_fit_along_the_ship(phase):
    along = (np.arange(4000) + 0.5) / 2000 - 1
    basis = np.column_stack([np.ones_like(along), np.cos(np.pi * along)])
    (_, amplitude), *_ = np.linalg.lstsq(basis, np.cos(phase * along))
    assert grim_wave(np.array(phase)) == pytest.approx(amplitude, abs=1e-5)


@pytest.mark.parametrize("phase", [0.0, 1.0, 6.0])
def test_hull_average_is_the_parabolic_mean(phase):
    mean, _ = integrate.quad(lambda x: 0.75 * (1 - x**2) * np.cos(phase * x), -1, 1)
    assert hull_average(np.array(phase)) == pytest.approx(mean)
