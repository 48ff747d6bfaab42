"""A scatter table is read as its author meant it, or is refused, or raises a doubt."""

import numpy as np
import openpyxl
import pytest

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.scatter import read_scatter
from capsize_atlas.risk.published_climates import built_in

BODY = "1.5,40,25\n2.5,10,20\n3.5,0,5\n"
TURNED = "6.5,40,10,0\n7.5,25,20,5\n"
PLAIN = "hs\\tz,6.5,7.5\n" + BODY
IN_CM = "hs\\tz,6.5,7.5\n150,40,25\n250,10,20\n350,0,5\n"
LIST = "hs,tz,count\n1.5,6.5,40\n1.5,7.5,25\n2.5,6.5,10\n2.5,7.5,20\n3.5,7.5,5\n"
CELLS = {(1.5, 6.5): 40, (1.5, 7.5): 25, (2.5, 6.5): 10, (2.5, 7.5): 20, (3.5, 7.5): 5}


@pytest.fixture
def read(tmp_path):
    def reading(text, kind=None):
        (tmp_path / "table").write_text(text, encoding="utf-8")
        return read_scatter(tmp_path / "table", "table", kind)

    return reading


def cells(table):
    each = zip(table.hs.round(6), table.period, table.weight, strict=True)
    return {(hs, period): weight for hs, period, weight in each if weight}


def doubts(table):
    return {warning.doubt for warning in table.warnings} - {""}


@pytest.mark.parametrize(
    "text",
    [
        "Station 7 - water depth 300 ft\n" + PLAIN,
        "Water depth (ft): 300\nAnnual; issued June 2020\n" + PLAIN,
        "Occurrence (%) by Hs and Tz; row totals omitted\n" + PLAIN + "Source: our hindcast\n",
        "Hs in cm\n" + IN_CM,
        "Depth 40 m; wave heights in cm\n" + IN_CM,
        IN_CM + "# Hs in cm\n",
        IN_CM.replace("7.5\n", "7.5\n[cm],[s],[s]\n"),
        IN_CM.replace("50,", "50 cm,"),
        "H1/3 \\ Tz,6.5,7.5\n" + BODY,
        "Wave height \\ Zero-crossing period,6.5,7.5\n" + BODY,
        "Tz \\ H1/3,1.5,2.5,3.5\n" + TURNED,
        "Hs → Tz ↓,1.5,2.5,3.5\n" + TURNED,
        "Rows: Tz (s). Columns: Hs (m)\n,1.5,2.5,3.5\n" + TURNED,
        "Hs across, Tz down\n,1.5,2.5,3.5\n" + TURNED,
        ",1.5,2.5,3.5\n" + TURNED + "Hs (columns) against Tz (rows)\n",
        ",Hs [m],,\nTz,1.5,2.5,3.5\n" + TURNED,
        "Hs,1.5,2.5,3.5\nTz,,,\n" + TURNED,
        "Tz,1.5 m,2.5 m,3.5 m\n" + TURNED,
        "Labels are lower bounds\nhs\\tz,6,7\n1,40,25\n2,10,20\n3,0,5\n",
        "Upper class limits of Hs\nhs\\tz,6.5,7.5\n2,40,25\n3,10,20\n4,0,5\n",
        "Hs upper limit \\ Tz,6.5,7.5\n2,40,25\n3,10,20\n4,0,5\n",
        "Water depth 300 ft\n" + LIST,
        "Hs in cm\nhs,tz,count\n150,6.5,40\n150,7.5,25\n250,6.5,10\n250,7.5,20\n350,7.5,5\n",
    ],
)
def test_what_the_file_shows_is_read_without_a_doubt(read, text):
    table = read(text)
    assert (cells(table), table.kind, doubts(table)) == (CELLS, "tz", set())


def test_classes_named_by_their_lower_ends_reach_to_the_next(read):
    table = read("Hs/Tp,>6,>8,>10\n>0,10,10,5\n>1,10,30,10\n>2,5,10,10\n")
    assert (set(table.hs), set(table.period)) == ({0.5, 1.5, 2.5}, {7, 9, 11})
    assert not doubts(table)


