"""The charts that explain the papers' methods."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import probability
from capsize_atlas.estimators.constancy import cumulative_capsizes
from capsize_atlas.estimators.transfer import transfer_function
from capsize_atlas.report.charts.figures import framed, styled
from capsize_atlas.report.palette import INK, MUTED, ROLL_COLOURS, SERIES
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.study.risk import Criterion

MARKERS = "osD^vPX"
SHADES = LinearSegmentedColormap.from_list("shades", ROLL_COLOURS[1:], 32)  # no verdict has these
DECADES_SHOWN = 3  # below the lowest counted bound


@styled()
def counts_by_seaway(rows: pd.DataFrame, labels: Mapping[str, str]) -> Figure:
    """One sailing condition's counted rates, beside each column of `labels`. Leadbetter, Fig. 3."""
    figure = framed(4.1, below=0.8, above=0.7)
    axes = figure.subplots()
    place = np.arange(len(rows))
    values = rows[[*labels, "counted_rate_lower", "counted_rate_upper"]].to_numpy()
    floor = rows.counted_rate_upper.min() / 10**DECADES_SHOWN
    floor = np.fmax(np.nanmin(values[values > 0]) / 2, floor)
    top = 2 * np.nanmax(values)
    low, high = np.fmax(rows.counted_rate_lower, floor), rows.counted_rate_upper.fillna(top)
    axes.bar(place, high - low, 0.8, low, color=MUTED, alpha=0.22, label="Counted: 95% interval")
    counted = rows.counted_rate.where(rows.capsizes > 0)
    axes.hlines(counted, place - 0.4, place + 0.4, color=INK, label="Counted")
    offsets = np.linspace(-0.28, 0.28, len(labels))
    for (name, label), offset, marker in zip(labels.items(), offsets, MARKERS, strict=False):
        shown = np.maximum(rows[name], floor)
        axes.plot(place + offset, shown, marker, label=label * bool(shown.count()), clip_on=False)
    names = [f"{hs:.3g} m\n{tp:.3g} s" for hs, tp in zip(rows.hs, rows.tp, strict=True)]
    axes.set_xticks(place, names, size=8.5)
    axes.set(yscale="log", ylim=(floor, top), ylabel="Capsizes per hour", xlabel="Seaway: Hs, Tp")
    axes.grid(False, axis="x")
    figure.legend(loc="upper center", ncols=3)
    return figure


@styled()
def crtf_development(fitted: xr.Dataset) -> Figure:
    """One sailing condition's two histograms, and their ratio. Sheinberg et al., Fig. 5."""
    panels = {
        "Capsizes": fitted.capsizes.to_numpy(),
        "÷ Waves met": fitted.waves.to_numpy(),
        "= CRTF": transfer_function(fitted).to_numpy(),
    }
    return _maps(fitted, panels, log="÷ Waves met")


@styled()
def crtf_use(fitted: xr.Dataset, shares: Array) -> Figure:
    """A sea's `shares` of waves through one sailing condition's CRTF. Sheinberg et al., Fig. 6."""
    ratio = transfer_function(fitted).to_numpy()
    part = 100 * ratio * shares / max((ratio * shares).sum(), np.finfo(float).tiny)
    panels = {"Waves of the sea, %": 100 * shares, "× CRTF": ratio, "= Capsizes, %": part}
    return _maps(fitted, panels)


def _maps(fitted: xr.Dataset, panels: Mapping[str, Array], log: str = "") -> Figure:
    """Each panel over the bins up to just beyond the farthest capsize. An empty bin is blank."""
    figure = framed(3.5, above=0.75)
    row = figure.subplots(1, len(panels), sharex=True, sharey=True, gridspec_kw={"wspace": 0.15})
    struck = np.argwhere(fitted.capsizes.to_numpy() > 0).max(axis=0) + 3
    height, length = (
        _with_last_edge(fitted[name].to_numpy())[: end + 1]
        for name, end in zip(("height", "length"), struck, strict=True)
    )
    for axes, (title, values) in zip(row, panels.items(), strict=True):
        shown = values[: len(height) - 1, : len(length) - 1]
        shown = np.ma.masked_less_equal(shown, 0.1 if title == log else 1e-4 * shown.max())
        # A logarithmic colour bar would set its labels as mathematics, so the logarithm is drawn.
        image = axes.imshow(
            np.ma.log10(shown) if title == log else shown,
            cmap=SHADES,
            vmin=-1 if title == log else 0,
            extent=(0, length[-1], 0, height[-1]),
            origin="lower",
            aspect="auto",
            interpolation="none",
        )
        left, bottom, width, tall = axes.get_position().bounds
        strip = figure.add_axes((left, bottom + tall + 0.015, width, 0.03))
        ticks = MaxNLocator(3, integer=title in (log, "Capsizes"))
        bar = figure.colorbar(image, strip, location="top", ticks=ticks)
        bar.set_label(title, weight="bold", labelpad=7)
        if title == log:
            bar.formatter = FuncFormatter(lambda power, _: numbers.power_of_ten(round(power)))
        axes.grid(False)
        axes.xaxis.set_major_locator(MaxNLocator(4))
    row[0].set_ylabel("Wave height, m")
    row[1].set_xlabel("Wave length, m")
    return figure


