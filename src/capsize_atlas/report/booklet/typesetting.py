"""Text in any script on the pages of a PDF. None of it is read as markup."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import groupby

import numpy as np
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextPath, text_to_path
from reportlab.lib.colors import HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from capsize_atlas.report import fonts
from capsize_atlas.report.markup import one_line
from capsize_atlas.report.palette import INK
from capsize_atlas.report.polar.drawing import Anchor

# Chinese, Japanese and Korean fonts that a PDF reader supplies, by the encoding that each covers.
_READERS_FONTS = {
    "shift_jis": "HeiseiKakuGo-W5",
    "gbk": "STSong-Light",
    "euc_kr": "HYGothic-Medium",
}
_OUTLINED = ""  # in place of a font's name: shaped by matplotlib and drawn as paths
_SHIFTS = {"start": 0.0, "middle": 0.5, "end": 1.0}


@dataclass(frozen=True)
class Type:
    size: float = 9.5
    bold: bool = False
    colour: str = INK

    def width(self, text: str) -> float:
        return self.size * _text_width(text, self.bold)

    def draw(self, canvas: Canvas, x: float, y: float, text: str, anchor: Anchor = "start") -> None:
        x -= _SHIFTS[anchor] * self.width(text)
        canvas.setFillColor(HexColor(self.colour))
        for font, run in _runs(text, self.bold):
            if font == _OUTLINED:
                _draw_outlined(canvas, x, y, self.size, run)
            else:
                canvas.setFont(font, self.size)
                canvas.drawString(x, y, run)
            x += self.size * _width(font, run)

    def wrap(self, text: str, width: float) -> list[str]:
        """Lines that fit. A word too long for one, such as a digest, is broken."""
        lines = [""]
        for word in one_line(text).split(" "):
            pieces = [word] if self.width(word) <= width else list(word)
            for index, piece in enumerate(pieces):
                longer = f"{lines[-1]}{'' if index else ' '}{piece}".lstrip(" ")
                if lines[-1] and self.width(longer) > width:
                    lines.append(piece)
                else:
                    lines[-1] = longer
        return lines

    def fitted(self, text: str, width: float) -> str:
        first, *rest = self.wrap(text, width - self.size)
        return first + "…" * bool(rest)


@cache
def _text_width(text: str, bold: bool) -> float:
    return sum(_width(font, run) for font, run in _runs(text, bold))


@cache
def _runs(text: str, bold: bool) -> tuple[tuple[str, str], ...]:
    """The text in stretches of one font. Spaces and numbers stay with right-to-left words."""
    text = one_line(text)
    chosen = [_font_of(letter, bold) for letter in text]
    kinds = "".join(map(_kind, chosen, text))
    for between in re.finditer(r"(?<=o)([ 1]+(?=o)|[ 1]*1)", kinds):
        chosen[between.start() : between.end()] = [_OUTLINED] * len(between[0])
    groups = groupby(zip(chosen, text, strict=True), key=lambda pair: pair[0])
    return tuple((font, "".join(letter for _, letter in group)) for font, group in groups)


def _kind(font: str, letter: str) -> str:
    if font == _OUTLINED:
        return "o"
    return "a" if letter.isalpha() else "1" if letter.isdigit() or letter in ")]" else " "


@cache
def _font_of(letter: str, bold: bool) -> str:
    if unicodedata.bidirectional(letter) in ("R", "AL", "AN"):
        return _OUTLINED
    path = fonts.BOLD if bold else fonts.REGULAR
    if (
        ord(letter) <= 0xFFFF
        and fonts.has_glyph(letter, path)
        and not "\u0590" <= letter < "\u1100"
    ):
        if path.stem not in pdfmetrics.getRegisteredFontNames():
            pdfmetrics.registerFont(TTFont(path.stem, path))
        return path.stem
    for encoding, name in _READERS_FONTS.items():
        if letter.encode(encoding, "ignore"):
            if name not in pdfmetrics.getRegisteredFontNames():
                pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    return _OUTLINED


@cache
def _width(font: str, run: str) -> float:
    """At a size of 1."""
    if font != _OUTLINED:
        return float(pdfmetrics.stringWidth(run, font, 1))
    shown, properties = fonts.settable(run, 100, bold=False)
    return text_to_path.get_text_width_height_descent(shown, properties, ismath=False)[0] / 100


def _draw_outlined(canvas: Canvas, x: float, y: float, size: float, run: str) -> None:
    shown, properties = fonts.settable(run, 100, bold=False)
    outline = TextPath((0, 0), shown.replace("$", r"\$"), prop=properties)
    canvas.saveState()
    canvas.transform(size / 100, 0, 0, size / 100, x, y)
    canvas.addLiteral(f"{' '.join(_operators(outline))} f" if len(outline) else "")
    canvas.restoreState()


def _operators(outline: Outline) -> Iterator[str]:
    for polygon in outline.to_polygons():
        for index, (x, y) in enumerate(np.asarray(polygon)):
            yield f"{x:.1f} {y:.1f} {'l' if index else 'm'}"
