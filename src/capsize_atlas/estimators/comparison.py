"""Every method beside the counts: in the simulated conditions, and in those held out of its fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.core.run_columns import CONDITION
from capsize_atlas.estimators import best, self_check
from capsize_atlas.estimators.interface import Case
from capsize_atlas.estimators.papers import METHODS
from capsize_atlas.estimators.sailing_conditions import SAILING_CONDITION
from capsize_atlas.sea.spectra import from_peak_period

PLENTY = 5  # capsizes, for a counted rate to be worth comparing with
BEST, BEST_LABEL = "best", "Best estimate"


@dataclass(frozen=True)
class MethodResults:
    """One loading's runs, and all that was made of them."""

    runs: pd.DataFrame
    counts: xr.Dataset
    fits: dict[str, xr.Dataset]  # by the method's name
    model: xr.Dataset


def rates_beside_counts(
    counts: xr.Dataset, fits: dict[str, xr.Dataset], gamma: float, model: xr.Dataset | None = None
) -> pd.DataFrame:
    """A row for each simulated condition: its counts, and each method's rate and bounds."""
    counts = counts.rename(seaway_hs="hs", seaway_tp="tp")
    hs, tp = counts.hs.to_numpy(), counts.tp.to_numpy()
    found = {m.name: m.module.predict(fits[m.name], hs, tp) for m in METHODS}
    if model is not None:
        found[BEST] = best.predict(model, hs, tp)
    for name, rates in found.items():
        for bound in ("", "_lower", "_upper"):
            counts[name + bound] = ("seaway", *SAILING_CONDITION), rates["rate" + bound].to_numpy()
    table = counts.to_dataframe().reset_index().query("runs > 0").drop(columns="seaway")
    table = table.set_index(CONDITION).sort_index().reset_index()
    table.insert(2, "tz", from_peak_period(table.tp, "tz", gamma))
    return table


def median_bias(name: str, conditions: pd.DataFrame) -> float | None:
    """A method's rate over the counted one, where capsizes are plentiful."""
    ratios = (conditions[name] / conditions.counted_rate)[conditions.capsizes >= PLENTY].dropna()
    return float(np.median(ratios)) if len(ratios) else None


@dataclass(frozen=True)
class Score:
    """One method's prediction of the held-out conditions for which it has a value."""

    label: str
    conditions: int
    counted: int
    expected: float  # capsizes, and
    least: float  # those at its lower bounds
    most: float  # and at its upper
    too_many: bool
    too_few: bool

    @classmethod
    def of(cls, label: str, predicted: pd.DataFrame) -> "Score":
        known = predicted[predicted.rate.notna()]
        lower, upper = known.rate_lower.to_numpy(), known.rate_upper.to_numpy()
        expected, least, most = (
            float(rates @ known.hours.to_numpy()) for rates in (known.rate.to_numpy(), lower, upper)
        )
        refuted = self_check.too_many(known, upper), self_check.too_few(known, lower)
        return cls(label, len(known), int(known.capsizes.sum()), expected, least, most, *refuted)


def score_methods(
    trial: self_check.Split, case: Case, fitted: xr.Dataset
) -> tuple[list[Score], pd.DataFrame]:
    """Fit each method without the held-out seaways. Gives the scores, and every prediction."""
    names = [f"rate{suffix}" for suffix in best.SUFFIXES]
    own = trial.held_out.assign(**{name: fitted[f"held_out_{name}"].to_numpy() for name in names})
    scores, table = [Score.of(BEST_LABEL, own)], own
    for method in METHODS:
        predicted = self_check.predict_held_out(method.module, trial, case)
        scores.append(Score.of(method.label, predicted))
        renamed = predicted[names].rename(columns=lambda name: name.replace("rate", ""))
        table = table.join(renamed.add_prefix(f"rate_{method.name}"))
    return scores, table
