"""An answer as a polar plot, with its words below."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from textwrap import wrap

from capsize_atlas.core import numbers
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.guidance.answer import Consultation
from capsize_atlas.guidance.wording import Record, doubt_words, loading_words, other_warnings
from capsize_atlas.report.palette import INK, MUTED, ON_COLOUR, SERIES, WARNING
from capsize_atlas.report.polar.drawing import Circle, Drawing, Label, Paint
from capsize_atlas.report.polar.field import Dial
from capsize_atlas.report.polar.pictures import SUFFIXES, save_drawing
from capsize_atlas.report.polar.plot import MARGIN, Caption, Limit, polar_plot
from capsize_atlas.report.polar.seas import speed_notes

TYPE_SIZE, LINE, LINE_LETTERS = 26, 36, 64
WHITE = "#fefefe"  # not the paper's, which a dark theme would change

_MARKERS = {
    "advice": Paint(SERIES[0], stroke=WHITE, width=5),
    "present": Paint(WHITE, stroke=ON_COLOUR, width=7),
}
_MARKER_KEY = "White dot: present. Blue dot: advised. Seas from starboard are on the right."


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
    polar = consultation.outlook.polar
    attainable = consultation.about.handling.can_make(answer["hs"], polar.speeds)
    plot = polar_plot(
        polar.speeds,
        polar.headings,
        polar.rates.lower,
        polar.rates.upper,
        Limit(consultation.outlook.limit, answer["limit"]["statement"]),
        Caption(
            numbers.sea(answer["hs"], answer["tp"]),
            f"{answer['ship']}, {loading_words(answer)}",
            speed_notes(polar.speeds, attainable) + answer["notes"],
            answer["notional"],
        ),
        steep_beam=consultation.outlook.has_steep_beam,
    )
    marks, bottom = [*plot.marks, *_markers(consultation, answer)], plot.height
    small_print = [_MARKER_KEY] * bool(answer["present"]) + [f"Atlas {answer['identity']}"]
    parts = (
        (list(map(doubt_words, answer["doubts"])), WARNING),
        (answer["summary"], INK),
        (other_warnings(answer), WARNING),
        (small_print, MUTED),
    )
    for paragraphs, colour in parts:
        for paragraph in paragraphs:
            for line in wrap(paragraph, LINE_LETTERS):
                bottom += LINE
                marks.append(Label(MARGIN, bottom, line, TYPE_SIZE, "start", colour))
            bottom += LINE // 2
    return replace(plot, height=bottom + LINE // 2, marks=marks)


def _markers(consultation: Consultation, answer: Record) -> Iterator[Circle]:
    polar, waves_from = consultation.outlook.polar, consultation.question.waves_from
    dial = Dial(polar.speeds, polar.headings)
    for name, paint in _MARKERS.items():
        if waves_from is not None and (cell := answer[name]):
            speed = min(cell["speed"], 1.06 * polar.speeds[-1])  # just off the rim, if beyond it
            ((x, y),) = dial.points(speed, 180 - (waves_from - cell["course"]))
            yield Circle(x, y, 15, paint)
