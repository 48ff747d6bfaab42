"""One loading's page of annual risk, and that of her routing limits by period."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.core import numbers
from capsize_atlas.core.names import slug
from capsize_atlas.core.verdicts import FAIL
from capsize_atlas.report.charts.annual_figures import where_the_risk_lies
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.storm_page import chart_title
from capsize_atlas.risk.annual import OPERATING_WORDS
from capsize_atlas.risk.beam_seas import BeamHazard
from capsize_atlas.risk.climate import Climate
from capsize_atlas.risk.routing import clear_of_steep_beam, limits_by_period


def write_annual_page(
    folder: PageFolder, summary: dict[str, Any], rates: xr.Dataset, climates: Mapping[str, Climate]
) -> None:
    page, risk = Page(folder, "annual.md", "Annual risk"), folder.study.risk
    worst = [_worst(summary["annual"], way) for way in OPERATING_WORDS if climates]
    page.write(
        "annual.md.j2",
        wide=True,
        summary=summary,
        profile=risk.profile_of(folder.ship_name),
        criteria=[each for each in summary["criteria"] if each["hours"] is None],
        by_period=page.link("Limits by period", _write_limits_by_period(folder, summary, rates)),
        climates=[
            (climate, [each for each in summary["annual"] if each["climate_key"] == name])
            for name, climate in climates.items()
        ],
        worst=worst,
        chart=_chart(page, summary, worst[0]) if worst else "",
        download=page.csv(
            _by_sailing_condition(summary), "annual-by-course", "Risk by speed and heading"
        ),
    )


def _write_limits_by_period(folder: PageFolder, summary: dict[str, Any], rates: xr.Dataset) -> str:
    page = Page(folder, "by-period.md", "Routing limits by period", label="Limits by period")
    hazard = BeamHazard.of(folder.study, folder.loading)
    routing = [
        each
        | {"in_words": numbers.limit(each["probability"], each["hours"])}
        | limits_by_period(
            rates,
            summary["routing"][each["name"]],
            clear_of_steep_beam(rates, each, folder.ship.handling, hazard),
        )
        for each in summary["criteria"]
        if each["hours"]
    ]
    periods = rates.tp.values.tolist()
    page.write("by-period.md.j2", wide=True, summary=summary, routing=routing, periods=periods)
    return page.path


def _worst(results: list[dict[str, Any]], way: str) -> dict[str, Any]:
    """The result in the climate that is least favourable to one way of operating."""
    return max(
        (each for each in results if each["operating"] == way),
        key=lambda each: (list(each["verdicts"].values()).count(FAIL), each["upper"]),
    )


def _chart(page: Page, summary: dict[str, Any], result: dict[str, Any]) -> object:
    if not result["most_likely_seaway"]:
        return ""
    speeds, headings = np.array(summary["speeds"]), np.array(summary["headings"])
    climate = result["climate_title"]
    title = chart_title("Where the risk lies", climate.removeprefix("North Atlantic, "))
    return page.figure(
        where_the_risk_lies(result, speeds, headings, title),
        f"climate-{slug(result['climate_key'])}",
        f"The share of the risk by seaway, by speed and by heading: {climate}",
        f"{result['operating_here']}. A circle's area is that seaway's share of the risk.",
    )


def _by_sailing_condition(summary: dict[str, Any]) -> pd.DataFrame:
    columns = ["climate", "operating", "speed", "heading", "share_of_time", "share_of_risk"]
    rows = [
        (
            each["climate"],
            each["operating"],
            speed,
            heading,
            each["time_by_course"][i][j],
            each["risk_by_course"][i][j],
        )
        for each in summary["annual"]
        for i, speed in enumerate(summary["speeds"])
        for j, heading in enumerate(summary["headings"])
    ]
    return pd.DataFrame(rows, columns=columns)
