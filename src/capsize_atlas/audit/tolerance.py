"""Whether two builds' atlases and tables say the same, short of being the same bytes."""

from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capsize_atlas.core.storage import load_dataset

RELATIVE = 0.01
ABSOLUTE = 1e-12  # far under any criterion; a fit's last bits move rates this small by more than 1%
STATEMENT = (
    f"numbers must agree within {RELATIVE:.0%} or {ABSOLUTE:g}, and counts and verdicts exactly"
)


def difference(old: Path, new: Path) -> str:
    """What of `old` is not in `new` within the tolerance; empty if nothing."""
    if old.suffix not in (".nc", ".csv"):
        return "in its bytes"
    was, now = _fields(old), _fields(new)
    differing = [str(name) for name in was if name not in now or not _agree(was[name], now[name])]
    return f"beyond the tolerance in {', '.join(differing)}" if differing else ""


def _fields(path: Path) -> Mapping[Hashable, NDArray[Any]]:
    if path.suffix == ".nc":
        return {name: values.values for name, values in load_dataset(path).variables.items()}
    table = pd.read_csv(path, keep_default_na=False, na_values=[""], low_memory=False)
    return {
        name: (values if values.dtype.kind in "iuf" else values.fillna("")).to_numpy()
        for name, values in table.items()
    }


def _agree(old: NDArray[Any], new: NDArray[Any]) -> bool:
    if old.shape == new.shape and old.dtype.kind == new.dtype.kind == "f":
        return np.allclose(new, old, rtol=RELATIVE, atol=ABSOLUTE, equal_nan=True)
    return np.array_equal(old, new)
