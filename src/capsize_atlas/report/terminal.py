"""An answer in a terminal."""

from rich.console import Console
from rich.table import Table
from rich.text import Text

from capsize_atlas.atlas.about import COVERAGE
from capsize_atlas.core import numbers
from capsize_atlas.guidance import wording
from capsize_atlas.guidance.cells import Record
from capsize_atlas.report.markup import EXAMPLE_MARK, one_line

SPEEDS_PER_TABLE = 4  # as many as fit in 80 columns

STYLES = {"green": "green", "amber": "yellow", "red": "bold red"}
_KEY = "pass* has a caution, such as no room to err. ? is not shown to be safe."
_BEAM_KEY = " BEAM: a steep wave from the side could capsize her, which the figure leaves out."


def print_answer(answer: Record) -> None:
    """The order comes first, and again last, since a terminal shows the end of what it is sent."""
    console = Console(markup=False, emoji=False, highlight=False)
    order, why, *details = answer["summary"]
    badge = answer["badge"]
    verdict = Text(badge["words"].upper(), style=STYLES[badge["colour"]])
    if answer["notional"]:
        console.print(EXAMPLE_MARK, style="bold red")
    console.print(Text(order, style="bold"), verdict, why, sep="\n")
    for doubt in answer["doubts"]:
        console.print(f"\n{one_line(wording.doubt_words(doubt))}", style="bold yellow")
    if answer["doubts"]:
        console.print("Until that is settled, every verdict here may flatter her.", style="yellow")
    console.print("\n" + one_line(f"{answer['ship']}, {wording.loading_words(answer)}"))
    console.print(
        f"{'; '.join(wording.sea_words(answer))}. Limit: {answer['limit']['statement']}.\n"
    )
    for paragraph in (*wording.forecast_words(answer), *details):
        console.print(one_line(paragraph))
    for note in answer["notes"]:
        console.print(f"Note: {note}", style="yellow")
    for warning in wording.other_warnings(answer):
        console.print(f"Warning from the build: {one_line(warning)}", style="yellow")
    _print_tables(console, answer)
    console.print(f"{COVERAGE} Atlas {one_line(answer['identity'])}.\n", style="dim")
    console.print(verdict, Text(order, style="bold"), sep="\n")


def _print_tables(console: Console, answer: Record) -> None:
    cells = [cell for cell in answer["cells"] if cell["can_make"]]
    speeds = sorted({cell["speed"] for cell in cells})
    exposure = numbers.counted(answer["hours"], "hour")
    console.print(f"\nThe chance of capsize in {exposure} is up to 1 in:")
    for first in range(0, len(speeds), SPEEDS_PER_TABLE):
        console.print(_table(cells, speeds[first : first + SPEEDS_PER_TABLE]), "")
    key = _KEY + _BEAM_KEY * ("steep-beam" in answer["flags"])
    if len(cells) < len(answer["cells"]):
        key += " Speeds that she cannot make in this sea are left out."
    console.print(key, style="dim")


def _table(cells: list[Record], speeds: list[float]) -> Table:
    """By course in crossing seas, and otherwise from head seas round to following seas."""
    by_course = "course" in cells[0]
    axis, name = ("course", numbers.compass) if by_course else ("heading", numbers.relative_heading)
    cell_at = {(cell["speed"], cell[axis]): cell for cell in cells}
    table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0))
    table.add_column("Course" if by_course else "Seas", overflow="fold")
    for speed in speeds:
        table.add_column(numbers.number(speed, unit="kn"), overflow="fold")
    for angle in sorted({cell[axis] for cell in cells}, reverse=not by_course):
        table.add_row(name(angle), *(_entry(cell_at[speed, angle]) for speed in speeds))
    return table


def _entry(cell: Record) -> Text:
    colour = wording.cell_badge(cell)["colour"]
    word = {"green": "pass", "amber": "pass*" if cell["cautions"] else "?", "red": "FAIL"}[colour]
    if "steep-beam" in cell["cautions"]:
        word = "BEAM"
    return Text(f"{word:6}{_one_in(cell['upper']):8}", style=STYLES[colour])


def _one_in(upper: float | None) -> str:
    if upper is None:
        return "unknown"
    if upper <= 1e-6:
        return "million"
    return numbers.odds(upper).removeprefix("1 in ") if upper <= 0.9 else "1"
