from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import runs as run_tables
from support.hulls import linear_hull

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.estimators import best
from capsize_atlas.estimators.interface import Case
from capsize_atlas.planning import spot_checks
from capsize_atlas.planning.loading import FittedLoading
from capsize_atlas.planning.rounds import plan_round
from capsize_atlas.simulator.runs import Simulator, numbered_runs
from capsize_atlas.simulator.waves import Condition
from capsize_atlas.study.methods import Spectrum

pytestmark = pytest.mark.slow

LIMIT = 8.375e-4  # per hour: 1e-2 in 12 hours
HULL = linear_hull(swing=0.4, capsize_angle=42, quadratic_damping=0.3, broaching_slope={10: 0.2})
CASE = Case(HULL.length, HULL.capsize_angle, HULL.roll_period)
GRID = np.arange(2.0, 13), np.arange(7.0, 18)


def simulate(table, seed):
    runs = [
        run
        for *condition, count in table[[*CONDITION, "runs"]].itertuples(index=False)
        for run in numbered_runs(Condition(*condition), range(count), seed)
    ]
    table = Simulator.of(HULL, Spectrum()).table(runs)
    return run_tables.table(**table.drop(columns=["run", "seed"]).to_dict("list"))


def fit(runs):
    return FittedLoading(runs, CASE, best.fit(runs, CASE), *GRID, LIMIT)


@pytest.fixture(scope="module")
def archive():
    return pd.DataFrame(
        (hs, tp, speed, heading)
        for hs, tp in [(6, 9), (8, 10.5), (9, 12.5), (10, 11.5), (12, 12.6)]
        for speed in (5, 15)
        for heading in (0, 45, 90, 135, 180)
    ).set_axis(CONDITION, axis=1)


@pytest.fixture(scope="module")
def loading(archive):
    return fit(simulate(archive.assign(runs=20), seed=0))


def plan_for(loading, hours):
    return plan_round({("ship", "loading"): loading}, hours)


def test_the_plan_settles_twice_as_many_cells_as_more_of_the_same_runs(archive, loading):
    def settled(table):
        after = fit(pd.concat([loading.runs, simulate(table, seed=1)], ignore_index=True))
        return len(loading.undetermined) - len(after.undetermined)

    planned = settled(plan_for(loading, 500))
    assert planned > len(loading.undetermined) / 5
    assert planned >= 2 * settled(archive.assign(runs=20))


@pytest.mark.parametrize("hours", [0.5, 7.3, 400, 1e7])
def test_the_budget_is_spent_to_within_one_run_in_seas_that_can_occur(loading, hours):
    plan = plan_for(loading, hours)
    assert hours - 0.5 < (plan.runs * plan.duration).sum() / 3600 <= hours
    assert (plan.runs > 0).all()
    assert not plan.duplicated(CONDITION).any()
    assert (plan.hs <= np.minimum(12, 0.00776 * 9.81 * plan.tp**2)).all()


def test_a_settled_loading_gets_no_hours(loading):
    settled = replace(loading, hs=np.array([0.5]), tp=np.array([11.0]))
    assert settled.undetermined.empty
    plan = plan_round({("ship", "settled"): settled, ("ship", "open"): loading}, 50)
    assert set(plan.loading) == {"open"}
    assert plan_for(settled, 50).empty


def test_a_sailing_condition_that_was_never_simulated_comes_first(loading):
    runs = loading.runs
    plan = plan_for(fit(runs[(runs.speed != 15) | (runs.heading != 135)]), 2.5)
    assert plan[["speed", "heading"]].drop_duplicates().to_numpy().tolist() == [[15, 135]]


def test_a_count_table_gets_a_plan_with_its_own_length_of_run(loading):
    counts = loading.runs.groupby(CONDITION, as_index=False)[["runs", "capsizes"]].sum()
    plan = plan_for(fit(run_tables.table(**counts.to_dict("list"), duration=1200.0)), 100)
    assert set(plan.duration) == {1200}
    assert plan.runs.sum() == 300


@pytest.mark.parametrize(("rate", "hours"), [(1.35e-3, 3.0e3), (4.87e-4, 8.2e3), (2.30e-6, 1.7e6)])
def test_counting_hours_match_leadbetter_table_1(rate, hours):
    assert spot_checks.counting_hours(rate) == pytest.approx(hours, rel=0.03)


def test_clearing_hours_give_an_exact_upper_bound_at_the_limit():
    hours = spot_checks.clearing_hours(LIMIT)
    assert stats.chi2.ppf(0.975, 2) / 2 / hours == pytest.approx(LIMIT)


def test_a_spot_check_names_the_least_count_that_the_upper_bound_cannot_explain(loading):
    checks = spot_checks.spot_checks(loading)
    cells = [loading.cells.set_index(CONDITION).loc[check[1:5]] for check in checks]
    assert cells[0].verdict == "pass"
    assert cells[1].rate_upper * checks[1].runs / 2 == pytest.approx(4, rel=0.01)
    for check, cell in zip(checks, cells, strict=True):
        count = stats.poisson(check.runs * -np.expm1(-cell.rate_upper / 2))
        assert count.sf(check.refuted_by - 1) <= 0.025 < count.sf(check.refuted_by - 2)
