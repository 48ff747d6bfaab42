"""Windows's limit on the length of a path."""

import ctypes
import math
import sys
from pathlib import Path

from capsize_atlas.core.names import slug
from capsize_atlas.core.problems import Problem
from capsize_atlas.study import Study

WINDOWS_LIMIT = 259  # characters, unless long paths are enabled

# The deepest files of a build, without the names in them.
_FIGURE = len("results/work/.tmp/12345678/site/ships//loadings//figures/annual-climate-.svg")
_OUTPUT = len("results/work/loading-pages///provenance.json")
_METADATA = len(".snakemake/incomplete/")  # then an output's path in base 64
_BUILT_IN_CLIMATE = len("iacs-rec34-rev1")


def longest_path(study: Study) -> int:
    """At most how many characters a build's paths have, from the study's folder."""
    pair = max(len(slug(ship) + slug(name)) for ship, name, _ in study.loadings())
    seas = [len(slug(name)) for name in (*study.buoys, *(study.risk.climates or {}))]
    figure = _FIGURE + pair + max([_BUILT_IN_CLIMATE, *seas]) + 1
    return max(figure, _METADATA + 4 * math.ceil((_OUTPUT + pair) / 3))


def path_warning(folder: Path, study: Study) -> Problem | None:
    """Windows itself would say only that a file cannot be found."""
    length = len(str(folder)) + 1 + longest_path(study)
    if length <= WINDOWS_LIMIT or not _paths_are_limited():
        return None
    return Problem(
        str(folder),
        None,
        f"paths in this study may reach {length} characters, and Windows allows {WINDOWS_LIMIT}.",
        "If a file cannot be found, move the study to a shorter path, shorten the names of its "
        "ships, loadings and buoys, or enable long paths in Windows.",
    )


def _paths_are_limited() -> bool:
    if sys.platform == "win32":
        enabled = getattr(ctypes.windll.ntdll, "RtlAreLongPathsEnabled", None)
        return enabled is None or not enabled() & 0xFF  # it returns one byte
    return False
