"""A loading's verdicts in one buoy's recorded storms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.core.verdicts import PASS, UNDETERMINED, probability, rate_limit
from capsize_atlas.risk import exposure
from capsize_atlas.risk.beam_seas import BeamHazard, on_the_beam
from capsize_atlas.risk.exposure import SHARES, TOTALS, WINDOWS, AccumulatedRisk, History
from capsize_atlas.risk.rates import UPPER, Predict
from capsize_atlas.risk.record import seconds
from capsize_atlas.risk.sea_verdicts import SeaVerdicts, attainable_speeds
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import Advice

_CHOICE = ["course", "speed", "heading", *TOTALS, *WINDOWS, "worst_start", "verdict", *SHARES]


def ride_out_storms(
    record: pd.DataFrame,
    storms: pd.DataFrame,
    predict: Predict,
    handling: Handling,
    advice: Advice,
    hazard: BeamHazard | None,
) -> tuple[list[AccumulatedRisk], pd.DataFrame]:
    """Each storm's risk in every sailing condition, and the verdicts on its best and worst.

    Where any of its seas can hold her critical wave, the best is off the beam, and the worst is
    no pass. The last column has those waves per hour in the steepest sea, and otherwise 0.
    """
    histories = exposure.storm_histories(record, storms, predict, advice.hours)
    time, waves = seconds(record) / HOUR, _critical_waves(record, advice, hazard)
    risks, rows = [], []
    for place, (history, cut_short) in enumerate(zip(histories, storms["cut_short"], strict=True)):
        risks.append(risk := history.ride_out(advice.hours))
        terms = history, handling, cut_short, advice.probability
        best, worst = exposure.storm_choices(risk, *terms)
        if most := waves[np.searchsorted(time, history.time)].max():
            off_the_beam = np.where(on_the_beam(history.rates.headings), np.nan, risk.total)
            best, _ = exposure.storm_choices(replace(risk, total=off_the_beam), *terms)
            worst["verdict"] = UNDETERMINED if worst["verdict"] == PASS else worst["verdict"]
        rows += [{"storm": place, "critical_waves": most} | choice for choice in (best, worst)]
    about = storms[["name", "peak_time", "peak_hs", "peak_spike", "cut_short"]]
    columns = [*_CHOICE, "critical_waves"]
    table = pd.DataFrame(rows, columns=["storm", *columns]).join(about, on="storm")
    table["worst_start"] = pd.to_datetime(table["worst_start"] * HOUR, unit="s").dt.round("min")
    return risks, table[["storm", *about, *columns]]


def _critical_waves(record: pd.DataFrame, advice: Advice, hazard: BeamHazard | None) -> Array:
    """Per hour on her beam, in each record whose sea holds more than the limit allows."""
    waves = np.zeros(len(record))
    if hazard is not None:
        known = ((record["hs"] > 0) & (record["tp"] >= 0.1)).to_numpy()
        # Each sea is rounded to a higher and steeper one, so that few need working out.
        tenths = np.ceil(10 * record["hs"][known]) + 1j * np.floor(10 * record["tp"][known])
        seas, place = np.unique(tenths.to_numpy(), return_inverse=True)
        waves[known] = hazard.per_hour(seas.real / 10, seas.imag / 10)[place]
    return np.where(waves > rate_limit(advice.probability, advice.hours), waves, 0)


def storm_as_one_sea(
    risk: AccumulatedRisk,
    history: History,
    peak: xr.Dataset,
    handling: Handling,
    advice: Advice,
    waves: float,
) -> SeaVerdicts:
    """For one order to hold throughout: the worst window's mean rate, and the `peak`'s rolling."""
    chance = np.where(risk.unknown_time > 0, np.nan, risk.worst[UPPER])
    rolls = peak.get("roll_rate_upper")
    return SeaVerdicts(
        history.rates.speeds,
        history.rates.headings,
        -np.log1p(-np.minimum(chance, 1 - 1e-12)) / advice.hours,
        rate_limit(advice.probability, advice.hours),
        attainable_speeds(handling, history.hs.max(), history.hs.max()),
        waves,
        None if rolls is None else rolls.transpose("speed", "heading").to_numpy().astype(float),
    )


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
