"""Which column is which, by its usual names, and in what unit."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.readers import units
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.sea_names import SEA_NAMES
from capsize_atlas.readers.units import Dimension

# Each field's dimension, and its synonyms as `units.key` writes them.
FIELDS: dict[str, tuple[Dimension | None, str]] = {
    "hs": ("length", " ".join(SEA_NAMES["hs"])),
    "tp": ("time", " ".join(SEA_NAMES["tp"])),
    "tz": ("time", " ".join(SEA_NAMES["tz"])),
    "t1": ("time", " ".join([*SEA_NAMES["t1"], "meanperiod", "meanwaveperiod"])),
    "speed": ("speed", "v vs u spd vship shipspeed vesselspeed forwardspeed velocity"),
    "heading": (
        "angle",
        "hdg head headingangle waveheading relativeheading relheading encounterangle course "
        "wavedirection wavedir relativewavedirection relwavedirection mu chi beta μ χ β",
    ),
    "duration": (
        "time",
        "dur runduration runlength simulationtime simtime simulationduration tsim tend",
    ),
    "capsize_time": (
        "time",
        "tcap tcapsize ttc captime timetocapsize timeofcapsize capsizingtime capsizeat",
    ),
    "max_roll": (
        "angle",
        "rollmax maximumroll maxrollangle maximumrollangle maxabsroll peakroll largestroll "
        "absmaxroll maxrollabs maxheel maxheelangle phimax maxphi φmax",
    ),
    "significant_roll": ("angle", "sigroll rollsig significantrollangle phisig"),
    "wave_height": ("length", "capsizewaveheight triggerheight triggerwaveheight"),
    "wave_length": ("length", "capsizewavelength triggerlength triggerwavelength"),
    "runs": (
        None,
        "nruns numruns numberofruns noofruns runcount n realisations realizations nrealisations "
        "nrealizations repeats repetitions replicates trials seeds nseeds simulations",
    ),
    "capsizes": (None, "ncapsizes ncap numcapsizes numberofcapsizes noofcapsizes capsizecount"),
    "capsized": (None, "capsize"),
    "seed": (None, "waveseed randomseed seedno seednumber"),
    "series": (None, "timeseries timehistory seriesfile"),
    "time": ("time", "t simtime simulationtime elapsedtime timestamp"),
    "roll": (
        "angle",
        "rollangle rollmotion rollcg shiproll platformroll phi φ rotx rx p4 x4 xi4 eta4 "
        "heel heelangle",
    ),
    "elevation": (
        "length",
        "waveelevation surfaceelevation waveelev elev wave eta zeta η ζ etaatcg etacg zetag",
    ),
}
UNITS: dict[Dimension, str] = {"length": "m", "time": "s", "speed": "kn", "angle": "deg"}
_FROUDE_POWERS: dict[Dimension, float] = {"length": 1, "time": 0.5, "speed": 0.5, "angle": 0}


class ColumnError(ValueError):
    """A cause and a remedy, which the caller places in a file."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


@dataclass(frozen=True)
class Column:
    field: str
    index: int
    header: str
    unit: str  # as the file states it; empty if it does not


@dataclass(frozen=True)
class Header:
    """Headers and their row of units, and the columns that the config names."""

    headers: Sequence[str]
    units: Sequence[str]
    stated: Mapping[str, int | str]

    def find(self, field: str) -> Column | None:
        """The column that the config names, else the field's own name, else one synonym."""
        found = self._stated(field) if field in self.stated else self._by_name(field)
        if len(found) > 1:
            listed = " and ".join(f"{i + 1} ({shown(self.headers[i])})" for i, _ in found[:3])
            raise ColumnError(
                f"columns {listed} could each be {field}.",
                f"Say which under `reading`, as in `columns: {{{field}: NUMBER}}`.",
            )
        if not found:
            return None
        index, unit = found[0]
        return Column(field, index, self.headers[index], _one_unit(field, unit, self._below(index)))

    def _below(self, index: int) -> str:
        return self.units[index] if index < len(self.units) else ""

    def _stated(self, field: str) -> list[tuple[int, str]]:
        wanted = self.stated[field]
        if isinstance(wanted, int):
            if wanted > len(self.headers):
                cause = f"`columns` puts {field} in column {wanted} of only {len(self.headers)}."
                raise ColumnError(cause, "Columns are counted from 1.")
            places = [wanted - 1]
        else:
            places = [i for i, header in enumerate(self.headers) if header == wanted]
            places = places or [i for i, each in enumerate(self.headers) if _is(each, wanted)]
        # One setting may serve files of several layouts, so a usual name still counts.
        return [(i, units.unit_in(self.headers[i])) for i in places] or self._by_name(field)

    def _by_name(self, field: str) -> list[tuple[int, str]]:
        taken = {self.stated[other] for other in self.stated if other != field}
        found = [
            (index, *split)
            for index, header in enumerate(self.headers)
            if (split := _split(header, field))
            and not any(index + 1 == other or _is(header, other) for other in taken)
        ]
        # Beside `Roll [deg]` may stand `Roll [deg/s]` and `Roll [kNm]`.
        fitting = [each for each in found if _may_be(field, each[2] or self._below(each[0]))]
        found = fitting or found
        exact = [(index, unit) for index, name, unit in found if name == units.key(field)]
        plain = [
            (index, unit)
            for index, unit in exact
            if units.key(self.headers[index]) == units.key(field)
        ]
        return plain or exact or [(index, unit) for index, _, unit in found]


