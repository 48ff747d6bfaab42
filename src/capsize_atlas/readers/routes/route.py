"""A route as its file states it, and the values that every format writes alike."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.findings import shown

FASTEST = 100.0  # knots
LONGEST_NAME = 80  # characters; the rest is left off

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_PART = r"(?:(\d{1,9}(?:\.\d+)?)%s)?"
_ISO_SPAN = re.compile(
    f"P(?=.)(?:0+Y)?(?:0+M)?{_PART % 'D'}(?:T(?=.){_PART % 'H'}{_PART % 'M'}{_PART % 'S'})?"
)
_CLOCK_SPAN = re.compile(r"(?:(\d{1,4}) days?,? )?(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?Z?")
_DOTTED_SPAN = re.compile(r"(\d{1,4})\.(\d\d)\.([0-5]\d)()")  # days.hours.minutes


@dataclass(frozen=True)
class Waypoint:
    """A leg leads *to* its waypoint, so `great_circle` and `speed` are of the way there."""

    lat: float
    lon: float  # from -180 up to 180
    name: str = ""
    line: int | None = None  # of its times, where it has any
    great_circle: bool = False
    speed: float | None = None  # knots
    eta: datetime | None = None  # UTC
    etd: datetime | None = None
    stay: float | None = None  # hours


@dataclass(frozen=True)
class Route:
    file: str
    name: str
    waypoints: Sequence[Waypoint]
    warnings: Sequence[Problem] = ()
    schedule_warnings: Sequence[Problem] = ()  # of no account once speed and departure are given

    def __post_init__(self) -> None:
        if (count := len(self.waypoints)) < 2:
            cause = f"it has {'only one waypoint' if count else 'no waypoints'}."
            raise InputError(Problem(self.file, None, cause, "A route needs two or more."))
        refuse_many(count, self.file)

    def label(self, index: int) -> str:
        """A waypoint's name, or its place in the route."""
        return self.waypoints[index].name[:LONGEST_NAME] or f"waypoint {index + 1}"


def refuse_many(count: int, file: str) -> None:
    if count > limits.WAYPOINTS:
        cause = f"it has {count:,} waypoints, and the limit is {limits.WAYPOINTS:,}."
        raise InputError(Problem(file, None, cause, "Thin the track out."))


@dataclass(frozen=True)
class Place:
    """A place in a file, at which values are read. Each refusal names it."""

    file: str
    line: int | None

    def fault(self, cause: str, remedy: str = "") -> InputError:
        return InputError(Problem(self.file, self.line, cause, remedy))

    def number(self, what: str, text: str | None) -> float:
        if text is None:
            raise self.fault(f"{what} is missing.")
        if not _NUMBER.fullmatch(
            plain := unicodedata.normalize("NFKC", text).strip().replace("−", "-")
        ):
            raise self.fault(f"{what} is {shown(text)}, which is not a number.")
        return float(plain.replace(",", "."))

    def position(self, lat: float, lon: float) -> tuple[float, float]:
        if not abs(lat) < 90:
            remedy = "Are latitude and longitude the other way round?" * (abs(lon) < 90)
            raise self.fault(f"the latitude is {lat:g}, but must be between -90 and 90.", remedy)
        if not -180 <= lon <= 360:
            raise self.fault(f"the longitude is {lon:g}, but must be from -180 to 360.")
        return lat, lon - 360 * (lon >= 180)

    def speed(self, knots: float) -> float | None:
        """Chart systems write 0 for a speed that was not set."""
        if not 0 <= knots <= FASTEST:
            raise self.fault(f"the speed is {knots:g} kn, but must be from 0 to {FASTEST:g}.")
        return knots or None

    def time(self, what: str, text: str | None) -> datetime | None:
        """ISO 8601. RTZ and GPX both mean UTC where no zone is written."""
        if not (plain := (text or "").strip()):
            return None
        try:
            next_day = timedelta(days="T24:00" in plain)
            time = datetime.fromisoformat(plain.replace("T24:00", "T00:00")) + next_day
            if 1900 < time.year < 2200:
                return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
        except (ValueError, OverflowError):
            pass
        remedy = "Write it as 2021-01-13T22:00:00Z."
        raise self.fault(f"{what} is {shown(plain)}, which is no date and time.", remedy)

    def span(self, what: str, text: str | None) -> float | None:
        """Hours, from PT2H30M, 2:30 or 00.02.30."""
        if not (plain := (text or "").strip()):
            return None
        for form in (_ISO_SPAN, _CLOCK_SPAN, _DOTTED_SPAN):
            if found := form.fullmatch(plain):
                days, hours, minutes, seconds = (float(part or 0) for part in found.groups())
                return 24 * days + hours + minutes / 60 + seconds / 3600
        remedy = "Write two and a half hours as PT2H30M."
        raise self.fault(f"{what} is {shown(plain)}, which is no length of time.", remedy)
