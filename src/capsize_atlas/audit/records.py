"""Provenance records: beside each job's outputs, all that it read, wrote and warned of."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic import BaseModel, ValidationError

from capsize_atlas.core import layout
from capsize_atlas.core.problems import InputError, Problem


class JobRecord(BaseModel):
    """Paths start at the study's folder, and digests are SHA-256."""

    rule: str
    module: str  # of its stage
    names: dict[str, str]  # of its ship, loading or buoy
    settings: list[str]  # the config keys that it could see
    params: dict[str, str]  # the digest of each
    inputs: dict[str, str]  # other jobs' outputs: digest
    named_inputs: dict[str, list[str]]  # the same, by the rule's names for them
    patterns: dict[str, list[str]]  # by which it looked for users' files: those that matched
    sources: dict[str, str]  # users' files: digest
    outputs: dict[str, str]  # digest
    named_outputs: dict[str, str]
    published: dict[str, str]  # output: its name under results/, or the folder to unpack it in
    results: dict[str, str]  # name under results/: digest
    warnings: list[Problem]
    seeds: dict[str, int]
    log: str


Records = Mapping[str, JobRecord]  # by the job's folder


def folder_of(output: str) -> str:
    return str(PurePosixPath(output).parent)


def find_record(job_folder: Path) -> JobRecord | None:
    try:
        return JobRecord.model_validate_json((job_folder / layout.RECORD).read_bytes())
    except (OSError, ValidationError):
        return None


def records_behind(study_folder: Path, outputs: Iterable[str]) -> dict[str, JobRecord]:
    """Those of the jobs that made `outputs`, and of all upstream of them."""
    records: dict[str, JobRecord] = {}
    waiting = list(map(folder_of, outputs))
    while waiting:
        if (folder := waiting.pop()) not in records:
            if (record := find_record(study_folder / folder)) is None:
                raise altered(f"{folder}/{layout.RECORD}", "it is missing or damaged.")
            records[folder] = record
            waiting += map(folder_of, record.inputs)
    return dict(sorted(records.items()))


def altered(file: str, cause: str) -> InputError:
    return InputError(Problem(file, None, cause, f"Delete {folder_of(file)}, and build again."))


def sources_in(records: Iterable[JobRecord]) -> dict[str, str]:
    return dict(sorted(item for record in records for item in record.sources.items()))


def notices_in(records: Iterable[JobRecord]) -> list[Problem]:
    """Their warnings, each with its rule and its subject."""
    return [
        replace(problem, rule=record.rule, **dict[str, Any](record.names))
        for record in records
        for problem in record.warnings
    ]
