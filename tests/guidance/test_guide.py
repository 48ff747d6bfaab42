import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from support.closed_form import LIMIT, SPREAD, Loading, law, make_atlas, ragged_atlas

from capsize_atlas.atlas.interpolate import OutsideAtlas
from capsize_atlas.core.problems import InputError
from capsize_atlas.guidance.answer import guide

SEA = {"hs": 9, "tp": 12}
SAFE, DEADLY = 1e-8, 0.1  # per hour


@pytest.fixture(scope="module")
def atlas():
    return make_atlas()


@pytest.fixture(scope="module")
def ragged():
    return ragged_atlas()


def shaped(rate, speeds=(), **more):
    """An atlas whose rate is a function of speed and heading alone."""
    loading = Loading(rate=lambda hs, tp, speed, heading: rate(speed, heading), **more)
    return make_atlas({"deep": loading}, {"hs": [8, 12], "tp": [10, 14]}, speeds)


def test_cells_follow_the_law_that_made_the_atlas(atlas):
    cells = guide(atlas, hs=9.3, tp=11.6, hours=6)["cells"]
    assert len(cells) == 5 * 13
    assert {cell["verdict"] for cell in cells} == {"pass", "undetermined", "fail"}
    for cell in cells:
        rate = law(9.3, 11.6, cell["speed"], cell["heading"])
        low, high = rate / SPREAD, rate * SPREAD
        expected = -np.expm1(-6 * np.array([rate, low, high]))
        assert [cell["probability"], cell["lower"], cell["upper"]] == pytest.approx(expected, 1e-5)
        assert cell["hours_to_limit"] == pytest.approx(12 * LIMIT / high, 1e-5)
        assert (cell["verdict"] == "pass") == (high <= LIMIT)
        assert (cell["verdict"] == "fail") == (low > LIMIT)


def test_the_criterion_sets_the_verdicts_and_the_exposure_does_not(atlas):
    def passes(**asked):
        return sum(cell["verdict"] == "pass" for cell in guide(atlas, **SEA, **asked)["cells"])

    assert passes(hours=0.1) == passes(hours=1000) > passes(criterion="hourly")


def test_a_zero_crossing_period_is_turned_into_a_peak_period(atlas):
    cell = guide(atlas, hs=9, tz=10)["cells"][0]
    assert cell["probability"] == pytest.approx(1 - np.exp(-12 * law(9, 14.08, 0, 0)), 1e-5)


@pytest.mark.parametrize(("course", "heading"), [(270, 180), (90, 0), (0, 90), (360, 90), (45, 45)])
def test_steering_towards_where_the_waves_come_from_is_head_seas(atlas, course, heading):
    present = guide(atlas, **SEA, waves_from=270, course=course, speed=10)["present"]
    assert present["heading"] == heading
    assert present["probability"] == pytest.approx(1 - np.exp(-12 * law(9, 12, 10, heading)), 1e-5)


@pytest.mark.parametrize(
    ("course", "turn", "side", "steer"), [(100, -35, "port", "065"), (260, 35, "starboard", "295")]
)
def test_she_is_turned_towards_the_seas_on_the_correct_side(course, turn, side, steer):
    atlas = shaped(lambda speed, heading: np.where(heading >= 105, SAFE, DEADLY))
    answer = guide(atlas, **SEA, waves_from=0, course=course, speed=10)
    assert (answer["advice"]["turn"], answer["advice"]["speed"]) == (turn, 10)
    assert answer["summary"][0] == f"Steer {steer}°, 10\xa0knots"
    assert f"turn to {side}" in answer["summary"][2]


@pytest.mark.parametrize(("course", "speed"), [(100, 12), (170, 20), (215, 3)])
def test_no_smaller_change_has_room_than_the_one_advised(course, speed):
    atlas = shaped(lambda *sailing: law(9, 12, *sailing))
    axes = atlas.speed.values, atlas.heading.values
    hourly = RegularGridInterpolator(axes, 1 - np.exp(-SPREAD * law(9, 12, *np.ix_(*axes))))

    def has_room(knots, steered):
        near = np.arange(knots - 2, knots + 3).clip(0, 20), steered + np.arange(-10, 11, 5)
        return hourly((near[0][:, None], abs(near[1] % 360 - 180))).max() <= 1 - np.exp(-LIMIT)

    advice = guide(atlas, **SEA, waves_from=0, course=course, speed=speed)["advice"]
    effort = abs(advice["turn"]) + 3 * abs(advice["speed"] - speed)
    assert has_room(advice["speed"], advice["course"])
    assert advice["worse_on_the_way"] or not any(
        has_room(knots, course + turn)
        for turn in range(-180, 181, 5)
        for knots in range(21)
        if abs(turn) + 3 * abs(knots - speed) < effort
    )


