"""Achieved speeds, headings and seas are grouped to the ordered ones, and designs are left."""

import numpy as np
import pandas as pd
import pytest
from support.archives import assert_same_runs, doubts, history, read, refusal, table
from support.small_study import run_table

pytestmark = pytest.mark.slow

ORDERED = run_table(1, runs=6, speeds=(0, 5, 10), headings=range(0, 181, 15))
CONDITION = ["hs", "tp", "speed", "heading"]


def achieved(ordered=ORDERED, hs=0.02, tp=0.0, speed=0.3, heading=1.5, even=False, digits=2):
    random = np.random.default_rng(7)

    def noise(size):
        draw = random.uniform(-(3**0.5), 3**0.5, len(ordered))
        return size * (draw if even else random.standard_normal(len(ordered)).clip(-3.2, 3.2))

    return ordered.assign(
        hs=(ordered.hs * (1 + noise(hs))).round(digits),
        tp=(ordered.tp * (1 + noise(tp))).round(digits),
        speed=(ordered.speed + noise(speed)).round(digits),
        heading=((ordered.heading + noise(heading)) % 360).round(digits - 1),
    )


def files(frame, name="runs.csv"):
    return {name: frame.to_csv(index=False)}


def levels(runs, name):
    return sorted(runs[name].unique())


@pytest.mark.parametrize(
    "scatter",
    [{}, {"even": True}, {"digits": 1}, {"digits": 5}, {"tp": 0.012}, {"hs": 0.03, "heading": 2}],
    ids=str,
)
def test_achieved_values_give_the_runs_of_the_ordered_ones(tmp_path, scatter):
    runs, warnings = read(tmp_path, files(achieved(**scatter)))
    assert "are grouped to 0, 5, 10 kn" in warnings
    assert not doubts(tmp_path, {}, ["runs.csv"])
    assert_same_runs(runs, read(tmp_path, files(ORDERED))[0])


def test_seas_that_fell_short_count_at_the_height_that_she_met(tmp_path):
    short = achieved(ORDERED.assign(hs=0.95 * ORDERED.hs))
    assert levels(read(tmp_path, files(short))[0], "hs") == [5.7, 7.6, 9.5]
    assert doubts(tmp_path, files(short), nominal={"hs": [6, 8, 10]}) == {"nominal-condition"}
    assert not doubts(tmp_path, files(short), nominal={"hs": [5.7, 7.6, 9.5]})


def test_heights_that_overlap_are_told_apart_by_their_periods(tmp_path):
    seas = [(8, 10), (8.3, 11), (8.6, 12), (9, 13)]
    runs, _ = read(tmp_path, files(achieved(run_table(2, seas=seas, runs=30))))
    assert sorted(set(zip(runs.hs, runs.tp, strict=True))) == seas


def test_a_run_far_from_every_group_keeps_its_own_speed(tmp_path):
    frame = achieved()
    frame.loc[0, "speed"] = 7.5
    assert levels(read(tmp_path, files(frame))[0], "speed") == [0, 5, 7.5, 10]


RANDOM = np.random.default_rng(3)
DESIGNS = {
    "fine speeds": run_table(1, runs=2, speeds=np.arange(90, 111) / 10),
    "fine headings": run_table(1, runs=2, headings=[*range(43, 48), *range(88, 93)]),
    "uneven steps": run_table(1, runs=2, speeds=(4.5, 4.8, 5, 5.2, 5.5, 10)),
    "unequal runs": run_table(1, speeds=np.arange(8, 12.1, 0.5)).sample(frac=0.5, random_state=1),
    "fine heights": run_table(1, runs=2, seas=[(hs / 10, 12) for hs in range(76, 85)]),
    "random heights": ORDERED.assign(hs=RANDOM.uniform(4, 10, len(ORDERED)).round(2)),
    "a narrow range": ORDERED.assign(hs=RANDOM.uniform(7, 8, len(ORDERED)).round(2)),
    "random speeds": ORDERED[:40].assign(speed=RANDOM.uniform(2, 20, 40).round(2)),
}


@pytest.mark.parametrize("design", DESIGNS)
def test_fine_or_continuous_design_is_not_merged(tmp_path, design):
    runs, _ = read(tmp_path, files(DESIGNS[design]))
    for name in CONDITION:
        assert levels(runs, name) == pytest.approx(levels(DESIGNS[design], name))


def test_ordered_values_are_kept_beside_a_table_of_achieved_ones(tmp_path):
    both = files(achieved()) | files(run_table(5, runs=2, speeds=(5, 5.5)), "more.csv")
    assert levels(read(tmp_path, both)[0], "speed") == [0, 5, 5.5, 10]


def test_scatter_that_is_not_plain_is_refused_until_the_setting_is_given(tmp_path):
    wide = achieved(run_table(1, speeds=(8, 10, 12)), speed=0.6)
    assert "`nominal: {speed: [" in refusal(tmp_path, files(wide))
    runs, _ = read(tmp_path, files(wide), nominal={"speed": [8, 10, 12]})
    assert levels(runs, "speed") == [8, 10, 12]
    assert not doubts(tmp_path, files(wide), nominal={"speed": [8, 10, 12]})
    assert doubts(tmp_path, files(wide), nominal={"speed": [12]}) == {"nominal-condition"}


def test_listed_headings_are_in_the_archives_convention_and_wrap(tmp_path):
    rows = (f"7,10,5,{heading},1800,,{roll}" for roll, heading in enumerate([359, 2, 331], 20))
    runs, _ = read(tmp_path, table(*rows), zero_heading="head", nominal={"heading": [0, 30]})
    assert list(runs.heading) == [150, 180, 180]


def test_empty_list_keeps_each_value(tmp_path):
    frame = achieved(ORDERED[ORDERED.speed > 0][:60])
    runs, _ = read(tmp_path, files(frame), nominal={"speed": []})
    assert levels(runs, "speed") == levels(frame, "speed")


def test_grouped_runs_are_held_against_their_replicates(tmp_path):
    frame = achieved().assign(seed=np.arange(len(ORDERED)))
    frame.loc[1, "seed"] = 0
    frame.loc[20, ["max_roll", "significant_roll"]] = 0.4, 0.2
    assert doubts(tmp_path, files(frame)) == {"repeated-runs", "roll-unit"}
    assert "supplied twice" in refusal(tmp_path, files(pd.concat([frame, frame[5:6]])))


def test_histories_are_grouped_by_their_paths(tmp_path):
    speeds = [4.71, 4.85, 4.93, 4.99, 5.02, 5.06, 5.17, 5.3]
    named = {f"7_10_{speed}_30.csv": history(15 + n) for n, speed in enumerate(speeds)}
    runs, _ = read(tmp_path, named, ["{hs}_{tp}_{speed}_{heading}.csv"])
    assert list(runs.speed) == [5] * 8


def test_speed_astern_is_refused_unless_it_is_scatter_about_rest(tmp_path):
    assert "speed is -0.5 kn" in refusal(tmp_path, table("7,10,-0.5,30,1800,,20"))
