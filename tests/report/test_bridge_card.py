"""The orders of the bridge card, and the limits and storms of a ship with a critical wave."""

import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support.jobs import job_in
from support.small_study import BUOY, config

from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.report.pages.bridge_card import bridge_card, rolls_in_words
from capsize_atlas.report.pages.exposure_page import write_exposure_page
from capsize_atlas.report.pages.exposure_storms import storm_section
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.summary import summarise
from capsize_atlas.risk import criteria
from capsize_atlas.risk.beam_seas import BeamHazard, CriticalWave
from capsize_atlas.risk.routing import clear_of_steep_beam, limits_by_period, up_to_each_height
from capsize_atlas.risk.sea_verdicts import attainable_speeds
from capsize_atlas.risk.storm_verdicts import ride_out_storms
from capsize_atlas.stages.risk import grid_rates
from capsize_atlas.study import Study
from capsize_atlas.study.guidance import Handling

STUDY = Study.model_validate(config())
HAZARD = BeamHazard(CriticalWave(4, 0.25), STUDY)
AXES = {"hs": [1.0, 6.0], "tp": [9.0, 10.0], "speed": [0.0, 5, 10, 15]}
AXES["heading"] = np.arange(0.0, 181, 15)
SAFE, DEADLY = 1e-9, 1.0
CRITERION = {"name": "12-hour", "probability": 1e-2, "hours": 12, "source": ""}


def rates_with(in_the_high_sea):
    """Safe throughout at 1 m. At 6 m, as given by period, speed and heading."""
    upper = np.full([len(axis) for axis in AXES.values()], SAFE)
    upper[1] = in_the_high_sea
    rates = xr.Dataset(
        dict.fromkeys(("rate", "rate_lower", "rate_upper"), (list(AXES), upper)), AXES
    )
    return rates.assign(method=(rates.rate * 0 + 2).astype(int), too_steep=rates.hs * rates.tp < 0)


def model_of(rates):
    """It gives the high sea's rates in any sea."""
    sea = rates.isel(hs=1, tp=0, drop=True).rename(method="evidence")
    return lambda hs, _: sea.expand_dims(sea=len(hs))


def steady_storm():
    times = pd.date_range("2020-01-01", periods=24, freq="h")
    storm = {"first": 0, "last": 23, "name": "", "peak_time": times[0], "peak_hs": 6.0}
    storm |= {"peak_tp": 9.0, "peak_spike": False, "cut_short": False}
    return pd.DataFrame({"time": times, "hs": 6.0, "tp": 9.0}), pd.DataFrame([storm])


def safe_within(first, last):
    return np.where((AXES["heading"] >= first) & (AXES["heading"] <= last), SAFE, DEADLY)


def judged(rates, hazard):
    extremes = criteria.extreme_sailing_conditions(*grid_rates(rates), Handling())
    rows = criteria.judge(extremes, "12-hour", STUDY.risk.in_force()["12-hour"], 1e-4)
    summary = {"criteria": [CRITERION], "advice_criterion": "12-hour", "annual": []}
    summary |= {"limits_off_grid": {"12-hour": {scope: {"hs": 99} for scope in rows["scope"]}}}
    summary |= {"lowest_tested_rate": 1e-4, "missing_courses": ""}
    return rows, summarise(rates, rows, summary, Handling(), hazard)


def card_of(in_the_high_sea, hazard=None, speeds=()):
    rates = rates_with(in_the_high_sea)
    seas = up_to_each_height(rates, rate_limit(1e-2, 12), Handling(speeds=speeds), hazard)
    return bridge_card(seas, judged(rates, hazard)[1], 12, None)


def test_an_order_has_room_on_both_sides_at_a_speed_that_she_can_make():
    low, high = card_of(safe_within(120, 150), speeds=[{"slowest": 7, "fastest": 7}]).rows
    assert low.order == "any course and speed"
    assert high.passes
    assert high.order in {f"7\u00a0kn with seas {angle}° off the bow" for angle in (40, 45, 50)}


def test_a_course_that_passes_with_no_room_is_no_pass_on_the_card():
    card = card_of(safe_within(135, 150))
    assert [row.passes for row in card.rows] == [True, False]
    assert card.highest_pass == 1


