"""The first and last steps of every build."""

from pathlib import Path

from capsize_atlas.audit.manifest import manifest_of
from capsize_atlas.build.freshness import Freshness
from capsize_atlas.build.job import Job
from capsize_atlas.build.publishing import LISTING, listing, publish, published_by
from capsize_atlas.build.stamps import stamps_behind
from capsize_atlas.core import layout
from capsize_atlas.core.digests import file_digest
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.config import CONFIG_FILE, load_study


def check_study(job: Job) -> None:
    """Every input has been read by now; the config is the one left to record."""
    job.sources.use(Path(CONFIG_FILE))


def publish_results(job: Job) -> None:
    folder = job.sources.folder
    freshness = Freshness(folder, load_study(folder))
    if not all(map(freshness.is_current, job.inputs)):
        cause = "An input changed while the build ran, so nothing was published."
        raise InputError(Problem("", None, cause, "Build again."))
    stamps = stamps_behind(job)
    manifest = job.out / layout.MANIFEST.name
    manifest.write_bytes(manifest_of(job.study, stamps).to_bytes())
    publish(folder, published_by(stamps) | {manifest.name: (manifest, file_digest(manifest))})
    (job.out / LISTING).write_bytes(listing(folder / layout.RESULTS).encode())
