"""The operating envelope: the seas and climates in which a study requires a pass."""

import numpy as np
import pandas as pd

from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED
from capsize_atlas.risk.criteria import as_table, judge
from capsize_atlas.risk.sweep import Sweep
from capsize_atlas.sea.waves import too_steep
from capsize_atlas.study import Study
from capsize_atlas.study.risk import Criterion, Requirement

REQUIREMENT = "requirement"  # a column: in a row of `within_envelope`, its place in `required`


def unmet(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """The `required_rows` that do not pass."""
    required = as_table(required_rows(study, rows))
    return required[required["verdict"] != PASS].drop_duplicates().reset_index(drop=True)


def required_rows(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that must pass, each with its `REQUIREMENT`.

    `rows` are those of criteria.csv and of `within_envelope`. What is required but has no row,
    such as a sea beyond the grid, is given an undetermined one.
    """
    places = rows.reindex(columns=[REQUIREMENT])[REQUIREMENT]
    tabulated = rows[places.isna()]
    found = [
        _rows_of_loading(study, requirement, ship, name, tabulated, rows[places == place]).assign(
            **{REQUIREMENT: place}
        )
        for place, requirement in enumerate(study.risk.required)
        for ship, name in _subjects(study, requirement)
    ]
    return pd.concat([rows.iloc[:0].assign(**{REQUIREMENT: 0}), *found], ignore_index=True)


def _subjects(study: Study, requirement: Requirement) -> list[tuple[str, str]]:
    """One that is to have no runs is left out, unless that leaves what was named unjudged."""
    covered = [each for each in study.loadings() if requirement.covers(*each[:2])]
    judged = {ship for ship, _, loading in covered if loading.has_runs}
    return [
        (ship, name)
        for ship, name, loading in covered
        if loading.has_runs
        or loading.awaits_runs
        or name in requirement.loadings
        or ship in set(requirement.ships) - judged
        or not judged
    ]


def _rows_of_loading(
    study: Study, requirement: Requirement, ship: str, loading: str, *tables: pd.DataFrame
) -> pd.DataFrame:
    """One loading's part of two `tables`: the tabulated rows, and the envelope's worst seas."""
    criterion = (study.risk.in_force() | study.risk.on_rolls())[requirement.criterion]
    subject = {"ship": ship, "loading": loading, "criterion": requirement.criterion}
    rows, worst = (
        each[np.logical_and.reduce([each[key] == name for key, name in subject.items()])]
        for each in tables
    )
    over_climate = criterion.per_year or requirement.criterion in study.risk.imo_over_climate
    if over_climate:
        rows, gaps = _in_climates(study, requirement, rows)
    else:
        rows, gaps = _in_seas(requirement, rows, study.spectrum.steepest)
        rows = pd.concat([rows, worst])
    scope = requirement.operating if over_climate else requirement.scope
    if rows.empty and not gaps:
        gaps = ["There is no result to judge."]
    if not gaps:
        return rows
    absent = subject | {"scope": scope, "limit": criterion.probability, "verdict": UNDETERMINED}
    return pd.concat([rows, as_table(pd.DataFrame([absent | {"note": gap} for gap in gaps]))])


def _in_climates(
    study: Study, requirement: Requirement, rows: pd.DataFrame
) -> tuple[pd.DataFrame, list[str]]:
    rows = rows[rows["operating"] == requirement.operating]
    names = [study.risk.climate_label(name, study.buoys) for name in requirement.climates]
    absent = [name for name in names if name not in set(rows["climate"])]
    gaps = [f"There is no result in the climate {name}." for name in absent]
    return (rows[rows["climate"].isin(names)] if names else rows), gaps


def _in_seas(
    requirement: Requirement, rows: pd.DataFrame, steepest: float
) -> tuple[pd.DataFrame, list[str]]:
    """The grid's rows, with the envelope rounded outward to them, and what they do not reach."""
    rows = rows[rows["scope"] == requirement.scope]
    if rows.empty:
        return rows, []
    inside = np.ones(len(rows), bool)
    edges = [
        ("hs", requirement.max_hs, 1),
        ("tp", requirement.max_tp, 1),
        ("tp", requirement.min_tp, -1),
    ]
    for column, edge, sign in edges:
        if edge is not None:
            values = sign * rows[column].to_numpy()
            inside &= values <= values[values >= sign * edge].min(initial=np.inf)
    if requirement.skip_too_steep:  # `within_envelope` judges up to the steepest sea
        inside &= ~too_steep(rows["hs"], rows["tp"], steepest)
    return rows[inside], _beyond_the_grid(requirement, rows, steepest)


def _beyond_the_grid(requirement: Requirement, rows: pd.DataFrame, steepest: float) -> list[str]:
    top, shortest, longest = requirement.max_hs, rows["tp"].min(), rows["tp"].max()
    gaps = [
        f"The grid does not reach Tp {edge:g} s."
        for edge in (requirement.min_tp, requirement.max_tp)
        if edge is not None and not shortest <= edge <= longest
    ]
    if top is None:
        return gaps
    if top > rows["hs"].max():
        gaps.append(f"The grid does not reach Hs {top:g} m.")
    elif (
        requirement.skip_too_steep
        and requirement.max_tp is None
        and too_steep(top, longest, steepest)
    ):
        gaps.append(f"Hs {top:g} m is too steep at every period of the grid. Add longer ones.")
    return gaps


def within_envelope(
    requirement: Requirement, criterion: Criterion, sweep: Sweep, lowest_tested: float
) -> pd.DataFrame:
    """The row of the worst sea in a short-term envelope, by the model itself.

    There is none if its periods are all beside the grid, which `unmet` reports.
    """
    shortest = max(requirement.min_tp or 0, sweep.tp[0])
    longest = min(requirement.max_tp or np.inf, sweep.tp[-1])
    if shortest > longest:
        return as_table(pd.DataFrame())
    top = requirement.max_hs or sweep.hs[-1]
    extremes = sweep.extremes(top, (shortest, longest), requirement.skip_too_steep)
    extremes = extremes[extremes["scope"] == requirement.scope]
    rows = judge(extremes, requirement.criterion, criterion, lowest_tested)
    rows = rows.sort_values(["upper", "lower"], na_position="last", kind="stable")
    failing = rows[rows["verdict"] == FAIL]
    worst = (failing if len(failing) else rows).tail(1).round({"hs": 2, "tp": 2})
    return as_table(worst.assign(note=("The envelope's worst sea. " + worst["note"]).str.strip()))
