"""The polar plot, judged by the pixels of the picture that it saves."""

import numpy as np
import pytest
from PIL import Image

from capsize_atlas.report.palette import NO_DATA
from capsize_atlas.report.polar.field import CENTRE, HUB, RIM, Dial, Field
from capsize_atlas.report.polar.pictures import save_drawing
from capsize_atlas.report.polar.plot import CAPSIZE_SCALE, Caption, Limit, polar_plot
from capsize_atlas.report.polar.svg import svg_text

pytestmark = pytest.mark.slow

SPEEDS, HEADINGS = np.array([0.0, 10, 20]), np.arange(0.0, 181, 30)
LIMIT = Limit(1e-3, "1e-3 per hour")
SAFE, DEADLY = 1e-9, 1.0


@pytest.fixture
def look(tmp_path):
    """Plots the bounds, and gives the pixels round a speed and a bearing from the top."""

    def plot(lower, upper, limit=LIMIT, speeds=SPEEDS, headings=HEADINGS, **more):
        shape = len(speeds), len(headings)
        bounds = (np.broadcast_to(bound, shape) for bound in (lower, upper))
        drawing = polar_plot(speeds, headings, *bounds, limit, Caption(""), **more)
        save_drawing(drawing, tmp_path / "p.png")
        pixels = np.asarray(Image.open(tmp_path / "p.png").convert("RGB"), int)

        def patch(speed, bearing, half=14):
            radius = HUB + (RIM - HUB) * speed / speeds[-1]
            x = round(CENTRE[0] + radius * np.sin(np.radians(bearing)))
            y = round(CENTRE[1] - radius * np.cos(np.radians(bearing)))
            return pixels[y - half : y + half, x - half : x + half].reshape(-1, 3)

        return patch

    return plot


def hue(patch):
    red, green, blue = np.median(patch, axis=0)
    if max(red, green, blue) - min(red, green, blue) < 20:
        return "grey"
    return "green" if green > red + 20 else "red" if red > 2 * green else "yellow"


def ink(patch):
    """The share that prints black."""
    return np.mean(patch.max(axis=1) < 110)


def test_head_seas_are_at_the_top_and_port_mirrors_starboard(look):
    rates = np.where(HEADINGS < 90, DEADLY, SAFE)
    patch = look(rates, rates)
    seen = {bearing: hue(patch(12.5, bearing)) for bearing in (10, 60, 160, 200, 300)}
    assert seen == {10: "green", 60: "green", 160: "red", 200: "red", 300: "green"}


def test_speed_grows_outwards_and_zero_speed_shows_its_headings(look):
    rates = np.where((SPEEDS[:, None] == 0) & (HEADINGS < 90), DEADLY, SAFE)
    patch = look(rates, rates)
    assert [hue(patch(1, 160, 5)), hue(patch(1, 30, 5)), hue(patch(17.5, 160))] == [
        "red",
        "green",
        "green",
    ]


@pytest.mark.parametrize(
    ("rate", "colour"), [(1e-6, "green"), (1.01e-4, "yellow"), (1.01e-2, "red")]
)
def test_the_colours_are_mctaggarts(rate, colour):
    assert hue(np.array([list(bytes.fromhex(CAPSIZE_SCALE.colour(rate)[1:]))])) == colour


def test_verdicts_and_no_data_differ_in_black_and_white(look):
    bounds = [(SAFE, SAFE), (np.nan, np.nan), (SAFE, DEADLY), (DEADLY, DEADLY)]
    passing, unknown, undetermined, failing = (ink(look(*pair)(12.5, 110, 25)) for pair in bounds)
    assert passing < 0.01 < unknown
    assert 1.5 * undetermined < failing
    assert undetermined > 0.05


def test_undetermined_is_not_green_even_under_a_strict_limit(look):
    patch = look(SAFE, 1e-7, Limit(4e-8, "4e-8 per hour"))(12.5, 110)
    assert hue(patch) == "yellow"
    assert ink(patch) > 0.05


