"""Wave forecasts, in GRIB and NetCDF."""

from capsize_atlas.readers.forecasts.files import ForecastFiles, open_forecast

__all__ = ["ForecastFiles", "open_forecast"]
