"""The workflow's graph, drawn from the records of the jobs that ran."""

from graphlib import TopologicalSorter

import numpy as np

from capsize_atlas.audit.records import Records, folder_of
from capsize_atlas.report.palette import SERIES
from capsize_atlas.report.polar.drawing import Circle, Drawing, Label, Mark, Paint, Shape

SPINE, ROW = 540, 48  # where the rules stand, and how far apart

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


def draw_graph(graph: Graph) -> Drawing:
    """A row for each rule, and an arc down to each rule that takes from it."""
    rows = {rule: row for row, rule in enumerate(in_order(graph), 1)}
    turn = np.linspace(0, np.pi, 25)
    marks: list[Mark] = []
    for rule, sources in graph.items():
        for source in sorted(sources):
            top, drop = rows[source], rows[rule] - rows[source]
            x = SPINE * (1 - 0.95 * (drop / len(rows)) ** 0.7 * np.sin(turn))
            y = ROW * (top + drop * (1 - np.cos(turn)) / 2)
            arc = list(zip(map(round, x), map(round, y), strict=True))
            marks.append(Shape([arc], Paint(stroke=_colour(top), width=3)))
    for rule, row in rows.items():
        marks.append(Circle(SPINE, ROW * row, 10, Paint(_colour(row))))
        marks.append(Label(SPINE + 26, ROW * row + 10, rule, 28, "start"))
    return Drawing(ROW * (len(rows) + 1), marks)


def _colour(row: int) -> str:
    return SERIES[row % len(SERIES)]
