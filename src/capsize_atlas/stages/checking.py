"""Reading every input of a study, with no build: what `capsize-atlas check` reports."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from capsize_atlas.audit.records import find_record
from capsize_atlas.build.build import is_current
from capsize_atlas.core import layout
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.archives.catalogue import Catalogue
from capsize_atlas.readers.archives.loading import LoadingReader
from capsize_atlas.readers.archives.summary import summarise
from capsize_atlas.readers.campaign.records import owner_of
from capsize_atlas.readers.config import config_problem, load_study, sound_part
from capsize_atlas.readers.findings import Findings
from capsize_atlas.readers.sources import Sources
from capsize_atlas.sea.constants import HOUR
from capsize_atlas.stages.risk_inputs import check_inputs, unknown_names
from capsize_atlas.stages.runs import MOST_HELPERS, helpers, history_cache, simulated_name
from capsize_atlas.study import Loading, Study
from capsize_atlas.study.doubts import with_reasons

_MANY_RUNS = 1_000_000  # or hours, in one loading
_MANY_SEAS = 10_000
_SIMULATED = 1000  # hours in a core-second; this and the next are from docs/performance.md
_RUNS_IN_A_GB = 1_000_000


@dataclass(frozen=True)
class CheckedLoading:
    ship: str
    name: str
    archives: dict[str, Any]  # their summary
    to_simulate: int  # runs
    next_command: str = ""  # if she has a campaign and no runs: `simulate`, or `plan` by hand


@dataclass
class Checked:
    """What could be read, and what was wrong with the rest."""

    zero_heading: str
    loadings: list[CheckedLoading] = field(default_factory=list)
    buoys: list[dict[str, Any]] = field(default_factory=list)
    climates: list[dict[str, Any]] = field(default_factory=list)
    missions: list[dict[str, Any]] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)


def check_study(folder: Path) -> Checked:
    """It writes nothing, simulates nothing and downloads nothing."""
    try:
        study = load_study(folder)
    except InputError as error:
        if (rest := sound_part(folder)) is None:
            raise
        left_out = unknown_names(rest, folder)  # which may be those of the faulty parts
        more = [each for each in _check(rest, folder).findings.errors if each not in left_out]
        raise InputError(*error.problems, *more) from None
    return _check(study, folder)


def _check(study: Study, folder: Path) -> Checked:
    checked, sources = Checked(study.zero_heading), Sources(folder.resolve())
    settings = study.model_dump(mode="json")
    cache = history_cache(sources.folder, writable=False)
    with helpers(min(os.cpu_count() or 1, MOST_HELPERS)) as cores:
        for ship, name, loading in study.loadings():
            with checked.findings.catching():
                reader = LoadingReader(study, ship, name, Catalogue(sources, cache), cores)
                table = sources.folder / layout.job_folder("simulated", ship, name) / "runs.csv"
                made = table.exists() and is_current(find_record(table.parent), settings)
                simulated = {simulated_name(ship, name): table} if made else {}
                summary = summarise(reader.read(checked.findings, simulated))
                awaited = 0 if made else _to_simulate(loading)
                checked.findings.warnings += _too_long(awaited, ship, name, loading, folder)
                checked.loadings.append(
                    CheckedLoading(ship, name, summary, awaited, _next(loading))
                )
    with checked.findings.catching():
        inputs = check_inputs(study, sources)
        checked.buoys, checked.climates = inputs.buoys, inputs.climates
        checked.missions = inputs.missions
        checked.findings.warnings += with_reasons(inputs.warnings, study.accepted_doubts)
    checked.findings.warnings += _stray_batches(study, folder)
    checked.findings.warnings += _too_fine(study, folder)
    if not checked.findings.errors:
        checked.findings.warnings += _idle_acceptances(study, checked.findings.warnings, folder)
    return checked


def _next(loading: Loading) -> str:
    if not (loading.campaign and loading.awaits_runs):
        return ""
    return "simulate" if loading.campaign.command else "plan"


def _stray_batches(study: Study, folder: Path) -> list[Problem]:
    """Those of a ship or loading that was renamed."""
    files = (path.relative_to(folder) for path in folder.glob(f"{layout.CAMPAIGN}/*/*/batch-*/*"))
    homes = {layout.campaign_folder(ship, name) for ship, name, _ in study.loadings()}
    cause = "these batches are of no loading in the config, so they are not read."
    remedy = "If a ship or loading was renamed, rename her folder too."
    stray = {owner_of(file.as_posix()) for file in files} - homes - {""}
    return [Problem(home, None, cause, remedy) for home in sorted(stray)]


def _idle_acceptances(study: Study, warnings: list[Problem], folder: Path) -> list[Problem]:
    """One that is misspelt, or left over, might come to cover a doubt that nobody looked into."""
    return [
        config_problem(
            folder,
            ("accepted_doubts", place),
            f"no doubt {each.doubt!r} is raised about {each.file}.",
            "Correct the entry, or remove it.",
        )
        for place, each in enumerate(study.accepted_doubts)
        if not any(map(each.covers, warnings))
    ]


def _too_fine(study: Study, folder: Path) -> list[Problem]:
    seas = len(study.grid.hs or range(20)) * len(study.grid.tp)
    cause = f"the grid has {seas:,} sea states, and each is computed and drawn for every loading."
    remedy = "Take longer steps. Guidance interpolates between them."
    return [config_problem(folder, ("grid",), cause, remedy)] if seas > _MANY_SEAS else []


def _too_long(runs: int, ship: str, name: str, loading: Loading, folder: Path) -> list[Problem]:
    hours = runs * loading.simulate.duration / HOUR if loading.simulate else 0
    if runs <= _MANY_RUNS and hours <= _MANY_RUNS:
        return []
    cause = (
        f"`simulate` asks for {runs:,} runs. That is about {hours / _SIMULATED / 60:,.0f} minutes "
        f"of one core, and {runs / _RUNS_IN_A_GB:,.0f} GB of memory to read them."
    )
    remedy = "Lower `runs`, and let `capsize-atlas plan` choose where more are needed."
    return [config_problem(folder, ("ships", ship, "loadings", name, "simulate"), cause, remedy)]


def _to_simulate(loading: Loading) -> int:
    if (asked := loading.simulate) is None:
        return 0
    return len(asked.seaways) * len(asked.speeds) * len(asked.headings) * asked.runs
