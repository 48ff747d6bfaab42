"""The audit page."""

from capsize_atlas.audit.manifest import manifest_of
from capsize_atlas.build.job import Job
from capsize_atlas.report.pages.audit_page import write_audit_page
from capsize_atlas.report.pages.page import Page


def draw_audit_page(job: Job) -> None:
    page = Page(job, "audit.md", "Audit trail")
    write_audit_page(
        page, job.study, manifest_of(job.study, job.records, job.overrides), job.records
    )
