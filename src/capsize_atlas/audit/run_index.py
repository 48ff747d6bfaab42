"""A loading's runs by condition: their counts, their largest rolls, and where each one stands."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.estimators.counting import count

# These bound the size of an index, however many runs there are and however they are ordered.
MOST_CONDITIONS = 10_000  # beyond which neighbouring seas are pooled
MOST_SPANS = 50_000  # shared equally among the conditions
POOLS = ((0.25, 0.5), (0.5, 1.0), (1.0, 2.0))  # the steps of Hs (m) and Tp (s), finest first
FEWEST_STRIDED = 4  # lines at equal steps that are shorter said as a span than listed


class Span(NamedTuple):
    """The lines from `first` to `last`, `step` apart. A time history has the one line 0."""

    file: int  # its place in `RunIndex.files`
    first: int
    last: int
    step: int


@dataclass(frozen=True)
class RunIndex:
    # As `count` gives them, with `max_roll`, `survived_roll`, and the `unlisted` runs of no span.
    conditions: pd.DataFrame
    spans: list[list[Span]]  # of each condition
    files: list[str]
    pool: tuple[float, float] | None  # the steps to which Hs and Tp were rounded, if they were


def index_runs(runs: pd.DataFrame) -> RunIndex:
    runs, pool = _pooled(runs)
    groups = runs.assign(survived_roll=runs.max_roll.where(runs.capsizes == 0)).groupby(CONDITION)
    rolls = groups[["max_roll", "survived_roll"]].max().reset_index(drop=True)
    conditions = count(runs).join(rolls)

    file, names = pd.factorize(runs.source, sort=True)
    condition, line = groups.ngroup().to_numpy(), runs.line.to_numpy()
    order = np.lexsort([line, file, condition])
    listed = list(_spans(condition[order], file[order], line[order], runs.runs.to_numpy()[order]))
    used = sorted({span.file for spans, _ in listed for span in spans})
    places = {file: place for place, file in enumerate(used)}
    return RunIndex(
        conditions.assign(unlisted=[unlisted for _, unlisted in listed]),
        [[Span(places[span.file], *span[1:]) for span in spans] for spans, _ in listed],
        names[used].tolist(),
        pool,
    )


def _pooled(runs: pd.DataFrame) -> tuple[pd.DataFrame, tuple[float, float] | None]:
    pooled, pool = runs, None
    for steps in POOLS:
        if pooled.groupby(CONDITION).ngroups <= MOST_CONDITIONS:
            break
        rounded = {
            name: np.maximum(np.round(runs[name] / step), 1) * step
            for name, step in zip(("hs", "tp"), steps, strict=True)
        }
        pooled, pool = runs.assign(**rounded), steps
    return pooled, pool


def _spans(
    condition: NDArray[np.integer],
    file: NDArray[np.intp],
    line: NDArray[np.int64],
    runs: NDArray[np.int64],
) -> Iterator[tuple[list[Span], int]]:
    """For each condition of these sorted rows: its first spans, and the runs that they leave."""
    ends = np.flatnonzero(np.diff(condition, append=-1)) + 1
    most = max(MOST_SPANS // len(ends), 1)
    step = np.diff(line, append=0)  # to the next row of the same condition and file, or else 0
    step[(np.diff(file, append=-1) != 0) | (np.diff(condition, append=-1) != 0)] = 0
    changes = np.flatnonzero(np.diff(step, prepend=-1))
    reach = np.repeat(np.append(changes[1:], 0), np.diff(changes, append=len(step)))
    row = 0
    for end in ends.tolist():
        spans: list[Span] = []
        while row < end and len(spans) < most:
            stride, last = int(step[row]), int(reach[row])
            if stride != 1 and (not stride or last - row + 1 < FEWEST_STRIDED):
                stride, last = 1, row
            spans.append(Span(int(file[row]), int(line[row]), int(line[last]), stride))
            row = last + 1
        yield spans, int(runs[row:end].sum())
        row = end
