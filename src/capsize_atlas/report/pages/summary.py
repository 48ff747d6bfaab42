"""A loading's verdicts in brief, as the home page, the ship's page and the booklet repeat them."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import BaseModel

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED, rate_limit
from capsize_atlas.report.pages.verdict_records import Annual, AnnualLimit, RollVerdict
from capsize_atlas.risk.beam_seas import BeamHazard
from capsize_atlas.risk.criteria import EVERY_COURSE, SOME_COURSE
from capsize_atlas.risk.gm_limits import GUIDED
from capsize_atlas.risk.routing import (
    clear_of_steep_beam,
    limit_at_any_period,
    ordered_limit,
    passing_share,
    up_to_each_height,
)
from capsize_atlas.study import Loading
from capsize_atlas.study.guidance import Handling

UNTESTED = "†"  # marks a verdict that rests on rates below the lowest tested
STEEP_MARK = "‡"  # marks a sea whose beam can hold her critical wave
SEAS_COUNTED = "in all but the rarest, steepest seas"


class Square(BaseModel):
    """One sea state: how many sailing conditions pass, and the verdict on the worst."""

    word: str
    look: str
    too_steep: bool

    @property
    def shown(self) -> str:
        return f"({self.word})" if self.too_steep else self.word


class ShortTerm(BaseModel):
    """One short-term criterion. Its limits are heights in metres, None where no sea passes."""

    name: str
    in_words: str  # such as "1 in 100 in 12 hours"
    source: str
    untested: bool  # whether a pass rests on rates below the lowest tested
    every_course: float | None
    some_course: float | None
    guided: float | None  # under the bridge card's orders, were this the advice's criterion
    set_by: dict[str, str]  # for each limit, any sea that sets it and has no square to show so
    squares: list[list[Square]]  # by Hs, then Tp

    @property
    def limits(self) -> dict[str, float | None]:
        return {EVERY_COURSE: self.every_course, GUIDED: self.guided, SOME_COURSE: self.some_course}


class LoadingSummary(BaseModel):
    hs: list[float]
    tp: list[float]
    speeds: list[float]
    short_term: list[ShortTerm]  # the one behind the advice is first
    annual: list[Annual]
    remedies: list[AnnualLimit] = []  # by climate, criterion and measure
    rolls: list[RollVerdict] = []
    lowest_tested_rate: float
    missing_courses: str

    @property
    def advice(self) -> ShortTerm:
        return self.short_term[0]

    @property
    def roll_caveats(self) -> list[str]:
        return list(dict.fromkeys(caveat for each in self.rolls for caveat in each.caveats))

    def by_criterion(self, name: str) -> ShortTerm:
        return next(each for each in self.short_term if each.name == name)

    def worst_annual(self, operating: str) -> Annual:
        """Of the annual verdicts for one way of operating, the least favourable."""
        results = (result for result in self.annual if result.operating == operating)
        return max(
            results,
            key=lambda one: (
                one.verdict == FAIL,
                one.verdict != PASS,
                one.untested,
                one.upper or 0,
            ),
        )

    def rows_of_seas(self) -> list[tuple[float, str, list[Square]]]:
        """From the top, with a label. The lowest seas, where all pass, share one row."""
        squares = self.advice.squares
        clear = [all(square.look == PASS for square in row) for row in squares]
        first = max(0, [*clear, False].index(False) - 1)
        return [
            (self.hs[row], "≤" * (0 < row == first) + numbers.number(self.hs[row]), squares[row])
            for row in reversed(range(first, len(squares)))
        ]

    def reach(self, limit: float | None, criterion: ShortTerm) -> str:
        """A routing limit, such as "up to Hs 5 m"."""
        if limit is None:
            return f"not even at Hs\u00a0{numbers.number(self.hs[0], unit='m')}"
        return f"up to Hs\u00a0{numbers.number(limit, unit='m')}{UNTESTED * criterion.untested}"

    @property
    def periods(self) -> str:
        return numbers.span(self.tp[0], self.tp[-1], "s")

    @property
    def seas_counted(self) -> str:
        return SEAS_COUNTED

    @property
    def lowest_tested(self) -> str:
        return f"{numbers.odds(self.lowest_tested_rate)} in an hour"

    @property
    def speed_range(self) -> str:
        return numbers.span(self.speeds[0], self.speeds[-1], "kn")

    def answer(self, ordered: float | None) -> str:
        """What an officer needs first. `ordered` is the Hs up to which the card's orders pass."""
        every, some = self.advice.every_course, self.advice.some_course
        lowest = f"at Hs\u00a0{numbers.number(self.hs[0], unit='m')}, the lowest in the atlas"
        if all(
            "none" in square.look or square.look == "unknown"
            for row in self.advice.squares
            for square in row
        ):
            return "No course is shown to pass in any sea of the atlas."
        if some is None:
            return f"Even {lowest}, there is a wave period at which no course is shown to pass."
        if every is None:
            said = f"Not every course passes, even {lowest}."
        else:
            said = f"Every course passes {self.reach(every, self.advice)}, whatever the period."
        if (ordered or 0) > (every or 0):
            said += f" Under the orders below she passes {self.reach(ordered, self.advice)}."
        return said

    def scope(self) -> str:
        """Where the answer ends."""
        highest = numbers.number(self.hs[-1], unit="m")
        set_by = "".join(
            f" The limit for {scope} is set by a sea off the grid that does not pass: {sea}."
            for scope, sea in self.advice.set_by.items()
            if sea
        )
        return (
            f"The atlas covers {self.speed_range} and Tp {self.periods}, and nothing above"
            f" Hs\u00a0{highest}."
            f"{set_by} {self.missing_courses}"
        ).strip()


