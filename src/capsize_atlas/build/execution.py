"""Running one stage, so that its product appears whole and stamped, or not at all."""

import importlib
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path

from capsize_atlas.build.job import Job
from capsize_atlas.build.scope import narrowed, settings_digest
from capsize_atlas.build.stamps import Stamp, content_digests, read_stamp, write_stamp
from capsize_atlas.core import layout
from capsize_atlas.core.digests import program_digest
from capsize_atlas.readers.sources import Sources
from capsize_atlas.study import Study


@dataclass(frozen=True)
class Task:
    """A rule's job, in a form that can be sent to a worker."""

    folder: Path
    study: Study
    stage: str  # module.function in `stages`
    wildcards: dict[str, str]
    inputs: list[Path]
    output: Path
    threads: int
    ignoring: list[str]


def execute(task: Task) -> None:
    module, _, function = task.stage.rpartition(".")
    stage = getattr(importlib.import_module(f"capsize_atlas.stages.{module}"), function)
    out = task.folder / layout.SCRATCH / uuid.uuid4().hex
    out.mkdir(parents=True)
    study = narrowed(task.study, task.wildcards, task.ignoring)
    job = Job(study, task.wildcards, task.inputs, Sources(task.folder), out, task.threads)
    try:
        stage(job)
        write_stamp(_stamp(task, job), out)
        (task.folder / task.output).parent.mkdir(parents=True, exist_ok=True)
        out.rename(task.folder / task.output)
    finally:
        shutil.rmtree(out, ignore_errors=True)


def _stamp(task: Task, job: Job) -> Stamp:
    return Stamp(
        stage=task.stage,
        wildcards=dict(sorted(task.wildcards.items())),
        ignoring=task.ignoring,
        program=program_digest(),
        settings=settings_digest(job.study),
        inputs={path.as_posix(): read_stamp(task.folder / path).seal for path in task.inputs},
        patterns=dict(sorted(job.sources.patterns.items())),
        sources=dict(sorted(job.sources.digests.items())),
        files=content_digests(job.out),
        warnings=list(dict.fromkeys(job.warnings)),
        seeds=job.seeds,
    )
