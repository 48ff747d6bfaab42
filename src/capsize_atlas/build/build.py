"""One build of one study, as the Snakefile and the `build` command share it."""

import os
import shutil
import sys
import uuid
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout

from capsize_atlas.build.execution import Task, execute
from capsize_atlas.build.freshness import Freshness
from capsize_atlas.build.publishing import forget_altered_publications
from capsize_atlas.build.scope import full_names
from capsize_atlas.build.stamps import stamps_of
from capsize_atlas.build.workers import collect_sparingly, warming_pool, worker_pool
from capsize_atlas.core import layout
from capsize_atlas.core.problems import InputError, Problem, fold
from capsize_atlas.readers.config import load_study


class Build:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.study = load_study(folder)
        self._workers = worker_pool()
        # The system releases this lock when its holder dies, so none is ever left behind.
        self._lock = FileLock(folder / layout.LOCK, thread_local=False)

    def begin(self) -> None:
        """Wait for any other build of this study, then remove what is stale."""
        if self._lock.is_locked:
            return
        (self.folder / layout.WORK).mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            print("Waiting for another build of this study to finish.", file=sys.stderr)
            self._lock.acquire()
            self.study = load_study(self.folder)
        shutil.rmtree(self.folder / layout.SCRATCH, ignore_errors=True)
        forget_altered_publications(self.folder)
        Freshness(self.folder, self.study).sweep()

    def expect_jobs(self, cores: int | None) -> None:
        collect_sparingly()
        self._workers.shutdown()
        self._workers = warming_pool(cores or os.cpu_count() or 1)

    def perform(
        self,
        stage: str,
        inputs: Iterable[str],
        outputs: Iterable[str],
        wildcards: Mapping[str, str],
        threads: int,
        ignoring: Iterable[str] = (),
    ) -> None:
        """Run `stage`, named as module.function in `stages`, for a rule's job."""
        [output] = outputs
        task = Task(
            self.folder,
            self.study,
            stage,
            full_names(self.study, dict(wildcards.items())),
            [Path(str(path)) for path in inputs],
            Path(str(output)),
            threads,
            list(ignoring),
        )
        try:
            self._workers.submit(execute, task).result()
        except InputError as error:
            # A file, because the job may be on another machine.
            refusals = self.folder / layout.REFUSALS
            refusals.mkdir(parents=True, exist_ok=True)
            (refusals / uuid.uuid4().hex).write_text(str(error), encoding="utf-8")
            raise error from None
        except Exception as error:
            print(error.__cause__ or "", file=sys.stderr)  # the worker's own traceback
            raise

    def has_published(self, target: str) -> bool:
        return (self.folder / layout.PUBLISHED / target).exists()

    def warnings(self, target: str) -> list[Problem]:
        """Those of every job behind a published target, with repeats folded."""
        stamps = stamps_of(self.folder, [layout.PUBLISHED / target])
        return fold(problem for stamp in stamps.values() for problem in stamp.warnings)

    def refusals(self) -> list[str]:
        """What this build's jobs found wrong with the input."""
        files = (self.folder / layout.REFUSALS).glob("*")
        return sorted({file.read_text(encoding="utf-8") for file in files})


@cache
def open_build(folder: Path) -> Build:
    return Build(folder)
