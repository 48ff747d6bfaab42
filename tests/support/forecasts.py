"""Small forecasts in GRIB and NetCDF, laid out as their sources lay them out.

A sea is (hs, period, waves_from). Each of those is a number, an array that broadcasts to
(time, lat, lon), or a function of (hours, lat, lon). NaN is land, or a partition that is absent.
"""

import numpy as np
import xarray as xr

START = np.datetime64("2024-01-10T00:00")
LAT, LON, HOURS = np.arange(30.0, 51, 2), np.arange(-60.0, -9, 2), (0, 6, 12)

_CF = "significant_height period_at_variance_spectral_density_maximum from_direction"
_CF_PARTS = ["", "wind_", "primary_swell_", "secondary_swell_", "tertiary_swell_"]
# By ecCodes's short names: the total sea, the wind sea and the swells.
GFS = ["swh perpw dirpw", "shww mpww wvdir", *["shts mpts swdir"] * 3]
ECMWF = ["swh pp1d mwd", "shww mpww mdww", *(f"swh{n} mwp{n} mwd{n}" for n in (1, 2, 3))]


def at_hours(hours):
    return START + (np.asarray(hours, float) * 3600).round().astype("timedelta64[s]")


def filled(value, hours, lat, lon):
    mesh = np.meshgrid(np.asarray(hours, float), lat, lon, indexing="ij")
    return np.broadcast_to(value(*mesh) if callable(value) else value, mesh[0].shape).astype(float)


def _parts(total, wind, swells, *axes):
    """Each part's place and its fields. With no total given, it is that of the other parts."""
    parts = {
        place: [filled(each, *axes) for each in sea]
        for place, sea in enumerate([total, wind, *swells])
        if sea is not None
    }
    if total is None:
        seas = np.array(list(parts.values()))
        heights = np.nan_to_num(seas[:, 0])
        hs, highest = np.sqrt((heights**2).sum(axis=0)), heights.argmax(axis=0)[None, None]
        parts[0] = [np.where(hs > 0, hs, np.nan), *np.take_along_axis(seas, highest, 0)[0, 1:]]
    return sorted(parts.items())


def dataset(variables, *, hours=HOURS, lat=LAT, lon=LON):
    """`variables` gives each name its values, or its values and its attributes."""
    pairs = {k: v if isinstance(v, tuple) else (v, {}) for k, v in variables.items()}
    return xr.Dataset(
        {
            name: (("time", "latitude", "longitude"), filled(value, hours, lat, lon), attributes)
            for name, (value, attributes) in pairs.items()
        },
        {
            "time": at_hours(hours),
            "latitude": ("latitude", np.asarray(lat), {"units": "degrees_north"}),
            "longitude": ("longitude", np.asarray(lon), {"units": "degrees_east"}),
        },
    )


def write_netcdf(path, total=None, wind=None, swells=(), *, hours=HOURS, lat=LAT, lon=LON):
    """By CF's standard names, with peak periods."""
    variables = {
        f"{_CF_PARTS[place]}{name}": (
            values,
            {"standard_name": f"sea_surface_{_CF_PARTS[place]}wave_{name}", "units": unit},
        )
        for place, fields in _parts(total, wind, swells, hours, lat, lon)
        for name, unit, values in zip(_CF.split(), ("m", "s", "degree"), fields, strict=True)
    }
    dataset(variables, hours=hours, lat=lat, lon=lon).to_netcdf(path)
    return path


def message(name, values, *, hour=0, lat=LAT, lon=LON, centre="ecmf", edition=2, run=0, **keys):
    """One GRIB message. The order of `lat` and `lon` is its scanning mode."""
    import eccodes

    handle = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    made, westward = at_hours(run).item(), (lon[1] - lon[0]) % 360 > 180
    settings = {"tablesVersion": 33} if edition == 2 else {}
    settings |= {
        "shortName": name,
        "centre": centre,
        "dataDate": int(f"{made:%Y%m%d}"),
        "dataTime": int(f"{made:%H%M}"),
        "step": int(hour - run),
        "Ni": len(lon),
        "Nj": len(lat),
        "iScansNegatively": int(westward),
        "jScansPositively": int(lat[1] > lat[0]),
        "latitudeOfFirstGridPointInDegrees": float(lat[0]),
        "latitudeOfLastGridPointInDegrees": float(lat[-1]),
        "longitudeOfFirstGridPointInDegrees": float(lon[0]),
        "longitudeOfLastGridPointInDegrees": float(lon[-1]),
        "iDirectionIncrementInDegrees": float(abs((lon[1] - lon[0] + 180) % 360 - 180)),
        "jDirectionIncrementInDegrees": float(abs(lat[1] - lat[0])),
        "bitsPerValue": 24,
        "bitmapPresent": 1,
    }
    for key, value in (settings | keys).items():
        eccodes.codes_set(handle, key, value)
    values = filled(values, [hour], lat, lon)[0]
    values = values.T if keys.get("jPointsAreConsecutive") else values
    if keys.get("alternativeRowScanning"):
        values[1::2] = values[1::2, ::-1].copy()
    eccodes.codes_set_values(handle, np.nan_to_num(values, nan=9999).ravel())
    data = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return data


def messages(total=None, wind=None, swells=(), *, hours=HOURS, centre="kwbc", **options):
    """As GFS-Wave's, whose periods are peak periods; from another centre, as ECMWF's."""
    lat, lon = options.get("lat", LAT), options.get("lon", LON)
    parts = _parts(total, wind, swells, hours, lat, lon)
    for step, hour in enumerate(hours):
        for place, fields in parts:
            level = {"typeOfFirstFixedSurface": 241, "scaleFactorOfFirstFixedSurface": 0}
            level |= {"scaledValueOfFirstFixedSurface": place - 1}
            names = (GFS if centre == "kwbc" else ECMWF)[place].split()
            keys = options | (level if centre == "kwbc" and place > 1 else {})
            for name, values in zip(names, fields, strict=True):
                yield message(name, values[step], hour=hour, centre=centre, **keys)


def write_grib(path, *seas, **options):
    path.write_bytes(b"".join(messages(*seas, **options)))
    return path


def sampled(paths, lat=41.0, lon=-33.0, hours=0, **options):
    """What the product finds at these places and times, which are broadcast together."""
    from capsize_atlas.readers.forecasts import open_forecast

    lat, lon, hours = (each.ravel() for each in np.broadcast_arrays(lat, lon, hours))
    forecast = open_forecast(paths if isinstance(paths, list) else [paths], **options)
    return forecast.along(lat, lon).seas(np.arange(len(lat)), at_hours(hours))


def seas(*place, **options):
    """The one sea there, as rows of hs, tp and waves_from."""
    return np.array([list(sea.values()) for sea in sampled(*place, **options).listed(0)])
