import csv
import io
from xml.etree import ElementTree

import markdown
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pypdf import PdfReader
from reportlab.pdfgen.canvas import Canvas

from capsize_atlas.report.booklet.typesetting import Type
from capsize_atlas.report.charts.figures import save_figure, styled
from capsize_atlas.report.markup import escape, table
from capsize_atlas.report.polar.pictures import save_drawing
from capsize_atlas.report.polar.plot import Caption, polar_plot
from capsize_atlas.report.spreadsheet import csv_text

NAMES = [
    "<script>alert(1)</script>",
    "\"quoted\" 'name' &amp; co",
    "a | b",
    "{{ 7*7 }} {% raw %} {: .x }",
    r"$\frac{a$ and $b$",
    "../a/b\\c",
    "[x](y) ![z](w) `c` *e* _f_",
    "# heading",
    "1. first",
    "- item",
    "!!! note",
    "??? note",
    "Ægir Ω Щука 海王丸 세종",
]
EXTENSIONS = ["admonition", "attr_list", "def_list", "md_in_html", "pymdownx.details", "tables"]


def rendered(source):
    return ElementTree.fromstring(f"<x>{markdown.markdown(source, extensions=EXTENSIONS)}</x>")


def texts(svg):
    return [element.text for element in ElementTree.parse(svg).findall(".//{*}text")]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("place", "path"),
    [("{}", "p"), ("## {}", "h2"), ("- {}", "ul/li"), ("|a|\n|-|\n|{}|", "table/tbody/tr/td")],
)
def test_a_name_is_text_anywhere_in_markdown(name, place, path):
    element = rendered(place.format(escape(name))).find(path)
    assert (element.text, len(element), element.attrib) == (name, 0, {})


def test_a_line_break_in_a_name_starts_no_new_block():
    page = rendered(str(table(["Ship"], [["a\n\n# b\x02"]])))
    assert page.find(".//td").text == "a # b "


def test_names_are_text_in_charts_and_polar_plots(tmp_path):
    with styled():
        figure = Figure()
        for line, name in enumerate(NAMES):
            figure.text(0, line / len(NAMES), name)
    save_figure(figure, tmp_path / "chart.svg", notional=True)
    assert texts(tmp_path / "chart.svg") == [*NAMES, "Example, not for navigation"]

    rates = [[1e-5, 1e-5]] * 2
    plot = polar_plot([0, 10], [0, 180], rates, rates, None, Caption("Sea", notes=NAMES))
    save_drawing(plot, tmp_path / "polar.svg")
    save_drawing(plot, tmp_path / "polar.png")  # matplotlib raises if it takes the $ for maths
    assert texts(tmp_path / "polar.svg")[-len(NAMES) :] == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_a_name_is_text_in_a_pdf(name):
    file = io.BytesIO()
    canvas = Canvas(file)
    Type().draw(canvas, 50, 500, name)
    canvas.save()
    assert PdfReader(file).pages[0].extract_text().split() == name.split()


def test_a_right_to_left_name_is_joined_up():
    # Arabic letters are narrower when joined than when each stands alone.
    name = "سفينة"
    assert Type().width(name) < 0.8 * sum(Type().width(letter) for letter in name)


def test_a_word_longer_than_the_line_is_broken_and_loses_nothing():
    lines = Type().wrap("digest " + "0123456789abcdef" * 4, 100)
    assert max(map(Type().width, lines)) <= 100
    assert "".join(lines).replace(" ", "") == "digest" + "0123456789abcdef" * 4


@pytest.mark.parametrize("start", ["=", "+", "-", "@", "\t", " =", "＝", "\r="])
@pytest.mark.parametrize("kind", ["str", "object", "category"])
def test_no_csv_cell_starts_a_formula(start, kind):
    names = pd.Series([f"{start}A1", "a\r=b", None], dtype=kind)
    text = csv_text(pd.DataFrame({f"{start}name": names, "gm": [-0.5, 1.0, None]}))
    head, first, second, third = csv.reader(io.StringIO(text, newline=""))
    assert head[0][0] == first[0][0] == "'"
    assert (first[1], second, third) == ("-0.5", ["a\n=b", "1.0"], ["", ""])
