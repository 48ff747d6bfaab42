"""Numbers as a reader sees them. A missing value is "unknown", and bounds are rounded outward."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

UNKNOWN = "unknown"
SMALLEST_SHOWN = 1e-12
HOURS_PER_YEAR = 8766

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NO_BREAK = "\u00a0"


def number(value: float | None, decimals: int | None = None, unit: str = "") -> str:
    """12,345.6 m. Without `decimals`, as many as the value has, up to three."""
    if value is None or math.isnan(value):
        return UNKNOWN
    if math.isinf(value):
        return "unbounded"
    text = (
        f"{value:z,.3f}".rstrip("0").rstrip(".") if decimals is None else f"{value:z,.{decimals}f}"
    )
    space = _NO_BREAK if unit[:1].isalpha() else ""
    return text.replace("-", "−") + space + unit


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def scientific(value: float | None, digits: int = 2) -> str:
    """A rate or probability: 0.25, 3.2×10⁻⁴."""
    return _scientific(value, digits, ROUND_HALF_EVEN)


def upper(value: float | None) -> str:
    """An upper bound, rounded up, and never shown as zero."""
    return _scientific(SMALLEST_SHOWN / 2 if value == 0 else value, 2, ROUND_CEILING)


def lower(value: float | None) -> str:
    """A lower bound, rounded down."""
    negligible = value is not None and 0 < value < SMALLEST_SHOWN
    return _scientific(0 if negligible else value, 2, ROUND_FLOOR)


def interval(low: float | None, high: float | None) -> str:
    """1.2×10⁻⁵ to 3.3×10⁻⁴."""
    ends = lower(low), upper(high)
    if ends == (UNKNOWN, UNKNOWN):
        return UNKNOWN
    return ends[1] if ends[1].startswith("<") else " to ".join(ends)


def odds(probability: float | None) -> str:
    """A probability as "1 in 3,100", rounded towards the greater risk."""
    if probability is None or math.isnan(probability):
        return UNKNOWN
    if probability > 0.9:
        return "near certainty"
    if probability > 0.5:
        return f"1 in {_round(1 / probability, 2, ROUND_FLOOR)}"
    if probability < 1e-9:
        return "under 1 in a billion"
    among = int(_round(1 / probability, 2, ROUND_FLOOR))
    for size, name in ((10**9, "billion"), (10**6, "million")):
        if among >= size:
            return f"1 in {among / size:g} {name}"
    return f"1 in {among:,}"


def at_most(upper: float | None) -> str:
    """An upper bound as odds that can follow "her chance is"."""
    said = odds(upper)
    if said == UNKNOWN or said.startswith("under"):
        return said
    return f"possibly {said}" if said.startswith("near") else f"up to {said}"


def limit(probability: float, hours: float | None) -> str:
    """A criterion as "1 in 100 in 12 hours", or with no `hours` "in a year". It is not rounded."""
    time = "a year" if hours is None else "an hour" if hours == 1 else counted(hours, "hour")
    return f"{one_in(probability)} in {time}"


def one_in(probability: float) -> str:
    """The limit of a criterion, without its duration."""
    among = float(_round(1 / probability, 4))
    return "1 in " + (f"{among / 1e6:,g} million" if among >= 1e6 else number(among))


def duration(hours: float | None) -> str:
    """A time that may be spent at risk, rounded down: 40 minutes, 8.3 hours, 12 days."""
    if hours is None or math.isnan(hours):
        return UNKNOWN
    if hours >= HOURS_PER_YEAR:
        return "over a year"
    if hours < 1 / 60:
        return "under a minute"
    if hours < 1:
        return counted(math.floor(_round(hours * 60, 12)), "minute")
    if hours < 72:
        return counted(float(_round(hours, 2, ROUND_FLOOR)), "hour")
    return counted(math.floor(hours / 24), "day")


def percent(share: float | None) -> str:
    """A share of 1. Only nothing is 0%, and only the whole is 100%."""
    if share is None or math.isnan(share):
        return UNKNOWN
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.995 <= share < 1 - 1e-12:
        return ">99%"
    return number(
        float(_round(100 * share, 2 if share < 0.1 else 12)), None if share < 0.1 else 0, "%"
    )


def counted(count: float, noun: str, plural: str = "") -> str:
    """1 run, 15,600 runs."""
    return number(count, unit=noun if count == 1 else plural or f"{noun}s")


def span(first: float, last: float, unit: str) -> str:
    """5 to 20 kn."""
    return (f"{number(first)} to " if first != last else "") + number(last, unit=unit)


def sea(hs: float, tp: float) -> str:
    """Hs 9 m, Tp 12.4 s."""
    height, period = number(round(hs, 2), unit="m"), number(round(tp, 1), unit="s")
    return f"Hs{_NO_BREAK}{height}, Tp{_NO_BREAK}{period}"


def direction(heading: float) -> str:
    """Where the seas come from, in words. Heading 0 is following seas."""
    names = ("following", "quartering", "beam", "bow", "head")
    folded = abs((heading + 180) % 360 - 180)
    return f"{names[int(folded / 45 + 0.5)]} seas"


def relative_heading(heading: float) -> str:
    """Where the seas meet her: 15° off the bow. A bare angle would read as a course to steer."""
    folded = abs((heading + 180) % 360 - 180)
    if folded % 0.5:  # a forecast's directions have decimals that no helmsman can use
        folded = math.floor(folded + 0.5 + 1e-9)
    named: dict[float, str] = {0: "dead astern", 90: "on the beam", 180: "dead ahead"}
    angle, end = (180 - folded, "bow") if folded > 90 else (folded, "stern")
    return named.get(folded) or f"{number(angle, unit='°')} off the {end}"


def compass(course: float) -> str:
    """A true course or direction: 075°."""
    return f"{math.floor(course + 0.5 + 1e-9) % 360:03d}°"


def sailing_condition(speed: float, heading: float) -> str:
    """15 kn with seas 45° off the stern."""
    return f"{number(speed, unit='kn')} with seas {relative_heading(heading)}"


def _round(value: float, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    # Twelve digits first, or the binary noise in 1e-4 would round it up to 1.1e-4.
    return Context(prec=digits, rounding=rounding).create_decimal(f"{value:.12g}")


def _scientific(value: float | None, digits: int, rounding: str) -> str:
    if value is None or not math.isfinite(value) or value == 0:
        return number(value)
    if 0 < value < SMALLEST_SHOWN:
        return f"<{power_of_ten(round(math.log10(SMALLEST_SHOWN)))}"
    rounded = _round(value, digits, rounding)
    exponent = rounded.adjusted()
    if -2 <= exponent < 6:
        return number(float(rounded), max(0, digits - 1 - exponent))
    return f"{number(float(rounded.scaleb(-exponent)), digits - 1)}×{power_of_ten(exponent)}"
