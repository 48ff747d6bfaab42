"""A run table gives exposure only on evidence, and what it is unclear about is a doubt."""

import io
import re

import openpyxl
import pytest
import yaml
from openpyxl.comments import Comment
from openpyxl.styles import Font
from support.archives import HEADER, doubts, read, read_with_warnings, refusal, table

BARE = HEADER.removesuffix(",max_roll")
COUNTS = "hs,tp,speed,heading,duration,runs,capsizes"
SEA = "9,12,15,45"


def outcome(folder, files, **settings):
    """Runs, capsizes, and the names of the doubts."""
    runs, warnings = read_with_warnings(folder, files, **settings)
    return runs.runs.sum(), runs.capsizes.sum(), {each.doubt for each in warnings} - {""}


def beside(heading, *cells):
    return table(*(f"{SEA},1800,,{cell}" for cell in cells), header=f"{BARE},{heading}")


def offered(message):
    """The settings under `reading` that a message offers ready to paste."""
    pasted = [
        each for each in re.findall(r"`(\w+: [^`]+)`", message) if not re.search("[A-Z]{4}", each)
    ]
    return [yaml.safe_load(each) for each in pasted]


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("Result", ["survived", "CAPSIZE"], (2, 1, set())),
        ("status", ["ok", "no capsize"], (2, 0, set())),
        ("status", ["ok", "solver diverged"], (1, 0, {"failed-run"})),
        ("run state", ["done", "queued"], (1, 0, {"failed-run"})),
        ("status", ["A", "B"], (2, 0, {"outcome-column"})),
        ("status", ["ok", ""], (1, 0, {"no-outcome"})),
        ("exit code", ["0", "139"], (2, 0, {"outcome-column"})),
        ("survived", ["yes", "no"], (2, 1, set())),
        ("Converged?", ["1", "0"], (1, 0, {"failed-run"})),
        ("crashed", ["False", "True"], (1, 0, {"failed-run"})),
        ("has_capsized", ["0", "1"], (2, 1, {"outcome-column"})),
        ("notes", ["", "capsized near the end"], (2, 1, {"outcome-column"})),
        ("notes", ["rerun", "near capsize"], (2, 0, set())),
        ("what", ["fine", "capsized"], (2, 0, {"outcome-column"})),
        ("time reached", ["1800", "612"], (1, 0, {"failed-run"})),
        ("steps", ["36000", "36000", "9100"], (2, 0, {"failed-run"})),
        ("completed [%]", ["100", "34"], (1, 0, {"failed-run"})),
        ("lost", ["no", "yes"], (2, 1, {"outcome-column"})),
        ("termination", ["roll limit", "roll limit"], (2, 0, {"outcome-column"})),
        ("min roll", ["-20", "-60"], (2, 1, set())),
        ("Roll Min", ["-20", "-60"], (2, 1, set())),
        ("roll_min", ["(20)", "(61)"], (2, 0, {"outcome-column"})),
        ("phi_min [rad]", ["-0.3", "-1.2"], (2, 1, set())),
        ("roll at end", ["3", "3"], (2, 0, set())),
        ("final heel", ["3", "-88"], (2, 0, {"outcome-column"})),
        ("capsize angle", ["90", "90"], (2, 0, {"outcome-column"})),
        ("capsize angle", ["60", "60"], (2, 0, set())),
        ("max roll rate [deg/s]", ["20", "75"], (2, 0, set())),
        ("cpu time", ["40", "40", "11"], (3, 0, set())),
        ("file", ["capsize/1.dat", "capsize/2.dat"], (2, 0, set())),
        ("study", ["capsize trials", "capsize trials"], (2, 0, set())),
        ("sea state", ["7", "8"], (2, 0, set())),
        ("realisations", ["10", "10"], (2, 0, {"run-count"})),
        ("realisations", ["2", "2"], (2, 0, set())),
        ("wave dir", ["270", "270"], (2, 0, {"compass-headings"})),
        ("wave dir", ["0", "0"], (2, 0, set())),
        ("hs unit", ["ft", "ft"], (2, 0, {"stated-unit"})),
        ("scale", ["1:10", "1:10"], (2, 0, {"model-scale"})),
        ("GM", ["0.6", "0.9"], (2, 0, {"mixed-loadings"})),
    ],
)
def test_further_column_is_used_or_raised_and_otherwise_let_be(tmp_path, heading, cells, expected):
    assert outcome(tmp_path, beside(heading, *cells)) == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["1800,,31", "1800,,"], (1, 0, {"no-outcome"})),
        (["1800,,31", "1800,NaN,NaN"], (1, 0, {"no-outcome"})),
        (["1800,,31", "1800,,0"], (1, 0, {"failed-run"})),
        (["1800,,31", "1800,,60"], (2, 1, set())),
        (["1800,,31", "1800,,1.2"], (2, 0, {"roll-unit"})),
        (["1800,,31", "1800,,33", "612,,58"], (3, 0, {"short-run"})),
        (["1800,,31", "1800,,33", "900,,28"], (3, 0, set())),
        (["1800,,31", *["1800,,45"] * 3], (4, 0, {"clipped-roll"})),
        (["1800000,,31"], (1, 0, {"run-length"})),
        (["30:00:00,,31"], (1, 0, {"run-length"})),
        (["3:00:00,,31"], (1, 0, set())),
    ],
)
def test_survival_needs_evidence(tmp_path, rows, expected):
    assert outcome(tmp_path, table(*(f"{SEA},{row}" for row in rows))) == expected


