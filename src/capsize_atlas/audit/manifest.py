"""`manifest.json`: what went into a build, and what came out."""

import json
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ValidationError

from capsize_atlas import __version__
from capsize_atlas.audit.records import Records, notices_in, sources_in
from capsize_atlas.core.digests import code_digest, library_versions, site_digest, value_digest
from capsize_atlas.core.drives import drive_of
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.study import Study

FORMAT = "capsize-atlas manifest"
FORMAT_VERSION = 1


def _relative(name: str) -> str:
    if PureWindowsPath(name).anchor:
        raise ValueError("a path must start at the study's folder")
    return name


def _relative_or_on_a_drive(name: str) -> str:
    return name if drive_of(name) else _relative(name)


FileName = Annotated[str, AfterValidator(_relative)]
InputName = Annotated[str, AfterValidator(_relative_or_on_a_drive)]


class Code(BaseModel):
    version: str
    digest: str


class Seed(BaseModel):
    rule: str
    subject: dict[str, str]
    name: str
    value: int


class ManifestWarning(BaseModel):
    """A warning, or a word on runs that were left out."""

    rule: str
    ship: str | None
    loading: str | None
    buoy: str | None
    file: str
    line: int | None
    message: str
    doubt: str | None = None  # its name, if the warning is a doubt
    accepted: str | None = None  # the study's reason for accepting that


class Manifest(BaseModel):
    format: str = FORMAT
    format_version: int = FORMAT_VERSION
    code: Code
    libraries: dict[str, str]
    settings: dict[str, Any]  # as plain JSON, so that a later config model never has to fit it
    overrides: dict[str, Any] = {}  # those of the settings that --config or --configfile gave
    patterns: list[str]  # by which the inputs were found
    inputs: dict[InputName, str]  # file, from the study's folder or another drive: SHA-256
    results: dict[FileName, str]  # file, from results/: SHA-256
    seeds: list[Seed]
    warnings: list[ManifestWarning]

    def to_bytes(self) -> bytes:
        return self.model_dump_json(indent=1).encode() + b"\n"


def manifest_of(study: Study, records: Records, overrides: Mapping[str, Any]) -> Manifest:
    settings = study.model_dump(mode="json", by_alias=True)
    return Manifest(
        code=Code(version=__version__, digest=value_digest([code_digest(), site_digest()])),
        libraries=library_versions(),
        settings=settings,
        overrides=_as_validated(overrides, settings),
        patterns=sorted({pattern for record in records.values() for pattern in record.patterns}),
        inputs=sources_in(records.values()),
        results=dict(
            sorted(item for record in records.values() for item in record.results.items())
        ),
        seeds=[
            Seed(rule=record.rule, subject=record.names, name=name, value=value)
            for record in records.values()
            for name, value in record.seeds.items()
        ],
        warnings=[
            ManifestWarning(
                rule=notice.rule,
                ship=notice.ship,
                loading=notice.loading,
                buoy=notice.buoy,
                file=notice.file,
                line=notice.line,
                message=f"{notice.cause} {notice.remedy}".strip(),
                doubt=notice.doubt or None,
                accepted=notice.accepted or None,
            )
            for notice in notices_in(records.values())
        ],
    )


def _as_validated(given: Any, settings: Any) -> Any:
    """The settings at the keys that were given, so with no absolute path."""
    if isinstance(given, dict) and isinstance(settings, dict) and given.keys() <= settings.keys():
        return {key: _as_validated(value, settings[key]) for key, value in given.items()}
    return settings


def parse_manifest(content: bytes, file: str) -> Manifest:
    def refuse(cause: str, remedy: str, line: int | None = None) -> InputError:
        return InputError(Problem(file, line, cause, remedy))

    restore = "Restore it from the release, or build the study again."
    try:
        fields = json.loads(content)
    except ValueError as error:
        raise refuse("This is not JSON.", restore, getattr(error, "lineno", None)) from None
    if not isinstance(fields, dict) or not isinstance(fields.get("format_version"), int):
        raise refuse("This is not a manifest of capsize-atlas.", restore)
    if fields["format_version"] > FORMAT_VERSION:
        raise refuse(
            f"The manifest has format version {fields['format_version']}, which is newer than "
            f"the version {FORMAT_VERSION} that capsize-atlas {__version__} reads.",
            "Upgrade capsize-atlas.",
        )
    try:
        return Manifest.model_validate(fields)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"]))
        raise refuse(f"The manifest is damaged at {where}: {first['msg']}.", restore) from None
