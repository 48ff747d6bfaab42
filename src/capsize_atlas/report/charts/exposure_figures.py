"""Charts of the probability of capsize against time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from capsize_atlas.core import numbers
from capsize_atlas.report.charts.figures import framed, styled
from capsize_atlas.report.palette import GRID, INK, MUTED, SERIES
from capsize_atlas.risk.exposure import best_sailing_condition, worst_sailing_condition
from capsize_atlas.risk.rates import LOWER, UPPER, VALUE, Rates
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.risk import Advice

FLOOR = 1e-10  # the least probability drawn
CAPTION = "Lines are best estimates, and bands 95% intervals. Anything under 10⁻¹⁰ is drawn at it."

_LOOKS = {"Worst": (SERIES[1], "-"), "Best": (SERIES[0], "--")}

Curves = dict[
    str, tuple[str, Array]
]  # by choice: the sailing condition in words, and its bounds against time


def best_and_worst(
    rates: Rates, able: NDArray[np.bool_], ranked_by: Array, in_time: Array
) -> Curves:
    """`in_time` is (3, time, speed, heading), and `ranked_by` one moment of it."""
    places = {
        "Worst": worst_sailing_condition(ranked_by),
        "Best": best_sailing_condition(ranked_by, able),
    }
    flat = in_time.reshape(*in_time.shape[:2], -1)
    return {
        choice: (numbers.sailing_condition(*rates.sailing_condition(place)), flat[..., place])
        for choice, place in places.items()
        if place is not None
    }


@styled()
def against_time(
    hours: Array, others: Array, curves: Curves, criterion: Advice, title: str
) -> Figure:
    """In a steady sea. `others` are all the upper bounds, by (time, sailing condition)."""
    figure = framed(4.5, below=1.25)
    axes = figure.subplots()
    breaks = np.full((1, others.shape[1]), np.nan)  # one line draws faster than fifty
    every = np.vstack([others, breaks]).T.ravel()
    across = np.tile(np.append(hours, np.nan), others.shape[1])
    axes.plot(across, every, color=GRID, linewidth=0.8, label="Each course's upper bound")
    _draw(axes, hours, curves)
    limit = f"Limit: {criterion.statement}"
    axes.plot(criterion.hours, criterion.probability, "D", color=INK, label=limit)
    axes.axhline(criterion.probability, color=INK, linewidth=0.8)
    axes.set(title=title, xscale="log", xlim=hours[[0, -1]], xlabel="Hours in this sea")
    axes.grid(False)
    axes.minorticks_off()
    axes.legend(loc="upper center", bbox_to_anchor=(0.45, -0.17), ncols=2, columnspacing=1)
    return figure


@styled()
def through_storm(hours: Array, hs: Array, curves: Curves, title: str) -> Figure:
    figure = framed(4.7, below=1.0, above=0.32 + 0.2 * title.count("\n"))
    sea, axes = figure.subplots(2, sharex=True, height_ratios=(1, 3))
    sea.plot(hours, hs, color=MUTED)
    sea.set(title=title, ylabel="Hs, m", ylim=(0, None))
    _draw(axes, hours, curves)
    axes.set(xlabel="Hours from the peak", ylabel="Probability of capsize so far")
    axes.legend(loc="upper center", bbox_to_anchor=(0.45, -0.22), ncols=2, columnspacing=1)
    return figure


def _draw(axes: Axes, hours: Array, curves: Curves) -> None:
    for choice, (sailing, bounds) in curves.items():
        (colour, style), label = _LOOKS[choice], f"{choice}: {sailing}"
        low, high = np.maximum(bounds[[LOWER, UPPER]], FLOOR)
        value = np.maximum(bounds[VALUE], FLOOR)
        axes.fill_between(hours, low, high, color=colour, alpha=0.2, linewidth=0)
        axes.plot(hours, high, color=colour, linewidth=0.7)
        axes.plot(hours, value, style, color=colour, label=label)
    axes.set(yscale="log", ylim=(FLOOR / 2, 2), ylabel="Probability of capsize")
    axes.set_yticks(np.geomspace(FLOOR, 1, 6))
    axes.minorticks_off()
