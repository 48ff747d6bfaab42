"""Times written as on a clock, such as `00:01:33.5` or `2021-01-13T00:00:01Z`, as seconds."""

import datetime
import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from capsize_atlas.sea.constants import HOUR, Array

_DAY = 24 * HOUR
_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.](?:\d\d?|[A-Za-z]{3})[-/.]\d\d(?:\d\d)?"
_STAMP = (
    rf"(?<![\w:.+/-])(?:(?P<date>{_DATE})(?P<gap>[T_]| +))?"
    r"(?P<first>\d{1,3}):(?P<second>[0-5]?\d)(?::(?P<third>[0-5]?\d|60))?(?P<part>MARK\d+)?"
    r"(?: ?(?P<half>[AP]M))?(?:Z| ?UTC|(?P<zone>[+-]\d\d):?(?P<minutes>\d\d)?)?(?![\w:.])"
)
STAMP = re.compile(_STAMP.replace("MARK", r"\."))
_WITH_COMMA = re.compile(_STAMP.replace("MARK", "[.,]"))
_WORDS_FIRST = re.compile(r"\W*[^\W\d]")
_RATIO = re.compile("scale|model", re.IGNORECASE)  # where 1:36 is no time


@dataclass(frozen=True)
class Stamped:
    """How the rows of a text write their times, as one row shows."""

    row: str
    pattern: re.Pattern[str]
    example: re.Match[str]

    @classmethod
    def find(cls, data: bytes) -> "Stamped | None":
        """By a row late in the text, since a preamble or a footer may hold times too."""
        for share in (0.5, 0.75, 0.9):
            start = data.rfind(b"\n", 0, int(share * len(data))) + 1
            line = data[start : start + 2000].partition(b"\n")[0]
            if b":" not in line:
                continue
            row = line.decode(errors="replace").strip("\r")
            pattern = _WITH_COMMA if re.search(r"[;|\t]|\d +-?\d+,\d", row) else STAMP
            is_prose = _RATIO.search(row) or len(re.findall(r"[^\W\d]{3,}", row)) > 2
            if not is_prose and (found := pattern.search(row)):
                return cls(row, pattern, found)
        return None

    @property
    def date_stands_apart(self) -> bool:
        """Whether a space ends the date, in a row whose cells only spaces separate."""
        rest = re.sub(r"(?<=\d),(?=\d)" if self.pattern is _WITH_COMMA else "$^", "", self.row)
        return (self.example["gap"] or "").isspace() and not re.search(r'[,;|\t"]', rest)

    def in_seconds(self, text: str) -> str:
        """Every row with a number in place of each time. Lines and cells keep their places."""
        apart, worded = self.date_stands_apart, bool(_WORDS_FIRST.match(self.row))
        epoch = max(_day(self.example["date"]) - 1, 0)  # so that no time is negative

        def number(found: re.Match[str]) -> str:
            return f"{'0 ' * bool(apart and found['date'])}{seconds(found, epoch):.6f}"

        return "\n".join(
            line
            if _RATIO.search(line) or (_WORDS_FIRST.match(line) and not worded)
            else self.pattern.sub(number, line)
            for line in text.split("\n")
        )


def seconds(stamp: re.Match[str], epoch: int = 0) -> float:
    """Since the start of the day `epoch`. Two fields are minutes and seconds, unless dated."""
    fields = [int(each) for each in stamp.group("first", "second", "third") if each]
    if len(fields) == 2:
        fields.insert(2 if stamp["date"] or stamp["half"] else 0, 0)
    hours, minutes, whole = fields
    if stamp["half"]:
        hours = hours % 12 + 12 * (stamp["half"] == "PM")
    if zone := stamp["zone"]:
        hours, minutes = hours - int(zone), minutes - int(zone[0] + (stamp["minutes"] or "0"))
    days = day - epoch if epoch and (day := _day(stamp["date"])) else 0
    part = float("0." + (stamp["part"] or "")[1:])
    return days * _DAY + hours * HOUR + minutes * 60 + whole + part


def read_stamps(texts: list[str]) -> Array:
    """A ValueError holds the first text that is no time."""
    stamps = []
    for text in texts:
        if not (stamp := _WITH_COMMA.fullmatch(text.strip())):
            raise ValueError(text)
        stamps.append(stamp)
    epoch = _day(stamps[0]["date"]) if stamps else 0
    return unwrapped(np.array([seconds(stamp, epoch) for stamp in stamps]))


def unwrapped(time: Array) -> Array:
    """A clock starts again at midnight, and one that shows only minutes does so on the hour."""
    known = np.flatnonzero(np.isfinite(time))
    back, turns = -np.diff(time[known]), np.zeros(len(time))
    period = HOUR if np.all(time[known] < HOUR) else _DAY
    turns[known[1:]] = (back > 0.98 * period) & (back < period)
    return np.asarray(time + period * turns.cumsum())


@lru_cache(maxsize=64)
def _day(date: str | None) -> int:
    """0 unless the year comes first: 01/02 may be in either month, so only its time is used."""
    if not re.match(r"\d{4}", date or ""):
        return 0
    try:
        return datetime.date(*map(int, re.split("[-/.]", date or ""))).toordinal()
    except ValueError:
        return 0
