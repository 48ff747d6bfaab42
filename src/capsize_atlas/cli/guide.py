"""`capsize-atlas guide`."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from capsize_atlas.core.problems import InputError, Problem

OWN_SHIP = "Own ship: give all three for advice on what to change"
FORECAST = "A forecast: in place of --hs, the period, --waves-from and --swell"


def guide(
    atlas: Annotated[Path, typer.Argument(help="A ship's atlas, from results/atlas/.")],
    hs: Annotated[
        float | None, Option(help="Significant wave height, m. Give this or --forecast.")
    ] = None,
    tp: Annotated[float | None, Option(help="Peak period, s.")] = None,
    tz: Annotated[float | None, Option(help="Zero-crossing period, s, in place of --tp.")] = None,
    loading: Annotated[str | None, Option(help="Needed where there are several.")] = None,
    gm: Annotated[float | None, Option(help="GM in metres, in place of --loading.")] = None,
    hours: Annotated[float, Option(help="The exposure that probabilities are for.")] = 12,
    criterion: Annotated[
        str | None, Option(help="The criterion for verdicts. By default 1e-2 in 12 hours.")
    ] = None,
    waves_from: Annotated[
        float | None, Option(help="Where the waves come from, °true.", rich_help_panel=OWN_SHIP)
    ] = None,
    course: Annotated[float | None, Option(help="°true.", rich_help_panel=OWN_SHIP)] = None,
    speed: Annotated[float | None, Option(help="Knots.", rich_help_panel=OWN_SHIP)] = None,
    swell: Annotated[
        list[str] | None,
        Option(
            metavar="HS,TP,FROM",
            help="A swell's height, peak period and direction, up to three times. "
            "--hs, the period and --waves-from are then the wind sea's.",
        ),
    ] = None,
    forecast: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE",
            help="A wave forecast in GRIB or NetCDF. Repeat it for each file.",
            rich_help_panel=FORECAST,
        ),
    ] = None,
    at: Annotated[
        str | None,
        Option(metavar="LAT,LON", help="As -35,20 or 35N,75W.", rich_help_panel=FORECAST),
    ] = None,
    time: Annotated[
        str | None,
        Option(
            help="UTC, as 2021-01-13T22:00Z. Needed where the forecast has several steps.",
            rich_help_panel=FORECAST,
        ),
    ] = None,
    picture: Annotated[
        Path | None, Option(help="Also draw the polar plot, as .png, .svg or .pdf.")
    ] = None,
    json: Annotated[bool, Option("--json", help="Print JSON alone.")] = False,
) -> None:
    """Give the course and speed to steer in one sea. Exit 1 if there is no figure for it."""
    from capsize_atlas.atlas.about import About
    from capsize_atlas.atlas.file import open_atlas
    from capsize_atlas.atlas.interpolate import OutsideAtlas
    from capsize_atlas.core.storage import to_json
    from capsize_atlas.guidance.answer import consult
    from capsize_atlas.guidance.question import Question
    from capsize_atlas.report.terminal import print_answer
    from capsize_atlas.study.risk import DEFAULT_CRITERION

    typed = {"--hs": hs, "--tp": tp, "--tz": tz, "--waves-from": waves_from, "--swell": swell}
    _require_one_source(typed, bool(forecast), at, time)
    swells = [_swell(text) for text in swell or ()]
    criterion = DEFAULT_CRITERION if criterion is None else criterion
    opened, source = open_atlas(atlas), None
    tp_per_tz = About.of(opened).tp_per_tz

    def no_figure(seas: object, why: str) -> typer.Exit:
        if json:
            nothing = {"criterion": criterion, "seas": seas, "cells": [], "outside": why}
            print(to_json(nothing | ({"forecast": source} if source else {})))
        print(f"{why}\nThere is no figure. Do not take that as safe.", file=sys.stderr)
        return typer.Exit(1)

    if forecast and at:
        from capsize_atlas.readers.forecasts.point import seas_at

        seas, source, unknown = seas_at(forecast, at, time, tp_per_tz)
        if unknown:
            raise no_figure([], unknown)
        (hs, tp, waves_from), *swells = (list(sea.values()) for sea in seas)
    assert hs is not None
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
        swells=swells,
    )
    try:
        consultation = replace(consult(opened, question), forecast=source)
    except OutsideAtlas as outside:
        raise no_figure(question.seas(tp_per_tz), str(outside)) from outside
    answer = consultation.answer()
    if picture is not None:
        from capsize_atlas.report.polar.answer_plot import save_picture

        save_picture(consultation, answer, picture)
    if json:
        print(to_json(answer))
    else:
        print_answer(answer)


def _require_one_source(
    typed: Mapping[str, object], forecast: bool, at: str | None, time: str | None
) -> None:
    """The seas are typed or come from a forecast, and never a mixture."""
    given = [option for option, value in typed.items() if value is not None]
    rules = {
        f"The forecast gives the seas, so leave out {', '.join(given)}.": forecast and given,
        "With --forecast, give --at LAT,LON.": forecast and not at,
        "--at and --time need --forecast.": not forecast and (at, time) != (None, None),
        "Give --hs, or --forecast and --at.": not forecast and "--hs" not in given,
    }
    if faults := [Problem("", None, fault) for fault, broken in rules.items() if broken]:
        raise InputError(*faults)


def _swell(text: str) -> list[float]:
    try:
        hs, tp, waves_from = map(float, text.split(","))
    except ValueError:
        remedy = f"{text!r} is not height, period and direction, such as 3.5,14,220."
        raise typer.BadParameter(remedy, param_hint="--swell") from None
    return [hs, tp, waves_from]
