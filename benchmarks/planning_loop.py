"""Close the loop: plan, simulate, refit, and count the undetermined cells that were settled.

    python benchmarks/planning_loop.py [--hours 1000] [--rounds 2] [--tries 3] [--ships NAME ...]

Each named ship of the fleet starts from her archive of 7,800 hours, on the default grid. The
same hours are then spent by `plan`, in rounds and at once, and spread evenly over the archive's
conditions, over the grid, and over the undetermined cells. A cell that becomes undetermined counts
against the total. Cells whose sea is flagged too steep are left out. Each try has new seeds for
the added runs, and the table gives their mean.
"""

import argparse
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from fleet import NAMED
from scoring import as_runs

from capsize_atlas.atlas.tabulate import heights
from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.estimators import best
from capsize_atlas.planning.budget import spend
from capsize_atlas.planning.loading import FittedLoading
from capsize_atlas.sea.constants import HOUR
from capsize_atlas.simulator.waves import Condition
from capsize_atlas.study import Grid


def first_fit(design):
    runs, case, grid = as_runs(design.archive()), design.case, Grid()
    hs, tp = heights(grid, runs.hs.max()), np.array(grid.tp)
    return FittedLoading(runs, case, best.fit(runs, case), hs, tp, rate_limit(1e-2, 12))


def evenly(conditions, total, seed):
    """`total` runs shared among the distinct `conditions`, the odd ones by lot."""
    table = conditions[CONDITION].drop_duplicates()
    lot = np.random.default_rng(seed).permutation(len(table))
    return table.assign(runs=total // len(table) + (lot < total % len(table)))


def refitted(before, design, table, seed):
    rows = table[[*CONDITION, "runs"]].itertuples(index=False)
    more = design.simulate({Condition(*condition): count for *condition, count in rows}, seed)
    both = pd.concat([before.runs, as_runs(more)], ignore_index=True)
    return replace(before, runs=both, fitted=best.fit(both, before.case))


def in_rounds(loading, design, hours, rounds, seed):
    """Each round is planned on the model that the last one left."""
    for done in range(rounds):
        plan = spend({("", ""): loading}, hours / rounds)
        loading = refitted(loading, design, plan, seed + done)
    return loading


def settled(before, design, hours, rounds, seed):
    total = int(hours * HOUR // before.duration)
    spreads = {"archive": before.runs, "grid": before.cells, "undetermined": before.undetermined}
    after = {
        "plan": in_rounds(before, design, hours, rounds, seed),
        "plan, at once": in_rounds(before, design, hours, 1, seed),
    }
    for name, conditions in spreads.items():
        after[f"even, {name}"] = refitted(before, design, evenly(conditions, total, seed), seed)
    return {way: len(before.undetermined) - len(each.undetermined) for way, each in after.items()}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--hours", type=float, default=1000)
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--tries", type=int, default=3)
    parser.add_argument("--ships", nargs="+", choices=NAMED, default=list(NAMED))
    arguments = parser.parse_args()
    rows = {}
    for name in arguments.ships:
        design = NAMED[name]
        before = first_fit(design)
        for seed in range(100, 100 * arguments.tries + 1, 100):
            counts = settled(before, design, arguments.hours, arguments.rounds, seed)
            rows[name, seed] = {"undetermined": len(before.undetermined), **counts}
            print(name, rows[name, seed], file=sys.stderr, flush=True)
    tries = pd.DataFrame(rows).T
    result = tries.groupby(level=0, sort=False).mean()
    result.loc["all"] = totals = result.sum()
    print(result.round().astype(int).to_string())
    each = tries.groupby(level=1).sum()
    for way in totals.filter(like="even").index:
        ratios = ", ".join(f"{ratio:.1f}" for ratio in each["plan"] / each[way].clip(lower=1))
        print(f"plan / {way}: {totals['plan'] / max(totals[way], 1):.1f} (in each try: {ratios})")


if __name__ == "__main__":
    main()
