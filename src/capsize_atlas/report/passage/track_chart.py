"""The track over the waves."""

from itertools import groupby

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator

from capsize_atlas.core.verdicts import PASS
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage.plan import PassagePlan, WaveChart, time_text
from capsize_atlas.passage.wording import when
from capsize_atlas.report.fonts import settable
from capsize_atlas.report.markup import one_line
from capsize_atlas.report.palette import NO_DATA, ON_COLOUR, rate_colour
from capsize_atlas.sea.constants import Array

WHITE = "#fefefe"  # not the paper's, which a dark theme would change
MOST_MARKS, LABEL_LETTERS = 40, 24

# Line widths in points, so that the kinds differ in black and white too.
_WIDTHS = {"Within the limit": 2.6, "Maybe beyond": 7.0}
_UNKNOWN = "Unknown"
_SEA = ListedColormap(colormaps["Blues"](np.linspace(0.08, 0.85, 64)))


def draw_track(axes: Axes, bar: Axes, answer: Record, plan: PassagePlan, as_text: bool) -> None:
    """With `as_text`, names are left to the fonts of whatever shows the picture."""
    track = plan.track
    lon = np.unwrap(track.lon, period=360)
    _frame(axes, lon, track.lat)
    _waves(axes, bar, plan.chart)
    points = np.column_stack([lon, track.lat])
    ends = np.vstack([points[:1], (points[1:] + points[:-1]) / 2, points[-1:]])
    pieces = np.stack([ends[:-1], points, ends[1:]], axis=1)
    steps = answer["steps"]
    for kind, run in groupby(range(len(steps)), lambda at: _kind(steps[at])):
        _stretch(axes, kind, pieces[(ats := list(run))], [steps[at]["rate_upper"] for at in ats])
    turns = np.flatnonzero(np.diff(track.leg, prepend=-1, append=-1)).clip(max=len(steps) - 1)
    marks = turns if turns.size <= MOST_MARKS else turns[[0, -1]]
    axes.plot(*points[marks].T, "o", ms=4, mfc=WHITE, mec=ON_COLOUR, zorder=5)
    first, *_, last = answer["route"]["waypoints"]
    northward = points[-1, 1] >= points[0, 1]
    _label(axes, points[0], f"From {first['name']}", -17 if northward else 11, as_text)
    _label(axes, points[-1], f"To {last['name']}", 11 if northward else -17, as_text)
    key: list[Line2D | Patch] = [
        Line2D([], [], lw=width, color=rate_colour(rate), label=kind, path_effects=_edge(width))
        for (kind, width), rate in zip(_WIDTHS.items(), (1e-6, 1e-2), strict=True)
    ]
    key += [_dotted([], []), Patch(color=NO_DATA, label="No waves given")]
    if plan.chart and plan.times[0] <= plan.chart.time <= plan.times[-1]:
        then = points[np.abs(plan.times - plan.chart.time).argmin()]
        key += axes.plot(*then, "D", mfc=ON_COLOUR, mec=WHITE, ms=7, label="Ship then", zorder=6)
    if worst := answer["worst"]:
        at = np.hypot(track.lat - worst["lat"], track.lon - worst["lon"]).argmin()
        key += axes.plot(*points[at], "o", ms=15, mfc="none", mec=ON_COLOUR, mew=1.5, label="Worst")
        key[-1].set(zorder=6, path_effects=[withStroke(linewidth=3.5, foreground=WHITE)])
    axes.legend(
        handles=key,
        ncols=6,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.07),
        fontsize=8,
        columnspacing=1.2,
    )


def _kind(step: Record) -> str:
    within, beyond = _WIDTHS
    if step["rate_upper"] is None:
        return _UNKNOWN
    return within if step["verdict"] == PASS and not step["steep_beam"] else beyond


