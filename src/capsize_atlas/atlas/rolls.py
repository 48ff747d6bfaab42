"""An atlas's rates of rolling beyond several angles, and the verdicts that rest on them."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from capsize_atlas.atlas.attributes import VERDICTS, describe
from capsize_atlas.atlas.file import CELL
from capsize_atlas.atlas.precision import direction_of, single
from capsize_atlas.atlas.tabulate import ENDS, Predictor, on_grid
from capsize_atlas.core.verdicts import rate_limit, verdict
from capsize_atlas.risk.long_term import Judged
from capsize_atlas.study import imo
from capsize_atlas.study.risk import Criterion

ANGLE, RATE = "exceedance_angle", "exceedance_rate"
IMO_VARIABLES: dict[str, str] = {
    imo.LONG_TERM: "imo_long_term_rate",
    imo.EXCLUDED_TIME: "imo_excluded_time",
}


def tabulate_rolls(
    grid: xr.Dataset,
    predictors: Mapping[float, Predictor],
    criteria: Mapping[str, Criterion],
    over_climate: Mapping[str, Judged],
) -> xr.Dataset:
    """One loading's part, on the axes of `grid`. `criteria` are the short-term ones on rolls."""
    table = xr.Dataset(coords={axis: grid[axis] for axis in CELL} | {ANGLE: list(predictors)})
    predicted = [on_grid(each, grid.hs.values, grid.tp.values) for each in predictors.values()]
    for end in ENDS:
        rates = np.stack([each[f"rate{end}"] for each in predicted])
        table[RATE + end] = (ANGLE, *CELL), single(rates, direction_of(end))
    methods = np.stack([each["evidence"] for each in predicted]).astype(np.int8)
    table["exceedance_method"] = (ANGLE, *CELL), methods
    if criteria:
        table = table.assign_coords(
            roll_criterion=np.arange(len(criteria), dtype=np.int32),
            roll_criterion_name=("roll_criterion", np.array(list(criteria), dtype=object)),
        )
        verdicts = [_cell_verdicts(table, criterion) for criterion in criteria.values()]
        table["roll_verdict"] = ("roll_criterion", *CELL), _coded(verdicts)
    for name, judged in over_climate.items():
        variable = IMO_VARIABLES[name]
        for end, value in zip(ENDS, judged.bounds, strict=True):
            table[variable + end] = value if np.isfinite(value) else np.nan
        table[f"{variable}_verdict"] = (), _coded(judged.verdict)
    return describe(table)


def at_angle(table: xr.Dataset, angle: float | None) -> xr.Dataset:
    """The rates beyond one angle, under the names of the capsize rates."""
    names = {RATE + end: f"rate{end}" for end in ENDS} | {"exceedance_method": "method"}
    return table[list(names)].sel({ANGLE: angle}, drop=True).rename(names)


def _cell_verdicts(table: xr.Dataset, criterion: Criterion) -> NDArray[np.str_]:
    rates = at_angle(table, criterion.roll_angle)
    limit = rate_limit(criterion.probability, criterion.hours or np.nan)
    return verdict(rates["rate_lower"], rates["rate_upper"], limit)


def _coded(verdicts: ArrayLike) -> NDArray[np.int8]:
    return np.asarray((np.asarray(verdicts)[..., None] == VERDICTS).argmax(axis=-1), np.int8)