def is_header(header: str, fields: Collection[str], stated: Mapping[str, int | str]) -> bool:
    return any(_split(header, field) or _is(header, stated.get(field, 0)) for field in fields)


def unit_of(column: Column, stated: Mapping[str, str]) -> str:
    """The unit that the file or the config states; empty if neither does."""
    field, dimension = column.field, dimension_of(column.field)
    setting, written = stated.get(field, ""), units.measures(column.unit, dimension)
    if setting and written and not units.are_alike(column.unit, setting, dimension):
        cause = f"{shown(column.header)} is in {column.unit}, but the config says {setting}."
        raise ColumnError(cause, f"Correct the file, or `units: {field}` under `reading`.")
    if not written and dimension != "speed" and units.is_rate(column.unit):
        raise ColumnError(
            f"{shown(column.header)} is in {column.unit}, so it is a rate and not {field}.",
            f"Name the right column under `reading`, as in `columns: {{{field}: HEADING}}`.",
        )
    if column.unit and not written and not setting:
        raise ColumnError(
            f"{shown(column.header)} has {shown(column.unit)} where a unit would stand, which is "
            f"no unit of {dimension}.",
            how_to_state_unit(field),
        )
    return column.unit if written else setting


def how_to_state_unit(field: str) -> str:
    """It suggests no unit, since a user may paste whatever is suggested."""
    choices = units.examples(dimension_of(field))
    return f"Set `units: {{{field}: UNIT}}` under `reading`, with UNIT one of {choices}."


def described(column: Column, unit: str) -> str:
    header = column.header or f"column {column.index + 1}"
    return f"{header} [{unit}]" if unit and unit not in header else header


def dimension_of(field: str) -> Dimension:
    dimension = FIELDS[field][0]
    if dimension is None:
        raise LookupError(f"{field} has no unit")
    return dimension


def full_scale_factor(field: str, unit: str, scale: float | None) -> float:
    """What turns a value into the ship's metres, seconds, knots or degrees, by Froude's law."""
    dimension = dimension_of(field)
    factor = units.factor(unit or UNITS[dimension], dimension)
    if factor is None:
        raise LookupError(f"{unit} is no unit of {dimension}")
    return float(factor * (scale or 1) ** _FROUDE_POWERS[dimension])


def from_following(heading: NDArray[np.float64], zero_heading: str) -> NDArray[np.float64]:
    """Degrees from following seas, in [0, 360), of headings in either convention."""
    turned = 180 - heading if zero_heading == "head" else heading
    return np.asarray(np.round(np.round(turned, 6) % 360, 6))


def fold_heading(heading: NDArray[np.float64], zero_heading: str) -> NDArray[np.float64]:
    """Degrees from 0 (following seas) to 180 (head seas), with port and starboard as one."""
    turned = from_following(heading, zero_heading)
    return np.asarray(np.round(np.minimum(turned, 360 - turned), 6))


def _may_be(field: str, unit: str) -> bool:
    """Whether a unit fits a field. An unknown word may be a body's name, as in `phi(ship)`."""
    dimension = FIELDS[field][0]
    if not (dimension and unit) or units.factor(unit, dimension):
        return True
    return unit.isalpha() and not (units.is_unit(unit) or unit.endswith(("N", "Nm")))


def _one_unit(field: str, in_header: str, below: str) -> str:
    """The unit of a column that may have one in its header and one in a row of units."""
    if not (in_header and below) or (dimension := FIELDS[field][0]) is None:
        return in_header or below
    first, second = units.factor(in_header, dimension), units.factor(below, dimension)
    if first and second and first != second:
        cause = f"{field} is in {in_header} by its header, but in {below} by the row of units."
        raise ColumnError(cause, "Correct one of them.")
    return in_header if first else below


def _is(header: str, name: str | int) -> bool:
    if isinstance(name, int):
        return False
    return header == name or bool(units.key(name) and units.split_header(header, {units.key(name)}))


@lru_cache(maxsize=2**14)
def _split(header: str, field: str) -> tuple[str, str] | None:
    dimension, synonyms = FIELDS[field]
    found = units.split_header(header, {units.key(field), *synonyms.split()})
    if found and found[1] and not header.endswith((")", "]", "}")):
        # Without brackets only a unit of the right kind is one: `roll_min` is not roll in minutes.
        return found if dimension and units.factor(found[1], dimension) else None
    return found
