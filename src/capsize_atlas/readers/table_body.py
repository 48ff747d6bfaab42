"""Which rows around a table's header are data, and which are comments or do not fit."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.findings import at_lines, shown, some
from capsize_atlas.readers.numbers import MISSING, is_number
from capsize_atlas.readers.rows import SPACES, WORKSHEET, Note, Rows

COMMENTED_ROW = "commented-row"  # the name of a doubt

_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet's error
_VALUE = re.compile(r"[+-]?[\d.,][\d.,:/ TZ+-]*")  # a number, a date or a time
_WITH_UNIT = re.compile(r"[+-]?[\d.,]*\d ?(%|[^\W\d_]+(?:/[a-z]+)?|°)")


class Body(NamedTuple):
    rows: Rows
    comments: list[Note]
    commented: tuple[int, ...]  # the lines of `rows` that begin with a #
    remarks: list[Problem]


def without_comments(body: Rows, header: list[list[str]], width: int) -> Body:
    """Drop comments, rules, code fences, and the header where joined files repeat it.

    A row of data is kept even if it begins with #.
    """
    first = body.column(0)
    suspect = pc.or_(
        pc.match_substring_regex(first, r"^(#|```|[-=]{3})"),
        pc.is_in(first, pa.array([cells[0] for cells in header], pa.large_string())),
    )
    keep, comments, data = np.ones(len(body), dtype=bool), [], []
    for row in np.flatnonzero(suspect.to_numpy(zero_copy_only=False)).tolist():
        cells = body[row]
        if cells in header or re.fullmatch(r"```\w*|[-=]+", "".join(cells)):
            keep[row] = False
        elif _COMMENT.match(cells[0]) and _holds_data(cells, width):
            data.append(row)
        elif _COMMENT.match(cells[0]):
            keep[row] = False
            comments.append(body.note(row))
    remarks = [
        Problem(body.file, line, f"the row is skipped as a comment: {shown(text)}.", kind="comment")
        for line, text in comments
    ]
    if not data or _is_numbering(first.filter(keep)):
        return Body(body.select(keep), comments, (), remarks)
    body, unmarked = _without_marks(body, data)
    if unmarked:
        cause = "the row begins with # or is struck through, but holds data, so it is read."
        remedy = "Remove the mark if the row is meant, and the row if it is not."
        lines = body.lines[unmarked]
        remarks.append(at_lines(body.file, lines, cause, remedy, "commented", COMMENTED_ROW))
    return Body(body.select(keep), comments, tuple(body.lines[data].tolist()), remarks)


def _holds_data(cells: list[str], width: int) -> bool:
    filled = list(filter(None, [cells[0].lstrip("# "), *cells[1:]]))
    values = sum(bool(is_number(cell) or _VALUE.fullmatch(cell)) for cell in filled)
    return values >= 2 and (2 * values > len(filled) or (values >= 3 and len(cells) == width))


def _is_numbering(first: pa.Array) -> bool:
    """Whether # is part of the rows' labels, as in #1, #2, #3."""
    marked = pc.starts_with(first, "#")
    others = first.filter(pc.invert(marked)).to_pylist()
    labels = pc.all(pc.match_substring_regex(first.filter(marked), r"^#\w")).as_py()
    return bool(labels) and 2 * len(others) < len(first) and not any(map(is_number, others))


def _without_marks(body: Rows, rows: list[int]) -> tuple[Rows, list[int]]:
    """Take the # off each row in which it is no part of a name, and say which those are."""
    first, unmarked = body.column(0).to_pylist(), []
    shift = np.zeros(len(body), dtype=np.int64)
    for row in rows:
        rest = first[row].lstrip("# ")
        if not rest or is_number(rest) or _VALUE.fullmatch(rest) or _unit_of(rest):
            first[row], shift[row] = rest, not rest and body.separator == SPACES
            unmarked.append(row)
    body = body.with_column(0, pa.array(first))
    return replace(body, starts=body.starts + shift, widths=body.widths - shift), unmarked


