"""A ship's loadings in one sea."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED
from capsize_atlas.risk.beam_seas import BeamHazard, on_the_beam
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.guidance import Handling

UNKNOWN = "unknown"
OUTCOMES = (PASS, UNDETERMINED, FAIL, UNKNOWN)


def verdict_shares(
    rates: xr.Dataset, limit: float, handling: Handling, hazard: BeamHazard | None
) -> Array:
    """By (outcome, hs, tp): shares of the simulated sailing conditions that she can make.

    Where she can make none, all is unknown. A beam that can hold her critical wave does not pass.
    """
    hs, tp = rates.hs.values, rates.tp.values
    lower, upper = (rates[name].values.astype(float) for name in ("rate_lower", "rate_upper"))
    fails, passes = lower > limit, upper <= limit
    if hazard:
        steep = hazard.per_hour(hs[:, None], tp) > limit
        passes &= ~(steep[:, :, None, None] & on_the_beam(rates.heading.values))
    able = np.broadcast_to(handling.can_make(hs, rates.speed.values)[:, None, :, None], upper.shape)
    none = ~able.any(axis=(2, 3), keepdims=True)
    outcome = np.select([none, fails, passes, np.isnan(upper)], [3, 2, 0, 3], default=1)
    counted = able | none
    counts = [(counted & (outcome == code)).sum(axis=(2, 3)) for code in range(len(OUTCOMES))]
    return np.asarray(counts / counted.sum(axis=(2, 3)))


def telling_sea(passing: Sequence[Array], too_steep: Array) -> tuple[int, int]:
    """The (hs, tp) index at which the loadings' shares that pass differ most.

    It is among the heights that all have, and not too steep if any is not. A tie goes to the sea in
    which nearest to half pass, then to the lower and the shorter.
    """
    heights = min(map(len, passing))
    shares = np.stack([each[:heights] for each in passing])
    spread, balance = np.ptp(shares, axis=0), np.abs(shares.mean(axis=0) - 0.5)
    keys = balance.round(9), -spread.round(9), too_steep[:heights]
    row, column = divmod(int(np.lexsort([key.ravel() for key in keys])[0]), shares.shape[2])
    return row, column
