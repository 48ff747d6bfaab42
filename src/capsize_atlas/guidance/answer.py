"""The answer to one question, as plain values."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.file import as_built, open_atlas
from capsize_atlas.atlas.interpolate import OutsideAtlas
from capsize_atlas.atlas.swell import WaveSystem, has_period, total_height
from capsize_atlas.core.sailing_conditions import spans_headings
from capsize_atlas.core.verdicts import PASS, rate_limit, untested
from capsize_atlas.guidance import wording
from capsize_atlas.guidance.advice import manoeuvre
from capsize_atlas.guidance.cells import CellReader, Record
from capsize_atlas.guidance.choices import choose_criterion, choose_loading
from capsize_atlas.guidance.loading import LoadingChoice
from capsize_atlas.guidance.outlook import Outlook
from capsize_atlas.guidance.question import Question
from capsize_atlas.risk.orders import PERIOD_MARGIN, Helm, Options, Order, Prospect, choose_order
from capsize_atlas.risk.room import round_the_circle, turn_between
from capsize_atlas.sea.waves import too_steep
from capsize_atlas.study.risk import DEFAULT_CRITERION


def guide(
    atlas: str | os.PathLike[str] | xr.Dataset,
    *,
    hs: float,
    tp: float | None = None,
    tz: float | None = None,
    loading: str | None = None,
    gm: float | None = None,
    hours: float = 12,
    criterion: str = DEFAULT_CRITERION,
    waves_from: float | None = None,
    course: float | None = None,
    speed: float | None = None,
    swells: Iterable[Sequence[float]] | None = None,
) -> dict[str, Any]:
    """Which speeds and headings are safe in one sea: what `capsize-atlas guide --json` prints.

    Args:
        atlas: An atlas's path, or the dataset that `open_atlas` gave, unchanged.
        hs: Significant wave height, m. With `swells`, this and the period are the wind sea's.
        tp: Peak period, s. Give this or `tz`.
        tz: Zero-crossing period, s.
        loading: The loading's name. Where there are several, give this or `gm`.
        gm: Metacentric height, m, at or between those of the loadings.
        hours: The exposure that the probabilities are for.
        criterion: The name of the criterion that the verdicts are against.
        waves_from: The true direction that the waves come from, degrees.
        course: Her true course, degrees.
        speed: Her speed, knots. With `waves_from` and `course`, it gets advice on what to change.
        swells: Up to three, each `(hs, tp, waves_from)`. They need `waves_from`.

    Raises:
        OutsideAtlas: The atlas has no figure for this sea or loading. Above the atlas, the
            message gives the least dangerous course of its highest sea.
        InputError: The file or an argument cannot be used.
    """
    question = Question(
        hs=hs,
        tp=tp,
        tz=tz,
        loading=loading,
        gm=gm,
        hours=hours,
        criterion=criterion,
        waves_from=waves_from,
        course=course,
        speed=speed,
        swells=() if swells is None else list(swells),
    )
    opened = as_built(atlas) if isinstance(atlas, xr.Dataset) else open_atlas(atlas)
    return consult(opened, question).answer()


def consult(atlas: xr.Dataset, question: Question) -> "Consultation":
    about = About.of(atlas)
    criterion = choose_criterion(about, question.criterion)
    limit = rate_limit(criterion.probability, criterion.hours or np.nan)
    loading = choose_loading(atlas, question.loading, question.gm)
    systems, margin = question.wave_systems(about.tp_per_tz), PERIOD_MARGIN
    margin *= 1.0 if question.tp else about.tp_per_tz  # it is in the kind of period that was given
    lasting = -np.log1p(-criterion.probability) / question.hours

    def outlook(systems: Sequence[WaveSystem]) -> Outlook:
        return Outlook.of(loading, systems, margin, about.tp_per_tz, limit, lasting)

    try:
        found = outlook(systems)
    except OutsideAtlas as outside:
        hs, highest = total_height(systems), min(table.hs[-1] for table in loading.tables)
        said = [str(outside)]
        if hs > highest:
            with suppress(OutsideAtlas):
                lower = outlook([each._replace(hs=each.hs * highest / hs) for each in systems])
                said += _refuge(lower.prospect, about, question, hs, highest)
        raise OutsideAtlas(" ".join(said)) from None
    angle = None if found.prospect.rolls is None else float(atlas["roll_angle"])
    return Consultation(question, about, atlas.attrs["identity"], loading, systems, found, angle)


def _refuge(
    prospect: Prospect, about: About, question: Question, hs: float, highest: float
) -> list[str]:
    """The least dangerous course of the highest sea, at a speed that she can make in this one."""
    north = question.north
    helm = Helm(prospect.speeds, prospect.headings, about.handling, north=north)
    options = Options.of(
        prospect, helm.lattice, about.handling.can_make(hs, helm.lattice.speed)[:, None]
    )
    if not (order := options.least_dangerous(question.sailing_condition)):
        return []
    advice = {"speed": order.speed, "heading": order.heading}
    if question.waves_from is not None:
        advice["course"] = order.heading - north
    return [wording.above_the_atlas(highest, advice)]


@dataclass(frozen=True)
class Consultation:
    question: Question
    about: About
    identity: str
    loading: LoadingChoice
    systems: Sequence[WaveSystem]
    outlook: Outlook
    roll_angle: float | None  # where the atlas has her rolling
    forecast: Record | None = None  # where the seas came from one: its account of itself

    @property
    def hs(self) -> float:
        """Of the whole sea."""
        return total_height(self.systems)

    def answer(self) -> Record:
        question, about = self.question, self.about
        criterion = about.criteria[question.criterion]
        steep_waves = self.outlook.steep_waves
        facts: Record = {
            "ship": about.ship,
            "notional": about.notional,
            "identity": self.identity,
            "loadings": [table.name for table in self.loading.tables],
            "gm": question.gm,
            "hs": question.hs,
            "tp": self.systems[0].tp,
            "seas": question.seas(about.tp_per_tz),
            "hours": question.hours,
            "criterion": question.criterion,
            "limit": {
                "probability": criterion.probability,
                "hours": criterion.hours,
                "statement": wording.limit_words(criterion),
            },
            "flags": self._flags(),
            "warnings": [
                warning
                for table in self.loading.tables
                for warning in about.warnings.get(table.name, [])
            ],
            "doubts": self._doubts(),
            "steep_waves": steep_waves and steep_waves._asdict(),
            "roll_angle": self.roll_angle,
            "wind": self._wind(),
            "cells": self._table(),
            **self._advice(),
        }
        facts |= {"forecast": self.forecast} if self.forecast else {}
        words = {"badge": wording.badge, "summary": wording.summary, "notes": wording.notes}
        return facts | {key: say(facts) for key, say in words.items()}

    def _doubts(self) -> list[Record]:
        names = [table.name for table in self.loading.tables]
        doubts: list[Record] = [doubt for name in names for doubt in self.about.open_doubts(name)]
        return doubts + [
            {"loading": None, "name": each["name"], "file": each["file"]}
            | {"message": wording.forecast_warning(each)}
            for each in (self.forecast["warnings"] if self.forecast else ())
            if each["doubt"]
        ]

    def _wind(self) -> str | None:
        """As the study states it. What it leaves unsaid of either loading is unknown."""
        stated = [
            self.about.provenance.get(t.name, {}).get("wind", "") for t in self.loading.tables
        ]
        return "; ".join(dict.fromkeys(stated)) if all(stated) else None

    def _flags(self) -> list[str]:
        about, tables, systems = self.about, self.loading.tables, self.systems
        met = [(table, each.hs, each.tp) for table in tables for each in systems]
        inside = [(table, hs, tp) for table, hs, tp in met if has_period(table, tp)]
        raised = {
            "crossing-seas": len(systems) > 1,
            "swell-period": len(inside) < len(met),
            "steep-beam": self.outlook.has_steep_beam,
            "between-loadings": len(tables) > 1,
            "below-atlas": any(table.is_below(self.hs) for table in tables),
            "coarse-seas": any(table.has_far_seas(hs, tp) for table, hs, tp in inside),
            "older-atlas": any(
                table.infers_bound(hs, tp) or (len(systems) > 1 and not table.fine.stored)
                for table, hs, tp in inside
            ),
            "coarse-courses": any(table.has_inner_gap() for table in tables),
            "missing-headings": not all(spans_headings(table.headings) for table in tables),
            "too-steep": any(too_steep(each.hs, each.tp, about.steepest_sea) for each in systems),
            "margin-leaves-atlas": self.outlook.margin_leaves_atlas,
            "limit-untested": untested(PASS, self.outlook.limit, about.lowest_tested_rate),
            "other-criterion": self.question.criterion != about.advice_criterion,
        }
        return [flag for flag, is_raised in raised.items() if is_raised]

    def _cells(self, speeds: ArrayLike, headings: ArrayLike) -> list[Record]:
        allowed = -np.log1p(-self.about.criteria[self.question.criterion].probability)
        asked = self.hs, self.question.hours, allowed, bool(self._doubts())
        return CellReader(self.outlook, self.about, *asked).cells(speeds, headings)

    def _course(self, heading: float) -> float:
        return round(float(heading) - self.question.north, 9) % 360

    def _table(self) -> list[Record]:
        """In crossing seas port and starboard differ, so each heading is given on both sides."""
        polar = self.outlook.polar
        if len(self.systems) == 1:
            return self._cells(polar.speeds, polar.headings)
        simulated = np.concatenate([table.headings for table in self.loading.tables])
        headings = sorted(round_the_circle(simulated, -simulated), key=self._course)
        cells, courses = self._cells(polar.speeds, headings), cycle(map(self._course, headings))
        return [cell | {"course": next(courses)} for cell in cells]

    def _advice(self) -> Record:
        """Where she is, and the order to give."""
        own, present = self.question.own_ship, None
        if own:
            present = self._cells(*own.sailing_condition)[0] | {"course": own.course_after(0)}
        prospect = self.outlook.prospect
        asked = self.about.handling, self.hs, self.question.sailing_condition, self.question.north
        order = choose_order(prospect, *asked)
        if order is None:  # no bound at all, so nothing passes; the estimate may still rank them
            order = choose_order(
                replace(prospect, upper=self.outlook.polar.rates.best, limit=0), *asked
            )
        return {"present": present, "advice": order and self._change(order), "alternative": None}

    def _change(self, order: Order) -> Record:
        (cell,) = self._cells(order.speed, order.heading)
        if self.question.waves_from is None:
            return cell
        if (own := self.question.own_ship) is None:
            return cell | {"course": self._course(order.heading)}
        turn = float(turn_between(own.heading_after(0), order.heading))
        way = manoeuvre(self.outlook, own, turn, order.speed)
        return cell | {
            "course": own.course_after(turn),
            "turn": turn,
            "speed_first": way.speed_first,
            "failing_courses": way.failing_turns and list(map(own.course_after, way.failing_turns)),
            "worse_on_the_way": way.worse_on_the_way,
            "crosses_steep_beam": way.crosses_steep_beam,
        }
