"""Which verdicts each open doubt stands beside."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from capsize_atlas.core.problems import Problem, fold
from capsize_atlas.study.risk import Risk


@dataclass(frozen=True)
class OpenDoubts:
    risk: Risk
    notices: Sequence[Problem]

    def of_loading(self, ship: str, loading: str) -> list[Problem]:
        """They bear on all of her verdicts."""
        return fold(
            notice
            for notice in self._open()
            if notice.ship == ship and notice.loading in (None, loading)
        )

    def of_year(self) -> list[Problem]:
        """Those of the climates, and of the buoys that are one."""
        return fold(notice for notice in self._open() if self.is_of_climate(notice))

    def is_of_climate(self, notice: Problem) -> bool:
        climates = self.risk.climates
        if is_of_passage(notice):
            return False
        if notice.buoy:
            return climates is None or any(each.buoy == notice.buoy for each in climates.values())
        tables = [each.file for each in (climates or {}).values() if each.file]
        return not notice.ship and (_names(notice, tables) or not self._is_of_mission(notice))

    def is_of_exposure(self, notice: Problem) -> bool:
        """Storms and missions. What is not known to be of a climate's table counts too."""
        tables = [each.file for each in (self.risk.climates or {}).values() if each.file]
        if is_of_passage(notice):
            return False
        return not notice.ship and (self._is_of_mission(notice) or not _names(notice, tables))

    def _is_of_mission(self, notice: Problem) -> bool:
        return _names(notice, [each.file for each in self.risk.missions.values() if each.file])

    def _open(self) -> list[Problem]:
        return [notice for notice in self.notices if notice.is_open_doubt]


def is_of_passage(notice: Problem) -> bool:
    """Whether it is about a mission's route or forecast."""
    return notice.rule == "read_passages"


def _names(notice: Problem, patterns: list[str]) -> bool:
    return any(fnmatchcase(notice.file, pattern) for pattern in patterns)
