import itertools

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from support.rate_laws import constant, model

from capsize_atlas.risk import criteria
from capsize_atlas.risk.envelope import unmet
from capsize_atlas.risk.rates import Rates
from capsize_atlas.study import Study
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import STANDARD_CRITERIA, Risk

SEAS = pd.DataFrame(itertools.product([4.0, 6.0, 8.0], [9.0, 13.0]), columns=["hs", "tp"])


def rising(hs, tp, speed, heading):
    """In following seas 1e-6, 1e-3 and 1 per hour at Tp 9 s; less with Tp, heading and speed."""
    return 10 ** (1.5 * (hs - 8) - (tp - 9) / 2 - heading / 90) * 5 / speed


def judged(predict, name="12-hour", limits=(), seas=SEAS):
    rates = Rates.in_seas(predict, seas.hs, seas.tp)
    extremes = criteria.extreme_sailing_conditions(seas, rates, Handling(speeds=limits))
    rows = criteria.judge(extremes, name, STANDARD_CRITERIA[name], 7e-4)
    return criteria.as_table(rows.assign(ship="cutter", loading="deep"))


def verdicts(rows, scope):
    return "".join(rows["verdict"][rows["scope"] == scope].str[0])


def test_each_sea_has_a_row_for_its_worst_sailing_condition_and_one_for_its_best():
    rows = judged(model(rising, spread=2))
    assert (verdicts(rows, "every-course"), verdicts(rows, "some-course")) == ("ppupff", "ppppfp")
    worst, best = rows[(rows["hs"] == 6) & (rows["tp"] == 9)].itertuples()
    assert (worst.speed, worst.heading, best.speed, best.heading) == (5, 0, 15, 180)
    assert [worst.value, worst.lower, worst.upper] == pytest.approx(
        1 - np.exp([-0.012, -0.006, -0.024])
    )


def test_a_course_with_no_value_stops_every_course_passing_and_some_course_failing():
    def ragged(rate):
        return judged(
            model(lambda hs, tp, speed, heading: np.where(speed + heading == 105, np.nan, rate))
        )

    assert (verdicts(ragged(1e-9), "every-course"), verdicts(ragged(1e-9), "some-course")) == (
        "u" * 6,
        "p" * 6,
    )
    assert (verdicts(ragged(1.0), "every-course"), verdicts(ragged(1.0), "some-course")) == (
        "f" * 6,
        "u" * 6,
    )


@pytest.mark.parametrize("headings", [[90.0, 180.0], [0.0, 90.0], [45.0]])
def test_headings_that_stop_short_do_not_pass_every_sailing_condition(headings):
    rows = judged(constant(1e-9, headings=headings))
    assert verdicts(rows, "every-course") == "u" * 6
    assert "not following to head seas" in rows["note"][0]


def test_a_sea_with_no_value_is_nan_and_never_zero():
    rows = judged(constant(np.nan))
    assert rows[["value", "lower", "upper", "speed"]].isna().all(axis=None)
    assert set(rows["verdict"]) == {"undetermined"}


def test_some_sailing_condition_means_one_at_a_speed_that_she_can_make():
    rows = judged(
        model(rising), limits=[{"from_hs": 5, "fastest": 10}, {"from_hs": 7, "fastest": 2}]
    )
    np.testing.assert_array_equal(
        rows["speed"][rows["scope"] == "some-course"], [15, 15, 5, 5, np.nan, np.nan]
    )
    assert verdicts(rows, "some-course") == "ppppuu"


def test_a_verdict_below_the_tested_rates_is_marked():
    cases = [(1e-9, "12-hour"), (1e-9, "hourly"), (3e-4, "hourly"), (1e-2, "hourly")]
    assert [judged(constant(rate), name)["untested"][0] for rate, name in cases] == [
        False,
        True,
        True,
        False,
    ]


def test_a_routing_limit_stops_at_the_first_height_that_does_not_pass():
    limits = criteria.routing_limits(judged(model(rising, spread=2)))
    assert limits.to_dict("list") == {"tp": [9, 13], "every_course": [4, 6], "some_course": [6, 8]}
    hole = criteria.routing_limits(judged(model(lambda hs, *_: np.where(hs == 4, np.nan, 1e-9))))
    assert hole["every_course"].isna().all()


def test_a_loading_has_undetermined_rows_up_to_her_ships_highest_sea():
    lower = judged(constant(1e-9), seas=SEAS[:4]).assign(loading="light")
    rows = criteria.on_ships_grids(pd.concat([judged(constant(1e-9)), lower]))
    assert verdicts(rows[rows["loading"] == "light"], "every-course") == "ppppuu"


def study(*required):
    ships = {"cutter": {"length": 90, "loadings": {"deep": {"archives": "a", "capsize_angle": 60}}}}
    return Study(zero_heading="head", ships=ships, risk={"required": required})


@pytest.mark.parametrize(
    ("envelope", "failing"),
    [
        ({"max_hs": 4}, []),
        ({"max_hs": 4.5}, [(6, 9)]),
        ({"max_hs": 6, "min_tp": 13}, []),
        ({"max_hs": 6, "min_tp": 12}, [(6, 9)]),
        ({"max_hs": 8, "scope": "some-course"}, [(8, 9)]),
        ({"scope": "some-course", "skip_too_steep": True}, []),
    ],
)
def test_the_envelope_is_rounded_outward_to_the_grid(envelope, failing):
    rows = unmet(study({"criterion": "12-hour"} | envelope), judged(model(rising, spread=2)))
    assert list(zip(rows["hs"], rows["tp"], strict=True)) == failing


@pytest.mark.parametrize(
    "required",
    [
        {"criterion": "12-hour", "max_hs": 9},
        {"criterion": "12-hour", "max_tp": 15},
        {"criterion": "annual"},
    ],
)
def test_what_has_no_row_is_not_met(required):
    [row] = unmet(study(required), judged(constant(1e-9))).itertuples()
    assert row.verdict == "undetermined"
    assert row.note


def test_a_required_ship_with_no_runs_is_not_met():
    fleet = study({"criterion": "12-hour", "ships": ["cutter", "boat"]}).model_dump()
    fleet["ships"]["boat"] = {
        "length": 20,
        "loadings": {"laden": {"steep_waves": {"critical_height": 4}}},
    }
    assert list(unmet(Study(**fleet), judged(constant(1e-9)))["ship"]) == ["boat"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"criteria": {"ours": {"probability": 1e-3}}}, "either hours or per_year"),
        ({"criteria": {"hourly": {"probability": 0.1, "hours": 1}}}, "names a published criterion"),
        ({"advice_criterion": "annual"}, "short-term criteria in force"),
        ({"required": [{"criterion": "mctaggart-hourly"}]}, "those in force are"),
        ({"required": [{"criterion": "annual", "max_hs": 8}]}, "does not apply"),
        ({"profile": {"speeds": {10: 0}}}, "above zero"),
    ],
)
def test_settings_that_would_be_ignored_or_misread_are_refused(settings, message):
    with pytest.raises(ValidationError, match=message):
        Risk(**settings)
