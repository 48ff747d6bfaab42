"""One loading's exposure page: hours to the limit, recorded storms and planned missions."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.atlas.beam_seas import on_the_beam
from capsize_atlas.core import numbers
from capsize_atlas.core.names import slug
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED, probability, rate_limit, verdict
from capsize_atlas.report.charts import exposure_figures
from capsize_atlas.report.markup import Cell
from capsize_atlas.report.pages.exposure_storms import rounded_outward, storm_section
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.steep_beam import SteepBeam
from capsize_atlas.risk import exposure
from capsize_atlas.risk.criteria import EVERY_COURSE, SOME_COURSE, extreme_sailing_conditions
from capsize_atlas.risk.missions import sail
from capsize_atlas.risk.rates import LOWER, UPPER, Predict, Rates, known_value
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
        untested=rate_limit(advice.probability, advice.hours) < summary["lowest_tested_rate"],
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
    rows = extreme_sailing_conditions(seas, rates, page.folder.ship.handling)
    rows["hours_to_limit"] = exposure.hours_to_limit(rows["upper"], advice.probability)
    steep = too_steep(rows["hs"], rows["tp"], page.folder.study.spectrum.steepest)
    heading = rows["heading"].where(
        rows["scope"] == SOME_COURSE, 90
    )  # every sailing condition has the beam
    beam = _steep_beam(page, advice, rows["hs"], rows["tp"], heading)
    cells = [
        _cell(advice, lower, upper, too_steep_here, steep_beam=on_beam)
        for lower, upper, too_steep_here, on_beam in zip(
            rows["lower"], rows["upper"], steep, beam, strict=True
        )
    ]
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
    rates, title = Rates.in_seas(predict, [hs], [tp]), numbers.sea(hs, tp)
    bounds, able = (
        known_value(rates.bounds[:, 0]),
        page.folder.ship.handling.can_make(hs, rates.speeds),
    )
    beam = _steep_beam(page, advice, hs, tp, rates.headings)
    hours = np.geomspace(min(0.1, advice.hours / 2), max(100, 2 * advice.hours), 25)
    in_time = probability(bounds[:, None], hours[:, None, None])
    curves = exposure_figures.best_and_worst(rates, able, bounds, in_time)
    figure = exposure_figures.against_time(
        hours, in_time[UPPER][:, ~rates.unknown[0]], curves, advice, title
    )
    alt = f"The probability of capsize against time on the best and worst course, in {title}"
    best = exposure.best_sailing_condition(bounds, able)
    allowed = exposure.hours_to_limit(bounds[UPPER], advice.probability)
    if best is not None and np.isnan(allowed.flat[best]):
        best = None  # with no upper bound, no sailing condition is recommended
    return {
        "title": title,
        "chart": page.figure(figure, "time", alt, exposure_figures.CAPTION),
        "best": None if best is None else numbers.sailing_condition(*rates.sailing_condition(best)),
        "longest": None if best is None else _stay(advice, allowed.flat[best]),
        "shortest": _stay(advice, np.nan if rates.has_gaps else allowed.min()),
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
                *(
                    _cell(advice, lower, upper, can_make=can, steep_beam=beam[column])
                    for lower, upper, can in zip(*bounds[LOWER:, :, column], able, strict=True)
                ),
            ]
            for column, heading in enumerate(rates.headings)
        ][::-1],
    }


def _mission(
    page: Page, predict: Predict, advice: Advice, name: str, planned: pd.DataFrame
) -> dict[str, Any]:
    legs, whole = sail(planned, predict, page.folder.ship.handling, advice.hours)
    worst, feasible = whole.worst.ravel(), legs["can_make"].all()
    outcome = str(verdict(worst[LOWER], worst[UPPER], advice.probability))
    if outcome == PASS and _steep_beam(page, advice, legs["hs"], legs["tp"], legs["heading"]).any():
        outcome = UNDETERMINED
    return {
        "name": name,
        "hours": legs["hours"].sum(),
        "total": whole.total.ravel(),
        "worst": worst,
        "worst_start": whole.worst_start.item(),
        "feasible": feasible,
        "verdict": UNDETERMINED if outcome == PASS and not feasible else outcome,
        "worst_leg": next(
            iter(legs.dropna(subset="probability").nlargest(1, "probability")["leg"]), None
        ),
        "legs": legs.to_dict("records"),
        **{share: getattr(whole, share).item() for share in exposure.SHARES},
        "download": page.csv(rounded_outward(legs), f"mission-{slug(name)}", "Every leg"),
    }


def _steep_beam(
    page: Page, advice: Advice, hs: ArrayLike, tp: ArrayLike, heading: ArrayLike
) -> NDArray[np.bool_]:
    """Whether each is a beam sea that can hold her critical wave."""
    beam = SteepBeam.of(page.folder.study, page.folder.loading)
    waves = beam.per_hour(hs, tp) if beam else 0.0
    return np.asarray(on_the_beam(heading) & (waves > rate_limit(advice.probability, advice.hours)))


def _stay(advice: Advice, hours: float) -> str:
    """No longer time is promised than a sea can last: it would rest on rates never tested."""
    longest = max(LONGEST_STAY, advice.hours)
    return (
        f"over {numbers.counted(longest, 'hour')}" if hours > longest else numbers.duration(hours)
    )


def _cell(
    advice: Advice,
    lower: float,
    upper: float,
    steep: bool = False,
    can_make: bool = True,
    steep_beam: bool = False,
) -> Cell:
    """Hours to the limit, rounded down. A speed that she cannot make is no refuge, so not green."""
    hours = float(exposure.hours_to_limit(upper, advice.probability))
    outcome = str(verdict(lower, upper, rate_limit(advice.probability, advice.hours)))
    if math.isnan(hours):
        return Cell("?", FAIL if outcome == FAIL else "unknown", "No upper bound")
    if hours > (longest := max(LONGEST_STAY, advice.hours)):
        text = f">{longest:g}"
    else:
        step = 1 if hours >= 10 else 0.1
        text = f"{math.floor(hours / step) * step:g}" if hours >= step else "<0.1"
    if outcome == PASS and steep_beam:
        return Cell("?", UNDETERMINED, "A steep wave on the beam could capsize her")
    if outcome == PASS and not can_make:
        return Cell(text, "muted", "She cannot make this speed in this sea")
    hint = f"{outcome.capitalize()}: {_stay(advice, hours)}"
    return Cell(text, f"{outcome} steep" if steep else outcome, hint)
