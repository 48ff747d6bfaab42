"""Units as people write them, and column headers that carry one."""

import math
import re
import unicodedata
from collections.abc import Container
from functools import lru_cache
from typing import Literal

Dimension = Literal["length", "time", "speed", "angle"]

_KNOT = 1852 / 3600  # m/s

# The factor to metres, seconds, knots or degrees, and the spellings that take it.
_SPELLINGS: dict[Dimension, list[tuple[float, str]]] = {
    "length": [
        (1, "m meter meters metre metres"),
        (0.01, "cm"),
        (0.001, "mm"),
        (0.3048, "ft foot feet"),
        (0.0254, "in inch inches"),
    ],
    "time": [
        (1, "s sec secs second seconds"),
        (0.001, "ms msec millisecond milliseconds"),
        (1e-6, "us μs microsecond microseconds"),
        (1e-9, "ns nanosecond nanoseconds"),
        (60, "min mins minute minutes"),
        (3600, "h hr hrs hour hours"),
        (86400, "day days"),
    ],
    "speed": [
        (1, "kn kt kts knt knts knot knots"),
        (1 / _KNOT, "m/s m/sec mps ms-1 ms^-1 m_s"),
        (0.3048 / _KNOT, "ft/s ft/sec fps"),
        (1 / 1.852, "km/h kmh kph"),
        (1.609344 / 1.852, "mph"),
    ],
    "angle": [
        (1, "deg degs degree degrees ° ˚ o"),  # "o" is what the ordinal sign º normalises to
        (180 / math.pi, "rad rads radian radians"),
    ],
}
_FACTORS = {
    dimension: {spelling: factor for factor, spellings in rows for spelling in spellings.split()}
    for dimension, rows in _SPELLINGS.items()
}
_LONGEST_HEADER = 200  # characters
_BRACKETED = re.compile(r"(.*?)\s*[\[({]([^\[\](){}]*)[\])}]\s*", re.DOTALL)
_BEFORE_UNIT = re.compile(r"\s+in\s+|[\s_,/.-]+|(?=°)|(?<=[a-z])(?=[A-Z])")
_RATE = re.compile(r"/s|s\^?-[12]")


def factor(unit: str, dimension: Dimension) -> float | None:
    """What turns `unit` into metres, seconds, knots or degrees; None if it is no such unit."""
    return _FACTORS[dimension].get(_plain(unit))


def is_froude(unit: str) -> bool:
    """Whether a speed is a Froude number, V/√(gL), whose factor depends on the ship."""
    return _plain(unit) in ("fn", "fr", "froude", "froudenumber")


def measures(unit: str, dimension: Dimension) -> bool:
    return factor(unit, dimension) is not None or (dimension == "speed" and is_froude(unit))


def are_alike(first: str, second: str, dimension: Dimension) -> bool:
    """Whether two spellings are of one unit."""
    same = factor(first, dimension) == factor(second, dimension)
    return same and measures(first, dimension) and measures(second, dimension)


def is_unit(text: str) -> bool:
    return any(_plain(text) in factors for factors in _FACTORS.values())


def is_rate(unit: str) -> bool:
    """Whether it is per second, as a roll velocity's deg/s is."""
    return _RATE.search(_plain(unit)) is not None


def examples(dimension: Dimension) -> str:
    """One spelling of each unit, for messages."""
    spelt = [spellings.split()[0] for _, spellings in _SPELLINGS[dimension]]
    return ", ".join(spelt + ["Fn"] * (dimension == "speed"))


def bare(unit: str) -> str:
    """A unit without its brackets; empty for the signs that mean "none"."""
    unit = unit.strip().strip("[](){}#").strip()
    return "" if unit in ("-", "--", "–", "1") else unit


@lru_cache(maxsize=2**12)
def key(name: str) -> str:
    """A name without case, spaces or punctuation: `Capsize Time` and `capsize_time` are one."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def split_header(header: str, names: Container[str]) -> tuple[str, str] | None:
    """The key, one of `names`, and the unit of a header such as `Hs [ft]`, `Hs, ft` or `hs_ft`.

    The unit is empty if none is written. What stands in brackets is returned even if it is no
    known unit, so that the caller can refuse it.
    """
    if len(header) > _LONGEST_HEADER:
        return None
    header = unicodedata.normalize("NFKC", header).strip()
    if found := _BRACKETED.fullmatch(header):
        for name in (found[1], found[1].partition("(")[0]):  # as in `phi(body) [rad]`
            if key(name) in names:
                return key(name), bare(found[2])
    if key(header) in names:  # first, since `V_s` is not V in seconds
        return key(header), ""
    for gap in _BEFORE_UNIT.finditer(header):
        name, unit = key(header[: gap.start()]), header[gap.end() :]
        if name in names and is_unit(unit):
            return name, unit
    return None


def unit_in(header: str) -> str:
    """The unit that a header of any name gives in brackets, or as its last word."""
    header = header[-_LONGEST_HEADER:]
    if found := _BRACKETED.fullmatch(header):
        return bare(found[2])
    ends = (header[gap.end() :] for gap in _BEFORE_UNIT.finditer(header))
    # In a name that we do not know, a last word of one or two letters need not be a unit.
    return next((end for end in ends if is_unit(end) and (len(end) > 2 or end == "°")), "")


@lru_cache(maxsize=2**12)
def _plain(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", bare(unit).replace("˚", "°")).casefold()
    return unit.replace(" ", "").replace("−", "-").removesuffix(".")
