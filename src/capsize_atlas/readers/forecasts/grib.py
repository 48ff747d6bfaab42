"""Forecasts in GRIB, editions 1 and 2, through ecCodes."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import BinaryIO, NamedTuple

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.forecasts import grib_parameters as parameters
from capsize_atlas.readers.forecasts.fields import (
    FileIndex,
    ForecastField,
    Meaning,
    StoredGrid,
    require_size,
)
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.lat_lon_grid import Indices

PADDING = 4096  # bytes that may stand between messages, such as a bulletin's header

_START = re.compile(rb"GRIB...[\x01\x02]", re.DOTALL)
_AT_ONE_TIME = _FORECAST, _MEMBER = 0, 1  # product templates; the second is of an ensemble
_MISSING = 9999.0  # what ecCodes is told to give for no value
_AGAIN = "Copy or fetch it again."


def message_start(data: bytes) -> int | None:
    return found.start() if (found := _START.search(data)) else None


def _eccodes(file: str) -> ModuleType:
    try:
        import eccodes
    except (ImportError, RuntimeError, OSError):  # the latter two, without its compiled library
        cause = "it is GRIB, and reading that needs ecCodes, which is not installed."
        remedy = "Install it with: python -m pip install eccodes"
        raise InputError(Problem(file, None, cause, remedy)) from None
    module: ModuleType = eccodes
    return module


class _Message:
    def __init__(self, codes: ModuleType, handle: int, file: str, place: str) -> None:
        self.codes, self.handle, self.file, self.place = codes, handle, file, place

    def whole(self, key: str) -> int:
        return int(self.codes.codes_get_long(self.handle, key))

    def real(self, key: str) -> float:
        return float(self.codes.codes_get_double(self.handle, key))

    def text(self, key: str) -> str:
        return str(self.codes.codes_get_string(self.handle, key))

    def has(self, key: str) -> bool:
        return bool(self.codes.codes_is_defined(self.handle, key))

    def time(self, kind: str) -> np.datetime64:
        date, clock = f"{self.whole(kind + 'Date'):08}", f"{self.whole(kind + 'Time'):04}"
        return np.datetime64(f"{date[:4]}-{date[4:6]}-{date[6:]}T{clock[:2]}:{clock[2:]}", "s")

    def refused(self, cause: str, remedy: str = _AGAIN) -> InputError:
        return InputError(Problem(self.file, None, f"{self.place} {cause}", remedy))


@contextmanager
def _parsed(data: bytes, file: str, place: str) -> Iterator[_Message]:
    codes, handle = _eccodes(file), None
    try:
        handle = codes.codes_new_from_message(data)
        yield _Message(codes, handle, file, place)
    except (codes.CodesInternalError, ValueError) as error:
        cause = f"{place} is damaged, or cannot be decoded ({error})."
        raise InputError(Problem(file, None, cause, _AGAIN)) from None
    finally:
        if handle is not None:
            codes.codes_release(handle)


def _messages(stream: BinaryIO, file: str) -> Iterator[tuple[str, int, int]]:
    """The place, offset and length of each. ecCodes itself would skip a damaged one in silence."""
    size, offset, number = os.fstat(stream.fileno()).st_size, 0, 0

    def refused(cause: str, remedy: str = _AGAIN) -> InputError:
        return InputError(Problem(file, None, f"message {number} {cause}", remedy))

    while offset < size:
        number += 1
        stream.seek(offset)
        ahead = stream.read(PADDING + 16)
        start = message_start(ahead)
        if b"7777" in ahead[:start] or (start is None and offset + len(ahead) < size):
            raise refused(f"is damaged: there is no GRIB header at byte {offset:,}.")
        if start is None:
            if ahead.strip(b"\0\r\n\x03 "):
                raise refused("is cut short or damaged.")
            return
        offset, header = offset + start, ahead[start : start + 16]
        length = int.from_bytes(header[4:7] if header[7] == 1 else header[8:16])
        if len(header) < 16 or offset + length > size:
            raise refused(f"is cut short: the file ends {size - offset:,} bytes into it.")
        if length > limits.FILE_BYTES or number > limits.FORECAST_MESSAGES:
            most = f"{limits.FORECAST_MESSAGES:,} messages of {limits.FILE_BYTES:,} bytes"
            raise refused(f"is beyond the limit of {most}.", "Fetch only the wave fields.")
        stream.seek(offset + max(length, 16) - 4)
        if stream.read(4) != b"7777":
            raise refused("is damaged: it does not end where its header says.")
        yield f"message {number}", offset, length
        offset += length


class _Known(NamedTuple):
    """What earlier messages have given. To look up a name takes as long as to parse a message."""

    grids: dict[str, StoredGrid]  # by the digest of their section
    names: dict[tuple[Meaning, int, int], str]  # by centre and parameter too


def index_grib(path: Path) -> FileIndex:
    index, file, known = FileIndex(path, _decode), str(path), _Known({}, {})
    with path.open("rb") as stream:
        for place, offset, length in _messages(stream, file):
            stream.seek(offset)
            with _parsed(stream.read(length), file, place) as message:
                if meaning := _meaning(message):
                    index.fields.append(_field(message, meaning, (offset, length), known))
                    index.sources.add(f"{_centre(message)}, GRIB {message.whole('edition')}")
                elif len(index.others) < 100:
                    index.others.append(_unread(message))
    return index


def _centre(message: _Message) -> str:
    return parameters.CENTRES.get(message.whole("centre")) or message.text("centreDescription")


def _unread(message: _Message) -> str:
    name = message.text("shortName")
    if message.whole("edition") == 2 and message.whole("discipline") == parameters.OCEAN:
        template = message.whole("productDefinitionTemplateNumber")
        if template not in _AT_ONE_TIME:
            return f"{name}, a statistic or a band of periods (template 4.{template})"
    return name


def _meaning(message: _Message) -> Meaning | None:
    centre = message.whole("centre")
    if message.whole("edition") == 1:
        table, number = message.whole("table2Version"), message.whole("indicatorOfParameter")
        code = parameters.as_edition_2(centre, table, number)
        statistic = message.has("dataType") and message.text("dataType") in ("em", "es", "ep")
        if code is None or statistic or message.text("stepType") != "instant":
            return None
        surface = message.whole("indicatorOfTypeOfLevel")
    else:
        discipline = message.whole("discipline")
        if discipline not in (parameters.OCEAN, parameters.FROM_EDITION_1):
            return None
        code = message.whole("parameterCategory"), message.whole("parameterNumber")
        if discipline == parameters.FROM_EDITION_1:
            code = parameters.as_edition_2(centre, *code) if code[0] >= 128 else None
        if code is None or message.whole("productDefinitionTemplateNumber") not in _AT_ONE_TIME:
            return None
        surface = message.whole("typeOfFirstFixedSurface")
    swell = message.whole("level") if surface == parameters.IN_SEQUENCE else None
    return parameters.meaning_of(centre, *code, swell)


def _field(
    message: _Message, meaning: Meaning, address: tuple[int, int], known: _Known
) -> ForecastField:
    number = "indicatorOfParameter" if message.whole("edition") == 1 else "parameterNumber"
    if (key := (meaning, message.whole("centre"), message.whole(number))) not in known.names:
        known.names[key] = message.text("shortName")
    file, name, grids, remarks = message.file, known.names[key], known.grids, []
    place = message.place = f"{message.place} ({name})"
    if (digest := message.text("md5GridSection")) not in grids:
        grids[digest] = _grid(message)
    if meaning.quantity == "period":
        cause = (
            f"it is not known which period {_centre(message)} gives as {name}. It is read as "
            "Tm-1,0; a peak period would be shorter."
        )
        remedy = "Fetch the peak periods, or a forecast of NOAA's or ECMWF's."
        remarks.append(Problem(file, None, cause, remedy, "period kind", "period-kind"))
    if (member := _member(message)) is not None:
        cause = f"it is member {member} of an ensemble. Other members may have higher seas."
        remarks.append(Problem(file, None, cause, kind="member"))
    times = message.time("validity"), message.time("data")
    return ForecastField(
        file, place, name, meaning, *times, grids[digest], address, member, tuple(remarks)
    )


def _member(message: _Message) -> int | None:
    if message.whole("edition") == 1:  # where a forecast that stands alone has the number 0
        return (message.has("number") and message.whole("number")) or None
    is_member = message.whole("productDefinitionTemplateNumber") == _MEMBER
    return message.whole("perturbationNumber") if is_member else None


def _grid(message: _Message) -> StoredGrid:
    if (kind := message.text("gridType")) not in ("regular_ll", "regular_gg"):
        remedy = "Fetch it on a regular grid of latitude and longitude."
        raise message.refused(f"is on a grid of the kind {kind}, which is not read.", remedy)
    rows, columns = message.whole("Nj"), message.whole("Ni")
    require_size(rows * columns, message.file, message.place)
    (south, north), (first, last) = (
        [message.real(f"{axis}Of{end}GridPointInDegrees") for end in ("First", "Last")]
        for axis in ("latitude", "longitude")
    )
    lat = np.linspace(south, north, rows)
    if kind == "regular_gg":
        lat = np.sort(message.codes.codes_get_array(message.handle, "distinctLatitudes"))
        lat = lat if south < north else lat[::-1]
    if rows > 1 and (south < north) != bool(message.whole("jScansPositively")):
        raise message.refused("is damaged: its latitudes run against its scanning mode.")
    sense = -1 if message.whole("iScansNegatively") else 1
    width = (sense * (last - first)) % 360 or 360 * (columns > 1)
    lon = first + sense * np.linspace(0, width, columns)
    return StoredGrid.of(lat, lon, message.file, message.place)


def _decode(
    path: Path, wanted: Mapping[ForecastField, Indices]
) -> Iterator[tuple[ForecastField, Array]]:
    with path.open("rb") as stream:
        for field, nodes in wanted.items():
            offset, length = field.address
            stream.seek(offset)
            with _parsed(stream.read(length), field.file, field.place) as message:
                found = _values(message, *field.stored.locate(nodes))
            yield field, found


def _values(message: _Message, row: Indices, column: Indices) -> Array:
    rows, columns = message.whole("Nj"), message.whole("Ni")
    stated = [message.whole(key) for key in ("numberOfDataPoints", "numberOfValues")]
    if not stated[1] <= stated[0] == rows * columns:
        raise message.refused("is damaged: its values do not fit its grid.")
    line, along, length = row, column, columns
    if message.whole("jPointsAreConsecutive"):
        line, along, length = column, row, rows
    if message.whole("edition") == 2 and message.whole("alternativeRowScanning"):
        along = np.where(line % 2, length - 1 - along, along)
    message.codes.codes_set_double(message.handle, "missingValue", _MISSING)
    values = message.codes.codes_get_values(message.handle)
    if len(values) != rows * columns:
        raise message.refused("is damaged: its values do not fit its grid.")
    found = values[line * length + along]
    return np.where(found == _MISSING, np.nan, found)
