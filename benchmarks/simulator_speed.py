"""Simulated hours per core-second, for the example cutter's whole run table at a 0.5 s step."""

import sys
import time

from capsize_atlas.core import resources
from capsize_atlas.readers.config import load_study
from capsize_atlas.simulator.hull import Hull
from capsize_atlas.simulator.runs import Simulator, requested_runs

TARGET = 500


def main():
    study = load_study(resources.ROOT)
    simulator = Simulator.of(Hull.of(study.ships["cutter"], "arrival"), study.spectrum)
    start = time.process_time()
    runs = simulator.table(requested_runs(simulator.hull.settings))
    seconds = time.process_time() - start
    hours = runs.capsize_time.fillna(runs.duration).sum() / 3600  # only those recorded
    print(f"{len(runs):,} runs, {hours:,.0f} h at a step of {simulator.step} s, in {seconds:.1f} s")
    print(f"{hours / seconds:,.0f} simulated hours per core-second (target: {TARGET})")
    return 0 if hours / seconds >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
