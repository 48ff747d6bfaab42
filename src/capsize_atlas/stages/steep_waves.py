"""Dahle, Myrhaug and Dahl's analysis of one loading."""

from typing import get_args

import numpy as np
import xarray as xr

from capsize_atlas.build.job import Job
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.core.storage import save_dataset
from capsize_atlas.estimators import steep_waves
from capsize_atlas.readers.config import config_problem
from capsize_atlas.report.pages.steep_waves_page import write_steep_waves_page
from capsize_atlas.risk.climate import Climate
from capsize_atlas.risk.published_climates import built_in
from capsize_atlas.stages.climates import load_climates
from capsize_atlas.study.risk import BuiltInClimate
from capsize_atlas.study.steep_waves import SteepWaves

_NO_VERDICT = "For comparing ships. It is not a probability of capsize, and gives no verdict."
_PAPER = "Dahle, Myrhaug and Dahl (1988)"


def analyse_steep_waves(job: Job) -> None:
    settings = _settings(job)
    climate = _climates(job, settings.climate)[settings.climate]
    save_dataset(_variables(settings, climate), job.output["steep_waves"])
    subject = f"{job.ship_name}, {job.loading_name}"
    if job.ship.length >= steep_waves.LONGEST_SHIP:
        cause = (
            f"{subject}: the analysis of steep waves is for ships under "
            f"{steep_waves.LONGEST_SHIP:g} m, and she is {job.ship.length:g} m long."
        )
        job.warn(Problem("", None, cause))
    if climate.unknown_share:
        cause = f"{subject}: the climate for steep waves misses part of the year."
        job.warn(Problem("", None, cause, "Her index is left out of the atlas. Choose another."))


def draw_steep_waves(job: Job) -> None:
    settings = _settings(job)
    write_steep_waves_page(job, settings, _climates(job, settings.climate))


def _settings(job: Job) -> SteepWaves:
    if job.loading.steep_waves is None:
        raise ValueError(f"{job.loading_name} has no steep_waves")
    return job.loading.steep_waves


def _climates(job: Job, chosen: str) -> dict[str, Climate]:
    """The loading's own climate, then Halten and the study's, for comparison."""
    gamma = job.study.spectrum.enhancement
    own = load_climates(job.input("climates"))
    known = {name: built_in(name, gamma) for name in get_args(BuiltInClimate)} | own
    if chosen not in known:
        keys = ("ships", job.ship_name, "loadings", job.loading_name, "steep_waves", "climate")
        cause = f"there is no climate named {chosen!r}."
        remedy = f"Choose from: {', '.join(known)}. A buoy's record must cover all four seasons."
        raise InputError(config_problem(job.sources.folder, keys, cause, remedy))
    return {name: known[name] for name in (chosen, "halten", *own)}


def _variables(settings: SteepWaves, climate: Climate) -> xr.Dataset:
    """The loading's part of the atlas, with its CF attributes."""
    outcome, stability = (
        steep_waves.analyse(settings, climate.seas),
        steep_waves.stability(settings),
    )
    known = np.nan if climate.unknown_share or outcome.seas.empty else 1.0
    hs, tz = steep_waves.TABLE_HS, steep_waves.TABLE_TZ
    scalars = {
        "steep_wave_exposure": (
            known * outcome.exposure,
            _cf("weighted share of waves that are critical and from the side, eq. 2", "1"),
        ),
        "steep_wave_index": (
            known * outcome.capsize_index,
            _cf("index of capsize in steep waves from the side, eq. 3", "1", comment=_NO_VERDICT),
        ),
        "steep_wave_count": (
            known * outcome.waves,
            _cf("critical waves expected from the side in one year", "1"),
        ),
        "steep_wave_critical_height": (settings.critical_height, _cf("critical wave height", "m")),
        "steep_wave_critical_steepness": (
            settings.critical_steepness,
            _cf("critical crest front steepness", "1"),
        ),
        "gz_energy": (
            stability.energy if stability else np.nan,
            _cf("displacement times the area under the GZ curve, eq. 7", "tonne m degree"),
        ),
        "gz_range": (
            stability.range if stability else np.nan,
            _cf("heel at which GZ vanishes, she floods, or the given curve ends", "degree"),
        ),
    }
    dataset = xr.Dataset(
        {name: ((), float(value), attributes) for name, (value, attributes) in scalars.items()},
        coords={
            "steep_hs": ("steep_hs", hs, _cf("significant wave height", "m")),
            "steep_tz": ("steep_tz", tz, _cf("mean zero-crossing period", "s")),
        },
    )
    dataset["steep_wave_probability"] = (
        ("steep_hs", "steep_tz"),
        steep_waves.probabilities(settings, hs[:, None], tz),
        _cf("share of waves over the critical height and steepness, eq. 5", "1"),
    )
    return dataset


def _cf(long_name: str, units: str, **more: str) -> dict[str, str]:
    return {"long_name": long_name, "units": units, "references": _PAPER, **more}
