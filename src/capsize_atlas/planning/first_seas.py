"""The seas in which a sailing condition is first tried, before any model can speak of it."""

from collections import defaultdict

import numpy as np

from capsize_atlas.estimators.interface import Case
from capsize_atlas.planning.scope import Scope
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.waves import buckley_period, wave_frequency

Seas = dict[tuple[float, float], float]  # shares of the runs, by Hs and Tp

# Periods, as multiples of that of the steepest sea of `max_hs`, with their shares of the runs.
SPREAD = {1.0: 3.0, 0.8: 2.0, 1.2: 1.5, 0.63: 1.0, 1.45: 1.0}
RESONANCE_SHARE = 1.0
APART = 0.1  # in ln Tp: a resonance nearer than this to another period is tried there
PEAK_OVER_FELT = 1.1  # a sea's slopes are greatest at periods a little under its peak
LOWEST = 0.15  # of `max_hs`: a resonance at which no higher sea occurs is left to later rounds
MILDER, MILDER_SHARE = 0.7, 2.0  # of `max_hs`, for a ship that is lost at once in the rest


def first_seas(scope: Scope, case: Case, periods: Array) -> Seas:
    """Severe seas (Hs, Tp), and the share of the runs that each gets. `periods` are the atlas's."""
    knee = float(np.ceil(buckley_period(scope.max_hs, scope.steepest)))
    shortest, longest = min(periods.min(), knee), max(periods.max(), knee)
    shares: defaultdict[float, float] = defaultdict(float)
    for multiple, share in SPREAD.items():
        shares[float(np.clip(round(multiple * knee), shortest, longest))] += share
    for resonance in _resonances(case):
        tp = float(np.clip(round(PEAK_OVER_FELT * resonance), shortest, longest))
        apart = np.abs(np.log(np.array(list(shares)) / tp)).min() > APART
        if apart and scope.height(tp) >= LOWEST * scope.max_hs:
            shares[tp] = RESONANCE_SHARE
    seas = {(float(scope.height(tp)), tp): share for tp, share in shares.items()}
    seas[float(scope.height(knee, MILDER)), knee] = MILDER_SHARE
    return seas


def _resonances(case: Case) -> list[float]:
    """Wave periods: as long as her hull, and those of synchronous and of parametric roll."""
    found = [2 * np.pi / wave_frequency(case.length)]
    return found + ([case.roll_period, case.roll_period / 2] if case.roll_period else [])


def apportioned(seas: Seas, runs: int) -> Array:
    """By largest remainders."""
    shares = np.array(list(seas.values()))
    exact = runs * shares / shares.sum()
    counts = np.floor(exact)
    counts[np.argsort(counts - exact, kind="stable")[: runs - int(counts.sum())]] += 1
    return np.asarray(counts)
