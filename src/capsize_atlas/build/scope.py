"""The settings that one job may see, which are also those that it is redone for."""

from collections.abc import Collection, Mapping
from typing import TypeVar

from capsize_atlas.core.digests import value_digest
from capsize_atlas.core.names import slug
from capsize_atlas.study import Study
from capsize_atlas.study.section import Section

S = TypeVar("S", bound=Section)

# Keys that only bear on how rates are used and shown, never on the rates.
REPORTING = ("title", "grid", "buoys", "risk", "provenance", "handling", "steep_waves")


def full_names(study: Study, slugs: Mapping[str, str]) -> dict[str, str]:
    """A rule's wildcards, with each slug replaced by the name that it stands for."""

    def name_of(kind: str, names: Collection[str]) -> str:
        return {slug(name): name for name in names}[slugs[kind]]

    names = dict(slugs)
    if "buoy" in slugs:
        names["buoy"] = name_of("buoy", study.buoys)
    if "ship" in slugs:
        names["ship"] = name_of("ship", study.ships)
    if "loading" in slugs:
        names["loading"] = name_of("loading", study.ships[names["ship"]].loadings)
    return names


def narrowed(study: Study, names: Mapping[str, str], ignoring: Collection[str]) -> Study:
    """`study` with only the named subject, and with no attribute for the ignored keys.

    A stage that reads what it said it ignores then fails, where it might have gone stale.
    """

    def cut(section: S, **parts: object) -> S:
        kept = section.model_copy(update=parts)
        for key in ignoring:
            vars(kept).pop(key, None)
        return kept

    def chosen(kind: str, named: dict[str, S]) -> dict[str, S]:
        return {names[kind]: named[names[kind]]} if kind in names else named

    ships = {
        ship_name: cut(
            ship,
            loadings={name: cut(each) for name, each in chosen("loading", ship.loadings).items()},
        )
        for ship_name, ship in chosen("ship", study.ships).items()
        if "ship" in names or "buoy" not in names
    }
    return cut(study, ships=ships, buoys=chosen("buoy", study.buoys))


def settings_digest(study: Study) -> str:
    return value_digest(study.model_dump(mode="json", warnings=False))
