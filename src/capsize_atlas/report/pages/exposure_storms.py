"""The part of the exposure page in which a loading rides out one buoy's storms."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from markupsafe import Markup

from capsize_atlas.core.names import slug
from capsize_atlas.core.storage import save_dataset
from capsize_atlas.core.verdicts import probability
from capsize_atlas.report.charts import exposure_figures
from capsize_atlas.report.markup import EXAMPLE_MARK, html
from capsize_atlas.report.pages.bridge_card import rolls_in_words
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.pages.storm_page import chart_title, featured, storm_title
from capsize_atlas.risk import exposure, storm_verdicts
from capsize_atlas.risk.beam_seas import BeamHazard
from capsize_atlas.risk.exposure import SHARES, TOTALS, WINDOWS, AccumulatedRisk, History
from capsize_atlas.risk.orders import HEAVY_ROLLING
from capsize_atlas.risk.rates import Predict, Rates
from capsize_atlas.risk.record import TIME_FORMAT
from capsize_atlas.risk.sea_verdicts import SeaVerdicts, SteeringOrder
from capsize_atlas.sea.constants import HOUR, Array

LISTED = 3  # of the highest storms, and again of the most dangerous, besides those with names


def storm_section(
    page: Page, predict: Predict, buoy: str, record: pd.DataFrame, storms: pd.DataFrame
) -> dict[str, Any]:
    label, window = page.folder.study.buoys[buoy].label(buoy), page.folder.study.risk.advice.hours
    section = {"buoy": buoy, "label": label, "count": len(storms)}
    if storms.empty:
        return section
    handling, advice = page.folder.ship.handling, page.folder.study.risk.advice
    hazard = BeamHazard.of(page.folder.study, page.folder.loading)
    risks, table = storm_verdicts.ride_out_storms(record, storms, predict, handling, advice, hazard)
    dangerous = storm_verdicts.most_dangerous(table)[:LISTED]
    listed = list(dict.fromkeys([*featured(storms, LISTED).index, *dangerous]))
    histories = list(exposure.storm_histories(record, storms.loc[listed], predict, window))
    waves = table.groupby("storm")["critical_waves"].max()
    rows = []
    for place, history in zip(listed, histories, strict=True):
        peak = _at_peak(predict, storms.loc[place].to_dict())
        sea = storm_verdicts.storm_as_one_sea(
            risks[place], history, peak, handling, advice, waves[place]
        )
        rows.append(_listed(table[table["storm"] == place], sea, window))
    first = storms.loc[listed[0]].to_dict()
    name = slug(f"storms-{slug(buoy)}")
    return section | {
        "cut_short": int(storms["cut_short"].sum()),
        "passing": storm_verdicts.storms_passed(table),
        "listed": rows,
        "steep": int((waves > 0).sum()),
        "chart": _chart(page, name, label, histories[0], rows[0]["order"], first),
        "downloads": [
            page.csv(_published(table, label), name, "Every storm"),
            _storm_dataset(page, name, label, storms, histories[0].rates, risks),
        ],
    }


def _at_peak(predict: Predict, storm: dict[Any, Any]) -> xr.Dataset:
    if not storm["peak_tp"] > 0:
        return xr.Dataset()
    return predict(np.array([storm["peak_hs"]]), np.array([storm["peak_tp"]])).isel(sea=0)


def _listed(rows: pd.DataFrame, sea: SeaVerdicts, window: float) -> dict[str, Any]:
    (best, worst), order = rows.to_dict("records"), sea.order()
    rolls = sea.rolls_at(order) if order else np.nan
    passes = order is not None and order.passes and not best["cut_short"]
    return {
        "title": storm_title(best["name"], best["peak_time"]),
        "order": order,
        "passes": passes,
        "chance": order and float(probability(order.upper, window)),
        "rolls": rolls_in_words(rolls) if rolls >= HEAVY_ROLLING else "",
        "worst": worst,
    }


def _chart(
    page: Page,
    name: str,
    label: str,
    history: History,
    order: SteeringOrder | None,
    storm: dict[Any, Any],
) -> object:
    so_far = storm_verdicts.probability_so_far(history)
    if not (
        curves := exposure_figures.order_and_worst(history.rates, order, so_far[:, -1], so_far)
    ):
        return ""
    title = storm_title(storm["name"], storm["peak_time"])
    shown = chart_title(title, label) + "\nCut short by a gap: at least this" * storm["cut_short"]
    hours = history.time - storm["peak_time"].timestamp() / HOUR
    figure = exposure_figures.through_storm(hours, history.hs, curves, shown)
    alt = (
        f"The chance of capsize through the storm, under the order and on the worst course: {title}"
    )
    return page.figure(figure, name, alt)


def _published(table: pd.DataFrame, label: str) -> pd.DataFrame:
    times = {name: table[name].dt.strftime(TIME_FORMAT) for name in ("peak_time", "worst_start")}
    shares = {name: _outward("upper", table[name].to_numpy(), 10, 2) for name in SHARES}
    table = table.assign(storm=table["storm"] + 1, **times, **shares, buoy=label)
    return rounded_outward(table.assign(steep_beam=table.pop("critical_waves") > 0))


def rounded_outward(table: pd.DataFrame) -> pd.DataFrame:
    """Probabilities to three figures, and no bound made narrower by it."""
    names = [name for name in table.columns if name.endswith(tuple(TOTALS))]
    return table.assign(**{name: _outward(name, table[name].to_numpy(), 10, 3) for name in names})


def _outward(name: str, values: Array, base: int, figures: int) -> Array:
    rounding = {"lower": np.floor, "upper": np.ceil}.get(name.split("_")[-1], np.rint)
    with np.errstate(divide="ignore", invalid="ignore"):
        step = float(base) ** (np.floor(np.log(values) / np.log(base)) - figures + 1)
        return np.where(values > 0, rounding((values / step).round(9)) * step, values)


def _storm_dataset(
    page: Page,
    name: str,
    label: str,
    storms: pd.DataFrame,
    rates: Rates,
    risks: list[AccumulatedRisk],
) -> Markup:
    bounds = np.stack([np.concatenate([each.total, each.worst]) for each in risks], axis=1)
    packed = {"zlib": True, "shuffle": True, "dtype": "float32"}  # eight bits are exact in that
    dataset = xr.Dataset(
        {
            variable: (("storm", "speed", "heading"), _outward(variable, values, 2, 8), {}, packed)
            for variable, values in zip(TOTALS + WINDOWS, bounds, strict=True)
        },
        {
            "storm": np.arange(len(storms), dtype=np.int32) + 1,
            "speed": ("speed", rates.speeds, {"units": "knot"}),
            "heading": (
                "heading",
                rates.headings,
                {"units": "degree", "comment": "0 is following seas"},
            ),
            "peak_time": ("storm", storms["peak_time"].to_numpy()),
            "cut_short": ("storm", storms["cut_short"].to_numpy(np.int8)),
        },
        {
            "title": "Probability of capsize in each storm, and in its worst window",
            "buoy": label,
            "window_hours": page.folder.study.risk.advice.hours,
            **({"comment": EXAMPLE_MARK} if page.notional else {}),
        },
    )
    save_dataset(dataset, page.file(f"{name}.nc"))
    link = '<a class="download" href="{}" download>On every course (NetCDF)</a>'
    return html(link, page.url(f"{name}.nc"))
