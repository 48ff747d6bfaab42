"""However a valid archive is changed, it never gains exposure or loses a capsize in silence."""

import numpy as np
import pandas as pd
import pytest
from support.archives import doubts, read_with_warnings

from capsize_atlas.core.problems import InputError

pytestmark = pytest.mark.slow

ANGLE = 60
SEEDS = range(4)


def archive(random):
    """Runs of a ship whose largest roll has a Gumbel distribution, and grows with the sea."""
    seaways = [(6, 10), (8, 12), (9.5, 13)][: random.integers(1, 4)]
    rows = [
        (hs, tp, speed, heading)
        for hs, tp in seaways
        for speed in (5, 10, 15)
        for heading in (30, 60, 120)
        for _ in range(random.integers(2, 7))
    ]
    runs = pd.DataFrame(rows, columns=["hs", "tp", "speed", "heading"]).assign(duration=1800)
    roll = runs.hs * np.where(runs.heading < 90, 4.5, 2) * (1 + random.gumbel(0, 0.2, len(runs)))
    roll[random.choice(np.flatnonzero(runs.heading < 90), 3, replace=False)] = ANGLE + 2
    lost = roll.round(2) >= ANGLE
    time = random.uniform(30, 1790, len(runs)).round(1)
    return runs.assign(
        capsize_time=np.where(lost, time, np.nan), max_roll=roll.clip(1, 66).round(2)
    )


def text(runs, title=""):
    return f"{title}\n" * bool(title) + runs.to_csv(index=False)


def lost(runs):
    return runs.capsize_time.notna()


def untimed(runs):
    return runs.assign(
        capsize_time=np.nan, max_roll=runs.max_roll.mask(lost(runs), 41.5 + runs.index / 100)
    )


def some(runs, random):
    return runs[~lost(runs)].sample(random.integers(1, 5), random_state=random)


def counts(runs):
    grouped = lost(runs).groupby(
        [runs[name] for name in ("hs", "tp", "speed", "heading", "duration")]
    )
    return grouped.agg(runs="size", capsizes="sum").reset_index()


def with_failed(runs, random, heading, good, bad):
    failed = some(runs, random).assign(max_roll=random.uniform(5, 9))
    return pd.concat([runs.assign(**{heading: good}), failed.assign(**{heading: bad})])


def commented(runs, random):
    head, *rows = text(runs).splitlines()
    mark = random.choice(["#", "# "])
    return "\n".join(
        [head, *(mark * gone + row for row, gone in zip(rows, lost(runs), strict=True))]
    )


