from datetime import datetime

import numpy as np
import pytest
from support.closed_form import LIMIT, SPREAD, Loading, beam_rolls, law, make_atlas
from support.forecasts import START, at_hours, write_netcdf
from support.routes import DEGREE, plain_atlas, sail, through

from capsize_atlas import guide
from capsize_atlas.passage.windows import Windows
from capsize_atlas.readers.routes import read_route
from capsize_atlas.readers.routes.route import Waypoint

pytestmark = pytest.mark.slow

GRID = {"lat": np.arange(-3.0, 3.1, 0.5), "lon": np.arange(-3.0, 6.1, 0.5)}
EAST = through((0, 0), (0, 3))  # 18 hours at 10 knots
ZIGZAG = through((0, 0), (1, 0.6), (-0.5, 0.9), (0.4, 2), (0.3, 1.2), (-1, 3))


@pytest.fixture
def forecast(tmp_path):
    def write(*seas, hours=range(0, 61, 3), **options):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.nc"
        return write_netcdf(path, *seas, hours=list(hours), **GRID | options)

    return write


def storm(hours, lat, lon):
    """Small, steep-sided, and running west at 18 knots."""
    east = (lon + 180) % 360 - 180
    return 2 + 6.5 * np.exp(-((east - 5 + 0.3 * hours) ** 2 + (lat - 0.3) ** 2) / 2)


def hazard(chance):
    return -np.log1p(-chance)


@pytest.mark.parametrize("swells", [[], [(3, 14, 200), (0.5, 3, 10)]])
def test_a_constant_sea_gives_the_guidances_rate_times_the_hours_on_each_leg(forecast, swells):
    route = through((0, 0), Waypoint(1, 1, speed=7), Waypoint(-1, 2, speed=13.5))
    answer = sail(route, forecast(None, (6.5, 10.4, 290), swells), speed=None)
    sea, total = {"hs": 6.5, "tp": 10.4, "waves_from": 290, "swells": swells}, 0
    for leg in answer["legs"]:
        assert leg["hours"] == pytest.approx(leg["distance"] / leg["speed"])
        own = {key: leg[key] for key in ("course", "speed", "hours")}
        cell = guide(plain_atlas(), **sea, **own)["present"]
        chances = np.array(
            [[each[k] for k in ("probability", "lower", "upper")] for each in (leg, cell)]
        )
        np.testing.assert_allclose(*chances, rtol=1e-6)
        total += hazard(chances[1])
    np.testing.assert_allclose(
        [hazard(answer[k]) for k in ("probability", "lower", "upper")], total
    )
    worst = answer["worst"]
    there = guide(plain_atlas(), **sea, course=worst["course"], speed=worst["speed"])["advice"]
    assert (worst["advice"]["course"], worst["advice"]["speed"]) == (
        there["course"],
        there["speed"],
    )


def test_the_route_reversed_swaps_head_and_following_seas(forecast):
    westerly, hours = forecast((8, 11, 270)), 3 * DEGREE / 10
    for route, heading in ((EAST, 0), (through((0, 3), (0, 0)), 180)):
        expected = law(8, 11, 10, heading) * hours
        assert hazard(sail(route, westerly)["probability"]) == pytest.approx(expected, rel=1e-5)


def test_either_range_of_longitudes_and_order_of_latitudes_gives_the_same(forecast):
    route, lon = through((0, -1), (1, 2)), np.arange(-180.0, 180, 2)
    grids = [(GRID["lat"], lon), (GRID["lat"][::-1], lon + 180)]
    one, other = (sail(route, forecast((storm, 11, 300), lat=y, lon=x)) for y, x in grids)
    assert 1e-6 < one["upper"] < 1
    assert one["upper"] == pytest.approx(other["upper"], rel=1e-9)


def test_a_passage_across_180_is_like_one_across_0(forecast):
    here = sail(through((0, -1), (1, 2)), forecast((storm, 11, 300)))
    opposite = forecast((lambda h, y, x: storm(h, y, x - 180), 11, 300), lon=GRID["lon"] + 180)
    assert sail(through((0, 179), (1, -178)), opposite)["upper"] == pytest.approx(here["upper"])


@pytest.mark.parametrize(
    ("route", "speed"),
    [(ZIGZAG, 12), (through((0, 0), (0.3, 1.4)), 10), (through(*[(0, 0), (1, 2)] * 6), 12)],
    ids=["sharp turns", "ending as it rises", "five days"],
)
def test_halving_the_step_moves_the_risk_by_under_2_percent(forecast, route, speed):
    swell = (2, 14, lambda hours, *_: 20 * hours % 360)
    moving = forecast(None, (storm, 11, 300), [swell], hours=range(0, 130, 3))
    coarse, fine = (sail(route, moving, speed=speed, finer=finer) for finer in (1, 2))
    assert len(fine["steps"]) > 1.9 * len(coarse["steps"])
    for key in ("probability", "upper", "worst_known_upper"):
        assert 0 < coarse[key] < 0.9
        assert coarse[key] == pytest.approx(fine[key], rel=0.02, abs=0)


