"""Reading a loading's runs."""

import multiprocessing
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from capsize_atlas.build.job import Job
from capsize_atlas.build.workers import end_with_the_build
from capsize_atlas.core import layout
from capsize_atlas.core.digests import program_digest
from capsize_atlas.core.names import slug
from capsize_atlas.core.problems import Problem
from capsize_atlas.core.storage import save_json
from capsize_atlas.readers.archives.batches import Cores
from capsize_atlas.readers.archives.bias_checks import whole_seeds
from capsize_atlas.readers.archives.cache import Cache
from capsize_atlas.readers.archives.catalogue import Catalogue
from capsize_atlas.readers.archives.loading import Archive, LoadingReader
from capsize_atlas.readers.archives.summary import summarise
from capsize_atlas.readers.findings import Findings
from capsize_atlas.readers.sources import Sources
from capsize_atlas.study import Study

MOST_HELPERS = 8  # beyond which the disk is the limit; also the `threads` of the rule


def read_runs(job: Job) -> None:
    simulated = {simulated_name(*job.full_name): path for path in job.inputs["simulated"]}
    archive = _read(job, simulated, Findings(warnings=job.warnings))
    archive.runs.to_parquet(job.output["runs"], index=False)
    save_json(summarise(archive), job.output["summary"])


def check_archives(job: Job) -> None:
    """Faults only: `read_runs` gives the warnings, once the simulator has finished."""
    save_json(summarise(_read(job, {}, Findings())), job.output["summary"])


def _read(job: Job, simulated: dict[str, Path], report: Findings) -> Archive:
    cache = history_cache(job.sources.folder)
    cache.remove_other_programs()
    with helpers(job.threads) as cores:
        catalogue = Catalogue(job.sources, cache)
        reader = LoadingReader(job.study, job.ship_name, job.loading_name, catalogue, cores)
        return reader.read(report, simulated)


def survey(folder: Path, study: Study) -> tuple[set[int], list[Problem]]:
    """Before a campaign: every seed that a run has, and the warnings of the campaigns' loadings."""
    seeds, findings, sources = set[int](), Findings(), Sources(folder)
    for ship, name, loading in study.loadings():
        own = Findings()
        with findings.catching():
            catalogue = Catalogue(sources, history_cache(folder))
            archive = LoadingReader(study, ship, name, catalogue, Cores()).read(own)
            seeds.update(*(whole_seeds(part.runs) for part in archive.parts))
        findings.warnings += own.warnings if loading.campaign else []
    findings.raise_errors()
    return seeds, findings.warnings


def simulated_name(ship: str, loading: str) -> str:
    """The name that the simulator's run table is published under."""
    return f"results/simulated/{slug(ship)}/{slug(loading)}/runs.csv"


def history_cache(folder: Path, writable: bool = True) -> Cache:
    return Cache(folder / layout.CACHE / "histories" / program_digest()[:16], writable)


@contextmanager
def helpers(count: int) -> Iterator[Cores]:
    """Processes for time histories. None starts unless there are enough histories to share out."""
    if count == 1:
        yield Cores()
        return
    # A fork has its imports already, which saves a second; only on Linux is forking safe.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    with ProcessPoolExecutor(count, context, initializer=end_with_the_build) as pool:
        yield Cores(count, pool.map)
