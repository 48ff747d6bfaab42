"""Which column of a record's table holds what."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys.quantities import QUANTITY_OF, RANK, named
from capsize_atlas.readers.sea_notes import Note
from capsize_atlas.readers.tables import Table

# The columns that are not the whole sea's height or period. An earlier name is preferred.
_OTHERS = {
    "year": "yy yyyy year yr",
    "month": "mo month mon",
    "day": "dd day dy",
    "hour": "hh hour hr hhmm hrmn",
    "minute": "mn minute",
    "mm": "mm",  # the month, and then the minute
    "date": "date yyyymmdd dateutc datum fecha dato",
    "time": "validtime datetimeutc timeutc timestamputc utctime epochtime unixtime epoch "
    "datetimegmt timegmt datetime dateandtime timestamp time timeindex wavetime isotime "
    "yyyymmddhh yyyymmddhhmm yyyymmddhhmmss dateheure zeit uhrzeit heure hora",
    "station": "station stationid stnid stn buoy buoyid stationname site",
    "latitude": "latitude lat yp",
    "longitude": "longitude lon long xp",
    "swp": "swp",  # NDBC's swell and wind sea
    "wwh": "wwh",
    "wwp": "wwp",
}
ROLE_OF = {name: role for role, names in _OTHERS.items() for name in names.split()} | QUANTITY_OF
_PREFERENCE = {name: rank for rank, name in enumerate(ROLE_OF)}
_AFTER = {("year", "m"): "month", ("month", "d"): "day", ("day", "h"): "hour"}
_AFTER |= {("hour", letters): "minute" for letters in ("m", "mi", "min")}  # elsewhere, a minimum
_INDEX = ("", "t", "index", "unnamed0")  # as pandas heads an index of times
_SEAS = re.compile(r"total|combined|wind[ _-]?(?:sea|wave)|swell")


class RecordColumn(NamedTuple):
    place: int
    role: str  # a key of `_OTHERS`, or a quantity; "swh" is the swell's height
    name: str
    unit: str  # as its header has it


@cache
def _split(cell: str) -> tuple[str, str]:
    return named(cell) or units.split_header(cell, ROLE_OF) or (units.key(cell), "")


def roles(headers: Sequence[str]) -> list[str]:
    """Empty for a column that is not known."""
    return _roles(*headers)


@lru_cache(maxsize=64)
def _roles(*headers: str) -> list[str]:
    found: list[str] = []
    for header in headers:
        name = "" if header[:1].isdigit() else _split(header)[0]
        found.append(ROLE_OF.get(name) or _AFTER.get(("".join(found[-1:]), name), ""))
    # Of NDBC's `MM` and `mm`, whose case may have been changed, the month is nearer the year.
    places = [place for place, role in enumerate(found) if role == "mm"]
    if places and "month" not in found:
        year = found.index("year") if "year" in found else 0
        found[min(places, key=lambda place: abs(place - year))] = "month"
    timed, seas = (
        {"time", "date", "year"} & set(found),
        {"hs", "tp", "tz", "t1", "tm10"} & set(found),
    )
    if not timed and len(seas) > 1 and all(headers[1:2]) and units.key(headers[0]) in _INDEX:
        found[0] = "time"
    return ["minute" if role == "mm" else role for role in found]


def is_header(cells: list[str]) -> bool:
    named = set(roles(cells))
    dated = bool(named & {"time", "date"}) and bool(named & {"hs", "station", "tp"})
    is_units = "hs" not in named and units.key(cells[0]) == "yr"  # NDBC's: yr mo dy hr mn
    return dated or ({"year", "day", "hour"} <= named and not is_units)


def known_columns(table: Table, titles: Sequence[Note]) -> list[RecordColumn]:
    """In order of preference."""
    alike: dict[tuple[str, str], list[RecordColumn]] = {}
    for place, role in enumerate(roles(table.headers)):
        if role:
            name, unit = _split(table.headers[place])
            alike.setdefault((role, name), []).append(RecordColumn(place, role, name, unit))
    columns = [_whole_sea(table, each, titles) for each in alike.values()]
    if any(each.role == "wwh" or each.name == "wvht" for each in columns):
        columns = [each._replace(role="swh") if each.name == "swh" else each for each in columns]
    return sorted(columns, key=lambda each: RANK.get(each.name, _PREFERENCE.get(each.name, 0)))


def _whole_sea(table: Table, alike: list[RecordColumn], titles: Sequence[Note]) -> RecordColumn:
    """Of columns with one name, that which a title such as `TOTAL SEA  SWELL` points to."""
    if len(alike) == 1 or alike[0].role in ("latitude", "longitude", "period"):
        return alike[0]
    for _, title in reversed(titles) if alike[0].name in RANK else ():
        whole = [sea in ("total", "combined") for sea in _SEAS.findall(title.lower())]
        if sum(whole) == 1 and len(whole) > 1 and (whole[0] or len(whole) == len(alike)):
            return alike[whole.index(True)]
    first, second = (table.headers[each.place] for each in alike[:2])
    cause = f"both {first} and {second} give the {alike[0].role}."
    raise InputError(
        Problem(table.file, table.header_line, cause, "Rename the one that is not meant.")
    )
