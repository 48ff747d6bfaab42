from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from scipy import stats
from support.hulls import HEEL, linear_hull, linear_settings

from capsize_atlas.simulator import runs as runs_module
from capsize_atlas.simulator.runs import Simulator, numbered_runs, requested_runs
from capsize_atlas.simulator.waves import Condition
from capsize_atlas.simulator.weather import wave_record
from capsize_atlas.study import Loading
from capsize_atlas.study.methods import Spectrum
from capsize_atlas.study.simulation import SyntheticSea

pytestmark = pytest.mark.slow


def tender_ship(**changes):
    settings = {
        "swing": 0.5,
        "capsize_angle": 40,
        "quadratic_damping": 0.3,
        "broaching_slope": {10: 0.12},
        "seaways": [{"hs": 10, "tp": 11}],
        "speeds": [10],
        "headings": [0, 60, 180],
        "runs": 12,
        "duration": 300,
    }
    return Simulator.of(linear_hull(**settings | changes), Spectrum())


def whole_table(simulator):
    return simulator.table(requested_runs(simulator.hull.settings))


@pytest.mark.parametrize("batch_samples", [1, 7000])
def test_a_run_is_the_same_in_a_batch_of_any_size(monkeypatch, batch_samples):
    together = whole_table(tender_ship())
    assert 0 < together.capsize_time.count() < len(together)
    monkeypatch.setattr(runs_module, "BATCH_SAMPLES", batch_samples)
    pd.testing.assert_frame_equal(whole_table(tender_ship()), together, check_exact=True)


def test_asking_for_more_runs_and_headings_leaves_the_earlier_ones_as_they_were():
    few, many = whole_table(tender_ship(runs=5, headings=[60])), whole_table(tender_ship())
    kept = many[(many.heading == 60) & (many.run < 5)].reset_index(drop=True)
    pd.testing.assert_frame_equal(few, kept, check_exact=True)


def test_every_run_and_every_seed_has_its_own_waves():
    both = pd.concat([whole_table(tender_ship(seed=seed)) for seed in (0, 1)])
    assert both.seed.is_unique
    assert len(both.drop_duplicates(["max_roll", "significant_roll", "capsize_time"])) == len(both)


def test_only_a_capsized_run_reaches_the_angle_and_names_a_wave():
    runs = whole_table(tender_ship())
    capsized = runs.capsize_time.notna()
    assert (runs.max_roll >= 40).equals(capsized)
    assert runs.wave_height.notna().equals(capsized)
    assert runs.capsize_time[capsized].between(0.5, 300).all()


def test_times_to_capsize_are_exponential_from_the_start():
    simulator = tender_ship(duration=900)
    runs = simulator.table(numbered_runs(Condition(10, 11, 10, 60), range(600), seed=0))
    times = runs.capsize_time.dropna()
    rate = len(times) / runs.capsize_time.fillna(900).sum()
    assert len(times) > 300
    assert stats.kstest(np.expm1(-rate * times) / np.expm1(-rate * 900), "uniform").pvalue > 0.01


def test_an_undamped_capsize_never_overflows():
    simulator = tender_ship(swing=3, linear_damping=0, quadratic_damping=0, duration=1800, runs=2)
    with np.errstate(over="raise", invalid="raise"):
        assert np.isfinite(whole_table(simulator).max_roll).all()


def test_the_step_resolves_a_roll_that_stiffens_far_beyond_its_initial_gm():
    """Her stiffest period is under 2 s, where half a second would be close to unstable."""
    arms = [0, 0.02, 0.5, 2, 4, 4, 4]
    simulator = tender_ship(**curves(calm=arms, crest=arms, trough=arms), capsize_angle=60)
    stiffest = 12 * np.sqrt((0.02 / 15) / (4 / 60))
    assert stiffest / 16 < simulator.step <= stiffest / 8


@pytest.mark.parametrize(("length", "tp"), [(400, 3), (8, 30)])
def test_seas_far_shorter_or_longer_than_the_ship_give_a_whole_table(length, tp):
    hull = replace(linear_hull(seaways=[{"hs": 1, "tp": tp}], duration=60, runs=1), length=length)
    runs = whole_table(Simulator.of(hull, Spectrum()))
    assert len(runs) == 52
    assert runs.max_roll.between(0, 10).all()


def curves(**changes):
    return {"gz": linear_settings()["gz"] | changes}


@pytest.mark.parametrize(
    ("loading", "simulate", "cause"),
    [
        ({"roll_period": None}, {}, "roll_period is missing"),
        ({"roll_period": 0.5}, {}, "takes 2 to 100 s"),
        ({"capsize_angle": 100}, {}, "end at 90 degrees"),
        ({}, curves(heel=np.radians(HEEL).tolist()), "short of the capsize_angle"),
        ({}, curves(heel=HEEL[::-1]), "start at 0 and rise"),
        ({}, curves(crest=[0, 1]), "crest has 2 values, but heel has 7"),
        ({}, curves(calm=[0, -0.1, 1, 1, 1, 1, 1]), "angle of loll"),
        ({}, {"seaways": [{"hs": 4, "tp": 9}] * 2}, "Hs 4 m, Tp 9 s twice"),
    ],
)
def test_a_ship_that_cannot_be_simulated_is_refused(loading, simulate, cause):
    settings = {"capsize_angle": 60, "roll_period": 12} | loading
    with pytest.raises(ValidationError, match=cause):
        Loading(**settings, simulate=linear_settings(**simulate))


def test_synthetic_weather_has_its_mean_stormy_winters_and_no_impossible_sea():
    record = wave_record(SyntheticSea(years=10, mean_hs=2.5))
    by_month = record.hs.groupby(record.index.month).mean()
    assert record.hs.mean() == pytest.approx(2.5)
    assert by_month[1] > 1.7 * by_month[7]
    assert record.hs.groupby(record.index.year).max().between(7, 15).all()
    assert (record.hs <= 0.00776 * 9.81 * record.tp**2).all()