def test_advice_keeps_to_the_speeds_that_she_can_make():
    def rate(speed, heading):
        return np.where((speed >= 15) | (heading >= 165), SAFE, DEADLY)

    own = {"waves_from": 0, "course": 90, "speed": 10}
    limited = shaped(rate, [{"from_hs": 10, "fastest": 12}])
    assert "speed up to 17" in guide(limited, hs=9.9, tp=12, **own)["summary"][2]
    advice = guide(limited, hs=10, tp=12, **own)["advice"]
    assert (advice["course"], advice["speed"]) == (5, 10)


def test_a_pass_at_a_speed_that_she_cannot_hold_still_gets_advice():
    atlas = shaped(lambda speed, heading: SAFE, [{"fastest": 12.5}])
    summary = guide(atlas, **SEA, waves_from=0, course=0, speed=18)["summary"]
    assert "cannot hold 18" in summary[3]
    assert "slow to 12.5" in summary[2]


def test_a_turn_across_a_failing_sector_is_warned_of():
    def rate(speed, heading):
        return np.select([heading <= 45, heading <= 105], [LIMIT, DEADLY], SAFE)

    answer = guide(shaped(rate), **SEA, waves_from=0, course=150, speed=10)
    assert answer["present"]["verdict"] == "undetermined"
    assert answer["advice"]["failing_courses"] == [134, 61]
    assert "Warning: the turn crosses a failing sector, from 134° to 061°" in answer["summary"][2]
    assert answer["summary"][1].endswith("Warning: the turn crosses a failing sector.")


def test_she_changes_speed_first_only_where_that_is_the_safer_way():
    def order(beam_speed):
        def rate(speed, heading):
            passes = (speed <= 5) & (heading >= 135)
            worst = (abs(speed - beam_speed) <= 5) & (heading == 90)
            return np.select([passes, worst], [SAFE, DEADLY], LIMIT)

        return guide(shaped(rate), **SEA, waves_from=0, course=120, speed=15)["advice"]

    assert order(beam_speed=20)["speed_first"]
    assert not order(beam_speed=0)["speed_first"]
    assert order(beam_speed=0)["failing_courses"] is None


def test_where_nothing_passes_it_says_so_and_names_the_least_dangerous():
    atlas = shaped(lambda speed, heading: 0.01 * (1 + abs(speed - 5) + abs(heading - 150) / 10))
    answer = guide(atlas, **SEA, waves_from=0, course=300, speed=15)
    assert answer["summary"][1].startswith("No course passes")
    assert (answer["advice"]["course"], answer["advice"]["speed"]) == (330, 5)
    order = guide(atlas, **SEA)["summary"][0]
    assert order == "Least dangerous: seas 30° off the bow, 5\xa0knots"


def test_a_pass_at_one_speed_between_two_that_fail_is_a_narrow_gap_and_no_order():
    atlas = shaped(lambda speed, heading: np.where((speed == 15) | (speed <= 5), SAFE, DEADLY))
    answer = guide(atlas, **SEA, waves_from=0, course=180, speed=14)
    assert (answer["advice"]["speed"], answer["alternative"]) == (3, None)
    assert {cell["speed"] for cell in answer["cells"] if cell["narrow_gap"]} == {15}


def test_the_margin_is_a_metre_higher_and_a_second_either_way(atlas):
    cells = guide(atlas, **SEA)["cells"]
    assert any(cell["verdict"] == "pass" != cell["margin_verdict"] for cell in cells)
    for cell in cells:
        worst = SPREAD * law(10, 11, cell["speed"], cell["heading"])
        assert (cell["margin_verdict"] == "pass") == (worst <= LIMIT)
    longer_is_worse = Loading(rate=lambda hs, tp, speed, heading: np.where(tp > 12, DEADLY, SAFE))
    cell = guide(make_atlas({"deep": longer_is_worse}), **SEA)["cells"][0]
    assert (cell["verdict"], cell["margin_verdict"]) == ("pass", "fail")


