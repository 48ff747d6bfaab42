"""CSV that is safe to open in a spreadsheet."""

import re
from pathlib import Path

import pandas as pd

# Spreadsheets also take the full-width signs, and skip leading white space.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")


def csv_text(frame: pd.DataFrame, digits: int | None = None) -> str:
    """The frame without its index. Text that would start a formula gets a leading apostrophe.

    A missing value is an empty cell. Numbers are exact unless `digits` is given.
    """
    safe = frame.copy()
    for name in frame.columns:
        if not pd.api.types.is_numeric_dtype(frame[name]):
            cells = frame[name].astype(object)
            risky = [cell for cell in cells.dropna().unique() if _inert(cell) != cell]
            safe[name] = cells.map(_inert) if risky else cells
    return safe.rename(columns=_inert).to_csv(
        index=False, lineterminator="\n", float_format=f"%.{digits}g" if digits else None
    )


def write_csv(frame: pd.DataFrame, path: Path, digits: int | None = None) -> None:
    path.write_text(csv_text(frame, digits), encoding="utf-8", newline="")


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    # A bare carriage return is left unquoted, and would begin a new row with what follows it.
    text = cell.replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if _FORMULA.match(text) else text
