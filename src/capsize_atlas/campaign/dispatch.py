"""The batches that one run of Snakemake makes. workflow/campaign.smk turns them into jobs."""

import math
from pathlib import Path
from typing import Self

from pydantic import BaseModel

from capsize_atlas.core import layout
from capsize_atlas.core.names import slug
from capsize_atlas.readers.campaign.records import RequestedRun, read_record, span_name
from capsize_atlas.study import Study
from capsize_atlas.study.campaign import Campaign

DISPATCH = layout.BATCHES / "dispatch.json"
REQUEST, OUTCOME = "request.csv", "outcome.json"  # in each job's folder

_SPARE_MINUTES = 10  # for a cluster's job to start, and to read the answer
_MEMORY = 2000  # MB


class Batch(BaseModel):
    runs: list[RequestedRun]  # with consecutive numbers
    attempt: int = 1  # of this very batch

    @property
    def name(self) -> str:
        return span_name(self.runs) + f"-try{self.attempt}" * (self.attempt > 1)


class Order(BaseModel):
    """One loading's batches. It holds her settings, so no edit can change a round under way."""

    study: Study  # with this loading alone
    folder: str  # in which each of its jobs has one of its own
    batches: dict[str, Batch]  # by name
    must_end_line: bool = False  # whether a last line with no line break is taken to be cut

    @property
    def names(self) -> tuple[str, str]:
        [(ship, name, _)] = self.study.loadings()
        return ship, name

    @property
    def campaign(self) -> Campaign:
        return campaign_of(self.study, self.names)

    @property
    def logs(self) -> str:
        return layout.LOGS.joinpath("simulate_batch", *map(slug, self.names)).as_posix()

    @property
    def halt(self) -> str:
        """While this file exists, a job that starts does nothing."""
        return f"{self.folder}/halt"

    @property
    def resources(self) -> dict[str, int | str]:
        runtime = math.ceil(self.campaign.timeout / 60) + _SPARE_MINUTES
        return {"mem_mb": _MEMORY, "runtime": runtime, **self.campaign.resources}

    def of_one(self, name: str) -> "Order":
        return self.model_copy(update={"batches": {name: self.batches[name]}})


class Dispatch(BaseModel):
    orders: list[Order]

    @classmethod
    def read(cls, study_folder: Path) -> Self:
        return read_record(cls, study_folder / DISPATCH, DISPATCH.as_posix())


def campaign_of(study: Study, names: tuple[str, str]) -> Campaign:
    campaign = study.ships[names[0]].loadings[names[1]].campaign
    if campaign is None:
        raise ValueError(f"{names[1]} has no campaign")
    return campaign


def alone(study: Study, ship: str, name: str) -> Study:
    """What a batch needs of the study."""
    own = study.ships[ship].model_copy(
        update={"loadings": {name: study.ships[ship].loadings[name]}}
    )
    return Study(
        zero_heading=study.zero_heading,
        spectrum=study.spectrum,
        reading=study.reading,
        ships={ship: own},
    )
