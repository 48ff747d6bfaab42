"""A passage as a PDF for the bridge: the verdict and the order, then charts and tables."""

import io
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Image, SimpleDocTemplate, Spacer

from capsize_atlas import __version__
from capsize_atlas.atlas.about import COVERAGE
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage import wording
from capsize_atlas.passage.plan import PassagePlan
from capsize_atlas.report.booklet.binding import reproducibly
from capsize_atlas.report.booklet.flowables import Text
from capsize_atlas.report.booklet.layout import (
    BODY,
    CAUTION,
    COLUMN,
    DEPTH,
    MARGIN,
    NOTE,
    PAGE,
    SMALL,
    heading,
    ruled,
)
from capsize_atlas.report.booklet.typesetting import Type
from capsize_atlas.report.charts.figures import save_figure
from capsize_atlas.report.markup import EXAMPLE_MARK, one_line
from capsize_atlas.report.palette import WARNING
from capsize_atlas.report.passage.picture import BADGE_COLOURS, passage_figure, writing
from capsize_atlas.report.passage.tables import TextTable, departures_table, legs_table

PRINT_DPI = 220


def save_page(answer: Record, plan: PassagePlan, path: Path) -> None:
    document = SimpleDocTemplate(
        str(path),
        pagesize=PAGE,
        title=one_line(wording.subject(answer)),
        author="",
        creator=f"capsize-atlas {__version__}",
        invariant=True,
        leftMargin=MARGIN,
        rightMargin=MARGIN,
        topMargin=MARGIN,
        bottomMargin=MARGIN,
    )
    figure, frame = (
        passage_figure(answer, plan, as_text=False, worded=False),
        partial(_frame, answer),
    )
    with tempfile.TemporaryDirectory() as folder, writing(path), reproducibly():
        save_figure(figure, picture := Path(folder) / "passage.png", dpi=PRINT_DPI)
        charts = Image(io.BytesIO(picture.read_bytes()), COLUMN, DEPTH, "proportional")
        story = [*_words(answer), charts, *_departures(answer)]
        document.build(story, onFirstPage=frame, onLaterPages=frame)


def _frame(answer: Record, canvas: Canvas, _document: object) -> None:
    """Every sheet says whose it is and what its verdict was, since sheets get parted."""
    left, right, top, bottom = MARGIN + 6, PAGE[0] - MARGIN - 6, PAGE[1] - 11 * mm, 9 * mm
    SMALL.draw(canvas, left, top, SMALL.fitted(wording.subject(answer), 0.68 * COLUMN))
    if answer["notional"]:
        Type(8, True, WARNING).draw(canvas, right, top, EXAMPLE_MARK, "end")
    said = f"Leaving {answer['departure']}: {answer['badge']['words']}. Atlas {answer['identity']}"
    SMALL.draw(canvas, left, bottom, said)
    SMALL.draw(canvas, right, bottom, f"Page {canvas.getPageNumber()}", "end")


def _words(answer: Record) -> Iterator[Flowable]:
    (why, *details), badge = answer["summary"], answer["badge"]
    yield Text(badge["words"].upper(), Type(18, True, BADGE_COLOURS[badge["colour"]]), 2)
    yield Text(why, Type(11, True), 6)
    yield from (Text(doubt, CAUTION, 3) for doubt in wording.doubts(answer))
    yield from (Text(each, Type(11, True), 6) for each in wording.order_words(answer))
    yield from (Text(each, BODY, 5) for each in [*wording.plan_words(answer), *details])
    yield from _table("Legs", legs_table(answer), [3, 1.3, 1, 0.9, 2, 1.1, 2, 0.9])
    yield from (Text(each, SMALL, 2) for each in answer["notes"] + wording.other_warnings(answer))
    yield Text(f"{wording.SCOPE} {COVERAGE}", NOTE, 6)


def _departures(answer: Record) -> Iterator[Flowable]:
    if answer["departures"]:
        yield from _table("When to sail", departures_table(answer), [2, 0.8, 1, 1.8, 1.8, 4])


def _table(title: str, table: TextTable, shares: list[float]) -> Iterator[Flowable]:
    caption = Text(f"{table.caption} (? is not shown to be safe)", SMALL, 2)
    caption.keepWithNext = True
    yield from (heading(title), caption, ruled([table.head, *table.rows], shares, 8), Spacer(0, 6))
