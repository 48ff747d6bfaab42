"""The rows of criteria.csv for criteria on rolls beyond an angle, other than those of each sea."""

from typing import Any

import numpy as np
import pandas as pd

from capsize_atlas.core.numbers import percent
from capsize_atlas.core.verdicts import probability, rate_limit
from capsize_atlas.risk.annual import Operation, annual_risk
from capsize_atlas.risk.climate import Climate
from capsize_atlas.risk.exceedance import Exceedance
from capsize_atlas.risk.long_term import EvenSailing, Judged
from capsize_atlas.risk.published_climates import built_in
from capsize_atlas.risk.rates import VALUE, Predict, Rates
from capsize_atlas.sea.constants import HOUR, Array
from capsize_atlas.study import Study, imo
from capsize_atlas.study.risk import Criterion

Row = dict[str, Any]

NO_ACTION = "no-action"  # the guidance and the routing limit keep her from capsize, not from rolls


def imo_checks(
    study: Study, predict: Predict, lowest_tested: float
) -> tuple[EvenSailing, dict[str, Judged]]:
    """Those of IMO's checks over a climate that are in force: a rate per hour, and a share."""
    figures = study.risk.imo
    climate = built_in(figures.climate, study.spectrum.enhancement)
    sailing = EvenSailing.of(predict, climate, figures.slowest, figures.fastest, lowest_tested)
    judged: dict[str, Judged] = {
        imo.LONG_TERM: sailing.mean_rate(figures.long_term_rate * HOUR),
        imo.EXCLUDED_TIME: sailing.excluded_time(
            figures.short_term_rate * HOUR, figures.excluded_time
        ),
    }
    return sailing, {name: judged[name] for name in study.risk.imo_over_climate}


def imo_row(study: Study, name: str, sailing: EvenSailing, judged: Judged) -> Row:
    """The mean rate is given as the probability in an hour at that rate."""
    is_rate = name == imo.LONG_TERM
    speeds = " to ".join(dict.fromkeys(f"{speed:g}" for speed in sailing.speeds))
    note = f"Her time is spread evenly at {speeds}\u00a0kn and on every heading."
    bounds = probability(judged.bounds, 1) if is_rate else judged.bounds
    row = _row(study.risk.imo.climate, bounds, sailing.extrapolated, sailing.unknown_time, note)
    hours = 1.0 if is_rate else np.nan
    return row | {"verdict": judged.verdict, "untested": judged.untested, "hours": hours}


def annual_row(
    study: Study,
    ship: str,
    criterion: Criterion,
    predict: Predict,
    named: tuple[str, Climate],
    lowest_tested: float,
) -> Row:
    """A year with no avoiding action, in one of the study's climates."""
    (name, climate), risk = named, study.risk
    seas, limit = climate.with_calms(), rate_limit(risk.advice.probability, risk.advice.hours)
    operation = Operation(risk.profile_of(ship), study.ships[ship].handling, limit)
    rates = Rates.in_seas(predict, seas["hs"], seas["tp"])
    year = annual_risk(climate, rates, operation, "no-action", lowest_tested)
    label, note = risk.climate_label(name, study.buoys), " ".join(climate.caveats)
    row = _row(label, year.bounds, bool(year.extrapolated_time), year.unknown_time, note)
    outcome, mark = year.judge(criterion.probability, lowest_tested)
    return row | {"verdict": outcome, "untested": mark}


def _row(climate: str, bounds: Array, extrapolated: bool, unknown_time: float, note: str) -> Row:
    evidence = "extrapolated" if extrapolated else "interpolated"
    unknown = f" {percent(unknown_time)} of her time has no upper bound." * bool(unknown_time)
    return {
        "scope": f"{climate}: {NO_ACTION}",
        "climate": climate,
        "operating": NO_ACTION,
        **dict(zip(["value", "lower", "upper"], bounds, strict=True)),
        "evidence": "none" if np.isnan(bounds[VALUE]) else evidence,
        "note": note + unknown,
    }


def of_event(rows: pd.DataFrame, event: Exceedance) -> pd.DataFrame:
    """The rows, marked with the angle that they were judged at and with what its rate lacks."""
    return rows.assign(roll_angle=event.angle, note=(f"{event.caveat} " + rows["note"]).str.strip())
