"""Paths on Windows, where no relative path leads from one drive or network share to another."""

import os
from pathlib import Path, PureWindowsPath


def from_folder(path: str, folder: Path) -> str:
    """An absolute path from `folder`, with forward slashes. On another drive it stays absolute."""
    try:
        name = os.path.relpath(path, folder)
    except ValueError:
        drive, rest = os.path.splitdrive(os.path.normpath(path))
        name = (drive.upper() if drive.endswith(":") else drive) + rest
    return name.replace(os.sep, "/")


def drive_of(name: str) -> str:
    """`D:` or `\\\\server\\share` for an absolute path of Windows, on any system; else empty."""
    path = PureWindowsPath(name)
    return path.drive if path.is_absolute() else ""
