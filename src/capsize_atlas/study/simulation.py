"""Settings of the built-in roll simulator."""

from collections import Counter
from itertools import pairwise
from math import radians
from typing import Annotated, Self

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat, model_validator

from capsize_atlas.study.section import Section

SHORTEST_ROLL_PERIOD = 2.0  # s; the generated sea holds nothing that she meets above 1 Hz
LONGEST_ROLL_PERIOD = 100.0  # s
LEAST_GM = 0.01  # m


def _ascending(values: list[float]) -> list[float]:
    return sorted(set(values))


Speeds = Annotated[list[Annotated[float, Field(ge=0, le=60)]], AfterValidator(_ascending)]
Headings = Annotated[list[Annotated[float, Field(ge=0, le=180)]], AfterValidator(_ascending)]
Arms = list[Annotated[float, Field(ge=-20, le=20)]]
Slope = Annotated[float, Field(gt=0, lt=1)]


class RightingArms(Section):
    """GZ curves in calm water, and poised on a wave as long as the ship."""

    heel: list[Annotated[float, Field(ge=0, le=180)]] = Field(min_length=3)
    """Degrees, rising from 0 to the capsize angle or beyond."""
    calm: Arms
    """GZ at each heel in calm water, m."""
    crest: Arms
    """GZ with the wave's crest amidships, m."""
    trough: Arms
    """GZ with its trough amidships, m."""
    wave_height: PositiveFloat | None = None
    """The height of that wave, m. By default a twentieth of the ship's length."""

    @model_validator(mode="after")
    def _are_curves(self) -> Self:
        if self.heel[0] != 0 or any(low >= high for low, high in pairwise(self.heel)):
            raise ValueError("heel must start at 0 and rise")
        for name, arms in {"calm": self.calm, "crest": self.crest, "trough": self.trough}.items():
            if len(arms) != len(self.heel):
                raise ValueError(f"{name} has {len(arms)} values, but heel has {len(self.heel)}")
            if arms[0] != 0:
                raise ValueError(f"{name} must start at 0: the simulator takes no list")
        if self.calm[1] < LEAST_GM * radians(self.heel[1]):
            raise ValueError(
                f"calm must start with a GM of at least {LEAST_GM} m: "
                "the simulator takes no angle of loll"
            )
        return self


class Seaway(Section):
    """One sea state to simulate."""

    hs: float = Field(gt=0, le=30)
    """Significant wave height, m."""
    tp: float = Field(ge=3, le=30)
    """Peak period, s."""


class Simulation(Section):
    """A ship for the built-in simulator, and the runs to make. The loading gives `roll_period`."""

    gz: RightingArms
    """Her righting arms."""
    draught: PositiveFloat
    """Metres. She feels the waves' slope at half this depth."""
    effective_slope: float = Field(0.8, gt=0, le=2)
    """The share of a long wave's slope that heels her."""
    linear_damping: float = Field(0.05, ge=0, lt=1)
    """Roll damping as a fraction of the critical."""
    quadratic_damping: float = Field(0.3, ge=0, le=10)
    """The coefficient of the squared roll rate in the roll acceleration, per radian."""
    wind_arm: NonNegativeFloat = 0.0
    """The heeling arm of a steady beam wind of 26 m/s, m. The wind grows with Hs."""
    broaching_slope: dict[NonNegativeFloat, Slope] = {}
    """By speed in knots: the bow-down slope of an overtaking wave, averaged over her length, that
    capsizes her at once. It is linear between the speeds and constant outside them. By default
    she never broaches."""
    seaways: list[Seaway] = Field(min_length=1)
    """The sea states to simulate."""
    speeds: Speeds = Field([5.0, 10.0, 15.0, 20.0], min_length=1)
    """Knots."""
    headings: Headings = Field([float(angle) for angle in range(0, 181, 15)], min_length=1)
    """Degrees, in the sense of the study's `zero_heading`."""
    runs: int = Field(30, ge=1, le=1_000_000)
    """How many runs to make at each seaway, speed and heading."""
    duration: int = Field(1800, ge=60, le=43_200)
    """The length of each run, s."""
    seed: int = Field(0, ge=0)
    """Another seed gives other waves."""
    histories: int = Field(0, ge=0)
    """Write the time histories of this many runs at each seaway, speed and heading."""

    @model_validator(mode="after")
    def _seaways_are_distinct(self) -> Self:
        for seaway, count in Counter(self.seaways).items():
            if count > 1:
                raise ValueError(f"seaways has Hs {seaway.hs:g} m, Tp {seaway.tp:g} s twice")
        return self

    def check_against(self, roll_period: float | None, capsize_angle: float) -> None:
        """Raise ValueError unless the loading's own settings suit the simulator."""
        if roll_period is None:
            raise ValueError("roll_period is missing, and simulate needs it")
        if not SHORTEST_ROLL_PERIOD <= roll_period <= LONGEST_ROLL_PERIOD:
            raise ValueError(
                f"roll_period is {roll_period:g} s, and simulate takes "
                f"{SHORTEST_ROLL_PERIOD:g} to {LONGEST_ROLL_PERIOD:g} s"
            )
        if self.gz.heel[-1] < capsize_angle:
            raise ValueError(
                f"the curves of simulate.gz end at {self.gz.heel[-1]:g} degrees, "
                f"short of the capsize_angle, {capsize_angle:g}"
            )


class SyntheticSea(Section):
    """A generated buoy record, with stormy winters. It describes no real place."""

    years: int = Field(10, ge=1, le=50)
    """The length of the record, which starts in 2001."""
    mean_hs: float = Field(2.5, ge=0.5, le=4)
    """The mean significant wave height, m."""
    seed: int = Field(0, ge=0)
    """Another seed gives other weather."""