def numbers_above(rows: Rows, header: int, is_header: Callable[[str], bool]) -> list[Problem]:
    """Data above the header, as where tables with different columns were joined."""
    above = [
        row for row in range(header) if 2 * sum(map(is_number, rows[row])) > max(len(rows[row]), 5)
    ]
    if not above:
        return []
    # One row of values under names of its own, such as a station's position, is no lost data.
    names = rows[above[0] - 1] if len(above) == 1 and above[0] else []
    describes = len(names) == len(rows[above[0]]) and sum(map(is_header, names)) < 2
    cause = f"the row of numbers is not read, as the header is at line {rows.lines[header]}."
    remedy = "If it is data, give each table a file of its own."
    doubt = "" if describes else "unread-data"
    return [at_lines(rows.file, rows.lines[above], cause, remedy, "above", doubt)]


def without_cell_units(body: Rows, headers: list[str], stated: list[str]) -> tuple[Rows, list[str]]:
    """Move a unit that every cell of a column carries, as in `19 ft`, to the row of units."""
    stated = stated.copy()
    absent = pa.array(MISSING, pa.large_string())
    top = body[0] if len(body) else []
    for index, header in enumerate(headers if body.separator != SPACES else ()):
        if index < len(top) and is_number(top[index]):
            continue
        cells = body.column(index)
        filled = pc.invert(pc.is_in(cells, absent))
        first = pc.index(filled, True).as_py()
        unit = _unit_of(cells[first].as_py()) if first >= 0 else ""
        if not unit or stated[index] not in ("", unit):
            continue
        ending = rf"(\d) ?{re.escape(unit)}$"
        bare = pc.any(pc.match_substring_regex(cells, r"^[+-]?[\d.,]+$")).as_py()
        if not bare or unit in (stated[index], units.unit_in(header)):
            body = body.with_column(index, pc.replace_substring_regex(cells, ending, r"\1"))
            stated[index] = unit
    return body, stated


def _unit_of(cell: str) -> str:
    found = _WITH_UNIT.fullmatch(cell)
    return found[1] if found and (found[1] == "%" or units.is_unit(found[1])) else ""


def has_row_names(body: Rows, width: int) -> bool:
    """Whether the rows begin with names that have no header, as R's `write.table` writes them.

    A cell too many may as well be at the end, so the names must be quoted, or count from 1.
    """
    if body.separator == WORKSHEET or 2 * np.count_nonzero(body.widths == width + 1) <= len(body):
        return False
    names = body.column(0).to_pylist()
    if body.quotes_first:
        return len(set(names)) == len(names) and not any(
            re.search("[.,]\\d+$", n) and is_number(n) for n in names
        )
    counted = len(names) > 1 and names == [str(row + 1) for row in range(len(names))]
    return counted and any(body.column(width).to_pylist())


def fitting(body: Rows, headers: list[str]) -> tuple[Rows, list[Problem]]:
    """The rows with a cell for each header. Any other may have its values in the wrong columns."""
    if body.separator == WORKSHEET:
        return body, []
    width, long = len(headers), np.zeros(len(body), dtype=bool)
    for column in range(width, int(body.widths.max(initial=0))):
        long |= pc.not_equal(body.column(column), "").to_numpy(zero_copy_only=False)
    short = body.widths < width
    # Some writers leave out the empty cells at the end of a row, but then they always do.
    ends_empty = pc.any(pc.equal(body.cells.take(body.starts + body.widths - 1), "")).as_py()
    if body.separator != SPACES and short.sum() > 1 and not ends_empty:
        short[:] = False
    remedies = {
        "long": "Look for a stray separator, or a decimal comma in a comma-separated file.",
        "short": "Give every column a cell, with - for none.",
    }
    if len(body) > 1 and (long.all() or short.all()):
        remedies = dict.fromkeys(
            remedies,
            f"No row fits the header, which is read as {some(list(map(shown, headers)), 15)}. "
            "Give each column one name, in quotes if it holds the separator, and look for "
            "decimal commas in a comma-separated file.",
        )
    elif short.any() and not short[:-1].any():
        remedies["short"] += " It is the last row: was the file cut short?"
    problems = [
        at_lines(
            body.file,
            body.lines[wrong],
            f"the row has {body.widths[wrong][0]} cells, but the header has {width}.",
            remedies[kind],
            f"{kind} row",
        )
        for kind, wrong in [("long", long), ("short", short)]
        if wrong.any()
    ]
    return body.select(~(long | short)), problems
