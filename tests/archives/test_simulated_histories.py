"""The built-in simulator's histories, read as anyone's are."""

import json

import numpy as np
from support.archives import read
from support.command import run
from support.jobs import job_in, unpacked
from support.small_study import write_config

from capsize_atlas.readers.config import load_study
from capsize_atlas.stages.simulation import simulate_runs

SIMULATE = {
    "draught": 4.6,
    "broaching_slope": {10: 0.17},
    "gz": {
        "heel": [0, 20, 40, 60, 70],
        "calm": [0, 0.254, 0.449, 0.28, 0.079],
        "crest": [0, 0.14, 0.22, 0.035, -0.14],
        "trough": [0, 0.36, 0.57, 0.38, 0.17],
    },
    "seaways": [{"hs": 14, "tp": 12}],
    "speeds": [10],
    "headings": [0, 105, 120, 165],
    "runs": 8,
    "histories": 8,
    "duration": 600,
}


def test_simulators_histories_give_the_same_counts_as_its_table(tmp_path):
    loading = {"capsize_angle": 60, "roll_period": 11.7, "simulate": SIMULATE}
    ships = {"ship": {"length": 107, "loadings": {"deep": loading}}}
    write_config(tmp_path, {"zero_heading": "head", "ships": ships})
    names = {"ship": "ship", "loading": "deep"}
    job = job_in(tmp_path, load_study(tmp_path), names)
    folder = tmp_path / "out"
    job.output.update(runs=folder / "runs.csv", histories=folder / "histories.zip")
    simulate_runs(job)
    unpacked(job.output["histories"])

    pattern = "histories/Hs{hs}_Tp{tp}/V{speed}_H{heading}_{run}.csv"
    tabled, _ = read(folder, {}, ["runs.csv"], zero_heading="head")
    reduced, warnings = read(folder, {}, [pattern], zero_heading="head", roll_period=11.7)

    assert 0 < tabled.capsizes.sum() < len(tabled)
    exact = ["hs", "tp", "speed", "heading", "duration", "capsizes", "capsize_time", "max_roll"]
    np.testing.assert_array_equal(reduced[exact], tabled[exact])
    np.testing.assert_allclose(reduced.significant_roll, tabled.significant_roll, atol=0.006)
    assert not warnings


def test_check_counts_runs_yet_to_be_simulated_apart(tmp_path):
    loading = {"capsize_angle": 60, "roll_period": 11.7, "simulate": SIMULATE}
    ships = {"ship": {"length": 107, "loadings": {"deep": loading}}}
    write_config(tmp_path, {"zero_heading": "head", "ships": ships})
    [found] = json.loads(run("check", tmp_path, "--json").stdout)["loadings"]
    assert [found[key] for key in ("runs", "capsizes", "hours", "to_simulate")] == [0, 0, 0, 32]
