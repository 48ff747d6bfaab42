"""One scatter table, as spreadsheets and Python tools lay it out."""

import csv
import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.missions import read_mission
from capsize_atlas.readers.scatter import read_scatter

CELLS = {(0.5, 7): 10, (0.5, 9): 5, (1.5, 7): 20, (1.5, 9): 30, (2.5, 7): 3, (2.5, 9): 8}
SEAS = pd.DataFrame(np.repeat(list(CELLS), list(CELLS.values()), axis=0), columns=["hs", "tp"])
BINNED = SEAS.assign(
    hs=pd.cut(SEAS.hs, [0, 1, 2, 3], include_lowest=True),
    tp=pd.cut(SEAS.tp, [6, 8, np.inf], right=False),
)
CROSSED = pd.crosstab(BINNED.hs, BINNED.tp, margins=True)


def matrix(head, *labels, tail=""):
    rows = zip(labels, ["10,5", "20,30", "3,8"], strict=True)
    return f"{head}\n" + "".join(f"{label},{cells}{tail}\n" for label, cells in rows)


SHEETS = {
    "offset": matrix("\n,,Our site\n,,Hs\\Tp,7,9", ",,0.5", ",,1.5", ",,2.5"),
    "side title": matrix(",,Tp [s],\n,,7,9", ",0.5", "Hs [m],1.5", ",2.5"),
    "side title, turned": ",,Hs [cm],,\n,,50,150,250\nTp [s],7,10,20,3\n,9,5,30,8\n",
    "two columns of ends": matrix("Hs from,Hs to,6-8,8-10", "0,1", "1,2", "2,"),
    "ends and a dash": matrix("Hs,,,7,9", "0,-,1", "1,-,2", "2,-,3"),
    "ends and centres": matrix("min,max,mid,7,9", "0,1,0.5", "1,2,1.5", "2,3,2.5"),
    "two rows of ends": matrix(",Tp lower,6,8\nHs,upper,8,10", "0,1", "1,2", "2,3"),
    "inequalities": matrix(",6<Tp<=8,Tp>8", "Hs < 1", "1 ≤ Hs < 2", "2 ≤ Hs < 3"),
    "shares in the labels": matrix(",6-8 (43%),8-10 (57%)", "0-1 (20%)", "1-2 (66%)", "2-3 (14%)"),
    "summaries": matrix("Hs,7,9,Total,Cum. %,Mean Tp [s],P90", "0.5", "1.5", "2.5", tail=",1,2,3,4")
    + "Sum,33,43,76,,,\nCumulative,33,76,,,,\nMean Hs,1.3,1.6,,,,\n%,43,57,,,,\n",
    "a total merged upward": matrix(",Tp,,Total\nHs,7,9,", "0.5", "1.5", "2.5", tail=",9"),
    "a position": matrix("Position,55,3,20\nHs,7,9", "0.5", "1.5", "2.5"),
    "row numbers": matrix(",Hs,7,9", "0,0.5", "1,1.5", "2,2.5"),
    "ranges and centres": matrix(",,6-8,8-10\nHs,mid,7,9", "0-1,0.5", "1-2,1.5", "2-3,2.5"),
    "named labels": matrix(",Tp=7,Tp=9", "Hs=0.5", '"(1, 2] m"', "Hs = 2.5 m"),
    "bare totals": "Hs,7,9,Gesamt\n0.5,10,5,15\n1.5,20,30,50\n2.5,3,8,11\n,33,43,76\n",
    "listed total": SEAS.value_counts().to_csv() + "Total,,76\n",
    "remarks": matrix("Hs,7,9,Remarks", "0.5", "1.5", "2.5", tail=",checked"),
    "crosstab": CROSSED.to_csv(),
    "groupby": BINNED.groupby(["hs", "tp"], observed=True).size().rename("count").to_csv(),
    "listed ends": "hs_min,hs_max,tp_min,tp_max,count,percent\n"
    + "".join(
        f"{h - 0.5},{h + 0.5},{t - 1},{t + 1},{n},{n / 0.76:.1f}\n" for (h, t), n in CELLS.items()
    ),
}
TEXTS = {
    "printed": CROSSED.to_string(),
    "no corner": "7 9\n0.5 10 5\n1.5 20 30\n2.5 3 8\n",
    "unquoted": matrix(",(6, 8],(8, 10]", "(0, 1]", "(1, 2]", "(2, 3]"),
}


def cells(path):
    table = read_scatter(path, "table", "tp")
    assert not table.warnings
    return dict(zip(zip(table.hs.round(6), table.period, strict=True), table.weight, strict=True))


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("layout", SHEETS | TEXTS)
def test_each_layout_gives_the_same_cells_as_text(tmp_path, layout):
    (tmp_path / "a").write_text((SHEETS | TEXTS)[layout], encoding="utf-8")
    assert cells(tmp_path / "a") == CELLS


@pytest.mark.parametrize("layout", SHEETS)
def test_each_layout_gives_the_same_cells_as_a_workbook(tmp_path, layout):
    assert cells(workbook(tmp_path / "a.xlsx", csv.reader(SHEETS[layout].splitlines()))) == CELLS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (matrix("Hs,7,9,Other", "0.5", "1.5", "2.5", tail=",9"), "'Other' is neither a class"),
        (matrix("Hs,Sum,7,9", "0.5,15", "1.5,50", "2.5,11"), "begin with several numbers"),
        ("hs,tp,seen\n1.5,7,9\n", "likeliest header is 'hs, tp, seen'"),
        ("hs,tp,n,share\n1.5,7,1,0.9\n2.5,7,2,0.1\n", "'n' and 'share' give different"),
    ],
)
def test_a_refusal_names_what_was_found(tmp_path, text, message):
    (tmp_path / "a").write_text(text)
    with pytest.raises(InputError, match=message):
        cells(tmp_path / "a")


@pytest.mark.parametrize(
    ("header", "cell", "hours"),
    [
        ("hours", datetime.time(8, 30), 8.5),
        ("duration", datetime.timedelta(hours=36), 36),
        ("hours", datetime.datetime(1900, 1, 1, 12), 36),  # 1.5 days, shown as h:mm
        ("duration [hh:mm]", "8:30", 8.5),
        ("hours", "1 days 02:15:00", 26.25),
    ],
)
def test_a_legs_hours_may_be_written_as_on_a_clock(tmp_path, header, cell, hours):
    rows = [["hs", "tp", "speed", "heading", header], [6, 11, 12, 160, cell]]
    assert list(read_mission(workbook(tmp_path / "a.xlsx", rows), "a", "following").hours) == [
        hours
    ]
