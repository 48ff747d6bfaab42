"""A build from 15,600 runs with achieved speeds, headings and Hs, beside one with the ordered.

    python benchmarks/measured_conditions.py

The achieved values scatter by 0.3 kn, 1.5 degrees and 2% of Hs, as standard deviations.
"""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from builds import build, write_study

ATLAS = "results/atlas/cutter.nc"


def as_achieved(path):
    runs = pd.read_csv(path)
    hs, speed, heading = np.random.default_rng(0).standard_normal((3, len(runs)))
    runs["hs"] = (runs.hs * (1 + 0.02 * hs)).round(2)
    runs["speed"] = (runs.speed + 0.3 * speed).round(2)
    runs["heading"] = ((runs.heading + 1.5 * heading) % 360).round(1)
    runs.to_csv(path, index=False)


def timed(folder):
    """Seconds by the clock, and of the processors."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds, _ = build(folder)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return np.array([seconds, sum(after[:2]) - sum(before[:2])])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        ordered, achieved = (
            write_study(Path(scratch, name), 1) for name in ("ordered", "achieved")
        )
        as_achieved(achieved / "archives/0-a.csv")
        times = zip(["By the clock", "CPU"], timed(ordered), timed(achieved), strict=True)
        for kind, first, second in times:
            print(f"{kind}: {first:.1f} s, then {second:.1f} s: {second / first:.2f} (at most 2)")
        command = [sys.executable, "-m", "capsize_atlas", "diff", "--json"]
        changes = json.loads(subprocess.check_output([*command, ordered / ATLAS, achieved / ATLAS]))
        print(f"Verdicts that differ: {len(changes['verdicts'])} (none may)")
        print(f"Variables that differ: {changes['variables']}")
