"""A loading's own page, and its page of roll plots."""

from urllib.parse import quote, urlencode

import numpy as np
import pandas as pd
import xarray as xr
from markupsafe import Markup

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import probability
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.report.markup import Cell, badge, estimate, html, table
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page, ship_folder
from capsize_atlas.report.pages.steep_beam import STEEP_KEY, STEEP_MARK
from capsize_atlas.report.pages.summary import (
    UNTESTED,
    LoadingSummary,
    ShortTerm,
    Square,
    particulars,
)
from capsize_atlas.report.polar.seas import PlottedSea
from capsize_atlas.sea.constants import Array

FEATURED = "featured"  # the name of the first plot, which the ship's page and the home page show
CSV_DIGITS = 3


def loading_page(folder: PageFolder) -> Page:
    return Page(folder, "index.md", folder.loading_name, label="Verdicts and plots")


def write_loading_page(
    page: Page,
    summary: LoadingSummary,
    featured: PlottedSea,
    why: str,
    seas: list[list[PlottedSea]],
    hours: float,
) -> None:
    """`why` says how the featured sea was chosen; `hours` is the advice criterion's duration."""
    page.write(
        "loading.md.j2",
        loading=page.folder.loading,
        particulars=particulars(page.folder.loading),
        summary=summary,
        featured=featured,
        why=why,
        hours=hours,
        plot=page.drawing(featured.plot(), FEATURED, _described(featured)),
        extremes=_extremes(featured, hours),
        sailing_conditions=_sailing_table(featured, hours),
        gallery=[(row[0].hs, [_plot(page, sea) for sea in row]) for row in seas],
        whole_grid=sum(map(len, seas)) == len(summary.hs) * len(summary.tp),
        steep_key=STEEP_KEY,
        has_roll="roll_rate_upper" in featured.table,
        sea_table=lambda criterion: _sea_table(page, summary, criterion),
        guidance=lambda **settings: _guidance(page.folder, **settings),
    )


def write_roll_page(
    folder: PageFolder, angle: float, featured: PlottedSea, seas: list[list[PlottedSea]]
) -> None:
    page = Page(folder, "roll.md", f"Rolls beyond {numbers.number(angle, unit='°')}")

    def plot(sea: PlottedSea, name: str) -> Markup:
        alt = f"Polar plot of {page.title.lower()} per hour in {sea.name}"
        return page.drawing(sea.roll_plot(angle), name, alt)

    page.write(
        "roll.md.j2",
        angle=angle,
        featured=featured,
        plot=plot(featured, FEATURED),
        gallery=[(row[0].hs, [plot(sea, _file_name(sea)) for sea in row]) for row in seas],
    )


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


def _plot(page: Page, sea: PlottedSea) -> Markup:
    return page.drawing(sea.plot(), _file_name(sea), _described(sea), sea.evidence())


def _extremes(sea: PlottedSea, hours: float) -> list[tuple[str, str, str, str]]:
    """The safest and the worst sailing condition, each with its verdict and its upper bound."""
    upper, (looks, steep) = sea.values("rate_upper"), sea.verdicts.cells()
    return [
        (
            role,
            numbers.sailing_condition(sea.speeds[cell[0]], sea.headings[cell[1]]),
            badge(str(looks[cell]), "Steep waves" if steep[cell] else ""),
            numbers.odds(float(probability(upper[cell], hours)))
            + UNTESTED * bool(sea.untested[cell]),
        )
        for cell, role in {
            sea.verdicts.safest(): "Least risk",
            sea.verdicts.worst(): "Greatest risk",
        }.items()
        if cell is not None
    ]


def _sailing_table(sea: PlottedSea, hours: float) -> Markup:
    rates = [sea.values(name) for name in ("rate", "rate_lower", "rate_upper")]
    looks, _ = sea.verdicts.cells()
    chances = probability(np.stack(rates, axis=-1), hours)
    rows = [
        [
            f"{numbers.number(heading, unit='°')}, {numbers.direction(heading)}"
            + STEEP_MARK * bool(sea.verdicts.steep_beam(heading)),
            *(
                Cell(estimate(*chance), "unknown" if np.isnan(chance).all() else look, look)
                for chance, look in zip(chances[:, column], looks[:, column], strict=True)
            ),
        ]
        for column, heading in enumerate(sea.headings)
    ]
    head = ["Heading", *(numbers.number(speed, unit="kn") for speed in sea.speeds)]
    caption = f"Probability of capsize in {numbers.counted(hours, 'hour')}, with its 95% interval"
    if sea.verdicts.critical_waves:
        caption += f". {STEEP_MARK} A steep wave could capsize her, which these figures leave out"
    return table(head, rows[::-1], caption, numeric=range(1, len(head)))


def _sea_table(page: Page, summary: LoadingSummary, criterion: ShortTerm) -> Markup:
    def cell(square: Square, hs: float, tp: float) -> Cell:
        word = square.shown
        if criterion is summary.advice:  # not a tab stop: there are hundreds
            target = page.url(_guidance(page.folder, hs=hs, tp=tp))
            word = html('<a href="{}" tabindex="-1">{}</a>', target, word)
        return Cell(word, square.look + " steep" * square.too_steep)

    rows = [
        [numbers.number(hs, unit="m"), *map(cell, squares, [hs] * len(squares), summary.tp)]
        for hs, squares in zip(summary.hs, criterion.squares, strict=True)
    ]
    head = ["Hs \\ Tp", *(numbers.number(tp, unit="s") for tp in summary.tp)]
    return html('<div class="seas" data-search-exclude>{}</div>', table(head, rows[::-1]))
