"""The values of a forecast's fields at the nodes that a track needs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.buoys.observations import without_codes
from capsize_atlas.readers.forecasts.fields import (
    DIRECTIONS,
    FileIndex,
    ForecastField,
    utc,
)
from capsize_atlas.readers.forecasts.steps import ForecastStep
from capsize_atlas.readers.sea_checks import HIGHEST_HS, LONGEST_PERIOD
from capsize_atlas.readers.sea_names import Part, Quantity
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.forecast import NoSea
from capsize_atlas.sea.lat_lon_grid import Indices, LatLonGrid
from capsize_atlas.sea.sea_systems import MOST_SYSTEMS, RIPPLE, SeaSystems, made_up
from capsize_atlas.sea.spectra import Period, period_ratio

ICE_EDGE = 0.15  # of the sea's area, as in charts of the ice's extent
PACKED_ZERO = 0.002  # what 0 may come to, once packed

_COLUMNS: dict[Part, int] = {
    "total": 0,
    "wind": 1,
    "swell": 2,
    "swell1": 2,
    "swell2": 3,
    "swell3": 4,
}
_MEANS: dict[Quantity, Period] = {"tm10": "tm10", "t1": "t1", "tz": "tz", "period": "tm10"}
_DECIMALS = 4  # what single precision holds of a direction


class NodeSeas(NamedTuple):
    systems: SeaSystems  # by (step × node, system)
    unknown: NDArray[np.int8]  # (step, node)
    map_hs: NDArray[np.float32]  # (step, node of the map)


class _Slot(NamedTuple):
    kind: int  # height, period or direction
    step: int
    column: int
    mapped: bool  # whether it is of the map's total height


def _slots(step: ForecastStep, at: int, in_reserve: bool) -> Iterator[tuple[ForecastField, _Slot]]:
    """The total sea's period and direction are in reserve, for where its parts fall short."""
    for part, fields in step.parts.items():
        for kind, copies in enumerate(fields):
            if in_reserve == (part == "total" and kind > 0):
                mapped = kind == 0 and (part == "total" or "total" not in step.parts)
                yield from ((each, _Slot(kind, at, _COLUMNS[part], mapped)) for each in copies)


