"""The CF attributes of every variable in an atlas."""

import numpy as np
import xarray as xr

from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.estimators.papers import METHODS, Method
from capsize_atlas.study import imo

Attributes = dict[str, object]

PER_HOUR = "h-1"
VERDICTS = (UNDETERMINED, PASS, FAIL)  # by code; a cell that a loading lacks has 0
_HS = "sea_surface_wave_significant_height"
_TP = "sea_surface_wave_period_at_variance_spectral_density_maximum"


def _quantity(long_name: str, units: str, **more: object) -> Attributes:
    return {"long_name": long_name, "units": units} | more


def _flags(long_name: str, *meanings: str) -> Attributes:
    return {
        "long_name": long_name,
        "flag_values": np.arange(len(meanings), dtype=np.int8),
        "flag_meanings": " ".join(meanings),
    }


def _bounded_rate(name: str, what: str, **more: object) -> dict[str, Attributes]:
    return {
        name: _quantity(what, PER_HOUR, ancillary_variables=f"{name}_lower {name}_upper", **more),
        f"{name}_lower": _quantity(f"lower end of the 95% interval of {name}", PER_HOUR),
        f"{name}_upper": _quantity(f"upper end of the 95% interval of {name}", PER_HOUR),
    }


def _papers_rate(method: Method) -> dict[str, Attributes]:
    name, what = f"rate_{method.name}", f"capsize rate: {method.title}"
    more = {"references": method.source, "comment": "for comparison; no verdict rests on it"}
    if method.name == "critical_region":  # an integral over a region, which has no interval
        return {name: _quantity(what, PER_HOUR, **more)}
    return _bounded_rate(name, what, **more)


ATTRIBUTES: dict[str, Attributes] = {
    # Axes
    "loading": _quantity("number of the loading condition", "1"),
    "loading_name": {"long_name": "name of the loading condition"},
    "hs": _quantity("significant wave height", "m", standard_name=_HS),
    "tp": _quantity("spectral peak period", "s", standard_name=_TP),
    "fine_hs": _quantity("significant wave height of rate_upper_fine", "m"),
    "fine_tp": _quantity("spectral peak period of rate_upper_fine", "s"),
    "speed": _quantity("ship speed", "knot", standard_name="platform_speed_wrt_sea_water"),
    "heading": _quantity(
        "heading relative to the waves",
        "degree",
        comment="0 is following seas and 180 is head seas; port and starboard are alike",
    ),
    "exposure": _quantity("exposure time", "h"),
    "seaway": _quantity("number of the simulated seaway", "1"),
    "seaway_hs": _quantity("significant wave height of the simulated seaway", "m"),
    "seaway_tp": _quantity("spectral peak period of the simulated seaway", "s"),
    # The loadings
    "gm": _quantity("metacentric height", "m"),
    "capsize_angle": _quantity("roll angle that counts as a capsize", "degree"),
    "roll_period": _quantity("natural roll period", "s"),
    # The best estimate
    **_bounded_rate("rate", "capsize rate, best estimate"),
    "rate_upper_fine": _quantity(
        "rate_upper, also between the seas of the grid",
        PER_HOUR,
        comment="its logarithm is linear in 1/fine_hs^2 and in fine_tp",
    ),
    "method": _flags(
        "what the best estimate rests on", *(evidence.name.lower() for evidence in Evidence)
    ),
    "too_steep": _flags(
        "sea steeper than Buckley's envelope, which is rare", "can_occur", "too_steep"
    ),
    "probability": _quantity(
        "probability of capsize within the exposure time, best estimate",
        "1",
        ancillary_variables="probability_upper",
    ),
    "probability_upper": _quantity("upper end of the 95% interval of probability", "1"),
    "roll_angle": _quantity("roll angle whose exceedance roll_rate counts", "degree"),
    **_bounded_rate("roll_rate", "rate of rolling beyond roll_angle"),
    # Rolls beyond several angles, and the criteria on them
    "exceedance_angle": _quantity("roll angle whose exceedance exceedance_rate counts", "degree"),
    **_bounded_rate(
        "exceedance_rate", "rate of rolling beyond the lesser of exceedance_angle and capsize_angle"
    ),
    "exceedance_method": _flags(
        "what exceedance_rate rests on", *(evidence.name.lower() for evidence in Evidence)
    ),
    "roll_criterion": _quantity("number of the short-term criterion on rolls", "1"),
    "roll_criterion_name": {"long_name": "name of the criterion, as in roll_criteria"},
    "roll_verdict": _flags("verdict against the criterion on rolls", *VERDICTS),
    **_bounded_rate("imo_long_term_rate", "long-term mean failure rate", comment=imo.SOURCE),
    "imo_long_term_rate_verdict": _flags("verdict against imo-long-term", *VERDICTS),
    "imo_excluded_time": _quantity(
        "share of time in which the best estimate is over imo-short-term", "1", comment=imo.SOURCE
    ),
    "imo_excluded_time_lower": _quantity("share of time that fails imo-short-term", "1"),
    "imo_excluded_time_upper": _quantity("share of time that does not pass imo-short-term", "1"),
    "imo_excluded_time_verdict": _flags("verdict against imo-excluded-time", *VERDICTS),
    # The papers' methods
    **{name: each for method in METHODS for name, each in _papers_rate(method).items()},
    # What was simulated
    "runs": _quantity("runs simulated", "1"),
    "capsizes": _quantity("runs that capsized", "1"),
    "hours": _quantity("time simulated, up to each capsize", "h"),
    **_bounded_rate("counted_rate", "capsize rate by direct counting"),
    "encounter_period": _quantity("mean time between the waves met", "s"),
    "keeps_pace": _flags(
        "source of encounter_period", "regular_wave_formula", "encountered_spectrum"
    ),
    "waves_met": _quantity("waves met in the time simulated", "1"),
    "wave_probability": _quantity("probability of capsize per wave met, Target Estimator", "1"),
    "target_probability": _quantity("probability of capsize in one hour, Target Estimator", "1"),
    "target_deviation": _quantity("standard deviation of target_probability", "1"),
    "mean_time_to_capsize": _quantity("mean time to capsize, Target Estimator", "h"),
    "significant_roll": _quantity("mean of the runs' significant roll", "degree"),
}


def describe(dataset: xr.Dataset) -> xr.Dataset:
    """The dataset with its variables' attributes. One that is not in the table brings its own."""
    described = dataset.copy()
    for name, variable in described.variables.items():
        variable.attrs = dict(ATTRIBUTES.get(str(name), variable.attrs))
        if "long_name" not in variable.attrs:
            raise LookupError(f"{name} has no attributes in the table")
    return described
