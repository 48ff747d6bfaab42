"""Signs, within one time history, that it does not show her upright from start to end."""

from dataclasses import dataclass, field

import numpy as np

from capsize_atlas.readers import units
from capsize_atlas.readers.archives import history_shapes as shapes
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.history_flags import Flag
from capsize_atlas.readers.archives.samples import Samples
from capsize_atlas.readers.findings import shown
from capsize_atlas.sea.constants import Array

COARSEST_STEP = 2.0  # s; longer steps can miss the peak of a roll
AGAIN = "Make the run again, or export it whole."

_GAP = 2.5  # steps


@dataclass(frozen=True)
class Record:
    """The sound samples after the start-up and up to any capsize, in full-scale s and deg."""

    time: Array
    roll: Array
    step: float
    resolution: float
    capsized: bool


@dataclass
class Signs:
    """Times are on the history's clock; each text is the cause in a message."""

    capsize: str = ""  # what says that she capsized, besides the roll
    capsize_at: float = np.nan
    failure: str = ""  # what says that the run failed, at no known time
    halt: str = ""  # why the record is no motion of hers from `halt_at` on
    halt_at: float = np.nan
    halt_doubt: str = ""
    unrecorded: float = 0.0  # s in gaps before that
    doubts: dict[str, tuple[str, str]] = field(default_factory=dict)  # name: cause and remedy

    def stop(self, doubt: str, time: float, cause: str) -> None:
        if not time >= self.halt_at:
            self.halt, self.halt_at, self.halt_doubt = cause, float(time), doubt


def signs_of(samples: Samples, clock: Array, record: Record, settings: Settings) -> Signs:
    """`clock` has the time of every sample."""
    signs = Signs(doubts=dict(samples.layout.doubts))
    _read_words(samples, clock, record, settings, signs)
    _read_flags(samples, clock, record, signs)
    _read_shape(record, settings.capsize_angle, signs)
    _compare_scale(samples, settings, signs)
    _compare_step(samples, record.step, signs)
    if not record.capsized:
        _compare_rolls(samples, settings.capsize_angle, signs)
        _compare_stated_roll(samples, settings.capsize_angle, signs)
    return signs


def _read_words(
    samples: Samples, clock: Array, record: Record, settings: Settings, signs: Signs
) -> None:
    if not samples.notes.outcomes:
        return
    notes, end = samples.notes, np.nanmax(clock)
    began = np.nanmax(samples.full_scale("time")) - end
    time = (notes.capsize_time or np.nan) * np.sqrt(settings.reading.scale or 1)
    time -= began if time > began else 0  # or else it counts from the start, as the clock does not
    # A capsize time at the very end, or beyond it, is a usual placeholder for survival.
    timed = notes.outcomes.get("") if 0 < time < end - record.step / 2 else None
    if line := notes.outcomes.get("capsized") or timed:
        signs.capsize = f"it says {shown(line)}"
        signs.capsize_at = float(time) if 0 < time <= end + 2 * record.step else np.nan
    if line := notes.outcomes.get("failed"):
        signs.failure = f"it says {shown(line)}"


def _read_flags(samples: Samples, clock: Array, record: Record, signs: Signs) -> None:
    reached = np.nan_to_num(np.fmax.accumulate(clock)) if samples.flags else clock
    for flag in samples.flags:
        if (row := flag.first("capsized")) is not None:
            signs.capsize = _flagged(flag, row, reached)
            if row:  # one that is set throughout gives no time
                signs.capsize_at = float(np.fmin(signs.capsize_at, reached[row]))
        elif (row := flag.first("failed")) is not None:
            signs.stop("failed-run", reached[max(row - 1, 0)], _flagged(flag, row, reached))
        elif (row := flag.unexplained()) is not None and not record.capsized:
            signs.doubts["history-status"] = (
                f"{_flagged(flag, row, reached)}, and stays so. She counts as a survivor.",
                "If that marks a capsize, head the column `capsized`, with 0 until then.",
            )


def _flagged(flag: Flag, row: int, clock: Array) -> str:
    return f"the column {shown(flag.header)} is {shown(flag.word(row))} at {clock[row]:g} s"


