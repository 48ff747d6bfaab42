"""The best estimate, on a ship whose rates are known in closed form."""

import subprocess
import sys
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support.runs import table

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.core.storage import load_dataset, save_dataset
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.estimators import best, self_check
from capsize_atlas.estimators.counting import count
from capsize_atlas.estimators.interface import Case, Evidence
from capsize_atlas.estimators.rare import propagation, sailing_conditions, tallies
from capsize_atlas.estimators.rare.events import Events
from capsize_atlas.study.model import Model

pytestmark = pytest.mark.slow

CASE = Case(length=90, capsize_angle=60, roll_period=11)
SEAWAYS = [(7, 10), (9, 11), (10, 13.5), (11.5, 12.5), (13, 13), (13, 15.5)]
SPEEDS, HEADINGS = [5.0, 15.0], [0.0, 30.0, 60.0, 90.0, 180.0]
TAIL = 6.0
LIMIT = rate_limit(1e-2, 12)
BOUNDS = ["rate_lower", "rate", "rate_upper"]


def true_rate(hs, tp, heading, roll=60):
    """Per hour, of a roll beyond `roll`: Rayleigh's law. She is worst with the seas at 60°."""
    critical = np.interp(heading, [0, 60, 180], [22, 11, 30]) * tp / 12
    return np.exp(TAIL * (1 - np.minimum(roll / 60 * critical / hs, 10) ** 2))


def broaching_rate(hs, tp, speed, heading):
    return np.exp(4.5 * (1 - (13 * tp / 12 / hs) ** 2)) * (speed == 15) * (heading == 0)


def simulate(seaways=SEAWAYS, runs=30, extra=lambda *_: 0, seed=1):
    random = np.random.default_rng(seed)
    conditions = [(*sea, *sailing) for sea in seaways for sailing in product(SPEEDS, HEADINGS)]
    hs, tp, speed, heading = np.repeat(conditions, runs, axis=0).T
    reached = 2 * random.exponential(size=len(hs))  # the rate of the level that she just reaches
    steepness = TAIL - np.log(true_rate(hs, tp, heading))
    roll = 60 * np.sqrt((TAIL - np.log(reached)) / steepness)
    time = 1800 * reached / true_rate(hs, tp, heading)
    otherwise = random.exponential(3600, len(hs)) / (extra(hs, tp, speed, heading) + 1e-30)
    time = np.minimum(time, otherwise)
    lost = time < 1800
    condition = dict(zip(CONDITION, (hs, tp, speed, heading), strict=True))
    outcome = {"capsize_time": np.where(lost, time, np.nan), "max_roll": np.where(lost, 61, roll)}
    return table(**condition, **outcome)


def as_counts(runs):
    counts = count(runs)
    return table(**{name: counts[name] for name in [*CONDITION, "runs", "capsizes"]})


def on_grid(fitted, heights, periods):
    hs, tp = (part.ravel() for part in np.meshgrid(heights, periods, indexing="ij"))
    seas = pd.MultiIndex.from_arrays([hs, tp], names=["hs", "tp"])
    predicted = best.predict(fitted, hs.astype(float), tp.astype(float))
    return predicted.assign_coords(xr.Coordinates.from_pandas_multiindex(seas, "sea")).unstack()


def against_truth(fitted):
    cells = on_grid(fitted, np.arange(4, 13), [10, 12, 14]).to_dataframe().reset_index()
    return cells.assign(truth=true_rate(cells.hs, cells.tp, cells.heading))


def width(fitted, hs, tp, heading=60):
    at = on_grid(fitted, [hs], [tp]).sel(speed=15, heading=heading)
    return np.log(at.rate_upper / at.rate_lower).item()


@pytest.fixture(scope="module")
def runs():
    return simulate()


@pytest.fixture(scope="module")
def fitted(runs):
    return best.fit(runs, replace(CASE, model=Model(roll_angle=30)))


