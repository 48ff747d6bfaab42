import shutil

import pandas as pd
import pytest
from support import small_study
from support.hulls import linear_settings
from support.jobs import job_in, unpacked

from capsize_atlas.readers.buoys.station import read_station
from capsize_atlas.readers.config import load_study
from capsize_atlas.stages.runs import read_runs
from capsize_atlas.stages.simulation import generate_record, simulate_runs

SHIP = {"ship": "cutter", "loading": "light"}
SIMULATE = linear_settings(
    swing=0.5,
    quadratic_damping=0.3,
    broaching_slope={10: 0.13},
    seaways=[{"hs": 10.5, "tp": 11}],
    speeds=[10],
    headings=[0, 60],
    runs=12,
    duration=400,
)


def run_stage(stage, folder, wildcards, zero_heading="following", **loading):
    loading = {"capsize_angle": 40, "roll_period": 12, "simulate": SIMULATE} | loading
    settings = {
        "zero_heading": zero_heading,
        "ships": {"cutter": {"length": 100, "loadings": {"light": loading}}},
        "buoys": {"bank": {"synthetic": {"years": 1, "mean_hs": 3}}},
    }
    small_study.write_config(folder, settings)
    job = job_in(folder, load_study(folder), wildcards)
    job.output["histories"] = folder / "out/histories.zip"
    stage(job)
    return job


def simulated(folder, **changes):
    job = run_stage(simulate_runs, folder, SHIP, **changes)
    job.output["runs"].rename(folder / "out/runs.csv")
    return unpacked(job.output["histories"]).parent


def test_time_histories_give_the_same_runs_as_the_run_table(tmp_path):
    made = simulated(tmp_path / "made", simulate=SIMULATE | {"histories": 12})
    read = {}
    for name, pattern in {
        "table": "runs.csv",
        "histories": "histories/Hs{hs}_Tp{tp}/V{speed}_H{heading}_{run}.csv",
    }.items():
        shutil.copytree(made, tmp_path / name)
        job = run_stage(read_runs, tmp_path / name, SHIP, simulate=None, archives=[pattern])
        runs = pd.read_parquet(job.output["runs"])
        read[name] = runs.sort_values(["heading", "max_roll", "capsize_time"], ignore_index=True)

    assert read["table"].groupby("heading").capsizes.sum().between(1, 11).all()
    same = ["hs", "tp", "speed", "heading", "duration", "capsizes", "capsize_time", "max_roll"]
    pd.testing.assert_frame_equal(read["histories"][same], read["table"][same])


def test_with_zero_for_head_seas_the_same_runs_are_written_with_their_headings_turned(tmp_path):
    turned = SIMULATE | {"headings": [180, 120], "histories": 1}
    folder = simulated(tmp_path / "head", zero_heading="head", simulate=turned)
    head = pd.read_csv(folder / "runs.csv")
    following = pd.read_csv(simulated(tmp_path / "following") / "runs.csv")
    pd.testing.assert_frame_equal(head.assign(heading=180 - head.heading), following)
    names = sorted(path.name for path in folder.glob("histories/Hs10.5_Tp11/*"))
    assert names == ["V10_H120_0.csv", "V10_H180_0.csv"]


@pytest.mark.parametrize(("gm", "warnings"), [(1.05, 0), (0.5, 1)])
def test_a_gm_that_the_gz_curve_does_not_have_is_warned_of(tmp_path, gm, warnings):
    job = run_stage(simulate_runs, tmp_path, SHIP, gm=gm, simulate=SIMULATE | {"runs": 1})
    assert ["starts as GM 1.00 m" in each.cause for each in job.warnings] == [True] * warnings


def test_a_synthetic_record_is_read_whole_as_an_ndbc_file(tmp_path):
    job = run_stage(generate_record, tmp_path, {"buoy": "bank"})
    station = read_station({"record.txt": job.output["record"]}, job.buoy)
    assert len(station.record) == 365 * 24
    assert station.record.hs.mean() == pytest.approx(3, abs=0.001)
    assert not station.warnings
