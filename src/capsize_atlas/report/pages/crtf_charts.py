"""The sailing condition that the page of methods explains, and its charts of the CRTF.

They need no best estimate, so they are drawn while that is being fitted.
"""

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.core import numbers
from capsize_atlas.estimators.histograms import wave_shares
from capsize_atlas.estimators.papers import METHODS
from capsize_atlas.estimators.sailing_conditions import SAILING_CONDITION, has_value
from capsize_atlas.report.charts import method_charts
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.study.methods import ExplainedSailingCondition

MOST_SEAWAYS = 12  # in the table and chart of one sailing condition; the download has all
CRTF_CHARTS = ("development", "use", "slope")


def methods_page(folder: PageFolder) -> Page:
    return Page(folder, "methods.md", "The papers' methods")


def sailing_condition_to_explain(
    conditions: pd.DataFrame, asked: ExplainedSailingCondition | None
) -> dict[str, float]:
    """The nearest to that asked for; else, where most methods have a value, the most capsized."""
    if asked:
        for name in ("heading", "speed"):
            distance = (conditions[name] - getattr(asked, name)).abs()
            conditions = conditions[distance == distance.min()]
    names = [method.name for method in METHODS]
    ranked = conditions.assign(methods=conditions[names].notna().sum(axis=1))
    totals = ranked.groupby(list(SAILING_CONDITION)).agg({"methods": "max", "capsizes": "sum"})
    chosen = totals.sort_values(["methods", "capsizes"], kind="stable").reset_index().iloc[-1]
    return {name: float(chosen[name]) for name in SAILING_CONDITION}


def rows_on(rows: pd.DataFrame, sailing: dict[str, float]) -> pd.DataFrame:
    return rows[(rows.speed == sailing["speed"]) & (rows.heading == sailing["heading"])]


def shown_rows(conditions: pd.DataFrame, sailing: dict[str, float]) -> pd.DataFrame:
    rows = rows_on(conditions, sailing)
    return rows.iloc[np.unique(np.linspace(0, len(rows) - 1, MOST_SEAWAYS).round().astype(int))]


def draw_crtf(
    folder: PageFolder, fits: dict[str, xr.Dataset], conditions: pd.DataFrame
) -> dict[str, object]:
    """The HTML of each of `CRTF_CHARTS`, or the `reason` why there are none."""
    page = methods_page(folder)
    sailing = sailing_condition_to_explain(conditions, folder.study.methods.explain)
    rows = shown_rows(conditions, sailing)
    fitted, slopes = fits["crtf"].sel(sailing), fits["slope_crtf"].sel(sailing)
    if not has_value(fitted):
        return {"reason": fitted.reason.item()}
    mildest = rows.iloc[[int(np.argmax(rows.capsizes > 0))]]  # of those with a capsize
    (shares,) = wave_shares(fitted, mildest.hs.to_numpy(), mildest.tp.to_numpy())
    sea = numbers.sea(mildest.hs.item(), mildest.tp.item())
    return {
        "reason": "",
        "recorded": float(fitted.recorded),
        "development": page.figure(
            method_charts.crtf_development(fitted),
            "crtf",
            "Capsizes, waves met and their ratio, by wave height and length",
            "After Sheinberg's Fig. 5, summed over the simulated seaways. The bins that hold a "
            "capsize are de Kat's critical region.",
        ),
        "use": page.figure(
            method_charts.crtf_use(fitted, shares),
            "crtf-use",
            "The waves of one sea, the CRTF, and their product",
            f"After Sheinberg's Fig. 6: which waves would capsize her in {sea}.",
        ),
        "slope": page.figure(
            method_charts.slope_development(slopes),
            "slope",
            "Capsizes, waves met and their ratio, by wave slope",
            "The same capsizes, in bins of slope.",
        ),
    }
