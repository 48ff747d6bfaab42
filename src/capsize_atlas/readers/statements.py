"""What titles, comments and remarks say of units, directions and outcomes."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Literal

from capsize_atlas.readers import units
from capsize_atlas.readers.columns import FIELDS, UNITS
from capsize_atlas.readers.units import Dimension

StatedOutcome = Literal["capsized", "failed", "survived"]

_LONGEST = 2000  # characters that are looked at
_TOKEN = re.compile(r"h1/3|(?:m|ft|km)/(?:sec|s|h)\b|[^\W\d_][^\W_]*|\d+(?:[.,]\d+)?|[°;,]")
_SUBJECTS = {
    **{name: field for field, (_, names) in FIELDS.items() for name in names.split()},
    **{units.key(field): field for field in FIELDS},
    **dict.fromkeys(["waveheight", "seastate", "sea", "wave"], "hs"),
    **{dimension: dimension for dimension in UNITS},
    **dict.fromkeys(["height", "distance", "dimension", "linear", "translation"], "length"),
    **dict.fromkeys(["rotation", "angular", "motion"], "angle"),
    "velocitie": "speed",
    "period": "tp",
}
# Words that may stand between a subject and its unit, or make up a sentence about units alone.
_FILLER = re.compile(
    r"in|is|are|as|all|the|of|and|at|given|stated|expressed|measured|reported|units?|values?|"
    r"data|results?|columns?|quantities|everything|here|below|note|used?|full|scale|output"
)
_OTHER_THINGS = (
    *("wind", "current", "ship", "hull", "waterline", "water", "anemometer", "metacentric"),
    *("rudder", "pitch", "yaw", "drift", "trim", "cpu", "wall", "clock", "computing"),
)
_SYSTEMS = {
    r"\b(imperial|english|british|us customary) units\b|\bunits\W+(imperial|english|us)\b": {
        "length": "ft"
    },
    r"\b(si|mks) units\b|\bunits\W+(si|mks)\b": {"speed": "m/s"},
    r"\b(speeds?|v|vs|u)\b\W+((is|are|as|in|given|the|a)\W+)*(froude|fn|fr)\b": {"speed": "Fn"},
}

_AHEAD, _ASTERN = r"(?:head|bow|ahead)", r"(?:following|stern|astern)"
_DEGREES = r"(?<![\d.])(0|180)(?:\.0+)?(?![\d.]\d|\d) ?(?:°|deg(?:rees?|\.)?)?"
_MEANS = r" ?(?:=|:|is|means|for|at|->|-|\()? ?"
_ANGLE_FIRST = re.compile(rf"{_DEGREES}{_MEANS}(?:a |from )?({_AHEAD}|{_ASTERN})\b")
_SEA_FIRST = re.compile(rf"(?<!the )\b({_AHEAD}|{_ASTERN})(?: seas?| waves)?{_MEANS}{_DEGREES}")
_COMPASS = re.compile(
    r"\bcompass\b|\bdeg ?t\b|(?:°|\bdeg(?:rees)?|\bheadings?|\bcourses?)\W+(?:are\W+)?true\b"
    r"|\btrue (?:heading|course|north)|\b(?:from|to|of) north\b|\bearth.fixed heading"
    r"|\bwaves? (?:\w+ )?from (?:the )?(?:[1-9]\d*\b(?! ?(?:m|ft|to|s)\b|[.,]\d)|south|east|west)"
)

_CAPSIZED = re.compile(r"\b(capsi[sz](ed|es?|ing)|overturned|gekentert|chavir[eé]e?|kantret)\b")
_FAILED = re.compile(
    r"\b(diverge\w*|crash\w*|abort\w*|fail(ed|ure|s)?|errors?|err|blew up|blow(n)? ?up|unstable|"
    r"instability|overflow|segfault|exception|time(d)? ?out|killed|cancel+ed|interrupted|"
    r"terminated|stopped|truncated|incomplete|unfinished|unconverged|invalid|rejected|discarded|"
    r"skipped|pending|queued|running|to ?do|"
    r"(not|never) (yet )?(run|done|started|finished|completed?|converged?|simulated|ok))\b"
)
_SURVIVED = re.compile(
    r"ok(ay)?|done|good|fine|pass(ed)?|safe|stable|upright|intact|surviv\w+|complete[d]?|finished|"
    r"success(ful)?|succeeded|converged|normal( end| exit| termination)?|valid"
)
_DENIED = re.compile(r"\b(no|non|not|never|without|near|nearly|almost|didn t|0) (\w+ )?$")


def words(text: str) -> str:
    """Lower-case words with one space between them: `RollMin_2` gives `roll min 2`."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", text[:_LONGEST])
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", parted).casefold()))


