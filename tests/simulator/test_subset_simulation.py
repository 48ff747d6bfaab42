"""Subset simulation, a list and fixed amplitudes, against theory."""

from dataclasses import replace

import numpy as np
import pytest
from support.hulls import linear_hull

from capsize_atlas.simulator.runs import Simulator, numbered_runs
from capsize_atlas.simulator.subset import ladders
from capsize_atlas.simulator.waves import Condition
from capsize_atlas.study.methods import Spectrum

pytestmark = pytest.mark.slow


def test_rate_of_broaching_follows_rices_formula_down_to_1e_8():
    hull, top = linear_hull(broaching_slope={5: 0.12}), Condition(7, 11, 5, 0)
    simulator = Simulator.of(hull, Spectrum())
    sea = simulator.sea(top._replace(hs=1))
    slope = hull.transfers(sea, top.heading)[2]
    variances = np.abs(slope * sea.deviation[: len(slope)]) ** 2
    frequencies = sea.harmonic[: len(slope)] / sea.period
    crossings = 3600 * np.sqrt(variances @ frequencies**2 / variances.sum())

    (rungs,) = ladders(simulator, [top], seed=0, trains=150)
    hs, rate, error = np.array(rungs).T
    rice = crossings * np.exp(-(0.12**2) / (2 * variances.sum() * hs**2))
    assert rate[0] > 1e-2
    assert rate[-1] < 1e-8
    assert (np.abs(np.log(rate / rice)) < 2 * error + 0.15).all()  # steps of 0.5 s miss some peaks
    assert error[-1] < 1.2


def test_ladder_is_empty_where_no_sea_capsizes_her():
    simulator = Simulator.of(linear_hull(), Spectrum())
    assert ladders(simulator, [Condition(0.5, 8, 5, 180)], seed=0, trains=20) == [[]]


def test_listing_ship_rests_at_her_list():
    simulator = Simulator.of(replace(linear_hull(), list_angle=5), Spectrum())
    (record,) = simulator.outcomes(numbered_runs(Condition(0.01, 10, 0, 90), [0], seed=0))
    assert record.roll.mean() == pytest.approx(5, abs=0.02)


def test_fixed_amplitudes_keep_hs_and_take_away_most_of_its_variance_between_runs():
    free = Simulator.of(linear_hull(), Spectrum()).sea(Condition(4, 10, 0, 90))
    fixed, gaussian = (
        np.array([4 * sea.elevation(seed, 0.5).std() for seed in range(100)])
        for sea in (replace(free, fixed_amplitudes=True), free)
    )
    assert fixed.mean() == pytest.approx(4, rel=0.005)
    assert fixed.var() < gaussian.var() / 2  # components that share a harmonic still interfere
