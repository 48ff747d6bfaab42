"""Charts of the probability of capsize against time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capsize_atlas.core import numbers
from capsize_atlas.report.charts.figures import framed, styled
from capsize_atlas.report.palette import GRID, INK, MUTED, SERIES
from capsize_atlas.risk.exposure import worst_sailing_condition
from capsize_atlas.risk.rates import LOWER, UPPER, VALUE, Rates
from capsize_atlas.risk.sea_verdicts import SteeringOrder
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.risk import Advice

FLOOR = 1e-9  # the least probability drawn
CAPTION = "Lines are best estimates, and bands 95% intervals."

_LOOKS = {"Worst": (SERIES[1], "-"), "Order": (SERIES[0], "--")}

Curves = dict[str, tuple[str, Array]]  # the sailing condition in words, and its bounds in time


def order_and_worst(
    rates: Rates, order: SteeringOrder | None, ranked_by: Array, in_time: Array
) -> Curves:
    """`in_time` is (3, time, speed, heading), and `ranked_by` one moment of it."""
    curves: Curves = {}
    if (worst := worst_sailing_condition(ranked_by)) is not None:
        words = numbers.sailing_condition(*rates.sailing_condition(worst))
        curves["Worst"] = words, in_time.reshape(*in_time.shape[:2], -1)[..., worst]
    if order is not None:
        weights = np.outer(
            rates.speed_weights([order.speed]), rates.heading_weights([order.heading])
        )
        blend = in_time[..., weights > 0] @ weights[weights > 0]
        curves["Order"] = numbers.sailing_condition(*order[:2]), blend
    return curves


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
    limit = f"Limit: {numbers.limit(criterion.probability, criterion.hours)}"
    axes.plot(criterion.hours, criterion.probability, "D", color=INK, label=limit)
    axes.axhline(criterion.probability, color=INK, linewidth=0.8)
    axes.set(title=title, xscale="log", xlim=hours[[0, -1]], xlabel="Hours in this sea")
    axes.grid(False)
    axes.minorticks_off()
    axes.legend(loc="upper center", bbox_to_anchor=(0.38, -0.17), ncols=2, columnspacing=1)
    return figure


@styled()
def through_storm(hours: Array, hs: Array, curves: Curves, title: str) -> Figure:
    figure = framed(4.7, below=1.0, above=0.32 + 0.2 * title.count("\n"))
    sea, axes = figure.subplots(2, sharex=True, height_ratios=(1, 3))
    sea.plot(hours, hs, color=MUTED)
    sea.set(title=title, ylabel="Hs, m", ylim=(0, None))
    _draw(axes, hours, curves)
    axes.set(xlabel="Hours from the peak", ylabel="Chance of capsize so far")
    axes.legend(loc="upper center", bbox_to_anchor=(0.38, -0.22), ncols=2, columnspacing=1)
    return figure


def _draw(axes: Axes, hours: Array, curves: Curves) -> None:
    for choice, (sailing, bounds) in curves.items():
        (colour, style), label = _LOOKS[choice], f"{choice}: {sailing}"
        low, high = np.maximum(bounds[[LOWER, UPPER]], FLOOR)
        value = np.maximum(bounds[VALUE], FLOOR)
        axes.fill_between(hours, low, high, color=colour, alpha=0.2, linewidth=0)
        axes.plot(hours, high, color=colour, linewidth=0.7)
        axes.plot(hours, value, style, color=colour, label=label)
    axes.set(yscale="log", ylim=(FLOOR / 2, 2), ylabel="Chance of capsize")
    chances = 1e-8, 1e-6, 1e-4, 1e-2
    axes.set_yticks([*chances, 1], [*map(numbers.odds, chances), "certain"])
    axes.minorticks_off()
    axes.figure.subplots_adjust(left=0.21)
