"""The pages of each buoy's storms, and of each loading's exposure and annual risk."""

from capsize_atlas.build.job import Job
from capsize_atlas.core.storage import load_dataset, load_json, save_json
from capsize_atlas.report.pages.annual_page import write_annual_page
from capsize_atlas.report.pages.exposure_page import write_exposure_page
from capsize_atlas.report.pages.storm_page import write_storm_page
from capsize_atlas.stages.buoys import Recorded
from capsize_atlas.stages.climates import load_climates, load_missions
from capsize_atlas.stages.risk import grid_rates, model_of


def draw_storms(job: Job) -> None:
    record, storms = Recorded.of_buoys(job)[job.buoy_name]
    brief = write_storm_page(job, record, storms, load_json(job.input("about")))
    save_json(brief, job.output["brief"])


def draw_risk(job: Job) -> None:
    summary = load_json(job.input("summary"))
    rates = load_dataset(job.input("rates"))
    write_annual_page(job, summary, rates, load_climates(job.input("climates")))
    write_exposure_page(
        job,
        model_of(job),
        grid_rates(rates),
        Recorded.of_buoys(job),
        load_missions(job.input("missions")),
        summary,
    )
