"""A latitude or longitude as navigators write it: -52.69, 052°41.5'W, W 52 41 30 or 05241.5W."""

import re
import unicodedata

from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.routes.route import Place

HEMISPHERES = {"latitude": "NS", "longitude": "EW"}  # the positive one first

_WORDS = re.compile(r"\b(?:(N)ORTH|(S)OUTH|(E)AST|(W)EST)\b")
_MARK_BEFORE_FRACTION = re.compile(r"(?<=\d)(['°])([.,]\d+)")  # 41'.5, as on charts
_MARKS = re.compile(r"""DEG\w*|MIN\w*|[°˚'’‘′"”″:?\ufffd]|(?<=\d)-(?=\d)""")
_PART = r"\d{1,5}(?:\.\d*)?"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([+-]?) ?({_PART}(?:E[+-]?\d\d)?|\.\d+)(?: ({_PART}))?(?: ({_PART}))? ?([NSEW]?)",
    re.ASCII,
)


def read_angle(text: str, what: str, place: Place, stated: str = "") -> float:
    """Degrees north or east. `stated` is the hemisphere that the column's header gives."""
    plain = text.replace("º", "°").replace("˚", "°").replace("´", "'").replace("−", "-")
    plain = _WORDS.sub(lambda found: found[0][0], unicodedata.normalize("NFKC", plain).upper())
    plain = _MARKS.sub(" ", _MARK_BEFORE_FRACTION.sub(r"\2\1", plain)).replace(",", ".")
    letters = HEMISPHERES[what]
    remedy = f"Write it as -12.5, or as 12°30.0'{letters[1]}."
    if not (found := _ANGLE.fullmatch(" ".join(plain.split()))):
        said = f"{shown(text)}, which is no angle" if text else "empty"
        raise place.fault(f"the {what} is {said}.", remedy)
    before, sign, *written, after = found.groups("")
    parts, letter = list(filter(None, written)), before + after
    whole = len(parts[0].partition(".")[0])
    if (
        letter and not parts[1:] and whole >= 4 and "E" not in parts[0]
    ):  # NMEA's degrees and minutes, run together
        parts = [parts[0][: whole - 2], parts[0][whole - 2 :]]
    values, negative = list(map(float, parts)), (letter or stated) == letters[1]
    if letter not in ("", *letters):
        cause = f"its hemisphere must be {' or '.join(letters)}"
    elif sign == "-" and (letter or negative):
        cause = "it has both a sign and a hemisphere"
    elif any(value >= 60 for value in values[1:]) or any(value % 1 for value in values[:-1]):
        cause = "minutes and seconds are under 60, and only the last part has decimals"
    else:
        angle = sum(value / 60**power for power, value in enumerate(values))
        return -angle if negative or sign == "-" else float(angle)
    raise place.fault(f"the {what} is {shown(text)}, but {cause}.", remedy)
