"""What a ship of the fleet says of a mode's coefficients, and how likely a prior makes that.

Her archive is fitted as the product fits it. About that fit, the site approximations and her true
rates are linear observations with Gaussian errors, whose likelihood has a closed form.
"""

from dataclasses import dataclass
from typing import NamedTuple

import fleet
import numpy as np
import pandas as pd
from scipy.linalg import lapack
from scoring import read_runs

from capsize_atlas.estimators.rare.basis import correlation
from capsize_atlas.estimators.rare.modes import Mode, Scales
from capsize_atlas.estimators.rare.propagation import Propagation
from capsize_atlas.estimators.rare.tallies import CAPSIZE, tally
from capsize_atlas.planning.aims import margin_at

TOLERANCE = 0.05  # deviations, to which each ship is fitted
NEVER = 5.0  # a margin
RUNG_RATES = (1e-2, 3e-4, 1e-6)  # per hour; of each ladder, the rungs nearest to these are used
RUNG_REACH = 1.2  # in ln rate
# Repeated ladders scatter by this share of the error that they state, which is cautious.
ACTUAL_ERROR = 0.65
LEAST_ERROR = 0.015  # of a margin
DOMINANT = 0.95  # of the fitted rate, for a true rate to be put down to one mode
LEAST_INFORMATION = 0.15  # of a direction in a sailing condition's coefficients, over the prior's
FAINT = 0.05  # the root of the information that carries the score left in the other directions
NUDGE = 1e-6


@dataclass(frozen=True)
class Broaching(Mode):
    """The sudden mode, as the simulator is known to have it: only with the sea abaft the beam."""

    broaches: bool = False

    def design(self, sailing, hs, tp, level):
        possible = self.broaches & (self.scales.heading[sailing] < 90)
        design = super().design(sailing, hs, tp, level)
        design[~possible, :-1] *= 1e-4
        return design

    def margin(self, design, coefficients):
        margin, gradient = super().margin(design, coefficients)
        return margin + NEVER * (design[:, 0] < 1), gradient


class Evidence(NamedTuple):
    """Each of `observed` is its row of `gradient` times a sailing condition's coefficients, plus
    a standard normal error."""

    gradient: np.ndarray
    observed: np.ndarray
    sailing: np.ndarray
    coordinates: np.ndarray  # of the sailing conditions
    metric: np.ndarray  # the mean outer product of her margins' gradients

    def misfit(self, prior):
        """Minus the log likelihood, and its gradient in each of the prior's fitted arrays."""
        rows, pairs = self.gradient, np.ix_(self.sailing, self.sailing)
        near = correlation(self.coordinates * prior.decays)
        ship, regional, local = rows * prior.ship, rows @ prior.regional, rows @ prior.local
        alike, same = near[pairs], self.sailing == self.sailing[:, None]
        by_region = regional @ regional.T
        covariance = ship @ ship.T + by_region * alike + local @ local.T * same + np.eye(len(rows))
        factor = lapack.dpotrf(covariance, lower=1)[0]
        half = lapack.dpotri(factor, lower=1)[0]
        inverse = half + np.tril(half, -1).T
        residual = self.observed - rows @ prior.mean
        score = inverse @ residual
        slope = inverse - np.outer(score, score)  # twice the gradient in the covariance

        members = np.eye(len(near))[self.sailing]
        by_pair = members.T @ (slope * by_region) @ members / 2
        nudged = (correlation(self.coordinates * (prior.decays + NUDGE * e)) for e in np.eye(3))
        return np.log(factor.diagonal()).sum() + residual @ score / 2, {
            "mean": -rows.T @ score,
            "ship": (rows * (slope @ ship)).sum(axis=0),
            "regional": rows.T @ (slope * alike @ regional),
            "local": rows.T @ (slope * same @ local),
            "decays": np.array([(by_pair * (each - near)).sum() / NUDGE for each in nudged]),
        }


