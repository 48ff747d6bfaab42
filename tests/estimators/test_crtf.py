import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import dblquad
from support.runs import table

from capsize_atlas.estimators import (
    critical_region,
    crtf,
    histograms,
    sailing_conditions,
    slope_crtf,
)
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.transfer import transfer_function, weighted_count
from capsize_atlas.sea.longuet_higgins import LonguetHiggins

pytestmark = pytest.mark.slow

CASE = Case(length=100, capsize_angle=60)
T1, TZ = 1 / 1.2957, 1 / 1.4077  # over Tp
BINNED = [crtf, slope_crtf, critical_region]


def rates(module, runs, hs, tp):
    found = module.predict(module.fit(runs, CASE), np.array([hs], float), np.array([tp], float))
    return [found[name].item() for name in ("rate", "rate_lower", "rate_upper")]


def beam_runs(capsizes=4, runs=100, **columns):
    """Beam seas, where waves are met every Tz. A 10.5 by 150 m wave capsizes her at 900 s."""
    lost = np.where(np.arange(runs) < capsizes, 1.0, np.nan)
    waves = {"wave_height": 10.5 * lost, "wave_length": 150 * lost}
    return table(**{"heading": 90, "capsize_time": 900 * lost} | waves | columns)


def share_of_bin(hs, tp):
    """Eq. 6 over waves of 10 to 11 m by 140 to 160 m."""
    tau = np.sqrt(2 * np.pi * np.array([140, 160]) / 9.81) / (tp * T1)
    return dblquad(LonguetHiggins().density, *tau, *np.sqrt(2) * np.array([10, 11]) / hs)[0]


def random_waves(random, hs, tp, size):
    """Drawn from eq. 6: R and (1 − 1/τ) R/ν are the radius and one side of a normal triple."""
    triple = random.normal(0, np.sqrt(0.5), (3, 2 * size))
    r = np.hypot(triple[0], triple[1])
    inverse_tau = 1 - 0.4247 * triple[2] / r
    r, period = r[inverse_tau > 0][:size], tp * T1 / inverse_tau[inverse_tau > 0][:size]
    return r * hs / np.sqrt(2), 9.81 * period**2 / (2 * np.pi)


def archive_of(chance, random):
    """Runs of 200 waves in beam seas, each of which capsizes her with chance(height, length)."""
    parts = []
    for hs, tp in [(8, 10.5), (10, 11.5), (12, 12.5)]:
        height, length = (each.reshape(-1, 200) for each in random_waves(random, hs, tp, 400_000))
        fatal = random.random(height.shape) < chance(height, length)
        first, lost = fatal.argmax(axis=1), np.where(fatal.any(axis=1), 1.0, np.nan)
        runs = table(
            **{"hs": hs, "tp": tp, "heading": 90, "duration": 200 * tp * TZ},
            capsize_time=(first + 1) * tp * TZ * lost,
            wave_height=height[np.arange(len(first)), first] * lost,
            wave_length=length[np.arange(len(first)), first] * lost,
        )
        parts.append(runs)
    return pd.concat(parts, ignore_index=True)


@pytest.mark.parametrize(
    ("module", "chance"),
    [
        (crtf, lambda h, length: 0.05 * ((h >= 9) & (length >= 80) & (length < 160))),
        (slope_crtf, lambda h, length: 0.02 * ((h / length >= 0.08) & (h / length < 0.12))),
    ],
)
def test_fit_recovers_a_known_transfer_function_in_an_unsimulated_sea(module, chance):
    random = np.random.default_rng(1)
    rate, lower, upper = rates(module, archive_of(chance, random), 7, 10)
    truth = chance(*random_waves(random, 7, 10, 1_000_000)).mean() * 3600 / (10 * TZ)
    assert rate == pytest.approx(truth, rel=0.08)
    assert lower < truth < upper


def test_bins_are_one_metre_by_a_fifth_of_her_length():
    fitted = crtf.fit(beam_runs(), CASE).squeeze()
    waves = (96 * 1800 + 4 * 900) / (12 * TZ)
    assert fitted.capsizes.sel(height=10, length=140) == 4
    assert fitted.waves.sum() == pytest.approx(waves, rel=1e-4)
    assert transfer_function(fitted).sel(height=10, length=140) == pytest.approx(
        4 / (waves * share_of_bin(9, 12)), rel=2e-3
    )


def test_a_wave_on_an_edge_falls_in_the_bin_above():
    runs = beam_runs(wave_height=7.0, wave_length=100.0)  # 0.07 is not 7 × 0.01 in binary
    assert slope_crtf.fit(runs, CASE).capsizes.squeeze()[7] == 4


@pytest.mark.parametrize("module", [crtf, slope_crtf])
def test_crtf_gives_back_the_counted_rate_in_its_only_seaway(module):
    assert rates(module, beam_runs(), 9, 12)[0] == pytest.approx(4 / 49, rel=1e-3)


def test_capsizes_whose_wave_is_unknown_still_count():
    runs = beam_runs()
    runs.loc[:2, "wave_height"] = np.nan
    assert rates(crtf, runs, 9, 12)[0] == pytest.approx(4 / 49, rel=1e-3)


def test_critical_region_takes_every_wave_in_it_for_a_capsize():
    rate, lower, upper = rates(critical_region, beam_runs(), 7, 11)
    assert rate == pytest.approx(-np.log1p(-share_of_bin(7, 11)) * 3600 / (11 * TZ), rel=2e-3)
    assert np.isnan([lower, upper]).all()


def test_a_thin_bin_gives_at_most_one_capsize_per_wave():
    assert transfer_function(crtf.fit(beam_runs(wave_height=25.0), CASE)).max() == 1


def test_waves_beyond_any_met_are_capsizes_in_the_upper_bound():
    rate, _, upper = rates(crtf, beam_runs(), 20, 16)
    beyond_25_m = np.exp(-2 * (25 / 20) ** 2) * 3600 / (16 * TZ)
    assert rate < beyond_25_m < upper


def test_equal_weights_give_the_exact_poisson_interval():
    found = weighted_count(np.array([3.0, 0, 4]), np.full(3, 0.5))
    assert found == pytest.approx(
        [3.5, stats.chi2.ppf(0.025, 14) / 4, stats.chi2.isf(0.025, 16) / 4]
    )


@pytest.mark.parametrize("module", BINNED)
@pytest.mark.parametrize(
    ("runs", "reason"),
    [
        (beam_runs(capsizes=0), sailing_conditions.NO_CAPSIZES),
        (beam_runs(wave_length=np.nan), histograms.NO_WAVES),
        (table(runs=50, capsizes=7), histograms.NO_WAVES),
        (table(runs=50, capsizes=50), sailing_conditions.NO_EXPOSURE),
    ],
)
def test_too_little_to_go_on_gives_nan_and_a_reason(module, runs, reason):
    assert module.fit(runs, CASE).reason.item() == reason
    assert np.isnan(rates(module, runs, 9, 12)).all()


def test_a_gap_in_the_grid_of_sailing_conditions_says_so():
    runs = pd.concat([beam_runs(speed=5), beam_runs(speed=15, heading=45)])
    reasons = crtf.fit(runs, CASE).reason.to_numpy().tolist()
    assert reasons == [
        [sailing_conditions.NOT_SIMULATED, ""],
        ["", sailing_conditions.NOT_SIMULATED],
    ]
