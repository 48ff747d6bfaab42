"""A loading's page on steep, high waves from the side."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from capsize_atlas.core import numbers
from capsize_atlas.estimators import published, steep_waves
from capsize_atlas.estimators.steep_waves import Outcome, Stability
from capsize_atlas.report.charts.figures import styled
from capsize_atlas.report.markup import Cell
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.palette import INK, MUTED, SERIES
from capsize_atlas.risk.climate import Climate
from capsize_atlas.study.steep_waves import SteepWaves

LEAST_SHOWN = 1e-6  # as in the paper's Table 2


def write_steep_waves_page(
    folder: PageFolder, settings: SteepWaves, climates: dict[str, Climate]
) -> None:
    page = Page(folder, "steep-waves.md", "Steep, high waves from the side", label="Steep waves")
    outcomes = {name: steep_waves.analyse(settings, each.seas) for name, each in climates.items()}
    outcome, stability = outcomes[settings.climate], steep_waves.stability(settings)
    page.write(
        "steep-waves.md.j2",
        settings=settings,
        climate=climates[settings.climate],
        outcome=outcome,
        others=[(climates[name], outcomes[name]) for name in climates],
        too_long=folder.ship.length >= steep_waves.LONGEST_SHIP,
        length=folder.ship.length,
        published=published,
        stability=stability,
        periods=steep_waves.TABLE_TZ,
        shares=_table_2(settings),
        index_chart=_index_figure(page, outcome) if outcome.capsize_index > 0 else "",
        gz_chart=_gz_figure(page, settings, stability) if stability else "",
        by_height=_by_height(outcome.seas) if outcome.exposure > 0 else [],
        download=page.csv(
            outcome.seas.rename(columns={"share": "p4", "weight": "w", "probability": "p3"}),
            "steep-waves",
            "Every term of eq. 2",
        ),
    )


def _table_2(settings: SteepWaves) -> list[list[object]]:
    heights = steep_waves.TABLE_HS
    shares = steep_waves.probabilities(settings, heights[:, None], steep_waves.TABLE_TZ)
    rare = Cell("<10⁻⁶", "muted")
    return [
        [
            numbers.number(hs, unit="m"),
            numbers.number(weight, 2),
            *(numbers.scientific(share) if share >= LEAST_SHOWN else rare for share in row),
        ]
        for hs, weight, row in zip(
            heights, steep_waves.weights(settings, heights), shares, strict=True
        )
    ]


def _by_height(seas: pd.DataFrame) -> list[list[str]]:
    """The metres of Hs that bring at least a hundredth of the index, each at its mean."""
    sums = seas.assign(moment=seas.hs * seas.share).groupby(np.floor(seas.hs)).sum()
    parts = sums.term / sums.term.sum()
    return [
        [numbers.number(hs, 1, "m"), numbers.percent(share), numbers.percent(part)]
        for hs, share, part in zip(sums.moment / sums.share, sums.share, parts, strict=True)
        if part >= 0.01
    ]


@styled()
def _index_figure(page: Page, outcome: Outcome) -> str:
    losses = published.DAHLE_TABLE_5
    bars = {
        "Her index (eq. 3)": outcome.capsize_index,
        "Without P₅ to P₇ (eq. 2)": outcome.exposure,
        **{f"{fleet} lost, open sea": rates["open sea"] for fleet, rates in losses.items()},
        **{f"{fleet} lost, coastal": rates["coastal water"] for fleet, rates in losses.items()},
    }
    figure = Figure(figsize=(6.8, 2.9))
    axes = figure.subplots()
    values = np.maximum(list(bars.values()), numbers.SMALLEST_SHOWN)
    axes.scatter(values, list(bars), s=55, c=[SERIES[0]] * 2 + [MUTED] * 4, zorder=3)
    axes.axvline(published.DAHLE_TARGET, color=INK, linestyle="--", linewidth=1.2)
    axes.set_title("Dashed: the target of 10⁻⁴ a year", loc="right", size=9, weight="normal")
    axes.set(xscale="log", xlabel="Index, or losses per vessel and year", ylim=(5.6, -0.6))
    axes.set_xlim(min(values.min() / 2, 1e-5), max(values.max() * 2, 1e-3))
    return page.figure(figure, "index", "Her index beside the target and Norway's loss rates")


@styled()
def _gz_figure(page: Page, settings: SteepWaves, stability: Stability) -> str:
    curve = settings.gz or {}
    figure = Figure(figsize=(6.8, 3.1))
    axes = figure.subplots()
    axes.plot(list(curve), list(curve.values()), marker="o", markersize=3)
    axes.fill_between(stability.heel, stability.arm, alpha=0.2, linewidth=0)
    axes.axhline(0, color=MUTED, linewidth=0.8)
    for fleet, angle in published.DAHLE_RANGES.items():
        axes.axvline(angle, color=INK, linestyle="--", linewidth=1)
        place = axes.get_xaxis_transform()
        axes.text(angle + 0.8, 0.98, f"{fleet}\nvessels", transform=place, va="top", size=9)
    axes.set(xlabel="Heel, degrees", ylabel="GZ, m", xlim=(0, max(95, *curve)))
    caption = "The shaded area, times her displacement, is E. Dashed: the ranges asked for in 1983."
    return page.figure(figure, "gz", "Her GZ curve, with the area that counts", caption)
