"""What either form of scatter table is reduced to."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.sea_notes import Note
from capsize_atlas.readers.table_body import COMMENTED_ROW
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.spectra import Period


@dataclass(frozen=True)
class Scatter:
    """One entry for each cell. The weights are on the table's own scale."""

    file: str
    lines: NDArray[np.int64]
    hs: Array
    period: Array
    kind: Period
    weight: Array
    notes: list[Note]  # its titles, comments and footers, and the headers that were read
    warnings: list[Problem] = field(default_factory=list)
    open_ended: bool = False  # its last class of Hs has no upper end
    percent: bool = False  # its cells carry the sign
    thresholds: tuple[str, ...] = ()  # of "hs" and "period", those labelled as in >1, >2, >3


def commented_row(file: str, line: int) -> Problem:
    cause = "the row begins with # or is struck through, but fits the table, so it is read."
    remedy = "Remove the mark if it is data, or delete the row if it is not."
    return Problem(file, line, cause, remedy, "commented", COMMENTED_ROW)
