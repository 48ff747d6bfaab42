"""The size of a loading's runs.js, and the time to make it beside that of counting her runs.

python benchmarks/run_index.py
"""

import time

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.audit.run_index import index_runs
from capsize_atlas.estimators.counting import count
from capsize_atlas.report.pages.run_script import run_script

FITTED = xr.Dataset({"reason": (("speed", "heading"), [[""]])}, {"speed": [0], "heading": [0]})
CONDITIONS = 12 * 5 * 13  # seas, speeds and headings


def runs_in(conditions, **columns):
    sea, speed, heading = np.unravel_index(conditions, (12, 5, 13))
    frame = {"hs": 3.0 + sea, "tp": 8.0 + sea, "speed": 5.0 * speed, "heading": 15.0 * heading}
    frame |= {"duration": 1800.0, "runs": 1, "capsizes": 0, "capsize_time": np.nan}
    frame |= {"max_roll": 31.4, "source": "archives/runs.csv", "line": np.arange(len(sea)) + 2}
    return pd.DataFrame(frame | columns)


def cases():
    random, repeating = np.random.default_rng(0), np.arange(10**6) % CONDITIONS
    yield "a million runs, by condition", runs_in(np.sort(repeating))
    yield "a million runs, by seed", runs_in(repeating)
    yield "a million runs, shuffled", runs_in(random.permutation(repeating))
    yield "a million runs, no two seas alike", runs_in(repeating, hs=random.uniform(3, 14, 10**6))
    names = [f"archives/histories/Hs9_Tp12/V15_H45_seed{n:05}.csv" for n in range(5000)]
    yield "5,000 histories", runs_in(repeating[:5000], source=names, line=0)


if __name__ == "__main__":
    for name, runs in cases():
        start = time.process_time()
        count(runs)
        counted = time.process_time()
        size = len(run_script(index_runs(runs), FITTED, "following", {}))
        taken = time.process_time() - counted
        print(
            f"{name:36} {size / 1e3:6.0f} kB {taken:5.2f} s, {taken / (counted - start):.1f} counts"
        )
