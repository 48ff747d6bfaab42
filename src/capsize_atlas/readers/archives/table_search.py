"""Finding the run tables in a file or a workbook."""

import itertools
from collections.abc import Iterable
from dataclasses import replace

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import columns, limits
from capsize_atlas.readers.archives.array_files import array_format
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.table_columns import TABLE_FIELDS
from capsize_atlas.readers.findings import Findings, some
from capsize_atlas.readers.numbers import is_number
from capsize_atlas.readers.rows import Note
from capsize_atlas.readers.tables import Table, find_table, read_sheets

COVER_ROWS = 50
_NUMBERS_IN_A_RUN = 4


def find_run_tables(data: bytes, name: str, settings: Settings, findings: Findings) -> list[Table]:
    """The tables of runs in a file; none if it is some other kind of file."""
    reading = settings.reading
    if array_format(data):
        return []

    def is_header(cell: str) -> bool:
        return columns.is_header(cell, TABLE_FIELDS, settings.columns)

    sheets = [rows for rows in read_sheets(data, name, reading.encoding) if len(rows)]
    if not sheets:
        raise InputError(Problem(name, None, "the file is empty.", "Export it again.", "empty"))
    if reading.sheets and sheets[0].sheet is not None:
        present = [str(rows.sheet) for rows in sheets]
        sheets = [rows for rows in sheets if rows.sheet in reading.sheets]
        if absent := [sheet for sheet in reading.sheets if sheet not in present]:
            cause = f"`sheets` names {some(absent)}, but the filled sheets are {some(present)}."
            if not sheets:
                raise InputError(Problem(name, None, cause))
            findings.warnings.append(Problem(name, None, cause, kind="sheets"))
    found = [(rows, find_table(rows, is_header, reading.decimal)) for rows in sheets]
    tables = [table for _, table in found if table and sum(map(is_header, table.headers)) > 2]
    if len(tables) > 1 and not reading.sheets:
        names = [str(table.rows.sheet) for table in tables]
        cause = f"the sheets {some(names)} all hold runs, and one may repeat another."
        remedy = (
            f"List them under `reading`, as in `sheets: [{', '.join(names)}]`, less any that "
            "repeats another or is of another loading."
        )
        raise InputError(Problem(name, None, cause, remedy))
    others = [rows for rows in sheets if tables and all(t.file != rows.file for t in tables)]
    for rows in others:
        cause = "the sheet has no run table's header, so it is not read."
        doubt = "unread-data" * holds_data(map(rows.__getitem__, range(len(rows))))
        findings.warnings.append(Problem(rows.file, None, cause, doubt=doubt))
    # A sheet of a few lines is a cover, whose words on units and headings hold for the others.
    covers = [rows for rows in others if len(rows) <= COVER_ROWS]
    texts = [rows.note(row).text for rows in covers for row in range(len(rows))]
    return [replace(t, notes=[*t.notes, *(Note(t.header_line, x) for x in texts)]) for t in tables]


def holds_data(rows: Iterable[list[str]]) -> bool:
    """Whether any of the first rows could be a run: a sea, speed, heading and length, or more."""
    first = itertools.islice(rows, limits.HEADER_LINES)
    return any(sum(map(is_number, cells)) >= _NUMBERS_IN_A_RUN for cells in first)
