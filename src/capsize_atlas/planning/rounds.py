"""One round of runs for several loadings, whether they have been fitted or have no runs yet."""

from collections.abc import Mapping

import pandas as pd

from capsize_atlas.planning.budget import COLUMNS, spend
from capsize_atlas.planning.loading import FittedLoading, UntriedLoading
from capsize_atlas.planning.opening import coarse_first, opening, opening_seas
from capsize_atlas.sea.constants import HOUR

Loadings = Mapping[tuple[str, str], FittedLoading | UntriedLoading]


def plan_round(loadings: Loadings, hours: float, final: bool = False) -> pd.DataFrame:
    """Runs that last `hours` in all, or just under, with heading 0 for following seas."""
    untried = {names: each for names, each in loadings.items() if isinstance(each, UntriedLoading)}
    fitted = {names: each for names, each in loadings.items() if isinstance(each, FittedLoading)}
    count = sum(len(each.scope.sailing_conditions) for each in untried.values())
    count += sum(
        each.fitted.sizes["speed"] * each.fitted.sizes["heading"]
        for each in fitted.values()
        if len(each.undetermined)
    )
    left, parts = hours * HOUR, []
    for (ship, name), loading in untried.items():
        scope = loading.scope
        conditions = coarse_first(scope.sailing_conditions)
        runs = int(left * len(conditions) / count // scope.duration)
        left, count = left - runs * scope.duration, count - len(conditions)
        table = opening(opening_seas(scope, loading.case, loading.tp), conditions, runs)
        parts.append(table.assign(ship=ship, loading=name, duration=scope.duration))
    parts.append(spend(fitted, left / HOUR))
    parts = [part for part in parts if len(part)] or parts
    return pd.concat(parts, ignore_index=True)[COLUMNS]
