"""Columns of a run table that are ignored, though they may bear on its conditions or its size."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.run_counts import RUN_COUNT, is_numbering
from capsize_atlas.readers.archives.table_columns import Chosen, misspelling_of
from capsize_atlas.readers.archives.table_notes import (
    COMPASS,
    TO_THE_WAVES,
    WHOSE_VALUES,
    is_relative,
)
from capsize_atlas.readers.columns import FIELDS, UNITS, Column, is_header
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.readers.statements import words
from capsize_atlas.readers.tables import Table

_OPTIONAL = ("max_roll", "wave_height", "wave_length")
_LOADINGS = {
    *("ship", "vessel", "hull", "loading", "loadingcondition", "loadcondition", "loadcase"),
    *("kg", "vcg", "gm", "gmt", "draft", "draught", "displacement"),
}
_DIRECTION = re.compile(
    r"\b(waves?|seas?|swell) (dir\w*|heading|angle|from|bearing)\b"
    r"|\b(dir\w*|heading) (of )?waves?\b|\b(ship|vessel|true|compass) (heading|course)\b"
    r"|^(mwd|wdir|dir|direction|theta|cog|course)\b"
)
_COUNT = re.compile(
    r"\b(n ?)?(runs|reali[sz]ations|seeds|repeats|repetitions|reps|replicates|trials|sims|"
    r"simulations)\b|^(count|weight|multiplicity)$"
)

Objection = tuple[str, str, str]  # the doubt's name if it is one, the cause's end, and the remedy


def warn_of_ignored(
    table: Table, chosen: Chosen, conditions: pd.Series, settings: Settings
) -> Iterator[Problem]:
    for index, header in unread(table, chosen.columns):
        if found := _finding(table, index, chosen, conditions, settings):
            doubt, sequel, remedy = found
            cause = f"the column {shown(header)} is ignored{sequel}"
            yield Problem(table.file, table.header_line, cause, remedy, f"ignored {header}", doubt)


def _finding(
    table: Table, index: int, chosen: Chosen, conditions: pd.Series, settings: Settings
) -> Objection | None:
    read, header = chosen.columns, table.headers[index]
    plain = words(header)
    if name := _slip_for(header, read):
        remedy = f"If so, rename it, or set `columns: {{{name}: {header}}}` under `reading`."
        return "misspelt-column" * (name == "max_roll"), f". Is it {name}?", remedy
    if units.split_header(header, _LOADINGS):
        return _of_loading(table, index)
    if _DIRECTION.search(plain) or is_header(header, ["heading"], {}):
        return _of_direction(table, index, read["heading"])
    if _COUNT.search(plain) and "runs" not in read:
        return _of_count(table, index, conditions)
    if re.search(r"\bunits?\b", plain):
        return _of_units(table, index, chosen)
    if re.fullmatch(r"(model )?scale( factor| ratio)?", plain) and not settings.reading.scale:
        return _of_scale(table, index)
    return None


def unread(table: Table, chosen: Mapping[str, Column]) -> list[tuple[int, str]]:
    used = {column.index for column in chosen.values()}
    return [(index, each) for index, each in enumerate(table.headers) if index not in used]


def _slip_for(header: str, chosen: Mapping[str, Column]) -> str | None:
    absent = (name for name in _OPTIONAL if name not in chosen and "runs" not in chosen)
    return next((name for name in absent if misspelling_of(name, [header])), None)


def _distinct(table: Table, index: int) -> list[str]:
    return sorted(filter(None, pc.unique(table.rows.column(index)).to_pylist()))


def _of_loading(table: Table, index: int) -> Objection | None:
    if len(values := _distinct(table, index)) < 2:
        return None
    remedy = "All the rows count for this one loading. Give each loading its own file."
    return "mixed-loadings", f", but it varies: {some(list(map(shown, values)))}.", remedy


def _of_scale(table: Table, index: int) -> Objection | None:
    if set(map(words, _distinct(table, index))) <= {"1", "1 0", "1 1", "full", "full scale"}:
        return None
    return "model-scale", ", so the values are read as the ship's.", WHOSE_VALUES


def _of_direction(table: Table, index: int, heading: Column) -> Objection | None:
    """With the other direction at 0, or equal to the heading, the heading is the angle between."""
    other, own = table.numbers(index)[0], table.numbers(heading.index)[0]
    if is_relative(heading.header) or np.all(other % 360 == 0) or np.all(other == own):
        return None
    if not _distinct(table, index):
        return None
    remedy = TO_THE_WAVES
    if is_relative(table.headers[index]):
        remedy = f"If it is that angle, set `columns: {{heading: {index + 1}}}` under `reading`."
    return COMPASS, f", and {shown(heading.header)} is read as the angle to the waves.", remedy


def _of_count(table: Table, index: int, conditions: pd.Series) -> Objection | None:
    counts = table.numbers(index)[0]
    rows_alike = conditions.map(conditions.value_counts()).to_numpy()
    if not np.any(counts > rows_alike) or is_numbering(counts, conditions):
        return None
    remedy = "If a row stands for several runs, give `runs` and `capsizes` in place of its time."
    return RUN_COUNT, ", so each row is read as one run.", remedy


def _of_units(table: Table, index: int, chosen: Chosen) -> Objection | None:
    """A column such as `hs unit`, with a unit in which no field is read."""
    used = [
        (chosen.units[name] or UNITS[dimension], dimension)
        for name in chosen.columns
        if (dimension := FIELDS[name][0])
    ]
    for cell in _distinct(table, index)[:100]:
        plain = cell.lower() in ("metric", "-") or any(
            units.are_alike(cell, *each) for each in used
        )
        if not plain:
            remedy = "Give each column one unit, and put that in its header."
            return "stated-unit", f", but it holds {shown(cell)}.", remedy
    return None