def test_known_rare_rates_are_recovered_within_the_bounds():
    cells = against_truth(best.fit(simulate(runs=150), CASE)).query("1e-4 < truth < 1e-2")
    assert len(cells) > 10
    error = np.log10(cells.rate / cells.truth).abs()
    assert error[cells.heading == 60].median() < 0.2  # where she often capsized
    assert error.median() < 0.5  # elsewhere, how near a large roll is to a capsize is a guess
    assert (cells.truth <= cells.rate_upper).mean() >= 0.95
    assert (cells.truth >= cells.rate_lower).mean() >= 0.9


def test_rate_of_a_named_roll_angle_is_recovered(fitted):
    cells = against_truth(fitted)
    cells = cells.assign(truth=true_rate(cells.hs, cells.tp, cells.heading, roll=30))
    assert (cells.roll_rate_upper >= cells.rate_upper).all()
    cells = cells.query("1e-3 < truth < 1")
    assert np.log10(cells.roll_rate / cells.truth).abs().median() < 0.3
    assert (cells.truth <= cells.roll_rate_upper).mean() >= 0.95


def test_rates_are_positive_ordered_and_rise_with_hs(fitted):
    grid = on_grid(fitted, np.linspace(0, 25, 90), np.linspace(0.5, 35, 50))
    assert (grid.rate_lower > 0).all()
    assert ((grid.rate_lower <= grid.rate) & (grid.rate <= grid.rate_upper)).all()
    for name in BOUNDS:
        assert (np.log(grid[name]).diff("hs") >= -1e-9).all()


def test_bounds_widen_away_from_the_simulated_seas(fitted):
    assert width(fitted, 11.5, 12.5) < width(fitted, 9, 12.5) < width(fitted, 6, 12.5)
    assert width(fitted, 13, 13) < width(fitted, 16, 13) < width(fitted, 20, 13)
    assert width(fitted, 13, 15.5) < width(fitted, 13, 19)


def test_calm_seas_are_safe_enough_for_a_whole_year(fitted):
    steepest = best.predict(fitted, np.array([0, 0.5, 1, 1.5, 2]), np.array([2, 3, 4, 6, 20.0]))
    assert steepest.rate_upper.max() < 1e-4 / 8766


def test_no_unsafe_cell_passes_in_seas_too_steep_to_occur(fitted):
    cells = on_grid(fitted, np.arange(2, 9, 0.25), [3, 4, 5, 6, 7]).to_dataframe().reset_index()
    unsafe = true_rate(cells.hs, cells.tp, cells.heading) > LIMIT
    assert (cells.rate_upper[unsafe] > LIMIT).all()


def test_seas_beyond_any_that_occur_have_no_value(fitted):
    beyond = best.predict(fitted, np.array([31, 5, np.nan]), np.array([15, 41, 10.0]))
    assert beyond[BOUNDS].isnull().to_dataarray().all()
    assert (beyond.evidence == Evidence.NONE).all()


def test_whole_metres_and_seconds_interpolate_to_within_a_tenth_of_the_upper_bound(fitted):
    def logs(heights, periods):
        upper = np.log(on_grid(fitted, heights, periods).rate_upper)
        return upper.assign_coords(hs=1 / upper.hs**2)

    fine = logs(np.linspace(1, 13, 97), np.linspace(5, 20, 121))
    between = logs(np.arange(1.0, 14), np.arange(5.0, 21)).interp(hs=fine.hs).interp(tp=fine.tp)
    assert (between - fine).min(skipna=False) > np.log(0.9)


def test_evidence_tells_counted_from_interpolated_and_extrapolated(fitted):
    evidence = best.predict(fitted, np.array([13, 11, 5, 13.0]), np.array([13, 13, 13, 19.0]))
    worst, quiet = (evidence.evidence.sel(speed=15, heading=h).values.tolist() for h in (60, 180))
    assert worst == [Evidence.COUNTED, Evidence.INTERPOLATED, *[Evidence.EXTRAPOLATED] * 2]
    assert quiet == [Evidence.EXTRAPOLATED] * 4


