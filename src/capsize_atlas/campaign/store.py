"""Writing a campaign's files, each in one step, so that a kill at any moment loses nothing."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock
from pydantic import BaseModel

from capsize_atlas.readers.campaign.records import (
    REQUESTS,
    FailedBatch,
    Ledger,
    RequestedRun,
    span_name,
    span_of,
)

_INCOMING = ".new-"  # no pattern of the user's matches a name with a leading dot
_LOG_KEPT = 2**16  # bytes, from its end


def save(record: BaseModel, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{_INCOMING}{uuid.uuid4().hex[:8]}")
    draft.write_bytes(record.model_dump_json().encode() + b"\n")
    _flush(draft)
    os.replace(draft, path)


def _flush(path: Path) -> None:
    """Or a power cut could leave the new name with nothing in it."""
    with path.open("r+b") as stream:
        os.fsync(stream.fileno())


@contextmanager
def incoming(home: Path) -> Iterator[Path]:
    """A folder in which to put a batch together, on the disk where it will stay."""
    draft = home / f"{_INCOMING}{uuid.uuid4().hex[:8]}"
    draft.mkdir(parents=True)
    try:
        yield draft
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def any_is_made(home: Path, runs: list[RequestedRun]) -> bool:
    spans = (span_of(path.name) for path in home.glob("batch-*"))
    return any(span.start <= runs[-1].run and runs[0].run < span.stop for span in spans)


def keep_batch(draft: Path, runs: list[RequestedRun]) -> bool:
    """False if a job that outlived a killed campaign has made some of these runs meanwhile."""
    for path in filter(Path.is_file, draft.rglob("*")):
        _flush(path)
    with FileLock(draft.parent / ".lock"):
        if any_is_made(draft.parent, runs):
            return False
        draft.rename(draft.parent / f"batch-{span_name(runs)}")
    return True


def keep_failure(home: Path, failure: FailedBatch, log: Path) -> None:
    """With the end of its log, which would go with results/."""
    home.mkdir(parents=True, exist_ok=True)
    with log.open("rb") as stream:
        stream.seek(max(0, log.stat().st_size - _LOG_KEPT))
        (home / f"{failure.name}.log").write_bytes(stream.read())
    save(failure, home / f"{failure.name}.json")


def tidy(study_folder: Path, ledger: Ledger) -> None:
    """Forget the requests and the failures of runs that are made, and what a kill left."""
    home, lasting = study_folder / ledger.folder, ledger.last_failure.values()
    if ledger.requests.runs != ledger.untried:
        save(ledger.requests.model_copy(update={"runs": ledger.untried}), home / REQUESTS)
    for name in {each.name for each in ledger.failures} - {each.name for each in lasting}:
        for ending in ("json", "log"):
            (home / f"{name}.{ending}").unlink(missing_ok=True)
    for draft in home.glob(f"{_INCOMING}*"):
        if draft.is_dir():
            shutil.rmtree(draft, ignore_errors=True)
        else:
            draft.unlink(missing_ok=True)
