"""One quantity of one part of the sea at one time, as a file holds it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.sea_names import Part, Quantity
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.lat_lon_grid import Indices, LatLonGrid

# In order of preference: the nearer to the peak, the less rests on the spectrum's shape.
# "period" is a mean period of no stated kind.
PERIODS: tuple[Quantity, ...] = ("tp", "fp", "tm10", "t1", "tz", "period")
DIRECTIONS: tuple[Quantity, ...] = ("direction", "peak direction")
PARTITIONS: tuple[Part, ...] = ("swell1", "swell2", "swell3")
PART_WORDS: dict[Part, str] = {
    "total": "total sea",
    "wind": "wind sea",
    "swell": "total swell",
    "swell1": "swell 1",
    "swell2": "swell 2",
    "swell3": "swell 3",
}


class Meaning(NamedTuple):
    part: Part
    quantity: Quantity


class StoredGrid(NamedTuple):
    """A grid, and the file's own row and column for each of the grid's."""

    grid: LatLonGrid
    rows: Indices
    columns: Indices

    @classmethod
    def of(cls, lat: Array, lon: Array, file: str, place: str) -> "StoredGrid":
        require_size(len(lat) * len(lon), file, place)
        if not ((np.abs(lat) <= 90.001).all() and (np.abs(lon) <= 720).all()):
            cause = f"{place} has latitudes or longitudes that are missing, or are not degrees."
            raise InputError(Problem(file, None, cause))
        return cls(*LatLonGrid.of(lat, lon))

    def locate(self, nodes: Indices) -> tuple[Indices, Indices]:
        row, column = np.divmod(nodes, len(self.columns))
        return self.rows[row], self.columns[column]


def require_size(nodes: int, file: str, place: str) -> None:
    if not 0 < nodes <= limits.FORECAST_NODES:
        cause = (
            f"{place} has {nodes:,} grid points, and the limit is 1 to {limits.FORECAST_NODES:,}."
        )
        raise InputError(Problem(file, None, cause, "Fetch the area of the passage."))


@dataclass(frozen=True, eq=False)
class ForecastField:
    file: str
    place: str  # in the file, for messages
    name: str  # the source's own
    meaning: Meaning
    time: np.datetime64  # at which it is valid
    run: np.datetime64 | None  # when the forecast was made
    stored: StoredGrid
    address: tuple[int, ...]  # what its reader needs to find it again
    member: int | None = None  # of an ensemble
    remarks: tuple[Problem, ...] = ()  # warnings, should it be used
    factor: float = 1.0  # to metres, seconds, hertz, degrees or a fraction
    offset: float = 0.0  # 180 for a direction that the waves go to


# Gives the values of each field at its nodes, in any order of fields, with NaN for no value.
Decoder = Callable[[Path, Mapping[ForecastField, Indices]], Iterator[tuple[ForecastField, Array]]]


@dataclass
class FileIndex:
    """What one file holds, with nothing decoded."""

    path: Path
    decode: Decoder
    fields: list[ForecastField] = field(default_factory=list)
    sources: set[str] = field(default_factory=set)  # who made it, and its format
    others: list[str] = field(default_factory=list)  # the names of what is not read
    warnings: Sequence[Problem] = ()


def utc(time: np.datetime64) -> str:
    return f"{np.datetime_as_string(time, unit='m')}Z"


def several_members(file: str, place: str, count: int) -> InputError:
    cause = f"{place} is of an ensemble, of which {count} members are given."
    remedy = "Give one member at a time. Their mean would flatten the storms."
    return InputError(Problem(file, None, cause, remedy))
