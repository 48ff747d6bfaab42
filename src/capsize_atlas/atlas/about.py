"""What an atlas says about itself in its global attributes."""

import json
from typing import Any, Self

import xarray as xr
from pydantic import BaseModel, ConfigDict, PositiveFloat

from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import Criterion

COVERAGE = (
    "Capsize of the intact ship, from runs in long-crested seas with one peak, as far as the "
    "simulator is right. The bounds cover statistical error, not the simulator's."
)

_AS_JSON = (
    "criteria",
    "criteria_in_force",
    "roll_criteria",
    "handling",
    "provenance",
    "warnings",
    "doubts",
    "settings",
    "inputs",
)


class Doubt(BaseModel):
    """A reading of a loading's input that may flatter her."""

    model_config = ConfigDict(frozen=True)

    name: str
    file: str
    message: str  # as among the loading's warnings
    accepted: str | None = None  # the study's reason; None while the doubt is open


class About(BaseModel):
    """All that guidance and a reviewer need besides the numbers. A field is one attribute."""

    model_config = ConfigDict(frozen=True)

    ship: str
    length: PositiveFloat  # m
    notional: bool
    tp_per_tz: PositiveFloat  # of the study's spectrum
    steepest_sea: PositiveFloat  # Hs / (g Tp²)
    lowest_tested_rate: PositiveFloat  # per hour
    advice_criterion: str
    criteria: dict[str, Criterion]  # the short-term ones on capsize
    criteria_in_force: list[str]  # those of them that the study reports on
    roll_criteria: dict[str, Criterion] = {}  # apart, lest one be held against the capsize rate
    handling: Handling
    provenance: dict[str, dict[str, str]]  # by loading
    warnings: dict[str, list[str]]  # about its runs and its model, by loading
    doubts: dict[str, list[Doubt]] = {}  # those of the warnings that are doubts
    settings: dict[str, Any]
    inputs: dict[str, str]  # SHA-256 by file
    code_version: str
    code_digest: str

    @classmethod
    def of(cls, atlas: xr.Dataset) -> Self:
        stated = {name: atlas.attrs[name] for name in cls.model_fields if name in atlas.attrs}
        parsed = {name: json.loads(stated[name]) for name in _AS_JSON if name in stated}
        return cls.model_validate(stated | parsed, extra="ignore")

    def open_doubts(self, loading: str) -> list[dict[str, str]]:
        return [
            {"loading": loading, **doubt.model_dump(exclude={"accepted"})}
            for doubt in self.doubts.get(loading, [])
            if not doubt.accepted
        ]

    def attributes(self) -> dict[str, str | float]:
        values = self.model_dump(mode="json")
        texts = {name: json.dumps(values[name], ensure_ascii=False) for name in _AS_JSON}
        return values | texts | {"notional": "true" if self.notional else "false"}
