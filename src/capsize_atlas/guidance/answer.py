"""The answer to one question, as plain values."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from capsize_atlas.atlas.about import About
from capsize_atlas.atlas.file import as_built, open_atlas
from capsize_atlas.atlas.interpolate import OutsideAtlas, tables
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.core.sailing_conditions import spans_headings
from capsize_atlas.core.verdicts import PASS, probability, rate_limit, tested_part, untested
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.guidance import wording
from capsize_atlas.guidance.advice import Options, OwnShip, manoeuvre
from capsize_atlas.guidance.loading import LoadingChoice
from capsize_atlas.guidance.outlook import Outlook
from capsize_atlas.guidance.question import Question, unknown_name
from capsize_atlas.sea.waves import too_steep
from capsize_atlas.study.risk import DEFAULT_CRITERION

Record = dict[str, Any]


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
) -> dict[str, Any]:
    """Which speeds and headings are safe in one sea: what `capsize-atlas guide --json` prints.

    Args:
        atlas: An atlas's path, or the dataset that `open_atlas` gave, unchanged.
        hs: Significant wave height, m.
        tp: Peak period, s. Give this or `tz`.
        tz: Zero-crossing period, s.
        loading: The loading's name. Where there are several, give this or `gm`.
        gm: Metacentric height, m, at or between those of the loadings.
        hours: The exposure that the probabilities are for.
        criterion: The name of the criterion that the verdicts are against.
        waves_from: The true direction that the waves come from, degrees.
        course: Her true course, degrees.
        speed: Her speed, knots. With `waves_from` and `course`, it gets advice on what to change.

    Raises:
        OutsideAtlas: The atlas has no figure for this sea or loading.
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
    )
    opened = as_built(atlas) if isinstance(atlas, xr.Dataset) else open_atlas(atlas)
    return consult(opened, question).answer()


def consult(atlas: xr.Dataset, question: Question) -> "Consultation":
    about = About.of(atlas)
    if question.criterion in about.roll_criteria:
        cause = f"{question.criterion!r} is a criterion on rolls, and guide judges only capsize."
        remedy = "Its verdicts are in criteria.csv, and on each loading's page."
        raise InputError(Problem("", None, cause, remedy))
    if question.criterion not in about.criteria:
        raise unknown_name("short-term criterion", question.criterion, list(about.criteria))
    criterion = about.criteria[question.criterion]
    limit = rate_limit(criterion.probability, criterion.hours or np.nan)
    loading = _choose_loading(atlas, question)
    period, ratio = (question.tp, 1.0) if question.tp else (question.tz or 0.0, about.tp_per_tz)
    tz = period * ratio / about.tp_per_tz
    outlook = Outlook.of(loading, question.hs, period, ratio, limit, tz)
    return Consultation(question, about, atlas.attrs["identity"], loading, period * ratio, outlook)


def _choose_loading(atlas: xr.Dataset, question: Question) -> LoadingChoice:
    names = [str(name) for name in atlas.loading_name.values]
    if question.loading is not None and question.loading not in names:
        raise unknown_name("loading", question.loading, names)
    found = [table for table in tables(atlas) if question.loading in (None, table.name)]
    if not found:
        raise OutsideAtlas("This loading has no simulated runs, so the atlas has no rates for it.")
    if question.gm is not None:
        return LoadingChoice.by_gm(found, question.gm)
    if question.loading is None and len(names) > 1:
        remedy = f"Name one of {', '.join(map(repr, names))}, or give a GM."
        raise InputError(Problem("", None, "This atlas has several loadings.", remedy))
    return LoadingChoice((found[0],))