def test_the_worst_stretch_is_the_worst_of_all_that_could_be_tried():
    random = np.random.default_rng(1)
    edges, rate = np.r_[0, random.uniform(0.1, 3, 40).cumsum()], random.random(40) ** 4
    starts = np.linspace(0, edges[-1] - 12, 5000)[:, None]
    tried = np.diff(edges.clip(starts, starts + 12)) @ rate / 12
    assert 0 <= Windows.of(edges, 12).means(rate).max() - tried.max() < 1e-3


def test_the_worst_hours_are_where_she_meets_the_storm(forecast):
    """She makes 1/6° an hour east, and it 0.3° west from 5° E: they meet after 10.7 hours."""
    worst = sail(EAST, forecast((storm, 11, 315), hours=range(30)))["worst"]
    assert worst["start"] < "2024-01-10T10:00Z" < worst["time"] < "2024-01-10T11:30Z" < worst["end"]
    assert (worst["hours"], worst["lon"]) == (12, pytest.approx(1.78, abs=0.15))


@pytest.mark.parametrize("hs", [5, 7, 9])
def test_a_short_passage_is_held_to_the_criterions_rate(forecast, hs):
    answer = sail(through((0, 0), (0, 0.05)), forecast((hs, 11, 315)))
    rate = law(hs, 11, 10, 45)
    expected = (
        "pass" if rate * SPREAD < LIMIT else "fail" if rate / SPREAD > LIMIT else "undetermined"
    )
    assert (answer["verdict"], "short-passage" in answer["flags"]) == (expected, True)


def ashore(_, lat, lon):
    return np.where(lon == 2, np.nan, 2)


UNKNOWN = {
    "land": ((ashore, 9, 0), {}),
    "forecast-edge": ((2, 9, 0), {"route": through((2, 0), (4, 0))}),
    "after-forecast": ((2, 9, 0), {"depart": at_hours(50).item()}),
    "before-forecast": ((2, 9, 0), {"depart": at_hours(-1).item()}),
    "above-atlas": ((15, 14, 0), {}),
    "period-outside-atlas": ((2, 24, 0), {}),
    "speed-outside-atlas": ((2, 9, 0), {"speed": 23}),
    "cannot-make": ((3, 9, 0), {"atlas": {"speeds": [{"from_hs": 2.5, "fastest": 8}]}}),
    "no-figure": ((2, 9, 0), {"atlas": {"loadings": {"a": Loading(headings=(0, 30, 150, 180))}}}),
}


@pytest.mark.parametrize("reason", UNKNOWN)
def test_what_is_unknown_is_named_never_passes_and_has_no_bound(forecast, reason):
    sea, options = UNKNOWN[reason]
    options = {"route": EAST} | options
    options["atlas"] = make_atlas(**options["atlas"]) if "atlas" in options else None
    answer = sail(forecast=forecast(sea, hours=range(0, 61, 12)), departures=True, **options)
    assert (answer["verdict"], answer["upper"], answer["badge"]["colour"]) == (
        "undetermined",
        1,
        "amber",
    )
    assert [each["reason"] for each in answer["unknown"]] == [reason]
    assert {step["verdict"] for step in answer["steps"] if step["unknown"]} == {"undetermined"}
    assert answer["unknown"][0]["words"] in " ".join(answer["summary"])
    if "depart" not in options:
        assert {(d["upper"], d["verdict"]) for d in answer["departures"]} == {(1, "undetermined")}


def test_a_low_short_sea_takes_the_bound_of_the_atlass_shortest_of_equal_steepness(forecast):
    shortest = float(plain_atlas().tp[0])
    answer = sail(EAST, forecast((0.45, shortest / 2, 270)), departures=True)
    there = {"waves_from": 270, "course": 90, "speed": 10, "hours": answer["hours"]}
    bound = guide(plain_atlas(), hs=4 * 0.45, tp=shortest, **there)["present"]["upper"]
    assert (answer["verdict"], answer["probability"], answer["lower"]) == ("pass", None, 0)
    assert answer["upper"] == pytest.approx(bound, rel=1e-4, abs=0)
    assert {each["verdict"] for each in answer["departures"]} == {"pass"}
    assert "short-seas" in answer["flags"]
    assert answer["worst"]["seas"][0]["hs"] == pytest.approx(0.45)


@pytest.mark.parametrize("seas", [[(1.5, 3, 0)], [None, (0.3, 3, 0), [(1.5, 24, 90)]]])
def test_a_short_sea_too_steep_to_be_covered_or_beside_a_long_one_stays_unknown(forecast, seas):
    answer = sail(EAST, forecast(*seas))
    assert [each["reason"] for each in answer["unknown"]] == ["period-outside-atlas"]
    assert (answer["verdict"], answer["upper"]) == ("undetermined", 1)


def test_a_known_stretch_fails_whatever_is_unknown_and_gives_the_lower_bound(forecast):
    answer = sail(EAST, forecast((lambda *at: 4.5 * ashore(*at), 11, 315)))
    known = answer["hours"] - answer["unknown"][0]["hours"]
    assert (answer["verdict"], answer["upper"]) == ("fail", 1)
    assert hazard(answer["lower"]) == pytest.approx(law(9, 11, 10, 45) / SPREAD * known, rel=1e-5)


