"""How each history's run ended, by the worst of what its roll, its words and its table say."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from capsize_atlas.readers.archives.bias_checks import place
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.history_signs import AGAIN
from capsize_atlas.readers.archives.value_checks import Marker, Mask
from capsize_atlas.sea.constants import Array

LAST_STEPS = 1.5  # a history that ends within so many steps of its plan is whole

# `cut-short` is never offered: it would erase every capsize that stopped a run.
_AS_CAPSIZE = (
    "Simulators often stop at a capsize: `ended_early: capsize` under `reading` counts it as one, "
    "which is the worse reading. Otherwise find out why it stopped, and make the run again."
)


class Endings(NamedTuple):
    """Times are on each history's clock."""

    capsized: Mask
    capsize_time: Array  # NaN if she survived, or if it is not known
    duration: Array  # as planned; for a survivor, as far as the history shows her upright
    whole: Mask  # survivors for as long as was planned


def endings_of(
    runs: pd.DataFrame, found: pd.DataFrame, planned: Array, settings: Settings, marker: Marker
) -> Endings:
    rolled, end, step = (found[n].to_numpy() for n in ("capsize_time", "sound_until", "step"))
    slack, choice = LAST_STEPS * step, settings.reading.ended_early
    broken = found.broken.to_numpy() & ((end < planned) | runs.duration.isna().to_numpy())
    early = np.isnan(rolled) & ((end < planned - slack) | broken)
    halted = (found.halt_at < planned).to_numpy()
    end = np.where(halted, np.fmin(end, found.halt_at), end)
    told, told_at = _told(runs, found, early, planned, settings, marker)
    capsized = ~np.isnan(rolled) | told
    early, halted = early & ~capsized, halted & ~capsized
    failed = (found.failure != "").to_numpy() & ~capsized
    clipped = halted & (found.halt_doubt == "clipped-roll").to_numpy()
    stopped = early | (halted & ~clipped)

    def cause(row: int) -> str:
        if halted[row] or (failed[row] and not early[row]):
            return f"{found.halt[row] or found.failure[row]}."
        if found.broken[row]:
            return f"the history turns to NaN after {end[row]:g} s, short of the capsize angle."
        plan = "its fellows last" if np.isnan(runs.duration[row]) else "it was planned to last"
        return (
            f"the history ends at {end[row]:g} s, short of the capsize angle, "
            f"but {plan} {planned[row]:g} s."
        )

    def doubt(name: str, rows: Mask, sequel: str, remedy: str = _AS_CAPSIZE) -> None:
        marker.doubt(name, rows, lambda row: f"{cause(row)} {sequel}", remedy, name)

    until_then = "She counts as a survivor until then, but may have capsized."
    if choice == "capsize":
        marker.warn(stopped | failed, cause, "It counts as a capsize, as `ended_early` says.")
        capsized |= stopped | failed
    else:
        suspect = broken | failed | found.ends_heeled.to_numpy()
        if choice is None:
            marker.error(early, cause, _AS_CAPSIZE)
        else:
            doubt("cut-short", early & ~halted & suspect, f"{until_then} It did not stop quietly.")
            remedy = "It counts as survived until then, as `ended_early` says."
            marker.warn(early & ~halted & ~suspect, cause, remedy)
        for name in ("padded-history", "failed-run"):
            doubt(name, halted & (found.halt_doubt == name).to_numpy(), until_then)
        doubt("failed-run", failed & ~stopped, "The run is left out, but may have been a capsize.")
    doubt("clipped-roll", clipped & ~capsized, until_then, AGAIN)
    whole = ~(capsized | stopped | clipped | failed)
    _doubt_lone_ends(found, whole, marker)
    # Where nothing else gives the time of a capsize, it is where the record stops.
    last = np.where(
        stopped | (told & np.isnan(rolled) & (end < planned - slack)), end + step, np.nan
    )
    time = np.where(capsized, np.fmin(np.fmin(rolled, told_at), last), np.nan)
    duration = np.where(capsized | whole, planned, np.where(failed & ~stopped, 0, end))
    return Endings(capsized, np.minimum(time, duration), duration, whole)


def _told(
    runs: pd.DataFrame,
    found: pd.DataFrame,
    early: Mask,
    planned: Array,
    settings: Settings,
    marker: Marker,
) -> tuple[Mask, Array]:
    """Whether and when she capsized by the history's words, or by its table."""
    start_up, slack = settings.reading.start_up or 0, LAST_STEPS * found.step.to_numpy()
    rolled, largest = found.capsize_time.to_numpy(), runs.max_roll.to_numpy()
    upright = np.isnan(rolled)
    said = (found.capsize != "").to_numpy()
    tabled = (runs.capsizes.to_numpy() > 0) | (largest >= settings.capsize_angle)
    time = runs.capsize_time.to_numpy()
    from_start_up = (time <= start_up) | (np.abs(time + start_up - rolled) <= slack)
    time = np.fmin(np.where(from_start_up, time + start_up, time), found.capsize_at.to_numpy())
    sooner = time < rolled - slack
    worse = "The worse reading is taken. Check the capsize angle, the units, and the file."

    def cause(row: int) -> str:
        source = found.capsize[row] if said[row] else f"{place(runs, row)} has a capsize"
        if not said[row] and largest[row] >= settings.capsize_angle:
            source += f", with a max_roll of {largest[row]:g} deg"
        if sooner[row]:
            return f"{source}, at {time[row]:g} s, but it reaches the angle at {rolled[row]:g} s."
        return (
            f"{source}, but this history stays short of the angle, at {found.peak[row]:.4g} deg. "
            "It counts as a capsize."
        )

    # A whole history that misses its table's capsize shows that others may miss theirs.
    missed = tabled & upright & ~early & ~said
    marker.doubt("table-and-history", missed, cause, worse)
    marker.warn(((said | tabled) & upright & ~missed) | sooner, cause, worse)
    marker.doubt(
        "table-and-history",
        upright
        & ~(said | tabled | early)
        & np.asarray((largest > 1.2 * found.peak + 1) | (largest < found.max_roll / 2 - 1)),
        lambda row: (
            f"{place(runs, row)} has a max_roll of {largest[row]:g} deg, "
            f"but this history's is {found.max_roll[row]:.4g} deg."
        ),
        "Check the units of both, and that `series` names the right file.",
    )
    return said | tabled, np.where(upright | sooner, time, np.nan)


def _doubt_lone_ends(found: pd.DataFrame, whole: Mask, marker: Marker) -> None:
    """A length that only this run has may be the time that it reached, and no plan."""
    alone = ~found.end.round().where(whole).duplicated(keep=False).to_numpy()
    marker.doubt(
        "ends-heeled",
        whole & alone & found.ends_at_peak.to_numpy(),
        lambda row: (
            f"it ends at its largest roll, {found.max_roll[row]:.4g} deg, and no other run ends at "
            f"{found.end[row]:g} s. She counts as a survivor, but may have been capsizing."
        ),
        "Give the planned length as its duration, and not the time that it reached.",
    )
