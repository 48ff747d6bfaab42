"""The step between reading and the long work."""

from pathlib import Path

from capsize_atlas.build.job import Job
from capsize_atlas.core.storage import save_json
from capsize_atlas.readers.config import CONFIG_FILE


def check_study(job: Job) -> None:
    """Every input has been read by now; the config is the one left to record."""
    job.sources.use(Path(CONFIG_FILE))
    read = {file: digest for each in job.records.values() for file, digest in each.sources.items()}
    save_json(job.sources.digests | read, job.output["checked"])
