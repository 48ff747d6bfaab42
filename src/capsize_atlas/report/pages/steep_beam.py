"""How a loading's pages tell of the beam seas that can hold her critical wave."""

from capsize_atlas.core import numbers
from capsize_atlas.report.pages.summary import STEEP_MARK
from capsize_atlas.risk.beam_seas import BeamHazard

STEEP_KEY = f"{STEEP_MARK} but none within 45° of the beam, where a steep wave could capsize her"


class SteepBeam(BeamHazard):
    """The hazard in words."""

    def onset(self) -> str:
        return f"Hs\u00a0{numbers.number(self.clear_height(), unit='m')}"

    def warning(self) -> str:
        height = numbers.number(self.wave.height, unit="m")
        return (
            f"Keep steep seas off the beam. Above {self.onset()} they can hold a breaking wave of"
            f" {height}, which could capsize her. The runs leave such waves out, so in those"
            " seas no course within 45° of the beam passes."
        )
