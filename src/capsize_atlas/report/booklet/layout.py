"""The booklet's page, its type, and the pieces that its parts share."""

from collections.abc import Sequence
from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Table

from capsize_atlas.core.problems import Problem
from capsize_atlas.report.booklet.flowables import Text
from capsize_atlas.report.booklet.typesetting import Type
from capsize_atlas.report.palette import GRID, MUTED, WARNING

PAGE = A4[0], LETTER[1]  # fits both papers without shrinking
MARGIN = 15 * mm
COLUMN, DEPTH = (side - 2 * MARGIN - 12 for side in PAGE)  # ReportLab pads its frame by 6 points

HEADING, BODY, SMALL, NOTE = Type(13, True), Type(), Type(8), Type(7.5, colour=MUTED)
CAUTION = Type(8.5, True, WARNING)


def heading(text: str) -> Flowable:
    heading = Text(text, HEADING, 4)
    heading.spaceBefore, heading.keepWithNext = 12, True
    return heading


def ruled(rows: Sequence[Sequence[object]], shares: Sequence[float], size: float = 9) -> Table:
    """A table across the page, whose first row is its head."""
    cells = [
        [Text(cell, Type(size, index == 0)) if isinstance(cell, str) else cell for cell in row]
        for index, row in enumerate(rows)
    ]
    style: list[Any] = [
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, HexColor(MUTED)),
        ("LINEBELOW", (0, 1), (-1, -1), 0.4, HexColor(GRID)),
        ("LEFTPADDING", (0, 0), (0, -1), 0),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
    ]
    widths = [COLUMN * share / sum(shares) for share in shares]
    return Table(cells, widths, style=style, repeatRows=1)


def labelled(problem: Problem) -> str:
    return f"{problem.label}: {problem}" if problem.doubt else str(problem)
