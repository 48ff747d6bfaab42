import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import gamma
from support.forecasts import LAT, LON, message, messages, sampled, seas, write_grib

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.forecasts import open_forecast
from capsize_atlas.sea.forecast import NoSea

pytestmark = pytest.mark.slow  # ecCodes takes a second to load

# Tp / Tm-1,0 of Bretschneider's spectrum.
TP_PER_ENERGY_PERIOD = 1.25**0.25 / gamma(1.25)
TOTAL = {"swh": 5, "pp1d": 11, "mwd": 270}


@pytest.fixture
def save(tmp_path):
    def save(*parts, name="waves.grib2"):
        (tmp_path / name).write_bytes(b"".join(parts))
        return tmp_path / name

    return save


def fields(values=TOTAL, **options):
    return b"".join(message(name, value, **options) for name, value in values.items())


def refusal(path):
    with pytest.raises(InputError) as error:
        sampled(path)
    return str(error.value)


def test_a_real_step_of_gfs_wave_gives_the_seas_of_an_independent_reading(shared):
    forecast = open_forecast((shared / "data" / "forecasts").glob("*.grib2"))
    assert (forecast.times.tolist()[0].isoformat(), forecast.warnings) == (
        "2023-08-23T19:00:00",
        [],
    )
    found = forecast.along([12, 35, 30, 40], [-79, 285, -70, -90]).seas(range(4), forecast.times[0])
    read = [
        [(sea["hs"], sea["tp"], round(sea["waves_from"], 1)) for sea in found.listed(point)]
        for point in range(3)
    ]
    assert read == [
        [(1.35, 5.97, 189.2), (1.02, 9.50, 58.2), (0.25, 6.41, 16.1)],
        [(2.52, 7.81, 47.7)],
        [(0.70, 7.74, 78.6), (0.63, 9.21, 133.4), (0.14, 12.70, 39.6)],
    ]
    assert found.unknown[3] == NoSea.LAND


@pytest.mark.parametrize(
    ("centre", "edition", "ratio", "doubts"),
    [
        ("kwbc", 2, 1, set()),
        ("ecmf", 2, TP_PER_ENERGY_PERIOD, set()),
        ("ecmf", 1, TP_PER_ENERGY_PERIOD, set()),
        ("edzw", 2, TP_PER_ENERGY_PERIOD, {"period-kind"}),
    ],
)
def test_each_centres_periods_are_read_by_its_definitions(tmp_path, centre, edition, ratio, doubts):
    systems = np.array([(1, 6, 10), (4, 12, 100), (3, 14, 190), (2, 9, 280)])
    options = {"centre": centre, "edition": edition, "hours": [0]}
    path = write_grib(tmp_path / "waves", None, systems[0], systems[1:], **options)
    assert_allclose(seas(path), systems * [1, ratio, 1], atol=1e-4)
    assert {each.doubt for each in open_forecast([path]).warnings} == doubts


def test_the_peak_period_is_preferred_and_a_mean_follows_the_atlas_spectrum(save):
    assert seas(save(fields(TOTAL | {"mwp": 8, "mp2": 7})))[0, 1] == 11
    path = save(fields({"swh": 5, "mp2": 7, "mwd": 270}))
    assert seas(path)[0, 1] == pytest.approx(7 * (1.25 * np.pi) ** 0.25, abs=1e-3)
    assert seas(path, tp_per_tz=1.286)[0, 1] == pytest.approx(7 * 1.286, abs=3e-3)


def test_a_height_by_band_of_period_is_not_the_total_height(save):
    assert seas(save(fields({"h1012": 1} | TOTAL | {"sh10": 2})))[0, 0] == 5
    assert "no field gives a wave height" in refusal(save(fields({"h1012": 1, "pp1d": 11})))


def test_the_total_swell_serves_only_where_there_are_no_partitions(save):
    split = TOTAL | {"shww": 3, "mpww": 6, "mdww": 0, "shts": 4, "mpts": 12, "mdts": 200}
    assert_allclose(seas(save(fields(split)))[:, ::2], [[3, 0], [4, 200]])
    split |= {"swh1": 3.2, "mwp1": 12, "mwd1": 180, "swh2": 2.4, "mwp2": 9, "mwd2": 270}
    assert_allclose(seas(save(fields(split)))[:, ::2], [[3, 0], [3.2, 180], [2.4, 270]])


def slope(hours, lat, lon):
    return lat / 10 + (lon + 180) % 360 / 100


