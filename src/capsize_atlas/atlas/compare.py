"""What changed between two atlases."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.attributes import VERDICTS
from capsize_atlas.atlas.file import CELL
from capsize_atlas.atlas.interpolate import tables
from capsize_atlas.atlas.rolls import at_angle
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED, probability, rate_limit, verdict

Record = dict[str, Any]

ABSENT = "absent"  # the atlas has no such loading, cell or criterion

# Each change of verdict, the gravest first.
CHANGES = {
    "less-safe": [(PASS, FAIL), (PASS, UNDETERMINED), (UNDETERMINED, FAIL)],
    "added": [(ABSENT, FAIL), (ABSENT, UNDETERMINED), (ABSENT, PASS)],
    "removed": [(PASS, ABSENT), (UNDETERMINED, ABSENT), (FAIL, ABSENT)],
    "safer": [(FAIL, UNDETERMINED), (UNDETERMINED, PASS), (FAIL, PASS)],
}

_KEY = ["loading", "criterion", *CELL]
_JUDGED = ["verdict", "upper"]


def compare(old: xr.Dataset, new: xr.Dataset) -> Record:
    """Each atlas is judged by its own criteria, and loadings are matched by name."""
    before, after = About.of(old), About.of(new)
    return {
        "old": {"ship": before.ship, "identity": old.attrs["identity"]},
        "new": {"ship": after.ship, "identity": new.attrs["identity"]},
        "verdicts": _changed_verdicts(_verdicts(old, before), _verdicts(new, after)),
        "inputs": [
            {"file": file, "change": change, "old": was, "new": now}
            for file, change, was, now in _differences(before.inputs, after.inputs)
        ],
        "settings": [
            {"setting": setting, "change": change, "old": was, "new": now}
            for setting, change, was, now in _differences(_settings(before), _settings(after))
        ],
        "variables": sorted(
            str(name)
            for name in {*old.variables, *new.variables}
            if name not in old or name not in new or not old[name].equals(new[name])
        ),
    }


def _verdicts(atlas: xr.Dataset, about: About) -> pd.DataFrame:
    """A row for each cell and criterion in force, with the upper bound in that one's duration."""
    frames = []
    for table in tables(atlas):
        axes = np.meshgrid(table.hs, table.tp, table.speeds, table.headings, indexing="ij")
        cells = pd.DataFrame({name: axis.ravel() for name, axis in zip(CELL, axes, strict=True)})
        lower, upper = table.rates.lower.ravel(), table.rates.upper.ravel()
        for name in about.criteria_in_force:
            chance, hours = about.criteria[name].probability, about.criteria[name].hours or np.nan
            frames.append(
                cells.assign(
                    loading=table.name,
                    criterion=name,
                    verdict=verdict(lower, upper, rate_limit(chance, hours)),
                    upper=probability(upper, hours),
                )
            )
    frames += _roll_verdicts(atlas, about)
    return pd.concat(frames) if frames else pd.DataFrame(columns=_KEY + _JUDGED)


def _roll_verdicts(atlas: xr.Dataset, about: About) -> Iterator[pd.DataFrame]:
    """The same for criteria on rolls, each at its own angle, in the cells that a loading has."""
    if "roll_verdict" not in atlas:
        return
    names = list(atlas["loading_name"].values)
    for table, (number, name) in product(
        tables(atlas), enumerate(atlas.roll_criterion_name.values)
    ):
        axes = dict(zip(CELL, (table.hs, table.tp, table.speeds, table.headings), strict=True))
        own = atlas.isel(loading=names.index(table.name), roll_criterion=number)
        criterion = about.roll_criteria[name]
        upper = at_angle(own, criterion.roll_angle)["rate_upper"].sel(axes).values.ravel()
        cells = pd.MultiIndex.from_product(list(axes.values()), names=CELL).to_frame(index=False)
        yield cells.assign(
            loading=table.name,
            criterion=name,
            verdict=np.array(VERDICTS)[own["roll_verdict"].sel(axes).values.ravel()],
            upper=probability(upper, criterion.hours or np.nan),
        )


def _changed_verdicts(old: pd.DataFrame, new: pd.DataFrame) -> list[Record]:
    """Within one kind of change the mildest seas come first, as she is likeliest to meet them."""
    cells = pd.merge(
        old.rename(columns={"verdict": "old", "upper": "old_upper"}),
        new.rename(columns={"verdict": "new", "upper": "new_upper"}),
        how="outer",
        on=_KEY,
    ).fillna({"old": ABSENT, "new": ABSENT})
    kinds = pd.DataFrame(
        [(change, *pair) for change, pairs in CHANGES.items() for pair in pairs],
        columns=["change", "old", "new"],
    ).reset_index(names="gravity")
    changed = cells.merge(kinds, on=["old", "new"]).sort_values(["gravity", "hs", *_KEY])
    shown = changed[["change", *_KEY, "old", "new", "old_upper", "new_upper"]]
    return [{str(key): value for key, value in row.items()} for row in shown.to_dict("records")]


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
