"""A folder of pages as one file, which Snakemake can hash where it could only date a folder."""

import zipfile
from pathlib import Path

from capsize_atlas.core.digests import files_under, stream_digest


def bundle(folder: Path, path: Path) -> None:
    """A zip without compression or dates, so that equal files give equal bytes, and quickly."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in files_under(folder).items():
            archive.writestr(zipfile.ZipInfo(name), file.read_bytes())


def unbundle(path: Path, folder: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder)


def member_digests(path: Path) -> dict[str, str]:
    with zipfile.ZipFile(path) as archive:
        return {name: stream_digest(archive.open(name)) for name in archive.namelist()}
