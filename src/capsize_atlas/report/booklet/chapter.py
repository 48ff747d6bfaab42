"""A loading's five pages at most: her bridge card, her seas, and three of plots."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from pydantic import BaseModel
from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, KeepInFrame, PageBreak, Spacer, Table

from capsize_atlas.core import numbers
from capsize_atlas.report.booklet.flowables import Picture, Text
from capsize_atlas.report.booklet.layout import (
    BODY,
    CAUTION,
    COLUMN,
    DEPTH,
    HEADING,
    NOTE,
    SMALL,
    heading,
    labelled,
    ruled,
)
from capsize_atlas.report.booklet.typesetting import Type
from capsize_atlas.report.pages.bridge_card import ROOM, BridgeCard
from capsize_atlas.report.pages.overview_pages import ShipView
from capsize_atlas.report.pages.steep_beam import STEEP_KEY
from capsize_atlas.report.pages.summary import UNTESTED, LoadingSummary, Square, particulars
from capsize_atlas.report.palette import INK, MUTED, PAPER
from capsize_atlas.report.polar.drawing import Drawing

PLOTS_ACROSS, PLOTS_DOWN = 2, 2
PERIODS_ACROSS = 16
DOUBTS_SHOWN = 3  # on the card; the list of warnings has them all
ROLLS_APART = "Every other pass in this booklet is on capsize alone."

_DARK = "#8c1d1d"  # where nothing passes, so that it stands out in black and white
_TINTS = {"pass": "#ffffff", "undetermined": "#fdeeb8", "fail": "#f0a59e", "unknown": "#e6e8eb"}


class Chapter(BaseModel):
    """What the booklet shows of a loading beyond its summary."""

    card: BridgeCard
    featured: Drawing
    rolling: Drawing | None  # in the same sea
    why: str
    key: Drawing
    plots: list[Drawing]


def chapter_pages(name: str, ship: ShipView, chapter: Chapter, wind: str) -> Iterator[Flowable]:
    yield from _page(_card(name, ship, chapter.card, wind))
    yield from _page([*_head("Her seas", name, ship), *_seas(name, ship, chapter)])
    each_page = PLOTS_ACROSS * PLOTS_DOWN
    for start in range(0, len(chapter.plots), each_page):
        plots = _plots(chapter.plots[start : start + each_page])
        head = _head("The seas that matter", name, ship)
        yield from _page([*head, plots, Picture(chapter.key, COLUMN / 2)])


def cautions(ship: ShipView, name: str) -> list[str]:
    beam = ship.beams.get(name)
    return _in_doubt(ship, name) + ([beam.warning()] if beam else [])


def roll_verdicts(summaries: Mapping[str, LoadingSummary]) -> Iterator[Flowable]:
    """Of the study's criteria on rolls, if it has any."""
    rows = [
        [
            name,
            f"{each.name}: beyond {each.angle}, {each.in_words}",
            f"{each.verdict.upper() + UNTESTED * each.untested} {each.brief}"
            if each.verdict
            else each.brief,
        ]
        for name, summary in summaries.items()
        for each in summary.rolls
    ]
    if rows:
        yield heading("Criteria on rolls")
        yield from (ruled([["Loading", "Criterion", "Verdict"], *rows], [1, 2, 2.4]), Spacer(0, 4))
        caveats = (caveat for summary in summaries.values() for caveat in summary.roll_caveats)
        yield Text(" ".join([ROLLS_APART, *dict.fromkeys(caveats)]), SMALL, 4)


def _in_doubt(ship: ShipView, name: str) -> list[str]:
    names = ", ".join(dict.fromkeys(problem.doubt for problem in ship.doubts[name]))
    return [f"In doubt ({names}): every verdict of this loading may flatter her."] * bool(names)


def _page(content: Iterable[Flowable]) -> Iterator[Flowable]:
    """What is too long for one page is set smaller."""
    yield from (PageBreak(), KeepInFrame(COLUMN, DEPTH, list(content), mode="shrink"))


def _head(title: str, name: str, ship: ShipView) -> Iterator[Flowable]:
    yield Text(HEADING.fitted(f"{title} · {name}", COLUMN), HEADING, 4)
    yield from (Text(words, CAUTION, 2) for words in _in_doubt(ship, name))


