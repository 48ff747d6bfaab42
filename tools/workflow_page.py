"""The graph and the table of rules in docs/workflow.md, as Snakemake gives them for the example."""

import functools
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from capsize_atlas.core import resources
from capsize_atlas.report.charts.workflow_graph import (
    Graph,
    draw_graph,
    in_order,
    without_shortcuts,
)
from capsize_atlas.report.polar.pictures import save_drawing

MARK = "<!-- `make docs` puts the graph and the table of rules here. -->"
PICTURE = "images/workflow.png"


@functools.cache
def snakemake(option: str) -> str:
    """What Snakemake prints for a fresh copy of the example."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(resources.EXAMPLE_CONFIG, Path(folder, "config"))
        command = [sys.executable, "-m", "snakemake", "--snakefile", str(resources.SNAKEFILE)]
        return subprocess.check_output([*command, option], cwd=folder, encoding="utf-8")


def rule_graph() -> Graph:
    dot = snakemake("--rulegraph")
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    graph: Graph = {name: set() for name in names.values()}
    for source, rule in re.findall(r"(\d+) -> (\d+)", dot):
        graph[names[rule]].add(names[source])
    if not any(graph.values()):
        raise ValueError(f"Snakemake's rule graph was not understood:\n{dot}")
    return graph


def picture() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        save_drawing(draw_graph(without_shortcuts(rule_graph())), path := Path(folder, "graph.png"))
        return path.read_bytes()


def section() -> str:
    listed = re.findall(r"(?ms)^(\w+)(?: \((.*?)\))?$", snakemake("--list-rules"))
    purposes = {rule: " ".join(purpose.split()) for rule, purpose in listed}
    rules = dict.fromkeys([*in_order(rule_graph()), *purposes])
    return "\n".join(
        [
            f"![Each rule, with an arc down to those that take its output]({PICTURE}){{width=520}}",
            "",
            "An arc leads down to a rule that takes the output. Implied arcs are left out.",
            "",
            "| Rule | Purpose |\n|---|---|",
            *(f"| `{rule}` | {purposes[rule]} |" for rule in rules),
        ]
    )