def test_order_of_the_runs_and_a_trip_through_netcdf_change_nothing(runs, fitted, tmp_path):
    save_dataset(best.fit(runs.sample(frac=1, random_state=0), CASE), tmp_path / "model.nc")
    again = against_truth(load_dataset(tmp_path / "model.nc"))
    pd.testing.assert_frame_equal(again, against_truth(fitted)[again.columns], rtol=1e-6, atol=0)


def test_runs_too_short_to_show_anything_change_nothing(runs, fitted):
    hs, tp, speed, heading = np.array(list(product([2, 6, 16], [5, 12, 20], SPEEDS, HEADINGS))).T
    idle = table(hs=hs, tp=tp, speed=speed, heading=heading, duration=0.01, capsizes=0)
    after = against_truth(best.fit(pd.concat([runs, idle], ignore_index=True), CASE))
    before = against_truth(fitted)
    np.testing.assert_allclose(after.rate_upper, before.rate_upper, rtol=0.02, atol=1e-9)


def test_more_ordinary_runs_take_no_verdict_away(runs, fitted):
    scattered = simulate(list(product([3, 5, 8, 12], [7, 11, 15, 19])), runs=2, seed=2)
    more = pd.concat([runs, simulate(runs=5, seed=3), scattered], ignore_index=True)
    after, before = against_truth(best.fit(more, CASE)), against_truth(fitted)
    assert (after.rate_upper <= LIMIT)[before.rate_upper <= LIMIT / 10].all()


def test_plentiful_counts_are_respected_where_the_model_does_not_fit_them():
    def odd(hs, tp, speed, heading):
        return 3.0 * (hs == 11.5) * (heading == 60)

    runs = simulate(runs=200, extra=odd)
    fitted, counts = best.fit(runs, CASE), count(runs).query("hs == 11.5 and heading == 60")
    rate = on_grid(fitted, [11.5], [12.5]).rate.sel(heading=60).values.ravel()
    assert (rate >= 0.999 * counts.counted_rate_lower).all()
    assert (rate <= counts.counted_rate_upper).all()


def test_quiet_roll_does_not_clear_a_sailing_condition_that_broaches_nor_its_neighbours(fitted):
    broaching = best.fit(simulate(extra=broaching_rate), CASE)
    cells = against_truth(broaching)
    truth = cells.truth + broaching_rate(cells.hs, cells.tp, cells.speed, cells.heading)
    assert not ((cells.rate_upper <= LIMIT) & (truth > LIMIT)).any()
    beside = {"speed": 5, "heading": 0}
    assert on_grid(fitted, [10], [12]).rate_upper.sel(beside) < LIMIT
    assert on_grid(broaching, [10], [12]).rate_upper.sel(beside) > LIMIT


@pytest.mark.parametrize(
    "poorer",
    [
        lambda runs: runs.assign(max_roll=np.nan),
        as_counts,
        lambda runs: runs[runs.hs == 11.5],
        lambda runs: runs[runs.hs < 8],
        lambda runs: as_counts(runs[runs.hs < 8]),
    ],
    ids=["no roll", "count table", "one seaway", "one mild seaway", "counts with no capsize"],
)
def test_poor_archive_has_wider_bounds_that_still_hold(runs, fitted, poorer):
    poor, rich = against_truth(best.fit(poorer(runs), CASE)), against_truth(fitted)
    near = poor.truth.between(1e-4, 1e-2)
    assert (poor.rate_upper / poor.rate_lower > rich.rate_upper / rich.rate_lower)[
        near
    ].mean() > 0.75
    assert (poor.rate_upper / rich.rate_upper)[near].median() > 2
    assert (poor.truth <= poor.rate_upper)[near].mean() >= 0.95
    assert not ((poor.rate_upper <= LIMIT) & (poor.truth > LIMIT)).any()


def test_counts_with_no_capsize_bound_each_sailing_condition_no_lower_than_its_own_hours_do():
    speed, heading = np.array(list(product(SPEEDS, HEADINGS))).T
    quiet = best.fit(
        table(hs=9.0, tp=12.0, speed=speed, heading=heading, runs=12, capsizes=0), CASE
    )
    assert (on_grid(quiet, [9], [12]).rate_upper >= -np.log(0.025) / 6).all()


