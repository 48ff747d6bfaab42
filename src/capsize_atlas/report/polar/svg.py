"""A drawing as a small SVG that follows the site's theme."""

from itertools import pairwise
from xml.sax.saxutils import escape

from capsize_atlas.report.markup import one_line
from capsize_atlas.report.palette import BROWSER_FONTS, ON_COLOUR, PAPER, night_style
from capsize_atlas.report.polar.drawing import (
    DOT_WIDTH,
    HATCH_SPACING,
    HATCH_WIDTH,
    WIDTH,
    Circle,
    Drawing,
    Label,
    Mark,
    Paint,
    Points,
)

_PATTERNS = {
    "single": ("M2 0V99", HATCH_WIDTH),
    "cross": ("M2 0V99M0 2H99", HATCH_WIDTH),
    "dots": ("M9 9h.1", DOT_WIDTH),
}


def svg_text(drawing: Drawing) -> str:
    styles: dict[str, str] = {}
    half, marks = (
        "".join(_element(mark, styles) for mark in layer) for layer in (drawing.half, drawing.marks)
    )
    rules = "".join(f".{name}{{{style}}}" for style, name in styles.items())
    return night_style(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {drawing.height}"'
        f' font-family="{BROWSER_FONTS}" text-anchor="middle" stroke-linejoin="round"'
        ' stroke-linecap="round">'
        f"<style>{rules}</style>{''.join(map(_pattern, _PATTERNS))}"
        f'<rect width="100%" height="100%" style="fill: {PAPER}"/><g id="half">{half}</g>'
        f'<use href="#half" transform="matrix(-1 0 0 1 {WIDTH} 0)"/>{marks}</svg>\n'
    )


def _pattern(hatch: str) -> str:
    path, width = _PATTERNS[hatch]
    return (
        f'<pattern id="{hatch}" width="{HATCH_SPACING}" height="{HATCH_SPACING}"'
        ' patternUnits="userSpaceOnUse" patternTransform="rotate(45)">'
        f'<path d="{path}" stroke="{ON_COLOUR}" stroke-width="{width}"/></pattern>'
    )


def _element(mark: Mark, styles: dict[str, str]) -> str:
    style = _type_style(mark) if isinstance(mark, Label) else _paint_style(mark.paint)
    name = styles.setdefault(style, f"s{len(styles)}")
    if isinstance(mark, Label):
        text = escape(one_line(mark.text))
        return f'<text class="{name}" x="{mark.x}" y="{mark.y}">{text}</text>'
    if isinstance(mark, Circle):
        return f'<circle class="{name}" cx="{mark.x}" cy="{mark.y}" r="{mark.radius}"/>'
    path = "".join(_path(line) + "z" * mark.closed for line in mark.lines)
    return f'<path class="{name}" d="{path}"/>'


def _path(points: Points) -> str:
    steps = " ".join(f"{x - x0} {y - y0}" for (x0, y0), (x, y) in pairwise(points))
    return f"M{points[0][0]} {points[0][1]}l{steps}".replace(" -", "-") if steps else ""


def _paint_style(paint: Paint) -> str:
    style = f"fill: {f'url(#{paint.hatch})' if paint.hatch else paint.fill or 'none'}"
    if paint.stroke:
        style += f";stroke: {paint.stroke};stroke-width:{paint.width:g}"
    return style + f";stroke-opacity:{paint.opacity:g}" * (paint.opacity < 1)


def _type_style(label: Label) -> str:
    return (
        f"fill: {label.colour};font-size:{label.size}px"
        + ";font-weight:700" * label.bold
        + f";text-anchor:{label.anchor}" * (label.anchor != "middle")
    )
