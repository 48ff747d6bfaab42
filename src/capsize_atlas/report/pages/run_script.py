"""The script from which the guidance page takes a loading's runs, when it is asked why."""

import json
import re
from collections.abc import Collection, Mapping

import numpy as np
import xarray as xr

from capsize_atlas.audit.run_index import RunIndex, Span

RUN_SCRIPT = "runs.js"  # in the loading's folder

_COLUMNS = {
    **{name: name for name in ("hs", "tp", "speed", "heading", "runs", "capsizes", "hours")},
    "rate": "counted_rate",
    "lower": "counted_rate_lower",
    "upper": "counted_rate_upper",
    "roll": "max_roll",
    "survivedRoll": "survived_roll",
    "unlisted": "unlisted",
}
_WORKBOOK = re.compile(r"(?is)(.*\.xl[st][xm]?(?:\.gz)?)(?: \[(.*)\])?")


def run_script(
    index: RunIndex, fitted: xr.Dataset, zero_heading: str, simulated: Mapping[str, str]
) -> str:
    """`simulated` are the files that the built-in simulator wrote, with their zero headings."""
    reasons = fitted.reason.to_series()
    data = {
        "zeroHeading": zero_heading,
        "pool": index.pool,
        "columns": {name: _short(index.conditions[key]) for name, key in _COLUMNS.items()},
        "spans": [list(map(_short_span, spans)) for spans in index.spans],
        "files": [_file(name, simulated.get(name)) for name in index.files],
        "reasons": [[*sailing, reason] for sailing, reason in reasons[reasons != ""].items()],
    }
    text = json.dumps(data, allow_nan=False, separators=(",", ":"))
    return f"document.currentScript.runs = {text};\n"


def _short(values: Collection[float]) -> list[float | None]:
    return [
        value if isinstance(value, int) else float(f"{value:.9g}") if np.isfinite(value) else None
        for value in values
    ]


def _short_span(span: Span) -> tuple[int, ...]:
    """Without a step of 1, or a last line that is the first."""
    return span[: 2 if span.first == span.last else 3 if span.step == 1 else 4]


def _file(name: str, simulated: str | None) -> dict[str, object]:
    """A worksheet's `sheet` is null where its workbook has no other."""
    if workbook := _WORKBOOK.fullmatch(name):
        return {"name": workbook[1], "sheet": workbook[2]}
    return {"name": name, "simulated": simulated} if simulated else {"name": name}