def _card(name: str, ship: ShipView, card: BridgeCard, wind: str) -> Iterator[Flowable]:
    summary = ship.summaries[name]
    yield Text(f"Bridge card · {name}", Type(17, True), 2)
    yield Text(particulars(ship.settings.loadings[name]), Type(9, colour=MUTED), 8)
    yield Text(summary.answer(card.highest_pass), Type(11, True), 6)
    yield from (Text(words, CAUTION, 3) for words in cautions(ship, name))
    yield from (Text(labelled(doubt), SMALL, 3) for doubt in ship.doubts[name][:DOUBTS_SHOWN])
    yield from (_orders(card), Spacer(0, 8))
    notes = [
        f"Each order holds at any usual period, with the seas on either side, and allows for"
        f" {ROOM} of error. A pass is a chance within {summary.advice.in_words}. With no pass,"
        " the order is only the least dangerous: keep out of that sea.",
        f"Wind in the runs: {wind}" if wind else "The study does not say what wind the runs had.",
        "Heavy rolling is not mapped in this atlas." * (card.roll_angle is None),
        "Breaking waves on the beam are not assessed." * (name not in ship.beams),
        summary.scope(),
        f"The model has been tested down to {summary.lowest_tested}: read a much smaller chance as"
        ' "small" and no more.'
        + f" {UNTESTED} marks a pass that rests on such chances."
        * summary.advice.untested,
    ]
    yield from (Text(note, BODY, 4) for note in notes if note)
    yield from roll_verdicts({name: summary})


def _orders(card: BridgeCard) -> Table:
    verdicts = {True: ("Pass", INK), False: ("NO PASS", PAPER)}
    rows: list[Sequence[object]] = [card.head]
    for row in card.rows:
        word, colour = verdicts[row.passes]
        hs, order, *rest = card.cells(row, Text(word, Type(8.5, True, colour), anchor="middle"))
        rows.append([Text(str(hs), Type(11, True)), Text(str(order), Type(9.5, True)), *rest])
    table = ruled(rows, [1, 2.4, 1.3, 2.2, *[1.8] * (card.roll_angle is not None), 2.4], 8.5)
    dark = (place for place, row in enumerate(card.rows, 1) if not row.passes)
    table.setStyle([("BACKGROUND", (2, place), (2, place), HexColor(_DARK)) for place in dark])
    return table


def _seas(name: str, ship: ShipView, chapter: Chapter) -> Iterator[Flowable]:
    summary = ship.summaries[name]
    yield Text(chapter.why, BODY, 2)
    yield _plots([chapter.featured, *filter(None, [chapter.rolling])])
    yield heading("Courses that pass, sea by sea")
    for start in range(0, len(summary.tp), PERIODS_ACROSS):
        yield from (_sea_table(summary, slice(start, start + PERIODS_ACROSS)), Spacer(0, 4))
    yield Text(
        "The share of the simulated speeds and headings. None?: none is shown to pass, though not"
        " all are shown to fail. –: no data. In brackets: a sea so steep that it is rare."
        + f" {STEEP_KEY}."
        * (name in ship.beams),
        NOTE,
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
    for _, hs, squares in summary.rows_of_seas():
        row = [label(f"{hs}\u00a0m")]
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
    verdict, _, none = square.look.partition(" ")
    style = Type(6.3, colour=PAPER if none else INK)
    return Text(square.shown, style, anchor="middle"), _DARK if none else _TINTS[verdict]


def _plots(drawings: Sequence[Drawing]) -> Table:
    width = COLUMN / PLOTS_ACROSS
    pictures: list[Any] = [Picture(drawing, width - 4) for drawing in drawings]
    pictures += [""] * (-len(pictures) % PLOTS_ACROSS)
    rows = [pictures[at : at + PLOTS_ACROSS] for at in range(0, len(pictures), PLOTS_ACROSS)]
    style: list[Any] = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("ALIGN", (0, 0), (-1, -1), "CENTER")]
    return Table(rows, [width] * PLOTS_ACROSS, style=style)
