"""What a NetCDF variable means: by its CF standard name, and then by its source's name."""

import re

from capsize_atlas.readers import units
from capsize_atlas.readers.buoys.quantities import QUANTITY_OF
from capsize_atlas.readers.forecasts.fields import PARTITIONS, Meaning
from capsize_atlas.readers.sea_names import DIRECTION_NAMES, PART_NAMES, Part, Quantity

_QUANTITIES: dict[str, Quantity] = {
    each: each for each in ("hs", "tp", "fp", "tm10", "t1", "tz", "period")
}
_CF_PARTS: dict[str, Part] = {
    "": "total",
    "wind": "wind",
    "swell": "swell",
    "primaryswell": "swell1",
    "secondaryswell": "swell2",
    "tertiaryswell": "swell3",
}
_NUMBERED: tuple[Part, ...] = ("wind", *PARTITIONS)  # WAVEWATCH III's partitions, from 0
_CF = re.compile(rf"seasurface({'|'.join(_CF_PARTS)})wave(\w+?)(?:partition(\d))?")
_CF_DIRECTION = re.compile(r"(?:mean)?(?:from|to)direction(atvariancespectraldensitymaximum)?")
_ICE = ("seaiceareafraction", "siconc", "ci", "ice", "icec", "icecsurface")
_OWN: dict[str, Meaning] = {
    **{name: Meaning("total", kind) for name, kind in DIRECTION_NAMES.items()},
    **{
        name: Meaning(part, quantity)
        for part, quantities in PART_NAMES.items()
        for quantity, names in quantities.items()
        for name in names.split()
    },
}
_GRIB_MEANS = ("mpww", "mpts")  # ecCodes's names, which are the same for every centre
_WW3_MEANS = ("t01", "t02", "t0m1")  # of the whole sea, though given a wind wave's standard name


def meaning_of(name: str, standard_name: str, long_name: str, of_ncep: bool) -> Meaning | None:
    """A source's name may narrow the standard name: to a part of the sea, or a kind of period."""
    name, standard = units.key(name), units.key(standard_name)
    if standard == _ICE[0] or (name in _ICE and standard in ("", "unknown")):
        return Meaning("total", "ice")
    own, stated = _by_name(name), _by_standard_name(standard)
    if own and name in _GRIB_MEANS and of_ncep:
        return own._replace(quantity="tp")
    if not stated:
        if standard in ("", "unknown"):
            return own or _by_name(units.key(long_name))
        return own if "wave" in standard or "swell" in standard else None
    if not own:
        return stated
    if name in _WW3_MEANS and stated.part == "wind":
        return own
    part = own.part if stated.part in ("total", "swell") and own.part != "total" else stated.part
    narrows = stated.quantity == "period" and own.quantity in _QUANTITIES.keys() - {"hs"}
    return Meaning(part, own.quantity if narrows else stated.quantity)


def is_named(name: str) -> bool:
    """Whether the variable's own name is a known one."""
    return _by_name(units.key(name)) is not None


def _by_name(name: str) -> Meaning | None:
    if name in _OWN:
        return _OWN[name]
    return Meaning("total", _QUANTITIES[QUANTITY_OF[name]]) if name in QUANTITY_OF else None


def _by_standard_name(standard: str) -> Meaning | None:
    if not (found := _CF.fullmatch(standard)):
        return _by_name(standard) if standard.startswith("significant") else None
    part, rest = _CF_PARTS[found[1]], found[2]
    if found[3]:
        if int(found[3]) >= len(_NUMBERED):
            return None
        part = _NUMBERED[int(found[3])]
    if direction := _CF_DIRECTION.fullmatch(rest):
        return Meaning(part, "peak direction" if direction[1] else "direction")
    if rest in ("meanperiod", "period"):
        return Meaning(part, "period")
    whole_sea = _by_name(f"seasurfacewave{rest}")
    return whole_sea and whole_sea._replace(part=part)
