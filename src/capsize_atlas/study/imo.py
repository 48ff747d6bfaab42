"""The figures of IMO's second generation intact stability criteria, MSC.1/Circ.1627."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, model_validator

from capsize_atlas.study.section import Section

SHORT_TERM = "imo-short-term"
LONG_TERM = "imo-long-term"
EXCLUDED_TIME = "imo-excluded-time"

SOURCE = (
    "After IMO MSC.1/Circ.1627. The limit is recalled or the study's own, and was not checked "
    "against the circular. Lateral acceleration is not judged, and a pass is no claim of compliance"
)

# Far above any standard, so that a rate per hour is not taken for one per second.
PerSecond = Annotated[float, Field(gt=0, le=5e-5)]


class Imo(Section):
    """The figures behind the `imo-` criteria. All but the angle are recalled, and were not checked
    against MSC.1/Circ.1627."""

    roll_angle: float = Field(40, gt=0, le=180)
    """Degrees. A failure is a roll beyond this or the loading's `capsize_angle`, whichever is
    less. Lower it if stability vanishes or an unprotected opening immerses before either."""
    short_term_rate: PerSecond = 1e-6
    """The highest acceptable failures per second, at one speed and heading in one sea."""
    long_term_rate: PerSecond = 2.6e-8
    """The highest acceptable mean of the failures per second in `climate`."""
    excluded_time: float = Field(0.2, gt=0, lt=1)
    """The largest share of the time in `climate` that `short_term_rate` may exclude."""
    climate: Literal["iacs-rec34-rev1", "iacs-rec34-rev2"] = "iacs-rec34-rev1"
    """The seas of those two."""
    slowest: NonNegativeFloat | None = None
    """Knots. Her time is spread evenly from this speed. By default the lowest simulated."""
    fastest: NonNegativeFloat | None = None
    """Knots. It is spread up to this speed. By default the highest simulated."""

    def criteria(self) -> dict[str, dict[str, Any]]:
        """The fields of each `Criterion`. A rate is stated as its probability in an hour."""
        event = {"roll_angle": self.roll_angle, "source": SOURCE}
        rates = {SHORT_TERM: self.short_term_rate, LONG_TERM: self.long_term_rate}
        return {
            name: {"probability": -math.expm1(-3600 * rate), "hours": 1, **event}
            for name, rate in rates.items()
        } | {EXCLUDED_TIME: {"probability": self.excluded_time, "per_year": True, **event}}

    @model_validator(mode="after")
    def _speeds_are_in_order(self) -> Self:
        if self.fastest is not None and (self.slowest or 0) > self.fastest:
            raise ValueError("slowest is above fastest")
        return self