def _with_last_edge(lower_edges: Array) -> Array:
    return np.append(lower_edges, lower_edges[-1] + lower_edges[1])


@styled()
def slope_development(fitted: xr.Dataset) -> Figure:
    """One sailing condition's histograms by slope, and their ratio."""
    figure = framed(2.8, above=0.35)
    counts, ratio = figure.subplots(1, 2, sharex=True, gridspec_kw={"wspace": 0.3})
    end = int(np.flatnonzero(fitted.capsizes.to_numpy())[-1]) + 3
    edges = _with_last_edge(fitted.slope.to_numpy())[: end + 1]
    counts.stairs(fitted.waves[:end], edges, label="Waves met", color=MUTED, linewidth=1.7)
    counts.stairs(fitted.capsizes[:end], edges, label="Capsizes", fill=True, color=SERIES[0])
    counts.set(yscale="log", ylim=(0.5, None), xlabel="Wave height over length")
    counts.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    ratio.stairs(transfer_function(fitted)[:end], edges, fill=True, color=SERIES[0])
    ratio.locator_params(nbins=4)
    ratio.set(title="Slope-based CRTF", xlabel="Wave height over length")
    return figure


@styled()
def time_to_capsize(conditions: list[tuple[str, pd.DataFrame, float]]) -> Figure:
    """The runs and counted rate of each named condition. Sheinberg et al., Fig. 1."""
    figure = framed(3.9, above=0.55)
    axes = figure.subplots()
    for (name, runs, rate), colour, marker in zip(conditions, SERIES, MARKERS, strict=False):
        times, shares = cumulative_capsizes(runs)
        drawn = slice(None, None, -(-len(times) // 60))
        axes.plot(times[drawn] / 60, shares[drawn], marker, color=colour, markersize=3, label=name)
        seconds = runs.duration.max() * np.linspace(0, 1, 60) ** 2
        axes.plot(seconds / 60, probability(rate, seconds / HOUR), color=colour, linewidth=1.2)
    axes.set(xlabel="Minutes from the start of the run", ylabel="Share of the runs capsized")
    axes.set(xlim=(0, None), ylim=(0, None))
    figure.legend(loc="upper center", ncols=2, markerscale=1.6)
    return figure


@styled()
def single_capsize(runs: int, duration: float, criterion: Criterion) -> Figure:
    """What one capsize in so many runs of `duration` seconds means. Sheinberg et al., Fig. 4."""
    figure = framed(3.3, above=0.15)
    figure.subplots_adjust(right=0.76)
    axes = figure.subplots()
    hours = np.geomspace(0.5, max(24, 2 * (criterion.hours or 0)), 30)
    others = [count for count in (100, 1000, 10_000) if not 0.4 < count / runs < 2.5]
    for count in others:
        _single_capsize_line(axes, count, duration, hours, MUTED, "")
    _single_capsize_line(axes, runs, duration, hours, SERIES[0], " (this archive)")
    limit = criterion.hours or 1, criterion.probability
    axes.plot(*limit, "D", color=SERIES[1])
    axes.text(*limit, "\u00a0\u00a0Limit", color=SERIES[1], va="center")
    axes.set(xscale="log", yscale="log", xlim=(hours[0], hours[-1]))
    axes.minorticks_off()
    axes.set(xlabel="Exposure, hours", ylabel="Probability of capsize")
    return figure


def _single_capsize_line(
    axes: Axes, runs: int, duration: float, hours: Array, colour: str, note: str
) -> None:
    chances = 1 - (1 - 1 / runs) ** (hours * HOUR / duration)  # eqs. 1 and 3; Te cancels
    axes.plot(hours, chances, color=colour, linewidth=2.2 if note else 1.1)
    label = f"\u00a01 in {runs:,}{note}"
    axes.text(hours[-1], chances[-1], label, color=colour, size=8.5, va="center")
