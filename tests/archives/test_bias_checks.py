"""What would silently bias the risk is an error or a warning."""

import gzip

import pytest
from support.archives import HEADER, read, refusal, table

SURVIVOR = "7,10,5,30,1800,,20"
COUNTS = "hs,tp,speed,heading,duration,runs,capsizes"


def test_equal_rows_are_normal(tmp_path):
    runs, warnings = read(tmp_path, table(SURVIVOR, SURVIVOR))
    assert (len(runs), warnings) == (2, "")


def test_file_matched_by_two_patterns_is_read_once(tmp_path):
    runs, _ = read(tmp_path, table(SURVIVOR), ["runs.csv", "*.csv", "./config/../run?.csv"])
    assert len(runs) == 1


def test_copy_of_a_file_is_refused_even_if_gzipped(tmp_path):
    files = table(SURVIVOR)
    files["copy.csv.gz"] = gzip.compress(files["runs.csv"].encode())
    assert "supplied twice: the file is identical to runs.csv" in refusal(tmp_path, files)


def test_one_table_saved_in_two_ways_gets_a_warning(tmp_path):
    files = table(*(f"7,10,5,30,1800,,{roll}" for roll in range(20, 26)))
    files["runs.tsv"] = files["runs.csv"].replace(",", "\t")
    assert "runs.tsv: 6 of its rows are in runs.csv too" in read(tmp_path, files)[1]


def test_same_condition_and_seed_is_refused_across_files(tmp_path):
    files = table(f"{SURVIVOR},1", f"{SURVIVOR},2", header=f"{HEADER},seed")
    files["later.csv"] = f"{HEADER},seed\n7,10,5,30,3600,,25,2.0\n"
    message = refusal(tmp_path, files)
    assert "later.csv, line 2: this run is supplied twice: runs.csv, line 3" in message


def test_one_seed_may_serve_other_conditions_and_both_sides(tmp_path):
    rows = [f"7,10,5,{heading},1800,,20,1" for heading in (30, 330, 60)]
    assert len(read(tmp_path, table(*rows, header=f"{HEADER},seed"))[0]) == 3


@pytest.mark.parametrize(
    ("cell", "declared"),
    [("0", 0), ("-1", -1), ("9999", 9999), ("999", 999), ("1800", "duration"), ("none", "None")],
)
def test_placeholder_is_refused_until_it_is_declared(tmp_path, cell, declared):
    files = table(*[f"7,10,5,30,1800,{cell},20"] * 3, "7,10,5,30,1800,700,61")
    message = refusal(tmp_path, files)
    assert "runs.csv, line 2" in message
    assert "no_capsize" in message
    assert read(tmp_path, files, no_capsize=declared)[0].capsizes.sum() == 1


def test_real_capsize_at_the_last_instant_or_at_999_seconds_is_kept(tmp_path):
    rows = [f"7,10,5,30,1800,{time},61" for time in (1800, 999, 300)]
    assert read(tmp_path, table(SURVIVOR, *rows))[0].capsizes.sum() == 3


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("7,10,5,30,1800,1950,61", "capsize_time is 1950 s but the run lasts 1800 s"),
        ("-7,10,5,30,1800,,20", "hs is -7 m, which is impossible"),
        ("7,0,5,30,1800,,20", "tp is 0 s"),
        ("7,10,-5,30,1800,,20", "speed is -5 kn"),
        ("7,10,5,400,1800,,20", "heading is 400 deg"),
        ("7,10,5,30,0,,20", "duration is 0 s"),
        ("7,10,5,30,,,20", "duration is empty"),
        ("7,10,5,30,1800,,9999", "max_roll is 9999 deg"),
        ("7,10,5,30,1800,,-1", "max_roll is -1 deg"),
        (",10,5,30,1800,,20", "hs is empty"),
        ("NaN,10,5,30,1800,,20", "hs is 'NaN'"),
        ("7,10,5,30,inf,,20", "duration is 'inf'"),
        ("7,10,5,30,1800,#N/A,20", "capsize_time is '#N/A'"),
    ],
)
def test_impossible_value_is_refused_at_its_line(tmp_path, row, cause):
    message = refusal(tmp_path, table(SURVIVOR, row))
    assert f"runs.csv, line 3: {cause}" in message
    assert message.count("runs.csv") == 1


@pytest.mark.parametrize("counts", ["10,11", "0,0", "10.5,1", "10,-1", "10,"])
def test_impossible_count_is_refused(tmp_path, counts):
    assert "line 2" in refusal(tmp_path, table(f"7,10,5,30,1800,{counts}", header=COUNTS))


