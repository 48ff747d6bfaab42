"""The blocks that the booklet is laid out from."""

from collections.abc import Iterator, Sequence

from reportlab.lib.colors import HexColor
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from capsize_atlas.report.booklet.typesetting import Type
from capsize_atlas.report.palette import ON_COLOUR
from capsize_atlas.report.polar.drawing import (
    DOT_WIDTH,
    HATCH_SPACING,
    HATCH_WIDTH,
    WIDTH,
    Anchor,
    Circle,
    Drawing,
    Label,
    Paint,
    Shape,
)

LEADING = 1.35
_STRIPE = round(HATCH_SPACING * 2**0.5)  # along the x axis


class Text(Flowable):
    """A paragraph."""

    def __init__(self, text: str, style: Type, after: float = 0, anchor: Anchor = "start") -> None:
        super().__init__()
        self.text, self.type, self.spaceAfter, self.anchor = text, style, after, anchor
        self.lines: list[str] = []

    def wrap(self, width: float, _height: float) -> tuple[float, float]:
        self.lines = self.type.wrap(self.text, width)
        self.width, self.height = width, len(self.lines) * LEADING * self.type.size
        return self.width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        lines, fitting = self.type.wrap(self.text, width), int(height / LEADING / self.type.size)
        if not 0 < fitting < len(lines):
            return []
        return [Text(line, self.type, anchor=self.anchor) for line in lines]

    def draw(self) -> None:
        x = {"start": 0, "middle": self.width / 2, "end": self.width}[self.anchor]
        for number, line in enumerate(self.lines):
            y = self.height - self.type.size * (1 + number * LEADING)
            self.type.draw(self.canv, x, y, line, self.anchor)


class Picture(Flowable):
    """A drawing, `width` points wide."""

    def __init__(self, drawing: Drawing, width: float) -> None:
        super().__init__()
        self.drawing, self.width, self.height = drawing, width, width * drawing.height / WIDTH
        self.hAlign = "CENTER"

    def draw(self) -> None:
        canvas, scale = self.canv, self.width / WIDTH
        canvas.transform(scale, 0, 0, -scale, 0, self.height)
        canvas.setLineJoin(1)
        canvas.setLineCap(1)
        half = [(shape.paint, _operators(canvas, shape)) for shape in self.drawing.half]
        for side, shift in ((1, 0), (-1, WIDTH)):
            canvas.saveState()
            canvas.transform(side, 0, 0, 1, shift, 0)
            for paint, operators in half:
                _paint(canvas, paint, operators)
            canvas.restoreState()
        for mark in self.drawing.marks:
            if isinstance(mark, Label):
                canvas.saveState()
                canvas.transform(1, 0, 0, -1, mark.x, mark.y)
                size = (
                    mark.size * WIDTH / max(WIDTH, Type(mark.size + 1, mark.bold).width(mark.text))
                )
                Type(size, mark.bold, mark.colour).draw(canvas, 0, 0, mark.text, mark.anchor)
                canvas.restoreState()
            else:
                _paint(canvas, mark.paint, _operators(canvas, mark))


def _paint(canvas: Canvas, paint: Paint, operators: str) -> None:
    canvas.saveState()
    if paint.fill:
        canvas.setFillColor(HexColor(paint.fill))
    if paint.stroke:
        canvas.setStrokeColor(HexColor(paint.stroke), alpha=paint.opacity)
        canvas.setLineWidth(paint.width)
    if paint.hatch:
        canvas.setStrokeColor(HexColor(ON_COLOUR))
        canvas.setLineWidth(DOT_WIDTH if paint.hatch == "dots" else HATCH_WIDTH)
        canvas.setDash([0, HATCH_SPACING] * (paint.hatch == "dots"))
    canvas.addLiteral(operators)
    canvas.restoreState()


def _operators(canvas: Canvas, shape: Shape | Circle) -> str:
    paint, outline = shape.paint, _outline(canvas, shape)
    if paint.hatch:
        return f"{outline} W n {' '.join(_stripes(shape))} S"
    return f"{outline} {'B' if paint.fill and paint.stroke else 'f' if paint.fill else 'S'}"


def _outline(canvas: Canvas, shape: Shape | Circle) -> str:
    """PDF's own operators: ReportLab's paths are ten times slower to build."""
    if isinstance(shape, Circle):
        path = canvas.beginPath()
        path.circle(shape.x, shape.y, shape.radius)
        return str(path.getCode())
    return " ".join(_line(line) + " h" * shape.closed for line in shape.lines)


def _line(points: Sequence[tuple[int, int]]) -> str:
    return " ".join([f"{x} {y} l" for x, y in points]).replace("l", "m", 1)


def _stripes(shape: Shape | Circle) -> Iterator[str]:
    """Diagonals over the shape, on one lattice for the whole drawing so that overlaps agree."""
    if isinstance(shape, Circle):
        xs, ys = ((at - shape.radius, at + shape.radius) for at in (shape.x, shape.y))
    else:
        xs, ys = zip(*(point for line in shape.lines for point in line), strict=True)
    top, bottom = min(ys), max(ys)
    for slope in (1, -1) if shape.paint.hatch == "cross" else (1,):
        offsets = [x + slope * y for x in (min(xs), max(xs)) for y in (top, bottom)]
        for offset in range(min(offsets) // _STRIPE * _STRIPE, max(offsets), _STRIPE):
            yield _line([(offset - slope * y, y) for y in (top, bottom)])
