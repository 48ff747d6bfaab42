"""A time history in a workbook, which is read as the text that its sheet would be saved as."""

import csv
import io

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.history_text import read_text_history
from capsize_atlas.readers.archives.samples import Samples
from capsize_atlas.readers.archives.table_search import COVER_ROWS
from capsize_atlas.readers.columns import is_header
from capsize_atlas.readers.findings import some
from capsize_atlas.readers.rows import Rows
from capsize_atlas.readers.table_body import without_cell_units
from capsize_atlas.readers.workbooks import read_workbook

_FEWEST = 10  # rows


def read_sheet_history(data: bytes, name: str, settings: Settings) -> Samples:
    """A short sheet beside it is a cover, whose words count as its preamble's do."""
    sheets = [rows for rows in read_workbook(data, name) if len(rows)]
    if not sheets:
        raise InputError(Problem(name, None, "the workbook is empty.", kind="no samples"))
    meant = [rows for rows in sheets if rows.sheet in (settings.reading.sheets or ())] or sheets
    meant = [rows for rows in meant if len(rows) > COVER_ROWS] or meant
    meant = [rows for rows in meant if _names_roll(rows, settings)] or meant
    if len(meant) > 1:
        cause = f"the sheets {some([rows.sheet for rows in meant])} could each be the history."
        remedy = (
            "Save one run in each file. If they are of one run, name the sheet with its roll "
            "in `sheets` under `reading`."
        )
        raise InputError(Problem(name, None, cause, remedy, "sheets"))
    covers = [rows for rows in sheets if rows is not meant[0] and len(rows) <= COVER_ROWS]
    words = [", ".join(filter(None, rows[row])) for rows in covers for row in range(len(rows))]
    words = [line.replace(", ", ": ", 1) for line in words]
    words += [note.text for rows in sheets for note in rows.comments]
    samples = read_text_history(_as_csv(meant[0]).encode(), name, settings, words)
    unread = [rows.sheet for rows in sheets if rows is not meant[0] and _holds_samples(rows)]
    if unread and meant[0].sheet not in (settings.reading.sheets or ()):
        samples.layout.doubts["unread-data"] = (
            f"the history is taken from the sheet {meant[0].sheet}, and the rows of numbers in "
            f"{some(unread)} are not read.",
            "If they show no other run and no capsize, name its sheet in `sheets` under `reading`.",
        )
    return samples


def _holds_samples(rows: Rows) -> bool:
    last = range(max(len(rows) - _FEWEST, 0), len(rows))
    return len(rows) > _FEWEST and any(
        len(rows[row]) > 1 and _are_values(rows[row]) for row in last
    )


def _names_roll(rows: Rows, settings: Settings) -> bool:
    cells = {cell for row in range(min(len(rows), limits.HEADER_LINES)) for cell in rows[row]}
    return any(is_header(c, ["roll"], settings.columns) for c in cells if c[:1].isalpha())


def _as_csv(rows: Rows) -> str:
    """Each row on its own line. A unit that a column's format shows moves above the samples."""
    width = int(rows.widths.max())
    top = next((row for row in range(len(rows)) if _are_values(rows[row])), 0)
    body, shown = without_cell_units(rows.select(slice(top, None)), [""] * width, [""] * width)
    cells = [rows[row] + [""] * (width - len(rows[row])) for row in range(top)]
    if cells:
        pairs = zip(cells[-1], shown, strict=True)
        cells[-1] = [f"{c} [{unit}]" if unit and unit not in c else c for c, unit in pairs]
    cells += map(list, zip(*(body.column(i).to_pylist() for i in range(width)), strict=True))
    by_line = dict(zip(rows.lines.tolist(), cells, strict=True))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [cell.replace("\n", " ") for cell in by_line.get(line, ())]
        for line in range(1, int(rows.lines[-1]) + 1)
    )
    return text.getvalue()


def _are_values(cells: list[str]) -> bool:
    return 2 * sum(cell.lstrip("-")[:1].isdigit() for cell in cells) > sum(map(bool, cells))
