"""A ship's tables under results/limits/, from which her page is written too."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import xarray as xr

from capsize_atlas.core import numbers
from capsize_atlas.core.problems import Problem
from capsize_atlas.report.pages.overview_pages import ShipView
from capsize_atlas.risk.gm_limits import READINGS, Stretch, passing_gm
from capsize_atlas.risk.remedies import OBSTACLES
from capsize_atlas.risk.side_by_side import OUTCOMES
from capsize_atlas.study import Study

Row = dict[str, Any]
AlongGm = Mapping[str, Sequence[Stretch]]  # by criterion

TABLES = {
    "hs_by_gm": "hs-by-gm.csv",
    "least_gm": "least-gm.csv",
    "side_by_side": "side-by-side.csv",
    "annual_limits": "annual-limits.csv",
}
_COLUMNS = {
    "hs_by_gm": "criterion reading loading gm next_loading next_gm highest_hs top_of_grid untested",
    "least_gm": "criterion reading hs least_gm highest_gm other_gm untested",
    "side_by_side": f"loading gm hs tp criterion {' '.join(OUTCOMES)} untested",
    "annual_limits": "loading criterion climate operating measure hs probability hours"
    " share_of_time value lower upper limit untested skirting_hs obstacle more_runs_help",
}
_NO_RUNS = "There are no runs."
_NO_SEA = "Not even the lowest sea of the grid is shown to pass."


@dataclass(frozen=True)
class Comparison:
    """The loadings in one sea."""

    criterion: str
    limit: float  # per hour
    hs: float
    tp: float
    too_steep: bool
    bounds: dict[str, xr.Dataset]  # by (speed, heading), of those whose atlas reaches that sea
    shares: dict[str, dict[str, float]]  # of each outcome


def limit_tables(
    study: Study, ship: ShipView, along: AlongGm, comparison: Comparison | None
) -> dict[str, pd.DataFrame]:
    rows: dict[str, Iterable[Row]] = {
        "hs_by_gm": [*_of_loadings(ship), *_between_loadings(ship, along)],
        "least_gm": _least_gm(ship, along),
        "side_by_side": _side_by_side(ship, comparison) if comparison else [],
        "annual_limits": _annual_limits(study, ship),
    }
    return {
        name: pd.DataFrame(
            [row | {"ship": ship.name} for row in rows[name]],
            columns=["ship", *columns.split(), "doubts", "note"],
        )
        for name, columns in _COLUMNS.items()
    }


def heights_of(ship: ShipView) -> list[float]:
    return sorted({hs for summary in ship.summaries.values() for hs in summary.hs})


def gm_spans(spans: Iterable[tuple[float, float]]) -> str:
    return ", ".join(numbers.span(*span, "") for span in spans)


def _of_loadings(ship: ShipView) -> Iterator[Row]:
    for name, loading in ship.settings.loadings.items():
        subject = {"loading": name, "gm": loading.gm, "doubts": _doubts(ship, [name])}
        if (summary := ship.summaries.get(name)) is None:
            yield subject | {"note": _NO_RUNS}
            continue
        for each in summary.short_term + summary.rolls:
            for reading, hs in each.limits.items():
                judged = {"criterion": each.name, "reading": reading}
                yield subject | judged | _height(hs, summary.hs[-1], each.untested, "")


def _between_loadings(ship: ShipView, along: AlongGm) -> Iterator[Row]:
    for criterion, stretches in along.items():
        for each in filter(lambda each: each.is_between, stretches):
            names, untested = each.loadings, is_untested(ship, criterion)
            pair = {"loading": names[0], "gm": each.ends[0], "doubts": _doubts(ship, names)}
            pair |= {"next_loading": names[-1], "next_gm": each.ends[1], "criterion": criterion}
            for reading, hs in each.limits.items():
                yield pair | {"reading": reading} | _height(hs, each.top, untested, each.note)


def _height(hs: float | None, top: float, untested: bool, note: str) -> Row:
    said = {"highest_hs": hs, "top_of_grid": hs == top, "untested": untested and hs is not None}
    return said | {"note": note or _NO_SEA * (hs is None)}


def is_untested(ship: ShipView, criterion: str) -> bool:
    return any(each.by_criterion(criterion).untested for each in ship.summaries.values())


def _least_gm(ship: ShipView, along: AlongGm) -> Iterator[Row]:
    for criterion, stretches in along.items():
        doubts = _doubts(ship, [name for each in stretches for name in each.loadings])
        untested = is_untested(ship, criterion)
        for reading in READINGS if stretches else ():
            for hs in heights_of(ship):
                least, others = passing_gm(stretches, reading, hs)
                found = least is not None
                yield {
                    **{"criterion": criterion, "reading": reading, "hs": hs, "least_gm": least},
                    "highest_gm": stretches[-1].ends[1] if found else None,
                    "other_gm": gm_spans(others),
                    "untested": untested and (found or bool(others)),
                    "doubts": doubts,
                    "note": "The highest simulated GM is not shown to pass." * (not found),
                }


def _side_by_side(ship: ShipView, comparison: Comparison) -> Iterator[Row]:
    sea = {"hs": comparison.hs, "tp": comparison.tp, "criterion": comparison.criterion}
    for name, shares in comparison.shares.items():
        yield {
            **{"loading": name, "gm": ship.settings.loadings[name].gm, **sea, **shares},
            "untested": ship.summaries[name].advice.untested,
            "doubts": _doubts(ship, [name]),
            "note": "Above this loading's highest simulated Hs." * (name not in comparison.bounds),
        }


def _annual_limits(study: Study, ship: ShipView) -> Iterator[Row]:
    for name, summary in ship.summaries.items():
        for each in summary.remedies:
            why, helps = OBSTACLES[each.obstacle] if each.obstacle else ("", "")
            by_height = each.measure == "routing-hs"
            yield each.model_dump() | {
                "loading": name,
                "operating": each.measure.partition("-")[0],
                "hs" if by_height else "probability": each.setting,
                "hours": None if by_height else study.risk.advice.hours,
                "more_runs_help": helps,
                "doubts": _doubts(ship, [name], ship.doubts_of_year),
                "note": f"No limit passes. {why}. {each.note}".strip() if why else each.note,
            }


def _doubts(ship: ShipView, loadings: Iterable[str], more: Iterable[Problem] = ()) -> str:
    found = [*(doubt for name in loadings for doubt in ship.doubts[name]), *more]
    return " ".join(dict.fromkeys(each.doubt for each in found))
