"""Values held against physics: what they would be in another unit, or at another scale."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.archives.bias_checks import marker_of
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.table_columns import Chosen
from capsize_atlas.readers.archives.value_checks import Marker, Mask, Values
from capsize_atlas.readers.columns import how_to_state_unit
from capsize_atlas.readers.findings import Findings
from capsize_atlas.readers.tables import Table
from capsize_atlas.sea.constants import GRAVITY, HOUR, KNOT, Array
from capsize_atlas.sea.waves import buckley_height

HIGHEST_SEA = 20.0  # m; about the highest Hs that has been measured
SHORTEST_PERIOD, LONGEST_PERIOD = 3.0, 30.0  # s, of a sea that could capsize a ship
FASTEST = 50.0  # kn
SHORTEST_RUN, LONGEST_RUN = 120.0, 6 * HOUR  # s; no sea stays the same for longer

_STEEPEST_SEEN = 1.3  # times Buckley's envelope; buoys have measured 1.22
_PLANING = 0.6, 30.0  # Froude number and knots, beyond both of which few ships go in a storm
_LARGEST_FROUDE = 1.2
_ONE_ROLL = 10.0  # s
_SCALE = "If these are a model's values, set `scale` and `scale_tables: true` under `reading`."


def doubt_units(
    runs: pd.DataFrame, stated: Collection[str], settings: Settings, findings: Findings
) -> None:
    """Of one table, or one family of histories. A unit that is `stated` settles its doubt."""
    if runs.empty:
        return
    marker = marker_of(runs, findings)
    hs, tp, speed, duration = (runs[name].to_numpy() for name in ("hs", "tp", "speed", "duration"))

    def report(field: str, rows: Mask, cause: str, flatters: bool = True) -> None:
        settled = field in stated or (field == "tp" and not {"tz", "t1"}.isdisjoint(stated))
        name = f"{field}-unit" if flatters and not settled else ""
        remedy = "Check it." if settled else how_to_state_unit(field)
        marker.doubt(name, rows, lambda row: cause.format_map(runs.iloc[row]), remedy, cause)

    too_high, steepness = hs > HIGHEST_SEA, hs / buckley_height(tp)
    seaways = ~runs.duplicated(["hs", "tp"]).to_numpy()
    # A square grid of seas has a steep corner; heights in feet make most of them steep.
    mostly_steep = np.mean(steepness[seaways] > _STEEPEST_SEEN) > 0.5
    report("hs", too_high, "hs is {hs:g} m, which is implausibly high. Is it in feet?")
    report(
        "hs",
        ~too_high & (steepness > (_STEEPEST_SEEN if mostly_steep else 2)),
        "hs is {hs:g} m at a tp of {tp:g} s, which is implausibly steep. Is hs in feet?",
        bool(mostly_steep),
    )
    marker.doubt(
        "" if settings.reading.scale else "model-scale",
        tp < SHORTEST_PERIOD,
        lambda row: f"tp is {tp[row]:g} s, which is implausibly short.",
        _SCALE,
    )
    report("tp", tp > LONGEST_PERIOD, "tp is {tp:g} s, which is implausibly long.")
    froude = speed * KNOT / np.sqrt(GRAVITY * settings.length)
    too_fast = (speed > FASTEST) | ((froude > _PLANING[0]) & (speed > _PLANING[1]))
    report("speed", too_fast, "speed is {speed:g} kn, which is implausibly fast for her length.")
    report(
        "duration",
        (duration < SHORTEST_RUN) & (runs.capsizes.to_numpy() == 0),
        "the run lasts {duration:g} s, which is implausibly short. Is that in minutes or hours?",
        flatters=False,
    )
    report(
        "wave_height",
        runs.wave_height.to_numpy() > 3 * hs,
        "wave_height is {wave_height:g} m in an hs of {hs:g} m, which is implausible. In feet?",
        flatters=False,
    )
    for field, doubt, cause in _implausible_columns(runs, stated):
        remedy = "Check it." if field in stated else how_to_state_unit(field)
        findings.warnings += [Problem(runs.source.iloc[0], None, cause, remedy, cause[:20], doubt)]


def _implausible_columns(
    runs: pd.DataFrame, stated: Collection[str]
) -> Iterator[tuple[str, str, str]]:
    """The field, the doubt's name if it is one, and the cause."""
    off_axis = np.minimum(runs.heading.to_numpy(), 180 - runs.heading.to_numpy())
    if off_axis.max() <= 2 * np.pi + 0.01 and np.any(off_axis % 1 > 0) and "heading" not in stated:
        cause = "every heading is within 6.3 of 0, which is implausible in degrees. In radians?"
        yield "heading", "heading-unit", cause
    line, duration, hs = (runs[name].to_numpy() for name in ("line", "duration", "hs"))
    unfinished = (line == 0) & (duration < _ONE_ROLL)  # a history too short to show one
    severe = (hs >= 4) & (off_axis >= 30) & ~unfinished
    if 0 < runs.max_roll.max() <= np.pi and (severe.any() or runs.capsizes.any()):
        cause = (
            f"the largest roll of all is {runs.max_roll.max():.3g} deg, which is implausibly small "
            "for these seas. Is it in radians?"
        )
        yield "max_roll", "roll-unit", cause
    share = runs.capsize_time.to_numpy() / duration
    share = share[~np.isnan(share)]
    if len(share) >= 5 and share.max() <= 1 / 60:
        cause = "every capsize comes in the first sixtieth of its run. Is capsize_time in minutes?"
        yield "capsize_time", "run-length" * ("duration" not in stated), cause
    speeds = np.sort(runs.speed.unique())
    speeds = speeds[speeds > 0]
    if "speed" in stated or not len(speeds):
        return
    if speeds.max() <= _LARGEST_FROUDE and speeds.min() < 1:
        cause = f"no speed is above {speeds.max():g} kn. Are they Froude numbers?"
        yield "speed", "speed-unit", cause
    elif unit := next((u for u in ("m/s", "ft/s", "km/h") if _are_whole_knots(speeds, u)), None):
        cause = f"the speeds would be whole knots if they were in {unit}, but are read as knots."
        yield "speed", "speed-unit", cause


