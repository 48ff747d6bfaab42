"""How long each leg and each stay takes, from whatever a route's schedule states.

Times decide where she meets the weather, so where they disagree with the speeds the times hold.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.routes.route import FASTEST, Route
from capsize_atlas.sea.constants import Array

AGREEMENT = 0.02  # of a time under way, within which the speeds stated are hers
ROUNDING = 2 / 60  # hours, by which times to the minute may differ besides
SAME_PLACE = 1e-4  # nautical miles

_HOUR = timedelta(hours=1)
_GIVE_SPEED = "Give a speed in knots, with --speed or a mission's `speed`."


@dataclass
class Timetable:
    hours: Array  # of each leg
    speed: Array  # knots, of each leg; 0 where she lies stopped
    stay: Array  # hours at each waypoint; none at either end, which is in port
    departure: datetime | None
    source: str  # of the speeds: "given", "schedule" or "times"
    warnings: list[Problem] = field(default_factory=list)


def timetable(route: Route, distance: Array, speed: float | None) -> Timetable:
    """`speed` overrides that of every leg. The schedule's stays and its departure still hold."""
    if not (distance > SAME_PLACE).any():
        raise InputError(Problem(route.file, None, "all its waypoints are in one place."))
    distance = np.where(distance > SAME_PLACE, distance, 0)
    if speed is None:
        return _scheduled(route, distance)
    hours, speeds = distance / speed, np.full(distance.size, speed)
    with suppress(InputError):
        own = _scheduled(route, distance)
        stopped = own.speed == 0
        hours, speeds = np.where(stopped, own.hours, hours), np.where(stopped, 0, speeds)
        return Timetable(hours, speeds, own.stay, own.departure, "given", _in_port(route))
    stay = _stays(route)
    return Timetable(hours, speeds, stay, _departure(route, hours, stay), "given", _in_port(route))


def _scheduled(route: Route, distance: Array) -> Timetable:
    stated = np.array([each.speed or np.nan for each in route.waypoints[1:]])
    table = Timetable(distance / stated, stated.copy(), _stays(route), None, "schedule")
    timed = [index for index, each in enumerate(route.waypoints) if each.eta or each.etd]
    for first, last in pairwise(timed):
        _fit_between(route, distance, table, first, last)
    _fill_in(route, distance, table)
    table.departure = _departure(route, table.hours, table.stay)
    table.warnings += _in_port(route)
    return table


def _stays(route: Route) -> Array:
    """Of an ETD after an ETA and a stay that is stated, the longer."""
    stays = np.zeros(len(route.waypoints))
    for index, each in enumerate(route.waypoints[1:-1], 1):
        waited = (each.etd - each.eta) / _HOUR if each.eta and each.etd else 0.0
        if waited < 0:
            cause = f"she is to leave {shown(route.label(index))} before she arrives there."
            raise InputError(Problem(route.file, each.line, cause, "Correct its ETA or its ETD."))
        stays[index] = max(waited, each.stay or 0)
    return stays


def _leaves(route: Route, index: int, stay: Array) -> datetime:
    each = route.waypoints[index]
    stayed = stay[index] if index else each.stay or 0
    if each.eta and (index or not each.etd):
        return each.eta + min(stayed, 1e6) * _HOUR
    assert each.etd
    return each.etd


