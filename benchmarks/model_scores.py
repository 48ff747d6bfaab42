"""Score the best estimate against true rates, and time its fit.

    python benchmarks/model_scores.py SET... [--fleet FOLDER]

benchmark     The six ships in benchmarks/tables, with the papers' methods on the first three
poorer        Those three, with part of each archive taken away
closed-form   Ships whose tails are of other shapes than Rice's
fleet         The calibration fleet, to which the priors were fitted. It is simulated if need be
roll-angles   Whether the fit converges for each roll angle, on every other ship of that fleet
unused        What that fleet's fits could gain from evidence that the model leaves out
"""

import argparse
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import calibration_fleet
import closed_form
import fleet
import numpy as np
import pandas as pd
import unused_evidence
from scoring import LIMIT, RARE, deep_scores, predicted, read_runs, read_truth, scores, show
from threadpoolctl import threadpool_limits

from capsize_atlas.estimators import best, self_check
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.papers import METHODS
from capsize_atlas.estimators.rare.sailing_conditions import fit_sailing_conditions
from capsize_atlas.study.methods import Spectrum
from capsize_atlas.study.model import Model

TABLES = Path(__file__).parent / "tables"
FIRST = {"cutter": Case(107, 65, 12), "patrol": Case(70, 55, 10), "sloop": Case(88, 70, 11)}
STEERED = {
    "longliner": Case(48, 58, 9.7, Spectrum(shape="jonswap", gamma=2)),
    "destroyer": Case(145, 62, 11.5, Spectrum(shape="jonswap", gamma=2)),
}
SHIPS = FIRST | STEERED | {"biased": Case(120, 25, 12.5, Spectrum(shape="jonswap", gamma=3.3))}
ROLL_ANGLES = (0.3, 0.5, 0.65, 0.77, 0.9)  # of the capsize angle


@cache
def archive(ship):
    return read_runs(TABLES / f"{ship}-runs.csv.gz")


def against(fits, kind, **options):
    """The cells of that kind of truth, for those of the fitted ships that have it."""
    paths = {ship: TABLES / f"{ship}-{kind}.csv.gz" for ship in fits}
    found = {ship: path for ship, path in paths.items() if path.exists()}
    return pd.concat(
        {ship: predicted(fits[ship], read_truth(path), **options) for ship, path in found.items()}
    )


def benchmark(_):
    fits, seconds = {}, {}
    for ship, case in SHIPS.items():
        runs, start = archive(ship), time.process_time()
        fits[ship] = best.fit(runs, case)
        seconds[ship] = round(time.process_time() - start, 1)
    rolls = {
        ship: best.fit(archive(ship), replace(SHIPS[ship], model=Model(roll_angle=40)))
        for ship in ("cutter", "destroyer")
    }
    cells = against(fits, "truth")
    sets = [[*FIRST], [*STEERED], [*FIRST, *STEERED], ["biased"]]
    show(
        {", ".join(ships): scores(cells.loc[ships]) for ships in sets}
        | {"rolls beyond 40°": scores(against(rolls, "roll40", name="roll_rate"))}
        | {"deep rates": deep_scores(against(fits, "deep"))}
    )
    papers = {}
    for method in METHODS:
        own = {ship: method.module.fit(archive(ship), case) for ship, case in FIRST.items()}
        papers[method.label] = scores(against(own, "truth", method=method.module))
    show(papers)
    print(f"CPU seconds for a fit with its self-check: {seconds}\n")


def poorer(_):
    def seaways(runs, chosen):
        every = runs[self_check.SEAWAY].drop_duplicates().sort_values(self_check.SEAWAY)
        return runs[self_check.among(runs, every.iloc[chosen(len(every))])]

    ways = {
        "no max_roll": lambda runs: runs.assign(max_roll=np.nan),
        "one seaway": lambda runs: seaways(runs, lambda count: [count // 2]),
        "the two mildest seaways": lambda runs: seaways(runs, lambda count: [0, 1]),
    }
    rows = {}
    for name, way in ways.items():
        fits = {ship: best.fit(way(archive(ship)), case) for ship, case in FIRST.items()}
        rows[name] = scores(against(fits, "truth"))
    show(rows)


def closed_forms(_):
    found = []
    for number, law in enumerate(closed_form.LAWS):
        for seed in range(10 * number, 10 * number + (3 if law.sailings == "one" else 1)):
            cells = predicted(best.fit(law.archive(seed), closed_form.CASE), law.truth())
            found.append(cells.assign(least=cells.truth, most=cells.truth, **law._asdict()))
    cells = pd.concat(found).assign(known=True)
    for by in ("power", ["sailings", "rolls"]):
        show({str(key): scores(part) for key, part in cells.groupby(by)})
    laws = list(closed_form.Law._fields)
    for side, holds in {"upper": "rate_upper >= truth", "lower": "rate_lower <= truth"}.items():
        shares = cells.assign(holds=cells.eval(holds)).groupby(laws).holds.mean()
        print(f"Laws on which the {side} bound holds in under 95% of cells, of {len(shares)}:")
        print(shares[shares < 0.95].round(2).to_string(), end="\n\n")


def whole_fleet(folder):
    calibration_fleet.make(folder)
    found, misfits = {}, []
    for name in fleet.NAMES:
        fitted = best.fit(read_runs(folder / f"{name}-runs.csv"), fleet.drawn(name).case)
        found[name] = predicted(fitted, read_truth(folder / f"{name}-deep.csv"))
        misfits += [name] * (fitted.attrs["misfit_widening"] > 1)
    cells, rows = pd.concat(found), {}
    for label, names in {"all headings": fleet.ON_ALL, "one": fleet.ON_ONE_HEADING}.items():
        rows[label] = scores(cells.loc[names], between=(LIMIT, RARE))
        rows[f"{label}, deep"] = deep_scores(cells.loc[names])
    show(rows)
    print(f"Ships whose own runs the model fits badly: {misfits}\n")


def roll_angles(folder):
    calibration_fleet.make(folder)
    fits, failures = 0, []
    for name in fleet.NAMES[::2]:
        runs, case = read_runs(folder / f"{name}-runs.csv"), fleet.drawn(name).case
        for angle in np.multiply(ROLL_ANGLES, case.capsize_angle).round():
            beyond = best.rolls_as_capsizes(runs, angle)
            sailings = fit_sailing_conditions(beyond, replace(case, capsize_angle=angle))
            fits += 1
            failures += [(name, angle)] * (not all(sailing.converged for sailing in sailings))
    print(f"Of {fits} fits, these did not converge: {failures}\n")


SETS = {
    "benchmark": benchmark,
    "poorer": poorer,
    "closed-form": closed_forms,
    "fleet": whole_fleet,
    "roll-angles": roll_angles,
    "unused": unused_evidence.measure,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("sets", nargs="+", choices=SETS)
    parser.add_argument("--fleet", type=Path, default=Path("build/fleet"))
    arguments = parser.parse_args()
    with threadpool_limits(1):
        for chosen in arguments.sets:
            SETS[chosen](arguments.fleet)
