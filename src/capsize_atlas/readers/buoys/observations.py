"""What every form of buoy file is reduced to."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.findings import at_lines
from capsize_atlas.readers.sea_checks import HIGHEST_HS, LONGEST_PERIOD
from capsize_atlas.sea.constants import Array

Times = NDArray[np.datetime64]

HS_NAMES = {"wvht", "hs", "hm0", "hsig", "swh", "vhm0", "waveheight", "significantwaveheight"}
TP_NAMES = {"dpd", "tp", "vtpk", "dominantwpd", "peakperiod", "dominantwaveperiod"}
TZ_NAMES = {"apd", "tz", "tm02", "vtm02", "averagewpd", "averagewaveperiod"}

NO_WAVES = "no waves"  # the kind of problem of a file that is sound, but of no use


@dataclass
class Observations:
    """The rows of one file that have a wave height, in the file's order."""

    file: str
    form: str
    rows: pd.DataFrame  # time, hs, tp, tz, and the line that each came from (0 if none)
    without_waves: int  # how many other rows there were
    stations: list[str] = field(default_factory=list)  # as far as the file says
    warnings: list[Problem] = field(default_factory=list)


def without_codes(values: Array) -> Array:
    """A wave height or period, with NaN for the codes that mean "missing" in those columns."""
    codes = [0, 99, 99.9, 99.99, 999, 999.9, 9999, 99999, 9999999]
    size = np.abs(values)
    coded = (size == 0) | (size > 98)
    coded[coded] = np.isin(size[coded].round(2), codes)
    return np.where(coded, np.nan, values)


def sea_states(
    file: str, lines: NDArray[np.int64], time: Times, hs: Array, tp: Array, tz: Array
) -> pd.DataFrame:
    """The rows of `Observations`, once no value is impossible."""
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
    return pd.DataFrame({"time": time, "hs": hs, "tp": tp, "tz": tz, "line": lines}, copy=False)


def spectral_seas(file: str, frequency: Array, density: Array) -> tuple[Array, Array, Array]:
    """Hs, Tp and Tz of spectra (row, band) in m²/Hz. A band reaches halfway to its neighbours.

    A spectrum with a 999 or a blank in it is missing, as is one with no energy.
    """
    frequency = np.broadcast_to(frequency, density.shape)
    if density.shape[1] < 2 or not (np.diff(frequency) > 0).all() or (frequency <= 0).any():
        raise InputError(
            Problem(file, None, "the spectrum's frequencies do not rise band by band.")
        )
    whole = ((density >= 0) & (density != 999) & (density < 9999)).all(axis=1)
    # NDBC's files of direction by band have the same header, but no tail that dies away.
    if whole.any() and frequency.max() >= 0.3 and np.median(density[whole, -1]) > 0.5:
        cause = "its values do not fall off at high frequency, so they are no spectral densities."
        raise InputError(Problem(file, None, cause, "NDBC's densities are in its `swden` files."))
    energy = density * np.gradient(frequency, axis=1)
    variance = energy.sum(axis=1)
    variance = np.where(whole & (variance > 0), variance, np.nan)
    peak = frequency[np.arange(len(density)), np.nan_to_num(density).argmax(axis=1)]
    with np.errstate(invalid="ignore"):
        tz = np.sqrt(variance / (energy * frequency**2).sum(axis=1))
    return (4 * np.sqrt(variance)).round(4), (1 / peak).round(2), tz.round(2)
