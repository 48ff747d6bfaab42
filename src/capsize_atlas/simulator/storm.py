"""A synthetic wave forecast, laid out by the CF conventions. It describes no real weather."""

import numpy as np
import xarray as xr

from capsize_atlas.study.missions import SyntheticStorm

DRIFT = 15.0  # knots, eastward
RADIUS, LIFE = 150.0, 24.0  # nautical miles and hours: standard deviations of its height
BACKGROUND = 1.2  # m of wind sea, far from it
SWELL = 1.5, 12.0, 280.0  # Hs, Tp and where it comes from

_QUANTITIES = {
    "hs": ("significant_height", "m"),
    "tp": ("period_at_variance_spectral_density_maximum", "s"),
    "from": ("from_direction", "degree"),
}


def storm_forecast(storm: SyntheticStorm) -> xr.Dataset:
    """A wind sea that backs as the storm comes and veers as it goes, over a steady swell."""
    (lat, lon), hours = storm.at, np.arange(-48, 73, 3)
    up, across = np.arange(-8, 8.1, 0.5), np.arange(-14, 14.1, 0.5)
    later, north, east = np.meshgrid(hours, 60 * up, 60 * across, indexing="ij")
    ahead = east * np.cos(np.radians(lat)) - DRIFT * later
    strength = np.exp(-((np.hypot(north, ahead) / RADIUS) ** 2 + (later / LIFE) ** 2) / 2)
    hs = BACKGROUND + (storm.peak_hs - BACKGROUND) * strength
    wind = hs, 3 + 3 * np.sqrt(hs), 250 - 60 * np.tanh(ahead / RADIUS) * np.sign(lat or 1)
    seas = {"wind": wind, "primary_swell": SWELL, "": (np.hypot(hs, SWELL[0]),)}
    variables = {
        f"{part or 'total'}_{short}": (
            ("time", "latitude", "longitude"),
            np.broadcast_to(values, hs.shape).round(2).astype(np.float32),
            {"standard_name": f"sea_surface_{part}_wave_{name}".replace("__", "_"), "units": unit},
        )
        for part, sea in seas.items()
        for (short, (name, unit)), values in zip(_QUANTITIES.items(), sea, strict=False)
    }
    middle = np.datetime64(storm.time.replace(tzinfo=None), "s")
    coordinates = {
        "time": middle + hours.astype("timedelta64[h]"),
        "latitude": ("latitude", lat + up, {"units": "degrees_north"}),
        "longitude": ("longitude", lon + across, {"units": "degrees_east"}),
    }
    said = "A synthetic storm, which describes no real weather"
    # An answer quotes a forecast's institution.
    return xr.Dataset(variables, coordinates, {"title": said, "institution": said})
