"""What `check` understood of a study, in a form that its author would know at a glance."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from capsize_atlas.stages.checking import Checked, CheckedLoading

FILES_LISTED = 12  # for each loading; --json has them all
LEGS_LISTED = 30
_VALUES_LISTED = 8


def files_read(checked: "Checked") -> Iterator[str]:
    """Which column was taken for what, in each archive."""
    for loading in checked.loadings:
        if files := loading.archives["files"]:
            yield printable(f"{loading.ship}, {loading.name}")
            for file in files[:FILES_LISTED]:
                yield from map(printable, _file(file))
            if len(files) > FILES_LISTED:
                yield f"  and {len(files) - FILES_LISTED} more files, which --json lists"
            yield ""


def _file(file: dict[str, Any]) -> Iterator[str]:
    runs, capsizes, hours = _counts(file)
    kind = file["kind"] + " with histories" * bool(
        file["histories"] and "series" in file["columns"]
    )
    yield f"  {file['file']} ({kind}): runs {runs}, capsizes {capsizes}, hours {hours}"
    read = [
        name if name == heading else f"{name} from '{heading}'"
        for name, heading in file["columns"].items()
    ]
    yield f"    read     {', '.join(read)}"
    if file["ignored"]:
        yield f"    ignored  {', '.join(file['ignored'])}"


def understood(checked: "Checked") -> Iterator[str]:
    """The ranges of each loading, buoy and climate, and each mission's legs."""
    for loading in checked.loadings:
        if loading.archives["runs"]:
            yield from _ranges(loading, checked.zero_heading)
    if checked.loadings:
        awaited = any(each.to_simulate for each in checked.loadings)
        yield from _table(
            ["Ship", "Loading"],
            ["Runs", "Capsizes", "Hours"] + ["Runs to simulate"] * awaited,
            [
                [each.ship, each.name, *_counts(each.archives)]
                + [f"{each.to_simulate:,}"] * awaited
                for each in checked.loadings
            ],
        )
    if checked.buoys:
        yield from _table(
            ["Buoy", "From", "To"],
            ["Files", "Records", "Highest Hs"],
            [
                [
                    *(each["buoy"], each["first"][:10], each["last"][:10]),
                    *(f"{each['files']:,}", f"{each['records']:,}", _metres(each["peak_hs"])),
                ]
                for each in checked.buoys
            ],
        )
    if checked.climates:
        yield from _table(
            ["Climate"],
            ["Mean Hs", "Highest Hs"],
            [
                [each["name"], _metres(each["mean_hs"]), _metres(each["highest_hs"])]
                for each in checked.climates
            ],
        )
    for mission in checked.missions:
        yield from _legs(mission) if "plan" in mission else _route(mission)


def _ranges(loading: "CheckedLoading", zero_heading: str) -> Iterator[str]:
    summary = loading.archives
    hs, tp = zip(*summary["seaways"], strict=True)
    turned = " (in the archives, 0 is head seas)" * (zero_heading == "head")
    yield printable(f"{loading.ship}, {loading.name}")
    yield f"  seaways   {len(hs)}: Hs {_span(hs)} m, Tp {_span(tp)} s"
    yield f"  speeds    {_listed(summary['speeds'])} kn"
    yield f"  headings  {_listed(summary['headings'])} deg from following seas{turned}"
    yield f"  runs of   {_span([length / 60 for length in summary['run_lengths']])} min"
    if not math.isnan(roll := summary["largest_survived_roll"]):
        yield f"  survived  rolls of up to {roll:.4g} deg"
    if sectors := summary["capsizes_by_sector"]:
        at = {name: _span(values) for name, values in summary["capsized_at"].items()}
        counts = ", ".join(f"{count:,} in {name} seas" for name, count in sectors.items())
        yield f"  capsizes  {counts}"
        yield f"            at Hs {at['hs']} m, Tp {at['tp']} s, {at['speed']} kn"
    else:
        yield "  capsizes  none"
    yield ""


def _legs(mission: dict[str, Any]) -> Iterator[str]:
    legs = mission["plan"]
    numbers = ("hs", "tp", "speed", "heading", "hours")
    yield printable(f"Mission {mission['name']}: {mission['hours']:.4g} hours, legs {len(legs):,}")
    rows = [[leg["leg"], *(f"{leg[name]:.4g}" for name in numbers)] for leg in legs[:LEGS_LISTED]]
    rows += [["...", *[""] * len(numbers)]] * (len(legs) > LEGS_LISTED)
    yield from _table(["Leg"], ["Hs, m", "Tp, s", "Knots", "Deg from following", "Hours"], rows)


def _route(mission: dict[str, Any]) -> Iterator[str]:
    yield printable(
        f"Mission {mission['name']}: {mission['hours']:.4g} hours, legs {mission['legs']:,}"
    )
    yield printable(f"  route     {mission['route']}: {mission['distance']:,.0f} miles")
    yield printable(f"  forecast  {mission['forecast']}")
    yield f"  leaving   {mission['departure']}, she meets Hs up to {_metres(mission['highest_hs'])}"
    yield ""


def _metres(height: float | None) -> str:
    return "unknown" if height is None else f"{height:.1f} m"


def _listed(values: Sequence[float]) -> str:
    if len(values) > _VALUES_LISTED:
        return f"{len(values)}: {_span(values)}"
    return ", ".join(f"{value:.4g}" for value in values)


def _counts(totals: dict[str, Any]) -> list[str]:
    if not totals["runs"]:
        return ["0", "-", "-"]
    return [f"{totals['runs']:,}", f"{totals['capsizes']:,}", f"{totals['hours']:,.1f}"]


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys([f"{min(values):.4g}", f"{max(values):.4g}"]))


def _table(names: list[str], numbers: list[str], rows: list[list[str]]) -> Iterator[str]:
    from rich.cells import cell_len

    lines = [[printable(cell) for cell in row] for row in [names + numbers, *rows]]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        yield "  ".join(
            cell + gap if index < len(names) else gap + cell
            for index, (cell, gap) in enumerate(zip(line, gaps, strict=True))
        )
    yield ""


def printable(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)
