"""What `diff` found, in words: the limits and verdicts that decide, and then what lies behind."""

from collections.abc import Iterable, Iterator
from json import dumps
from textwrap import shorten
from typing import Any

from capsize_atlas.atlas.verdict_changes import (
    ADDED,
    LESS_SAFE,
    NOT_SAFER,
    REASONS,
    REMOVED,
    SAFER,
)
from capsize_atlas.audit.changed_envelope import MET_ON_GRID
from capsize_atlas.audit.changed_limits import BOUND_ROSE
from capsize_atlas.audit.stated import IN_DOUBT, MET, NOT_MET, NOT_REQUIRED
from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import PASS
from capsize_atlas.report.markup import one_line

Record = dict[str, Any]

LINES_SHOWN = 12  # of a list; a lost limit or annual verdict is always shown
CELL_LINES = {LESS_SAFE: 8, REMOVED: 3, NOT_SAFER: 3, SAFER: 3, ADDED: 3}  # in this order
DIGEST_SHOWN = 12
VALUE_SHOWN = 100

_PARTS = (
    *("routing_limits", "annual", "loadings", "criteria", "doubts"),
    *("verdicts", "inputs", "settings", "variables"),
)
_CHANGES = {
    LESS_SAFE: "LESS SAFE",
    BOUND_ROSE: "same verdict, higher bound",
    REMOVED: "only in the old",
    NOT_SAFER: "NOT SHOWN TO BE SAFER",
    SAFER: "safer",
    ADDED: "only in the new",
}
_STANDINGS = {
    MET: "met",
    MET_ON_GRID: "met on the grid alone",
    NOT_MET: "NOT MET",
    IN_DOUBT: "NOT MET, for an open doubt",
    NOT_REQUIRED: "none required",
}


def changes_in_words(changes: Record) -> Iterator[str]:
    for side in ("old", "new"):
        yield one_line(f"{side.capitalize()}: {_side(changes[side], changes['sources'][side])}")
    if any(changes[part] for part in _PARTS) or (changes["envelope"] or {}).get("loadings"):
        sections = _sections(changes)
    else:
        yield "Nothing changed."
        sections = {}
    for heading, lines in (sections | {"Notes": changes["notes"]}).items():
        if lines:
            yield from ("", f"{heading}:")
            yield from ("  " + " " * 2 * line.startswith("- ") + one_line(line) for line in lines)


def _sections(changes: Record) -> dict[str, list[str]]:
    are_studies = all(source["kind"] != "atlas" for source in changes["sources"].values())
    passages = " and passages" * any(r["scope"].startswith("mission: ") for r in changes["annual"])
    no_annual = "No verdict changed." if are_studies else "Not compared: an atlas has none."
    return {
        "Routing limits (highest Hs that passes)": _limits(changes["routing_limits"]),
        f"Annual verdicts{passages}": _annual(changes["annual"]) or [no_annual],
        "Required envelope": list(_envelope(changes["envelope"])),
        "Ships and loadings": list(dict.fromkeys(map(_loading, changes["loadings"]))),
        "Criteria that changed": list(map(_criterion, changes["criteria"])),
        "Doubts": _some(map(_doubt, changes["doubts"])),
        "Cells": list(_cells(changes["verdicts"])) or ["No verdict changed."],
        "Inputs that changed": _some(map(_input, changes["inputs"])),
        "Settings that changed": _some(map(_setting, changes["settings"]), 3 * LINES_SHOWN),
        "Variables that changed": [", ".join(changes["variables"])] * bool(changes["variables"]),
    }


def _some(lines: Iterable[str], most: int = LINES_SHOWN, mark: str = "") -> list[str]:
    every = list(lines)
    more = len(every) - most
    return [*every[:most], f"{mark}and {more:,} more, which --json lists"] if more > 1 else every


def _side(side: Record, source: Record) -> str:
    ships = side.get("ships") or {side["ship"]: side["identity"]}
    atlases = "; ".join(f"{ship}, atlas {identity}" for ship, identity in ships.items())
    return (
        atlases if source["kind"] == "atlas" else f"{source['kind']} {source['path']} ({atlases})"
    )


def _subject(entry: Record) -> str:
    return ", ".join(filter(None, map(entry.get, ("ship", "loading", "criterion"))))


def _limits(limits: list[Record]) -> list[str]:
    def height(hs: float | None) -> str:
        return "no sea" if hs is None else numbers.number(hs, unit="m")

    def line(limit: Record) -> str:
        change = limit["change"]
        sides = {ADDED: ["new"], REMOVED: ["old"]}.get(change, ["old", "new"])
        word = "LOWER" if change == "lower" else _CHANGES.get(change, change)
        heights = " -> ".join(height(limit[side]) for side in sides)
        remarks = ["on the grid alone"] * limit["on_grid_alone"] + limit["caveats"]
        caveats = f" ({'; '.join(remarks)})" * bool(remarks)
        return f"{word}: {_subject(limit)}, {limit['scope'].replace('-', ' ')}: {heights}{caveats}"

    lower = sum(limit["change"] == "lower" for limit in limits)
    return _some(map(line, limits), lower + LINES_SHOWN) or ["No limit changed."]