def test_no_pass_has_a_margin_that_reaches_beyond_the_atlas():
    answer = guide(shaped(lambda speed, heading: SAFE), hs=11.5, tp=13)
    assert "margin-leaves-atlas" in answer["flags"]
    assert {(c["verdict"], c["margin_verdict"]) for c in answer["cells"]} == {
        ("pass", "undetermined")
    }


def test_what_is_unknown_never_passes(ragged):
    no_bound = guide(ragged, hs=3, tp=12, loading="iced")
    assert {cell["verdict"] for cell in no_bound["cells"]} == {"undetermined"}
    for course, speed in [(60, 17), (0, 3)]:  # beside a missing cell; slower than any simulated
        own = {"waves_from": 0, "course": course, "speed": speed}
        answer = guide(ragged, hs=3, tp=12, loading="deep", **own)
        assert (answer["present"]["verdict"], answer["present"]["upper"]) == ("undetermined", None)
        assert "Do not take it as safe" in " ".join(answer["summary"])


def test_a_gm_between_loadings_is_flagged_and_one_at_a_loading_is_that_loading(ragged):
    between = guide(ragged, **SEA, gm=0.7)
    assert (between["loadings"], between["flags"]) == (["light", "deep"], ["between-loadings"])
    assert guide(ragged, **SEA, gm=0.9)["cells"] == guide(ragged, **SEA, loading="deep")["cells"]
    with pytest.raises(OutsideAtlas, match=r"GM 0\.95"):
        guide(ragged, **SEA, gm=0.95)


def test_interpolation_over_wide_steps_is_flagged(atlas):
    assert guide(atlas, hs=8.5, tp=12.5)["flags"] == []
    coarse = make_atlas({"deep": Loading(headings=(0, 180))}, {"tp": [10, 12, 14]})
    assert guide(coarse, hs=8.5, tp=12)["flags"] == ["coarse-courses"]
    assert guide(coarse, hs=8.5, tp=12.5)["flags"] == ["coarse-seas", "coarse-courses"]


@pytest.mark.parametrize("headings", [(180,), (90, 105, 120, 135, 150, 165, 180), (0, 15, 30)])
def test_passing_on_every_simulated_heading_warns_of_those_never_simulated(headings):
    answer = guide(shaped(lambda speed, heading: SAFE, headings=headings), hs=8, tp=14)
    assert {cell["verdict"] for cell in answer["cells"]} == {"pass"}
    assert "missing-headings" in answer["flags"]


def test_a_gm_that_two_loadings_share_chooses_neither():
    with pytest.raises(InputError, match="More than one loading"):
        guide(make_atlas({"a": Loading(0.6), "b": Loading(0.6)}), **SEA, gm=0.6)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"loading": None}, "several loadings"),
        ({"loading": "ligth"}, "Did you mean 'light'"),
        ({"criterion": "annual"}, "no short-term criterion named 'annual'"),
        ({"gm": 0.6}, "not both"),
        ({"tz": 8}, "one wave period"),
        ({"hs": float("nan")}, "hs is nan"),
        ({"hs": -1}, "above 0"),
        ({"hours": 0}, "above 0"),
        ({"course": 90}, "together"),
        ({"swells": [(2, 12, 90)]}, "give waves-from too"),
        ({"waves_from": 0, "swells": [(2, 12, 90)] * 4}, "at most 3"),
        ({"waves_from": 0, "swells": (2, 12, 90)}, "Swell 1 must be three numbers"),
        ({"waves_from": 0, "swells": [(float("nan"), 12, 90)]}, "three numbers"),
        ({"waves_from": 0, "swells": [(-1, 12, 90)]}, "height is -1"),
        ({"waves_from": 0, "swells": [(2, 0, 90)]}, "period is 0"),
        ({"waves_from": 0, "swells": [(2, 12, 400)]}, "direction is 400"),
        ({"waves_from": 400, "course": 0, "speed": 5}, "0 to 360"),
    ],
)
def test_a_bad_question_is_refused_with_its_cause(ragged, asked, cause):
    with pytest.raises(InputError, match=cause):
        guide(ragged, **SEA | {"loading": "light"} | asked)
