"""A made-up wave record, so that an example needs no network."""

import numpy as np
import pandas as pd

from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.spectra import from_peak_period
from capsize_atlas.sea.waves import buckley_period
from capsize_atlas.simulator.hull import wind_speed
from capsize_atlas.study.simulation import SyntheticSea

FIRST_YEAR = 2001
SEASONAL_SWING = 0.4  # of the mean Hs, greatest in mid January
SPREAD = 0.42  # the standard deviation of ln Hs within a season, near its middle
TAPER = 0.1  # a Box-Cox power that makes the highest seas rarer than a lognormal law would
WEATHER_HOURS, SWELL_HOURS = 11.0, 16.0  # time constants of Hs and of the period
SAMPLING_ERROR = 0.04  # of Hs, as from a record of 20 minutes

NDBC_COLUMNS = (
    "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS  TIDE"
)
NDBC_UNITS = (
    "#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa  degC  degC  degC   mi    ft"
)
NDBC_ROW = "{} 999 {:4.1f} 99.0 {:5.2f} {:5.2f} {:5.2f} 999 9999.0 999.0 999.0 999.0 99.0 99.00"


def wave_record(settings: SyntheticSea) -> pd.DataFrame:
    """Hourly `hs` and `tp` by UTC time. No sea is steeper than Buckley's envelope."""
    end = f"{FIRST_YEAR + settings.years}-01-01"
    times = pd.date_range(f"{FIRST_YEAR}-01-01", end, freq="h", inclusive="left")
    noise = np.random.default_rng(settings.seed).standard_normal((3, len(times)))

    season = 1 + SEASONAL_SWING * np.cos(2 * np.pi * (times.day_of_year.to_numpy() - 15) / 365.25)
    weather = (1 + TAPER * SPREAD * _smoothed(noise[0], WEATHER_HOURS)) ** (1 / TAPER)
    hs = season * weather * (1 + SAMPLING_ERROR * noise[1])
    hs *= settings.mean_hs / hs.mean()

    # Storm seas lie close to the steepest; low seas are often a long swell.
    swell = np.exp(0.45 * _smoothed(noise[2], SWELL_HOURS)) * 1.5 / (1 + hs) ** 0.85
    return pd.DataFrame({"hs": hs, "tp": buckley_period(hs) * (1.01 + swell)}, index=times)


def ndbc_text(record: pd.DataFrame) -> str:
    """The record as an NDBC standard meteorological file, with the other columns missing."""
    stamps = pd.DatetimeIndex(record.index).strftime("%Y %m %d %H %M")
    tz = from_peak_period(record.tp, "tz")
    rows = map(NDBC_ROW.format, stamps, wind_speed(record.hs), record.hs, record.tp, tz)
    return "\n".join([NDBC_COLUMNS, NDBC_UNITS, *rows, ""])


def _smoothed(noise: Array, hours: float) -> Array:
    """White noise through two lags of `hours` each, with unit variance."""
    from scipy.signal import lfilter  # slow to import, and only a synthetic buoy needs it

    memory = np.exp(-1 / hours)
    smooth = lfilter([1.0], [1.0, -2 * memory, memory**2], noise)
    return np.asarray(smooth / np.sqrt((1 + memory**2) / (1 - memory**2) ** 3))
