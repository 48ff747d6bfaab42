"""Writing one page of the site, and the files that it shows."""

import json
import posixpath
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2
from markupsafe import Markup

from capsize_atlas.core import numbers
from capsize_atlas.core.names import slug
from capsize_atlas.core.resources import SITE
from capsize_atlas.report import markup
from capsize_atlas.report.markup import html
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.polar.drawing import WIDTH, Drawing
from capsize_atlas.report.polar.svg import svg_text

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

WARNINGS_PLACE = "<!-- warnings -->"  # filled when the site is built, and all jobs have spoken
PIXELS_PER_INCH = 112  # of a chart on a wide screen, so that its type is near the page's own

# The papers' methods and the statistics, by the page's name. The buoys' pages are there too.
_APPENDIX = ("methods", "by-period", "evidence", "steep-waves", "validation")

_HELPERS = (
    *(numbers.number, numbers.scientific, numbers.upper, numbers.lower, numbers.interval),
    *(numbers.odds, numbers.at_most, numbers.duration, numbers.percent, numbers.counted),
    *(numbers.sea, numbers.direction, numbers.relative_heading, numbers.sailing_condition),
    *(numbers.limit, numbers.one_in),
    *(markup.badge, markup.estimate, markup.table, markup.code, markup.joined),
    *(markup.math, markup.equation),
)


def ship_folder(ship: str) -> str:
    return f"/ships/{slug(ship)}"


def loading_folder(ship: str, loading: str) -> str:
    return f"{ship_folder(ship)}/loadings/{slug(loading)}"


def buoy_folder(buoy: str) -> str:
    return f"/storms/{slug(buoy)}"


def in_appendix(page: str) -> bool:
    return Path(page).stem in _APPENDIX or page.lstrip("/").startswith("storms/")


def address(page: str, target: str) -> Markup:
    """The link from one of the site's pages to a file beside it, or at `/target` in the site."""
    path, hash_sign, anchor = target.partition("#")
    folder = posixpath.dirname(page)
    relative = posixpath.relpath(posixpath.join(folder, path), folder) if path else ""
    if relative.endswith(".md"):
        relative = relative.removesuffix(".md") + ".html"
    return markup.escape(relative + hash_sign + anchor)


class Page:
    """A page in the folder of the job's ship, loading or buoy, or at `/name` in the site.

    It gets its heading, its place in the navigation and any example banner from here.
    """

    def __init__(
        self,
        folder: PageFolder,
        name: str,
        title: str,
        *,
        label: str = "",
        notional: bool | None = None,
    ) -> None:
        self.folder = folder
        self.path = posixpath.join(_folder_of(folder), name)
        self.title = title
        self.label = label or title  # in the navigation
        self.notional = _is_notional(folder) if notional is None else notional

    def url(self, target: str) -> Markup:
        return address(self.path, target)

    def link(self, text: object, target: str) -> Markup:
        return html('<a href="{}">{}</a>', self.url(target), text)

    def file(self, name: str) -> Path:
        """Where to write a file that is beside this page, or at `/name` in the site."""
        return self.folder.page(posixpath.join(posixpath.dirname(self.path), name).lstrip("/"))

    def _figure_file(self, name: str) -> str:
        return f"figures/{Path(self.path).stem}-{slug(name)}.svg"

    def figure(self, figure: "Figure", name: str, alt: str, caption: object = "") -> Markup:
        """Save a chart, and give the HTML that shows it. `alt` says what it shows."""
        from capsize_atlas.report.charts.figures import save_figure

        target = self._figure_file(name)
        save_figure(figure, self.file(target), self.notional)
        width, height = (round(PIXELS_PER_INCH * side) for side in figure.get_size_inches())
        return self.picture(target, alt, caption, (width, height))

    def drawing(self, drawing: Drawing, name: str, alt: str, caption: object = "") -> Markup:
        """The same for a polar plot."""
        target = self._figure_file(name)
        self.file(target).write_text(svg_text(drawing), encoding="utf-8", newline="\n")
        return self.picture(target, alt, caption, (WIDTH // 2, drawing.height // 2))

    def picture(self, target: str, alt: str, caption: object, size: tuple[int, int]) -> Markup:
        return html(
            '<figure class="chart"><a href="{0}"><img src="{0}" alt="{1}" width="{2}" height="{3}"'
            ' loading="lazy"></a>{4}</figure>',
            self.url(target),
            alt,
            *size,
            html("<figcaption>{}</figcaption>", caption) if caption else "",
        )

    def csv(self, frame: "pd.DataFrame", name: str, text: str, digits: int | None = 6) -> Markup:
        """Save a table as `<name>.csv`, and give the link that downloads it."""
        from capsize_atlas.report.spreadsheet import write_csv

        target = f"{slug(name)}.csv"
        write_csv(frame, self.file(target), digits)
        return html('<a class="download" href="{}" download>{} (CSV)</a>', self.url(target), text)

    def write(self, template: str, /, *, wide: bool = False, **values: object) -> None:
        """Fill `site/templates/<template>`. A `wide` page has no table of contents beside it."""
        shown = {"page": self, "url": self.url, "link": self.link} | values
        body = templates().get_template(template).render(shown)
        subject = " · ".join(name for name in self.folder.full_name if name != self.title)
        tab = " · ".join(filter(None, (self.title, subject)))
        front: dict[str, object] = {
            "label": markup.one_line(self.label),
            "tab": markup.one_line(tab),
        }
        # The search finds a loading by her first page. Her others have the same words as any's.
        repeated = "loading" in self.folder.names and Path(self.path).stem != "index"
        front |= {"hide": ["toc"] * wide, "search": {"exclude": repeated}}
        appendix = html('<p class="appendix">{}</p>', self.link("Appendix", "/methods.md"))
        parts = (
            f"---\n{json.dumps(front, ensure_ascii=False)}\n---",
            html("# {} <small>{}</small>", self.title, subject)
            if subject
            else html("# {}", self.title),
            appendix * in_appendix(self.path),
            self._banner(),
            WARNINGS_PLACE,
            body.strip(),
        )
        text = "\n\n".join(part for part in parts if part) + "\n"
        self.file(self.path).write_text(text, encoding="utf-8", newline="\n")

    def _banner(self) -> str:
        if not self.notional:
            return ""
        ships = {} if self.folder.full_name else self.folder.study.ships
        examples = [name for name, ship in ships.items() if ship.notional]
        whose = f": {', '.join(examples)}" if 0 < len(examples) < len(ships) else ""
        pattern = '<p class="example" role="note" data-search-exclude>{}{}</p>'
        return html(pattern, markup.EXAMPLE_MARK, whose)


def _folder_of(folder: PageFolder) -> str:
    if "loading" in folder.names:
        return loading_folder(folder.ship_name, folder.loading_name)
    if "ship" in folder.names:
        return ship_folder(folder.ship_name)
    return buoy_folder(folder.buoy_name) if "buoy" in folder.names else "/"


def _is_notional(folder: PageFolder) -> bool:
    if "ship" in folder.names:
        return folder.ship.notional
    return "buoy" not in folder.names and any(ship.notional for ship in folder.study.ships.values())


@cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(SITE / "templates"),
        autoescape=True,
        finalize=markup.escape,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers = {helper.__name__: helper for helper in _HELPERS}
    environment.filters.update(helpers)
    environment.globals.update(helpers, Cell=markup.Cell)
    environment.globals.update(
        ship_folder=ship_folder, loading_folder=loading_folder, buoy_folder=buoy_folder
    )
    return environment
