"""A loading's page of evidence: its counts, its self-check and its files."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from capsize_atlas.audit.run_index import index_runs
from capsize_atlas.estimators import best, self_check
from capsize_atlas.estimators.comparison import BEST_LABEL, Score, score_methods
from capsize_atlas.estimators.counting import count, poisson_interval
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.rare.table import PLENTY
from capsize_atlas.estimators.rare.tallies import has_roll
from capsize_atlas.estimators.self_check import SEAWAY
from capsize_atlas.report.charts.figures import styled
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.run_script import RUN_SCRIPT, run_script
from capsize_atlas.report.palette import GRID, INK, MUTED, PAPER, SERIES
from capsize_atlas.sea.waves import buckley_height

MOST_SEAWAYS = 30  # in the table; the download has all
MOST_LABELS = 16
RATIOS = (1e-3, 1e3)  # the ends of the chart of the self-check


def write_evidence_page(
    folder: PageFolder,
    runs: pd.DataFrame,
    case: Case,
    fitted: xr.Dataset,
    files: list[dict[str, Any]],
) -> None:
    page = Page(folder, "evidence.md", "Evidence")
    simulated = dict(item for file in files for item in file.get("simulated", {}).items())
    script = run_script(index_runs(runs), fitted, folder.study.zero_heading, simulated)
    page.file(RUN_SCRIPT).write_text(script, encoding="ascii", newline="\n")
    counts = count(runs)
    seaways = counts.groupby(SEAWAY, as_index=False)[["runs", "capsizes", "hours"]].sum()
    by_heading = counts.pivot_table("capsizes", "heading", "speed", aggfunc="sum").iloc[::-1]
    trial = self_check.split(runs)
    if isinstance(trial, str) or fitted.attrs["unchecked"]:
        check, seaways["held_out"] = None, False
    else:
        check = _check(page, trial, case, fitted)
        seaways["held_out"] = ~self_check.among(seaways, trial.training)
    page.write(
        "evidence.md.j2",
        totals=seaways[["runs", "capsizes", "hours"]].sum().to_dict(),
        seaway_count=len(seaways),
        seaways=seaways.nlargest(MOST_SEAWAYS, "runs").sort_values(SEAWAY).to_dict("records"),
        seaway_chart=page.figure(
            _seaway_chart(seaways, case),
            "seaways",
            "The simulated seaways by Tp and Hs, with their capsizes",
            "Figures for seas far from these are extrapolated. The limit of steepness is "
            "Buckley's envelope, recalled and not checked against its source.",
        ),
        speeds=by_heading.columns.tolist(),
        by_heading=list(
            zip(by_heading.index.tolist(), by_heading.to_numpy().tolist(), strict=True)
        ),
        download=page.csv(counts, "counts", "The counts in every condition"),
        survivors=int((runs.runs - runs.capsizes).sum()),
        with_roll=int(has_roll(runs).sum()),
        roll_period=case.roll_period,
        check=check,
        unchecked=fitted.attrs["unchecked"],
        widening={side: float(fitted.attrs[f"{side}_widening"]) for side in ("lower", "upper")},
        misfit={what: fitted.attrs[f"misfit_{what}"] for what in ("capsizes", "rolls", "widening")},
        gaps=pd.Series(fitted.reason.to_numpy().ravel()).value_counts().drop("", errors="ignore"),
        lowest_tested=best.LOWEST_TESTED_RATE,
        plenty=PLENTY,
        files=files,
    )


def _check(page: Page, trial: self_check.Split, case: Case, fitted: xr.Dataset) -> dict[str, Any]:
    scores, table = score_methods(trial, case, fitted)
    return {
        "scores": scores,
        "seaways": len(trial.held_out.groupby(SEAWAY)),
        "download": page.csv(table, "self-check", "Each held-out condition and its predictions", 4),
        "chart": page.figure(
            _check_chart([score for score in scores if score.counted]),
            "check",
            "Each method's predicted capsizes over those counted in the held-out seaways",
            "Lines run between each method's bounds. The grey bar is the count's chance error.",
        ),
    }


@styled()
def _seaway_chart(seaways: pd.DataFrame, case: Case) -> Figure:
    figure = Figure()
    axes = figure.subplots()
    periods = np.linspace(0.75 * seaways.tp.min(), 1.15 * seaways.tp.max())
    steepest, top = buckley_height(periods, case.spectrum.steepest), 1.2 * seaways.hs.max()
    axes.fill_between(periods, steepest, top, color=GRID, lw=0, label="Rarely this steep")
    for held_out, label, face in ((False, "Simulated", SERIES[0]), (True, "Held out", PAPER)):
        if len(part := seaways[seaways.held_out == held_out]):
            axes.scatter(part.tp, part.hs, color=face, edgecolor=SERIES[0], label=label, zorder=3)
    if len(seaways) <= MOST_LABELS:
        axes.set_title("Capsizes in each simulated seaway")
        for tp, hs, capsizes in zip(seaways.tp, seaways.hs, seaways.capsizes, strict=True):
            axes.annotate(f"{capsizes:,}", (tp, hs), (6, -4), textcoords="offset points", size=9)
    axes.set(xlabel="Peak period Tp, s", ylabel="Significant wave height Hs, m")
    axes.set(xlim=periods[[0, -1]], ylim=(0, top))
    axes.legend(loc="lower right")
    return figure


@styled()
def _check_chart(scores: list[Score]) -> Figure:
    figure = Figure(figsize=(6.8, 1.3 + 0.38 * len(scores)))
    axes = figure.subplots()
    for row, score in enumerate(scores):
        chance = poisson_interval(score.counted, score.counted)
        axes.plot(chance, [row, row], color=GRID, lw=14, solid_capstyle="butt", zorder=1)
        ratios = np.array([score.expected, score.least, score.most]) / score.counted
        ratio, *ends = ratios.clip(*RATIOS)
        colour = SERIES[0] if score.label == BEST_LABEL else MUTED
        marker = {RATIOS[0]: "<", RATIOS[1]: ">"}.get(ratio, "o")
        axes.plot(ends, [row, row], color=colour)
        axes.plot(ratio, row, marker, color=colour, ms=7, clip_on=False)
    axes.axvline(1, color=INK, lw=1)
    axes.set(xscale="log", xlim=RATIOS, ylim=(len(scores) - 0.5, -0.5))
    axes.set_xlabel("Predicted capsizes over counted (left of 1 is on the unsafe side)")
    axes.set_yticks(range(len(scores)), [score.label for score in scores])
    axes.grid(axis="y", visible=False)
    return figure
