"""Running one job's stage, with its log and its provenance record."""

import importlib
import platform
import shutil
import tempfile
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple, Self, TextIO

from capsize_atlas.audit.records import JobRecord, altered, folder_of
from capsize_atlas.build.job import Job
from capsize_atlas.build.publishing import PublishError
from capsize_atlas.build.settings import keys_in, restricted, settings_of
from capsize_atlas.core import layout
from capsize_atlas.core.bundles import bundle, member_digests
from capsize_atlas.core.digests import file_digest, value_digest
from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.sources import Sources
from capsize_atlas.study import Study

REFUSED, FAILED = "\nThe input is refused:\n", "\nThe job failed:\n"  # in a log, before the cause


class Stage(NamedTuple):
    """A function of a `Job`, by name. Its rule has the same name."""

    module: str
    function: str


@dataclass(frozen=True)
class Task:
    """A rule's job, in a form that can be sent to a worker. Paths start at `folder`."""

    stage: Stage
    folder: Path
    study: Study
    names: dict[str, str]
    params: dict[str, Any]
    inputs: dict[str, list[str]]
    outputs: dict[str, str]
    log: str
    threads: int = 1

    @classmethod
    def repeating(cls, record: JobRecord, folder: Path, study: Study) -> Self:
        """A finished job once more, without Snakemake: to profile it, or to test it."""
        settings = settings_of(study.model_dump(mode="json"), record.names, record.settings)
        params = {**record.params, "settings": settings, "overrides": {}}
        stage, files = (
            Stage(record.module, record.rule),
            (record.named_inputs, record.named_outputs),
        )
        return cls(stage, folder, study, record.names, params, *files, record.log)


def perform(task: Task) -> None:
    job_folder = task.folder / folder_of(next(iter(task.outputs.values())))
    with logged(task.folder / task.log) as log, ExitStack() as stack:
        stack.enter_context(redirect_stdout(log))
        stack.enter_context(redirect_stderr(log))
        scratch = stack.enter_context(scratch_folder(task.folder))
        job = Job(
            restricted(task.study, task.params["settings"]),
            task.names,
            scratch / "p",
            {name: [task.folder / each for each in files] for name, files in task.inputs.items()},
            {name: task.folder / file for name, file in task.outputs.items()},
            scratch,
            Sources(task.folder),
            task.threads,
            task.params.get("overrides", {}),
        )
        inputs = _unaltered(task, job)
        getattr(importlib.import_module(task.stage.module), task.stage.function)(job)
        if "pages" in job.output:
            bundle(job.pages, job.output["pages"])
        record = _record(task, job, inputs)
        (job_folder / layout.RECORD).write_bytes(record.model_dump_json(indent=1).encode())
        for warning in record.warnings:
            print(f"{warning.label}: {warning}")


def param_digest(value: object) -> str:
    return value if isinstance(value, str) else value_digest(value)


@contextmanager
def logged(path: Path) -> Iterator[TextIO]:
    """A job's log, which ends with the cause if it fails. The job may be on another machine."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", errors="backslashreplace") as log:
        log.write(f"Started {datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} on {platform.node()}\n")
        try:
            yield log
        except InputError as error:
            log.write(f"{REFUSED}{error}\n")
            raise
        except Exception as error:
            log.write(FAILED)
            log.write(f"{error}\n" if isinstance(error, PublishError) else traceback.format_exc())
            raise
        log.write(f"Finished {datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}\n")


@contextmanager
def scratch_folder(study_folder: Path) -> Iterator[Path]:
    (study_folder / layout.SCRATCH).mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="", dir=study_folder / layout.SCRATCH))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _unaltered(task: Task, job: Job) -> dict[str, str]:
    """The digest of each input, which must be the one that its job recorded."""
    digests = {}
    for file in sorted({file for files in task.inputs.values() for file in files}):
        digests[file] = file_digest(task.folder / file)
        if digests[file] != job.records[folder_of(file)].outputs.get(file):
            raise altered(file, "it was changed after its job wrote it.")
    return digests


def _record(task: Task, job: Job, inputs: dict[str, str]) -> JobRecord:
    outputs = {file: file_digest(task.folder / file) for file in task.outputs.values()}
    results: dict[str, str] = {}
    for output, name in job.published.items():
        if name.endswith("/"):
            members = member_digests(job.output[output])
            results |= {name + member: digest for member, digest in members.items()}
        else:
            results[name] = outputs[task.outputs[output]]
    return JobRecord(
        rule=task.stage.function,
        module=task.stage.module,
        named_inputs=task.inputs,
        named_outputs=task.outputs,
        names=task.names,
        settings=keys_in(task.params["settings"]),
        params={name: param_digest(value) for name, value in task.params.items()},
        inputs=inputs,
        patterns=dict(sorted(job.sources.patterns.items())),
        sources=dict(sorted(job.sources.digests.items())),
        outputs=outputs,
        published={task.outputs[output]: name for output, name in job.published.items()},
        results=results,
        warnings=list(dict.fromkeys(job.warnings)),
        seeds=job.seeds,
        log=task.log,
    )