def particulars(loading: Loading) -> str:
    stated = (
        ("GM", loading.gm, "m"),
        ("roll period", loading.roll_period, "s"),
        ("capsize taken at", loading.capsize_angle, "°"),
    )
    return ", ".join(
        f"{name} {numbers.number(value, unit=unit)}"
        for name, value, unit in stated
        if value is not None
    )


def summarise(
    rates: xr.Dataset,
    rows: pd.DataFrame,
    summary: dict[str, Any],
    handling: Handling,
    hazard: BeamHazard | None,
) -> LoadingSummary:
    """From a loading's rates, and the rows and summary that its risk job wrote.

    The `hazard` withholds every pass that includes a steep beam.
    """
    criteria = {criterion["name"]: criterion for criterion in summary["criteria"]}
    short_term = sorted(
        (name for name in criteria if criteria[name]["hours"]),
        key=lambda name: name != summary["advice_criterion"],
    )
    return LoadingSummary(
        hs=rates.hs.values.tolist(),
        tp=rates.tp.values.tolist(),
        speeds=rates.speed.values.tolist(),
        short_term=[
            _short_term(
                rates, rows[rows["criterion"] == name], criteria[name], summary, handling, hazard
            )
            for name in short_term
        ],
        annual=[
            Annual(
                climate=result["climate_title"],
                stands_for=result["climate_stands_for"],
                operating=result["operating_words"],
                operating_here=result["operating_here"],
                verdict=verdict,
                untested=result["untested"][name],
                steep_waves=result["steep_waves"][name],
                upper=result["upper"],
            )
            for result in summary["annual"]
            for name, verdict in result["verdicts"].items()
        ],
        remedies=summary.get("remedies", []),
        lowest_tested_rate=summary["lowest_tested_rate"],
        missing_courses=summary["missing_courses"],
    )


def _short_term(
    rates: xr.Dataset,
    rows: pd.DataFrame,
    criterion: dict[str, Any],
    summary: dict[str, Any],
    handling: Handling,
    hazard: BeamHazard | None,
) -> ShortTerm:
    off_grid = summary["limits_off_grid"][criterion["name"]]
    clear = clear_of_steep_beam(rates, criterion, handling, hazard)
    ordered = rows.sort_values(["hs", "tp"])
    worst, best = (ordered[ordered["scope"] == scope] for scope in (EVERY_COURSE, SOME_COURSE))
    steep = rates["too_steep"].values.astype(bool)
    limit = rate_limit(criterion["probability"], criterion["hours"])
    passing = passing_share(rates, limit)
    squares = list(map(_square, worst.itertuples(), best.itertuples(), passing.flat, steep.flat))
    squares = list(map(_marked, squares, clear[EVERY_COURSE].flat, clear[SOME_COURSE].flat))
    periods = steep.shape[1]
    below_onset = rates.hs.values[:, None] <= (hazard.clear_height() if hazard else np.inf)
    every, every_set_by = limit_at_any_period(
        rates, worst, off_grid[EVERY_COURSE], clear[EVERY_COURSE] & below_onset
    )
    some, some_set_by = limit_at_any_period(rates, best, off_grid[SOME_COURSE], clear[SOME_COURSE])
    return ShortTerm(
        name=criterion["name"],
        in_words=numbers.limit(criterion["probability"], criterion["hours"]),
        source=criterion["source"],
        untested=bool(rows.loc[rows["verdict"] == PASS, "untested"].any()),
        every_course=every,
        some_course=some,
        guided=ordered_limit(list(up_to_each_height(rates, limit, handling, hazard)), every, some),
        set_by={"every course": _sea(every_set_by), "the best course": _sea(some_set_by)},
        squares=[squares[start : start + periods] for start in range(0, len(squares), periods)],
    )


def _square(worst: Any, best: Any, passing: float, too_steep: bool) -> Square:
    if worst.verdict == PASS:
        word, look = "All", PASS
    elif best.verdict == PASS:  # the share is 1 where all that is lacking was never run
        word, look = f"{max(1, int(100 * passing))}%" if passing < 1 else "Some", worst.verdict
    elif np.isnan(worst.value) and worst.verdict != FAIL:
        word, look = "–", "unknown"
    else:
        word, look = "None" if best.verdict == FAIL else "None?", f"{worst.verdict} none"
    mark = UNTESTED * bool(worst.untested or best.untested)
    return Square(word=word + mark, look=look, too_steep=bool(too_steep))


def _marked(square: Square, clear: np.bool_, clear_off_the_beam: np.bool_) -> Square:
    """A sea that can hold her critical wave is not green, nor is the beam a way through it."""
    if clear or "none" in square.look or square.look == "unknown":
        return square
    look = UNDETERMINED if square.look == PASS else square.look
    word = square.word.replace("All", "Some")
    if not clear_off_the_beam:
        word, look = "None?", f"{look} none"
    return Square(word=word + STEEP_MARK, look=look, too_steep=square.too_steep)


def _sea(sea: list[float] | None) -> str:
    return numbers.sea(*(round(each, 1) for each in sea)) if sea else ""
