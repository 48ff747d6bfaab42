"""The seas and sailing conditions that hold the bounds of undetermined annual verdicts apart."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.core.verdicts import UNDETERMINED, probability, verdict
from capsize_atlas.estimators.best import LOWEST_TESTED_RATE
from capsize_atlas.planning.aims import AnnualBounds
from capsize_atlas.risk.annual import Operation, time_shares, year_spent
from capsize_atlas.risk.beam_seas import BeamHazard
from capsize_atlas.risk.climate import Climate
from capsize_atlas.risk.following import Foresight
from capsize_atlas.risk.rates import LOWER, UPPER, Predict, Rates
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.risk import Operating

WAYS: tuple[Operating, ...] = ("no-action", "guidance", "routing")
WATCHED = 0.995  # of the parts of all cells
MOST_CELLS = 80  # in one sailing condition
TINY = 1e-300


def annual_bounds(
    predict: Predict,
    climates: Iterable[Climate],
    operation: Operation,
    hazard: BeamHazard | None,
    limits: Sequence[float],
) -> AnnualBounds:
    """Each undetermined verdict counts alike: by climate, way of operating and annual limit."""
    found, verdicts, unknown = [], 0, 0.0
    for climate in climates:
        seas = climate.with_calms()
        rates = Rates.in_seas(predict, seas["hs"], seas["tp"])
        ahead = Foresight.of(predict, seas["hs"], seas["tp"], hazard)
        parts = np.zeros((2, *rates.evidence.shape))
        for way in WAYS:
            time, _ = time_shares(seas, rates, operation, way, ahead)
            year = year_spent(seas, time, rates, operation.profile, LOWEST_TESTED_RATE, ahead)
            for limit in limits:
                if verdict(year.bounds[LOWER], year.bounds[UPPER], limit) == UNDETERMINED:
                    parts += _parts(time, rates, year.unknown_time)
                    verdicts, unknown = verdicts + 1, max(unknown, year.unknown_time)
        sea, speed, heading = where = np.nonzero(parts.sum(axis=0))
        places = *seas[["hs", "tp"]].to_numpy()[sea].T, rates.speeds[speed], rates.headings[heading]
        values = *places, rates.bounds[UPPER][where], parts[0][where], parts[1][where]
        found.append(np.column_stack(values))
    columns = [*CONDITION, "rate_upper", "upper_part", "lower_part"]
    cells = pd.DataFrame(np.vstack(found) if found else np.empty((0, len(columns))), None, columns)
    return AnnualBounds(_leading(cells), verdicts, unknown)


def _parts(time: Array, rates: Rates, unknown_time: float) -> Array:
    """Each cell's share of the upper bound, and of the lower."""
    upper, lower = (
        time * ~rates.unknown * probability(rates.bounds[side], 1) for side in (UPPER, LOWER)
    )
    return np.array([upper / (upper.sum() + unknown_time + TINY), lower / (lower.sum() + TINY)])


def _leading(cells: pd.DataFrame) -> pd.DataFrame:
    part = (cells.upper_part + cells.lower_part).sort_values(ascending=False, kind="stable")
    kept: pd.DataFrame = cells.loc[part.index[part.cumsum() - part < WATCHED * part.sum()]]
    return kept.groupby(["speed", "heading"]).head(MOST_CELLS)
