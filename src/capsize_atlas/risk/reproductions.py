"""The papers' published figures, computed again by this installation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from capsize_atlas.core.run_columns import RUN_COLUMNS
from capsize_atlas.estimators import encounters, published, regression, steep_waves
from capsize_atlas.estimators.interface import Case
from capsize_atlas.risk.annual import hourly_probability
from capsize_atlas.risk.published_climates import built_in
from capsize_atlas.sea.constants import HOUR
from capsize_atlas.sea.spectra import to_peak_period
from capsize_atlas.sea.steep_waves import steep_wave_probability
from capsize_atlas.study.methods import Methods
from capsize_atlas.study.steep_waves import SteepWaves

CUTTER = Case(length=107, capsize_angle=90, methods=Methods(pool_speeds=True))


@dataclass(frozen=True)
class Reproduction:
    title: str
    tolerance: float  # as a share of the published figure
    digits: int  # that the paper prints
    rows: list[tuple[str, float, float]]  # what it is, as published, and as computed

    @property
    def differences(self) -> list[float]:
        return [computed / printed - 1 for _, printed, computed in self.rows]

    @property
    def largest(self) -> float:
        return float(np.max(np.abs(self.differences)))

    @property
    def agrees(self) -> bool:
        return self.largest <= self.tolerance


def comparisons() -> dict[str, Reproduction]:
    return {
        "sheinberg": Reproduction("Sheinberg et al., Table 1", 0.005, 3, _sheinberg()),
        "leadbetter": Reproduction("Leadbetter et al., Table 1", 0.065, 3, _leadbetter()),
        "dahle_2": Reproduction("Dahle et al., Table 2", 0.12, 2, _dahle_table_2()),
        "dahle_6": Reproduction("Dahle et al., Table 6", 0.17, 1, _dahle_table_6()),
        "dahle_7": Reproduction("Dahle et al., Table 7", 0.05, 2, _dahle_table_7()),
        "mctaggart": Reproduction("McTaggart et al., hourly limit", 0.125, 1, _mctaggart()),
    }


def _count_table(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(source="", line=0).reindex(columns=list(RUN_COLUMNS)).astype(RUN_COLUMNS)


def _sheinberg() -> list[tuple[str, float, float]]:
    rows = pd.DataFrame(published.SHEINBERG_TABLE_1)
    rows = rows.assign(tp=to_peak_period(rows.tz, "tz"), speed=15, heading=45, runs=50)
    found = encounters.statistics(_count_table(rows.assign(duration=1800)), CUTTER).squeeze()
    names = {
        "encounter_period": "encounter period, s",
        "wave_probability": "probability per wave",
        "target_probability": "probability in 1 hour",
    }
    return [
        (f"Tz {tz} s, {capsizes} capsizes: {words}", rows[name][row], float(found[name][row]))
        for row, (tz, capsizes) in enumerate(zip(rows.tz, rows.capsizes, strict=True))
        for name, words in names.items()
    ]


def _leadbetter() -> list[tuple[str, float, float]]:
    rows = pd.DataFrame(
        [
            (t1, speed, heading, printed)
            for t1, column in published.LEADBETTER_TABLE_1.items()
            for (speed, heading), printed in zip(
                published.LEADBETTER_SAILING_CONDITIONS, column, strict=True
            )
        ],
        columns=["t1", "speed", "heading", "printed"],
    )
    # Each row becomes a count of 1,000 capsizes in as many one-hour runs as its probability needs.
    rows = rows.assign(hs=5.0, tp=to_peak_period(rows.t1, "t1"), duration=HOUR, capsizes=1000)
    fitted = regression.fit(_count_table(rows.assign(runs=np.rint(1000 / rows.printed))), CUTTER)
    rates = regression.predict(fitted, rows.hs.to_numpy(), rows.tp.to_numpy()).rate
    return [
        (
            f"T₁ {t1} s, {speed} kn, {heading}°",
            rows.printed[row],
            float(-np.expm1(-rates[row].sel(speed=speed, heading=heading))),
        )
        for row, (t1, speed, heading) in enumerate(rows[["t1", "speed", "heading"]].to_numpy())
    ]


def _dahle_table_2() -> list[tuple[str, float, float]]:
    return [
        (
            f"Hc {height} m, Hs {hs} m, Tz {tz} s",
            printed,
            float(steep_wave_probability(hs, tz, height, 0.25)),
        )
        for height, cells in published.DAHLE_TABLE_2.items()
        for hs, row in cells.items()
        for tz, printed in row.items()
    ]


def _dahle_table_6() -> list[tuple[str, float, float]]:
    heights = np.array(list(published.DAHLE_TABLE_6), float)
    weights = steep_waves.weights(SteepWaves(critical_height=4), heights)
    return [
        (f"Hs {hs} m", printed, weight)
        for (hs, printed), weight in zip(published.DAHLE_TABLE_6.items(), weights, strict=True)
    ]


def _dahle_table_7() -> list[tuple[str, float, float]]:
    seas = built_in("halten").seas
    return [
        (
            f"Hc {height} m, P₂ = {share}",
            printed,
            steep_waves.analyse(
                SteepWaves(critical_height=height, time_at_sea=share), seas
            ).exposure,
        )
        for (share, height), printed in published.DAHLE_TABLE_7.items()
    ]


def _mctaggart() -> list[tuple[str, float, float]]:
    hourly = hourly_probability(1e-4, at_sea=0.3)
    return [("10⁻⁴ a year, with 30% of it at sea, per hour", published.MCTAGGART_HOURLY, hourly)]
