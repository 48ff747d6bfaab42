"""One side of a comparison: an atlas, a built study or a release. It is read, and never run."""

import shutil
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO

import pandas as pd
import xarray as xr
from pydantic import ValidationError

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.file import open_atlas
from capsize_atlas.audit.holdings import MANIFEST, Holdings, Release, StudyFolder, open_holdings
from capsize_atlas.audit.manifest import Manifest, parse_manifest
from capsize_atlas.audit.stated import STATED, Stated
from capsize_atlas.audit.verification import State, verify_files
from capsize_atlas.core import layout, numbers
from capsize_atlas.core.problems import PLACES_SHOWN, InputError, Problem
from capsize_atlas.readers.config import CONFIG_FILE
from capsize_atlas.readers.criteria_table import read_criteria
from capsize_atlas.study import Study

_RESULTS = f"{layout.RESULTS}/"
_DEEPEST = 4  # folders that an unpacked release's study may lie under


@dataclass(frozen=True)
class Edition:
    path: str
    kind: str  # atlas, study or release
    atlases: dict[str, xr.Dataset]  # by ship
    manifest: Manifest | None = None
    study: Study | None = None  # its settings, unless they are a later release's
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)  # of criteria.csv
    stated: Stated | None = None  # a build with no site has none, nor has the first release
    changed_inputs: list[str] = field(default_factory=list)  # since it was built

    @property
    def is_of_first_release(self) -> bool:
        return any("doubts" not in atlas.attrs for atlas in self.atlases.values())

    @property
    def loadings(self) -> list[tuple[str, str]]:
        return [
            (ship, name)
            for ship, atlas in self.atlases.items()
            for name in atlas["loading_name"].values.tolist()
        ]


class _ResultsFolder:
    """A copy of `results/` by another name, apart from its study."""

    def __init__(self, folder: Path) -> None:
        self.folder, path = folder, folder / layout.MANIFEST.name
        self.manifest = parse_manifest(path.read_bytes(), MANIFEST)

    def open(self, name: str) -> IO[bytes]:
        path = self.folder / name.removeprefix(_RESULTS)
        if not name.startswith(_RESULTS) or not path.is_file():
            raise FileNotFoundError(name)
        return path.open("rb")

    def candidates(self) -> list[str]:
        return []

    def should_hold(self, name: str) -> bool:
        return False


def open_edition(given: Path) -> Edition:
    """Raises InputError for a study that is unbuilt, or whose results are not its manifest's."""
    path = _located(given) if given.is_dir() else given
    if not path.is_dir() and not _is_zip(path):
        atlas = open_atlas(path)
        return Edition(str(given), "atlas", {About.of(atlas).ship: atlas})
    try:
        if path.is_dir():
            is_study = (path / MANIFEST).is_file()
            return _read(StudyFolder(path) if is_study else _ResultsFolder(path), given)
        with open_holdings(path) as release:
            return _read(release, given)
    except InputError as error:  # it must say which of the two it is about
        named = (
            each
            if each.file.startswith(str(given))
            else replace(each, file=f"{given}: {each.file}")
            for each in error.problems
        )
        raise InputError(*named) from None


def _is_zip(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return path.suffix.lower() == ".zip" or file.read(2) == b"PK"
    except OSError:  # `open_atlas` says why
        return False


def _located(folder: Path) -> Path:
    """The results or the one release that a folder is, or holds."""
    if (folder / MANIFEST).is_file() or (folder / layout.MANIFEST.name).is_file():
        return folder
    if (folder / CONFIG_FILE).is_file():
        cause = f"this study has not been built: it has no {MANIFEST}."
        raise InputError(Problem(str(folder), None, cause, "Run `capsize-atlas build` in it."))
    found = sorted(folder.glob("*.zip"))
    for depth in range(1, _DEEPEST + 1):
        found = found or sorted(each.parents[1] for each in folder.glob("*/" * depth + MANIFEST))
    if len(found) == 1:
        return found[0]
    if found:
        names = _some([path.relative_to(folder).as_posix() for path in found])
        cause, remedy = f"this folder holds several releases or studies: {names}.", "Name one."
    else:
        cause = f"this folder is no study or release: it has no {MANIFEST}."
        remedy = "Name an atlas, a built study, or a release's zip file or folder."
    raise InputError(Problem(str(folder), None, cause, remedy))


def _read(holdings: Holdings, path: Path) -> Edition:
    manifest, faults = holdings.manifest, [each for each in verify_files(holdings) if each.is_fault]
    of_results = [
        each
        for each in faults
        if each.file.startswith(_RESULTS) and each.file not in manifest.inputs
    ]
    if of_results:
        cause = f"its results do not match their manifest ({_some(list(map(str, of_results)))})."
        remedy = "Build the study again, or copy the release again from its source."
        raise InputError(Problem(str(path), None, cause, remedy))

    def content(name: str) -> bytes:
        if name not in manifest.results:
            raise InputError(Problem(MANIFEST, None, f"it does not list {name}."))
        with holdings.open(_RESULTS + name) as stream:
            return stream.read()

    atlases = [_atlas(holdings, name) for name in manifest.results if name.startswith("atlas/")]
    stated = f"site/{STATED}"
    return Edition(
        str(path),
        "release" if isinstance(holdings, Release) else "study",
        {About.of(atlas).ship: atlas for atlas in atlases},
        manifest,
        _study(manifest),
        read_criteria(content("criteria.csv"), f"{_RESULTS}criteria.csv"),
        _stated(content(stated), _RESULTS + stated) if stated in manifest.results else None,
        # A release may be packed without its inputs, so only those that are there can tell.
        [each.file for each in faults if each.state is not State.MISSING],
    )


def _atlas(holdings: Holdings, name: str) -> xr.Dataset:
    with tempfile.TemporaryDirectory(prefix="capsize-atlas-") as scratch:
        copy = Path(scratch, "atlas.nc")
        with holdings.open(_RESULTS + name) as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
        try:
            return open_atlas(copy)
        except InputError as error:
            raise InputError(replace(error.problems[0], file=_RESULTS + name)) from None


def _study(manifest: Manifest) -> Study | None:
    try:
        return Study.model_validate(manifest.settings)
    except ValidationError:
        return None


def _stated(content: bytes, file: str) -> Stated:
    try:
        return Stated.model_validate_json(content)
    except ValidationError:
        cause = "this is damaged, or of a later release."
        raise InputError(Problem(file, None, cause, "Build the study again.")) from None


def _some(names: list[str]) -> str:
    more = len(names) - PLACES_SHOWN
    return "; ".join(names[:PLACES_SHOWN]) + f"; and {numbers.number(more)} more" * (more > 0)
