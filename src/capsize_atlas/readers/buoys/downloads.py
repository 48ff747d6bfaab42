"""Fetching a station's years from NDBC, once, into the study's `downloads/`."""

import http.client
import os
import tempfile
import time
import urllib.error
import urllib.request
from datetime import UTC, date, datetime
from pathlib import Path

from capsize_atlas import __version__
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.buoys.observations import NO_WAVES
from capsize_atlas.readers.buoys.station import read_observations
from capsize_atlas.readers.sources import Sources
from capsize_atlas.readers.text import GZIP_MAGIC, gunzip

NDBC = "https://www.ndbc.noaa.gov/data/"
MIRROR_VARIABLE = "CAPSIZE_ATLAS_NDBC_URL"
CACHE = "downloads/ndbc"
TIMEOUT = 20.0  # s of silence
LONGEST_FETCH = 180.0  # s for one file, however it trickles
PAUSES = (0.0, 1.0, 3.0)  # s before each attempt
LARGEST = 2**26  # bytes; a year of ten-minute rows is under 5 MB

_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_MONTH_CODES = "123456789abc"


class FetchError(Exception):
    """An attempt that failed, and might succeed another time."""


def cached(sources: Sources, station: str, year: int) -> list[Path]:
    """The year's file; or, for a year fetched before NDBC had closed it, its parts."""
    stem = f"{CACHE}/{station.lower()}"
    return sources.match(f"{stem}h{year}.txt*") or sources.match(f"{stem}-{year}/*")


def download_missing(sources: Sources, station: str, years: list[int]) -> None:
    problems, failure = list[Problem](), ""
    for year in sorted(set(years)):
        if cached(sources, station, year):
            continue
        try:
            if not failure:  # one dead connection is wait enough
                _download_year(sources.folder, station.lower(), year)
        except FetchError as error:
            failure = str(error)
        except InputError as error:
            problems += error.problems
        if failure:
            problems.append(not_cached(station, year, f"it could not be downloaded ({failure})."))
    if problems:
        raise InputError(*problems)


def not_cached(station: str, year: int, cause: str) -> Problem:
    name = f"{station.lower()}h{year}.txt.gz"
    remedy = f"Fetch {_address(f'historical/stdmet/{name}')} and save it as {CACHE}/{name}."
    return Problem(f"{CACHE}/{name}", None, cause, remedy)


def _address(path: str) -> str:
    return f"{(os.environ.get(MIRROR_VARIABLE) or NDBC).rstrip('/')}/{path}"


def _download_year(folder: Path, station: str, year: int) -> None:
    name, today = f"{station}h{year}.txt.gz", datetime.now(UTC).date()
    if whole := _fetch(f"historical/stdmet/{name}", year):
        _store(folder, name, {name: whole})
    elif parts := _open_year(station, year, today):
        _store(folder, f"{station}-{year}", {f"{station}-{year}/{n}": parts[n] for n in parts})
    else:
        cause = f"{_address(f'historical/stdmet/{name}')} gives no wave record for {year}."
        remedy = "Check `station`, or take that year out of `years`. If you have it, save it here."
        raise InputError(Problem(f"{CACHE}/{name}", None, cause, remedy))


def _open_year(station: str, year: int, today: date) -> dict[str, bytes]:
    """NDBC keeps this year, and early on the last, by the month and for the last 45 days."""
    if year not in (today.year - 1, today.year):
        return {}
    parts = {}
    for month in range(today.month if year == today.year else 12):
        folder, name = f"stdmet/{_MONTHS[month]}", f"{station}{_MONTH_CODES[month]}{year}.txt"
        if data := _fetch(f"{folder}/{name}.gz", year):
            parts[f"{name}.gz"] = data
        elif data := _fetch(f"{folder}/{station}.txt", year):
            parts[name] = data
    if latest := _fetch(f"realtime2/{station.upper()}.txt", year):
        parts[f"{station.upper()}.txt"] = latest
    return parts


def _fetch(path: str, year: int) -> bytes | None:
    """A whole file with waves of that year in it; None if the server has no such thing."""
    failure = FetchError()
    for pause in PAUSES:
        time.sleep(pause)
        try:
            data = _get(_address(path))
            return data if data and _is_record(data, year) else None
        except FetchError as error:
            failure = error
    raise failure


def _get(address: str) -> bytes | None:
    deadline, data = time.monotonic() + LONGEST_FETCH, bytearray()
    try:
        agent = {"User-Agent": f"capsize-atlas/{__version__}"}
        with urllib.request.urlopen(
            urllib.request.Request(address, headers=agent), timeout=TIMEOUT
        ) as reply:
            while block := reply.read1(2**16):
                data += block
                if len(data) > LARGEST or time.monotonic() > deadline:
                    raise FetchError("the reply is too large or too slow")
            if getattr(reply, "length", 0):
                raise FetchError("the reply was cut short")
    except urllib.error.HTTPError as error:
        error.close()
        if error.code in (404, 410):
            return None
        raise FetchError(f"the server answered {error.code}") from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise FetchError(str(getattr(error, "reason", error))) from None
    return bytes(data)


def _is_record(data: bytes, year: int) -> bool:
    """An error page is no record, whatever status it came with."""
    try:
        text = gunzip(data, "")
    except InputError:
        raise FetchError("the reply was damaged") from None
    if not text.lstrip().startswith((b"YY", b"#YY")):
        return False
    if not data.startswith(GZIP_MAGIC) and not text.endswith(b"\n"):
        raise FetchError("the reply was cut short")
    try:
        return bool((read_observations(text, "").seas.frame()["time"].dt.year == year).any())
    except InputError as error:
        if (problem := error.problems[0]).kind == NO_WAVES:
            return False
        raise FetchError(f"line {problem.line} of the reply: {problem.cause}") from None


def _store(folder: Path, entry: str, files: dict[str, bytes]) -> None:
    """Write aside and then rename, so that the cache holds a whole entry or none."""
    cache = folder / CACHE
    try:
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=cache) as aside:
            for name, data in files.items():
                Path(aside, name).parent.mkdir(exist_ok=True)
                Path(aside, name).write_bytes(data)
            Path(aside, entry).replace(cache / entry)
    except OSError as error:
        if not (cache / entry).exists():  # else another buoy of the same station got there first
            cause = f"the download cannot be saved: {error.strerror}."
            raise InputError(Problem(f"{CACHE}/{entry}", None, cause)) from None
