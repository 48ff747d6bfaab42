"""Each loading's rates on the grid, and each ship's atlas."""

from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from capsize_atlas import __version__
from capsize_atlas.atlas.about import About, Doubt
from capsize_atlas.atlas.assemble import assemble
from capsize_atlas.atlas.attributes import describe
from capsize_atlas.atlas.file import save_atlas
from capsize_atlas.atlas.tabulate import tabulate
from capsize_atlas.audit.records import sources_in
from capsize_atlas.build.job import Job
from capsize_atlas.core.digests import code_digest
from capsize_atlas.core.names import slug
from capsize_atlas.core.problems import Problem, fold
from capsize_atlas.core.storage import load_dataset, save_dataset, save_json
from capsize_atlas.estimators import best
from capsize_atlas.estimators.papers import METHODS
from capsize_atlas.sea.spectra import to_peak_period
from capsize_atlas.stages.methods import fitted_methods

# The sections of the config that an atlas's values rest on, besides its own ship's.
RECORDED = ("zero_heading", "grid", "spectrum", "reading", "model", "methods")
_APART: dict[str, Any] = {
    "provenance": True,
    "loadings": {"__all__": {"provenance"}},
}  # has its own


def tabulate_rates(job: Job) -> None:
    model = load_dataset(job.input("model"))
    fits = fitted_methods(job)
    papers = {each.name: partial(each.module.predict, fits[each.name]) for each in METHODS}
    counts = load_dataset(job.input("counts"))
    rates = tabulate(
        partial(best.predict, model), papers, counts, job.study.grid, job.study.spectrum.steepest
    )
    if "roll_rate" in rates:
        rates = describe(rates.assign(roll_angle=float(model.attrs["roll_angle"])))
    save_dataset(rates, job.output["rates"])


def atlas_of(job: Job) -> xr.Dataset:
    """Of the job's ship, or of its one loading."""
    kinds = ("rates", "rolls", "steep_waves")
    parts = [job.by_subject(name) for name in kinds if name in job.inputs]
    slices = {
        name: _slice([each[subject] for each in parts if subject in each])
        for name in job.ship.loadings
        for subject in [(job.ship_name, name)]
    }
    return assemble(job.ship, slices, _about(job))


def assemble_atlas(job: Job) -> None:
    atlas = atlas_of(job)
    save_atlas(atlas, job.output["atlas"])
    job.publish("atlas", f"atlas/{slug(job.ship_name)}.nc")
    save_json(atlas.attrs["identity"], job.output["identity"])


def _slice(parts: list[Path]) -> xr.Dataset:
    loaded = [load_dataset(part) for part in parts]
    return loaded[0] if len(loaded) == 1 else xr.merge(loaded, join="exact", compat="equals")


def _about(job: Job) -> About:
    study, ship, notices = job.study, job.ship, job.notices
    settings = {name: study.model_dump(mode="json", include={name})[name] for name in RECORDED}
    if study.risk.imo_over_climate:
        settings["imo"] = study.risk.imo.model_dump(mode="json")
    found = {name: _problems(notices, name) for name in ship.loadings}
    return About(
        ship=job.ship_name,
        length=ship.length,
        notional=ship.notional,
        tp_per_tz=float(to_peak_period(1.0, "tz", study.spectrum.enhancement)),
        steepest_sea=study.spectrum.steepest,
        lowest_tested_rate=best.LOWEST_TESTED_RATE,
        advice_criterion=study.risk.advice_criterion,
        criteria=study.risk.short_term(),
        criteria_in_force=[
            name for name in study.risk.short_term() if name in study.risk.in_force()
        ],
        roll_criteria=study.risk.on_rolls(),
        handling=ship.handling,
        provenance={name: study.provenance_of(job.ship_name, name) for name in ship.loadings},
        warnings={name: list(map(str, problems)) for name, problems in found.items()},
        doubts={name: _doubts(problems) for name, problems in found.items()},
        settings=settings | {"ship": ship.model_dump(mode="json", exclude=_APART)},
        inputs=sources_in(job.records.values()),
        code_version=__version__,
        code_digest=code_digest(),
    )


def _problems(notices: list[Problem], loading: str) -> list[Problem]:
    return fold(notice for notice in notices if notice.loading == loading)


def _doubts(problems: list[Problem]) -> list[Doubt]:
    return [
        Doubt(name=each.doubt, file=each.file, message=str(each), accepted=each.accepted or None)
        for each in problems
        if each.doubt
    ]
