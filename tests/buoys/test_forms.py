"""One small record, saved in many ways, and the faults that must not pass unnoticed."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support.buoys import HEADER, ndbc_text, record

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.buoys.station import read_observations, read_station
from capsize_atlas.study.buoys import Buoy

HS, START = [2.25, 3.5, 4.75], "1998-03-14 22:00"
TRUTH = record(HS, start=START, tp=12.5)
TEXT = ndbc_text(HS, start=START, tp=12.5)


@pytest.fixture
def read(tmp_path):
    def reading(*contents, **settings):
        files = {f"file {number}": tmp_path / str(number) for number in range(len(contents))}
        for path, content in zip(files.values(), contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_station(files, Buoy(files="any", **settings))

    return reading


def listing(head, form, scale=1):
    return head + "".join(
        form.format(t=t, hs=hs * scale) for t, hs in zip(TRUTH.time, HS, strict=True)
    )


def workbook(frame):
    stream = io.BytesIO()
    frame.to_excel(stream, index=False, startrow=2)
    return stream.getvalue()


def cells(separator):
    return "".join(separator.join(line.split()) + "\r\n" for line in TEXT.splitlines())


OLD = "YY MM DD hh WD WVHT DPD APD VIS"
FORMS = {
    "gzipped": gzip.compress(TEXT.encode()),
    "utf-16": TEXT.encode("utf-16"),
    "title": "Station record, saved in March\n\n" + TEXT,
    "commas": "\ufeff" + cells(","),
    "decimal commas": cells(";").replace(".", ","),
    "newest first": HEADER + "".join(TEXT.splitlines(True)[:1:-1]),
    "two-digit years": listing(f"{OLD}\n", "{t:%y %m %d %H} 99 {hs} 12.5 99.00 99\n"),
    "tide not in the header": listing(f"{OLD}\n", "{t:%y %m %d %H} 99 {hs} 12.5 99.00 99 99\n"),
    "joined layouts": f"{OLD}\n98 03 14 22 99 2.25 12.5 99 99\n"
    + HEADER
    + "".join(TEXT.splitlines(True)[3:]),
    "no-break spaces": TEXT.replace(" ", "\xa0"),
    "minutes first": listing("mm,hh,DD,MM,YY,WVHT,DPD\n", "{t:%M,%H,%d,%m,%Y},{hs},12.5\n"),
    "an error for a station": listing("station,time,wvht,dpd\n", "#N/A,{t},{hs},12.5\n"),
    "swapped case": TEXT.swapcase(),
    "row of zeros": TEXT + " ".join("0" * 18) + "\n",
    "feet in the heading": listing(
        "Time,Hs [ft],Tp\n", "{t:%Y-%m-%d %H:%M},{hs},12.5\n", 1 / 0.3048
    ),
    "feet below it": listing(
        "time,wvht,dpd\nUTC,ft,s\n", "{t:%Y-%m-%dT%H:%MZ},{hs},12.5\n", 1 / 0.3048
    ),
    "day first": listing("date;time;Hm0;Tp\n", "{t:%d.%m.%Y;%H:%M};{hs};12.5\n"),
    "month first": listing("time,wvht,dpd\n", "{t:%m/%d/%y %I:%M %p},{hs},12.5\n"),
    "month by name": listing("time,wvht,dpd\n", "{t:%d-%b-%Y %H:%M},{hs},12.5\n"),
    "another zone": "time,hs,tp\n"
    + "".join(f"1998-03-14T{17 + n}:00-05:00,{hs},12.5\n" for n, hs in enumerate(HS)),
    "workbook": workbook(TRUTH[["time", "hs", "tp"]]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_record(read, form):
    pd.testing.assert_frame_equal(read(FORMS[form]).record, TRUTH)


def test_netcdf_summaries_give_the_same_record(read, tmp_path):
    place = ("time", "latitude")
    values = {
        "wave_height": (place, TRUTH[["hs"]]),
        "dominant_wpd": (place, TRUTH[["tp"]], {"units": "seconds"}),
    }
    xr.Dataset(values, {"time": TRUTH["time"]}, {"station": "sgof1"}).to_netcdf(tmp_path / "a.nc")
    station = read((tmp_path / "a.nc").read_bytes())
    pd.testing.assert_frame_equal(station.record, TRUTH)
    assert station.stations == ["SGOF1"]


def test_a_band_reaches_halfway_to_its_neighbours(read):
    text = "YY MM DD hh .05 .10 .20 .40\n98 01 01 00 0 10 0 0\n98 01 01 01 0 999.00 1 0\n"
    [row] = read(text).record.itertuples()
    assert (row.hs, row.tp, row.tz) == pytest.approx((4 * np.sqrt(10 * 0.075), 10, 10), abs=1e-3)


def test_of_two_values_at_one_time_the_higher_stands(read):
    assert list(read(ndbc_text([2, 3]), ndbc_text([2.5, 1, 2])).record["hs"]) == [2.5, 3, 2]


def test_a_spike_is_flagged_with_its_line_and_dropped_only_on_request(read):
    text = ndbc_text([2, 2.1, 14, 2.2, 2])
    kept, dropped = read(text), read(text, spikes="drop")
    assert [(warning.line, "14 m" in warning.cause) for warning in kept.warnings] == [(5, True)]
    assert (kept.record["hs"].max(), dropped.record["hs"].max()) == (14, 2.2)
    assert "left out" in dropped.warnings[0].remedy


def test_an_ambiguous_date_needs_the_setting(read):
    text = "time,hs\n01/02/2008 06:00,3\n"
    with pytest.raises(InputError, match="date_order"):
        read(text)
    assert read(text, date_order="day-first").record["time"][0].month == 2
    assert read(text, date_order="month-first").record["time"][0].month == 1


FAULTS = {
    "line 4: the row has 17 cells": TEXT.replace("11.0  3.50", " 3.50"),
    "line 5: the row has 9 cells": TEXT[:-53],
    "line 4: WVHT is 'high'": TEXT.replace("3.50", "high"),
    "line 4: Hs is 350 m": TEXT.replace("3.50", "350"),
    "line 4: Hs is -3.5 m": TEXT.replace("3.50", "-3.50"),
    "line 3: '1998 2 30 22 0' is no date": TEXT.replace("03 14 22", "02 30 22"),
    "line 2: '06:00' is no date": "time,hs\n06:00,3\n",
    "the times are in 'EST'": "time (EST),hs\n2008-01-01 06:00,3\n",
    "no unit of length": "time,hs [s]\n2008-01-01 06:00,3\n",
    "none of its 2 rows has a wave height": ndbc_text([99, 0]),
    "none of its 0 rows": HEADER,
    "no spectral densities": "YY MM DD hh .05 .10 .20 .40\n98 01 01 00 30 80 75 40\n",
    "no buoy record": "<html><body>Unable to access data file</body></html>",
    "it is empty": "",
    "gzip file is damaged": gzip.compress(TEXT.encode())[:-20],
    "NetCDF file is damaged": b"\x89HDF\r\n\x1a\n and no more",
    "holds station 44035": "station,time,wvht\n44034,2021-11-01,2\n44035,2021-11-02,2\n",
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_refused_with_its_place_and_cause(read, message):
    with pytest.raises(InputError) as refusal:
        read(FAULTS[message])
    assert str(refusal.value).startswith("file 0")
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "stations"),
    [
        ("42040h2005.txt.gz", ["42040"]),
        ("sgof1h2005.txt", ["SGOF1"]),
        ("4204092005.txt.gz", ["42040"]),
        ("42040a2005.txt.gz", ["42040"]),
        ("4400137h2005.txt", ["4400137"]),
        ("SGOF1.txt", ["SGOF1"]),
        ("part1.txt", []),
        ("20050829.txt", []),
        ("wave112005.txt", []),
    ],
)
def test_only_ndbcs_own_file_names_give_a_station(name, stations):
    assert read_observations(TEXT.encode(), name).stations == stations


@pytest.mark.parametrize(
    ("head", "form"),
    [("Date,Hour", "{t:%Y-%m-%d,%H}"), ("Year,Month,Day,Hour,Min", "{t:%Y,%m,%d,%H},20")],
)
def test_hour_and_minute_in_columns_of_their_own_are_read(read, head, form):
    found = read(listing(f"{head},Hs\n", form + ",{hs}\n")).record
    assert (found.time - TRUTH.time).dt.total_seconds().tolist() == [1200 * ("Min" in head)] * 3


@pytest.mark.parametrize("zone", ["UTC+10", "GMT-05:00", "local time", "+1"])
def test_clock_headed_with_another_zone_is_refused(read, zone):
    with pytest.raises(InputError, match="Give them in UTC"):
        read(listing(f"time ({zone}),hs\n", "{t},{hs}\n"))
    assert len(read(listing("time (UTC+00:00),hs\n", "{t},{hs}\n")).record) == 3


def test_places_in_one_file_are_not_merged_in_silence(read):
    rows = "{t},Pier A,{hs}\n{t},Pier B,1\n"
    with pytest.raises(InputError, match="PIER B"):
        read(listing("time,buoy,hs\n", rows))
    [warning] = [each for each in read(listing("time,where,hs\n", rows)).warnings if each.doubt]
    assert "different Hs at one time" in warning.cause


def test_six_hourly_record_gets_a_warning_that_its_hours_do_not_count(read):
    [warning] = read(ndbc_text(HS, hours=[0, 6, 12])).warnings
    assert "over 3 hours apart" in warning.cause
    assert not read(ndbc_text(HS, hours=[0, 3, 6])).warnings