def test_sailing_condition_that_was_not_simulated_has_no_value_and_a_reason(runs):
    ragged = best.fit(runs.query("not (speed == 5 and heading == 90)"), CASE)
    grid = on_grid(ragged, [8], [12])
    assert grid[BOUNDS].sel(speed=5, heading=90).isnull().to_dataarray().all()
    assert grid.rate.count() == 9
    assert "not simulated" in ragged.reason.sel(speed=5, heading=90).item()


def test_roll_rate_needs_the_roll(runs):
    blind = best.fit(as_counts(runs), replace(CASE, model=Model(roll_angle=30)))
    assert on_grid(blind, [8], [12]).roll_rate_upper.isnull().all()
    assert "max_roll" in blind.attrs["roll_gaps"]


@pytest.mark.parametrize("time", [np.nan, 0.0, 40.0])
def test_single_condition_in_which_all_capsize_fails(time):
    lost = best.fit(table(capsizes=[1] * 20, capsize_time=time), CASE)
    grid = on_grid(lost, [9], [12])
    assert LIMIT < grid.rate_lower <= grid.rate_upper < np.inf


def test_fit_that_does_not_converge_gives_no_value(runs, monkeypatch):
    monkeypatch.setattr(propagation, "SWEEPS", 3)
    unsettled = best.fit(runs, CASE)
    assert on_grid(unsettled, [8], [12])[BOUNDS].isnull().to_dataarray().all()
    assert (unsettled.reason == best.NOT_CONVERGED).all()
    assert unsettled.attrs["unchecked"] == best.CHECK_NOT_CONVERGED


def test_large_grid_is_fitted_in_parts_that_agree_with_the_whole(runs, fitted, monkeypatch):
    monkeypatch.setattr(sailing_conditions, "MOST_AT_ONCE", 8)
    monkeypatch.setattr(sailing_conditions, "OVERLAP", 1)
    assert (
        len(
            {id(sailing.modes) for sailing in sailing_conditions.fit_sailing_conditions(runs, CASE)}
        )
        > 1
    )
    parts, whole = against_truth(best.fit(runs, CASE)), against_truth(fitted)
    assert np.log10(parts.rate / whole.rate)[whole.truth > 1e-3].abs().median() < 0.1


def test_posterior_of_one_condition_matches_sampling_from_the_prior():
    """Importance sampling is exact in the limit, and shares only the model with the fit."""
    roll = [20.0] * 6 + [28.0] * 4 + [36.0, 45.0, 61.0]
    runs = table(max_roll=roll, capsize_time=[np.nan] * 12 + [900.0])
    (sailing,) = sailing_conditions.fit_sailing_conditions(runs, CASE)
    rows = tallies.tally(runs, np.zeros(len(runs), np.intp), CASE.capsize_angle)
    random, rates = np.random.default_rng(0), []
    for mode in sailing.modes:
        basis = mode.basis
        weights = random.normal(size=(100_000, len(basis.factor)))
        draws = basis.prior_mean + weights @ basis.of_sailing(0).T
        places = zip(rows.sailing, rows.hs, rows.tp, rows.level, strict=True)
        each = (Events(mode, *(np.full(len(draws), at) for at in place)) for place in places)
        rates.append(np.array([mode.rate(events.margin(draws)[0]) for events in each]))
    capsize = rows.level == tallies.CAPSIZE
    total = rates[0] + rates[1] * capsize[:, None]
    weights = np.exp(rows.log_likelihood(total).sum(axis=0))
    exact = np.quantile(total[capsize][0], [0.5, 0.975], weights=weights, method="inverted_cdf")
    found = sailing.log_rates(np.array([9.0]), np.array([12.0]), sailing_conditions.Widening())
    assert found.rate.item() == pytest.approx(np.log(exact[0]), abs=0.5)
    assert exact[1] < np.exp(found.upper.item()) < 10 * exact[1]  # a Gaussian's tail is too long


