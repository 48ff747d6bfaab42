"""What changed between two atlases."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.file import CELL
from capsize_atlas.atlas.judged import judged_tables
from capsize_atlas.atlas.verdict_changes import JUDGED, changed_verdicts
from capsize_atlas.core.verdicts import probability
from capsize_atlas.sea.waves import too_steep

Record = dict[str, Any]

USUAL_PERIOD = 5.0  # Tp / √Hs of a fully developed sea (Pierson and Moskowitz), in s and m

_KEY = ["loading", "criterion", *CELL]


def compare(old: xr.Dataset, new: xr.Dataset) -> Record:
    """Each atlas is judged by its own criteria, and loadings are matched by name."""
    before, after = About.of(old), About.of(new)
    return {
        "old": {"ship": before.ship, "identity": old.attrs["identity"]},
        "new": {"ship": after.ship, "identity": new.attrs["identity"]},
        "verdicts": _changed_cells(old, new, after),
        "inputs": changed_inputs(before.inputs, after.inputs),
        "settings": changed_settings(_settings(before), _settings(after)),
        "variables": sorted(
            str(name)
            for name in {*old.variables, *new.variables}
            if name not in old or name not in new or not old[name].equals(new[name])
        ),
    }


def changed_inputs(old: Mapping[str, str], new: Mapping[str, str]) -> list[Record]:
    return [
        {"file": file, "change": change, "old": was, "new": now}
        for file, change, was, now in _differences(old, new)
    ]


def changed_settings(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Record]:
    return [
        {"setting": setting, "change": change, "old": was, "new": now}
        for setting, change, was, now in _differences(old, new)
    ]


def _cells(atlas: xr.Dataset) -> pd.DataFrame:
    """A row for each cell and criterion in force, with the upper bound in that one's duration."""
    frames = []
    for judged in judged_tables(atlas):
        table, criterion = judged.table, judged.criterion
        axes = np.meshgrid(table.hs, table.tp, table.speeds, table.headings, indexing="ij")
        cells = pd.DataFrame({name: axis.ravel() for name, axis in zip(CELL, axes, strict=True)})
        frames.append(
            cells.assign(
                loading=table.name,
                criterion=judged.name,
                verdict=judged.verdicts.ravel(),
                upper=probability(judged.upper.ravel(), criterion.hours or np.nan),
                least=judged.lower.ravel(),
                most=judged.upper.ravel(),
                limit=judged.limit,
                roll_angle=criterion.roll_angle or np.nan,
            )
        )
    return pd.concat(frames) if frames else pd.DataFrame(columns=_KEY + JUDGED)


def _changed_cells(old: xr.Dataset, new: xr.Dataset, about: About) -> list[Record]:
    """Within one kind of change, the seas that she is likeliest to meet come first.

    Those are the lowest that are not too steep, and of one height the nearest to its usual period.
    """
    cells = changed_verdicts(_cells(old), _cells(new), _KEY).dropna(subset="change")
    hs, tp = (cells[name].to_numpy(float) for name in ("hs", "tp"))
    cells = cells.assign(
        ship=about.ship,
        too_steep=too_steep(hs, tp, about.steepest_sea),
        unusual=np.abs(np.log(tp / (USUAL_PERIOD * np.sqrt(hs)))),
    ).sort_values(["gravity", "too_steep", "hs", "unusual", *_KEY])
    shown = ["change", *_KEY, "old", "new", "old_upper", "new_upper", "ship", "reason", "too_steep"]
    return [{str(key): row[key] for key in row} for row in cells[shown].to_dict("records")]


def _settings(about: About) -> Record:
    return {
        "ship_name": about.ship,
        **about.settings,
        **about.model_dump(
            mode="json",
            include={
                *("criteria", "criteria_in_force", "advice_criterion", "provenance"),
                *("roll_criteria", "code_version", "code_digest"),
            },
        ),
    }


def _differences(
    old: Mapping[str, Any], new: Mapping[str, Any], within: str = ""
) -> Iterator[tuple[str, str, Any, Any]]:
    """Each differing entry of two nested mappings: its dotted name, the change, and both values."""
    for key in dict.fromkeys([*old, *new]):
        was, now = old.get(key), new.get(key)
        if isinstance(was, dict) and isinstance(now, dict):
            yield from _differences(was, now, f"{within}{key}.")
        elif was != now:
            change = "added" if was is None else "removed" if now is None else "changed"
            yield f"{within}{key}", change, was, now