def test_all_faults_are_reported_at_once_and_repeats_are_folded(tmp_path):
    files = table(*["x,10,5,30,1800,,20"] * 20_000, "7,10,5,30,1800,1950,61")
    message = refusal(tmp_path, files, ["runs.csv", "absent/*.csv"])
    assert "19999 more like it, at lines 3, 4" in message
    assert "line 20002: capsize_time is 1950 s" in message
    assert "config/config.yaml, line 9: the pattern 'absent/*.csv' matches no file" in message
    assert len(message) < 1000


def test_survivor_beyond_the_angle_is_a_capsize_at_an_unknown_time(tmp_path):
    runs, warnings = read(tmp_path, table(SURVIVOR, "7,10,5,30,1800,,55"), angle=50)
    assert runs.capsizes.tolist() == [0, 1]
    assert runs.capsize_time.isna().all()
    assert "line 3: max_roll is 55 deg, beyond the capsize angle of 50 deg" in warnings


def test_capsized_column_counts_without_a_time_and_may_not_contradict_one(tmp_path):
    header = f"{HEADER},capsized"
    assert read(tmp_path, table("7,10,5,30,1800,,,1", header=header))[0].capsizes[0] == 1
    assert "did not capsize" in refusal(tmp_path, table("7,10,5,30,1800,90,,0", header=header))


def test_capsizes_in_head_seas_question_zero_heading(tmp_path):
    files = table(SURVIVOR, *(f"7,10,5,150,1800,{time},61" for time in (200, 500, 900)))
    assert "zero_heading" in read(tmp_path, files)[1]
    assert not read(tmp_path, files, zero_heading="head")[1]


@pytest.mark.parametrize(
    ("rows", "hint"),
    [
        (["33,12,5,30,1800,,20"], "feet"),
        (["16,7,5,30,1800,,20"], "feet"),
        (["7,10,5,30,30,,20"], "minutes"),
        (["0.2,1.7,1,30,300,,20"], "scale"),
        (["7,10,5,0.524,1800,,20", "7,10,5,3.142,1800,,20"], "radians"),
        (["7,10,5,30,1800,,0.35"], "radians"),
        (["7,10,2.57,30,1800,,20", "7,10,5.14,30,1800,,20"], "m/s"),
        ([f"7,10,5,30,1800,{time},61" for time in (3, 8, 14, 22, 29)], "minutes"),
    ],
)
def test_implausible_unit_gets_a_warning(tmp_path, rows, hint):
    assert hint in read(tmp_path, table(*rows))[1]


def test_achieved_speeds_and_headings_are_refused(tmp_path):
    rows = (f"7,10,{5 + run / 1000},{30 + run / 1000},1800,,20" for run in range(101))
    assert "101 speeds, 101 headings" in refusal(tmp_path, table(*rows))


def test_log_saved_again_after_it_grew_gets_a_warning(tmp_path):
    rows = [f"7,10,5,30,1800,,{roll}" for roll in range(20, 40)]
    files = table(*rows) | {"march.csv": table(*rows[:8])["runs.csv"]}
    assert "8 of its rows are in runs.csv too" in read(tmp_path, files)[1]
    files = table(*rows[7:]) | {"march.csv": table(*rows[:8])["runs.csv"]}
    assert not read(tmp_path, files)[1]


def test_time_of_the_last_sample_in_many_runs_gets_a_warning(tmp_path):
    files = table(*["7,10,5,30,1800,1799.5,"] * 4, "7,10,5,30,1800,700,", SURVIVOR)
    assert "1799.5 s too often" in read(tmp_path, files)[1]


@pytest.mark.parametrize(
    ("heading", "cells", "warning"),
    [
        ("Loading", ("full", "light"), "its own file"),
        ("KG [m]", ("6.1", "6.4"), "its own file"),
        ("Wave direction", ("30", "150"), "is read as the angle to the waves"),
        ("Status", ("ok", "Capsized"), "line 3: 'Status' is 'Capsized', so the run counts as a"),
    ],
)
def test_ignored_column_that_bears_on_the_risk_gets_a_warning(tmp_path, heading, cells, warning):
    def warnings(*cells):
        rows = (f"{SURVIVOR},{cell}" for cell in cells)
        return read(tmp_path, table(*rows, header=f"{HEADER},{heading}"))[1]

    assert warning in warnings(*cells)
    assert not warnings(cells[0], cells[0])


def test_total_exposure_of_a_count_table_is_not_the_length_of_each_run(tmp_path):
    files = table("7,10,5,30,10,20,3", header=COUNTS.replace("duration", "exposure (h)"))
    assert "no column duration" in refusal(tmp_path, files)


def test_count_table_may_have_subscripts_and_say_how_many_capsized(tmp_path):
    files = table("7,10,5,30,1800,20,3", header="H_s,T_p,V_s,Wave direction,T_sim,Runs,Capsized")
    runs, _ = read(tmp_path, files)
    assert runs.loc[0, ["speed", "heading", "runs", "capsizes"]].tolist() == [5, 30, 20, 3]
