"""The required envelope and the limits on Hs, between and beside the seas of the grid."""

import itertools

import numpy as np
import pandas as pd
import pytest
from support.rate_laws import model

from capsize_atlas.risk import criteria
from capsize_atlas.risk.envelope import REQUIREMENT, unmet, within_envelope
from capsize_atlas.risk.rates import Rates
from capsize_atlas.risk.sweep import Sweep
from capsize_atlas.sea.steepest import SteepestSeas
from capsize_atlas.study import Study
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import STANDARD_CRITERIA

BUCKLEY, CRITERION = 0.00776, STANDARD_CRITERIA["12-hour"]


def unsafe_where(condition):
    return model(lambda *sea: np.where(condition(*sea), 1.0, 1e-9))


def steeper_than(steepness, above=0):
    return unsafe_where(lambda hs, tp, *_: (hs > steepness * 9.81 * tp**2) & (hs > above))


NEVER = steeper_than(np.inf)


def sweep_of(predict, hs=(4, 6, 8, 10), tp=(6, 20), seen=((), ()), speeds=()):
    axes = np.array(hs, float), np.array(tp, float)
    return Sweep(predict, Handling(speeds=speeds), SteepestSeas.of(BUCKLEY, *seen), *axes)


def not_met(sweep, **envelope):
    ships = {"cutter": {"length": 90, "loadings": {"deep": {"archives": "a", "capsize_angle": 60}}}}
    required = [{"criterion": "12-hour"} | envelope]
    study = Study(zero_heading="head", ships=ships, risk={"required": required})
    seas = pd.DataFrame(itertools.product(sweep.hs, sweep.tp), columns=["hs", "tp"])
    rates = Rates.in_seas(sweep.predict, seas.hs, seas.tp)
    grid = criteria.judge(
        criteria.extreme_sailing_conditions(seas, rates, sweep.handling), "12-hour", CRITERION, 0
    )
    worst = within_envelope(study.risk.required[0], CRITERION, sweep, 0)
    rows = pd.concat([criteria.as_table(grid), worst.assign(**{REQUIREMENT: 0})], ignore_index=True)
    return unmet(study, rows.assign(ship="cutter", loading="deep"))


def limits(sweep, *recorded):
    extremes = sweep.for_limits(pd.DataFrame(recorded, columns=["hs", "tp"], dtype=float))
    found = sweep.limits(criteria.judge(extremes, "12-hour", CRITERION, 0))
    return {scope: limit["hs"] for scope, limit in found.items()}


@pytest.mark.parametrize(
    "periods",
    [
        {"min_tp": 22},
        {"max_tp": 5},
        {"min_tp": 22, "max_tp": 25},
        {"min_tp": 3, "max_tp": 5},
        {"min_tp": 5, "max_tp": 9},
    ],
)
def test_periods_beside_the_grid_are_not_met(periods):
    rows = not_met(sweep_of(NEVER), **periods)
    assert len(rows)
    assert rows["note"].str.contains("The grid does not reach Tp").all()


def test_severe_seas_are_judged_though_the_grid_has_them_only_too_steep_or_mild():
    [row] = not_met(sweep_of(steeper_than(0.0077, above=9)), skip_too_steep=True).itertuples()
    assert row.verdict == "fail"
    assert row.hs / (9.81 * row.tp**2) == pytest.approx(BUCKLEY, rel=0.02)


def test_only_what_is_skipped_may_fail():
    sweep = sweep_of(steeper_than(0.008))
    assert not_met(sweep, skip_too_steep=True).empty
    assert not not_met(sweep).empty


def test_a_resonance_between_two_periods_is_found_only_inside_the_envelope():
    sweep = sweep_of(unsafe_where(lambda hs, tp, *_: (abs(tp - 12.5) < 0.1) & (hs > 5)))
    assert list(not_met(sweep)["tp"]) == [12.5]
    assert not_met(sweep, min_tp=13).empty
    assert not_met(sweep, max_hs=4).empty
    assert limits(sweep) == {"every-course": 4, "some-course": 4}


def test_a_height_between_grid_lines_is_judged_when_the_line_above_is_too_steep():
    sweep = sweep_of(unsafe_where(lambda hs, *_: hs > 6.5), hs=(4, 14), tp=(9, 11))
    assert list(not_met(sweep, max_hs=7, skip_too_steep=True)["hs"]) == [7]
    assert not_met(sweep, max_hs=6, skip_too_steep=True).empty


def test_a_height_that_is_too_steep_at_every_period_of_the_grid_is_not_met():
    [note] = not_met(sweep_of(NEVER, tp=(5, 6)), max_hs=10, skip_too_steep=True)["note"]
    assert "too steep at every period" in note


def test_some_sailing_condition_is_judged_with_the_speeds_that_she_can_make_between_grid_lines():
    speeds = [{"from_hs": 4.5, "slowest": 10}, {"from_hs": 5.5}]
    sweep = sweep_of(unsafe_where(lambda hs, tp, speed, _: speed + 0 * hs > 10), speeds=speeds)
    assert list(not_met(sweep, scope="some-course")["hs"]) == [5.5]
    assert limits(sweep)["some-course"] == 4


def test_a_sea_that_a_buoy_has_recorded_is_never_left_out():
    predict, seen = steeper_than(0.009, above=5), ([6.3, 9.0], [8.3, np.nan])  # 0.0093
    assert limits(sweep_of(predict))["every-course"] == 10
    assert limits(sweep_of(predict, seen=seen))["every-course"] == 4
    assert not not_met(sweep_of(predict, seen=seen), skip_too_steep=True).empty


def test_a_limit_allows_for_recorded_seas_beside_the_grids_periods_unless_they_are_faulty():
    sweep = sweep_of(unsafe_where(lambda hs, tp, *_: (tp < 8.5) & (hs > 5)), tp=(9, 15))
    assert limits(sweep, (4.9, 8))["every-course"] == 10
    assert limits(sweep, (4.9, 8), (5.5, 8))["every-course"] == 4
    assert limits(sweep, (5.5, 2.5))["every-course"] == 10


def test_a_steep_low_sea_says_nothing_of_higher_ones():
    sweep = sweep_of(steeper_than(0.009, above=5), seen=([2.0], [3.0]))
    assert limits(sweep)["every-course"] == 10


def test_the_steepest_seas_hold_every_record_and_no_more_than_they_must():
    random = np.random.default_rng(1)
    hs, tp = random.uniform(0.5, 9, 500), random.uniform(4, 16, 500)
    steepest, periods = SteepestSeas.of(BUCKLEY, hs, tp), np.arange(2.0, 20)
    assert (steepest.height(tp) >= hs * (1 - 1e-12)).all()
    scaled = np.minimum(hs, hs * (periods[:, None] / tp) ** 2).max(axis=1)
    expected = np.maximum(scaled, 1.01 * BUCKLEY * 9.81 * periods**2)
    np.testing.assert_allclose(steepest.height(periods), expected, rtol=1e-3)
