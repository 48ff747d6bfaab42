"""The form of the best estimate's model, against the laws that it is meant to contain."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import stats
from support.runs import table

from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.rare.events import Events
from capsize_atlas.estimators.rare.modes import MOST_SLOPE, Mode, Scales
from capsize_atlas.estimators.rare.priors import FITTED
from capsize_atlas.estimators.rare.propagation import Posterior
from capsize_atlas.estimators.rare.tails import towards_rice
from capsize_atlas.estimators.rare.tallies import BAND_EDGES, tally

CASE = Case(length=90, capsize_angle=60, roll_period=11)
FIRST, HS, TP = np.array(0), np.array(10.0), np.array(12.0)


def roll_mode(speeds=(10,), headings=(60,), **means):
    """With the reference sea at `HS` and `TP`. Given any `means`, the others are 0."""
    rows = tally(table(hs=[HS.item()], tp=TP.item()), np.zeros(1, np.intp), CASE.capsize_angle)
    scales = Scales.of(CASE, np.array(speeds, float), np.array(headings, float), rows)
    prior = FITTED.roll
    if means:
        prior = prior._replace(mean=np.array([means.get(name, 0.0) for name in prior.terms]))
    return Mode(scales, prior)


@pytest.mark.parametrize("power", [1, 2, 3, 4])
@pytest.mark.parametrize("ceiling", [4, 6, 8])
def test_tail_is_nearly_a_minus_b_over_a_power_of_hs(power, ceiling):
    groups = 0.9 * np.log(3600 / CASE.roll_period)
    levelled = np.log([ceiling * power / 2 / groups, power / 2])
    slope, log_power = MOST_SLOPE * np.arctanh(levelled / MOST_SLOPE)
    mode = roll_mode(slope=slope, power=log_power)
    law = np.linspace(-1, np.log(1e-8), 12)
    hs = HS * (1 - law / ceiling) ** (-1 / power)
    margin, _ = Events(mode, FIRST, hs, TP, np.array(1.0)).margin(mode.prior.mean)
    assert mode.log_rate(margin) == pytest.approx(law, rel=0.1)


def test_bands_and_capsizes_add_up_to_rayleighs_rate_of_rolls_beyond_the_lowest():
    mode, levels = roll_mode(level=2.0, constant=2.0), np.array(BAND_EDGES)
    margin, _ = Events(mode, FIRST, HS, TP, levels).margin(mode.prior.mean)
    groups = 0.9 * np.log(3600 / CASE.roll_period)
    beyond = np.exp(groups * (1 - np.exp(2) * (levels / 0.7) ** 2))
    within = [low - high for low, high in pairwise([*beyond, 0])]
    assert mode.rate(margin) == pytest.approx(within, rel=1e-6)


@pytest.mark.parametrize("level", [0.9, 0.1, -0.3, -3.0])  # the last two leave the bands no width
def test_gradient_of_each_margin_matches_a_finite_difference(level):
    mode = roll_mode()
    events = Events(mode, FIRST, np.array([[7.0], [13.0]]), np.array(14.0), np.array(BAND_EDGES))
    at = mode.prior.mean + np.random.default_rng(0).normal(0, 0.05, len(mode.prior.terms))
    at[list(mode.prior.terms).index("level")] = level
    steps = 1e-6 * np.eye(len(at))
    slopes = [(events.margin(at + h)[0] - events.margin(at - h)[0]) / 2e-6 for h in steps]
    assert events.margin(at)[1] == pytest.approx(np.stack(slopes, -1), rel=1e-4, abs=1e-6)


def test_sailing_conditions_are_least_alike_where_she_nears_the_waves_speed():
    mode = roll_mode(speeds=(12, 20, 12, 20), headings=(0, 0, 180, 180))
    constants = np.array([mode.basis.of_sailing(index)[0] for index in range(4)])
    alike = np.corrcoef(constants)
    assert alike[0, 1] < alike[2, 3] - 0.05


@pytest.mark.parametrize("seen", [(0.3, -0.5), (1.0, 0.8), (4.0, -3.0)])
def test_lean_towards_rice_is_that_of_an_even_mixture_of_the_two_priors(seen):
    """Two sums of weights are measured. Bayes's rule is worked for each prior in turn."""
    basis = roll_mode().basis
    count = len(basis.factor)
    measured = np.random.default_rng(1).normal(0, 0.05, (2, count))
    measured[:, -2:] = [[1, 0.3], [0, 1]]
    means, evidence = [], []
    for variances in (np.ones(count), np.r_[np.ones(count - 2), 0, 0]):
        spread = measured * variances @ measured.T + 0.2 * np.eye(2)
        means.append(variances * (measured.T @ np.linalg.solve(spread, seen)))
        evidence.append(stats.multivariate_normal(cov=spread).pdf(seen))
    covariance = np.linalg.inv(np.eye(count) + measured.T @ measured / 0.2)
    free = Posterior(
        basis.coefficients(means[0]), None, basis, means[0], covariance, np.ones(count)
    )
    mixed = basis.coefficients(np.average(means, axis=0, weights=evidence))
    assert free.mean + towards_rice(free) == pytest.approx(mixed)
