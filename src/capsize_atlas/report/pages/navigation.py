"""The site's navigation, from the pages that the jobs wrote."""

from pathlib import Path

from mkdocs.utils.meta import get_data

from capsize_atlas.report.markup import escape
from capsize_atlas.report.pages.page import buoy_folder, in_appendix, loading_folder, ship_folder
from capsize_atlas.study import Study

Entries = list[dict[str, "str | Entries"]]

# Answers first, then what they rest on. Any other page follows these, by name.
_ORDER = [
    *("index", "guidance", "exposure", "passages", "annual", "roll", "roll-angles", "reading"),
    *("envelope", "warnings", "audit"),
    *("evidence", "methods", "by-period", "steep-waves", "validation"),
]


def navigation(study: Study, source: Path) -> Entries:
    """MkDocs' `nav`. The theme prints titles as they are, so they are escaped here."""
    home, *general = _pages(source, "/")
    ships = [_section(name, _ship(study, name, source)) for name in study.ships]
    buoys: Entries = [
        {str(escape(buoy.label(name))): target}
        for name, buoy in study.buoys.items()
        for page in _pages(source, buoy_folder(name), appendix=True)
        for target in page.values()
    ]
    appendix = [
        *_pages(source, "/", appendix=True),
        *(_section(name, _ship(study, name, source, appendix=True)) for name in study.ships),
        *([_section("Storms", _pages(source, "/storms", appendix=True) + buoys)] if buoys else []),
    ]
    return [home, *ships, *general, _section("Appendix", appendix)]


def _ship(study: Study, ship: str, source: Path, appendix: bool = False) -> Entries:
    sections = [
        _section(name, _pages(source, loading_folder(ship, name), appendix))
        for name in study.ships[ship].loadings
    ]
    return [*_pages(source, ship_folder(ship), appendix), *sections]


def _section(name: str, entries: Entries) -> dict[str, "str | Entries"]:
    return {str(escape(name)): entries}


def _pages(source: Path, folder: str, appendix: bool = False) -> Entries:
    paths = sorted((source / folder.lstrip("/")).glob("*.md"), key=_place)
    names = (path.relative_to(source).as_posix() for path in paths)
    return [{_label(source / name): name} for name in names if in_appendix(name) == appendix]


def _place(page: Path) -> tuple[int, str]:
    return _ORDER.index(page.stem) if page.stem in _ORDER else len(_ORDER), page.name


def _label(page: Path) -> str:
    _, front_matter = get_data(page.read_text(encoding="utf-8"))
    return str(escape(front_matter["label"]))
