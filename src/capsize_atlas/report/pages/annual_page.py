"""One loading's page of annual risk and routing limits."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from capsize_atlas.core.names import slug
from capsize_atlas.core.verdicts import FAIL
from capsize_atlas.report.charts.annual_figures import where_the_risk_lies
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.storm_page import chart_title
from capsize_atlas.risk.annual import OPERATING_WORDS, hourly_probability
from capsize_atlas.risk.climate import HOURS_PER_YEAR, Climate


def write_annual_page(
    folder: PageFolder, summary: dict[str, Any], climates: Mapping[str, Climate]
) -> None:
    page, risk = Page(folder, "annual.md", "Annual risk"), folder.study.risk
    profile = risk.profile_of(folder.ship_name)
    annual = [each for each in summary["criteria"] if each["hours"] is None]
    page.write(
        "annual.md.j2",
        summary=summary,
        advice=risk.advice,
        profile=profile,
        hours_at_sea=profile.at_sea * HOURS_PER_YEAR,
        routing_hs=risk.routing_hs,
        criteria=[
            each | {"hourly": hourly_probability(each["probability"], profile.at_sea)}
            for each in annual
        ],
        climates=[_climate(page, summary, name, climate) for name, climate in climates.items()],
        worst=[_worst(summary["annual"], way) for way in OPERATING_WORDS if climates],
        left_out=[
            buoy.label(name)
            for name, buoy in folder.study.buoys.items()
            if risk.climates is None and name not in climates
        ],
        any_untested=any(any(each["untested"].values()) for each in summary["annual"]),
        download=page.csv(
            _by_sailing_condition(summary), "annual-by-course", "Risk by speed and heading"
        ),
    )


def _worst(results: list[dict[str, Any]], way: str) -> dict[str, Any]:
    """The result in the climate that is least favourable to one way of operating."""
    return max(
        (each for each in results if each["operating"] == way),
        key=lambda each: (list(each["verdicts"].values()).count(FAIL), each["upper"]),
    )


def _climate(page: Page, summary: dict[str, Any], name: str, climate: Climate) -> dict[str, Any]:
    ways = [each for each in summary["annual"] if each["climate_key"] == name]
    unaided, chart = ways[0], None
    if unaided["most_likely_seaway"]:
        speeds, headings = np.array(summary["speeds"]), np.array(summary["headings"])
        title = chart_title("Where the risk lies", climate.title.removeprefix("North Atlantic, "))
        chart = page.figure(
            where_the_risk_lies(unaided, speeds, headings, title),
            f"climate-{slug(name)}",
            f"The share of the risk by seaway, by speed and by heading: {climate.title}",
            f"{unaided['operating_here']}. A circle's area is that seaway's share of the risk.",
        )
    return {"about": climate, "label": unaided["climate"], "ways": ways, "chart": chart}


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
