"""Between a forecast's nodes and steps."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import RegularGridInterpolator
from support.forecasts import HOURS, LAT, LON, START, at_hours, sampled, seas, write_netcdf

from capsize_atlas.readers.forecasts import open_forecast
from capsize_atlas.sea.forecast import NoSea

pytestmark = pytest.mark.slow

NAN = np.nan


@pytest.fixture
def write(tmp_path):
    return lambda *sea, **options: write_netcdf(tmp_path / "waves.nc", *sea, **options)


def by_step(*values):
    return np.reshape(values, (-1, 1, 1))


def random_sea(random, absent):
    shape = len(HOURS), len(LAT), len(LON)
    hs = np.where(random.random(shape) < absent, NAN, random.uniform(0.2, 6, shape).round(2))
    return hs, random.uniform(5, 18, shape), random.uniform(0, 360, shape)


def test_a_constant_sea_is_constant_to_the_last_digit(write):
    path = write(wind=(3.3, 8.1, 359.5), swells=[(2.2, 12.3, 100.1), (1.1, 15, 0)])
    found = sampled(path, np.linspace(30, 50, 37), np.linspace(-60, -10, 37), np.arange(37) / 3)
    assert (found.hs == [3.3, 2.2, 1.1, 0]).all()
    assert (found.tp[:, :3] == [8.1, 12.3, 15]).all()
    assert (found.waves_from[:, :3] == [359.5, 100.1, 0]).all()


def test_the_variance_is_trilinear_however_the_systems_come_and_go(write):
    random = np.random.default_rng(1)
    wind, *swells = (random_sea(random, absent) for absent in (0.3, 0, 0.3, 0.6))
    variance = np.nansum([sea[0] ** 2 for sea in (wind, *swells)], axis=0)
    hours, lat, lon = random.uniform([0, 30, -60], [12, 50, -10], (500, 3)).round(2).T
    expected = RegularGridInterpolator((HOURS, LAT, LON), variance)((hours, lat, lon))
    found = sampled(write(wind=wind, swells=swells), lat, lon, hours)
    assert_allclose(found.total_hs**2, expected, rtol=1e-6)


def test_directions_meet_at_north_and_not_at_south(write):
    assert_allclose(seas(write((4, 9, by_step(350, 10, 10))), hours=3), [[4, 9, 0]])
    across = write((4, 9, lambda hours, lat, lon: np.where(lon < -33, 340, 20)))
    assert_allclose(seas(across, lon=-33.5), [[4, 9, 350]])


@pytest.mark.parametrize("other", [(2, 10, 20), (2, 14, 230), (2, 7, 200)])
def test_swells_that_swap_places_are_not_averaged(write, other):
    one = 3, 14, 200
    first, second = ([by_step(a, b, a) for a, b in zip(*pair, strict=True)] for pair in
                     ((one, other), (other, one)))  # fmt: skip
    assert_allclose(seas(write(swells=[first, second]), hours=2.5), [one, other])


def test_two_swells_that_trade_heights_keep_their_directions(write):
    swells = [(3, 12, by_step(200, 230, 200)), (1, 12, by_step(230, 200, 230))]
    found = seas(write(swells=swells), hours=1.5)
    assert_allclose(found, [[7**0.5, 12, 200], [3**0.5, 12, 230]])


def test_a_wind_sea_that_becomes_a_swell_stays_one_system(write):
    wind = by_step(6, 2, 2), by_step(11, 5, 5), by_step(270, 0, 0)
    found = seas(write(wind=wind, swells=[(by_step(NAN, 6, 6), 11, 270)]), hours=3)
    assert_allclose(found, [[6, 11, 270], [2**0.5, 5, 0]])


def test_opposite_seas_make_no_beam_sea_between_them(write):
    found = seas(write((6, 10, by_step(0, 180, 180))), hours=1.5)
    assert_allclose(found, [[27**0.5, 10, 0], [3, 10, 180]])


def test_the_wind_sea_is_first_or_the_highest_swell_in_its_place(write):
    path = write(wind=(by_step(0.5, NAN, NAN), 4, 90), swells=[(1, 9, 0), (2, 14, 200)])
    assert seas(path)[:, 0].tolist() == [0.5, 2, 1]
    assert seas(path, hours=6)[:, 0].tolist() == [2, 1]


def test_land_is_unknown_and_does_not_calm_the_sea_beside_it(write):
    for land in (NAN, 0):
        path = write((lambda hours, lat, lon, land=land: np.where(lon > -33, land, 7), 11, 270))
        found = sampled(path, lon=[-34, -33.1, -33, -32.5, -20])
        assert found.hs[:2, 0].tolist() == [7, 7]
        assert found.unknown.tolist() == [0, 0, *[NoSea.LAND] * 3]
        assert np.isnan(found.hs[2:]).all()
        assert found.listed(3) == []


def test_a_sea_that_freezes_over_is_unknown_between_the_steps(write):
    found = sampled(write((by_step(5, NAN, NAN), 11, 270)), hours=[0, 0.1])
    assert found.unknown.tolist() == [0, NoSea.LAND]


def test_each_reason_for_an_unknown_sea_is_named(write):
    path = write((5, 11, 270), hours=[0, 3, 6, 9, 48, 51])
    found = sampled(path, [41, 41, 41, 41, 41, 50.1, 50], -33, [-0.1, 9, 9.1, 48, 51.1, 0, 0])
    assert found.unknown.tolist() == [NoSea.BEFORE, 0, NoSea.GAP, 0, NoSea.AFTER, NoSea.EDGE, 0]
    assert "39 hours before 2024-01-12T00:00Z" in open_forecast([path]).warnings[0].cause


def test_daily_steps_are_bridged_in_doubt_and_longer_ones_are_not(write):
    path = write((5, 11, 270), hours=[0, 24, 48])
    assert [each.doubt for each in open_forecast([path]).warnings] == ["coarse-steps"]
    assert sampled(path, hours=5).unknown == 0
    assert sampled(write((5, 11, 270), hours=[0, 48, 96]), hours=5).unknown == NoSea.GAP


def test_a_height_with_no_period_is_unknown_even_at_a_far_corner(write):
    path = write((5, lambda hours, lat, lon: np.where(lon == -32, NAN, 11), 270))
    assert sampled(path, lon=[-34, -33.9]).unknown.tolist() == [0, NoSea.INCOMPLETE]


@pytest.mark.parametrize(
    ("total", "expected"),
    [
        (4.9, [[3, 8, 90], [4, 13, 200]]),
        (5.5, [[3.3, 8, 90], [4.4, 13, 200]]),
        (13, [[3, 8, 90], [12, 15, 300], [4, 13, 200]]),
    ],
)
def test_partitions_never_hold_less_than_the_total_height(write, total, expected):
    assert_allclose(seas(write((total, 15, 300), (3, 8, 90), [(4, 13, 200)])), expected)


def test_with_every_partition_absent_the_total_sea_stands(write):
    assert_allclose(seas(write((2, 9, 45), (NAN, NAN, NAN), [(NAN, NAN, NAN)])), [[2, 9, 45]])


def ripple(hours, lat, lon):
    return 4 + np.sin(np.radians(3 * lon)) + lat / 100


@pytest.mark.parametrize("lat", [LAT, LAT[::-1]])
@pytest.mark.parametrize(
    "lon", [np.arange(0, 360, 5), np.arange(-180, 180, 5), np.arange(180, -181, -5)]
)
def test_every_layout_of_the_globe_gives_the_same_across_its_seams(write, lat, lon):
    at = np.array([-2.5, 2.5, 177.5, -177.5, 357.5])
    found = sampled(write((ripple, 10, 0), lat=lat, lon=lon), 42, at)
    expected = np.sqrt((ripple(0, 42, at - 2.5) ** 2 + ripple(0, 42, at + 2.5) ** 2) / 2)
    assert_allclose(found.hs[:, 0], expected, atol=1e-4)


@pytest.mark.parametrize(
    ("lon", "middle"),
    [
        ([350, 355, 0, 5, 10], 0),
        ([0, 5, 10, 350, 355], 0),
        ([170, 175, 180, 185, 190], 180),
        ([-180, -175, -170, 170, 175], 180),
    ],
)
def test_a_region_across_a_seam_does_not_go_round_the_world(write, lon, middle):
    at = middle + np.array([-10, -5, 10, -10.5, 10.5, 180])
    found = sampled(write((ripple, 10, 0), lon=np.array(lon, float)), 42, at)
    assert_allclose(found.hs[:3, 0], ripple(0, 42, at[:3]), atol=1e-4)
    assert (found.unknown[3:] == NoSea.EDGE).all()


def test_a_window_of_time_decodes_only_its_steps(write):
    path = write((by_step(1, 2, 3, 4), 10, 0), hours=[0, 6, 12, 18])
    track = open_forecast([path]).along(41, -33, start=at_hours(7), end=at_hours(12))
    assert (track.times == at_hours([6, 12])).all()
    assert track.seas(0, at_hours(9)).hs[0, 0] == pytest.approx(6.5**0.5)


def test_the_map_has_the_total_height_on_both_sides_of_180(write):
    path = write((ripple, 10, 0), lon=np.arange(-180.0, 180, 5))
    track = open_forecast([path]).along([40, 42], [170, -170], map_margin=5)
    lat, lon, hs = track.map
    assert (lon[0], lon[-1]) == (160, 200)
    assert_allclose(hs[0], ripple(0, lat[:, None], lon), atol=1e-3)
    assert_allclose(track.seas([0, 1], START).total_hs, ripple(0, np.r_[40, 42], np.r_[170, 190]))
