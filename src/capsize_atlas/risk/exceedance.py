"""The rates of rolling beyond several angles, each a model that stands in for the capsizes'."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.estimators import best
from capsize_atlas.estimators.interface import Case, Evidence
from capsize_atlas.sea.constants import Array

ROLL_RATE = "roll_rate"  # in the name of each of a fit's tables for `model.roll_angle`


def fit_angles(
    runs: pd.DataFrame, case: Case, model: xr.Dataset, angles: Sequence[float]
) -> xr.Dataset:
    """The tables that differ from those of `model`, her fit for capsize, by `angle`."""
    unseen = (runs["capsizes"] < runs["runs"]) & (runs["max_roll"].isna() | (runs["runs"] > 1))
    parts = []
    for angle in angles:
        # A capsize is a roll beyond any angle, and ends the run: nothing lies beyond it.
        is_capsize = angle >= case.capsize_angle
        if is_capsize:
            fitted = model
            tables = model[[f"log_rate{end}" for end in best.SUFFIXES]]
        else:
            asked = replace(case, model=case.model.model_copy(update={"roll_angle": angle}))
            fitted = model if angle == case.model.roll_angle else best.fit(runs, asked)
            names = _roll_tables(fitted)
            tables = fitted[names].rename({name: name.replace(ROLL_RATE, "rate") for name in names})
        parts.append(
            tables.drop_attrs()
            .drop_encoding()
            .assign(
                event=min(angle, case.capsize_angle),
                gaps="" if is_capsize else fitted.attrs["roll_gaps"],
                runs_left_out=np.int8(unseen.any() and not is_capsize),
            )
        )
    return xr.concat(parts, pd.Index(angles, dtype=float, name="angle"))


def _roll_tables(fitted: xr.Dataset) -> list[str]:
    return [str(name) for name in fitted.data_vars if ROLL_RATE in str(name)]


@dataclass(frozen=True)
class Exceedance:
    """Rolls beyond one angle. `predict` gives their rate under the names of the capsize rate."""

    angle: float  # degrees; at most her capsize angle
    gaps: str  # why some sailing conditions have no rate
    runs_left_out: bool  # for want of their largest roll
    fitted: xr.Dataset

    @classmethod
    def of(cls, model: xr.Dataset, angles: xr.Dataset, angle: float) -> "Exceedance":
        """From her fit for capsize, and what `fit_angles` gave."""
        one = angles.sel(angle=angle, drop=True)
        tables = one.drop_vars(["event", "gaps", "runs_left_out"])
        fitted = model.drop_vars(_roll_tables(model)).assign(tables.data_vars)
        return cls(float(one["event"]), str(one["gaps"].item()), bool(one["runs_left_out"]), fitted)

    @property
    def caveat(self) -> str:
        return "".join(said[0].upper() + said[1:] for said in shortfalls([self]))

    def predict(self, hs: Array, tp: Array) -> xr.Dataset:
        predicted = best.predict(self.fitted, hs, tp)
        evidence = predicted["evidence"]
        if self.runs_left_out:  # the model's record of what was simulated includes them
            evidence = xr.full_like(evidence, Evidence.EXTRAPOLATED)
        return predicted.assign(evidence=evidence.where(predicted["rate"].notnull(), Evidence.NONE))


def shortfalls(events: Iterable[Exceedance]) -> list[str]:
    """What their rates lack, once for all the angles that share a cause."""
    angles: dict[str, list[str]] = {}
    for event in events:
        if event.gaps or event.runs_left_out:
            angles.setdefault(event.gaps, []).append(f"{event.angle:g}°")
    return [
        f"some or all speeds and headings have no {rate}. {why}"
        if why
        else f"the {rate} leaves out the conditions in which a survivor has no max_roll."
        for why, named in angles.items()
        for rate in [f"rate of rolling beyond {', '.join(named)}"]
    ]
