"""`capsize-atlas diff`."""

from collections import Counter
from collections.abc import Iterator
from json import dumps
from pathlib import Path
from textwrap import shorten
from typing import Annotated, Any

import typer

from capsize_atlas.core import numbers

Record = dict[str, Any]

CELLS_SHOWN = 15  # of each kind of change
DIGEST_SHOWN = 12
VALUE_SHOWN = 100

HEADINGS = {
    "less-safe": "Verdicts that became LESS SAFE",
    "added": "Verdicts only in the new atlas",
    "removed": "Verdicts only in the old atlas",
    "safer": "Verdicts that became safer",
}


def diff(
    old: Annotated[Path, typer.Argument(help="The earlier atlas.")],
    new: Annotated[Path, typer.Argument(help="The later atlas.")],
    json: Annotated[bool, typer.Option("--json", help="Print every change, as JSON.")] = False,
) -> None:
    """Say which verdicts, inputs and settings differ between two atlases."""
    from capsize_atlas.atlas.compare import compare
    from capsize_atlas.atlas.file import open_atlas
    from capsize_atlas.core.storage import to_json
    from capsize_atlas.report.markup import one_line

    changes = compare(open_atlas(old), open_atlas(new))
    if json:
        print(to_json(changes))
        return
    for depth, line in _report(changes):
        print("  " * depth + one_line(line))


def _report(changes: Record) -> Iterator[tuple[int, str]]:
    """Lines, each with how far it is indented."""
    for side in ("old", "new"):
        yield 0, f"{side.capitalize()}: {changes[side]['ship']}, atlas {changes[side]['identity']}"
    if not any(changes[part] for part in ("verdicts", "inputs", "settings", "variables")):
        yield 0, "Nothing changed."
        return
    sections = {
        heading: list(_verdicts([cell for cell in changes["verdicts"] if cell["change"] == change]))
        for change, heading in HEADINGS.items()
    }
    sections = {
        heading: lines
        for heading, lines in sections.items()
        if lines or heading == HEADINGS["less-safe"]
    } | {
        "Inputs that changed": list(map(_input, changes["inputs"])),
        "Settings that changed": list(map(_setting, changes["settings"])),
        "Variables that changed": [", ".join(changes["variables"])] * bool(changes["variables"]),
    }
    for heading, lines in sections.items():
        yield from ((0, ""), (0, f"{heading}:" if lines else f"{heading}: none"))
        yield from ((1, line) for line in lines)


def _verdicts(cells: list[Record]) -> Iterator[str]:
    counts = Counter(
        (cell["old"], cell["new"], cell["loading"], cell["criterion"]) for cell in cells
    )
    for (old, new, loading, criterion), count in counts.items():
        yield f"{numbers.counted(count, 'cell')} from {old} to {new}: {loading}, {criterion}"
    for cell in cells[:CELLS_SHOWN]:
        sea = numbers.sea(cell["hs"], cell["tp"])
        where = f"{sea}, {numbers.sailing_condition(cell['speed'], cell['heading'])}"
        bound = " -> ".join(numbers.upper(cell[side]) for side in ("old_upper", "new_upper"))
        yield (
            f"- {cell['old']} -> {cell['new']}: {cell['loading']}, {cell['criterion']}, {where}; "
            f"upper bound {bound}"
        )
    if len(cells) > CELLS_SHOWN:
        yield f"- and {len(cells) - CELLS_SHOWN:,} more, which --json lists"


def _input(entry: Record) -> str:
    digests = " -> ".join(entry[side][:DIGEST_SHOWN] for side in ("old", "new") if entry[side])
    return f"{entry['change']}: {entry['file']} ({digests})"


def _setting(entry: Record) -> str:
    old, new = (
        "not set"
        if entry[side] is None
        else shorten(dumps(entry[side], ensure_ascii=False), VALUE_SHOWN)
        for side in ("old", "new")
    )
    return f"{entry['setting']}: {old} -> {new}"
