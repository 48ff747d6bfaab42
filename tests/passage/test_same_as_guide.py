"""The rates of many steps at once against guidance, asked about each in turn."""

import numpy as np
import pytest
from support.closed_form import Loading, beam_rolls, law, make_atlas

from capsize_atlas import guide
from capsize_atlas.atlas.interpolate import OutsideAtlas
from capsize_atlas.core.verdicts import probability, verdict
from capsize_atlas.guidance.answer import consult
from capsize_atlas.guidance.question import Question
from capsize_atlas.passage.cell_rates import BOUNDED
from capsize_atlas.passage.encounters import Encounters
from capsize_atlas.passage.judge import Judge

pytestmark = pytest.mark.slow


def resonant(hs, tp, speed, heading):
    """Not log-linear in anything, and with a cell that has no value."""
    rate = law(hs, tp, speed, heading) * (1.1 + np.sin(tp + hs))
    return np.where((speed == 20) & (heading == 150), np.nan, rate)


OWN = {"rate": resonant, "rolls": beam_rolls, "critical_height": 9}
OTHER = Loading(
    0.9, speeds=(0, 11, 16, 21), headings=(10, 30, 45, 80, 110, 135, 160, 180), rolls=beam_rolls
)
SHIPS = {"one": ({"a": Loading(**OWN)}, None), "gaps": ({"b": OTHER}, None)}
SHIPS["between"] = {"a": Loading(**OWN), "b": OTHER}, 0.7


def seas(count):
    """One to four systems: some below the atlas, above it, beside its periods, or alike."""
    random = np.random.default_rng(18)
    hs = 11 * random.random((4, count)) ** 2 * (np.arange(4)[:, None] <= np.arange(count) % 4)
    hs[1:] *= 0.6
    tp, waves_from = random.uniform(4, 21, (4, count)), random.uniform(0, 360, (4, count))
    course, speed = random.uniform(0, 360, count), random.uniform(9, 20.5, count)
    waves_from[:, ::3], course[::3] = (
        15 * (each // 15) for each in (waves_from[:, ::3], course[::3])
    )
    speed[::5], tp[1, ::7], waves_from[1, ::7] = 16, tp[0, ::7], waves_from[0, ::7]
    return hs, tp, waves_from, course, speed


@pytest.mark.parametrize("ship", SHIPS)
def test_rates_rolls_steep_beam_and_margin_are_those_of_guidance(ship):
    loadings, gm = SHIPS[ship]
    judge = Judge.of(make_atlas(loadings), None, gm, "12-hour")
    hs, tp, waves_from, course, speed = drawn = seas(36)
    met = Encounters.of(*drawn)
    chances = probability(judge.rates(met, BOUNDED), 12)
    (rolls,), steep = judge.rates(met, ["rolls"]), judge.steep_beam(met)
    (_, lower, upper), leaves = judge.margin(met, BOUNDED)
    margin = verdict(lower, np.where(leaves, np.nan, upper), judge.limit)
    assert 8 < np.isfinite(chances[2]).sum() < 34
    for step, (wind, *swells) in enumerate(np.array([hs, tp, waves_from]).T.tolist()):
        sea = dict(zip(("hs", "tp", "waves_from"), wind, strict=True)) | {"swells": swells}
        own = {"course": course[step], "speed": speed[step], "gm": gm, "loading": None}
        question = Question(**sea, **own, tz=None, hours=12, criterion="12-hour")
        try:
            (cell,) = consult(judge.atlas, question)._cells(*question.sailing_condition)
        except OutsideAtlas:
            assert np.isnan(chances[:, step]).all()
            continue
        theirs = np.array(
            [cell[k] for k in ("probability", "lower", "upper", "rolls_upper")], float
        )
        np.testing.assert_allclose([*chances[:, step], rolls[step]], theirs, rtol=1e-6, atol=1e-200)
        assert (steep[step], margin[step]) == (cell["steep_beam"], cell["margin_verdict"])


@pytest.mark.parametrize("swells", [[], [(4, 14, 10)]])
def test_stopped_she_is_at_least_at_the_worst_course_that_guidance_has(swells):
    judge = Judge.of(make_atlas(), None, None, "12-hour")
    hs, tp, waves_from = np.array([(9.0, 11, 270), *swells]).T[..., None]
    met = Encounters.of(hs, tp, waves_from, np.zeros(1), np.zeros(1))
    _, lower, upper = probability(judge.rates(met, BOUNDED), 12)[:, 0]
    cells = guide(judge.atlas, hs=9, tp=11, waves_from=270, swells=swells)["cells"]
    least, most = (
        pick(cell[key] for cell in cells if cell["speed"] == 0)
        for pick, key in ((min, "lower"), (max, "upper"))
    )
    assert lower <= least * (1 + 1e-9)
    assert upper >= most if swells else upper == pytest.approx(most)
