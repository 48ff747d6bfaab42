"""`capsize-atlas passage`."""

import math
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from capsize_atlas.core.problems import InputError, Problem


def passage(
    atlas: Annotated[Path, Argument(help="A ship's atlas, from results/atlas/.")],
    route: Annotated[Path, Argument(help="RTZ, RTZP, GPX, or a table of waypoints.")],
    forecast: Annotated[list[Path], Argument(help="The forecast's files, in GRIB or NetCDF.")],
    loading: Annotated[str | None, Option(help="Needed where there are several.")] = None,
    gm: Annotated[float | None, Option(help="GM in metres, in place of --loading.")] = None,
    depart: Annotated[
        str | None,
        Option(
            metavar="TIME",
            help="As 2021-01-13T22:00Z. By default the schedule's, or else the forecast's start.",
        ),
    ] = None,
    speed: Annotated[
        float | None, Option(metavar="KNOTS", help="On every leg, in place of the schedule's.")
    ] = None,
    schedule: Annotated[
        str | None, Option(help="The name or id of one of an RTZ's schedules.")
    ] = None,
    criterion: Annotated[
        str | None, Option(help="The criterion for verdicts. By default 1e-2 in 12 hours.")
    ] = None,
    picture: Annotated[
        Path | None, Option(help="Also draw the track and its risk, as .png, .svg or .pdf.")
    ] = None,
    page: Annotated[Path | None, Option(help="Also write a page to print, as .pdf.")] = None,
    json: Annotated[bool, Option("--json", help="Print JSON alone.")] = False,
) -> None:
    """Judge a route through a forecast, and say when to sail. It does not search for a route."""
    from capsize_atlas.atlas.file import open_atlas
    from capsize_atlas.atlas.interpolate import OutsideAtlas
    from capsize_atlas.core.storage import to_json
    from capsize_atlas.passage.answer import judge_passage
    from capsize_atlas.passage.departures import try_departures
    from capsize_atlas.passage.judge import Judge
    from capsize_atlas.passage.plan import PassagePlan
    from capsize_atlas.readers.forecasts import open_forecast
    from capsize_atlas.readers.routes import read_route
    from capsize_atlas.readers.routes.route import FASTEST, Place
    from capsize_atlas.study.risk import DEFAULT_CRITERION

    rules = {
        "Give the loading's name or a GM, not both.": None not in (loading, gm),
        "--gm must be a number of metres.": not math.isfinite(gm or 0),
        f"--speed must be above 0, and at most {FASTEST:g}.": not (
            speed is None or 0 < speed <= FASTEST
        ),
        "--picture must end in .png, .svg or .pdf.": _lacks(picture, ".png", ".svg", ".pdf"),
        "--page must end in .pdf.": _lacks(page, ".pdf"),
    }
    if faults := [Problem("", None, fault) for fault, broken in rules.items() if broken]:
        raise InputError(*faults)
    departure = Place("", None).time("--depart", depart)
    opened, read = open_atlas(atlas), read_route(route, str(route), schedule)
    try:
        judge = Judge.of(opened, loading, gm, DEFAULT_CRITERION if criterion is None else criterion)
    except OutsideAtlas as outside:
        if json:
            print(to_json({"outside": str(outside)}))
        print(f"{outside}\nThere is no figure. Do not take that as safe.", file=sys.stderr)
        raise typer.Exit(1) from outside
    files = open_forecast(forecast, judge.about.tp_per_tz)
    plan, along = PassagePlan.of(read, files, departure, speed, charted=bool(picture or page))
    answer = judge_passage(judge, plan, try_departures(judge, plan, along))
    if picture is not None:
        from capsize_atlas.report.passage.picture import save_picture

        save_picture(answer, plan, picture)
    if page is not None:
        from capsize_atlas.report.passage.printed_page import save_page

        save_page(answer, plan, page)
    if json:
        print(to_json(answer))
    else:
        from capsize_atlas.report.passage.terminal import print_passage

        print_passage(answer)


def _lacks(path: Path | None, *suffixes: str) -> bool:
    return path is not None and path.suffix.lower() not in suffixes
