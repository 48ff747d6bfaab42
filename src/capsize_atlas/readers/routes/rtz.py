"""RTZ 1.0 to 1.2, the route of IEC 61174."""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from typing import Any

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.readers.routes.route import Place, Route, Waypoint, refuse_many
from capsize_atlas.readers.routes.xml_tree import Element

_IS_GREAT_CIRCLE = {"loxodrome": False, "orthodrome": True}
_ENTRIES = ("scheduleElement", "sheduleElement")  # RTZ 1.0 spells it so
_TIMES = ("eta", "etd")
_ALIKE = {"eta": 300.0, "etd": 300.0, "stay": 0.1, "speed": 0.1}  # s, s, hours and knots

Entries = dict[str, dict[str, Any]]  # fields of a `Waypoint`, by its id


def read_rtz(root: Element, file: str, wanted: str | None) -> Route:
    elements = root.all("waypoints", "waypoint")
    refuse_many(len(elements), file)
    defaults = root.all("waypoints", "defaultWaypoint")
    default = any(_is_great_circle(each, file, False) for each in defaults)
    waypoints = [_waypoint(each, file, default) for each in elements]
    ids = [_id(each, "id") for each in elements]
    entries, warnings = _schedule(root, file, wanted, Counter(ids))
    timed = [replace(each, **entries.get(id, {})) for id, each in zip(ids, waypoints, strict=True)]
    return Route(file, root.attribute("routeInfo", "routeName") or "", timed, (), warnings)


def _id(element: Element, attribute: str) -> str:
    written = element.attributes.get(attribute, "").strip()
    return written.lstrip("0") or written[:1]


def _waypoint(element: Element, file: str, default: bool) -> Waypoint:
    if len(positions := element.all("position")) != 1:
        cause = f"this waypoint has {'several positions' if positions else 'no position'}."
        raise Place(file, element.line).fault(cause)
    place, stated = Place(file, positions[0].line), positions[0].attributes
    lat, lon = place.position(*(place.number(each, stated.get(each)) for each in ("lat", "lon")))
    name = element.attributes.get("name", "").strip()
    return Waypoint(lat, lon, name, element.line, _is_great_circle(element, file, default))


def _is_great_circle(waypoint: Element, file: str, default: bool) -> bool:
    if not (kind := (waypoint.attribute("leg", "geometryType") or "").strip()):
        return default
    if kind.lower() not in _IS_GREAT_CIRCLE:
        cause = f"geometryType is {shown(kind)}, but must be Loxodrome or Orthodrome."
        raise Place(file, waypoint.all("leg")[0].line).fault(cause)
    return _IS_GREAT_CIRCLE[kind.lower()]


def _schedule(
    root: Element, file: str, wanted: str | None, ids: Counter[str]
) -> tuple[Entries, list[Problem]]:
    schedules = root.all("schedules", "schedule")
    if wanted is None:
        chosen = [
            each for each in schedules if _listed(each, "manual") + _listed(each, "calculated")
        ]
    else:
        chosen = [each for each in schedules if wanted in map(each.attribute, ("name", "id"))]
        if not chosen:
            remedy = f"It has: {some(list(map(_title, schedules))) or 'none'}."
            raise Place(file, None).fault(f"it has no schedule {shown(wanted)}.", remedy)
    if not chosen:
        return {}, []
    first, warnings = chosen[0], []
    if chosen[1:]:
        cause = f"it has several schedules: {some(list(map(_title, chosen)))}. The first is used."
        remedy = "Choose one by its name or id, with --schedule, or a mission's `schedule`."
        warnings.append(Problem(file, first.line, cause, remedy, doubt="several-schedules"))
    manual, calculated = (_entries(first, kind, file, ids) for kind in ("manual", "calculated"))
    if (line := _first_conflict(manual, calculated)) is not None:
        cause = (
            "the manual schedule differs from the calculated one here. The manual one is used, "
            "with only the speeds and stays of the other."
        )
        remedy = "Calculate the schedule again in the chart system."
        warnings.append(Problem(file, line, cause, remedy, doubt="schedule-conflict"))
        calculated = {id: _untimed(entry) for id, entry in calculated.items()}
    return {id: calculated.get(id, {}) | manual.get(id, {}) for id in ids}, warnings


def _title(schedule: Element) -> str:
    return shown(schedule.attribute("name") or schedule.attribute("id") or "")


def _listed(schedule: Element, kind: str) -> list[Element]:
    return [element for tag in _ENTRIES for element in schedule.all(kind, tag)]


def _entries(schedule: Element, kind: str, file: str, ids: Counter[str]) -> Entries:
    entries: Entries = {}
    for element in _listed(schedule, kind):
        place, stated, id = (
            Place(file, element.line),
            element.attributes,
            _id(element, "waypointId"),
        )
        if ids[id] != 1:
            count = "several waypoints have" if ids[id] else "no waypoint has"
            raise place.fault(f"the schedule names the id {shown(id)}, which {count}.")
        found: dict[str, Any] = {each: place.time(each, stated.get(each)) for each in _TIMES}
        found["stay"] = place.span("stay", stated.get("stay"))
        if stated.get("speed", "").strip():
            found["speed"] = place.speed(place.number("speed", stated["speed"]))
        found = {key: value for key, value in found.items() if value is not None}
        entry = entries.setdefault(id, {})
        if any(entry.get(key, value) != value for key, value in found.items()):
            raise place.fault(f"the schedule has two entries for the id {shown(id)} that differ.")
        entry |= found | {"line": element.line}
    return entries


def _first_conflict(manual: Entries, calculated: Entries) -> int | None:
    for id, entry in manual.items():
        other = calculated.get(id, {})
        for key in _ALIKE.keys() & entry.keys() & other.keys():
            apart = entry[key] - other[key]
            if abs(apart.total_seconds() if key in _TIMES else apart) > _ALIKE[key]:
                return int(entry["line"])
    return None


def _untimed(entry: dict[str, Any]) -> dict[str, Any]:
    """A wait between its ETA and its ETD is kept, as a stay."""
    kept = {key: value for key, value in entry.items() if not isinstance(value, datetime)}
    if "eta" in entry and "etd" in entry:
        kept.setdefault("stay", max((entry["etd"] - entry["eta"]).total_seconds() / 3600, 0))
    return kept
