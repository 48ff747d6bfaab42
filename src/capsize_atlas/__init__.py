"""Capsize-probability atlases from ship simulation archives and buoy records.

The names in `__all__` are the whole public API. Every module below may change.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from capsize_atlas.atlas.file import open_atlas
    from capsize_atlas.atlas.interpolate import OutsideAtlas
    from capsize_atlas.core.problems import InputError
    from capsize_atlas.core.resources import SNAKEFILE
    from capsize_atlas.guidance.answer import guide

__version__ = "0.1.0"
__all__ = ["SNAKEFILE", "InputError", "OutsideAtlas", "guide", "open_atlas"]

_HOMES = {
    "SNAKEFILE": "core.resources",
    "InputError": "core.problems",
    "OutsideAtlas": "atlas.interpolate",
    "guide": "guidance.answer",
    "open_atlas": "atlas.file",
}


def __getattr__(name: str) -> object:
    """Import on first use, so that the command starts without loading NumPy and xarray."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
