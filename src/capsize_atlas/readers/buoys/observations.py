"""What every form of buoy file is reduced to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.findings import at_lines
from capsize_atlas.readers.sea_checks import HIGHEST_HS, LONGEST_PERIOD
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.buoys import DateOrder, Position

Times = NDArray[np.datetime64]
Seas = tuple[Array, Array, Array]  # hs, tp, tz

NO_RECORD = "no record"  # the kind of problem of a file in which no header is found
NO_WAVES = "no waves"  # the kind of problem of a file that is sound, but of no use


@dataclass(frozen=True)
class Choices:
    """What the config settles, as in `Buoy`."""

    date_order: DateOrder | None = None
    at: Position | None = None
    bad_flags: Sequence[str] | None = None
    gamma: float = 1.0  # of the spectrum that relates the kinds of period


class SeaStates(NamedTuple):
    """Plain arrays, since a frame for each of a station's files would take a fifth of the time."""

    time: Times
    hs: Array
    tp: Array
    tz: Array
    line: NDArray[np.int64]  # that each came from; 0 if none

    @classmethod
    def joined(cls, parts: Sequence["SeaStates"]) -> "SeaStates":
        return parts[0] if len(parts) == 1 else cls(*map(np.concatenate, zip(*parts, strict=True)))

    @property
    def seconds(self) -> NDArray[np.int64]:
        return self.time.view(np.int64)

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self._asdict(), copy=False)


@dataclass
class Observations:
    """The rows of one file that have a wave height, in the file's order."""

    file: str
    form: str
    seas: SeaStates
    without_waves: int  # how many other rows there were
    stations: list[str] = field(default_factory=list)  # as far as the file says
    warnings: list[Problem] = field(default_factory=list)


def without_codes(values: Array) -> Array:
    """A wave height or period, with NaN for the codes that mean "missing" in those columns."""
    codes = [0, 99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 32767, 32768, 99999, 9999999]
    values = np.where(values == 99, np.nan, values)  # by far the commonest
    if not (coded := (values <= 0) | (values > 98)).any():
        return values
    odd = values[coded].round(2)  # SWAN writes -9, and NetCDF's default is 9.97e36
    coded[coded] = np.isin(np.abs(odd), codes) | (odd == -9) | (np.abs(odd) > 9e19)
    return np.where(coded, np.nan, values)


def sea_states(
    file: str, lines: NDArray[np.int64], time: Times, hs: Array, tp: Array, tz: Array
) -> SeaStates:
    """The seas of `Observations`, once no value is impossible."""
    limits = [
        ("Hs", hs, HIGHEST_HS, "m"),
        ("Tp", tp, LONGEST_PERIOD, "s"),
        ("Tz", tz, LONGEST_PERIOD, "s"),
    ]
    remedy = "Check the unit in the header. A missing value is 99, MM or an empty cell."
    problems = []
    for name, values, limit, unit in limits:
        if (wrong := (values < 0) | (values > limit)).any():
            cause = (
                f"{name} is {values[wrong][0]:g} {unit} at {time[wrong][0]}, which is impossible."
            )
            problems.append(at_lines(file, lines[wrong], cause, remedy))
    if problems:
        raise InputError(*problems)
    return SeaStates(time.astype("datetime64[s]", copy=False), hs, tp, tz, lines)
