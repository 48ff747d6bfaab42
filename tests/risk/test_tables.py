"""Scatter tables and missions, as people save them."""

import pandas as pd
import pytest

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.missions import read_mission
from capsize_atlas.readers.scatter import read_scatter

CELLS = {(1.5, 6.5): 50, (1.5, 7.5): 30.5, (2.5, 7.5): 19.5}
SCATTERS = {
    "matrix": "hs\\tz,6.5,7.5\n1.5,50,30.5\n2.5,0,19.5\n",
    "blank cells and totals": "Our climate\n\nHs/Tz,6.5,7.5,Sum\n"
    "1.5,50,30.5,80.5\n2.5,,19.5,19.5\nTotal,50,50,100\n",
    "decimal commas": "Hs (m) \\ Tz (s);6,5;7,5\n1,5;50;30,5\n2,5;-;19,5\n",
    "ranges and percent": "Hs \\ Tz\t6-7\t7–8\n1-2\t50%\t30.5%\n2-3\t0%\t19.5%\n",
    "spaces": "Hs \\ Tz   6.5  7.5\n1.5  50  30.5\n2.5  0  19.5\n",
    "period in the title": "Hours by Hs and Tz\n,6.5,7.5\n1.5,50,30.5\n2.5,0,19.5\n",
    "turned": "tz\\hs,1.5,2.5\n6.5,50,0\n7.5,30.5,19.5\n",
    "centimetres": "Hs [cm] \\ Tz [s],6.5,7.5\n150,50,30.5\n250,0,19.5\n",
    "list": "Hm0 [m],Tz,Count\n1.5,6.5,50\n1.5,7.5,30.5\n2.5,7.5,19.5\n",
}


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table").write_text(text, encoding="utf-8")
        return tmp_path / "table", "table"

    return save


def cells(table):
    each = zip(table.hs.round(9), table.period, table.weight, strict=True)
    return {(hs, period): weight for hs, period, weight in each if weight}


@pytest.mark.parametrize("form", SCATTERS)
def test_each_form_gives_the_same_scatter_table(saved, form):
    table = read_scatter(*saved(SCATTERS[form]), None)
    assert (cells(table), table.kind) == (CELLS, "tz")


def test_a_workbook_gives_the_same_scatter_table(tmp_path):
    frame = pd.DataFrame({"Hs": [1.5, 2.5], 6.5: [50, None], 7.5: [30.5, 19.5]})
    frame.to_excel(tmp_path / "a.xlsx", index=False)
    assert cells(read_scatter(tmp_path / "a.xlsx", "a.xlsx", "tp")) == CELLS


def test_an_open_class_is_as_wide_as_the_others(saved):
    table = read_scatter(*saved("hs\\tp,7,9\n<1,1,1\n1-2,1,1\n2-3,1,1\n>3,1,1\n"), None)
    assert (sorted(set(table.hs)), table.open_ended) == ([0.5, 1.5, 2.5, 3.5], True)


def test_the_published_tables_are_read_as_they_are(shared):
    table = read_scatter(shared / "reference/iacs-rec34-rev2.csv", "rev2", None)
    assert (table.kind, table.weight.sum()) == ("tm10", pytest.approx(1e5))


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ("hs,6.5,7.5\n1.5,1,1\n", None, "Set the climate's `period`"),
        ("hs\\tz,6.5,7.5\n1.5,1,1\n", "tp", "its periods are tz"),
        ("Tz/Hs,6.5,7.5\n1.5,1,1\n", None, "whether the rows are Hs or periods"),
        ("hs\\tz 6.5 7.5\n1.5 1 1\n2.5 1\n", None, "line 3: the row has 2 cells"),
        ("hs\\tz,6.5,7.5\n1.5,1,many\n", None, "line 2: 'many'"),
        ("hs\\tz,6.5,7.5\n1.5,1,-1\n", None, "line 2: a share of -1"),
        ("hs\\tz,6.5,7.5\n1.5,1,1\n1.5,2,2\n", None, "line 3: the class 1.5 is given twice"),
        ("hs\\tz,6.5,7.5\n1.5,0,0\n", None, "zero or empty"),
        ("hs\\tz,6.5,7.5\n", None, "zero or empty"),
        ("", None, "no scatter table"),
    ],
)
def test_an_unclear_scatter_table_is_refused(saved, text, kind, message):
    with pytest.raises(InputError, match=message):
        read_scatter(*saved(text), kind)


def test_a_mission_takes_units_synonyms_and_the_studys_zero_heading(saved):
    text = "Leg;Hm0 [ft];Tz;Vs (m/s);Hdg;Duration [min]\nOut;20;10;5,1444;330;90\n"
    text += "Total;20;10;5,1444;330;90\n"
    [leg] = read_mission(*saved(text), "head").itertuples(index=False)
    assert leg.leg == "Out"
    assert leg[1:] == pytest.approx((6.096, 14.08, 10, 150, 1.5), rel=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hs,tp,speed,course,hours\n6,11,10,90,2\n", "no column heading"),
        ("hs,tp,speed,heading,duration\n6,11,10,90,2\n", "duration has no unit"),
        ("hs,tp,speed,heading,hours\n6,11,10,90,-2\n", "line 2: hours of -2"),
        ("hs,tp,speed,heading,hours\n6,,10,90,2\n", "line 2: tp is empty"),
        ("hs,tp,speed,heading,hours\n", "no legs"),
    ],
)
def test_an_unclear_mission_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_mission(*saved(text), "following")
