"""Score every method against brute-force capsize rates, and time the best estimate's fit.

    python benchmarks/model_scores.py STUDY TRUTH [--archive no-roll] [--ships NAME ...]

STUDY has one loading a ship, whose archive is one run table with 0 for following seas. The folder
TRUTH holds <ship>-truth.csv, with the columns hs, tp, speed, heading, capsizes and hours.
`calibration_fleet.py` makes both. `--archive` first takes part of each archive away.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special
from threadpoolctl import threadpool_limits

from capsize_atlas.core.run_columns import RUN_COLUMNS
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.estimators import best, self_check
from capsize_atlas.estimators.counting import poisson_interval
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.papers import METHODS
from capsize_atlas.readers.config import load_study

LIMIT = rate_limit(1e-2, 12)
RARE = 1e-2  # per hour
ENOUGH = 10  # capsizes, for a brute-force rate to count as known
SAFE_QUANTILE = 0.95
MOST_SECONDS = 10


def seaways(runs, chosen):
    every = runs[self_check.SEAWAY].drop_duplicates().sort_values(self_check.SEAWAY)
    return runs[self_check.among(runs, every.iloc[chosen(len(every))])]


ARCHIVES = {
    "whole": lambda runs: runs,
    "no-roll": lambda runs: runs.assign(max_roll=np.nan),
    "one-seaway": lambda runs: seaways(runs, lambda count: [count // 2]),
    "two-mildest": lambda runs: seaways(runs, lambda count: [0, 1]),
}


def read_runs(path):
    runs = pd.read_csv(path)
    runs = runs.assign(runs=1, capsizes=runs.capsize_time.notna(), source="", line=0)
    return runs.reindex(columns=list(RUN_COLUMNS)).astype(RUN_COLUMNS)


def scores(cells):
    """A missing value counts as wrong."""
    truth = cells.capsizes / cells.hours
    unsafe = poisson_interval(cells.capsizes, cells.hours)[0] > LIMIT
    safe = special.gammaincinv(cells.capsizes + 1, SAFE_QUANTILE) / cells.hours < LIMIT
    known = cells.capsizes >= ENOUGH
    rare = known & (truth <= RARE)
    held = cells.rate_upper >= poisson_interval(cells.capsizes, cells.hours)[0]
    error, slack = (
        np.log10(cells[name][rare] / truth[rare]).fillna(np.inf) for name in ("rate", "rate_upper")
    )
    passed = cells.rate_upper <= LIMIT
    return {
        "has a value": f"{cells.rate[rare].notna().sum()} of {rare.sum()}",
        "median error": f"{error.abs().median():.2f}",
        "upper holds": f"{held[known].mean():.1%}",
        "upper above truth": f"{slack.median():.2f}",
        "unsafe passed": f"{passed[unsafe].sum()} of {unsafe.sum()}",
        "safe passed": f"{passed[safe].mean():.0%} of {safe.sum()}",
        "safe failed": f"{(cells.rate_lower > LIMIT)[safe].mean():.0%}",
    }


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("study", type=Path)
    parser.add_argument("truth", type=Path)
    parser.add_argument("--archive", choices=ARCHIVES, default="whole")
    parser.add_argument("--ships", nargs="+")
    arguments = parser.parse_args()
    study = load_study(arguments.study)
    methods = {"Best estimate": best} | {method.label: method.module for method in METHODS}
    found, seconds = {label: {} for label in methods}, {}
    for ship, name, loading in study.loadings():
        if arguments.ships and ship not in arguments.ships:
            continue
        runs = ARCHIVES[arguments.archive](read_runs(arguments.study / loading.archives[0]))
        truth = pd.read_csv(arguments.truth / f"{ship}-truth.csv", dtype=float)
        trial, case = self_check.Split(runs, truth), Case.of(study, ship, name)
        for label, method in methods.items():
            start = time.process_time()
            found[label][ship] = self_check.predict_held_out(method, trial, case)
            if method is best:
                seconds[ship] = time.process_time() - start

    pooled = {label: scores(pd.concat(each, ignore_index=True)) for label, each in found.items()}
    by_ship = {
        ship: scores(cells) | {"fit, s": f"{seconds[ship]:.1f}"}
        for ship, cells in found["Best estimate"].items()
    }
    for table in (pooled, by_ship):
        print(pd.DataFrame(table).T.to_string(), end="\n\n")
    slowest = max(seconds.values())
    print(f"Slowest fit with its self-check: {slowest:.1f} CPU seconds (target: {MOST_SECONDS})")
    return 0 if slowest <= MOST_SECONDS else 1


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
