"""A ship's page: her loadings' limits, by GM and side by side, and what would meet the year's."""

from itertools import chain, groupby

import numpy as np
from markupsafe import Markup

from capsize_atlas.core import numbers
from capsize_atlas.core.sailing_conditions import heading_gaps, speed_gaps
from capsize_atlas.report.charts.gm_chart import READING_WORDS, gm_chart
from capsize_atlas.report.limit_tables import (
    TABLES,
    AlongGm,
    Comparison,
    gm_spans,
    heights_of,
    is_untested,
)
from capsize_atlas.report.markup import Cell, html, table
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.overview_pages import ShipView
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.summary import UNTESTED, ShortTerm, particulars
from capsize_atlas.report.polar.key import CAPSIZE_SCALE, Limit, key
from capsize_atlas.report.polar.plot import Caption, polar_plot
from capsize_atlas.report.polar.seas import IN_GAPS, TOO_STEEP
from capsize_atlas.risk.gm_limits import READINGS, PassingGm, passing_gm
from capsize_atlas.risk.remedies import OBSTACLES
from capsize_atlas.risk.sea_verdicts import attainable_speeds


def write_ship_page(
    folder: PageFolder, ship: ShipView, along: AlongGm, comparison: Comparison | None
) -> None:
    page = Page(folder, "index.md", ship.name, label="Her loadings")
    criteria = next((summary.short_term for summary in ship.summaries.values()), [])
    stretches = next(iter(along.values()))
    by_gm = criteria if len(stretches) > 1 else []
    compared = comparison if len(ship.summaries) > 1 else None
    page.write(
        "ship.md.j2",
        wide=True,
        ship=ship,
        risk=folder.study.risk,
        criteria=criteria,
        provenance=ship.provenance(folder.study),
        particulars=particulars,
        stretches=stretches,
        charts=[_chart(page, ship, along, each, place) for place, each in enumerate(by_gm)],
        least_gm=_least_gm(ship, along, by_gm) if by_gm else "",
        comparison=compared,
        plots=_plots(page, ship, compared) if compared else {},
        key=_key(page, criteria[0], compared) if compared else "",
        obstacles=OBSTACLES,
        any_untested=any(
            each.untested
            for summary in ship.summaries.values()
            for each in summary.short_term + summary.remedies + summary.rolls
        ),
        tables={name: f"{ship.limits}/{file}" for name, file in TABLES.items()},
    )


def _words(ship: ShipView, criterion: ShortTerm) -> str:
    return criterion.in_words + UNTESTED * is_untested(ship, criterion.name)


def _chart(page: Page, ship: ShipView, along: AlongGm, criterion: ShortTerm, place: int) -> Markup:
    doubted = [name for name, doubts in ship.doubts.items() if doubts]
    words = _words(ship, criterion)
    limits = (hs for each in chain(*along.values()) for hs in each.limits.values())
    highest = max(filter(None, limits), default=1.0)  # so that her charts share a scale
    drawing = gm_chart(along[criterion.name], highest, words, doubted, ship.settings.notional)
    return page.drawing(drawing, f"gm-{place}", f"The highest Hs that passes against GM: {words}")


def _least_gm(ship: ShipView, along: AlongGm, criteria: list[ShortTerm]) -> Markup:
    """Heights with the same answers share the row of the highest."""
    columns = [(each, reading) for each in criteria for reading in READINGS]

    def answers(hs: float) -> list[PassingGm]:
        return [passing_gm(along[each.name], reading, hs) for each, reading in columns]

    rows = [
        [numbers.number(max(heights), unit="m"), *map(_gm_cell, found)]
        for found, heights in groupby(heights_of(ship), answers)
    ]
    head = [
        html("{}<br><small>{}</small>", READING_WORDS[reading], _words(ship, each))
        for each, reading in columns
    ]
    ends = (along[criteria[0].name][end].ends[end] for end in (0, -1))
    lowest, highest = (numbers.number(end, unit="m") for end in ends)
    caption = (
        f"The least GM from which all pass, up to {highest}."
        f" Nothing is known above that, or below {lowest}."
    )
    return html('<div class="compact">{}</div>', table(["Hs up to", *head], rows, caption))


def _gm_cell(found: PassingGm) -> Cell:
    others = gm_spans(found.others)
    if found.least is None:
        return Cell(f"only {others}", "undetermined") if others else Cell("none", "muted")
    also = html(" <small>also {}</small>", others) if others else ""
    return Cell(html("<strong>{}</strong>{}", numbers.number(found.least), also))


def _key(page: Page, advice: ShortTerm, comparison: Comparison) -> Markup:
    drawing = key(CAPSIZE_SCALE, Limit(comparison.limit, advice.in_words))
    return page.drawing(drawing, "key", "The colours, hatching and limit line of these plots")


def _plots(page: Page, ship: ShipView, comparison: Comparison) -> dict[str, Markup]:
    """On one scale of speed: a loading is unknown from her own fastest to the fastest of any."""
    hs, tp, plots = comparison.hs, comparison.tp, {}
    fastest = max(summary.speeds[-1] for summary in ship.summaries.values())
    for place, (name, sea) in enumerate(comparison.bounds.items()):
        speeds, headings = np.union1d(sea.speed.values, fastest), sea.heading.values
        beyond = (0, speeds.size - sea.sizes["speed"]), (0, 0)
        lower, upper = (
            np.pad(sea[bound].values, beyond, constant_values=np.nan)
            for bound in ("rate_lower", "rate_upper")
        )
        notes = [TOO_STEEP] * comparison.too_steep
        notes += [IN_GAPS] * bool(speed_gaps(sea.speed.values) or heading_gaps(headings))
        beam, where = ship.beams.get(name), numbers.sea(hs, tp)
        drawing = polar_plot(
            speeds,
            headings,
            lower,
            upper,
            Limit(comparison.limit, ship.summaries[name].advice.in_words),
            Caption(where, f"{ship.name} · {name}", notes, ship.settings.notional),
            with_key=False,
            steep_beam=bool(beam and beam.per_hour(hs, tp) > comparison.limit),
            can_make=attainable_speeds(ship.settings.handling, hs, hs),
        )
        plots[name] = page.drawing(drawing, f"beside-{place}", f"Polar plot of {name} in {where}")
    return plots
