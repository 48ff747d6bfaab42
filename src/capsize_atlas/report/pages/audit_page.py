"""The audit page: the manifest for people, and the way from a verdict back to its files."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd
import yaml
from markupsafe import Markup
from markupsafe import escape as escape_html

from capsize_atlas.audit.manifest import Manifest, ManifestWarning
from capsize_atlas.audit.records import Records, sources_in
from capsize_atlas.report.charts.workflow_graph import (
    Graph,
    draw_graph,
    in_order,
    rule_graph,
    without_shortcuts,
)
from capsize_atlas.report.markup import code, html
from capsize_atlas.report.pages.page import Page
from capsize_atlas.study import Study

ROWS_SHOWN = 60  # of a list of files; the CSV beside it has them all


@dataclass(frozen=True)
class Trail:
    """What stands behind one loading's verdicts."""

    ship: str
    loading: str
    has_runs: bool
    has_steep_waves: bool
    simulated: bool
    files: dict[str, str]
    stated: bool  # whether the study says where the runs came from


def write_audit_page(page: Page, study: Study, manifest: Manifest, records: Records) -> None:
    graph = without_shortcuts(_to_the_end(rule_graph(records)))
    jobs = Counter(record.rule for record in records.values())
    jobs["bind_booklet"] = len(study.ships)
    digests = [("input", *item) for item in manifest.inputs.items()]
    digests += [("result", *item) for item in manifest.results.items()]
    page.file("settings.yaml").write_text(_yaml(manifest.settings), encoding="utf-8", newline="\n")
    page.write(
        "audit.md.j2",
        manifest=manifest,
        trails=[_trail(study, ship, name, records) for ship, name, _ in study.loadings()],
        file_rows=_file_rows,
        digests=page.csv(
            pd.DataFrame(digests, columns=["kind", "file", "sha256"]), "digests", "Every digest"
        ),
        warnings=page.csv(
            pd.DataFrame(
                manifest.model_dump()["warnings"], columns=list(ManifestWarning.model_fields)
            ),
            "warnings",
            "Every warning and excluded run",
        ),
        overrides=manifest.overrides and _preformatted(_yaml(manifest.overrides)),
        graph=page.drawing(
            draw_graph(graph),
            "workflow",
            alt="The workflow's rules and their order. The table below says the same.",
            caption="Data flows down the arcs. An arc that a longer path implies is left out.",
        ),
        rules=[(rule, jobs[rule] or 1, sorted(graph[rule])) for rule in in_order(graph)],
    )


def _to_the_end(graph: Graph) -> Graph:
    """With this page's rule and those beside and after it, which have no records yet."""
    return graph | {
        "draw_audit_page": set(graph),
        "build_site": {"draw_audit_page"},
        "bind_booklet": graph["draw_ship"],
        "publish_results": {"build_site", "bind_booklet"},
    }


def _trail(study: Study, ship: str, name: str, records: Records) -> Trail:
    loading = study.ships[ship].loadings[name]
    own = [record for record in records.values() if record.names == {"ship": ship, "loading": name}]
    simulated = {f"results/{file}": digest for each in own for file, digest in each.results.items()}
    return Trail(
        ship,
        name,
        loading.has_runs,
        loading.steep_waves is not None,
        loading.simulate is not None,
        simulated | sources_in(own),
        bool(study.provenance_of(ship, name)),
    )


def _file_rows(digests: Mapping[str, str]) -> list[tuple[object, object]]:
    rows: list[tuple[object, object]] = [
        (code(name), html('<code class="digest">{}</code>', digest))
        for name, digest in list(digests.items())[:ROWS_SHOWN]
    ]
    if len(digests) > ROWS_SHOWN:
        rows.append((f"and {len(digests) - ROWS_SHOWN:,} more", "in the CSV of every digest"))
    return rows


def _yaml(settings: object) -> str:
    return yaml.safe_dump(settings, sort_keys=False, allow_unicode=True, default_flow_style=None)


def _preformatted(text: str) -> Markup:
    lines = Markup("&#10;").join(map(escape_html, text.splitlines()))
    return html('<pre tabindex="0" data-search-exclude><code>{}</code></pre>', lines)
