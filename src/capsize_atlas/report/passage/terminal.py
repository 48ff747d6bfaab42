"""A passage in a terminal."""

from rich.console import Console
from rich.table import Table
from rich.text import Text

from capsize_atlas.atlas.about import COVERAGE
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage import wording
from capsize_atlas.report.markup import EXAMPLE_MARK, one_line
from capsize_atlas.report.passage.tables import TextTable, departures_table, legs_table
from capsize_atlas.report.terminal import STYLES


def print_passage(answer: Record) -> None:
    """The verdict comes first and again last: a terminal shows the end of what it is sent."""
    console = Console(markup=False, emoji=False, highlight=False)
    (why, *details), badge = answer["summary"], answer["badge"]
    verdict = Text(badge["words"].upper(), style=f"bold {STYLES[badge['colour']]}")
    if answer["notional"]:
        console.print(EXAMPLE_MARK, style="bold red")
    console.print(verdict, why, sep="\n")
    for doubt in (doubts := wording.doubts(answer)):
        console.print(f"\n{one_line(doubt)}", style="bold yellow")
    if doubts:
        console.print("Until that is settled, every verdict here may flatter her.", style="yellow")
    console.print(f"\n{one_line(wording.subject(answer))}", style="bold")
    console.print(*map(one_line, wording.plan_words(answer)), sep="\n")
    for paragraph in details:
        console.print(f"\n{one_line(paragraph)}")
    for table in (legs_table(answer), departures_table(answer)):
        if table.rows:
            console.print(f"\n{table.caption}", _table(table), sep="\n")
    console.print("? is not shown to be safe.\n", style="dim")
    for said in [*(f"Note: {note}" for note in answer["notes"]), *wording.other_warnings(answer)]:
        console.print(one_line(said), style="yellow")
    atlas = one_line(answer["identity"])
    console.print(f"{wording.SCOPE} {COVERAGE} Atlas {atlas}.\n", style="dim")
    console.print(verdict, why, *filter(None, [wording.when_to_sail(answer)]), sep="\n")


def _table(text: TextTable) -> Table:
    """Only the columns of words give way in a narrow terminal."""
    table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0))
    for name in text.head:
        table.add_column(name, overflow="fold", no_wrap=name not in ("To", "Unknown for"))
    for row, colour in zip(text.rows, text.colours, strict=True):
        table.add_row(*map(Text, row), style=STYLES[colour])
    return table
