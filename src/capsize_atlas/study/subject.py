"""A study, seen from one of its ships, loadings or buoys."""

from dataclasses import dataclass

from capsize_atlas.study.buoys import Buoy
from capsize_atlas.study.fleet import Loading, Ship, Study


@dataclass
class Subject:
    """What a job or a page is about. With no names, that is the whole study."""

    study: Study
    names: dict[str, str]  # under the keys ship, loading and buoy

    @property
    def ship_name(self) -> str:
        return self.names["ship"]

    @property
    def loading_name(self) -> str:
        return self.names["loading"]

    @property
    def buoy_name(self) -> str:
        return self.names["buoy"]

    @property
    def ship(self) -> Ship:
        return self.study.ships[self.ship_name]

    @property
    def loading(self) -> Loading:
        return self.ship.loadings[self.loading_name]

    @property
    def buoy(self) -> Buoy:
        return self.study.buoys[self.buoy_name]

    @property
    def full_name(self) -> tuple[str, ...]:
        """The names of the ship and loading, ship or buoy that this is about."""
        return tuple(self.names[key] for key in ("ship", "loading", "buoy") if key in self.names)
