"""Reading one run table of 100,000 rows and one of a million: time and memory.

python benchmarks/run_tables.py
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from capsize_atlas.stages.runs import read_runs
from capsize_atlas.study import Study

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.jobs import job_in

LOADING = {"archives": ["runs.csv"], "capsize_angle": 60}
STUDY = {"zero_heading": "following", "ships": {"a": {"length": 100, "loadings": {"b": LOADING}}}}
FORMS = {"plain": {}, "quoted, with decimal commas": {"sep": ";", "decimal": ",", "quoting": 1}}


def write_table(folder, rows, options):
    random = np.random.default_rng(0)
    capsized = random.random(rows) < 0.05
    columns = {
        "run": np.arange(rows),
        "seed": 10**11 + np.arange(rows),
        "hs": random.choice([7.5, 9, 11], rows),
        "tp": random.choice([11.5, 13], rows),
        "speed": random.choice([5, 10, 15, 20], rows),
        "heading": 15 * random.integers(0, 13, rows),
        "duration": 1800,
        "capsize_time": np.where(capsized, random.integers(1, 3600, rows) / 2, np.nan),
        "max_roll": np.where(capsized, 61, random.uniform(5, 59, rows).round(2)),
        "significant_roll": random.uniform(2, 30, rows).round(2),
    }
    pd.DataFrame(columns).to_csv(folder / "runs.csv", index=False, **options)


def measure(folder):
    job = job_in(folder, Study.model_validate(STUDY), {"ship": "a", "loading": "b"})
    start = time.process_time()
    read_runs(job)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.process_time() - start, peak / (1e6 if sys.platform == "darwin" else 1e3)


def apart(work, *arguments):
    """In a fresh process, so that its peak of memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


if __name__ == "__main__":
    for form, options in FORMS.items():
        for rows in (100_000, 1_000_000):
            with tempfile.TemporaryDirectory() as scratch:
                apart(write_table, Path(scratch), rows, options)
                seconds, megabytes = apart(measure, Path(scratch))
            print(f"{rows:>9,} runs, {form}: {seconds:.2f} CPU s, {megabytes:.0f} MB", flush=True)
