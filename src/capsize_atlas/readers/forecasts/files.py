"""A forecast in any number of files: what it covers, and its seas along a track."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.findings import fold_files, shown, some
from capsize_atlas.readers.forecasts.decoding import Decoding
from capsize_atlas.readers.forecasts.fields import (
    PART_WORDS,
    FileIndex,
    ForecastField,
    utc,
)
from capsize_atlas.readers.forecasts.formats import index_file
from capsize_atlas.readers.forecasts.steps import ForecastStep, steps_of
from capsize_atlas.readers.sea_names import Quantity
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.forecast import TrackForecast, WaveMap, gaps
from capsize_atlas.sea.lat_lon_grid import Indices, LatLonGrid
from capsize_atlas.sea.spectra import gamma_of

COARSE_HOURS = 6.0  # between steps
MAP_LINES = 120  # at most, each way

_PERIOD_WORDS: dict[Quantity, str] = {
    "tp": "the peak period",
    "fp": "the peak frequency",
    "tm10": "Tm-1,0",
    "t1": "Tm01",
    "tz": "Tz",
    "period": "taken as Tm-1,0",
}


@dataclass(frozen=True)
class ForecastFiles:
    """An index of the files, with nothing decoded."""

    files: Sequence[FileIndex]
    steps: Sequence[ForecastStep]
    ice: Sequence[ForecastField]
    gamma: float  # of the JONSWAP spectrum by which mean periods become peak periods
    warnings: Sequence[Problem]  # and doubts

    @property
    def times(self) -> NDArray[np.datetime64]:
        """At which its steps are valid, ascending, in UTC."""
        return np.array([step.time for step in self.steps], "datetime64[s]")

    @property
    def grid(self) -> LatLonGrid:
        return self.steps[0].fields[0].stored.grid

    @property
    def extent(self) -> str:
        """In words: its area and its times."""
        lat, lon = self.grid.lat[[0, -1]], (self.grid.lon[[0, -1]] + 180) % 360 - 180
        across = " to ".join(f"{abs(each):g}°{'EW'[int(each < 0)]}" for each in lon)
        up = " to ".join(f"{abs(each):g}°{'NS'[int(each < 0)]}" for each in lat)
        when = " to ".join(dict.fromkeys(map(utc, self.times[[0, -1]])))
        return f"{up}, {'all longitudes' if self.grid.wraps else across}, {when}"

    @property
    def source(self) -> str:
        """In words: who made it, in what format, and when."""
        runs = sorted({step.run for step in self.steps if step.run is not None})
        made = f", run of {utc(runs[0])}" if runs else ""
        if len(runs) > 1:
            made = f", {len(runs)} runs from {utc(runs[0])} to {utc(runs[-1])}"
        return "; ".join(sorted({each for file in self.files for each in file.sources})) + made

    @property
    def reading(self) -> list[str]:
        """In words: the fields of each part of the sea, and what its period is."""
        said, converted = dict[str, None](), False
        for part, fields in (each for step in self.steps for each in step.parts.items()):
            names = [copies[0].name for copies in fields if copies]
            if fields.period:
                quantity = fields.period[0].meaning.quantity
                names[1] += f" ({_PERIOD_WORDS[quantity]})"
                converted |= quantity not in ("tp", "fp")
            said[f"{PART_WORDS[part].capitalize()}: {', '.join(names)}."] = None
        shape = "Bretschneider's spectrum" if self.gamma == 1 else f"JONSWAP, γ = {self.gamma:.2g}"
        rest = [f"Mean periods become peak periods by {shape}."] * converted
        return [*said, *rest, *(f"Ice: {each.name}." for each in self.ice[:1])]

    def as_json(self) -> dict[str, object]:
        return {
            "files": [str(file.path) for file in self.files],
            "source": self.source,
            "start": utc(self.times[0]),
            "end": utc(self.times[-1]),
            "steps": len(self.steps),
            "extent": self.extent,
            "reading": self.reading,
            "warnings": [each.as_json() for each in self.warnings],
        }

    def along(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        *,
        start: np.datetime64 | None = None,
        end: np.datetime64 | None = None,
        map_margin: float | None = None,
    ) -> TrackForecast:
        """Decodes each field once, and keeps only the nodes around these positions.

        With `start` or `end`, only the steps that serve those times are decoded, and no other time
        may be asked for. With `map_margin`, in degrees around the track, the result has a `map`.
        """
        north, east = (np.atleast_1d(np.asarray(each, float)) for each in (lat, lon))
        times, corners = self.times, self.grid.corners(north, east)
        first = 0 if start is None else max(int(np.searchsorted(times, start, "right")) - 1, 0)
        last = len(times) if end is None else max(int(np.searchsorted(times, end)), first) + 1
        steps = self.steps[first:last]
        nodes = np.unique(corners.nodes[corners.inside])
        if len(nodes) * len(steps) > limits.FORECAST_SEAS:
            cause = (
                f"the track passes {len(nodes):,} grid points at each of {len(steps):,} steps, and "
                f"the limit is {limits.FORECAST_SEAS:,} in all."
            )
            raise InputError(Problem(steps[0].file, None, cause, "Give fewer steps."))
        box = None if map_margin is None else _box(self.grid, north, east, map_margin)
        map_nodes = box[2] if box else np.zeros(0, np.intp)
        found = Decoding(self.files, self.grid, nodes, map_nodes).seas(steps, self.ice, self.gamma)
        shape = (len(steps), *(map(len, box[:2]) if box else ()))
        return TrackForecast(
            times[first:last],
            gaps(times)[first : first + len(steps) - 1],
            corners._replace(nodes=np.searchsorted(nodes, corners.nodes)),
            found.systems,
            found.unknown,
            WaveMap(box[0], box[1], found.map_hs.reshape(shape)) if box else None,
        )


def open_forecast(
    paths: Iterable[str | os.PathLike[str]], tp_per_tz: float | None = None
) -> ForecastFiles:
    """The files may be in any order, each with any of the steps and fields.

    Mean periods become peak periods by the spectrum that has the atlas's `tp_per_tz`, which is
    Bretschneider's if none is given.
    """
    distinct = {Path(path).resolve(): Path(path) for path in paths}
    files = [index_file(path) for path in sorted(distinct.values())]
    fields = [each for file in files for each in file.fields]
    if not (waves := [each for each in fields if each.meaning.quantity != "ice"]):
        raise _no_waves(files)
    if len(fields) > limits.FORECAST_FIELDS:
        cause = f"the forecast has {len(fields):,} fields; the limit is {limits.FORECAST_FIELDS:,}."
        raise InputError(Problem(fields[-1].file, None, cause, "Give fewer steps."))
    steps, warnings = steps_of(waves)
    warnings += [each for file in files for each in file.warnings]
    warnings += [remark for step in steps for each in step.fields for remark in each.remarks]
    warnings += [
        Problem(str(file.path), None, "it has no wave fields, and is not used.", kind="no waves")
        for file in files
        if not file.fields
    ]
    warnings += _remarks_on_times(steps)
    ice = [each for each in fields if each.meaning.quantity == "ice"]
    gamma = 1.0 if tp_per_tz is None else gamma_of(tp_per_tz)
    return ForecastFiles(files, steps, ice, gamma, fold_files(warnings))


def _no_waves(files: Sequence[FileIndex]) -> InputError:
    if not files:
        return InputError(Problem("", None, "No forecast file is given."))
    names = [*files[0].others, *(each.name for each in files[0].fields)]
    held = some([shown(name) for name in dict.fromkeys(names)], 12) or "nothing"
    remedy = "Fetch a wave model's significant height, period and direction."
    cause = f"it has no wave fields that can be used. It holds {held}."
    return InputError(Problem(str(files[0].path), None, cause, remedy))


def _remarks_on_times(steps: Sequence[ForecastStep]) -> Iterator[Problem]:
    times = np.array([step.time for step in steps])
    for before, after, is_gap in zip(steps, steps[1:], gaps(times), strict=False):
        hours = (after.time - before.time) / np.timedelta64(1, "h")
        cause = f"the forecast has no step in the {hours:g} hours before {utc(after.time)}."
        if is_gap:
            yield Problem(after.file, None, f"{cause} The sea is unknown then.", kind="gap")
        elif hours > COARSE_HOURS:
            remedy = f"A storm may pass between them. Fetch a step every {COARSE_HOURS:g} hours."
            yield Problem(after.file, None, cause, remedy, "coarse steps", "coarse-steps")


def _box(
    grid: LatLonGrid, lat: Array, lon: Array, margin: float
) -> tuple[Array, Array, Indices] | None:
    """The latitudes, longitudes and nodes of a map around the track, if the grid has any there."""
    lon = np.unwrap(lon, period=360)
    west, east = lon.min() - margin, lon.max() + margin
    turns = np.arange((west - grid.lon[-1]) // 360, (east - grid.lon[0]) // 360 + 2)
    meridians = (grid.lon + 360 * turns[:, None]).ravel()
    rows = _lines(grid.lat, lat.min() - margin, lat.max() + margin)
    columns = _lines(meridians, west, east)
    if min(len(rows), len(columns)) < 2:
        return None
    nodes = rows[:, None] * len(grid.lon) + columns % len(grid.lon)
    return grid.lat[rows], meridians[columns], nodes.ravel()


def _lines(lines: Array, least: float, most: float) -> Indices:
    """Those in this range and a cell beyond it, thinned."""
    cell = np.median(np.diff(lines)) if len(lines) > 1 else 0
    within = np.flatnonzero((lines >= least - cell) & (lines <= most + cell))
    return within[:: len(within) // MAP_LINES + 1]