def test_a_sailing_condition_with_no_upper_bound_greys_all_that_would_be_interpolated_from_it(look):
    upper = np.where((SPEEDS[:, None] == 20) & (HEADINGS == 90), np.nan, SAFE)
    patch = look(SAFE, upper)
    assert [hue(patch(12.5, bearing)) for bearing in (35, 70, 110, 145)] == [
        "green",
        "grey",
        "grey",
        "green",
    ]
    assert tuple(np.median(patch(12.5, 70), axis=0)) == tuple(bytes.fromhex(NO_DATA[1:]))


def test_a_lower_bound_alone_can_fail_a_sailing_condition(look):
    assert hue(look(DEADLY, np.nan)(12.5, 110)) == "red"


def test_speeds_below_those_simulated_are_no_data(look):
    patch = look(SAFE, SAFE, speeds=np.array([10.0, 20]))
    assert [hue(patch(2.5, 110)), hue(patch(12.5, 110))] == ["grey", "green"]


def test_a_single_speed_is_a_band_with_no_data_inside_it(look):
    rates = np.where(HEADINGS < 90, DEADLY, SAFE)
    patch = look(rates, rates, speeds=np.array([12.0]))
    seen = [hue(patch(10, 55)), hue(patch(10, 145)), hue(patch(6, 60))]
    assert seen == ["green", "red", "grey"]


def test_a_sailing_condition_with_no_neighbours_is_a_disc(look):
    rates = np.where((SPEEDS[:, None] == 10) & (HEADINGS == 60), DEADLY, np.nan)
    patch = look(rates, rates)
    assert [hue(patch(10, 120, 10)), hue(patch(10, 100))] == ["red", "grey"]


def test_nothing_is_green_in_a_gap_but_the_sailing_conditions_that_were_simulated(look):
    patch = look(SAFE, SAFE, headings=np.array([0.0, 30, 90, 150, 180]))
    seen = [hue(patch(10, bearing, 8)) for bearing in (15, 37, 60, 90, 120, 165)]
    assert seen == ["green", "grey", "grey", "green", "grey", "green"]
    patch = look(SAFE, SAFE, speeds=np.array([0.0, 5, 20]))
    assert [hue(patch(speed, 105, 8)) for speed in (2.5, 7, 17)] == ["green", "grey", "grey"]


def test_a_sailing_condition_can_still_fail_in_a_gap(look):
    assert hue(look(DEADLY, DEADLY, headings=np.array([0.0, 90, 180]))(15, 120)) == "red"


def test_a_steep_beam_is_hatched_and_not_green(look):
    patch = look(SAFE, SAFE, steep_beam=True)
    seen = [hue(patch(15, bearing)) for bearing in (38, 52, 128, 142, 290)]
    assert seen == ["green", "yellow", "yellow", "green", "yellow"]
    assert ink(patch(15, 70)) > 0.05


def test_the_limit_line_interpolates_the_probability_and_not_its_logarithm():
    # Eq. 5: from 0 to 4e-3, the limit of 1e-3 is a quarter of the way. In logarithms it is 98%.
    rates = np.array([[1e-30] * 2, [4e-3] * 2])
    (line,) = Field(Dial(np.array([0.0, 10]), np.array([0.0, 30])), rates).edge(1e-3)
    radii = np.hypot(*(np.array(line) - CENTRE).T)
    assert radii == pytest.approx(HUB + (RIM - HUB) / 4, abs=1)


@pytest.mark.parametrize("speeds", [[0.0], [7.0], [0.0, 5.0]])
@pytest.mark.parametrize("headings", [[90.0], [0.0, 180.0]])
@pytest.mark.parametrize("rate", [np.nan, 0.0, np.inf])
def test_any_table_can_be_plotted(speeds, headings, rate):
    rates = np.full((len(speeds), len(headings)), rate)
    svg = svg_text(polar_plot(speeds, headings, rates, rates, LIMIT, Caption("Sea")))
    assert "Head seas" in svg
    assert "nan" not in svg


def test_speeds_that_she_cannot_make_are_bare_paper(look):
    patch = look(SAFE, SAFE, can_make=(5, 15))
    assert [hue(patch(speed, 100)) for speed in (2, 8, 13, 18)] == [
        "grey",
        "green",
        "green",
        "grey",
    ]
    assert np.median(patch(18, 100)) == 255
    assert hue(look(SAFE, SAFE, can_make=(25, 30))(19, 100, half=5)) == "grey"
