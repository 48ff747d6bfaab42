"""An answer in a terminal."""

from rich.console import Console
from rich.table import Table
from rich.text import Text

from capsize_atlas.atlas.about import COVERAGE
from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED
from capsize_atlas.guidance.wording import (
    MARGIN,
    Record,
    doubt_words,
    loading_words,
    other_warnings,
)
from capsize_atlas.report.markup import EXAMPLE_MARK, one_line

SPEEDS_PER_TABLE = 4  # as many as fit in 80 columns

_LOOKS = {PASS: ("pass", "green"), UNDETERMINED: ("?", "yellow"), FAIL: ("FAIL", "bold red")}
_KEY = (
    f"? undetermined: not shown to be safe. * passes, but not with {MARGIN}. "
    "e extrapolated. (Speeds in brackets) are those that she cannot make in this sea."
)
_BEAM_KEY = " BEAM: a steep wave from the side could capsize her, which the figure leaves out."


def print_answer(answer: Record) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    if answer["notional"]:
        console.print(EXAMPLE_MARK, style="bold red")
    console.print(one_line(f"{answer['ship']}, {loading_words(answer)}"), style="bold")
    limit = answer["limit"]["statement"]
    console.print(f"{numbers.sea(answer['hs'], answer['tp'])}. Limit: {limit}.")
    for doubt in answer["doubts"]:
        console.print(f"\n{one_line(doubt_words(doubt))}", style="bold yellow")
    if answer["doubts"]:
        console.print("Until that is settled, every verdict here may flatter her.", style="yellow")
    for paragraph in answer["summary"]:
        console.print(f"\n{paragraph}")
    for note in answer["notes"]:
        console.print(f"\nNote: {note}", style="yellow")
    for warning in other_warnings(answer):
        console.print(f"\nWarning from the build: {one_line(warning)}", style="yellow")

    exposure = numbers.counted(answer["hours"], "hour")
    console.print(f"\nVerdict, and upper bound on the probability of capsize in {exposure}:")
    speeds = sorted({cell["speed"] for cell in answer["cells"]})
    for first in range(0, len(speeds), SPEEDS_PER_TABLE):
        console.print(_table(answer["cells"], speeds[first : first + SPEEDS_PER_TABLE]), "")
    key = _KEY + _BEAM_KEY * ("steep-beam" in answer["flags"])
    console.print(f"{key}\n\n{COVERAGE} Atlas {one_line(answer['identity'])}.", style="dim")


def _table(cells: list[Record], speeds: list[float]) -> Table:
    cell_at = {(cell["speed"], cell["heading"]): cell for cell in cells}
    headings = sorted({cell["heading"] for cell in cells}, reverse=True)
    table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0))
    table.add_column("Seas", overflow="fold")
    for speed in speeds:
        knots = numbers.number(speed, unit="kn")
        can_make = cell_at[speed, headings[0]]["can_make"]
        table.add_column(knots if can_make else f"({knots})", overflow="fold")
    for heading in headings:
        seas = f"{heading:3g}° {numbers.direction(heading).removesuffix(' seas')}"
        table.add_row(seas, *(_entry(cell_at[speed, heading]) for speed in speeds))
    return table


def _entry(cell: Record) -> Text:
    if cell["upper"] is None and cell["verdict"] != FAIL:
        return Text("?    no bound" if cell["probability"] else "?    no data", style="yellow")
    word, style = _LOOKS[cell["verdict"]]
    slim = "*" * (cell["verdict"] == PASS and cell["margin_verdict"] != PASS)
    if cell["verdict"] == PASS and cell["steep_beam"]:
        word, style, slim = "BEAM", "yellow", ""
    extrapolated = "e" * (cell["evidence"] == "extrapolated")
    return Text(f"{word + slim:5}{numbers.upper(cell['upper']):8}{extrapolated:1} ", style=style)
