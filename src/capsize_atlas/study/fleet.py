"""The study, its ships and their loadings."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self, TypeVar

from pydantic import AfterValidator, Field, PositiveFloat, model_validator

from capsize_atlas.core.names import slug
from capsize_atlas.study.buoys import Buoy
from capsize_atlas.study.campaign import Campaign
from capsize_atlas.study.doubts import AcceptedDoubt
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.methods import Methods, Spectrum
from capsize_atlas.study.model import Model
from capsize_atlas.study.provenance import Provenance
from capsize_atlas.study.reading import Reading
from capsize_atlas.study.risk import Risk
from capsize_atlas.study.section import Patterns, Section
from capsize_atlas.study.simulation import Simulation
from capsize_atlas.study.steep_waves import SteepWaves

T = TypeVar("T")


def _distinct_names(named: dict[str, T]) -> dict[str, T]:
    seen: dict[str, str] = {}
    for name in named:
        if not name.strip():
            raise ValueError("a name is blank")
        twin = seen.setdefault(slug(name).lower(), name)
        if twin != name:
            raise ValueError(f"{twin!r} and {name!r} would share one file on Windows and macOS")
    return named


def _ascending(values: list[float]) -> list[float]:
    return sorted(set(values))


Named = Annotated[dict[str, T], AfterValidator(_distinct_names)]
Axis = Annotated[list[PositiveFloat], Field(min_length=1), AfterValidator(_ascending)]


class Grid(Section):
    """The sea states and exposures that the atlas tabulates."""

    hs: Axis | None = None
    """Significant wave heights, m. By default every metre up to a loading's highest simulated."""
    tp: Axis = [float(period) for period in range(5, 21)]
    """Peak periods, s."""
    exposure: Axis = [1.0, 12.0]
    """Exposure times, hours."""


class Loading(Section):
    """One loading condition."""

    archives: Patterns = []
    """Run tables, count tables or time histories."""
    capsize_angle: float | None = Field(None, gt=0, le=180)
    """Degrees: the least of downflooding, vanishing stability and any rule limit."""
    gm: float | None = None
    """Metacentric height, m. It orders the loadings for interpolation."""
    roll_period: PositiveFloat | None = None
    """Natural roll period, s."""
    reading: Reading = Reading()
    """How to read this loading's archives, where that differs from the study's `reading`."""
    simulate: Simulation | None = None
    """Make runs with the built-in simulator."""
    campaign: Campaign | None = None
    """Let `capsize-atlas simulate` plan runs and make them. Its batches join the `archives`."""
    steep_waves: SteepWaves | None = None
    """Add Dahle's analysis, which needs no runs."""
    routing_hs: PositiveFloat | None = None
    """This loading's weather routing limit on Hs, m, in place of `risk.routing_hs`."""
    provenance: Provenance = Provenance()
    """Where this loading's runs came from, over the ship's and the study's entries."""

    @property
    def has_runs(self) -> bool:
        return bool(self.archives) or self.simulate is not None

    @property
    def awaits_runs(self) -> bool:
        return self.campaign is not None and not self.has_runs

    @model_validator(mode="after")
    def _has_something_to_analyse(self) -> Self:
        if not self.has_runs and self.steep_waves is None and self.campaign is None:
            raise ValueError("a loading needs archives, simulate, campaign or steep_waves")
        if (self.has_runs or self.campaign) and self.capsize_angle is None:
            raise ValueError("capsize_angle is missing, and a loading with runs needs it")
        if self.campaign and not self.has_runs and self.roll_period is None:
            raise ValueError("roll_period is missing, and a campaign's first round needs it")
        if self.simulate and self.capsize_angle:
            self.simulate.check_against(self.roll_period, self.capsize_angle)
        return self


class GridSea(Section):
    """One sea of the study's `grid`."""

    hs: PositiveFloat
    """Significant wave height, m."""
    tp: PositiveFloat
    """Peak period, s."""


class Ship(Section):
    """One ship class."""

    length: PositiveFloat
    """Length between perpendiculars, m."""
    notional: bool = False
    """Marks every page and plot "Example, not for navigation"."""
    loadings: Named[Loading] = Field(min_length=1)
    """Her loading conditions, by name."""
    handling: Handling = Handling()
    """The speeds that she can make in a heavy sea."""
    compare_in: GridSea | None = None
    """The sea in which her page shows her loadings side by side. By default, that in which the
    share of sailing conditions that pass differs most between them."""
    provenance: Provenance = Provenance()
    """Where her runs came from, over the study's entries."""


class Study(Section):
    """The whole of `config/config.yaml`."""

    title: str = "Capsize atlas"
    """Heads the site and the booklets."""
    zero_heading: Literal["following", "head"]
    """What a heading of 0 means in the archives. Both are common, so there is no default."""
    ships: Named[Ship] = Field(min_length=1)
    """Ship classes, by name."""
    grid: Grid = Grid()
    """What the atlas tabulates."""
    buoys: Named[Buoy] = {}
    """Wave records, by name."""
    spectrum: Spectrum = Spectrum()
    """The wave spectrum."""
    reading: Reading = Reading()
    """How to read the archives."""
    accepted_doubts: list[AcceptedDoubt] = []
    """Doubts about the input that have been looked into, and no longer stop `build --strict`."""
    model: Model = Model()
    """The best estimate."""
    methods: Methods = Methods()
    """The papers' methods."""
    risk: Risk = Risk()
    """Criteria, climates, the way of operating and missions."""
    provenance: Provenance = Provenance()
    """Where the runs came from."""

    @model_validator(mode="after")
    def _compares_on_the_grid(self) -> Self:
        for name, ship in self.ships.items():
            sea, hs, tp = ship.compare_in, self.grid.hs, self.grid.tp
            if sea and not (sea.tp in tp and (sea.hs in hs if hs else sea.hs.is_integer())):
                heights = ", ".join(f"{each:g}" for each in hs) if hs else "in whole metres"
                raise ValueError(
                    f"compare_in of {name!r} is not a sea of the grid, which has Hs {heights} "
                    f"and Tp {', '.join(f'{each:g}' for each in tp)}"
                )
        return self

    def loadings(self) -> Iterator[tuple[str, str, Loading]]:
        """Every loading with its ship's name and its own, in the config's order."""
        for ship_name, ship in self.ships.items():
            for loading_name, loading in ship.loadings.items():
                yield ship_name, loading_name, loading

    @property
    def roll_angles(self) -> list[float]:
        """The angles of the atlas's `exceedance_rate`. `model.roll_angle` alone needs none."""
        named = [criterion.roll_angle for criterion in self.risk.on_rolls().values()]
        if further := [*self.model.further_roll_angles, *named]:
            return sorted({float(each) for each in [*further, self.model.roll_angle] if each})
        return []

    def provenance_of(self, ship: str, loading: str) -> dict[str, str]:
        return (
            self.provenance.stated()
            | self.ships[ship].provenance.stated()
            | self.ships[ship].loadings[loading].provenance.stated()
        )
