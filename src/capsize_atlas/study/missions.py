"""Settings for missions: a table of legs, or a route through a forecast."""

from datetime import UTC, datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from capsize_atlas.study.section import Names, Patterns, Section, StudyPath


def _in_utc(time: datetime) -> datetime:
    if not 1900 < time.year < 2200:
        raise ValueError("give a date and time such as 2021-01-13T22:00Z")
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)


Time = Annotated[datetime, AfterValidator(_in_utc)]


class SyntheticStorm(Section):
    """A generated forecast of one storm, which runs east. It describes no real weather."""

    at: tuple[Annotated[float, Field(ge=-75, le=75)], Annotated[float, Field(ge=-180, le=360)]]
    """Its centre at its height: `[latitude, longitude]`. The forecast reaches 8° north and south
    of it, and 14° east and west."""
    time: Time
    """When it is at its height. The forecast runs from two days before until three days after."""
    peak_hs: float = Field(8.0, ge=2, le=18)
    """The highest wind sea, m."""


class Mission(Section):
    """A planned passage: either `file`, or `route` with `forecast` or `synthetic_storm`."""

    file: StudyPath | None = None
    """A table with a row for each leg: `hs`, `tp` (or `tz`), `speed`, `heading`, `hours`, and
    optionally `leg`, its name."""
    zero_heading: Literal["following", "head"] | None = None
    """What a heading of 0 means in that table. By default the same as in the archives."""
    route: StudyPath | None = None
    """The navigator's route: RTZ, RTZP, GPX, or a table of waypoints."""
    forecast: Patterns = []
    """The files of the wave forecast along it, in GRIB or NetCDF."""
    synthetic_storm: SyntheticStorm | None = None
    """Generate a forecast instead."""
    depart: Time | None = None
    """When she leaves, as 2021-01-13T22:00Z. By default as scheduled, or else at the forecast's
    start."""
    speed: float | None = Field(None, gt=0, le=100)
    """Knots on every leg of the route, in place of its schedule's."""
    schedule: str | None = None
    """The name or id of the schedule to take, where an RTZ route has several."""
    ships: Names = []
    """The ships that sail it. By default all."""

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        of_route = self.forecast, self.synthetic_storm, self.depart, self.speed, self.schedule
        if (self.file is None) == (self.route is None):
            raise ValueError("a mission needs either file, a table of legs, or route")
        if self.file is not None and any(of_route):
            raise ValueError("a table of legs has its own seas and speeds; these go with route")
        if self.route is not None and bool(self.forecast) == bool(self.synthetic_storm):
            raise ValueError("a route needs either forecast or synthetic_storm")
        if self.route is not None and self.zero_heading:
            raise ValueError("a route's courses are by compass, so it takes no zero_heading")
        return self

    def is_for(self, ship: str) -> bool:
        return ship in (self.ships or [ship])
