"""The index of a loading's runs, from which the guidance page says why."""

import numpy as np
import pytest
from support.runs import table

from capsize_atlas.audit import run_index
from capsize_atlas.audit.run_index import index_runs


def places(index, row):
    return [
        (index.files[file], line)
        for file, first, last, step in index.spans[row]
        for line in range(first, last + 1, step)
    ]


@pytest.mark.parametrize("seed", range(3))
def test_spans_hold_each_conditions_lines_and_no_others(seed):
    random = np.random.default_rng(seed)
    heading = np.r_[np.tile([0, 90, 180], 9), np.repeat([0, 90], 7), random.choice([0, 90], 59)]
    runs = table(heading=heading, line=np.arange(100) % 70 + 2, source=["b"] * 70 + ["a"] * 30)
    index = index_runs(runs.sample(frac=1, random_state=seed))
    for row, (_, own) in enumerate(runs.groupby("heading")):
        assert places(index, row) == sorted(zip(own.source, own.line, strict=True))
    assert index.spans[2] == [(1, 4, 28, 3)]
    assert not index.conditions.unlisted.any()


def test_scattered_runs_beyond_the_allowance_are_counted_but_not_listed(monkeypatch):
    monkeypatch.setattr(run_index, "MOST_SPANS", 10)
    runs = table(heading=[0.0, 90.0] * 20, source=[f"{n:02}.dat" for n in range(40)], line=0)
    index = index_runs(runs)
    assert places(index, 1) == [(f"0{n}.dat", 0) for n in (1, 3, 5, 7, 9)]
    assert len(index.files) == 10
    assert index.conditions[["runs", "unlisted"]].to_numpy().tolist() == [[20, 15], [20, 15]]


def test_seas_that_all_differ_are_pooled_and_no_run_is_lost(monkeypatch):
    monkeypatch.setattr(run_index, "MOST_CONDITIONS", 5)
    index = index_runs(table(hs=np.linspace(7.8, 9.2, 50), line=np.arange(50) + 2))
    assert index.pool == (0.5, 1.0)
    assert index.conditions.hs.tolist() == [8, 8.5, 9]
    assert index.conditions.runs.sum() == 50
