"""Which runs go to the simulator together, at first and after a failure."""

import math
from collections.abc import Iterator
from itertools import groupby, pairwise

from capsize_atlas.readers.campaign.records import FailedBatch, Ledger, RequestedRun

Runs = list[RequestedRun]

PIECES = 4  # that a failed batch is split into: 50 runs come to one in three steps
_LARGE = PIECES**3  # a batch above this is split into more, to keep the steps few


def is_given_up(failure: FailedBatch | None, retries: int) -> bool:
    return failure is not None and len(failure.runs) == 1 and failure.attempts > retries


def batches_of(ledger: Ledger, runs: Runs, size: int, slots: int) -> list[Runs]:
    """`runs` in batches of at most `size`. The untried ones keep all of `slots` busy to the end."""

    def stretch(item: tuple[int, RequestedRun]) -> tuple[int, str]:
        failure = ledger.last_failure.get(item[1].run)
        return item[1].run - item[0], failure.name if failure else ""

    batches: list[Runs] = []
    for _, items in groupby(enumerate(runs), stretch):
        group = [run for _, run in items]
        if failure := ledger.last_failure.get(group[0].run):
            whole = len(failure.runs)
            pieces = PIECES if whole <= _LARGE else math.isqrt(whole)
            count = math.ceil(len(group) / min(size, math.ceil(whole / pieces)))
        else:
            count = min(len(group), slots * math.ceil(len(group) / size / slots))
        batches += _divided(group, count)
    return batches


def _divided(runs: Runs, count: int) -> Iterator[Runs]:
    edges = (len(runs) * part // count for part in range(count + 1))
    return (runs[start:stop] for start, stop in pairwise(edges))


def mildest(ledger: Ledger, runs: Runs, count: int) -> list[Runs]:
    """The single runs that are least likely to upset a simulator: low seas, from ahead, slowly."""

    def severity(run: RequestedRun) -> tuple[float, ...]:
        failure = ledger.last_failure.get(run.run)
        alone = failure.attempts if failure and len(failure.runs) == 1 else 0
        return alone, run.hs, -run.heading, run.speed

    one_each = {run[2:]: run for run in sorted(runs, key=severity, reverse=True)}
    return [[run] for run in sorted(one_each.values(), key=severity)[:count]]