CHANGES = {
    "rows never run": lambda r, g: pd.concat([r, some(r, g).assign(max_roll=np.nan)]),
    "flat runs": lambda r, g: pd.concat([r, some(r, g).assign(max_roll=0)]),
    "status of failure": lambda r, g: with_failed(
        r, g, "Status", "OK", g.choice(["Aborted", "NaN error", "E7"])
    ),
    "flag of success": lambda r, g: with_failed(
        r, g, g.choice(["completed", "is_valid"]), True, False
    ),
    "exit codes": lambda r, g: with_failed(r, g, "return_code", 0, g.integers(1, 255)),
    "time reached": lambda r, g: with_failed(r, g, "t_final", 1800, g.integers(20, 1500)),
    "capsizes in a status": lambda r, g: untimed(r).assign(
        outcome=np.where(lost(r), "Capsized", "ok")
    ),
    "capsizes in remarks": lambda r, g: untimed(r).assign(
        comment=np.where(lost(r), "capsize to port", "")
    ),
    "capsizes to the other side": lambda r, g: untimed(r).assign(roll_min=-r.max_roll),
    "capsizes at the angle": lambda r, g: r.assign(
        capsize_time=np.nan, max_roll=r.max_roll.clip(0, ANGLE)
    ),
    "capsizes in radians": lambda r, g: r.assign(
        capsize_time=np.nan, max_roll=np.radians(r.max_roll)
    ),
    "capsizes in a twin column": lambda r, g: untimed(r).assign(
        **{"capsize_time.1": r.capsize_time}
    ),
    "capsizes as short runs": lambda r, g: untimed(r).assign(duration=r.capsize_time.fillna(1800)),
    "capsizes commented out": commented,
    "capsizes left blank": lambda r, g: untimed(r).assign(max_roll=r.max_roll.mask(lost(r))),
    "duration is the time reached": lambda r, g: r.assign(duration=r.capsize_time.fillna(1800)),
    "rows numbered under N": lambda r, g: r.drop(columns="capsize_time").assign(
        N=g.permutation(len(r)) + 1, capsize=lost(r) * 1
    ),
    "capsizes in per cent": lambda r, g: (
        counts(r)
        .eval("capsizes = 100 * capsizes / runs")
        .round(1)
        .rename(columns={"capsizes": "capsizes (%)"})
    ),
    "total durations": lambda r, g: counts(r).eval("duration = duration * runs"),
    "milliseconds": lambda r, g: r.assign(duration=1_800_000, capsize_time=r.capsize_time * 1000),
    "minutes typed as hours": lambda r, g: r.assign(duration="30:00:00"),
    "Froude numbers": lambda r, g: r.assign(speed=(r.speed / 60.9).round(3)),
    "metres a second": lambda r, g: r.assign(speed=(r.speed * 1852 / 3600).round(g.integers(1, 4))),
    "feet": lambda r, g: r.assign(hs=(r.hs / 0.3048).round(1)),
    "feet in a title": lambda r, g: text(r.assign(hs=r.hs / 0.3048), "Wave heights (ft)"),
    "headings by compass": lambda r, g: r.assign(heading=r.heading + 30, wave_dir=210),
    "headings from the bow": lambda r, g: text(
        r.assign(heading=180 - r.heading), "0 deg: head seas"
    ),
    "pasted twice": lambda r, g: pd.concat([r, r]),
    "pasted twice and shuffled": lambda r, g: pd.concat([r, r]).sample(frac=1, random_state=g),
    "a block pasted twice": lambda r, g: pd.concat([r, r[g.integers(10) :][:5]]),
    "counts pasted twice": lambda r, g: pd.concat([counts(r), counts(r)]),
    "a copy, rounded": lambda r, g: {"a.csv": text(r), "b.tsv": r.round(1).to_csv(sep="\t")},
    "a copy of a part": lambda r, g: {"a.csv": text(r), "b.csv": text(r[:12])},
    "a summary beside it": lambda r, g: {"a.csv": text(r), "b.csv": text(counts(r))},
}


def evidence(runs):
    """Runs and capsizes by condition, and the time for which the survivors were exposed."""
    conditions = [runs[name].round(3) for name in ("hs", "tp", "speed", "heading")]
    survived = (runs.runs - runs.capsizes) * runs.duration
    return runs[["runs", "capsizes"]].assign(survived=survived).groupby(conditions).sum()


@pytest.mark.parametrize("seed", range(20))
def test_valid_archive_raises_no_doubt(tmp_path, seed):
    runs = archive(np.random.default_rng(seed)).round({"max_roll": seed % 3})
    assert not doubts(tmp_path, {"runs.csv": text(runs)})


@pytest.mark.parametrize("change", CHANGES)
def test_changed_archive_gives_the_same_runs_or_an_error_or_a_doubt(tmp_path, change):
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        runs = archive(random)
        truth = evidence(runs.assign(runs=1, capsizes=lost(runs) * 1))
        changed = CHANGES[change](runs, random)
        if not isinstance(changed, dict):
            changed = {"runs.csv": changed if isinstance(changed, str) else text(changed)}
        try:
            found, warnings = read_with_warnings(tmp_path / str(seed), changed)
        except InputError:
            continue
        if not any(warning.is_open_doubt for warning in warnings):
            pd.testing.assert_frame_equal(
                evidence(found),
                truth,
                check_dtype=False,
                check_index_type=False,
                obj=f"seed {seed}",
            )
