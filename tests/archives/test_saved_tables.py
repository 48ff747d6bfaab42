"""However a run table was saved, it gives the runs of the clean file or a message."""

import datetime
import gzip
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support.archives import assert_same_runs, read, refusal, table

pytestmark = pytest.mark.slow

CLEAN = pd.DataFrame(
    {
        "hs": [7.5, 7.5, 10.25, 10.25],
        "tp": [10.0, 10.0, 12.3, 12.3],
        "speed": [5, 15, 5, 15],
        "heading": [0, 45, 22.5, 180],
        "duration": [1800, 1800, 1800, 3600],
        "capsize_time": [np.nan, 1234.5, 90, np.nan],
        "max_roll": [12.125, 61.5, 63, 4.25],
    }
)
TEXT = CLEAN.to_csv(index=False)
HEAD, *BODY = TEXT.splitlines()


def lines(*rows):
    return "\n".join(rows) + "\n"


def saved(frame=CLEAN, **options):
    return frame.to_csv(index=False, **options)


def in_unit(column, heading, factor, decimals=9):
    changed = CLEAN.assign(**{column: (CLEAN[column] / factor).round(decimals)})
    return saved(changed.rename(columns={column: heading}))


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


CELLS = [list(CLEAN), *CLEAN.astype(object).where(CLEAN.notna(), None).to_numpy().tolist()]
WAYS = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": saved(sep="\t").encode("utf-16"),
    "UTF-16 with no mark": TEXT.encode("utf-16-be"),
    "UTF-32": TEXT.encode("utf-32"),
    "cp1252": TEXT.replace("heading", "heading [°]").encode("cp1252"),
    "cp1251": lines("Результаты моделирования качки", TEXT).encode("cp1251"),
    "Windows line ends": TEXT.replace("\n", "\r\n"),
    "old Mac line ends": TEXT.replace("\n", "\r"),
    "gzip": gzip.compress(TEXT.encode()),
    "semicolons and decimal commas": saved(sep=";", decimal=","),
    "quoted decimal commas": saved(decimal=","),
    "tabs and decimal commas": saved(sep="\t", decimal=","),
    "all quoted": saved(quoting=1),
    "spaces": CLEAN.to_string(index=False, na_rep="-"),
    "spaces after commas": TEXT.replace(",", ", "),
    "sep line": lines("sep=;", saved(sep=";")),
    "thousands commas": saved(sep="\t").replace("1800", "1,800").replace("1234", "1,234"),
    "thousands points": saved(sep=";", decimal=",").replace("1800", "1.800"),
    "title": lines("Cutter, heavy weather; runs of 3 March", "Speed:,5,Heading:,45", "", TEXT),
    "row of units": lines(HEAD, "[m],[s],[kn],[deg],[s],[s],[deg]", *BODY),
    "units above": lines("ft,s,kn,deg,s,s,deg", in_unit("hs", "hs", 0.3048)),
    "blank rows": lines(HEAD, "", BODY[0], ",,,,,,", "  ", *BODY[1:], ",,,,,,"),
    "joined files": lines(HEAD, *BODY[:2], "\ufeff" + HEAD, *BODY[2:]),
    "trailing separators": TEXT.replace("\n", ",\n"),
    "header as a comment": "# " + TEXT,
    "synonyms": lines("Hm0,Peak period,Vs,HDG,Run length,Time to capsize,Max. Roll", *BODY),
    "other columns": saved(
        CLEAN.assign(v=1, note='a "long",\nremark', time="12:00", tz=7, speed_min=2, hs_ft=1)
    ),
    "numbered runs": saved(CLEAN.assign(run=["#1", "#2", "#3", "#4"]).iloc[:, ::-1]),
    "reversed": saved(CLEAN.iloc[::-1, ::-1]),
    "N/A": saved(na_rep="N/A"),
    "feet": in_unit("hs", "Hs [ft]", 0.3048),
    "rounded feet": in_unit("hs", "hs_ft", 0.3048, 2),
    "rounded m/s": in_unit("speed", "speed (m/s)", 3600 / 1852, 2),
    "minutes": in_unit("duration", "duration (min)", 60),
    "radians": in_unit("heading", '"heading, rad"', 180 / np.pi, 4).replace('"""', '"'),
    "clock times": TEXT.replace("1800", "0:30:00").replace("1234.5", "00:20:34.5"),
    "port headings": saved(CLEAN.assign(heading=360 - CLEAN.heading)),
    "negative headings": saved(CLEAN.assign(heading=-CLEAN.heading)),
    "capsized column": saved(CLEAN.assign(Capsized=["no", "yes", "yes", "no"])),
    "xlsx": workbook(Runs=[["Run log"], [], *CELLS]),
    "xlsx of text": workbook(Runs=[row.split(",") for row in [HEAD, *BODY]], Empty=[]),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read(tmp_path_factory.mktemp("clean"), {"runs.csv": TEXT})[0]


def test_clean_table_gives_its_own_values(clean):
    expected = CLEAN.sort_values(list(CLEAN)).astype(float)
    np.testing.assert_array_equal(clean[list(CLEAN)], expected)
    assert clean.capsizes.tolist() == [0, 1, 1, 0]
    assert clean.line.tolist() == [2, 3, 4, 5]


@pytest.mark.parametrize("way", WAYS)
def test_table_saved_another_way_gives_the_same_runs(tmp_path, clean, way):
    runs, warnings = read(tmp_path, {"runs.any": WAYS[way]})
    assert_same_runs(runs, clean, check_exact=True)
    assert not warnings