@dataclass(frozen=True)
class Consultation:
    question: Question
    about: About
    identity: str
    loading: LoadingChoice
    tp: float
    outlook: Outlook

    def answer(self) -> Record:
        question, about, polar = self.question, self.about, self.outlook.polar
        criterion = about.criteria[question.criterion]
        steep_waves = self.outlook.steep_waves
        facts: Record = {
            "ship": about.ship,
            "notional": about.notional,
            "identity": self.identity,
            "loadings": [table.name for table in self.loading.tables],
            "gm": question.gm,
            "hs": question.hs,
            "tp": self.tp,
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
            "doubts": [
                doubt for table in self.loading.tables for doubt in about.open_doubts(table.name)
            ],
            "steep_waves": steep_waves and steep_waves._asdict(),
            "cells": self._cells(polar.speeds[:, np.newaxis], polar.headings),
            **self._advice(),
        }
        return facts | {"summary": wording.summary(facts), "notes": wording.notes(facts)}

    def _flags(self) -> list[str]:
        hs, about = self.question.hs, self.about
        raised = {
            "steep-beam": self.outlook.has_steep_beam,
            "between-loadings": len(self.loading.tables) > 1,
            "below-atlas": any(table.is_below(hs) for table in self.loading.tables),
            "coarse-seas": any(table.has_far_seas(hs, self.tp) for table in self.loading.tables),
            "older-atlas": any(table.infers_bound(hs, self.tp) for table in self.loading.tables),
            "coarse-courses": any(table.has_inner_gap() for table in self.loading.tables),
            "missing-headings": not all(
                spans_headings(table.headings) for table in self.loading.tables
            ),
            "too-steep": too_steep(hs, self.tp, about.steepest_sea),
            "margin-leaves-atlas": self.outlook.margin_leaves_atlas,
            "limit-untested": untested(PASS, self.outlook.limit, about.lowest_tested_rate),
            "other-criterion": self.question.criterion != about.advice_criterion,
        }
        return [flag for flag, is_raised in raised.items() if is_raised]

    def _cells(self, speed: ArrayLike, heading: ArrayLike) -> list[Record]:
        speed, heading = (axis.ravel() for axis in np.broadcast_arrays(speed, heading))
        rates, hours = self.outlook.polar.at(speed, heading), self.question.hours
        allowed = -np.log1p(-self.about.criteria[self.question.criterion].probability)
        verdicts, lowest = self.outlook.verdict(speed, heading), self.about.lowest_tested_rate
        columns = {
            "speed": speed.astype(float),
            "heading": heading,
            "probability": probability(rates.best, hours),
            "lower": probability(rates.lower, hours),
            "upper": probability(rates.upper, hours),
            "verdict": verdicts,
            "hours_to_limit": allowed / rates.upper,
            "evidence": np.array([Evidence(code).name.lower() for code in rates.evidence]),
            "untested": untested(
                verdicts, self.outlook.limit, lowest, tested_part(rates.lower, lowest)
            ),
            "margin_verdict": self.outlook.margin_verdict(speed, heading),
            "narrow_gap": self.outlook.in_narrow_gap(speed, heading),
            "steep_beam": self.outlook.steep_beam(heading),
            "can_make": self.about.handling.can_make(self.question.hs, speed),
        }
        return [
            {
                name: None if value != value else value
                for name, value in zip(columns, row, strict=True)
            }
            for row in zip(*(column.tolist() for column in columns.values()), strict=True)
        ]

    def _advice(self) -> Record:
        """Where she is, the smallest change that passes, and one with more in hand."""
        question, outlook, own = self.question, self.outlook, self._own_ship()
        options = Options.of(outlook, self.about.handling, question.hs, own)
        rates = outlook.polar.at(options.speed, options.heading)
        known = rates.best if np.isnan(rates.upper).all() else rates.upper
        safest = options.safest(outlook.danger(known, options.heading))
        if own is None:
            return {"present": None, "advice": self._change(options, safest), "alternative": None}
        passing, sturdier = options.passing(outlook, rates.upper)
        (present,) = self._cells(own.speed, own.heading_after(0))
        return {
            "present": present | {"course": own.course_after(0)},
            "advice": self._change(options, safest if passing is None else passing),
            "alternative": self._change(options, sturdier),
        }

    def _change(self, options: Options, index: int | None) -> Record | None:
        if index is None:
            return None
        speed, turn = float(options.speed[index]), float(options.turn[index])
        (cell,) = self._cells(speed, options.heading[index])
        if (own := self._own_ship()) is None:
            return cell
        way = manoeuvre(self.outlook, own, turn, speed)
        return cell | {
            "course": own.course_after(turn),
            "turn": turn,
            "speed_first": way.speed_first,
            "failing_courses": way.failing_turns and list(map(own.course_after, way.failing_turns)),
            "worse_on_the_way": way.worse_on_the_way,
            "crosses_steep_beam": way.crosses_steep_beam,
        }

    def _own_ship(self) -> OwnShip | None:
        asked = self.question
        if asked.waves_from is None or asked.course is None or asked.speed is None:
            return None
        return OwnShip(asked.waves_from, asked.course, asked.speed)
