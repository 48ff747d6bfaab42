"""A history gives exposure only where it shows her upright, and nothing in it is passed over."""

import numpy as np
import pytest
from support.archives import read, refusal, table
from support.histories import (
    PATTERN,
    ROLL,
    TIME,
    commented,
    found,
    name,
    netcdf,
    rolling,
    text,
    with_roll,
)

from capsize_atlas.readers.archives.history_notes import outcome_in

pytestmark = pytest.mark.slow

SERIES = "hs,tp,speed,heading,duration,capsize_time,max_roll,series"


def beside_another(folder, content, **settings):
    """As `found`, less the 300 s of a sound run of the same condition."""
    files = {name(1): text(rolling(99)), name(2): content}
    seconds, capsizes, doubts = found(folder, files, **settings)
    return seconds - 300, capsizes, doubts


RUN, LOST = rolling(), rolling(largest=70)
LOST_AT = float(LOST[TIME][LOST[ROLL].abs() >= 60].min())
LATE = RUN[TIME] >= 200
RADIANS = text(with_roll(LOST, np.radians(LOST[ROLL]).round(3))).replace(ROLL, "roll")
STEPS = text(RUN.assign(**{TIME: range(601)})).replace(TIME, "time")
CLIPPED = with_roll(LOST, LOST[ROLL].clip(-45, 45))


READ_RIGHTLY = {
    "radians by a comment": ("# all angles in radians\n" + RADIANS, LOST_AT, 1),
    "radians by a footer": (RADIANS + "# roll in rad\n", LOST_AT, 1),
    "radians by an attribute": (
        netcdf(with_roll(LOST, np.radians(LOST[ROLL])), {"angle_units": "rad"}, {"axis": "X"}),
        LOST_AT,
        1,
    ),
    "minutes by a comment": (
        "# time in minutes\n" + text(RUN.assign(**{TIME: RUN[TIME] / 60})).replace(TIME, "t"),
        300,
        0,
    ),
    "steps by a comment": ("# time in steps, dt = 0.5 s\n" + STEPS, 300, 0),
    "steps by the heading": ("# dt = 500 ms\n" + STEPS.replace("time", "time [steps]"), 300, 0),
    "beyond a valid range": (
        netcdf(LOST, (), {"units": "degree", "valid_range": np.float32([-45, 45])}),
        LOST_AT,
        1,
    ),
    "a capsize behind #": (commented(LOST, LOST[ROLL].abs() > 50), LOST_AT, 1),
    "first samples behind #": (commented(RUN, RUN[TIME] < 20), 300, 0),
    "a flag": (text(RUN.assign(capsized=LATE.astype(int))), 200, 1),
    "a flag below a row of units": (
        text(RUN.assign(capsized=LATE * 1, n=1)).replace("\n", "\ns,deg,-,-\n", 1),
        200,
        1,
    ),
    "a flag in words": (text(RUN.assign(state=np.where(LATE, "CAPSIZE", "running"))), 200, 1),
    "a flag of survival": (text(RUN.assign(upright=~LATE), sep=";", decimal=","), 200, 1),
    "a CF flag": (
        netcdf(RUN, status=(LATE, {"flag_values": [0, 1], "flag_meanings": "upright capsized"})),
        200,
        1,
    ),
    "a word in any column": (text(RUN.assign(x=np.where(LATE, "capsized", "up"))), 300, 1),
    "a footer": (text(RUN[~LATE]) + "*** CAPSIZE ***\n", 200, 1),
    "a time in the preamble": ("# capsize_time = 200 s\n" + text(RUN), 200, 1),
    "an attribute": (netcdf(RUN, {"status": "capsized"}), 300, 1),
    "a single value": (netcdf(RUN, capsize_time=(200, {"units": "s"})), 200, 1),
    "a harmless preamble": (
        "# SIM v3.2, turbulence length scale 80 m, mu = 0.001\n# heading 0 = following seas\n"
        "# Capsize study, full scale (model 1:36)\n# Hs = 9.1 m, Tp = 12 s, speed 5.14 m/s\n"
        "# heading: 300 deg, wind speed 40 kn, duration 5 min, dt = 0.05 s\n"
        "# capsize angle 60 deg; capsized: no; capsize_time = -1\n# 0 errors\n"
        + text(RUN.assign(status=1, capsized=0, roll_rate=99, roll_max=30)),
        300,
        0,
    ),
}


@pytest.mark.parametrize("kind", READ_RIGHTLY)
def test_what_the_file_shows_is_read_without_a_doubt(tmp_path, kind):
    content, seconds, capsizes = READ_RIGHTLY[kind]
    assert beside_another(tmp_path, content, units={"roll": "deg"}) == (seconds, capsizes, set())


