"""What a GRIB parameter means, which for a period depends on the centre that made it."""

from capsize_atlas.readers.forecasts.fields import PARTITIONS, Meaning
from capsize_atlas.readers.sea_names import Part, Quantity

NCEP, ECMWF = 7, 98
CENTRES = {NCEP: "NOAA NCEP", ECMWF: "ECMWF"}
OCEAN, WAVES, ICE = 10, 0, 2  # GRIB 2's discipline, and two of its categories
FROM_EDITION_1 = 192  # ECMWF's own discipline, whose categories are its tables of GRIB 1
IN_SEQUENCE = 241  # NCEP's kind of level, which numbers the swells

# WMO code table 4.2-10-0: the numbers of each quantity, for these parts.
_PARTS: tuple[Part, ...] = ("total", "wind", "swell", *PARTITIONS)
_NUMBERS: list[tuple[Quantity, tuple[int | None, ...]]] = [
    ("hs", (3, 5, 8, 47, 48, 49)),
    ("tp", (34, 35, 36, 65, 66, 67)),
    ("period", (15, 6, 9, 50, 51, 52)),
    ("t1", (25, 26, 27)),
    ("tz", (28, 29, 30)),
    ("direction", (14, 75, 74, 53, 54, 55)),
    ("direction", (None, 4, 7)),
    ("peak direction", (46, 71, 72, 68, 69, 70)),
    ("peak direction", (10,)),
]
_WAVES = {
    number: Meaning(part, quantity)
    for quantity, numbers in _NUMBERS
    for part, number in zip(_PARTS, numbers, strict=False)
    if number is not None
}
_PRIMARY_PERIOD = 11
_NCEP_PEAKS = (6, 9, _PRIMARY_PERIOD)  # named "mean", but WAVEWATCH III puts peak periods there

# GRIB 1's parameters, as the numbers above: ECMWF's table 140, and WMO's table 2.
_ECMWF_WAVES = {121: 47, 122: 53, 123: 50, 124: 48, 125: 54, 126: 51, 127: 49, 128: 55, 129: 52}
_ECMWF_WAVES |= {220: 25, 221: 28, 223: 26, 224: 29, 226: 27, 227: 30, 229: 3, 230: 14, 231: 34}
_ECMWF_WAVES |= {232: 15, 234: 5, 235: 75, 236: 6, 237: 8, 238: 74, 239: 9}
_WMO_WAVES = {100 + offset: 3 + offset for offset in range(9)}


def as_edition_2(centre: int, table: int, parameter: int) -> tuple[int, int] | None:
    """The category and number of a GRIB 1 parameter."""
    is_wmo = table < 128
    if (is_wmo and parameter == 91) or (centre, table, parameter) == (ECMWF, 128, 31):
        return ICE, 0
    numbers = _WMO_WAVES if is_wmo else _ECMWF_WAVES if (centre, table) == (ECMWF, 140) else {}
    return (WAVES, numbers[parameter]) if parameter in numbers else None


def meaning_of(centre: int, category: int, number: int, swell: int | None = None) -> Meaning | None:
    """`swell` is the level, where that numbers the swells."""
    if (category, number) == (ICE, 0):
        return Meaning("total", "ice")
    found = Meaning("total", "period") if number == _PRIMARY_PERIOD else _WAVES.get(number)
    if category != WAVES or found is None:
        return None
    part, quantity = found
    if swell is not None:
        if part != "swell" or not 1 <= swell <= len(PARTITIONS):
            return None
        part = PARTITIONS[swell - 1]
    if centre == NCEP and number in _NCEP_PEAKS:
        quantity = "tp"
    elif centre == ECMWF and quantity == "period":
        quantity = "tm10"
    return Meaning(part, quantity)
