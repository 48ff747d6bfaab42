"""Nothing passes between simulated sailing conditions that are over 30° or 10 knots apart."""

import numpy as np
import pandas as pd
import pytest
from support.buoys import record
from support.rate_laws import constant, model

from capsize_atlas.risk import criteria
from capsize_atlas.risk.annual import Operation, annual_risk
from capsize_atlas.risk.climate import Climate
from capsize_atlas.risk.exposure import storm_choices, storm_histories
from capsize_atlas.risk.missions import sail
from capsize_atlas.risk.rates import Rates
from capsize_atlas.risk.storms import find_storms
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import STANDARD_CRITERIA, Profile

SAFE = 1e-12
SEA = pd.DataFrame({"hs": [8.0], "tp": 11.0})
WAYS = ["no-action", "guidance", "routing"]
QUARTER_LEFT_OUT = [0.0, 90.0, 120.0, 150.0, 180.0]
GAPS = {
    "headings": constant(SAFE, headings=[0.0, 90.0, 180.0]),
    "one step of 31°": constant(SAFE, headings=[0.0, 31.0, 60.0, *QUARTER_LEFT_OUT[1:]]),
    "speeds": constant(SAFE, speeds=[5.0, 20.0]),
    "following": constant(SAFE, headings=np.arange(15.0, 181, 15)),
    "head": constant(SAFE, headings=np.arange(0.0, 166, 15)),
    "hole": model(lambda hs, tp, speed, heading: np.where(speed + heading == 75, np.nan, SAFE)),
}
each_gap = pytest.mark.parametrize("predict", GAPS.values(), ids=GAPS)


def judged(predict):
    extremes = criteria.extreme_sailing_conditions(
        SEA, Rates.in_seas(predict, SEA.hs, SEA.tp), Handling()
    )
    return criteria.judge(extremes, "12-hour", STANDARD_CRITERIA["12-hour"], 7e-4)


def year(predict, way="no-action", routing_hs=None, **profile):
    operation = Operation(Profile(**profile), Handling(), 1e-3, routing_hs)
    rates = Rates.in_seas(predict, SEA.hs, SEA.tp)
    return annual_risk(Climate("", "", SEA.assign(share=1.0)), rates, operation, way, 7e-4)


def leg_upper(predict, speed, heading):
    legs = SEA.assign(speed=speed, heading=heading, hours=12.0)
    return sail(legs, predict, Handling(), 12)[1].worst[2].item()


@each_gap
def test_a_gap_leaves_no_sea_in_which_every_sailing_condition_passes(predict):
    rows = judged(predict)
    assert list(rows["verdict"]) == ["undetermined", "pass"]
    assert rows["note"][0]
    assert criteria.routing_limits(rows)["every_course"].isna().all()


@each_gap
def test_no_storm_passes_on_every_sailing_condition(predict):
    rows = record([6] * 31)
    [history] = storm_histories(rows, find_storms(rows, 4), predict, 12)
    choices = storm_choices(history.ride_out(12), history, Handling(), False, 0.01)
    assert [choice["verdict"] for choice in choices] == ["pass", "undetermined"]


@each_gap
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("routing_hs", [None, 9])
def test_no_way_of_operating_passes_the_year(predict, way, routing_hs):
    assert year(predict, way, routing_hs).judge(1e-4, 7e-4)[0] == "undetermined"


@pytest.mark.parametrize("way", WAYS)
def test_steps_of_30_degrees_and_10_knots_are_no_gap(way):
    assert year(constant(SAFE), way).judge(1e-4, 7e-4)[0] == "pass"


def test_only_the_time_that_a_profile_spends_in_a_gap_is_unknown():
    predict = constant(SAFE, speeds=[5.0, 20.0, 25.0], headings=QUARTER_LEFT_OUT)
    clear = year(predict, speeds={5: 1, 22: 1}, headings={"bow": 1})
    assert clear.judge(1e-4, 7e-4)[0] == "pass"
    by_speed = year(predict, speeds={5: 3, 12: 1}, headings={"bow": 1})
    by_heading = year(predict, speeds={5: 1}, headings={"quartering": 1, "head": 4})
    assert (by_speed.unknown_time, by_heading.unknown_time) == pytest.approx((0.25, 0.2))
    assert by_speed.bounds[2] == by_heading.bounds[2] == 1


def test_she_can_still_fail_with_a_gap():
    predict = constant(1.0, headings=[0.0, 90.0, 180.0])
    assert list(judged(predict)["verdict"]) == ["fail", "fail"]
    assert year(predict).judge(1e-4, 7e-4)[0] == "fail"


@pytest.mark.parametrize(
    ("gap", "inside", "edge"),
    [
        ("headings", (15, 60), (15, 90)),
        ("speeds", (12, 90), (19.99, 90)),
        ("following", (5, 0), (5, 15)),
        ("head", (5, 175), (5, 165)),
        ("hole", (10, 45), (5, 45)),
    ],
)
def test_a_leg_has_an_upper_bound_on_a_gaps_edge_and_none_inside(gap, inside, edge):
    assert leg_upper(GAPS[gap], *inside) == 1
    assert leg_upper(GAPS[gap], *edge) == pytest.approx(12 * SAFE, rel=1e-3, abs=0)
