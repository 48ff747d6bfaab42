"""A loading's verdicts on rolls, and its plots of each angle that the study maps."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from markupsafe import Markup

from capsize_atlas.core import numbers
from capsize_atlas.core.verdicts import PASS, UNDETERMINED, rate_limit, untested
from capsize_atlas.report.markup import badge, html, table
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page, templates
from capsize_atlas.report.pages.verdict_records import RollVerdict
from capsize_atlas.report.polar.key import Limit, roll_scale
from capsize_atlas.report.polar.plot import Caption, polar_plot
from capsize_atlas.risk.criteria import EVERY_COURSE, SOME_COURSE
from capsize_atlas.risk.sea_verdicts import attainable_speeds
from capsize_atlas.sea.constants import HOUR
from capsize_atlas.study import Study, imo

Record = dict[str, Any]

PAGE = "roll-angles.md"
SCOPE = "At the simulated speeds, in the usual periods of the atlas. A capsize counts as a roll."
IMO_CAVEAT = (
    "The IMO limits are recalled or the study's own, and were not checked against MSC.1/Circ.1627."
    " Lateral acceleration is not judged. A pass is no claim of compliance."
)
HEIGHTS_SHOWN = 3  # for each criterion or angle


def roll_section(page: Page, summary: list[Record]) -> Markup:
    """What the loading's page says of rolls. `summary` is what `assess_rolls` wrote."""
    study = page.folder.study
    if not study.roll_angles:
        return Markup()
    rows = [
        [each["name"], _degrees(each["angle"]), _limit(study, each["name"]), _result(study, each)]
        for each in summary
    ]
    scope = SCOPE + " Steep waves on the beam are left out." * bool(page.folder.loading.steep_waves)
    shown = {
        "verdicts": table(["Criterion", "Roll beyond", "Limit", "Verdict"], rows, scope)
        if rows
        else "",
        "caveats": list(dict.fromkeys(each["caveat"] for each in summary if each["caveat"])),
        "any_untested": any(each["untested"] for each in summary),
        "imo": IMO_CAVEAT * _has_imo(study),
        "plots": "" if page.path.endswith(PAGE) else page.link("Plots of each angle", PAGE),
    }
    return Markup(templates().get_template("roll-verdicts.j2").render(shown))


def roll_verdicts(folder: PageFolder, summary: list[Record]) -> list[RollVerdict]:
    """The same in brief, for the overview, her ship's page and the booklet."""
    study = folder.study
    steep = ["Verdicts on rolls leave out steep waves on the beam."] * bool(
        folder.loading.steep_waves
    )
    caveats = steep + [IMO_CAVEAT] * _has_imo(study)
    return [
        RollVerdict(
            name=each["name"],
            angle=_degrees(each["angle"]),
            in_words=_limit(study, each["name"]),
            verdict=UNDETERMINED if each["unknown"] else each.get("verdict", ""),
            untested=each["untested"],
            limits=each.get("limits", {}),
            brief=_brief(each),
            caveats=[*filter(None, [each["caveat"]]), *caveats],
        )
        for each in summary
    ]


def _brief(each: Record) -> str:
    if "limits" not in each:
        return f"in {each['climate']}"
    return "" if each["unknown"] else _heights(each)


def _has_imo(study: Study) -> bool:
    return bool({*study.risk.imo.criteria()} & {*study.risk.standard_criteria})


def write_roll_angles_page(
    folder: PageFolder,
    by_angle: Mapping[float, xr.Dataset],
    too_steep: xr.DataArray,
    summary: list[Record],
    lowest_tested: float,
) -> None:
    """Each short-term criterion has its own plots, and so has each angle that none names."""
    page, study = Page(folder, PAGE, "Roll angles"), folder.study
    criteria = study.risk.on_rolls()
    limits: list[tuple[str, float, Limit | None]] = []
    for name in (each["name"] for each in summary if "limits" in each):
        criterion = criteria[name]
        rate = rate_limit(criterion.probability, criterion.hours or np.nan)
        limits.append((name, criterion.roll_angle or np.nan, Limit(rate, _limit(study, name))))
    judged = {angle for _, angle, _ in limits}
    limits += [("", angle, None) for angle in by_angle if angle not in judged]
    sections = []
    for place, (name, asked, limit) in enumerate(limits):
        angle = min(asked, folder.loading.capsize_angle or asked)
        title = f"Rolls beyond {_degrees(angle)}" + f": {name}" * bool(name)
        notes = ["A pass here rests on rates below the lowest tested"] * bool(
            limit and untested(PASS, limit.rate, lowest_tested)
        )
        seas = _telling_seas(by_angle[asked], too_steep, limit)
        plots = [_plot(page, sea, angle, limit, notes, str(place)) for sea in seas]
        sections.append((title, limit, plots))
    page.write(
        "roll-angles.md.j2", wide=True, verdicts=roll_section(page, summary), sections=sections
    )


