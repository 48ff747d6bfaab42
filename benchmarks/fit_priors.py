"""Simulate the calibration fleet, fit the model's priors to it, and write them into the source.

    python benchmarks/fit_priors.py FOLDER

FOLDER keeps the fleet, as `calibration_fleet.py` makes it. The priors are those under which all the
ships' archives and true rates are most likely together, by MacKay's (1992) updates.
"""

import argparse
from dataclasses import dataclass, fields, replace
from itertools import product
from pathlib import Path

import calibration_fleet
import fleet
import numpy as np
import pandas as pd
import starting_priors
from scoring import read_runs
from threadpoolctl import threadpool_limits

from capsize_atlas.estimators.rare import fitted_priors, terms
from capsize_atlas.estimators.rare.basis import PARTS
from capsize_atlas.estimators.rare.modes import Mode, Scales
from capsize_atlas.estimators.rare.priors import LEADERS, Coefficient, Priors, prior_of
from capsize_atlas.estimators.rare.propagation import WARM_UP, Propagation
from capsize_atlas.estimators.rare.tallies import CAPSIZE, Tallies, tally

START = Priors(
    prior_of(terms.ROLL, starting_priors.ROLL), prior_of(terms.SUDDEN, starting_priors.SUDDEN)
)
NEVER = 5.0  # a margin
ROUNDS = 30
STEP = 0.6  # of a Newton step in the means
LINK_STEP = 0.3
LINK_SPREAD = 0.5  # beforehand, of the part that follows a leader, over the term's own
START_COUNTS_FOR = 2  # known weights, in each spread
RUNG_SPACING = 2  # neighbouring rungs of a ladder share most of their error, so some are left out


@dataclass(frozen=True)
class Broaching(Mode):
    """The sudden mode, as the simulator is known to have it: only with the sea abaft the beam."""

    broaches: bool = False

    def design(self, sailing, hs, tp, level):
        possible = self.broaches & (self.scales.heading[sailing] < 90)
        return super().design(sailing, hs, tp, level) * np.where(possible, 1, 1e-4)[:, None]

    def margin(self, design, coefficients):
        margin, gradient = super().margin(design, coefficients)
        return margin + NEVER * (design[:, 0] < 1), gradient


def propagation(folder, name):
    """The fit to one ship's archive, and to her true rates as if they too had been counted."""
    runs, case = read_runs(folder / f"{name}-runs.csv"), fleet.drawn(name).case
    grouped = runs.groupby(["speed", "heading"])
    sailings = grouped.size().index
    rows = tally(runs, grouped.ngroup().to_numpy(), case.capsize_angle)
    scales = Scales.of(case, *sailings.to_frame().to_numpy().T, rows)

    truth = pd.read_csv(folder / f"{name}-deep.csv", dtype=float).iloc[::RUNG_SPACING]
    events, ones = truth.relative_error**-2, np.ones(len(truth))
    sailing = sailings.get_indexer(pd.MultiIndex.from_frame(truth[["speed", "heading"]]))
    known = sailing, truth.hs, truth.tp, CAPSIZE * ones, events, 0 * ones, ones, events / truth.rate
    columns = zip(fields(Tallies), known, strict=True)
    rows = Tallies(*(np.r_[getattr(rows, field.name), more] for field, more in columns))
    rows = rows[np.argsort(rows.sailing, kind="stable")]
    sudden = Broaching(scales, START.sudden, bool(fleet.drawn(name).broaching_slope))
    return Propagation(Mode(scales, START.roll), sudden, rows)


