"""The workflow's graph, drawn from the records of the jobs that ran."""

from graphlib import TopologicalSorter

from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from capsize_atlas.audit.records import Records, folder_of
from capsize_atlas.report.charts.figures import styled
from capsize_atlas.report.palette import INK, SERIES

Graph = dict[str, set[str]]  # rule: the rules whose outputs it takes


def rule_graph(records: Records) -> Graph:
    graph: Graph = {}
    for record in records.values():
        graph.setdefault(record.rule, set()).update(
            records[folder_of(path)].rule for path in record.inputs
        )
    return graph


def in_order(graph: Graph) -> list[str]:
    """The rules, each after all that it takes from."""
    return list(TopologicalSorter({rule: sorted(graph[rule]) for rule in graph}).static_order())


def without_shortcuts(graph: Graph) -> Graph:
    """The graph less each edge that a longer path implies."""
    upstream: Graph = {}
    for rule in in_order(graph):
        upstream[rule] = graph[rule].union(*(upstream[source] for source in graph[rule]))
    return {
        rule: sources.difference(*(upstream[source] for source in sources))
        for rule, sources in graph.items()
    }


@styled()
def draw_graph(graph: Graph) -> Figure:
    """A row for each rule, and an arc down to each rule that takes from it."""
    rows = {rule: row for row, rule in enumerate(in_order(graph))}
    figure = Figure(figsize=(5.2, 0.25 * len(rows) + 0.4))
    axes = figure.subplots()
    for rule, sources in graph.items():
        for source in sorted(sources):
            top, bottom = rows[source], rows[rule]
            bulge = -1.3 * ((bottom - top) / len(rows)) ** 0.7
            corners = [(0, top), (bulge, top), (bulge, bottom), (0, bottom)]
            arc = Path(corners, [Path.MOVETO, *[Path.CURVE4] * 3])
            axes.add_patch(PathPatch(arc, fill=False, color=_colour(top), linewidth=1.1))
    for rule, row in rows.items():
        axes.plot(0, row, "o", color=_colour(row), markersize=7)
        axes.text(0.05, row, rule, va="center", color=INK)
    axes.set(xlim=(-0.9, 0.75), ylim=(len(rows) - 0.5, -0.5))
    axes.set_axis_off()
    return figure


def _colour(row: int) -> str:
    return SERIES[row % len(SERIES)]
