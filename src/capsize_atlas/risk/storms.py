"""The storms of a wave record, and how long they last. Sheinberg et al., section 2.5."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from capsize_atlas.risk.climate import HOURS_PER_YEAR
from capsize_atlas.risk.record import TIME_FORMAT, spells, step_hours
from capsize_atlas.sea.constants import HOUR, Array

LONGEST_LULL = 12.0  # hours below the threshold, or unrecorded, that do not end a storm
LONG_SPELL = 12.0  # hours: the exposure of Sheinberg's criterion
FEWEST_SPELLS = 3  # at a level, for its mean to enter the power law

# Hurricanes that need no naming in the config, with a day on which each blew at the station.
KNOWN_STORMS = {
    "42040": {
        "Ivan": date(2004, 9, 16),
        "Katrina": date(2005, 8, 29),
        "Gustav": date(2008, 9, 1),
        "Ike": date(2008, 9, 11),
    },
    "42003": {"Gustav": date(2008, 8, 31)},
}


def find_storms(record: pd.DataFrame, threshold: float) -> pd.DataFrame:
    """One row for each storm, in order of time.

    `first`, `peak` and `last` are positions in the record, the ends being the records on either
    side of the storm. `start` and `end` are where Hs crosses the threshold. A storm that is
    `cut_short` has a gap in it or at an end, so its peak and durations are lower bounds.
    """
    found, hs = spells(record, threshold), record["hs"].to_numpy()
    apart = found.start[1:] - found.end[:-1] > LONGEST_LULL * HOUR
    opening = np.flatnonzero(np.append(True, apart)[: len(found.start)])
    closing = np.flatnonzero(np.append(apart, True)[: len(found.start)])
    gap_before = np.concatenate([[True], step_hours(record) == 0, [True]])
    gaps_so_far = np.cumsum(gap_before)
    first, last = found.first[opening], found.last[closing]
    peak = np.array([i + hs[i : j + 1].argmax() for i, j in zip(first, last, strict=True)], int)
    return pd.DataFrame(
        {
            "first": first - ~gap_before[first],
            "peak": peak,
            "last": last + ~gap_before[last + 1],
            "start": np.rint(found.start[opening]).astype("datetime64[s]"),
            "end": np.rint(found.end[closing]).astype("datetime64[s]"),
            "peak_time": record["time"].to_numpy()[peak],
            "peak_hs": hs[peak],
            "peak_tp": record["tp"].to_numpy()[peak],
            "peak_spike": record["spike"].to_numpy()[peak],
            "cut_short": gap_before[first] | (gaps_so_far[last + 1] > gaps_so_far[first]),
        }
    )


def storm_durations(
    record: pd.DataFrame, storms: pd.DataFrame, level: float
) -> tuple[Array, Array]:
    """Each storm's hours above `level`, the threshold or higher: in all, and unbroken."""
    found = spells(record, level)
    owner = np.searchsorted(storms["first"].to_numpy(), found.first, side="right") - 1
    total, longest = np.zeros(len(storms)), np.zeros(len(storms))
    np.add.at(total, owner, found.hours)
    np.maximum.at(longest, owner, found.hours)
    return total, longest


def storm_on(storms: pd.DataFrame, day: date) -> int | None:
    """The position of the highest storm that blew on that day."""
    midnight = pd.Timestamp(day)
    blowing = storms[
        (storms["start"] < midnight + pd.Timedelta(days=1)) & (storms["end"] >= midnight)
    ]
    return None if blowing.empty else int(blowing.index[int(blowing["peak_hs"].argmax())])


def storm_names(storms: pd.DataFrame, named: Mapping[str, date], stations: list[str]) -> list[str]:
    """The user's name for each storm, or the one that it is known by; empty where it has none."""
    known = KNOWN_STORMS.get(stations[0], {}) if len(stations) == 1 else {}
    return [
        own or usual
        for own, usual in zip(_names(storms, named), _names(storms, known), strict=True)
    ]


def _names(storms: pd.DataFrame, named: Mapping[str, date]) -> list[str]:
    names: list[list[str]] = [[] for _ in range(len(storms))]
    for name, day in named.items():
        if (position := storm_on(storms, day)) is not None:
            names[position].append(name)
    return [" and ".join(given) for given in names]


def duration_statistics(record: pd.DataFrame, levels: Iterable[float]) -> pd.DataFrame:
    """For each level of Hs: the spells above it, their mean duration, and how many are long.

    The mean is the time above the level over half the crossings seen. Leaving out the spells that
    a gap cuts short would drop the long ones most often.
    """
    rows = []
    for level in levels:
        found = spells(record, level)
        hours, long = found.hours.sum(), found.hours > LONG_SPELL
        crossings = (2 - found.gaps).sum()
        rows.append(
            {
                "hs": level,
                "hours": hours,
                "spells": len(found.hours),
                "mean_hours": 2 * hours / crossings if crossings else np.nan,
                "longest_hours": found.hours.max(initial=0),
                "long_spells": long.sum(),
                "undecided_spells": (~long & (found.gaps > 0)).sum(),
            }
        )
    return pd.DataFrame(rows)


@dataclass(frozen=True)
class PowerLaw:
    """Mean hours above Hs, as `factor` × Hs ^ `exponent`."""

    factor: float
    exponent: float

    def __call__(self, hs: ArrayLike) -> Array:
        return np.asarray(self.factor * np.asarray(hs, float) ** self.exponent)


def fit_power_law(statistics: pd.DataFrame) -> PowerLaw | None:
    """Least squares on the logarithms, each level weighted by its number of spells."""
    usable = statistics[(statistics["spells"] >= FEWEST_SPELLS) & (statistics["mean_hours"] > 0)]
    if len(usable) < 2:
        return None
    exponent, intercept = np.polyfit(
        np.log(usable["hs"]), np.log(usable["mean_hours"]), 1, w=np.sqrt(usable["spells"])
    )
    return PowerLaw(float(np.exp(intercept)), float(exponent))


def with_durations(
    record: pd.DataFrame, storms: pd.DataFrame, levels: Iterable[float]
) -> pd.DataFrame:
    """The storms as a table to publish, with each one's hours above each level."""
    table = storms.drop(columns=["first", "peak", "last"])
    for column in ("start", "end", "peak_time"):
        table[column] = table[column].dt.round("min").dt.strftime(TIME_FORMAT)
    for level in levels:
        total, longest = storm_durations(record, storms, level)
        table[f"hours_above_{level:g}"] = total.round(2)
        table[f"longest_spell_{level:g}"] = longest.round(2)
    return table


def spells_by_metre(record: pd.DataFrame) -> pd.DataFrame:
    """`duration_statistics` at each metre of Hs that has a spell, with the long ones in a year."""
    statistics = duration_statistics(record, np.arange(1, max(record["hs"].max(), 2)))
    statistics = statistics[statistics["spells"] > 0]
    hours = max(step_hours(record).sum(), 1)
    return statistics.assign(long_spells_a_year=statistics["long_spells"] * HOURS_PER_YEAR / hours)
