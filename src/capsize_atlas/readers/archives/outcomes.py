"""Whether each run of a table capsized, where its cells agree; and an error where they do not."""

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.readers.archives.capsize_times import settle_times
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.value_checks import Marker, Mask, Values

UPSIDE_DOWN = 180.0  # deg


def settle_outcomes(values: Values, declared: Mask, settings: Settings, marker: Marker) -> Mask:
    """Fill in `runs` and `capsizes`, and give the rows whose placeholder says that she survived."""
    counted = "runs" in values
    _require_outcome(values, ~_has_history(values), marker)
    for name in ("capsize_time", "max_roll", "capsized", "wave_height", "wave_length"):
        values.setdefault(name, np.full(len(marker.lines), np.nan))
    if not counted:
        return settle_times(values, declared, settings, marker)
    runs, capsizes = values["runs"], values["capsizes"]
    marker.error(
        marker.sound & (capsizes > runs),
        lambda row: f"capsizes is {capsizes[row]:g}, but runs is only {runs[row]:g}.",
        "Correct one of them. Are the columns swapped?",
    )
    return declared


def settle_measurements(
    values: Values, other_roll: NDArray[np.float64], angle: float, marker: Marker
) -> None:
    """Let a roll at the angle be a capsize, and clear what does not apply to a row.

    `other_roll` is the largest in any further column, such as that of the other side.
    """
    _settle_rolls(values, other_roll, angle, marker)
    _settle_waves(values, _has_history(values), marker)


def _has_history(values: Values) -> Mask:
    return np.asarray(values.get("series", np.full(len(values["hs"]), "")) != "")


def _require_outcome(values: Values, rows: Mask, marker: Marker) -> None:
    marker.error(
        rows & marker.sound & np.isnan(values["duration"]),
        lambda row: "duration is empty.",
        "Give the planned length of the run.",
    )
    if values.keys() & {"capsize_time", "capsizes"}:
        return
    name = "capsized" if "capsized" in values else "series"
    marker.error(
        rows & np.isnan(values.get("capsized", np.nan)),
        lambda row: f"{name} is empty, and nothing else says whether she capsized.",
        "Fill it in, or remove the row.",
    )


def _settle_rolls(
    values: Values, other_roll: NDArray[np.float64], angle: float, marker: Marker
) -> None:
    runs, capsizes, rows = values["runs"], values["capsizes"], ~_has_history(values)
    roll = np.fmax(values["max_roll"], other_roll)
    marker.error(
        marker.sound & (capsizes == 0) & (roll > UPSIDE_DOWN),
        lambda row: f"max_roll is {roll[row]:g} deg in a run with no capsize, which is impossible.",
        "Give the time of the capsize. If the run blew up, make it again.",
    )
    beyond = rows & (capsizes == 0) & (roll >= angle)

    def cause(row: int) -> str:
        name = "max_roll" if roll[row] == values["max_roll"][row] else "the roll to one side"
        return (
            f"{name} is {roll[row]:g} deg, {'beyond' if roll[row] > angle else 'at'} the capsize "
            f"angle of {angle:g} deg, so {'the' if runs[row] == 1 else 'one'} run counts as a "
            "capsize at an unknown time."
        )

    marker.warn(
        beyond & (runs == 1),
        cause,
        "The times of the other capsizes may be late too, if they were taken at a larger angle.",
    )
    marker.doubt("run-count", beyond & (runs > 1), cause, "Count all that reached the angle.")
    marker.warn(
        rows & (capsizes > 0) & (roll < 0.9 * angle),
        lambda row: (
            f"she capsized, but max_roll is only {roll[row]:g} deg, and the capsize angle "
            f"is {angle:g} deg. It counts as a capsize."
        ),
        "Check the capsize angle, and the unit of max_roll.",
    )
    values["capsizes"] = np.where(beyond, 1, capsizes)
    # The largest roll of several runs says nothing of each, nor one side's of the other.
    known = (runs == 1) & (np.isfinite(values["max_roll"]) | (roll >= angle))
    values["max_roll"] = np.where(known, np.minimum(roll, UPSIDE_DOWN), np.nan)


def _settle_waves(values: Values, has_history: Mask, marker: Marker) -> None:
    """Only a capsize has a triggering wave; in other rows these cells are filler."""
    for name in ("wave_height", "wave_length"):
        relevant = (values["capsize_time"] > 0) | (values["capsized"] == 1)
        relevant |= has_history & (values[name] > 0)
        values[name] = np.where(relevant, values[name], np.nan)
    _refuse_wave("wave_height", values["wave_height"], 98, marker)
    _refuse_wave("wave_length", values["wave_length"], 9998, marker)


def _refuse_wave(name: str, size: NDArray[np.float64], most: float, marker: Marker) -> None:
    marker.error(
        marker.sound & ((size < 0) | (size > most)),
        lambda row: f"{name} is {size[row]:g} m, which is impossible.",
        "Leave it empty where the wave that capsized her is not known.",
        f"impossible {name}",
    )
    size[size == 0] = np.nan  # no wave was found
