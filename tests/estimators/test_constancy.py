import numpy as np
import pytest
from support.runs import table

from capsize_atlas.estimators import constancy


def archive(random, conditions=40, runs=30, delay=0.0):
    """Constant rates, from under one capsize in a condition to every run capsizing."""
    rates = np.repeat(np.geomspace(0.05, 20, conditions), runs)
    time = delay + random.exponential(3600 / rates)
    hs = np.repeat(5 + np.arange(conditions) / 4, runs)
    return table(hs=hs, capsize_time=np.where(time < 1800, time, np.nan))


@pytest.mark.slow
def test_constant_rates_raise_no_alarm():
    random = np.random.default_rng(0)
    found = [constancy.check(archive(random)) for _ in range(60)]
    assert sum(each.fails_pooled or bool(each.failing) for each in found) <= 2
    assert 0.35 < np.mean([each.pooled.p_value for each in found]) < 0.75


def test_a_start_up_transient_in_one_condition_is_found():
    random = np.random.default_rng(1)
    runs = archive(random)
    runs.loc[:7, ["capsize_time", "capsizes"]] = np.c_[random.uniform(10, 40, 8), np.ones(8)]
    ((condition, departure),) = constancy.check(runs).failing.items()
    assert condition == (5, 12, 15, 45)
    assert departure.early


def test_a_transient_spread_thinly_over_the_conditions_is_found():
    time = np.where(np.arange(600) % 30 == 0, 25.0, np.nan)
    found = constancy.check(table(hs=np.repeat(np.arange(5, 25), 30), capsize_time=time))
    assert found.fails_pooled
    assert found.pooled.early


def test_a_calm_start_is_found():
    found = constancy.check(archive(np.random.default_rng(2), delay=300))
    assert found.fails_pooled
    assert not found.pooled.early


def test_capsizes_without_times_are_not_tested():
    assert constancy.check(table(runs=50, capsizes=20)) == (None, {})


def test_cumulative_share_is_the_plain_fraction_for_equal_runs():
    times, shares = constancy.cumulative_capsizes(table(capsize_time=[900, np.nan, 300, 300]))
    assert times.tolist() == [300, 300, 900]
    assert shares == pytest.approx([0.25, 0.5, 0.75])


def test_a_run_that_ended_early_leaves_the_runs_at_risk():
    runs = table(capsize_time=[100, np.nan, 900, np.nan], duration=[1800, 600, 1800, 1800])
    assert constancy.cumulative_capsizes(runs)[1] == pytest.approx([0.25, 1 - 0.75 / 2])
