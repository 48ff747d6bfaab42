"""Where a matrix stands in its sheet: its labels and cells, less its margins and summaries."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.findings import shown
from capsize_atlas.readers.numbers import MISSING, is_number, parse_number
from capsize_atlas.readers.rows import SPACES, WORKSHEET, Rows
from capsize_atlas.readers.scatter import words
from capsize_atlas.readers.scatter.cells import commented_row
from capsize_atlas.readers.scatter.classes import agreed, is_class
from capsize_atlas.readers.sea_notes import rejoined, row_text

Row = tuple[int, list[str]]  # a line and its cells

LOOKED_BELOW = 6  # rows under a header, for the first that has a label
_DASH = re.compile(r"[-–—]|to")


@dataclass(frozen=True)
class Frame:
    """Each row's first cell is its label, as if the matrix began in the first column."""

    line: int
    corner: str
    labels: list[str]  # of the columns
    body: list[Row]
    asides: list[Row]  # titles and footers
    neighbours: tuple[int, int]  # the lines of the rows above and below the labels, or 0
    side_titles: list[Row]  # to the left of the rows' labels
    warnings: list[Problem]


def find_frame(rows: Rows) -> Frame | None:
    for header in range(min(len(rows), limits.HEADER_LINES)):
        cells = _cells(rows, header)
        first = next((place for place, cell in enumerate(cells) if is_class(cell)), 0)
        last = next((at for at in range(first, len(cells)) if not is_class(cells[at])), len(cells))
        if first and rows.separator == SPACES:
            cells, first, last = [" ".join(cells[:first]), *cells[first:]], 1, last - first + 1
        elif _lacks_corner(rows, header, cells):
            cells, first, last = ["", *cells], 1, last + 1
        enough = last - first > 1 or bool(words.periods_in(row_text(cells[:first])))
        if not (first and enough) or any(map(is_class, cells[last:])):
            continue
        below = [_cells(rows, row) for row in range(header + 1, len(rows))[:LOOKED_BELOW]]
        labelled = [row for row in below if any(is_class(c.lstrip("# ")) for c in row[:first][-2:])]
        unknown = [cell for cell in cells[last:] if cell and not words.is_summary(cell)]
        if not (labelled or (not below and words.axes_in(cells[0]))) or (
            last - first < 2 and unknown
        ):
            continue
        if not words.axes_in(row_text(cells)) and any(
            len(row) != len(cells) and sum(map(is_class, row)) > 1
            for row in below[: below.index(labelled[0])]
        ):
            continue  # a title, such as `Position, 55, 3`
        if not unknown or (labelled and labelled[0] is below[0] and len(below[0]) >= len(cells)):
            return _frame(rows, header, cells, first, last)
    return None


def _cells(rows: Rows, row: int) -> list[str]:
    return rejoined(rows[row], rows.separator)


def _lacks_corner(rows: Rows, header: int, cells: list[str]) -> bool:
    """R and pandas write no cell over the rows' labels."""
    if rows.separator == WORKSHEET or not (is_class(cells[0]) and cells[-1]):
        return False
    below = [_cells(rows, row) for row in range(header + 1, len(rows))[:LOOKED_BELOW]]
    widths = {len(row) for row in below if is_class(row[0])}
    return widths == {len(cells) + 1} and not (header and is_class(rows[header - 1][0]))


def _frame(rows: Rows, header: int, cells: list[str], first: int, last: int) -> Frame:
    file, line, labels = rows.file, int(rows.lines[header]), cells[first:last]
    left, start = cells[:first], header + 1
    while start < len(rows) and (upper := _upper_ends(_cells(rows, start), first, labels)):
        labels, start = upper, start + 1
        left = [row_text(pair) for pair in zip(left, _cells(rows, start - 1), strict=False)]
    width = max(place for place, cell in enumerate(cells, 1) if cell)
    above = _cells(rows, header - 1) if header else []
    while width < len(above) and words.is_summary(above[width]):  # merged with the row above
        width += 1
    asides = [(int(rows.lines[row]), rows[row]) for row in range(header)]
    body, footers, warnings = _sorted_rows(rows, start, first, last)
    if len(body) > 2 and not any(map(is_class, body[-1][1][:first])):
        columns = zip_longest(*(row[first:last] for _, row in body), fillvalue="")
        body = body[:-1] if _are_totals(list(map(list, columns))) else body
    for place in range(last, max((len(row) for _, row in body), default=0)):
        head, ends = (
            "".join(cells[place : place + 1]),
            [row[place : place + 1] or [""] for _, row in body],
        )
        if words.is_summary(head) or (not head and place < width) or not any(end for [end] in ends):
            continue
        if _are_totals([row[first:last] + end for (_, row), end in zip(body, ends, strict=True)]):
            width = max(width, place + 1)
        elif head and not any(is_number(end.rstrip(" %")) for [end] in ends):  # remarks
            asides += [(at, end) for (at, _), end in zip(body, ends, strict=True) if any(end)]
        elif head:
            cause = f"the column {shown(head)} is neither a class nor a sum or a mean."
            remedy = "If it holds seas, head it with its class, such as >15. If not, remove it."
            raise InputError(Problem(file, line, cause, remedy))
    for at, row in body:
        if any(row[width:]) or (rows.separator and len(row) < last):
            cause = f"the row has {len(row)} cells, but the header has {width}."
            raise InputError(Problem(file, at, cause, "Give each class its cell in the row."))
    names, side_titles = _row_labels(file, line, left, body)
    lines = [0, *map(int, rows.lines), 0]
    return Frame(
        line,
        " ".join(cell for cell in left if cell),
        labels,
        [(at, [name, *row[first:last]]) for name, (at, row) in zip(names, body, strict=True)],
        [
            (at, [row_text(row[:first]), *(c for c in row[first:] if not words.is_summary(c))])
            for at, row in asides + footers
        ],
        (lines[header], lines[start + 1]),
        side_titles,
        warnings,
    )


