"""How the criteria, the routing limits and the annual verdicts differ between two editions."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.attributes import VERDICTS
from capsize_atlas.atlas.interpolate import LoadingTable
from capsize_atlas.atlas.judged import highest_passing, judged_tables
from capsize_atlas.atlas.rolls import IMO_VARIABLES
from capsize_atlas.atlas.verdict_changes import ADDED, REMOVED, changed_verdicts
from capsize_atlas.audit.edition import Edition
from capsize_atlas.audit.stated import criterion_words
from capsize_atlas.core.verdicts import PASS, probability, rate_limit
from capsize_atlas.risk.criteria import as_table
from capsize_atlas.study import imo
from capsize_atlas.study.risk import Criterion

Record = dict[str, Any]
_Key = tuple[str, str, str]  # loading, criterion and scope

LOOSENED, TIGHTENED = "loosened", "tightened"
LIMIT_CHANGES = ("lower", REMOVED, "higher", ADDED)  # the gravest first
BOUND_ROSE, NOTABLE_RISE = "bound-rose", 2  # of an annual verdict that is itself the same

_SUBJECT = ["ship", "loading", "criterion", "scope"]


class _Limit(NamedTuple):
    hs: float | None  # as the site states it, or else the same as `on_grid`
    on_grid: float | None
    is_stated: bool
    table: LoadingTable


def changed_criteria(old: dict[str, Criterion], new: dict[str, Criterion]) -> list[Record]:
    found = []
    for name in old | new:
        was, now = old.get(name), new.get(name)
        if was and now and was.model_copy(update={"source": now.source}) == now:
            continue
        change = _direction(was, now) if was and now else ADDED if now else REMOVED
        words = {"old": was and criterion_words(was), "new": now and criterion_words(now)}
        found.append({"criterion": name, "change": change, **words})
    return found


def _direction(old: Criterion, new: Criterion) -> str:
    """Loosened if it is so in any respect."""
    if old.per_year != new.per_year:
        return "changed"
    was, now = (
        np.array([rate_limit(each.probability, each.hours or 1), each.roll_angle or 360])
        for each in (old, new)
    )
    return LOOSENED if (now > was).any() else TIGHTENED if (now < was).any() else "changed"


def changed_routing_limits(
    old: Edition, new: Edition, ships: tuple[str, str], criteria: list[Record]
) -> list[Record]:
    """Of one ship, by her name on each side. A limit is never called safer: it has no bound.

    Like is held against like: the limits that both sites state, or else both on the grid alone.
    """
    before, after = _limits(old, ships[0]), _limits(new, ships[1])
    directions = {each["criterion"]: each["change"] for each in criteria}
    found = []
    for key in before | after:
        was, now = before.get(key), after.get(key)
        by_sites = all(each.is_stated for each in (was, now) if each)
        old_hs, new_hs = (each and (each.hs if by_sites else each.on_grid) for each in (was, now))
        entry: Record = dict(zip(_SUBJECT, (ships[1], *key), strict=True))
        entry |= {"old": old_hs, "new": new_hs, "on_grid_alone": not by_sites}
        if not (was and now):
            found.append(entry | {"change": ADDED if now else REMOVED, "caveats": []})
        elif old_hs != new_hs:
            change = "lower" if (new_hs or 0) < (old_hs or 0) else "higher"
            caveats = _caveats(was, now, directions.get(key[1], ""))
            found.append(entry | {"change": change, "caveats": caveats})
    return found


def _limits(edition: Edition, ship: str) -> dict[_Key, _Limit]:
    if ship not in edition.atlases:
        return {}
    atlas = edition.atlases[ship]
    about, stated = About.of(atlas), _stated_limits(edition, ship)
    return {
        key: _Limit(stated.get(key, hs), hs, key in stated, judged.table)
        for judged in judged_tables(atlas)
        for scope, hs in judged.routing_limits(about).items()
        for key in [(judged.table.name, judged.name, scope)]
    }


def _stated_limits(edition: Edition, ship: str) -> dict[_Key, float | None]:
    if edition.stated:
        own = (each for each in edition.stated.routing_limits if each.ship == ship)
        return {(each.loading, each.criterion, each.scope): each.hs for each in own}
    if edition.manifest is None or not edition.is_of_first_release:
        return {}
    # Its site took them from the rows of criteria.csv, and allowed for no gap or steep wave.
    steepest, limits = About.of(edition.atlases[ship]).steepest_sea, {}
    rows = edition.rows[(edition.rows["ship"] == ship) & edition.rows["hs"].notna()]
    for (loading, criterion, scope), block in rows.groupby(_SUBJECT[1:]):
        passing = block.pivot(index="hs", columns="tp", values="verdict") == PASS
        hs, tp = passing.index.to_numpy(), passing.columns.to_numpy()
        limit = highest_passing(hs, tp, passing.to_numpy(), steepest)
        limits[str(loading), str(criterion), str(scope)] = limit
    return limits


def _caveats(was: _Limit, now: _Limit, criterion_change: str) -> list[str]:
    """What may have moved a limit, other than her risk in the seas of the grid."""

    def differ(*axes: str) -> bool:
        return not all(np.array_equal(getattr(was.table, a), getattr(now.table, a)) for a in axes)

    holds = {
        f"the criterion was {criterion_change}": bool(criterion_change),
        "other speeds or headings were simulated": differ("speeds", "headings"),
        "the grid has other seas": differ("hs", "tp"),
        "the same if both are judged as today, on the grid alone": was.on_grid == now.on_grid,
        "the new site states a lower one": (
            not was.is_stated and (now.hs or 0) < (now.on_grid or 0)
        ),
    }
    return [caveat for caveat, held in holds.items() if held]


def changed_annual(old: pd.DataFrame, new: pd.DataFrame) -> list[Record]:
    """The verdicts over a climate or a passage, from rows as those of criteria.csv."""
    before, after = (
        rows.assign(least=rows["lower"], most=rows["upper"])[rows["hs"].isna()]
        for rows in (old, new)
    )
    rows = changed_verdicts(before, after, _SUBJECT)
    rose = rows["change"].isna() & (rows["new_upper"] > NOTABLE_RISE * rows["old_upper"])
    rows = rows.assign(change=rows["change"].mask(rose, BOUND_ROSE)).dropna(subset="change")
    shown = ["change", *_SUBJECT, "old", "new", "old_upper", "new_upper", "reason"]
    records = rows.sort_values("gravity", kind="stable")[shown].to_dict("records")
    return [{str(key): row[key] for key in row} for row in records]


def long_term_rows(atlas: xr.Dataset, ship: str) -> pd.DataFrame:
    """The only verdicts over a climate that an atlas holds: those after IMO."""
    about, rows = About.of(atlas), []
    for name, variable in IMO_VARIABLES.items():
        for place in range(atlas.sizes["loading"] if variable in atlas else 0):
            own, criterion = atlas.isel(loading=place), about.roll_criteria[name]
            if not own["runs"].any():
                continue
            bounds = np.array([own[f"{variable}_{end}"].item() for end in ("lower", "upper")])
            lower, upper = probability(bounds, 1) if name == imo.LONG_TERM else bounds
            rows.append(
                {"ship": ship, "loading": own["loading_name"].item(), "criterion": name}
                | {"scope": about.settings["imo"]["climate"], "lower": lower, "upper": upper}
                | {"limit": criterion.probability, "roll_angle": criterion.roll_angle}
                | {"verdict": VERDICTS[own[f"{variable}_verdict"].item()]}
            )
    return as_table(pd.DataFrame(rows))