def test_nan_is_survival_only_where_it_is_the_tables_own_way(tmp_path):
    times = table(f"{SEA},1800,NaN", f"{SEA},1800,612", header=BARE)
    assert outcome(tmp_path, times) == (2, 1, set())
    times["runs.csv"] += f"{SEA},1800,\n"
    assert outcome(tmp_path, times) == (2, 1, {"no-outcome"})


def test_plan_that_was_never_run_gives_no_runs(tmp_path):
    message = refusal(tmp_path, table(f"{SEA},1800,,", "9,12,15,60,1800,,"))
    assert "nothing in the row shows that it was run" in message


def test_no_roll_in_head_seas_is_a_survivor(tmp_path):
    assert outcome(tmp_path, table("9,12,15,180,1800,,0", f"{SEA},1800,,31")) == (2, 0, set())


def test_commented_row_gets_its_worse_reading(tmp_path):
    files = table(f"{SEA},1800,,31", f"#{SEA},1800,,22", f"# {SEA},1800,612,66")
    assert outcome(tmp_path, files) == (2, 1, {"commented-row"})
    spaced = {"runs.txt": files["runs.csv"].replace(",,", ",-,").replace(",", " ")}
    assert outcome(tmp_path, spaced) == (2, 1, {"commented-row"})


@pytest.mark.parametrize(
    ("title", "names"),
    [
        ("Capsize study of the cutter in the North Atlantic", set()),
        ("capsize_time is empty unless she capsized", set()),
        ("Water depth 300 ft; 0 = following seas; Hs in m", set()),
        ("All angles in radians", {"stated-unit"}),
        ("SI units", {"stated-unit"}),
        ("Model scale 1:10", {"model-scale"}),
        ("Periods are zero-crossing", {"period-kind"}),
        ("Headings are measured from the bow", {"zero-heading"}),
        ("Headings are measured from the bow: 0 = following seas", set()),
        ("Waves from 270", {"compass-headings"}),
        ("Capsized runs are in another file", {"outcome-note"}),
        ("3 runs crashed", {"outcome-note"}),
        ("20 realisations per condition", {"run-count"}),
    ],
)
def test_title_is_held_against_the_reading(tmp_path, title, names):
    files = table(f"{SEA},1800,,31", header=f'"{title}"\n{HEADER}')
    assert doubts(tmp_path, files) == names


def test_title_gives_a_column_its_unit(tmp_path):
    files = table(
        "20,12,10,45,30,,31", header=f"Hs in feet; speed in m/s; duration in min\n{HEADER}"
    )
    runs, warnings = read(tmp_path, files)
    assert not warnings
    found = runs.loc[0, ["hs", "speed", "duration"]].tolist()
    assert found == pytest.approx([20 * 0.3048, 10 * 3600 / 1852, 1800])


@pytest.mark.parametrize(
    "header", [f"180 = following seas\n{HEADER}", HEADER.replace("heading", "heading (0=head)")]
)
def test_convention_in_the_file_must_be_that_of_the_config(tmp_path, header):
    files = table("9,12,15,135,1800,,31", header=header)
    assert "contradicts `zero_heading: following`" in refusal(tmp_path, files)
    runs, warnings = read(tmp_path, files, zero_heading="head")
    assert (runs.heading[0], warnings) == (45, "")


