"""A ship's page and its tables: her limits against GM, and what would meet the year's criterion."""

from pathlib import Path

import numpy as np
import xarray as xr

from capsize_atlas.build.job import Job
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.report.limit_tables import TABLES, Comparison, limit_tables
from capsize_atlas.report.pages.overview_pages import ShipView
from capsize_atlas.report.pages.ship_page import write_ship_page
from capsize_atlas.report.spreadsheet import write_csv
from capsize_atlas.risk.gm_limits import LoadingLimits, Stretch, along_gm
from capsize_atlas.risk.routing import up_to_each_height
from capsize_atlas.risk.side_by_side import OUTCOMES, telling_sea, verdict_shares

_AXES = ("hs", "tp", "speed", "heading")
_KEPT = ("rate_lower", "rate_upper", "too_steep")


def save_bounds(rates: xr.Dataset, path: Path) -> None:
    """What her ship's job needs of a loading, whose NetCDF file is slow to read."""
    with path.open("wb") as file:
        for name in (*_AXES, *_KEPT):
            np.save(file, rates[name].values)


def _load_bounds(path: Path) -> xr.Dataset:
    with path.open("rb") as file:
        arrays = {name: np.load(file) for name in (*_AXES, *_KEPT)}
    kept = {name: (_AXES[: arrays[name].ndim], arrays[name]) for name in _KEPT}
    axes = xr.Coordinates({name: arrays[name] for name in _AXES}, indexes={})  # none is needed
    return xr.Dataset(kept, axes)


def write_limits(job: Job, ship: ShipView) -> None:
    files = job.by_subject("bounds")
    bounds = {name: _load_bounds(files[ship.name, name]) for name in ship.summaries}
    limits = {
        name: rate_limit(each.probability, each.hours)
        for name, each in job.study.risk.in_force().items()
        if each.hours
    }
    along = {name: _along_gm(ship, bounds, name, limit) for name, limit in limits.items()}
    advice = job.study.risk.advice_criterion
    comparison = _compare(ship, bounds, advice, limits[advice]) if bounds else None
    for name, table in limit_tables(job.study, ship, along, comparison).items():
        place = f"{ship.limits}/{TABLES[name]}".lstrip("/")
        write_csv(table, job.output[name])
        job.page(place).write_bytes(job.output[name].read_bytes())
        job.publish(name, place)
    write_ship_page(job, ship, along, comparison)


def _along_gm(
    ship: ShipView, bounds: dict[str, xr.Dataset], criterion: str, limit: float
) -> list[Stretch]:
    return along_gm(
        [
            LoadingLimits(
                name,
                gm,
                ship.summaries[name].by_criterion(criterion).limits,
                list(up_to_each_height(rates, limit, ship.settings.handling, ship.beams.get(name))),
            )
            for name, rates in bounds.items()
            if (gm := ship.settings.loadings[name].gm) is not None
        ]
    )


def _compare(
    ship: ShipView, bounds: dict[str, xr.Dataset], criterion: str, limit: float
) -> Comparison:
    shares = {
        name: verdict_shares(rates, limit, ship.settings.handling, ship.beams.get(name))
        for name, rates in bounds.items()
    }
    grid = max(bounds.values(), key=lambda rates: rates.sizes["hs"])
    if sea := ship.settings.compare_in:
        hs, tp = sea.hs, sea.tp
        row, column = int(grid.hs.values.searchsorted(hs)), grid.tp.values.tolist().index(tp)
    else:
        row, column = telling_sea([each[0] for each in shares.values()], grid["too_steep"].values)
        hs, tp = float(grid.hs[row]), float(grid.tp[column])
    held = [name for name, rates in bounds.items() if row < rates.sizes["hs"]]
    return Comparison(
        criterion,
        limit,
        hs,
        tp,
        bool(held and grid["too_steep"].values[row, column]),
        {name: bounds[name].isel(hs=row, tp=column) for name in held},
        {
            name: dict(
                zip(OUTCOMES, each[:, row, column] if name in held else np.eye(4)[3], strict=True)
            )
            for name, each in shares.items()
        },
    )
