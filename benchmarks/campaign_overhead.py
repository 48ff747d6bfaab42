"""The share of a campaign's time that is the workflow's own, on two cores.

    python benchmarks/campaign_overhead.py [HOURS...] [--seconds 10]

The simulator is a stand-in that sleeps for each batch. All else is the workflow's own: starting,
planning, fitting, reading, and any time that a core waits. The settings are the defaults, for one
loading with four speeds. 1000 hours take about four minutes, and 4000 about fifteen.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import campaigns, small_study

CORES = 2


def measure(hours, seconds):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        campaign = {"speeds": [5, 10, 15, 20], "max_hs": 14, "command": campaigns.COMMAND}
        loading = {"capsize_angle": 60, "roll_period": 11, "campaign": campaign}
        ships = {"cutter": {"length": 90, "loadings": {"arrival": loading}}}
        small_study.write_config(folder, {"zero_heading": "following", "ships": ships})
        campaigns.set_fault(folder, f"time.sleep({seconds})")
        command = [sys.executable, "-m", "capsize_atlas", "simulate", folder]
        start = time.perf_counter()
        subprocess.check_output([*command, "--hours", str(hours), "--cores", str(CORES)])
        wall, batches = time.perf_counter() - start, len(campaigns.calls(folder))
        made = campaigns.kept(folder).duration.sum() / 3600
    own = wall - batches * seconds / CORES
    print(
        f"{made:,.0f} of {hours:,g} hours in {batches} batches: {wall:.0f} s, "
        f"of which {own:.0f} s, or {own / wall:.1%}, are the workflow's own",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hours", nargs="*", type=float, default=[1000, 4000])
    parser.add_argument("--seconds", type=float, default=10, help="that a batch takes")
    given = parser.parse_args()
    for budget in given.hours:
        measure(budget, given.seconds)