def _telling_seas(
    rates: xr.Dataset, too_steep: xr.DataArray, limit: Limit | None
) -> list[xr.Dataset]:
    """The worst usual period at a few heights, from the lowest at which there is risk to show."""
    upper = rates["rate_upper"].fillna(np.inf)
    unsafe = (upper > (limit.rate if limit else 1e-4)).mean(["speed", "heading"])
    worst = unsafe + 1e-3 * (1 - 1 / (1 + rates["rate"].fillna(0))).mean(["speed", "heading"])
    danger = worst.where((too_steep == 0) | too_steep.all("tp"), -1).values
    first = next(iter(np.flatnonzero(danger.max(axis=1) > 1e-2)), len(danger) - 1)
    rows = np.unique(np.rint(np.linspace(first, len(danger) - 1, HEIGHTS_SHOWN)).astype(int))
    return [rates.isel(hs=row, tp=danger[row].argmax()) for row in rows]


def _plot(
    page: Page, sea: xr.Dataset, angle: float, limit: Limit | None, notes: list[str], key: str
) -> Markup:
    hs, tp, speeds, folder = float(sea.hs), float(sea.tp), sea.speed.values, page.folder
    can_make = attainable_speeds(folder.ship.handling, hs, hs)
    name, subject = numbers.sea(hs, tp), " · ".join(folder.full_name)
    drawing = polar_plot(
        speeds,
        sea.heading.values,
        sea["rate_lower"].values,
        sea["rate_upper"].values,
        limit,
        Caption(name, subject, notes, folder.ship.notional),
        scale=roll_scale(angle),
        can_make=can_make,
    )
    alt = f"Polar plot of rolls beyond {_degrees(angle)} per hour in {name}"
    return page.drawing(drawing, f"{key}-hs{hs:.10g}-tp{tp:.10g}", alt)


def _degrees(angle: float) -> str:
    return numbers.number(angle, unit="°")


def _exact(limit: float) -> str:
    """With as many digits as the study gave it."""
    return numbers.scientific(limit, len(f"{limit:e}".split("e")[0].replace(".", "").rstrip("0")))


def _limit(study: Study, name: str) -> str:
    criterion, figures = study.risk.on_rolls()[name], study.risk.imo
    if name in study.risk.standard_criteria:
        return {
            imo.SHORT_TERM: f"{_exact(figures.short_term_rate)} per second",
            imo.LONG_TERM: f"{_exact(figures.long_term_rate)} per second, on average",
            imo.EXCLUDED_TIME: f"{100 * figures.excluded_time:g}% of the time excluded",
        }[name]
    if criterion.hours is None:
        return f"{_exact(criterion.probability)} in a year"
    return numbers.limit(criterion.probability, criterion.hours)


def _result(study: Study, each: Record) -> Markup:
    if each["unknown"]:
        return badge(UNDETERMINED)
    mark = "†" * each["untested"]
    if "limits" not in each:
        bounds = f"{_bounds(study, each)} in {each['climate']}. {each['note']}"
        return html("{}{} <small>{}</small>", badge(each["verdict"]), mark, bounds)
    return html("{}", _heights(each))


def _heights(each: Record) -> str:
    mark = "†" * each["untested"]
    said = [
        f"{who} passes up to Hs\u00a0{numbers.number(height, unit='m')}{mark}."
        if (height := each["limits"][scope])
        else f"{nobody} is shown to pass at every period, even in the lowest sea."
        for scope, who, nobody in (
            (EVERY_COURSE, "Every course", "Not every course"),
            (SOME_COURSE, "The best course", "No course"),
        )
    ]
    return " ".join(said)


def _bounds(study: Study, each: Record) -> str:
    low, high = each["lower"], each["upper"]
    if each["name"] not in study.risk.imo_over_climate:
        return numbers.interval(low, high)
    if each["name"] == imo.EXCLUDED_TIME:
        return f"{np.floor(100 * low):g}% to {np.ceil(round(100 * high, 9)):g}%"
    low, high = (-np.log1p(-end) / HOUR if end < 1 else None for end in (low, high))
    return f"{numbers.interval(low, high)} per second"
