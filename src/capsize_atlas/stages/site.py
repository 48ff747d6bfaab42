"""The site's own pages, the booklets, and the site."""

import shutil
from typing import Any

import pandas as pd

from capsize_atlas.audit.stated import STATED, Outcome, RoutingLimit, Stated, envelope_outcomes
from capsize_atlas.build.job import Job
from capsize_atlas.core import numbers
from capsize_atlas.core.bundles import bundle, unbundle
from capsize_atlas.core.problems import Problem
from capsize_atlas.core.storage import load_dataset, load_json, save_json
from capsize_atlas.core.verdicts import rate_limit
from capsize_atlas.report.booklet.binding import write_booklet
from capsize_atlas.report.booklet.chapter import Chapter
from capsize_atlas.report.pages import loading_pages, overview_pages, website
from capsize_atlas.report.pages.bridge_card import bridge_card
from capsize_atlas.report.pages.doubts import OpenDoubts
from capsize_atlas.report.pages.envelope_page import write_envelope_page
from capsize_atlas.report.pages.notices import by_subject, post_warnings
from capsize_atlas.report.pages.overview_pages import ShipView
from capsize_atlas.report.pages.page import loading_folder
from capsize_atlas.report.pages.roll_criteria_page import roll_section, roll_verdicts
from capsize_atlas.report.pages.steep_beam import SteepBeam
from capsize_atlas.report.pages.summary import LoadingSummary, particulars, summarise
from capsize_atlas.report.polar.gallery import gallery, most_telling
from capsize_atlas.report.polar.key import CAPSIZE_SCALE, Limit, key
from capsize_atlas.report.polar.seas import PlotSettings, PlottedSea
from capsize_atlas.risk.criteria import EVERY_COURSE, SOME_COURSE
from capsize_atlas.risk.routing import up_to_each_height
from capsize_atlas.sea.waves import too_steep
from capsize_atlas.stages.climates import load_climates
from capsize_atlas.stages.rolls import roll_summary
from capsize_atlas.stages.ship_limits import save_bounds, write_limits
from capsize_atlas.study import Study

ROLL_PLOTS = 6


def draw_loading(job: Job) -> None:
    page = loading_pages.loading_page(job)
    if not job.loading.has_runs:
        facts = {"particulars": particulars(job.loading), "loading": job.loading}
        page.write("loading-without-runs.md.j2", wide=True, **facts)
        for name in ("brief", "chapter"):
            save_json(None, job.output[name])
        job.output["bounds"].touch()
        return
    rates = load_dataset(job.input("rates"))
    summary = load_json(job.input("summary"))
    beam, handling = SteepBeam.of(job.study, job.loading), job.ship.handling
    brief = summarise(rates, pd.read_parquet(job.input("verdicts")), summary, handling, beam)
    on_rolls = roll_summary(job)
    brief.rolls = roll_verdicts(job, on_rolls)
    save_bounds(rates, job.output["bounds"])
    limit, hours = _limit(job.study), job.study.risk.advice.hours
    setting = PlotSettings(
        " · ".join(job.full_name),
        job.ship.notional,
        limit,
        brief.lowest_tested_rate,
        handling,
        beam.per_hour if beam else None,
    )
    climates = [each["seaways"] for each in summary["annual"] if each["operating"] == "no-action"]
    seas = gallery(rates, setting, climates)
    featured, why = _featured(job, summary["most_likely_seaway"], seas, setting)
    angle = float(rates["roll_angle"]) if "roll_angle" in rates else None
    card = bridge_card(up_to_each_height(rates, limit.rate, handling, beam), brief, hours, angle)
    chapter = Chapter(
        card=card,
        featured=featured.plot(),
        rolling=None if angle is None else featured.roll_plot(angle),
        why=why,
        key=key(CAPSIZE_SCALE, limit),
        plots=[sea.plot(with_key=False) for sea in seas],
    )

    page.csv(loading_pages.rates_frame(rates), "rates", "Rates")
    plots = list(zip(seas, chapter.plots, strict=True))
    rolls = roll_section(page, on_rolls)
    loading_pages.write_loading_page(
        page, brief, card, (featured, chapter.featured), why, plots, rolls
    )
    if angle is not None:
        loading_pages.write_roll_page(job, angle, gallery(rates, setting, climates, ROLL_PLOTS))
    job.output["brief"].write_bytes(brief.model_dump_json().encode())
    job.output["chapter"].write_bytes(chapter.model_dump_json().encode())


