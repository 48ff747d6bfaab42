"""The pages about the whole study, and what they know of each ship."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from capsize_atlas.core.names import slug
from capsize_atlas.core.problems import Problem
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.notices import by_subject
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.steep_beam import SteepBeam
from capsize_atlas.report.pages.summary import LoadingSummary
from capsize_atlas.report.polar.key import CAPSIZE_SCALE, Limit, key
from capsize_atlas.risk.climate import Climate
from capsize_atlas.study import Ship, Study
from capsize_atlas.study.provenance import Provenance


@dataclass(frozen=True)
class ShipView:
    name: str
    settings: Ship
    identity: str  # of her atlas
    summaries: dict[str, LoadingSummary]  # of the loadings that have runs
    beams: dict[str, SteepBeam]  # of those of them that have a critical wave
    doubts: dict[str, list[Problem]]  # the open ones, by loading
    doubts_of_year: list[Problem]  # those of the climates

    @property
    def atlas(self) -> str:
        return f"/atlas/{slug(self.name)}.nc"

    @property
    def booklet(self) -> str:
        return f"/booklets/{slug(self.name)}.pdf"

    @property
    def limits(self) -> str:
        """The folder of her tables, in the site and under results/."""
        return f"/limits/{slug(self.name)}"

    def provenance(self, study: Study) -> list[list[str]]:
        """Each stated entry with its value, naming the loadings where they do not all agree."""
        loadings = self.settings.loadings
        stated = {loading: study.provenance_of(self.name, loading) for loading in loadings}
        rows = []
        for entry in Provenance.model_fields:
            label = "KG" if entry == "kg" else entry.replace("_", " ").capitalize()
            values = {name: said[entry] for name, said in stated.items() if entry in said}
            if len(values) == len(loadings) and len(set(values.values())) == 1:
                rows.append([label, values.popitem()[1]])
            else:
                rows += [[f"{label} ({name})", value] for name, value in values.items()]
        return rows


def write_study_pages(
    folder: PageFolder,
    ships: list[ShipView],
    buoys: dict[str, dict[str, Any]],
    climates: Mapping[str, Climate],
    notices: list[Problem],
    limit: Limit,
    source: Path,
) -> None:
    """`source` holds the other jobs' files, so that downloads can state their sizes."""
    summaries = [summary for ship in ships for summary in ship.summaries.values()]
    shared: dict[str, Any] = {
        "study": folder.study,
        "ships": ships,
        "first": next(iter(summaries), None),
    }

    home = Page(folder, "index.md", folder.study.title, label="Overview")
    home.write("home.md.j2", wide=True, **shared)

    reading = Page(folder, "reading.md", "Reading the plots")
    alt = "The colours, hatching and limit line of the polar plots"
    legend = reading.drawing(key(CAPSIZE_SCALE, limit), "key", alt)
    reading.write("reading.md.j2", legend=legend, **shared)

    if buoys:
        storms = Page(folder, "/storms/index.md", "Storms", notional=False)
        storms.write("buoys.md.j2", buoys=buoys, **shared)
    appendix = Page(folder, "methods.md", "Methods and statistics")
    appendix.write("appendix.md.j2", climates=climates, **shared)
    Page(folder, "warnings.md", "Warnings").write("warnings.md.j2", groups=by_subject(notices))
    Page(folder, "downloads.md", "Downloads").write(
        "downloads.md.j2", size=partial(_size, source), tables=partial(_tables, source), **shared
    )


def _size(source: Path, file: str) -> str:
    """Only of a file that is large enough for it to matter."""
    size = (source / file.lstrip("/")).stat().st_size
    return f"{size / 1e6:.1f}\u00a0MB" if size >= 1e6 else ""


def _tables(source: Path, folder: str) -> list[str]:
    files = sorted((source / folder.lstrip("/")).glob("*"))
    return [f"{folder}/{path.name}" for path in files if path.suffix in (".csv", ".nc")]
