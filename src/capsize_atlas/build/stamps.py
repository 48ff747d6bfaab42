"""The stamp in each product: all that its job saw, and all that it wrote."""

from collections.abc import Iterable
from pathlib import Path

from pydantic import BaseModel

from capsize_atlas.build.job import Job
from capsize_atlas.core import layout
from capsize_atlas.core.digests import file_digest, files_under, value_digest
from capsize_atlas.core.notices import Notice
from capsize_atlas.core.problems import Problem

_NOT_CONTENT = {layout.STAMP, ".snakemake_timestamp"}


class Stamp(BaseModel):
    stage: str  # module.function in `stages`
    wildcards: dict[str, str]
    ignoring: list[str]
    program: str  # digest of the code and the libraries' versions
    settings: str  # digest of the narrowed study
    inputs: dict[str, str]  # product: its seal
    patterns: dict[str, list[str]]  # pattern: the files that it matched
    sources: dict[str, str]  # user's file: digest
    files: dict[str, str]  # file of this product: digest
    warnings: list[Problem]
    seeds: dict[str, int]
    seal: str = ""  # digest of all the above

    @property
    def rule(self) -> str:
        return self.stage.rpartition(".")[2]

    def expected_seal(self) -> str:
        return value_digest(self.model_dump(mode="json", exclude={"seal"}))


def write_stamp(stamp: Stamp, product: Path) -> None:
    sealed = stamp.model_copy(update={"seal": stamp.expected_seal()})
    (product / layout.STAMP).write_bytes(sealed.model_dump_json(indent=1).encode())


def read_stamp(product: Path) -> Stamp:
    return Stamp.model_validate_json((product / layout.STAMP).read_bytes())


def content_digests(product: Path) -> dict[str, str]:
    files = files_under(product)
    return {name: file_digest(path) for name, path in files.items() if name not in _NOT_CONTENT}


def stamps_behind(job: Job) -> dict[str, Stamp]:
    """The stamp of every product upstream of a job, by the product's path."""
    return stamps_of(job.sources.folder, job.inputs)


def stamps_of(folder: Path, products: Iterable[Path]) -> dict[str, Stamp]:
    """The stamps of these products, and of all upstream of them."""
    stamps: dict[str, Stamp] = {}
    waiting = [path.as_posix() for path in products]
    while waiting:
        if (product := waiting.pop()) not in stamps:
            stamps[product] = read_stamp(folder / product)
            waiting += stamps[product].inputs
    return dict(sorted(stamps.items()))


def inputs_behind(job: Job) -> dict[str, str]:
    """The SHA-256 of every user's file upstream of a job."""
    return sources_in(stamps_behind(job).values())


def warnings_behind(job: Job) -> list[Notice]:
    """The warnings of every job upstream of this one."""
    return notices_in(stamps_behind(job).values())


def sources_in(stamps: Iterable[Stamp]) -> dict[str, str]:
    return dict(sorted(item for stamp in stamps for item in stamp.sources.items()))


def notices_in(stamps: Iterable[Stamp]) -> list[Notice]:
    return [
        Notice.model_validate(stamp.wildcards | {"rule": stamp.rule, "problem": problem})
        for stamp in stamps
        for problem in stamp.warnings
    ]
