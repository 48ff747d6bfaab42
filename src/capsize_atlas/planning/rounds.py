"""One round of runs for several loadings, whether they have been fitted or have no runs yet."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.planning import openings
from capsize_atlas.planning.budget import COLUMNS, spend
from capsize_atlas.planning.first_seas import apportioned
from capsize_atlas.planning.loading import FittedLoading, UntriedLoading
from capsize_atlas.planning.openings import Opening
from capsize_atlas.sea.constants import HOUR

Names = tuple[str, str]  # of a ship and a loading
Loadings = Mapping[Names, FittedLoading | UntriedLoading]

FIRST_ROUND = 0.6  # of a later round's hours, since it is laid out blind


def round_hours(total: float, rounds: int) -> list[float]:
    """The hours of each round, which add up to `total`."""
    shares = np.array([FIRST_ROUND] + [1.0] * (rounds - 1))
    return [float(hours) for hours in total * shares / shares.sum()]


def plan_round(loadings: Loadings, hours: float, final: bool = False) -> pd.DataFrame:
    """Runs that last `hours` in all, or just under, with heading 0 for following seas."""
    unsettled = {names: each for names, each in loadings.items() if is_unsettled(each)}
    fitted = {names: each for names, each in unsettled.items() if isinstance(each, FittedLoading)}
    seconds = hours * HOUR * (1 + 1e-12)  # so that rounding costs no run
    if not any(each.duration <= seconds for each in unsettled.values()):
        return pd.DataFrame(columns=COLUMNS)
    share = seconds / sum(len(each.scope.sailing_conditions) for each in unsettled.values())
    due = [(names, new) for names in unsettled for new in openings.missing(unsettled[names], share)]
    optional = openings.FOR_GUARDS + openings.FOR_NEW_LINES
    if sum(each.seconds for _, each in due) <= (1 - optional) * seconds:
        due += [(key, new) for key in fitted for new in openings.guards(fitted[key], share)]
        due += [(key, new) for key in fitted for new in openings.added(fitted[key], share, final)]
    bidding = {names: each for names, each in fitted.items() if each.has_bids}
    asked = sum(each.seconds for _, each in due)
    first = _opened(due, loadings, min(asked, seconds) if bidding else seconds)
    further = spend(bidding, seconds - float(first.runs @ first.duration))
    return _merged([first, further], loadings)


def is_unsettled(loading: FittedLoading | UntriedLoading) -> bool:
    return isinstance(loading, UntriedLoading) or bool(loading.untried or loading.has_bids)


def _opened(due: list[tuple[Names, Opening]], loadings: Loadings, seconds: float) -> pd.DataFrame:
    """Each gets one run while the `seconds` last, and the rest go by what each asked for."""
    durations = np.array([loadings[names].duration for names, _ in due])
    runs = (durations.cumsum() <= seconds).astype(float)
    more = np.maximum([each.seconds for _, each in due] - durations, 1)
    if runs.all():
        runs += (seconds - runs @ durations) * more / more.sum() // durations
    left = seconds - runs @ durations
    while (durations <= left).any():
        for index in np.argsort(runs > 0, kind="stable"):
            if durations[index] <= left:
                runs[index], left = runs[index] + 1, left - durations[index]
    rows = [
        (*names, *sea, *each.condition, int(count), duration)
        for (names, each), total, duration in zip(due, runs, durations, strict=True)
        for sea, count in zip(each.seas, apportioned(each.seas, int(total)), strict=True)
        if count
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _merged(parts: list[pd.DataFrame], loadings: Loadings) -> pd.DataFrame:
    """A row for each condition, with the loadings in their own order."""
    if not (parts := [part for part in parts if len(part)]):
        return pd.DataFrame(columns=COLUMNS)
    keys = ["ship", "loading", *CONDITION, "duration"]
    rows = pd.concat(parts).groupby(keys, as_index=False)[["runs"]].sum()
    order = {names: number for number, names in enumerate(loadings)}
    places = [order[names] for names in zip(rows.ship, rows.loading, strict=True)]
    return rows.iloc[np.argsort(places, kind="stable")][COLUMNS].reset_index(drop=True)
