"""Closed loops on the small study's law, whose rates are known exactly."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from support import runs as run_tables
from support import small_study

from capsize_atlas.estimators import best
from capsize_atlas.estimators.interface import Case
from capsize_atlas.planning.annual_gap import annual_bounds
from capsize_atlas.planning.loading import FittedLoading, UntriedLoading
from capsize_atlas.planning.rounds import plan_round
from capsize_atlas.planning.scope import Scope
from capsize_atlas.risk.annual import Operation, annual_risk
from capsize_atlas.risk.climate import Climate
from capsize_atlas.risk.rates import Rates
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import Profile

pytestmark = pytest.mark.slow

LIMIT = 8.375e-4  # per hour: 1e-2 in 12 hours
CASE = Case(90, small_study.CAPSIZE_ANGLE, 11)
GRID = np.arange(1.0, 13), np.arange(7.0, 18, 2)
SCOPE = Scope((5.0, 15.0), tuple(np.arange(0.0, 181, 30)), 12.0, 1800.0, 0.00776)


def plan_for(loading, hours, final=False):
    return plan_round({("ship", "loading"): loading}, hours, final)


def after(loading, plan, tenderness=1.0):
    earlier = [loading.runs] if isinstance(loading, FittedLoading) else []
    made = pd.concat(
        small_study.run_table(
            [len(earlier), row],
            tenderness,
            each.runs,
            [(each.hs, each.tp)],
            [each.speed],
            [each.heading],
        )
        for row, each in enumerate(plan.itertuples())
    )
    runs = pd.concat([*earlier, run_tables.table(**made.to_dict("list"))], ignore_index=True)
    return FittedLoading(runs, CASE, best.fit(runs, CASE), *GRID, LIMIT, SCOPE)


def opened(tenderness=1.0, scope=SCOPE):
    start = UntriedLoading(CASE, *GRID, scope)
    return after(start, plan_for(start, 200), tenderness)


@pytest.fixture(scope="module")
def loading():
    return opened()


def test_a_second_round_settles_cells_and_passes_no_unsafe_one(loading):
    cells = after(loading, plan_for(loading, 400, final=True)).cells
    before = cells.heading.isin(SCOPE.headings) & cells.speed.isin(SCOPE.speeds)
    assert (cells.verdict[before] == "undetermined").sum() < 0.8 * loading.cells_left
    response = 0.6 + (0.8 + cells.speed / 30) * np.exp(-(((cells.heading - 50) / 50) ** 2))
    truth = 360 * np.exp(-0.5 * (60 / (cells.hs * response * (11 / cells.tp) ** 0.5)) ** 2)
    assert truth[cells.verdict == "pass"].max() < LIMIT


def test_a_ship_that_is_lost_at_once_is_tried_in_lower_seas():
    tender = opened(tenderness=8)
    assert tender.runs.capsizes.mean() > 0.9
    plan = plan_for(tender, 200)
    assert np.average(plan.hs, weights=plan.runs) < 4
    passes = [(each.cells.verdict == "pass").sum() for each in (tender, after(tender, plan, 8))]
    assert passes[1] > passes[0]


def test_a_ship_that_never_capsizes_is_tried_in_the_highest_seas_until_her_grid_passes():
    stiff = opened(tenderness=0.2)
    assert not stiff.runs.capsizes.any()
    plan = plan_for(stiff, 500)
    assert plan.hs.min() > 9
    assert set(plan.heading) <= set(SCOPE.headings)
    assert plan_for(replace(stiff, hs=np.arange(1.0, 7)), 500).empty


def test_a_campaign_extends_an_old_archive_to_its_own_speeds_and_highest_sea():
    old = opened(scope=replace(SCOPE, speeds=(5.0,), max_hs=8.0))
    assert (old.cells.verdict[(old.cells.speed == 15) | (old.cells.hs > 8)] == "undetermined").all()
    plan = plan_for(old, 300)
    assert set(plan.heading[plan.speed == 15]) == set(SCOPE.headings)
    assert set(plan.heading[(plan.speed == 5) & (plan.hs == 12)]) >= set(SCOPE.headings)
    assert plan_for(replace(old, campaign=replace(SCOPE, max_hs=6.0)), 100).hs.max() == 6


def test_headings_are_added_whole_and_where_the_danger_changes_fast(loading):
    plan = plan_for(loading, 1000)
    added = set(plan.heading) - set(SCOPE.headings)
    assert 75 in added or 15 in added  # her danger peaks at 50°
    assert max(added) < 120
    tried = pd.concat([loading.runs, plan])
    assert (
        len(tried.groupby(["speed", "heading"])) == tried.speed.nunique() * tried.heading.nunique()
    )
    new = plan[plan.heading.isin(added) | ~plan.speed.isin(SCOPE.speeds)]
    assert new.runs.sum() <= 0.15 * plan.runs.sum()


def test_no_heading_is_added_without_a_campaign_or_beyond_the_most_allowed(loading):
    grown = replace(SCOPE, headings=(0.0, 120.0, 180.0))  # as if four had been added since
    for campaign in (None, grown):
        plan = plan_for(replace(loading, campaign=campaign), 1000)
        assert set(plan.heading) <= set(SCOPE.headings)


def test_aiming_at_an_annual_verdict_narrows_its_bounds_more_than_the_usual_plan(loading):
    seas = pd.DataFrame({"hs": [3.0, 6.0], "tp": [8.0, 9.0], "share": [0.99, 0.01]})
    climate, operation = Climate("coast", "", seas), Operation(Profile(), Handling(), LIMIT)

    def bounds(fitted):
        rates = Rates.in_seas(partial(best.predict, fitted), seas.hs, seas.tp)
        return annual_risk(climate, rates, operation, "no-action", 1e-8).bounds

    def decades_after(start):
        _, lower, upper = bounds(after(loading, plan_for(start, 300, final=True)).fitted)
        return np.log10(upper / lower)

    predict, (estimate, _, _) = partial(best.predict, loading.fitted), bounds(loading.fitted)
    aim = annual_bounds(predict, [climate], operation, None, [estimate])
    assert decades_after(replace(loading, annual=aim)) < 0.9 * decades_after(loading)
    passed = annual_bounds(predict, [climate], operation, None, [0.999])
    assert plan_for(replace(loading, annual=passed), 300).empty


def test_the_steepest_sea_just_short_of_those_that_capsized_her_gets_twelve_hours(loading):
    runs = loading.runs[loading.runs.capsizes > 0]
    worst = runs.groupby(["speed", "heading"]).size().idxmax()
    both = pd.concat([loading.runs, plan_for(loading, 600, final=True)])
    runs, both = (
        each[(each.speed == worst[0]) & (each.heading == worst[1])] for each in (runs, both)
    )
    steep = both[(both.tp < runs.tp.min()) & (both.hs > 0.9 * 0.00776 * 9.81 * both.tp**2)]
    assert steep.runs[steep.tp == steep.tp.max()].sum() >= 24
