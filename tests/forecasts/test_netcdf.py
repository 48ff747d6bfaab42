from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.special import gamma
from support.forecasts import LAT, LON, START, at_hours, dataset, sampled, seas

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.buoys import cf
from capsize_atlas.readers.forecasts import open_forecast
from capsize_atlas.sea.forecast import NoSea

pytestmark = pytest.mark.slow

# Tp over Tm-1,0 and over Tm01, in Bretschneider's spectrum.
PER_TM10, PER_TM01 = 1.25**0.25 / gamma(1.25), 1.25**0.25 * gamma(0.75)
ERA5 = {
    "swh": (lambda hours, lat, lon: np.where(lat > 47, np.nan, 4 + hours / 6), {"units": "m"}),
    "mwp": (9, {"units": "s", "standard_name": "unknown"}),
    "mwd": (270, {"units": "Degree true"}),
    "tp": (0.001, {"units": "m", "long_name": "Total precipitation"}),
}
PLAIN = {"swh": 5, "pp1d": 11, "mwd": 270}


def named(value, name, **attributes):
    return value, {"standard_name": f"sea_surface_{name}", **attributes}


@pytest.fixture
def save(tmp_path):
    def save(data, name="waves.nc", **options):
        (data if isinstance(data, xr.Dataset) else dataset(data)).to_netcdf(
            tmp_path / name, **options
        )
        return tmp_path / name

    return save


def doubts(path):
    return [each.doubt for each in open_forecast([path]).warnings]


def older_era5(data):
    """Packed, and with the last step in a second version."""
    versions = [data.where(data.time < data.time[-1]), data.where(data.time == data.time[-1])]
    data = xr.concat(versions, xr.Variable("expver", [1, 5])).transpose("time", ...)
    for name in data:
        data[name].encoding = {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -32767}
    return data


def newer_era5(data):
    data = data.rename(time="valid_time")
    return data.assign_coords(number=0, expver=("valid_time", ["0001", "0001", "0005"]))


def from_cfgrib(data):
    data = data.rename(time="step").assign_coords(step=data.time.values - START)
    data.step.attrs["standard_name"] = "forecast_period"
    return data.assign_coords(time=((), START, {"standard_name": "forecast_reference_time"}))


@pytest.mark.parametrize(
    "layout",
    [
        older_era5,
        newer_era5,
        from_cfgrib,
        lambda data: from_cfgrib(data).assign_coords(valid_time=("step", data.time.values)),
        lambda data: data.transpose("longitude", "time", "latitude"),
        lambda data: data.expand_dims(depth=[0.0], axis=1).isel(time=[2, 0, 1]),
        lambda data: data.convert_calendar("noleap"),
        lambda data: data.sel(latitude=[40, 48], longitude=-34),
    ],
)
def test_each_layout_of_era5_gives_the_same_sea(save, layout):
    path = save(layout(dataset(ERA5, lat=LAT[::-1].astype("f4"))))
    found = sampled(path, [40, 40, 48], -34, [0, 9, 0])
    assert_allclose(found.hs[:2, 0], [4, 30.5**0.5])
    assert_allclose([found.tp[1, 0], found.waves_from[1, 0]], [9 * PER_TM10, 270], atol=1e-4)
    assert (found.unknown[2], doubts(path)) == (NoSea.LAND, [])


def test_copernicus_partitions_have_mean_periods(save):
    variables = {
        "VHM0": named(5, "wave_significant_height"),
        "VCMX": named(9, "wave_maximum_height"),
        "VTPK": named(13, "wave_period_at_variance_spectral_density_maximum"),
        "VMDR": named(200, "wave_from_direction"),
    }
    for suffix, part, sea in [("WW", "wind", (3, 6, 90)), ("SW1", "primary_swell", (4, 11, 220))]:
        variables[f"VHM0_{suffix}"] = named(sea[0], f"{part}_wave_significant_height")
        variables[f"VTM01_{suffix}"] = named(sea[1], f"{part}_wave_mean_period")
        variables[f"VMDR_{suffix}"] = named(sea[2], f"{part}_wave_from_direction")
    path = save(variables)
    assert_allclose(seas(path), [[3, 6 * PER_TM01, 90], [4, 11 * PER_TM01, 220]], atol=1e-4)
    assert doubts(path) == []


def test_wavewatch_numbers_its_partitions_from_the_wind_sea(save):
    variables = {"hs": 5, "fp": (0.08, {"units": "s-1"}), "dir": named(9, "wave_from_direction")}
    assert_allclose(seas(save(variables)), [[5, 12.5, 9]])
    variables |= {"phs0": 3, "ptp0": 7, "pdir0": 90, "ptp1": 13, "pdir1": 200}
    variables["phs1"] = named(4, "wave_significant_height")
    assert_allclose(seas(save(variables)), [[3, 7, 90], [4, 13, 200]])


def test_gfs_wave_converted_by_cfgrib_keeps_its_peak_periods(save):
    data = dataset({"swh": 13, "perpw": 13, "dirpw": 0, "shww": 3, "mpww": 7, "wvdir": 90})
    swells = [dataset({"shts": hs, "mpts": tp, "swdir": 200}) for hs, tp in [(12, 15), (4, 9)]]
    path = save(data.merge(xr.concat(swells, "orderedSequenceData")))
    assert_allclose(seas(path), [[3, 7, 90], [12, 15, 200], [4, 9, 200]])


