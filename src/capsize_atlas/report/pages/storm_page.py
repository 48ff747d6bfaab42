"""The page of one buoy: its storms, and how long they last."""

from typing import Any

import numpy as np
import pandas as pd

from capsize_atlas.report.charts import storm_figures
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.risk.climate import HOURS_PER_YEAR
from capsize_atlas.risk.record import hours_above, step_hours
from capsize_atlas.risk.storms import (
    LONGEST_LULL,
    fit_power_law,
    spells_by_metre,
    storm_durations,
    with_durations,
)

HIGHEST_SHOWN = 4  # besides those with names
AROUND = pd.Timedelta(hours=LONGEST_LULL)  # of a storm's history, before and after it


def storm_title(name: str, peak_time: pd.Timestamp) -> str:
    day = f"{peak_time.day} {peak_time.month_name()} {peak_time.year}"
    return f"{name}, {day}" if name else day


def featured(storms: pd.DataFrame, count: int) -> pd.DataFrame:
    """The named storms and the `count` highest, highest first."""
    ranked = storms.sort_values("peak_hs", ascending=False, kind="stable")
    return ranked[(ranked["name"] != "") | (np.arange(len(ranked)) < count)]


def write_storm_page(
    folder: PageFolder, record: pd.DataFrame, storms: pd.DataFrame, about: dict[str, Any]
) -> dict[str, Any]:
    """Returns the record in brief, for the list of buoys."""
    label, threshold = folder.buoy.label(folder.buoy_name), folder.buoy.storm_threshold
    synthetic = folder.buoy.synthetic is not None
    page = Page(
        folder,
        "index.md",
        "Synthetic storms" if synthetic else "Storms",
        label=label,
        notional=synthetic,
    )
    peak, hours = record.iloc[int(record["hs"].argmax())], step_hours(record).sum()
    statistics = spells_by_metre(record)
    levels = [threshold, *statistics["hs"][statistics["hs"] > threshold]]
    table = with_durations(record, storms, levels)
    table.insert(0, "storm", np.arange(len(table)) + 1)
    marked = {"record": "synthetic"} if synthetic else {}
    brief: dict[str, Any] = {
        "span": [storm_title("", time) for time in record["time"].iloc[[0, -1]]],
        "storm_count": len(storms),
        "peak_hs": float(peak["hs"]),
        "peak_day": storm_title("", peak["time"]),
        "peak_spike": bool(peak["spike"]),
    }
    page.write(
        "storms.md.j2",
        synthetic=synthetic,
        threshold=threshold,
        lull=LONGEST_LULL,
        about=about,
        spikes_kept=folder.buoy.spikes == "keep",
        records=len(record),
        hours=hours,
        years=hours / HOURS_PER_YEAR,
        cut_short=int(storms["cut_short"].sum()),
        statistics=statistics.to_dict("records"),
        downloads=[
            page.csv(table.assign(**marked), "storms", "Every storm, with its hours above each Hs"),
            page.csv(
                _histories(record, storms).assign(**marked), "histories", "Every storm's history"
            ),
        ],
        **_storms(page, label, record, storms, levels),
        **_across_storms(page, label, statistics),
        **brief,
    )
    return brief


def _storms(
    page: Page, label: str, record: pd.DataFrame, storms: pd.DataFrame, levels: list[float]
) -> dict[str, Any]:
    chosen, threshold = featured(storms, HIGHEST_SHOWN), page.folder.buoy.storm_threshold
    if chosen.empty:
        return {"storms": [], "comparison": None}
    fine = np.arange(threshold, chosen["peak_hs"].max() + 0.1, 0.1)
    spans = {level: storm_durations(record, storms, level) for level in levels}
    shown, curves = [], []
    for place, storm in zip(chosen.index, chosen.to_dict("records"), strict=True):
        title = storm_title(storm["name"], storm["peak_time"])
        own = record.iloc[storm["first"] : storm["last"] + 1]
        curve = np.array([hours_above(own, level) for level in fine])
        curves.append((chart_title(title) + " (at least)" * storm["cut_short"], curve))
        figure = storm_figures.history(_around(record, storm), threshold, chart_title(title, label))
        chart = page.figure(figure, f"storm-{place}", f"Hs and peak period against time: {title}")
        hours = [(level, *(each[place] for each in spans[level])) for level in levels]
        shown.append(
            storm | {"title": title, "chart": chart, "hours": [row for row in hours if row[1]]}
        )
    figure = storm_figures.durations(fine, curves, chart_title("Duration against Hs", label))
    alt = "The hours that each of these storms spent above each Hs"
    return {"storms": shown, "comparison": page.figure(figure, "durations", alt)}


def _across_storms(page: Page, label: str, statistics: pd.DataFrame) -> dict[str, Any]:
    # Dahle's law is for seas from 1.5 m. Below that, spells last for weeks and follow no power.
    drawn = statistics[
        (statistics["mean_hours"] > 0) & (statistics["hs"] >= min(2, len(statistics)))
    ]
    if drawn.empty:
        return {"law": None, "means": None}
    law = fit_power_law(drawn)
    figure = storm_figures.mean_durations(
        drawn, law, chart_title("Mean duration against Hs", label)
    )
    alt = "The mean length of a spell above each Hs, with a fitted power law and Dahle's"
    return {"law": law, "means": page.figure(figure, "mean-durations", alt)}


def _around(record: pd.DataFrame, storm: dict[Any, Any]) -> pd.DataFrame:
    """The storm's records and those round it, with blanks at the ends to show a gap there."""
    ends = pd.DataFrame({"time": [storm["start"] - AROUND, storm["end"] + AROUND], "spike": False})
    rows = record[record["time"].between(ends["time"][0], ends["time"][1], inclusive="neither")]
    rows = pd.concat([ends[:1], rows, ends[1:]])
    return rows.assign(hours=(rows["time"] - storm["peak_time"]) / pd.Timedelta(hours=1))


def _histories(record: pd.DataFrame, storms: pd.DataFrame) -> pd.DataFrame:
    spans = [np.arange(first, last + 1) for first, last in storms[["first", "last"]].to_numpy()]
    rows = record.iloc[np.concatenate([np.arange(0), *spans])]
    number = np.repeat(np.arange(len(spans)) + 1, [len(span) for span in spans])
    time = np.char.add(np.datetime_as_string(rows["time"].to_numpy(), "m"), "Z")
    return pd.DataFrame({"storm": number, "time": time, "hs": rows["hs"], "tp": rows["tp"]})


def chart_title(title: str, label: str = "") -> str:
    """A title that fits a chart. The buoy's label keeps its end, which may say "synthetic"."""
    label = label if len(label) <= 28 else f"{label[:14]}…{label[-13:]}"
    title = title if len(title) <= 32 else f"{title[:12]}…{title[-19:]}"
    return f"{title} · {label}" if label else title
