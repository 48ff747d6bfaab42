"""The words and limits that sum a loading up."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from capsize_atlas.report.pages.loading_pages import rates_frame
from capsize_atlas.report.pages.summary import summarise
from capsize_atlas.report.polar.gallery import MOST_PLOTS, gallery
from capsize_atlas.report.polar.plot import Limit
from capsize_atlas.report.polar.seas import PlotSettings, PlottedSea
from capsize_atlas.risk.criteria import routing_limits
from capsize_atlas.study.guidance import Handling

CELL = ("hs", "tp", "speed", "heading")
VERDICTS = {"p": "pass", "u": "undetermined", "f": "fail"}


def setting(handling=None):
    return PlotSettings("ship", False, Limit(1e-3, "1e-3 per hour"), 1e-4, handling or Handling())


def rates_of(upper, steep=False):
    shape = upper.shape
    axes = [1.0 + np.arange(shape[0]), 5.0 + np.arange(shape[1])]
    axes += [5.0 * np.arange(shape[2]), np.linspace(0, 180, shape[3])]
    variables = {"rate": upper / 3, "rate_lower": upper / 7, "rate_upper": upper}
    return xr.Dataset(
        {name: (CELL, values) for name, values in variables.items()}
        | {
            "method": (CELL, np.full(shape, 3)),
            "too_steep": (CELL[:2], np.broadcast_to(steep, shape[:2])),
        },
        dict(zip(CELL, axes, strict=True)),
    )


def summary_of(worst, best, steep=False, untested=False, between=99):
    """`worst` and `best` have a word for each height, with a letter for each period's verdict."""
    rows = pd.DataFrame(
        {"criterion": "c", "scope": scope, "hs": 1.0 + row, "tp": 5.0 + column}
        | {"verdict": VERDICTS[letter], "value": 0.1, "untested": untested and letter == "p"}
        for scope, words in {"every-course": worst, "some-course": best}.items()
        for row, word in enumerate(words.split())
        for column, letter in enumerate(word)
    )
    summary = {
        "criteria": [
            {
                "name": "c",
                "statement": "1e-3 per hour",
                "probability": 1e-3,
                "hours": 1,
                "source": "",
            }
        ],
        "advice_criterion": "c",
        "routing": {"c": routing_limits(rows).replace(np.nan, None).to_dict("records")},
        "limits_off_grid": {
            "c": {"every-course": {"hs": between, "set_by": [2.62, 5.5]}, "some-course": {"hs": 99}}
        },
        "annual": [],
        "lowest_tested_rate": 1e-4,
        "missing_courses": "",
    }
    upper = np.broadcast_to([[1e-6, 1e-6, 1.0]] * 2, (rows.hs.nunique(), rows.tp.nunique(), 2, 3))
    rates = rates_of(upper, steep)
    return summarise(rates, rows, summary, Handling(), None)


def plain(text):
    return text.replace("\u00a0", " ")


def test_the_limit_stops_at_the_first_height_that_any_period_does_not_pass():
    advice = summary_of("pp pu pp ff", "pp pp pp pf").advice
    assert (advice.every_course, advice.some_course) == (1, 3)


def test_a_sea_too_steep_sets_no_limit_unless_it_borders_one_that_is_not():
    steep = np.array([[0, 0, 0], [1, 1, 0], [1, 1, 0]])
    assert summary_of("ppp fpp ffp", "ppp ppp ppp", steep).advice.every_course == 2


@pytest.mark.parametrize("between", [None, 2])
def test_the_limit_is_no_higher_than_the_models_between_the_grids_seas(between):
    brief = summary_of("pp pp pp", "pp pp pp", between=between)
    assert (brief.advice.every_course, brief.advice.some_course) == (between, 3)
    assert "off the grid that does not pass: Hs 2.6 m, Tp 5.5 s" in plain(brief.scope())


def test_the_answer_claims_nothing_where_nothing_passes():
    answer = summary_of("uu ff", "up uf").answer(None)
    assert "no course is shown to pass" in answer
    assert "passes" not in answer


def test_the_answer_says_so_where_no_sailing_condition_passes_in_any_sea():
    answer = summary_of("uu ff", "uu uf").answer(None)
    assert answer == "No course is shown to pass in any sea of the atlas."


def test_the_answer_says_where_the_atlas_ends_and_marks_untested_passes():
    brief = summary_of("pp pp", "pp pp", untested=True)
    assert plain(brief.answer(None)) == "Every course passes up to Hs 2 m†, whatever the period."
    assert all(end in plain(brief.scope()) for end in ("0 to 5 kn", "5 to 6 s", "above Hs 2 m"))


def test_each_square_tells_how_many_sailing_conditions_pass():
    (squares,) = summary_of("pufuf", "pppuf").advice.squares
    assert [square.word for square in squares] == ["All", "66%", "66%", "None?", "None"]
    assert [square.look == "pass" for square in squares] == [True, False, False, False, False]


def test_a_sector_passes_only_at_speeds_that_pass_right_across_it_and_that_she_can_make():
    upper = np.full((1, 1, 4, 13), 1e-6)
    upper[..., 2:, 4] = 1.0  # at 60°, from 10 kn; eq. 5 carries it into the beam sector at 67.5°
    upper[..., 12] = np.nan
    handling = Handling(speeds=[{"slowest": 5}])
    sea = PlottedSea(1, 5, False, rates_of(upper).isel(hs=0, tp=0), setting(handling))
    assert {sector: plain(speeds) for sector, speeds in sea.passing_speeds()} == {
        "head seas": "no data",
        "bow seas": "5 to 15 kn",
        "beam seas": "5 kn",
        "quartering seas": "5 kn",
        "following seas": "5 to 15 kn",
    }


def test_a_large_grid_is_thinned_but_keeps_its_highest_sea_worst_period_and_riskiest_height():
    upper = np.full((30, 16, 2, 2), 1e-6)
    upper[:, 7] = 1.0
    seas = gallery(rates_of(upper), setting(), [{"hs": [2.1], "tp": [19], "risk": [1]}])
    assert len(seas) == MOST_PLOTS
    assert {2, 30} <= {sea.hs for sea in seas}
    assert {sea.tp for sea in seas} == {12}


def test_the_plots_are_of_the_worst_seas_that_occur_and_then_of_those_that_carry_the_risk():
    upper = np.full((3, 4, 2, 2), 1e-6)
    upper[1:, 0], upper[1:, 1, 0] = 1.0, 1.0
    steep = np.array([True, False, False, False])
    seas = gallery(rates_of(upper, steep), setting(), [{"hs": [2.9], "tp": [7.2], "risk": [1]}])
    assert [(sea.hs, sea.tp) for sea in seas] == [(2, 6), (3, 6), (3, 7)]


def test_the_downloaded_bounds_are_rounded_outwards_and_unknown_stays_empty():
    frame = rates_frame(rates_of(np.array([1.2341e-5, np.nan]).reshape(1, 1, 1, 2)))
    assert frame.loc[0, ["rate_lower", "rate_upper"]].tolist() == pytest.approx([1.76e-6, 1.24e-5])
    assert frame.loc[1, ["rate", "rate_lower", "rate_upper"]].isna().all()
