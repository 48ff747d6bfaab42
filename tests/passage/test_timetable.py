from datetime import datetime

import numpy as np
import pytest
from support.routes import DEGREE, MARKS, entries, read, rtz

from capsize_atlas.core.problems import InputError
from capsize_atlas.passage.sailings import Sailings
from capsize_atlas.passage.timetable import timetable
from capsize_atlas.passage.track import Track

TEN = 'speed="10"'


def at(hour, key="eta"):
    return f'{key}="2024-01-10T{hour:02}:00:00Z" '


@pytest.fixture
def timed(tmp_path):
    def timed(*kinds, speed=None, **manual):
        route = read(tmp_path, rtz(MARKS, entries(**manual) + "".join(kinds)))
        return timetable(route, np.array([60.0, 120.0]), speed)

    return timed


def test_a_speed_is_of_the_leg_to_its_waypoint(timed):
    table = timed(A=at(1, "etd"), B=TEN, C='speed="15"')
    assert (table.hours.tolist(), table.departure.hour, table.warnings) == ([6, 8], 1, [])


def test_times_alone_give_the_speeds_and_a_stay_takes_its_part(timed):
    table = timed(A=at(0, "etd"), B='stay="PT2H"', C=at(14))
    assert (table.speed.tolist(), table.hours.tolist()) == ([15, 15], [4, 8])
    assert table.stay.tolist() == [0, 2, 0]


def test_times_hold_against_speeds_that_disagree_and_that_is_a_doubt(timed):
    table = timed(A=at(0, "etd"), B=TEN, C=TEN + " " + at(12))
    assert table.speed.tolist() == [15, 15]
    assert [each.doubt for each in table.warnings] == ["speeds-and-times"]


def test_the_departure_is_worked_back_from_an_eta(timed):
    table = timed(B=TEN + ' stay="PT1H"', C=at(21) + TEN)
    assert table.departure == datetime(2024, 1, 10, 2)


@pytest.mark.parametrize("middle", [at(6) + at(9, "etd"), at(9, "etd"), 'stay="PT3H" '])
@pytest.mark.parametrize("speed", [None, 20])
def test_a_wait_is_a_stay_however_it_is_stated_and_outlasts_a_given_speed(timed, middle, speed):
    table = timed(A=at(0, "etd"), B=middle + TEN, C=TEN, speed=speed)
    assert table.stay.tolist() == [0, 3, 0]
    assert table.hours.sum() == 180 / (speed or 10)


def test_a_stay_at_either_end_is_in_port_and_that_is_said(timed):
    table = timed(A=at(0) + 'stay="PT5H"', B=TEN, C=TEN + ' stay="PT9H"')
    assert (table.departure.hour, table.stay.sum()) == (5, 0)
    assert ["in port" in each.cause for each in table.warnings] == [True, True]


def test_the_calculated_schedule_fills_in_the_manual_one_unless_it_is_stale(timed):
    calculated = entries("calculated", A=at(0, "etd"), B=at(6) + TEN, C=at(14) + 'speed="15"')
    for hour in (0, 3):
        table = timed(calculated, A=at(hour, "etd"))
        assert (table.departure.hour, table.hours.tolist()) == (hour, [6, 8])


def test_a_leg_with_no_speed_takes_its_neighbours_and_that_is_said(timed):
    table = timed(A='speed="12"', B=TEN)
    assert table.speed.tolist() == [10, 10]
    assert [each.doubt for each in table.warnings] == ["no-speed"]


@pytest.mark.parametrize(
    ("schedule", "said"),
    [
        ({}, "no speeds or times"),
        ({"A": at(9, "etd"), "C": at(3)}, "line 9: its times leave -6 hours"),
        ({"A": at(0, "etd"), "B": at(0)}, "line 9: its times leave 0 hours for the 60.0 miles"),
    ],
)
def test_what_gives_no_speed_asks_for_one(timed, schedule, said):
    with pytest.raises(InputError, match=f"(?s){said}.*--speed"):
        timed(**schedule)
    assert timed(**schedule, speed=12).hours.sum() == 15


def test_a_recorded_track_that_lies_still_is_a_stay(tmp_path):
    rows = [f"0,{lon},2024-01-10T{hour:02}:00Z" for lon, hour in ((0, 0), (1, 6), (1, 8), (2, 14))]
    route = read(tmp_path, "\n".join(["lat,lon,time", *rows]), "r.csv")
    sailings = Sailings.of(route)
    track = Track.of(route, sailings, timetable(route, sailings.distance, 20))
    assert track.hours[track.speed == 0].sum() == pytest.approx(2)
    assert track.hours.sum() == pytest.approx(2 + 2 * DEGREE / 20)
