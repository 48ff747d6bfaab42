"""All that differs between two atlases, studies or releases, as `diff --json` prints it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import xarray as xr

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.compare import changed_inputs, changed_settings, compare
from capsize_atlas.atlas.verdict_changes import ADDED, CHANGES, REMOVED
from capsize_atlas.audit.changed_envelope import (
    changed_doubts,
    changed_envelope,
    doubts_of_atlas,
    doubts_of_study,
)
from capsize_atlas.audit.changed_limits import (
    LIMIT_CHANGES,
    changed_annual,
    changed_criteria,
    changed_routing_limits,
    long_term_rows,
)
from capsize_atlas.audit.edition import Edition
from capsize_atlas.audit.manifest import Manifest
from capsize_atlas.core.numbers import counted
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.study.risk import Criterion

Record = dict[str, Any]

_OF_ATLASES = (
    "An atlas holds no annual verdict, no required envelope, and no doubt about a climate, buoy "
    "or mission, so those are not compared. Its routing limits are judged in the seas of its grid "
    "alone, and may be lower between them. Two studies or releases give all of these."
)
_ON_GRID = (
    ". It is judged in the seas of its grid alone: between them, a routing limit may be lower and "
    "an envelope unmet."
)


def compare_editions(old: Edition, new: Edition) -> Record:
    """Ships and loadings are matched by name. Beside a bare atlas, a study is that ship's atlas."""
    are_studies = bool(old.manifest and new.manifest)
    if not are_studies:
        old, new = _narrowed(old, new), _narrowed(new, old)
    changes = _of_studies(old, new) if are_studies else _of_atlases(old, new)
    changes["routing_limits"].sort(key=lambda each: LIMIT_CHANGES.index(each["change"]))
    sides = {"old": old, "new": new}
    return changes | {
        "sources": {side: {"path": each.path, "kind": each.kind} for side, each in sides.items()},
        "notes": [_OF_ATLASES] * (not are_studies)
        + [note for side, each in sides.items() for note in _notes(side, each)],
    }


def _narrowed(edition: Edition, other: Edition) -> Edition:
    if len(edition.atlases) == 1:
        return edition
    (ship,) = other.atlases
    if ship not in edition.atlases:
        cause = f"it has no ship named {ship!r}, as in {other.path}."
        remedy = "Name one of the atlases in its results/atlas/, to compare two different ships."
        raise InputError(Problem(edition.path, None, cause, remedy))
    return replace(edition, atlases={ship: edition.atlases[ship]})


def _of_atlases(old: Edition, new: Edition) -> Record:
    ((old_name, before),), ((ship, after),) = old.atlases.items(), new.atlases.items()
    criteria = changed_criteria(_criteria_of_atlas(before), _criteria_of_atlas(after))
    loadings = ([(ship, name) for _, name in each.loadings] for each in (old, new))
    return compare(before, after) | {
        "routing_limits": changed_routing_limits(old, new, (old_name, ship), criteria),
        "annual": changed_annual(long_term_rows(before, ship), long_term_rows(after, ship)),
        "envelope": None,
        "loadings": _changed_loadings(*loadings),
        "criteria": criteria,
        "doubts": changed_doubts(doubts_of_atlas(before, ship), doubts_of_atlas(after, ship)),
    }


def _of_studies(old: Edition, new: Edition) -> Record:
    assert old.manifest
    assert new.manifest
    if old.study and new.study:  # so that a setting which came later has its default on both sides
        settings = [each.model_dump(mode="json", by_alias=True) for each in (old.study, new.study)]
        in_force = [each.risk.in_force() | each.risk.on_rolls() for each in (old.study, new.study)]
    else:
        settings = [old.manifest.settings, new.manifest.settings]
        in_force = [_criteria_of_atlas(next(iter(each.atlases.values()))) for each in (old, new)]
    criteria = changed_criteria(*in_force)
    ships = [
        compare(atlas, new.atlases[ship])
        for ship, atlas in old.atlases.items()
        if ship in new.atlases and atlas.attrs["identity"] != new.atlases[ship].attrs["identity"]
    ]
    kinds = [(change, *pair) for change, pairs in CHANGES.items() for pair in pairs]
    gravity = {kind: place for place, kind in enumerate(kinds)}
    return {
        "old": _identities(old),
        "new": _identities(new),
        "verdicts": sorted(
            (cell for each in ships for cell in each["verdicts"]),
            key=lambda at: (gravity[at["change"], at["old"], at["new"]], at["too_steep"], at["hs"]),
        ),
        "inputs": changed_inputs(old.manifest.inputs, new.manifest.inputs),
        "settings": changed_settings(
            settings[0] | _program(old.manifest), settings[1] | _program(new.manifest)
        ),
        "variables": sorted({name for each in ships for name in each["variables"]}),
        "routing_limits": [
            limit
            for ship in old.atlases | new.atlases
            for limit in changed_routing_limits(old, new, (ship, ship), criteria)
        ],
        "annual": changed_annual(old.rows, new.rows),
        "envelope": changed_envelope(old, new, criteria),
        "loadings": _changed_loadings(old.loadings, new.loadings),
        "criteria": criteria,
        "doubts": changed_doubts(doubts_of_study(old.manifest), doubts_of_study(new.manifest)),
    }


def _identities(edition: Edition) -> Record:
    """`ship` and `identity` are null where there are several."""
    ships = {ship: atlas.attrs["identity"] for ship, atlas in edition.atlases.items()}
    ship = next(iter(ships)) if len(ships) == 1 else ""
    return {"ship": ship or None, "identity": ships.get(ship), "ships": ships}


def _program(manifest: Manifest) -> Record:
    code = {"code_version": manifest.code.version, "code_digest": manifest.code.digest}
    return code | {"libraries": manifest.libraries}


def _criteria_of_atlas(atlas: xr.Dataset) -> dict[str, Criterion]:
    about = About.of(atlas)
    return {name: about.criteria[name] for name in about.criteria_in_force} | about.roll_criteria


def _changed_loadings(old: list[tuple[str, str]], new: list[tuple[str, str]]) -> list[Record]:
    return [
        {"change": change, "ship": ship, "loading": loading}
        | {"whole_ship": all(ship != other for other, _ in others)}
        for change, own, others in ((REMOVED, old, new), (ADDED, new, old))
        for ship, loading in own
        if (ship, loading) not in others
    ]


def _notes(side: str, edition: Edition) -> Iterator[str]:
    """What cannot be told of one side."""
    name = f"The {side} {edition.kind}"
    if edition.changed_inputs:
        files = counted(len(edition.changed_inputs), "input")
        yield (
            f"{name} is compared as it was built: {files} changed or came after that, such as "
            f"{edition.changed_inputs[0]}."
        )
    if edition.is_of_first_release:
        yield f"{name} is of the first capsize-atlas, which raised no doubts{_ON_GRID}"
    elif edition.manifest and edition.stated is None:
        yield f"{name} has no site, or an older one that does not list its verdicts{_ON_GRID}"
    if edition.manifest and edition.stated is None and edition.study is None:
        yield f"{name} has settings that this program cannot read, so its envelope is unknown."
