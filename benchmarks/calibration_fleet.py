"""Simulate the calibration fleet: each ship's archive, and her true rates by subset simulation.

    python benchmarks/calibration_fleet.py FOLDER [--ships NAME ...]

FOLDER gets <ship>-runs.csv and <ship>-deep.csv. The latter has the columns hs, tp, speed, heading,
rate and relative_error, down to 1e-8 per hour. A ship that is there already is left alone. The
whole fleet takes about 30 minutes on one core.
"""

import argparse
from pathlib import Path

import fleet
import numpy as np
import pandas as pd

from capsize_atlas.sea.waves import buckley_height, buckley_period
from capsize_atlas.simulator.subset import Rung, ladders
from capsize_atlas.simulator.waves import Condition

LADDERS, LADDERS_ON_ONE_HEADING = 24, 4
TRAINS = 200
PERIODS = (0.65, 1.12)  # of the steepest sea as high as her highest


def tops(design, archive):
    """Where the ladders start: half on headings and speeds that capsized, and half on any."""
    random = np.random.default_rng(round(design.length))
    capsizes = archive.groupby(["speed", "heading"]).capsize_time.count()
    weights = np.sqrt(capsizes.to_numpy()) + 1e-9
    periods = np.multiply(PERIODS, buckley_period(design.highest_hs))
    count = LADDERS
    if len(capsizes) == 1:
        count, periods = LADDERS_ON_ONE_HEADING, (archive.tp.min(), archive.tp.max())
    for number, tp in enumerate(np.linspace(*periods, count).round(1)):
        chances = weights / weights.sum() if number % 2 else None
        speed, heading = capsizes.index[random.choice(len(capsizes), p=chances)]
        steepest = np.inf if design.resonance else 1.1 * float(buckley_height(tp))
        yield Condition(min(design.highest_hs, steepest), tp, speed, heading)


def truth(design, archive):
    rows, every = [], list(tops(design, archive))
    for speed in sorted({top.speed for top in every}):
        some = [top for top in every if top.speed == speed]
        found = ladders(design.simulator(speed), some, seed=round(speed), trains=TRAINS)
        for top, rungs in zip(some, found, strict=True):
            rows += [(*top._replace(hs=round(rung.hs, 3)), *rung[1:]) for rung in rungs]
    return pd.DataFrame(rows, columns=[*Condition._fields, *Rung._fields[1:]])


def make(folder, names=fleet.NAMES):
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        if not (path := folder / f"{name}-deep.csv").exists():
            design = fleet.design(name)
            runs = design.archive()
            runs.to_csv(folder / f"{name}-runs.csv", index=False)
            cells = truth(design, runs)
            cells.to_csv(path, index=False, float_format="%.5g")
            print(
                f"{name}: {runs.capsize_time.count()} capsizes in {len(runs)} runs up to"
                f" {design.highest_hs} m, and truth in {len(cells)} cells",
                flush=True,
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--ships", nargs="+", choices=fleet.NAMES, default=fleet.NAMES)
    arguments = parser.parse_args()
    make(arguments.folder, arguments.ships)
