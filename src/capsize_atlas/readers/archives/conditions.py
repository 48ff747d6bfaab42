"""Values as a table or a path gives them, brought to the ship's scale, units and conventions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.run_columns import RUN_COLUMNS
from capsize_atlas.readers import units
from capsize_atlas.readers.archives.path_patterns import PERIODS
from capsize_atlas.readers.columns import fold_heading, from_following, full_scale_factor
from capsize_atlas.sea.constants import GRAVITY, KNOT, Array
from capsize_atlas.sea.spectra import Period, to_peak_period
from capsize_atlas.study.reading import Reading

DECIMALS = 6  # kept of each value, so that the noise of arithmetic never splits a condition
_CONDITIONS = ("hs", *PERIODS, "speed", "heading")
_ROUNDING = 1e-3  # the most, as a share, that a converted condition is moved to be a round number


@dataclass(frozen=True)
class Settings:
    """All that the reading of one loading's archives depends on."""

    reading: Reading
    zero_heading: str
    capsize_angle: float
    gamma: float
    length: float  # m
    roll_period: float | None  # s

    @property
    def columns(self) -> Mapping[str, int | str]:
        return cast(Mapping[str, int | str], self.reading.columns)

    @property
    def units(self) -> Mapping[str, str]:
        return cast(Mapping[str, str], self.reading.units)


def converted(field: str, values: Array, unit: str, settings: Settings) -> Array:
    """A table's or a path's values in full-scale metres, seconds, knots or degrees."""
    scale = settings.reading.scale if settings.reading.scale_tables else None
    if units.is_froude(unit):
        return np.asarray(np.round(values * np.sqrt(GRAVITY * settings.length) / KNOT, 2))
    factor = full_scale_factor(field, unit, scale)
    with np.errstate(over="ignore", invalid="ignore"):
        if factor != 1 and field in _CONDITIONS:
            distinct, places = np.unique(values, return_inverse=True)
            values = np.array([_roundest(value, factor) for value in distinct.tolist()])[places]
        else:
            values = values * factor
        return np.asarray(np.round(values, DECIMALS) + 0.0)  # adding 0 turns -0 into 0


def as_runs(values: Mapping[str, NDArray[Any]], settings: Settings) -> pd.DataFrame:
    """A frame of `RUN_COLUMNS`, with `seed`, `series`, and `side`: the heading before folding.

    `achieved` tells apart the runs whose conditions differed before they were grouped.
    """
    period = next(kind for kind in PERIODS if kind in values)
    tp = to_peak_period(values[period], cast(Period, period), settings.gamma)
    defaults: dict[str, object] = dict.fromkeys(RUN_COLUMNS, np.nan)
    defaults |= {"runs": 1, "capsizes": 0, "source": "", "line": 0, "seed": "", "series": ""}
    defaults["achieved"] = 0
    return pd.DataFrame(
        {name: values.get(name, default) for name, default in defaults.items()}
        | {
            "tp": np.round(tp, DECIMALS),
            "heading": fold_heading(values["heading"], settings.zero_heading),
            "side": from_following(values["heading"], settings.zero_heading),
        }
    )


def _roundest(value: float, factor: float) -> float:
    """2.57 m/s is 5 kn: the roundest number that would have been written as `value` was."""
    decimals = next((digits for digits in range(9) if round(value, digits) == value), 9)
    exact = value * factor
    if decimals < 2:  # round in its own unit, so meant exactly
        return exact
    slack = min(0.5 * 10.0**-decimals * factor, _ROUNDING * abs(exact))
    rounded = (round(exact, digits) for digits in range(3))
    return next((number for number in rounded if abs(number - exact) <= slack), exact)
