"""`capsize-atlas storms`."""

import math
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from capsize_atlas.core.problems import fold
from capsize_atlas.sea.constants import STORM_THRESHOLD

if TYPE_CHECKING:
    from capsize_atlas.readers.buoys.station import StationRecord

STORMS_LISTED = 10


class DateOrderOption(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


def storms(
    files: Annotated[list[Path], typer.Argument(help="Wave records of one place, in any form.")],
    levels: Annotated[str, typer.Option(help="Levels of Hs in metres.")] = "2,4,6,8,10",
    threshold: Annotated[
        str, typer.Option(help="A storm lasts while Hs is above this, in metres.")
    ] = f"{STORM_THRESHOLD:g}",
    date_order: Annotated[
        DateOrderOption | None, typer.Option(help="How to read 01/02/2008.")
    ] = None,
    drop_spikes: Annotated[
        bool, typer.Option("--drop-spikes", help="Leave out lone readings far above the rest.")
    ] = False,
    mix_stations: Annotated[
        bool, typer.Option("--mix-stations", help="Merge files of several stations.")
    ] = False,
    json: Annotated[bool, typer.Option("--json", help="Print JSON, with every storm.")] = False,
    at: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="The point to take from a gridded file.")
    ] = None,
    bad_flags: Annotated[
        str | None, typer.Option(help="Values of a quality flag that mean a fault, with commas.")
    ] = None,
) -> None:
    """Find the storms of a buoy record, and the hours above each Hs."""
    heights = sorted({_height(level, "--levels") for level in levels.split(",")})
    least = _height(threshold, "--threshold")

    from capsize_atlas.core.storage import to_json
    from capsize_atlas.readers.buoys.station import read_station
    from capsize_atlas.study.buoys import Buoy

    named = {str(path): path for path in files}
    spikes = "drop" if drop_spikes else "keep"
    settings = {"date_order": date_order, "spikes": spikes, "mix_stations": mix_stations}
    flags = None if bad_flags is None else list(filter(None, bad_flags.split(",")))
    chosen = {"files": list(named), "at": _position(at), "bad_flags": flags}
    station = read_station(named, Buoy.model_validate(chosen | settings))
    for warning in fold(station.warnings):
        print(f"{warning.label}: {warning}", file=sys.stderr)
    summary = _summary(station, heights, least)
    print(to_json(summary) if json else _as_text(summary))


def _height(text: str, option: str) -> float:
    try:
        if 0 < (height := float(text)) < math.inf:
            return height
    except ValueError:
        pass
    raise typer.BadParameter(f"{text!r} is no height in metres above zero.", param_hint=option)


def _position(text: str | None) -> tuple[float, float] | None:
    from pydantic import TypeAdapter

    from capsize_atlas.study.buoys import Position

    try:
        return None if text is None else TypeAdapter(Position).validate_python(text.split(","))
    except ValueError:
        cause = f"{text!r} is no latitude and longitude, such as 56.5,-3.2."
        raise typer.BadParameter(cause, param_hint="--at") from None


def _summary(station: "StationRecord", levels: list[float], threshold: float) -> dict[str, Any]:
    from capsize_atlas.risk.record import hours_above, peak_periods, step_hours, time_text
    from capsize_atlas.risk.storms import find_storms, with_durations
    from capsize_atlas.sea.spectra import period_ratio

    record = station.record
    peak = record.iloc[int(record["hs"].argmax())]
    in_storms = [level for level in levels if level >= threshold]
    filled = record.assign(tp=peak_periods(record, period_ratio("tz")))
    found = with_durations(record, find_storms(filled, threshold), in_storms)
    return {
        "records": len(record),
        "with_period": int(record[["tp", "tz"]].notna().any(axis=1).sum()),
        "stations": station.stations,
        "first": time_text(record["time"].iloc[0]),
        "last": time_text(record["time"].iloc[-1]),
        "hours": round(step_hours(record).sum(), 2),
        "peak": {"hs": peak["hs"], "time": time_text(peak["time"]), "spike": peak["spike"]},
        "hours_above": {f"{level:g}": round(hours_above(record, level), 2) for level in levels},
        "spikes": [
            {"hs": hs, "time": time_text(time)}
            for time, hs in station.spikes[["time", "hs"]].to_numpy()
        ],
        "threshold": threshold,
        "storms": [
            {key: storm[key] for key in ("start", "end", "cut_short")}
            | {"peak": {key: storm[f"peak_{key}"] for key in ("hs", "tp", "time", "spike")}}
            | {
                kind: {f"{level:g}": storm[f"{kind}_{level:g}"] for level in in_storms}
                for kind in ("hours_above", "longest_spell")
            }
            for storm in found.to_dict("records")
        ],
        "warnings": [warning.as_json() for warning in fold(station.warnings)],
    }


def _as_text(summary: dict[str, Any]) -> str:
    peak, found = summary["peak"], summary["storms"]
    lines = [
        f"{summary['records']:,} records from {summary['first']} to {summary['last']}, "
        f"covering {summary['hours']:,.0f} hours.",
        f"Peak: Hs {peak['hs']:.2f} m at {peak['time']}" + " (a lone spike)" * int(peak["spike"]),
        "",
        "Hs above      hours",
        *(f"{level:>6} m {hours:>10,.1f}" for level, hours in summary["hours_above"].items()),
        "",
        f"Storms above {summary['threshold']:g} m: {len(found):,}.",
    ]
    highest = sorted(found, key=lambda storm: -storm["peak"]["hs"])[:STORMS_LISTED]
    if highest:
        lines[-1] += " The highest, with their hours above each Hs:"
        heads = "".join(f"{level + ' m':>8}" for level in highest[0]["hours_above"])
        lines += [f"{'Peak':<17}{'Hs, m':>8}{heads}", *map(_storm_line, highest)]
    return "\n".join(lines)


def _storm_line(storm: dict[str, Any]) -> str:
    hours = "".join(f"{each:>8.1f}" for each in storm["hours_above"].values())
    notes = "  cut short: at least" * storm["cut_short"] + "  lone spike" * storm["peak"]["spike"]
    return f"{storm['peak']['time']}{storm['peak']['hs']:>8.2f}{hours}{notes}"
