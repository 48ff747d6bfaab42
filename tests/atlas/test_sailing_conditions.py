import numpy as np
import pytest

from capsize_atlas.core.sailing_conditions import (
    heading_gaps,
    in_gap,
    interpolate_rate,
    interpolate_upper,
    speed_gaps,
)

SPEEDS, HEADINGS = [5, 10], [0, 90, 180]
HOURLY = np.array([[1e-6, 1e-2, 1e-8], [0.5, 1e-4, np.nan]])
RATE = -np.log1p(-HOURLY)


def hourly(speed, heading):
    return -np.expm1(-interpolate_rate(RATE, SPEEDS, HEADINGS, speed, heading))


def test_probability_between_cells_follows_mctaggart_equation_5():
    (p00, p01, _), (p10, p11, _) = HOURLY
    by_speed, by_heading = (p10 - p00) / 5, (p01 - p00) / 90
    by_both = (p11 - p10 - p01 + p00) / (5 * 90)
    assert hourly(7, 30) == pytest.approx(p00 + 2 * by_speed + 30 * by_heading + 60 * by_both)


@pytest.mark.parametrize("rate", [0.0, 1e-30, 1e-3, 50.0, 1e4])
def test_a_simulated_sailing_condition_keeps_its_rate_exactly(rate):
    assert interpolate_rate([[rate, 1.0]], [5], [0, 180], 5, 0) == rate


def test_port_and_starboard_fold_together():
    assert hourly(7, 30) == hourly(7, 330) == hourly(7, -30)


def test_no_value_beside_a_missing_cell_or_beyond_the_table():
    assert np.isnan(hourly([7, 10, 4.9, 10.1], [135, 91, 0, 0])).all()


def test_a_missing_cell_does_not_spoil_the_grid_lines_next_to_it():
    assert hourly([5, 10], [180, 90]) == pytest.approx([1e-8, 1e-4])


def test_a_gap_is_a_step_of_over_30_degrees_or_10_knots_or_an_end_left_out():
    assert speed_gaps([0, 10, 20.01, 31]) == [(20.01, 31)]
    assert heading_gaps([10, 40, 71, 100, 130, 160]) == [(40, 71), (160, 180)]
    assert heading_gaps([90]) == [(0, 90), (90, 180)]


def test_the_simulated_edges_of_a_gap_are_not_in_it():
    asked = [0, 44, 45, 60, 75, 76, 300, 270, 179, 180]
    found = in_gap([5], [45, 75, 180], 5, asked)
    assert found.tolist() == [True, True, False, False, False, True, False, True, True, False]


def test_no_upper_bound_holds_inside_a_gap():
    table = np.full((3, 3), 1e-9), [0, 5, 20], [0, 30, 180]
    assert np.isnan(interpolate_upper(*table, [5, 12, 12], [60, 0, 60])).all()
    assert interpolate_upper(*table, [2, 20, 5], [15, 15, 180]) == pytest.approx(1e-9)
