"""Every job's warnings, put at the top of the pages that they bear on."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from capsize_atlas.core.problems import Problem, fold
from capsize_atlas.report.pages.doubts import OpenDoubts, is_of_passage
from capsize_atlas.report.pages.page import (
    WARNINGS_PLACE,
    address,
    buoy_folder,
    loading_folder,
    ship_folder,
    templates,
)
from capsize_atlas.study.risk import Risk

_WITH_VERDICTS = ("index.md", "exposure.md", "annual.md", "by-period.md")  # of a loading's pages


def by_subject(notices: Sequence[Problem]) -> dict[str, list[Problem]]:
    """The warnings, with repeats folded, under the names of what they are about."""
    groups: dict[str, list[Problem]] = {}
    for notice in notices:
        subject = " · ".join(filter(None, (notice.ship, notice.loading, notice.buoy)))
        groups.setdefault(subject or "The study", []).append(notice)
    return {subject: fold(problems) for subject, problems in sorted(groups.items())}


def post_warnings(
    source: Path,
    notices: Sequence[Problem],
    risk: Risk | None = None,
    beams: Mapping[str, str] | None = None,
) -> None:
    """Fill the place that each page under `source` keeps for its warnings.

    Open doubts stand in the open, as do `beams`, the warnings of steep waves by loading's folder.
    The rest is folded away.
    """
    template = templates().get_template("warnings-box.html.j2")
    doubts = OpenDoubts(risk or Risk(), notices)
    steep = {
        f"{folder}/{name}": warning
        for folder, warning in (beams or {}).items()
        for name in _WITH_VERDICTS
    }
    for path in sorted(filter(Path.is_file, source.rglob("*.md"))):  # a ship may be named x.md
        page = f"/{path.relative_to(source).as_posix()}"
        shown, folded = list[Problem](), list[Problem]()
        for notice in notices:
            if notice.is_open_doubt and _stands_on(notice, page, doubts):
                shown.append(notice)
            elif _bears_on(notice, page):
                folded.append(notice)
        box = template.render(
            doubts=by_subject(shown),
            beam=steep.get(page),
            groups=by_subject(folded),
            url=partial(address, page),
        )
        text = path.read_text(encoding="utf-8")
        text = text.replace(f"\n{WARNINGS_PLACE}\n", f"\n{box.strip()}\n", 1)
        path.write_text(text, encoding="utf-8", newline="\n")


def _stands_on(notice: Problem, page: str, doubts: OpenDoubts) -> bool:
    """Whether the page has a figure that this doubt may flatter."""
    folder, _, name = page.rpartition("/")
    if notice.ship:  # the guidance page shows those of the loading chosen, by itself
        return _bears_on(notice, page) and not (name == "guidance.md" and notice.loading)
    if not folder.startswith("/ships/") or is_of_passage(notice):
        return _bears_on(notice, page)
    if name == "exposure.md":
        return doubts.is_of_exposure(notice)
    return name in ("index.md", "annual.md", "steep-waves.md") and doubts.is_of_climate(notice)


def _bears_on(notice: Problem, page: str) -> bool:
    folder, _, name = page.rpartition("/")
    if not folder:
        return name == "index.md"
    if notice.ship and notice.loading:
        return folder in (ship_folder(notice.ship), loading_folder(notice.ship, notice.loading))
    if notice.ship:
        return page.startswith(f"{ship_folder(notice.ship)}/")
    if is_of_passage(notice):
        return "/loadings/" in page and name == "passages.md"
    applies_buoys = "/loadings/" in page and name in ("exposure.md", "annual.md")
    if notice.buoy:
        return applies_buoys or folder == buoy_folder(notice.buoy)
    return applies_buoys  # the study's own warnings are about its climates and missions
