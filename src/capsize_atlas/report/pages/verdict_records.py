"""The parts of a loading's summary that are about a year at sea, or about rolls."""

from pydantic import BaseModel

from capsize_atlas.risk.remedies import Measure, Obstacle


class Annual(BaseModel):
    climate: str
    stands_for: str  # whose seas the climate's are
    operating: str
    operating_here: str  # the same, allowing for what the climate's own ships avoid
    verdict: str
    untested: bool
    steep_waves: bool  # whether they alone withhold a pass
    upper: float | None


class AnnualLimit(BaseModel):
    """A `remedies.Remedy`, for one criterion in one climate."""

    criterion: str
    limit: float  # the criterion's
    climate: str
    climate_title: str
    measure: Measure
    setting: float | None
    share_of_time: float | None
    value: float | None
    lower: float | None
    upper: float | None
    untested: bool
    skirting_hs: float | None
    obstacle: Obstacle
    note: str


class RollVerdict(BaseModel):
    name: str
    angle: str
    in_words: str  # its limit
    verdict: str  # empty where there are `limits` instead
    untested: bool
    limits: dict[str, float | None]  # the highest Hs that passes, by scope
    brief: str  # those limits in words, or the climate
    caveats: list[str]
