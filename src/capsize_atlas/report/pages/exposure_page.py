"""One loading's exposure page: hours to the limit, recorded storms and planned missions."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from capsize_atlas.core import numbers
from capsize_atlas.core.names import slug
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED, rate_limit, untested
from capsize_atlas.report.charts import exposure_figures
from capsize_atlas.report.markup import Cell
from capsize_atlas.report.pages.exposure_storms import rounded_outward, storm_section
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.risk import exposure
from capsize_atlas.risk.beam_seas import BeamHazard
from capsize_atlas.risk.criteria import EVERY_COURSE, SOME_COURSE
from capsize_atlas.risk.missions import mission_verdict, sail
from capsize_atlas.risk.rates import UPPER, Predict, Rates
from capsize_atlas.risk.time_to_limit import Stay, extreme_stays, steady_sea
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
        advice=advice,
        untested=untested(
            PASS, rate_limit(advice.probability, advice.hours), summary["lowest_tested_rate"]
        ),
        lowest_tested=summary["lowest_tested_rate"],
        missing=summary["missing_courses"],
        likely=likely,
        any_speed=not folder.ship.handling.speeds,
        one_sea=_one_sea(page, predict, advice, round(sea["hs"], 1), round(sea["tp"], 1)),
        steady=_steady_seas(page, advice, *grid),
        buoys=[storm_section(page, predict, name, *each) for name, each in buoys.items()],
        missions=[
            _mission(page, predict, advice, name, legs)
            for name, legs in missions.items()
            if folder.ship_name in (folder.study.risk.missions[name].ships or [folder.ship_name])
        ],
    )


def _steady_seas(page: Page, advice: Advice, seas: pd.DataFrame, rates: Rates) -> dict[str, Any]:
    """Hours to the limit in the grid's seas, in the worst sailing condition and the best."""
    rows, stays = extreme_stays(seas, rates, page.folder.ship.handling, advice, _hazard(page))
    steep = too_steep(rows["hs"], rows["tp"], page.folder.study.spectrum.steepest)
    cells = [_cell(advice, *each) for each in zip(stays, steep, strict=True)]
    # The rows run through the scopes within each Tp, and through Tp within each Hs.
    heights, periods = np.unique(rows["hs"]), np.unique(rows["tp"])
    tables = np.array(cells, object).reshape(len(heights), len(periods), 2)
    listed = rows[["hs", "tp", "scope", "speed", "heading", "hours_to_limit"]]
    return {
        "head": ["Hs \\ Tp", *map(numbers.number, periods)],
        **{
            scope: [
                [numbers.number(hs), *row[:, place]]
                for hs, row in zip(heights, tables, strict=True)
            ][::-1]
            for place, scope in enumerate((EVERY_COURSE, SOME_COURSE))
        },
        "any_steep": steep.any(),
        "download": page.csv(listed, "hours-to-limit", "Hours to the limit"),
    }


def _one_sea(page: Page, predict: Predict, advice: Advice, hs: float, tp: float) -> dict[str, Any]:
    """Every speed and heading in one sea."""
    sea = steady_sea(hs, tp, predict, page.folder.ship.handling, advice, _hazard(page))
    rates, able, title = sea.rates, sea.able, numbers.sea(hs, tp)
    hours = np.geomspace(min(0.1, advice.hours / 2), max(100, 2 * advice.hours), 25)
    in_time = sea.probabilities(hours)
    curves = exposure_figures.best_and_worst(rates, able, sea.bounds, in_time)
    figure = exposure_figures.against_time(
        hours, in_time[UPPER][:, ~rates.unknown[0]], curves, advice, title
    )
    alt = f"The probability of capsize against time on the best and worst course, in {title}"
    return {
        "title": title,
        "chart": page.figure(figure, "time", alt, exposure_figures.CAPTION),
        "best": None if sea.best is None else numbers.sailing_condition(*sea.best),
        "longest": None if sea.best is None else _stay(advice, sea.longest),
        "shortest": _stay(advice, sea.shortest),
        "head": [
            "Seas",
            *(
                numbers.number(speed, unit="kn") + "*" * (not can)
                for speed, can in zip(rates.speeds, able.tolist(), strict=True)
            ),
        ],
        "beyond_her": not able.all(),
        "rows": [
            [
                f"{numbers.direction(heading).split()[0].capitalize()} {heading:g}°",
                *(_cell(advice, stay, can_make=can) for stay, can in zip(stays, able, strict=True)),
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
        "worst_start": whole.worst_start.item(),
        "feasible": legs["can_make"].all(),
        "verdict": mission_verdict(legs, whole, advice.probability, hazard),
        "worst_leg": next(
            iter(legs.dropna(subset="probability").nlargest(1, "probability")["leg"]), None
        ),
        "legs": legs.to_dict("records"),
        **{share: getattr(whole, share).item() for share in exposure.SHARES},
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


def _cell(advice: Advice, stay: Stay, steep: bool = False, can_make: bool = True) -> Cell:
    """Hours to the limit, rounded down. A speed that she cannot make is no refuge, so not green."""
    hours, outcome = stay.hours, stay.verdict
    if math.isnan(hours):
        return Cell("?", FAIL if outcome == FAIL else "unknown", "No upper bound")
    if hours > (longest := max(LONGEST_STAY, advice.hours)):
        text = f">{longest:g}"
    else:
        step = 1 if hours >= 10 else 0.1
        text = f"{math.floor(hours / step) * step:g}" if hours >= step else "<0.1"
    if stay.steep_pass:
        return Cell("?", UNDETERMINED, "A steep wave on the beam could capsize her")
    if outcome == PASS and not can_make:
        return Cell(text, "muted", "She cannot make this speed in this sea")
    hint = f"{outcome.capitalize()}: {_stay(advice, hours)}"
    return Cell(text, f"{outcome} steep" if steep else outcome, hint)