def draw_ship(job: Job) -> None:
    write_limits(job, _view(job, job.ship_name, job.notices))


def bind_booklet(job: Job) -> None:
    notices = job.notices
    ship = _view(job, job.ship_name, notices)
    drawn = job.by_subject("chapters")
    chapters = {
        name: Chapter.model_validate_json(drawn[ship.name, name].read_bytes())
        for name in ship.summaries
    }
    warnings = by_subject([notice for notice in notices if notice.ship])
    write_booklet(job.output["booklet"], job.study, ship, chapters, warnings)
    job.publish("booklet", f"site{ship.booklet}")


def build_site(job: Job) -> None:
    source, notices = job.pages, job.notices
    for pages in job.inputs["pages"]:
        unbundle(pages, source)
    for atlas in job.inputs["atlases"]:
        shutil.copyfile(atlas, job.page(f"atlas/{atlas.name}"))
    shutil.copyfile(job.input("criteria"), job.page("criteria.csv"))
    website.add_assets(source)
    ships = [_view(job, name, notices) for name in job.study.ships]
    buoys = {name: load_json(path) for (name,), path in job.by_subject("storms").items()}
    climates = load_climates(job.input("climates"))
    overview_pages.write_study_pages(
        job, ships, buoys, climates, notices, _limit(job.study), source
    )
    outcomes = envelope_outcomes(job.study, pd.read_parquet(job.input("enforced")))
    write_envelope_page(job, ships, outcomes, notices)
    job.page(STATED).write_bytes(_stated(ships, outcomes).model_dump_json(indent=1).encode())
    beams = {
        loading_folder(ship.name, name): beam.warning()
        for ship in ships
        for name, beam in ship.beams.items()
    }
    post_warnings(source, notices, job.study.risk, beams)
    website.build_website(job.study, source, job.scratch / "s")
    bundle(job.scratch / "s", job.output["site"])
    job.publish("site", "site/")


def _stated(ships: list[ShipView], outcomes: list[Outcome]) -> Stated:
    limits = [
        RoutingLimit(ship=ship.name, loading=loading, criterion=each.name, scope=scope, hs=hs)
        for ship in ships
        for loading, summary in ship.summaries.items()
        for each in summary.short_term
        for scope, hs in ((EVERY_COURSE, each.every_course), (SOME_COURSE, each.some_course))
    ]
    return Stated(routing_limits=limits, envelope=outcomes)


def _limit(study: Study) -> Limit:
    """The criterion that the plots are judged by."""
    chance, hours, _ = study.risk.advice
    return Limit(rate_limit(chance, hours), numbers.limit(chance, hours))


def _featured(
    job: Job, likely: dict[str, Any] | None, seas: list[PlottedSea], setting: PlotSettings
) -> tuple[PlottedSea, str]:
    """The sea that is plotted first, and why."""
    if likely is None:
        why = (
            "No climate gives a most likely seaway. In this one the choice of course matters most."
        )
        return most_telling(seas), why
    table = load_dataset(job.input("likely_seaway")).rename(evidence="method")
    steep = bool(too_steep(likely["hs"], likely["tp"], job.study.spectrum.steepest))
    sea = PlottedSea(round(likely["hs"], 2), likely["tp"], steep, table, setting)
    return sea, (
        f"If she capsizes in the climate {likely['climate']}, {likely['operating']}, the"
        f" likeliest sea is {sea.name}. It holds {numbers.percent(likely['share'])} of that risk."
    )


def _view(job: Job, name: str, notices: list[Problem]) -> ShipView:
    ship, briefs = job.study.ships[name], job.by_subject("briefs")
    summaries = {
        loading: LoadingSummary.model_validate_json(briefs[name, loading].read_bytes())
        for loading, settings in ship.loadings.items()
        if settings.has_runs
    }
    identity = load_json(job.by_subject("identities")[name,])
    beams = {
        loading: beam
        for loading in summaries
        if (beam := SteepBeam.of(job.study, ship.loadings[loading]))
    }
    doubts = OpenDoubts(job.study.risk, notices)
    own = {loading: doubts.of_loading(name, loading) for loading in ship.loadings}
    return ShipView(name, ship, identity, summaries, beams, own, doubts.of_year())