def links(prior, posteriors):
    """One scoring step in how each term follows the leaders, as (term, leader)."""
    names, now = list(prior.terms), np.array(list(prior.coefficients.values()), float)
    found = now[:, 1 + PARTS :].copy()
    for column, leader in enumerate(LEADERS if set(LEADERS) <= set(names) else ()):
        lead = names.index(leader)
        for term, name in enumerate(names):
            if name in (*LEADERS[: column + 1], "ripple") or not now[term, 2]:
                continue
            information = (now[lead, 2] / now[term, 2]) ** 2 / LINK_SPREAD**2
            score = -found[term, column] * information
            for each, part in product(posteriors, np.flatnonzero(now[term, 2 : 1 + PARTS]) + 1):
                i, j = (
                    np.flatnonzero(each.basis.group == PARTS * at + part) for at in (term, lead)
                )
                covariance, wide = each.weight_covariance, each.inflation
                ratio = now[lead, 1 + part] / now[term, 1 + part] / wide[i[0]]
                score += ratio * (each.weights[i] * each.weights[j] + covariance[i, j]).sum()
                known = (wide[i] - covariance[i, i]) * (wide[j] - covariance[j, j])
                information += ratio**2 * (known + covariance[i, j] ** 2).sum()
            found[term, column] += LINK_STEP * score / information
    return found


def improved(prior, start, posteriors, held):
    """One update of a mode's prior. The terms `held` keep their starting numbers."""
    now, first = (np.array(list(each.coefficients.values()), float) for each in (prior, start))
    free = np.array([name not in held for name in prior.terms])
    following = links(prior, posteriors)
    spreads, first_spreads = now[:, 1 : 1 + PARTS], first[:, 1 : 1 + PARTS]
    squares, determined = np.zeros((2, now.shape[0] * PARTS))
    gradient, curvature = (first - now)[:, 0] / first[:, 1] ** 2, np.diag(first[:, 1] ** -2)
    for each in posteriors:
        group, share = each.basis.group, 1 / each.inflation
        squares += np.bincount(group, each.weights**2 * share, len(squares))
        known = 1 - each.weight_covariance.diagonal() * share
        determined += np.bincount(group, known, len(squares))
        # A change of a term's mean is one of all its weights that are common to the ship.
        common = (group == PARTS * np.arange(len(now))[:, None]) / now[:, [1]]
        gradient += (common * share) @ each.weights
        curvature += (common * share) @ (common.T - each.weight_covariance @ (common * share).T)
    now[free, 0] += STEP * np.linalg.solve(curvature[np.ix_(free, free)], gradient[free])
    variances = spreads**2 * squares.reshape(-1, PARTS) + START_COUNTS_FOR * first_spreads**2
    spreads[free] = np.sqrt(variances / (determined.reshape(-1, PARTS) + START_COUNTS_FOR))[free]
    now[:, 1 + PARTS :] = following
    rows = (Coefficient(*row) for row in now.tolist())
    return prior._replace(coefficients=dict(zip(prior.terms, rows, strict=True)))


def fit(folder, names=fleet.NAMES):
    ships, priors = [propagation(folder, name) for name in names], list(START)
    for _ in range(ROUNDS):
        for ship in ships:
            ship.sweep(rescale=True)
        for which, held in enumerate(starting_priors.HELD if ships[0].sweeps > WARM_UP + 2 else ()):
            sites = [ship.sites[which] for ship in ships]
            found = [each.posterior for each in sites]
            priors[which] = improved(priors[which], START[which], found, held)
            for each in sites:
                each.mode = replace(each.mode, prior=priors[which])
    return Priors(*map(widened, priors))


def widened(prior):
    coefficients = {
        name: each._replace(ship=max(each.ship, starting_priors.LEAST_SHIP_SPREAD.get(name, 0)))
        for name, each in prior.coefficients.items()
    }
    return prior._replace(coefficients=coefficients)


def source(priors):
    lines = ['"""Written by `make priors`. Each row is a `priors.Coefficient`."""', ""]
    for mode, prior in priors._asdict().items():
        rows = prior.coefficients | {"length_scales": (prior.heading_scale, prior.froude_scale)}
        lines.append(f"{mode.upper()}: dict[str, tuple[float, ...]] = {{")
        for name, row in rows.items():
            lines.append(f'    "{name}": {tuple(round(float(each), 3) for each in row)},')
        lines.append("}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    with threadpool_limits(1):
        calibration_fleet.make(folder)
        Path(fitted_priors.__file__).write_text(source(fit(folder)), encoding="utf-8")
    print(f"Wrote {fitted_priors.__file__}")
