"""How a loading's pages show the beam seas that can hold her critical wave."""

import numpy as np

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import PASS, UNDETERMINED
from capsize_atlas.report.pages.summary import LoadingSummary, ShortTerm, Square
from capsize_atlas.risk.beam_seas import BeamHazard

STEEP_MARK = "‡"
STEEP_KEY = f"{STEEP_MARK} but not within 45° of the beam, where a steep wave could capsize her"


class SteepBeam(BeamHazard):
    """The hazard in words, and as marks on the table of seas."""

    def onset(self) -> str:
        return f"Hs\u00a0{numbers.number(self.clear_height(), unit='m')}"

    def warning(self) -> str:
        height = numbers.number(self.wave.height, unit="m")
        return (
            f"Keep steep seas off the beam. Above {self.onset()} they can hold a breaking wave of"
            f" {height}, which could capsize her. Her verdicts, limits and times rest on runs that"
            " leave such waves out, so in those seas no course within 45° of the beam is a plain"
            " pass."
        )

    def marked(self, summary: LoadingSummary) -> LoadingSummary:
        """With a mark on each sea that can hold the wave, and none of them green."""
        heights = np.array(summary.hs)[:, None]

        def with_marks(criterion: ShortTerm) -> ShortTerm:
            exceeded = self.exceeds(criterion.name, heights, summary.tp)
            rows = zip(criterion.squares, exceeded, strict=True)
            squares = [list(map(_marked, row, steep)) for row, steep in rows]
            return criterion.model_copy(update={"squares": squares})

        return summary.model_copy(update={"short_term": list(map(with_marks, summary.short_term))})


def _marked(square: Square, is_steep: bool) -> Square:
    if not is_steep or "none" in square.look or square.look == "unknown":
        return square
    look = UNDETERMINED if square.look == PASS else square.look
    return square.model_copy(update={"word": square.word + STEEP_MARK, "look": look})
