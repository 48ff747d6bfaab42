"""A loading's own page, and its page of roll plots."""

from urllib.parse import quote, urlencode

import numpy as np
import pandas as pd
import xarray as xr
from markupsafe import Markup

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import PASS, UNDETERMINED
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.report.markup import Cell, badge, html, table
from capsize_atlas.report.pages.bridge_card import ROOM, BridgeCard
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page, ship_folder
from capsize_atlas.report.pages.steep_beam import STEEP_KEY
from capsize_atlas.report.pages.summary import LoadingSummary, Square, particulars
from capsize_atlas.report.polar.drawing import Drawing
from capsize_atlas.report.polar.seas import PlottedSea
from capsize_atlas.sea.constants import Array

FEATURED = "featured"  # the name of the first plot
CSV_DIGITS = 3

Plot = tuple[PlottedSea, Drawing]


def loading_page(folder: PageFolder) -> Page:
    return Page(folder, "index.md", folder.loading_name, label="Verdicts and plots")


def write_loading_page(
    page: Page,
    summary: LoadingSummary,
    card: BridgeCard,
    featured: Plot,
    why: str,
    plots: list[Plot],
    rolls: Markup,
) -> None:
    """`why` says how the featured sea was chosen. `rolls` is empty unless angles are mapped."""
    verdicts = {True: badge(PASS), False: badge(UNDETERMINED, "No pass")}
    page.write(
        "loading.md.j2",
        wide=True,
        loading=page.folder.loading,
        particulars=particulars(page.folder.loading),
        summary=summary,
        card=card,
        orders=[card.cells(row, verdicts[row.passes]) for row in card.rows],
        room=ROOM,
        featured=featured[0],
        order=featured[0].verdicts.order(),
        verdicts=verdicts,
        why=why,
        plot=page.drawing(featured[1], FEATURED, _described(featured[0])),
        plots=[
            page.drawing(drawing, _file_name(sea), _described(sea), sea.evidence())
            for sea, drawing in plots
        ],
        rolls=rolls,
        steep_key=STEEP_KEY,
        sea_table=_sea_table(page, summary),
        guidance=_guidance(page.folder),
    )


def write_roll_page(folder: PageFolder, angle: float, seas: list[PlottedSea]) -> None:
    page = Page(folder, "roll.md", f"Rolls beyond {numbers.number(angle, unit='°')}")
    alt = f"Polar plot of {page.title.lower()} per hour in "
    plots = [page.drawing(sea.roll_plot(angle), _file_name(sea), alt + sea.name) for sea in seas]
    page.write("roll.md.j2", wide=True, angle=angle, plots=plots)


def rates_frame(rates: xr.Dataset) -> pd.DataFrame:
    """A row for each sea and sailing condition. Bounds are rounded outwards."""
    cells = rates[["rate", "rate_lower", "rate_upper", "method", "too_steep"]]
    frame = cells.reset_coords(drop=True).to_dataframe(["hs", "tp", "speed", "heading"])
    for name, rounding in {"rate": np.rint, "rate_lower": np.floor, "rate_upper": np.ceil}.items():
        exact = frame[name].to_numpy(float)
        unit = 10 ** (_decade(exact) + 1 - CSV_DIGITS)
        frame[name] = rounding(exact / unit) * unit
    words = {kind.value: kind.name.lower() for kind in Evidence}
    return frame.assign(method=frame["method"].map(words)).reset_index()


def _decade(values: Array) -> Array:
    return np.asarray(np.floor(np.log10(np.where(values > 0, values, 1))))


def _guidance(folder: PageFolder, **settings: float) -> str:
    shown = {name: f"{value:g}" for name, value in settings.items()}
    query = urlencode({"loading": folder.loading_name} | shown, quote_via=quote)
    return f"{ship_folder(folder.ship_name)}/guidance.md#{query}"


def _file_name(sea: PlottedSea) -> str:
    return f"hs{sea.hs:.10g}-tp{sea.tp:.10g}"


def _described(sea: PlottedSea) -> str:
    sectors = "; ".join(f"{sector}, {speeds}" for sector, speeds in sea.passing_speeds())
    return f"Polar plot for {sea.name}. Speeds that pass: {sectors}."


def _sea_table(page: Page, summary: LoadingSummary) -> Markup:
    def cell(square: Square, hs: float, tp: float) -> Cell:
        target = page.url(_guidance(page.folder, hs=hs, tp=tp))
        # Not a tab stop: there are hundreds.
        word = html('<a href="{}" tabindex="-1">{}</a>', target, square.shown)
        return Cell(word, square.look + " steep" * square.too_steep)

    rows = [
        [label, *map(cell, squares, [hs] * len(squares), summary.tp)]
        for hs, label, squares in summary.rows_of_seas()
    ]
    head = ["Hs, m \\ Tp, s", *map(numbers.number, summary.tp)]
    return html('<div class="seas" data-search-exclude>{}</div>', table(head, rows))
