"""Where a build's time goes: every job of a built study, run again in one process, on a copy.

    python benchmarks/stages.py STUDY [RULE]

With a rule's name, it also profiles that rule by function.
"""

import cProfile
import importlib
import pstats
import shutil
import sys
import tempfile
import time
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

from threadpoolctl import threadpool_limits

from capsize_atlas.audit.records import folder_of, records_behind
from capsize_atlas.build.publishing import Receipt
from capsize_atlas.build.tasks import Task, perform
from capsize_atlas.readers.config import load_study


def tasks(folder):
    study = load_study(folder)
    records = records_behind(folder, Receipt.find(folder, "site").inputs)
    order = TopologicalSorter({job: map(folder_of, each.inputs) for job, each in records.items()})
    for record in map(records.get, order.static_order()):
        yield record.rule, Task.repeating(record, folder, study)


def main(folder, profiled=None):
    seconds, jobs, profile = Counter(), Counter(), cProfile.Profile()
    for rule, task in tasks(folder):
        if profiled not in (None, rule):
            continue
        start = time.process_time()
        importlib.import_module(task.stage.module)
        seconds["(imports)"] += time.process_time() - start
        start = time.process_time()
        with threadpool_limits(1):
            profile.runcall(perform, task) if profiled else perform(task)
        seconds[rule] += time.process_time() - start
        jobs[rule] += 1
    for rule, spent in seconds.most_common():
        print(f"{rule:22} {jobs[rule]:3} jobs {spent:6.1f} s {spent / seconds.total():4.0%}")
    print(f"{'all':22} {jobs.total():3} jobs {seconds.total():6.1f} s")
    if profiled:
        pstats.Stats(profile).strip_dirs().sort_stats("cumulative").print_stats(40)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(shutil.copytree(sys.argv[1], Path(scratch) / "study"), *sys.argv[2:])
