"""Time histories in each layout, and what is taken from them."""

import gzip

import numpy as np
import pytest
import xarray as xr
from support.archives import PATTERN, doubts, history, motion, read, refusal, table

from capsize_atlas.sea.records import highest_third, length_of_wave_met, up_crossing_waves

pytestmark = pytest.mark.slow

FIRST, SECOND, THIRD = (f"Hs7_Tp10/V5_H30_{run}.dat" for run in (1, 2, 3))
CAPSIZE = motion(capsize=300)
SERIES = "hs,tp,speed,heading,duration,series"


def columns(frame=CAPSIZE, form="%12.4f", header="", end="\n"):
    rows = ("".join(form % value for value in row) for row in frame.to_numpy())
    return (header + "\n".join(rows) + "\n").replace("\n", end)


def netcdf(**options):
    roll = ("time", np.radians(CAPSIZE["roll [deg]"]), {"units": "radian"})
    time = ("time", CAPSIZE["time [s]"], {"units": "seconds since 2020-01-01"})
    return bytes(xr.Dataset({"phi": roll}, {"time": time}).to_netcdf(**options))


NAMED = "time[s] surge[m] roll[deg]\n"
TEXT = CAPSIZE.to_csv(index=False)
LAYOUTS = {
    "csv": TEXT,
    "gzip": gzip.compress(TEXT.encode()),
    "UTF-16": TEXT.encode("utf-16"),
    "cp1252": TEXT.replace("[deg]", "[°]").encode("cp1252"),
    "old Mac line ends": TEXT.replace("\n", "\r"),
    "tabs": CAPSIZE.to_csv(index=False, sep="\t"),
    "semicolons and decimal commas": CAPSIZE.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": CAPSIZE.to_csv(index=False, decimal=","),
    "spaces after commas": TEXT.replace(",", ", "),
    "minus signs": TEXT.replace("-", "−"),
    "quoted": CAPSIZE.to_csv(index=False, quoting=1),
    "trailing separators": TEXT.replace("\n", ",\n"),
    "index column": CAPSIZE.to_csv(),
    "text column": CAPSIZE.assign(state="running", roll_min=0, note="").to_csv(index=False),
    "aligned": columns(header=NAMED),
    "aligned, Windows": columns(header="# comment\n# " + NAMED, end="\r\n"),
    "left-aligned": columns(form="%-12g", header=NAMED),
    "ragged": columns(form="%g ", header="time [s] surge [m] roll [deg]\n"),
    "tab-aligned": columns(form="\t%g", header=NAMED),
    "run together": columns(form="%8.4f", header=NAMED),
    "Fortran exponents": columns(form="%16.7E", header=NAMED).replace("E", "D"),
    "numbers in the preamble": columns(header=f"FREDYN 9.9\n3 601\n7.0 10.0 5.0\n{NAMED}-------\n"),
    "a table in the preamble": columns(header="Components\n" + "0.5 1.2 33\n" * 9 + NAMED),
    "a line of units": columns(header="Time  X surge  Roll angle\n(sec)  (m)  (deg)\n"),
    "quoted names": columns(header='TITLE = "a"\nVARIABLES = "t (s)", "X", "Rot_X (deg)"\nZONE\n'),
    "radians": CAPSIZE.assign(**{"roll [deg]": np.radians(CAPSIZE["roll [deg]"])})
    .to_csv(index=False)
    .replace("roll [deg]", "phi_rad"),
    "late clock": CAPSIZE.assign(**{"time [s]": CAPSIZE["time [s]"] + 500}).to_csv(index=False),
    "time with no unit": TEXT.replace("time [s]", "t"),
    "camel case": TEXT.replace("time [s]", "timeSec").replace("roll [deg]", "rollDeg"),
    "a body's name": TEXT.replace("roll [deg]", "phi(hull) [deg]"),
    "beside its rate": TEXT.replace("roll", "phi").replace("surge [m]", "roll [deg/s]"),
    "beside its moment": TEXT.replace("surge [m]", "Roll [kNm]"),
    "NetCDF-4": netcdf(engine="netcdf4"),
    "NetCDF-3": netcdf(engine="scipy"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_history_in_any_layout_gives_its_run(tmp_path, layout):
    runs, warnings = read(tmp_path, {FIRST: LAYOUTS[layout]}, [PATTERN], duration=600)
    [run] = runs.to_dict("records")
    assert (run["hs"], run["tp"], run["speed"], run["heading"]) == (7, 10, 5, 30)
    assert (run["duration"], run["capsize_time"], run["max_roll"]) == (600, 300, 65)
    assert run["significant_roll"] == pytest.approx(2 * CAPSIZE["roll [deg]"].std(ddof=0))
    assert (run["source"], warnings) == (FIRST, "")


def test_sine_has_its_amplitude_as_largest_roll_and_root_two_times_it_as_significant(tmp_path):
    runs, _ = read(tmp_path, {FIRST: history(20)}, [PATTERN])
    assert (runs.duration[0], runs.capsizes[0], runs.max_roll[0]) == (600, 0, 20)
    assert runs.significant_roll[0] == pytest.approx(20 * np.sqrt(2), rel=1e-3)


def test_first_crossing_counts_though_she_comes_back(tmp_path):
    runs, _ = read(tmp_path, {FIRST: history(70)}, [PATTERN])
    assert (runs.capsize_time[0], runs.duration[0]) == (2, 600)  # 70 sin(72°) is 66.6


def test_series_column_names_histories_from_the_tables_folder(tmp_path):
    rows = [SERIES, r"7,10,5,30,900,h\a.csv", "8,10,5,30,,h/b.csv"]
    files = {"x/log.csv": "\n".join(rows), "x/h/a.csv": TEXT}
    files["x/h/b.csv.gz"] = gzip.compress(history().encode())
    for archives in (["x/log.csv"], ["x/**/*"], ["x"]):
        runs, _ = read(tmp_path, files, archives)
        assert runs.duration.tolist() == [900, 600]
        assert runs.capsizes.tolist() == [1, 0]


def test_missing_or_repeated_series_is_refused(tmp_path):
    files = table(*(f"7,10,5,30,600,{name}.dat" for name in "aab"), header=SERIES)
    message = refusal(tmp_path, files | {"a.dat": history()}, ["runs.csv"])
    assert "runs.csv, line 4: series is 'b.dat', but there is no such file" in message
    assert "twice: by runs.csv, line 2 and by runs.csv, line 3" in message


def test_copy_of_a_history_is_refused(tmp_path):
    assert "identical to" in refusal(tmp_path, {FIRST: TEXT, SECOND: TEXT}, [PATTERN])


def test_history_that_fits_no_pattern_is_refused(tmp_path):
    files = {FIRST: TEXT, "Hs7_Tp10/Vfast_H30_1.dat": history()}
    assert "Vfast_H30_1.dat: it is not a run table" in refusal(tmp_path, files, [PATTERN])


def test_path_gives_signed_and_decimal_numbers(tmp_path):
    runs, _ = read(tmp_path, {"Hs7p5_Tp10.25/V0_H-45_a_b.dat": TEXT}, path_pattern=PATTERN)
    assert runs.loc[0, ["hs", "tp", "speed", "heading"]].tolist() == [7.5, 10.25, 0, 45]


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [(PATTERN.replace("speed", "sped"), "Did you mean {speed}?"), ("Hs{hs}*/*", "does not give")],
)
def test_faulty_pattern_is_refused_at_its_line_of_the_config(tmp_path, pattern, cause):
    message = refusal(tmp_path, {FIRST: TEXT}, [pattern])
    assert message.startswith("config/config.yaml, line 8")
    assert cause in message


def test_unit_of_roll_is_never_guessed_or_suggested(tmp_path):
    files = {FIRST: TEXT.replace("roll [deg]", "phi(body)").replace(" [s]", "")}
    message = refusal(tmp_path, files, [PATTERN])
    assert "units: {roll: UNIT}" in message
    runs, _ = read(tmp_path, files, [PATTERN], units={"roll": "deg"})
    assert runs.capsize_time[0] == 300


@pytest.mark.parametrize(("unit", "seconds"), [("ms", 0.001), ("min", 60), ("h", 3600)])
def test_clock_with_no_unit_is_refused_unless_it_can_be_seconds(tmp_path, unit, seconds):
    frame = CAPSIZE.assign(t=CAPSIZE["time [s]"] / seconds).drop(columns="time [s]")
    files = {FIRST: frame.to_csv(index=False)}
    assert "units: {time: UNIT}" in refusal(tmp_path, files, [PATTERN])
    assert read(tmp_path, files, [PATTERN], units={"time": unit})[0].capsize_time[0] == 300


def test_elevation_with_no_unit_is_in_metres_only_if_that_gives_hs(tmp_path):
    def files(metre):
        eta = 3.5 * metre * np.sin(np.pi * CAPSIZE["time [s]"] / 5)
        return {FIRST: CAPSIZE.assign(eta=eta).to_csv(index=False)}

    assert read(tmp_path, files(1), [PATTERN])[0].wave_height[0] == pytest.approx(7, rel=0.01)
    assert "units: {elevation: UNIT}" in refusal(tmp_path, files(3.28), [PATTERN])


def test_roll_velocity_is_never_taken_for_the_roll(tmp_path):
    files = {FIRST: TEXT.replace("[deg]", "[deg/s]")}
    assert "is a rate" in refusal(tmp_path, files, [PATTERN], units={"roll": "deg"})


@pytest.mark.parametrize(
    ("filler", "warning"), [(0, "stays at 0 deg from 200 s"), (-99.99, "leaps from")]
)
def test_history_padded_after_it_stopped_gets_a_warning(tmp_path, filler, warning):
    frame = motion()
    frame.loc[400:, "roll [deg]"] = filler
    assert warning in read(tmp_path, {FIRST: frame.to_csv(index=False)}, [PATTERN])[1]


def test_roll_from_0_to_360_is_to_either_side(tmp_path):
    frame = motion().assign(**{"roll [deg]": motion()["roll [deg]"] % 360})
    runs, _ = read(tmp_path, {FIRST: frame.to_csv(index=False)}, [PATTERN])
    assert (runs.capsizes[0], runs.max_roll[0]) == (0, 20)


def test_unit_in_the_config_may_not_contradict_the_header(tmp_path):
    assert "config says rad" in refusal(tmp_path, {FIRST: TEXT}, [PATTERN], units={"roll": "rad"})


def test_config_gives_the_columns_of_a_file_with_no_header(tmp_path):
    files, units = {FIRST: columns()}, {"time": "s", "roll": "deg"}
    assert "columns: {roll:" in refusal(tmp_path, files, [PATTERN], units=units)
    runs, _ = read(tmp_path, files, [PATTERN], units=units, columns={"time": 1, "roll": 3})
    assert runs.capsize_time[0] == 300


def test_model_time_grows_with_the_root_of_the_scale(tmp_path):
    runs, _ = read(tmp_path, {FIRST: TEXT}, [PATTERN], scale=9)
    assert (runs.hs[0], runs.capsize_time[0], runs.max_roll[0]) == (7, 900, 65)


@pytest.mark.parametrize("duration", [None, 600, 500])
def test_start_up_is_discarded_and_a_capsize_within_it_is_reported(tmp_path, duration):
    transient = motion()
    transient.loc[10, "roll [deg]"] = 50
    files = {FIRST: transient.to_csv(index=False), SECOND: TEXT, THIRD: history(capsize=40)}
    runs, warnings = read(tmp_path, files, [PATTERN], start_up=100, duration=duration)
    assert runs.duration.tolist() == [500, 500]
    assert runs.max_roll.tolist() == [20, 65]
    assert runs.capsize_time[1] == 200
    assert f"{THIRD}: the run is excluded: it capsizes at 40 s" in warnings


def blown_up(cell):
    rows = history(21).splitlines()
    return "\n".join(rows[:402] + [f"{row.rpartition(',')[0]},{cell}" for row in rows[402:]])


ENDINGS = {
    "stops": history(21, end=200),
    "stops in mid-line": history(21, end=200) + "200.5,0.",
    "stops with a message": history(21, end=200) + "Simulation aborted at step 401\n",
    "NaN": blown_up("NaN"),
    "time too": history(21, end=200) + "nan,nan,nan\n",
    "empty": blown_up(""),
    "Infinity": blown_up("-Infinity"),
    "stars": columns(motion(21, end=200), header=NAMED) + "    200.5000" + "*" * 24 + "\n",
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_early_end_is_refused_until_the_config_says_what_it_is(tmp_path, ending):
    files = {FIRST: history(), SECOND: ENDINGS[ending]}
    message = refusal(tmp_path, files, [PATTERN])
    assert message.startswith(SECOND)
    assert "ended_early" in message
    runs, warnings = read(tmp_path, files, [PATTERN], ended_early="cut-short")
    assert (runs.duration.tolist(), runs.capsizes.sum()) == ([200, 600], 0)
    assert SECOND in warnings
    runs, _ = read(tmp_path, files, [PATTERN], ended_early="capsize")
    assert (runs.duration.tolist(), runs.capsize_time.max()) == ([600, 600], 200.5)


def test_history_shorter_than_its_table_plans_is_refused(tmp_path):
    files = table("7,10,5,30,1800,a.dat", header=SERIES) | {"a.dat": history()}
    assert "planned to last 1800 s" in refusal(tmp_path, files, ["runs.csv"])


def test_conditions_may_differ_in_length(tmp_path):
    files = {FIRST: history(20, 300), SECOND: history(21, 300), THIRD: history(capsize=100)}
    runs, _ = read(tmp_path, files | {"Hs5_Tp10/V5_H30_1.dat": history()}, [PATTERN])
    assert runs.duration.tolist() == [600, 300, 300, 300]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TEXT.replace("\n100.0,", "\n1o0.0,"), "line 202: '1o0.0' is not a number"),
        (TEXT.replace("\n100.0,", "\n"), "line 202: the row has 2 values"),
        (TEXT.replace("\n100.0,", "\nrestart\n100.0,"), "line 202: 'restart' stands among"),
        (history() + history(), "time goes back"),
        (TEXT.replace("[deg]", "[rad]").replace(",0.0\n", ",9.0\n"), "the roll starts at"),
        (TEXT.splitlines()[0], "no rows of numbers"),
        (LAYOUTS["NetCDF-4"][:2000], "cannot be read as NetCDF"),
        (LAYOUTS["NetCDF-3"][:2000], "cannot be read as NetCDF"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_damaged_history_is_refused_with_its_cause(tmp_path, content, cause):
    assert cause in refusal(tmp_path, {FIRST: content}, [PATTERN])


def test_one_fault_in_many_histories_is_reported_once(tmp_path):
    files = {f"Hs7_Tp10/V5_H30_{run}.dat": "t[s],roll\n0,1\n1,2\n" for run in range(40)}
    message = refusal(tmp_path, files, [PATTERN])
    assert message.count("is not stated") == 1
    assert "39 more files like it" in message


@pytest.mark.parametrize(("speed", "heading"), [(0, 90), (10, 180), (10, 0), (20, 45)])
def test_triggering_wave_of_a_regular_sea_has_its_height_and_length(tmp_path, speed, heading):
    length, omega = 9.81 * 10**2 / (2 * np.pi), 2 * np.pi / 10
    met = omega - omega**2 * speed * 0.51444 * np.cos(np.radians(heading)) / 9.81
    frame = CAPSIZE.assign(**{"Wave elevation (m)": 4 * np.sin(met * CAPSIZE["time [s]"])})
    files = {f"Hs7_Tp10/V{speed}_H{heading}_1.dat": frame.to_csv(index=False)}
    runs, _ = read(tmp_path, files, [PATTERN])
    assert runs.wave_height[0] == pytest.approx(8, rel=0.02)
    assert runs.wave_length[0] == pytest.approx(length, rel=0.02)


def test_recorded_sea_far_from_the_stated_one_gets_a_warning(tmp_path):
    frame = CAPSIZE.assign(**{"eta [ft]": 3.5 * np.sin(np.pi * CAPSIZE["time [s]"] / 5)})
    _, warnings = read(tmp_path, {FIRST: frame.to_csv(index=False)}, [PATTERN])
    assert "H1/3 of 2.13 m, but hs is 7 m" in warnings


def test_of_three_waves_met_at_one_period_the_one_nearest_the_peak_is_taken():
    # At U = g/4, ω − ω²/4 is ±0.75 for ω = 1, 3 and 2 + √7.
    omega = np.array([1, 3, 2 + np.sqrt(7)])
    period, along = np.full(3, 2 * np.pi / 0.75), np.full(3, 9.81 / 4)
    lengths = length_of_wave_met(period, along, 2 * np.pi / omega)
    assert lengths == pytest.approx(2 * np.pi * 9.81 / omega**2, rel=5e-3)


def test_measured_sea_has_its_published_waves(shared):
    time, elevation = np.loadtxt(shared / "data/motions/measured-sea-surface.dat", unpack=True)
    heights, periods = up_crossing_waves(time, elevation)
    assert len(heights) == 534
    assert heights.max() == pytest.approx(2.93, abs=0.005)
    assert highest_third(heights) == pytest.approx(1.772, abs=0.0005)
    assert periods.mean() == pytest.approx(4.449, abs=0.0005)


@pytest.mark.parametrize(
    ("name", "units", "duration", "largest"),
    [
        ("sspa-kvlcc2-roll-decay.csv", {"roll": "rad"}, 87.81, 9.855),
        ("shipflow-motions_TS.csv", {"roll": "deg"}, 0.3, 12.0),
        ("basin-model-test.dat", {}, 1.273, 0.3393),
    ],
)
def test_real_motion_file_gives_its_values(tmp_path, shared, name, units, duration, largest):
    files = table(f"7,10,5,30,,{shared / 'data/motions' / name}", header=SERIES)
    runs, _ = read(tmp_path, files, units=units)
    assert runs.duration[0] == pytest.approx(duration, rel=2e-4)
    assert runs.max_roll[0] == pytest.approx(largest, rel=2e-4)
    assert not doubts(tmp_path, files, units=units)
