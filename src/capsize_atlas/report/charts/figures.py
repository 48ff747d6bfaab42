"""The style of every chart, and saving it as the same bytes each time."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib.style
import numpy as np
from cycler import cycler
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogFormatter, NullFormatter
from matplotlib.transforms import Bbox

from capsize_atlas.core import numbers
from capsize_atlas.report.markup import EXAMPLE_MARK, one_line
from capsize_atlas.report.palette import (
    BROWSER_FONTS,
    GRID,
    INK,
    MUTED,
    PAPER,
    SERIES,
    WARNING,
    night_style,
)

MOST_VECTOR_MARKS = 400  # a denser scatter or mesh is smaller as a bitmap
LAYOUT_STEPS = 2000  # across a figure
MARK_HEIGHT = 0.2  # inches kept clear for the example mark

_STYLE = {
    "figure.figsize": (6.8, 3.6),
    "figure.constrained_layout.use": True,
    "figure.facecolor": PAPER,
    "font.family": "DejaVu Sans",
    "font.size": 10,
    "text.color": INK,
    "text.parse_math": False,  # a dollar sign in a name is a dollar sign
    "axes.edgecolor": MUTED,
    "axes.facecolor": "none",
    "axes.labelcolor": INK,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=SERIES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.titley": 1.0,  # a stated position spares measuring every tick
    "axes.formatter.useoffset": False,
    "grid.color": GRID,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "lines.linewidth": 1.7,
    "lines.markersize": 5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "path.simplify_threshold": 0.3,
    "savefig.dpi": 144,
    "svg.fonttype": "none",  # the browser sets the text, in any script
    "svg.hashsalt": "capsize-atlas",
}


@contextmanager
def styled() -> Iterator[None]:
    """The house style, whatever the user's matplotlibrc says. Also a decorator: `@styled()`.

    Make the chart inside it with `Figure()`, not with pyplot, which would keep it open.
    """
    with matplotlib.style.context(["default", _STYLE]):
        yield


def framed(height: float, below: float = 0.7, above: float = 0.32) -> Figure:
    """A figure with margins in inches, as working them out would draw it twice."""
    figure = Figure(figsize=(6.8, height), layout="none")  # type: ignore[arg-type]
    figure.subplots_adjust(0.11, below / height, 0.975, 1 - above / height, hspace=0.12)
    return figure


def save_figure(figure: Figure, path: Path, notional: bool = False, dpi: int | None = None) -> None:
    """Save as SVG, which follows the site's theme, or as PNG or PDF, by the path's suffix."""
    suffix = path.suffix.lower()
    with styled(), warnings.catch_warnings():
        if suffix == ".svg":
            warnings.filterwarnings("ignore", "Glyph .* missing from font")  # the browser has it
        _tidy(figure)
        if notional:
            _mark_as_example(figure)
        _settle_layout(figure)
        if suffix == ".svg":
            path.write_text(_svg(figure), encoding="utf-8", newline="\n")
        else:
            figure.savefig(
                path, dpi=dpi, metadata={"CreationDate" if suffix == ".pdf" else "Software": None}
            )


def _tidy(figure: Figure) -> None:
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_formatter(), LogFormatter):
                low, high = sorted(axis.get_view_interval())
                narrow = high < 30 * low
                axis.set_major_formatter(FuncFormatter(_decade))
                axis.set_minor_formatter(FuncFormatter(_step) if narrow else NullFormatter())
                if high > 1e3 * low:
                    axis.minorticks_off()
        for marks in axes.collections:
            if _is_dense(marks):
                marks.set_rasterized(True)
    for text in figure.findobj(Text):
        text.set_text("\n".join(map(one_line, text.get_text().split("\n"))))


def _is_dense(marks: Collection) -> bool:
    values, offsets = marks.get_array(), marks.get_offsets()
    count = max(0 if values is None else values.size, len(offsets))  # type: ignore[arg-type]
    return count > MOST_VECTOR_MARKS


def _decade(value: float, _position: int | None = None) -> str:
    exponent = round(math.log10(value))
    if -2 <= exponent <= 3 or not math.isclose(value, 10.0**exponent):
        return f"{value:g}"
    return numbers.power_of_ten(exponent)


def _step(value: float, _position: int | None = None) -> str:
    return numbers.scientific(value, 1) if f"{value:e}"[0] in "235" else ""


def _mark_as_example(figure: Figure) -> None:
    engine = figure.get_layout_engine()
    if isinstance(engine, ConstrainedLayoutEngine):
        strip = MARK_HEIGHT / figure.get_figheight()
        engine.set(rect=(0, strip, 1, 1 - strip))
    figure.text(0.99, 0.01, EXAMPLE_MARK, ha="right", va="bottom", size=8.5, color=WARNING)


def _settle_layout(figure: Figure) -> None:
    """Lay the axes out, then snap them to a grid and keep them there.

    The layout's solver works in the order of memory addresses, so its last bits vary from run to
    run. The grid is offset so that no round number lies on the edge between two of its steps.
    """
    if figure.axes and (engine := figure.get_layout_engine()) is not None:
        engine.execute(figure)
    for axes in figure.axes:
        edges = np.floor(axes.get_position(original=True).get_points() * LAYOUT_STEPS + 0.3141)
        axes.set_position(Bbox(edges / LAYOUT_STEPS))
    with matplotlib.rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)  # "none" would leave one that costs a second drawing


def _svg(figure: Figure) -> str:
    buffer = io.StringIO()
    unstated = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    figure.savefig(buffer, format="svg", metadata=unstated)
    svg = buffer.getvalue()
    svg = svg[svg.index("<svg") :].replace("'DejaVu Sans'", BROWSER_FONTS)
    svg = re.sub(r' d="[^"]*"', _shorter_path, svg)
    return night_style(re.sub(r"\n +<", "\n<", svg))


def _shorter_path(path: re.Match[str]) -> str:
    return re.sub(r"(\.\d\d)\d+", r"\1", path[0]).replace(" \n", "")
