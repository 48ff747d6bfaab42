"""Scatter tables: a matrix of Hs by period, or a list with a row for each sea state."""

from pathlib import Path

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.readers.rows import Rows
from capsize_atlas.readers.scatter.cells import Scatter
from capsize_atlas.readers.scatter.checks import checked
from capsize_atlas.readers.scatter.listing import read_list
from capsize_atlas.readers.scatter.matrix import read_matrix
from capsize_atlas.readers.sea_notes import Note, likely_header, sheet_notes
from capsize_atlas.readers.tables import read_sheets
from capsize_atlas.readers.text import read_bytes
from capsize_atlas.sea.spectra import Period

__all__ = ["Scatter", "read_scatter"]


def read_scatter(path: Path, name: str, kind: Period | None) -> Scatter:
    """`kind` is the config's word for the period, which the file's own must not contradict."""
    sheets = read_sheets(read_bytes(path, name), name)

    def read(place: int, notes: list[Note]) -> Scatter | None:
        return read_list(sheets[place], kind, notes) or read_matrix(sheets[place], kind, notes)

    found = {place: table for place in range(len(sheets)) if (table := read(place, []))}
    if not found:
        raise _no_table(sheets, name)
    if len(found) > 1:
        cause = f"several sheets hold a scatter table: {some([sheets[at].sheet for at in found])}."
        raise InputError(Problem(name, None, cause, "Save the one that is meant by itself."))
    [(place, table)] = found.items()
    if others := [
        note for rows in sheets if rows is not sheets[place] for note in sheet_notes(rows)
    ]:
        table = read(place, others) or table
    if not table.weight.any():
        raise InputError(Problem(name, None, "every cell of the table is zero or empty."))
    return checked(table)


def _no_table(sheets: list[Rows], name: str) -> InputError:
    if (rows := next(filter(None, sheets), None)) is None:
        return InputError(Problem(name, None, "it is empty, so it holds no scatter table."))
    line, text = rows.note(likely_header(rows))
    cause = (
        "no row has classes over rows that begin with a class, and none names Hs, a period and a "
        f"share. The likeliest header is {shown(text)}."
    )
    remedy = (
        "Give `hs\\tz` and the periods in a row, then a row for each Hs; or the columns hs, tz "
        "and count. A class is written as 4.5, 4-5 or (4, 5]."
    )
    return InputError(Problem(rows.file, line, cause, remedy))
