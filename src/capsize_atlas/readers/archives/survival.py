"""A run counts as exposure only where its table shows that it was run, and that she survived."""

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.status_columns import FAILED_RUN, RUN_AGAIN
from capsize_atlas.readers.archives.value_checks import Marker, Mask, Values
from capsize_atlas.readers.columns import fold_heading
from capsize_atlas.readers.tables import Table
from capsize_atlas.sea.constants import Array

_OBLIQUE = 10.0  # deg off the bow or stern, from which any sea makes her roll
_STILL = 0.005  # deg
_ROUND_LENGTH = 300.0  # s; planned runs are whole multiples of it, and stopped ones seldom are
_ALIKE = 3  # survivors with the very same largest roll, before that looks like a limit
_LARGE_ROLL = 0.5  # of the capsize angle


def require_survival(
    values: Values,
    shown: Mask,
    columns: set[str],
    conditions: pd.Series,
    settings: Settings,
    marker: Marker,
) -> None:
    """Leave out the rows that pass for survivors only by their empty cells.

    `shown` are those that a placeholder or a status marks as survived, and `columns` the fields
    that the table has.
    """
    has_history = values.get("series", "") != ""
    upright = (values["capsizes"] == 0) & ~np.asarray(has_history)
    roll = values["max_roll"]
    if "runs" not in columns:
        measured = np.isfinite(roll) | np.isfinite(values.get("significant_roll", np.nan))
        evidence = shown | measured | has_history | (values["capsized"] == 0)
        # Where no row has anything, an empty capsize_time is the table's way of saying so; unless
        # it has a column for results, and nothing at all in it.
        unfilled = bool(columns & {"max_roll", "series"}) and not values["capsizes"].any()
        marker.exclude(
            "no-outcome",
            upright & ~evidence & bool(evidence.any() or unfilled),
            lambda row: "nothing in the row shows that it was run, or that she survived",
            "Give it what the other rows have, or remove it. If she capsized, give the time.",
        )
    heading = fold_heading(values["heading"], "following")
    oblique = np.minimum(heading, 180 - heading) >= _OBLIQUE
    marker.exclude(
        FAILED_RUN,
        upright & oblique & (roll < _STILL),
        lambda row: f"she does not roll at all in a sea of {values['hs'][row]:g} m on her side",
        RUN_AGAIN,
    )
    _stopped_early(values["duration"], upright & marker.sound, conditions, marker)
    _unlike_their_replicates(roll, upright & oblique & marker.sound, conditions, marker)
    _clipped(roll, upright & marker.sound, settings.capsize_angle, marker)
    marker.doubt(
        "roll-unit",
        upright & (2 * roll < values.get("significant_roll", np.nan)),
        lambda row: f"max_roll is {roll[row]:g} deg, under the roll's own standard deviation.",
        "Check the columns and units of max_roll and significant_roll.",
    )


def exclude_not_a_number(
    table: Table, index: int, values: Values, shown: Mask, marker: Marker
) -> None:
    """Where survivors' capsize times are empty, a NaN among them is that of a run that blew up."""
    cells = table.rows.column(index)
    if not pc.any(pc.equal(cells, "")).as_py():
        return
    is_nan = pc.equal(pc.utf8_lower(cells), "nan").to_numpy(zero_copy_only=False)
    evidence = shown | np.isfinite(values["max_roll"]) | (values.get("series", "") != "")
    marker.exclude(
        "no-outcome",
        is_nan & ~evidence & (values["capsizes"] == 0) & (values["capsized"] != 0),
        lambda row: "capsize_time is NaN, where the survivors' is empty",
        RUN_AGAIN,
    )


def _stopped_early(duration: Array, upright: Mask, conditions: pd.Series, marker: Marker) -> None:
    """A simulator that stops at a capsize may log the time reached, and no capsize time."""
    lengths = pd.Series(duration).where(upright)
    if lengths.nunique() < 2:
        return
    sharing = lengths.map(lengths.value_counts())
    usual = lengths[sharing >= upright.sum() / 2].max()
    planned = lengths.groupby(conditions).transform("max")
    planned = planned.where(lengths.groupby(conditions).transform("count") > 1, usual)
    odd = (lengths % _ROUND_LENGTH != 0) & (
        lengths.groupby([conditions, lengths]).transform("count") < 3
    )
    marker.doubt(
        "short-run",
        (odd & (lengths < 0.98 * planned)).to_numpy(),
        lambda row: (
            f"the run lasts {duration[row]:g} s where others last {planned[row]:g} s, "
            "and counts as survived."
        ),
        "If it stopped because she capsized, give that time as its capsize_time.",
    )


def _unlike_their_replicates(
    roll: Array, rows: Mask, conditions: pd.Series, marker: Marker
) -> None:
    """Radians among degrees. Off the bow and stern, no seed rolls her a fifteenth as far."""
    if not np.any(rows & (roll <= np.pi)):
        return
    usual = pd.Series(roll).where(rows & (roll > np.pi)).groupby(conditions).transform("min")
    marker.doubt(
        "roll-unit",
        rows & (roll <= np.pi) & (15 * roll < usual.to_numpy()),
        lambda row: (
            f"max_roll is {roll[row]:g} deg, but at least {usual[row]:g} deg in other runs of its "
            "condition. Is it in radians?"
        ),
        "Give the whole column in one unit.",
        "radians among degrees",
    )


def _clipped(roll: Array, upright: Mask, angle: float, marker: Marker) -> None:
    """Runs that the simulator stopped, or a sensor lost, at a smaller angle than the study's."""
    known = roll[np.isfinite(roll)]
    if not len(known) or not _LARGE_ROLL * angle <= (largest := known.max()) < angle:
        return
    _, counts = np.unique(known[known >= 0.8 * largest], return_counts=True)
    stands_out = counts[-1] >= _ALIKE * counts[:-1].max(initial=1) and known.min() < largest
    also_capsized = np.any((roll == largest) & ~upright & marker.sound)
    marker.doubt(
        "clipped-roll",
        upright & (roll == largest) & bool(stands_out or also_capsized),
        lambda row: f"max_roll is exactly {largest:g} deg in {counts[-1]} runs, and never more.",
        "If the runs stop or are clipped there, `capsize_angle` can be no larger.",
    )
