"""Which columns of a record give its time, and in what zone."""

import re

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.buoys import times
from capsize_atlas.readers.buoys.layout import BuoyLayout, numbers_in
from capsize_atlas.readers.buoys.observations import Times
from capsize_atlas.readers.buoys.zones import stated_offset
from capsize_atlas.readers.findings import shown
from capsize_atlas.study.buoys import DateOrder

_OTHER_ZONE = re.compile(
    r"(?i)(?!(utc|gmt|z|[ymdhs]+|epoch|unix|sec(ond)?s?)$)[a-z]+"
    r"|local.*|(utc|gmt)? ?[+−-] ?(?![0:]+$)\d[\d:.]* ?h?"
)
_CLOCK_UNITS = ("h", "hh", "hr", "hrs", "hour", "hours", "dy", "mn")


def clock_offset(layout: BuoyLayout) -> tuple[int, list[Problem]]:
    """Seconds by which the clock is ahead of UTC. Its own header overrules the notes."""
    table, own = layout.table, []
    for part in layout.columns.keys() & {"date", "time", "hour"}:
        column = layout.columns[part]
        zone = layout.unit(part)
        own += [zone, table.headers[column]]
        # A spreadsheet may shift NDBC's row of units, and put `dy` or `mn` under the hour.
        if _OTHER_ZONE.fullmatch(zone) and not (part == "hour" and zone.lower() in _CLOCK_UNITS):
            cause = f"the times are in {shown(zone)}."
            raise InputError(Problem(table.file, table.header_line, cause, "Give them in UTC."))
    if any(re.search("utc|gmt", text.lower()) for text in own):
        return 0, []
    offset, doubts = stated_offset(table.file, layout.notes)
    if (
        doubts
        and "time" in layout.columns
        and times.have_zones(table.text(layout.columns["time"])).all()
    ):
        return 0, []
    return offset, doubts


def row_times(layout: BuoyLayout, order: DateOrder | None, offset: int) -> Times:
    table, columns, ahead = layout.table, layout.columns, np.timedelta64(offset, "s")
    if layout.clock:
        return times.from_columns(table, list(numbers_in(table, layout.clock).T.copy())) - ahead
    if not (parts := [part for part in ("date", "time") if part in columns]):
        cause = "the header lacks one of the year, month, day and hour."
        raise InputError(Problem(table.file, table.header_line, cause))
    texts = table.text(columns[parts[-1]])
    said = f"{table.headers[columns[parts[-1]]]} {layout.unit(parts[-1])}"
    if (counted := times.from_count(table, texts, said)) is not None:
        return counted
    if len(parts) == 2 and not times.have_dates(texts):
        days = [day.removesuffix(" 00:00:00") for day in table.text(columns["date"])]
        texts = [" ".join(row) for row in zip(days, times.with_colons(texts), strict=True)]
    elif parts == ["date"] and "hour" in columns:
        clock = [columns[part] for part in ("hour", "minute") if part in columns]
        return (
            times.on_days(table, times.from_text(table, texts, order), numbers_in(table, clock))
            - ahead
        )
    time = times.from_text(table, texts, order)
    return time - ahead * ~times.have_zones(texts) if offset else time
