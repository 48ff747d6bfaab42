"""One build of one study, as the Snakefile and the `build` command share it.

Making one changes nothing on disk.
"""

import json
import shutil
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from capsize_atlas.audit.records import JobRecord, find_record, folder_of
from capsize_atlas.build import workers
from capsize_atlas.build.publishing import Receipt, results_digest
from capsize_atlas.build.settings import Settings, settings_of
from capsize_atlas.build.tasks import Stage, Task, perform
from capsize_atlas.build.user_files import UserFiles
from capsize_atlas.core import layout
from capsize_atlas.core.digests import program_digest, site_digest, templates_digest, value_digest
from capsize_atlas.core.names import slug
from capsize_atlas.readers.config import Overrides, load_study

Named = Any  # Snakemake's list of inputs, outputs, params or wildcards, whose entries have names

_NOT_FROM_JOBS = ("user_files", "after")  # inputs that a stage does not open as outputs of others


class Build:
    def __init__(self, folder: Path, overrides: Overrides) -> None:
        self.folder, self.overrides = folder, overrides
        self.study = load_study(folder, overrides)
        self.files = UserFiles(folder, self.study)
        self.started = False  # whether any job has
        self.whole: Settings = self.study.model_dump(mode="json")

    def names(self, wildcards: Named) -> dict[str, str]:
        """The ship, loading or buoy that a rule's wildcards stand for."""
        slugs, names = dict(wildcards.items()), dict[str, str]()

        def name(kind: str, known: Iterable[str]) -> None:
            if kind in slugs:
                names[kind] = {slug(each): each for each in known}[slugs[kind]]

        name("ship", self.study.ships)
        name("loading", self.study.ships[names["ship"]].loadings if "ship" in names else ())
        name("buoy", self.study.buoys)
        return names

    def settings(self, wildcards: Named, keys: Collection[str]) -> Settings:
        return settings_of(self.whole, self.names(wildcards), keys)

    def has_done(self, kind: str, wildcards: Named) -> bool:
        """Whether a loading's simulation or fit was made from today's settings, files and code."""
        names = self.names(wildcards)
        record = find_record(self.folder / layout.job_folder(kind, *names.values()))
        if record is None or not is_current(record, self.whole):
            return False
        return record.params.get("files") in (None, self.files.digest("runs", names))

    def digest(self, target: str) -> str:
        """Of all that the results depend on."""
        program = [program_digest(), site_digest()]
        return value_digest(
            [self.whole, self.overrides.values, self.files.all_digests({}), program, target]
        )

    @cached_property
    def results_state(self) -> dict[str, str]:
        """For each target, a value that changes whenever its results are edited or removed."""
        now, states = results_digest(self.folder), {}
        for target in layout.TARGETS:
            receipt = Receipt.find(self.folder, target)
            last = receipt.state if receipt else ""
            states[target] = (
                last if receipt and receipt.results == now else value_digest([now, last])
            )
        return states

    def has_published(self, target: str) -> bool:
        receipt = Receipt.find(self.folder, target)
        if receipt is None or receipt.build != self.digest(target):
            return False
        return receipt.results == results_digest(self.folder)

    def lost(self) -> list[str]:
        """Outputs whose record is gone, though later jobs were made from them."""
        paths = (self.folder / layout.WORK).glob(f"[!.]*/**/{layout.RECORD}")
        records = filter(None, (find_record(path.parent) for path in paths))
        used = {file for record in records for file in record.inputs}
        return [
            file for file in used if not (self.folder / folder_of(file) / layout.RECORD).exists()
        ]

    def untracked(self, has_metadata: Callable[[str], object]) -> list[str]:
        """Outputs that Snakemake knows nothing of, and would trust by their dates alone."""
        paths = (self.folder / layout.WORK).glob("[!.]*/**/*")
        files = (path for path in paths if path.is_file() and path.name != layout.RECORD)
        names = (path.relative_to(self.folder).as_posix() for path in files)
        return [name for name in names if not has_metadata(name)]

    def start(self) -> None:
        """Before the first job."""
        wait_for_turn(self.folder)
        shutil.rmtree(self.folder / layout.SCRATCH, ignore_errors=True)
        workers.end_on_signals()
        self.started = True

    def run(
        self,
        stage: Stage,
        inputs: Named,
        outputs: Named,
        params: Named,
        wildcards: Named,
        log: Named,
        threads: int = 1,
    ) -> None:
        """Hand a rule's job to a warm worker."""
        task = Task(
            stage,
            self.folder,
            self.study,
            self.names(wildcards),
            dict(params.items()),
            {name: _paths(each) for name, each in inputs.items() if name not in _NOT_FROM_JOBS},
            {name: str(each) for name, each in outputs.items()},
            str(log[0]),
            threads,
        )
        workers.pool().submit(perform, task).result()


def is_current(record: JobRecord | None, whole: Settings) -> bool:
    """Whether a job was done with today's settings and code."""
    if record is None:
        return False
    try:
        settings = settings_of(whole, record.names, record.settings)
    except KeyError:  # its ship, loading or buoy is gone
        return False
    today = {"settings": value_digest(settings), "code": program_digest()}
    today |= {"site": site_digest(), "templates": templates_digest()}
    return all(record.params.get(name, digest) == digest for name, digest in today.items())


def _paths(files: str | Iterable[str]) -> list[str]:
    return [str(files)] if isinstance(files, str) else list(map(str, files))


def open_build(
    folder: Path, config_files: Iterable[Path] = (), config: Mapping[str, object] | None = None
) -> Build:
    """The build with Snakemake's `--configfile` and `--config`. A process has one of each."""
    return _open(
        folder, tuple(Path(each).resolve() for each in config_files), json.dumps(config or {})
    )


@cache
def _open(folder: Path, config_files: tuple[Path, ...], config: str) -> Build:
    return Build(folder, Overrides.read(config_files, json.loads(config)))


@contextmanager
def one_turn(folder: Path) -> Iterator[Build]:
    """The study as it is now, for a process that builds it again and again. Others may between."""
    lock = wait_for_turn(folder)
    _open.cache_clear()
    try:
        yield open_build(folder)
    finally:
        lock.release()
        wait_for_turn.cache_clear()


@cache
def wait_for_turn(folder: Path) -> FileLock:
    """Take the study's lock for good. The system releases it when its holder dies."""
    (folder / layout.LOCK).parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / layout.LOCK, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        print("Waiting for another build of this study to finish.", file=sys.stderr, flush=True)
        lock.acquire()
    return lock
