"""Small routes, and passages along them."""

from functools import cache

from capsize_atlas.passage.answer import judge_passage
from capsize_atlas.passage.departures import try_departures
from capsize_atlas.passage.judge import Judge
from capsize_atlas.passage.plan import PassagePlan
from capsize_atlas.readers.forecasts import open_forecast
from capsize_atlas.readers.routes import read_route
from capsize_atlas.readers.routes.route import Route, Waypoint
from support.closed_form import make_atlas

# Three marks on the equator, where a degree is 60.1077 miles on WGS 84.
DEGREE = 6378137 * 3.141592653589793 / 180 / 1852
MARKS = """<waypoint id="7" name="A"><position lat="0" lon="0"/></waypoint>
<waypoint id="3" name="B"><position lat="0" lon="1"/></waypoint>
<waypoint id="5" name="C"><position lat="0" lon="3"/></waypoint>"""


@cache
def plain_atlas():
    return make_atlas()


def rtz(waypoints=MARKS, *schedules, version="1/2"):
    listed = "".join(
        f'\n<schedule id="{number}" name="plan {number}">{each}</schedule>'
        for number, each in enumerate(schedules, 1)
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<route xmlns="http://www.cirm.org/RTZ/{version}">'
        f'<routeInfo routeName="Test"/><waypoints>\n{waypoints}\n</waypoints>'
        f"<schedules>{listed}</schedules></route>"
    )


def entries(kind="manual", tag="scheduleElement", **by_name):
    """`A='speed="10"'` is the entry of that one of `MARKS`."""
    ids = {"A": 7, "B": 3, "C": 5}
    listed = "".join(f'\n<{tag} waypointId="{ids[k]}" {v}/>' for k, v in by_name.items())
    return f"<{kind}>{listed}</{kind}>"


def read(folder, content, name="route.rtz", **options):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_route(folder / name, name, **options)


def through(*points):
    return Route("route", "", [p if isinstance(p, Waypoint) else Waypoint(*p) for p in points])


def sail(route, forecast, atlas=None, *, speed=10, depart=None, departures=False, **options):
    atlas = plain_atlas() if atlas is None else atlas
    judge = Judge.of(atlas, None, options.pop("gm", None), options.pop("criterion", "12-hour"))
    plan, along = PassagePlan.of(route, open_forecast([forecast]), depart, speed, **options)
    return judge_passage(judge, plan, try_departures(judge, plan, along) if departures else None)
