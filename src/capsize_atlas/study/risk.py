"""Settings for exposure, annual risk and verdicts."""

from collections.abc import Mapping
from typing import Annotated, Literal, NamedTuple, Self, TypeVar

from pydantic import (
    AfterValidator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    model_validator,
)

from capsize_atlas.study.buoys import Buoy
from capsize_atlas.study.imo import EXCLUDED_TIME, LONG_TERM, Imo
from capsize_atlas.study.missions import Mission
from capsize_atlas.study.section import Names, Section, StudyPath

K = TypeVar("K")

StandardCriterion = Literal[
    "12-hour",
    "hourly",
    "annual",
    "mctaggart-hourly",
    "imo-short-term",
    "imo-long-term",
    "imo-excluded-time",
]
BuiltInClimate = Literal["iacs-rec34-rev1", "iacs-rec34-rev2", "halten"]
PeriodKind = Literal["tp", "tz", "t1", "tm10"]
Sector = Literal["following", "quartering", "beam", "bow", "head"]
Operating = Literal["no-action", "guidance", "routing"]


class Criterion(Section):
    """The highest acceptable probability of capsize or of a heavy roll, in a duration or a year."""

    probability: float = Field(gt=0, lt=1)
    """The limit."""
    hours: PositiveFloat | None = None
    """The exposure that it applies to, hours."""
    per_year: bool = False
    """In place of `hours`: it applies to a year of operation in a climate."""
    roll_angle: float | None = Field(None, gt=0, le=180)
    """Degrees. The event is then a roll beyond this angle, which a capsize is too."""
    source: str = "This study's own"
    """Who set it. Shown beside its verdicts."""

    @model_validator(mode="after")
    def _has_one_duration(self) -> Self:
        if self.per_year == (self.hours is not None):
            raise ValueError("a criterion needs either hours or per_year: true")
        return self

    @property
    def statement(self) -> str:
        """The limit in words, such as "1e-2 in 12 hours"."""
        mantissa, exponent = f"{self.probability:e}".split("e")
        limit = f"{float(mantissa):g}e{int(exponent)}"
        if self.per_year:
            return f"{limit} per year"
        return f"{limit} per hour" if self.hours == 1 else f"{limit} in {self.hours:g} hours"


class Advice(NamedTuple):
    """The short-term criterion that advice rests on."""

    probability: float
    hours: float
    statement: str


_MCTAGGART = "McTaggart, Carnie, Witzke and Maze (2002), section 4"
DEFAULT_CRITERION: StandardCriterion = "12-hour"
STANDARD_CRITERIA: dict[str, Criterion] = {
    "12-hour": Criterion(
        probability=1e-2,
        hours=12,
        source="Sheinberg, Stambaugh, Eisele and Leadbetter, section 2.5",
    ),
    "hourly": Criterion(probability=1e-4, hours=1, source=f"{_MCTAGGART}: one rare severe seaway"),
    "annual": Criterion(probability=1e-4, per_year=True, source=_MCTAGGART),
    "mctaggart-hourly": Criterion(
        probability=4e-8, hours=1, source=f"{_MCTAGGART}: 1e-4 a year, with 30% of it at sea"
    ),
}


