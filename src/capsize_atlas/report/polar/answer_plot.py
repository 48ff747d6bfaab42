"""An answer as a polar plot, with its words below."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from textwrap import wrap

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.guidance import wording
from capsize_atlas.guidance.answer import Consultation
from capsize_atlas.guidance.cells import Record
from capsize_atlas.report.palette import INK, MUTED, ON_COLOUR, SERIES, WARNING
from capsize_atlas.report.polar.compass_plot import compass_plot
from capsize_atlas.report.polar.drawing import Circle, Drawing, Label, Paint
from capsize_atlas.report.polar.field import Dial
from capsize_atlas.report.polar.pictures import SUFFIXES, save_drawing
from capsize_atlas.report.polar.plot import MARGIN, Caption, Limit, polar_plot
from capsize_atlas.report.polar.seas import speed_notes
from capsize_atlas.risk.sea_verdicts import attainable_speeds

TYPE_SIZE, LINE, LINE_LETTERS = 26, 36, 64
WHITE = "#fefefe"  # not the paper's, which a dark theme would change

_MARKERS = {
    "advice": Paint(SERIES[0], stroke=WHITE, width=5),
    "present": Paint(WHITE, stroke=ON_COLOUR, width=7),
}
TITLE_LETTERS = 38  # as many as a plot's title takes uncut


def save_picture(consultation: Consultation, answer: Record, path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        cause = f"a picture's name must end in one of {', '.join(SUFFIXES)}."
        raise InputError(Problem(str(path), None, cause))
    try:
        save_drawing(_drawing(consultation, answer), path)
    except OSError as error:
        cause = f"it cannot be written: {error.strerror}."
        raise InputError(Problem(str(path), None, cause)) from error


def _drawing(consultation: Consultation, answer: Record) -> Drawing:
    outlook, north = consultation.outlook, consultation.question.north
    polar, by_compass = outlook.polar, len(consultation.systems) > 1
    attainable = consultation.about.handling.can_make(consultation.hs, polar.speeds)
    (order, *rest), verdict = answer["summary"], answer["badge"]["words"]
    fits = len(order) <= TITLE_LETTERS
    limit = Limit(outlook.limit, answer["limit"]["statement"])
    caption = Caption(
        order if fits else verdict,
        verdict * fits,
        speed_notes(polar.speeds, attainable),
        answer["notional"],
    )
    can_make = attainable_speeds(consultation.about.handling, consultation.hs, consultation.hs)
    if by_compass:
        sources = [sea["waves_from"] for sea in answer["seas"] if sea["hs"]]
        plot = compass_plot(outlook, north, sources, limit, caption, can_make)
    else:
        bounds = polar.speeds, polar.headings, polar.rates.lower, polar.rates.upper
        plot = polar_plot(
            *bounds, limit, caption, steep_beam=outlook.has_steep_beam, can_make=can_make
        )
    marks, bottom = [*plot.marks, *_markers(consultation, answer, by_compass)], plot.height
    subject = f"{answer['ship']}, {wording.loading_words(answer)}. "
    key = "Blue dot: the order." + " White dot: now." * bool(answer["present"])
    key += " Arrows: the waves." if by_compass else " Seas from starboard are on the right."
    parts = (
        ([subject + "; ".join(wording.sea_words(answer)) + "."], INK),
        (wording.forecast_words(answer), INK),
        (list(map(wording.doubt_words, answer["doubts"])), WARNING),
        ([order] * (not fits) + rest, INK),
        (answer["notes"] + wording.other_warnings(answer), WARNING),
        ([key, f"Atlas {answer['identity']}"], MUTED),
    )
    for paragraphs, colour in parts:
        for paragraph in paragraphs:
            for line in wrap(paragraph, LINE_LETTERS):
                bottom += LINE
                marks.append(Label(MARGIN, bottom, line, TYPE_SIZE, "start", colour))
            bottom += LINE // 2
    return replace(plot, height=bottom + LINE // 2, marks=marks)


def _markers(consultation: Consultation, answer: Record, by_compass: bool) -> Iterator[Circle]:
    polar, north = consultation.outlook.polar, consultation.question.north
    dial = Dial(polar.speeds, polar.headings)
    for name, paint in _MARKERS.items():
        if cell := answer[name]:
            speed = min(cell["speed"], 1.06 * polar.speeds[-1])  # just off the rim, if beyond it
            heading = north + cell["course"] if "course" in cell else cell["heading"]
            ((x, y),) = dial.points(speed, 180 - cell["course"] if by_compass else heading)
            yield Circle(x, y, 15, paint)
