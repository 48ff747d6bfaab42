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
        count, with_map = len(self.nodes), np.r_[self.nodes, self.map_nodes]
        slots: dict[ForecastField, tuple[int, int, int]] = {}  # where each goes in `values`
        wanted: dict[ForecastField, Indices] = {}
        for index, step in enumerate(steps):
            for part, fields in step.parts.items():
                for kind, copies in enumerate(fields):
                    mapped = kind == 0 and (part == "total" or "total" not in step.parts)
                    slots |= dict.fromkeys(copies, (kind, index, _COLUMNS[part]))
                    wanted |= dict.fromkeys(copies, with_map if mapped else self.nodes)
        values = np.full((3, len(steps), count, 1 + MOST_SYSTEMS), np.nan)
        map_hs2 = np.zeros((len(steps), len(self.map_nodes)), np.float32)
        filled: dict[tuple[int, int, int], ForecastField] = {}
        for field, found in self._decoded(wanted):
            kind, index, column = slot = slots[field]
            found = self._checked(field, found, wanted[field], gamma)
            if filled.setdefault(slot, field) is not field:
                _require_same(filled[slot], values[kind, index, :, column], field, found[:count])
                continue
            values[kind, index, :, column] = found[:count]
            if len(found) > count:
                map_hs2[index] += np.nan_to_num(found[count:]) ** 2
        systems = np.zeros((len(SeaSystems._fields), len(steps), count, MOST_SYSTEMS))
        unknown = np.zeros((len(steps), count), np.int8)
        for index in range(len(steps)):
            systems[:, index], whole = made_up(*values[:, index])
            unknown[index, ~whole] = NoSea.INCOMPLETE
        unknown[~(values[0] > 0).any(axis=-1)] = NoSea.LAND
        unknown[self._iced(steps, ice)] = NoSea.ICE
        flat = SeaSystems(*systems.reshape(len(systems), -1, MOST_SYSTEMS))
        return NodeSeas(flat, unknown, np.sqrt(np.where(map_hs2 > 0, map_hs2, np.nan)))

    def _decoded(
        self, wanted: Mapping[ForecastField, Indices]
    ) -> Iterator[tuple[ForecastField, Array]]:
        for file in self.files if len(self.nodes) + len(self.map_nodes) else ():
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