def _are_totals(lines: list[list[str]]) -> bool:
    """Whether the last cell of each is the sum of the others, whatever it is headed."""
    try:
        values = [[parse_number(cell.rstrip(" %") or "0") for cell in line] for line in lines]
    except ValueError:
        return False
    return all(math.isclose(sum(each[:-1]), each[-1], rel_tol=0.01) for each in values)


def _upper_ends(cells: list[str], first: int, labels: list[str]) -> list[str] | None:
    """The classes, if this row has the upper end or the centre of each of the `labels` above it."""
    if any(is_class(cell.lstrip("# ")) for cell in cells[:first]):
        return None
    ends = [*cells[first : first + len(labels)], ""][: len(labels)]
    return agreed(labels, ends) if len(ends) == len(labels) > 1 else None


def _sorted_rows(
    rows: Rows, start: int, first: int, last: int
) -> tuple[list[Row], list[Row], list[Problem]]:
    """The rows of classes, those of text, and the doubts of those that begin with #."""
    body, asides, doubts = [], [], []
    for row in range(start, len(rows)):
        line, cells = int(rows.lines[row]), _cells(rows, row)
        if commented := cells[0].startswith("#"):
            bare = cells[0].lstrip("# ")
            cells = [bare, *cells[1:]] if bare or rows.separator != SPACES else cells[1:] or [""]
        labelled = any(map(is_class, cells[:first]))
        filled = [cell for cell in cells[first:] if cell.lower() not in MISSING]
        numbers = sum(is_number(cell.rstrip(" %")) for cell in filled)
        if not labelled and numbers and any(map(words.is_summary, cells[:first])):
            continue
        if commented:
            is_data = 2 * numbers > len(filled) and (len(cells) >= last - 1 or numbers > 1)
            is_data |= numbers > 0 and labelled
        else:
            is_data = (2 * numbers >= len(filled) > 0 and any(cells[:last])) or labelled
        if is_data:
            body.append((line, cells))
            doubts += [commented_row(rows.file, line)] * commented
        else:
            asides.append((line, cells))
    return body, asides, doubts


def _row_labels(
    file: str, line: int, heads: list[str], body: list[Row]
) -> tuple[list[str], list[Row]]:
    """From one column of classes or two of their ends. Also the titles that stand beside them."""
    columns = [["".join(row[at : at + 1]) for _, row in body] for at in range(len(heads))]
    classes, titles = [], list[Row]()
    for head, cells in zip(heads, columns, strict=True):
        if 2 * sum(map(is_class, cells)) >= len(cells) or len(heads) == 1:
            classes.append((head, cells))
        else:
            titles += [
                (at, [cell])
                for (at, _), cell in zip(body, cells, strict=True)
                if cell and not _DASH.fullmatch(cell)
            ]
    if len(classes) > 1 and _is_index(*classes[0], classes[1][0]):
        del classes[0]
    if len(classes) < 2:
        return classes[0][1] if classes else columns[-1], titles
    for (_, lower), (_, upper) in [*pairwise(classes), (classes[0], classes[-1])]:
        if (ranges := agreed(lower, upper)) is not None:
            return ranges, titles
    begun = " and ".join(shown(cells[0]) for _, cells in classes)
    cause = f"the rows begin with several numbers, as {begun}, which are no ends of classes."
    raise InputError(Problem(file, line, cause, "Label the rows in one column, as 4.5 or 4-5."))


def _is_index(head: str, cells: list[str], next_head: str) -> bool:
    """As pandas writes before a table's own columns."""
    counts = any(cells == [str(n + start) for n in range(len(cells))] for start in (0, 1))
    return counts and not head and bool(next_head)
