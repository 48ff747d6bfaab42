"""Reading and reducing time histories: against pandas, on two cores, and at ten times as many.

    python benchmarks/histories.py [--files 500]

Each history has 30 minutes at 2 Hz in 20 space-aligned columns, and one in ten capsizes. The
largest set takes 4.7 GB in the temporary folder. Every reading starts with no reductions kept.
"""

import argparse
import json
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from capsize_atlas.readers.config import CONFIG_FILE, load_study
from capsize_atlas.stages.runs import history_cache, read_runs

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.jobs import job_in

CONFIG = """\
zero_heading: following
ships:
  ship:
    length: 100
    loadings:
      deep: {archives: "runs/Hs{hs}_Tp{tp}/V{speed}_H{heading}_{run}.dat", capsize_angle: 60}
"""
NAMES = [
    "time[s]",
    "wave[m]",
    "x[m]",
    "y[m]",
    "z[m]",
    "roll[deg]",
    *(f"f{n}[kN]" for n in range(14)),
]
SAMPLES = 3601
REPEATS = 3


def history(seed):
    """The text of a history, with a format in place of each roll."""
    random = np.random.default_rng(seed)
    values = 5 * random.standard_normal((SAMPLES, len(NAMES)))
    values[:, 0] = np.arange(SAMPLES) / 2
    values[:, 1] = 4 * np.sin(values[:, 0] * 0.6)
    form = "%13.5E" * 5 + "%%13.5E" + "%13.5E" * 14
    rows = (form % (*row[:5], *row[6:]) for row in values)
    return "\n".join(["".join(f"{name:>13}" for name in NAMES), *rows]) + "\n"


def roll(run):
    random = np.random.default_rng(run)
    phases = np.outer(np.arange(SAMPLES) / 2, random.uniform(0.45, 0.65, 8))
    angles = 4 * np.sin(phases + random.uniform(0, 2 * np.pi, 8)).sum(axis=1)
    if run % 10 == 0:
        angles[3000:] = 90
    return tuple(angles)


def write_study(folder, files):
    """Ten histories in turn, each time with a roll of its own."""
    (folder / CONFIG_FILE).parent.mkdir(exist_ok=True)
    (folder / CONFIG_FILE).write_text(CONFIG)
    texts = [history(seed) for seed in range(10)]
    for run in range(files):
        path = folder / f"runs/Hs{7 + run % 3}_Tp11/V10_H{15 * (run % 7)}_{run}.dat"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"# run {run}\n{texts[run % 10] % roll(run)}")


def timed(work):
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return {"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu}


def with_pandas(folder):
    for path in sorted(folder.glob("runs/*/*.dat")):
        pd.read_csv(path, sep=r"\s+", skiprows=1)


def with_the_rule(folder, cores):
    names = {"ship": "ship", "loading": "deep"}
    job = job_in(folder, load_study(folder), names, cores)
    read_runs(job)


def measure_here(folder, cores):
    """No cores stands for pandas."""
    history_cache(folder)  # a worker has the program's digest already
    times = timed(lambda: with_the_rule(folder, cores) if cores else with_pandas(folder))
    largest = max(
        resource.getrusage(whose).ru_maxrss
        for whose in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return times | {"megabytes": largest / (1e6 if sys.platform == "darwin" else 1e3)}


def measure(folder, cores, repeats=REPEATS, keep=False):
    """The least of several measurements, each in a process of its own."""
    results = []
    for _ in range(repeats):
        if not keep:
            shutil.rmtree(folder / "results", ignore_errors=True)
        command = [sys.executable, __file__, "--measure", str(folder), str(cores)]
        results.append(json.loads(subprocess.check_output(command)))
    return {key: min(result[key] for result in results) for key in results[0]}


def report(folder, files):
    write_study(folder, files)
    bare, one, two = (measure(folder, cores) for cores in (0, 1, 2))
    again = measure(folder, 1, repeats=1, keep=True)
    print(f"{files} histories: pandas {bare['cpu']:.2f} CPU s, read_runs {one['cpu']:.2f} CPU s")
    print(f"  per core: {one['cpu'] / bare['cpu']:.2f} of pandas's time (target: at most 0.5)")
    print(f"  two cores: {one['wall'] / two['wall']:.2f} times one (target: at least 1.6)")
    print(f"  again, with reductions kept: {again['cpu']:.2f} CPU s", flush=True)
    write_study(folder, 10 * files)
    many = measure(folder, 2, repeats=1)
    print(
        f"  largest process: {two['megabytes']:.0f} MB, and {many['megabytes']:.0f} MB "
        f"at {10 * files} histories (target: under 500)"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--files", type=int, default=500)
    parser.add_argument("--measure", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        print(json.dumps(measure_here(Path(arguments.measure[0]), int(arguments.measure[1]))))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            report(Path(scratch), arguments.files)
