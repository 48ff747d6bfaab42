from datetime import date

import numpy as np
import pandas as pd
import pytest
from support.buoys import record

from capsize_atlas.risk.record import hours_above, peak_periods
from capsize_atlas.risk.storms import (
    duration_statistics,
    find_storms,
    fit_power_law,
    storm_durations,
    storm_names,
)

TRIANGLE = np.interp(np.arange(31), [0, 10, 30], [1, 11, 1])  # up 1 m an hour, and down half


@pytest.mark.parametrize("level", [4, 5.25, 8, 10.9, 11])
def test_a_triangular_storm_has_its_exact_durations(level):
    rows = record(TRIANGLE)
    total, longest = storm_durations(rows, find_storms(rows, 4), level)
    assert [*total, *longest, hours_above(rows, level)] == pytest.approx([3 * (11 - level)] * 3)


def test_a_storm_begins_and_ends_where_it_crosses_the_threshold():
    [storm] = find_storms(record(TRIANGLE), 4.5).itertuples()
    assert (storm.start, storm.end) == (
        pd.Timestamp("2020-01-01 03:30"),
        pd.Timestamp("2020-01-01 23:00"),
    )
    assert (storm.peak_hs, storm.cut_short) == (11, False)


def test_a_short_lull_parts_spells_and_a_long_one_parts_storms():
    rows = record([2, 6, 6, 2, 2, 6, 2, *[2] * 14, 6, 2])
    total, longest = storm_durations(rows, find_storms(rows, 4), 4)
    assert (list(total), list(longest)) == ([3, 1], [2, 1])


@pytest.mark.parametrize("missing", [slice(0, 6), slice(8, 13), slice(15, 31)])
def test_a_gap_makes_a_storm_a_lower_bound_and_counts_for_nothing(missing):
    rows = record(TRIANGLE).drop(range(31)[missing]).reset_index(drop=True)
    assert list(find_storms(rows, 4)["cut_short"]) == [True]
    assert hours_above(rows, 4) == {0: 18, 8: 15, 15: 11}[missing.start]


def test_three_hours_is_no_gap():
    assert hours_above(record([5, 5, 5], hours=[0, 3, 6.5]), 4) == 3
    assert hours_above(record([5, 5, 5], hours=[0, 3.25, 6]), 4) == 6


def test_a_calm_record_has_no_storms():
    assert find_storms(record([1, 2, 1]), 4).empty


def test_long_spells_are_counted_apart_from_those_that_a_gap_hides():
    [row] = duration_statistics(record([*TRIANGLE, 1, 7, 1, 7]), [4]).itertuples()
    assert (row.spells, row.long_spells, row.undecided_spells) == (3, 1, 1)
    assert row.mean_hours == pytest.approx((21 + 1 + 0.5) / 2.5)


def test_the_power_law_of_storms_shaped_to_dahles_is_dahles():
    hours = np.arange(-100, 100, 0.02) + 0.01
    one = np.minimum((2 * np.abs(hours) / 164) ** (-1 / 1.87), 20)
    rows = record(np.tile(one, 3), hours=np.arange(3 * len(one)) * 0.02)
    law = fit_power_law(duration_statistics(rows, range(2, 11)))
    assert (law.factor, law.exponent) == pytest.approx((164, -1.87), rel=0.002)


def test_a_users_name_stands_before_a_known_one():
    storms = find_storms(record(TRIANGLE, start="2008-08-31 20:00"), 4)
    assert storm_names(storms, {}, ["42040"]) == ["Gustav"]
    assert storm_names(storms, {}, ["46035"]) == [""]
    assert storm_names(storms, {"Ours": date(2008, 9, 1)}, ["42040"]) == ["Ours"]


def test_a_missing_period_comes_from_the_same_observation_then_tz_then_a_neighbour():
    rows = record([3] * 5, hours=[0, 1 / 6, 2, 4, 9], tp=[9, *[np.nan] * 4])
    rows["tz"] = [5, 5, 10, np.nan, np.nan]
    np.testing.assert_allclose(peak_periods(rows, 1.4), [9, 9, 14, 14, np.nan])
