"""Which format a forecast file is in, by its content."""

from pathlib import Path

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.forecasts.fields import FileIndex
from capsize_atlas.readers.forecasts.grib import PADDING, index_grib, message_start
from capsize_atlas.readers.forecasts.netcdf import index_netcdf
from capsize_atlas.readers.foreign import refuse_foreign

_NETCDF = (b"\x89HDF\r\n", b"CDF\x01", b"CDF\x02", b"CDF\x05")
_PACKED = {b"\x1f\x8b": "gzip", b"PK\x03\x04": "zip", b"BZh": "bzip2"}


def index_file(path: Path) -> FileIndex:
    file, remedy = str(path), "A forecast is a GRIB or NetCDF file."
    try:
        with path.open("rb") as stream:
            head = stream.read(PADDING)
    except OSError as error:
        cause = "it is a folder." if path.is_dir() else f"{error.strerror}."
        raise InputError(Problem(file, None, cause, remedy)) from None
    if head.startswith(_NETCDF):
        return index_netcdf(path)
    for beginning, packer in _PACKED.items():
        if head.startswith(beginning):
            raise InputError(
                Problem(file, None, f"it is packed with {packer}.", "Unpack it first.")
            )
    refuse_foreign(head, file, remedy)
    if message_start(head) is not None:
        return index_grib(path)
    cause = f"it is neither GRIB nor NetCDF. It begins {shown(head[:40].decode('latin-1'))}."
    if not head:
        cause, remedy = "it is empty.", "Fetch it again."
    elif b"<html" in head.lower() or b"<!doctype html" in head.lower():
        cause, remedy = "it is a web page, as a server sends for an error.", "Fetch it again."
    raise InputError(Problem(file, None, cause, remedy))