@pytest.mark.parametrize("lat", [LAT, LAT[::-1]])
@pytest.mark.parametrize("lon", [np.arange(-20.0, 21, 5), np.arange(20.0, -21, -5) % 360])
@pytest.mark.parametrize("mode", [{}, {"jPointsAreConsecutive": 1}, {"alternativeRowScanning": 1}])
def test_every_scanning_mode_puts_the_values_in_their_places(save, lat, lon, mode):
    path = save(fields(TOTAL | {"swh": slope}, lat=lat, lon=lon, **mode))
    north, east = np.array([30, 32, 48]), np.array([-20, 5, 15])
    assert_allclose(sampled(path, north, east).hs[:, 0], slope(0, north, east), atol=1e-4)


@pytest.mark.parametrize("lon", [np.arange(0.0, 360, 30), np.arange(-180.0, 181, 30)])
def test_a_global_grid_has_no_edge(save, lon):
    assert not sampled(save(fields(lon=lon)), 40, [-10, 10, 170, 190]).unknown.any()


def test_files_of_one_field_each_may_come_in_any_order(save):
    parts = list(messages((lambda hours, lat, lon: 3 + hours / 6, 10, 90), hours=[0, 6]))
    paths = [save(part, name=f"{-number}.grb") for number, part in enumerate(parts)]
    assert seas([*paths, paths[0]], hours=3)[0, 0] == pytest.approx(12.5**0.5)


def test_of_overlapping_runs_the_latest_stands(save):
    older = save(fields(), fields(hour=6), name="z")
    newer = save(fields(TOTAL | {"swh": 3}, hour=6, run=6), name="a")
    assert sampled([newer, older], hours=[0, 6]).hs[:, 0].tolist() == [5, 3]
    assert "overlap" in open_forecast([older, newer]).warnings[0].cause


def test_one_member_of_an_ensemble_is_read_but_not_several_or_their_mean(save):
    first, second = (fields(productDefinitionTemplateNumber=1, number=n) for n in (1, 2))
    assert "member 1 of an ensemble" in open_forecast([save(first)]).warnings[0].cause
    assert "2 members" in refusal(save(first, second))
    assert "template 4.2" in refusal(save(fields(productDefinitionTemplateNumber=2)))


def test_ice_is_unknown_even_from_a_grid_of_its_own(save):
    ice = message("ci", lambda hours, lat, lon: (lat > 45) * 0.2, lat=np.arange(20.0, 60))
    assert sampled(save(fields(), ice), [44, 46]).unknown.tolist() == [0, NoSea.ICE]


def test_padding_and_bulletin_headers_between_messages_are_passed_over(save):
    assert seas(save(b"ABCD 12\r\n", fields(), bytes(60), fields(hour=3), bytes(9)))[0, 0] == 5


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (lambda: fields()[:-20], "message 3 is cut short"),
        (lambda: fields() + b"GRI", "message 4 is cut short"),
        (lambda: fields() + b"X" + fields(hour=3)[1:], "message 4 is damaged"),
        (lambda: fields()[:-4] + b"0000", "message 3 is damaged"),
        (lambda: fields({"swh": 5, "mwd": 0}), "message 1 (swh) gives the height of the total sea"),
        (lambda: fields({"swh": 5, "pp1d": 9}), "no field gives its direction"),
        (lambda: fields() + message("swh", 5, hour=6), "at 2024-01-10T06:00Z, but no field gives"),
        (lambda: fields({"shww": 2, "mpww": 6, "mdww": 0}), "only a part of the sea: wind sea"),
        (lambda: fields({"10u": 5, "msl": 1e5}), "no wave fields that can be used. It holds '10u'"),
        (lambda: fields(TOTAL | {"swh": 500}), "message 1 (swh) has a wave height of 500 m at 40,"),
        (lambda: fields(TOTAL | {"pp1d": -3}), "message 2 (pp1d) has a period of -3 s"),
        (lambda: fields() + fields(hour=3, lon=LON + 1), "message 6 (mwd) is on another grid"),
        (lambda: fields() + message("swh", 6), "they differ"),
        (lambda: fields(gridType="rotated_ll"), "grid of the kind rotated_ll"),
        (lambda: b"<!DOCTYPE html><title>No GRIB here</title>", "it is a web page"),
        (lambda: b"\x1f\x8b\x08", "packed with gzip"),
        (lambda: b"", "it is empty"),
    ],
)
def test_a_broken_file_is_refused_with_its_name_place_and_cause(save, content, said):
    path = save(content())
    assert refusal(path).startswith(f"{path}: ")
    assert said in refusal(path)


def test_a_grid_beyond_the_limit_is_refused_before_it_is_decoded(save, monkeypatch):
    monkeypatch.setattr("capsize_atlas.readers.limits.FORECAST_NODES", 100)
    with pytest.raises(InputError, match="286 grid points, and the limit is 1 to 100"):
        open_forecast([save(fields())])


def test_without_eccodes_the_message_says_how_to_install_it(save, monkeypatch):
    path = save(fields())
    monkeypatch.setitem(sys.modules, "eccodes", None)
    assert "python -m pip install eccodes" in refusal(path)
