"""Charts of a buoy's storms, after Sheinberg et al., Figs. 2 and 3."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from capsize_atlas.report.charts.figures import framed, styled
from capsize_atlas.report.palette import GRID, INK, MUTED, SERIES, WARNING
from capsize_atlas.risk.record import LONGEST_STEP
from capsize_atlas.risk.storms import LONG_SPELL, PowerLaw
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.steep_waves import storm_duration

_DASHES = ("-", "--", "-.", ":")


@styled()
def history(rows: pd.DataFrame, threshold: float, title: str) -> Figure:
    """`rows` have `hours` from the peak, `hs`, `tp` and `spike`. No line is drawn across a gap."""
    figure = framed(3.6)
    height, period = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    hours = rows["hours"].to_numpy()
    gaps = np.flatnonzero(np.diff(hours) > LONGEST_STEP)
    for axes, name, label, colour in [(height, "hs", "Hs, m", 0), (period, "tp", "Tp, s", 1)]:
        broken = (np.insert(rows[each].to_numpy(), gaps + 1, np.nan) for each in ("hours", name))
        axes.plot(*broken, color=SERIES[colour], marker="." if len(gaps) else "", markersize=3)
        axes.set_ylabel(label)
        axes.locator_params("y", nbins=4 - colour)
    for number, gap in enumerate(gaps):
        label = "_" * (number > 0) + "No record"
        height.axvspan(*hours[gap : gap + 2], color=GRID, linewidth=0, label=label)
    if len(spikes := rows[rows["spike"]]):
        height.plot(spikes["hours"], spikes["hs"], "x", color=WARNING, label="Lone spike")
    height.axhline(threshold, color=MUTED, linestyle=":", linewidth=1, label="Storm threshold")
    height.set(title=title, ylim=(0, 1.3 * rows["hs"].max()))
    height.legend(loc="upper center", ncols=3, borderaxespad=0)
    reach = np.abs(hours[[0, -1]])
    period.set(xlabel="Hours from the peak", xlim=(-max(reach[0], 1), max(reach[1], 1)))
    return figure


@styled()
def durations(levels: Array, curves: list[tuple[str, Array]], title: str) -> Figure:
    figure = framed(4.1)
    axes = figure.subplots()
    lines = [
        axes.plot(levels[shown], hours[shown], linestyle=_DASHES[number % len(_DASHES)])[0]
        for number, (_, hours) in enumerate(curves)
        for shown in [np.append(True, hours[:-1] > 0)]
    ]
    lines.append(axes.axhline(LONG_SPELL, color=INK, linewidth=0.8))
    axes.legend(lines, [*(name for name, _ in curves), f"{LONG_SPELL:g} hours"], loc="upper right")
    axes.set(title=title, xlabel="Hs, m", ylabel="Hours above that Hs, in all", ylim=(0, None))
    return figure


@styled()
def mean_durations(statistics: pd.DataFrame, law: PowerLaw | None, title: str) -> Figure:
    figure = framed(3.7)
    axes = figure.subplots()
    hs = statistics["hs"].to_numpy()
    span = np.array([hs[0] * 0.9, hs[-1] * 1.1])
    axes.plot(hs, statistics["mean_hours"], "o", color=SERIES[0], label="This record")
    if law:
        fitted = f"Fitted: Hs to the power {law.exponent:.2f}".replace("-", "−")
        axes.plot(span, law(span), color=SERIES[0], label=fitted)
    axes.plot(span, storm_duration(span), "--", color=SERIES[1], label="Halten, Dahle's eq. 1")
    axes.set(xscale="log", yscale="log", xlabel="Hs, m", ylabel="Mean spell above that Hs, hours")
    axes.set_xticks([each for each in hs if each < 10 or each % 2 == 0])
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_title(title)
    axes.legend(loc="upper right")
    return figure