def _annual(rows: list[Record]) -> list[str]:
    lines = (
        f"{_CHANGES[row['change']]}: {_subject(row)}, {row['scope']}: {_verdicts(row)}; "
        f"{_bounds(row)}"
        for row in sorted(rows, key=lambda row: list(_CHANGES).index(row["change"]))
    )
    return _some(lines, sum(row["change"] == LESS_SAFE for row in rows) + LINES_SHOWN)


def _verdicts(entry: Record) -> str:
    reason = f" ({REASONS[entry['reason']]})" if entry["reason"] else ""
    return f"{entry['old']} -> {entry['new']}{reason}"


def _bounds(entry: Record) -> str:
    sides = {ADDED: ["new"], REMOVED: ["old"]}.get(entry["change"], ["old", "new"])
    return "upper bound " + " -> ".join(numbers.upper(entry[f"{side}_upper"]) for side in sides)


def _envelope(envelope: Record | None) -> Iterator[str]:
    def standings(entry: Record) -> str:
        old, new = (_STANDINGS.get(entry[side], entry[side]) for side in ("old", "new"))
        return f"{new}, as before" if old == new else f"{old} -> {new}"

    if envelope is None:
        yield "Not compared: see the notes."
        return
    yield f"The study: {standings(envelope)}"
    for entry in envelope["loadings"]:
        yield f"{_subject(entry)}: {standings(entry)}"
        yield from (f"- no longer required: {words}" for words in entry["no_longer_required"])
        yield from (f"- newly required: {words}" for words in entry["newly_required"])
        yield from (f"- the criterion {name} was loosened" for name in entry["loosened"])
        yield from _some((f"- {words}" for words in entry["obstacles"]), 2, "- ")


def _loading(entry: Record) -> str:
    what = f"the ship {entry['ship']}" if entry["whole_ship"] else _subject(entry)
    return f"{entry['change']}: {what}"


def _criterion(entry: Record) -> str:
    limits = " -> ".join(filter(None, (entry["old"], entry["new"])))
    return f"{entry['change']}: {entry['criterion']}: {limits}"


def _doubt(entry: Record) -> str:
    where = ", ".join(filter(None, (_subject(entry), entry["file"])))
    reason = f". The study's reason: {entry['reason']}" if entry["reason"] else ""
    return f"{entry['old']} -> {entry['new']}: {entry['doubt']} ({where}){reason}"


def _cells(cells: list[Record]) -> Iterator[str]:
    """A line for each loading, criterion and change, with its likeliest cell, which is first."""
    groups: dict[tuple[object, ...], list[Record]] = {}
    for cell in cells:
        alike = ("change", "ship", "loading", "criterion", "old", "new", "reason")
        groups.setdefault(tuple(cell[name] for name in alike), []).append(cell)
    for change, most in CELL_LINES.items():
        own = [group for (kind, *_), group in groups.items() if kind == change]
        own.sort(key=lambda group: (group[0]["old"] != PASS, group[0]["too_steep"], group[0]["hs"]))
        if own:
            lost = sum(len(group) for group in own if group[0]["old"] == PASS)
            passed = f", of which {lost:,} passed before" * bool(lost)
            yield f"{_CHANGES[change]}: {numbers.counted(sum(map(len, own)), 'cell')}{passed}"
            yield from _some(map(_cell_group, own), most, "- ")


def _cell_group(group: list[Record]) -> str:
    cell = group[0]
    sea = numbers.sea(cell["hs"], cell["tp"]) + " (rarely so steep)" * cell["too_steep"]
    where = f"{sea}, {numbers.sailing_condition(cell['speed'], cell['heading'])}"
    count = f"{len(group):,} cells, from " * (len(group) > 1)
    return f"- {_verdicts(cell)}: {_subject(cell)}: {count}{where}; {_bounds(cell)}"


def _input(entry: Record) -> str:
    digests = " -> ".join(entry[side][:DIGEST_SHOWN] for side in ("old", "new") if entry[side])
    return f"{entry['change']}: {entry['file']} ({digests})"


def _setting(entry: Record) -> str:
    was, now = entry["old"], entry["new"]
    if isinstance(was, list) and isinstance(now, list) and len(dumps([was, now])) > VALUE_SHOWN:
        # What two long lists have in common would hide how they differ.
        kept = [item for item in was if item in now]
        sides = {"old": was, "new": now}
        entry = entry | {
            side: [item for item in items if item not in kept] for side, items in sides.items()
        }
        entry["setting"] += f" (besides {len(kept)} kept)" * bool(kept)
    old, new = (
        "not set"
        if entry[side] is None
        else shorten(dumps(entry[side], ensure_ascii=False), VALUE_SHOWN)
        for side in ("old", "new")
    )
    return f"{entry['setting']}: {old} -> {new}"
