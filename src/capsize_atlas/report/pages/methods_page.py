"""A loading's page of the papers' methods, each beside the counts."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from markupsafe import Markup

from capsize_atlas.core import numbers
from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.core.verdicts import probability, rate_limit
from capsize_atlas.estimators import constancy, regression
from capsize_atlas.estimators.comparison import (
    BEST,
    BEST_LABEL,
    PLENTY,
    MethodResults,
    median_bias,
    rates_beside_counts,
)
from capsize_atlas.estimators.papers import METHODS
from capsize_atlas.estimators.sailing_conditions import NOT_SIMULATED, SAILING_CONDITION, has_value
from capsize_atlas.report.charts import method_charts
from capsize_atlas.report.pages.crtf_charts import (
    CRTF_CHARTS,
    MOST_SEAWAYS,
    methods_page,
    rows_on,
    sailing_condition_to_explain,
    shown_rows,
)
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.routing_table import routing_table

MOST_CURVES = 4
LABELS = {method.name: method.label for method in METHODS} | {BEST: BEST_LABEL}


def write_methods_page(folder: PageFolder, results: MethodResults, crtf: dict[str, Any]) -> None:
    """`crtf` is what `draw_crtf` gave."""
    page, gamma = methods_page(folder), folder.study.spectrum.enhancement
    conditions = rates_beside_counts(results.counts, results.fits, gamma, results.model)
    sailing = sailing_condition_to_explain(conditions, folder.study.methods.explain)
    rows = shown_rows(conditions, sailing)
    page.write(
        "methods.md.j2",
        study=folder.study,
        cutoff=folder.study.spectrum.cutoff(folder.ship.length),
        methods=[
            (
                each,
                int(has_value(results.fits[each.name]).sum()),
                median_bias(each.name, conditions),
            )
            for each in METHODS
        ],
        gaps=_gaps(results.fits),
        simulated=len(conditions.groupby(list(SAILING_CONDITION))),
        saturated=int(conditions.counted_rate.isna().sum()),
        plenty=PLENTY,
        shown=numbers.sailing_condition(**sailing),
        labels=LABELS,
        rows=rows.to_dict("records"),
        in_an_hour=lambda rate: float(probability(rate, 1)),
        comparison=page.figure(
            method_charts.counts_by_seaway(rows, LABELS),
            "counts",
            "Each method's rate beside the counted rate, in each simulated seaway",
            "After Leadbetter's Fig. 3. A bar with no line had no capsize. A mark on the bottom "
            "edge is at or below it.",
        ),
        download=page.csv(conditions.rename(columns=_csv_name), "methods", "Every condition", 4),
        crtf=crtf | {name: Markup(crtf[name]) for name in CRTF_CHARTS if name in crtf},
        regression=_regression(page, results.fits["regression"], sailing),
        routing=routing_table(
            folder, rows_on(results.runs, sailing), results.fits, results.model, sailing
        ),
        timing=_timing(page, results.runs, conditions, sailing),
        effort=_effort(page, results.runs, conditions),
    )


def _csv_name(column: str) -> str:
    """The atlas's name for a column."""
    if column.removesuffix("_lower").removesuffix("_upper") not in LABELS:
        return column
    return f"rate_{column}".replace(f"_{BEST}", "")


def _gaps(fits: dict[str, xr.Dataset]) -> list[tuple[str, str, str]]:
    """Which methods have no value, why, and where."""
    methods: dict[tuple[str, str], list[str]] = {}
    for name, fitted in fits.items():
        reasons = fitted.reason.to_numpy()
        for reason in sorted(set(map(str, reasons.flat)) - {"", NOT_SIMULATED}):
            where = _in_words(fitted, reasons == reason)
            methods.setdefault((reason, where), []).append(LABELS[name])
    return [(", ".join(labels), *gap) for gap, labels in methods.items()]


def _in_words(fitted: xr.Dataset, chosen: np.typing.NDArray[np.bool_]) -> str:
    """Such as "5, 10 kn: dead astern, on the beam to dead ahead; 15 kn: dead ahead"."""
    speeds: dict[str, list[str]] = {}
    for speed, row in zip(fitted.speed.to_numpy(), chosen, strict=True):
        if row.any():
            spans = ", ".join(_spans(fitted.heading.to_numpy().tolist(), row.tolist()))
            speeds.setdefault(spans, []).append(numbers.number(float(speed)))
    return "; ".join(f"{', '.join(alike)}\u00a0kn: {spans}" for spans, alike in speeds.items())


def _spans(headings: list[float], chosen: list[bool]) -> Iterator[str]:
    for included, pairs in groupby(zip(headings, chosen, strict=True), lambda pair: pair[1]):
        first, *rest = (numbers.relative_heading(heading) for heading, _ in pairs)
        if included:
            yield f"{first} to {rest[-1]}" if rest else first


def _regression(page: Page, fitted: xr.Dataset, sailing: dict[str, float]) -> dict[str, object]:
    log_b1, b2 = regression.coefficients(fitted)
    lines = xr.Dataset(
        {"ln_b1": log_b1, "b2": b2, "b2_error": fitted.exponent_error, "reason": fitted.reason}
    )
    rows = lines.to_dataframe().reset_index()
    download = page.csv(rows, "regression", "The constants of every course")
    return {"line": rows_on(rows, sailing).to_dict("records")[0], "download": download}


def _timing(
    page: Page, runs: pd.DataFrame, conditions: pd.DataFrame, sailing: dict[str, float]
) -> dict[str, object]:
    """The test of a constant rate, with a chart of any that fail it, or else of `sailing`."""
    found, timed = constancy.check(runs), constancy.timed_conditions(runs)
    keys = [key for key in timed if key[2:] == tuple(sailing.values())] or list(timed)
    keys = sorted(keys, key=lambda key: -timed[key].capsizes.sum())
    spread = np.unique(np.linspace(0, len(keys) - 1, min(len(keys), MOST_CURVES)).astype(int))
    drawn = list(found.failing)[:MOST_CURVES] or [keys[place] for place in spread]
    rates = conditions.set_index(CONDITION).counted_rate
    curves = [(_condition_in_words(*key), timed[key], float(rates[key])) for key in drawn]
    chart = curves and page.figure(
        method_charts.time_to_capsize(curves),
        "time",
        "The share of runs capsized against time, with the curve of a constant rate",
        "After Sheinberg's Fig. 1. Marks are the capsizes; lines are a constant rate.",
    )
    failing = [(_condition_in_words(*key), each) for key, each in found.failing.items()]
    return {"found": found, "failing": failing[:MOST_SEAWAYS], "chart": chart}


def _condition_in_words(hs: float, tp: float, speed: float, heading: float) -> str:
    return f"{numbers.sea(hs, tp)}, {numbers.sailing_condition(speed, heading)}"


def _effort(page: Page, runs: pd.DataFrame, conditions: pd.DataFrame) -> dict[str, object]:
    risk = page.folder.study.risk
    criterion = risk.in_force()[risk.advice_criterion]
    usual, duration = int(conditions.runs.median()), float(runs.duration.median())
    chart = page.figure(
        method_charts.single_capsize(usual, duration, criterion),
        "runs",
        "Probability against exposure, for one capsize in each number of runs",
        "After Sheinberg's Fig. 4: the Target Estimator, with a single capsize in so many runs.",
    )
    limit = rate_limit(criterion.probability, criterion.hours or 1)
    return {
        "criterion": criterion,
        "runs": usual,
        "duration": duration,
        "limit": limit,
        "chart": chart,
    }