def test_an_open_class_is_as_wide_as_the_one_beside_it(read):
    assert read("hs\\tp,14,16\n0-1,9,9\n1-2,9,9\n2-4,4,4\n4-8,2,2\n>8,1,1\n").hs.max() == 10


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("3.5", "#3.5"),
        LIST.replace("3.5", "#3.5"),
        PLAIN.replace("3.5", "# 3.5").replace(",", " "),
    ],
)
def test_a_row_that_begins_with_a_hash_is_read(read, text):
    assert (cells(read(text)), doubts(read(text))) == (CELLS, {"commented-row"})


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Exceedance (%)\n" + PLAIN, "cumulative"),
        (LIST.replace("count", "p (cumulative)"), "cumulative"),
        ("hs\\tz,6.5,7.5\n>0,40,60\n>2,20,40\n>4,5,15\n", "cumulative"),
        ("hs\\tz,6.5,7.5\n1,40,60\n2,20,40\n4,5,15\n", "cumulative"),
        ("hs\\tz,6.5,7.5\n1.5,60,40\n2.5,30,70\n", "conditional-shares"),
        ("hs\\tz,6.5,7.5\n0,40,25\n1,10,30\n", "class-edges"),
        ("hs,hs_to,tz,count\n1,2,7,5\n2,3,7,9\n", "class-edges"),
        ("n,hs,tz,seen\n1,1.5,7,50\n2,2.5,7,9\n3,3.5,7,1\n", "row-numbers"),
        ("Time with Hs greater than the label\n" + PLAIN, "cumulative"),
        ("Summer\n" + PLAIN, "part-of-year"),
        ("hs\\tz,6.5,7.5\n1.5,40%,25%\n2.5,10%,5%\n", "missing-share"),
        ("Wind sea only\n" + PLAIN, "height-kind"),
        (PLAIN.replace("hs", "Hrms"), "height-kind"),
        ("By peak period\n" + PLAIN, "period-kind"),
        ("hs\\tz,6.5,7.5\n5,40,25\n8,10,20\n12,3,7\n", "steep-seas"),
        (PLAIN.replace("hs", "hs [cm]"), "gentle-seas"),
    ],
)
def test_what_the_file_leaves_open_is_a_doubt(read, text, doubt):
    assert doubt in doubts(read(text))


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ("Hs in ft\n" + PLAIN.replace("hs", "hs [m]"), None, "puts hs in ft"),
        ("Rows: Tz\n" + PLAIN, None, "they are periods"),
        ("By peak period\n,6.5,7.5\n" + BODY, "tz", "its periods are tp"),
        ("By mean period\n,6.5,7.5\n" + BODY, "tp", "mean periods"),
        (PLAIN.replace("40", "40%"), None, "among percentages"),
        ("hs\\tz,6.5,7.5\n1.5,40%,25%\n9 or so,1%,2%\n", None, "line 3: .* no class"),
    ],
)
def test_a_contradiction_is_refused(read, text, kind, message):
    with pytest.raises(InputError, match=message):
        read(text, kind)


def test_the_remedy_for_seas_that_cannot_occur_gives_the_table(read):
    text = ",1.5,2.5,3.5\n" + TURNED
    with pytest.raises(InputError, match=r"(?s)too steep to occur.*write tz\\hs in the corner"):
        read(text, "tz")
    assert cells(read("tz\\hs" + text, "tz")) == CELLS


def test_the_remedies_for_a_class_at_zero_raise_the_seas(read):
    for text in (
        "lower edges\nhs\\tz,7,8\n0,40,25\n1,10,30\n",
        "hs\\tz,7,8\n0-1,40,25\n1-2,10,30\n",
    ):
        assert (set(read(text).hs), doubts(read(text))) == ({0.5, 1.5}, set())


def test_a_workbook_may_state_the_unit_in_a_format_or_on_another_sheet(tmp_path):
    for where in ("format", "sheet"):
        book = openpyxl.Workbook()
        for row in [["hs\\tz", 6.5, 7.5], [150, 40, 25], [250, 10, 20], [350, 0, 5]]:
            book.active.append(row)
        if where == "sheet":
            book.create_sheet("Notes").append(["Hs is in cm"])
        for cell in book.active["A"] if where == "format" else ():
            cell.number_format = '0 "cm"'
        book.save(tmp_path / "a.xlsx")
        assert cells(read_scatter(tmp_path / "a.xlsx", "a.xlsx", None)) == CELLS


@pytest.mark.parametrize("name", ["iacs-rec34-rev1", "iacs-rec34-rev2", "dahle-table1-halten"])
def test_published_tables_raise_no_doubt(shared, name):
    assert not read_scatter(shared / f"reference/{name}.csv", name, None).warnings


CHANGES = {
    "none": lambda grid: (grid, "hs\\tz"),
    "feet, unstated": lambda grid: (grid.rename(index=lambda hs: hs / 0.3048), "hs\\tz"),
    "feet, stated": lambda grid: (grid.rename(index=lambda hs: hs / 0.3048), "Hs in ft\nhs\\tz"),
    "metres called feet": lambda grid: (grid, "hs [ft]\\tz"),
    "turned, unstated": lambda grid: (grid.T, "Tz\n"),
    "turned, stated": lambda grid: (grid.T, "Columns: Hs; rows: Tz\n"),
    "tp called tz": lambda grid: (grid.rename(columns=lambda tz: tz * 1.408), "hs\\tz"),
    "exceedance": lambda grid: (grid[::-1].cumsum()[::-1], "hs\\tz"),
    "cumulative": lambda grid: (grid.cumsum(), "hs\\tz"),
    "cumulative by period": lambda grid: (grid.cumsum(axis=1), "hs\\tz"),
    "each column in percent": lambda grid: (100 * grid / grid.sum(), "hs\\tz"),
    "lower edges": lambda grid: (grid.rename(index=lambda hs: hs - 0.5), "hs\\tz"),
    "top row commented": lambda grid: (
        grid.rename({grid.index[-1]: f"#{grid.index[-1]}"}),
        "hs\\tz",
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_table_gives_the_same_seas_or_an_error_or_a_doubt(read, change):
    whole = built_in("iacs-rec34-rev1").seas.pivot(index="hs", columns="tz", values="share")
    random = np.random.default_rng(12)
    for _ in range(8):
        grid = whole.fillna(0)[: random.uniform(6, 9)] * random.choice([1, 8766, 1e5])
        grid = grid.loc[:, grid.sum() > 0]
        grid *= random.uniform(0.8, 1.2, grid.shape)
        changed, corner = CHANGES[change](grid)
        title = random.choice(["", "Site 4, depth 200 ft\n", "# 1990 to 2020\n"])
        try:
            table = read(title + corner + changed.rename_axis(index=None).to_csv())
        except InputError:
            assert change != "none"
            continue
        if doubts(table):
            assert change != "none"
            continue
        expected = {place: weight for place, weight in grid.stack().items() if weight}
        assert cells(table) == pytest.approx(expected)