@pytest.mark.parametrize(
    ("speeds", "unit", "knots"),
    [
        ([0.1, 0.3], "Fn", [6.09, 18.26]),  # Fn √(9.81 × 100 m)
        ([2.6, 5.1, 7.7], "m/s", [5.05, 9.91, 14.97]),
        ([7.72], "m/s", [15]),
        ([16.88, 25.32], "ft/s", [10, 15]),
    ],
)
def test_speeds_in_another_unit_are_a_doubt_until_it_is_stated(tmp_path, speeds, unit, knots):
    files = table(*(f"9,12,{speed},45,1800,,31" for speed in speeds))
    assert doubts(tmp_path, files) == {"speed-unit"}
    assert not doubts(tmp_path, files, units={"speed": "kn"})
    runs, warnings = read(tmp_path, files, units={"speed": unit})
    assert (runs.speed.tolist(), warnings) == (pytest.approx(knots, abs=0.01), "")


def test_heights_in_feet_are_a_doubt_but_a_steep_corner_is_not(tmp_path):
    assert doubts(tmp_path, table("18,12,15,45,1800,,31", "13,10,15,45,1800,,25")) == {"hs-unit"}
    square = (f"{hs},{tp},15,45,1800,,31" for hs in (4, 8, 12) for tp in (8, 11, 14))
    assert not doubts(tmp_path, table(*square))


@pytest.mark.parametrize(
    ("names", "rows", "expected"),
    [
        ("N,capsize", ["1,0", "2,1", "3,0"], (3, 1, set())),
        ("N,capsizes", ["17,0", "4,1", "60,0"], (3, 1, set())),
        ("runs,capsized", ["1,0", "2,1", "3,0"], (3, 1, {"run-count"})),
        ("N,capsized", ["200,0", "200,1"], (2, 1, {"run-count"})),
        ("runs,capsized", ["2,0", "2,1"], (2, 1, set())),
        ("N,capsizes", ["20,3"], (20, 3, set())),
        ("runs,capsizes %", ["400,5"], (400, 20, set())),
        ("runs,capsizes", ["30,3.3%"], (30, 1, set())),
        ("runs,capsizes (per cent)", ["20,1"], (20, 1, set())),
        ("runs,capsizes,crashed", ["20,1,4"], (20, 1, {"outcome-column"})),
        ("runs,capsizes,survived", ["20,1,19"], (20, 1, set())),
        ("runs,capsizes,survived", ["20,1,15"], (20, 1, {"outcome-column"})),
        ("runs,capsizes", ["20,1", "20,1"], (40, 2, {"repeated-runs"})),
    ],
)
def test_counts_are_taken_for_what_they_are(tmp_path, names, rows, expected):
    header = COUNTS.replace("runs,capsizes", names)
    assert (
        outcome(tmp_path, table(*(f"{SEA},1800,{row}" for row in rows), header=header)) == expected
    )


@pytest.mark.parametrize("heading", ["capsizes [1/h]", "capsized (0=yes)"])
def test_outcome_in_another_form_is_refused(tmp_path, heading):
    names = f"runs,{heading}" if "1/h" in heading else heading
    files = table(
        f"{SEA},1800,{'20,' * ('1/h' in heading)}1", header=COUNTS.replace("runs,capsizes", names)
    )
    assert "it must be" in refusal(tmp_path, files)


def test_durations_in_step_with_the_counts_are_totals(tmp_path):
    files = table(f"{SEA},18000,10,0", "9,12,15,60,9000,5,0", header=COUNTS)
    assert read(tmp_path, files)[0].duration.tolist() == [1800, 1800]
    assert doubts(tmp_path, files) == {"run-length"}


def test_runs_side_by_side_are_right_once_each_has_a_row(tmp_path):
    wide = table(
        f"{SEA},1800,,300,400",
        "9,12,15,30,1800,,,700",
        header=f"{BARE},capsize_time.1,capsize_time.2",
    )
    assert outcome(tmp_path, wide) == (2, 2, {"outcome-column"})
    assert "Give each run a row of its own" in read(tmp_path, wide)[1]
    cells = [(45, ""), (45, 300), (45, 400), (30, ""), (30, ""), (30, 700)]
    long = table(*(f"9,12,15,{heading},1800,{time}" for heading, time in cells), header=BARE)
    assert outcome(tmp_path, long) == (6, 3, set())