class ClimateSource(Section):
    """Where a wave climate comes from: one of `built_in`, `buoy` and `file`."""

    built_in: BuiltInClimate | None = None
    """A published scatter table."""
    buoy: str | None = None
    """The name of one of the study's buoys."""
    file: StudyPath | None = None
    """A scatter table: a row for each Hs and a column for each period, or a row for each sea."""
    period: PeriodKind | None = None
    """The kind of period in `file`, where the file does not say."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if [self.built_in, self.buoy, self.file].count(None) != 2:
            raise ValueError("a climate needs exactly one of built_in, buoy and file")
        if self.period and not self.file:
            raise ValueError("period describes a file, and this climate has none")
        return self


def _not_all_zero(shares: dict[K, float]) -> dict[K, float]:
    if not sum(shares.values()) > 0:
        raise ValueError("at least one share must be above zero")
    return shares


Shares = Annotated[dict[K, NonNegativeFloat], AfterValidator(_not_all_zero)]


class Profile(Section):
    """How a ship is operated when nobody takes avoiding action."""

    at_sea: float = Field(0.3, gt=0, le=1)
    """The fraction of the year spent at sea."""
    speeds: Shares[NonNegativeFloat] | None = None
    """Share of the time at each speed in knots, on any scale. By default the simulated speeds,
    equally."""
    headings: Shares[Sector] | None = None
    """Share of the time with the sea from each sector, on any scale. By default every direction
    is as likely as any other."""


class Requirement(Section):
    """Seas or climates in which a criterion must pass for `build --strict` to succeed."""

    criterion: str
    """The name of a criterion in force."""
    ships: Names = []
    """The ships that must meet it. By default all."""
    loadings: Names = []
    """Their loadings that must meet it. By default all that have runs."""
    scope: Literal["every-course", "some-course"] = "every-course"
    """Short-term criteria: whether every speed and heading must pass, or one."""
    max_hs: PositiveFloat | None = None
    """Short-term criteria: up to this Hs in metres, rounded up to the grid. By default all."""
    min_tp: PositiveFloat | None = None
    """Short-term criteria: from this peak period in seconds, rounded down to the grid. By
    default the grid's shortest."""
    max_tp: PositiveFloat | None = None
    """Short-term criteria: up to this peak period in seconds, rounded up to the grid. By default
    the grid's longest."""
    skip_too_steep: bool = False
    """Short-term criteria: leave out the rare seas that are steeper than `spectrum.steepest` and
    than any that the study's buoys have recorded at that height or above."""
    climates: Names = []
    """Annual criteria: in these climates. By default all."""
    operating: Operating = "no-action"
    """Annual criteria: with no avoiding action, following the guidance, or under the routing
    limit."""

    @model_validator(mode="after")
    def _periods_are_in_order(self) -> Self:
        if self.min_tp and self.max_tp and self.min_tp > self.max_tp:
            raise ValueError("min_tp is above max_tp")
        return self

    def covers(self, ship: str, loading: str) -> bool:
        return ship in (self.ships or [ship]) and loading in (self.loadings or [loading])


