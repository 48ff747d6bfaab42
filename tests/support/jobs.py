"""Running a rule's stage by itself, without Snakemake."""

from collections import defaultdict

from capsize_atlas.audit.records import find_record
from capsize_atlas.build.job import Job
from capsize_atlas.build.tasks import Task, perform
from capsize_atlas.core.bundles import unbundle
from capsize_atlas.readers.sources import Sources


class Outputs(dict):
    """Each output is a file of its own name."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def __missing__(self, name):
        return self.folder / name


def job_in(folder, study, names=None, threads=1, **inputs):
    """A job of the study in `folder`, which writes to `out` and `pages` there."""
    for name in ("out", "scratch"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    files = defaultdict(list, {name: [path] for name, path in inputs.items()})
    outputs, scratch = Outputs(folder / "out"), folder / "scratch"
    return Job(
        study, names or {}, folder / "pages", files, outputs, scratch, Sources(folder), threads
    )


def redo(folder, study, job):
    """Run a job of a built study again, and give its new record."""
    job_folder = folder / "results/work" / job
    perform(Task.repeating(find_record(job_folder), folder, study))
    return find_record(job_folder)


def unpacked(bundle):
    unbundle(bundle, bundle.with_suffix(""))
    return bundle.with_suffix("")
