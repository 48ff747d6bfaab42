"""Each ship's guidance page."""

from capsize_atlas.atlas.file import open_atlas
from capsize_atlas.build.job import Job
from capsize_atlas.report.pages.guidance import write_guidance_page
from capsize_atlas.report.pages.page import Page


def write_guidance(job: Job) -> None:
    atlas = open_atlas(job.input("atlas"))
    write_guidance_page(Page(job, "guidance.md", "Guidance"), atlas)