class Risk(Section):
    """Criteria, climates, the way of operating and missions."""

    standard_criteria: list[StandardCriterion] = ["12-hour", "hourly", "annual"]
    """The published criteria in force: `12-hour` (1e-2 in 12 hours), `hourly` (1e-4 per hour),
    `annual` (1e-4 per year) and `mctaggart-hourly` (4e-8 per hour). Those after IMO's second
    generation criteria are `imo-short-term`, `imo-long-term` and `imo-excluded-time`."""
    imo: Imo = Imo()
    """The figures of the `imo-` criteria."""
    criteria: dict[str, Criterion] = {}
    """The study's own criteria, by name. They are in force beside the published ones."""
    advice_criterion: str = DEFAULT_CRITERION
    """The short-term criterion behind the hours to the limit, and behind the annual risk when
    following the guidance or a routing limit."""
    climates: dict[str, ClimateSource] | None = None
    """Wave climates, by name. By default IACS Rec. 34 Rev. 1 (all weathers) and Rev. 2 (storms
    avoided), and each buoy whose record covers all four seasons."""
    profile: Profile = Profile()
    """How the ships are operated."""
    ship_profiles: dict[str, Profile] = {}
    """Profiles that replace `profile` for the ships named."""
    routing_hs: PositiveFloat | None = None
    """A weather routing limit on Hs, m. By default she keeps out of every sea in which some
    sailing condition does not pass `advice_criterion`."""
    missions: dict[str, Mission] = {}
    """Planned passages, by name."""
    required: list[Requirement] = []
    """The operating envelope that `build --strict` enforces."""

    def routes(self) -> dict[str, Mission]:
        """The missions that are routes through a forecast."""
        return {name: each for name, each in self.missions.items() if each.route is not None}

    def has_route_for(self, ship: str) -> bool:
        return any(each.is_for(ship) for each in self.routes().values())

    def in_force(self) -> dict[str, Criterion]:
        """The criteria on capsize that get rows in `criteria.csv`, by name."""
        return {name: each for name, each in self._chosen().items() if each.roll_angle is None}

    def on_rolls(self) -> dict[str, Criterion]:
        """Those on rolls. They are kept apart, so that none is held against the capsize rate."""
        return {name: each for name, each in self._chosen().items() if each.roll_angle is not None}

    @property
    def imo_over_climate(self) -> list[str]:
        """IMO's criteria in force that have one verdict for a loading, and none for each sea."""
        return [name for name in (LONG_TERM, EXCLUDED_TIME) if name in self.standard_criteria]

    def _chosen(self) -> dict[str, Criterion]:
        imo = {name: Criterion(**fields) for name, fields in self.imo.criteria().items()}
        published = STANDARD_CRITERIA | imo
        return {name: published[name] for name in self.standard_criteria} | self.criteria

    @property
    def advice(self) -> Advice:
        criterion = self.in_force()[self.advice_criterion]
        assert criterion.hours is not None  # validated below
        return Advice(criterion.probability, criterion.hours, criterion.statement)

    def short_term(self) -> dict[str, Criterion]:
        """Every criterion on capsize in a duration that can be asked for, in force or not."""
        known = self.in_force() | STANDARD_CRITERIA
        return {name: criterion for name, criterion in known.items() if not criterion.per_year}

    def climate_label(self, name: str, buoys: Mapping[str, Buoy]) -> str:
        """A climate's name as readers see it: one made from a generated record says so."""
        if self.climates is None:
            buoy = name
        else:
            buoy = (self.climates[name].buoy or "") if name in self.climates else ""
        return buoys[buoy].label(name) if buoy in buoys else name

    def profile_of(self, ship: str) -> Profile:
        return self.ship_profiles.get(ship, self.profile)

    @model_validator(mode="after")
    def _names_refer_to_criteria(self) -> Self:
        if taken := sorted(self.criteria.keys() & {*STANDARD_CRITERIA, *self.standard_criteria}):
            raise ValueError(f"{taken[0]!r} names a published criterion; give yours another name")
        if self.advice_criterion in self.on_rolls():
            raise ValueError(
                f"advice_criterion is {self.advice_criterion!r}, which is on rolls, but advice "
                "rests on a criterion on capsize"
            )
        short_term = [name for name, criterion in self.in_force().items() if not criterion.per_year]
        if self.advice_criterion not in short_term:
            raise ValueError(
                f"advice_criterion is {self.advice_criterion!r}, but the short-term criteria in "
                f"force are: {', '.join(short_term) or 'none'}"
            )
        for requirement in self.required:
            _check_requirement(requirement, self._chosen(), self.imo_over_climate)
        return self


def _check_requirement(
    requirement: Requirement, in_force: dict[str, Criterion], whole: list[str]
) -> None:
    name = requirement.criterion
    if name not in in_force:
        raise ValueError(f"{name!r} is required, but those in force are: {', '.join(in_force)}")
    by_sea = ["scope", "max_hs", "min_tp", "max_tp", "skip_too_steep"]
    by_climate = ["climates", "operating"]
    if name in whole:
        kind, foreign = "judged over the whole of imo.climate", by_sea + by_climate
    elif not in_force[name].per_year:
        kind, foreign = "a short-term criterion", by_climate
    elif in_force[name].roll_angle:
        kind, foreign = "judged over a year with no avoiding action", [*by_sea, "operating"]
    else:
        kind, foreign = "an annual criterion", by_sea
    for key in foreign:
        if getattr(requirement, key) != Requirement.model_fields[key].default:
            raise ValueError(f"{key} does not apply to {name!r}, which is {kind}")
