"""Campaigns from no runs, against fixed archives of twice their hours.

    python benchmarks/campaigns.py FOLDER [--ships NAME ...] [--rounds 3] [--seed 1]

FOLDER holds the calibration fleet, which is simulated if it is not there. Each ship gets a campaign
with her archive's speeds, headings and highest sea, on the default grid. Both are scored at true
rates of 1e-8 per hour and more, against 1e-2 in 12 hours. A safe cell is "near" from 1e-5 per hour.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from time import process_time

import calibration_fleet
import fleet
import numpy as np
import pandas as pd
import stand_ins
from scoring import LIMIT, as_runs, predicted, read_runs, read_truth
from threadpoolctl import threadpool_limits

from capsize_atlas.atlas.tabulate import heights
from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.estimators import best
from capsize_atlas.planning.loading import FittedLoading, UntriedLoading
from capsize_atlas.planning.rounds import plan_round, round_hours
from capsize_atlas.planning.scope import Scope
from capsize_atlas.sea.constants import GRAVITY, HOUR
from capsize_atlas.simulator.waves import Condition
from capsize_atlas.study import Grid

LEAST_SCORED, NEAR = 1e-8, 1e-5  # per hour


def subject(name, folder):
    """A ship, her fixed archive, and her true rates."""
    if name in stand_ins.NAMES:
        ship = stand_ins.design(name)
        return ship, as_runs(ship.archive()), ship.truth()
    calibration_fleet.make(folder, [name])
    truth = read_truth(folder / f"{name}-deep.csv")
    return fleet.drawn(name), read_runs(folder / f"{name}-runs.csv"), truth


def untried(ship, archive):
    """A ship on one heading was tried about a resonance, in seas that may be steeper than usual."""
    case, grid, highest = ship.case, Grid(), archive.hs.max()
    if getattr(ship, "resonance", None):
        steepest = max(case.spectrum.steepest, (archive.hs / GRAVITY / archive.tp**2).max())
        case = replace(case, spectrum=case.spectrum.model_copy(update={"steepest": steepest}))
        grid = Grid(tp=np.arange(archive.tp.min().round(), archive.tp.max() + 1).tolist())
    axes = (tuple(np.unique(archive[axis])) for axis in ("speed", "heading"))
    scope = Scope(*axes, highest, 1800.0, case.spectrum.steepest)
    return UntriedLoading(case, heights(grid, highest), np.array(grid.tp), scope)


def after(loading, ship, plan, seed):
    """The loading, fitted again once the runs of the `plan` are in."""
    rows = plan[[*CONDITION, "runs"]].itertuples(index=False)
    runs = as_runs(ship.simulate({Condition(*each): count for *each, count in rows}, seed))
    if isinstance(loading, UntriedLoading):
        grid = loading.hs, loading.tp, LIMIT
        return FittedLoading(runs, loading.case, best.fit(runs, loading.case), *grid, loading.scope)
    runs = pd.concat([loading.runs, runs], ignore_index=True)
    return replace(loading, runs=runs, fitted=best.fit(runs, loading.case))


def campaign(loading, ship, hours, rounds, seed):
    """The loading at the end, and the core-seconds of the slowest plan."""
    slowest = unspent = 0
    for number, share in enumerate(round_hours(hours, rounds), 1):
        start = process_time()
        plan = plan_round({("", ""): loading}, share + unspent, final=number == rounds)
        unspent += share - plan.runs @ plan.duration / HOUR
        slowest = max(slowest, process_time() - start)
        if len(plan):
            loading = after(loading, ship, plan, 100 * seed + number)
    return loading, slowest


def tally(fitted, truth):
    cells = predicted(fitted, truth[truth.truth >= LEAST_SCORED])
    safe, unsafe, passed = cells.most < LIMIT, cells.least > LIMIT, cells.rate_upper <= LIMIT
    return {
        "safe": safe.sum(),
        "safe passed": (safe & passed).sum(),
        "near": (safe & (cells.truth >= NEAR)).sum(),
        "near passed": (safe & passed & (cells.truth >= NEAR)).sum(),
        "unsafe": unsafe.sum(),
        "unsafe passed": (unsafe & passed).sum(),
        "cells": len(cells),
        "upper holds": (cells.rate_upper >= cells.least).sum(),
    }


def compared(name, folder, rounds, seed):
    ship, archive, truth = subject(name, folder)
    hours, start = archive.duration.sum() / HOUR, untried(ship, archive)
    loading, slowest = campaign(start, ship, hours / 2, rounds, seed)
    added = len(loading.highest_tried) - len(start.untried)
    fixed = {"hours": hours} | tally(best.fit(archive, ship.case), truth)
    planned = {"hours": loading.runs.duration.sum() / HOUR} | tally(loading.fitted, truth)
    print(
        f"{name}: {planned['safe passed']} safe cells pass against {fixed['safe passed']}, and"
        f" {planned['unsafe passed']} unsafe. {added} sailing conditions were added, and a plan"
        f" took {slowest:.1f} s.",
        file=sys.stderr,
    )
    return {(name, "fixed"): fixed, (name, "campaign"): planned}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    names = [*fleet.NAMED, *stand_ins.NAMES]
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--ships", nargs="+", choices=[*fleet.NAMES, *stand_ins.NAMES], default=names
    )
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    given, rows, met = parser.parse_args(), {}, True
    for name in given.ships:
        rows |= compared(name, given.folder, given.rounds, given.seed)
    table = pd.DataFrame(rows).T.astype(int)
    print(table.to_string())
    kinds = np.where(table.index.get_level_values(0).isin(fleet.NAMES), "fleet", "stand-ins")
    for kind, ships in table.groupby(kinds):
        total = ships.groupby(level=1, sort=False).sum()
        for part, whole in (
            ("safe passed", "safe"),
            ("near passed", "near"),
            ("upper holds", "cells"),
        ):
            total[f"{part}, %"] = (100 * total[part] / total[whole]).round(1)
        print(f"\n{kind}\n{total.to_string()}")
        fixed, planned = total.loc["fixed"], total.loc["campaign"]
        met &= planned["safe passed"] >= fixed["safe passed"] and not planned["unsafe passed"]
    return 0 if met else 1


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
