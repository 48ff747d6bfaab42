"""Charts of the annual risk, and of where it lies."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capsize_atlas.report.charts.figures import framed, styled
from capsize_atlas.report.palette import INK, MUTED, SERIES
from capsize_atlas.sea.constants import Array

LARGEST_BUBBLE = 260  # points squared
MOST_BUBBLES = 150


@styled()
def where_the_risk_lies(
    result: dict[str, Any], speeds: Array, headings: Array, title: str
) -> Figure:
    """McTaggart's eq. 4, and the same shares by speed and by heading."""
    figure = framed(5.4)
    figure.subplots_adjust(hspace=0.42, wspace=0.17)
    axes = figure.subplot_mosaic("ss;vh", width_ratios=(2, 3), height_ratios=(3, 2))
    _seaways(axes["s"], result["seaways"], result["most_likely_seaway"])
    axes["s"].set_title(title)
    risk, time = (100 * np.array(result[f"{name}_by_course"], float) for name in ("risk", "time"))
    _shares(axes["v"], speeds, risk.sum(axis=1), time.sum(axis=1))
    _shares(axes["h"], headings, risk.sum(axis=0), time.sum(axis=0))
    axes["v"].set(xlabel="Speed, kn", ylabel="Share, %", xticks=speeds[:: 1 + len(speeds) // 8])
    axes["h"].set_xticks(
        [0, 45, 90, 135, 180], ["Following", "Quartering", "Beam", "Bow", "Head"], size=8
    )
    axes["h"].set_xlabel("Seas")
    axes["h"].legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    return figure


def _seaways(axes: Axes, seaways: dict[str, list[float]], likely: dict[str, float]) -> None:
    largest = np.argsort(seaways["risk"], kind="stable")[-MOST_BUBBLES:]
    hs, tp, risk = (np.array(seaways[name])[largest] for name in ("hs", "tp", "risk"))
    size = LARGEST_BUBBLE * risk / likely["share"]
    axes.scatter(tp, hs, size, color=SERIES[1], alpha=0.55, linewidths=0)
    axes.plot(likely["tp"], likely["hs"], "+", color=INK, markersize=12, label="Most likely seaway")
    axes.set(xlabel="Tp, s", ylabel="Hs, m")
    axes.margins(0.08, 0.1)
    axes.legend(loc="upper left")


def _shares(axes: Axes, places: Array, risk: Array, time: Array) -> None:
    width = 0.8 * np.diff(places).min(initial=15)
    axes.bar(places, risk, width, color=SERIES[1], label="Of the risk")
    axes.plot(places, time, "_", color=MUTED, markersize=9, markeredgewidth=2, label="Of the time")
    axes.set_ylim(0, 1.08 * max(risk.max(), time.max()))
    axes.locator_params("y", nbins=4)
    axes.grid(False, axis="x")
