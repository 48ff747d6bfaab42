"""Driving the guidance page."""

from urllib.parse import urlencode

from capsize_atlas.report.pages import website
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.guidance import write_guidance_page
from capsize_atlas.report.pages.page import Page
from capsize_atlas.study import Study

PAGE = "ships/cutter/guidance.html"

_ANSWERS = """fragments => fragments.map(fragment => {
    history.replaceState(null, "", fragment);
    dispatchEvent(new HashChangeEvent("hashchange"));
    const shown = document.querySelectorAll("#guidance-headline p, #guidance-advice p");
    return JSON.stringify([Guidance.currentAnswer(), [...shown].map(p => p.textContent)]);
})"""


def site_of(atlas, folder):
    """A site with no more than the guidance page of an atlas of `support.closed_form`."""
    loadings = {"any": {"archives": "runs.csv", "capsize_angle": 60}}
    study = Study(zero_heading="following", ships={"cutter": {"length": 100, "loadings": loadings}})
    source = PageFolder(study, {"ship": "cutter"}, folder / "source")
    write_guidance_page(Page(source, "guidance.md", "Guidance"), atlas)
    source.page("index.md").write_text("---\nlabel: Home\n---\n")
    website.add_assets(source.pages)
    website.build_website(study, folder / "source", folder / "site")
    return folder / "site"


def fragment(swells=(), **settings):
    """The address's part after `#`, from the arguments of `guide`."""
    stated = [(name.replace("_", "-"), value) for name, value in settings.items()]
    return "#" + urlencode(stated + [("swell", ",".join(map(str, swell))) for swell in swells])


def answers(page, questions):
    """For each question, as JSON: the page's answer, and the paragraphs that it shows."""
    return page.evaluate(_ANSWERS, [fragment(**question) for question in questions])
