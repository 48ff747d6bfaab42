"""One loading's exposure page: hours to the limit, recorded storms and planned missions."""

import math
from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core import numbers
from capsize_atlas.core.names import slug
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED, rate_limit, untested
from capsize_atlas.report.charts import exposure_figures
from capsize_atlas.report.markup import Cell
from capsize_atlas.report.pages.bridge_card import ROOM
from capsize_atlas.report.pages.exposure_storms import rounded_outward, storm_section
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.summary import STEEP_MARK
from capsize_atlas.risk.beam_seas import BeamHazard, steep_beam
from capsize_atlas.risk.criteria import EVERY_COURSE
from capsize_atlas.risk.missions import mission_verdict, sail
from capsize_atlas.risk.rates import UPPER, Predict, Rates
from capsize_atlas.risk.time_to_limit import Stay, extreme_stays, steady_sea
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.waves import too_steep
from capsize_atlas.study.risk import Advice

LONGEST_STAY = 72.0  # hours: longer than any storm holds one sea


def write_exposure_page(
    folder: PageFolder,
    predict: Predict,
    grid: tuple[pd.DataFrame, Rates],
    buoys: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]],
    missions: Mapping[str, pd.DataFrame],
    summary: dict[str, Any],
) -> None:
    """`buoys` has each one's record and storms; `summary` is that of the loading's risk."""
    page, advice = Page(folder, "exposure.md", "Exposure"), folder.study.risk.advice
    likely = summary["most_likely_seaway"]
    highest = {"hs": grid[0]["hs"].max(), "tp": grid[0]["tp"].median()}
    sea = likely or highest
    page.write(
        "exposure.md.j2",
        wide=True,
        advice=advice,
        untested=untested(
            PASS, rate_limit(advice.probability, advice.hours), summary["lowest_tested_rate"]
        ),
        missing=summary["missing_courses"],
        room=ROOM,
        has_beam=_hazard(page) is not None,
        any_speed=not folder.ship.handling.speeds,
        one_sea=_one_sea(page, predict, advice, round(sea["hs"], 1), round(sea["tp"], 1)),
        steady=_steady_seas(page, advice, *grid),
        buoys=[storm_section(page, predict, name, *each) for name, each in buoys.items()],
        missions=[
            _mission(page, predict, advice, name, legs)
            for name, legs in missions.items()
            if folder.study.risk.missions[name].is_for(folder.ship_name)
        ],
    )


def _steady_seas(page: Page, advice: Advice, seas: pd.DataFrame, rates: Rates) -> dict[str, Any]:
    """Hours to the limit in the grid's seas on the worst course. The download has the best too."""
    rows, stays = extreme_stays(seas, rates, page.folder.ship.handling, advice, _hazard(page))
    steep = too_steep(rows["hs"], rows["tp"], page.folder.study.spectrum.steepest)
    worst = compress(zip(stays, steep, strict=True), rows["scope"] == EVERY_COURSE)
    heights, periods = np.unique(rows["hs"]), np.unique(rows["tp"])
    cells = np.array([_cell(advice, *each) for each in worst], object).reshape(len(heights), -1)
    listed = rows[["hs", "tp", "scope", "speed", "heading", "hours_to_limit", "steep_beam"]]
    return {
        "head": ["Hs, m \\ Tp, s", *map(numbers.number, periods)],
        "rows": _from_the_top(heights, cells),
        "download": page.csv(listed, "hours-to-limit", "Hours to the limit"),
    }


def _from_the_top(heights: Array, cells: NDArray[np.object_]) -> list[list[object]]:
    """The lowest seas, which all allow the longest stay, share one row."""
    alike = [all(cell.content[0] == ">" for cell in row) for row in cells]
    first = max(0, [*alike, False].index(False) - 1)
    return [
        ["≤" * (0 < row == first) + numbers.number(heights[row]), *cells[row]]
        for row in reversed(range(first, len(heights)))
    ]


def _one_sea(page: Page, predict: Predict, advice: Advice, hs: float, tp: float) -> dict[str, Any]:
    """Every heading in one sea, at each speed that she can make."""
    sea = steady_sea(hs, tp, predict, page.folder.ship.handling, advice, _hazard(page))
    rates, able, title = sea.rates, sea.able, numbers.sea(hs, tp)
    hours = np.geomspace(min(0.1, advice.hours / 2), max(100, 2 * advice.hours), 25)
    in_time = sea.probabilities(hours)
    curves = exposure_figures.order_and_worst(rates, sea.order, sea.bounds, in_time)
    figure = exposure_figures.against_time(
        hours, in_time[UPPER][:, ~rates.unknown[0]], curves, advice, title
    )
    alt = f"The chance of capsize against time, under the order and on the worst course, in {title}"
    return {
        "title": title,
        "chart": page.figure(figure, "time", alt, exposure_figures.CAPTION),
        "order": sea.order,
        "longest": _stay(advice, sea.longest),
        "steep": sea.has_steep_beam,
        "shortest": _stay(advice, sea.shortest),
        "head": ["Seas", *(numbers.number(speed, unit="kn") for speed in rates.speeds[able])],
        "rows": [
            [
                numbers.relative_heading(heading),
                *(_cell(advice, stay) for stay in compress(stays, able)),
            ]
            for heading, stays in zip(rates.headings, sea.stays, strict=True)
        ][::-1],
    }


def _mission(
    page: Page, predict: Predict, advice: Advice, name: str, planned: pd.DataFrame
) -> dict[str, Any]:
    legs, whole = sail(planned, predict, page.folder.ship.handling, advice.hours)
    hazard = _hazard(page)
    return {
        "name": name,
        "hours": legs["hours"].sum(),
        "total": whole.total.ravel(),
        "worst": whole.worst.ravel(),
        "verdict": mission_verdict(legs, whole, advice.probability, hazard),
        "steep": steep_beam(hazard, legs["hs"], legs["tp"], legs["heading"]).any(),
        "legs": legs.to_dict("records"),
        "unknown_time": whole.unknown_time.item(),
        "download": page.csv(rounded_outward(legs), f"mission-{slug(name)}", "Every leg"),
    }


def _hazard(page: Page) -> BeamHazard | None:
    return BeamHazard.of(page.folder.study, page.folder.loading)


def _stay(advice: Advice, hours: float) -> str:
    """No longer time is promised than a sea can last: it would rest on rates never tested."""
    longest = max(LONGEST_STAY, advice.hours)
    return (
        f"over {numbers.counted(longest, 'hour')}" if hours > longest else numbers.duration(hours)
    )


def _cell(advice: Advice, stay: Stay, steep: bool = False) -> Cell:
    """Hours to the limit, rounded down."""
    hours, outcome = stay.hours, stay.verdict
    if math.isnan(hours):
        return Cell("?", FAIL if outcome == FAIL else "unknown", "No upper bound")
    if hours > (longest := max(LONGEST_STAY, advice.hours)):
        text = f">{longest:g}"
    else:
        step = 1 if hours >= 10 else 0.1
        text = f"{math.floor(hours / step) * step:g}" if hours >= step else "<0.1"
    if stay.steep_pass:
        return Cell(STEEP_MARK, UNDETERMINED, "A steep wave on the beam could capsize her")
    hint = f"{outcome.capitalize()}: {_stay(advice, hours)}"
    return Cell(text, f"{outcome} steep" if steep else outcome, hint)
