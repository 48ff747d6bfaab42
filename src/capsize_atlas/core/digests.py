"""SHA-256 digests of files, values and this program."""

import hashlib
import json
import os
import platform
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import IO

from capsize_atlas.core import resources
from capsize_atlas.core.litter import is_litter

# The libraries whose version can change a result's bytes.
_LIBRARIES = [
    "cftime",
    "charset-normalizer",
    "contourpy",
    "cycler",
    "fonttools",
    "jinja2",
    "kiwisolver",
    "latex2mathml",
    "markdown",
    "markupsafe",
    "matplotlib",
    "mkdocs",
    "mkdocs-material",
    "netCDF4",
    "numpy",
    "openpyxl",
    "pandas",
    "pillow",
    "pyarrow",
    "pydantic",
    "pymdown-extensions",
    "pyparsing",
    "python-dateutil",
    "PyYAML",
    "reportlab",
    "scipy",
    "snakemake",
    "xarray",
]
_NOT_CODE = (".", "_bundled", "__pycache__")


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return stream_digest(stream)


def stream_digest(stream: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while block := stream.read(1 << 20):
        digest.update(block)
    return digest.hexdigest()


def value_digest(value: object) -> str:
    """Digest of anything that JSON can hold. The order of a mapping counts."""
    return hashlib.sha256(json.dumps(value, separators=(",", ":")).encode()).hexdigest()


def files_under(folder: Path) -> dict[str, Path]:
    """Every file but litter below `folder`, by relative path, in the same order on any system."""
    return {name: folder / name for name in _names_under(folder)}


def _names_under(folder: Path) -> list[str]:
    """On plain strings, as pathlib is slow over the hundreds of files in a site."""
    start = len(os.path.join(folder, ""))
    paths = (os.path.join(root, file) for root, _, files in os.walk(folder) for file in files)
    names = (path[start:].replace(os.sep, "/") for path in paths if os.path.isfile(path))
    return sorted(name for name in names if not is_litter(name))


def files_named(folder: Path, entries: Iterable[str]) -> list[str]:
    """Each file that is, or is below, one of the named entries of `folder`."""
    names = []
    for entry in entries:
        names += [entry] if (folder / entry).is_file() else []
        names += [f"{entry}/{name}" for name in _names_under(folder / entry)]
    return sorted(names)


def digests_under(folder: Path, entries: Iterable[str]) -> dict[str, str]:
    return {name: file_digest(folder / name) for name in files_named(folder, entries)}


@cache
def code_digest() -> str:
    """Digest of the package and the rules, alike in a checkout and a wheel."""
    parts = [_tree_digest(resources.PACKAGE), _tree_digest(resources.RULES)]
    return value_digest([file_digest(resources.SNAKEFILE), *parts])


@cache
def site_digest() -> str:
    """Digest of the site's templates, styles and scripts, on which no number depends."""
    return _tree_digest(resources.SITE)


@cache
def templates_digest() -> str:
    return _tree_digest(resources.SITE / "templates")


def _tree_digest(folder: Path) -> str:
    return value_digest(
        {
            name: file_digest(path)
            for name, path in files_under(folder).items()
            if not any(part.startswith(_NOT_CODE) for part in name.split("/"))
        }
    )


@cache
def library_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}


def program_digest() -> str:
    """Changes whenever the code or a library does."""
    return value_digest([code_digest(), library_versions()])
