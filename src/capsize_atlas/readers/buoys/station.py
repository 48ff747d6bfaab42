"""One station's record, from any number of files in any of the forms."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.buoys.bundles import read_members
from capsize_atlas.readers.buoys.checks import doubts_of_clock, doubts_of_waves
from capsize_atlas.readers.buoys.observations import NO_WAVES, Choices, Observations, SeaStates
from capsize_atlas.readers.buoys.tables import read_tables
from capsize_atlas.readers.text import NETCDF_MAGIC, read_bytes
from capsize_atlas.risk.record import (
    RECORD_COLUMNS,
    lone_spikes,
    merge,
    neighbours,
    seconds,
    time_text,
)
from capsize_atlas.study.buoys import Buoy

# NDBC's own file names: a year's or a month's, and a real-time one. Ids with letters count only
# in these, or `part1.txt` would be a station.
_NAMED = [
    re.compile(r"((?=[a-z]*\d)[a-z\d]{5})[hw](19|20|99)\d\d", re.IGNORECASE),
    re.compile(r"(\d{7}|\d{5})[1-9](19|20)\d\d\.txt"),
    re.compile(r"(\d{7}|\d{5})(?!\d)"),
    re.compile(r"([A-Z]{4}\d)\.(txt|spec|data_spec)"),
]
# Files of one station agree where they overlap, bar rounding and the way that Hs was computed.
_FEWEST_COMPARED, _AGREEMENT_METRES, _AGREEMENT_SHARE = 24, 0.1, 0.05
_MIX = (
    "Give each station a buoy of its own, since a calmer one would thin out the other's storms. "
    "`mix_stations` (`storms --mix-stations`) is only for one place whose id has changed."
)


@dataclass(frozen=True)
class StationRecord:
    record: pd.DataFrame  # `RECORD_COLUMNS`, and `spike`
    stations: list[str]  # as far as the files say
    files: pd.DataFrame  # file, form, records, without_waves, first, last
    spikes: pd.DataFrame  # time, hs, file, line
    warnings: list[Problem]


def read_observations(data: bytes, name: str, choices: Choices | None = None) -> Observations:
    """The unpacked content of one file, whatever its form."""
    if data.startswith(NETCDF_MAGIC):
        from capsize_atlas.readers.buoys.netcdf import read_netcdf  # xarray is slow to import

        found = read_netcdf(data, name, choices or Choices())
    elif data.startswith(b"GRIB") and b"\0" in data[:16]:
        raise InputError(Problem(name, None, "it is GRIB.", "Fetch or save the record as NetCDF."))
    else:
        found = read_tables(data, name, choices or Choices())
    if not len(found.seas.hs):
        cause = f"it has no wave data: none of its {found.without_waves:,} rows has a wave height"
        cause += " that is not missing or flagged bad." if found.without_waves else "."
        raise InputError(Problem(name, None, cause, "Leave this file out.", NO_WAVES))
    named = (match[1].upper() for form in _NAMED if (match := form.match(Path(name).name)))
    found.stations = found.stations or list(named)[:1]
    return found


def read_station(files: Mapping[str, Path], buoy: Buoy, gamma: float = 1.0) -> StationRecord:
    """Merge the files, given by the names that messages call them. Reports all faults at once.

    A mean period of another kind is turned into Tz by the JONSWAP spectrum of this `gamma`.
    """
    read = partial(
        read_observations, choices=Choices(buoy.date_order, buoy.at, buoy.bad_flags, gamma)
    )
    parts, problems = list[Observations](), list[Problem]()
    for name, path in sorted(files.items()):
        try:
            parts += read_members(read_bytes(path, name), name, read)
        except InputError as error:
            problems += error.problems
    if not buoy.mix_stations:
        problems += _other_stations(parts, buoy.station) + _disagreements(parts)
    if problems:
        raise InputError(*problems)

    rows = SeaStates.joined([part.seas for part in parts]).frame()
    rows["part"] = np.repeat(np.arange(len(parts)), [len(part.seas.hs) for part in parts])
    record = merge(rows)
    record["spike"] = lone_spikes(record)
    spikes = record[record["spike"]]
    one_sided = np.isnan(np.add(*neighbours(record)))[record["spike"]]
    spikes = spikes[["time", "hs", "line"]].assign(
        file=[parts[part].file for part in spikes["part"]]
    )
    warnings = [warning for part in parts for warning in (*part.warnings, *doubts_of_clock(part))]
    if buoy.synthetic is None:
        spiked = seconds(spikes)
        warnings += [each for part in parts for each in doubts_of_waves(part, spiked)]
    warnings += map(partial(_flagged, buoy), spikes.to_numpy(), one_sided)
    if buoy.spikes == "drop":
        record = record[~record["spike"]].reset_index(drop=True)
    return StationRecord(
        record[[*RECORD_COLUMNS, "spike"]],
        sorted({station for part in parts for station in part.stations}),
        pd.DataFrame(map(_described, parts)),
        spikes,
        warnings,
    )


def _described(part: Observations) -> dict[str, object]:
    time = part.seas.time
    counts = {"records": len(time), "without_waves": part.without_waves}
    span = {"first": time_text(time.min()), "last": time_text(time.max())}
    return {"file": part.file, "form": part.form, **counts, **span}


def _other_stations(parts: list[Observations], declared: str | None) -> list[Problem]:
    known = [(station, part.file) for part in parts for station in part.stations]
    if not known:
        return []
    first, origin = (declared.upper(), "the config") if declared else known[0]
    return [
        Problem(
            file, None, f"it holds station {station}, but {origin} has {first}.", _MIX, "station"
        )
        for station, file in known
        if station != first
    ]


def _disagreements(parts: list[Observations]) -> list[Problem]:
    """Files that do not name their station, yet show different seas at the same times."""
    if all(part.stations for part in parts):
        return []
    problems = []
    spans = [(part, time.min(), time.max()) for part in parts for time in [part.seas.seconds]]
    for (one, start, end), (other, other_start, other_end) in combinations(spans, 2):
        if (one.stations and other.stations) or max(start, other_start) > min(end, other_end):
            continue
        if apart := _apart(one.seas.frame(), other.seas.frame()):
            cause = (
                f"where it overlaps {one.file}, its Hs differs by {apart:.1f} m in the median, so "
                "the two seem to be from different stations."
            )
            problems.append(Problem(other.file, None, cause, _MIX, "station"))
    return problems


def _apart(one: pd.DataFrame, other: pd.DataFrame) -> float | None:
    left, right = merge(one), merge(other)
    nearest = np.rint(np.interp(seconds(left), seconds(right), np.arange(len(right)))).astype(int)
    together = np.abs(seconds(left) - seconds(right)[nearest]) <= 1800
    hs, other_hs = left["hs"].to_numpy()[together], right["hs"].to_numpy()[nearest[together]]
    if len(hs) < _FEWEST_COMPARED:
        return None
    apart = float(np.median(np.abs(hs - other_hs)))
    return apart if apart > _AGREEMENT_METRES + _AGREEMENT_SHARE * np.median(hs) else None


def _flagged(buoy: Buoy, spike: Sequence[Any], one_sided: bool) -> Problem:
    time, hs, line, file = spike
    cause = f"Hs of {hs:g} m at {time_text(time)} is a lone spike, and may be a fault."
    doubt, fate = "", "It counts in every figure, since it may as well be the height of a storm."
    if buoy.spikes == "drop":
        fate = "It is left out, as asked."
        if one_sided:
            doubt = "dropped-peak"
            fate += " But it is beside a gap, and may be the storm that stopped the buoy."
    return Problem(file, int(line) or None, cause, fate, "spike", doubt)
