"""The sea and the risk against time, and the risk against the time of departure."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.ticker import LogLocator, MaxNLocator

from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED, rate_limit
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage.plan import PassagePlan
from capsize_atlas.passage.wording import window_words
from capsize_atlas.report.palette import (
    INK,
    MUTED,
    NO_DATA,
    SERIES,
    VERDICT_COLOURS,
    WARNING,
    rate_colour,
)
from capsize_atlas.report.passage.tables import known_bound
from capsize_atlas.sea.constants import Array

FLOOR = 1e-8  # per hour; a lower rate is drawn on it

_STEEP = "steep-beam"
_MARKS = {PASS: ("o", "Pass"), UNDETERMINED: ("^", "Undetermined"), _STEEP: ("s", "Steep beam")}
_MARKS[FAIL] = "X", "Fail"
_LEGEND: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1.01, 0.96), "fontsize": 8}
_LEGEND |= {"ncols": 6, "columnspacing": 1, "handlelength": 1.5, "handletextpad": 0.4}


def draw_sea(axes: Axes, answer: Record, plan: PassagePlan) -> None:
    days, total = _days(plan.times), plan.seas.total_hs
    axes.plot(days, total, color=SERIES[0], marker="." if np.isfinite(total).sum() == 1 else "")
    axes.set(ylabel="Hs, m", ylim=(0, 1.15 * max(np.nan_to_num(plan.highest_hs), 1)))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.set_title("The sea that she meets")
    _shade(axes, [each for each in answer["unknown"] if np.isnan(each["highest_hs"])], plan)
    _dated(axes, *days[[0, -1]])
    axes.tick_params(labelbottom=False)


def draw_risk(axes: Axes, bar: Axes, answer: Record, plan: PassagePlan) -> None:
    """`bar` takes the colours of the track, against the same scale."""
    days, limit = _days(plan.times), rate_limit(*map(answer["limit"].get, ("probability", "hours")))
    floor = min(FLOOR, limit / 100)
    best, lower, upper = (
        np.array([step[key] for step in answer["steps"]], float).clip(floor, 10)
        for key in ("rate", "rate_lower", "rate_upper")
    )
    axes.fill_between(days, lower, upper, color=SERIES[0], alpha=0.2, lw=0)
    axes.plot(days, upper, color=SERIES[0], label="At most", clip_on=False)
    axes.plot(days, np.where(best > floor, best, np.nan), color=INK, lw=0.9, label="Estimate")
    axes.axhline(limit, color=WARNING, ls="--", lw=1.2, label="Limit")
    if worst := answer["worst"]:
        span = _times([worst["start"], worst["end"]])
        along = axes.get_xaxis_transform()
        axes.plot(span, [0.96] * 2, "|-", color=INK, transform=along, label="Worst")
    if beam := [_times([each["start"], each["end"]]) for each in answer["steep_beam"]]:
        spans, along = [(start, end - start) for start, end in beam], axes.get_xaxis_transform()
        band = axes.broken_barh(spans, (0, 1), transform=along, label="Steep beam", zorder=1)
        band.set(facecolor="none", hatch="//", hatchcolor=VERDICT_COLOURS[UNDETERMINED], lw=0)
    _shade(axes, answer["unknown"], plan)
    axes.set(yscale="log", ylabel="Capsizes an hour", ylim=(floor, 100))
    axes.yaxis.set_major_locator(LogLocator(100))
    axes.set_title("Her risk")
    axes.legend(**_LEGEND)
    _dated(axes, *days[[0, -1]])
    rates = np.geomspace(floor, 100, 80)
    shades = [[list(bytes.fromhex(rate_colour(rate)[1:]))] for rate in rates]
    bar.imshow(np.array(shades, np.uint8), origin="lower", aspect="auto", interpolation="none")
    bar.set(xticks=[], yticks=[], ylabel="Track's colour")
    bar.yaxis.set_label_position("right")


def draw_departures(axes: Axes, answer: Record) -> None:
    """A departure with anything unknown has no bound, so it is drawn above the scale."""
    tried, limit = answer["departures"], answer["limit"]["probability"]
    days, floor, top = _times([each["time"] for each in tried]), limit * 1e-4, 8.0
    bound = np.array(list(map(known_bound, tried)), float).clip(floor)
    unknown = np.array([bool(each["unknown"]) for each in tried])
    verdicts = np.array([_STEEP if each["steep_beam"] else each["verdict"] for each in tried])
    axes.plot(days, bound, color=MUTED, lw=0.8, label="Known" if unknown.any() else None)
    for verdict, (marker, words) in _MARKS.items():
        if (these := verdicts == verdict).any():
            style: dict[str, Any] = {
                "color": VERDICT_COLOURS.get(verdict, VERDICT_COLOURS[UNDETERMINED]),
                "label": words,
                "clip_on": False,
            }
            axes.plot(days[these], np.where(unknown, top, bound)[these], marker, ms=6, **style)
    axes.axhline(limit, color=WARNING, ls="--", lw=1.2)
    if (own := _times([answer["departure"]])[0]) in days:
        axes.axvline(own, color=INK, lw=0.9, ls=":", label="Hers")
    axes.set(yscale="log", ylabel=f"Worst {window_words(answer)}", ylim=(floor / 3, 3 * top))
    axes.set_yticks([tick for tick in 100.0 ** np.arange(-10, 1) if tick >= floor * 0.99])
    if unknown.any():
        axes.text(1.01, top, "no bound", transform=axes.get_yaxis_transform(), size=8, va="center")
    axes.set_title("When to sail")
    axes.legend(**_LEGEND)
    pad = max(np.ptp(days) / 50, 1 / 24)
    _dated(axes, days[0] - pad, days[-1] + pad)
    axes.set_xlabel("Departure, UTC")


def _days(times: Any) -> Array:
    return np.asarray(date2num(times))  # type: ignore[no-untyped-call]


def _times(texts: list[str]) -> Array:
    return _days(np.array([text.removesuffix("Z") for text in texts], "datetime64[s]"))


def _shade(axes: Axes, stretches: list[Record], plan: PassagePlan) -> None:
    """Dotted, as wherever there is no figure, and never too narrow to be seen."""
    if stretches:
        starts, least = _times([each["start"] for each in stretches]), plan.track.duration / 150
        widths = np.array([max(each["hours"], least) for each in stretches]) / 24
        starts = np.minimum(starts, _days(plan.times[-1]) - widths)
        spans, along = list(zip(starts, widths, strict=True)), axes.get_xaxis_transform()
        shaded = axes.broken_barh(spans, (0, 1), transform=along, label="Unknown", zorder=1)
        shaded.set(facecolor=NO_DATA, hatch="..", hatchcolor=MUTED, linewidth=0)


def _dated(axes: Axes, first: float, last: float) -> None:
    locator = AutoDateLocator(minticks=3, maxticks=9)  # type: ignore[no-untyped-call]
    forms = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
    zeros = ["", "%b %Y", "%d %b", "%d %b", "%H:%M", "%H:%M"]
    axes.set_xlim(first, max(last, first + 1 / 144))
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(
        ConciseDateFormatter(locator, formats=forms, zero_formats=zeros, show_offset=False)  # type: ignore[no-untyped-call]
    )
