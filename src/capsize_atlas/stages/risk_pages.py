"""The pages of each buoy's storms, and of each loading's exposure and annual risk."""

from capsize_atlas.build.job import Job
from capsize_atlas.core.storage import load_dataset, load_json, save_json
from capsize_atlas.report.pages.annual_page import write_annual_page
from capsize_atlas.report.pages.exposure_page import write_exposure_page
from capsize_atlas.report.pages.storm_page import write_storm_page
from capsize_atlas.report.pages.summary import SUMMARY_FILE
from capsize_atlas.stages.buoys import Recorded
from capsize_atlas.stages.climates import load_climates, load_missions
from capsize_atlas.stages.risk import grid_rates, model_of


def draw_storms(job: Job) -> None:
    product = job.product("record")
    brief = write_storm_page(job, *Recorded.load(product), load_json(product / "about.json"))
    save_json(brief, job.out / SUMMARY_FILE)


def draw_risk(job: Job) -> None:
    summary, climates = load_json(job.product("risk") / "summary.json"), job.product("climates")
    write_annual_page(job, summary, load_climates(climates))
    write_exposure_page(
        job,
        model_of(job),
        grid_rates(load_dataset(job.product("rates") / "rates.nc")),
        {name: Recorded.load(job.product("record", name)) for name in job.study.buoys},
        load_missions(climates),
        summary,
    )
