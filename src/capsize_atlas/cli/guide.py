"""`capsize-atlas guide`."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

OWN_SHIP = "Own ship: give all three for advice on what to change"


def guide(
    atlas: Annotated[Path, typer.Argument(help="A ship's atlas, from results/atlas/.")],
    hs: Annotated[float, Option(help="Significant wave height, m.")],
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
    picture: Annotated[
        Path | None, Option(help="Also draw the polar plot, as .png, .svg or .pdf.")
    ] = None,
    json: Annotated[bool, Option("--json", help="Print JSON alone.")] = False,
) -> None:
    """Give the course and speed to steer in one sea. Exit 1 if it is outside the atlas."""
    from capsize_atlas.atlas.about import About
    from capsize_atlas.atlas.file import open_atlas
    from capsize_atlas.atlas.interpolate import OutsideAtlas
    from capsize_atlas.core.storage import to_json
    from capsize_atlas.guidance.answer import consult
    from capsize_atlas.guidance.question import Question
    from capsize_atlas.report.terminal import print_answer
    from capsize_atlas.study.risk import DEFAULT_CRITERION

    question = Question(
        hs=hs,
        tp=tp,
        tz=tz,
        loading=loading,
        gm=gm,
        hours=hours,
        criterion=DEFAULT_CRITERION if criterion is None else criterion,
        waves_from=waves_from,
        course=course,
        speed=speed,
        swells=[_swell(text) for text in swell or ()],
    )
    opened = open_atlas(atlas)
    try:
        consultation = consult(opened, question)
    except OutsideAtlas as outside:
        if json:
            seas = question.seas(About.of(opened).tp_per_tz)
            nothing = {"criterion": question.criterion, "seas": seas, "cells": []}
            print(to_json(nothing | {"outside": str(outside)}))
        print(f"{outside}\nThere is no figure. Do not take that as safe.", file=sys.stderr)
        raise typer.Exit(1) from outside
    answer = consultation.answer()
    if picture is not None:
        from capsize_atlas.report.polar.answer_plot import save_picture

        save_picture(consultation, answer, picture)
    if json:
        print(to_json(answer))
    else:
        print_answer(answer)


def _swell(text: str) -> list[float]:
    try:
        hs, tp, waves_from = map(float, text.split(","))
    except ValueError:
        remedy = f"{text!r} is not height, period and direction, such as 3.5,14,220."
        raise typer.BadParameter(remedy, param_hint="--swell") from None
    return [hs, tp, waves_from]
