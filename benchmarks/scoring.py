"""How estimates and bounds compare with true rates. A missing value counts as wrong."""

import numpy as np
import pandas as pd
from scipy import special

from capsize_atlas.core.run_columns import RUN_COLUMNS
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.estimators import best
from capsize_atlas.estimators.counting import poisson_interval

LIMIT = rate_limit(1e-2, 12)
RARE, DEEP = 1e-2, 1e-4  # per hour
ENOUGH = 10  # capsizes, for a brute-force rate to count as known
SAFE_QUANTILE = 0.95
LEAST_ERROR = 0.3  # in the logarithm of a rate by subset simulation


def as_runs(table):
    runs = table.assign(runs=1, capsizes=table.capsize_time.notna(), source="", line=0)
    return runs.reindex(columns=list(RUN_COLUMNS)).astype(RUN_COLUMNS)


def read_runs(path):
    return as_runs(pd.read_csv(path))


def read_truth(path):
    """Cells with their `truth`, its `least` and `most`, and whether it is `known` well."""
    cells = pd.read_csv(path, dtype=float)
    if "rate" in cells:
        truth, factor = cells.pop("rate"), np.exp(2 * cells.relative_error.clip(LEAST_ERROR))
        return cells.assign(truth=truth, least=truth / factor, most=truth * factor, known=True)
    return cells.assign(
        truth=cells.capsizes / cells.hours,
        least=poisson_interval(cells.capsizes, cells.hours)[0],
        most=special.gammaincinv(cells.capsizes + 1, SAFE_QUANTILE) / cells.hours,
        known=cells.capsizes >= ENOUGH,
    )


def predicted(fitted, cells, method=best, name="rate"):
    """The cells, with `rate`, `rate_lower` and `rate_upper`."""
    seas, sea = np.unique(cells[["hs", "tp"]].to_numpy(), axis=0, return_inverse=True)
    found = method.predict(fitted, *seas.T)
    at = sea, *(np.searchsorted(found[axis].values, cells[axis]) for axis in ("speed", "heading"))
    return cells.assign(**{f"rate{end}": found[name + end].values[at] for end in best.SUFFIXES})


def scores(cells, limit=LIMIT, between=(0, RARE)):
    """Errors are medians in decades, at true rates `between` these. Verdicts are for `limit`."""
    scored = cells[cells.known & cells.truth.between(*between, inclusive="right")]
    error, slack = (np.log10(scored[name] / scored.truth) for name in ("rate", "rate_upper"))
    safe, unsafe, passed = cells.most < limit, cells.least > limit, cells.rate_upper <= limit
    return {
        "cells": len(scored),
        "error": f"{error.abs().fillna(np.inf).median():.2f}",
        "bias": f"{error.median():+.2f}",
        "upper above": f"{slack.fillna(np.inf).median():.2f}",
        "upper holds": f"{(cells.rate_upper >= cells.least)[cells.known].mean():.1%}",
        "lower holds": f"{(cells.rate_lower <= cells.most).mean():.1%}",
        "unsafe passed": f"{passed[unsafe].sum()} of {unsafe.sum()}",
        "safe passed": f"{passed[safe].mean():.0%} of {safe.sum()}",
        "safe failed": f"{(cells.rate_lower > limit)[safe].mean():.0%}",
    }


def deep_scores(cells):
    return scores(cells, DEEP, (0, DEEP))


def show(rows):
    print(pd.DataFrame(rows).T.to_string(), end="\n\n", flush=True)
