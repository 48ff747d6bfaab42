"""The page that says whether the required envelope is met, as `build --strict` judges it."""

from dataclasses import dataclass

from capsize_atlas.audit.stated import NOT_MET, Outcome, criterion_words, standing
from capsize_atlas.core.problems import Problem
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.notices import by_subject
from capsize_atlas.report.pages.overview_pages import ShipView
from capsize_atlas.report.pages.page import Page


@dataclass(frozen=True)
class LoadingEnvelope:
    ship: ShipView
    name: str
    outcomes: dict[int, Outcome]  # by the number of its requirement on the page
    doubts: list[str]  # the names of the open ones that are hers, her ship's or the study's

    @property
    def standing(self) -> str:
        return standing(self.outcomes.values(), bool(self.doubts))

    @property
    def untested(self) -> bool:
        return self.standing != NOT_MET and any(each.untested for each in self.outcomes.values())


def write_envelope_page(
    folder: PageFolder, ships: list[ShipView], outcomes: list[Outcome], notices: list[Problem]
) -> None:
    risk = folder.study.risk
    criteria = risk.in_force() | risk.on_rolls()
    required = list(dict.fromkeys((each.criterion, each.requirement) for each in outcomes))
    open_doubts = [notice for notice in notices if notice.is_open_doubt]

    def envelope(ship: ShipView, name: str) -> LoadingEnvelope:
        own = {
            required.index((each.criterion, each.requirement)) + 1: each
            for each in outcomes
            if (each.ship, each.loading) == (ship.name, name)
        }
        doubts = {
            doubt.doubt
            for doubt in open_doubts
            if doubt.ship in (None, ship.name) and doubt.loading in (None, name)
        }
        return LoadingEnvelope(ship, name, dict(sorted(own.items())), sorted(doubts))

    Page(folder, "envelope.md", "Required envelope").write(
        "envelope.md.j2",
        wide=True,
        standing=standing(outcomes, bool(open_doubts)),
        required=[
            (name, "" if name in risk.imo_over_climate else criterion_words(criteria[name]), words)
            for name, words in required
        ],
        loadings=[envelope(ship, name) for ship in ships for name in ship.settings.loadings],
        open_doubts=by_subject(open_doubts),
        accepted=by_subject([notice for notice in notices if notice.accepted]),
    )
