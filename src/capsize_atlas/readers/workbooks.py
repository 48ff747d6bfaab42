"""Excel workbooks (xlsx), as rows of text."""

import datetime
import io
import re
import struct
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import IO, Any

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.readers.numbers import is_ambiguous
from capsize_atlas.readers.rows import WORKSHEET, Note, Rows, gather
from capsize_atlas.readers.text import refuse_if_large

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")

_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_STRIKE = re.compile(rb"<(\w+:)?strike[ />]")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|(°)|[_*].|\[[^\]]*\]')  # in a number format
_UNCALCULATED = "a formula that was saved without its value"


def open_zip(stream: IO[bytes], name: str) -> zipfile.ZipFile:
    """Its own count of members is looked at first, as a list of millions takes a minute to read."""
    stream.seek(max(stream.seek(0, io.SEEK_END) - 2**17, 0))
    tail = stream.read()
    locator = tail.rfind(b"PK\x05\x06") - 20  # of zip64, which any count over 65,535 needs
    if locator >= 56 and tail.startswith(b"PK\x06\x06", locator - 56):
        (members,) = struct.unpack_from("<Q", tail, locator - 24)
        if members > limits.CONTAINER_MEMBERS:
            cause = f"it lists {members:,} members, and the limit is {limits.CONTAINER_MEMBERS:,}."
            raise InputError(Problem(name, None, cause, "Split it."))
    return zipfile.ZipFile(stream)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Whether a zip file is an office document, and not a folder of files."""
    return bool({"[Content_Types].xml", "mimetype"} & set(archive.namelist()))


def read_workbook(data: bytes, name: str) -> list[Rows]:
    """The rows of each worksheet."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            return list(_sheets(data, name))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        cause = f"it cannot be read as an xlsx workbook ({error})."
        raise InputError(Problem(name, None, cause, "Save it again as xlsx or CSV.")) from None


def _sheets(data: bytes, name: str) -> Iterator[Rows]:
    import openpyxl  # slow to import, and seldom needed

    with open_zip(io.BytesIO(data), name) as archive:
        _require_xlsx(archive.namelist(), name)
        refuse_if_large(sum(member.file_size for member in archive.infolist()), name)
        parts = [part for part in archive.namelist() if part.startswith("xl/worksheets/")]
        has_formulas = any(_FORMULA.search(archive.read(part)) for part in parts)
        styles = [part for part in archive.namelist() if part.endswith("styles.xml")]
        has_strikes = any(_STRIKE.search(archive.read(part)) for part in styles)
        has_comments = any(part.startswith("xl/comments") for part in archive.namelist())
    whole = openpyxl.load_workbook(io.BytesIO(data)) if has_comments else None
    values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
    for sheet in values.worksheets:
        file = name if len(values.worksheets) == 1 else f"{name} [{sheet.title}]"
        calculated = _formula_places(formulas[sheet.title]) if formulas else set()
        rows = gather(_rows(sheet, calculated, has_strikes), file, WORKSHEET, sheet.title)
        yield replace(rows, comments=tuple(_comments(whole[sheet.title]))) if whole else rows


def _require_xlsx(members: list[str], name: str) -> None:
    if "xl/workbook.bin" in members:
        kind = "a binary workbook (xlsb)"
    elif "mimetype" in members:
        kind = "an OpenDocument file, such as ods"
    elif "[Content_Types].xml" not in members:
        kind = f"a zip file of {some(list(map(shown, members))) or 'nothing'}"
    elif any(member.startswith(("word/", "ppt/")) for member in members):
        kind = "a Word or PowerPoint document"
    else:
        return
    remedy = "Unpack it." if kind.startswith("a zip") else "Save it as xlsx or CSV."
    raise InputError(Problem(name, None, f"it is {kind}, and no xlsx workbook.", remedy))


def _comments(sheet: Any) -> Iterator[Note]:
    for line, cells in enumerate(sheet.iter_rows(), start=1):
        yield from (Note(line, cell.comment.text) for cell in cells if cell.comment)


def _cells(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some writers state a size that leaves rows out
    for line, cells in enumerate(sheet.iter_rows(), start=1):
        if line > limits.WORKSHEET_ROWS:
            raise ValueError(f"a sheet has more than {limits.WORKSHEET_ROWS:,} rows")
        yield line, cells


def _formula_places(sheet: Any) -> set[tuple[int, int]]:
    return {
        (line, column)
        for line, cells in _cells(sheet)
        for column, cell in enumerate(cells)
        if cell.data_type == "f"
    }


def _rows(
    sheet: Any, calculated: set[tuple[int, int]], has_strikes: bool
) -> Iterator[tuple[int, list[str]]]:
    for line, cells in _cells(sheet):
        texts = list(map(_as_shown, cells))
        for column, cell in enumerate(cells if calculated else ()):
            # A formula that gave empty text has the type of text; this one was never worked out.
            if cell.value is None and cell.data_type == "n" and (line, column) in calculated:
                texts[column] = _UNCALCULATED
        while texts and not texts[-1]:
            texts.pop()
        if has_strikes and any(cell.value is not None and cell.font.strike for cell in cells):
            texts[:1] = ["#" + "".join(texts[:1])]  # a worksheet's way to comment a row out
        yield line, texts


def _as_shown(cell: Any) -> str:
    """A cell's value in full, with the unit or per cent sign that its format shows."""
    value = cell.value
    if type(value) not in (int, float):
        return _as_text(value)
    factor, suffix = _format_shows(cell.number_format or "")
    return _as_text(value if factor == 1 else round(value * factor, 12)) + suffix


@cache
def _format_shows(number_format: str) -> tuple[int, str]:
    positive = number_format.partition(";")[0]
    if "%" in _LITERAL.sub("", positive):
        return 100, "%"
    text = "".join("".join(parts) for parts in _LITERAL.findall(positive)).strip()
    return 1, f" {text}" if re.search(r"[^\W\d]|[°%]", text) else ""


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value!r}0" if is_ambiguous(repr(value)) else repr(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(value)
