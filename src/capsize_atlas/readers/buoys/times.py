"""The times of a record's rows, as their sources write them and spreadsheets rewrite them."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys.observations import Times
from capsize_atlas.readers.findings import at_lines, shown
from capsize_atlas.readers.tables import Table
from capsize_atlas.sea.constants import Array
from capsize_atlas.study.buoys import DateOrder

EARLIEST, LATEST = 1900, 2200
_MONTHS = np.arange(f"{EARLIEST}-01", f"{LATEST + 1}-02", dtype="datetime64[M]")
_MONTH_STARTS = _MONTHS.astype("datetime64[s]").astype(np.int64)
_EXCEL_EPOCH = np.datetime64("1899-12-30", "s")
_NUMERIC_DATE = r"^(\d{1,2})[./-] ?(\d{1,2})[./-] ?(\d{4}|\d{2})(?!\d),?(.*)$"
_ZONED = re.compile(r"[\d ](Z|UTC|GMT)$|[:T][\d.]+ ?(UTC|GMT)?[+-]\d[\d:]*$")
_WHOLE_DATE = re.compile(r"\d{4}\D.*\d\D+\d|\d\D*[A-Za-z]{3}.*\d\d|[A-Za-z]{3}\D*\d+\D+\d{4}|\d{8}")
_COMPACT = r"^((?:19|20|21)\d\d)(\d\d)(\d\d)[. _T-]?(\d\d)(\d\d)?(\d\d)?Z?$"  # 20210113.0600
_SINCE = re.compile(r"(?i)([a-z]+) since (\d{4}-\d\d?-\d\d?(?:[ T][\d:.]+)?(?: ?[+-][\d:]+)?)")


def from_columns(table: Table, parts: list[Array]) -> Times:
    """From year, month, day, hour and, if there is one, minute."""
    year, month, day, hour, minute = [*parts, np.zeros(len(parts[0]))][:5]
    year = _with_century(year)
    if len(parts) == 4 and hour.max(initial=0) >= 100 and np.median(hour) >= 100:
        hour, minute = np.divmod(hour, 100)  # as in 2330
    ranges = [
        (year, EARLIEST, LATEST),
        (month, 1, 12),
        (day, 1, 31),
        (hour, 0, 23),
        (minute, 0, 59),
    ]
    real = np.logical_and.reduce(
        [(x >= low) & (x <= high) & (x == np.rint(x)) for x, low, high in ranges]
    )
    months = np.where(real, (year - EARLIEST) * 12 + month - 1, 0).astype(int)
    seconds = np.where(real, (((day - 1) * 24 + hour) * 60 + minute) * 60, 0).astype(int)
    time = _MONTH_STARTS[months] + seconds
    real &= time < _MONTH_STARTS[months + 1]
    _refuse(table, ~real, lambda row: " ".join(f"{part[row]:g}" for part in parts))
    return np.asarray(time.view("datetime64[s]"))


def on_days(table: Table, days: Times, clock: Array) -> Times:
    """From dates, and the hour and perhaps the minute (row, column) of each."""
    dates = pd.DatetimeIndex(days)
    parts = [part.to_numpy(float) for part in (dates.year, dates.month, dates.day)]
    return from_columns(table, [*parts, *clock.T])


def from_count(table: Table, cells: list[str], said: str) -> Times | None:
    """From a count since the date that the header has `said`, or Unix time; None if neither."""
    since = _SINCE.search(said)
    if not cells or not re.fullmatch(
        r"-?[\d.]+(e\+?\d+)?" if since else r"\d{9,13}(\.\d*)?", cells[0], re.I
    ):
        return None
    counts = pd.to_numeric(pd.Series(cells), errors="coerce").to_numpy(float)
    if since:
        start = pd.to_datetime(since[2], utc=True, errors="coerce")
        origin = np.nan if pd.isna(start) else start.timestamp()
        seconds = origin + counts * (units.factor(since[1], "time") or np.nan)
    elif re.search("(?i)epoch|unix|posix", said) or not re.match(_COMPACT, cells[0]):
        seconds = counts / (1000 if counts[0] > 1e11 else 1)
    else:  # 2021011300 is an hour of 2021, and not a second of 2034
        return None
    _refuse(
        table, ~((seconds >= _MONTH_STARTS[0]) & (seconds < _MONTH_STARTS[-1])), cells.__getitem__
    )
    return np.asarray(np.rint(seconds).astype(np.int64).view("datetime64[s]"))


def have_dates(cells: list[str]) -> bool:
    return all(_WHOLE_DATE.search(cell) for cell in cells[:1])


def with_colons(cells: list[str]) -> list[str]:
    """Times of day that are whole numbers: hours, hhmm or hhmmss, as the largest shows."""
    if not all(re.fullmatch(r"[0-9]+(\.0)?", cell) for cell in cells):
        return cells
    cells = [cell.removesuffix(".0") for cell in cells]
    largest, longest = max(map(int, cells), default=0), max(map(len, cells), default=0)
    scale = 1 if longest > 4 else 100 if longest > 2 or largest > 24 else 10_000
    figures = (f"{int(cell) * scale:06}" for cell in cells)
    return [f"{each[:-4]}:{each[-4:-2]}:{each[-2:]}" for each in figures]


def from_text(table: Table, cells: list[str], order: DateOrder | None) -> Times:
    """From dates and times in words and figures. One with no time zone is UTC."""
    texts = pd.Series(cells, dtype="str").str.replace(r"\s+", " ", regex=True)
    if texts.str.fullmatch(r"\d{5}([.,]\d*)?").all():  # a spreadsheet's count of days
        minutes = np.rint(texts.str.replace(",", ".").to_numpy(float) * 1440).astype(int)
        return np.asarray(_EXCEL_EPOCH + minutes.astype("timedelta64[m]"))
    if cells and re.match(_COMPACT, texts[0]):
        texts = texts.str.replace(_COMPACT, _spelt_out, regex=True)
    midnight = texts.str.contains(r"[ T]24:00(?::00)?Z?$").to_numpy()  # that ends its day
    texts = texts.where(~midnight, texts[midnight].str.replace("24:00", "00:00"))
    texts = _year_first(table, texts, order).str.replace(r" ?(UTC|GMT)$", "Z", regex=True)
    texts = texts.where(texts.map(_WHOLE_DATE.search).notna())  # or today's date would fill it in
    time = pd.to_datetime(texts, format="ISO8601", utc=True, errors="coerce")
    if (other := time.isna() & texts.notna()).any():
        named_zone = texts.str.contains(r"\d ?(?![AP]M$)[A-Z]{2,4}$", na=False)
        spelled = texts.where(other & ~named_zone)
        time = time.where(
            ~other, pd.to_datetime(spelled, format="mixed", utc=True, errors="coerce")
        )
    _refuse(table, ~time.dt.year.between(EARLIEST, LATEST).to_numpy(), cells.__getitem__)
    return time.dt.tz_localize(None).to_numpy("datetime64[s]") + midnight * np.timedelta64(1, "D")


def _spelt_out(found: re.Match[str]) -> str:
    return "{}-{}-{} {}:{}:{}".format(*found.groups("00"))


def have_zones(cells: list[str]) -> NDArray[np.bool_]:
    """Which of the times state their own offset from UTC."""
    return np.array([_ZONED.search(cell) is not None for cell in cells], bool)


def _year_first(table: Table, texts: "pd.Series[str]", order: DateOrder | None) -> "pd.Series[str]":
    """Dates such as 01/02/2008 in ISO's order. The file or the config must settle the day."""
    parts = texts.str.extract(_NUMERIC_DATE).dropna()
    if parts.empty:
        return texts
    first, second, year = (parts[column].to_numpy(int) for column in range(3))
    if order is None and (first > 12).any() == (second > 12).any() and (first != second).any():
        row = parts.index[(first != second).argmax()]
        cause = f"{shown(texts[row])} may have the day first or the month first."
        remedy = "Set the buoy's `date_order` to day-first or month-first (`storms --date-order`)."
        raise InputError(Problem(table.file, int(table.lines[row]), cause, remedy))
    day_first = order == "day-first" if order else (first > 12).any()
    day, month = (first, second) if day_first else (second, first)
    rewritten = [
        f"{y:.0f}-{m:02}-{d:02}{clock}" if m <= 12 else ""
        for y, m, d, clock in zip(_with_century(year), month, day, parts[3], strict=True)
    ]
    return pd.Series(rewritten, parts.index, dtype="str").combine_first(texts)


def _with_century(year: Array) -> Array:
    """NDBC's records begin in 1970."""
    if year.min(initial=100) >= 100:
        return year
    return np.asarray(year + np.select([year < 0, year < 70, year < 100], [0, 2000, 1900], 0))


def _refuse(table: Table, wrong: NDArray[np.bool_], written: Callable[[int], str]) -> None:
    if wrong.any():
        cause = f"{shown(written(int(wrong.argmax())))} is no date and time."
        remedy = "Give the date and the time in UTC, such as 2008-09-01 06:50."
        raise InputError(at_lines(table.file, table.lines[wrong], cause, remedy))