def test_zero_as_head_seas_gives_the_same_runs_when_declared(tmp_path, clean):
    turned = saved(CLEAN.assign(heading=180 + CLEAN.heading))
    runs, _ = read(tmp_path, {"runs.csv": turned}, zero_heading="head")
    assert_same_runs(runs, clean, check_exact=True)


def test_split_table_gives_the_same_runs(tmp_path, clean):
    runs, _ = read(tmp_path, {"a.csv": saved(CLEAN[2:]), "b.tsv": saved(CLEAN[:2], sep="\t")})
    assert_same_runs(runs, clean, check_exact=True)


def test_config_names_columns_and_units(tmp_path, clean):
    text = in_unit("hs", "Seegang", 0.3048).replace("max_roll", "Krängung")
    settings = {"columns": {"hs": "seegang", "max_roll": 7}, "units": {"hs": "ft"}}
    assert_same_runs(read(tmp_path, {"runs.csv": text}, **settings)[0], clean)


@pytest.mark.parametrize(("period", "ratio"), [("tz", 1.408), ("t1", 1.296)])
def test_other_periods_become_the_bretschneider_peak_period(tmp_path, period, ratio):
    header = f"hs,{period},speed,heading,duration,capsize_time"
    runs, _ = read(tmp_path, table("7,8,5,0,1800,", header=header))
    assert runs.tp[0] == pytest.approx(8 * ratio, rel=5e-4)


def test_count_table_keeps_its_counts_and_has_no_times(tmp_path):
    header = "hs,tz,speed,heading,duration,runs,capsizes"
    runs, _ = read(tmp_path, table("9,7.45,15,45,1800,50,19", header=header))
    assert (runs.runs[0], runs.capsizes[0]) == (50, 19)
    assert runs.capsize_time.isna().all()


def test_model_scale_follows_froude(tmp_path):
    files = table("0.25,2,2,30,300,100,61")
    assert "scale_tables" in refusal(tmp_path, files, scale=36)
    runs, _ = read(tmp_path, files, scale=36, scale_tables=True)
    found = runs.loc[0, ["hs", "tp", "speed", "duration", "capsize_time", "max_roll"]]
    assert found.tolist() == [9, 12, 12, 1800, 600, 61]


def test_line_numbers_are_those_of_the_file(tmp_path):
    text = lines("Title", "", HEAD + ",note", BODY[0] + ',"two\nlines"', "", "x,10,5,0,1800,,9,")
    assert "runs.csv, line 7: hs is 'x'" in refusal(tmp_path, {"runs.csv": text})


AMBIGUOUS = lines(HEAD.replace(",", ";"), "7;10;5;0;1,800;;9")
REFUSED = {
    "`reading: decimal`": AMBIGUOUS,
    "line 2: the row has 8 cells": lines(HEAD, "7,5,10,5,0,1800,,9"),
    "line 6: the row has 5 cells": TEXT + "7.5,10,5,0,18",
    "quotation mark": lines(HEAD + ",note", BODY[0] + ',"open', *(row + "," for row in BODY[1:])),
    "could each be speed": TEXT.replace("speed", "Vs").replace("max_roll", "Ship speed"),
    "'fathoms' where a unit": TEXT.replace("hs", "hs (fathoms)"),
    "could be min or s": lines(HEAD.replace("duration", "duration (min)"), "7,10,5,0,30,12,61"),
    "no column heading among": TEXT.replace("heading", "haeding"),
    "by the row of units": lines(HEAD.replace("hs", "hs (m)"), "ft,s,kn,deg,s,s,deg", *BODY),
    "both counts": lines(HEAD + ",runs,capsizes", BODY[0] + ",1,0", BODY[1] + ",2,1"),
    "the file is empty": "",
    "no rows": HEAD,
    "not a text file": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "old xls format": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "damaged or cut short": gzip.compress(TEXT.encode())[:-12],
    "cannot be read as an xlsx": WAYS["xlsx"][:-40],
    "`sheets: [March, April]`": workbook(March=CELLS, April=CELLS),
    "saved without its value": workbook(Runs=[CELLS[0], [7, 10, 5, 0, 1800, "=E2/2", 61]]),
    "hs is '2024-05-07": workbook(Runs=[CELLS[0], [datetime.date(2024, 5, 7), 10, 5, 0, 1800]]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_doubtful_table_is_refused_with_its_cause(tmp_path, cause):
    assert cause in refusal(tmp_path, {"runs.any": REFUSED[cause]})


def test_settings_settle_what_is_ambiguous(tmp_path, clean):
    assert read(tmp_path, {"a.csv": AMBIGUOUS}, decimal=".")[0].duration[0] == 1800
    book = workbook(March=CELLS[:3], April=[CELLS[0], *CELLS[3:]], Summary=CELLS)
    assert_same_runs(read(tmp_path, {"b.xlsx": book}, sheets=["March", "April"])[0], clean)


def test_nothing_is_passed_over_in_silence(tmp_path):
    files = {
        "a.csv": lines(HEAD.replace("max_roll", "max_rol"), BODY[0], "#" + BODY[1]),
        "c.csv": lines(HEAD.removesuffix(",max_roll"), "7,10,5,0,1800,", HEAD, BODY[2]),
        "b.xlsx": workbook(Runs=CELLS, More=CELLS[1:]),
    }
    _, warnings = read(tmp_path, files)
    assert (
        "a.csv, line 3: the row begins with # or is struck through, but its capsize counts"
        in warnings
    )
    assert "c.csv, line 2: the row of numbers is not read" in warnings
    assert "'max_rol' is ignored. Is it max_roll?" in warnings
    assert "b.xlsx [More]: the sheet has no run table's header" in warnings
