import io
import zipfile
from datetime import datetime

import numpy as np
import pytest
from support.routes import MARKS, entries, read, rtz, through

from capsize_atlas.core.problems import InputError
from capsize_atlas.passage.sailings import Sailings
from capsize_atlas.readers import limits
from capsize_atlas.readers.routes import read_route
from capsize_atlas.readers.routes.route import Waypoint


def zipped(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def gpx(body, version="1/1"):
    return f'<gpx xmlns="http://www.topografix.com/GPX/{version}">\n{body}</gpx>'


def places(route):
    return np.array([(each.lat, each.lon) for each in route.waypoints])


@pytest.mark.parametrize(
    ("name", "count", "miles"),
    [
        ("DefaultWaypoint.rtz", 12, 1849),
        ("defaultwaypoint.rtzp", 12, 1849),
        ("JPNGO_STLAW_BASE_RTZ.rtz", 6, 20325),
        ("RTZ1.0MandatoryElementsAndAttributes.rtz", 6, 21053),
    ],
)
def test_real_routes_have_their_lengths_on_a_sphere_within_its_error(shared, name, count, miles):
    route = read_route(shared / "data/routes" / name, name)
    assert len(route.waypoints) == count
    assert Sailings.of(route).distance.sum() == pytest.approx(miles, rel=0.005)


def test_a_rhumb_line_and_a_geodesic_match_geographiclibs_manual():
    """New York to Singapore by RhumbSolve, and to London by the examples of GeodSolve."""
    rhumb = Sailings.of(through((40 + 38 / 60 + 23 / 3600, -73 - 46 / 60 - 44 / 3600), SINGAPORE))
    assert rhumb.distance[0] * 1852 == pytest.approx(18523563, abs=1)
    assert rhumb.course[0] == pytest.approx(103 + 34 / 60 + 58.2 / 3600, abs=1e-4)
    circle = Sailings.of(through((40.6, -73.8), Waypoint(51.6, -0.5, great_circle=True)))
    assert circle.distance[0] * 1852 == pytest.approx(5551759.4, abs=1)


SINGAPORE = 1 + 21 / 60 + 33 / 3600, 103 + 59 / 60 + 22 / 3600


@pytest.mark.parametrize("great_circle", [False, True])
@pytest.mark.parametrize("end", [(50, -160), (35, -160), (-20, 170)])
def test_a_leg_across_180_goes_the_short_way_evenly_and_on_its_course(great_circle, end):
    leg = Sailings.of(through((35, 170), Waypoint(*end, great_circle=great_circle)))
    lat, lon, course = leg.along(np.zeros(201, int), np.linspace(0, 1, 201))
    assert (lat[-1], lon[-1]) == pytest.approx(end)
    assert (np.abs(lon) >= 160 - 1e-6).all()
    pieces = Sailings.of(through(*zip(lat, lon, strict=True)))
    assert pieces.distance == pytest.approx(leg.distance[0] / 200, rel=1e-5)
    assert pieces.course == pytest.approx((course[1:] + course[:-1]) / 2, abs=1e-3)


def test_a_leg_leads_to_its_waypoint_and_takes_the_default_otherwise(tmp_path):
    marks = MARKS.replace('lon="1"/>', 'lon="1"/><leg geometryType="Loxodrome"/>')
    default = '<defaultWaypoint><leg geometryType="Orthodrome"/></defaultWaypoint>'
    assert list(Sailings.of(read(tmp_path, rtz(default + marks))).great_circle) == [False, True]


def test_elements_of_the_same_names_in_extensions_are_ignored(tmp_path):
    decoy = (
        '<waypoint id="9"><position lat="9" lon="9"/><leg geometryType="Orthodrome"/></waypoint>'
    )
    inner = '<extensions><position lat="8" lon="8"/><leg geometryType="Orthodrome"/></extensions>'
    marks = MARKS.replace('name="B">', f'name="B">{inner}') + f"<extensions>{decoy}</extensions>"
    schedule = "<extensions>" + entries(B='speed="30"') + "</extensions>"
    route = read(tmp_path, rtz(marks + '<x:waypoint xmlns:x="urn:x" id="1"/>', schedule))
    assert places(route).tolist() == [[0, 0], [0, 1], [0, 3]]
    assert not any(each.great_circle or each.speed for each in route.waypoints)


@pytest.mark.parametrize("stay", ["PT26H30M", "P1DT2.5H", "26:30:00", "01.02.30"])
def test_rtz_1_0_misspells_its_entries_and_stays_have_several_forms(tmp_path, stay):
    listed = entries(tag="sheduleElement", B=f'stay="{stay}" eta="2024-01-10T09:00:00+02:00"')
    middle = read(tmp_path, rtz(MARKS, listed, version="1/0")).waypoints[1]
    assert (middle.stay, middle.eta) == (26.5, datetime(2024, 1, 10, 7))


def test_several_schedules_are_a_doubt_until_one_is_chosen(tmp_path):
    text = rtz(MARKS, entries(B='speed="10"'), entries(B='speed="14"'))
    first, second = read(tmp_path, text), read(tmp_path, text, schedule="plan 2")
    assert [each.doubt for each in first.schedule_warnings] == ["several-schedules"]
    assert (first.waypoints[1].speed, second.waypoints[1].speed) == (10, 14)
    assert not second.schedule_warnings


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_xml_saved_in_another_encoding_than_it_declares_keeps_its_names(tmp_path, encoding):
    assert read(tmp_path, rtz().replace('"B"', '"Tromsø"').encode(encoding)).label(1) == "Tromsø"


@pytest.mark.parametrize("version", ["1/0", "1/1"])
@pytest.mark.parametrize(
    "layout",
    [
        "<rte><rtept {}rtept><rtept {}rtept></rte>",
        "<trk><trkseg><trkpt {}trkpt></trkseg><trkseg><trkpt {}trkpt></trkseg></trk>",
    ],
)
def test_gpx_routes_and_tracks_give_their_points_and_times(tmp_path, version, layout):
    first = 'lat="50" lon="-4.5"><name>Rame &amp; Co</name><time>2024-01-10T06:00:00Z</time></'
    body = '<wpt lat="1" lon="1"/>' + layout.format(first, 'lat="49" lon="-6"></')
    route = read(tmp_path, gpx(body, version))
    assert places(route).tolist() == [[50, -4.5], [49, -6]]
    assert (route.label(0), route.waypoints[0].eta) == ("Rame & Co", datetime(2024, 1, 10, 6))


@pytest.mark.parametrize(
    "table",
    [
        "lat,lon\n-33.5,-52.75\n1,1",
        "Latitude;Longitude\n-33,500;307,250\n1;1",
        "lat\tlon\n33°30.0'S\t052°45'.0 W\n1 N\t1 E",
        "lat,lon\nS 33 30 00,W 52 45\n1,1",
        "lat,lon\n33-30.0S,05245.0W\n1,1",
        "name,lat,lon,miles\na,-3.35E+01,-52.75,\nb,1,1,3600\nTotal,,,3600",
        "lat,lon\n-33 30,-52 45\n1,1",
        "Lat,Min,N/S,Lon,Min,E/W\n33,30,S,52,45,W\n1,0,N,1,0,E",
        "lat,,lon,hem\n33.5,S,52.75,W\n1,N,1,E",
        "lat [°S],lon (W)\n33.5,52.75\n1N,1E",
    ],
)
def test_positions_as_navigators_write_them(tmp_path, table):
    assert places(read(tmp_path, table, "r.csv")).tolist() == [[-33.5, -52.75], [1, 1]]


def test_a_tables_speeds_are_of_the_legs_from_its_rows_if_the_last_has_none(tmp_path):
    rows = "lat,lon,speed,sailing\n0,0,{}\n0,1,14,GC\n0,3,{}"
    to, away, either = (
        read(tmp_path, rows.format(*ends), "r.csv")
        for ends in ((",", "9,RL"), ("9,RL", ","), ("9,", "9,"))
    )
    assert [(each.speed, each.great_circle) for each in to.waypoints[1:]] == [(14, 1), (9, 0)]
    assert [(each.speed, each.great_circle) for each in away.waypoints[1:]] == [(9, 0), (14, 1)]
    assert [each.doubt for each in either.schedule_warnings] == ["leg-to-or-from"]


def test_a_tables_time_zone_is_applied_or_doubted(tmp_path):
    rows = "lat,lon,ETA ({})\n0,0,2024-01-10 06:00\n0,1,2024-01-10 12:00"
    assert read(tmp_path, rows.format("UTC+2"), "r.csv").waypoints[0].eta.hour == 4
    assert read(tmp_path, rows.format("LT"), "r.csv").schedule_warnings[0].doubt == "time-zone"


ENTITY = '<!DOCTYPE route [<!ENTITY a "expanded"><!ENTITY b "&a;&a;">]>\n<route'
BROKEN = {
    "line 4: the XML is broken": rtz()[:230],
    "line 4: lat is 'north', which is not a number": rtz().replace(
        '"0" lon="1"', '"north" lon="1"'
    ),
    "line 4: lat is 'nan'": rtz().replace('"0" lon="1"', '"nan" lon="1"'),
    "line 5: the latitude is 95": rtz().replace('"0" lon="3"', '"95" lon="3"'),
    "line 4: this waypoint has no position": rtz().replace('<position lat="0" lon="1"/>', ""),
    "line 4: geometryType is 'Spiral'": rtz().replace('"B">', '"B"><leg geometryType="Spiral"/>'),
    "line 8: the schedule names the id '4'": rtz(MARKS, entries(B="").replace('"3"', '"4"')),
    "line 8: eta is 'noon'": rtz(MARKS, entries(B='eta="noon"')),
    "line 8: stay is 'P1M'": rtz(MARKS, entries(B='stay="P1M"')),
    "line 8: the speed is -3": rtz(MARKS, entries(B='speed="-3"')),
    "line 2: it has a DOCTYPE": rtz().replace("<route ", ENTITY + " ").replace('"B"', '"&b;"'),
    "line 1: it is XML that begins with 'html'": "<html></html>",
    "only one waypoint": rtz(MARKS.splitlines()[0]),
    "line 3: it holds several routes": gpx('<rte><rtept lat="1" lon="1"/></rte>\n' * 2),
    "line 3: the longitude is '5 70 W', but minutes": "lat,lon\n1,1\n2,5 70 W",
    "line 2: the latitude is '5 W', but its hemisphere": "lat,lon\n5 W,50 N\n1,1",
    "line 2: the longitude is '-5 W', but it has both": "lat,lon\n5,-5 W\n1,1",
    "line 3: '10 June' is no date": "lat,lon,eta\n5,5,\n1,1,10 June",
    "line 1: it has no column of longitude": "name,lat\na,1",
    "the file is empty": "",
    "no .rtz file in it": zipped({"notes.txt": "x"}),
    "it holds several routes: 'a.rtz'": zipped({"a.rtz": rtz(), "b.rtz": rtz()}),
    "damaged or cut short": zipped({"a.rtz": rtz()})[:90],
}


@pytest.mark.parametrize("said", BROKEN)
def test_a_broken_route_gets_its_file_place_and_cause(tmp_path, said):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, BROKEN[said])
    assert str(refusal.value).startswith("route.rtz")
    assert said in str(refusal.value)


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("ROUTE_BYTES", 300, rtz()),
        ("ROUTE_BYTES", 900, zipped({"a.rtz": rtz() + " " * 2000})),
        ("ROUTE_MEMBERS", 1, zipped({"a.rtz": rtz(), "b.txt": ""})),
        ("ROUTE_ELEMENTS", 6, rtz()),
        ("WAYPOINTS", 2, rtz()),
        ("WAYPOINTS", 2, "lat,lon\n1,1\n2,2\n3,3"),
    ],
    ids=range(6),
)
def test_each_limit_is_named_when_it_is_passed(tmp_path, monkeypatch, limit, value, content):
    assert len(read(tmp_path, content).waypoints) == 3
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=f"limit is {value}|than {value} .*the limit"):
        read(tmp_path, content)
