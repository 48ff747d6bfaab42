"""A navigator's route: RTZ, RTZP, GPX or a table of waypoints. The content tells which it is."""

import io
import zipfile
import zlib
from pathlib import Path

from capsize_atlas.core.litter import is_litter
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.readers.routes.gpx import read_gpx
from capsize_atlas.readers.routes.route import Route
from capsize_atlas.readers.routes.rtz import read_rtz
from capsize_atlas.readers.routes.xml_tree import is_xml, parse_xml
from capsize_atlas.readers.text import GZIP_MAGIC, NETCDF_MAGIC, unreadable
from capsize_atlas.readers.workbooks import ZIP_MAGIC, is_workbook

_FORMATS = "A route is an RTZ, RTZP or GPX file, or a table with the columns lat and lon."


def read_route(path: Path, name: str, schedule: str | None = None) -> Route:
    """`name` is how messages call the file. `schedule` is the name or id of one in an RTZ."""
    try:
        with path.open("rb") as stream:
            data = _within_limit(stream.read(limits.ROUTE_BYTES + 1), name)
    except OSError as error:
        raise unreadable(name, error) from None
    if data.startswith((b"GRIB", *NETCDF_MAGIC)):
        remedy = "Give the atlas, then the route, then the forecast."
        raise InputError(Problem(name, None, "it is GRIB or NetCDF, and no route.", remedy))
    data = _unpacked(data, name)
    if not is_xml(data):
        # The table reader is slow to import.
        from capsize_atlas.readers.routes.waypoint_tables import read_waypoint_table

        route = read_waypoint_table(data, name)
    elif (root := parse_xml(data, name)).tag == "route":
        return read_rtz(root, name, schedule)
    elif root.tag == "gpx":
        route = read_gpx(root, name)
    else:
        cause = f"it is XML that begins with {shown(root.tag)}, not with 'route' or 'gpx'."
        raise InputError(Problem(name, root.line, cause, _FORMATS))
    if schedule is not None:
        raise InputError(Problem(name, None, "only an RTZ route has schedules to choose from."))
    return route


def _within_limit(data: bytes, name: str) -> bytes:
    if len(data) > limits.ROUTE_BYTES:
        raise _too_large(name)
    return data


def _too_large(name: str) -> InputError:
    cause = f"it holds more than {limits.ROUTE_BYTES:,} bytes, the limit for a route."
    return InputError(Problem(name, None, cause, "Export the one route, with no attachments."))


def _unpacked(data: bytes, name: str) -> bytes:
    """The route in an RTZP or a gzipped file; anything else as it is."""
    try:
        if data.startswith(GZIP_MAGIC):
            member = zlib.decompressobj(16 + zlib.MAX_WBITS)
            whole = _within_limit(member.decompress(data, limits.ROUTE_BYTES + 1), name)
            if not member.eof or member.unused_data:
                raise EOFError("it does not end where its content does")
            data = whole
        if not data.startswith(ZIP_MAGIC):
            return data
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not is_workbook(archive):
                with archive.open(_route_in(archive, name)) as stream:
                    return _within_limit(stream.read(limits.ROUTE_BYTES + 1), name)
            if sum(member.file_size for member in archive.infolist()) > limits.ROUTE_BYTES:
                raise _too_large(name)
            return data
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        cause = f"it is damaged or cut short, or has a password ({shown(str(error))})."
        raise InputError(Problem(name, None, cause, "Export or copy it again.")) from None


def _route_in(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    members = archive.infolist()
    routes = [
        member
        for member in members
        if member.filename.lower().endswith((".rtz", ".gpx")) and not is_litter(member.filename)
    ]
    if len(members) > limits.ROUTE_MEMBERS:
        cause = f"it lists {len(members):,} members, and the limit is {limits.ROUTE_MEMBERS:,}."
    elif not routes:
        cause = "it is a zip file with no .rtz file in it."
    elif routes[1:]:
        cause = f"it holds several routes: {some([shown(each.filename) for each in routes])}."
    elif routes[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        cause = "its route is not packed by deflation."  # the others unpack with no bound
    else:
        return routes[0]
    raise InputError(Problem(name, None, cause, "Unpack it, and give the route's own file."))
