"""Settings of the best estimate."""

from typing import Annotated

from pydantic import Field

from capsize_atlas.study.section import Section


class Model(Section):
    """The rare-rate model."""

    roll_angle: float | None = Field(None, gt=0, le=180)
    """Degrees. If given, the atlas also has the rate at which she rolls beyond this angle."""
    further_roll_angles: list[Annotated[float, Field(gt=0, le=180)]] = []
    """Degrees. More angles to map. Those that criteria name are mapped without being listed."""