ZIGZAG = with_roll(RUN, RUN[ROLL].mask(LATE, (RUN[TIME] / 10 + 10) * (-1) ** RUN.index.to_numpy()))
PADDED = text(with_roll(RUN, RUN[ROLL].mask(LATE, 0)))
DOUBTED = {
    "flat": (text(with_roll(RUN, 0)), "flat-history", 0),
    "flat at a heel": (text(with_roll(RUN, 3.2)), "flat-history", 0),
    "padded": (PADDED, "padded-history", 200),
    "frozen": (
        text(with_roll(RUN, RUN[ROLL].mask(RUN[TIME].between(50, 90), 7))),
        "history-gap",
        260,
    ),
    "a gap": (text(RUN[~RUN[TIME].between(50.5, 59.5)]), "history-gap", 290),
    "clipped": (text(CLIPPED), "clipped-roll", LOST[TIME][LOST[ROLL].abs() >= 45].min()),
    "under the angle": (
        text(with_roll(LOST, LOST[ROLL].clip(-59.9, 59.9))),
        "clipped-roll",
        LOST_AT,
    ),
    "unstable": (text(ZIGZAG), "failed-run", 200),
    "said to diverge": (text(RUN) + "# solver diverged\n", "failed-run", 0),
    "flagged as diverged": (text(RUN.assign(diverged=LATE)), "failed-run", 199.5),
    "a status in numbers": (text(RUN.assign(status=LATE * 3)), "history-status", 300),
    "a second roll": (text(RUN.assign(roll_raw=LOST[ROLL])), "second-roll", 300),
    "radians unsaid": (RADIANS.replace("roll", ROLL), "roll-unit", 300),
    "radians against the heading": ("# angles in radians\n" + text(RUN), "roll-unit", 300),
    "another sea": ("# Hs = 4 m\n" + text(RUN), "history-condition", 300),
    "another heading": (netcdf(RUN, {"heading": 120}), "history-condition", 300),
    "a longer plan": ("# duration: 30 min\n" + text(RUN), "history-condition", 300),
    "another convention": ("# 0 = head seas\n" + text(RUN), "history-zero-heading", 300),
    "a model's": ("# model scale 1:36\n" + text(RUN), "history-scale", 300),
    "dies away": (
        text(with_roll(RUN, RUN[ROLL] * np.exp(-((RUN[TIME] / 150) ** 8)) + RUN[TIME] % 2 / 99)),
        "quiet-history",
        300,
    ),
    "a largest roll in the footer": (text(RUN) + "# max roll = 71.2 deg\n", "second-roll", 300),
    "coarse": (text(RUN[::6]), "coarse-history", 300),
}


@pytest.mark.parametrize("kind", DOUBTED)
def test_what_may_flatter_her_is_a_doubt(tmp_path, kind):
    content, doubt, seconds = DOUBTED[kind]
    assert beside_another(tmp_path, content) == (pytest.approx(seconds, abs=1), 0, {doubt})
    assert beside_another(tmp_path, content)[2] == {doubt}  # from the cache too


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        ("Ship capsized at t = 412.5 s", "capsized"),
        ("Run 0 capsized", "capsized"),
        ("t = 200.0 capsized", "capsized"),
        ("0 runs failed", ""),
        ("CAPSIZE DETECTED", "capsized"),
        ("capsize = true", "capsized"),
        ("Run terminated: capsize", "capsized"),
        ("Simulation aborted at step 401", "failed"),
        ("converged: false", "failed"),
        ("ERROR: matrix is singular", "failed"),
        ("The ship has not capsized", ""),
        ("capsized = 0", ""),
        ('"capsized": false,', ""),
        ("flag: 0 = upright, 1 = capsized", ""),
        ("The run is aborted if roll exceeds 90", ""),
        ("capsize at 60 deg", ""),
        ("stop_on_capsize = true", ""),
        ("failed steps: 0", ""),
        ("error tolerance 1e-6", ""),
    ],
)
def test_only_an_event_is_an_outcome(line, outcome):
    assert outcome_in(line) == outcome


COPIES = {
    "line ends": text(RUN, lineterminator="\r\n"),
    "separators": text(RUN, sep=";", decimal=","),
    "rounding": text(RUN.round(1)),
    "three digits": text(with_roll(RUN, RUN[ROLL].map("{:.3g}".format))),
    "radians": text(with_roll(RUN, np.radians(RUN[ROLL]).round(4))).replace("deg", "rad"),
    "NetCDF": netcdf(RUN),
    "every other sample": text(RUN[::2]),
    "cut short": text(RUN[:300]),
}


@pytest.mark.parametrize("kind", COPIES)
def test_copy_in_other_bytes_counts_once(tmp_path, kind):
    files = {name(1): COPIES[kind], name(2): text(RUN)}
    seconds, _, doubts = found(tmp_path, files, ended_early="cut-short")
    assert (seconds, doubts) == (300, {"repeated-history"})


def test_runs_that_only_begin_alike_are_no_copies(tmp_path):
    other = with_roll(RUN, RUN[ROLL].mask(RUN[TIME] > 100, rolling(1)[ROLL]))
    assert found(tmp_path, {name(1): text(RUN), name(2): text(other)}) == (600, 0, set())


