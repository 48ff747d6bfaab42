"""Whole builds: the example beside the first release, after a change, and at ten times the size.

    python benchmarks/builds.py [example] [regeneration] [runs] [--tries N]

The release is taken from this clone's history. In the other parts, each loading has 52 sailing
conditions in five seaways, with runs drawn from a closed-form law. Memory is the peak of the sum
over the build's processes.
"""

import argparse
import contextlib
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import small_study

COURSES = {"speeds": (5, 10, 15, 20), "headings": range(0, 181, 15)}
CONDITIONS = len(small_study.SEAS) * 52
USUAL_RUNS = 15_600
ROOT = Path(__file__).parents[1]
RELEASE = "345a960"


def write_archive(path, seed, runs):
    table = small_study.run_table(seed, runs=-(-runs // CONDITIONS), **COURSES)
    table.to_csv(path, index=False)


def write_study(folder, loadings, runs=USUAL_RUNS):
    """One ship, the worst case for a rebuild: her atlas and booklet hold every loading."""
    (folder / "archives").mkdir(parents=True)
    (folder / "buoy.txt").write_text(small_study.buoy_text())
    named = {}
    for number in range(loadings):
        write_archive(folder / f"archives/{number}-a.csv", number, runs)
        named[f"loading-{number}"] = small_study.loading(f"archives/{number}-*", 0.5 + number / 20)
    config = {
        "zero_heading": "following",
        "ships": {"cutter": {"length": 90, "loadings": named}},
        "buoys": {"bank": {"files": "buoy.txt"}},
    }
    small_study.write_config(folder, config)
    return folder


def build(folder, program=ROOT):
    """Seconds and peak megabytes of a build on two cores, by the code in `program`."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    env = os.environ | {"PYTHONPATH": str(program / "src")}
    command = [sys.executable, "-m", "capsize_atlas", "build", folder, "--cores", "2"]
    start, peak = time.perf_counter(), 0
    with psutil.Popen(command, env=env, **quiet) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            with contextlib.suppress(psutil.TimeoutExpired):
                process.wait(0.25)
    if process.returncode:
        sys.exit(f"The build of {folder} failed.")
    return time.perf_counter() - start, peak / 1e6


def example(scratch, tries):
    subprocess.run(["git", "archive", "-o", scratch / "old.tar", RELEASE], cwd=ROOT, check=True)
    with tarfile.open(scratch / "old.tar") as archive:
        archive.extractall(scratch / "old", filter="data")
    subprocess.run([sys.executable, "-m", "compileall", "-q", scratch / "old/src"], check=True)
    times = []
    for attempt in range(tries):
        pair = []
        for name, program in [("old", scratch / "old"), ("new", ROOT)]:
            study = scratch / f"{name}-{attempt}"
            shutil.copytree(program / "config", study / "config")
            pair.append(build(study, program)[0])
        times.append(pair)
    old, new = map(statistics.median, zip(*times, strict=True))
    print(f"The example: {new:.1f} s, and {old:.1f} s at {RELEASE}")
    report("  as a ratio (at most 1.2)", [new / old for old, new in times])


def regeneration_times(scratch):
    ten = write_study(scratch / "ten", 10)
    full, _ = build(ten)
    idle, _ = build(ten)
    write_archive(ten / "archives/3-b.csv", 99, 1000)
    return full, idle, build(ten)[0]


def regeneration(scratch, tries):
    times = [regeneration_times(scratch / str(attempt)) for attempt in range(tries)]
    full, idle, again = map(statistics.median, zip(*times, strict=True))
    print(f"Ten loadings: {full:.1f} s. Nothing to do: {idle:.1f} s (at most 3)")
    print(f"One new file: {again:.1f} s")
    report("  as a share of a full build (at most 0.25)", [each[2] / each[0] for each in times])

    program, atlas = scratch / "program", scratch / "0/ten/results/atlas/cutter.nc"
    for part in ("src", "workflow", "profiles", "site"):
        shutil.copytree(ROOT / part, program / part)
    shutil.copy(ROOT / "Snakefile", program)
    with (program / "site/assets/atlas.css").open("a") as styles:
        styles.write("/* edited */\n")
    before, fits = atlas.read_bytes(), fit_dates(scratch / "0/ten")
    seconds, _ = build(scratch / "0/ten", program)
    refits = len(fit_dates(scratch / "0/ten") - fits)
    print(f"A CSS edit: {seconds:.1f} s, {refits} fits, same atlas: {atlas.read_bytes() == before}")


def fit_dates(study):
    return {path.stat().st_mtime_ns for path in study.glob("results/logs/fit_*/*/*.log")}


def report(what, ratios):
    each = " ".join(f"{ratio:.2f}" for ratio in ratios)
    print(f"{what}: {statistics.median(ratios):.2f}; in each try {each}")


def runs(scratch, tries):
    tenth, _ = build(write_study(scratch / "tenth", 1, 100_000))
    whole, memory = build(write_study(scratch / "million", 1, 1_000_000))
    print(f"100,000 runs {tenth:.1f} s, a million {whole:.1f} s: {whole / tenth:.1f} times (12)")
    print(f"A million runs: {memory:.0f} MB (under 2000)")


if __name__ == "__main__":
    parts = {"example": example, "regeneration": regeneration, "runs": runs}
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--tries", type=int, default=3, help="whose medians are given")
    asked = parser.parse_args()
    for name in asked.parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch), asked.tries)
