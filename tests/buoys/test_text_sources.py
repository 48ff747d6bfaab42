"""One record in the text layouts of hindcasts and of other networks' buoys."""

import io
import json
import zipfile

import pandas as pd
import pytest
from typer.testing import CliRunner

from capsize_atlas.cli import app
from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.buoys.station import read_station
from capsize_atlas.risk.record import peak_periods
from capsize_atlas.sea.spectra import period_ratio
from capsize_atlas.study.buoys import Buoy

TIMES = list(pd.date_range("2021-01-02 23:00", periods=3, freq="h"))
HS = [4.0, 5.5, 5.0]


@pytest.fixture
def read(tmp_path):
    def reading(content, gamma=1.0, **settings):
        (tmp_path / "a").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_station({"a": tmp_path / "a"}, Buoy(files="any", **settings), gamma)

    return reading


def listing(head, form, flags="111"):
    return f"{head}\n" + "".join(
        form.format(t=t, hs=hs, flag=flag, unix=int(t.timestamp()), hhmm=100 * t.hour) + "\n"
        for t, hs, flag in zip(TIMES, HS, flags, strict=True)
    )


def doubts(station):
    return {warning.doubt for warning in station.warnings} - {""}


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return stream.getvalue()


PLAIN = listing("time,hs,tp", "{t},{hs},12.5")
MEDS = "STN_ID,DATE,Q_FLAG,VCAR,VTPK,VWH$,VTP$,WDIR,WDIR,"
CCO = "Date/Time (GMT)\tFlag\tHs (Hm0)(m)\tTp (s)\tTz (Tm)(s)"
LAYOUTS = {
    "WAVEWATCH III": (
        " Location : P1 ( 3.00 55.00)\n Date Time Hs L Tr Dir. Spr. fp p_dir\n"
        " h m s (m) (m) (s) (d.N) (deg) (Hz) (d.N)\n " + "-" * 40,
        " {t:%Y%m%d} {t.hour} 00 00 {hs} 150 9.9 270 30 0.0800 270",
    ),
    "SWAN": (
        "Our run\n%\n% SWAN version:41.45\n%\n% Time Xp Yp Hsig Hswell Tm01 TPsmoo RTpeak\n"
        "% [ ] [degr] [degr] [m] [m] [sec] [sec] [sec]\n%",
        " {t:%Y%m%d.%H%M%S} 3. 55. {hs} 1.0 9.6 12.5 12.1",
    ),
    "NORA10, the swell first": (
        "  SWELL  TOTAL SEA\nYEAR M D H T2m HS TP HS TP",
        "{t:%Y %m %d %H} 4.1 1.0 15.0 {hs} 12.5",
    ),
    "CDIP's table": (
        "YEAR MO DY HR MN Hs Tp Dp\nUTC m sec deg",
        "{t:%Y %m %d %H %M} {hs} 12.5 270",
    ),
    "MEDS since 2020": (MEDS, "C44137,{t:%m/%d/%Y %H:%M},0,,,{hs},12.5,1,1,"),
    "Spotter's card": (
        "# year, month, day, hour, min, sec, Significant Wave Height, Mean Period, Peak Period",
        "{t:%Y,%m,%d,%H,%M},0,{hs},9,12.5",
    ),
    "milliseconds": ("timestamp (ms),Hm0,Tp", "{unix}000,{hs},12.5"),
    "seconds since": ("time,hs,tp\nseconds since 1970-01-01T00:00:00Z,m,s", "{unix},{hs},12.5"),
    "compact hours": ("time,hs,tp", "{t:%Y%m%d%H},{hs},12.5"),
    "compact minutes": ("date hs tp", "{t:%Y%m%d%H%M} {hs} 12.5"),
    "hhmm as the hour": ("year,month,day,hour,hs,tp", "{t:%Y,%m,%d},{hhmm},{hs},12.5"),
    "hhmmss": ("date time hs tp", "{t:%Y%m%d %H%M%S} {hs} 12.5"),
    "a space in the time": ("# time hs tp\n# UTC m s", "{t} {hs} 12.5"),
    "an unnamed index": (",hs,tp", "{t},{hs},12.5"),
    "two clocks": ("time,valid_time,swh,pp1d", "2021-01-01,{t},{hs},12.5"),
    "rain": ("time,swh,tp,pp1d\n,m,m,s", "{t},{hs},0.002,12.5"),
    "Hm0 and H1/3": ("time,VAVH,VHM0,VTPK", "{t},4.7,{hs},12.5"),
    "radians per second": ("time,hs,fp [rad/s]", "{t},{hs},0.502655"),
    "a kind in brackets": ("time,Wave height (Hs),Wave period (Tp)", "{t},{hs},12.5"),
    # Bretschneider's Tp is 1.408 Tz, 1.296 T1 and 1.167 Tm-1,0.
    "Tz": ("time,hs,VTM02", "{t},{hs},8.88"),
    "T1": ("time,hs,tm01", "{t},{hs},9.645"),
    "energy period": ("time,hs,Te", "{t},{hs},10.715"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_seas(read, layout):
    station = read(listing(*LAYOUTS[layout]))
    record = station.record
    assert (list(record.time), list(record.hs), doubts(station)) == (TIMES, HS, set())
    assert peak_periods(record, 1.408) == pytest.approx(12.5, abs=0.01)


def test_a_mean_period_becomes_tp_by_the_studys_own_spectrum(read):
    record = read(listing("time,swh,mwp", "{t},{hs},10"), gamma=3.3).record
    assert peak_periods(record, period_ratio("tz", 3.3)) == pytest.approx(11.07, abs=0.02)  # DNV


def test_hour_24_ends_its_day(read):
    record = read("date,time,hs\n20210102,2300,4\n20210102,2400,5\n").record
    assert list(record.time) == TIMES[:2]


@pytest.mark.parametrize(
    ("head", "form", "flags", "kept"),
    [
        (MEDS, "C1,{t:%m/%d/%Y %H:%M},{flag},{hs},12,{hs},12,1,1,", "143", [4, 5]),
        (CCO, "{t}\t{flag}\t{hs}\t12\t9", "418", [4, 5]),
        ("time,waveHs,waveTp,waveFlagPrimary", "{t},{hs},12,{flag}", "241", [4, 5]),
        ("time,VHM0,VHM0_QC,VTPK", "{t},{hs},{flag},12", "140", [4, 5]),
        ("time,hs,hs_qc_agg,tp", "{t},{hs},{flag},12", "143", [4, 5]),
        ("time,hs,tp,quality", "{t},{hs},12,{flag}", ["good", "Bad", "suspect"], [4, 5]),
        ("time,hs,tp,wind_qc", "{t},{hs},12,{flag}", "141", HS),
        ("time,hs,tp,tp_qc_agg", "{t},{hs},12,{flag}", "141", HS),
    ],
)
def test_a_reading_is_left_out_by_its_own_sources_flag(read, head, form, flags, kept):
    station = read(listing(head, form, flags))
    assert (list(station.record.hs), doubts(station)) == (kept, set())


def test_a_flag_of_the_period_leaves_the_height(read):
    record = read(listing(CCO, "{t}\t{flag}\t{hs}\t12\t9", "020")).record
    assert (list(record.hs), list(record.tp.isna())) == (HS, [False, True, False])


def test_flags_of_unknown_meaning_drop_nothing_until_the_config_explains_them(read):
    text = listing("time,hs,tp,flag", "{t},{hs},12,{flag}", "141")
    assert (list(read(text).record.hs), doubts(read(text))) == (HS, {"quality-flags"})
    for bad, kept in [([4], [4, 5]), ([], HS)]:
        station = read(text, bad_flags=bad)
        assert (list(station.record.hs), doubts(station)) == (kept, set())
    assert doubts(read(text, bad_flags=1)) == {"quality-flags"}


@pytest.mark.parametrize(
    ("head", "cells", "doubt"),
    [
        ("Tpic", "12", "unread-period"),
        ("cycle [s]", "12", "unread-period"),
        ("tp", "0.0004", "unread-period"),
        ("wave_period", "9", "period-kind"),
        ("tp,wvht", "12,8", "height-kind"),
    ],
)
def test_a_name_that_cannot_be_trusted_is_a_doubt(read, head, cells, doubt):
    assert doubts(read(listing(f"time,hs,{head}", "{t},{hs}," + cells))) == {doubt}


def test_a_record_without_periods_says_so(read):
    [warning] = read(listing("time,hs,wind", "{t},{hs},9")).warnings
    assert (warning.doubt, warning.cause) == (
        "",
        "no wave period is found in it. Not read: 'wind'.",
    )


def test_storms_takes_the_named_point_of_a_table(tmp_path):
    rows = "{t},55,3,9,14,0\n{t},55,356.5,{hs},12,{flag}"
    (tmp_path / "a.csv").write_text(listing("time,lat,lon,swh,pp1d,qc", rows, "070"))
    words = ["storms", str(tmp_path / "a.csv"), "--json", "--at", "55,-3.5", "--bad-flags", "7"]
    summary = json.loads(CliRunner().invoke(app, words).stdout)
    assert (summary["records"], summary["peak"]["hs"]) == (2, 5)


def test_a_zip_gives_each_of_its_records(read):
    head, *rows = PLAIN.splitlines(True)
    winds = listing("time,u10,v10", "{t},9,9")
    station = read(zipped(a=head + rows[0], b=head + "".join(rows[1:]), README="Hi", winds=winds))
    assert (list(station.record.hs), doubts(station)) == (HS, set())
    assert doubts(read(zipped(a=PLAIN, b="2021 1 3 9 12\n"))) == {"unread-data"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (listing("time,Hsea,Tp", "{t},{hs},9"), "no column has a known name for the Hs.*'Hsea'"),
        (listing("when,hs,tp", "{t},{hs},9"), "known name for the time.*'when, hs, tp'"),
        (listing("time hs wind speed", "{t:%Y%m%d%H} {hs} 9"), "header has 4 names.*have 3 cells"),
        (listing("time,wave_height_0,wave_height_1", "{t},{hs},1"), "both wave_height_0 and"),
        (zipped(a=PLAIN.replace("5.5", "high")), "a/a, line 3: hs is 'high'"),
        (zipped(a=PLAIN)[:-30], "cannot be unpacked"),
        (b"GRIB\0\0\n\x02", "it is GRIB"),
    ],
)
def test_a_refusal_names_what_was_found(read, content, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(content)
    assert "cut short" not in str(refusal.value)
