"""GPX 1.0 and 1.1: a route, or else a track. Its legs are taken as rhumb lines."""

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.readers.routes.route import Place, Route, Waypoint, refuse_many
from capsize_atlas.readers.routes.xml_tree import Element

_POINTS = {"rte": ("rtept",), "trk": ("trkseg", "trkpt")}
_WORDS = {"rte": "routes", "trk": "tracks"}


def read_gpx(root: Element, file: str) -> Route:
    found = {tag: [each for each in root.all(tag) if each.all(*_POINTS[tag])] for tag in _POINTS}
    warnings = []
    if tag := next((tag for tag in _POINTS if found[tag]), None):
        first, *others = found[tag]
        if others:
            names = some([shown(each.text("name")) for each in found[tag]])
            cause = f"it holds several {_WORDS[tag]}: {names}."
            raise Place(file, others[0].line).fault(cause, "Export the one that is meant.")
        name, points = first.text("name"), first.all(*_POINTS[tag])
        if tag == "rte" and found["trk"]:
            warnings.append(Problem(file, first.line, "its route is used, and not its track."))
    else:
        name, points = "", root.all("wpt")
        cause = "it has marks, but no route or track. They are joined in the file's order."
        remedy = "Export the route itself."
        warnings.append(Problem(file, None, cause, remedy, doubt="loose-waypoints"))
    refuse_many(len(points), file)
    return Route(file, name, [_waypoint(each, file) for each in points], warnings)


def _waypoint(point: Element, file: str) -> Waypoint:
    place = Place(file, point.line)
    lat, lon = place.position(*(place.number(key, point.attribute(key)) for key in ("lat", "lon")))
    time = place.time("time", point.text("time"))
    return Waypoint(lat, lon, point.text("name"), point.line, eta=time)