def _fit_between(route: Route, distance: Array, table: Timetable, first: int, last: int) -> None:
    """Make the legs between two waypoints that have times take just that long."""
    legs, end = slice(first, last), route.waypoints[last]
    arrives = end.eta or end.etd
    assert arrives
    allowed = (arrives - _leaves(route, first, table.stay)) / _HOUR
    allowed -= table.stay[first + 1 : last].sum() + (0 if end.eta else end.stay or 0)
    miles, planned = distance[legs], np.where(distance[legs] > 0, table.hours[legs], 0)
    needed, slack = planned.sum(), AGREEMENT * abs(allowed) + ROUNDING
    between = f"from {shown(route.label(first))} to {shown(route.label(last))}"
    if not miles.any() and allowed >= 0:
        table.hours[legs], table.speed[legs] = allowed / miles.size, 0
    elif abs(needed - allowed) <= slack and allowed > -ROUNDING:
        table.hours[legs] = planned * allowed / needed if allowed > 0 < needed else planned
    elif needed < allowed and not end.eta:  # she arrives early, and waits for her ETD
        table.stay[last] += (allowed - needed) * (last < distance.size)
    elif not miles.sum() <= FASTEST * allowed:
        cause = f"its times leave {allowed:.3g} hours for the {miles.sum():,.1f} miles {between}."
        raise InputError(Problem(route.file, end.line, cause, f"Correct them. Or: {_GIVE_SPEED}"))
    else:
        unstated, left = np.isnan(planned), allowed - np.nansum(planned)
        if unstated.any() and miles[unstated].sum() <= FASTEST * left:
            table.hours[legs] = np.where(unstated, miles * left / miles[unstated].sum(), planned)
        else:
            shares = miles if unstated.any() else planned
            table.hours[legs], unstated = shares * allowed / shares.sum(), np.ones_like(unstated)
            cause = (
                f"its speeds and its times disagree {between}. The times are used, which mean "
                f"{miles.sum() / allowed:.1f} kn."
            )
            remedy = f"Correct the schedule. Or: {_GIVE_SPEED}"
            doubt = Problem(route.file, end.line, cause, remedy, "disagree", "speeds-and-times")
            table.warnings.append(doubt)
        # To a tenth of a knot, lest 20 kn by a chart system's own miles be beyond an atlas's 20.
        made = (miles / np.maximum(table.hours[legs], 1e-12)).round(1)
        table.speed[legs], table.source = np.where(unstated, made, table.speed[legs]), "times"


def _fill_in(route: Route, distance: Array, table: Timetable) -> None:
    """A leg with neither a speed nor times is sailed as fast as the one before, or else after."""
    lacking = np.flatnonzero(np.isnan(table.speed) & (distance > 0)).tolist()
    opening, known = route.waypoints[0].speed, np.flatnonzero(table.speed > 0)
    if lacking and not (opening or known.size):
        raise InputError(Problem(route.file, None, "it has no speeds or times.", _GIVE_SPEED))
    for leg in lacking:
        before = int(np.searchsorted(known, leg)) - 1
        speed = opening if before < 0 and opening else table.speed[known[max(before, 0)]]
        table.speed[leg], table.hours[leg] = speed, distance[leg] / speed
    table.hours, table.speed = np.nan_to_num(table.hours), np.nan_to_num(table.speed)
    if lacking:
        leg = lacking[0]
        cause = (
            f"the leg to {shown(route.label(leg + 1))} has no speed, so {table.speed[leg]:g} kn is "
            "taken from its neighbour." + f" So for {len(lacking) - 1} more." * (len(lacking) > 1)
        )
        remedy = "A waypoint's speed is that of the leg that leads to it."
        matters = len({opening, *table.speed} - {None, 0}) > 1
        line = route.waypoints[leg + 1].line
        table.warnings.append(Problem(route.file, line, cause, remedy, doubt="no-speed" * matters))


def _departure(route: Route, hours: Array, stay: Array) -> datetime | None:
    """Worked back from the first time that the route has."""
    for index, each in enumerate(route.waypoints):
        if time := each.eta or each.etd:
            before = hours[:index].sum() + stay[: index + (not each.eta)].sum()
            return time - float(min(before, 1e6)) * _HOUR if index else _leaves(route, 0, stay)
    return None


def _in_port(route: Route) -> list[Problem]:
    return [
        Problem(
            route.file,
            each.line,
            f"the stay at {shown(route.label(index))} is taken to be in port, and is not judged.",
        )
        for index in (0, len(route.waypoints) - 1)
        if (each := route.waypoints[index]).stay or (each.eta and each.etd and each.etd > each.eta)
    ]
