"""All that is known of a speed and heading, as plain values."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from capsize_atlas.atlas.about import About
from capsize_atlas.core.sailing_conditions import fold_heading, interpolate_upper
from capsize_atlas.core.verdicts import (
    PASS,
    UNDETERMINED,
    probability,
    tested_part,
    untested,
    verdict,
)
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.guidance.outlook import Outlook
from capsize_atlas.risk.orders import HEAVY_ROLLING, Options
from capsize_atlas.risk.room import Lattice

Record = dict[str, Any]


@dataclass(frozen=True)
class CellReader:
    outlook: Outlook
    about: About
    hs: float  # m, of the whole sea
    hours: float
    allowed: float  # capsizes expected at the limit
    in_doubt: bool

    def cells(self, speeds: ArrayLike, headings: ArrayLike) -> list[Record]:
        """Every speed with every heading. Those run right round, and a cell's is folded."""
        outlook, prospect, about = self.outlook, self.outlook.prospect, self.about
        lattice = Lattice(prospect.speeds, prospect.headings, speeds, headings)
        axes = np.meshgrid(lattice.speed, lattice.heading, indexing="ij")
        speed, heading = (axis.ravel() for axis in axes)
        rates, nearby = outlook.polar.at(speed, heading), outlook.verdict_nearby(speed, heading)
        around = lattice.around(prospect.upper)
        with np.errstate(divide="ignore"):
            worst = -np.log1p(-np.where(around.whole, around.worst, np.nan)).ravel()
        rolls = np.full(speed.size, np.nan)
        if prospect.rolls is not None:
            where = prospect.speeds, prospect.headings, speed, heading
            rolls = interpolate_upper(prospect.rolls, *where)
        verdicts, lowest = (
            verdict(rates.lower, rates.upper, outlook.limit),
            about.lowest_tested_rate,
        )
        columns = {
            "speed": speed,
            "heading": fold_heading(heading).round(9),
            "probability": probability(rates.best, self.hours),
            "lower": probability(rates.lower, self.hours),
            "upper": probability(rates.upper, self.hours),
            "verdict": verdicts,
            "hours_to_limit": self.allowed / rates.upper,
            "evidence": np.array([Evidence(code).name.lower() for code in rates.evidence]),
            "untested": untested(verdicts, outlook.limit, lowest, tested_part(rates.lower, lowest)),
            "margin_verdict": np.where(
                (nearby == PASS) & outlook.margin_leaves_atlas, UNDETERMINED, nearby
            ),
            "narrow_gap": outlook.in_narrow_gap(speed, heading),
            "steep_beam": outlook.steep_beam(heading),
            "can_make": about.handling.can_make(self.hs, speed),
            "has_room": Options.of(prospect, lattice, True).room.ravel(),
            "upper_around": probability(worst, self.hours),
            "rolls_upper": rolls,
        }
        cautions = {
            "steep-beam": columns["steep_beam"],
            "doubt": np.full(speed.size, self.in_doubt),
            "no-room": ~columns["has_room"],
            "cannot-make": ~columns["can_make"],
            "exposure": rates.upper > prospect.lasting,
            "no-margin": nearby != PASS,
            "heavy-rolling": ~(rolls <= HEAVY_ROLLING) & (prospect.rolls is not None),
        }
        return [
            cell
            | {"cautions": [name for name in raised if raised[name]] * (cell["verdict"] == PASS)}
            for cell, raised in zip(_rows(columns), _rows(cautions), strict=True)
        ]


def _rows(columns: Mapping[str, Any]) -> list[Record]:
    return [
        {name: None if value != value else value for name, value in zip(columns, row, strict=True)}
        for row in zip(*(column.tolist() for column in columns.values()), strict=True)
    ]
