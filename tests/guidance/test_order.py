"""The order has room to err, and the badge is green only where nothing is against her course."""

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.ndimage import maximum_filter
from support.closed_form import LIMIT, Loading, make_atlas

from capsize_atlas.atlas.interpolate import OutsideAtlas
from capsize_atlas.guidance.answer import guide
from capsize_atlas.risk.orders import Prospect, choose_order
from capsize_atlas.study.guidance import Handling

SAFE, DEADLY = 1e-8, 0.1  # per hour
SEA = {"hs": 9, "tp": 12, "waves_from": 0}


def atlas_of(rate, **more):
    return make_atlas({"deep": Loading(rate=rate, **more)}, {"hs": [8, 9, 10], "tp": [11, 12, 13]})


@pytest.mark.slow
def test_in_500_random_seas_the_order_has_room_whenever_any_course_has():
    """Against SciPy's interpolation, at every degree and quarter of a knot."""
    random, found = np.random.default_rng(15), []
    for _ in range(500):
        speeds = np.arange(random.choice([0, 5]), 21.0, 5)
        headings = np.arange(0, 181.0, random.choice([15, 30]))
        noise = random.normal(random.uniform(-4, 2), 2.5, (speeds.size, headings.size))
        upper = np.where(random.random(noise.shape) < 0.01, np.nan, LIMIT * np.exp(noise))
        fastest, north = random.choice([10, 15, 20]), float(random.integers(360))
        own = float(random.integers(21)), float(random.integers(360))
        prospect = Prospect(speeds, headings, upper, LIMIT)
        order = choose_order(prospect, Handling(speeds=[{"fastest": fastest}]), 9, own, north)

        knots, degrees = np.arange(speeds[0], 20.1, 0.25), np.arange(360)
        hourly = RegularGridInterpolator(
            (speeds, headings), np.nan_to_num(-np.expm1(-upper), nan=1e9)
        )
        dense = hourly((knots[:, None], 180 - abs(180 - degrees)))
        worst = maximum_filter(dense, (17, 21), mode=("nearest", "wrap"))[knots <= fastest]
        room = worst <= -np.expm1(-LIMIT)
        assert order.has_room == room.any()
        assert order.has_room == room[knots.searchsorted(order.speed), round(order.heading)]
        found.append(order.has_room)
    assert 100 < sum(found) < 450


def test_the_least_dangerous_is_judged_by_the_worst_around_it():
    def rate(hs, tp, speed, heading):
        return np.select([heading == 30, heading >= 150], [SAFE, 10 * LIMIT], DEADLY)

    answer = guide(atlas_of(rate), **SEA, course=150, speed=10)
    assert answer["present"]["verdict"] == "pass"
    assert answer["summary"][0] == "Least dangerous: steer 020°, 10\xa0knots"
    assert answer["advice"]["upper_around"] == pytest.approx(1 - 0.99**30, 1e-5)


def test_a_bare_pass_is_amber_and_gets_a_better_course():
    atlas = atlas_of(lambda hs, tp, speed, heading: np.where(heading >= 105, SAFE, DEADLY))
    bare, roomy = (guide(atlas, **SEA, course=course, speed=10) for course in (70, 65))
    assert (bare["present"]["verdict"], bare["present"]["cautions"]) == ("pass", ["no-room"])
    assert (bare["badge"]["colour"], bare["advice"]["course"]) == ("amber", 65)
    assert (roomy["badge"]["colour"], roomy["summary"][0]) == ("green", "Hold 065°, 10\xa0knots")


def test_the_order_prefers_the_margin_in_the_sea():
    def rate(hs, tp, speed, heading):
        return np.where(heading >= np.where(hs > 9.5, 150, 90), SAFE, DEADLY)

    answer = guide(atlas_of(rate), **SEA, course=70, speed=10)
    assert (answer["present"]["cautions"], answer["advice"]["course"]) == (["no-margin"], 30)


def test_a_ship_that_passes_is_not_sent_through_a_failing_sector_for_the_margin():
    def rate(hs, tp, speed, heading):
        return np.where((heading >= 150) | ((heading <= 45) & (hs < 9.5)), SAFE, DEADLY)

    answer = guide(atlas_of(rate), **SEA, course=180, speed=10)
    assert (answer["badge"]["colour"], answer["advice"]["turn"]) == ("amber", 0)


def test_heavy_rolling_is_said_and_avoided():
    atlas = atlas_of(lambda *_: SAFE, rolls=lambda *at: np.where(abs(at[3] - 90) <= 30, 4, 1e-3))
    answer = guide(atlas, **SEA, course=80, speed=10)
    assert (answer["present"]["rolls_upper"], answer["roll_angle"]) == pytest.approx((4, 30))
    assert answer["present"]["cautions"] == ["heavy-rolling"]
    assert "heavy rolling, beyond 30° up to 4 times an hour" in answer["summary"][3]
    assert answer["advice"]["course"] == 50  # 1 - e⁻⁴ falls to 1 - e⁻¹ at 54.7°


@pytest.mark.parametrize(("hours", "colour"), [(12, "green"), (23, "green"), (25, "amber")])
def test_the_badge_is_not_green_past_the_time_to_the_limit(hours, colour):
    answer = guide(atlas_of(lambda *_: LIMIT / 6), **SEA, course=0, speed=10, hours=hours)
    assert answer["present"]["hours_to_limit"] == pytest.approx(24, 1e-5)
    assert (answer["present"]["verdict"], answer["badge"]["colour"]) == ("pass", colour)


def test_the_wind_of_the_runs_is_given_or_said_to_be_unknown():
    stated = make_atlas(provenance={"deep": {"wind": "None"}})
    assert guide(stated, **SEA)["summary"][-1] == "Wind in the runs: None."
    assert "does not say what wind" in guide(atlas_of(lambda *_: SAFE), **SEA)["summary"][-1]


def test_above_the_atlas_the_message_has_the_least_dangerous_course_of_its_highest_sea():
    atlas = atlas_of(lambda hs, tp, speed, heading: 1e-3 * (1 + speed + abs(heading - 150)))
    with pytest.raises(OutsideAtlas, match=r"highest sea, Hs 10\sm: steer 330°, 0\sknots"):
        guide(atlas, **SEA | {"hs": 10.2}, course=300, speed=10)