@pytest.mark.parametrize(
    ("ends", "capsizes", "seconds"),
    [
        (["1800,1800"] * 4 + ["1800,612"], 1, 7812),
        (["1800,1800"] * 4 + ["612,612", "955,955"], 2, 8767),
        (["1800,1800"] * 3 + ["3600,3600"] * 3, 0, 16200),
        (["1800,-1"] * 4 + ["1800,612"], 1, 7812),
        (["1800,none"] * 4 + ["1800,612"], 1, 7812),
    ],
)
def test_placeholder_that_is_offered_gives_the_right_runs(tmp_path, ends, capsizes, seconds):
    files = table(*(f"{SEA},{each}" for each in ends), header=BARE)
    [setting] = offered(refusal(tmp_path, files))
    runs, _ = read(tmp_path, files, **setting)
    assert runs.capsizes.sum() == capsizes
    assert runs.capsize_time.fillna(runs.duration).sum() == seconds


@pytest.mark.parametrize(
    "ends",
    [
        ["1800,"] * 4 + ["1800,0"] * 2,  # lost at the start, as survivors are blank
        ["1800,"] * 4 + ["1800,capsized"],
        ["1800,diverged"] * 4 + ["1800,612"],
        ["1800,#N/A"] * 4 + ["1800,612"],
        ["1800,"] * 4 + ["1800,1950"],
    ],
)
def test_no_placeholder_is_offered_that_might_erase_a_capsize(tmp_path, ends):
    assert not offered(refusal(tmp_path, table(*(f"{SEA},{each}" for each in ends), header=BARE)))


def test_only_the_commoner_of_two_placeholders_is_offered(tmp_path):
    files = table(*[f"{SEA},1800,-1"] * 5, f"{SEA},1800,-999", header=BARE)
    assert offered(refusal(tmp_path, files)) == [{"no_capsize": [-1]}]
    assert not offered(refusal(tmp_path, files, no_capsize=[-1]))


@pytest.mark.parametrize(
    ("wanted", "other"),
    [("duration", "total duration [h]"), ("runs", "run"), ("capsizes", "no capsizes")],
)
def test_column_of_another_meaning_is_not_offered(tmp_path, wanted, other):
    assert not offered(
        refusal(tmp_path, table(f"{SEA},10,20,0", header=COUNTS.replace(wanted, other)))
    )


def saved(book):
    book.save(stream := io.BytesIO())
    return {"runs.xlsx": stream.getvalue()}


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in [HEADER.split(","), *rows]:
        book.active.append(row)
    return book


def test_offered_sheets_keep_every_capsize(tmp_path):
    book = book_of([9, 12, 15, 45, 1800, None, 31])
    april = book.create_sheet("April")
    april.append(HEADER.split(","))
    april.append([9, 12, 15, 45, 1800, 612, 66])
    [setting] = offered(refusal(tmp_path, saved(book)))
    assert outcome(tmp_path, saved(book), **setting) == (2, 1, set())


def test_worksheet_is_read_as_it_is_shown(tmp_path):
    rows = [[9, 12, 15, 45, 30, None, roll] for roll in (31, 33)]
    book = book_of(*rows)
    for cell in book.active["E"]:
        cell.number_format = r"0\ \m\i\n"
    assert read(tmp_path, saved(book))[0].duration.tolist() == [1800, 1800]
    book.active["G3"].comment = Comment("She capsized just after", "")
    assert outcome(tmp_path, saved(book)) == (2, 0, {"outcome-note"})
    book.active["G3"].comment, book.active["G3"].font = None, Font(strike=True)
    assert outcome(tmp_path, saved(book)) == (1, 0, {"commented-row"})


def test_table_and_its_own_summary_are_a_doubt_but_a_second_batch_is_not(tmp_path):
    log = table(f"{SEA},1800,,31.2", f"{SEA},1800,612,66")
    summary = {"counts.csv": f"{COUNTS}\n{SEA},1800,2,1\n"}
    assert doubts(tmp_path, log | summary) == {"repeated-runs"}
    batch = {"more.csv": table(f"{SEA},1800,,28.9", f"{SEA},1800,1377,66")["runs.csv"]}
    assert not doubts(tmp_path, log | batch)
