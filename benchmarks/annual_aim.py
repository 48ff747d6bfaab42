"""How far a plan that aims at the annual verdicts narrows their bounds, beside the usual plan.

    python benchmarks/annual_aim.py FOLDER [--hours 1000] [--ships NAME ...]

Each named ship of the calibration fleet in FOLDER starts from her fixed archive, in the default
climates, with the highest routing limit that her best estimate allows. The table has the verdicts
that were undetermined, and the decades between their bounds.
"""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

import fleet
import numpy as np
import pandas as pd
from campaigns import after, subject, untried
from scoring import LIMIT
from threadpoolctl import threadpool_limits

from capsize_atlas.core.verdicts import UNDETERMINED, verdict
from capsize_atlas.estimators import best
from capsize_atlas.planning.annual_gap import WAYS, annual_bounds
from capsize_atlas.planning.loading import FittedLoading
from capsize_atlas.planning.rounds import plan_round
from capsize_atlas.risk.annual import Operation, annual_risk
from capsize_atlas.risk.following import Foresight
from capsize_atlas.risk.published_climates import DEFAULT_CLIMATES, built_in
from capsize_atlas.risk.rates import Rates
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import Profile, Risk

(ANNUAL_LIMIT,) = (each.probability for each in Risk().in_force().values() if each.per_year)


def operation_of(predict, climate):
    """With the highest routing limit, in half metres, at which her estimate meets the criterion."""
    seas = climate.with_calms()
    rates = Rates.in_seas(predict, seas.hs, seas.tp)
    for hs in np.arange(17, 0.9, -0.5):
        operation = Operation(Profile(), Handling(), LIMIT, hs)
        year = annual_risk(climate, rates, operation, "routing", best.LOWEST_TESTED_RATE)
        if year.bounds[0] <= ANNUAL_LIMIT:
            break
    return operation


def years(loading, climates, operation):
    predict, found = partial(best.predict, loading.fitted), {}
    for name, climate in climates.items():
        seas = climate.with_calms()
        rates = Rates.in_seas(predict, seas.hs, seas.tp)
        ahead = Foresight.of(predict, seas.hs, seas.tp, None)
        for way in WAYS:
            year = annual_risk(climate, rates, operation, way, best.LOWEST_TESTED_RATE, ahead)
            found[name, way] = year.bounds[1:]
    table = pd.DataFrame(found, ["lower", "upper"]).T
    return table.assign(
        verdict=verdict(table.lower, table.upper, ANNUAL_LIMIT),
        decades=np.log10(table.upper / table.lower),
    )


def compared(name, folder, hours):
    ship, archive, _ = subject(name, folder)
    grid, fitted = untried(ship, archive), best.fit(archive, ship.case)
    start = FittedLoading(archive, ship.case, fitted, grid.hs, grid.tp, LIMIT)
    climates = {each: built_in(each, ship.case.spectrum.enhancement) for each in DEFAULT_CLIMATES}
    predict = partial(best.predict, fitted)
    operation = operation_of(predict, climates[DEFAULT_CLIMATES[0]])
    aim = annual_bounds(predict, climates.values(), operation, None, [ANNUAL_LIMIT])
    found = {"before": years(start, climates, operation)}
    for way, loading in (("cells", start), ("annual", replace(start, annual=aim))):
        plan = plan_round({("", ""): loading}, hours)
        refitted = after(start, ship, plan, 1) if len(plan) else start
        found[way] = years(refitted, climates, operation)
    return pd.concat(found, axis=1)[found["before"].verdict == UNDETERMINED]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--hours", type=float, default=1000)
    parser.add_argument("--ships", nargs="+", choices=fleet.NAMED, default=list(fleet.NAMED))
    given = parser.parse_args()
    with threadpool_limits(1):
        table = pd.concat({name: compared(name, given.folder, given.hours) for name in given.ships})
    print(table.to_string(float_format="{:.2g}".format))
    decades, verdicts = (table.xs(name, axis=1, level=1) for name in ("decades", "verdict"))
    narrower = (decades.annual < decades.cells).sum()
    print(f"\nThe annual aim leaves narrower bounds in {narrower} of {len(table)}.")
    summary = {"mean decades": decades.mean(), "settled": (verdicts != UNDETERMINED).sum()}
    print(pd.DataFrame(summary).round(2).to_string())
