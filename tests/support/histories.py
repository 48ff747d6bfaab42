"""Irregular time histories, and what is read from them."""

import netCDF4
import numpy as np
import pandas as pd

from support.archives import read_with_warnings

PATTERN = "Hs{hs}_Tp{tp}_V{speed}_H{heading}_{run}.*"
TIME, ROLL = "time [s]", "roll [deg]"


def name(run, heading=60, speed=10, suffix="csv"):
    return f"Hs9_Tp12_V{speed}_H{heading}_{run}.{suffix}"


def rolling(seed=0, largest=30.0, period=12.0):
    """Five minutes of an irregular roll, twice a second."""
    random, time = np.random.default_rng(seed), np.arange(601) / 2
    phases = np.outer(time, 2 * np.pi / period * random.uniform(0.85, 1.15, 6))
    roll = np.sin(phases + random.uniform(0, 7, 6)).sum(axis=1) * np.minimum(1, time / 10)
    return pd.DataFrame({TIME: time, ROLL: (largest * roll / np.abs(roll).max()).round(2)})


def text(frame, **options):
    return frame.to_csv(index=False, **options)


def with_roll(frame, roll):
    return frame.assign(**{ROLL: roll})


def netcdf(frame, attributes=(), roll_attributes=(), **variables):
    dataset = netCDF4.Dataset("history.nc", "w", memory=1000, format="NETCDF3_CLASSIC")
    dataset.createDimension("time", len(frame))
    dataset.setncatts(dict(attributes))
    variables = {
        "time": (frame[TIME], {"units": "s"}),
        "roll": (frame[ROLL], dict(roll_attributes) or {"units": "degree"}),
    } | variables
    for key, (values, stated) in variables.items():
        variable = dataset.createVariable(key, "f4", ("time",) * np.ndim(values))
        variable[...] = np.asarray(values)
        variable.setncatts(stated)
    return bytes(dataset.close())


def found(folder, files, archives=(PATTERN,), **settings):
    """Seconds of exposure, capsizes, and the open doubts."""
    runs, warnings = read_with_warnings(folder, files, list(archives), **settings)
    seconds = runs.capsize_time.fillna(runs.duration).sum()
    return seconds, runs.capsizes.sum(), {each.doubt for each in warnings if each.is_open_doubt}


def commented(frame, rows):
    header, *lines = text(frame).splitlines()
    return "\n".join(
        [header, *("# " * hide + line for hide, line in zip(rows, lines, strict=True))]
    )