class TestSelfCheck:
    def test_mildest_seaways_with_capsizes_are_held_out_and_never_trained_on(self):
        trial = self_check.split(table(hs=[5.0, 6, 7, 8], runs=100, capsizes=[0, 3, 30, 60]))
        assert trial.held_out.hs.tolist() == [5, 6]
        assert trial.training.hs.tolist() == [7, 8]

    @pytest.mark.parametrize("capsizes", [[0, 0], [0, 9]])
    def test_it_needs_two_seaways_with_capsizes_and_says_so(self, capsizes):
        assert "two seaways" in self_check.split(table(hs=[5.0, 6], runs=50, capsizes=capsizes))

    def test_counts_within_chance_of_a_bound_do_not_refute_it(self):
        def counts(capsizes):
            return pd.DataFrame({"capsizes": [capsizes], "hours": [100.0]})

        rate = np.array([0.1])  # ten expected: 97.5% of counts are at least 4, and as many under 18
        assert [self_check.too_many(counts(n), rate) for n in (17, 18)] == [False, True]
        assert [self_check.too_few(counts(n), rate) for n in (4, 3)] == [False, True]

    @pytest.mark.parametrize(
        ("capsizes", "expected", "refuted"),
        [(1, 0.02, False), (2, 0.02, True), (1, 1e-4, True)],
    )
    def test_one_condition_is_judged_among_all_that_could_have_surprised(
        self, capsizes, expected, refuted
    ):
        """Of 300 conditions that expect 0.005 each, one has a capsize 78% of the time, and one has
        two 0.4% of the time. A lone capsize refutes only a bound far under theirs."""
        counts = pd.DataFrame({"capsizes": [capsizes] + [0] * 300, "hours": 1.0})
        assert self_check.too_many(counts, np.array([expected] + [0.005] * 300)) == refuted

    def test_ship_that_follows_the_model_keeps_its_bounds(self, fitted):
        assert fitted.attrs["unchecked"] == ""
        assert fitted.attrs["upper_widening"] == fitted.attrs["lower_widening"] == 1

    def test_too_many_capsizes_in_a_mild_seaway_widen_the_upper_bounds_everywhere(self, fitted):
        runs = simulate(extra=lambda hs, tp, speed, heading: 0.4 * (hs == 7) * (heading == 60))
        widened = best.fit(runs, CASE)
        assert 1 < widened.attrs["upper_widening"] <= 3
        at = (on_grid(each, [9], [14]).sel(speed=15, heading=90) for each in (widened, fitted))
        after, before = (np.log(each.rate_upper / each.rate).item() for each in at)
        assert after > 1.2 * before

    def test_capsizes_in_a_calm_sea_leave_no_pass_in_any_higher_one(self, runs):
        calm = table(hs=2.0, tp=12.0, heading=60.0, runs=400, capsizes=4)
        surprised = best.fit(pd.concat([runs, calm], ignore_index=True), CASE)
        assert surprised.attrs["upper_widening"] != 1
        assert not (on_grid(surprised, [2, 8], [12]).rate_upper.sel(heading=60) <= LIMIT).any()

    def test_capsizes_that_the_model_cannot_explain_withhold_every_pass(self):
        refuted = best.fit(table(hs=[1.0, 9, 11, 13], runs=200, capsizes=[12, 3, 35, 120]), CASE)
        grid = on_grid(refuted, [1, 8], [12])
        assert grid.rate_upper.isnull().all()
        assert grid.rate.notnull().all()
        assert (refuted.reason == best.CONTRADICTED).all()


def test_benchmark_ships_meet_every_target(shared, built_shared_study):
    files = [
        part
        for ship in ("cutter", "patrol", "sloop")
        for part in (
            built_shared_study / f"results/atlas/{ship}.nc",
            shared / f"benchmark/{ship}-truth.csv",
        )
    ]
    scoring = [sys.executable, shared / "tools/score_atlas.py", *files]
    scored = subprocess.run(scoring, capture_output=True, text=True, check=False)
    assert scored.returncode == 0, scored.stdout + scored.stderr
