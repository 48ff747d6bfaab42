"""How the required envelope and the doubts differ between two editions."""

from typing import Any, NamedTuple

import xarray as xr

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.verdict_changes import ABSENT
from capsize_atlas.audit.changed_limits import LOOSENED
from capsize_atlas.audit.edition import Edition
from capsize_atlas.audit.manifest import Manifest
from capsize_atlas.audit.stated import MET, Outcome, envelope_outcomes, standing

Record = dict[str, Any]

MET_ON_GRID = "met-on-grid"  # and not judged between the grid's seas, where it may not be
OPEN, ACCEPTED = "open", "accepted"


class DoubtPlace(NamedTuple):
    ship: str | None
    loading: str | None
    doubt: str
    file: str


Doubts = dict[DoubtPlace, str | None]  # the study's reason for accepting each; None if it is open


def doubts_of_study(manifest: Manifest) -> Doubts:
    return {
        DoubtPlace(each.ship, each.loading, each.doubt, each.file): each.accepted
        for each in manifest.warnings
        if each.doubt
    }


def doubts_of_atlas(atlas: xr.Dataset, ship: str) -> Doubts:
    return {
        DoubtPlace(ship, loading, each.name, each.file): each.accepted
        for loading, doubts in About.of(atlas).doubts.items()
        for each in doubts
    }


def changed_doubts(old: Doubts, new: Doubts) -> list[Record]:
    """Those that are now open come first."""

    def state(doubts: Doubts, place: DoubtPlace) -> str:
        return ABSENT if place not in doubts else ACCEPTED if doubts[place] else OPEN

    found = [
        place._asdict()
        | {"old": state(old, place), "new": state(new, place), "reason": new.get(place)}
        for place in old | new
        if (place in old, old.get(place)) != (place in new, new.get(place))
    ]
    return sorted(found, key=lambda each: (OPEN, ACCEPTED, ABSENT).index(each["new"]))


def changed_envelope(old: Edition, new: Edition, criteria: list[Record]) -> Record | None:
    """Each study's standing, and the loadings for which that or what is required differs."""
    before, after = _Envelope.of(old), _Envelope.of(new)
    if before is None or after is None:
        return None
    loosened = {each["criterion"] for each in criteria if each["change"] == LOOSENED}
    loadings = []
    for subject in dict.fromkeys(before.loadings + after.loadings):
        was, now = before.of_loading(subject), after.of_loading(subject)
        standings = before.standing(subject), after.standing(subject)
        entry = {
            "no_longer_required": [words for words in was if words not in now],
            "newly_required": [words for words in now if words not in was],
            "loosened": sorted({each.criterion for each in now.values()} & loosened),
        }
        unmet = [{words for words in side if side[words].obstacles} for side in (was, now)]
        is_alike = standings[0] == standings[1] or set(standings) == {MET, MET_ON_GRID}
        if any(entry.values()) or not is_alike or unmet[0] != unmet[1]:
            obstacles = [f"{words}: {said}" for words in now for said in now[words].obstacles]
            named = zip(["ship", "loading", "old", "new"], subject + standings, strict=True)
            loadings.append({**dict(named), **entry, "obstacles": obstacles})
    loadings.sort(key=lambda each: each["new"] in (MET, MET_ON_GRID))
    return {"old": before.standing(), "new": after.standing(), "loadings": loadings}


class _Envelope(NamedTuple):
    outcomes: list[Outcome]
    is_stated: bool
    open_doubts: list[DoubtPlace]
    loadings: list[tuple[str, str]]

    @classmethod
    def of(cls, edition: Edition) -> "_Envelope | None":
        if edition.manifest is None:
            return None
        if edition.stated:
            outcomes = edition.stated.envelope
        elif edition.study:
            outcomes = envelope_outcomes(edition.study, edition.rows)
        else:
            return None
        doubts = doubts_of_study(edition.manifest)
        open_doubts = [place for place, reason in doubts.items() if not reason]
        return cls(outcomes, edition.stated is not None, open_doubts, edition.loadings)

    def of_loading(self, subject: tuple[str, str]) -> dict[str, Outcome]:
        return {
            f"{each.criterion}, {each.requirement}": each
            for each in self.outcomes
            if (each.ship, each.loading) == subject
        }

    def standing(self, subject: tuple[str, str] | None = None) -> str:
        """Of one loading, or of the whole study."""
        if subject is None:
            found = standing(self.outcomes, bool(self.open_doubts))
        elif subject in self.loadings:
            in_doubt = any(
                each.ship in (None, subject[0]) and each.loading in (None, subject[1])
                for each in self.open_doubts
            )
            found = standing(self.of_loading(subject).values(), in_doubt)
        else:
            found = ABSENT
        return MET_ON_GRID if found == MET and not self.is_stated else found
