"""Reading back the criteria.csv of this release or an earlier one."""

import io

import pandas as pd

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.risk.criteria import COLUMNS, as_table

_NEEDED = ["ship", "loading", "criterion", "scope", "lower", "upper", "limit", "verdict"]
_BEFORE_A_FORMULA = r"^'(?=\s*[=+\-@＝＋－＠]|[\t\n])"  # which keeps a spreadsheet from running it


def read_criteria(content: bytes, file: str) -> pd.DataFrame:
    """A name stays text, be it 007 or NA."""
    try:
        rows = pd.read_csv(io.BytesIO(content), dtype=object, keep_default_na=False)
        if lacking := [name for name in _NEEDED if name not in rows]:
            raise ValueError(f"it has no column {lacking[0]}")
        for name in COLUMNS.keys() & set(rows):
            if COLUMNS[name] == "str":
                rows[name] = rows[name].str.replace(_BEFORE_A_FORMULA, "", regex=True)
            elif COLUMNS[name] == "bool":
                rows[name] = rows[name] == "True"
            else:
                rows[name] = rows[name].mask(rows[name] == "").astype(float)
    except ValueError as error:
        cause = f"this is not a table of criteria: {str(error).strip().rstrip('.')}."
        raise InputError(Problem(file, None, cause, "Build the study again.")) from None
    return as_table(rows)
