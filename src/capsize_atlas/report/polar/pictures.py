"""A drawing as a file of its own."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D, Transform

from capsize_atlas.report.charts.figures import styled
from capsize_atlas.report.fonts import settable
from capsize_atlas.report.markup import one_line
from capsize_atlas.report.palette import ON_COLOUR
from capsize_atlas.report.polar.drawing import HATCH_WIDTH, WIDTH, Circle, Drawing, Label, Shape
from capsize_atlas.report.polar.svg import svg_text

SUFFIXES = (".png", ".svg", ".pdf")
UNITS_PER_INCH = 180
_POINTS = 72 / UNITS_PER_INCH
_HATCHES = {"": None, "single": "//", "cross": "xx", "dots": ".."}
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


def save_drawing(drawing: Drawing, path: Path) -> None:
    """Save in the format that the path's suffix names, which is one of `SUFFIXES`."""
    if path.suffix.lower() == ".svg":
        path.write_text(svg_text(drawing), encoding="utf-8", newline="\n")
        return
    undated = {"CreationDate": None} if path.suffix.lower() == ".pdf" else {"Software": None}
    with styled():
        _figure(drawing).savefig(path, dpi=UNITS_PER_INCH, metadata=undated)


def _figure(drawing: Drawing) -> Figure:
    figure = Figure((WIDTH / UNITS_PER_INCH, drawing.height / UNITS_PER_INCH))
    figure.set_layout_engine("none")
    place = Affine2D().scale(1 / WIDTH, -1 / drawing.height).translate(0, 1) + figure.transFigure
    for side in (place, Affine2D().scale(-1, 1).translate(WIDTH, 0) + place):
        for shape in drawing.half:
            figure.add_artist(_patch(shape, side))
    for mark in drawing.marks:
        if isinstance(mark, Label):
            text, font = settable(one_line(mark.text), mark.size * _POINTS, mark.bold)
            aligned = _ALIGNMENTS[mark.anchor]
            figure.text(mark.x, mark.y, text, transform=place, font=font, c=mark.colour, ha=aligned)
        else:
            figure.add_artist(_patch(mark, place))
    return figure


def _patch(shape: Shape | Circle, place: Transform) -> PathPatch:
    if isinstance(shape, Circle):
        outline = Outline.circle((shape.x, shape.y), shape.radius)
    else:
        parts = (
            Outline(line + line[:1] * shape.closed, closed=shape.closed) for line in shape.lines
        )
        outline = Outline.make_compound_path(*parts)
    paint = shape.paint
    return PathPatch(
        outline,
        transform=place,
        facecolor=paint.fill or "none",
        edgecolor=(paint.stroke, paint.opacity) if paint.stroke else "none",
        linewidth=paint.width * _POINTS,
        joinstyle="round",
        capstyle="round",
        snap=False,
        hatch=_HATCHES[paint.hatch],
        hatchcolor=ON_COLOUR,
        hatch_linewidth=HATCH_WIDTH * _POINTS,
    )
