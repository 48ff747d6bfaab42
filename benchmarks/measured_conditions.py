"""A build from 15,600 runs with achieved speeds, headings and Hs, beside one with the ordered.

    python benchmarks/measured_conditions.py

The achieved values scatter by 0.3 kn, 1.5 degrees and 2% of Hs, as standard deviations.
"""

import json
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


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        ordered, achieved = (
            write_study(Path(scratch, name), 1) for name in ("ordered", "achieved")
        )
        as_achieved(achieved / "archives/0-a.csv")
        (first, _), (second, _) = build(ordered), build(achieved)
        print(f"Ordered {first:.1f} s, achieved {second:.1f} s: {second / first:.2f} (at most 2)")
        command = [sys.executable, "-m", "capsize_atlas", "diff", "--json"]
        changes = json.loads(subprocess.check_output([*command, ordered / ATLAS, achieved / ATLAS]))
        print(f"Verdicts that differ: {len(changes['verdicts'])} (none may)")
        print(f"Variables that differ: {changes['variables']}")
