"""The limits that would meet the annual criterion, held against sums by hand and then followed."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.rate_laws import constant, model

from capsize_atlas.risk.annual import Operation, annual_risk, hourly_probability
from capsize_atlas.risk.any_order import AnyOrder
from capsize_atlas.risk.beam_seas import BeamHazard
from capsize_atlas.risk.climate import Climate
from capsize_atlas.risk.following import Foresight
from capsize_atlas.risk.rates import Rates
from capsize_atlas.risk.remedies import Remedies
from capsize_atlas.study import Study

HOURS = 0.3 * 8766
SEAS = pd.DataFrame({"hs": [1.0, 3, 5, 7, 9], "tp": 11.0, "share": [0.5, 0.3, 0.15, 0.04, 0.01]})
CLIMATE = Climate("", "", SEAS)
HEADINGS = list(np.arange(0.0, 181, 15))
STEEP = {"steep_waves": {"critical_height": 6}}


def study_of(loading=None, speeds=(), **risk):
    loadings = {"deep": {"archives": "runs.csv", "capsize_angle": 60} | (loading or {})}
    ship = {"length": 90, "loadings": loadings, "handling": {"speeds": list(speeds)}}
    return Study(zero_heading="following", ships={"cutter": ship}, risk=risk)


def setting(predict, study, climate=CLIMATE):
    hs, tp = climate.seas.hs, climate.seas.tp
    hazard = BeamHazard.of(study, study.ships["cutter"].loadings["deep"])
    ahead = Foresight.of(predict, hs, tp, hazard)
    return Rates.in_seas(predict, hs, tp), ahead, Operation.of(study, "cutter", "deep")


def year(predict, study, way, climate=CLIMATE):
    rates, ahead, operation = setting(predict, study, climate)
    return annual_risk(climate, rates, operation, way, 1e-8, ahead)


def remedies(predict, study=None, climate=CLIMATE):
    study = study or study_of()
    search = Remedies(climate, *setting(predict, study, climate), study.risk.advice, 1e-8)
    return search.to_meet(1e-4, year(predict, study, "guidance", climate))


def stricter(chance):
    return {"criteria": {"own": {"probability": chance, "hours": 12}}, "advice_criterion": "own"}


def by_height(hs, *_):
    """1e-11 per hour at 1 m, and a hundred times more for each 2 m."""
    return 10.0 ** (hs - 12)


def quartering(hs, tp, speed, heading):
    return 10.0 ** (0.6 * hs - 9.5 - np.abs(heading - 45) / 25 + speed / 20)


def test_the_limit_on_hs_is_the_highest_whose_sum_passes():
    height, *_ = remedies(model(by_height))
    hourly = (0.5e-11 + 0.3e-9 + 0.15e-7) / 0.95  # 7 m would add 4e-7, and 3.8e-8 is allowed
    assert (height.limit, height.cost) == (5, pytest.approx(0.05))
    assert height.year.bounds[2] == pytest.approx(1 - (1 - hourly) ** HOURS, rel=1e-5)


def test_skirting_the_limit_can_call_for_a_lower_one():
    height, *_ = remedies(model(by_height, spread=2))  # (0.15 + 0.05) × 2e-7 is over 3.8e-8
    assert (height.limit, height.skirting_hs) == (5, 3)


def test_the_short_term_limit_is_the_loosest_round_one_that_shuts_out_the_sea_of_7_m():
    _, avoiding, _ = remedies(model(by_height))  # there, 1.2e-4 in 12 hours
    assert (avoiding.limit, avoiding.cost) == (1e-4, pytest.approx(0.05))


def test_a_safe_ship_keeps_her_limits_at_no_cost():
    found = remedies(constant(1e-10))
    assert [(each.limit, each.cost) for each in found] == [(9, 0), (1e-2, 0), (1e-2, 0)]


@pytest.mark.parametrize("loading", [{}, STEEP])
def test_each_limit_passes_once_it_is_in_the_config(loading):
    predict, study = model(quartering, 3, headings=HEADINGS), study_of(loading)
    for way in ("no-action", "guidance", "routing")[: 2 if loading else 3]:
        assert year(predict, study, way).judge(1e-4, 0)[0] != "pass"
    height, avoiding, steering = remedies(predict, study)
    for found, way, changed in [
        (height, "routing", study_of(loading | {"routing_hs": height.limit}, routing_hs=20)),
        (height, "routing", study_of(loading, routing_hs=height.limit)),
        (avoiding, "routing", study_of(loading, **stricter(avoiding.limit))),
        (steering, "guidance", study_of(loading, **stricter(steering.limit))),
    ]:
        followed = year(predict, changed, way)
        assert followed.judge(1e-4, 0)[0] == "pass"
        assert followed.bounds[2] <= found.year.bounds[2] * (1 + 1e-9)
        assert followed.avoided_time == (found.cost if way == "routing" else 0)


def test_the_cost_of_guidance_is_her_time_on_courses_that_lack_room():
    def astern(hs, tp, speed, heading):
        return np.where((hs > 6.5) & (heading <= 30), 8e-4, 1e-12)

    *_, steering = remedies(model(astern, headings=HEADINGS))
    assert steering.cost == pytest.approx(0.05 * 52.5 / 180)  # 45° is within 10° of the danger


@pytest.mark.parametrize("seed", range(4))
def test_no_order_that_the_guidance_gives_is_worse_than_the_bound(seed):
    field = np.random.default_rng(seed).normal(0, 1, (3, len(HEADINGS)))
    predict = model(lambda hs, *_: 10 ** (0.8 * hs - 11 + field), 2, [0.0, 8.0, 16.0], HEADINGS)
    study = study_of(STEEP if seed % 2 else {}, [{"from_hs": 4, "slowest": 3, "fastest": 11}])
    rates, ahead, operation = setting(predict, study)
    orders = AnyOrder.of(rates, ahead, SEAS, operation, 1e-8)
    for limit in (1e-3, 1e-5, 1e-8):
        exact = annual_risk(CLIMATE, rates, replace(operation, limit=limit), "guidance", 0, ahead)
        assert hourly_probability(exact.bounds[2], 0.3) <= orders.hourly_risk(limit) * (1 + 1e-9)


@pytest.mark.parametrize(
    ("predict", "climate", "obstacle"),
    [
        (constant(1e-5, spread=2), CLIMATE, "fails"),
        (constant(1e-2, spread=2), CLIMATE, "fails"),  # no sea is left to her
        (constant(1e-7, spread=100), CLIMATE, "estimate"),
        (constant(1e-8, spread=100), CLIMATE, "bounds"),
        (constant(1e-12, headings=[0.0, 90.0, 180.0]), CLIMATE, "coverage"),
        (constant(1e-12, headings=[0.0, 30.0]), CLIMATE, "coverage"),
        (constant(1e-12), Climate("", "", SEAS[:2], unknown_share=0.2), "climate"),
        (constant(1e-12), Climate("", "", SEAS[:0], unknown_share=1.0), "climate"),
    ],
)
def test_where_no_limit_would_pass_none_is_given_but_the_reason_is(predict, climate, obstacle):
    found = remedies(predict, climate=climate)
    assert [each.obstacle for each in found] == [obstacle] * 3
    assert np.isnan([each.limit for each in found]).all()


def test_a_critical_wave_on_the_beam_is_a_capsize_in_the_years_upper_bound():
    climate, study = Climate("", "", SEAS[2:3].assign(share=1.0)), study_of(STEEP)
    predict = constant(1e-12, headings=HEADINGS)
    hourly = 1 - np.exp(-setting(predict, study, climate)[1].critical_waves[0])
    unaided = year(predict, study, "no-action", climate)
    assert unaided.upper_by_runs < 1e-4
    # Each heading from 45° to 135° stands for 15° of the 180°.
    assert unaided.bounds[2] == pytest.approx(1 - (1 - hourly * 105 / 180) ** HOURS, rel=1e-4)
    assert unaided.judge(1e-4, 0)[0] == "undetermined"
    assert remedies(predict, study, climate)[0].obstacle == "steep-waves"