def test_no_roll_in_exact_head_seas_is_no_doubt(tmp_path):
    files = {name(run, heading=180): text(with_roll(RUN, 0)) for run in (1, 2)}
    assert found(tmp_path, files) == (600, 0, set())


def test_radians_alone_are_too_small_for_the_sea(tmp_path):
    assert found(tmp_path, {name(1): RADIANS}, units={"roll": "deg"})[2] == {"roll-unit"}


@pytest.mark.parametrize("roll_period", [12, None])
def test_clock_in_steps_is_doubted_until_its_remedy_is_followed(tmp_path, roll_period):
    steps = text(rolling(period=24).assign(**{TIME: range(601)})).replace(TIME, "time")
    for units in ({}, {"time": "s"}):
        doubts = found(tmp_path, {name(1): steps}, roll_period=roll_period, units=units)[2]
        assert doubts == {"history-clock"}
    mended = steps.replace("time", "time [steps]")
    assert "dt = STEP" in refusal(tmp_path, {name(1): mended}, [PATTERN], units={"time": "s"})
    files = {name(1): "# dt = 0.25 s\n" + mended}
    assert found(tmp_path, files, roll_period=roll_period) == (150, 0, set())


def test_slow_roll_in_following_seas_is_doubted_only_beside_a_faster_clock(tmp_path):
    files = {name(1, 15, 25): text(rolling(period=48))}
    assert found(tmp_path, files, roll_period=12)[2] == set()
    files[name(2, 15, 25)] = text(rolling(1, period=48).assign(**{TIME: range(601)}))
    assert found(tmp_path, files, roll_period=12, duration=300)[2] == {"history-clock"}


def test_scale_is_doubted_for_a_history_at_full_scale(tmp_path):
    assert "history-scale" in found(tmp_path, {name(1): "# full scale\n" + text(RUN)}, scale=2)[2]
    model = "# model scale 1:36\n" + text(RUN.assign(**{TIME: RUN[TIME] / 6}))
    assert found(tmp_path, {name(1): model}, scale=36) == (300, 0, set())


@pytest.mark.parametrize(
    ("cells", "frame", "expected"),
    [
        (",71", RUN, (300, 1, {"table-and-history"})),
        ("150,", RUN, (150, 1, {"table-and-history"})),
        (",50", RUN, (300, 0, {"table-and-history"})),
        ("200,", RUN[~LATE], (200, 1, set())),
        ("5,", LOST, (5, 1, set())),
        (",30", RUN, (300, 0, set())),
    ],
)
def test_of_a_table_and_its_history_the_worse_stands(tmp_path, cells, frame, expected):
    files = table(f"9,12,10,60,300,{cells},a.csv", header=SERIES) | {"a.csv": text(frame)}
    assert found(tmp_path, files, ["runs.csv"]) == expected


def test_early_end_is_offered_only_the_worse_reading(tmp_path):
    files = {name(1): text(rolling(1)), name(2): text(RUN[~LATE])}
    message = refusal(tmp_path, files, [PATTERN])
    assert "ended_early: capsize" in message
    assert "cut-short" not in message
    assert found(tmp_path, files, ended_early="capsize") == (500, 1, set())


@pytest.mark.parametrize("kind", ["padded", "unstable", "said to diverge", "flagged as diverged"])
def test_remedy_for_a_run_that_stopped_makes_it_a_capsize(tmp_path, kind):
    files = {name(1): text(rolling(1)), name(2): DOUBTED[kind][0]}
    assert "ended_early: capsize" in read(tmp_path, files, [PATTERN])[1]
    assert found(tmp_path, files, ended_early="capsize")[1:] == (1, set())


def test_remedy_for_a_second_roll_finds_the_capsize(tmp_path):
    files = {name(1): text(RUN.assign(**{"phi [deg]": LOST[ROLL]}))}
    assert "columns: {roll: 3}" in read(tmp_path, files, [PATTERN])[1]
    assert found(tmp_path, files, columns={"roll": 3}) == (LOST_AT, 1, set())


def test_run_that_stops_on_its_way_over_is_never_a_plain_survivor(tmp_path):
    going = text(LOST[LOST[TIME] < LOST_AT])
    assert beside_another(tmp_path / "a", going, ended_early="cut-short")[2] == {"cut-short"}
    rising = text(with_roll(RUN, RUN[ROLL].mask(RUN[TIME] == 300, 55)))
    assert found(tmp_path / "b", {name(1): rising})[2] == {"ends-heeled"}


def test_calm_start_is_doubted_until_it_is_discarded(tmp_path):
    late = text(with_roll(RUN, RUN[ROLL] * ((RUN[TIME] - 150) / 60).clip(0, 1) ** 2))
    assert found(tmp_path, {name(1): late}) == (300, 0, {"quiet-history"})
    assert found(tmp_path, {name(1): late}, start_up=200) == (100, 0, set())


def test_capsize_in_the_start_up_is_a_doubt(tmp_path):
    assert beside_another(tmp_path, text(LOST), start_up=LOST_AT + 1)[2] == {"capsize-in-start-up"}
