"""A plan as plain values, so that a forecast is decoded once for all of a study's loadings."""

from dataclasses import asdict

import numpy as np

from capsize_atlas.core.problems import Problem
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage.plan import PassagePlan, WaveChart
from capsize_atlas.passage.track import Track
from capsize_atlas.sea.forecast import SampledSeas


def stored(plan: PassagePlan) -> Record:
    return {
        "route": plan.route,
        "forecast": plan.forecast,
        "warnings": list(map(asdict, plan.warnings)),
        "departure": str(plan.departure),
        "track": asdict(plan.track),
        "seas": plan.seas._asdict(),
        "chart": plan.chart and plan.chart._asdict() | {"time": str(plan.chart.time)},
    }


def restored(record: Record) -> PassagePlan:
    """JSON has null for NaN."""
    seas, chart = record["seas"], record["chart"]
    hs, tp, waves_from = (np.array(seas[key], float) for key in ("hs", "tp", "waves_from"))
    if chart:
        lat, lon, heights = (np.array(chart[key], float) for key in ("lat", "lon", "hs"))
        chart = WaveChart(np.datetime64(chart["time"]), lat, lon, heights)
    return PassagePlan(
        record["route"],
        record["forecast"],
        [Problem(**each) for each in record["warnings"]],
        np.datetime64(record["departure"]),
        Track(**{key: np.array(values) for key, values in record["track"].items()}),
        SampledSeas(hs, tp, waves_from, np.array(seas["unknown"], np.int8)),
        chart,
    )
