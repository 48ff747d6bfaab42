"""One time history, reduced to the few numbers that a run table would hold."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.archives import history_shapes as shapes
from capsize_atlas.readers.archives.array_files import array_format
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.history_arrays import read_array_history
from capsize_atlas.readers.archives.history_sheets import read_sheet_history
from capsize_atlas.readers.archives.history_signs import COARSEST_STEP, Record, signs_of
from capsize_atlas.readers.archives.history_text import read_text_history
from capsize_atlas.readers.archives.outcomes import UPSIDE_DOWN
from capsize_atlas.readers.archives.samples import Samples
from capsize_atlas.readers.archives.value_checks import Mask
from capsize_atlas.readers.columns import how_to_state_unit
from capsize_atlas.readers.foreign import refuse_foreign
from capsize_atlas.readers.workbooks import ZIP_MAGIC
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.records import highest_third, up_crossing_waves, wave_met_at

_ROLL_PERIODS = 1.0, 100.0  # s; a clock in minutes or milliseconds puts a ship's outside these
_FINE_STEP = 0.05  # s; above the step of a clock in minutes or hours
_LEAP = 90.0  # deg in one step, which no ship rolls
_LAST_ROLL = 15.0  # s
_NO_SEA = 98.0  # m; an elevation beyond this is a blow-up or a placeholder
_ENOUGH_WAVES = 20  # to judge a sea's height within a factor of two


@dataclass(frozen=True)
class Reduction:
    """Times are full-scale seconds from the start of the history, with the start-up in them."""

    end: float  # of the file
    sound_until: float  # the last sample before the roll turns to NaN, if it does
    broken: bool  # whether it does
    step: float
    capsize_time: float  # NaN if she never reaches the angle
    max_roll: float  # deg, after the start-up and up to the capsize
    significant_roll: float
    sea_height: float  # m, H1/3 of the recorded elevation
    sea_assumed: bool  # whether that has no stated unit
    wave_height: float  # m, of the wave that capsized her
    wave_period: float  # as encountered
    calm: bool  # whether an elevation is recorded, and never changes
    peak: float  # deg, as `max_roll` but with the start-up
    ends_heeled: bool  # whether her last roll was one that could have gone on to the angle
    ends_at_peak: bool  # and the last sample is the largest of all
    quiet_start: float  # s with hardly any roll
    quiet_end: float
    roll_period: float
    resolution: float  # deg, the last digit of the roll as written
    trace: list[float]  # the roll at a few instants, by which a copy is known
    conditions: list[tuple[str, float, str]]  # as it states them: field, value and unit
    zero_heading: str
    signs: dict[str, Any]  # the fields of `Signs`, as the cache keeps them
    columns: dict[str, str]
    remarks: dict[str, str]  # kind: warning


def read_samples(data: bytes, name: str, settings: Settings) -> Samples:
    if data.startswith(ZIP_MAGIC):
        return read_sheet_history(data, name, settings)
    if array_format(data):
        return read_array_history(data, name, settings)
    refuse_foreign(data, name, "Save it as text, xlsx, NetCDF, HDF5 or a MATLAB file.")
    return read_text_history(data, name, settings)


def reduce_history(data: bytes, name: str, settings: Settings) -> Reduction:
    samples = read_samples(data, name, settings)
    with np.errstate(over="ignore", invalid="ignore"):  # a run may blow up
        return _reduce(samples, name, settings)


def _reduce(samples: Samples, name: str, settings: Settings) -> Reduction:
    time, step = _clock(samples, name)
    roll = _either_side(samples.full_scale("roll"))
    finite = np.isfinite(roll) & np.isfinite(time)
    over = finite & (np.abs(roll) >= settings.capsize_angle)
    capsized = bool(over.any())
    stop = (
        int(over.argmax()) + 1 if capsized else len(roll) if finite.all() else int(finite.argmin())
    )
    if capsized and stop == 1:
        cause = f"the roll starts at {roll[0]:.4g} deg, beyond the capsize angle."
        remedy = "Check the roll's column and unit, in `columns` and `units` under `reading`."
        raise InputError(Problem(name, samples.first_line, cause, remedy, "starts capsized"))
    sound = slice(stop) if finite[:stop].all() else np.flatnonzero(finite[:stop])
    instants, rolls = time[sound], roll[sound]
    period = shapes.roll_period(instants, rolls)
    if "time" in samples.layout.assumed:
        _require_seconds(period, step, name)
    start_up = settings.reading.start_up or 0
    kept = slice(int(instants.searchsorted(start_up)), None)
    clipped = rolls.clip(-UPSIDE_DOWN, UPSIDE_DOWN)
    angles = clipped[kept]
    capsize_time = float(time[stop - 1]) if capsized else np.nan
    sea_height, height, wave_period = _sea(samples, time, capsize_time, name)
    digit = shapes.resolution(samples.signals["roll"][sound]) * samples.layout.factors["roll"]
    record = Record(instants[kept], angles, step, digit, capsized)
    heeled, at_peak = _last_roll(record, settings.capsize_angle)
    quiet_start, quiet_end = shapes.quiet_times(record.time, angles)
    elevation = samples.signals.get("elevation")
    return Reduction(
        end=float(np.fmax.reduce(time)),
        sound_until=float(time[stop - 1]) if stop else 0.0,
        broken=not finite.all(),
        step=step,
        capsize_time=capsize_time,
        max_roll=float(np.abs(angles).max()) if len(angles) else np.nan,
        significant_roll=2 * shapes.deviation(record.time, angles),
        sea_height=sea_height,
        sea_assumed="elevation" in samples.layout.assumed,
        wave_height=height,
        wave_period=wave_period,
        calm=elevation is not None and bool(np.ptp(elevation) == 0),
        peak=float(np.abs(rolls).max(initial=0)),
        ends_heeled=heeled,
        ends_at_peak=at_peak,
        quiet_start=quiet_start,
        quiet_end=quiet_end,
        roll_period=period,
        resolution=digit,
        trace=shapes.trace(instants, clipped),
        conditions=samples.notes.conditions,
        zero_heading=samples.notes.zero_heading,
        signs=vars(signs_of(samples, time, record, settings)),
        columns=samples.layout.described,
        remarks=_remarks(samples, rolls[kept], finite[:stop]),
    )


def _clock(samples: Samples, name: str) -> tuple[Array, float]:
    """Seconds from the start, and the usual step. A first sample one step after 0 began at 0."""
    time = samples.full_scale("time")
    finite = np.isfinite(time)
    instants = time if finite.all() else time[finite]
    steps = np.diff(instants)
    shortest, longest = (steps.min(), steps.max()) if len(steps) else (0, 0)
    if shortest < 0:
        row, known = int((steps < 0).argmax()), np.flatnonzero(finite)
        before, after = samples.signals["time"][known[row : row + 2]]
        cause = f"time goes back from {before:g} to {after:g}, at sample {known[row + 1] + 1}."
        remedy = (
            "Keep one run in each file, and check the time column in `columns` under `reading`."
        )
        raise InputError(Problem(name, None, cause, remedy, "time goes back"))
    if longest <= 0:
        cause = "it has fewer than two instants, so it is no time history."
        remedy = "If the run failed, make it again or remove it."
        raise InputError(Problem(name, samples.first_line, cause, remedy, "no samples"))
    step = float(shortest if shortest == longest else np.median(steps[steps > 0]))
    started = 0 if 0 <= instants[0] <= 1.001 * step else instants[0]
    return time - started if instants is time else np.where(finite, time - started, np.nan), step


def _either_side(roll: Array) -> Array:
    """Where the roll is written from 0 to 360, 359 is one degree to the other side."""
    if roll.min() >= 0 and roll.max() <= 360 and np.count_nonzero(np.abs(np.diff(roll)) > 300) > 2:
        return np.where(roll > UPSIDE_DOWN, roll - 360, roll)
    return roll


def _require_seconds(period: float, step: float, name: str) -> None:
    """A clock with no unit is in seconds, unless the ship would then roll as none does."""
    if period > _ROLL_PERIODS[1] or (period < _ROLL_PERIODS[0] and step < _FINE_STEP):
        doubt = f"she would roll every {period:.3g} s"
    elif np.isnan(period) and step > COARSEST_STEP:
        doubt = f"the samples would be {step:g} s apart"
    else:
        return
    cause = f"the unit of time is not stated anywhere, and if it were seconds, {doubt}."
    remedy = f"{how_to_state_unit('time')} If it counts steps, head it `time [steps]`."
    raise InputError(Problem(name, None, cause, remedy, "time unit"))


def _last_roll(record: Record, angle: float) -> tuple[bool, bool]:
    """Whether it is past half the angle, and whether she is then further over than ever before."""
    size = np.abs(record.roll)
    if len(size) < 2:
        return False, False
    heeled = size[record.time >= record.time[-1] - _LAST_ROLL].max() > angle / 2
    return bool(heeled), bool(heeled and size[-1] > size[:-1].max())


def _sea(samples: Samples, time: Array, capsize: float, name: str) -> tuple[float, float, float]:
    """H1/3 of the recorded sea, and the height and period of the wave at a capsize, if any."""
    if (fault := samples.layout.elevation_fault) and not np.isnan(capsize):
        raise InputError(Problem(name, None, fault.cause, fault.remedy, fault.remedy))
    elevation = samples.full_scale("elevation") if "elevation" in samples.signals else time * np.nan
    known = np.isfinite(time) & (np.abs(elevation) < _NO_SEA)
    if not known.any():
        return np.nan, np.nan, np.nan
    if not known.all():
        time, elevation = time[known], elevation[known]
    heights = up_crossing_waves(time, elevation).height
    third = highest_third(heights) if len(heights) >= _ENOUGH_WAVES else np.nan
    if time[-1] >= capsize - COARSEST_STEP:
        return third, *wave_met_at(time, elevation, capsize)
    return third, np.nan, np.nan


def _remarks(samples: Samples, roll: Array, finite: Mask) -> dict[str, str]:
    remarks = dict(samples.remarks)
    if lost := np.count_nonzero(~finite):
        remarks["lost"] = f"samples before the capsize are not numbers, and are skipped: {lost}."
    if len(roll) > 1 and abs(roll[-1]) - abs(roll[-2]) > _LEAP:
        remarks["blow-up"] = (
            f"the roll leaps from {roll[-2]:.4g} to {roll[-1]:.4g} deg in one step, which counts "
            "as a capsize. Is that a blow-up, a placeholder, or the wrong unit?"
        )
    return remarks
