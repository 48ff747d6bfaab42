"""One run in workbooks, MATLAB and HDF5 files, and with every kind of clock."""

import datetime
import io
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.io import savemat
from support.archives import PATTERN, doubts, motion, read, refusal, table

pytestmark = pytest.mark.slow

NAME, OTHER = (f"Hs7_Tp10/V5_H30_{run}.dat" for run in (1, 2))
TIME, _, ROLL = motion(capsize=100).to_numpy().T  # she reaches 65° at 100 s
UPRIGHT = motion(end=100)["roll [deg]"].to_numpy()
RADIANS = np.radians(ROLL)


def workbook(number_format=None, **sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
        for cell in sheet["B"] if number_format else ():
            cell.number_format = number_format
    book.save(stream)
    return stream.getvalue()


def matlab(**variables):
    savemat(stream := io.BytesIO(), variables, do_compression=True)
    return stream.getvalue()


def hdf5(arrays, attributes=(), **options):
    with h5py.File(stream := io.BytesIO(), "w", **options) as file:
        for path, values in arrays.items():
            file[path] = values
        for path, said in dict(attributes).items():
            file[path].attrs.update(said)
    return stream.getvalue()


def matlab_73(**variables):
    """HDF5 behind a header of 512 bytes, with arrays transposed and text as 16-bit codes."""
    texts = {name: value for name, value in variables.items() if isinstance(value, str)}
    arrays = variables | {name: np.uint16(list(map(ord, text))) for name, text in texts.items()}
    classes = {n: {"MATLAB_class": np.bytes_("char" if n in texts else "double")} for n in arrays}
    data = hdf5({n: np.atleast_2d(v).T for n, v in arrays.items()}, classes, userblock_size=512)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + data[128:]


def stamps(form, start="2021-01-31 23:59:30"):
    return [f"{pd.Timestamp(start) + pd.Timedelta(seconds=time):{form}}" for time in TIME]


def text(header, *columns, gap=","):
    return "\n".join([header, *(gap.join(map(str, row)) for row in zip(*columns, strict=True))])


def samples(*header, time=TIME, roll=ROLL):
    return [header, *zip(time, roll, strict=True)]


ISO, CLOCK = stamps("%Y-%m-%dT%H:%M:%S.%fZ"), stamps("%H:%M:%S.%f")
SPACED = stamps("%Y-%m-%d %H:%M:%S.%f")
DEG = {"units": "deg"}
FORMS = {
    "xlsx": workbook(run=samples("t (s)", "phi (deg)")),
    "xlsx at B3": workbook(run=[["Run 4"], [], *((None, *r) for r in samples("t", "roll [deg]"))]),
    "xlsx with a cover": workbook(
        about=[["All angles in radians"]], run=samples("time", "roll", roll=RADIANS)
    ),
    "xlsx with the unit in its format": workbook('0.0"°"', run=samples("time", "roll")),
    "xlsx with times of day": workbook(
        run=samples("time", "roll [deg]", time=map(datetime.time.fromisoformat, CLOCK))
    ),
    "xlsx with dates": workbook(
        run=samples("UTC", "roll [deg]", time=map(datetime.datetime.fromisoformat, SPACED))
    ),
    "MATLAB": matlab(time=TIME, roll=ROLL),
    "MATLAB structure": matlab(out={"t": TIME, "phi": RADIANS, "units": {"phi": "rad"}}),
    "MATLAB signal": matlab(roll={"time": TIME, "signals": {"values": RADIANS}, "unit": "rad"}),
    "MATLAB matrix": matlab(
        data=np.c_[TIME, RADIANS],
        names=np.array(["time", "roll"], object),
        units=np.array(["s", "rad"], object),
    ),
    "MATLAB 7.3": matlab_73(t=TIME, phi=RADIANS, phi_unit="rad"),
    "HDF5 groups": hdf5(
        {"a/time": TIME, "a/ship/roll": ROLL, "b/time": TIME[::2], "c/time": 2 * TIME},
        {"a/ship/roll": DEG},
    ),
    "HDF5 records": hdf5({"log": np.rec.fromarrays([TIME, ROLL], names="time,roll_deg")}),
    "HDF5 matrix": hdf5({"m": np.c_[TIME, ROLL]}, {"m": {"columns": ["t", "roll [deg]"]}}),
    "HDF5 with ISO times": hdf5({"time": np.bytes_(ISO), "roll": ROLL}, {"roll": DEG}),
    "xdyn HDF5": hdf5({"outputs/t": TIME, "outputs/states/ship/PHI": RADIANS}),
    "xdyn CSV": text("t,z(ship),phi(ship),Fx(gravity,ship,NED)", TIME, TIME, RADIANS, TIME),
    "xdyn TSV": text("  t z(ship) phi(ship)\n--------", TIME, TIME, RADIANS, gap=" "),
    "ISO": text("timestamp,roll (deg)", ISO, ROLL),
    "ISO with a zone": text("when,roll (deg)", [t[:-1] + "+05:30" for t in ISO], ROLL),
    "ISO in quotes": text("time,roll (deg),status", [f'"{t}"' for t in SPACED], ROLL, ["ok"] * 201),
    "past midnight": text("Time [hh:mm:ss],roll [deg]", CLOCK, ROLL),
    "past the hour": text("time,roll [deg]", stamps("%M:%S.%f"), ROLL),
    "AM and PM": text("time,roll [deg]", stamps("%m/%d/%Y %I:%M:%S.%f %p"), ROLL),
    "a column of dates": text("date,time,roll [deg]", stamps("%d/%m/%Y"), CLOCK, ROLL),
    "spaces, two headers": text("date time roll[deg]", SPACED, ROLL, gap=" "),
    "spaces, one header": text("timestamp roll[deg]", SPACED, ROLL, gap=" "),
    "decimal commas": text("Zeit;roll [deg]", CLOCK, ROLL, gap=";").replace(".", ","),
    "R": text('"time" "roll_deg"', [f'"{n + 1}"' for n in range(201)], TIME, ROLL, gap=" "),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_capsize_and_no_doubt(tmp_path, form):
    runs, _ = read(tmp_path, {NAME: FORMS[form]}, [PATTERN], duration=600)
    assert (runs.capsize_time[0], runs.max_roll[0]) == pytest.approx((100, 65))
    assert not doubts(tmp_path, {}, [PATTERN], duration=600)


@pytest.mark.parametrize(
    "content",
    [text("roll [deg]", ROLL), text("yaw,Rolling [deg]", TIME, ROLL), matlab(roll=ROLL)],
    ids=["one column", "two", "MATLAB"],
)
def test_history_with_no_clock_takes_the_step_that_its_refusal_asks_for(tmp_path, content):
    assert "`time_step`" in refusal(tmp_path, {NAME: content}, [PATTERN])
    assert read(tmp_path, {}, [PATTERN], time_step=0.5)[0].capsize_time[0] == 100
    assert read(tmp_path, {}, [PATTERN], time_step=0.25)[0].capsize_time[0] == 50


def test_a_clock_stands_over_time_step(tmp_path):
    runs, _ = read(tmp_path, {NAME: FORMS["ISO with a zone"]}, [PATTERN], time_step=2)
    assert runs.capsize_time[0] == 100


@pytest.mark.parametrize(
    ("files", "reading", "doubt"),
    [
        ({NAME: text("roll [deg]", UPRIGHT)}, {"time_step": 2}, "history-clock"),
        ({NAME: text("# dt = 0.4 s\nroll [deg]", UPRIGHT)}, {"time_step": 0.5}, "history-clock"),
        ({NAME: FORMS["xlsx"], OTHER: FORMS["MATLAB 7.3"]}, {}, "repeated-history"),
        ({NAME: workbook(a=samples("t", "roll_deg"), b=samples("t", "x"))}, {}, "unread-data"),
        ({NAME: text("# 1:36 scale\nt,roll [deg]", CLOCK, ROLL)}, {}, "history-scale"),
        ({NAME: matlab(t=TIME, roll=UPRIGHT, Hs=4.0)}, {}, "history-condition"),
        (
            {NAME: text("t,roll [deg]", ISO[:50] + ISO[90:], np.delete(ROLL, range(50, 90)))},
            {},
            "history-gap",
        ),
        (
            {NAME: hdf5({"t": TIME, "a/roll_deg": UPRIGHT, "b/roll_deg": ROLL})},
            {"columns": {"roll": "a/roll_deg"}},
            "second-roll",
        ),
    ],
)
def test_every_form_meets_the_same_doubts(tmp_path, files, reading, doubt):
    assert doubt in doubts(tmp_path, files, [PATTERN], **reading)


@pytest.mark.parametrize(
    "content",
    [
        hdf5({"a/t": TIME, "a/roll_deg": UPRIGHT, "b/capsized": TIME > 80}),
        hdf5({"t": TIME, "roll_deg": UPRIGHT}, {"/": {"capsized": True}}),
        matlab(t=TIME, roll=UPRIGHT, info={"status": "capsized"}),
        matlab_73(t=TIME, roll=UPRIGHT, result="Ship capsized at t = 80 s"),
        workbook(about=[["Capsized", "yes"]], run=samples("t", "roll [deg]", roll=UPRIGHT)),
        text("# capsize_time = 80\nt,roll [deg]", ISO, UPRIGHT),
        text("# capsize_time = 00:01:20\nt,roll [deg]", TIME, UPRIGHT),
    ],
    ids=range(7),
)
def test_capsize_that_only_words_or_a_flag_show_is_counted(tmp_path, content):
    assert read(tmp_path, {NAME: content}, [PATTERN])[0].capsizes[0] == 1


REFUSED = {
    "unit of roll": matlab(t=TIME, phi=RADIANS),
    "no unit of angle": text("t,phi(Grad),theta(Grad)", TIME, ROLL, ROLL),
    "'a/roll', 'b/roll' could each": hdf5({"t": TIME, "a/roll": ROLL, "b/roll": ROLL}),
    "sheets a, b could each": workbook(a=samples("t", "roll"), b=samples("t", "roll")),
    "among m column 1, m column 2": matlab(m=np.c_[TIME, ROLL]),
    "only MATLAB can read": hdf5({"log": [1, 2]}, {"log": {"MATLAB_object_decode": 3}}),
    "cannot be read as MATLAB": FORMS["MATLAB"][:300],
    "cannot be read as HDF5": FORMS["HDF5 groups"][:3000],
    "time goes back": text("t,roll [deg]", CLOCK[70:] + CLOCK[60:130], [*ROLL[:-1], 0]),
    "a NumPy array": b"\x93NUMPY\x01\x00v\x00",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusal_of_a_history_names_its_cause(tmp_path, cause):
    assert cause in refusal(tmp_path, {NAME: REFUSED[cause]}, [PATTERN])


def test_radians_that_diverge_are_not_taken_for_degrees(tmp_path):
    roll = np.r_[np.radians(UPRIGHT[:-20]), 7 * (-1.1) ** np.arange(20)]
    assert "unit of roll" in refusal(tmp_path, {NAME: matlab(t=TIME, phi=roll)}, [PATTERN])


HEADER = "hs,tp,speed,heading,duration,capsize_time"


@pytest.mark.parametrize(
    "rows",
    [
        ['"3",9,12,15,45,1800,NA', '"8",9,12,15,45,1800,612'],
        ['"a",9,12,15,45,1800,', '"b",9,12,15,45,1800,612'],
        ["1,9,12,15,45,1800,NA", "2,9,12,15,45,1800,612"],
    ],
)
def test_row_names_with_no_header_are_passed_over(tmp_path, rows):
    runs, warnings = read(tmp_path, table(*rows, header=HEADER))
    assert (list(runs.hs), runs.capsize_time.max(), warnings) == ([9, 9], 612, "")


def ods():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    return stream.getvalue()


TABLES = {
    "No row fits the header": f"{HEADER}\n8,12,15,45,1800,,7\n9,12,15,45,1800,612,7",
    "with - for none.": f"{HEADER}\n9,12,15\n9,12,15,45,1800,",
    "at line 2, has 'Seegang', 'Fahrt'": "Versuch\nSeegang,Fahrt\n9,12",
    "It is a MATLAB file": FORMS["MATLAB"],
    "a Parquet file": pd.DataFrame({"hs": [9]}).to_parquet(),
    "OpenDocument": ods(),
}


@pytest.mark.parametrize("cause", TABLES)
def test_refusal_of_a_whole_table_names_its_cause(tmp_path, cause):
    message = refusal(tmp_path, {"runs": TABLES[cause]})
    assert cause in message
    assert "cut short" not in message
