"""What the text and the spare columns round a table of seas say of its units and its heights."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits, units
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.rows import Rows
from capsize_atlas.readers.statements import stated_units
from capsize_atlas.readers.tables import Table

Note = tuple[int, str]  # a line, or 0 for none, and its text

MOST_NUMBERED = 3  # rows that begin with a number, in a sheet of notes

_LEFT_OPEN, _CLOSES = re.compile(r"[\[(][^\[\]()]*$"), re.compile(r"[^\[(]*[\])]")
_OF_PLACE = re.compile(r"(?i)distance|dimension|depth|position")
_UNITS_HEADER = re.compile(r"(.*?)(?:units?|uom)")
_SIGNIFICANT = re.compile(r"(?<![a-z])(hs|hm[0o]|hsig|h1/?3|swh|wvht|significant)(?![a-z])")
_PART_OF_SEA = re.compile(r"swell|wind[ _-]?(sea|wave)s?(?![a-z])")
_WHOLE_SEA = re.compile(
    r"total|combined|includ|(swell|sea|wind|waves?)[ _]*(and|&|\+|plus)[ _]*(swell|wind|sea)"
)
_OTHER_HEIGHT = re.compile(
    r"(?<![a-z])h[ _]?(rms|mean|avg?|max)(?![a-z])|amplitude|(mean|average|rms) wave height"
)


def row_text(cells: Iterable[str]) -> str:
    return " ".join(filter(None, cells))


def rejoined(cells: list[str], separator: str) -> list[str]:
    """Cells that a separator parted inside brackets, as in `Dir (deg, true)` or `(1, 2]`."""
    if not (separator and any(map(_LEFT_OPEN.search, cells))):
        return cells
    whole: list[str] = []
    for place, cell in enumerate(cells):
        closing = any(_CLOSES.match(later) for later in cells[place : place + 3])
        if whole and closing and _LEFT_OPEN.search(whole[-1]):
            whole[-1] += f"{separator.strip()} {cell}"
        else:
            whole.append(cell)
    return whole


def likely_header(rows: Rows) -> int:
    """For a message: the row above the first row of values and its units, or else the first."""
    for row in range(1, min(len(rows), limits.HEADER_LINES)):
        filled = list(filter(None, rows[row]))
        if 2 * sum(cell.lstrip("-")[:1].isdigit() for cell in filled) > len(filled):
            return row - 1 - (row > 1 and any(map(units.is_unit, rows[row - 1][1:])))
    return 0


def sheet_notes(rows: Rows) -> list[Note]:
    """The text of a sheet that holds no table, and may explain the one that does."""
    cells = [rows[row] for row in range(min(len(rows), limits.HEADER_LINES))]
    if sum(row[0][:1].isdigit() for row in cells) > MOST_NUMBERED:  # other data, in its own units
        return []
    return [(0, row_text(row)) for row in cells]


def column_notes(table: Table, names: Mapping[str, str]) -> list[Note]:
    """What columns such as `units` and `hs_unit` hold, in words. `names` gives each key's field."""
    notes: list[Note] = []
    for column, header in enumerate(table.headers):
        found = _UNITS_HEADER.fullmatch(units.key(header))
        if found and (field := {"": "units", "height": "hs", **names}.get(found[1])):
            written = filter(None, sorted(set(table.text(column)))[:20])
            form = "{}: {}" if field == "units" else "{} [{}]"
            notes += [(table.header_line, form.format(field, unit)) for unit in written]
    return notes


def settled_unit(
    file: str, field: str, dimension: units.Dimension, own: str, notes: Sequence[Note]
) -> str:
    """A column's `own` unit, else the one that the notes state. They must not disagree."""
    stated = [(line, text, stated_units(text)) for line, text in notes]
    claims = [(line, text, said[field]) for line, text, said in stated if field in said]
    if not (claims or own) and dimension != "time":  # a mission's hours are not its periods' unit
        claims = [
            (line, text, said[dimension])
            for line, text, said in stated
            if dimension in said and not _OF_PLACE.search(text)
        ]
    unit = own
    for line, text, claim in claims:
        factor = units.factor(claim, dimension)
        unit = unit or claim
        if unit != claim and units.factor(unit, dimension) not in (factor, None):
            cause = f"{shown(text)} puts {field} in {claim}, but elsewhere it is in {unit}."
            raise InputError(Problem(file, line or None, cause, "Correct the one that is wrong."))
    return unit


def doubts_of_height(file: str, notes: Iterable[Note]) -> Iterator[Problem]:
    """Words that make the heights those of a part of the sea, or not the significant height."""
    notes = [(line, text) for line, text in notes if text]
    everything = " ; ".join(text for _, text in notes).lower()
    for line, text in notes:
        part = _PART_OF_SEA.search(text.lower()) and not _WHOLE_SEA.search(everything)
        if part or (_OTHER_HEIGHT.search(text.lower()) and not _SIGNIFICANT.search(everything)):
            cause = f"by {shown(text)}, its heights may not be the Hs of the whole sea."
            remedy = "Give the significant height of wind sea and swell together."
            yield Problem(file, line or None, cause, remedy, doubt="height-kind")
            return