def _are_whole_knots(speeds: Array, unit: str) -> bool:
    """Whether the speeds are whole knots in `unit` more nearly than chance would have them."""
    if not np.any(speeds % 0.5 > 0):
        return False
    factor = units.factor(unit, "speed") or 1
    rounding = (0.05 if np.allclose(speeds, speeds.round(1)) else 0.005) * factor  # kn
    knots = np.round(speeds * factor)
    if not np.all((np.abs(speeds * factor - knots) <= 1.01 * rounding) & (knots > 0)):
        return False
    step = 5 if np.all(knots % 5 == 0) else 2 if np.all(knots % 2 == 0) else 1
    return bool((2 * rounding / step) ** len(speeds) < (0.04 if unit == "m/s" else 0.005))


def doubt_long_runs(values: Values, table: Table, chosen: Chosen, marker: Marker) -> None:
    """Minutes typed as hours, steps or milliseconds read as seconds, or a total of many runs."""
    if "duration" not in chosen.columns:
        return
    duration, unit = values["duration"], chosen.units["duration"]
    cells = table.rows.column(chosen.columns["duration"].index)
    clock = pc.match_substring(cells, ":").to_numpy(zero_copy_only=False)
    in_minutes = units.are_alike(unit, "min", "time")

    def lasts(row: int) -> str:
        return f"each run lasts {duration[row] / HOUR:.3g} hours, which is implausibly long."

    marker.doubt(
        "run-length",
        clock & (duration > (HOUR if in_minutes else LONGEST_RUN)),
        lasts,
        "A spreadsheet takes 30:00 for 30 hours. Write the length as a plain number.",
    )
    long = ~clock & (duration > LONGEST_RUN)
    several = values["runs"] > 1
    total = ~clock & several & (duration > LONGEST_RUN / 2)
    marker.doubt("run-length", total, lasts, "Give the length of each run, and not their total.")
    marker.doubt("run-length", long & ~several & (not unit), lasts, how_to_state_unit("duration"))
