"""The printable booklet of one ship. Each loading's plots come ready drawn, as a `Chapter`."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from reportlab import rl_config
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, SimpleDocTemplate, Spacer

from capsize_atlas import __version__
from capsize_atlas.core.problems import Problem
from capsize_atlas.report.booklet.chapter import Chapter, cautions, chapter_pages, roll_verdicts
from capsize_atlas.report.booklet.flowables import Picture, Text
from capsize_atlas.report.booklet.layout import (
    BODY,
    CAUTION,
    COLUMN,
    MARGIN,
    NOTE,
    PAGE,
    SMALL,
    heading,
    labelled,
    ruled,
)
from capsize_atlas.report.booklet.typesetting import Type
from capsize_atlas.report.markup import EXAMPLE_MARK, one_line
from capsize_atlas.report.pages.overview_pages import ShipView
from capsize_atlas.report.pages.summary import UNTESTED
from capsize_atlas.report.palette import MUTED, WARNING
from capsize_atlas.study import Study

COVERAGE = (
    "This booklet covers capsize of the intact ship, in long-crested seas with one peak, as far as "
    "the simulator is right. The bounds cover statistical error, not the simulator's. With a swell "
    "from another direction, use the guidance page."
)
READING = (
    "The ship is at the centre, bow up, and the seas come from the side that a point lies on. "
    "Speed in knots grows outwards, and speeds that she cannot make are blank. Only a coloured "
    "area with no hatching passes. Each height is plotted at its worst period. "
    "Between two heights, go by the higher."
)

_TITLE, _SMALL_BOLD = Type(22, True), Type(8, True)


def write_booklet(
    path: Path,
    study: Study,
    ship: ShipView,
    chapters: Mapping[str, Chapter],
    warnings: Mapping[str, Sequence[Problem]],
) -> None:
    story = [*_front(study, ship, chapters), *_provenance(study, ship), *_warnings(warnings)]
    for name, chapter in chapters.items():
        story += chapter_pages(
            name, ship, chapter, study.provenance_of(ship.name, name).get("wind", "")
        )
    document = SimpleDocTemplate(
        str(path),
        pagesize=PAGE,
        title=one_line(f"{ship.name}: {study.title}"),
        author="",
        subject=f"Atlas {ship.identity}",
        creator=f"capsize-atlas {__version__}",
        invariant=True,  # a fixed date, and no random identifier
        leftMargin=MARGIN,
        rightMargin=MARGIN,
        topMargin=MARGIN,
        bottomMargin=MARGIN,
    )
    frame = partial(_frame, ship)
    with reproducibly():
        document.build(story, onFirstPage=frame, onLaterPages=frame)


@contextmanager
def reproducibly() -> Iterator[None]:
    """ReportLab prefers SOURCE_DATE_EPOCH to its fixed date. Its ASCII coding is large and slow."""
    epoch, coding = os.environ.pop("SOURCE_DATE_EPOCH", None), rl_config.useA85
    rl_config.useA85 = 0
    try:
        yield
    finally:
        rl_config.useA85 = coding
        if epoch is not None:
            os.environ["SOURCE_DATE_EPOCH"] = epoch


def _frame(ship: ShipView, canvas: Canvas, _document: object) -> None:
    left, right, top, bottom = MARGIN + 6, PAGE[0] - MARGIN - 6, PAGE[1] - 11 * mm, 9 * mm
    _SMALL_BOLD.draw(canvas, left, top, _SMALL_BOLD.fitted(ship.name, 0.68 * COLUMN))
    if ship.settings.notional:
        Type(8, True, WARNING).draw(canvas, right, top, EXAMPLE_MARK, "end")
    _SMALL_BOLD.draw(canvas, left, bottom, f"Atlas {ship.identity}")
    scope = "Intact ship, long-crested seas, as far as the simulator is right"
    NOTE.draw(canvas, PAGE[0] / 2, bottom, scope, "middle")
    SMALL.draw(canvas, right, bottom, f"Page {canvas.getPageNumber()}", "end")


def _front(study: Study, ship: ShipView, chapters: Mapping[str, Chapter]) -> Iterator[Flowable]:
    yield Text(ship.name, _TITLE, 2)
    yield Text(f"Heavy weather guidance from {study.title}", Type(11, colour=MUTED), 10)
    yield Text(COVERAGE, BODY)
    yield heading("At a glance")
    rows = [["Loading", "Every course passes", "The card's orders pass"]]
    for name in ship.settings.loadings:
        if summary := ship.summaries.get(name):
            limits = summary.advice.every_course, chapters[name].card.highest_pass
            rows.append([name, *(summary.reach(limit, summary.advice) for limit in limits)])
        else:
            steep = ship.settings.loadings[name].steep_waves
            sequel = "see the site's page on steep waves" if steep else "her risk is unknown"
            rows.append([name, "no verdict: no runs", sequel])
    yield from (ruled(rows, [1, 1, 1]), Spacer(0, 4))
    for name in ship.settings.loadings:
        yield from (Text(f"{name}: {words}", CAUTION, 2) for words in cautions(ship, name))
    if chapters:
        summary, chapter = next(iter(ship.summaries.values())), next(iter(chapters.values()))
        yield Spacer(0, 5)
        yield Text(
            f"To pass, the chance of capsize must be shown to be within"
            f" {summary.advice.in_words} ({summary.advice.source}). The limits hold at the"
            f" simulated speeds, in peak periods of {summary.periods}, {summary.seas_counted}."
            f" {UNTESTED} marks a verdict that rests on chances below the lowest tested.",
            SMALL,
        )
        yield from roll_verdicts(ship.summaries)
        yield from (heading("Reading the plots"), Text(READING, BODY))
        yield Picture(chapter.key, 0.6 * COLUMN)


def _provenance(study: Study, ship: ShipView) -> Iterator[Flowable]:
    yield heading("Where the figures come from")
    rows = [["Atlas", ship.identity], ["Built by", f"capsize-atlas {__version__}"]]
    rows += ship.provenance(study) or [["Simulator", "not stated in the study"]]
    yield from (Text(f"{name}: {value}", SMALL, 2) for name, value in rows)


def _warnings(warnings: Mapping[str, Sequence[Problem]]) -> Iterator[Flowable]:
    if warnings:
        yield heading("Warnings")
    for subject, problems in warnings.items():
        yield Text(subject, Type(8, True, WARNING), 2)
        yield from (Text(labelled(problem), SMALL, 3) for problem in problems)
