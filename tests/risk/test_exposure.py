import numpy as np
import pandas as pd
import pytest
from support.buoys import record
from support.rate_laws import constant, model

from capsize_atlas.risk.exposure import hours_to_limit, storm_choices, storm_histories, worst_window
from capsize_atlas.risk.missions import sail
from capsize_atlas.risk.storms import find_storms
from capsize_atlas.study.guidance import Handling

TRIANGLE = np.interp(np.arange(41), [0, 20, 40], [1, 11, 1])
SLOW = Handling(speeds=[{"from_hs": 6, "fastest": 10}])


def history_of(rows, predict):
    [history] = storm_histories(rows, find_storms(rows, 4), predict, 12)
    return history


def by_course(hs, tp, speed, heading):
    """Worst slow and following; best fast and head to sea."""
    return 1e-3 * 10 ** (-heading / 90) * 5 / speed + 0 * hs


def test_a_constant_sea_gives_one_minus_exp():
    passage = history_of(record([6] * 31), constant(0.01, spread=2)).ride_out(12)
    rates = np.array([0.01, 0.005, 0.02])
    np.testing.assert_allclose(passage.total[:, 0, 0], 1 - np.exp(-rates * 30))
    np.testing.assert_allclose(passage.worst[:, 0, 0], 1 - np.exp(-rates * 12))


def test_the_worst_twelve_hours_of_a_triangle_straddle_its_peak():
    history = history_of(record(TRIANGLE), model(lambda hs, *_: 1e-3 * hs))
    passage = history.ride_out(12)
    assert passage.total[0, 0, 0] == pytest.approx(1 - np.exp(-1e-3 * 6 * 40))
    assert passage.worst[0, 0, 0] == pytest.approx(1 - np.exp(-1e-3 * 9.5 * 12))
    assert passage.worst_start[0, 0] - history.time[0] == pytest.approx(14)
    assert passage.extrapolated_time[0, 0] == pytest.approx(11 / 40)


def test_the_worst_window_may_begin_between_records():
    hazard, start = worst_window(np.array([0, 10, 15.0]), np.array([0, 10, 60.0]), 12)
    assert (hazard, start) == (57, 3)


def test_the_seas_round_a_short_storm_count_in_its_worst_window():
    rows = record([*[3.9] * 20, 4.1, *[3.9] * 20])
    assert history_of(rows, constant(1e-3)).ride_out(12).worst[0, 0, 0] == pytest.approx(
        1 - np.exp(-0.012)
    )


def test_an_unknown_sea_is_a_capsize_in_the_upper_bound_alone():
    predict = model(lambda hs, *_: np.where(hs > 10.9, np.nan, 1e-6))
    passage = history_of(record(TRIANGLE), predict).ride_out(12)
    assert passage.total[:, 0, 0] == pytest.approx([39e-6, 39e-6, 1], rel=1e-4)
    assert passage.unknown_time[0, 0] == 1 / 40


def test_a_storm_with_no_periods_has_no_value_and_no_pass():
    history = history_of(record(TRIANGLE, tp=np.nan), constant(1e-9))
    passage = history.ride_out(12)
    assert np.isnan(passage.total[0]).all()
    choices = storm_choices(passage, history, Handling(), False, 0.01)
    assert [choice["verdict"] for choice in choices] == ["undetermined"] * 2


def test_the_best_sailing_condition_is_one_that_she_can_hold_and_a_gap_forbids_a_pass():
    history = history_of(record(TRIANGLE), model(by_course))

    def choices(handling, cut_short):
        rows = storm_choices(history.ride_out(12), history, handling, cut_short, 0.01)
        return [(row["speed"], row["heading"], row["verdict"]) for row in rows]

    assert choices(Handling(), False) == [(15, 180, "pass"), (5, 0, "fail")]
    assert choices(SLOW, True) == [(5, 180, "undetermined"), (5, 0, "fail")]


def test_the_limit_of_1e_2_is_reached_in_12_hours_at_8_4e_4_per_hour():
    assert hours_to_limit(8.4e-4, 1e-2) == pytest.approx(12, abs=0.05)


def legs(*rows):
    return pd.DataFrame(rows, columns=["hs", "tp", "speed", "heading", "hours"], dtype=float)


def test_a_missions_hazards_add_and_a_leg_between_sailing_conditions_follows_eq_5():
    table, whole = sail(legs((7, 10, 5, 0, 4), (7, 10, 15, 45, 20)), model(by_course), SLOW, 12)
    between = -np.log((np.exp(-1e-3 * 10 ** (-1 / 3) / 3) + np.exp(-1e-3 * 10 ** (-2 / 3) / 3)) / 2)
    np.testing.assert_allclose(table["probability"], -np.expm1([-4e-3, -20 * between]))
    assert whole.total[0].item() == pytest.approx(-np.expm1(-4e-3 - 20 * between))
    assert whole.worst[0].item() == pytest.approx(-np.expm1(-4e-3 - 8 * between))
    assert list(table["can_make"]) == [True, False]
    assert list(table.loc[0, ["best_speed", "best_heading", "worst_heading"]]) == [5, 180, 0]


def test_a_leg_at_a_speed_never_simulated_is_unknown():
    table, whole = sail(legs((7, 10, 5, 0, 3), (7, 10, 25, 0, 1)), constant(1e-6), Handling(), 12)
    assert np.isnan(table["probability"][1])
    assert whole.total.ravel() == pytest.approx([3e-6, 3e-6, 1], rel=1e-4)
    assert whole.unknown_time.item() == 0.25
