"""The printable booklet of one ship. Each loading's plots come ready drawn, as a `Chapter`."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, PageBreak, SimpleDocTemplate, Spacer, Table

from capsize_atlas import __version__
from capsize_atlas.core import numbers
from capsize_atlas.core.problems import Problem
from capsize_atlas.report.booklet.flowables import Picture, Text
from capsize_atlas.report.booklet.typesetting import Type
from capsize_atlas.report.markup import EXAMPLE_MARK, one_line
from capsize_atlas.report.pages.overview_pages import ShipView
from capsize_atlas.report.pages.steep_beam import STEEP_KEY
from capsize_atlas.report.pages.summary import UNTESTED, LoadingSummary, Square, particulars
from capsize_atlas.report.palette import GRID, INK, MUTED, PAPER, WARNING
from capsize_atlas.report.polar.drawing import Drawing
from capsize_atlas.study import Study

PAGE = A4[0], LETTER[1]  # fits both papers without shrinking
MARGIN = 15 * mm
COLUMN = PAGE[0] - 2 * MARGIN - 12  # ReportLab pads its frame by 6 points
PLOTS_ACROSS, PLOTS_DOWN = 2, 2
PERIODS_ACROSS = 16
DOUBTS_SHOWN = 3  # at the head of a chapter; the list of warnings has them all
COVERAGE = (
    "This booklet covers capsize of the intact ship, in long-crested seas with one peak, as far as "
    "the simulator is right. The bounds cover statistical error, not the simulator's."
)
READING = (
    "The ship is at the centre, bow up, and the seas come from the side that a point lies on. "
    "Speed in knots grows outwards. Colour shows the upper bound on the risk. Only a coloured area "
    "with no hatching passes. Between two heights, go by the higher. "
    "The worst period can lie between two plots."
)

_TITLE, _HEADING, _BODY = Type(22, True), Type(13, True), Type()
_SMALL, _SMALL_BOLD, _NOTE = Type(8), Type(8, True), Type(7.5, colour=MUTED)
_CAUTION = Type(8.5, True, WARNING)
_TINTS = {"pass": "#d3f0e4", "undetermined": "#fdeeb8", "fail": "#f4b9b3", "unknown": "#e6e8eb"}


class Chapter(BaseModel):
    """What the booklet shows of a loading beyond its summary."""

    featured: Drawing
    why: str
    passing_speeds: list[tuple[str, str]]
    key: Drawing
    plots: list[tuple[float, list[Drawing]]]  # for each Hs


def write_booklet(
    path: Path,
    study: Study,
    ship: ShipView,
    chapters: Mapping[str, Chapter],
    warnings: Mapping[str, Sequence[Problem]],
) -> None:
    story = [*_front(study, ship, chapters), *_provenance(study, ship), *_warnings(warnings)]
    for name, chapter in chapters.items():
        story += _chapter(name, ship, chapter)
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
    with _reproducibly():
        document.build(story, onFirstPage=frame, onLaterPages=frame)


@contextmanager
def _reproducibly() -> Iterator[None]:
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
    _NOTE.draw(canvas, PAGE[0] / 2, bottom, scope, "middle")
    _SMALL.draw(canvas, right, bottom, f"Page {canvas.getPageNumber()}", "end")


def _front(study: Study, ship: ShipView, chapters: Mapping[str, Chapter]) -> Iterator[Flowable]:
    yield Text(ship.name, _TITLE, 2)
    yield Text(f"Heavy weather guidance from {study.title}", Type(11, colour=MUTED), 10)
    yield Text(COVERAGE, _BODY)
    yield _heading("At a glance")
    rows = [["Loading", "Every course passes", "Some course passes"]]
    for name in ship.settings.loadings:
        if summary := ship.summaries.get(name):
            limits = summary.advice.every_course, summary.advice.some_course
            rows.append([name, *(summary.reach(limit, summary.advice) for limit in limits)])
        else:
            rows.append([name, "no verdict: no runs", "see the site's page on steep waves"])
    yield from (_table(rows, [1, 1, 1], COLUMN), Spacer(0, 4))
    for name in ship.settings.loadings:
        yield from (Text(f"{name}: {words}", _CAUTION, 2) for words in _cautions(ship, name))
    if chapters:
        summary, chapter = next(iter(ship.summaries.values())), next(iter(chapters.values()))
        yield Spacer(0, 5)
        yield Text(
            f"To pass, the upper bound on the probability of capsize must be within"
            f" {summary.advice.in_words} ({summary.advice.source}). The limits hold at the"
            f" simulated speeds, in peak periods of {summary.periods}, {summary.seas_counted}."
            " The model has been tested down to"
            f" {numbers.scientific(summary.lowest_tested_rate)} capsizes per hour; {UNTESTED} marks"
            " a verdict that rests on lower rates.",
            _SMALL,
        )
        yield from (_heading("Reading the plots"), Text(READING, _BODY))
        yield Picture(chapter.key, 0.6 * COLUMN)


def _provenance(study: Study, ship: ShipView) -> Iterator[Flowable]:
    yield _heading("Where the figures come from")
    rows = [["Atlas", ship.identity], ["Built by", f"capsize-atlas {__version__}"]]
    rows += ship.provenance(study) or [["Simulator", "not stated in the study"]]
    yield from (Text(f"{name}: {value}", _SMALL, 2) for name, value in rows)


def _warnings(warnings: Mapping[str, Sequence[Problem]]) -> Iterator[Flowable]:
    if warnings:
        yield _heading("Warnings")
    for subject, problems in warnings.items():
        yield Text(subject, Type(8, True, WARNING), 2)
        yield from (Text(_labelled(problem), _SMALL, 3) for problem in problems)


def _labelled(problem: Problem) -> str:
    return f"{problem.label}: {problem}" if problem.doubt else str(problem)


def _in_doubt(ship: ShipView, name: str) -> list[str]:
    names = ", ".join(dict.fromkeys(problem.doubt for problem in ship.doubts[name]))
    return [f"In doubt ({names}): every verdict of this loading may flatter her."] * bool(names)


def _cautions(ship: ShipView, name: str) -> list[str]:
    beam = ship.beams.get(name)
    return _in_doubt(ship, name) + ([beam.warning()] if beam else [])


def _chapter(name: str, ship: ShipView, chapter: Chapter) -> Iterator[Flowable]:
    loading, summary = ship.settings.loadings[name], ship.summaries[name]
    yield from (PageBreak(), Text(name, Type(17, True), 2))
    yield Text(particulars(loading), Type(9, colour=MUTED), 6)
    yield from (Text(summary.answer(), Type(10, True), 2), Text(summary.scope(), Type(8.5), 4))
    yield from (Text(words, _CAUTION, 3) for words in _cautions(ship, name))
    yield from (Text(_labelled(doubt), _SMALL, 3) for doubt in ship.doubts[name][:DOUBTS_SHOWN])
    sectors = [["Seas", "Speeds that pass"], *map(list, chapter.passing_speeds)]
    beside = [Text(chapter.why, _BODY, 8), _table(sectors, [1, 1], 0.44 * COLUMN)]
    yield Table(
        [[Picture(chapter.featured, 0.43 * COLUMN), beside]],
        [0.52 * COLUMN, 0.48 * COLUMN],
        style=[("VALIGN", (0, 0), (-1, -1), "MIDDLE")],
    )
    yield _heading("Courses that pass, sea by sea")
    for start in range(0, len(summary.tp), PERIODS_ACROSS):
        yield from (_sea_table(summary, slice(start, start + PERIODS_ACROSS)), Spacer(0, 4))
    yield Text(
        "The share of the simulated speeds and headings. None?: none is shown to pass, though not"
        " all are shown to fail. –: no data. In brackets: a sea so steep that it is rare."
        + f" {STEEP_KEY}."
        * (name in ship.beams),
        _NOTE,
    )
    each_page = PLOTS_ACROSS * PLOTS_DOWN
    for hs, plots in chapter.plots:
        heading = f"Hs {numbers.number(hs, unit='m')} · {name}"
        for start in range(0, len(plots), each_page):
            yield from (PageBreak(), Text(_HEADING.fitted(heading, COLUMN), _HEADING, 4))
            yield from (Text(words, _CAUTION, 2) for words in _in_doubt(ship, name))
            yield from (_plots(plots[start : start + each_page]), Picture(chapter.key, COLUMN / 2))


def _heading(text: str) -> Flowable:
    heading = Text(text, _HEADING, 4)
    heading.spaceBefore, heading.keepWithNext = 12, True
    return heading


def _table(rows: Sequence[Sequence[str]], shares: Sequence[float], width: float) -> Table:
    cells = [[Text(text, Type(9, index == 0)) for text in row] for index, row in enumerate(rows)]
    style: list[Any] = [
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, HexColor(MUTED)),
        ("LINEBELOW", (0, 1), (-1, -1), 0.4, HexColor(GRID)),
        ("LEFTPADDING", (0, 0), (0, -1), 0),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ]
    return Table(
        cells, [width * share / sum(shares) for share in shares], style=style, repeatRows=1
    )


def _sea_table(summary: LoadingSummary, periods: slice) -> Table:
    def label(text: str) -> Text:
        return Text(text, Type(7, True), anchor="middle")

    cells = [
        [label("Hs \\ Tp"), *(label(numbers.number(tp, unit="s")) for tp in summary.tp[periods])]
    ]
    style: list[Any] = [("GRID", (0, 0), (-1, -1), 0.8, HexColor(PAPER))]
    style += [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT")]
    style += [(f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")]
    for hs, squares in reversed(list(zip(summary.hs, summary.advice.squares, strict=True))):
        row = [label(numbers.number(hs, unit="m"))]
        for square in squares[periods]:
            text, ground = _square(square)
            place = len(row), len(cells)
            style.append(("BACKGROUND", place, place, HexColor(ground)))
            row.append(text)
        cells.append(row)
    width = min(16 * mm, (COLUMN - 13 * mm) / (len(cells[0]) - 1))
    widths = [13 * mm] + [width] * (len(cells[0]) - 1)
    return Table(cells, widths, style=style, repeatRows=1, hAlign="LEFT")


def _square(square: Square) -> tuple[Text, str]:
    """Where nothing passes the square is dark, so that it stands out in black and white."""
    verdict, _, none = square.look.partition(" ")
    style = Type(6.3, colour=PAPER if none else INK)
    return Text(square.shown, style, anchor="middle"), "#8c1d1d" if none else _TINTS[verdict]


def _plots(drawings: Sequence[Drawing]) -> Table:
    width = COLUMN / PLOTS_ACROSS
    pictures: list[Any] = [Picture(drawing, width - 4) for drawing in drawings]
    pictures += [""] * (-len(pictures) % PLOTS_ACROSS)
    rows = [pictures[at : at + PLOTS_ACROSS] for at in range(0, len(pictures), PLOTS_ACROSS)]
    style: list[Any] = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("ALIGN", (0, 0), (-1, -1), "CENTER")]
    return Table(rows, [width] * PLOTS_ACROSS, style=style)
