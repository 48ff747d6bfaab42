"""A table with a row for each waypoint."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import product

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits, units
from capsize_atlas.readers.buoys import times
from capsize_atlas.readers.buoys.zones import stated_offset, zone_notes
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.readers.routes.angles import HEMISPHERES, read_angle
from capsize_atlas.readers.routes.route import Place, Route, Waypoint, refuse_many
from capsize_atlas.readers.rows import WORKSHEET, Rows, split_text
from capsize_atlas.readers.scatter.words import TOTALS
from capsize_atlas.readers.tables import Table, one_table, read_sheets
from capsize_atlas.readers.text import decode
from capsize_atlas.sea.constants import HOUR

# The earlier name is taken where a table has two.
_SYNONYMS = {
    "latitude": "lat latitude latdeg latdd",
    "longitude": "lon long lng longitude londeg longdeg londd",
    "name": "name waypointname wpname wptname waypoint wp wpt",
    "speed": "speed legspeed plannedspeed spd stw sog knots kn kts",
    "eta": "eta etautc arrival time timeutc datetime datetimeutc utc",
    "etd": "etd etdutc departure depart",
    "date": "date",
    "stay": "stay stop wait",
    "sailing": "sailing geometry geometrytype legtype rlgc gcrl leg type",
}
_COLUMN_OF = {name: column for column, names in _SYNONYMS.items() for name in names.split()}
_REST_OF_ANGLE = re.compile(
    r"(lat(itude)?|lon(g|gitude)?)?(min(utes?|s)?|sec(onds?|s)?|ns|ew|hem\w*|dir)?"
)
_RHUMB_LINE = {"", "rl", "rhumb", "rhumbline", "loxodrome", "mercator"}
_GREAT_CIRCLE = {"gc", "greatcircle", "orthodrome"}
_NOTHING = ("", "-", "–", "—", "n/a", "na", "nan")

Columns = dict[str, tuple[int, str]]  # the place and stated unit of each


def read_waypoint_table(data: bytes, file: str) -> Route:
    table = one_table(
        _sheets(data, file), file, lambda cell: bool(units.split_header(cell, _COLUMN_OF))
    )
    refuse_many(len(table.rows), file)
    columns = _columns(table)
    if len(table.rows) and units.key(table.rows[len(table.rows) - 1][0]) in TOTALS:
        unplaced = not any(table.text(columns[each][0])[-1] for each in HEMISPHERES)
        table = replace(table, rows=table.rows.select(slice(len(table.rows) - unplaced)))
    places = [Place(file, int(line)) for line in table.lines]
    lats, lons = (_angles(table, what, *columns[what], places) for what in HEMISPHERES)
    names = table.text(columns["name"][0]) if "name" in columns else [""] * len(places)
    circles, speeds = _great_circles(table, columns, places), _speeds(table, columns, places)
    (etas, etds), doubts = _times(table, columns)
    stays = _stays(table, columns, places)
    # A first row that has what the last lacks shows that each row is of the leg *from* it.
    if speeds and speeds[0] and not speeds[-1]:
        speeds = [None, *speeds[:-1]]
    elif speeds and speeds[0] and len(set(speeds)) > 1:
        doubts.append(_which_leg(table, "speed"))
    if circles and circles[0] is not None and circles[-1] is None:
        circles = [None, *circles[:-1]]
    unclear = bool(circles) and circles[0] is not None and len(set(map(bool, circles))) > 1
    positions = map(Place.position, places, lats, lons)
    rows = zip(places, positions, names, circles, speeds, etas, etds, stays, strict=True)
    waypoints = [
        Waypoint(lat, lon, name, place.line, bool(circle), speed, eta, etd, stay)
        for place, (lat, lon), name, circle, speed, eta, etd, stay in rows
    ]
    warnings = table.remarks + [_which_leg(table, "sailing")] * unclear
    return Route(file, "", waypoints, warnings, doubts)


def _sheets(data: bytes, file: str) -> list[Rows]:
    """47 34.5 N would mislead a search for the separator among the rows, so the header tells it."""
    sheets = read_sheets(data, file)
    if not sheets or sheets[0].separator == WORKSHEET:
        return sheets
    text = decode(data, file)
    for line, separator in product(text.split("\n", limits.HEADER_LINES)[:-1], "\t;|,"):
        named = (units.split_header(cell.strip(' "'), _COLUMN_OF) for cell in line.split(separator))
        if {_COLUMN_OF[each[0]] for each in named if each} >= HEMISPHERES.keys():
            return [split_text(text, file, separator)]
    return sheets


def _which_leg(table: Table, what: str) -> Problem:
    cause = f"every row has a {what}. Each is taken for the leg that leads to that waypoint."
    remedy = "Leave the first row's empty to confirm it, or the last row's for the leg from it."
    return Problem(table.file, table.header_line, cause, remedy, doubt="leg-to-or-from")


def _columns(table: Table) -> Columns:
    columns: Columns = {}
    header, order = Place(table.file, table.header_line), list(_COLUMN_OF)
    named = [(units.split_header(each, _COLUMN_OF), at) for at, each in enumerate(table.headers)]
    found = sorted((order.index(split[0]), at, split[1]) for split, at in named if split)
    for rank, at, unit in found:
        column, cells = _COLUMN_OF[order[rank]], set(map(units.key, table.text(at)))
        if order[rank] in ("leg", "type") and not cells & (_GREAT_CIRCLE | _RHUMB_LINE - {""}):
            continue  # a leg's number or length
        if column not in columns:
            columns[column] = at, unit or table.units[at]
        elif column in ("speed", *HEMISPHERES) and not _continues(table, at):
            raise header.fault(f"two columns give the {column}.", "Remove or rename one.")
    if lacking := [column for column in HEMISPHERES if column not in columns]:
        listed = some([shown(each) for each in table.headers if each], 20)
        cause = f"it has no column of {' or '.join(lacking)}. Its columns are {listed}."
        raise header.fault(cause, "Name them lat and lon.")
    return columns


def _continues(table: Table, at: int) -> bool:
    """Whether a column holds the minutes, seconds or hemisphere of the angle before it."""
    key, cells = units.key(table.headers[at]), set(table.text(at)) - {""}
    if key in _COLUMN_OF or not cells:
        return False
    return bool(_REST_OF_ANGLE.fullmatch(key)) or {cell.upper() for cell in cells} <= set("NSEW")


def _angles(table: Table, what: str, at: int, unit: str, places: list[Place]) -> list[float]:
    letters = HEMISPHERES[what]
    sides = {word[0] for word in re.findall(r"\b(?:[NSEW]|NORTH|SOUTH|EAST|WEST)\b", unit.upper())}
    if "rad" in unit.lower():
        raise Place(table.file, table.header_line).fault(f"the {what} must be in degrees.")
    parts = [table.text(at)]
    while at + len(parts) < len(table.headers) and _continues(table, at + len(parts)):
        parts.append(table.text(at + len(parts)))
    stated = letters[1] * (sides == {letters[1]})
    cells = (" ".join(row).strip() for row in zip(*parts, strict=True))
    return [read_angle(cell, what, each, stated) for cell, each in zip(cells, places, strict=True)]


def _cells(table: Table, columns: Columns, column: str) -> list[str]:
    cells = table.text(columns[column][0]) if column in columns else [""] * len(table.rows)
    return ["" if cell.lower() in _NOTHING else cell for cell in cells]


def _great_circles(table: Table, columns: Columns, places: list[Place]) -> list[bool | None]:
    cells = _cells(table, columns, "sailing")
    for cell, place in zip(cells, places, strict=True):
        if units.key(cell) not in _GREAT_CIRCLE | _RHUMB_LINE:
            raise place.fault(f"the sailing is {shown(cell)}, but must be RL or GC.")
    return [units.key(cell) in _GREAT_CIRCLE if cell else None for cell in cells]


def _factor(table: Table, at: int, unit: str, dimension: units.Dimension) -> float:
    if (factor := units.factor(unit, dimension)) is None:
        cause = f"{shown(table.headers[at])} is in {shown(unit)}, which is no unit of {dimension}."
        raise Place(table.file, table.header_line).fault(cause)
    return factor


def _speeds(table: Table, columns: Columns, places: list[Place]) -> list[float | None]:
    at, unit = columns.get("speed", (0, ""))
    factor = _factor(table, at, unit or "kn", "speed")
    return [
        place.speed(factor * place.number("the speed", cell)) if cell else None
        for cell, place in zip(_cells(table, columns, "speed"), places, strict=True)
    ]


def _stays(table: Table, columns: Columns, places: list[Place]) -> list[float | None]:
    at, unit = columns.get("stay", (0, ""))
    stays: list[float | None] = []
    for cell, place in zip(_cells(table, columns, "stay"), places, strict=True):
        if not cell or ":" in cell or cell.startswith("P"):
            stays.append(place.span("the stay", cell))
        elif (count := place.number("the stay", cell)) < 0:
            raise place.fault(f"the stay is {count:g}, but must be 0 or more.")
        else:
            stays.append(count * _factor(table, at, unit or "h", "time") / HOUR)
    return stays


def _times(table: Table, columns: Columns) -> tuple[list[list[datetime | None]], list[Problem]]:
    """The ETAs and the ETDs, in UTC."""
    dates = _cells(table, columns, "date")
    cells = [
        f"{date} {cell}".strip() if cell and not times.have_dates([cell]) else cell
        for column in ("eta", "etd")
        for date, cell in zip(dates, _cells(table, columns, column), strict=True)
    ]
    found: list[datetime | None] = [None] * len(cells)
    doubts: list[Problem] = []
    if filled := [at for at, cell in enumerate(cells) if cell]:
        texts = [cells[at] for at in filled]
        rows = replace(table.rows, lines=table.lines[[at % len(dates) for at in filled]])
        try:
            read = times.from_text(replace(table, rows=rows), texts, None).tolist()
        except InputError as error:
            remedy = "Write each time with its date, as 2021-01-13T22:00Z."
            raise InputError(*(replace(each, remedy=remedy) for each in error.problems)) from None
        headers = [
            (table.header_line, f"{table.headers[at]} {unit}")
            for at, unit in (columns[each] for each in ("eta", "etd", "date") if each in columns)
        ]
        notes = [(line, re.sub(r"\bLT\b", "local time", text)) for line, text in headers]
        notes = [(line, re.sub(r"(?i)\blocal\b(?! time)", "local time", t)) for line, t in notes]
        ahead, doubts = stated_offset(table.file, [*notes, *table.notes, *zone_notes(table)])
        zoned = times.have_zones(texts)
        for at, time, has_zone in zip(filled, read, zoned, strict=True):
            found[at] = time - timedelta(seconds=0 if has_zone else ahead)
        doubts = [] if zoned.all() else doubts
    return [found[: len(dates)], found[len(dates) :]], doubts
