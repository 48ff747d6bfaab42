"""The settings in a rule's `params`, which are all that its jobs can see of the config."""

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from capsize_atlas.study import Study
from capsize_atlas.study.section import Section

S = TypeVar("S", bound=Section)
Settings = dict[str, Any]  # the config, or part of it, as JSON

_NAMED = ("ships", "loadings", "buoys")


def settings_of(whole: Settings, names: Mapping[str, str], keys: Collection[str]) -> Settings:
    """`keys`, wherever they stand in the study and in the ship, loading or buoy that is named."""

    def part(section: Settings, **inner: Settings) -> Settings:
        return {key: section[key] for key in section if key in keys and key not in _NAMED} | inner

    def named(kind: str, sections: Settings) -> Settings:
        return {names[kind]: sections[names[kind]]} if kind in names else sections

    def of_ship(ship: Settings) -> Settings:
        loadings = named("loading", ship["loadings"])
        return part(ship, loadings={name: part(each) for name, each in loadings.items()})

    settings = part(whole)
    if "ship" in names or "ships" in keys:
        settings["ships"] = {
            name: of_ship(ship) for name, ship in named("ship", whole["ships"]).items()
        }
    if "buoys" in keys:
        settings["buoys"] = named("buoy", whole["buoys"])
    return settings


def keys_in(settings: Settings) -> list[str]:
    ships = list(settings.get("ships", {}).values())
    loadings = [loading for ship in ships for loading in ship["loadings"].values()]
    return sorted({key for section in [settings, *ships, *loadings] for key in section})


def restricted(study: Study, settings: Settings) -> Study:
    """`study` with no attribute but `settings`, so that a job fails where it might go stale."""

    def cut(section: S, kept: Settings, **inner: object) -> S:
        copy = section.model_copy(update=inner)
        for key in vars(section).keys() - kept.keys():
            del vars(copy)[key]
        return copy

    ships = {
        ship: cut(
            study.ships[ship],
            kept,
            loadings={
                name: cut(study.ships[ship].loadings[name], each)
                for name, each in kept["loadings"].items()
            },
        )
        for ship, kept in settings.get("ships", {}).items()
    }
    buoys = {name: study.buoys[name] for name in settings.get("buoys", {})}
    return cut(study, settings, ships=ships, buoys=buoys)
