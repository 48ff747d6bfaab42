"""A wind sea with swells."""

import numpy as np
import pytest
from support.closed_form import SPREAD, Loading, make_atlas, ragged_atlas

from capsize_atlas.atlas.interpolate import OutsideAtlas
from capsize_atlas.guidance.answer import guide

pytestmark = pytest.mark.slow

OWN = {"waves_from": 270, "course": 135, "speed": 10, "hours": 1}


def response(tp, heading):
    return (1 + np.sin(np.radians(heading)) ** 2 / 2) * (1 + (tp - 8) / 100) / 700


@pytest.fixture(scope="module")
def linear():
    """A ship whose one response has the variance Hs² × `response`, so that the rule is exact."""
    loading = Loading(
        rate=lambda hs, tp, speed, heading: np.exp(-1 / (hs**2 * response(tp, heading)))
    )
    return make_atlas({"deep": loading}, {"hs": list(range(2, 15)), "tp": [8, 10, 12, 14]})


@pytest.fixture(scope="module")
def ragged():
    return ragged_atlas()


def rates(cell):
    return -np.log1p(-np.array([cell[key] for key in ("lower", "probability", "upper")]))


def test_the_rate_is_that_of_the_summed_variances(linear):
    seas = [(6, 10, 270), (4, 14, 180), (3, 12, 45)]
    for cell in guide(linear, hs=6, tp=10, **OWN, swells=seas[1:])["cells"]:
        variance = sum(hs**2 * response(tp, cell["course"] - source) for hs, tp, source in seas)
        exact = np.exp(-1 / variance) * np.array([1 / SPREAD, 1, SPREAD])
        assert rates(cell) == pytest.approx(exact, 1e-4)


def test_a_swell_of_no_height_changes_nothing(ragged):
    asked = {"hs": 7.3, "tp": 11.4, "gm": 0.7, **OWN}
    with_none, alone = guide(ragged, **asked, swells=[(0, 30, 10)]), guide(ragged, **asked)
    assert with_none.pop("seas")[:1] == alone.pop("seas")
    assert with_none == alone


@pytest.mark.parametrize("apart", [0, 1e-6])
def test_two_equal_systems_from_one_direction_are_one_of_root_two_the_height(ragged, apart):
    asked = {"tp": 11, "loading": "light", **OWN}
    two = guide(ragged, hs=6, **asked, swells=[(6, 11, 270 + apart)])
    one = guide(ragged, hs=6 * 2**0.5, **asked)
    assert rates(two["present"]) == pytest.approx(rates(one["present"]), 1e-4)
    assert two["advice"]["course"] == one["advice"]["course"]


def test_the_order_of_the_systems_does_not_matter(ragged):
    seas = [(6, 10.5, 270), (4, 14, 183), (3, 12, 41)]

    def ask(wind, *swells):
        asked = OWN | dict(zip(("hs", "tp", "waves_from"), wind, strict=True))
        answer = guide(ragged, loading="light", **asked, swells=swells)
        return [*rates(answer["present"]), answer["advice"]["course"], answer["advice"]["speed"]]

    assert ask(*seas) == ask(seas[0], seas[2], seas[1]) == pytest.approx(ask(*seas[::-1]), 1e-6)


def test_a_swell_never_lowers_the_bound_and_a_faint_one_hardly_raises_it(ragged):
    def upper(*swells):
        asked = OWN | {"hs": 7.3, "tp": 15, "course": 128, "speed": 8}
        return guide(ragged, loading="light", **asked, swells=swells)["present"]["upper"]

    assert upper() <= upper((0.05, 12, 33)) < 1.05 * upper() < upper((3, 12, 33))


def test_the_order_has_room_in_crossing_seas():
    atlas, asked = make_atlas(), {"hs": 8, "tp": 11, "waves_from": 272, "swells": [(5, 13, 167)]}
    advice = guide(atlas, **asked, course=40, speed=15)["advice"]
    assert advice["has_room"]
    for turn, faster in [(-10, -2), (-10, 2), (3, 1), (10, -2), (10, 2)]:
        own = {
            "course": (advice["course"] + turn) % 360,
            "speed": np.clip(advice["speed"] + faster, 0, 20),
        }
        assert (
            guide(atlas, **asked, **own)["present"]["upper"]
            <= advice["upper_around"] * (1 + 1e-9)
            <= 0.01
        )


def test_only_a_small_system_may_have_a_period_that_the_atlas_lacks(linear):
    def ask(*swell):
        return guide(linear, hs=7, tp=10, **OWN, swells=[swell])

    beside = ask(2.3, 20, 45)
    assert "swell-period" in beside["flags"]
    assert beside["present"]["upper"] == pytest.approx(ask(2.3, 14, 45)["present"]["upper"])
    with pytest.raises(OutsideAtlas, match="Tp 20 s is beside"):
        ask(2.4, 20, 45)


def test_systems_that_are_together_above_the_atlas_have_no_figure(linear):
    with pytest.raises(OutsideAtlas, match=r"total Hs of 15 m is above.*least dangerous"):
        guide(linear, hs=12, tp=10, **OWN, swells=[(9, 12, 0)])