def _stretch(axes: Axes, kind: str, pieces: Array, uppers: list[float]) -> None:
    line = pieces.reshape(-1, 2).T
    if kind == _UNKNOWN:
        axes.add_line(_dotted(*line))
        # The stretch itself may be too short to be seen.
        x, y = pieces[len(pieces) // 2, 1]
        mark = axes.text(x, y, "?", size=7, weight="bold", color=ON_COLOUR)
        disc = {"boxstyle": "circle,pad=0.15", "fc": WHITE, "ec": ON_COLOUR, "lw": 0.6}
        mark.set(ha="center", va="center_baseline", bbox=disc, zorder=6.5)
        return
    for wider, colour, layer in ((3.4, WHITE, 2.6), (1.6, ON_COLOUR, 3)):
        axes.plot(*line, lw=_WIDTHS[kind] + wider, c=colour, solid_capstyle="round", zorder=layer)
    shades = np.array([rate_colour(upper) for upper in np.maximum(uppers, 1e-7)])
    changes = np.flatnonzero(shades[1:] != shades[:-1]) + 1
    lines = [each.reshape(-1, 2) for each in np.split(pieces, changes)]
    colours = shades[np.r_[0, changes]].tolist()
    coloured = LineCollection(lines, colors=colours, lw=_WIDTHS[kind], capstyle="round", zorder=4)
    axes.add_collection(coloured, autolim=False)


def _dotted(x: Array | list[float], y: Array | list[float]) -> Line2D:
    line = Line2D(
        x, y, lw=2.4, color=ON_COLOUR, ls=(0, (1, 1)), gapcolor=WHITE, label="Unknown (?)"
    )
    line.set_zorder(4.5)
    return line


def _edge(width: float) -> list[withStroke]:
    return [withStroke(linewidth=width + 1.6, foreground=ON_COLOUR)]


def _frame(axes: Axes, lon: Array, lat: Array) -> None:
    """Miles are alike both ways in the middle latitude."""
    box = axes.get_window_extent()
    x, y = (lon.min() + lon.max()) / 2, (lat.min() + lat.max()) / 2
    shape = box.width / box.height / max(np.cos(np.radians(y)), 0.1)
    half = max(0.68 * np.ptp(lat), 0.58 * np.ptp(lon) / shape, 0.25)
    axes.set(
        xlim=(x - half * shape, x + half * shape), ylim=(max(y - half, -90), min(y + half, 90))
    )
    axes.set_facecolor(NO_DATA)
    axes.grid(color=WHITE, alpha=0.5, lw=0.5)
    axes.set_axisbelow(False)
    for axis, letters in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 3, 5, 6, 10]))
        axis.set_major_formatter(FuncFormatter(lambda at, _, sides=letters: _degrees(at, sides)))


def _degrees(angle: float, letters: str) -> str:
    angle = round((angle + 180) % 360 - 180, 6)
    return f"{abs(angle):g}°" + letters[int(angle < 0)] * bool(angle % 180)


def _waves(axes: Axes, bar: Axes, chart: WaveChart | None) -> None:
    if chart is None or np.isnan(chart.hs).all():
        axes.set_title("The forecast has no waves here")
        bar.set_visible(False)
        return
    top = max(np.ceil(np.nanmax(chart.hs)), 2)
    mesh = axes.pcolormesh(chart.lon, chart.lat, chart.hs, cmap=_SEA, vmin=0, vmax=top, zorder=1)
    axes.figure.colorbar(mesh, bar, label="Hs, m", ticks=MaxNLocator(5, integer=True))
    axes.set_title(f"Her track, over the waves of {when(time_text(chart.time).item())}")


def _label(axes: Axes, point: Array, name: str, above: float, as_text: bool) -> None:
    name = one_line(name if len(name) <= LABEL_LETTERS else f"{name[: LABEL_LETTERS - 1]}…")
    shown, font = settable(name, 8, bold=False)
    across = (point[0] - axes.get_xlim()[0]) / np.ptp(axes.get_xlim())
    label = axes.annotate(
        name if as_text else shown, tuple(point), (0, above), textcoords="offset points"
    )
    label.set(
        ha="left" if across < 0.25 else "right" if across > 0.75 else "center",
        color=ON_COLOUR,
        bbox={"fc": WHITE, "alpha": 0.75, "lw": 0, "pad": 1},
        zorder=7,
        **({"size": 8} if as_text else {"fontproperties": font}),
    )