def test_units_and_the_sense_of_directions_are_read(save):
    path = save(
        {
            "a": named(10, "wave_significant_height", units="ft"),
            "b": named(11, "wave_period_at_variance_spectral_density_maximum", units="seconds"),
            "c": named(1.5 * np.pi, "wave_to_direction", units="radians"),
            "dir": (10, {"standard_name": "wind_from_direction"}),
        }
    )
    assert_allclose(seas(path), [[3.048, 11, 90]])


def test_a_period_or_direction_of_no_stated_kind_is_a_doubt(save):
    path = save({"hs": 5, "t": named(9, "wave_mean_period"), "dir": 40})
    assert sorted(doubts(path)) == ["direction-sense", "period-kind"]


def test_partitions_with_no_total_are_a_doubt(save):
    path = save({"phs0": 3, "ptp0": 7, "pdir0": 90, "phs1": 4, "ptp1": 13, "pdir1": 200})
    assert (seas(path)[:, 0].tolist(), doubts(path)) == ([3, 4], ["partial-sea"])


def test_a_partition_with_no_period_still_counts_in_the_total(save):
    path = save(PLAIN | {"shww": 3})
    assert_allclose(seas(path), [[5, 11, 270]])
    assert "shww gives the height of the wind sea" in open_forecast([path]).warnings[0].cause


def test_ice_with_no_time_holds_at_every_step(save):
    ice = xr.Variable(("latitude", "longitude"), np.full((11, 26), 20.0), {"units": "%"})
    assert sampled(save(dataset(PLAIN).assign(siconc=ice)), hours=9).unknown == NoSea.ICE


def test_a_code_for_missing_that_is_not_declared_is_no_sea(save):
    assert sampled(save(PLAIN | {"swh": -999})).unknown == NoSea.LAND


def test_files_may_overlap_only_where_they_agree(save):
    first = save(PLAIN, "a.nc")
    assert seas([save(dataset(PLAIN, hours=[12, 18]), "b.nc"), first], hours=15)[0, 0] == 5
    with pytest.raises(InputError, match=r"b\.nc: variable swh is for 2024-01-10T12:00Z, as is"):
        seas([save(dataset(PLAIN | {"swh": 3}, hours=[12, 18]), "b.nc"), first])


def test_one_step_may_have_its_time_as_a_scalar(save):
    path = save(dataset(PLAIN).isel(time=1))
    assert open_forecast([path]).times == at_hours(6)
    assert seas(path, hours=6)[0, 0] == 5


@pytest.mark.parametrize("form", ["NETCDF3_64BIT", "NETCDF4"])
def test_a_file_that_is_cut_short_is_refused(save, form):
    path = save(
        dataset(PLAIN).reset_coords()[["time", "latitude", "longitude", *PLAIN]], format=form
    )
    assert seas(path)[0, 0] == 5
    path.write_bytes(path.read_bytes()[:-16])
    with pytest.raises(InputError, match=r"waves\.nc: the NetCDF file is damaged or cut short"):
        seas(path)


def test_a_classic_file_that_is_nearly_all_header_is_whole(save):
    data = dataset(PLAIN, lat=[40, 42], lon=[-34, -32], hours=[0]).assign_attrs(history="x" * 1500)
    assert seas(save(data, format="NETCDF3_CLASSIC"))[0, 0] == 5


def curvilinear(data):
    lat, lon = xr.broadcast(data.latitude, data.longitude)
    data = data.rename(latitude="y", longitude="x").drop_vars(["y", "x"])
    return data.assign_coords(lat=(("y", "x"), lat.values), lon=(("y", "x"), lon.values))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda data: data.drop_vars("pp1d"), "variable swh gives the height .* its period"),
        (lambda data: data.rename(swh="u", pp1d="v", mwd="w"), "no wave fields .* 'u', 'v', 'w'"),
        (lambda data: data.expand_dims(number=3), "variable swh is of an ensemble"),
        (lambda data: data.expand_dims(level=2), "2 values at one place and time, along level"),
        (lambda data: data.isel(time=0, drop=True), "swh has no time with a date"),
        (lambda data: data.assign(swh=data.swh.assign_attrs(units="K")), "swh is in 'K'"),
        (lambda data: data.assign(swh=data.swh * 90), "variable swh has a wave height of 450 m"),
        (lambda data: data.assign(mwd=data.mwd * 2), "variable mwd has a direction of 540°"),
        (lambda data: data.assign_coords(latitude=LAT * 1e3), "are not degrees"),
        (curvilinear, "variable swh is on a rotated, projected or curvilinear grid"),
    ],
)
def test_a_broken_file_is_refused_with_its_name_variable_and_cause(save, change, said):
    with pytest.raises(InputError, match=rf"waves\.nc: .*{said}"):
        seas(save(change(dataset(PLAIN))))


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_path_that_windows_would_misread_is_not_given_to_the_library(save, monkeypatch, form):
    path = save(PLAIN, format=form)
    path, real, given = path.rename(path.with_name("Bjørn.nc")), cf.netCDF4.Dataset, []

    def noted(name, **options):
        given.append(str(name))
        return real(name, **options)

    library = SimpleNamespace(Dataset=noted, default_fillvals=cf.netCDF4.default_fillvals)
    monkeypatch.setattr(cf, "netCDF4", library)
    found = open_forecast([path]).along(LAT[1], LON[1]).seas(0, START)
    assert found.listed(0) == [{"hs": 5, "tp": 11, "waves_from": 270}]
    assert set(given) == {"record"}
