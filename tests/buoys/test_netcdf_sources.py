"""Hindcasts and other networks' buoys in NetCDF: axes, calendars, flags, grids and spectra."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.buoys.station import read_station
from capsize_atlas.study.buoys import Buoy

TIMES = list(pd.date_range("2021-02-28 23:00", periods=3, freq="h"))
HS, TP = [4.0, 5.5, 5.0], [12.5] * 3
CF_HS = {"standard_name": "sea_surface_wave_significant_height", "units": "m"}
IOC = {
    "flag_values": [1, 2, 3, 4, 9],
    "flag_meanings": "good not_evaluated questionable bad missing",
}
PLAIN = xr.Dataset({"hs": ("time", HS), "tp": ("time", TP)}, {"time": TIMES})


@pytest.fixture
def read(tmp_path):
    def reading(dataset, group=None, **settings):
        dataset.to_netcdf(tmp_path / "a.nc", group=group)
        return read_station({"a.nc": tmp_path / "a.nc"}, Buoy(files="any", **settings))

    return reading


def doubts(station):
    return {warning.doubt for warning in station.warnings} - {""}


def clocked(values, unit, calendar="standard"):
    return PLAIN.assign_coords(time=("time", values, {"units": unit, "calendar": calendar}))


FORMS = {
    "standard names first": PLAIN.assign(hs=PLAIN.hs / 2, total=("time", HS, CF_HS)),
    "long names": PLAIN.rename(tp="p140231").assign(
        p140231=("time", TP, {"long_name": "Peak wave period"})
    ),
    "swell beside": PLAIN.assign(swh=PLAIN.hs * 0.3),
    "a partition": PLAIN.assign(
        hs=("time", HS, CF_HS), phs0=("time", [1] * 3, CF_HS | {"long_name": "partition 0"})
    ),
    "rain": PLAIN.assign(pp1d=PLAIN.tp, tp=("time", [0, 2.0, 3.0], {"units": "m"})),
    "peak frequency": PLAIN.drop_vars("tp").assign(fp=("time", [0.08] * 3, {"units": "s-1"})),
    "several clocks": PLAIN.rename(time="waveTime", hs="waveHs", tp="waveTp").assign_coords(
        sstTime=TIMES[:2]
    ),
    "a forecast": PLAIN.rename(time="step").assign_coords(
        step=[0, 1, 2], time=TIMES[0], valid_time=("step", TIMES)
    ),
    "rows": PLAIN.rename_dims(time="row").drop_indexes("time").reset_coords(),
    "text times": PLAIN.assign_coords(time=[each.isoformat() for each in TIMES]),
    "two versions": xr.concat([PLAIN.where(PLAIN.hs > 5), PLAIN.where(PLAIN.hs <= 5)], "expver"),
    "no leap years": clocked([-1, 0, 1], "hours since 2021-03-01", "noleap"),
    "an offset": clocked([0, 1, 2], "Hours since 2021-03-01 09:00:00 +10:00"),
    "Julian days": clocked(np.array([23, 24, 25]) / 24 + 11381, "days since 1990-01-01"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_seas(read, form):
    station = read(FORMS[form])
    found = [list(station.record[name]) for name in ("time", "hs", "tp")]
    assert (found, doubts(station)) == ([TIMES, HS, TP], set())


def test_a_group_is_searched(read):
    assert list(read(PLAIN, group="waves").record.hs) == HS


def test_a_calendar_of_360_days_loses_no_hour(read):
    record = read(clocked([23, 24, 25], "hours since 2021-02-29", "360_day")).record
    assert list(record.time) == TIMES  # its 29 February is the year's 59th day


def test_flags_mean_what_the_file_says(read):
    flagged = PLAIN.assign(WAVE_quality_control=("time", [2, 4, 3], IOC))
    assert (list(read(flagged).record.hs), doubts(read(flagged))) == ([4, 5], set())
    turned = {"flag_values": [1, 4], "flag_meanings": "bad_data good_data"}
    linked = PLAIN.assign(
        hs=PLAIN.hs.assign_attrs(ancillary_variables="x"), x=("time", [1, 4, 4], turned)
    )
    assert list(read(linked).record.hs) == [5.5, 5]
    assert list(read(PLAIN.assign(quality=("time", ["ok", "ok", "bad"]))).record.hs) == HS[:2]
    unexplained = read(PLAIN.assign(hs_qc=("time", [1, 4, 1])))
    assert (list(unexplained.record.hs), doubts(unexplained)) == (HS, {"quality-flags"})


GRID = PLAIN.assign(
    hs=PLAIN.hs
    * xr.DataArray([[0.5, 0.6], [1, np.nan]], {"latitude": [55.5, 55], "longitude": [356, 356.5]})
)
MESH = GRID.stack(node=["latitude", "longitude"]).reset_index("node")
PLACES = {
    "grid": GRID,
    "mesh": MESH,
    "stations": MESH.assign_coords(latitude=MESH.latitude.broadcast_like(MESH.hs)),
    "rows": xr.Dataset(
        {name: ("row", each) for name, each in GRID.to_dataframe().reset_index().items()}
    ),
}


@pytest.mark.parametrize("form", PLACES)
def test_the_nearest_point_with_waves_is_read(read, form):
    station = read(PLACES[form], at=(55, -3.6))
    assert (list(station.record.hs), doubts(station)) == (HS, set())
    assert "at 55, 356, the nearest point with waves, which is 26 km" in station.warnings[0].cause


def test_a_point_must_be_named_and_be_near(read):
    with pytest.raises(InputError, match=r"(?s)4 points, at latitudes 55 to 55.5.*--at"):
        read(GRID)
    with pytest.raises(InputError, match=r"no waves near 55, 4\."):
        read(GRID, at=(55, 4))
    assert doubts(read(GRID, at=(54, -4))) == {"distant-point"}
    assert not read(GRID, at=(55, -4)).warnings


def spectra(unit, per_turn, directions, bands=(0.06, 0.08, 0.1), band_unit="Hz"):
    """50 m²/Hz over 0.02 Hz, spread evenly: a variance of 1 m², so that Hs is 4 m."""
    density = np.zeros((3, 3, len(directions)))
    density[:, 1] = 50 / per_turn
    axes = {"time": TIMES, "freq": ("freq", list(bands), {"units": band_unit}), "dir": directions}
    return xr.Dataset({"efth": (("time", "freq", "dir"), density, {"units": unit})}, axes)


ROUND = [90, 0, 270, 180]
SPECTRA = {
    "per radian": spectra("m2 s rad-1", 2 * np.pi, ROUND),
    "per degree": spectra("m2 s degree-1", 360, ROUND),
    "a sector": spectra("m2/Hz/deg", 40, [345, 355, 5, 15]),
    "0 and 360": spectra("m2/Hz/deg", 360, [0, 90, 180, 270, 360]),
    "falling bands": spectra("m2/Hz/deg", 360, ROUND, (0.1, 0.08, 0.06)),
    "angular": spectra(
        "m2 s rad-2", 4 * np.pi**2, ROUND, np.array([0.12, 0.16, 0.2]) * np.pi, "rad/s"
    ),
}


@pytest.mark.parametrize("form", SPECTRA)
def test_a_directional_spectrum_is_integrated(read, form):
    station = read(SPECTRA[form].transpose("dir", "time", "freq"))
    assert station.record[["hs", "tp"]].to_numpy() == pytest.approx(np.tile([4, 12.5], (3, 1)))
    assert not doubts(station)


def test_a_spectrum_that_names_no_angle_is_a_doubt(read):
    assert doubts(read(spectra("m**2 s", 2 * np.pi, ROUND))) == {"spectrum-unit"}


def test_era5s_spectra_are_logarithms_in_numbered_bands(read):
    values = np.full((3, 30, 24), np.nan)
    values[:, 9] = 1
    axes = {"time": TIMES, "frequency": np.arange(1, 31), "direction": np.arange(1, 25)}
    d2fd = xr.DataArray(values, axes, attrs={"units": "m**2 s radian**-1"})
    [row, *_] = read(xr.Dataset({"d2fd": d2fd})).record.itertuples()
    peak = 0.03453 * 1.1**9
    variance = 10 * 2 * np.pi * peak * (1.1 - 1 / 1.1) / 2
    assert (row.hs, row.tp) == pytest.approx((4 * np.sqrt(variance), 1 / peak), abs=0.01)


@pytest.mark.parametrize(
    ("dataset", "message"),
    [
        (PLAIN.rename(hs="shww"), "Its variables are .*'shww'"),
        (PLAIN.assign_coords(time=[1, 2, 3]), r"no time with a date.*time \[no unit\]"),
        (
            xr.concat([PLAIN, PLAIN * 1.1], "number"),
            r"several values at one time, along number \(2\)",
        ),
        (clocked([0, 1, 2], "fortnights since 2021-01-01"), "cannot be read as dates"),
    ],
)
def test_a_refusal_names_what_was_found(read, dataset, message):
    with pytest.raises(InputError, match=message):
        read(dataset)
