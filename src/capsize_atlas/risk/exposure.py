"""Risk over time: in a steady sea, and through a recorded storm.

Rates add up to a hazard H, and the probability of capsize is 1 − exp(−H). Each bound is added up
by itself, as if the model erred the same way in every sea.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.verdicts import PASS, UNDETERMINED, probability, verdict
from capsize_atlas.risk.rates import CERTAIN, LOWER, UPPER, VALUE, Predict, Rates, known_value
from capsize_atlas.risk.record import seconds, step_hours
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.study.guidance import Handling

STORMS_AT_ONCE = 200  # in one call of the model, which bounds the memory
TOTALS = ["probability", "lower", "upper"]
WINDOWS = ["window_probability", "window_lower", "window_upper"]
SHARES = ["unknown_time", "extrapolated_time", "extrapolated_risk"]


def hours_to_limit(upper_rate: ArrayLike, limit: float) -> Array:
    """Hours until the probability of capsize may reach `limit`; NaN with no upper bound."""
    rate = np.asarray(upper_rate, float)
    return np.asarray(-np.log1p(-limit) / np.where(rate < CERTAIN, rate, np.nan))


def accumulate(hazards: Array) -> Array:
    """The running total, from 0, of the hazards of successive steps along the first axis."""
    return np.concatenate([np.zeros((1, *hazards.shape[1:])), np.cumsum(hazards, axis=0)])


def worst_window(time: Array, hazard: Array, hours: float) -> tuple[Array, Array]:
    """The most hazard gathered in any `hours`, and when they begin.

    `hazard` is a running total along its first axis, linear between the times given, so the worst
    window begins or ends at one of them.
    """
    if time[-1] - time[0] <= hours:
        return hazard[-1], np.full(hazard.shape[1:], time[0])
    starts = np.unique(np.clip(np.append(time, time - hours), time[0], time[-1] - hours))

    def at(moments: Array) -> Array:
        position = np.interp(moments, time, np.arange(len(time)))
        before = np.minimum(position.astype(int), len(time) - 2)
        part = (position - before).reshape(-1, *[1] * (hazard.ndim - 1))
        return np.asarray(hazard[before] + part * (hazard[before + 1] - hazard[before]))

    gathered = at(starts + hours) - at(starts)
    most = gathered.max(axis=0)
    # The first of windows that tie, or the processor's last bits would choose among them.
    return most, starts[(gathered >= most * (1 - 1e-9)).argmax(axis=0)]


@dataclass(frozen=True)
class AccumulatedRisk:
    """The risk of a run of seas. Arrays of bounds have `rates.VALUE` and so on first."""

    total: Array  # probability of capsize
    worst: Array  # and that in the worst window
    worst_start: Array  # hours: when the window with the highest best estimate begins
    unknown_time: Array  # shares of the hours
    extrapolated_time: Array
    extrapolated_risk: Array  # share of the best estimate

    @classmethod
    def of(
        cls, time: Array, hazards: Array, hours: Array, rates: Rates, window: float
    ) -> "AccumulatedRisk":
        """From the `hazards` of the steps between `time`s, and the `hours` spent in each sea."""
        running = accumulate(hazards)
        worst, start = worst_window(time, running, window)
        risk = np.einsum("s,svh->svh", hours, rates.bounds[VALUE])
        unknown, extrapolated = (
            np.einsum("s,svh->vh", hours, flag) for flag in (rates.unknown, rates.extrapolated)
        )
        with np.errstate(invalid="ignore"):
            shares = unknown / hours.sum(), extrapolated / hours.sum()
            of_risk = (risk * rates.extrapolated).sum(axis=0) / risk.sum(axis=0)
        total, worst = (known_value(probability(hazard, 1)) for hazard in (running[-1], worst))
        if not hours.any():  # lone records between gaps: nothing is known of how long they lasted
            total[UPPER] = worst[UPPER] = 1
        return cls(total, worst, start[VALUE], *shares, of_risk)


@dataclass(frozen=True)
class History:
    """The records of one storm, and the rates in their seas."""

    time: Array  # hours since 1970
    steps: Array  # the hours that count between records: none across a gap
    hs: Array
    rates: Rates

    def hazards(self) -> Array:
        """(step, 3, speed, heading), by the trapezoid rule."""
        bounds = np.moveaxis(self.rates.bounds, 1, 0)
        return np.asarray((bounds[:-1] + bounds[1:]) * (self.steps / 2)[:, None, None, None])

    def ride_out(self, window: float) -> AccumulatedRisk:
        """The risk of holding each speed and heading from first to last."""
        hours = (np.append(self.steps, 0) + np.append(0, self.steps)) / 2
        return AccumulatedRisk.of(self.time, self.hazards(), hours, self.rates, window)


def storm_histories(
    record: pd.DataFrame, storms: pd.DataFrame, predict: Predict, window: float
) -> Iterator[History]:
    """Each storm at its own sea states, with half a `window` before and after it.

    Without those, the worst window of a short storm would count the seas round it as calm.
    """
    time, steps = seconds(record) / HOUR, step_hours(record)
    hs, tp = record["hs"].to_numpy(), record["tp"].to_numpy()
    starts = np.searchsorted(time, time[storms["first"]] - window / 2)
    ends = np.searchsorted(time, time[storms["last"]] + window / 2, side="right")
    spans = [slice(start, end) for start, end in zip(starts, ends, strict=True)]
    for first in range(0, len(spans), STORMS_AT_ONCE):
        batch = spans[first : first + STORMS_AT_ONCE]
        members = np.r_[tuple(batch)]
        rates, done = Rates.in_seas(predict, hs[members], tp[members]), 0
        for span in batch:
            own = slice(done, done := done + span.stop - span.start)
            yield History(time[span], steps[span.start : span.stop - 1], hs[span], rates[own])


def best_sailing_condition(bounds: Array, able: NDArray[np.bool_]) -> int | None:
    """The place, in the flattened (speed, heading) plane, of the lowest upper bound at a speed that
    she is `able` to make; None if no such sailing condition has a value."""
    value, upper = bounds[VALUE].ravel(), bounds[UPPER].ravel()
    choices = np.flatnonzero((value > 0) & np.repeat(able, bounds.shape[2]))
    return int(choices[np.lexsort([value[choices], upper[choices]])[0]]) if len(choices) else None


def worst_sailing_condition(bounds: Array) -> int | None:
    """The place of the highest best estimate."""
    return int(np.nanargmax(bounds[VALUE])) if (bounds[VALUE] > 0).any() else None


def storm_choices(
    risk: AccumulatedRisk, history: History, handling: Handling, cut_short: bool, limit: float
) -> list[dict[str, object]]:
    """The best sailing condition and the worst, each with its verdict on the worst window.

    The worst stands for every sailing condition, so its bounds are the highest of any. A storm that
    is cut short may have been worse than its record, so no sailing condition passes.
    """
    rates = history.rates
    best = best_sailing_condition(risk.total, handling.can_make(history.hs.max(), rates.speeds))
    rows = []
    for choice, place in (("best", best), ("worst", worst_sailing_condition(risk.total))):
        row: dict[str, object] = {"course": choice, "verdict": UNDETERMINED}
        if place is not None:
            total, worst = (
                each.reshape(3, -1)[:, place].copy() for each in (risk.total, risk.worst)
            )
            if choice == "worst":
                total[LOWER:] = risk.total[LOWER:].max(axis=(1, 2))
                worst[LOWER:] = risk.worst[LOWER:].max(axis=(1, 2))
                if rates.has_gaps:
                    total[UPPER] = worst[UPPER] = 1
            outcome = str(verdict(worst[LOWER], worst[UPPER], limit))
            row["verdict"] = UNDETERMINED if cut_short and outcome == PASS else outcome
            row |= zip(("speed", "heading"), rates.sailing_condition(place), strict=True)
            row |= zip(TOTALS + WINDOWS, [*total, *worst], strict=True)
            row |= {name: getattr(risk, name).flat[place] for name in ("worst_start", *SHARES)}
        rows.append(row)
    return rows
