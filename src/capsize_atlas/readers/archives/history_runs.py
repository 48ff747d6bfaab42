"""Runs from reduced histories: how long each was meant to last, and how it ended."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.archives import history_checks
from capsize_atlas.readers.archives.batches import Reduced
from capsize_atlas.readers.archives.conditions import DECIMALS, Settings
from capsize_atlas.readers.archives.history_copies import CONDITION, refuse_identical, repeats
from capsize_atlas.readers.archives.history_endings import LAST_STEPS, endings_of
from capsize_atlas.readers.archives.value_checks import Marker, Mask
from capsize_atlas.readers.findings import EXCLUDED, Findings
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.encounter import speed_with_waves
from capsize_atlas.sea.records import length_of_wave_met


def runs_of_histories(
    listed: pd.DataFrame, reduced: Mapping[str, Reduced], settings: Settings, findings: Findings
) -> pd.DataFrame:
    """`listed` has a row for each history, whose name is in `series`."""
    runs, found = _readable(listed, reduced, findings)
    if runs.empty:
        return runs
    marker = Marker(runs.series.to_numpy(dtype=object), np.zeros(len(runs), np.int64), findings)
    refuse_identical(runs, found, marker)
    start_up = settings.reading.start_up or 0
    planned = _planned(runs, found, start_up)
    capsized, capsize_time, duration, whole = endings_of(runs, found, planned, settings, marker)
    _report_long(found, planned, marker)
    history_checks.check_sea(runs, found, marker)
    history_checks.check_clock(runs, found, settings, marker)
    history_checks.check_words(runs, found, whole, settings, marker)
    counted = ~history_checks.check_size(runs, found, ~capsized, settings, marker)
    counted &= ~repeats(runs, found, capsized, marker)
    counted &= _after_start_up(runs, np.fmin(capsize_time, duration), capsized, start_up, findings)
    # Gaps give no exposure. A capsize keeps its planned length, and comes that much sooner.
    lasted = np.fmin(capsize_time, duration) - start_up
    unrecorded = np.minimum(found.unrecorded, np.maximum(lasted - found.step, 0))
    largest = np.fmax(found.max_roll, runs.max_roll.where(runs.max_roll >= settings.capsize_angle))
    runs = runs.assign(
        duration=duration - start_up - np.where(np.isnan(capsize_time), unrecorded, 0),
        capsizes=capsized.astype(np.int64),
        capsize_time=capsize_time - start_up - unrecorded,
        # One that stopped at its capsize would have gone on to the angle.
        max_roll=np.where(
            capsized & found.capsize_time.isna(),
            np.fmax(largest, settings.capsize_angle),
            found.max_roll,
        ),
        significant_roll=found.significant_roll,
        **_triggers(runs, found, capsized),
        source=runs.series,
        line=0,
    )
    return runs[counted & marker.sound].round(DECIMALS)


def _readable(
    listed: pd.DataFrame, reduced: Mapping[str, Reduced], findings: Findings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    results = [reduced[name] for name in listed.series]
    rows = []
    for name, _, content, reduction, problems in results:
        findings.errors += problems
        if reduction:
            rows.append(vars(reduction) | reduction.signs | {"content": content})
            findings.warnings += [
                Problem(name, None, cause, remedy, doubt, doubt)
                for doubt, (cause, remedy) in reduction.signs["doubts"].items()
            ]
            remarks = reduction.remarks.items()
            findings.warnings += [Problem(name, None, text, kind=kind) for kind, text in remarks]
    sound = np.array([result.reduction is not None for result in results])
    return listed[sound].reset_index(drop=True), pd.DataFrame(rows)


def _planned(runs: pd.DataFrame, found: pd.DataFrame, start_up: float) -> Array:
    """When each run should end, on its history's clock."""
    stated, slack = runs.duration, LAST_STEPS * found.step
    if start_up and np.any(np.abs(found.end - start_up - stated) <= slack):
        stated = stated + start_up  # the histories show that it was stated without the start-up
    # Two whole runs that end together set their condition's length; else the longest of all does.
    conditions = [runs[name] for name in CONDITION]
    longest = found.end.groupby(conditions).transform("max")
    whole = found.capsize_time.isna() & (found.sound_until >= longest - slack)
    agreed = whole.groupby(conditions).transform("sum") >= 2
    replicates_end = longest.where(agreed, found.end[stated.isna()].max())
    ends_with_them = whole & (found.end >= replicates_end - slack)
    return np.asarray(stated.fillna(replicates_end.mask(ends_with_them, found.end)), float)


def _report_long(found: pd.DataFrame, planned: Array, marker: Marker) -> None:
    slack = LAST_STEPS * found.step.to_numpy()
    remedy = "Check the unit of time, `scale` and `start_up` under `reading`, and the duration."
    time, end = found.capsize_time.to_numpy(), found.end.to_numpy()
    marker.error(
        time > planned + slack,
        lambda row: f"she capsizes at {time[row]:g} s but the run lasts {planned[row]:g} s.",
        remedy,
        "late capsize",
    )
    marker.warn(
        end > 1.01 * planned + slack,
        lambda row: f"the history lasts {end[row]:g} s; only the planned {planned[row]:g} s count.",
        remedy,
    )


def _after_start_up(
    runs: pd.DataFrame, lasted: Array, capsized: Mask, start_up: float, findings: Findings
) -> Mask:
    counted = np.round(lasted - start_up, DECIMALS) > 0
    findings.warnings += [
        Problem(
            runs.series[row],
            None,
            f"the run is excluded: it {'capsizes' if capsized[row] else 'ends'} at "
            f"{lasted[row]:g} s, before the start-up of {start_up:g} s is over.",
            "If she can capsize so soon, shorten `start_up`." if capsized[row] else "",
            EXCLUDED,
            "capsize-in-start-up" if capsized[row] else "",
        )
        for row in np.flatnonzero(~counted & (capsized | (lasted > 0) | (start_up > 0))).tolist()
    ]
    return np.asarray(counted)


def _triggers(runs: pd.DataFrame, found: pd.DataFrame, capsized: Mask) -> dict[str, Array]:
    """A table's own wave stands, since a simulator knows the wave in space."""
    along = speed_with_waves(runs.speed, runs.heading)
    length = length_of_wave_met(found.wave_period.to_numpy(), along, runs.tp.to_numpy())
    tabled = runs.wave_height.notna() & runs.wave_length.notna()
    return {
        name: np.where(capsized, np.where(tabled, runs[name], measured), np.nan)
        for name, measured in [
            ("wave_height", found.wave_height.to_numpy()),
            ("wave_length", length),
        ]
    }