def test_a_sea_below_the_atlas_passes_on_the_bound_of_its_lowest_with_no_estimate(forecast):
    atlas = make_atlas(grid={"hs": [4, 6, 8]})
    answer = sail(EAST, forecast((0.6, 9, 315)), atlas)
    assert (answer["verdict"], answer["probability"], answer["lower"]) == ("pass", None, 0)
    assert answer["upper"] == pytest.approx(SPREAD * law(4, 9, 10, 45) * answer["hours"], rel=1e-4)


def test_a_stay_is_time_in_that_sea_at_her_worst_heading(forecast):
    route = through((0, 0), Waypoint(0, 1, stay=20), (0, 2))
    answer = sail(route, forecast((8, 11, 90)))
    stay = answer["legs"][1]
    assert hazard(stay["probability"]) == pytest.approx(20 * law(8, 11, 0, 45), rel=1e-5)
    assert [leg["verdict"] for leg in answer["legs"]] == ["pass", "undetermined", "pass"]
    assert answer["hours"] == pytest.approx(20 + 2 * DEGREE / 10)


def test_steep_beam_seas_withhold_a_pass(forecast):
    atlas, northerly = make_atlas({"a": Loading(critical_height=4)}), forecast((4, 8, 0))
    across = sail(EAST, northerly, atlas, departures=True)
    assert (across["verdict"], across["first_pass"]) == ("undetermined", None)
    assert across["steep_beam"][0]["hours"] == pytest.approx(across["hours"])
    assert sail(through((0, 0), (2, 0)), northerly, atlas)["verdict"] == "pass"


DOUBT = {"a": [{"name": "speed-unit", "file": "runs.csv", "message": "Are they knots?"}]}


@pytest.mark.parametrize(
    ("caution", "sea", "loading", "about"),
    [
        (None, (3, 11, 90), Loading(), {}),
        ("doubt", (3, 11, 90), Loading(), {"doubts": DOUBT}),
        ("heavy-rolling", (6, 11, 0), Loading(rolls=beam_rolls, rate=lambda *_: 1e-9), {}),
        ("no-margin", (5.5, 11, 315), Loading(), {}),
    ],
)
def test_what_is_against_a_pass_turns_it_amber(forecast, caution, sea, loading, about):
    answer = sail(EAST, forecast(sea), make_atlas({"a": loading}, **about))
    assert (answer["verdict"], answer["cautions"]) == ("pass", [caution] if caution else [])
    assert answer["badge"]["colour"] == ("amber" if caution else "green")
    assert (answer["margin"]["verdict"] == "pass") == (caution != "no-margin")


def test_each_departure_is_the_passage_from_then_and_the_first_to_pass_is_named(forecast):
    dying = forecast((lambda hours, *_: 8.5 - hours / 10, 11, 315), hours=range(0, 61, 6))
    answer = sail(EAST, dying, departures=True)
    tried = answer["departures"]
    assert [each["time"] for each in tried] == [
        f"{at_hours(h)}"[:16] + "Z" for h in range(0, 37, 6)
    ]
    assert {each["verdict"] for each in tried} == {"fail", "undetermined", "pass"}
    for each in tried:
        alone = sail(EAST, dying, depart=datetime.fromisoformat(each["time"][:-1]))
        assert (each["verdict"], each["upper"]) == (alone["verdict"], pytest.approx(alone["upper"]))
        if each["has_margin"] is not None:
            assert each["has_margin"] == (alone["margin"]["known_verdict"] == "pass")
    assert answer["first_pass"] == next(d["time"] for d in tried if d["verdict"] == "pass")
    assert (answer["departure"][:-1], answer["route"]["departure_from"]) == (f"{START}", "forecast")


def test_a_real_route_in_one_step_of_a_real_forecast_is_nearly_all_unknown(shared):
    pytest.importorskip("eccodes")
    (grib,) = (shared / "data/forecasts").glob("*.grib2")
    route = read_route(shared / "data/routes/DefaultWaypoint.rtz", "route")
    answer = sail(route, grib, speed=14, departures=True)
    assert (answer["verdict"], answer["upper"], answer["departures"]) == ("undetermined", 1, [])
    first = sail(through((35, -75), (35, -74)), grib)["steps"][0]
    assert list(first["seas"][0].values()) == pytest.approx([2.52, 7.81, 47.7], abs=0.05)


def test_a_storm_above_the_atlas_is_the_worst_and_the_calm_round_it_gives_no_comfort(forecast):
    answer = sail(EAST, forecast((lambda _, y, x: np.where(x == 2, 20, 1), 12, 90)))
    assert answer["worst"]["lon"] == pytest.approx(2, abs=0.01)
    assert (answer["worst"]["upper"], answer["worst"]["advice"]) == (1, None)
    assert "with a sea above the atlas" in answer["summary"][0]
    assert "known part" not in " ".join(answer["summary"])
