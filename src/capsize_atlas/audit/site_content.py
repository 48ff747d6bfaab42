"""What a page, plot, script or booklet says, apart from how its bytes are packed."""

import base64
import io
import re
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.image import imread
from numpy.typing import NDArray

# How far rounding alone can move what is drawn.
_POLAR_STEP = 1  # of a plot that is 1000 wide
_CHART_STEP = 0.02  # points
_COLOUR_STEP = 4 / 255  # between neighbours on a colour scale
_TEXT_SHIFT = 36  # points along a line; an atlas's identity is wider in some letters than in others

_NUMBER = re.compile(r"-?\d*\.?\d+(?:e[-+]?\d+)?")
_PACKED_RATES = re.compile(r'(?<="floats": )\{[^{}]*\}')
_BASE64_VALUE = re.compile(r'(?<=: ")[A-Za-z0-9+/=]*(?=")')
_PICTURE = re.compile(r'(?<=data:image/png;base64,)[^"]*')
_GEOMETRY = re.compile(r' (?:d|x|y|transform)="[^"<>]*"')
_POLAR_LINE = re.compile(r"M-?\d+ -?\d+l[-\d ]+")
_CHART_ID = re.compile(r'(?<=["#])(?:[mph]|image|C\w+_)[0-9a-f]{10}\b')  # a hash of last bits
_PDF_STREAM = re.compile(r"(?<=stream\n)x.*?(?=endstream)", re.DOTALL)
_PDF_BOOKKEEPING = re.compile(r"/Length \d+|\d{10}(?= 00000 n)|\[<\w{32}><\w{32}>\]|startxref\n\d+")
_PDF_PLACE = re.compile(
    r"\((?:\\.|[^\\()])*\)"  # a string, which is wording whatever it holds
    r"|(?<![\w.-])(?P<point>-?\d+ -?\d+)(?= [ml]\s)"
    r"|(?<![\w.-])(?P<indent>-?[\d.]+)(?= -?[\d.]+ T[md]\s)"
)


@dataclass
class Content:
    wording: str = ""  # all that is not taken out into the lists below
    rates: list[NDArray[np.float32]] = field(default_factory=list)
    drawn: list[tuple[NDArray[Any], float]] = field(
        default_factory=list
    )  # with how far it may move

    def take_rates(self, found: re.Match[str]) -> str:
        self.rates.append(np.frombuffer(base64.b64decode(found[0]), "<f4"))
        return ""

    def take_picture(self, found: re.Match[str]) -> str:
        packed = base64.b64decode(found[0].replace("&#10;", ""))
        try:
            self.drawn.append((imread(io.BytesIO(packed)), _COLOUR_STEP))
        except SyntaxError as error:  # as Pillow says of what is no PNG
            raise ValueError from error
        return ""

    def take_polar_line(self, found: re.Match[str]) -> str:
        points = _numbers(found[0]).reshape(-1, 2).cumsum(axis=0)
        self.drawn.append((points, _POLAR_STEP))
        return "M"

    def take_geometry(self, found: re.Match[str]) -> str:
        rest = _POLAR_LINE.sub(self.take_polar_line, found[0])
        self.drawn.append((_numbers(rest), _CHART_STEP))
        return _NUMBER.sub("#", rest)

    def take_pdf_place(self, found: re.Match[str]) -> str:
        if not found.lastgroup:
            return found[0]
        self.drawn.append((_numbers(found[0]), _POLAR_STEP if found["point"] else _TEXT_SHIFT))
        return "#"


def content_of(path: Path) -> Content:
    """Raises ValueError for a damaged file."""
    content, data = Content(), path.read_bytes()
    text = (
        data.decode("latin-1") if path.suffix == ".pdf" else data.decode(errors="backslashreplace")
    )
    if path.suffix == ".js":
        text = _PACKED_RATES.sub(lambda all_: _BASE64_VALUE.sub(content.take_rates, all_[0]), text)
    elif path.suffix == ".svg":
        ids: dict[str, str] = {}
        text = _PICTURE.sub(content.take_picture, text)
        text = _CHART_ID.sub(lambda found: ids.setdefault(found[0], f"id{len(ids)}"), text)
        text = _GEOMETRY.sub(content.take_geometry, text)
    elif path.suffix == ".pdf":
        text = _PDF_BOOKKEEPING.sub("", _PDF_STREAM.sub(_inflated, text))
        text = _PDF_PLACE.sub(content.take_pdf_place, text)
    content.wording = text
    return content


def _numbers(text: str) -> NDArray[np.float64]:
    return np.array(_NUMBER.findall(text), float)


def _inflated(stream: re.Match[str]) -> str:
    try:
        return zlib.decompress(stream[0].encode("latin-1")).decode("latin-1")
    except zlib.error as error:
        raise ValueError from error