@dataclass(frozen=True)
class Decoding:
    """Each field is decoded once, and only its values at these nodes are kept."""

    files: Sequence[FileIndex]
    grid: LatLonGrid
    nodes: Indices
    map_nodes: Indices

    def seas(
        self, steps: Sequence[ForecastStep], ice: Sequence[ForecastField], gamma: float
    ) -> NodeSeas:
        shape = len(steps), len(self.nodes)
        values = np.full((3, *shape, 1 + MOST_SYSTEMS), np.nan)  # height, period and direction
        map_hs2 = np.zeros((len(steps), len(self.map_nodes)), np.float32)
        systems = np.zeros((len(SeaSystems._fields), *shape, MOST_SYSTEMS))
        unknown = np.zeros(shape, np.int8)
        for in_reserve in (False, True):
            incomplete = (unknown == NoSea.INCOMPLETE).any(axis=1)
            pending = np.flatnonzero(incomplete | (not in_reserve)).tolist()
            slots = dict(each for at in pending for each in _slots(steps[at], at, in_reserve))
            self._fill(values, map_hs2, slots, gamma)
            for at in pending:
                systems[:, at], whole = made_up(*values[:, at])
                wet = (values[0, at] > 0).any(axis=1)
                unknown[at] = np.select([~wet, ~whole], [NoSea.LAND, NoSea.INCOMPLETE])
        unknown[self._iced(steps, ice)] = NoSea.ICE
        flat = SeaSystems(*systems.reshape(len(systems), -1, MOST_SYSTEMS))
        return NodeSeas(flat, unknown, np.sqrt(np.where(map_hs2 > 0, map_hs2, np.nan)))

    def _fill(
        self,
        values: Array,
        map_hs2: NDArray[np.float32],
        slots: Mapping[ForecastField, _Slot],
        gamma: float,
    ) -> None:
        count, with_map = len(self.nodes), np.r_[self.nodes, self.map_nodes]
        wanted = {field: with_map if slot.mapped else self.nodes for field, slot in slots.items()}
        filled: dict[_Slot, ForecastField] = {}
        for field, found in self._decoded(wanted):
            slot, found = slots[field], self._checked(field, found, wanted[field], gamma)
            place = values[slot.kind, slot.step, :, slot.column]
            if filled.setdefault(slot, field) is not field:
                _require_same(filled[slot], place, field, found[:count])
                continue
            place[:] = found[:count]
            if slot.mapped:
                map_hs2[slot.step] += np.nan_to_num(found[count:]) ** 2

    def _decoded(
        self, wanted: Mapping[ForecastField, Indices]
    ) -> Iterator[tuple[ForecastField, Array]]:
        for file in self.files:
            own = {each: wanted[each] for each in file.fields if len(wanted.get(each, ()))}
            yield from file.decode(file.path, own) if own else ()

    def _iced(
        self, steps: Sequence[ForecastStep], ice: Sequence[ForecastField]
    ) -> NDArray[np.bool_]:
        """By the nearest field in time, at the nearest node of its own grid."""
        iced = np.zeros((len(steps), len(self.nodes)), bool)
        if not ice:
            return iced
        times, positions = np.array([each.time for each in ice]), self.grid.position(self.nodes)
        apart = np.abs(times[:, None] - np.array([step.time for step in steps]))
        serves = dict(zip(ice, apart == apart.min(axis=0), strict=True))
        grids = {each.stored.grid for each in ice}
        nearest = {grid: grid.nearest(*positions) for grid in grids}
        wanted = {each: nearest[each.stored.grid][0] for each in ice if serves[each].any()}
        for field, found in self._decoded(wanted):
            covered = (found * field.factor >= ICE_EDGE) & nearest[field.stored.grid][1]
            iced[serves[field]] |= covered
        return iced

    def _checked(self, field: ForecastField, found: Array, nodes: Indices, gamma: float) -> Array:
        """As Hs, Tp or the direction that the waves come from."""
        quantity = field.meaning.quantity
        if quantity in DIRECTIONS:
            found = np.where(np.abs(found) < 999, found, without_codes(found)) * field.factor
            least, most, what = -360.1, 360.1, "a direction of {:g}°"
        else:
            found = without_codes(np.where(np.abs(found) < PACKED_ZERO, 0, found)) * field.factor
            least, most, what = 0, HIGHEST_HS, "a wave height of {:g} m"
            if quantity != "hs":
                found = 1 / found if quantity == "fp" else found
                least, most, what = 0, LONGEST_PERIOD, "a period of {:g} s"
        if (absurd := (found < least) | (found > most)).any():
            lat, lon = self.grid.position(nodes[absurd][:1])
            cause = (
                f"{field.place} has {what.format(found[absurd][0])} at {lat[0]:g}, {lon[0]:g} "
                f"for {utc(field.time)}, which no sea has."
            )
            remedy = "Check its unit and its value for missing data, or fetch it again."
            raise InputError(Problem(field.file, None, cause, remedy))
        if quantity in _MEANS:
            found = found * period_ratio(_MEANS[quantity], gamma)
        return np.asarray(found + field.offset).round(_DECIMALS)


def _require_same(first: ForecastField, known: Array, second: ForecastField, found: Array) -> None:
    apart = np.abs((found - known + 180) % 360 - 180)
    if (apart > RIPPLE / 2).any() or (np.isnan(known) != np.isnan(found)).any():
        cause = (
            f"{second.place} is for {utc(second.time)}, as is {first.place} of {first.file}, but "
            "they differ, and nothing says which is the newer."
        )
        raise InputError(Problem(second.file, None, cause, "Give only the newer forecast."))