def test_an_order_must_pass_at_every_period():
    by_period = np.array([safe_within(0, 45), safe_within(135, 180)])[:, None]
    assert not card_of(by_period).rows[-1].passes


@pytest.mark.parametrize(("safe", "some"), [((0, 180), 6), ((60, 120), 1)])
def test_no_routing_limit_or_order_counts_on_a_steep_beam(safe, some):
    rates = rates_with(safe_within(*safe))
    assert judged(rates, None)[1].advice.some_course == 6
    rows, summary = judged(rates, HAZARD)
    assert (summary.advice.every_course, summary.advice.some_course) == (1, some)
    routing = criteria.routing_limits(rows).to_dict("records")
    clear = clear_of_steep_beam(rates, CRITERION, Handling(), HAZARD)
    assert limits_by_period(rates, routing, clear) == {
        "every-course": [1, 1],
        "some-course": [some] * 2,
    }
    row = card_of(safe_within(*safe), HAZARD).rows[-1]
    assert row.passes == (some == 6)
    assert "steep waves" in row.dangers


@pytest.mark.parametrize(
    ("safe", "verdicts"), [((0, 180), ["pass", "undetermined"]), ((60, 120), ["fail", "fail"])]
)
def test_no_storm_verdict_counts_on_a_steep_beam(safe, verdicts):
    def ride(hazard):
        terms = model_of(rates_with(safe_within(*safe))), Handling(), STUDY.risk.advice
        return ride_out_storms(*steady_storm(), *terms, hazard)[1]

    assert ride(None)["verdict"][0] == "pass"
    assert list(ride(HAZARD)["verdict"]) == verdicts
    assert not 45 <= ride(HAZARD)["heading"][0] <= 135


def test_the_hours_on_a_steep_beam_are_amber_where_the_runs_alone_would_pass(tmp_path):
    settings, rates = config(), rates_with(SAFE)
    settings["ships"]["cutter"]["loadings"]["deep"]["steep_waves"] = {"critical_height": 4}
    job = job_in(tmp_path, Study.model_validate(settings), {"ship": "cutter", "loading": "deep"})
    summary = {"most_likely_seaway": None, "lowest_tested_rate": 1e-4, "missing_courses": ""}
    write_exposure_page(job, model_of(rates), grid_rates(rates), {}, {}, summary)
    page = (job.pages / "ships/cutter/loadings/deep/exposure.md").read_text("utf-8")
    rows = re.findall("<tr><td>(.*?)</td>(.*?)</tr>", page)
    looks = {label: set(re.findall(r'class="(\w+)', cells)) for label, cells in rows}
    for label in ("45° off the bow", "on the beam", "45° off the stern", "6"):
        assert looks[label] == {"undetermined"}
    assert looks["30° off the bow"] == looks["1"] == {"pass"}
    assert "<strong>unknown</strong>, because of steep waves" in page


def test_a_storms_order_says_so_if_she_rolls_heavily_at_its_peak(tmp_path):
    rates = rates_with(SAFE)
    rolling = model_of(rates.assign(roll_rate_upper=rates.rate * 0 + 3.5))
    job = job_in(tmp_path, STUDY, {"ship": "cutter", "loading": "deep"})
    section = storm_section(Page(job, "exposure.md", ""), rolling, BUOY, *steady_storm())
    assert [(row["passes"], row["rolls"]) for row in section["listed"]] == [
        (True, "up to 4 an hour")
    ]


def test_a_row_keeps_to_the_speeds_that_she_can_make_in_all_of_its_heights():
    handling = Handling(speeds=[{"slowest": 5, "fastest": 20}, {"from_hs": 7, "fastest": 15}])
    spans = [attainable_speeds(handling, *heights) for heights in ((5, 6), (6, 7), (7, 8))]
    assert spans == [(5, 20), (5, 15), (0, 15)]


def test_heavy_rolling_is_rounded_up_and_unknown_is_not_seldom():
    said = [rolls_in_words(rate) for rate in (3.1, 0.1, 0.01, np.nan)]
    assert said == ["up to 4 an hour", "up to 3 a day", "under 1 a day", "unknown"]