def stated_units(text: str, headers: Mapping[str, str] | None = None) -> dict[str, str]:
    """The units that a text states, by field, or by dimension where it names no one field.

    `Hs in ft` and `all angles in radians` state a unit; `depth 300 ft` and `runs of 30 min` do
    not. `headers` gives the field of each further name that may be used.
    """
    subjects = _SUBJECTS | {units.key(name): field for name, field in (headers or {}).items()}
    lowered = unicodedata.normalize("NFKC", text[:_LONGEST]).casefold()
    found: dict[str, str] = {}
    for pattern, implied in _SYSTEMS.items():
        found |= implied if re.search(pattern, lowered) else {}
    for sentence in re.split(r"\.\s|\n", lowered):
        found |= _unit_statements(_TOKEN.findall(sentence), subjects)
    return found


def _unit_statements(tokens: list[str], subjects: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    start = 0
    for place, token in enumerate(tokens):
        if token == ";":
            start = place + 1
        elif dimension := _dimension(token):
            for subject in _subjects_of(tokens[start:place], dimension, subjects):
                # A letter or two alone, as in `H = 6` or `min roll`, need not be a unit.
                if subject != dimension or place > start or token in ("ft", "m/s") or token[3:]:
                    yield subject, token
            start = place + 1


def _dimension(token: str) -> Dimension | None:
    if token in ("in", "o", "us"):  # far more often words than units
        return None
    return next((each for each in UNITS if units.factor(token, each)), None)


def _subjects_of(clause: list[str], dimension: Dimension, known: Mapping[str, str]) -> list[str]:
    """What the unit that follows `clause` belongs to, as in `Hs and wave length in`."""
    if clause and clause[-1][0].isdigit():
        return []
    named: list[str] = []
    left = [token for token in clause if not _FILLER.fullmatch(token)]
    while left := left[:-1] if left[-1:] == [","] else left:
        for size in range(min(4, len(left)), 0, -1):
            name = units.key("".join(left[-size:]))
            if subject := known.get(name) or known.get(name.removesuffix("s")):
                break
        else:
            # `ship length` and `wind speed` are no quantities of ours.
            qualified = named and (named[-1] in UNITS) and left[-1] in _OTHER_THINGS
            return _of_dimension(named[:-1] if qualified else named, dimension)
        named.append(subject)
        left = left[:-size]
    return _of_dimension(named, dimension) if named else [dimension]


def _of_dimension(subjects: list[str], dimension: Dimension) -> list[str]:
    return [each for each in subjects if dimension in (each, FIELDS.get(each, (None,))[0])]


def stated_zero_heading(text: str) -> Literal["following", "head"] | None:
    """What a heading of 0 means, by a text such as `0=head` or `head seas are at 180°`."""
    lowered = " ".join(text[:_LONGEST].casefold().replace("_", " ").replace(" are ", " ").split())
    pairs = [(found.start(), found[1], found[2]) for found in _ANGLE_FIRST.finditer(lowered)]
    pairs += [(found.start(), found[2], found[1]) for found in _SEA_FIRST.finditer(lowered)]
    if not pairs:
        return None
    _, angle, sea = min(pairs)  # in `0 following 180 head`, the middle two are no pair
    return "head" if (angle == "0") == bool(re.fullmatch(_AHEAD, sea)) else "following"


def speaks_of_compass(text: str) -> bool:
    """Whether a text gives directions from north, and not from the waves."""
    return _COMPASS.search(text[:_LONGEST].casefold().replace("_", " ")) is not None


def stated_outcome(text: str) -> StatedOutcome | None:
    """How a run ended, by a status or a remark; `failed` if it was not run to its end."""
    said = words(text)
    denied = False
    patterns: dict[StatedOutcome, re.Pattern[str]] = {"capsized": _CAPSIZED, "failed": _FAILED}
    for outcome, pattern in patterns.items():
        for found in pattern.finditer(said):
            if not _DENIED.search(said[: found.start()]):
                return outcome
            denied = True
    return "survived" if denied or _SURVIVED.fullmatch(said) else None
