"""What would bias the risk although each row is sound: one seed twice, or the wrong convention."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.value_checks import Marker
from capsize_atlas.readers.findings import Findings


def marker_of(runs: pd.DataFrame, findings: Findings) -> Marker:
    return Marker(runs.source.array, runs.line.to_numpy(), findings)


def place(runs: pd.DataFrame, row: int) -> str:
    line = runs.line.iloc[row]
    return f"{runs.source.iloc[row]}, line {line}" if line else str(runs.source.iloc[row])


def whole_seeds(runs: pd.DataFrame) -> list[int]:
    """The seeds that are numbers, written as 7, 007 or 7.0."""
    texts = runs.seed[runs.seed != ""].astype("str").str.replace(r"[.,]0*$", "", regex=True)
    numbers = pd.to_numeric(texts, errors="coerce").abs()
    return [int(number) for number in numbers[numbers < 2**53]]


def refuse_repeated_seeds(runs: pd.DataFrame, findings: Findings) -> None:
    """One seed in one condition is one run, however often it is listed."""
    identity = ["hs", "tp", "speed", "side", "seed"]
    if not (runs.seed != "").any():
        return
    seeded = runs[[*identity, "achieved", "source", "line"]]
    seeded = seeded[seeded.seed != ""]
    seeds = pa.array(seeded.seed)
    # 7, 007 and 7.0 are one seed. Whole numbers are compared far faster than text is.
    if pc.all(pc.ascii_is_decimal(seeds)).as_py() and pc.max(pc.binary_length(seeds)).as_py() < 19:
        seeded["seed"] = np.asarray(seeds.cast(pa.int64()))
        if np.diff(np.sort(seeded.seed)).all():
            return
    else:
        plain = seeded.seed.str.replace(r"[.,]0*$", "", regex=True).str.lstrip("0")
        seeded["seed"] = plain.mask(plain == "", "0")
    repeats = seeded[seeded.duplicated(identity, keep=False)].reset_index(drop=True)
    if repeats.empty:
        return
    rows = np.arange(len(repeats))
    first = repeats.assign(row=rows).groupby(identity).row.transform("min").to_numpy()
    marker = marker_of(repeats, findings)

    def same(row: int) -> str:
        twin, seed = place(repeats, first[row]), repeats.seed.iloc[row]
        return f"{twin} has the same condition and the same seed, {seed}."

    remedy = "Remove the duplicate. Counted twice, a run would narrow the bounds on no evidence."
    exact = repeats.duplicated([*identity, "achieved"]).to_numpy()
    marker.error(exact, lambda row: f"this run is supplied twice: {same(row)}", remedy)
    marker.doubt(
        "repeated-runs",
        first != rows,
        lambda row: f"once achieved values are grouped, {same(row)}",
        "If both met the same waves, remove one, but keep any capsize.",
    )


def warn_of_head_sea_capsizes(runs: pd.DataFrame, settings: Settings) -> Iterator[Problem]:
    """Ships mostly capsize with the sea abaft the beam."""
    heading, lost, number = (runs[name].to_numpy() for name in ("heading", "capsizes", "runs"))
    ahead, astern = heading > 90, heading < 90
    lost_ahead, lost_astern = int(lost[ahead].sum()), int(lost[astern].sum())
    if (
        lost_ahead < 3
        or lost_ahead * max(number[astern].sum(), 1) <= 2 * lost_astern * number[ahead].sum()
    ):
        return
    other = "head" if settings.zero_heading == "following" else "following"
    yield Problem(
        runs.source[ahead & (lost > 0)].min(),
        None,
        f"capsizes gather in head seas: {lost_ahead} with the sea forward of the beam, and "
        f"{lost_astern} with it abaft. Is `zero_heading: {settings.zero_heading}` right?",
        f"If heading 0 means {other} seas in the archives, every course in the atlas is reversed.",
        doubt="zero-heading",
    )
