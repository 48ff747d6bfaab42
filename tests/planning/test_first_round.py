import numpy as np
import pytest

from capsize_atlas.estimators.interface import Case
from capsize_atlas.planning.loading import UntriedLoading
from capsize_atlas.planning.rounds import plan_round, round_hours
from capsize_atlas.planning.scope import Scope
from capsize_atlas.readers.archives.clusters import Spread, is_design

HEADINGS = tuple(np.arange(0.0, 181, 15))
SHIPS = [(25, 6, 5.5), (48, 9.7, 11), (107, 12, 14.1), (230, 24, 17), (90, 11, 1), (300, 30, 30)]


def untried(length=107, roll_period=12, max_hs=14, duration=1800):
    scope = Scope((5.0, 10.0, 15.0, 20.0), HEADINGS, max_hs, duration, 0.00776)
    return UntriedLoading(
        Case(length, 60, roll_period), np.arange(1.0, 9), np.arange(5.0, 21), scope
    )


def first_round(hours, *ship):
    return plan_round({("ship", "loading"): untried(*ship)}, hours)


@pytest.mark.parametrize("ship", SHIPS)
def test_every_sailing_condition_gets_severe_seas_spread_in_period(ship):
    plan, max_hs = first_round(1000, *ship), ship[2]
    assert (plan.hs <= np.minimum(max_hs, 0.00776 * 9.81 * plan.tp**2)).all()
    each = plan.groupby(["speed", "heading"])
    assert each.ngroups == 52
    assert (each.hs.max() == max_hs).all()
    assert (each.hs.min() <= 0.7 * max_hs).all()
    assert max_hs == 1 or (each.tp.max() > 1.5 * each.tp.min()).all()
    assert np.ptp(each.runs.sum()) <= 1


@pytest.mark.parametrize(("length", "roll_period", "max_hs"), [*SHIPS[:3], (120, 18, 6)])
def test_the_first_round_has_a_period_near_her_roll_period(length, roll_period, max_hs):
    periods = first_round(1000, length, roll_period, max_hs).tp
    assert (periods / roll_period).between(0.95, 1.25).any()


@pytest.mark.parametrize("hours", [0.5, 3.2, 26, 27.9, 1e9])
def test_any_budget_is_spent_to_within_one_run(hours):
    plan = first_round(hours)
    assert hours - 0.5 < plan.runs.sum() / 2 <= hours


def test_a_small_budget_leaves_a_coarse_grid_with_no_holes():
    plan = first_round(10)
    assert set(plan.heading) == {0, 45, 90, 135, 180}
    assert len(plan.groupby(["speed", "heading"])) == 20


def test_loadings_with_runs_of_different_lengths_share_the_hours():
    plan = plan_round(
        {("a", "x"): untried(duration=600), ("b", "x"): untried(duration=3600)}, 999.9
    )
    hours = (plan.runs * plan.duration / 3600).groupby(plan.ship).sum()
    assert 999.9 - 1 / 6 < hours.sum() <= 999.9
    assert hours.tolist() == pytest.approx([500, 500], abs=26)


@pytest.mark.parametrize("max_hs", [1, 6.1, 6.6, 14.05])
def test_the_heights_on_trial_are_not_read_back_as_scattered_measurements(max_hs):
    heights = np.unique(untried(max_hs=max_hs).scope.heights(np.arange(3.0, 21)[:, None]))
    assert 0 < heights.min() < heights.max() == max_hs
    assert is_design(heights, np.arange(len(heights)) + 1, Spread(0.06, 0.1, relative=True))


def test_an_old_speed_or_heading_serves_for_one_of_the_campaigns_beside_it():
    joined = untried().scope.joined((4.86, 12.0), (0.0, 44.0, 100.0))
    assert joined.speeds == (4.86, 10, 12, 15, 20)
    assert set(joined.headings) == {*HEADINGS, 44, 100} - {45}


@pytest.mark.parametrize("rounds", [1, 3, 10])
def test_the_rounds_add_up_to_the_budget(rounds):
    hours = round_hours(3900, rounds)
    assert (len(hours), sum(hours)) == (rounds, pytest.approx(3900))
