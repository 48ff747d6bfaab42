"""Wave climates: the share of the year that each sea state takes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from capsize_atlas.risk.record import hours_represented, peak_periods
from capsize_atlas.sea.constants import Array
from capsize_atlas.sea.spectra import Period, from_peak_period, period_ratio, to_peak_period

HOURS_PER_YEAR = 8766.0
HS_CLASS, TP_CLASS = 0.25, 1.0  # m and s: the classes into which a record is sorted

_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_SEASON = np.array([0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 0])
_SEASON_NAMES = ["December to February", "March to May", "June to August", "September to November"]
FEWEST_HOURS = 168.0  # of record that can stand for a month
SHORT_RECORD = 10.0  # years


@dataclass(frozen=True)
class Climate:
    """The shares of `seas`, `calm_share` and `unknown_share` sum to 1."""

    title: str
    credit: str
    seas: pd.DataFrame  # hs, tp, tz, share
    calm_share: float = 0.0  # seas below the table's lowest
    unknown_share: float = 0.0  # seasons that a record does not cover
    caveats: tuple[str, ...] = ()
    stands_for: str = ""  # whose seas these are, where the title does not tell
    storms_avoided: bool = False  # by the ships that met them

    def with_calms(self) -> pd.DataFrame:
        """The seas, with the calm share spread over the lowest row's periods at half its Hs."""
        if not self.calm_share:
            return self.seas
        lowest = self.seas[self.seas["hs"] == self.seas["hs"].min()]
        share = self.calm_share * lowest["share"] / lowest["share"].sum()
        calms = lowest.assign(hs=lowest["hs"] / 2, share=share)
        return pd.concat([calms, self.seas], ignore_index=True)


def seas_of_table(
    hs: Array, period: Array, kind: Period, weight: Array, gamma: float = 1.0
) -> pd.DataFrame:
    """The occupied cells of a scatter table, with shares that sum to 1."""
    cells = pd.DataFrame({"hs": hs, "period": period, "weight": weight})[weight > 0]
    cells = cells.sort_values(["hs", "period", "weight"]).groupby(["hs", "period"]).sum()
    cells = cells.reset_index()
    tp = to_peak_period(cells["period"], kind, gamma)
    tz = cells["period"] if kind == "tz" else from_peak_period(tp, "tz", gamma)
    share = cells["weight"] / cells["weight"].sum()
    return pd.DataFrame({"hs": cells["hs"], "tp": tp, "tz": tz, "share": share})


def year_shares(record: pd.DataFrame) -> tuple[Array, list[str]]:
    """The share of the year that each record stands for, and the seasons that have none.

    Each calendar month gets its share of the year, however often it was recorded. A month with
    under a week of record takes the seas of its whole season, if that has a week.
    """
    hours, month = hours_represented(record), record["time"].dt.month.to_numpy() - 1
    shares, missing = np.zeros(len(record)), []
    for number, days in enumerate(_DAYS):
        for pool in (month == number, _SEASON[month] == _SEASON[number]):
            if (recorded := hours[pool].sum()) >= FEWEST_HOURS:
                shares[pool] += hours[pool] / recorded * days / _DAYS.sum()
                break
        else:
            missing.append(_SEASON_NAMES[_SEASON[number]])
    return shares, list(dict.fromkeys(missing))


def climate_of_record(record: pd.DataFrame, title: str, credit: str, gamma: float = 1.0) -> Climate:
    """The climate of a buoy record, weighted by time and corrected for missing seasons."""
    shares, missing = year_shares(record)
    tp = peak_periods(record, period_ratio("tz", gamma))
    rows = pd.DataFrame({"hs": record["hs"], "tp": tp, "share": shares})[shares > 0]
    seas = _classes(_with_borrowed_periods(rows))
    seas.insert(2, "tz", from_peak_period(seas["tp"], "tz", gamma))
    caveats = [
        f"The record has under a week of {season}: those seas are unknown." for season in missing
    ]
    if not np.isfinite(tp).any():
        caveats.append("The record has no wave periods, so its seas are unknown.")
    years = hours_represented(record).sum() / HOURS_PER_YEAR
    if years < SHORT_RECORD:
        caveats.append(
            f"The record holds only {np.floor(10 * years) / 10:g} years' worth of seas. It may "
            "miss the rare storms that carry most of the risk, or give one too much weight."
        )
    unknown = round(1 - float(seas["share"].sum()), 12) + 0.0
    return Climate(title, credit, seas, unknown_share=unknown, caveats=tuple(caveats))


def _with_borrowed_periods(rows: pd.DataFrame) -> pd.DataFrame:
    """A record with no period takes that of the record nearest to it in Hs."""
    known = rows.dropna().sort_values(["hs", "tp"])
    lacking = rows[rows["tp"].isna()]
    if known.empty or lacking.empty:
        return known
    position = np.interp(lacking["hs"], known["hs"], np.arange(len(known)))
    return pd.concat(
        [known, lacking.assign(tp=known["tp"].to_numpy()[np.rint(position).astype(int)])]
    )


def _classes(rows: pd.DataFrame) -> pd.DataFrame:
    """Records gathered into classes, each standing at the mean of its members."""
    weighted = rows.assign(hs=rows["hs"] * rows["share"], tp=rows["tp"] * rows["share"])
    sums = weighted.groupby(
        [rows["hs"].to_numpy() // HS_CLASS, rows["tp"].to_numpy() // TP_CLASS]
    ).sum()
    means = sums[["hs", "tp"]].div(sums["share"], axis=0).round(6)
    return means.assign(share=sums["share"]).reset_index(drop=True)
