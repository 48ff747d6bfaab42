"""The time zone that a record's titles, comments, columns or attributes state."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.buoys.times import have_zones
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.sea_notes import Note
from capsize_atlas.readers.tables import Table

LARGEST_OFFSET = 14 * 3600  # seconds

_ZONE_HEADER = re.compile(r"(time)?zone\w*|(utc|gmt|tz|time)offset\w*|offset|tz(name|info)")
_ZONE_ATTRIBUTE = re.compile(r"(?i)zone|utc.?offset|^comment$")
_STAMP = re.compile(
    r"(?<![+\d:-])\d\d?:\d\d(:\d\d)? ?([ap]m )?[a-z]{1,4}([+-][\d:]+)?", re.IGNORECASE
)
_OFFSET = re.compile(
    r"(?<!etc/)\b(?:utc|gmt) ?(?P<sign>[+-]) ?(?P<hours>\d\d?(?:\.\d+)?):?(?P<minutes>\d\d)?(?!\d)"
)
_KEYED = re.compile(
    r"(?:(?:utc|gmt|tz|time) ?offset|offset from (?:utc|gmt)|time ?zone|\btz(?=\W*[+-]))"
    r"(?P<unit>[a-z ()\[\]]*?)"
    r"[\s:=,;]*(?P<sign>[+-]?)(?P<hours>\d+(?:\.\d+)?)(?::(?P<minutes>\d\d))?"
)
_UTC = re.compile(r"\b(utc|gmt|zulu)\b(?! ?([+-]|offset))")
_NAMED = re.compile(
    r"\b([ECMPAHN][SD]T|AK[SD]T|[CEW]ES?T|MES?Z|A[ECW][SD]T|NZ[SD]T|[BIJKL]ST|LDT|SAST|SGT|HKT|MSK)\b"
    r"|\b(Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US|Etc)/(?!UTC)[A-Z]"
    r"|(?i:\b(local|standard|ship'?s?) time|\btimes?\W+(are |is |in )*local"
    r"|time ?zone\W+(?!utc|gmt|z\b)\w)"
)
_SHIFTING = re.compile(r"daylight|summer time|\bdst\b|\bldt\b")


def zone_notes(table: Table) -> list[Note]:
    """What a column such as `timezone` or `utc_offset` holds."""
    return [
        (table.header_line, f"{header}: {value}")
        for column, header in enumerate(table.headers)
        if _ZONE_HEADER.fullmatch(units.key(header))
        for value in sorted(set(table.text(column)) - {""})[:20]
    ]


def stated_offset(file: str, notes: Sequence[Note]) -> tuple[int, list[Problem]]:
    """Seconds by which the clock is ahead of UTC; or 0, and a doubt, if that is left open."""
    offsets: dict[int, Note] = {}
    named, shifts = list[Note](), False
    for note in notes:
        # "Downloaded at 10:00 EST" says nothing of the record's own clock.
        text = _STAMP.sub("", note[1].replace("_", " ").replace("−", "-"))
        found = list(_offsets(text.lower())) or [0] * bool(_UTC.search(text.lower()))
        if re.search(r"\b(in|are|all) (utc|gmt)\b(?! ?[+-])", text.lower()):
            found.append(0)
        offsets |= dict.fromkeys(found, note)
        named += [note] * bool(_NAMED.search(text) and not found)
        shifts |= bool(_SHIFTING.search(text.lower()))
    offset = min(offsets, default=0)
    if len(offsets) == 1 and 0 < abs(offset) <= LARGEST_OFFSET and not shifts:
        return offset, []
    unclear = [*named, *(note for ahead, note in offsets.items() if ahead)]
    return 0, [zone_doubt(file, note) for note in unclear[:1]]


def doubts_of_attributes(
    file: str, of_time: Mapping[Hashable, object], of_file: Mapping[Hashable, object]
) -> list[Problem]:
    """CF's times are UTC unless their units give an offset, whatever other attributes say."""
    if have_zones([str(of_time.get("units", ""))])[0]:
        return []
    said = [(key, value) for key, value in of_time.items() if key not in ("units", "calendar")]
    said += [each for each in of_file.items() if _ZONE_ATTRIBUTE.search(str(each[0]))]
    notes: list[Note] = [(0, f"{key}: {value}") for key, value in said]
    return [zone_doubt(file, note) for note in notes if any(stated_offset(file, [note]))][:1]


def zone_doubt(file: str, note: Note) -> Problem:
    cause = f"by {shown(note[1])}, its times may not be in UTC. They are read as UTC."
    remedy = "Give the times in UTC, or each with its offset, as in 2021-01-13 12:00-10:00."
    return Problem(file, note[0] or None, cause, remedy, doubt="time-zone")


def _offsets(text: str) -> Iterator[int]:
    for found in list(_OFFSET.finditer(text)) or _KEYED.finditer(text):
        unit = found.groupdict().get("unit") or ""
        scale = 1 if "sec" in unit else 60 if "min" in unit else 3600
        seconds = round(float(found["hours"]) * scale) + 60 * int(found["minutes"] or 0)
        yield -seconds if found["sign"] == "-" else seconds
