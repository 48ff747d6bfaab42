"""What to steer at each wave height, as a loading's page and the booklet give it."""

import math
from collections.abc import Iterable
from itertools import takewhile

from pydantic import BaseModel

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import probability
from capsize_atlas.report.pages.summary import UNTESTED, LoadingSummary
from capsize_atlas.risk.room import HEADING_TOLERANCE, SPEED_TOLERANCE
from capsize_atlas.risk.sea_verdicts import SeaVerdicts

MOST_ROWS = 14
ROOM = f"{HEADING_TOLERANCE:g}° and {SPEED_TOLERANCE:g} knots"


class CardRow(BaseModel):
    hs: float
    order: str
    passes: bool
    chance: str
    rolls: str
    dangers: str


class BridgeCard(BaseModel):
    hours: float  # of the advice criterion
    roll_angle: float | None
    rows: list[CardRow]  # by rising height

    @property
    def head(self) -> list[str]:
        chance = f"Chance of capsize in {numbers.counted(self.hours, 'hour')}"
        return [
            "Hs up to",
            "Steer",
            "Verdict",
            chance,
            *self._if_rolls(self.rolling),
            "Most dangerous",
        ]

    @property
    def rolling(self) -> str:
        return f"Rolls beyond {numbers.number(self.roll_angle, unit='°')}"

    @property
    def highest_pass(self) -> float | None:
        """The Hs up to which every row passes."""
        return max((row.hs for row in takewhile(lambda row: row.passes, self.rows)), default=None)

    def cells(self, row: CardRow, verdict: object) -> list[object]:
        return [
            numbers.number(row.hs, unit="m"),
            row.order,
            verdict,
            row.chance,
            *self._if_rolls(row.rolls),
            row.dangers,
        ]

    def _if_rolls(self, text: str) -> list[str]:
        return [] if self.roll_angle is None else [text]


def bridge_card(
    seas: Iterable[tuple[float, SeaVerdicts]],
    summary: LoadingSummary,
    hours: float,
    roll_angle: float | None,
) -> BridgeCard:
    """It begins at the highest sea in which every course passes. Each row holds for all below."""
    shown = [(hs, sea) for hs, sea in seas if hs >= (summary.advice.every_course or 0)]
    step = math.ceil(len(shown) / MOST_ROWS)
    rows = [_row(*each, summary, hours) for each in shown[::-step][::-1]]
    return BridgeCard(hours=hours, roll_angle=roll_angle, rows=rows)


def _row(hs: float, sea: SeaVerdicts, summary: LoadingSummary, hours: float) -> CardRow:
    if hs <= (summary.advice.every_course or 0) and (sea.upper <= sea.limit).all():
        words, passes, upper = "any course and speed", True, float(sea.upper.max())
        rolls = math.nan if sea.rolls is None else float(sea.rolls.max())
    elif order := sea.order():
        words, upper, rolls = (
            numbers.sailing_condition(*order[:2]),
            order.upper,
            sea.rolls_at(order),
        )
        # The routing limit knows of seas between the grid's, too.
        passes = order.passes and hs <= (summary.advice.some_course or 0)
    else:
        words, passes, upper, rolls = "no order can be given", False, math.nan, math.nan
    worst = sea.most_dangerous_heading()
    dangers = [] if worst is None else [numbers.direction(worst)]
    if sea.critical_waves:
        dangers = [*(each for each in dangers if each != "beam seas"), "beam seas: steep waves"]
    chance = numbers.at_most(float(probability(upper, hours)))
    return CardRow(
        hs=hs,
        order=words,
        passes=passes,
        chance=chance + UNTESTED * (passes and summary.advice.untested),
        rolls=rolls_in_words(rolls),
        dangers="; ".join(dangers),
    )


def rolls_in_words(per_hour: float) -> str:
    """An upper bound, rounded up."""
    if not math.isfinite(per_hour):
        return numbers.UNKNOWN
    if per_hour > 0.5:
        return f"up to {math.ceil(per_hour):,} an hour"
    return f"up to {math.ceil(24 * per_hour)} a day" if 24 * per_hour > 1 else "under 1 a day"
