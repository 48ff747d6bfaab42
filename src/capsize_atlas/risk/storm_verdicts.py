"""A loading's verdicts in one buoy's recorded storms."""

import numpy as np
import pandas as pd

from capsize_atlas.core.verdicts import PASS, probability
from capsize_atlas.risk import exposure
from capsize_atlas.risk.exposure import SHARES, TOTALS, WINDOWS, AccumulatedRisk, History
from capsize_atlas.risk.rates import Predict
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import Advice

_CHOICE = ["course", "speed", "heading", *TOTALS, *WINDOWS, "worst_start", "verdict", *SHARES]


def ride_out_storms(
    record: pd.DataFrame, storms: pd.DataFrame, predict: Predict, handling: Handling, advice: Advice
) -> tuple[list[AccumulatedRisk], pd.DataFrame]:
    """Each storm's risk in every sailing condition, and the verdicts on its best and worst."""
    histories = exposure.storm_histories(record, storms, predict, advice.hours)
    risks, rows = [], []
    for place, (history, cut_short) in enumerate(zip(histories, storms["cut_short"], strict=True)):
        risks.append(history.ride_out(advice.hours))
        choices = exposure.storm_choices(
            risks[-1], history, handling, cut_short, advice.probability
        )
        rows += [{"storm": place} | choice for choice in choices]
    about = storms[["name", "peak_time", "peak_hs", "peak_spike", "cut_short"]]
    table = pd.DataFrame(rows, columns=["storm", *_CHOICE]).join(about, on="storm")
    table["worst_start"] = pd.to_datetime(table["worst_start"] * HOUR, unit="s").dt.round("min")
    return risks, table[["storm", *about, *_CHOICE]]


def most_dangerous(verdicts: pd.DataFrame) -> list[int]:
    """The storms, by their risk in the best sailing condition and then in the worst."""
    ranked = verdicts.groupby("storm")["probability"].agg(["min", "max"]).fillna(0)
    return list(ranked.sort_values(["min", "max"], ascending=False, kind="stable").index)


def storms_passed(verdicts: pd.DataFrame) -> dict[str, int]:
    """How many she passes in the "best" sailing condition, and in the "worst"."""
    passed = verdicts["verdict"].eq(PASS).groupby(verdicts["course"]).sum()
    return {str(choice): int(count) for choice, count in passed.items()}


def probability_so_far(history: History) -> Array:
    """(3, time, speed, heading): of capsize since the storm began."""
    return np.moveaxis(probability(exposure.accumulate(history.hazards()), 1), 1, 0)
