"""What the best estimate could gain, on the calibration fleet, from evidence that it leaves out."""

import calibration_fleet
import fleet
import numpy as np
import pandas as pd
from scoring import DEEP, RARE, read_runs, read_truth, show

from capsize_atlas.estimators.rare.modes import Mode, Scales, variance_along
from capsize_atlas.estimators.rare.priors import FITTED
from capsize_atlas.estimators.rare.propagation import TOLERANCE, Propagation
from capsize_atlas.estimators.rare.tallies import CAPSIZE, tally

SAILING = ["speed", "heading"]
PEAKS_WORTH = 4  # times as much as each run's largest roll
SISTERS = 2  # loadings
RIDGE = 20  # cells


def fitted(runs, case):
    grouped = runs.groupby(SAILING)
    places = grouped.size().index
    rows = tally(runs, grouped.ngroup().to_numpy(), case.capsize_angle)
    scales = Scales.of(case, *places.to_frame().to_numpy().T, rows)
    fit = Propagation(Mode(scales, FITTED.roll), Mode(scales, FITTED.sudden), rows)
    fit.settle(TOLERANCE)
    return fit, places


def at_cells(sites, sailing, cells):
    """A mode's rate in each cell, and its margin's gradient."""
    design = sites.mode.design(sailing, cells.hs.to_numpy(), cells.tp.to_numpy(), np.array(CAPSIZE))
    margin, gradient = sites.mode.margin(design, sites.posterior.mean[sailing])
    return sites.mode.rate(margin), gradient


def narrowing(fit, sailing, gradient):
    """The roll mode's deviation with more evidence, over today's, if the model is right."""
    roll = fit.sites[0]
    basis, now = roll.mode.basis, np.linalg.inv(roll.posterior.weight_covariance)
    cells = np.array(
        [row @ basis.of_sailing(at) for row, at in zip(gradient, sailing, strict=True)]
    )

    rows, prior = roll.gradient, roll.mode.prior
    weighted = rows * (roll.precision * (fit.rows.level != CAPSIZE))[:, None]
    bands = np.triu(basis.precision(np.array([weighted[at].T @ rows[at] for at in roll.parts])))
    with_peaks = now + (PEAKS_WORTH - 1) * (bands + np.triu(bands, 1).T)

    # Each sister has her own level, and is otherwise alike in all that is common to the ship.
    common = basis.factor > prior.regional.shape[1] + prior.local.shape[1]
    block, with_sisters = np.ix_(common, common), now.copy()
    learnt = np.linalg.inv(roll.posterior.weight_covariance[block])
    with_sisters[block] += SISTERS * (learnt - np.diag(1 / roll.inflation[common]))

    today, peaks, sisters = (
        variance_along(cells, np.linalg.inv(each)) ** 0.5
        for each in (now, with_peaks, with_sisters)
    )
    return {"peaks": peaks / today, "sisters": sisters / today}


def clues(runs, cell):
    """What the unused columns say in the cell's sailing condition."""
    own = runs[(runs.speed == cell.speed) & (runs.heading == cell.heading)]
    afloat, lost = own[own.capsizes == 0], own[own.wave_height > 0]
    seas = np.log(afloat[["hs", "tp"]] / [cell.hs, cell.tp]).assign(level=1)
    ratio = np.log(afloat.significant_roll / afloat.max_roll)
    plane = np.linalg.solve(seas.T @ seas + np.eye(3), seas.T @ ratio)
    waves = np.log([lost.wave_height / lost.hs, lost.wave_length / lost.tp**2]).T
    means = waves.sum(axis=0) / (len(lost) + 1)
    return {f"roll {number}": value for number, value in enumerate([*plane, ratio.std()])} | {
        f"wave {number}": value for number, value in enumerate(means)
    }


def left_over(cells, prefix):
    """The errors' root mean square, after a regression on these clues in the other ships."""
    x = cells.filter(like=prefix)
    x, errors = (x - x.mean()) / x.std(), cells.error - cells.error.mean()
    left = []
    for ship in cells.index.unique(0):
        others, known = x.drop(ship), errors.drop(ship)
        slopes = np.linalg.solve(others.T @ others + RIDGE * np.eye(x.shape[1]), others.T @ known)
        left.append(errors.loc[ship] - x.loc[ship] @ slopes)
    return f"{(pd.concat(left) ** 2).mean() ** 0.5 / errors.std(ddof=0):.0%}"


def measure(folder):
    calibration_fleet.make(folder)
    found = {}
    for name in fleet.ON_ALL:
        runs, cells = (
            read_runs(folder / f"{name}-runs.csv"),
            read_truth(folder / f"{name}-deep.csv"),
        )
        cells = cells[cells.truth.between(DEEP, RARE)].reset_index(drop=True)
        if cells.empty:
            continue
        fit, places = fitted(runs, fleet.drawn(name).case)
        sailing = places.get_indexer(pd.MultiIndex.from_frame(cells[SAILING]))
        (roll, gradient), (sudden, _) = (at_cells(each, sailing, cells) for each in fit.sites)
        found[name] = pd.DataFrame([clues(runs, cell) for cell in cells.itertuples()]).assign(
            error=np.log((roll + sudden) / cells.truth),
            by_roll=roll > sudden,
            **narrowing(fit, sailing, gradient),
        )
    cells = pd.concat(found)
    by_roll = cells[cells.by_roll]
    rows = {
        "error left, with significant_roll": left_over(cells, "roll "),
        "error left, with the triggering waves": left_over(cells, "wave "),
        "deviation left, with every peak": f"{by_roll.peaks.median():.0%}",
        "deviation left, with sister loadings": f"{by_roll.sisters.median():.0%}",
    }
    show({f"{len(cells)} cells": rows})
