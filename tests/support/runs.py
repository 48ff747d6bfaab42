"""Small tables of runs, as the readers would give them."""

import numpy as np
import pandas as pd

from capsize_atlas.core.run_columns import RUN_COLUMNS

DEFAULTS = {
    "hs": 9.0,
    "tp": 12.0,
    "speed": 15.0,
    "heading": 45.0,
    "duration": 1800.0,
    "runs": 1,
    "source": "runs.csv",
    "line": 2,
}


def table(**columns):
    """Runs with these columns and defaults for the rest. A `capsize_time` implies a capsize."""
    size = max(np.size(values) for values in columns.values())
    frame = pd.DataFrame(DEFAULTS | columns, index=range(size)).reindex(columns=list(RUN_COLUMNS))
    if "capsizes" not in columns:
        frame["capsizes"] = frame.capsize_time.notna()
    return frame.astype(RUN_COLUMNS)
