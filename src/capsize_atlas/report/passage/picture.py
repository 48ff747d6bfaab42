"""A passage as one picture: its track, its sea and its risk, and when to sail."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from textwrap import wrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage import wording
from capsize_atlas.passage.plan import PassagePlan
from capsize_atlas.report.charts.figures import save_figure, styled
from capsize_atlas.report.fonts import settable
from capsize_atlas.report.markup import one_line
from capsize_atlas.report.palette import INK, MUTED, WARNING
from capsize_atlas.report.passage.time_charts import draw_departures, draw_risk, draw_sea
from capsize_atlas.report.passage.track_chart import draw_track

WIDTH = 7.4  # inches, as are all the lengths here
CHARTS, DEPARTURES, LINE = 6.75, 1.85, 0.175
LINE_LETTERS = 98
BADGE_COLOURS = {"green": "#1b7558", "amber": "#946200", "red": WARNING}  # dark enough for text

Line = tuple[str, str, bool]  # its text, its colour, and whether it is the headline


def save_picture(answer: Record, plan: PassagePlan, path: Path) -> None:
    figure = passage_figure(answer, plan, as_text=path.suffix.lower() == ".svg", worded=True)
    with writing(path):
        save_figure(figure, path, answer["notional"])


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"it cannot be written: {error.strerror}."
        raise InputError(Problem(str(path), None, cause)) from error


@styled()
def passage_figure(answer: Record, plan: PassagePlan, as_text: bool, worded: bool) -> Figure:
    """`worded` adds the verdict above and the cautions below, for a picture that stands alone."""
    above, below = _words(answer) if worded else ([], [])
    top, has_departures = LINE * len(above) + 0.2 * worded, bool(answer["departures"])
    bottom = top + CHARTS + DEPARTURES * has_departures
    height = bottom + LINE * len(below) + 0.25
    figure = Figure(figsize=(WIDTH, height), layout="none")  # type: ignore[arg-type]

    def axes(down: float, tall: float, left: float = 0.8, wide: float = 5.85) -> Axes:
        return figure.add_axes(
            (left / WIDTH, 1 - (top + down + tall) / height, wide / WIDTH, tall / height)
        )

    draw_track(axes(0.3, 2.9), axes(0.3, 2.9, 6.72, 0.12), answer, plan, as_text)
    draw_sea(axes(4.05, 0.8), answer, plan)
    draw_risk(axes(5.2, 1.25), axes(5.2, 1.25, 6.72, 0.12), answer, plan)
    if has_departures:
        draw_departures(axes(7.05, 1.05), answer)
    for start, lines in ((0.1, above), (bottom, below)):
        for index, (text, colour, is_headline) in enumerate(lines, 1):
            size, y = 12 if is_headline else 8.5, 1 - (start + LINE * index) / height
            shown, font = settable(text, size, is_headline)
            if as_text:
                font.set_family("DejaVu Sans")
            figure.text(0.025, y, text if as_text else shown, color=colour, fontproperties=font)
    return figure


def _words(answer: Record) -> tuple[list[Line], list[Line]]:
    def lines(texts: list[str], colour: str) -> list[Line]:
        wrapped = (wrap(one_line(text), LINE_LETTERS) for text in texts)
        return [(line, colour, False) for each in wrapped for line in each]

    badge, order = answer["badge"], wording.order_words(answer)
    said = [answer["summary"][0], wording.subject(answer), wording.plan_words(answer)[0], *order]
    above = [(badge["words"].upper(), BADGE_COLOURS[badge["colour"]], True), *lines(said, INK)]
    source = f"Forecast: {answer['forecast']['source']}. Atlas {answer['identity']}."
    below = lines([*wording.unknown_words(answer), wording.when_to_sail(answer)], INK)
    return above + lines(wording.doubts(answer), WARNING), below + lines(
        [wording.SCOPE, source], MUTED
    )
