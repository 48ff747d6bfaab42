"""What is made of titles, comments and remarks."""

import pytest

from capsize_atlas.readers.statements import (
    speaks_of_compass,
    stated_outcome,
    stated_units,
    stated_zero_heading,
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# Units: hs ft, speed m/s", {"hs": "ft", "speed": "m/s"}),
        ("Wave heights are in feet. Ship speed (m/s)", {"hs": "feet", "speed": "m/s"}),
        ("Cutter, heavy weather; all angles in radians", {"angle": "radians"}),
        ("heading and max_roll [rad]", {"heading": "rad", "max_roll": "rad"}),
        ("duration=min", {"duration": "min"}),
        ("Units: ft, s, m/s", {"length": "ft", "time": "s", "speed": "m/s"}),
        ("Imperial units", {"length": "ft"}),
        ("Speed is given as Froude number", {"speed": "Fn"}),
        ("Significant wave height (ft) against peak period (s)", {"hs": "ft", "tp": "s"}),
        ("Station 7 - water depth 300 ft", {}),
        ("Water depth in ft", {}),
        ("Wind speed in m/s, ship length in ft", {}),
        ("Runs of 30 min in the North Atlantic", {}),
        ("H = 6, min roll", {}),
    ],
)
def test_unit_is_tied_to_its_quantity(text, expected):
    assert stated_units(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("heading (0=head)", "head"),
        ("180 deg = head seas", "following"),
        ("Head seas are at 180°", "following"),
        ("0 following 180 head", "following"),
        ("head 0, beam 90, following 180", "head"),
        ("180° means following seas", "head"),
        ("10 head-sea runs", None),
        ("Headings 0 to 180", None),
    ],
)
def test_convention_of_headings_is_recognised(text, expected):
    assert stated_zero_heading(text) == expected


def test_compass_is_told_from_angles_to_the_waves():
    assert all(map(speaks_of_compass, ["Heading (true)", "waves from 270", "course [degT]"]))
    assert not any(map(speaks_of_compass, ["Waves from 4 to 9 m", "North Atlantic", "heading"]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("CAPSIZED", "capsized"),
        ("capsize at 612 s", "capsized"),
        ("no capsize", "survived"),
        ("did not capsize", "survived"),
        ("NoCapsize", "survived"),
        ("OK", "survived"),
        ("solver_diverged", "failed"),
        ("not run", "failed"),
        ("no errors", "survived"),
        ("batch 3", None),
    ],
)
def test_outcome_is_read_from_words(text, expected):
    assert stated_outcome(text) == expected
