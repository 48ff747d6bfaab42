"""Where a build's time goes: every job of a built study, run again in one process.

    python benchmarks/stages.py STUDY [RULE]

With a rule's name, it also profiles that rule by function.
"""

import cProfile
import importlib
import pstats
import shutil
import sys
import time
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

from threadpoolctl import threadpool_limits

from capsize_atlas.build.execution import Task, execute
from capsize_atlas.build.stamps import read_stamp
from capsize_atlas.core import layout
from capsize_atlas.readers.config import load_study


def tasks(folder):
    study = load_study(folder)
    stamps = {
        file.parent.relative_to(folder).as_posix(): read_stamp(file.parent)
        for file in sorted((folder / layout.WORK).rglob(layout.STAMP))
    }
    order = TopologicalSorter({product: stamp.inputs for product, stamp in stamps.items()})
    for stamp in map(stamps.get, order.static_order()):
        if stamp.rule != "publish_results":
            inputs, output = list(map(Path, stamp.inputs)), layout.SCRATCH / "profiled"
            task = Task(
                folder, study, stamp.stage, stamp.wildcards, inputs, output, 1, stamp.ignoring
            )
            yield stamp.rule, task


def main(folder, profiled=None):
    seconds, jobs, profile = Counter(), Counter(), cProfile.Profile()
    for rule, task in tasks(folder):
        if profiled not in (None, rule):
            continue
        start = time.process_time()
        importlib.import_module(f"capsize_atlas.stages.{task.stage.partition('.')[0]}")
        seconds["(imports)"] += time.process_time() - start
        start = time.process_time()
        with threadpool_limits(1):
            profile.runcall(execute, task) if profiled else execute(task)
        seconds[rule] += time.process_time() - start
        jobs[rule] += 1
        shutil.rmtree(folder / task.output)
    for rule, spent in seconds.most_common():
        print(f"{rule:22} {jobs[rule]:3} jobs {spent:6.1f} s {spent / seconds.total():4.0%}")
    print(f"{'all':22} {jobs.total():3} jobs {seconds.total():6.1f} s")
    if profiled:
        pstats.Stats(profile).strip_dirs().sort_stats("cumulative").print_stats(40)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), *sys.argv[2:])
