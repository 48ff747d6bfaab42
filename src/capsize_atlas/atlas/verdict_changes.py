"""Which way a verdict changed. A better verdict is safer only if its upper bound shows so."""

import numpy as np
import pandas as pd

from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED
from capsize_atlas.sea.constants import Array

ABSENT = "absent"  # there is no such loading, cell, climate or criterion
LESS_SAFE, ADDED, REMOVED, NOT_SAFER, SAFER = "less-safe", "added", "removed", "not-safer", "safer"

# `upper` is a probability. `least` and `most` are the bounds in the units of `limit`, which do not
# depend on the criterion's duration. `roll_angle` is NaN for capsize.
JUDGED = ["verdict", "upper", "least", "most", "limit", "roll_angle"]

_BETTER = [(FAIL, UNDETERMINED), (UNDETERMINED, PASS), (FAIL, PASS)]

# Each change of verdict, the gravest first.
CHANGES = {
    LESS_SAFE: [(PASS, FAIL), (PASS, UNDETERMINED), (UNDETERMINED, FAIL)],
    ADDED: [(ABSENT, FAIL), (ABSENT, UNDETERMINED), (ABSENT, PASS)],
    REMOVED: [(PASS, ABSENT), (UNDETERMINED, ABSENT), (FAIL, ABSENT)],
    NOT_SAFER: _BETTER,
    SAFER: _BETTER,
}

# Why a better verdict is not safer; and last, why a worse one may be no change in the ship.
REASONS = {
    "unknown": "there is now no upper bound",
    "criterion-loosened": "the criterion was loosened",
    "was-unknown": "there was no upper bound before",
    "bound-not-lower": "the upper bound did not fall",
    "criterion-tightened": "the criterion was tightened",
}

_RANKS = {FAIL: 0, UNDETERMINED: 1, PASS: 2}


def changed_verdicts(old: pd.DataFrame, new: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """The rows of both side by side, with `change`, its `gravity` and any `reason`.

    Each frame has the columns `key` and `JUDGED`. An unchanged verdict has no `change`.
    """
    sides = (
        rows[key + JUDGED].rename(columns={name: f"{side}_{name}" for name in JUDGED})
        for side, rows in (("old", old), ("new", new))
    )
    rows = pd.merge(next(sides), next(sides), how="outer", on=key)
    rows = rows.rename(columns={"old_verdict": "old", "new_verdict": "new"})
    rows = rows.astype({"old": object, "new": object}).fillna({"old": ABSENT, "new": ABSENT})
    rows["reason"] = _reasons(rows)
    kinds = pd.DataFrame(
        [(change, *pair) for change, pairs in CHANGES.items() for pair in pairs],
        columns=["change", "old", "new"],
    ).reset_index(names="gravity")
    kinds["is_not_safer"] = kinds["change"] == NOT_SAFER
    rows["is_not_safer"] = rows["reason"].notna() & (rows["reason"] != "criterion-tightened")
    return rows.merge(kinds, how="left", on=["old", "new", "is_not_safer"])


def _reasons(rows: pd.DataFrame) -> pd.Series:
    def both(name: str) -> tuple[Array, Array]:
        return rows[f"old_{name}"].to_numpy(float), rows[f"new_{name}"].to_numpy(float)

    was, now = (rows[side].map(_RANKS).to_numpy(float) for side in ("old", "new"))
    (old_most, new_most), (old_upper, new_upper) = both("most"), both("upper")
    old_limit, new_limit = both("limit")
    old_angle, new_angle = (np.nan_to_num(angle, nan=360) for angle in both("roll_angle"))
    by_old_limit = 1 + (new_most <= old_limit).astype(int) - (both("least")[1] > old_limit)
    loosened = (new_angle > old_angle) | ((new_limit > old_limit) & (by_old_limit < now))
    tightened = (new_angle < old_angle) | ((new_limit < old_limit) & (by_old_limit > now))
    holds = [
        (now > was) & ~np.isfinite(new_most),
        (now > was) & loosened,
        (now > was) & np.isnan(old_most),
        (now > was) & ~((new_most < old_most) & (new_upper < old_upper)),
        (now < was) & tightened,
    ]
    reasons = np.array([*REASONS, None], dtype=object)
    return pd.Series(reasons[np.select(holds, range(len(holds)), -1)], rows.index, dtype=object)
