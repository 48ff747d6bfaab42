"""A wave record is read as its author meant it, or is refused, or raises a doubt."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support.buoys import ndbc_text, record
from typer.testing import CliRunner

from capsize_atlas.cli import app
from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.buoys.station import read_station
from capsize_atlas.risk.record import hours_above, step_hours
from capsize_atlas.simulator.weather import wave_record
from capsize_atlas.study.buoys import Buoy
from capsize_atlas.study.simulation import SyntheticSea

ROWS = "2021-01-13 12:00,4,10\n2021-01-13 13:00,5,11\n2021-01-13 14:00,6,12\n"
PLAIN = "time,hs,tp\n" + ROWS
NOON = pd.Timestamp("2021-01-13 12:00")


@pytest.fixture
def read(tmp_path):
    def reading(content, **settings):
        if isinstance(content, xr.Dataset):
            content.to_netcdf(tmp_path / "record")
        else:
            (tmp_path / "record").write_text(content, encoding="utf-8")
        return read_station({"record": tmp_path / "record"}, Buoy(files="any", **settings))

    return reading


def doubts(station):
    return {warning.doubt for warning in station.warnings} - {""}


def beside(heading, cell):
    return f"time,hs,tp,{heading}\n" + ROWS.replace("\n", f",{cell}\n")


def dataset(hs, **attributes):
    return xr.Dataset({"hs": ("time", hs, attributes)}, {"time": record(hs)["time"]})


@pytest.mark.parametrize(
    ("text", "ahead"),
    [
        ("lat,lon,utc_offset_seconds,timezone\n21,-158,-36000,Pacific/Honolulu\n\n" + PLAIN, -10),
        ("Times are local (UTC+05:30)\n" + PLAIN, 5.5),
        ("# tz: +01:00\n" + PLAIN, 1),
        ("# Time zone: GMT-3\n" + PLAIN, -3),
        (PLAIN + "# UTC offset: +9\n", 9),
        (beside("utc_offset", "-08:00"), -8),
        ("# UTC+2\n" + ndbc_text([4, 5, 6], start=NOON), 2),
        ("Time zone: UTC\n" + PLAIN, 0),
        ("Downloaded 2021-03-01 10:00 GMT+1\n" + PLAIN, 0),
        ("The station's time zone is UTC-10\n" + PLAIN.replace("time", "time [UTC]"), 0),
        ("Time zone: UTC-10\n" + PLAIN.replace(":00,", ":00-10:00,"), -10),
    ],
)
def test_a_stated_offset_is_applied_once(read, text, ahead):
    station = read(text)
    assert (station.record["time"][0], doubts(station)) == (NOON - pd.Timedelta(hours=ahead), set())


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("Water depth 300 ft\n" + PLAIN, 1),
        ("Wave heights in feet\n" + PLAIN, 0.3048),
        ("time,hs,tp\n# Hs in ft\n" + ROWS, 0.3048),
        ("time,hs,tp\n# from the pier\n#UTC,ft,s\n" + ROWS, 0.3048),
        ("UTC,ft,s\n" + PLAIN, 0.3048),
        (beside("hs_unit", "ft"), 0.3048),
    ],
)
def test_a_stated_unit_is_applied(read, text, factor):
    station = read(text)
    assert (station.record["hs"].max(), doubts(station)) == (pytest.approx(6 * factor), set())


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("All times EST\n" + PLAIN, "time-zone"),
        ("Local time\n" + PLAIN, "time-zone"),
        ("UTC+1, with daylight saving\n" + PLAIN, "time-zone"),
        (beside("timezone", "Europe/Oslo"), "time-zone"),
        ("2021-01-13 11:00,9,12\n" + PLAIN, "unread-data"),
        ("time,SwH,SwP\n" + ROWS, "height-kind"),
        ("time,hs,tz,tp\n" + ROWS.replace("\n", ",8\n"), "period-kind"),
        (ndbc_text([13, 16, 20]), "steep-seas"),
        (ndbc_text([3] * 30, hours=[*range(24), *range(30, 66, 6)]), "sparse-record"),
    ],
)
def test_what_the_file_leaves_open_is_a_doubt(read, text, doubt):
    assert doubts(read(text)) == {doubt}


def test_the_remedy_for_an_unclear_zone_settles_it(read):
    station = read("All times EST\n" + PLAIN.replace(":00,", ":00-05:00,"))
    assert (station.record["time"][0].hour, doubts(station)) == (17, set())


def test_a_title_and_a_row_of_units_must_agree(read):
    with pytest.raises(InputError, match="puts hs in ft"):
        read("Hs in ft\n" + ndbc_text([4, 5]))


@pytest.mark.parametrize("mark", ["#", "# "])
def test_a_row_that_begins_with_a_hash_is_read(read, mark):
    for text in (PLAIN, ndbc_text([4, 5, 6])):
        *others, last = text.splitlines(True)
        station = read("".join(others) + mark + last)
        assert (station.record["hs"].max(), doubts(station)) == (6, {"commented-row"})


def test_a_late_row_loses_no_time(read):
    hours = [3 * row + (row % 3 == 1) / 60 for row in range(24)]
    found = read(ndbc_text([5] * 24, hours=np.round(hours, 2))).record
    assert step_hours(found).sum() == pytest.approx(69) == hours_above(found, 4)


def test_a_spike_is_found_where_each_observation_has_two_rows(read):
    hours = np.repeat(range(5), 2) + [0, 0.25] * 5
    spiked = read(ndbc_text(np.repeat([3, 3, 12, 3, 3], 2), hours=hours))
    assert list(spiked.record["spike"]) == [False] * 4 + [True] * 2 + [False] * 4
    assert not any("drop" in warning.remedy for warning in spiked.warnings)
    assert not read(ndbc_text(np.repeat([3, 3, 8, 8, 3], 2), hours=hours)).warnings


def test_dropping_the_last_reading_before_a_gap_is_a_doubt(read):
    assert doubts(read(ndbc_text([3, 4, 9]), spikes="drop")) == {"dropped-peak"}
    assert not doubts(read(ndbc_text([3, 9, 4]), spikes="drop"))


def test_values_outside_the_valid_range_are_left_out_unless_they_can_occur(read):
    faulty = read(dataset([5.0, 28, 6], valid_range=[0.0, 25]))
    assert (list(faulty.record["hs"]), doubts(faulty)) == ([5, 6], set())
    assert "1 values of hs are outside its valid range" in faulty.warnings[0].cause
    storm = read(dataset([9.0, 11, 10], valid_max=10.0))
    assert (storm.record["hs"].max(), doubts(storm)) == (11, {"valid-range"})
    packed = dataset([5.0, 28, 6], valid_range=np.array([0, 2500], "i2"))
    packed["hs"].encoding = {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -1}
    assert list(read(packed).record["hs"]) == [5, 6]


def test_netcdf_attributes_are_looked_at(read):
    assert read(dataset([10.0], long_name="Hs in feet")).record["hs"][0] == 3.048
    assert doubts(read(dataset([3.0], long_name="Height of the swell"))) == {"height-kind"}
    assert not doubts(read(dataset([3.0], long_name="significant height of wind and swell waves")))
    assert doubts(read(dataset([3.0]).assign_attrs(time_zone="UTC+10"))) == {"time-zone"}


def test_a_spectrum_by_radians_per_second_gives_the_same_sea(read):
    density = (("time", "frequency"), [[0, 10 / (2 * np.pi), 0]], {"units": "m2 s rad-1"})
    bands = ("frequency", 2 * np.pi * np.array([0.05, 0.1, 0.15]), {"units": "rad/s"})
    spectra = xr.Dataset({"spectral_wave_density": density}, {"time": [NOON], "frequency": bands})
    [row] = read(spectra).record.itertuples()
    assert (row.hs, row.tp) == pytest.approx((4 * np.sqrt(10 * 0.05), 10), abs=1e-3)


def test_storms_json_has_the_doubts_and_counts_the_periods(tmp_path):
    (tmp_path / "a.csv").write_text("Local time\n" + PLAIN.replace(",12\n", ",\n"))
    summary = json.loads(
        CliRunner().invoke(app, ["storms", str(tmp_path / "a.csv"), "--json"]).stdout
    )
    assert (summary["with_period"], [each["doubt"] for each in summary["warnings"]]) == (2, [True])


def test_real_files_raise_no_doubt(shared):
    paths = [*(shared / "study/buoys").rglob("*.txt*"), *(shared / "data/buoys").iterdir()]
    assert len(paths) > 40
    for path in (path for path in paths if "winds-only" not in path.name):
        assert not doubts(read_station({path.name: path}, Buoy(files="any"))), path.name


def as_text(rows):
    return rows.to_csv(index=False)


def late(rows, random):
    return rows["time"] + pd.to_timedelta(random.integers(0, 10, len(rows)), "min")


CHANGES = {
    "none": lambda rows, _: as_text(rows),
    "feet, unstated": lambda rows, _: as_text(rows.assign(hs=rows.hs / 0.3048)),
    "cm, stated": lambda rows, _: "Hs in cm\n" + as_text(rows.assign(hs=rows.hs * 100)),
    "metres called cm": lambda rows, _: "Hs in cm\n" + as_text(rows),
    "columns swapped": lambda rows, _: as_text(rows.assign(hs=rows.tp, tp=rows.hs)),
    "jitter": lambda rows, random: as_text(rows.assign(time=late(rows, random))),
    "thinned": lambda rows, random: as_text(rows[random.random(len(rows)) < 0.7]),
    "commented": lambda rows, random: as_text(rows).replace("\n2", "\n#2", random.integers(1, 9)),
    "zone": lambda rows, _: "UTC-7\n" + as_text(rows.assign(time=rows.time - pd.Timedelta("7h"))),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_record_gives_the_same_seas_or_an_error_or_a_doubt(read, change):
    year = wave_record(SyntheticSea(years=1, seed=3)).rename_axis("time").reset_index()
    random = np.random.default_rng(12)
    for start in random.integers(0, 8000, 5):
        rows = year[start : start + 600 : 3].reset_index(drop=True)
        try:
            station = read(CHANGES[change](rows, random))
        except InputError:
            assert change != "none"
            continue
        if doubts(station):
            assert change != "none"
            continue
        found = station.record
        np.testing.assert_allclose(found[["hs", "tp"]], rows[["hs", "tp"]])
        assert (found["time"] - rows["time"]).abs().max() < pd.Timedelta("10min")
        assert step_hours(found).sum() == pytest.approx(597, abs=0.2)
