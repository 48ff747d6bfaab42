import numpy as np
import pytest
from support.rate_laws import constant, model

from capsize_atlas.risk.long_term import EvenSailing
from capsize_atlas.risk.published_climates import built_in

SHORT, LONG = 3600 * 1e-6, 3600 * 2.6e-8  # per hour
OVER_8_M = 0.0243  # of the time, in IACS Rev. 1


def sailing(predict, slowest=None, fastest=None):
    return EvenSailing.of(predict, built_in("iacs-rec34-rev1"), slowest, fastest, 7e-4)


def test_the_long_term_rate_is_a_mean_of_rates_and_not_of_probabilities():
    stormy = model(lambda hs, *_: np.where(hs > 8, 10, 1e-12), spread=2)
    bounds, verdict, untested = sailing(stormy).mean_rate(LONG)
    assert bounds == pytest.approx(OVER_8_M * np.array([10, 5, 20]), 3e-3)
    assert (verdict, untested) == ("fail", False)


def test_speeds_and_headings_count_evenly_however_they_were_simulated():
    linear = model(lambda hs, tp, speed, heading: 1e-8 * speed * heading, speeds=[0, 1, 2, 10, 20])
    assert sailing(linear).mean_rate(LONG).bounds[0] == pytest.approx(1e-8 * 10 * 90)
    assert sailing(linear, 10).mean_rate(LONG).bounds[0] == pytest.approx(1e-8 * 15 * 90)


def test_the_time_excluded_is_at_least_what_fails_and_at_most_what_does_not_pass():
    def law(hs, *_):
        return np.select([hs > 8, hs > 1], [1, SHORT / 2], 1e-9)

    bounds, verdict, _ = sailing(model(law, spread=3)).excluded_time(SHORT, 0.2)
    assert bounds == pytest.approx([OVER_8_M, OVER_8_M, 1 - 0.030504], 3e-3)
    assert verdict == "undetermined"
    assert sailing(model(law)).excluded_time(SHORT, 0.2).verdict == "pass"
    assert sailing(model(law)).excluded_time(SHORT, 0.02).verdict == "fail"


@pytest.mark.parametrize(
    ("options", "slowest", "unknown"),
    [
        ({}, 0, 1 / 3),
        ({"headings": [0, 30, 60, 90]}, None, 1 / 2),
        ({"headings": [0, 30, 60, 120, 150, 180]}, None, 1 / 3),
    ],
)
def test_time_that_was_not_simulated_is_excluded_and_leaves_no_bound(options, slowest, unknown):
    assert sailing(constant(1e-9)).mean_rate(LONG)[1:] == ("pass", True)
    partly = sailing(constant(1e-9, **options), slowest)
    assert partly.mean_rate(LONG).verdict == "undetermined"
    assert partly.excluded_time(SHORT, 0.2).bounds == pytest.approx([0, 0, unknown])