def _read_shape(record: Record, angle: float, signs: Signs) -> None:
    time, roll = record.time, record.roll
    steps = np.diff(time)
    wide = np.flatnonzero(steps > max(_GAP * record.step, COARSEST_STEP))
    gaps = [(row, row + 1) for row in wide.tolist()]
    if not record.capsized and (row := shapes.zigzag_from(roll)) is not None:
        cause = f"the roll changes sides at every step from {time[row]:g} s, as if diverging"
        signs.stop("failed-run", time[row], cause)
    for first, last in shapes.frozen_spans(time, roll, record.resolution):
        if last < len(roll) - 1:
            gaps.append((first, last))
        else:
            cause = f"the roll stays at {roll[-1]:.4g} deg from {time[first]:g} s on"
            signs.stop("padded-history", time[first], cause)
    if (
        not record.capsized
        and (row := shapes.clipped_from(roll, angle, record.resolution)) is not None
    ):
        cause = f"the roll seems clipped at {roll[row]:.4g} deg, first at {time[row]:g} s"
        signs.stop("clipped-roll", time[row], cause)
    until = np.fmin(signs.halt_at, signs.capsize_at)
    if gaps := sorted(gap for gap in gaps if not time[gap[1]] > until):
        absent = np.zeros(len(steps), dtype=bool)
        for first, last in gaps:
            absent[first:last] = True
        signs.unrecorded = float(steps[absent].sum())
        signs.doubts["history-gap"] = (
            f"the roll is missing or frozen from {time[gaps[0][0]]:g} to {time[gaps[0][1]]:g} s, "
            f"and for {signs.unrecorded:g} s in all. That time does not count, but it may hide "
            "a capsize.",
            AGAIN,
        )


def _compare_rolls(samples: Samples, angle: float, signs: Signs) -> None:
    for index, (header, roll) in samples.other_rolls.items():
        largest = np.fmax.reduce(np.abs((roll + 180) % 360 - 180), initial=0)
        if largest >= angle:
            signs.doubts["second-roll"] = (
                f"{shown(header)} reaches {largest:.4g} deg, but the roll is taken from "
                f"{shown(samples.layout.described['roll'])}, which stays short of the angle.",
                f"If it is her roll, set `columns: {{roll: {index + 1}}}` under `reading`. "
                "If it is another run's, save one run in each file.",
            )


def _compare_stated_roll(samples: Samples, angle: float, signs: Signs) -> None:
    for value, unit in samples.notes.largest_rolls:
        if abs(value) * (units.factor(unit, "angle") or samples.layout.factors["roll"]) > angle:
            signs.doubts["second-roll"] = (
                f"it states a largest roll of {value:g}, but its samples stay short of the angle.",
                "If she rolled so far, export the run whole, or add the line `# capsized`.",
            )


def _compare_scale(samples: Samples, settings: Settings, signs: Signs) -> None:
    notes, scale = samples.notes, settings.reading.scale or 1
    if notes.at_scale == "full":
        stated, agrees = "full scale", scale == 1
    elif notes.scale:
        stated, agrees = f"a scale of 1:{notes.scale:g}", abs(scale / notes.scale - 1) < 0.02
    else:
        stated, agrees = "model scale", not notes.at_scale or settings.reading.scale is not None
    if not agrees:
        signs.doubts["history-scale"] = (
            f"it speaks of {stated}, but is read at a scale of 1:{scale:g}.",
            "Find out whether its times are the model's or the ship's. `scale` under `reading` "
            "lengthens every history, so it is only for a model's.",
        )


def _compare_step(samples: Samples, step: float, signs: Signs) -> None:
    stated, layout = samples.notes.step, samples.layout
    counts = "time" in layout.assumed and abs(step / layout.factors["time"] - 1) < 1e-9
    if counts and stated and stated < 0.99:
        signs.doubts["history-clock"] = (
            f"its time has no unit and rises by 1, but it states a step of {stated:g} s.",
            "If the column counts steps, head it `time [steps]`. Otherwise put its unit there.",
        )
    elif step > COARSEST_STEP:
        signs.doubts["coarse-history"] = (
            f"samples are {step:g} s apart, which is implausible, and can miss the peak of a roll.",
            "Check the unit of time and the scale, or export the run at a finer step.",
        )