def evidence(folder, name, priors, units):
    """Of each mode. `units` are their coefficients' usual spreads."""
    runs, ship = read_runs(folder / f"{name}-runs.csv"), fleet.drawn(name)
    grouped = runs.groupby(["speed", "heading"])
    places = grouped.size().index
    rows = tally(runs, grouped.ngroup().to_numpy(), ship.capsize_angle)
    scales = Scales.of(ship.case, *places.to_frame().to_numpy().T, rows)
    modes = Mode(scales, priors.roll), Broaching(scales, priors.sudden, bool(ship.broaching_slope))
    fit = Propagation(*modes, rows)
    fit.settle(TOLERANCE)

    cells = rungs(pd.read_csv(folder / f"{name}-deep.csv", dtype=float))
    cells["sailing"] = places.get_indexer(pd.MultiIndex.from_frame(cells[["speed", "heading"]]))
    rates = np.array([each.mode.rate(at_cells(each, cells)[0]) for each in fit.sites])
    found = []
    for sites, share, unit in zip(fit.sites, rates / rates.sum(axis=0), units, strict=True):
        own = cells[share > DOMINANT]
        parts = zip(of_archive(sites, unit), of_truth(sites, own), strict=True)
        seen = sites.gradient * np.sqrt(sites.precision / (sites.precision.sum() + 1))[:, None]
        sought = at_cells(sites, own)[1] / np.sqrt(len(own) + 1)
        metric = (seen.T @ seen + sought.T @ sought) / 2
        found.append(Evidence(*map(np.concatenate, parts), scales.coordinates, metric))
    return found


def rungs(cells):
    """Those that are used, each with its ladder's number."""
    cells["ladder"] = cells.groupby(["tp", "speed", "heading"], sort=False).ngroup()
    gaps = (np.log(cells.rate / rate).abs() for rate in RUNG_RATES)
    nearest = [gap[gap < RUNG_REACH].groupby(cells.ladder).idxmin() for gap in gaps]
    return cells.loc[np.unique(np.concatenate(nearest)).astype(int)]


def at_cells(sites, cells):
    sailing = cells.sailing.to_numpy()
    design = sites.mode.design(sailing, cells.hs.to_numpy(), cells.tp.to_numpy(), np.array(CAPSIZE))
    return sites.mode.margin(design, sites.posterior.mean[sailing])


def of_archive(sites, unit):
    """Each sailing condition's sites, as a few observations that say as much."""
    gradient, observed, sailing, mean = [], [], [], sites.mode.prior.mean
    for index, part in enumerate(sites.parts):
        rows, score = sites.gradient[part] * unit, sites.score[part].sum(axis=0) * unit
        values, vectors = np.linalg.eigh(rows.T * sites.precision[part] @ rows)
        kept = values > LEAST_INFORMATION
        roots, vectors = np.sqrt(values[kept]), vectors[:, kept].T
        left = score - (vectors @ score) @ vectors
        if (size := np.linalg.norm(left)) > NUDGE:
            roots, vectors = np.r_[roots, FAINT], np.vstack([vectors, left / size])
        gradient.append(vectors * roots[:, None] / unit)
        observed.append(vectors @ score / roots + gradient[-1] @ mean)
        sailing.append(np.full(len(roots), index))
    return map(np.concatenate, (gradient, observed, sailing))


def of_truth(sites, cells):
    """A ladder's error is a random walk down it, which is unbiased in the rate and not its log."""
    mode, sailing, ladder = sites.mode, cells.sailing.to_numpy(), cells.ladder.to_numpy()
    error = ACTUAL_ERROR * cells.relative_error.to_numpy()
    rate = cells.rate.to_numpy() * np.exp(error**2 / 2)
    true = margin_at(mode, rate)
    per_log = (true - margin_at(mode, rate * np.exp(NUDGE))) / NUDGE
    walk = np.minimum.outer(error, error) ** 2 * (ladder == ladder[:, None])
    root = np.linalg.cholesky(
        walk * np.outer(per_log, per_log) + LEAST_ERROR**2 * np.eye(len(walk))
    )
    margin, gradient = at_cells(sites, cells)
    observed = true - margin + (gradient * sites.posterior.mean[sailing]).sum(axis=1)
    return np.linalg.solve(root, gradient), np.linalg.solve(root, observed), sailing
