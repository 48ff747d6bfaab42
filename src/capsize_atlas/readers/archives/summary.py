"""What was understood of a loading's archives, for `check` and for the audit trail."""

from typing import Any

import numpy as np
import pandas as pd

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.estimators.counting import count
from capsize_atlas.readers.archives.loading import Archive
from capsize_atlas.sea.constants import HOUR

_SECTORS = ("following", "quartering", "beam", "bow", "head")
_SECTOR_EDGES = (22.5, 67.5, 112.5, 157.5)  # deg from following seas


def summarise(archive: Archive) -> dict[str, Any]:
    axes = {name: sorted(archive.runs[name].unique().tolist()) for name in ("speed", "heading")}
    hs, tp, lost = (archive.runs[name].to_numpy() for name in ("hs", "tp", "capsizes"))
    first = (np.diff(hs, prepend=0) != 0) | (np.diff(tp, prepend=0) != 0)  # runs are sorted
    capsized = archive.runs[[*CONDITION, "capsizes"]].take(np.flatnonzero(lost))
    files = [
        {"file": part.file, "kind": part.kind, "histories": part.histories}
        | _totals(part.runs)
        | {"columns": part.columns, "ignored": part.ignored}
        | ({"simulated": part.simulated} if part.simulated else {})
        for part in archive.parts
    ]
    return _totals(archive.runs) | {
        "seaways": np.column_stack([hs, tp])[first].tolist(),
        "speeds": axes["speed"],
        "headings": axes["heading"],
        "run_lengths": _extremes(archive.runs.duration),
        "largest_survived_roll": archive.runs.max_roll[archive.runs.capsizes == 0].max(),
        "capsized_at": {name: _extremes(capsized[name]) for name in CONDITION},
        "capsizes_by_sector": _by_sector(capsized),
        "files": files,
    }


def _extremes(values: pd.Series) -> list[float]:
    return [float(values.min()), float(values.max())] if len(values) else []


def _by_sector(runs: pd.DataFrame) -> dict[str, int]:
    """By name, since a wrong `zero_heading` shows in words and hides in degrees."""
    sector = np.searchsorted(_SECTOR_EDGES, runs.heading.to_numpy())
    totals = np.bincount(sector, runs.capsizes, len(_SECTORS))
    return {name: int(total) for name, total in zip(_SECTORS, totals, strict=True) if total}


def _totals(runs: pd.DataFrame) -> dict[str, Any]:
    """Hours are those of exposure, as in the atlas: a run's end at its capsize."""
    time, lost, length, number = (
        runs[name].to_numpy() for name in ("capsize_time", "capsizes", "duration", "runs")
    )
    if np.any(np.isnan(time) & (lost > 0)):
        hours = count(runs).hours.sum()
    else:
        hours = np.nansum(np.where(np.isnan(time), length, time) * number) / HOUR
    return {
        "runs": int(number.sum()),
        "capsizes": int(lost.sum()),
        "hours": round(float(hours), 9),
    }
