import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capsize_atlas.core import numbers

PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", ",")
FORMATS = ["number", "scientific", "upper", "lower", "odds", "duration", "percent"]
NOISE = 1 + 1e-11


def read(text):
    return float(text.translate(PLAIN).replace("×10", "e"))


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("missing", [None, math.nan])
def test_a_missing_value_is_unknown_and_never_zero(name, missing):
    assert getattr(numbers, name)(missing) == "unknown"


@settings(derandomize=True, database=None)
@given(st.floats(-12, 7).map(lambda power: 10**power))
def test_bounds_round_outwards_by_under_a_tenth(value):
    assert value / NOISE <= read(numbers.upper(value)) <= 1.1 * value
    assert 0.9 * value <= read(numbers.lower(value)) <= value * NOISE


@settings(derandomize=True, database=None)
@given(st.floats(-9, -0.05).map(lambda power: 10**power))
def test_odds_never_understate_the_risk(chance):
    some, among, word = re.fullmatch(r"(\d) in ([\d,.]+) ?(\w*)", numbers.odds(chance)).groups()
    shown = int(some) / read(among) / {"": 1, "million": 1e6, "billion": 1e9}[word]
    assert chance / NOISE <= shown < 2 * chance


def test_a_limit_is_stated_exactly():
    assert numbers.limit(4e-8, 1) == "1 in 25 million in an hour"
    assert numbers.limit(0.25, 12).split() == ["1", "in", "4", "in", "12", "hours"]


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("upper", 1e-4, "1.0×10⁻⁴"),
        ("upper", 1.001e-4, "1.1×10⁻⁴"),
        ("upper", 0.0, "<10⁻¹²"),
        ("lower", 1e-20, "0"),
        ("odds", 3.2e-4, "1 in 3,100"),
        ("odds", 0.19, "1 in 5"),
        ("odds", 0.7, "1 in 1.4"),
        ("duration", 11.99, "11 hours"),
        ("duration", 0.999, "59 minutes"),
        ("percent", 0.9999, ">99%"),
        ("percent", 1e-6, "<0.1%"),
        ("number", -1200.5, "−1,200.5"),
        ("direction", 0, "following seas"),
        ("direction", 180, "head seas"),
        ("direction", 315, "quartering seas"),
    ],
)
def test_numbers_read_as_a_seaman_expects(name, value, text):
    assert getattr(numbers, name)(value).replace("\u00a0", " ") == text


def test_an_upper_bound_reads_as_a_sentence_at_either_extreme():
    said = [numbers.at_most(upper) for upper in (1e-12, 0.01, 0.99)]
    assert said == ["under 1 in a billion", "up to 1 in 100", "possibly near certainty"]


def test_a_relative_heading_cannot_be_taken_for_a_course():
    said = [numbers.relative_heading(heading) for heading in (180, 165, 195, 90, 37.5, 0, 360)]
    assert said == [
        *("dead ahead", "15° off the bow", "15° off the bow", "on the beam"),
        *("37.5° off the stern", "dead astern", "dead astern"),
    ]
